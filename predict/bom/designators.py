"""Designator lists as written: `R1, R2`, `R1-R4`, `C1..C3`, `C61,81`."""

import re

from predict import limits
from predict.bom.notation import plain
from predict.units import UnitError

# Russian drawings use Latin designators, often typed with the Cyrillic letters that look the same.
AS_LATIN = str.maketrans("АВСЕНКМОРТХ", "ABCEHKMOPTX")

_SEPARATOR = re.compile(r"[,;、\n\r\t|]")
_RANGE_WORD = re.compile(r" ?(\.{2,3}+|[-~—〜÷]) ?| (?:to|thru|through|bis|à) ", re.IGNORECASE)
_RANGE = re.compile(r"(\D*+|\d{1,2}[^\W\d]++)(\d++)([^\W\d]?+)(?:\.{2,3}+|[-~—〜÷:])(\1|)(\d++)\3")
_NUMBERED = re.compile(r"(\D++)(\d++)")
_SLASHED = re.compile(r"[^\W\d]++\d++(?:(?:[/&+]|\.(?=\D))[^\W\d]*+\d++)++")
_SLASH = re.compile(r"[/&+.]")
_SPACED = re.compile(r"^([A-Z]{1,3}) (?=\d++$)")
_NUMBER_SIGN = re.compile(r"[\d_?]")
_REMARK = re.compile(r"\([^()]*+\)")
_SHAPE = re.compile(r"(?:\d{1,2})?[^\W\d_]{1,5}\$?(?:\d{1,5}(?:[^\W\d_]|[_.]\w{1,12})?|\?)")
_NOTHING = frozenset(("无", "なし", "нет", "n/a", "na", "none", "tbd", "and", "und", "et"))
_LONGEST_DESIGNATOR = 64


def parse_refs(text: str) -> tuple[str, ...]:
    """Each designator, with ranges written out. Raises UnitError for a range past the limit.

    Words beside designators are remarks (`X4; fan connector`). Alone they are a name (`Main fan`).
    """
    text = _REMARK.sub(" ", plain(text.replace("…", "..")))
    items = [words for item in _SEPARATOR.split(text) if (words := _words(item))]
    if not any(_is_numbered(word) for words in items for word in words):
        return tuple(" ".join(words) for words in items)
    refs: list[str] = []
    prefix = ""
    for words in items:
        for word in words:
            if expanded := _expand(word, prefix):
                refs += expanded
            elif word.isdecimal() and prefix:
                refs.append(prefix + word)
            elif _is_numbered(word) or (len(words) == 1 and not word.islower()):
                refs.append(word)
            else:
                prefix = ""
                continue
            if len(refs) > limits.ROWS:
                cause = f"the cell names more than the limit of {limits.ROWS:,} designators."
                raise UnitError(cause, "Correct the ranges.")
            numbered = _NUMBERED.fullmatch(refs[-1])
            prefix = numbered[1] if numbered else ""
    return tuple(refs)


def _is_numbered(word: str) -> bool:
    return not word.isdecimal() and _NUMBER_SIGN.search(word) is not None


def _words(item: str) -> list[str]:
    words = item.split()
    if len(words) > 1:
        joined = _SPACED.sub(r"\1", " ".join(words))
        words = _RANGE_WORD.sub(lambda match: match[1] or "..", joined).split()
    found: list[str] = []
    for word in words:
        if word.casefold() not in _NOTHING and any(map(str.isalnum, word)):
            word = word.strip("\"'>").rstrip(".")
            found += _SLASH.split(word) if _SLASHED.fullmatch(word) else [word]
    return found


def _expand(word: str, prefix_before: str) -> list[str]:
    match = _RANGE.fullmatch(word) if len(word) <= _LONGEST_DESIGNATOR else None
    if match is None:
        return []
    prefix, first, suffix, repeated, last = match.groups()
    prefix = prefix or prefix_before
    if not prefix or (int(last) <= int(first) and not repeated):
        return []  # J3-1 is a designator of its own
    first, last = sorted((first, last), key=int)
    if int(last) - int(first) >= limits.DESIGNATOR_RANGE:
        cause = f"the range {word} is longer than the limit of {limits.DESIGNATOR_RANGE:,}."
        raise UnitError(cause, "Correct the range, or give a quantity without designators.")
    return [f"{prefix}{n:0{len(first)}}{suffix}" for n in range(int(first), int(last) + 1)]


def is_designator(word: str) -> bool:
    """Whether the word has the usual shape: a few letters and a number, as R12 or U$3."""
    return _SHAPE.fullmatch(word) is not None
