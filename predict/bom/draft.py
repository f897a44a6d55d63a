"""The lines while they are being worked out, one slot for each row of the body."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from predict import limits
from predict.bom.body import Body
from predict.bom.content import leading_designator
from predict.bom.designators import is_designator, parse_refs
from predict.bom.fitting import Unfitted, marked_designators, maybe_marked
from predict.bom.grid import Cell, as_text, error_cause, objects
from predict.bom.notation import DecimalMark
from predict.bom.quantities import read_quantity
from predict.errors import refusal
from predict.units import UnitError

NO_QUANTITY = -1
MOST_DESIGNATORS = 10 * limits.ROWS
_MOST_NAMED = 5
_LONGEST_NAME = 16
_PLAIN_REF = r"[A-Za-z]++\$?+\d++(?:[A-Z]|_[A-Z]*+\d++)?+"
_PLAIN_LIST = re.compile(rf"{_PLAIN_REF}(?:(?:, ?+| ){_PLAIN_REF})*+", re.ASCII)
_ONE_A_LINE = re.compile(r"[A-Z]++[0-9]++(?:\n[A-Z]++[0-9]++)*+")
_BLOCK_CELLS = 256
_PLAIN_RANGE = re.compile(r"([A-Z]++)([1-9]\d{0,8})-\1([1-9]\d{0,8})", re.ASCII)


@dataclass
class Draft:
    refs: NDArray[np.object_]
    plain_refs: NDArray[np.bool_]  # the cell is beyond doubt a list of designators
    quantity: NDArray[np.int64]
    fitted: NDArray[np.bool_]
    problem: NDArray[np.object_]
    is_line: NDArray[np.bool_]
    section: NDArray[np.object_]
    assembly: NDArray[np.object_]
    unfitted_refs: dict[int, frozenset[str]] = field(default_factory=dict)
    source_row: dict[int, int] = field(default_factory=dict)  # the row of the source in use
    wrapped_rows: dict[int, list[int]] = field(default_factory=dict)
    slipped: dict[int, int] = field(default_factory=dict)  # the column of its designators
    doubts: dict[int, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    @property
    def listed(self) -> NDArray[np.int64]:
        """How many designators each row has."""
        return np.fromiter(map(len, self.refs), np.int64, len(self.refs))

    def mark(self, row: int, unfitted: Unfitted) -> None:
        if unfitted.whole:
            self.fitted[row] = False
        elif unfitted.refs:
            self.unfitted_refs[row] = self.unfitted_refs.get(row, frozenset()) | unfitted.refs
        elif unfitted.doubt:
            self.doubts[row] = unfitted.doubt

    def warn(self, what: str, cases: Iterable[str], count: int) -> None:
        """One warning for all cases of a kind, naming the first few."""
        if count:
            named = [case for case, _ in zip(cases, range(_MOST_NAMED), strict=False)]
            more = f" and {count - len(named):,} more" if count > len(named) else ""
            self.warnings.append(f"{what}: {', '.join(named)}{more}.")


def start_draft(body: Body) -> Draft:
    """Each row's designators and quantity, as its own cells give them."""
    column = body.column("Quantity")
    indexes = body.heading.indexes("Quantity")
    mark: DecimalMark = body.decimal_mark(indexes[0]) if indexes else ""
    quantities = [read_quantity(cell, mark) for cell in column.distinct]
    counts = [NO_QUANTITY if one.count is None else one.count for one in quantities]
    draft = Draft(
        refs=np.empty(len(body), object),
        plain_refs=np.zeros(len(body), bool),
        quantity=np.array(counts, np.int64)[column.codes],
        fitted=np.array([not one.marked for one in quantities], bool)[column.codes],
        problem=objects(one.problem for one in quantities)[column.codes],
        is_line=np.zeros(len(body), bool),
        section=np.full(len(body), "", object),
        assembly=body.column("Assembly").texts,
    )
    _read_designators(body, draft)
    cells = (body.place(row, column).cell for row, column in draft.slipped.items())
    draft.warn("Designators taken from the column beside their own", cells, len(draft.slipped))
    return draft


def _plain_lists(cells: list[Cell]) -> list[tuple[str, ...]]:
    """Each cell's designators, or () unless it is plainly a list of them."""
    is_plain = _PLAIN_LIST.fullmatch
    refs: list[tuple[str, ...]] = []
    for start in range(0, len(cells), _BLOCK_CELLS):
        block = [cell if type(cell) is str else "" for cell in cells[start : start + _BLOCK_CELLS]]
        joined = "\n".join(block)
        # One match for a block of single designators is several times quicker than one for each.
        if _ONE_A_LINE.fullmatch(joined) and joined.count("\n") < len(block):
            refs += zip(block)
        else:
            refs += [tuple(t.replace(",", " ").split()) if is_plain(t) else () for t in block]
    return refs


def _read_designators(body: Body, draft: Draft) -> None:
    column = body.column("Ref")
    refs = _plain_lists(column.distinct)
    plain = np.fromiter(map(bool, refs), bool, len(refs))
    others = np.flatnonzero(~plain).tolist()
    marked = set(maybe_marked([column.distinct[code] for code in others], is_value=False))
    unfitted: dict[int, Unfitted] = {}
    total = 0
    for position, code in enumerate(others):
        cell = column.distinct[code]
        try:
            if span := _plain_range(cell):
                refs[code], plain[code] = span, True
            elif position in marked or "(" in as_text(cell):
                refs[code], unfitted[code] = marked_designators(as_text(cell))
            elif not error_cause(cell):
                refs[code] = parse_refs(as_text(cell))
            total += len(refs[code])
            _check_total(total)
        except UnitError as error:
            place = body.place(int(np.argmax(column.codes == code)), body.heading.indexes("Ref")[0])
            raise refusal(error.cause, error.mend, place) from None
    draft.refs, draft.plain_refs = objects(refs)[column.codes], plain[column.codes]
    try:
        _check_total(int(draft.listed.sum()))
    except UnitError as error:
        raise refusal(error.cause, error.mend, body.heading.place) from None
    for row in np.flatnonzero(~draft.plain_refs & column.present).tolist():
        draft.mark(row, unfitted.get(column.codes[row], Unfitted()))
        if cause := error_cause(column.at(row)):
            draft.problem[row] = f"the designator cell {cause}"
        elif len(as_text(column.at(row))) > _LONGEST_NAME:
            _look_beside(body, draft, row)


def _look_beside(body: Body, draft: Draft, row: int) -> None:
    """A row that has slipped by a cell has its designators in the next column."""
    if any(map(is_designator, draft.refs[row])):
        return
    index = body.heading.indexes("Ref")[0]
    for beside in (index + 1, index - 1):
        text = as_text(body.cells(row).get(beside))
        refs = parse_refs(text) if _PLAIN_LIST.fullmatch(text) and leading_designator(text) else ()
        if refs and len(refs) == draft.quantity[row]:
            draft.refs[row] = refs
            draft.slipped[row] = beside
            return


def _check_total(designators: int) -> None:
    if designators > MOST_DESIGNATORS:
        cause = f"the BOM names more than the limit of {MOST_DESIGNATORS:,} designators."
        raise UnitError(cause, "Give quantities without designators.")


def _plain_range(cell: Cell) -> tuple[str, ...]:
    match = _PLAIN_RANGE.fullmatch(cell) if isinstance(cell, str) else None
    span = range(int(match[2]), int(match[3]) + 1) if match else range(0)
    letters = match[1] if match else ""
    return tuple([f"{letters}{n}" for n in span]) if len(span) <= limits.DESIGNATOR_RANGE else ()
