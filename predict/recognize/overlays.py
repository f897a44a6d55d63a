"""Lay the company's parts list and a table of stresses over a BOM's lines."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from fnmatch import translate
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from predict.bom.model import Bom, Given
from predict.bom.read import KeyedTable
from predict.errors import Place, Problem, listed, raise_if_any
from predict.recognize.words import fold

_NO_ROW = -1
MOST_NAMED = 10
_MOST_ROWS_FOR_A_PART = 20
_Piece = tuple[int, tuple[str, ...], int]  # the index of a stress row, designators, quantity


def over(stronger: Mapping[str, Given], weaker: Mapping[str, Given]) -> dict[str, Given]:
    return {**weaker, **{name: given.over(weaker.get(name)) for name, given in stronger.items()}}


def _spread(table: KeyedTable, table_rows: NDArray[np.intp]) -> dict[str, Given]:
    """The table's values for each line, given the index of each line's row in it."""
    matched = table_rows != _NO_ROW
    if not matched.any():
        return {}
    return {name: given.take(table_rows).only(matched) for name, given in table.given.items()}


def _matcher(keys: Iterable[str]) -> Callable[[str], list[int]]:
    """Finds the rows that fit a part number: the exact one, then patterns from the longest."""
    exact: dict[str, int] = {}
    by_start: dict[str, list[tuple[int, int, str]]] = {}
    for index, key in enumerate(keys):
        if exact.setdefault(key, index) != index:
            continue
        start = re.split(r"[*?]", key, maxsplit=1)[0]
        if start != key:
            by_start.setdefault(start, []).append((-len(key.replace("*", "")), index, key))
    lengths = sorted({len(start) for start in by_start})
    compiled = cache(lambda key: re.compile(translate(key.replace("[", "[[]"))))

    def rows_for(written: str) -> list[int]:
        number = fold(written).strip()
        if not number:
            return []
        starts = (number[:length] for length in lengths if length <= len(number))
        patterns = sorted(entry for start in starts for entry in by_start.get(start, ()))
        fitting = [index for _, index, key in patterns if compiled(key).match(number)]
        return [exact[number], *fitting] if number in exact else fitting

    return rows_for


def from_parts_list(lines: pd.DataFrame, parts: KeyedTable) -> tuple[dict[str, Given], list[str]]:
    """The parts list's values for each line, and the warnings.

    The gaps in a part's row are filled from the less exact rows that fit it.
    """
    numbers = lines["part_number"].where(lines["part_number"] != "", lines["value"])
    codes, distinct = pd.factorize(numbers)
    keys = [fold(key).strip() for key, *_ in parts.keys]
    rows_for = _matcher(keys)
    fitting = [rows_for(number) for number in distinct]
    found: dict[str, Given] = {}
    for rank in range(min(max(map(len, fitting), default=0), _MOST_ROWS_FOR_A_PART)):
        rows = np.array([fit[rank] if rank < len(fit) else _NO_ROW for fit in fitting], np.intp)
        found = over(found, _spread(parts, rows[codes]))
    warnings = list(parts.warnings)
    if twice := [key.upper() for key, count in Counter(keys).items() if count > 1]:
        named = listed(twice, MOST_NAMED)
        warnings.append(f"{parts.file.name} lists {named} twice; the first row is used.")
    return found, warnings


def _stress_rows(stresses: KeyedTable) -> dict[tuple[str, str], int]:
    """The index of the row for each (assembly, designator), both folded."""
    row_of: dict[tuple[str, str], int] = {}
    problems = []
    for index, (refs, assembly) in enumerate(zip(stresses.keys, stresses.assemblies, strict=True)):
        for ref in refs:
            first = row_of.setdefault((assembly.casefold(), ref.casefold()), index)
            if first != index:
                place = Place(stresses.file.name, stresses.sheet, stresses.rows[index], subject=ref)
                cause = f"row {stresses.rows[first]} has this designator too."
                problems.append(Problem(place, cause, "Keep one row for each designator."))
    raise_if_any(problems)
    return row_of


def _pieces(refs: tuple[str, ...], quantity: int, rows: list[int]) -> list[_Piece] | None:
    """A line's designators grouped by their rows. None if its quantity cannot be shared out."""
    if len(set(rows)) < 2:
        return [(rows[0] if rows else _NO_ROW, refs, quantity)]
    each, unnamed = divmod(quantity, len(refs))
    if quantity and not each:
        return None
    groups: dict[int, list[str]] = {}
    for ref, row in zip(refs, rows, strict=True):
        groups.setdefault(row, []).append(ref)
    pieces = [(row, tuple(named), each * len(named)) for row, named in groups.items()]
    return [*pieces, (_NO_ROW, (), unnamed)] if unnamed else pieces


def split_by_stresses(bom: Bom, stresses: KeyedTable) -> tuple[Bom, dict[str, Given], list[str]]:
    """The BOM split so that each line has one row of the table or none, its values, and warnings.

    A row that names an assembly applies within that assembly only.
    """
    row_of = _stress_rows(stresses)
    unused = dict.fromkeys(row_of)
    origin: list[int] = []
    pieces: list[_Piece] = []
    unsplit = []
    columns = (bom.lines[name].tolist() for name in ("refs", "quantity", "assembly"))
    for line, (refs, quantity, assembly) in enumerate(zip(*columns, strict=True)):
        path, rows = assembly.casefold(), []
        for ref in map(str.casefold, refs):
            keys = (path, ref), (path.rpartition("/")[2], ref), ("", ref)
            key = next((key for key in keys if key in row_of), keys[-1])
            rows.append(row_of.get(key, _NO_ROW))
            unused.pop(key, None)
        own = _pieces(refs, quantity, rows)
        if own is None:
            own = [(_NO_ROW, refs, quantity)]
            unsplit.append(refs[0])
        pieces += own
        origin += [line] * len(own)

    taken = np.array(origin, np.intp)
    lines = bom.lines.iloc[taken].reset_index(drop=True)
    lines["refs"] = pd.Series([refs for _, refs, _ in pieces], dtype=object)
    lines["quantity"] = np.array([quantity for *_, quantity in pieces], np.int64)
    given = {name: values.take(taken) for name, values in bom.given.items()}
    warnings = list(stresses.warnings)
    if unused:
        absent = listed((ref.upper() for _, ref in unused), MOST_NAMED)
        warnings.append(f"{stresses.file.name}: the BOM has no {absent}; those rows are not used.")
    if unsplit:
        named = listed(unsplit, MOST_NAMED)
        warnings.append(
            f"{stresses.file.name}: the stresses are not used for the lines of {named}, "
            "which have more designators than their quantity."
        )
    on_top = _spread(stresses, np.array([row for row, *_ in pieces], np.intp))
    return replace(bom, lines=lines, given=given), on_top, warnings
