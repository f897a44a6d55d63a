"""`predict run`."""

from pathlib import Path
from typing import Any

from predict.jobs.library import library_faults
from predict.jobs.project import load_project
from predict.prediction import Prediction, predict


def run(path: str | Path, **settings: Any) -> Prediction:
    """Predict a BOM or a system file.

    The settings are those of a system file's [settings] table, and beat the file's own:
    `run("bom.xlsx", method="stress", environment="GF", temperature=40, mission="5 y")`.
    Raises InputError, which lists every problem found, if the input cannot be used.
    """
    with library_faults():
        return predict(*load_project(Path(path), settings))
