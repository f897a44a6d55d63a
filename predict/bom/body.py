"""The rows below the header, by column."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from operator import length_hint

import numpy as np
from numpy.typing import NDArray

from predict import limits
from predict.bom.cells import Sheet
from predict.bom.columns import IDENTITY, IGNORE, choose_columns
from predict.bom.grid import Cell, Column, as_text, clean, long_cell
from predict.bom.headers import header_key
from predict.bom.layout import Layout, find_layout, header_score
from predict.bom.model import ColumnUse
from predict.bom.notation import DecimalMark, decimal_mark
from predict.bom.vocabulary import is_review_column, meaning_of
from predict.errors import Place


@dataclass(frozen=True)
class Heading:
    """A sheet's table, found and its columns chosen, with no more than a sample of it read."""

    sheet: Sheet
    place: Place
    layout: Layout
    uses: tuple[ColumnUse, ...]
    warnings: tuple[str, ...]

    def indexes(self, *names: str) -> list[int]:
        return [use.index for use in self.uses if use.name in names]


def find_heading(sheet: Sheet, file: str, overrides: Mapping[str, str]) -> Heading | None:
    layout = find_layout(sheet.grid, frozenset(map(header_key, overrides)) - {""})
    if layout is None:
        return None
    place = Place(file, sheet.name)
    uses, warnings = choose_columns(layout, overrides, place)
    return Heading(sheet, place, layout, uses, tuple(warnings))


@dataclass(frozen=True)
class Body:
    """Rows are counted from 0, the first below the header."""

    heading: Heading
    stored: NDArray[np.object_]
    columns: tuple[Column, ...]
    header_rows: frozenset[int] = frozenset()  # where the header is repeated

    def __len__(self) -> int:
        return len(self.stored)

    def column(self, name: str) -> Column:
        indexes = self.heading.indexes(name)
        return self.columns[indexes[0]] if indexes else Column.empty(len(self))

    def row_number(self, row: int) -> int:
        return self.heading.layout.first + row + 1

    def place(self, row: int, column: int | None = None) -> Place:
        return replace(self.heading.place, row=self.row_number(row), column=column)

    @cached_property
    def own_indexes(self) -> list[int]:
        """The user's columns: not those of the review workbook, nor those to ignore."""
        ignored = self.heading.indexes(IGNORE)
        headers = enumerate(self.heading.layout.headers)
        return [i for i, header in headers if not is_review_column(header) and i not in ignored]

    def filled(self, indexes: list[int]) -> NDArray[np.int64]:
        """How many of these columns each row fills."""
        counts = np.zeros(len(self), np.int64)
        for index in indexes:
            counts += self.columns[index].present
        return counts

    def cells(self, row: int) -> dict[int, Cell]:
        """The row's filled cells."""
        cells = ((index, self.columns[index].at(row)) for index in self.own_indexes)
        return {index: cell for index, cell in cells if cell is not None}

    def text(self, row: int, *names: str) -> str:
        indexes = self.heading.indexes(*names)
        return " ".join(filter(None, (as_text(self.columns[i].at(row)) for i in indexes)))

    @cached_property
    def identified(self) -> NDArray[np.int64]:
        """How many cells of each row say what its part is."""
        return self.filled(self.heading.indexes(*IDENTITY, "failure_rate", "mtbf"))

    @cached_property
    def _file_mark(self) -> DecimalMark:
        samples = self.heading.layout.samples
        cells = (
            cell
            for i in self.own_indexes
            if i not in self.heading.indexes("Level", "Ref")
            for cell in samples[i].cells
        )
        return decimal_mark(cells, "?" if self.heading.sheet.grid.separator == ";" else "")

    def decimal_mark(self, index: int) -> DecimalMark:
        return decimal_mark(self.columns[index].distinct) or self._file_mark


def read_body(heading: Heading) -> Body:
    stored = _sides_joined(_unmerged(heading), heading.indexes("Ref"))
    body = Body(heading, stored, tuple(map(Column.of, stored.T)))
    _check_lengths(body)
    header_rows = _repeated_headers(body)
    moves = {row: _column_moves(body, row) for row in header_rows}
    if any(old != new for move in moves.values() for old, new in move.items()):
        aligned = stored.copy()
        for start, end in pairwise([*header_rows, len(stored)]):
            aligned[start + 1 : end] = ""
            for old, new in moves[start].items():
                aligned[start + 1 : end, new] = stored[start + 1 : end, old]
        body = Body(heading, aligned, tuple(map(Column.of, aligned.T)))
    return replace(body, header_rows=frozenset(header_rows))


def _check_lengths(body: Body) -> None:
    for index, column in enumerate(body.columns):
        lengths = list(map(length_hint, column.distinct))  # 0 for a number
        if max(lengths, default=0) > limits.CELL_CHARACTERS:
            row = np.argmax(column.codes == np.argmax(lengths))
            raise long_cell(body.place(int(row), index))


def _unmerged(heading: Heading) -> NDArray[np.object_]:
    """A cell merged down over several parts holds for each of them."""
    grid, first = heading.sheet.grid, heading.layout.first
    tall = [(top, bottom) for top, bottom in grid.merged if first <= top[0] < bottom[0]]
    stored = grid.stored.copy() if tall else grid.stored
    counting = heading.indexes("Ref", "Quantity")
    for (top, column), (bottom, _) in tall:
        if column >= grid.width or top >= grid.height:
            continue
        below = stored[top + 1 : bottom + 1]
        own_line = (below[:, counting] != "").any(axis=1)
        if column not in counting:
            below[own_line, column] = stored[top, column]
        elif column in heading.indexes("Quantity") and own_line.any():
            stored[top, column] = ""  # it is the group's, and each row has its designators
    return stored[first:]


def _sides_joined(stored: NDArray[np.object_], indexes: list[int]) -> NDArray[np.object_]:
    """The designators of several columns, all in the first."""
    if len(indexes) < 2:
        return stored
    joined = stored.copy()
    joined[:, indexes] = ""
    for row, cells in enumerate(stored[:, indexes].tolist()):
        joined[row, indexes[0]] = ", ".join(filter(None, map(as_text, map(clean, cells))))
    return joined


def _repeated_headers(body: Body) -> list[int]:
    """A header holds no number, so the rows without one in any likely column are looked at."""
    suspect = body.filled(body.own_indexes) >= min(2, len(body.own_indexes))
    for name in ("Quantity", "Ref", "Value", "Part Number"):
        rows = np.flatnonzero(suspect)
        column = body.column(name).take(rows)
        if len(column.distinct) > len(rows):
            column = Column(column.cells.tolist(), np.arange(len(rows)))
        suspect[rows] = column.each(lambda cell: not _is_numbered(cell), bool)
    headers = body.heading.layout.headers
    found = []
    for row in np.flatnonzero(suspect).tolist():
        cells = body.cells(row)
        same = all(header_key(as_text(cell)) == header_key(headers[i]) for i, cell in cells.items())
        if same or header_score(list(cells.values())) >= max(2, 0.6 * len(cells)):
            found.append(row)
    return found


def _is_numbered(cell: Cell) -> bool:
    text = as_text(cell)
    return text[-1:].isdigit() and " " not in text[-2:]  # but not Altium's "Part Number 1"


def _column_moves(body: Body, row: int) -> dict[int, int]:
    """For a later table on the same sheet, where each of its columns belongs in the first."""
    headers = body.heading.layout.headers
    cells = {index: as_text(cell) for index, cell in body.cells(row).items()}
    moves = {i: i for i in range(len(headers)) if i not in body.own_indexes}
    for old, text in cells.items():
        alike = [i for i, header in enumerate(headers) if header_key(header) == header_key(text)]
        alike.sort(key=lambda index: index != old)
        meaning = meaning_of(text)
        same_unit = [
            index
            for index in body.heading.indexes(*meaning.names)
            if meaning_of(headers[index]).unit == meaning.unit
        ]
        new = next((index for index in alike + same_unit if index not in moves.values()), None)
        if new is not None:
            moves[old] = new
    return moves
