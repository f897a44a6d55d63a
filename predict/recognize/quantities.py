"""Pick the quantities out of running text: `4u7`, `50V`, `1/8W`, `32.768 kHz`, `256Kbit`."""

import re
from collections.abc import Mapping
from functools import cache

from predict.recognize.categories import rule_file

Quantities = Mapping[str, tuple[float, ...]]

# After "=" or "@" stands a characteristic or a test condition (Vf=0.6V, 20uA@40V), not a rating.
_QUANTITY = re.compile(
    r"(?P<condition>[=@<>~±] ?-?|(?<=[a-z0-9])-(?=\d++[acefhw](?![a-z0-9]))"
    r"|\d ?- ?(?=\d{1,3}+(?:\.\d)? ?v))?(?<![a-z0-9.])"
    r"(?P<number>1/\d{1,2}+(?= ?(?:w|вт))|3/4(?= ?w)|\d{1,6}+(?:[.,]\d{1,6}+)?|\.\d{1,6}+)"
    r"(?P<gap>[ -]?)(?P<unit>°?[a-zа-я]{1,6}+)(?P<decimals>\d{1,2}+f?)?(?![a-z0-9])"
)
_RATING_LABEL = re.compile(r"\b(?:vr|vrrm|vds|vdss|vceo|pd|ptot)(?:\.max)? {0,3}= {0,3}-?")
_WORDS_BY_WIDTH = re.compile(
    r"(?<![a-z0-9.])(\d{1,4}+) ?([kmg]) ?x ?(1|4|8|9|16|18|32|36)(?![\d.])"
)
_BINARY = {"k": 2**10, "m": 2**20, "g": 2**30}
_THOUSANDS = re.compile(r"[1-9]\d{0,2},000")
_THREE_DIGIT_CODE = re.compile(r"(10|12|15|18|22|27|33|39|47|56|68|82)([1-7])[jkmz]?(?![\w.,%])")


@cache
def _units() -> dict[str, tuple[str, float]]:
    return {
        unit: (measure, scale)
        for measure, units in rule_file("words")["units"].items()
        for unit, scale in units.items()
    }


def find_quantities(folded: str) -> Quantities:
    """The distinct amounts of each measure in a text, in the units of words.toml."""
    found: dict[str, tuple[float, ...]] = {}
    folded = folded.partition(" for ")[0]
    if "=" in folded:
        folded = _RATING_LABEL.sub(" ", folded)
    for condition, number, gap, unit, decimals in _QUANTITY.findall(folded):
        measure, scale = _units().get(unit, ("", 0.0))
        if not measure or (decimals and (gap or unit == "f" or not number.isdigit())):
            continue
        if condition == "-" or (gap == "-" and measure != "word_bits"):
            continue  # the end of a part number, as in BC817-40W or B230A-13-F
        if condition and measure not in ("hours", "celsius"):
            measure = f"condition_{measure}"
        amount = float(f"{_number(number, decimals.rstrip('f')) * scale:.12g}")
        amounts = found.setdefault(measure, ())
        if amount and amount not in amounts:
            found[measure] = (*amounts, amount)
    if "x" in folded and (memory := _WORDS_BY_WIDTH.search(folded)):
        found["memory_bits"] = (float(int(memory[1]) * _BINARY[memory[2]] * int(memory[3])),)
    return found


def _number(written: str, decimals: str) -> float:
    if "/" in written:
        above, below = written.split("/")
        return int(above) / int(below) if int(below) else 0.0
    if decimals:
        return float(f"{written}.{decimals}")
    return float(written.replace(",", "" if _THOUSANDS.fullmatch(written) else "."))


def coded_microfarads(folded: str) -> float | None:
    """The capacitance of a value that starts with a code such as `104`.

    Codes that end in 0 are left alone: `220` may be 22 pF, 220 pF or 220 µF.
    """
    code = _THREE_DIGIT_CODE.match(folded)
    return float(f"{code[1]}e{int(code[2]) - 6}") if code else None
