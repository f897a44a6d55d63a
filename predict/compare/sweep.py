"""One design across temperatures, environments or quality grades."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from partlib.evaluate import Column
from partlib.plan import Plan
from predict.compare.variant import varied_rates
from predict.prediction import Prediction, leaf_rates, predict
from predict.rating.batch import Batch
from predict.rating.profile import RatedPhase
from predict.rating.rate import setting_source
from predict.system.result import SystemResult
from predict.system.solve import solve
from predict.units import MILLION_HOURS

Over = Literal["temperature", "environment", "quality"]

# Bounds the memory of a long sweep of a large BOM.
_MOST_CELLS_AT_ONCE = 1_000_000


@dataclass(frozen=True, eq=False)
class Sweep:
    """`points` has a row for each value, which equals a run with that setting.

    Its columns: `value`, `fpmh` and `mtbf_hours` (all parts in series), the system's `reliability`
    and `mttf_hours`, and `complete`, without which the MTBF is an upper bound.
    """

    over: Over
    points: pd.DataFrame
    prediction: Prediction = field(repr=False)
    warnings: tuple[str, ...]


def sweep(prediction: Prediction, over: Over, values: Sequence[float | str]) -> Sweep:
    if over == "temperature":
        solved = list(_over_temperature(prediction, np.array(values, dtype=float)))
    else:
        each = (prediction.settings.model_copy(update={over: value}) for value in values)
        runs = (predict(prediction.project, settings) for settings in each)
        solved = [(run.system, run.complete) for run in runs]
    rows = [
        {
            "value": value,
            "fpmh": system.series_fpmh,
            "mtbf_hours": MILLION_HOURS / system.series_fpmh if system.series_fpmh else np.inf,
            "reliability": system.reliability,
            "mttf_hours": np.nan if system.mttf_hours is None else system.mttf_hours,
            "complete": complete,
        }
        for value, (system, complete) in zip(values, solved, strict=True)
    ]
    return Sweep(over, pd.DataFrame(rows), prediction, tuple(_warnings(prediction, over)))


def _follows(rated: RatedPhase, batch: Batch) -> Column:
    """Which of a batch's lines take their temperature from the setting."""
    if "temperature" not in batch.plan.steps or rated.phase.temperature is not None:
        return np.False_
    if "temperature" not in batch.numbers:
        return np.True_
    column, setting = batch.given["temperature"], setting_source("temperature")
    return np.array([each == setting for each in column.sources])[column.source_of[batch.lines]]


def _over_temperature(
    prediction: Prediction, ambients: Column
) -> Iterator[tuple[SystemResult, bool]]:
    """The temperatures are laid across the lines, so each model is evaluated once for them all."""
    counted = prediction.lines["status"].isin(("rated", "unrated")).to_numpy()
    pieces = min(len(ambients), 1 + len(ambients) * len(counted) // _MOST_CELLS_AT_ONCE)
    for piece in np.array_split(ambients, pieces):

        def at_ambient(
            rated: RatedPhase, batch: Batch, across: Column = piece[:, None]
        ) -> tuple[Plan, Mapping[str, Column]] | None:
            follows = _follows(rated, batch)
            if not follows.any():
                return None
            own = batch.evaluation.values["temperature"]
            return batch.plan, {
                "temperature": across if follows.all() else np.where(follows, across, own)
            }

        for each in varied_rates(prediction, at_ambient, len(piece)):
            leaves = leaf_rates(prediction.project, each)
            yield (
                solve(prediction.spec, leaves, prediction.settings),
                not np.isnan(each[counted]).any(),
            )


def _warnings(prediction: Prediction, over: Over) -> Iterator[str]:
    own = [over, *(("junction_temperature", "case_temperature") if over == "temperature" else ())]
    fixed = np.any([prediction.project.inventory.has(name) for name in own], axis=0)
    if share := prediction.share_of(fixed):
        yield (
            f"{100 * share:.1f} % of the failure rate is on lines with their own {over}, which "
            "the sweep leaves as it is."
        )
    if any(getattr(phase, over, None) is not None for phase in prediction.settings.phases):
        yield f"Phases with their own {over} keep it through the sweep."
    if over == "temperature" and prediction.settings.method == "count":
        yield "A temperature does not change a parts count. Use -m stress to see its effect."
    floats = prediction.settings.method == "stress" and prediction.settings.temperature is None
    if over == "environment" and floats:
        yield "Each environment is taken at its own ambient. Give -t to hold the temperature."
