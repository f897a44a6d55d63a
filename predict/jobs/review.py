"""`predict review`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import openpyxl
import pandas as pd
from openpyxl.worksheet.worksheet import Worksheet

from predict import limits
from predict.bom.body import find_heading
from predict.bom.cells import Workbook, read_workbook
from predict.bom.model import Bom
from predict.bom.reviewed import find_reviewed, sheet_of
from predict.errors import InputError, Place, refusal
from predict.files import all_or_none, check_output, whole_file
from predict.jobs.library import library_faults
from predict.jobs.review_parts import PARTS_SUFFIXES, save_corrections
from predict.jobs.review_settings import carried_settings
from predict.jobs.run import run
from predict.prediction import Prediction
from predict.report.review_book import (
    HELP,
    Extent,
    annotate,
    can_annotate,
    embolden_header,
    keep_in_view,
)
from predict.report.review_cells import add_looks
from predict.report.review_copy import opened_copy, rebuilt_copy, save_copy
from predict.report.review_table import lines_of, review_table
from predict.report.template_sheets import Lists, write_help, write_settings

_COMPARED = ["quantity", "refs", "assembly", "status", "part_type", "type_origin", "fpmh"]


@dataclass(frozen=True, eq=False)
class Review:
    """`lines` are the BOM's lines in `prediction`, with `check`: why each is worth a look."""

    prediction: Prediction
    lines: pd.DataFrame = field(repr=False)
    saved_parts: tuple[str, ...]  # the part numbers that were added or changed in the parts list
    warnings: tuple[str, ...]


def review(
    path: str | Path,
    output: str | Path | None = None,
    *,
    save_parts: str | Path | None = None,
    **settings: Any,
) -> Review:
    """Write a BOM with what was recognised and assumed as an .xlsx, to correct and run again.

    `save_parts` names a parts list (.csv or .xlsx) to start or extend with the corrections in a
    reviewed workbook. The settings are those of `run`, and are kept in the workbook.
    """
    source = Path(path)
    if source.suffix.lower() == ".toml":
        mend = "Review each of its BOMs, and name the reviewed workbooks in its blocks."
        raise refusal("a system file has no table to review.", mend, Place(source.name))
    target = None if output is None else Path(output)
    written = [Path(each) for each in (output, save_parts) if each is not None]
    with library_faults(), all_or_none(written):
        prediction = run(source, **settings)
        inputs = [file.path for file in prediction.project.files]
        if target:
            check_output(target, (".xlsx",), inputs)
        bom = _own_bom(prediction, source)
        saved: tuple[str, ...] = ()
        warnings: list[str] = []
        if save_parts is not None:
            listed, in_use = Path(save_parts), prediction.settings.parts
            check_output(listed, PARTS_SUFFIXES, (each for each in inputs if each != in_use))
            if target and target.resolve() == listed.resolve():
                cause = "it is named as the review and as the parts list."
                raise refusal(cause, "Give each its own name.", Place(str(listed)))
            saved, warnings = save_corrections(listed, prediction, lines_of(prediction, bom))
            if saved and in_use and in_use.samefile(listed):
                prediction = run(source, **settings)
        lines = lines_of(prediction, bom)
        if target:
            warnings += _write(target, prediction, bom, lines, settings)
    return Review(prediction, lines, saved, (*warnings, *prediction.warnings))


def _own_bom(prediction: Prediction, source: Path) -> Bom:
    own = [bom for bom in prediction.project.boms if bom.file.path.samefile(source)]
    if not own:
        mend = "Review each of the BOMs that its Blocks sheet names."
        raise refusal("the workbook has no BOM of its own.", mend, Place(source.name))
    wanted = (prediction.settings.sheet or "").casefold()
    return next((bom for bom in own if (bom.sheet or "").casefold() == wanted), own[0])


def _write(
    target: Path, prediction: Prediction, bom: Bom, lines: pd.DataFrame, flags: Mapping[str, Any]
) -> list[str]:
    """Keeps the first kind of copy that, when run, gives the prediction again."""
    source = read_workbook(bom.file.path)
    table, earlier = review_table(prediction, lines), find_reviewed(source, bom)
    carried = carried_settings(prediction.settings, flags, target.parent)
    ref_column = next((use.index for use in bom.columns if use.name == "Ref"), None)
    warnings, fault = [], ""
    with whole_file(target) as scratch:
        for book, sheet, extent, is_rebuilt in _copies(source, bom, prediction.settings.columns):
            add_looks(book)
            renamed = {"sheet": sheet.title} if "sheet" in carried else {}
            write_settings(book, prediction.library, carried | renamed)
            write_help(book, prediction.library, HELP)
            annotate(sheet, extent, table, earlier, Lists(book))
            if is_rebuilt:
                embolden_header(sheet, extent)
            keep_in_view(sheet, extent, ref_column)
            _open_at(book, sheet)
            fault = _fault_in_saving(book, source, scratch) or _difference(prediction, scratch)
            if not fault:
                if is_rebuilt and bom.file.path.suffix.lower() in (".xlsx", ".xlsm"):
                    warnings.append(
                        f"{bom.file.name} could not be copied as it is, so {target.name} has its "
                        "values without their formatting and formulas."
                    )
                return warnings
        mend = "Write the review beside the BOM, or save the BOM as a plain xlsx table first."
        cause = f"its review would not give the same result: {fault}"
        raise refusal(cause, mend, Place(bom.file.name, bom.sheet))


def _copies(
    source: Workbook, bom: Bom, columns: Mapping[str, str]
) -> Iterator[tuple[openpyxl.Workbook, Worksheet, Extent, bool]]:
    """The most faithful first, each with whether it was rebuilt from the values."""
    own = sheet_of(source, bom.sheet)
    heading = find_heading(own, bom.file.name, columns)
    assert heading is not None
    down = int(bom.header_row is None)
    first_row, grid = heading.layout.first + 1 + down, own.grid
    spans = (right + 1 for _, (row, right) in grid.merged if row + 2 >= first_row)
    width = max([grid.width, *(span for span in spans if span < limits.COLUMNS // 2)])
    extent = Extent(bom.header_row or 1, first_row, grid.height + down, width, down)
    book = None if down or bom.sheet is None else opened_copy(source)
    if book and bom.sheet in book.sheetnames and can_annotate(book[bom.sheet], extent):
        yield book, book[bom.sheet], extent, False
    names = {use.index: use.name for use in bom.columns}
    headers = {bom.sheet: [names.get(index, "") for index in range(grid.width)]} if down else {}
    for typed in (True, False) if bom.sheet is None else (False,):
        book, sheets = rebuilt_copy(source, typed=typed, headers=headers)
        yield book, sheets[bom.sheet], extent, True


def _open_at(book: openpyxl.Workbook, sheet: Worksheet) -> None:
    """Sheets that are selected together would take each edit together."""
    sheet.sheet_state = "visible"
    book.active = sheet
    for each in book.worksheets:
        each.sheet_view.tabSelected = each is sheet


def _fault_in_saving(book: openpyxl.Workbook, source: Workbook, path: Path) -> str:
    try:
        save_copy(book, source, path)
    except (OSError, MemoryError):
        raise
    except Exception as error:  # openpyxl loads some things that it cannot write
        return f"{error}."
    return ""


def _difference(prediction: Prediction, written: Path) -> str:
    try:
        again = run(written).lines
    except InputError as error:
        return error.problems[0].cause
    if len(again) != len(prediction.lines):
        return f"it has {len(again):,} lines, not {len(prediction.lines):,}."
    same = again[_COMPARED].equals(prediction.lines[_COMPARED])
    return "" if same else "some of its lines are read differently."
