"""A sheet's cells, whatever kind of file held them."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import DTypeLike, NDArray

from predict import limits
from predict.errors import InputError, Place, column_letters, refusal

Cell = float | str | None
Span = tuple[tuple[int, int], tuple[int, int]]  # first and last (row, column), from 0

ErrorCells = dict[tuple[int, int], str]  # by row and column, from 0

NO_STORED_VALUE = "#FORMULA!"
ERROR_TEXTS = frozenset(
    ("#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#N/A", "#NUM!", "#NULL!", "#SPILL!", "#CALC!")
) | {NO_STORED_VALUE, "#ERROR!"}

_SAMPLE_CELLS = 2000
# Direction marks and zero-width spaces come along when a part number is copied from a web page.
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\xad]")
_ODD_SPACE = re.compile("[\xa0\u2007\u2009\u202f\u3000]")


def clean(stored: object) -> Cell:
    """A stored value as a float, a stripped text, or None for an empty cell."""
    if isinstance(stored, str):
        if not stored.isascii():
            stored = _ODD_SPACE.sub(" ", _INVISIBLE.sub("", stored))
        return stored.strip() or None
    if isinstance(stored, bool):
        return "TRUE" if stored else "FALSE"
    if isinstance(stored, int | float):
        return float(stored) if stored == stored else "NaN"
    return None if stored is None else str(stored)


def as_text(cell: Cell) -> str:
    """The cell as a spreadsheet shows it: 1206.0 is "1206", and an empty cell is ""."""
    return f"{cell:.15g}" if isinstance(cell, float) else cell or ""


def error_cause(cell: Cell) -> str:
    """Why an error cell cannot be used, or "" for any other cell."""
    if cell == NO_STORED_VALUE:
        return "is a formula with no stored value (open the file in a spreadsheet and save it)"
    return f"holds the error {cell}" if cell in ERROR_TEXTS else ""


def objects(items: Iterable[object]) -> NDArray[np.object_]:
    """A one-dimensional array of the items, even where they are tuples."""
    return np.fromiter(items, dtype=object)


@dataclass(frozen=True)
class Column:
    """One column as its distinct cells, so that each is looked at once."""

    distinct: list[Cell]
    codes: NDArray[np.intp]

    @classmethod
    def of(cls, stored: NDArray[np.object_]) -> "Column":
        sample = stored[:: len(stored) // _SAMPLE_CELLS + 1].tolist()
        if len(stored) > _SAMPLE_CELLS and len(set(sample)) == len(sample):
            return cls(_clean_all(stored.tolist()), np.arange(len(stored)))  # few cells repeat
        codes, distinct = pd.factorize(stored)
        cells = _clean_all(distinct.tolist())
        if codes.min(initial=0) < 0:  # a stored NaN
            codes[codes < 0] = len(cells)
            cells.append("NaN")
        return cls(cells, codes)

    @classmethod
    def empty(cls, length: int) -> "Column":
        return cls([None], np.zeros(length, np.intp))

    def each(self, function: Callable[[Cell], object], dtype: DTypeLike = object) -> NDArray[Any]:
        """The function's value for every row."""
        return np.fromiter(map(function, self.distinct), dtype, len(self.distinct))[self.codes]

    def take(self, rows: NDArray[np.intp]) -> "Column":
        return Column(self.distinct, self.codes[rows])

    def at(self, row: int) -> Cell:
        return self.distinct[self.codes[row]]

    @cached_property
    def _distinct_array(self) -> NDArray[np.object_]:
        return objects(self.distinct)

    @property
    def cells(self) -> NDArray[np.object_]:
        return self._distinct_array[self.codes]

    @cached_property
    def present(self) -> NDArray[np.bool_]:
        return np.array([cell is not None for cell in self.distinct], bool)[self.codes]

    @property
    def texts(self) -> NDArray[np.object_]:
        return objects([c if type(c) is str else as_text(c) for c in self.distinct])[self.codes]


def _clean_all(stored: list[Any]) -> list[Cell]:
    return [
        (cell.strip() or None)
        if type(cell) is str and cell.isascii()
        else cell
        if type(cell) is float and cell == cell
        else clean(cell)
        for cell in stored
    ]


@dataclass(frozen=True)
class Grid:
    """Values as stored, "" where empty. `stored[0, 0]` is cell A1."""

    stored: NDArray[np.object_]
    merged: tuple[Span, ...] = ()
    separator: str = ""  # of a text file

    @classmethod
    def from_rows(cls, rows: list[list[Any]], place: Place, separator: str = "") -> "Grid":
        widths = set(map(len, rows))
        width = max(widths, default=0)
        check_extent(len(rows), width, place)
        if len(widths) > 1:
            rows = [row + [""] * (width - len(row)) for row in rows]
        stored = np.fromiter(chain.from_iterable(rows), object, len(rows) * width)
        return cls(stored.reshape(len(rows), width), separator=separator)

    @property
    def height(self) -> int:
        return self.stored.shape[0]

    @property
    def width(self) -> int:
        return self.stored.shape[1]

    def row(self, index: int) -> list[Cell]:
        return _clean_all(self.stored[index].tolist())


def long_cell(place: Place) -> InputError:
    cause = f"a cell is longer than the limit of {limits.CELL_CHARACTERS:,} characters."
    return refusal(cause, "Shorten it, or look for a quotation mark that is never closed.", place)


def check_extent(rows: int, columns: int, place: Place, most_cells: int = limits.CELLS) -> None:
    """Refuse a sheet whose cells reach past a limit."""
    for count, limit, what in (
        (rows, limits.ROWS, "rows"),
        (columns, limits.COLUMNS, "columns"),
        (rows * columns, min(most_cells, limits.CELLS), "cells"),
    ):
        if count > limit:
            corner = f"{column_letters(max(columns - 1, 0))}{rows}"
            cause = f"the cells reach as far as {corner}, past the limit of {limit:,} {what}."
            raise refusal(cause, "Delete stray cells outside the table, or split it.", place)
