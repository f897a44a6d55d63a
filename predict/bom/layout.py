"""Where a table stands on its sheet: the header, of one row or two, and the rows below it."""

import re
from dataclasses import dataclass

import numpy as np

from predict.bom.content import Sample, leading_designator
from predict.bom.grid import Cell, Grid, as_text, clean
from predict.bom.headers import are_units, header_key, is_unit, with_unit
from predict.bom.table import HEADER_SEARCH_ROWS
from predict.bom.vocabulary import is_review_column, meaning_of

_SAMPLE_ROWS = 120
_LONGEST_HEADER = 80
_NUMBER = re.compile(r"[\d.,]+")


@dataclass(frozen=True)
class Layout:
    header_row: int | None  # from 1
    headers: tuple[str, ...]
    first: int  # the index of the first row below the header
    samples: tuple[Sample, ...]


def find_layout(grid: Grid, also_known: frozenset[str] = frozenset()) -> Layout | None:
    """`also_known` holds the keys of headers that the user has named."""
    rows: list[list[Cell]] = []
    best_score, best, first_part = 0.0, 0, None
    for index in range(min(grid.height, HEADER_SEARCH_ROWS)):
        rows.append(row := grid.row(index))
        if _holds_part(row):
            first_part = index if first_part is None else first_part
            if best_score >= 3:
                break
        elif (score := header_score(row, also_known)) > best_score:
            best_score, best = score, index
    if best_score >= 2 or (best_score >= 1 and (first_part is None or best < first_part)):
        return _below_header(grid, best)
    if first_part is None:
        return None
    above = rows[first_part - 1] if first_part else []
    if sum(isinstance(cell, str) for cell in above) >= max(2, _filled(rows[first_part]) - 1):
        return _layout(grid, first_part, [as_text(cell) for cell in above], first_part)
    return _layout(grid, None, [""] * grid.width, first_part)


def header_score(row: list[Cell], also_known: frozenset[str] = frozenset()) -> float:
    """How many different things the row's cells name. Title blocks name few."""
    named: dict[object, float] = {}
    for cell in row:
        if isinstance(cell, str) and len(cell) <= _LONGEST_HEADER:
            meaning = meaning_of(cell)
            if also_known and header_key(cell) in also_known:
                named[cell] = 1
            elif meaning.names:
                weight = {"clear": 1, "unclear": 0.9}.get(meaning.match, 0.5)
                named[meaning.names if meaning.match == "clear" else cell] = weight
    unexplained = _filled(row) - len(named)
    # Two unclear words, such as "Part" and "Name", make a header if nothing else stands there.
    return sum(named.values()) + (0.2 if named and not unexplained else 0)


def _filled(row: list[Cell]) -> int:
    return len(row) - row.count(None)


def _holds_part(row: list[Cell]) -> bool:
    texts = [cell for cell in row if isinstance(cell, str)]
    return (
        any(map(leading_designator, texts)) and header_score(row) < 3 and not texts[0].endswith(":")
    )


def _layout(grid: Grid, header_row: int | None, headers: list[str], first: int) -> Layout:
    picked = np.linspace(first, grid.height - 1, min(_SAMPLE_ROWS, grid.height - first))
    stored = grid.stored[picked.round().astype(np.intp)]
    samples = tuple(Sample([clean(cell) for cell in column]) for column in stored.T)
    return Layout(header_row, tuple(headers), first, samples)


def _below_header(grid: Grid, index: int) -> Layout:
    main = [" ".join(as_text(cell).split()) for cell in grid.row(index)]
    if index + 1 < grid.height and _is_second_row(main, below := grid.row(index + 1)):
        lower = [" ".join(as_text(cell).split()) for cell in below]
        headers = list(map(_joined, _spread(main, lower), lower))
        return _layout(grid, index + 1, headers, index + 2)
    if index and _filled(above := grid.row(index - 1)):
        upper = _spread([" ".join(as_text(cell).split()) for cell in above], main)
        is_title = _filled(above) == 1 and above[0] is not None and all(main[:1])
        main = main if is_title else list(map(_with_upper, upper, main))
    return _layout(grid, index + 1, main, index + 1)


def _is_second_row(main: list[str], below: list[Cell]) -> bool:
    """Whether the row gives units or sub-headers, and is not a part or a section heading."""
    pairs = [
        (top, cell)
        for top, cell in zip(main, below, strict=True)
        if cell is not None and not is_review_column(top)
    ]
    texts = [cell for _, cell in pairs if isinstance(cell, str) and not _NUMBER.fullmatch(cell)]
    if not pairs or len(texts) < len(pairs) or any(map(leading_designator, texts)):
        return False
    if are_units(texts):
        return True
    lower = [as_text(cell) for cell in below]
    known = sum(
        meaning_of(f"{top} {text}").listed or meaning_of(text).match == "clear"
        for top, text in zip(_spread(main, lower), lower, strict=True)
        if text and not is_review_column(top)
    )
    under_merged = len(pairs) > 1 and any(not top for top, _ in pairs)
    in_key_column = any(meaning_of(top).names[:1] in (("Ref",), ("part_type",)) for top, _ in pairs)
    return 2 * known > len(pairs) or (under_merged and not in_key_column)


def _spread(upper: list[str], lower: list[str]) -> list[str]:
    """A merged header stands in the first of its columns only; repeat it over the others."""
    spread = list(upper)
    for column in range(1, len(upper)):
        if not spread[column] and lower[column] and lower[column - 1]:
            spread[column] = spread[column - 1]
    return spread


def _joined(top: str, sub: str) -> str:
    if not top or not sub or sub == "-" or is_review_column(top):
        return top or sub
    if is_unit(sub.strip("()[]")):
        return with_unit(top, sub)
    both = f"{top} {sub}"
    if meaning_of(both).listed or meaning_of(top).match == "piece":
        return both
    return sub if meaning_of(sub).listed or is_review_column(sub) else both


def _with_upper(top: str, main: str) -> str:
    if not main:
        return top if meaning_of(top).names else ""
    both = f"{top} {main}".strip()
    is_suppliers = (
        meaning_of(top).names == ("Supplier",) and "Part Number" in meaning_of(main).names
    )
    return both if meaning_of(both).listed or is_suppliers else main
