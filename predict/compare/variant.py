"""The lines' rates with some inputs changed, without reading or batching them again."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from partlib.evaluate import Column, evaluate
from partlib.plan import Plan, Step
from predict.prediction import Prediction
from predict.rating.batch import Batch
from predict.rating.profile import RatedPhase

# For a batch in a phase: the plan to use, and values to hold inputs at. None leaves it as it is.
Change = Callable[[RatedPhase, Batch], tuple[Plan, Mapping[str, Column]] | None]


def rate_with(plan: Plan, numbers: Mapping[str, Column], held: Mapping[str, Column]) -> Column:
    """Inputs in `held` take that value, whether they were given, derived or defaulted."""
    steps = {name: Step("given", None) if name in held else s for name, s in plan.steps.items()}
    return evaluate(replace(plan, steps=steps), {**numbers, **held}).rate


def varied_rates(prediction: Prediction, change: Change, points: int = 1) -> NDArray[np.float64]:
    """Each line's rate for one part, in `points` rows. A held value may have a row for each."""
    mean = np.zeros((points, len(prediction.lines)))
    for rated in prediction.profile.phases:
        mean += rated.phase.share * rated.multiplier * _phase_rates(rated, change, points)
    return mean


def _phase_rates(rated: RatedPhase, change: Change, points: int) -> NDArray[np.float64]:
    rating = rated.rating
    quantities = rating.inventory.lines["quantity"].to_numpy(dtype=float)
    rates = np.full((points, len(quantities)), np.nan)
    members = {hybrid.line: hybrid.members for hybrid in rating.hybrids}
    for batch in rating.batches:  # dies come before their hybrid
        plan, held = change(rated, batch) or (batch.plan, {})
        contents = plan.model.contents
        if contents and contents.input in batch.numbers:
            sums = np.tile(batch.numbers[contents.input], (points, 1))
            for at, line in enumerate(batch.lines.tolist()):
                if (dies := members.get(line)) is not None:
                    sums[:, at] = np.nansum(rates[:, dies] * quantities[dies], axis=1)
            held = {**held, contents.input: sums}
        is_changed = held or plan is not batch.plan
        rates[:, batch.lines] = (
            rate_with(plan, batch.numbers, held) if is_changed else batch.evaluation.rate
        )
    for dies in members.values():
        rates[:, dies] *= 0
    return rates


def series_change(prediction: Prediction, change: Change) -> NDArray[np.float64]:
    """How much each line adds to the series rate under the change; 0 where it has no rate then."""
    lines = prediction.lines
    parts = lines["quantity"].to_numpy(dtype=float) * lines["copies"].to_numpy(dtype=float)
    each = varied_rates(prediction, change)[0] - lines["fpmh_each"].to_numpy()
    return np.nan_to_num(each * parts)
