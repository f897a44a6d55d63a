"""`predict allocate`."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

from predict.jobs.run import run
from predict.prediction import Prediction
from predict.system.allocation import Allocation, apportion


def allocate(
    path: str | Path, by: str = "arinc", hold: Collection[str] = (), **settings: Any
) -> Allocation:
    """Share a target among the blocks of a system, or the assemblies of a BOM.

    `by` is "equal", "arinc", "agree" or "feasibility", and `hold` names blocks to keep as
    predicted. The settings are those of `run`; the target is one of them, here or in the file:
    `allocate("system.toml", by="equal", target_reliability=0.999)`.
    """
    return allocation_of(run(path, **settings), by, [hold] if isinstance(hold, str) else hold)


def allocation_of(
    prediction: Prediction, by: str = "arinc", hold: Collection[str] = ()
) -> Allocation:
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
    return replace(allocation, warnings=prediction.warnings)
