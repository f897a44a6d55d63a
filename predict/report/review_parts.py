"""Write the company's parts list: a new one, or the user's own with some cells set."""

import csv
from pathlib import Path

import openpyxl
from openpyxl.cell import MergedCell

from predict.bom.cells import Workbook
from predict.bom.grid import Cell, as_text
from predict.errors import Place, column_letters, refusal
from predict.files import whole_file
from predict.report.csvtext import csv_cell
from predict.report.review_cells import add_looks, put
from predict.report.review_copy import opened_copy, save_copy

Changes = dict[tuple[int, int], Cell]  # by row, from 1, and column, from 0

_WIDTH = 24


def write_parts(path: Path, old: Workbook | None, sheet: str | None, changes: Changes) -> None:
    (_write_csv if path.suffix.lower() == ".csv" else _write_xlsx)(path, old, sheet, changes)


def _cannot_extend(path: Path) -> Exception:
    cause = f"it is not a plain {path.suffix} table, so it cannot be extended without loss."
    return refusal(cause, f"Save it as {path.suffix} from a spreadsheet.", Place(str(path)))


def _write_csv(path: Path, old: Workbook | None, sheet: str | None, changes: Changes) -> None:
    """The user's cells stay as they are written, and so does the separator."""
    rows = old.sheets[0].grid.stored.tolist() if old else []
    separator = old.sheets[0].grid.separator if old and old.sheets[0].grid.width > 1 else ","
    if sheet is not None or not separator.strip(" "):
        raise _cannot_extend(path)
    width = max([*map(len, rows[:1]), *(column + 1 for _, column in changes)])
    rows += [[] for _ in range(max(row for row, _ in changes) - len(rows))]
    rows = [row + [""] * (width - len(row)) for row in rows]
    for (row, column), cell in changes.items():
        rows[row - 1][column] = as_text(cell) if isinstance(cell, float) else csv_cell(cell)
    with (
        whole_file(path) as scratch,
        scratch.open("w", encoding="utf-8-sig", errors="replace", newline="") as stream,
    ):
        csv.writer(stream, delimiter=separator).writerows(rows)


def _write_xlsx(path: Path, old: Workbook | None, sheet: str | None, changes: Changes) -> None:
    book = opened_copy(old) if old else openpyxl.Workbook()
    if book is None:
        raise _cannot_extend(path)
    table = book[sheet] if sheet else book.worksheets[0]
    if old is None:
        add_looks(book)
        table.title, table.freeze_panes = "Parts", "A2"
    for (row, column), cell in changes.items():
        if isinstance(table.cell(row, column + 1), MergedCell):
            place = Place(path.name, sheet, row, column)
            raise refusal("the cell to set is merged with another.", "Unmerge it.", place)
        is_header = old is None and row == 1
        put(table, row, column, cell, "header" if is_header else "")
        if is_header:
            table.column_dimensions[column_letters(column)].width = _WIDTH
    with whole_file(path) as scratch:
        save_copy(book, old, scratch) if old else book.save(scratch)
