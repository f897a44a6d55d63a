"""Read one cell of a BOM line: the clues that it gives, and the facts that it states.

Cells that say the same share one Reading. The hundreds of resistors that differ only in
resistance, which no model asks for, are so recognised once.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from predict.recognize import clues
from predict.recognize.clues import Clue, trust_in
from predict.recognize.numbers import Decoded, decode, series_of
from predict.recognize.packages import Package, find_chip_size, find_contacts, find_package
from predict.recognize.quantities import Quantities, coded_microfarads, find_quantities
from predict.recognize.words import fold, vocabulary

# What a part is stands at the start of a cell; the rest of a very long one is prose.
_CHARACTERS_READ = 300
_RESISTANCE = re.compile(
    r"(?<![^ (])[1-9]\d{0,5}+(?:[.,]\d\d?)?(?= ?k?ohms?\b|r\d{0,2}\b|k\d{0,2}\b(?! ?[xb*-]))"
)
# No maker numbers its parts as P-01037 or PN-004711, though some series start with such letters.
_SERIAL_NUMBER = re.compile(r"([A-Z](?=[-_]\d{4})|[A-Z]{2,4}+(?=[-_]\d{6}))[-_]\d++")
_COMPANY_NUMBER = re.compile(r"([a-z]{0,4}+)[-_]?\d[\d.-]{5,}+")
# Capitals throughout leave it open: distributors write MOHM for milliohms.
_MEGOHMS = re.compile(r"(?<=[\d ])M ?(?:[ΩΩ]|[Oo]hms?\b)")
_MILLIOHMS = re.compile(r"(?<![\w.])(?:0[.,r]0++[1-9]|r0\d\d|[\d.]++ ?m(?:ohm|r\b))")
_JAN_GRADE = re.compile(r"(jantxv|jantx|jans|jan)[mdplrfgh]? ?[1246]n\d")
_SOCKET_FOR_PACKAGE = re.compile(r"(?:\d++[- ]?pin|\d*+[- ]?(?:dip|dil|plcc)[- ]?\d*+) socket")
_ROWS_OF_PINS = re.compile(r"(?<![\d.x])0?[12]x\d\d?(?![\d.x])")
_NUMBER_TOKEN = re.compile(r"[a-zа-я0-9][a-zа-я0-9.+-]{2,}+")
_CHIP_FOOTPRINT = re.compile(r"(?:[cdflmr]|cap|res|ind)(?:0[2468]0\d|12(?:06|10)|1812|2010|2512)")
_ORDER_CODE = re.compile(r"\d{2,4}+-(?=[a-z]|\d{4,5}[a-z])")  # Mouser's prefix for the maker
_PLAIN_QUANTITY = re.compile(
    r"[\d.]++(?:[rkvuw]\d?|[pnum][fha]|[km]?ohms?|[km]?hz|mm|x[\d.x]++m*+)"
)
_MODEL_MEASURES = frozenset(
    {"farads", "submultiple", "volts", "watts", "amperes", "megahertz", "mega", "hours", "celsius"}
    | {"word_bits", "memory_bits"}
)
_PART_NUMBER_MEASURES = ("farads", "megahertz")  # a W or a V in a part number is seldom a unit
_cached = lru_cache(maxsize=2**17)


@dataclass(frozen=True, eq=False)
class Reading:
    """All that one cell says."""

    field: str
    clues: tuple[Clue, ...]
    quantities: Quantities
    facts: Mapping[str, float | str]
    package: Package | None
    decoded: Decoded | None


@_cached
def _shared(
    field: str,
    found: tuple[Clue, ...],
    quantities: tuple[tuple[str, tuple[float, ...]], ...],
    facts: tuple[tuple[str, float | str], ...],
    package: Package | None,
    decoded: Decoded | None,
) -> Reading:
    return Reading(field, found, dict(quantities), dict(facts), package, decoded)


def read_cell(field: str, text: str) -> Reading:
    if field == "part_number" and (serial := _SERIAL_NUMBER.fullmatch(text)):
        return _read(field, serial[1].lower())
    text = text[:_CHARACTERS_READ]
    folded = fold(_MEGOHMS.sub("meg", text) if "M" in text else text)
    if field != "part_number":
        return _read(field, _RESISTANCE.sub("1", folded))
    number = folded.replace("-", "").replace("/", "").upper()
    if decoded := decode(number):
        return _read_decoded(decoded)
    if (own := _COMPANY_NUMBER.fullmatch(folded)) and not series_of(number):
        return _read(field, own[1])  # of CAP-001234, only the letters can tell anything
    return _read(field, folded)


@_cached
def _read_decoded(decoded: Decoded) -> Reading:
    size = str(decoded.facts.get("size", ""))
    shapes = clues.shape_clues("part_number", None, size, "", in_rows=False)
    found = clues.decoded_clues("part_number", decoded) + shapes
    return _shared("part_number", found, (), (), None, decoded)


@_cached
def _read(field: str, folded: str) -> Reading:
    trust, words = trust_in(field), vocabulary()
    library_terms: tuple[str, ...] = ()
    if ":" in folded and field in ("footprint", "library_name"):
        library, _, folded = folded.partition(":")
        library_terms = words.terms(library)
    found, worded = clues.word_clues(field, words.terms(folded), library_terms)
    of_number, decoded = _first_number(field, folded)
    facts: dict[str, float | str] = {**worded, **dict(_coded_facts(field, folded))}

    package, size = None, ""
    if trust["shapes"]:
        package = find_package(folded)
        size = "" if package else find_chip_size(folded)
        if package or size:
            facts["mounting"] = package.mounting if package else "smd"
        if size:
            facts["size"] = size
        elif contacts := find_contacts(folded):
            facts["contacts"] = float(contacts)
    size = size or str(decoded.facts.get("size", "") if decoded else "")
    in_rows = field == "footprint" and bool(_ROWS_OF_PINS.search(folded))
    mounting = str(facts.get("mounting", ""))
    found += of_number + clues.shape_clues(field, package, size, mounting, in_rows=in_rows)

    if field in ("value", "description") and _SOCKET_FOR_PACKAGE.match(folded):
        found += (clues.sign_clue("package_socket", f"a socket for a package in the {field}"),)
    if field == "value" and folded.replace(".", "", 1).isdigit():
        found += (clues.sign_clue("bare_number", "a bare number as the value"),)

    quantities = find_quantities(folded) if trust["quantities"] else {}
    if field == "part_number":
        quantities = {key: quantities[key] for key in _PART_NUMBER_MEASURES if key in quantities}
    found += tuple(clues.unit_clues(field, quantities))
    wanted = tuple(item for item in quantities.items() if item[0] in _MODEL_MEASURES)
    return _shared(field, found, wanted, tuple(facts.items()), package, decoded)


def _coded_facts(field: str, folded: str) -> Iterator[tuple[str, float | str]]:
    if field in ("value", "description") and _MILLIOHMS.search(folded):
        yield "milliohms", "yes"
    if field == "value" and (microfarads := coded_microfarads(folded)):
        yield "coded_capacitance", microfarads
    if field == "value" and folded.startswith("32.768"):
        yield "frequency", 0.032768  # a watch crystal, however its unit is written
    if "jan" in folded and (grade := _JAN_GRADE.search(folded)):
        yield "jan_grade", grade[1].upper()


def _first_number(field: str, folded: str) -> tuple[tuple[Clue, ...], Decoded | None]:
    for number in _part_numbers(folded, whole=field == "part_number"):
        if decoded := decode(number):
            return clues.decoded_clues(field, decoded), decoded
        if found := clues.series_clues(field, number):
            return found, None
    return (), None


def _part_numbers(folded: str, *, whole: bool) -> Iterator[str]:
    """The words of a text that may be part numbers, in upper case and without hyphens."""
    for token in _NUMBER_TOKEN.findall(folded):
        if token.isalpha() and not (whole and len(token) > 5):
            continue
        if _CHIP_FOOTPRINT.fullmatch(token):
            continue
        if grade := _JAN_GRADE.match(token):
            yield token[grade.end() - len("1n4") :].replace("-", "").upper()
        if token[0].isdigit():
            # Among other words, a short number is an amount; alone it may be a 555 or a 7805.
            is_amount = len(token) < 8 and token != folded and token.replace(".", "").isdigit()
            if (is_amount and not whole) or _PLAIN_QUANTITY.fullmatch(token):
                continue
            if code := _ORDER_CODE.match(token):
                yield token[code.end() :].replace("-", "").upper()
        yield token.replace("-", "").upper()
    if whole and " " in folded:
        yield folded.replace(" ", "").replace("-", "").upper()
