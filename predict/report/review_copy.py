"""A copy of the user's workbook to write in: the file itself, or one rebuilt from its values."""

import datetime
import io
import math
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import openpyxl
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.worksheet import Worksheet

from predict.bom.cells import Sheet, Workbook
from predict.bom.grid import ERROR_TEXTS, NO_STORED_VALUE, Grid
from predict.errors import column_letters
from predict.files import read_input
from predict.report.review_cells import escaped, put, storable

_BARE_FORMULA = re.compile(
    r'<c r="([A-Z]++\d++)"([^<>]*+)>(<f\b[^<>]*+(?:(?<=/)>|>[^<]*+</f>))<v ?(?:/>|></v>)'
)
_TYPE = re.compile(r' t="\w+"')
_WHOLE_NUMBER = re.compile(r"0|[1-9]\d{0,8}", re.ASCII)
_NOT_IN_A_TITLE = re.compile(r"[\\*?:/\[\]'\x00-\x1f]")
_LONGEST_TITLE = 31
_WIDEST = 36
_SPAN = re.compile(rb"""(?:mergeCell|hyperlink) [^<>]{0,500}?ref=["']([A-Z]++\d++:[A-Z]++\d++)""")
_MOST_EMPTY_CELLS = 200_000


def opened_copy(source: Workbook) -> openpyxl.Workbook | None:
    """None if the file is no xlsx or xlsm that openpyxl can load, or if it is mostly empty space.

    openpyxl makes an object of each cell of a merged range, and of each that a loop passes over.
    """
    content = read_input(source.file.path)[0]
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            parts = [part for part in archive.infolist() if "worksheets/" in part.filename]
            most_cells = _MOST_EMPTY_CELLS + sum(part.file_size for part in parts) // 10
            if sum(_spanned_cells(archive.read(part)) for part in parts) > most_cells:
                return None
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(content), rich_text=True)
    except Exception:  # it has no error class of its own
        return None
    book.template = False
    is_sparse = any(sheet.max_row * sheet.max_column > 10 * most_cells for sheet in book.worksheets)
    return None if is_sparse else book


def _spanned_cells(xml: bytes) -> int:
    spans = (CellRange(span.decode()).size for span in _SPAN.findall(xml))
    return sum(size["rows"] * size["columns"] for size in spans)


def rebuilt_copy(
    source: Workbook, *, typed: bool, headers: dict[str | None, list[str]]
) -> tuple[openpyxl.Workbook, dict[str | None, Worksheet]]:
    """Every sheet's values in their places, and the new sheet for each old name.

    With `typed`, a text file's whole numbers become numbers. `headers` gives a sheet a first row.
    """
    book, sheets = openpyxl.Workbook(), {}
    book.remove(book.worksheets[0])
    for old in source.sheets:
        title = _NOT_IN_A_TITLE.sub(" ", storable(old.name or "BOM"))[:_LONGEST_TITLE]
        sheets[old.name] = new = book.create_sheet(title)
        new.sheet_state = "hidden" if old.hidden else "visible"
        _fill(new, old, typed and old.name is None, headers.get(old.name, []))
    return book, sheets


def _fill(new: Worksheet, old: Sheet, typed: bool, headers: list[str]) -> None:
    rows = ([headers] if headers else []) + old.grid.stored.tolist()
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row):
            if typed and type(value) is str and _WHOLE_NUMBER.fullmatch(value):
                put(new, number, column, int(value))
            elif type(value) is float and not math.isfinite(value):
                put(new, number, column, str(value))
            elif value != "":
                put(new, number, column, value)
    for column, cells in enumerate(zip(*rows[:1000], strict=True)):
        lengths = sorted(len(str(cell)) for cell in cells if cell != "") or [0]
        usual = lengths[len(lengths) * 9 // 10]
        new.column_dimensions[column_letters(column)].width = min(max(usual + 2, 10), _WIDEST)
    down = 1 + bool(headers)
    for (top, left), (last_row, last_column) in old.grid.merged:
        bottom, right = min(last_row, old.grid.height - 1), min(last_column, old.grid.width - 1)
        if top > bottom or left > right:
            continue
        # Not merge_cells, which would empty the cells that it covers.
        corners = f"{column_letters(left)}{top + down}:{column_letters(right)}{bottom + down}"
        new.merged_cells.ranges.add(CellRange(corners))


def save_copy(book: openpyxl.Workbook, source: Workbook, path: Path) -> None:
    """openpyxl keeps a formula but not its stored value, so that is put back from the source."""
    saved = io.BytesIO()
    book.save(saved)
    sheets = {sheet.path.lstrip("/"): source.find(sheet.title) for sheet in book.worksheets}
    with (
        zipfile.ZipFile(saved) as plain,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as mended,
    ):
        for name in plain.namelist():
            content = plain.read(name)
            if (sheet := sheets.get(name)) and b"<f" in content:
                content = _with_stored_values(content.decode(), sheet.grid).encode()
            mended.writestr(name, content)


def _with_stored_values(xml: str, grid: Grid) -> str:
    def mended(cell: re.Match[str]) -> str:
        row, column = coordinate_to_tuple(cell[1])
        is_inside = row <= grid.height and column <= grid.width
        value = grid.stored[row - 1, column - 1] if is_inside else ""
        if value == NO_STORED_VALUE:
            return cell[0]
        kind, text = _stored(value)
        return f'<c r="{cell[1]}"{_TYPE.sub("", cell[2])} t="{kind}">{cell[3]}<v>{text}</v>'

    return _BARE_FORMULA.sub(mended, xml)


def _stored(value: Any) -> tuple[str, str]:
    if isinstance(value, bool):
        return "b", str(int(value))
    if isinstance(value, str):
        return "e" if value in ERROR_TEXTS else "str", escape(escaped(value))
    is_time = isinstance(value, datetime.date | datetime.time | datetime.timedelta)
    return "n", repr(to_excel(value) if is_time else value)  # type: ignore[no-untyped-call]
