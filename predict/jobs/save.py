"""Write a prediction to a file."""

from collections.abc import Callable
from pathlib import Path

from predict.files import check_output, whole_file
from predict.jobs.library import library_faults
from predict.prediction import Prediction

# Each writer imports its own libraries, so a run pays only for the formats that it writes.


def _json(path: Path, prediction: Prediction) -> None:
    from predict.report.run_json import result_text

    with whole_file(path) as scratch, scratch.open("w", encoding="ascii", newline="") as stream:
        stream.writelines(result_text(prediction))


def _csv(path: Path, prediction: Prediction) -> None:
    from predict.report.run_csv import write_lines

    write_lines(path, prediction)


def _html(path: Path, prediction: Prediction) -> None:
    from predict.jobs.report import write_report

    write_report(path, prediction)


def _xlsx(path: Path, prediction: Prediction) -> None:
    from predict.report.workbook import write_workbook

    write_workbook(path, prediction)


WRITERS: dict[str, Callable[[Path, Prediction], None]] = {
    ".html": _html,
    ".xlsx": _xlsx,
    ".csv": _csv,
    ".json": _json,
}


def check_target(path: Path, prediction: Prediction) -> None:
    check_output(path, WRITERS, (file.path for file in prediction.project.files))


def save(prediction: Prediction, path: str | Path) -> None:
    """Write a report (.html), a live workbook (.xlsx), the lines (.csv) or the result (.json)."""
    target = Path(path)
    check_target(target, prediction)
    with library_faults():
        WRITERS[target.suffix.lower()](target, prediction)
