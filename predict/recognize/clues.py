"""Turn what was found in a cell into clues: weighted votes, and the words that explain them."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache

from predict.bom.designators import AS_LATIN
from predict.recognize.categories import Vote, parse_votes, rule_file
from predict.recognize.numbers import Decoded, Series, series_of
from predict.recognize.packages import Package
from predict.recognize.words import fold, vocabulary

_DESIGNATOR_LETTERS = re.compile(r"[^\W\d_]++\$?")
_LONGEST_DESIGNATOR = 8
_LONGEST_PREFIX = 3
_MANY_PINS = 48
_LEAST_SURE_AFTER_PREFIX = 3.5
_cached = lru_cache(maxsize=2**16)


@dataclass(frozen=True, eq=False)
class Clue:
    """One piece of evidence. Clues of one `channel` tend to repeat each other."""

    votes: tuple[Vote, ...]
    channel: str
    told: str


@cache
def field_title(field: str) -> str:
    return f"the {field.replace('_', ' ')}"


@cache
def trust_in(field: str) -> Mapping[str, float]:
    return rule_file("weights")["fields"][field]


@_cached
def _clue(votes: tuple[Vote, ...], factor: float, channel: str, told: str) -> Clue:
    """Equal clues are one object, so that parts with the same evidence are weighed once."""
    return Clue(tuple(vote._replace(weight=vote.weight * factor) for vote in votes), channel, told)


def sign_clue(name: str, told: str, channel: str = "shape") -> Clue:
    return _clue(parse_votes(rule_file("weights")["signs"][name]), 1.0, channel, told)


def designator_letters(ref: str) -> str:
    """`R` from `R12`, `1R3` or `R_SENSE`."""
    letters = _DESIGNATOR_LETTERS.search(ref)
    return letters[0].upper()[: 2 * _LONGEST_DESIGNATOR].translate(AS_LATIN) if letters else ""


@cache
def _designators() -> dict[str, str]:
    table = rule_file("designators")
    return {letters: votes for listed, votes in table.items() for letters in listed.split()}


@_cached
def designator_clues(letters: str) -> tuple[Clue, ...]:
    """The clue in a designator's letters. Unlisted ones count as a word, or by their start."""
    meaning = None if letters in _designators() else vocabulary().meaning_of(fold(letters))
    if meaning and meaning.names_part and len(letters) > 2:
        return (_clue(meaning.votes, 1.0, "designator", f"the designator {letters}"),)
    for length in range(min(len(letters), _LONGEST_DESIGNATOR), 0, -1):
        is_listed = length == len(letters)
        if length == 2 and not is_listed and letters[0] in "RC":
            continue  # RTOP is no thermistor, and RLOAD no relay
        if votes := _designators().get(letters[:length]):
            factor = 1.0 if is_listed else rule_file("weights")["designator_start"]
            channel = "designator" if is_listed else "designator start"
            return (_clue(parse_votes(votes), factor, channel, f"the designator {letters}"),)
    return ()


@_cached
def word_clues(
    field: str, terms: tuple[str, ...], library_terms: tuple[str, ...]
) -> tuple[tuple[Clue, ...], Mapping[str, str]]:
    """The clues and the facts in a cell's words, and in the library of KiCad's `Library:Name`."""
    facts: dict[str, str] = {}
    trust = trust_in(field)["words"]
    clues = list(_phrase_clues(terms, field, trust, facts))
    if field == "footprint" and clues and clues[0].votes[0].category.id == "mechanical.pad":
        clues.append(sign_clue("bare_pad", "a bare pad as the footprint"))
    # A library holds odd parts too, or is named after the project.
    trust *= rule_file("weights")["library_beside_name" if clues else "library"]
    return (*clues, *_phrase_clues(library_terms, field, trust, facts)), facts


def _phrase_clues(
    terms: tuple[str, ...], field: str, trust: float, facts: dict[str, str]
) -> Iterator[Clue]:
    """The first name in a text is what the part is; later ones often say what it is for."""
    weights = rule_file("weights")
    named: set[str] = set()
    has_voted = False
    for phrase, meaning in vocabulary().phrases(terms):
        if meaning.starts_aside and has_voted:
            trust *= weights["aside"]
        for fact, value in meaning.facts:
            facts[fact] = value if facts.get(fact, value) == value else ""
        if meaning.votes:
            has_voted = True
            families = {vote.category.family for vote in meaning.votes if vote.weight > 0}
            factor = weights["later_name"] if named and named.isdisjoint(families) else 1.0
            told = f'"{phrase}" in {field_title(field)}'
            yield _clue(meaning.votes, trust * factor, "words", told)
            if meaning.names_part and not named:
                named = families


@_cached
def decoded_clues(field: str, decoded: Decoded) -> tuple[Clue, ...]:
    votes = (Vote(decoded.category, rule_file("weights")["numbers"]["decoded"]),)
    told = f"{decoded.scheme} numbering in {field_title(field)}"
    return (_clue(votes, trust_in(field)["numbers"], "number", told),)


@_cached
def series_clues(field: str, number: str) -> tuple[Clue, ...]:
    weights, trust = rule_file("weights")["numbers"], trust_in(field)["numbers"]
    found = series_of(number)
    if not found:
        found, trust = _series_after_prefix(number), trust * weights["after_prefix"]
    most = weights["most_if_digits" if number.isdigit() else "most"]
    clues = []
    for series in found:
        weight = min(most, weights["per_character"] * series.sureness)
        factor = trust * (1.0 if series.sureness == found[0].sureness else weights["runner_up"])
        told = f"the series {series.start} in {field_title(field)}"
        clues.append(_clue((Vote(series.category, weight),), factor, "number", told))
    return tuple(clues)


def _series_after_prefix(number: str) -> list[Series]:
    """Second sources put their own letters before a well-known number: SZNUP2105, AS1117."""
    for skipped in range(1, _LONGEST_PREFIX + 1):
        if number[:skipped].isalpha():
            for series in series_of(number[skipped:]):
                family = series.category.family
                copied = family in ("diode", "transistor") and skipped < _LONGEST_PREFIX
                generic = family in ("ic", "transistor") and series.start[0].isdigit()
                if (copied or generic) and series.sureness >= _LEAST_SURE_AFTER_PREFIX:
                    return [series]
    return []


@_cached
def shape_clues(
    field: str, package: Package | None, size: str, mounting: str, *, in_rows: bool
) -> tuple[Clue, ...]:
    """What the package, the chip size, the mounting and one or two rows of pins suggest."""
    where = field_title(field)
    clues = []
    if package:
        told = f"{package.name} in {where}"
        clues.append(_clue(parse_votes(package.votes), trust_in(field)["shapes"], "shape", told))
        if (package.pins or 0) >= _MANY_PINS:
            clues.append(sign_clue("many_pins", f"many pins in {where}", "pins"))
    elif in_rows:
        clues.append(sign_clue("rows_of_pins", f"rows of pins in {where}"))
    if size:
        clues.append(sign_clue("chip_size", f"size {size} in {where}"))
    elif mounting:
        how = "surface" if mounting == "smd" else "through-hole"
        clues.append(sign_clue(mounting, f"{how} mounting in {where}"))
    return tuple(clues)


def unit_clues(field: str, quantities: Mapping[str, tuple[float, ...]]) -> Iterator[Clue]:
    bands = rule_file("weights")["measures"]
    alone = len(quantities) == 1 and field == "value"
    for measure, amounts in quantities.items():
        for index, band in enumerate(bands.get(measure, ())):
            if max(amounts, default=0) >= band.get("from", 0) and (alone or "alone" not in band):
                yield _unit_clue(field, measure, index)
                break


@cache
def _unit_clue(field: str, measure: str, index: int) -> Clue:
    band = rule_file("weights")["measures"][measure][index]
    told = f"{band['told']} in {field_title(field)}"
    return _clue(parse_votes(band["votes"]), trust_in(field)["quantities"], "unit", told)
