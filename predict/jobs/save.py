"""Write a result to a file.

Each writer imports its own libraries, so a command pays only for the formats that it writes.
"""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from predict.files import check_output, whole_file, write_text
from predict.jobs.library import library_faults
from predict.prediction import Prediction

if TYPE_CHECKING:
    from predict.compare.comparison import Comparison
    from predict.compare.sweep import Sweep
    from predict.jobs.allocate import Allocated

Result: TypeAlias = "Prediction | Allocated | Comparison | Sweep"


def save(result: Result, path: str | Path) -> None:
    """Write a result in the format that the suffix names.

    All four give .html and .json. That of `run` also gives a live workbook (.xlsx) and its lines
    (.csv), that of `compare_stages` .xlsx, and that of `sweep` .csv.
    """
    target = Path(path)
    with library_faults():
        if isinstance(result, Prediction):
            _check(target, (".html", ".xlsx", ".csv", ".json"), result)
            _save_prediction(result, target)
        else:
            _other_writer(result)(result, target)


def _other_writer(result: object) -> Callable[..., None]:
    from predict.compare.comparison import Comparison
    from predict.compare.sweep import Sweep
    from predict.jobs.allocate import Allocated

    writers: dict[type, Callable[..., None]] = {
        Allocated: _save_allocation,
        Comparison: _save_comparison,
        Sweep: _save_sweep,
    }
    if type(result) not in writers:
        raise TypeError("save takes the result of run, allocate, compare_stages or sweep.")
    return writers[type(result)]


def _check(path: Path, suffixes: Iterable[str], prediction: Prediction) -> None:
    settings, inputs = prediction.settings, [file.path for file in prediction.project.files]
    if settings.logo:
        inputs.append(settings.logo)
    if settings.templates and path.suffix.lower() == ".html":
        from predict.report.html import override_files

        inputs += override_files(settings.templates)
    check_output(path, suffixes, inputs)


def _save_prediction(prediction: Prediction, path: Path) -> None:
    match path.suffix.lower():
        case ".html":
            from predict.jobs.report import write_report

            write_report(path, prediction)
        case ".xlsx":
            from predict.report.workbook import write_workbook

            write_workbook(path, prediction)
        case ".csv":
            from predict.report.run_csv import write_lines

            write_lines(path, prediction)
        case _:
            from predict.report.run_json import result_text

            write_text(path, result_text(prediction))


def _save_allocation(allocation: "Allocated", path: Path) -> None:
    _check(path, (".html", ".json"), allocation.prediction)
    if path.suffix.lower() == ".html":
        from predict.report.allocation_html import allocation_page

        write_text(path, allocation_page(allocation, allocation.prediction))
    else:
        from predict.report.allocation_json import allocation_json

        write_text(path, allocation_json(allocation, allocation.prediction))


def _save_comparison(comparison: "Comparison", path: Path) -> None:
    check_output(path, (".html", ".xlsx", ".json"), [file.path for file in comparison.files])
    match path.suffix.lower():
        case ".html":
            from predict.report.compare_html import comparison_page

            write_text(path, comparison_page(comparison))
        case ".xlsx":
            from predict.report.compare_xlsx import comparison_workbook

            with whole_file(path) as scratch:
                scratch.write_bytes(comparison_workbook(comparison))
        case _:
            from predict.report.compare_json import comparison_text

            write_text(path, comparison_text(comparison))


def _save_sweep(sweep: "Sweep", path: Path) -> None:
    from predict.report.sweep import write_sweep

    _check(path, (".html", ".csv", ".json"), sweep.prediction)
    write_sweep(path, sweep)
