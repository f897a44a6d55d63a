"""A model input as written (`100 nF`, `4u7`, `1/4W`, `40%`) as a number in the library's unit."""

import math
import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from predict.bom.grid import Cell, as_text, error_cause
from predict.bom.model import NOT_GIVEN, Given
from predict.bom.notation import LEADING_NUMBER, LONGEST_NUMBER, plain, read_digits
from predict.units import ABSOLUTE_ZERO_C, UnitError, parse_hours

_EXPONENTS = {
    **{"": 0, "p": -12, "P": -12, "n": -9, "N": -9, "u": -6, "U": -6, "μ": -6, "m": -3},
    **{"k": 3, "K": 3, "M": 6, "Meg": 6, "meg": 6, "MEG": 6, "G": 9, "g": 9},
    **{"п": -12, "н": -9, "мк": -6, "м": -3, "к": 3, "М": 6},
}
# For each library unit: its power of ten, and how its base unit is spelt, longest first.
_SI_UNITS = {
    "W": (0, ("watts", "watt", "вт", "w")),
    "V": (0, ("volts", "volt", "vrms", "vdc", "vac", "vpk", "dc", "v", "в")),
    "A": (0, ("amperes", "ampere", "amps", "arms", "amp", "adc", "a", "а")),
    "μF": (-6, ("farad", "fd", "f", "ф")),
    "MHz": (6, ("hertz", "hz", "гц")),
    "Ω": (0, ("ohms", "ohm", "ом", "ω", "r")),
    "eV": (0, ("ev",)),
}
_TEMPERATURE_SCALES = {
    **dict.fromkeys(("", "c", "с", "celsius"), (0.0, 1.0)),
    **dict.fromkeys(("f", "fahrenheit"), (-32.0, 5 / 9)),
    **dict.fromkeys(("k", "kelvin"), (ABSOLUTE_ZERO_C, 1.0)),
}
# How many of each other spelling make one of the unit.
_PER_UNIT: dict[str, dict[str, float]] = {
    "ratio": {"%": 100, "percent": 100},
    "°C/W": {"k/w": 1},
    "MW": {"kw": 1e3, "w": 1e6},
    "kW": {"w": 1e3},
    "km": {"m": 1e3},
    "": {"k": 1e-3, "pcs": 1, "pin": 1, "pins": 1, "count": 1},
}
_EXAMPLES = {
    "W": "0.25, 250 mW or 1/4 W",
    "V": "3.3, 3.3 V or 3V3",
    "A": "0.5 or 500 mA",
    "μF": "0.1 uF, 100 nF or 4u7",
    "MHz": "16 MHz or 32.768 kHz",
    "°C": "55, 55 °C or 131 °F",
    "Ω": "470, 4.7 kΩ or 4k7",
    "h": "2000, 2000 h or 5 y",
    "ratio": "0.4 or 40%",
    "bits": "65536, 64K, 4 Mbit or 32 kB",
}
_MARK_AS_POINT = re.compile(r"(\d++)([^\W\d_])(\d++)(\D*+)")
_FRACTION = re.compile(r"(\d++) ?/ ?(\d++)(.*)")
_MEMORY = re.compile(r"(?:([kmg])i?)?+(bits?|bytes?|b|)(?:[x×*](\d{1,3})(?:bits?)?)?", re.I | re.A)
_DEGREES = re.compile(r"°|degrees?|deg")


def parse_quantity(cell: Cell, unit: str, bare_unit: str = "") -> float:
    """The cell's value in `unit`. A bare number is in `bare_unit`, or else in `unit` already."""
    if cause := error_cause(cell):
        raise UnitError(f"the cell {cause}.", "Correct the cell.")
    unit = plain(unit)
    number, suffix = _split(cell, unit)
    value = _convert(number, "".join((suffix or plain(bare_unit)).split()), unit)
    if math.isfinite(value):
        return value
    if not suffix and bare_unit and math.isfinite(number):
        cause = f'the unit "{bare_unit}" in the header does not fit this input.'
        raise UnitError(cause, f"Head the column with {unit or 'no unit'}.")
    what = {"": "a plain number", "ratio": "a ratio"}.get(unit, f"a value in {unit}")
    mend = f"Write it as {_EXAMPLES.get(unit, 'one number')}."
    raise UnitError(f'"{as_text(cell)[:40]}" is not {what}.', mend)


def _split(cell: Cell, unit: str) -> tuple[float, str]:
    """The number (NaN if there is none) and what follows it."""
    if isinstance(cell, int | float):
        return float(cell), ""
    if cell is None or len(cell) > LONGEST_NUMBER:
        return math.nan, ""
    text = plain(cell.replace("½", " 1/2").replace("¼", " 1/4"))
    if unit in _SI_UNITS and (match := _MARK_AS_POINT.fullmatch(text)) and match[2] not in "eE":
        return float(f"{match[1]}.{match[3]}"), match[2] + match[4]
    if unit in ("W", "A", "ratio") and (match := _FRACTION.fullmatch(text)):
        return int(match[1]) / (int(match[2]) or math.nan), match[3]
    if match := LEADING_NUMBER.match(text):
        return read_digits(match[0]), text[match.end() :]
    return math.nan, ""


def _convert(number: float, suffix: str, unit: str) -> float:
    """NaN where the suffix is no unit of the same kind."""
    if not suffix:
        return number
    if unit in _SI_UNITS:
        return _scaled(number, suffix, unit)
    folded = _DEGREES.sub("", suffix.casefold())
    if unit == "°C":
        offset, scale = _TEMPERATURE_SCALES.get(folded, (math.nan, 1.0))
        return round((number + offset) * scale, 10)
    if unit == "h":
        try:
            return number * parse_hours(f"1 {suffix}") if suffix[0].isalpha() else math.nan
        except UnitError:
            return math.nan
    if unit == "bits":
        return _bits(number, suffix)
    own = _DEGREES.sub("", "".join(unit.casefold().split()))
    return number / {**_PER_UNIT.get(unit, {}), own: 1}.get(folded, math.nan)


def _scaled(number: float, suffix: str, unit: str) -> float:
    power, spellings = _SI_UNITS[unit]
    base = next((word for word in spellings if suffix.lower().endswith(word)), "")
    prefix = suffix[: len(suffix) - len(base)]
    if prefix == "m" and unit == "MHz":
        prefix = "M"  # "16mhz": no part is clocked in millihertz
    elif prefix == "M" and unit in ("W", "V", "A"):
        prefix = "m"  # distributors write "250MW" and "300MA" in capitals
    elif unit == "μF" and prefix in ("m", "M") and (prefix, base) != ("m", "f"):
        if base != "fd":
            return math.nan  # "MF" is micro on old drawings and milli in capitals
        prefix = "u"
    if prefix not in _EXPONENTS:
        return math.nan
    # Scaled in decimal, so that 100 nF is exactly the float 0.1.
    digits, _, exponent = f"{number:.14e}".partition("e")
    return float(f"{digits}e{int(exponent) + _EXPONENTS[prefix] - power}") if exponent else number


def _bits(number: float, suffix: str) -> float:
    match = _MEMORY.fullmatch(suffix)
    if match is None:
        return math.nan
    prefix, word, width = match.groups()
    in_bytes = word == "B" or word.lower().startswith("byte")
    multiple = 1024 ** ("kmg".index(prefix.lower()) + 1) if prefix else 1
    return number * multiple * (8 if in_bytes else 1) * int(width or 1)


def numbers(given: Given, unit: str) -> tuple[NDArray[np.float64], dict[int, UnitError]]:
    """Every line's value in `unit`, NaN where it is absent or bad, and why each bad one is bad."""
    values = np.full(len(given.cells), np.nan)
    errors: dict[int, UnitError] = {}
    for index in np.flatnonzero(np.bincount(given.source_of - NOT_GIVEN)[1:]):
        lines = np.flatnonzero(given.source_of == index)
        bare_unit = given.sources[index].unit
        as_written = plain(bare_unit) in ("", plain(unit))
        codes, distinct = pd.factorize(given.cells[lines], use_na_sentinel=False)
        parsed, faults = distinct.tolist(), {}
        for code, cell in enumerate(parsed):
            if not (as_written and type(cell) is float and math.isfinite(cell)):
                try:
                    parsed[code] = parse_quantity(cell, unit, bare_unit)
                except UnitError as error:
                    parsed[code], faults[code] = math.nan, error
        values[lines] = np.array(parsed, np.float64)[codes]
        bad = np.flatnonzero(np.isnan(values[lines]))
        errors.update(zip(lines[bad].tolist(), (faults[code] for code in codes[bad]), strict=True))
    return values, dict(sorted(errors.items()))
