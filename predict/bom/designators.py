"""Designator lists as written: `R1, R2`, `R1-R4`, `C1..C3`, `C61,81`."""

import re

from predict import limits
from predict.bom.notation import plain
from predict.units import UnitError

_SEPARATOR = re.compile(r"[,;、\n\r\t|]")
_RANGE_WORD = re.compile(r" ?(\.{2,3}+|[-~—〜÷]) ?| (?:to|thru|through|bis|à) ", re.IGNORECASE)
_RANGE = re.compile(r"(\D*+|\d{1,2}[^\W\d]++)(\d++)([^\W\d]?+)(?:\.{2,3}+|[-~—〜÷:])(\1|)(\d++)\3")
_NUMBERED = re.compile(r"(\D++)(\d++)")
_SLASHED = re.compile(r"[^\W\d]++\d++(?:/[^\W\d]*+\d++)++")
_REMARK = re.compile(r"\([^()]*+\)")
_SHAPE = re.compile(r"(?:\d{1,2})?[^\W\d_]{1,5}\$?(?:\d{1,5}(?:[^\W\d_]|[_.]\w{1,12})?|\?)")
_NOTHING = frozenset(("无", "なし", "нет", "n/a", "na", "none", "and", "und", "et"))
_LONGEST_DESIGNATOR = 64


def parse_refs(text: str) -> tuple[str, ...]:
    """Each designator, with ranges written out. Raises UnitError for a range past the limit."""
    refs: list[str] = []
    prefix = ""
    for item in _SEPARATOR.split(_REMARK.sub(" ", plain(text.replace("…", "..")))):
        for word in _words(item):
            if expanded := _expand(word, prefix):
                refs += expanded
            else:
                refs.append(prefix + word if word.isdecimal() else word)
            if len(refs) > limits.ROWS:
                raise UnitError(
                    f"the cell names more than the limit of {limits.ROWS:,} designators.",
                    "Correct the ranges.",
                )
            numbered = _NUMBERED.fullmatch(refs[-1])
            prefix = numbered[1] if numbered else ""
    return tuple(refs)


def _words(item: str) -> list[str]:
    words = item.split()
    if len(words) > 1:
        joined = _RANGE_WORD.sub(lambda match: match[1] or "..", " ".join(words))
        words = joined.split()
    found = []
    for word in words:
        if word.casefold() not in _NOTHING and any(map(str.isalnum, word)):
            word = word.strip("\"'>").rstrip(".")
            found += word.split("/") if _SLASHED.fullmatch(word) else [word]
    return found


def _expand(word: str, prefix_before: str) -> list[str]:
    match = _RANGE.fullmatch(word) if len(word) <= _LONGEST_DESIGNATOR else None
    if match is None:
        return []
    prefix, first, suffix, _, last = match.groups()
    prefix = prefix or prefix_before
    if not prefix or int(last) <= int(first):
        return []
    if int(last) - int(first) >= limits.DESIGNATOR_RANGE:
        cause = f"the range {word} is longer than the limit of {limits.DESIGNATOR_RANGE:,}."
        raise UnitError(cause, "Correct the range, or give a quantity without designators.")
    return [f"{prefix}{n:0{len(first)}}{suffix}" for n in range(int(first), int(last) + 1)]


def is_designator(word: str) -> bool:
    """Whether the word has the usual shape: a few letters and a number, as R12 or U$3."""
    return _SHAPE.fullmatch(word) is not None
