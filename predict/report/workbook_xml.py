"""Rows of a sheet as ready-made XML.

XlsxWriter searches and escapes every formula anew. The Parts sheet repeats a few long formulas on
every line, so they are escaped once, and its rows go straight into XlsxWriter's file of rows.
"""

import math
import re
from collections.abc import Callable
from html import escape
from typing import Any

from xlsxwriter.worksheet import Worksheet

from partlib.excel import LARGEST_NUMBER, column_name
from predict.limits import CELL_CHARACTERS

# Stands for the row's number. It is as long as the longest, so no formula's length is understated.
ROW = "\x01" * 7
ERROR = "#N/A"

_NOT_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")
# Spreadsheets read _x000D_ as a character's code, so a text that looks so has its _ encoded.
_ENCODED = re.compile(r"[\x00-\x08\x0b-\x1f]|_(?=x[0-9A-Fa-f]{4}_)")

CellWriter = Callable[[Any], str]


class RowSheet(Worksheet):  # type: ignore[misc]
    """For a workbook in `constant_memory` mode."""

    def append_row(self, row: int, last_column: int, cells: str) -> None:
        self._write_single_row(row)  # whatever XlsxWriter still holds of an earlier row
        self._check_dimensions(row, last_column)
        self.fh.write(f'<row r="{ROW}">{cells}</row>'.replace(ROW, str(row + 1)))


def writable(text: str) -> str:
    """Without what XML cannot hold, and cut to a cell's limit, which counts UTF-16 units."""
    if text.isascii():
        return text[:CELL_CHARACTERS]
    units = _NOT_XML.sub("\ufffd", text).encode("utf-16-le")
    return units[: 2 * CELL_CHARACTERS].decode("utf-16-le", "ignore")


def _escaped(text: str) -> str:
    return escape(_ENCODED.sub(lambda found: f"_x{ord(found[0]):04X}_", writable(text)), False)


def _start(column: int, look: Any) -> str:
    return f'<c r="{column_name(column)}{ROW}" s="{look._get_xf_index()}"'


def constant_cell(column: int, look: Any, keep_empty: bool) -> CellWriter:
    """Writes a text as a text, whatever it looks like. None and NaN leave the cell empty."""
    start = _start(column, look)
    empty = f"{start}/>" if keep_empty else ""

    def written(value: float | str | None) -> str:
        if value is None or value == "" or value != value:
            return empty
        if isinstance(value, str):
            return (
                f'{start} t="inlineStr"><is><t xml:space="preserve">{_escaped(value)}</t></is></c>'
            )
        return f"{start}><v>{max(-LARGEST_NUMBER, min(value, LARGEST_NUMBER))}</v></c>"

    return written


def formula_cell(column: int, look: Any, formula: str) -> CellWriter:
    """Writes the formula with the value to be stored."""
    start, middle = _start(column, look), f"><f>{escape(formula, False)}</f><v>"

    def written(value: float | str) -> str:
        if isinstance(value, str):
            return f'{start} t="str"{middle}{value and _escaped(value)}</v></c>'
        if math.isfinite(value):
            return f"{start}{middle}{value}</v></c>"
        return f'{start} t="e"{middle}{ERROR}</v></c>'

    return written
