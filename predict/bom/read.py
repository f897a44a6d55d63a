"""From a file to a Bom, or to a table of inputs keyed by designator or part number."""

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from types import MappingProxyType
from typing import Literal

import numpy as np

from predict.bom.body import Heading, find_heading, read_body
from predict.bom.cells import Workbook, read_workbook
from predict.bom.counting import apply_marks, check_duplicates, settle_quantities
from predict.bom.draft import start_draft
from predict.bom.given import read_given
from predict.bom.grid import error_cause, objects
from predict.bom.headers import header_key
from predict.bom.levels import apply_levels
from predict.bom.lines import build_lines
from predict.bom.model import Bom, ColumnUse, Given, Origin
from predict.bom.rows import sort_rows
from predict.bom.sheets import candidate_sheets, choose_sheet
from predict.errors import Place, Problem, raise_if_any, refusal
from predict.files import InputFile

_NO_OVERRIDES: Mapping[str, str] = MappingProxyType({})


@contextmanager
def without_cycle_collection() -> Iterator[None]:
    """Reading makes no cycles, and collecting would walk millions of new cells again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@without_cycle_collection()
def read_bom(
    source: Path | Workbook, *, sheet: str | None = None, columns: Mapping[str, str] = _NO_OVERRIDES
) -> Bom:
    """Read a BOM as exported. `columns` maps a header or a letter to a name, or to `ignore`."""
    book = source if isinstance(source, Workbook) else read_workbook(source)
    heading, rivals = choose_sheet(book, sheet, columns)
    body = read_body(heading)
    draft = start_draft(body)
    sort_rows(body, draft)
    apply_marks(body, draft)
    copies = apply_levels(body, draft)
    settle_quantities(body, draft, copies)
    check_duplicates(body, draft)
    lines, rows = build_lines(body, draft, copies)
    if lines.empty:
        place = replace(heading.place, row=heading.layout.header_row)
        raise refusal("there are no parts below the header.", "Export the BOM again.", place)
    given, given_warnings = read_given(body, rows, "bom")
    warnings = [*book.warnings, *heading.warnings, *draft.warnings, *given_warnings]
    if rivals:
        others = ", ".join(f'"{name}"' for name in rivals)
        warnings.insert(
            0,
            f'Only sheet "{heading.sheet.name}" was read; parts are also listed on {others}. '
            "Choose another with --sheet.",
        )
    left = (other.name for other in candidate_sheets(book) if other is not heading.sheet)
    return Bom(
        file=book.file,
        sheet=heading.sheet.name,
        sheets_left=tuple(filter(None, left)),
        header_row=heading.layout.header_row,
        columns=_in_sheet_order(heading),
        lines=lines,
        given=given,
        warnings=tuple(warnings),
    )


def _in_sheet_order(heading: Heading) -> tuple[ColumnUse, ...]:
    return tuple(sorted(heading.uses, key=lambda use: use.index))


@dataclass(frozen=True)
class KeyedTable:
    """Inputs by designator or by part number. Each Given has one cell for each of `keys`."""

    file: InputFile
    sheet: str | None
    columns: tuple[ColumnUse, ...]
    keys: tuple[tuple[str, ...], ...]  # a row's designators, or its one part number or pattern
    rows: tuple[int, ...]
    assemblies: tuple[str, ...]  # "" where the table does not say
    given: Mapping[str, Given]
    warnings: tuple[str, ...]


def read_keyed_table(path: Path | Workbook, key: Literal["ref", "part_number"]) -> KeyedTable:
    """A stress table by `ref`, of origin "bom", or a parts list, of origin "parts"."""
    book = path if isinstance(path, Workbook) else read_workbook(path)
    name = "Ref" if key == "ref" else "Part Number"
    body = read_body(_keyed_heading(book, name))
    column = body.column(name)
    if key == "ref":
        keys = start_draft(body).refs
    else:
        keys = objects((text,) if text else () for text in column.texts)
    wanted = np.fromiter(map(bool, keys), bool, len(keys))
    wanted[list(body.header_rows)] = False
    index = body.heading.indexes(name)[0]
    raise_if_any(
        Problem(body.place(row, index), f"the cell {cause}.", "Correct the cell.")
        for row, cause in enumerate(column.each(error_cause))
        if cause
    )
    rows = np.flatnonzero(wanted)
    origin: Origin = "bom" if key == "ref" else "parts"
    given, warnings = read_given(body, rows, origin)
    inputs = [use.index for use in body.heading.uses if use.name.islower()]
    if not len(rows):
        warnings.append(f"{body.heading.place}: the table has no rows, so it changes nothing.")
    keyless = np.flatnonzero(~column.present & (body.filled(inputs) > 0))
    if len(keyless):
        first = body.place(int(keyless[0]))
        warnings.append(f"{first}: {len(keyless)} row(s) with values but no {name} were left out.")
    return KeyedTable(
        file=book.file,
        sheet=body.heading.sheet.name,
        columns=_in_sheet_order(body.heading),
        keys=tuple(keys[rows]),
        rows=tuple(map(body.row_number, rows.tolist())),
        assemblies=tuple(body.column("Assembly").texts[rows]),
        given=given,
        warnings=(*book.warnings, *body.heading.warnings, *warnings),
    )


def _keyed_heading(book: Workbook, name: str) -> Heading:
    for sheet in sorted(candidate_sheets(book), key=lambda one: one.hidden):
        heading = find_heading(sheet, book.file.name, _NO_OVERRIDES)
        if heading is None or heading.layout.header_row is None:
            continue
        if not heading.indexes(name) and name == "Part Number":
            loose = [h for h in heading.layout.headers if header_key(h) in ("pattern", "part")]
            heading = find_heading(sheet, book.file.name, dict.fromkeys(loose[:1], name))
        if heading and heading.indexes(name):
            return heading
    mend = f'Head the column that says which part a row is for with "{name}".'
    raise refusal(f'there is no table with a "{name}" column.', mend, Place(book.file.name))
