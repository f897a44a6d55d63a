"""Do-not-fit marks: in a column of their own, in a value or a remark, or among the designators."""

import re
from dataclasses import dataclass
from functools import cache

from predict.bom.designators import is_designator, parse_refs
from predict.bom.grid import Cell
from predict.bom.notation import parse_yes_no, plain
from predict.bom.vocabulary import marks

_LONGEST_MARK = 40
_LONGEST_REMARK = 2000
_NOT_A_LETTER = re.compile(r"[\W_]+")
_DIGIT = re.compile("[0-9]")
_BRACKETS = re.compile(r"\(([^()]*+)\)")
_CLAUSE_END = re.compile(r"[;\n()]|\. ")
_SENTENCE_END = re.compile(r"[;\n]|\. ")
_VALUE_EDGE = re.compile(
    r"[(\[](\w\.?\w\.?)[)\]]|^(N[ACFMPU]) ?\(|^(N[AC])[/_]|^(NC)[ ,-]++\d|[/_ ,-](NC)$",
    re.IGNORECASE,
)
_PASSIVE = re.compile(r"[RCL]\d++")
_HAS_CONTACTS = re.compile(r"(?:S|SW|K|RL|RLY|JP|SJ)\d", re.IGNORECASE)


@dataclass(frozen=True)
class Unfitted:
    """What one cell says of its line."""

    whole: bool = False
    refs: frozenset[str] = frozenset()
    doubt: str = ""  # a text that may mean "not fitted"; the line is counted all the same


def _squeezed(text: str) -> str:
    return _NOT_A_LETTER.sub("", text.casefold()) if len(text) <= _LONGEST_MARK else ""


@cache
def _whole_marks(*kinds: str) -> frozenset[str]:
    return frozenset(_squeezed(mark) for kind in kinds for mark in marks(kind))


@cache
def _pattern(*kinds: str) -> re.Pattern[str]:
    def bounded(phrase: str) -> str:
        spaced = "[ _-]?".join(map(re.escape, phrase.split()))
        # Chinese and Japanese put no spaces between words.
        return spaced if phrase[0] > "\u2e80" else rf"(?<![^\W_]){spaced}(?![^\W_])"

    phrases = sorted({mark for kind in kinds for mark in marks(kind)}, key=lambda p: (-len(p), p))
    return re.compile("|".join(map(bounded, phrases)), re.IGNORECASE)


def is_mark(text: str) -> bool:
    """Whether the whole text says "not fitted", where nothing else could be meant."""
    return _squeezed(text) in _whole_marks("not_fitted", "not_fitted_alone", "not_fitted_value")


def is_plain_mark(text: str) -> bool:
    """Whether the whole text says "not fitted", in any column."""
    return _squeezed(text) in _whole_marks("not_fitted", "not_fitted_alone")


def mentions_mark(text: str) -> bool:
    return is_plain_mark(text) or _pattern("not_fitted").search(text) is not None


def fitted_answer(text: str) -> bool | None:
    """What a cell of a Fitted column says."""
    if is_mark(text):
        return False
    return True if text.casefold() in marks("fitted") else parse_yes_no(text)


def whole_marks(cells: list[Cell]) -> list[int]:
    """The cells that say "not fitted" and no more. No mark has a digit, which rules out most."""
    has_digit = _DIGIT.search
    return [
        index
        for index, cell in enumerate(cells)
        if type(cell) is str and not has_digit(cell) and is_plain_mark(cell)
    ]


def maybe_marked(cells: list[Cell], is_value: bool) -> list[int]:
    """The few cells worth a closer look. Searching all their text at once is far quicker."""
    texts = [cell if type(cell) is str else "" for cell in cells]
    joined = "\0".join(texts).casefold()
    phrases = [mark.split() for mark in marks("not_fitted") | marks("not_fitted_alone")]
    stems = {max(words, key=len) for words in phrases if all(word in joined for word in words)}
    found = set()
    if stems or is_value:
        folded = (
            joined.split("\0") if joined.count("\0") < len(texts) else [t.casefold() for t in texts]
        )
        for stem in [*stems, *(["nc", "(n", "[n"] if is_value else [])]:
            found.update([index for index, text in enumerate(folded) if stem in text])
        if is_value:
            found.update([index for index, text in enumerate(folded) if text[:1] == "n"])
    return sorted(found)


def in_value(text: str, refs: tuple[str, ...]) -> Unfitted:
    """`DNP`, `N.C.`, `10k/NC` or `0R (NF)`. A switch or a relay may be normally closed."""
    edge = _VALUE_EDGE.search(plain(text)) if len(text) <= _LONGEST_MARK else None
    word = _squeezed("".join(filter(None, edge.groups())) if edge else text)
    has_contacts = "NO" in text or "jumper" in text.casefold()
    is_contact = word == "nc" and (has_contacts or any(map(_HAS_CONTACTS.match, refs)))
    if word == "na" and edge is not None and text.startswith("NA"):  # not assembled
        return Unfitted(whole=True)
    non_polar = word == "np" and edge is not None
    if word in _whole_marks("not_fitted_value") and not is_contact and not non_polar:
        return Unfitted(whole=True)
    return in_remark(text, refs)


def is_left_open(value: str, refs: tuple[str, ...]) -> bool:
    """Whether a resistor, capacitor or inductor has a word such as `OPEN` instead of a value."""
    is_passive = bool(refs) and all(map(_PASSIVE.fullmatch, refs))
    return is_passive and value.casefold() in marks("no_value")


def in_remark(text: str, refs: tuple[str, ...]) -> Unfitted:
    """`DNP`, `10k, do not fit` or `R2 and R5 not fitted`."""
    if is_plain_mark(text):
        return Unfitted(whole=True)
    pattern = _pattern("not_fitted")
    clauses = [part for part in _CLAUSE_END.split(text[:_LONGEST_REMARK]) if pattern.search(part)]
    if not clauses:
        return Unfitted()
    rest = pattern.sub(" ", " , ".join(clauses)).replace(":", " ")
    sentences = " ".join(filter(pattern.search, _SENTENCE_END.split(text[:_LONGEST_REMARK])))
    if marks("conditions").intersection(_NOT_A_LETTER.split(sentences.casefold())):
        return Unfitted(doubt=text)
    # "R2 (DNP)" names the part outside the clause that holds the mark.
    named = _named(rest) or _named(pattern.sub(" ", text[:_LONGEST_REMARK]))
    if own := frozenset(ref for ref in refs if ref.upper() in named):
        return Unfitted(refs=own)
    letters = {ref.rstrip("0123456789").upper() for ref in refs}
    of_other_parts = any(ref.rstrip("0123456789") in letters and len(ref) < 5 for ref in named)
    some = re.match(r"\W*+(?:\d{1,3}|one|two)(?: of| ?x| pcs|\W*+$)", rest, re.I) and len(refs) > 1
    return Unfitted(doubt=text) if of_other_parts or some else Unfitted(whole=True)


def _named(text: str) -> set[str]:
    return {ref.upper() for ref in parse_refs(text) if is_designator(ref)}


def in_column(text: str, refs: tuple[str, ...], yes_means_fitted: bool) -> Unfitted:
    """A cell of a `Fitted` or a `DNP` column: an answer, or the designators that it holds for."""
    if text.casefold() in marks("fitted"):
        return Unfitted()
    if is_mark(text):
        return Unfitted(whole=True)
    if (yes := parse_yes_no(text)) is not None:
        return Unfitted(whole=yes != yes_means_fitted)
    if text.casefold() in marks("nothing"):
        return Unfitted(doubt=text if yes_means_fitted else "")
    if mentions_mark(text):
        return in_remark(text, refs)
    named = _named(text)
    if named and named <= {ref.upper() for ref in refs}:
        return Unfitted(refs=frozenset(r for r in refs if (r.upper() in named) != yes_means_fitted))
    return Unfitted(doubt=text)


def marked_designators(text: str) -> tuple[tuple[str, ...], Unfitted]:
    """`DNP R4`, `R1, R2 (DNP), R3` or `R1-R4 (R2 DNP)`: the designators, and the unfitted."""
    text = plain(text)
    pattern = _pattern("not_fitted", "not_fitted_alone")
    unfitted: list[str] = []
    start = 0
    for bracket in _BRACKETS.finditer(text):
        if is_mark(bracket[1]):
            before = text[start : bracket.start()].rstrip(" ,;").replace(";", ",").split(",")[-1]
            unfitted += parse_refs(before)
        elif pattern.search(bracket[1]):
            unfitted += parse_refs(pattern.sub(" ", bracket[1]).replace(":", " "))
        start = bracket.end()
    before, *after = pattern.split(_BRACKETS.sub(" ", text))
    listed, following = parse_refs(before), parse_refs(" ".join(after).replace(":", " "))
    if after and not (listed and following):
        return listed + following, Unfitted(whole=True)
    if after and after[0].lstrip().startswith(","):  # "R1, R2 DNP, R3"
        unfitted += [ref for piece in [before, *after[:-1]] for ref in parse_refs(piece)[-1:]]
    else:
        unfitted += following
    known = set(listed)
    refs = listed + tuple(ref for ref in following if ref not in known)
    known.update(refs)
    refs += tuple(ref for ref in dict.fromkeys(unfitted) if ref not in known and is_designator(ref))
    return refs, Unfitted(refs=frozenset(unfitted).intersection(refs))
