"""A column's header: the name to match it by, and the unit that it states."""

import re
import unicodedata
from collections.abc import Iterable

_LONGEST_HEADER = 120
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*+)[)\]][\s*:]*+$")
_UNIT = re.compile(
    r"(?:°|deg ?)?[CF]|°?[CK]/W|K|%|[mk]?[VWA]|[pnuμ]F|[kMG]?Hz|[kM]?(?:Ω|[Oo]hms?)|eV|FITs?|FPMH"
    r"|(?i:h|hrs?|hours|days|years|pcs)"
)
_TRAILING_UNIT = re.compile(rf"(?:\s?[,/]\s?|\sin\s|[\s_]|(?=[°%]))({_UNIT.pattern})$")
_NOT_A_LETTER = re.compile(r"[\W_]+")


def words(header: str) -> list[str]:
    """The header's words in lower case, without accents or punctuation."""
    text = header[:_LONGEST_HEADER].replace("#", " no ")
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.replace("°", " ").replace("º", " "))
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return _NOT_A_LETTER.sub(" ", text.casefold()).split()


def header_key(header: str) -> str:
    """What is compared: case, spaces, accents and punctuation make no difference."""
    return "".join(words(header))


def snake_case(header: str) -> str:
    return "_".join(words(header))


def split_unit(header: str) -> tuple[str, str]:
    """`Capacitance (uF)` as its name and its unit; the unit is "" where there is none."""
    text = unicodedata.normalize("NFKC", header[:_LONGEST_HEADER].replace("º", "°"))
    text = " ".join(text.split())
    match = _BRACKETED.search(text) or _TRAILING_UNIT.search(text)
    if match is None or not header_key(text[: match.start()]):
        return text, ""
    return text[: match.start()].strip(), match[1].strip().removeprefix("in ")


def is_unit(text: str) -> bool:
    return _UNIT.fullmatch(unicodedata.normalize("NFKC", text[:_LONGEST_HEADER])) is not None


def are_units(cells: Iterable[object]) -> bool:
    """Whether the filled cells of a row give the units of the headers above them."""
    return all(cell == "-" or is_unit(str(cell).strip("()[]")) for cell in cells)


def with_unit(header: str, cell_below: str) -> str:
    unit = cell_below.strip("()[]")
    return f"{header} ({unit})" if is_unit(unit) and split_unit(header)[1] != unit else header
