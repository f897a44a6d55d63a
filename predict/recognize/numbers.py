"""Read manufacturers' part numbers: the family from how one starts, the values from its fields."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

from predict.recognize.categories import Category, categories, category_tables, rule_file

_LITERAL_START = re.compile(r"[A-ZА-Я0-9.]*+")
_WILDCARDS = str.maketrans(
    {"#": r"\d", "@": "[A-Z]", "?": ".", ".": r"\.", "*": "", "!": r"(?!\d)"}
)
_WILD = re.compile(r"\[[^]]*+]|[#@?]")
_ANY = re.compile(r"[#@?]")
_PICOFARADS_PER_MICROFARAD = 1e6


class Series(NamedTuple):
    """A series that a part number may belong to. `sureness` grows with how much of it matched."""

    category: Category
    start: str
    sureness: float


@dataclass(frozen=True, eq=False)
class Decoded:
    """A part number that fits a numbering scheme in full."""

    category: Category
    scheme: str
    facts: Mapping[str, float | str]


def _coded(code: str) -> float:
    """Two digits and a count of zeros, or R for the point. KEMET's 9 and 8 divide instead."""
    if "R" in code:
        return float(code.replace("R", "."))
    zeros = int(code[-1])
    return float(f"{code[:-1]}e{zeros - 10 if zeros >= 8 else zeros}")


_ARITHMETIC: dict[str, Callable[[str], float | str]] = {
    "text": str,
    "plain": lambda code: float(code.replace("R", ".")),
    "coded": _coded,
    "coded_pf": lambda code: _coded(code) / _PICOFARADS_PER_MICROFARAD,
    "tantalum_volts": lambda code: 6.3 if code == "006" else float(code.replace("R", ".")),
    "kilobits": lambda code: float(code) * 2**10,
}


@cache
def _series_by_start() -> dict[str, list[tuple[str, Category]]]:
    found = defaultdict(list)
    for name, table in category_tables().items():
        category = categories()[name]
        for pattern in table.get("numbers", "").replace("-", "").split():
            start = pattern if pattern.isalnum() else _LITERAL_START.findall(pattern)[0]
            rest = pattern[len(start) :] or ("#" if start[-1].isalpha() else "")
            found[start].append((rest, category))
    return dict(found)


@lru_cache(maxsize=2**12)
def _schemes_for(beginning: str) -> list[tuple[str, int]]:
    """The start and the index of each scheme that a number with these first characters may fit."""
    return [
        (start, index)
        for index, scheme in enumerate(rule_file("schemes")["scheme"])
        for start in scheme["starts"].split()
        if beginning.startswith(start[:2])
    ]


@cache
def _beginnings() -> frozenset[str]:
    """Every text that some series' start begins with. Most numbers leave these within 3 steps."""
    starts = _series_by_start()
    return frozenset(start[:length] for start in starts for length in range(1, len(start) + 1))


@cache
def _rest_rule(rest: str) -> tuple[re.Pattern[str], float]:
    """A pattern's wildcards, compiled when first needed, and how much matching them is worth."""
    literal = _WILD.sub("", rest).strip("*!$")
    return re.compile(rest.translate(_WILDCARDS)), len(literal) + rest.count("[") + len(
        _ANY.findall(rest)
    ) / 2


@cache
def _scheme_pattern(index: int) -> re.Pattern[str]:
    return re.compile(rule_file("schemes")["scheme"][index]["pattern"])


def series_of(number: str) -> list[Series]:
    """The best-fitting series in each family, best first. `number` is upper case, no hyphens."""
    best: dict[str, Series] = {}
    by_start, beginnings = _series_by_start(), _beginnings()
    longest = 0
    while longest < len(number) and number[: longest + 1] in beginnings:
        longest += 1
    for length in range(longest, 0, -1):
        start = number[:length]
        for rest, category in by_start.get(start, ()):
            rule, worth = _rest_rule(rest)
            if match := rule.match(number, len(start)):
                series = Series(category, number[: match.end()], len(start) + worth)
                rival = best.get(category.family)
                if rival is None or series.sureness > rival.sureness:
                    best[category.family] = series
    return sorted(best.values(), key=lambda series: -series.sureness) if best else []


def decode(number: str) -> Decoded | None:
    """What a part number's fields say. A code that its table lacks says nothing."""
    for start, index in _schemes_for(number[:2]):
        if number.startswith(start) and (match := _scheme_pattern(index).match(number)):
            return _decoded(index, match.groups())
    return None


@lru_cache(maxsize=2**16)
def _decoded(index: int, codes: tuple[str, ...]) -> Decoded:
    scheme = rule_file("schemes")["scheme"][index]
    facts = {
        fact: value
        for fact, (group, codec) in scheme.get("fields", {}).items()
        if (value := _read_code(codes[group - 1], codec))
    }
    category = categories()[scheme["category"]]
    return Decoded(category, scheme["name"], scheme.get("facts", {}) | facts)


def _read_code(code: str | None, codec: str) -> float | str | None:
    if not code:
        return None
    if codec in _ARITHMETIC:
        return _ARITHMETIC[codec](code)
    value = rule_file("schemes")["codes"][codec].get(code)
    return float(value) if isinstance(value, int) else value
