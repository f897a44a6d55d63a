"""Start or extend the company's parts list with a review's corrections."""

import os
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from predict.bom.cells import Workbook, read_workbook
from predict.bom.grid import Cell, as_text
from predict.bom.headers import snake_case, split_unit
from predict.bom.layout import find_layout
from predict.bom.notation import DecimalMark, decimal_mark
from predict.bom.read import KeyedTable, read_keyed_table
from predict.bom.reviewed import OTHER_FIGURE, corrections, sheet_of
from predict.errors import Place, listed, refusal
from predict.prediction import Prediction
from predict.recognize.overlays import MOST_NAMED
from predict.recognize.words import fold
from predict.report.review_parts import Changes, write_parts
from predict.report.review_table import title_of

PARTS_SUFFIXES = (".csv", ".xlsx")

# What is true of a part wherever it is used. Any other input may depend on the application.
_OF_THE_PART = frozenset(
    "quality failure_rate mtbf source reference_temperature reference_environment "
    "activation_energy capacitance pins gates transistors bits package package_form theta_jc "
    "technology case_outline diode_contacts contact_form contact_gauge switch_contacts "
    "relay_construction slash_sheet eeprom_cell error_correction optocoupler_channels "
    "optocoupler_output characters display_form logic_chip years_in_production die_area "
    "feature_size esd_voltage transformer_case".split()
)


@dataclass(frozen=True)
class _Entry:
    cell: Cell
    unit: str  # of a bare number


def save_corrections(
    path: Path, prediction: Prediction, lines: pd.DataFrame
) -> tuple[tuple[str, ...], list[str]]:
    """Gives the part numbers whose rows were added or changed, and the warnings."""
    parts, warnings = _corrected_parts(prediction, lines)
    book = read_workbook(path) if os.path.exists(path) else None  # noqa: PTH110 - long names
    table = read_keyed_table(book, "part_number") if book else None
    listing = _Listing(book, table)
    saved = tuple(number for number, entries in parts.items() if listing.take(number, entries))
    if saved:
        write_parts(path, book, table.sheet if table else None, listing.changes)
    if not parts:
        warnings.append(
            f"Nothing was added to {path.name}. It takes the corrected and confirmed lines of a "
            "review workbook that have a part number."
        )
    return saved, [*warnings, *(f"{path.name}: {text}" for text in listing.replaced)]


def _is_of_the_part(name: str, family: str) -> bool:
    is_nominal = name == "frequency" and family in ("crystal", "oscillator")
    return name in _OF_THE_PART or name.startswith("rated_") or name == "part_type" or is_nominal


def _corrected_parts(
    prediction: Prediction, lines: pd.DataFrame
) -> tuple[dict[str, dict[str, _Entry]], list[str]]:
    given = prediction.rating.inventory.given
    edits = corrections(given)
    found: dict[str, dict[str, set[_Entry]]] = defaultdict(lambda: defaultdict(set))
    spelt: dict[str, str] = {}
    unnumbered, applied = [], set()
    for line in lines.itertuples():
        columns = {
            name: column for name, column in edits.items() if column.cells[line.Index] is not None
        }
        columns.pop("part_type", None)  # one that the library lacks is no correction
        if line.type_origin == "bom":
            columns["part_type"] = given["part_type"]
        kept = [name for name in columns if _is_of_the_part(name, line.family)]
        applied |= columns.keys() - kept
        # In a parts list, * and ? would make the number a pattern.
        if kept and (not line.part_number or {"*", "?"} & set(line.part_number)):
            unnumbered.append(prediction.rating.inventory.label(line.Index))
            continue
        for name in kept:
            number = spelt.setdefault(fold(line.part_number).strip(), line.part_number)
            column = columns[name]
            found[number][name].add(
                _Entry(column.cells[line.Index], column.source(line.Index).unit)
            )
    agreed = {
        number: {name: next(iter(entries)) for name, entries in names.items() if len(entries) == 1}
        for number, names in found.items()
    }
    disputed = [f"{n} ({name})" for n in found for name in found[n] if name not in agreed[n]]
    warnings = _left_out(
        {
            "having no plain part number": unnumbered,
            "since lines with the same part number disagree": disputed,
            "since they may depend on the application": sorted(applied),
        }
    )
    return {number: entries for number, entries in agreed.items() if entries}, list(warnings)


def _left_out(cases: Mapping[str, list[str]]) -> Iterator[str]:
    for why, names in cases.items():
        if names:
            yield f"Not saved in the parts list, {why}: {listed(names, MOST_NAMED)}."


def _as_meant(cell: Cell) -> str:
    """In a CSV file, an apostrophe keeps text from becoming a formula."""
    return as_text(cell).removeprefix("'")


class _Listing:
    """The cells to set in a parts list. Rows count from 1, and columns from 0."""

    def __init__(self, book: Workbook | None, table: KeyedTable | None) -> None:
        self.changes: Changes = {}
        self.replaced: list[str] = []
        self._table = table
        self._index_of: dict[str, int] = {}
        self._headers, self._header_row, self._height = ["Part Number"], 1, 1
        self._columns, self._commas = {"Part Number": 0}, False
        if book is None or table is None:
            self.changes[1, 0] = "Part Number"
            self._column("part_type", "")
            return
        grid = sheet_of(book, table.sheet).grid
        layout = find_layout(grid, frozenset(("pattern", "part")))
        if layout is None or layout.header_row is None:
            raise refusal("it has no header row.", "Add one.", Place(book.file.name))
        self._headers, self._header_row = list(layout.headers), layout.header_row
        self._height = grid.height
        self._columns = {snake_case(split_unit(h)[0]): i for i, h in enumerate(layout.headers)}
        self._columns |= {use.name: use.index for use in reversed(table.columns)}
        for index, (key, *_) in enumerate(table.keys):
            self._index_of.setdefault(fold(_as_meant(key)).strip(), index)
        if grid.separator:
            otherwise: DecimalMark = "," if grid.separator == ";" else ""
            self._commas = decimal_mark(grid.stored.ravel().tolist(), otherwise) == ","

    def take(self, number: str, entries: Mapping[str, _Entry]) -> bool:
        """Whether the list changes."""
        before = len(self.changes)
        index = self._index_of.get(fold(number).strip())
        if self._table is None or index is None:
            row = self._height = self._height + 1
            self.changes[row, self._columns["Part Number"]] = number
        else:
            row = self._table.rows[index]
        for name, entry in entries.items():
            column = self._column(name, entry.unit)
            cell, old = self._written(entry, column), self._held(name, index)
            if old is None or _as_meant(old) != _as_meant(
                self._written(entry, column, as_read=True)
            ):
                self.changes[row, column] = cell
                if old is not None:
                    self.replaced.append(
                        f"the {name} of {number} was {as_text(old)}, and is now {as_text(cell)}."
                    )
            other = OTHER_FIGURE.get(name, "")
            if other not in entries and (old := self._held(other, index)) is not None:
                self.changes[row, self._columns[other]] = None
                self.replaced.append(
                    f"the {other} of {number}, {as_text(old)}, gave way to its {name}."
                )
        return len(self.changes) > before

    def _held(self, name: str, index: int | None) -> Cell:
        column = self._table.given.get(name) if self._table else None
        return None if column is None or index is None else column.cells[index]

    def _column(self, name: str, unit: str) -> int:
        if name not in self._columns:
            self._columns[name] = len(self._headers)
            self._headers.append(title_of(name) + (f" ({unit})" if unit else ""))
            self.changes[self._header_row, self._columns[name]] = self._headers[-1]
        return self._columns[name]

    def _written(self, entry: _Entry, column: int, as_read: bool = False) -> Cell:
        """A number takes its unit along where the column's header has another."""
        cell, header_unit = entry.cell, split_unit(self._headers[column])[1]
        if isinstance(cell, float) and entry.unit and entry.unit != header_unit:
            cell = f"{as_text(cell)} {entry.unit}"
        is_numeric = as_text(cell)[:1].isdigit() and self._headers[column] != "Source"
        return (
            as_text(cell).replace(".", ",", 1)
            if self._commas and is_numeric and not as_read
            else cell
        )
