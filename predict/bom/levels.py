"""Indented BOMs: a row with deeper rows below it is an assembly, whose quantity multiplies them."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from predict import limits
from predict.bom.body import Body
from predict.bom.draft import Draft
from predict.bom.grid import Cell, as_text, error_cause
from predict.errors import refusal

_OUTLINE = re.compile(r"\d++(?:\.\d++)++")
_NUMBERED = re.compile(r"[.\-+*> ]*+L?(\d{1,6})\.?")
_PART_DESIGNATOR = re.compile(r"(?:[CDFJKLQRTUY]|IC|SW)\d++")  # an assembly is A1 or PCB1
_UNKNOWN = -1


@dataclass(frozen=True)
class _Parent:
    depth: int
    path: str
    copies: int
    fitted: bool
    problem: str


def apply_levels(body: Body, draft: Draft) -> NDArray[np.int64]:
    """Turn assemblies' rows into their members' `assembly`. Gives each row's number of copies."""
    copies = np.ones(len(body), np.int64)
    rows = np.flatnonzero(draft.is_line | (body.column("Level").present & (body.identified > 0)))
    depths = _depths(body, draft, rows)
    if depths is None:
        return copies
    if depths and depths[0] > min(depths) and draft.plain_refs[rows[0]]:
        draft.warnings.append("The levels do not form a tree, so they were not used.")
        return copies
    parents = [_Parent(_UNKNOWN - 1, "", 1, True, "")]
    for row, depth, below in zip(rows.tolist(), depths, [*depths[1:], _UNKNOWN], strict=True):
        while parents[-1].depth >= depth:
            parents.pop()
        parent = parents[-1]
        copies[row] = parent.copies
        draft.fitted[row] &= parent.fitted
        draft.problem[row] = draft.problem[row] or parent.problem
        own_name = draft.assembly[row]
        draft.assembly[row] = parent.path or own_name
        if below > depth:
            parents.append(_assembly(body, draft, row, depth, parent, own_name))
            if len(parents) > limits.NESTING + 1:
                cause = f"assemblies are nested deeper than the limit of {limits.NESTING} levels."
                raise refusal(cause, "Check the levels.", body.place(row))
    return copies


def _assembly(
    body: Body, draft: Draft, row: int, depth: int, parent: _Parent, name: str
) -> _Parent:
    number = body.row_number(row)
    names = (body.text(row, kind) for kind in ("Description", "Value", "Part Number", "Ref"))
    name = (name or next(filter(None, names), f"row {number}")).replace("/", "-")
    copies = parent.copies * max(int(draft.quantity[row]), len(draft.refs[row]), 1)
    if copies > limits.QUANTITY:
        cause = f"the levels multiply to more than the limit of {limits.QUANTITY:,}."
        raise refusal(cause, "Check the quantities of the assemblies.", body.place(row))
    problem = parent.problem
    if draft.problem[row] and not problem:
        problem = f"in its assembly's row {number}, {draft.problem[row]}"
    is_part = any(map(_PART_DESIGNATOR.fullmatch, draft.refs[row]))
    draft.is_line[row] = is_part or bool(body.text(row, "failure_rate", "mtbf", "part_type"))
    if draft.is_line[row]:
        draft.warnings.append(
            f"Row {number} is a part itself and has parts below it; both were counted."
        )
    path = f"{parent.path}/{name}" if parent.path else name
    return _Parent(depth, path, copies, bool(draft.fitted[row]), problem)


def _depths(body: Body, draft: Draft, rows: NDArray[np.intp]) -> list[int] | None:
    if not body.heading.indexes("Level"):
        return _indentation(body, draft, rows)
    column = body.column("Level")
    is_outline = any(_OUTLINE.fullmatch(as_text(cell)) for cell in column.distinct)
    depths = column.each(lambda cell: _depth(cell, is_outline), np.int64)[rows].tolist()
    for position, row in enumerate(rows.tolist()):
        if depths[position] == _UNKNOWN:  # an empty level is that of the line above
            depths[position] = (
                depths[position - 1] if position else min({*depths} - {_UNKNOWN}, default=0)
            )
            if (cell := column.at(row)) is not None:
                cause = error_cause(cell) or f'"{as_text(cell)[:20]}" is not a level'
                draft.problem[row] = f"the level {cause}"
    return depths


def _depth(cell: Cell, is_outline: bool) -> int:
    text = as_text(cell)
    if _OUTLINE.fullmatch(text):
        return text.count(".") + 1
    if match := _NUMBERED.fullmatch(text):
        return min(int(match[1]), 1) if is_outline else int(match[1])
    return len(text) if text and not text.strip(".*+>") else _UNKNOWN


def _indentation(body: Body, draft: Draft, rows: NDArray[np.intp]) -> list[int] | None:
    """Leading spaces are levels only if every row that they would make an assembly can be one."""
    if not len(rows) or draft.plain_refs[rows[0]]:
        return None
    for index in body.heading.indexes("Description", "Part Number", "Value"):
        cells = body.stored[rows, index].tolist()
        depths = [len(cell) - len(cell.lstrip()) if type(cell) is str else 0 for cell in cells]
        parents = rows[:-1][np.diff(depths) > 0]
        # One stray space is a slip of the hand.
        deliberate = sum(depth > 1 for depth in depths) >= 2 and 1 not in depths
        if deliberate and len(parents) and not draft.plain_refs[parents].any():
            draft.warnings.append(
                f'The indentation of "{body.heading.layout.headers[index]}" was taken as levels.'
            )
            return depths
    return None
