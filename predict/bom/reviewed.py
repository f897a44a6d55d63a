"""Read a review workbook's own columns back: only what the user changed in them counts.

Each row has a hidden cell with its place in the table and the values that `review` showed there.
A cell that still holds what was shown says nothing, so an assumption never turns into a fact.
"""

import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from predict.bom.cells import Sheet, Workbook
from predict.bom.fitting import fitted_answer
from predict.bom.grid import Cell, Grid, as_text, clean
from predict.bom.headers import snake_case, split_unit
from predict.bom.model import Bom, Given
from predict.bom.notation import parse_yes_no
from predict.bom.read import read_bom
from predict.bom.vocabulary import REVIEW_PREFIX, is_review_column
from predict.errors import Place, Problem, raise_if_any, refusal

FORMAT = 1
RECORD = "record"
RECORD_HEADER = f"{REVIEW_PREFIX} Record (format {FORMAT})"
INFORMATION = ("check", "status", "fpmh", "share", "confidence", "evidence", "reason")
OTHER_FIGURE = {"failure_rate": "mtbf", "mtbf": "failure_rate"}

_MOST_NAMED = 5


@dataclass(frozen=True)
class Record:
    position: int | None  # None for a row that the user added
    shown: Mapping[str, str]

    def __str__(self) -> str:
        return json.dumps([self.position, self.shown], separators=(",", ":"))


@dataclass(frozen=True)
class Reviewed:
    """What an earlier review left on a sheet. Rows count from 1, and columns from 0."""

    grid: Grid
    columns: Mapping[str, int]
    records: Mapping[int, Record]  # for every row below the header

    def cell(self, row: int, name: str) -> Cell:
        return clean(self.grid.stored[row - 1, self.columns[name]])

    def changed(self, row: int) -> dict[str, Cell]:
        """The row's cells that hold something else than was shown. An emptied one says nothing."""
        shown = self.records[row].shown
        editable = (name for name in self.columns if name != RECORD and name not in INFORMATION)
        cells = ((name, self.cell(row, name)) for name in editable)
        return {n: cell for n, cell in cells if cell is not None and not _same(cell, shown.get(n))}

    def rows_in_order(self) -> list[int]:
        """As they stood when reviewed. An added or copied row stays below the one above it."""
        times = Counter(record.position for record in self.records.values())
        position, positions = 0, {}
        for row, record in self.records.items():
            if record.position is not None and times[record.position] == 1:
                position = record.position
            positions[row] = position
        return sorted(positions, key=positions.__getitem__)


def _same(cell: Cell, shown: str | None) -> bool:
    """A workbook saved as CSV has its numbers as text, perhaps with a decimal comma."""
    if shown is None or as_text(cell) == shown:
        return shown is not None
    try:
        return float(as_text(cell).replace(",", ".")) == float(shown)
    except ValueError:
        return False


def name_of(header: str) -> str:
    """`predict: rated_power (W)` is `rated_power`."""
    return snake_case(split_unit(header[len(REVIEW_PREFIX) :])[0])


def sheet_of(book: Workbook, name: str | None) -> Sheet:
    return next(sheet for sheet in book.sheets if sheet.name == name)


def find_reviewed(book: Workbook, bom: Bom) -> Reviewed | None:
    """None for a BOM without the columns of a review."""
    if bom.header_row is None:
        return None
    grid = sheet_of(book, bom.sheet).grid
    place = Place(bom.file.name, bom.sheet, bom.header_row)
    headers = [as_text(cell) for cell in grid.row(bom.header_row - 1)]
    columns: dict[str, int] = {}
    for index, header in enumerate(headers):
        if is_review_column(header) and columns.setdefault(name_of(header), index) != index:
            cause = f'there is a second column "{header[:60]}".'
            raise refusal(cause, "Delete one of the two.", replace(place, column=index))
    if not columns:
        near = grid.stored[: bom.header_row + 1].ravel().tolist()
        if any(is_review_column(cell) for cell in near if type(cell) is str):
            cause = f'the "{REVIEW_PREFIX}" headers are not in the header row of the table.'
            raise refusal(cause, "Move them there, or delete the other header row.", place)
        return None
    if RECORD not in columns:
        cause = f'the hidden column "{RECORD_HEADER}" is gone, so edits look like assumptions.'
        mend = f'Restore it, or delete all "{REVIEW_PREFIX}" columns and review the BOM again.'
        raise refusal(cause, mend, place)
    place = replace(place, column=columns[RECORD])
    _check_format(headers[columns[RECORD]], place)
    cells = enumerate(grid.stored[bom.header_row :, columns[RECORD]].tolist(), bom.header_row + 1)
    records = {row: _record(clean(cell)) for row, cell in cells}
    mend = "Undo the change, or empty this row's predict: cells, the hidden one too."
    reviewed = Reviewed(grid, columns, {row: one for row, one in records.items() if one})
    raise_if_any(
        Problem(replace(place, row=row), "the hidden record of this row was changed.", mend)
        for row, record in records.items()
        if record is None
        or (record.position is None and "status" in columns and reviewed.cell(row, "status"))
    )
    return reviewed


def _check_format(header: str, place: Place) -> None:
    version = re.fullmatch(r"format (\d{1,9})", split_unit(header)[1], re.IGNORECASE)
    if version is None:
        raise refusal("this header was changed.", f'Write "{RECORD_HEADER}" there.', place)
    if int(version[1]) > FORMAT:
        cause = f"the review has format {version[1]}, and this version reads format {FORMAT}."
        raise refusal(cause, "Upgrade mtbf-predict.", place)


def _record(cell: Cell) -> Record | None:
    """None for a cell that we cannot have written."""
    if cell is None:
        return Record(None, {})
    try:
        position, shown = json.loads(as_text(cell))
    except (ValueError, TypeError, RecursionError):
        return None
    sound = type(position) is int and type(shown) is dict
    return Record(position, shown) if sound and {*map(type, shown.values())} <= {str} else None


def read_corrected(book: Workbook, sheet: str | None, columns: Mapping[str, str]) -> Bom:
    """Read any BOM. Of a review's columns, `given` keeps the edits alone: see `corrections`."""
    bom = read_bom(book, sheet=sheet, columns=columns)
    reviewed = find_reviewed(book, bom)
    if reviewed is None:
        return bom
    return _with_edits(_in_reviewed_order(book, bom, reviewed, columns), reviewed)


def corrections(given: Mapping[str, Given]) -> dict[str, Given]:
    """The edits among a BOM's inputs, by their plain names. They beat every other source."""
    ours = (name for name in given if name.startswith(REVIEW_PREFIX))
    return {name.removeprefix(REVIEW_PREFIX): given[name] for name in ours}


def _in_reviewed_order(
    book: Workbook, bom: Bom, reviewed: Reviewed, columns: Mapping[str, str]
) -> Bom:
    """Sorting tears rows from their headings, assemblies and wrapped lines, so it is undone."""
    order = reviewed.rows_in_order()
    if order == sorted(order):
        return bom
    now_at = np.array([*range(min(order)), *order])  # by the row's number in the restored table
    restored_at = np.argsort(now_at[1:]).tolist()
    merged = tuple(
        ((restored_at[top], left), (restored_at[top] + bottom - top, right))
        for (top, left), (bottom, right) in reviewed.grid.merged
        if top < len(restored_at)
    )
    grid = replace(reviewed.grid, stored=reviewed.grid.stored[now_at[1:] - 1], merged=merged)
    unsorted = Workbook(book.file, (Sheet(bom.sheet, False, lambda: grid),))
    restored = read_bom(unsorted, sheet=bom.sheet, columns=columns)
    lines = restored.lines.assign(row=now_at[restored.lines["row"].to_numpy()])
    as_sorted = lines.sort_values("row", kind="stable", ignore_index=True)
    if as_sorted.equals(bom.lines) and restored.columns == bom.columns:
        return bom
    warning = (
        f"{bom.file.name}: the rows were sorted or moved, but headings, levels or wrapped lines "
        "depend on their order. They were read in the order of the review, and other warnings "
        "count rows in that order. To move a part, type it into a new row and delete the old one."
    )
    return replace(
        restored,
        sheets_left=bom.sheets_left,
        lines=lines,
        given={name: replace(one, rows=now_at[one.rows]) for name, one in restored.given.items()},
        warnings=(warning, *restored.warnings),
    )


def _with_edits(bom: Bom, reviewed: Reviewed) -> Bom:
    rows = bom.lines["row"].tolist()
    changed = {row: cells for row in reviewed.records if (cells := reviewed.changed(row))}
    edited = {name: np.zeros(len(rows), bool) for name in reviewed.columns}
    answers: dict[str, dict[int, bool]] = {"fitted": {}, "confirmed": {}}
    problems = []
    for line, row in enumerate(rows):
        for name, cell in changed.get(row, {}).items():
            if name not in answers:
                edited[name][line] = True
                continue
            answer = fitted_answer(as_text(cell)) if name == "fitted" else parse_yes_no(cell)
            if answer is None:
                place = Place(bom.file.name, bom.sheet, row, reviewed.columns[name])
                cause = f'"{as_text(cell)[:40]}" is not yes or no.'
                problems.append(Problem(place, cause, "Choose one from the cell's list."))
            answers[name][line] = bool(answer)
    raise_if_any(problems)
    if "part_type" in edited:
        edited["part_type"][[line for line, yes in answers["confirmed"].items() if yes]] = True

    given = {name: one for name, one in bom.given.items() if not name.startswith(REVIEW_PREFIX)}
    for name, column in corrections(bom.given).items():
        if name in edited and (kept := edited[name] & column.present).any():
            given[REVIEW_PREFIX + name] = column.only(kept)
            if (other := OTHER_FIGURE.get(name)) in given:
                given[other] = given[other].only(~kept)
    warnings = (*_stray_edits(bom, reviewed, changed), *bom.warnings)
    return _with_fitted(replace(bom, given=given, warnings=warnings), answers["fitted"])


def _with_fitted(bom: Bom, answers: Mapping[int, bool]) -> Bom:
    fitted = bom.lines["fitted"].to_numpy(bool, copy=True)
    problem = bom.lines["problem"].to_numpy(object, copy=True)
    quantity = bom.lines["quantity"].to_numpy()
    for line, yes in answers.items():
        if not yes:
            problem[line] = ""
        elif not fitted[line] and quantity[line] < 1:
            problem[line] = "it is marked as fitted, but has no quantity"
        fitted[line] = yes
    lines = bom.lines.assign(fitted=fitted, problem=problem).astype({"problem": object})
    return replace(bom, lines=lines)


def _stray_edits(
    bom: Bom, reviewed: Reviewed, changed: Mapping[int, Mapping[str, Cell]]
) -> Iterator[str]:
    rows = sorted(changed.keys() - set(bom.lines["row"].tolist()))
    if rows:
        first = ((row, reviewed.columns[next(iter(changed[row]))]) for row in rows[:_MOST_NAMED])
        cells = ", ".join(Place(row=row, column=column).cell for row, column in first)
        more = f" and {len(rows) - _MOST_NAMED:,} more" if len(rows) > _MOST_NAMED else ""
        yield (
            f"{bom.file.name}: edits in {cells}{more} were not used, since their rows are not "
            "lines of their own. Make them in the row that has a Status."
        )
