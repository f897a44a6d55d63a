"""The finished table of lines, as `Bom.lines` describes it."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from predict import limits
from predict.bom.body import Body
from predict.bom.draft import Draft
from predict.bom.given import footprint_text
from predict.bom.grid import ERROR_TEXTS, Cell, as_text, error_cause, objects
from predict.bom.headers import header_key
from predict.bom.vocabulary import marks
from predict.errors import column_letters

_TEXT_FIELDS = {
    "description": ("Description",),
    "value": ("Value",),
    "footprint": ("Footprint", "package"),
    "part_number": ("Part Number",),
    "manufacturer": ("Manufacturer",),
    "library_name": ("Library Name",),
}


def build_lines(
    body: Body, draft: Draft, copies: NDArray[np.int64]
) -> tuple[pd.DataFrame, NDArray[np.intp]]:
    """The lines, and the row of the body that each came from."""
    texts = {field: _field(body, draft, names) for field, names in _TEXT_FIELDS.items()}
    notes = draft.section
    for index in body.heading.indexes("Notes"):
        more = _texts(body, draft, index, as_text, warn=False)
        both = (notes != "") & (more != "")
        notes = (
            notes + np.where(both, "; ", "").astype(object) + more
            if both.any()
            else np.where(more != "", more, notes)
        )
        # Altium's Comment is the value of the parts whose Value is empty.
        if header_key(body.heading.layout.headers[index]) == "comment" and body.heading.indexes(
            "Library Name"
        ):
            texts["value"] = np.where(texts["value"] == "", more, texts["value"])

    rows, refs, quantity, fitted = _split_partly_fitted(draft)
    quantity = quantity * copies[rows]
    problem = draft.problem[rows]
    too_many = quantity > limits.QUANTITY
    problem[too_many] = f"the levels multiply the quantity past the limit of {limits.QUANTITY:,}"
    problem[~fitted] = ""
    columns = {
        "row": rows + body.row_number(0),
        "refs": refs,
        "quantity": np.where(too_many, 0, quantity),
        "fitted": fitted,
        "assembly": draft.assembly[rows],
        **{field: cells[rows] for field, cells in texts.items()},
        "notes": notes[rows],
        "problem": problem,
    }
    series = {
        name: pd.Series(cells, dtype=cells.dtype, copy=False) for name, cells in columns.items()
    }
    return pd.DataFrame(series), rows


def _field(body: Body, draft: Draft, names: tuple[str, ...]) -> NDArray[np.object_]:
    """The best column of that name, its gaps filled from the others."""
    indexes = [index for name in names for index in body.heading.indexes(name)]
    show = footprint_text if "Footprint" in names else as_text
    texts = np.full(len(body), "", object)
    for position, index in enumerate(indexes):
        more = _texts(body, draft, index, show, warn="Manufacturer" not in names)
        texts = np.where(texts == "", more, texts) if position else more
    return texts


def _texts(
    body: Body, draft: Draft, index: int, show: Callable[[Cell], str], warn: bool
) -> NDArray[np.object_]:
    column = body.columns[index]
    nothing = marks("nothing")
    shown = [
        cell if type(cell) is str and len(cell) > 9 else show(cell) for cell in column.distinct
    ]
    empty = [
        code
        for code, text in enumerate(shown)
        if len(text) <= 9 and (text in ERROR_TEXTS or text.casefold() in nothing)
    ]
    errors = [code for code in empty if shown[code] in ERROR_TEXTS]
    if errors and warn:
        rows = np.flatnonzero(np.isin(column.codes, errors) & draft.is_line).tolist()
        cases = (
            f"{column_letters(index)}{body.row_number(row)} {error_cause(column.at(row))}"
            for row in rows
        )
        draft.warn("Cells that were read as empty", cases, len(rows))
    distinct = objects(shown)
    distinct[empty] = ""
    texts = distinct[column.codes]
    for line, row in draft.source_row.items():
        texts[line] = texts[row] or texts[line]
    for line, wrapped in draft.wrapped_rows.items():
        texts[line] = " ".join(dict.fromkeys(filter(None, texts[[line, *wrapped]])))
    return texts


def _split_partly_fitted(
    draft: Draft,
) -> tuple[NDArray[np.intp], NDArray[np.object_], NDArray[np.int64], NDArray[np.bool_]]:
    """Rows, designators, quantities and fitted marks, with two lines for a partly fitted row."""
    times = draft.is_line.astype(np.intp)
    partly = {}
    for row, unfitted in draft.unfitted_refs.items():
        if draft.is_line[row] and draft.fitted[row]:
            if unfitted.issuperset(draft.refs[row]):
                draft.fitted[row] = False
            else:
                partly[row], times[row] = unfitted, 2
    rows = np.repeat(np.arange(len(times)), times)
    refs, quantity, fitted = draft.refs[rows], draft.quantity[rows], draft.fitted[rows]
    for row, unfitted in partly.items():
        line = int(np.searchsorted(rows, row))
        refs[line] = tuple(ref for ref in draft.refs[row] if ref not in unfitted)
        refs[line + 1] = tuple(ref for ref in draft.refs[row] if ref in unfitted)
        quantity[line + 1], fitted[line + 1] = len(refs[line + 1]), False
        quantity[line] = max(quantity[line] - quantity[line + 1], len(refs[line]))
    return rows, refs, quantity, fitted
