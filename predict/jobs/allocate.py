"""`predict allocate`."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from predict.jobs.run import run
from predict.prediction import Prediction
from predict.system.allocation import Allocation, apportion


@dataclass(frozen=True)
class Allocated(Allocation):
    """An allocation, with the prediction that it rests on."""

    prediction: Prediction = field(repr=False, kw_only=True)


def allocate(
    path: str | Path, by: str = "arinc", hold: Collection[str] = (), **settings: Any
) -> Allocated:
    """Share a target among the blocks of a system, or the assemblies of a BOM.

    `by` is "equal", "arinc", "agree" or "feasibility", and `hold` names blocks to keep as
    predicted. The settings are those of `run`; the target is one of them, here or in the file:
    `allocate("system.toml", by="equal", target_reliability=0.999)`.
    """
    return allocation_of(run(path, **settings), by, [hold] if isinstance(hold, str) else hold)


def allocation_of(
    prediction: Prediction, by: str = "arinc", hold: Collection[str] = ()
) -> Allocated:
    rated = prediction.lines[prediction.lines["status"] == "rated"]
    allocation = apportion(
        prediction.spec,
        prediction.leaf_fpmh,
        prediction.settings,
        by,
        hold,
        rated,
        prediction.complete,
    )
    warned = replace(allocation, warnings=prediction.warnings)
    return Allocated(**vars(warned), prediction=prediction)
