"""What would help most: the gain from running one line cooler, derating it or buying better."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd

from partlib.evaluate import Column
from partlib.plan import Plan, make_plan
from predict.compare.variant import Change, series_change
from predict.prediction import Prediction
from predict.rating.batch import Batch
from predict.rating.profile import RatedPhase

COOLER_BY_C = 10
RATING_MULTIPLE = 2

_OWN_TEMPERATURES = ("junction_temperature", "case_temperature", "hot_spot_temperature")
_LEAST_GAIN = 1e-9

Changed = tuple[Plan, Mapping[str, Column]] | None


def improvements(prediction: Prediction) -> pd.DataFrame:
    """A row for each change to one line that lowers the series rate, the largest gain first.

    Columns: `line` (a position in the prediction's lines), `action` (cooler, derate or grade),
    `change` (in words), `saved_fpmh`, `mtbf_gain` (0.1 is a series MTBF longer by a tenth) and
    `assumed`, whether the stress that derating would lower is only a default.
    """
    count = len(prediction.lines)
    no_lines = np.zeros(count, bool)
    actions: list[tuple[str, str, Change]] = [
        ("cooler", f"run it {COOLER_BY_C} °C cooler", _cooler),
        ("derate", f"choose {RATING_MULTIPLE} times the rating", _derated),
    ]
    for grade in prediction.library.grades[1:]:
        actions.append(("grade", f"buy the {grade} grade", partial(_upgraded, grade)))
    found, upgraded = [], no_lines.copy()
    for action, words, change in actions:
        saved = -series_change(prediction, change)
        helps = saved > _LEAST_GAIN * prediction.fpmh
        if action == "grade":  # only the next grade up
            helps &= ~upgraded
            upgraded |= helps
        assumed = prediction.defaults.get("stress", no_lines) if action == "derate" else no_lines
        columns = {"line": np.flatnonzero(helps), "action": action, "change": words}
        found.append(
            pd.DataFrame(columns | {"saved_fpmh": saved[helps], "assumed": assumed[helps]})
        )
    table = pd.concat(found).sort_values("saved_fpmh", ascending=False, kind="stable")
    gain = table["saved_fpmh"] / (prediction.fpmh - table["saved_fpmh"])
    return table.assign(mtbf_gain=gain).reset_index(drop=True)


def _cooler(_: RatedPhase, batch: Batch) -> Changed:
    moved = ("temperature", *(name for name in _OWN_TEMPERATURES if name in batch.numbers))
    values = batch.evaluation.values
    return batch.plan, {n: values[n] - COOLER_BY_C for n in moved if n in batch.plan.steps}


def _derated(_: RatedPhase, batch: Batch) -> Changed:
    if "stress" not in batch.plan.steps:
        return None
    values = batch.evaluation.values
    # A larger part still dissipates the same power, though the model may derive that from stress.
    kept = {"power": values["power"]} if "power" in batch.plan.steps else {}
    return batch.plan, {**kept, "stress": values["stress"] / RATING_MULTIPLE}


def _upgraded(grade: str, _: RatedPhase, batch: Batch) -> Changed:
    model = batch.plan.model
    level = model.inputs["quality"].choice_for(grade) if "quality" in batch.plan.steps else None
    if level is None:
        return None
    return make_plan(model, batch.numbers, {**batch.choices, "quality": level}), {}
