"""Read the package, the pin count and the chip size from a footprint's name or a description."""

import re
from functools import cache
from typing import NamedTuple

from predict.recognize.categories import rule_file

_MOST_PINS = 304
_MOST_BALLS = 3000
_MOST_OUTLINE_PINS = 8
# A number that goes on as a dimension (3.9, 7x7, 300mil, 127P600) is no pin count.
_COUNT = r"(\d{1,4}+)(?![.,]\d|x\d|p\d|mil|mm| ?%)"
_COUNTED = re.compile(
    r"(?<![a-z0-9.])(?:(\d{1,4}+)(?:[- ]?(?:pin|lead|ld)s?[- ]|-)?)?"
    rf"(d2pak|[a-z]{{2,9}}+)(?![a-z]|\d{{5}})(?:(?=(?:[-_ ]n?)?{_COUNT}))?"
)
_OUTLINE = re.compile(r"(?<![a-z])([a-z]{2,7}+)[-_ ]?(\d{1,4}+)(?:[a-z]{0,2}+-(\d)l?(?![\d.x]))?")
_IPC_PINS = re.compile(
    r"\d[px]\d{2,4}+-(\d{1,4}+)[a-z]{0,2}+(?![a-z0-9.])|-(\d{1,3}+)n(?![a-z0-9])"
)
_IPC_CHIP = re.compile(r"(?:res|cap|ind|led|dio|fus)(?:c|m|mp)(\d{4})x")
_FOUR_DIGITS = re.compile(
    r"(?<![\d.])(01005|\d{4})(?![\d]|\.\d)( ?metric| ?[unpk]?[fhvr]\b| ?(?:mah?|ohm|[km]?hz))?"
)
_ROWS_BY_COLUMNS = re.compile(r"(?<![\d.x])0?([1-4]) ?[x*] ?(\d{1,2}+)(?![\d.,x*]| ?mm)")
_COLUMNS_BY_ROWS = re.compile(r"(?<![\w.])(\d\d?) ?x ?([12])(?![\d.,x*]| ?mm)")
_EAGLE_STRIP = re.compile(r"(?<![a-z0-9])(?:ma|fe)(\d\d)-([12])(?!\d)")
_SPLIT_NAME = re.compile(r"(?<![a-z])(d2?)[- ](pak)|(power)[-_ ](di|so|pak)")
_POSITIONS = re.compile(
    r"(?<![\d.])(?<![a-z]{2})(?<!\d[a-z])(\d{1,3}+)"
    r"(?:p|[- ]?(?:pins?|pos|positions?|ways?|ckts?|circuits?|contacts?|pol|polig"
    r"|конт|芯|针|極|ピン))"
    r"(?![a-z0-9])|(?<![a-z])(?:con|conn|header|hdr)[-_ ]?(\d{1,2}+)(?![a-z0-9.])"
)


class Package(NamedTuple):
    """A named package. The other fields are its group's in packages.toml."""

    name: str
    pins: int | None
    mounting: str
    votes: str
    handbook_class: str = ""
    power: bool = False
    needs_count: bool = False


@cache
def _named() -> dict[str, Package]:
    """Every package by its name without hyphens. `pins` is None where the name carries it."""
    found = {}
    for table in rule_file("packages")["package"]:
        shared = {key: value for key, value in table.items() if key != "names"}
        for entry in table["names"].split():
            name, _, pins = entry.partition(":")
            package = Package(name, int(pins) if pins else None, **shared)
            found[name.replace("-", "").lower()] = package
    return found


def find_package(folded: str) -> Package | None:
    named = _named()
    if "pak" in folded or "power" in folded:
        folded = _SPLIT_NAME.sub(lambda match: "".join(filter(None, match.groups())), folded)
    for letters, number, pins in _OUTLINE.findall(folded):
        if package := named.get(letters + number):
            told = pins and 2 <= int(pins) <= _MOST_OUTLINE_PINS
            return package._replace(pins=int(pins)) if told else package
    found = None
    for before, name, after in _COUNTED.findall(folded):
        if not (package := named.get(name)):
            continue
        if package.pins is not None:
            return package
        ipc = _IPC_PINS.search(folded)
        count = int((ipc[1] or ipc[2]) if ipc else before or after or 0)
        if ipc and count % 2 and name.endswith(("qfn", "qfp")):
            count -= 1  # the thermal pad
        if 2 <= count <= (_MOST_BALLS if name.endswith("ga") else _MOST_PINS):
            return package._replace(pins=count)
        if not after and len(name) > 2 and not package.needs_count:
            found = found or package
    return found


def find_chip_size(folded: str) -> str:
    """The inch size of a chip part. 0402 and 0603 are inch unless the name says metric."""
    sizes, from_metric = rule_file("packages")["chip_watts"], rule_file("packages")["inch_size"]
    if ipc := _IPC_CHIP.search(folded):
        return from_metric.get(ipc[1], "")
    for digits, suffix in _FOUR_DIGITS.findall(folded):
        if "metric" in suffix or (digits not in sizes and not suffix):
            if digits in from_metric:
                return from_metric[digits]
        elif digits in sizes and (not suffix or digits[0] == "0" or suffix == "r"):
            return digits
    return ""


def find_contacts(folded: str) -> int | None:
    """A connector's contacts, from `2x05`, `10POS`, `4-pin` or `CON3`."""
    if strip := _EAGLE_STRIP.search(folded):
        return int(strip[1]) * int(strip[2]) or None
    if grid := _ROWS_BY_COLUMNS.search(folded) or _COLUMNS_BY_ROWS.search(folded):
        return int(grid[1]) * int(grid[2]) or None
    if positions := _POSITIONS.search(folded):
        return int(positions[1] or positions[2]) or None
    return None
