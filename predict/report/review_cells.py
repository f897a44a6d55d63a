"""Cells as the review and the template write them: text that stays text, and each kind's look."""

import re
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import MergedCell
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Protection, Side
from openpyxl.worksheet.worksheet import Worksheet

_NOT_IN_XML = re.compile("[\x00\ud800-\udfff\ufffe\uffff]")
# A workbook spells a control character as _x001B_, and openpyxl leaves that to its caller.
_TO_ESCAPE = re.compile("[\x01-\x08\x0b\x0c\x0e-\x1f]|_(?=x[0-9A-Fa-f]{4}_)")
_LINE = Side(style="thin", color="D0D5DD")


def _look(fill: str = "", ink: str = "1D2939", shown_as: str = "General", **font: bool) -> Any:
    return {
        "font": Font(name="Calibri", size=10, color=ink, **font),  # type: ignore[arg-type]
        "fill": PatternFill("solid", fgColor=fill) if fill else PatternFill(),
        "number_format": shown_as,
        "border": Border(_LINE, _LINE, _LINE, _LINE),
        "protection": Protection(locked=False),
        "alignment": Alignment(vertical="top"),
    }


_WRAPPED = {"alignment": Alignment(vertical="center", wrap_text=True)}
# Assumed values are italic as well as coloured, so that they stand out in grey print too.
LOOKS = {
    "header": _look("1F3A5F", "FFFFFF", bold=True) | _WRAPPED,
    "information header": _look("667085", "FFFFFF", bold=True) | _WRAPPED,
    "given": _look(),
    "edited": _look("D1FADF", bold=True),
    "inferred": _look("E0F0FF", "175CD3", italic=True),
    "default": _look("FEF0C7", "93370D", italic=True),
    "derived": _look("", "667085", italic=True),
    "unused": _look("E4E7EC"),
    "information": _look("F9FAFB", "475467"),
    "prose": _look("F9FAFB", "475467"),
    "rate": _look("F9FAFB", "475467", "0.00000"),
    "share": _look("F9FAFB", "475467", "0.0%"),
    "unrated": _look("B42318", "FFFFFF", bold=True),
    "doubtful": _look("FDB022", bold=True),
    "influential": _look("D9D6FE", bold=True),
    "help": _look() | _WRAPPED,
}


def add_looks(book: Workbook) -> None:
    for name, look in LOOKS.items():
        if f"predict {name}" not in book.named_styles:
            book.add_named_style(NamedStyle(f"predict {name}", **look))


def storable(value: Any) -> Any:
    """What a workbook gives back for this value."""
    return _NOT_IN_XML.sub(" ", value) if isinstance(value, str) else value


def escaped(text: str) -> str:
    return _TO_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", storable(text))


def put(sheet: Worksheet, row: int, column: int, value: Any, look: str = "") -> None:
    """`row` counts from 1 and `column` from 0. Text is stored as text, whatever it starts with."""
    cell = sheet.cell(row, column + 1)
    if isinstance(cell, MergedCell):
        sheet.unmerge_cells(str(next(s for s in sheet.merged_cells.ranges if cell.coordinate in s)))
        cell = sheet.cell(row, column + 1)
    cell.value = escaped(value) if isinstance(value, str) else value
    if isinstance(value, str):
        cell.data_type = "s"
    if look:
        restyle(sheet, row, column, look)


def restyle(sheet: Worksheet, row: int, column: int, look: str) -> None:
    sheet.cell(row, column + 1).style = f"predict {look}"


def find_sheet(book: Workbook, name: str) -> Worksheet | None:
    alike = (
        sheet for sheet in book.worksheets if sheet.title.strip().casefold() == name.casefold()
    )
    return next(alike, None)
