"""What to find out next: how far each defaulted number can move the MTBF.

The spans are sensitivity ranges, from plausible values kept in the library. They carry no
probability and are not confidence intervals.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pandas as pd

from partlib.evaluate import Column
from partlib.model import BASIS_INPUTS
from partlib.plan import Plan
from predict.compare.variant import rate_with, series_change
from predict.prediction import Prediction
from predict.rating.batch import Batch
from predict.rating.profile import RatedPhase
from predict.units import MILLION_HOURS

_COLUMNS = ("input", "family", "lines", "low", "high", "unit", "least_fpmh", "most_fpmh")
_LEAST_EFFECT = 1e-9


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """`inputs` has a row for each defaulted input of each family, the widest span first.

    Its columns: `input`, `family`, `lines` (positions, the most affected first), the plausible
    `low` and `high` with their `unit`, and the series figures that those give: `least_fpmh`,
    `most_fpmh`, `mtbf_low_hours` and `mtbf_high_hours`. The two figures beside the table have
    every default at its worse or its better end at once.
    """

    inputs: pd.DataFrame
    mtbf_low_hours: float
    mtbf_high_hours: float


def sensitivity(prediction: Prediction) -> Sensitivity:
    families = prediction.lines["family"].to_numpy(dtype=object)
    spans: dict[str, dict[str, tuple[float, float, str]]] = {}
    for batch in prediction.rating.batches:
        for name in _movable(batch):
            low, high = _ends(batch, name)
            unit = batch.plan.model.inputs[name].entry.unit
            for family in set(families[batch.lines]):
                least, most, _ = spans.setdefault(name, {}).get(family, (np.inf, -np.inf, unit))
                spans[name][family] = min(least, np.min(low)), max(most, np.max(high)), unit
    rows, at_end = [], partial(_at_end, cache(_extremes))
    for name, by_family in spans.items():
        down, up = (
            series_change(prediction, partial(at_end, name, worse)) for worse in (False, True)
        )
        for family, span in sorted(by_family.items()):
            lines = np.flatnonzero(
                (families == family) & (up - down > _LEAST_EFFECT * prediction.fpmh)
            )
            lines = lines[np.argsort(down[lines] - up[lines], kind="stable")]
            rates = (prediction.fpmh + moved[lines].sum() for moved in (down, up))
            rows += [(name, family, lines, *span, *rates)] if len(lines) else []
    table = pd.DataFrame(rows, columns=_COLUMNS).astype({"least_fpmh": float, "most_fpmh": float})
    table = table.assign(
        mtbf_low_hours=MILLION_HOURS / table["most_fpmh"],
        mtbf_high_hours=MILLION_HOURS / table["least_fpmh"],
    ).iloc[np.argsort(table["least_fpmh"] - table["most_fpmh"], kind="stable")]
    most, least = (
        prediction.fpmh + series_change(prediction, partial(at_end, None, worse)).sum()
        for worse in (True, False)
    )
    hours = (MILLION_HOURS / fpmh if fpmh > 0 else np.inf for fpmh in (most, least))
    return Sensitivity(table.reset_index(drop=True), *hours)


def _movable(batch: Batch) -> list[str]:
    """A default worked from the part's other inputs moves with them, and not on its own."""
    inputs, steps = batch.plan.model.inputs, batch.plan.steps
    return [
        name
        for name in batch.defaulted
        if inputs[name].entry.plausible and set(steps[name].uses) <= BASIS_INPUTS
    ]


def _ends(batch: Batch, name: str) -> tuple[Column, Column]:
    """The plausible range, widened to hold the default itself."""
    low, high = batch.plan.model.inputs[name].entry.plausible or (np.nan, np.nan)
    default = batch.evaluation.values[name]
    return np.minimum(low, default), np.maximum(high, default)


def _extremes(batch: Batch, name: str) -> tuple[Column, Column]:
    """For each line, the end, or the default between them, that gives its best and worst rate."""
    tried = np.array(
        [batch.column(v) for v in (batch.evaluation.values[name], *_ends(batch, name))]
    )
    rates = np.broadcast_to(rate_with(batch.plan, batch.numbers, {name: tried}), tried.shape)
    best, worst = (np.nan_to_num(signed, nan=-np.inf).argmax(axis=0) for signed in (-rates, rates))
    lines = np.arange(tried.shape[1])
    return tried[best, lines], tried[worst, lines]


def _at_end(
    extremes: Callable[[Batch, str], tuple[Column, Column]],
    only: str | None,
    worse: bool,
    _: RatedPhase,
    batch: Batch,
) -> tuple[Plan, Mapping[str, Column]]:
    moved = (name for name in _movable(batch) if only in (None, name))
    return batch.plan, {name: extremes(batch, name)[worse] for name in moved}
