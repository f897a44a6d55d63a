"""Any table with known column names: life data, test matrices, settings, parts lists."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from pathlib import Path
from types import MappingProxyType

from predict.bom.cells import Sheet, Workbook, read_workbook
from predict.bom.grid import Cell, as_text, error_cause
from predict.bom.headers import are_units, header_key, split_unit, with_unit
from predict.bom.notation import DecimalMark, decimal_mark, parse_number, parse_yes_no
from predict.errors import InputError, Place, Problem, did_you_mean, raise_if_any, refusal
from predict.files import InputFile
from predict.units import UnitError

Synonyms = Mapping[str, Sequence[str]]

HEADER_SEARCH_ROWS = 200


@dataclass(frozen=True)
class Table:
    """The rows below a header. `i` counts them from 0; a column is an index or a canonical name.

    `headers` and each row cover the sheet from column A, so an index is also the sheet's column.
    A column without a header has "".
    """

    file: InputFile
    sheet: str | None
    header_row: int
    headers: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]
    row_numbers: tuple[int, ...]
    columns: Mapping[str, int]  # the canonical names that were found
    separator: str = ""  # of a text file
    warnings: tuple[str, ...] = ()
    _marks: dict[int, DecimalMark] = field(default_factory=dict, repr=False, compare=False)

    def index(self, name: str) -> int | None:
        """The column of a canonical name; None for an optional one that the table lacks."""
        return self.columns.get(name)

    def _at(self, column: int | str) -> int | None:
        return self.index(column) if isinstance(column, str) else column

    def place(self, i: int | None, column: int | str | None = None, subject: str = "") -> Place:
        """The place of a cell or a row; in the header if `i` is None."""
        row = self.header_row if i is None else self.row_numbers[i]
        at = None if column is None else self._at(column)
        return Place(self.file.name, self.sheet, row, at, subject)

    def unit(self, column: int | str) -> str:
        """The unit that the header states, as in `Time (h)`, or ""."""
        at = self._at(column)
        return "" if at is None else split_unit(self.headers[at])[1]

    def cell(self, i: int, column: int | str) -> Cell:
        at = self._at(column)
        return None if at is None else self.rows[i][at]

    def text(self, i: int, column: int | str) -> str:
        return as_text(self.cell(i, column))

    def number(self, i: int, column: int | str, subject: str = "") -> float | None:
        """A finite number, or None for an empty cell. Raises InputError for anything else.

        Whether `1,234` has a decimal comma is decided by the column's other numbers, then by the
        table's; where they do not tell, it is refused.
        """
        at = self._at(column)
        if at is None or (cell := self.rows[i][at]) is None:
            return None
        if isinstance(cell, str) and not cell[-1].isdigit() and self.unit(at) != "%":
            cell = cell.removesuffix(self.unit(at)).rstrip() or cell
        try:
            return parse_number(cell, self._mark(at) if isinstance(cell, str) else "")
        except UnitError as error:
            raise refusal(error.cause, error.mend, self.place(i, at, subject)) from None

    def yes_no(self, i: int, column: int | str, subject: str = "") -> bool | None:
        """True or False, or None for an empty cell. Raises InputError for anything else."""
        cell = self.cell(i, column)
        answer = parse_yes_no(cell)
        if answer is None and cell is not None:
            cause = error_cause(cell) or f'holds "{as_text(cell)[:40]}", which is not yes or no'
            raise refusal(f"the cell {cause}.", "Write yes or no.", self.place(i, column, subject))
        return answer

    @cached_property
    def _table_mark(self) -> DecimalMark:
        otherwise: DecimalMark = "?" if self.separator == ";" else ""
        return decimal_mark(set(chain.from_iterable(self.rows)), otherwise)

    def _mark(self, column: int) -> DecimalMark:
        if column not in self._marks:
            own = decimal_mark({row[column] for row in self.rows})
            self._marks[column] = own or self._table_mark
        return self._marks[column]


def read_table(
    source: Path | Workbook,
    required: Synonyms,
    optional: Synonyms = MappingProxyType({}),
    sheet: str | None = None,
) -> Table:
    """The table whose header has every required column, on the first sheet that has one.

    Both mappings go from a canonical name to its synonyms; the name itself always matches.
    """
    book = source if isinstance(source, Workbook) else read_workbook(source)
    visible_first = sorted(book.sheets, key=lambda one: one.hidden)
    wanted = {**optional, **required}
    ranked = {
        header_key(word): (rank, name)
        for name, synonyms in wanted.items()
        for rank, word in reversed(list(enumerate((name, *synonyms))))
    }
    nearest: tuple[int, Place, list[Cell]] = (-1, Place(book.file.name, sheet), [])
    for candidate in [book.sheet(sheet)] if sheet is not None else visible_first:
        complete = []
        for index in range(min(candidate.grid.height, HEADER_SEARCH_ROWS)):
            row = candidate.grid.row(index)
            found = _match(row, ranked)
            have = sum(name in found for name in required)
            filled = len(row) - row.count(None)
            if filled and have == len(required):
                complete.append(((len(found), filled > 1), index, found))
            elif filled and have > nearest[0]:
                nearest = have, Place(book.file.name, candidate.name, index + 1), row
        if complete:
            _, index, found = max(complete, key=lambda header: header[0])
            return _table(book, candidate, index, found)
    raise _missing_columns(required, ranked, *nearest[1:])


def _match(row: list[Cell], ranked: Mapping[str, tuple[int, str]]) -> dict[str, list[int]]:
    """For each name, the columns that match it best."""
    matches: dict[str, dict[tuple[int, bool], list[int]]] = {}
    for column, cell in enumerate(row):
        if isinstance(cell, str):
            exact = ranked.get(header_key(cell))
            if hit := exact or ranked.get(header_key(split_unit(cell)[0])):
                matches.setdefault(hit[1], {}).setdefault((hit[0], not exact), []).append(column)
    return {name: by_rank[min(by_rank)] for name, by_rank in matches.items()}


def _table(book: Workbook, sheet: Sheet, index: int, found: Mapping[str, list[int]]) -> Table:
    file, header = book.file, sheet.rows[index]
    raise_if_any(
        Problem(
            Place(file.name, sheet.name, index + 1, columns[1]),
            f'there is more than one "{name}" column.',
            "Rename or delete all but one.",
        )
        for name, columns in found.items()
        if len(columns) > 1
    )
    body = {
        number: tuple(row)
        for number, row in enumerate(sheet.rows[index + 1 :], index + 2)
        if row != header and row.count(None) < len(row)
    }
    headers = tuple(map(as_text, header))
    below = [cell for cell in body.get(index + 2, ()) if cell is not None]
    # Capitals alone may be data: a test named "A", a fault named "F".
    if are_units(below) and not all(str(cell).isupper() or cell == "-" for cell in below):
        units = map(as_text, body.pop(index + 2))
        headers = tuple(map(with_unit, headers, units))
    width = max(column for column, cell in enumerate(header, 1) if cell is not None)
    raise_if_any(
        Problem(
            Place(file.name, row=number),
            "the row has more cells than the header, so a comma may have split a number.",
            "Put quotation marks around cells with commas, or give the last column a header.",
        )
        for number, row in body.items()
        if sheet.grid.separator == "," and any(cell is not None for cell in row[width:])
    )
    return Table(
        file,
        sheet.name,
        index + 1,
        headers,
        tuple(body.values()),
        tuple(body),
        {name: columns[0] for name, columns in found.items()},
        sheet.grid.separator,
        book.warnings,
    )


def _missing_columns(
    required: Synonyms, ranked: Mapping[str, tuple[int, str]], place: Place, row: list[Cell]
) -> InputError:
    written = [cell for cell in row if isinstance(cell, str)]
    found = _match(row, ranked)
    needed = f"The table needs a header row with: {', '.join(required)}."
    problems = [
        Problem(place, f'there is no "{name}" column.', did_you_mean(name, written) + needed)
        for name in required
        if name not in found
    ]
    return InputError(*problems) if problems else refusal("there is no table.", "", place)
