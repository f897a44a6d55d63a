"""Read one cell of a BOM line: the votes that it casts, and the facts that it states."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

from predict.recognize.categories import Vote, parse_votes, rule_file
from predict.recognize.numbers import Decoded, Series, decode, series_of
from predict.recognize.packages import Package, find_chip_size, find_package
from predict.recognize.quantities import find_quantities
from predict.recognize.words import fold, vocabulary

# What a part is stands at the start of a cell; the rest of a very long one is prose.
_CHARACTERS_READ = 300
_NUMBER_TOKEN = re.compile(r"[a-z0-9][a-z0-9.+-]*+")
_ORDER_CODE = re.compile(r"\d{2,4}+-(?=[a-z]|\d{4,5}[a-z])")  # Mouser's and Digi-Key's maker prefix
_PLAIN_QUANTITY = re.compile(
    r"[\d.]++(?:[rkvuw]\d?|[pnum][fha]|[km]?ohms?|[km]?hz|mm|x[\d.x]++m*+)"
)
_MANY_PINS = 48
_PART_NUMBER_MEASURES = ("farads", "megahertz")  # a W or a V in a part number is seldom a unit
_SUREST_WITH_PREFIX = 3.5
_DESIGNATOR_LETTERS = re.compile(r"[^\W\d_]++\$?")
_cached = lru_cache(maxsize=2**17)


@dataclass(frozen=True, eq=False)
class Clue:
    """One piece of evidence. Clues of one `channel` tend to repeat each other."""

    votes: tuple[Vote, ...]
    channel: str
    told: str


class Reading(NamedTuple):
    """All that one cell says."""

    field: str
    folded: str
    clues: tuple[Clue, ...]
    quantities: Mapping[str, list[float]]
    facts: Mapping[str, str]
    package: Package | None
    chip_size: str
    decoded: Decoded | None


def field_title(field: str) -> str:
    return f"the {field.replace('_', ' ')}"


@_cached
def _clue(votes: tuple[Vote, ...], factor: float, channel: str, told: str) -> Clue:
    """Equal clues are one object, so that parts with the same evidence are weighed once."""
    return Clue(tuple(vote._replace(weight=vote.weight * factor) for vote in votes), channel, told)


def designator_letters(ref: str) -> str:
    """`R` from `R12`, `1R3` or `R_SENSE`."""
    letters = _DESIGNATOR_LETTERS.search(ref[:_CHARACTERS_READ])
    return letters[0].upper() if letters else ""


@cache
def _designators() -> dict[str, str]:
    table = rule_file("designators")
    return {letters: votes for listed, votes in table.items() for letters in listed.split()}


@_cached
def read_designator(letters: str) -> tuple[Clue, ...]:
    """The clue in a designator's letters. Unlisted ones (`RSENSE`) count by their start."""
    for length in range(min(len(letters), 8), 0, -1):
        if votes := _designators().get(letters[:length]):
            factor = 1.0 if length == len(letters) else rule_file("weights")["designator_start"]
            return (_clue(parse_votes(votes), factor, "designator", f"the designator {letters}"),)
    return ()


@_cached
def read_cell(field: str, text: str) -> Reading:
    folded = fold(text[:_CHARACTERS_READ])
    trust = rule_file("weights")["fields"][field]
    where = field_title(field)
    library, name = "", folded
    if field in ("footprint", "library_name") and ":" in folded:
        library, _, name = folded.partition(":")
    facts: dict[str, str] = {}
    clues = _word_clues(name, where, trust["words"], facts)
    if field == "footprint" and clues and clues[0].votes[0].category.id == "mechanical.pad":
        clues.append(_clue(parse_votes(rule_file("weights")["signs"]["bare_pad"]), 1, "shape", ""))
    if library:
        clues += _library_clues(library, where, trust["words"], facts, named=bool(clues))

    decoded = None
    if trust["numbers"]:
        for number in _part_numbers(name, whole=field == "part_number"):
            number_clues, scheme = _number_clues(number, where, trust["numbers"])
            clues += number_clues
            decoded = decoded or scheme
            if number_clues:
                break

    package = find_package(name) if trust["shapes"] else None
    chip_size = find_chip_size(name) if trust["shapes"] and not package else ""
    quantities = find_quantities(name) if trust["quantities"] else {}
    if field == "part_number":
        quantities = {key: quantities[key] for key in _PART_NUMBER_MEASURES if key in quantities}
    if package:
        facts["mounting"] = package.table["mounting"]
    elif chip_size:
        facts["mounting"] = "smd"
    reading = Reading(field, name, (), quantities, facts, package, chip_size, decoded)
    return reading._replace(clues=(*clues, *_shape_clues(reading, trust)))


def _word_clues(folded: str, where: str, trust: float, facts: dict[str, str]) -> list[Clue]:
    """The first name in a text is what the part is; later ones often say what it is for."""
    weights = rule_file("weights")
    clues: list[Clue] = []
    named: set[str] = set()
    for phrase, meaning in vocabulary().find(folded):
        if meaning.starts_aside and clues:
            trust *= weights["aside"]
        for fact, value in meaning.facts:
            facts[fact] = value if facts.get(fact, value) == value else ""
        if meaning.votes:
            families = {vote.category.family for vote in meaning.votes}
            factor = weights["later_name"] if named and named.isdisjoint(families) else 1.0
            clues.append(_clue(meaning.votes, trust * factor, "words", f'"{phrase}" in {where}'))
            if meaning.names_part and not named:
                named = families
    return clues


def _library_clues(
    library: str, where: str, trust: float, facts: dict[str, str], *, named: bool
) -> list[Clue]:
    """KiCad's `Library:Name`. A library holds odd parts too, or is named after the project."""
    factor = rule_file("weights")["library_beside_name" if named else "library"]
    return _word_clues(library, where, trust * factor, facts)


def _part_numbers(folded: str, *, whole: bool) -> Iterator[str]:
    """The words of a text that may be part numbers, in upper case and without hyphens."""
    tokens = _NUMBER_TOKEN.findall(folded)
    for token in tokens:
        if token.isalpha() and not (whole and len(token) > 5):
            continue
        if len(token) < 3 or _PLAIN_QUANTITY.fullmatch(token):
            continue
        if not whole and (token.replace(".", "").isdigit() and len(tokens) > 1 and len(token) < 8):
            continue
        if code := _ORDER_CODE.match(token):
            yield token[code.end() :].replace("-", "").upper()
        yield token.replace("-", "").upper()
    if whole and len(tokens) > 1:
        yield "".join(tokens).replace("-", "").upper()


@_cached
def _number_clues(number: str, where: str, trust: float) -> tuple[tuple[Clue, ...], Decoded | None]:
    weights = rule_file("weights")["numbers"]
    if decoded := decode(number):
        votes = (Vote(decoded.category, weights["decoded"]),)
        return (_clue(votes, trust, "number", f"{decoded.scheme} numbering in {where}"),), decoded
    clues: list[Clue] = []
    found = series_of(number)
    if not found:
        found, trust = _series_after_prefix(number), trust * weights["after_prefix"]
    for series in found:
        weight = min(weights["most"], weights["per_character"] * series.sureness)
        factor = trust * (1.0 if series.sureness == found[0].sureness else weights["runner_up"])
        told = f"{where} is of the {series.start}… series"
        clues.append(_clue((Vote(series.category, weight),), factor, "number", told))
    return tuple(clues), None


def _series_after_prefix(number: str) -> list[Series]:
    """Second sources and simulators put a letter or two before a discrete's usual number."""
    for skipped in (1, 2):
        if number[:skipped].isalpha():
            for series in series_of(number[skipped:]):
                discrete = series.category.family in ("diode", "transistor")
                if discrete and series.sureness >= _SUREST_WITH_PREFIX:
                    return [series]
    return []


def _shape_clues(reading: Reading, trust: Mapping[str, float]) -> Iterable[Clue]:
    """What the package and the units in a cell suggest."""
    where = field_title(reading.field)
    signs = rule_file("weights")["signs"]
    if package := reading.package:
        votes = parse_votes(package.table["votes"])
        yield _clue(votes, trust["shapes"], "shape", f"{package.name} in {where}")
        if (package.pins or 0) >= _MANY_PINS:
            yield _clue(parse_votes(signs["many_pins"]), 1.0, "pins", f"many pins in {where}")
    if size := reading.chip_size or (reading.decoded and reading.decoded.facts.get("size")):
        yield _clue(parse_votes(signs["chip_size"]), 1.0, "shape", f"size {size} in {where}")
    elif mounting := reading.facts.get("mounting"):
        told = f"{'surface' if mounting == 'smd' else 'through-hole'} mounting in {where}"
        yield _clue(parse_votes(signs[mounting]), 1.0, "shape", told)
    for measure, amounts in reading.quantities.items():
        for band in rule_file("weights")["measures"].get(measure, ()):
            if band.get("alone") and (len(reading.quantities) > 1 or reading.field != "value"):
                continue
            if max(amounts, default=0) >= band.get("from", 0):
                told = f"{band['told']} in {where}"
                yield _clue(parse_votes(band["votes"]), trust["quantities"], "unit", told)
                break
