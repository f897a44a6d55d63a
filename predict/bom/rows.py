"""Which rows are parts, and which are headings, wrapped lines, other sources, totals or notes."""

import re
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from predict.bom.body import Body
from predict.bom.columns import IDENTITY
from predict.bom.designators import is_designator
from predict.bom.draft import NO_QUANTITY, Draft
from predict.bom.fitting import mentions_mark
from predict.bom.grid import Cell, as_text
from predict.bom.headers import words
from predict.bom.vocabulary import marks

Kind = Literal["line", "blank", "rule", "total", "note", "text", "more refs", "source"]

_RULE = re.compile(r"[-=_*~.+| ]+")
_FOOTER = re.compile(r"(?:notes?|page|approved|checked|drawn|generated|revised)\b|[*#]|//", re.I)
_NAMES_A_VALUE = re.compile(r"\d ?(?:[pnuµμ][FH]|[kM]?(?:Ω|[Oo]hm)|[kR]\d?)\b")
_LONGEST_HEADING_WORDS = 8
_STRESSES = ("stress", "temperature", "junction_temperature", "case_temperature", "power")
_RATED_BY_USER = ("part_type", "failure_rate", "mtbf")


class _Walk:
    """Goes down the rows that are not plainly parts, knowing the line above each."""

    def __init__(self, body: Body, draft: Draft) -> None:
        self.body, self.draft = body, draft
        self.filled = body.filled(body.own_indexes)
        self.ref_indexes = body.heading.indexes("Ref")
        self.has_refs = bool(draft.plain_refs.any() or any(map(any, draft.refs)))
        self.has_quantities = bool((draft.quantity != NO_QUANTITY).any())
        self.above: int | None = None  # the line that this row directly follows
        self.headings: dict[int, str] = {}
        self.sources: list[int] = []
        self.texts: list[int] = []

    def run(self) -> None:
        body, draft = self.body, self.draft
        plain = draft.plain_refs & ((draft.quantity != NO_QUANTITY) | (body.identified > 1))
        if not self.has_refs:
            plain = (draft.quantity > 0) & (body.identified > self._may_be_labels())
        elif not self.has_quantities:
            plain = draft.plain_refs & (self.filled > 1)
        draft.is_line = plain.copy()
        after_total = False
        for row in np.flatnonzero(~plain).tolist():
            if row and plain[row - 1]:
                self.above, after_total = row - 1, False
            kind = self._kind(row) if self.filled[row] else "blank"
            after_total = kind == "total" or (after_total and kind != "line")
            if kind == "line":
                draft.is_line[row], self.above = True, row
            elif kind == "more refs" and self.above is not None:
                self._join_refs(self.above, row)
            elif kind == "source" and self.above is not None:
                self._join_source(self.above, row)
            elif kind == "text" and not after_total:
                self._place_text(row)
            elif kind != "rule":
                self.above = None

    def _may_be_labels(self) -> NDArray[np.bool_]:
        """The rows whose one text about the part may be a total's label instead."""
        labels = np.zeros(len(self.body), bool)
        rows = np.flatnonzero(self.body.identified == 1)
        for index in self.body.own_indexes if len(rows) else ():
            column = self.body.columns[index]
            codes = np.unique(column.codes[rows]).tolist()
            found = [code for code in codes if _may_be_label(column.distinct[code])]
            labels |= np.isin(column.codes, found)
        return labels

    def _kind(self, row: int) -> Kind:
        body, draft = self.body, self.draft
        cells = body.cells(row)
        texts = [cell for cell in cells.values() if isinstance(cell, str)]
        if row in body.header_rows or (
            len(texts) == len(cells) and all(map(_RULE.fullmatch, texts))
        ):
            return "rule"
        counted = draft.quantity[row] != NO_QUANTITY
        designated = draft.plain_refs[row] or self._starts_with_designator(row)
        if designated:
            return "more refs" if not counted and self._continues(row, cells) else "line"
        identified = body.identified[row]
        may_be_part = bool(identified and (counted or not self.has_quantities))
        if identified < 2 and any(_is_total(text, may_be_part) for text in texts):
            return "total"
        first = as_text(next(iter(cells.values())))
        if not counted and first.casefold().rstrip(":") in marks("signatures"):
            return "total"
        if len(cells) > 1 and _is_label(first) and not (counted and identified > 1):
            return "note"
        if counted or (draft.problem[row] and identified):
            return self._counted_kind(row, texts)
        return self._uncounted_kind(row, cells)

    def _starts_with_designator(self, row: int) -> bool:
        refs = self.draft.refs[row]
        if not refs or not is_designator(refs[0]):
            return False
        # "R5 is fitted on revision B only" is a note, where it stands alone.
        prose = sum(word.isalpha() for word in self.body.text(row, "Ref").split())
        return self.filled[row] > 1 or prose < 3

    def _continues(self, row: int, cells: dict[int, Cell]) -> bool:
        if self.above is None or not self.draft.refs[self.above]:
            return False
        room = self.draft.quantity[self.above] - len(self.draft.refs[self.above])
        left_open = self.body.text(row - 1, "Ref").endswith((",", ";"))
        return (left_open and len(cells) == 1) or room >= len(self.draft.refs[row])

    def _counted_kind(self, row: int, texts: list[str]) -> Kind:
        """A row with a quantity and no usual designator."""
        body, draft, above = self.body, self.draft, self.above
        if draft.refs[row] or draft.problem[row] or body.text(row, *_RATED_BY_USER):
            return "line"
        if above is not None and draft.refs[above] and not body.text(row, "Ref"):
            quantity, listed = draft.quantity[row], len(draft.refs[above])
            if not body.identified[row] and texts and quantity in (0, draft.quantity[above]):
                return "source"
            one_is_zero = quantity == 0 or (draft.quantity[above] == 0 and quantity <= listed)
            if one_is_zero and self._words(row) & self._words(above):
                return "source"
        is_worded = any(character.isalpha() for text in texts for character in text)
        return "line" if body.identified[row] or is_worded else "total"

    def _uncounted_kind(self, row: int, cells: dict[int, Cell]) -> Kind:
        """A row with neither a quantity nor a usual designator."""
        body, draft = self.body, self.draft
        identified = body.identified[row]
        if body.text(row, "failure_rate", "mtbf") or (identified and draft.refs[row]):
            return "line"
        if body.text(row, "part_type") or (identified and draft.problem[row]):
            return "line"
        if identified and not (self.has_refs or self.has_quantities):
            return "line"
        if identified and body.text(row, *_STRESSES):
            return "line"
        if not self.has_refs and _NAMES_A_VALUE.search(body.text(row, *IDENTITY)[:80]):
            return "line"
        if draft.refs[row] and len(cells) > 1 and not _FOOTER.match(body.text(row, "Ref")):
            return "line" if self.above is not None else "text"
        only_bought = body.text(row, "Part Number") and not body.text(row, "Description", "Value")
        if self.above is not None and self.has_refs and (only_bought or not identified):
            is_heading = len(cells) == 1 and not only_bought and min(cells) <= max(self.ref_indexes)
            return "text" if is_heading else "source"
        if identified > 1 and self.above is not None and draft.refs[self.above]:
            said = " ".join(map(as_text, cells.values())).casefold()
            is_alike = self.has_quantities and self._words(row) & self._words(self.above)
            if is_alike or any(word in said for word in marks("alternatives")):
                return "source"
        return "line" if identified > 1 else "text"

    def _words(self, row: int) -> set[str]:
        return {word for word in words(self.body.text(row, *IDENTITY)) if len(word) > 2}

    def _join_refs(self, line: int, row: int) -> None:
        draft = self.draft
        draft.refs[line] += draft.refs[row]
        unfitted = draft.unfitted_refs.pop(row, frozenset())
        if unfitted := unfitted if draft.fitted[row] else frozenset(draft.refs[row]):
            draft.unfitted_refs[line] = draft.unfitted_refs.get(line, frozenset()) | unfitted
        if self.filled[row] > 1:
            draft.wrapped_rows.setdefault(line, []).append(row)

    def _join_source(self, line: int, row: int) -> None:
        draft = self.draft
        if draft.quantity[line] == 0 and draft.quantity[row] > 0:
            draft.quantity[line], draft.source_row[line] = draft.quantity[row], row
        elif self.body.identified[row] or draft.quantity[row] > 0:
            self.sources.append(row)

    def _place_text(self, row: int) -> None:
        """Text alone: the rest of the description above, a section's heading, or a note."""
        body, above = self.body, self.above
        cells = body.cells(row)
        text = " ".join(map(as_text, cells.values()))
        if above is not None and not mentions_mark(text) and self._is_wrapped(row, cells):
            self.draft.wrapped_rows.setdefault(above, []).append(row)
            return
        if len(text.split()) <= _LONGEST_HEADING_WORDS and not _FOOTER.match(text.lstrip("*# ")):
            self.headings[row] = text
        is_prose = len(text.split()) > _LONGEST_HEADING_WORDS and not any(map(str.isdigit, text))
        if body.identified[row] and not (is_prose or mentions_mark(text) or _FOOTER.match(text)):
            self.texts.append(row)
        self.above = None

    def _is_wrapped(self, row: int, cells: dict[int, Cell]) -> bool:
        indexes = self.body.heading.indexes("Description")
        if not indexes or indexes[0] not in cells:
            return False
        before = as_text(self.body.columns[indexes[0]].at(row - 1))
        longest = max(map(len, self.body.heading.layout.samples[indexes[0]].texts), default=0)
        text = as_text(cells[indexes[0]])
        ran_full = len(before) >= max(20, 0.7 * longest) and not text.isalpha()
        return bool(before) and (before.endswith((",", "-")) or text[0].islower() or ran_full)


def _is_label(text: str) -> bool:
    """`Approved:`, or in Chinese a label and its entry in one cell."""
    return text.endswith(":") or "：" in text[:8] or text.endswith("：")


def _may_be_label(cell: Cell) -> bool:
    return isinstance(cell, str) and (cell.endswith((":", "：")) or _is_total(cell, False))


def _is_total(text: str, may_be_part: bool) -> bool:
    found = words(text)
    if not found or marks("totals").isdisjoint((found[0], found[-1])):
        return False
    return not may_be_part or set(found) <= marks("totals") | marks("of_totals")


def sort_rows(body: Body, draft: Draft) -> None:
    """Set `is_line`, join wrapped rows and other sources to their line, and apply headings."""
    walk = _Walk(body, draft)
    walk.run()
    _drop_listing(body, draft, walk.headings)
    _check_overflow(body, draft)
    starts = sorted(walk.headings)
    for start, end in zip(starts, [*starts[1:], len(body)], strict=False):
        text = walk.headings[start]
        lines = int(draft.is_line[start:end].sum())
        if (
            mentions_mark(text)
            and "=" not in text.strip("= ")
            and not any(map(is_designator, text.split()))
        ):
            draft.fitted[start:end] = False
            if lines:
                where = f'"{text}" in row {body.row_number(start)}'
                draft.warnings.append(f"Taken as not fitted: {lines} line(s) below {where}.")
        else:
            draft.section[start:end] = text
    # A heading has parts directly below. It is set off from the rows above it, unless the table
    # opens with one and so is in sections throughout.
    in_sections = bool(starts) and not draft.is_line[: starts[0]].any()
    texts = [
        row
        for row in walk.texts
        if (row and draft.is_line[row - 1] and not in_sections)
        or not draft.is_line[row + 1 : row + 3].any()
    ]
    draft.warn(
        "Taken as headings or notes, having no designator or quantity",
        (f'row {body.row_number(row)} ("{body.text(row, *IDENTITY)[:30]}")' for row in texts),
        len(texts),
    )
    draft.warn(
        "Taken as other sources for the line above, and not counted again",
        (f"row {body.row_number(row)}" for row in walk.sources),
        len(walk.sources),
    )


def _check_overflow(body: Body, draft: Draft) -> None:
    """A comma that lacks its quotation marks pushes the rest of its row to the right."""
    headers = body.heading.layout.headers
    width = max((column for column, header in enumerate(headers, 1) if header), default=0)
    if width and body.heading.sheet.grid.separator == ",":
        beyond = body.filled(list(range(width, len(headers))))
        rows = np.flatnonzero(draft.is_line & (beyond > 0)).tolist()
        draft.warn(
            "More cells than the header has, so a comma may have shifted the values",
            (f"row {body.row_number(row)}" for row in rows),
            len(rows),
        )


def _drop_listing(body: Body, draft: Draft, headings: dict[int, str]) -> None:
    """KiCad's grouped export lists every part singly, and then again in groups."""
    if len(body.header_rows) != 1:
        return
    (split,) = body.header_rows
    lines = np.flatnonzero(draft.is_line)
    singly, grouped = lines[lines < split], lines[lines > split]
    if not len(singly) or (draft.quantity[singly] != NO_QUANTITY).any():
        return
    again = {ref for refs in draft.refs[grouped] for ref in refs}
    repeated = [
        row for row in singly.tolist() if draft.refs[row] and again.issuperset(draft.refs[row])
    ]
    if (draft.quantity[grouped] != NO_QUANTITY).all() and 2 * len(repeated) > len(singly):
        draft.is_line[repeated] = False
        headings.clear()
        first, last = body.row_number(repeated[0]), body.row_number(repeated[-1])
        draft.warnings.append(
            f"Rows {first} to {last} list singly the parts that are grouped below; "
            "they were counted once."
        )
