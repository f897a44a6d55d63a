"""Times, failure rates and shares as people write them."""

import math
import re

HOURS_PER_YEAR = 8760.0
MILLION_HOURS = 1e6
FIT_PER_FPMH = 1000.0
ABSOLUTE_ZERO_C = -273.15

_LONGEST_TEXT = 100
_NUMBER_THEN_UNIT = re.compile(r"([-+]?[\d.,]++(?:e[-+]?\d++)?+)(.*)", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?:,\d{3})++(?:\.\d*+)?")

_HOURS = {
    **dict.fromkeys(("", "h", "hr", "hrs", "hour", "hours"), 1.0),
    **dict.fromkeys(("s", "sec", "second", "seconds"), 1 / 3600),
    **dict.fromkeys(("min", "minute", "minutes"), 1 / 60),
    **dict.fromkeys(("kh", "khr", "khrs", "khours"), 1e3),
    **dict.fromkeys(("mh", "mhr", "mhrs", "mhours", "millionhours"), MILLION_HOURS),
    **dict.fromkeys(("d", "day", "days"), 24.0),
    **dict.fromkeys(("w", "week", "weeks"), 168.0),
    **dict.fromkeys(("mo", "month", "months"), HOURS_PER_YEAR / 12),
    **dict.fromkeys(("y", "yr", "yrs", "year", "years"), HOURS_PER_YEAR),
}
_FPMH = {
    **dict.fromkeys(("fpmh", "/mh", "/1e6h", "/10^6h", "f/10^6h", "/millionhours"), 1.0),
    **dict.fromkeys(("fit", "fits", "/1e9h", "/10^9h"), 1 / FIT_PER_FPMH),
    **dict.fromkeys(("%/1000h", "%/kh", "%/1000hours"), 10.0),
    **dict.fromkeys(("/h", "/hr", "/hour", "perhour"), MILLION_HOURS),
    **dict.fromkeys(("/y", "/yr", "/year", "peryear"), MILLION_HOURS / HOURS_PER_YEAR),
    **dict.fromkeys(("%/y", "%/yr", "%/year"), MILLION_HOURS / HOURS_PER_YEAR / 100),
}


class UnitError(ValueError):
    """A text is not the quantity asked for. The caller knows the place and adds it."""

    def __init__(self, cause: str, mend: str) -> None:
        super().__init__(f"{cause} {mend}")
        self.cause = cause
        self.mend = mend


def _number_and_unit(written: object, what: str, mend: str) -> tuple[float, str]:
    text = "".join(str(written).split()).replace("_", "").casefold()
    match = _NUMBER_THEN_UNIT.fullmatch(text) if len(text) <= _LONGEST_TEXT else None
    try:
        digits, unit = match.groups() if match else ("", "")
        number = float(digits.replace(",", "" if _GROUPED.fullmatch(digits) else "."))
    except ValueError:
        raise UnitError(f'"{str(written)[:40]}" is not {what}.', mend) from None
    return number, unit


def _checked(value: float, written: object, what: str, mend: str, allow_zero: bool) -> float:
    if not math.isfinite(value) or value < 0 or (value == 0 and not allow_zero):
        least = "zero or more" if allow_zero else "above zero"
        raise UnitError(f'"{written}" is not {what}: it must be finite and {least}.', mend)
    return value


def parse_hours(written: object, bare_unit: str = "h", *, allow_zero: bool = False) -> float:
    """Hours from `8760`, `8760 h`, `30 d` or `5 y`. A number alone is in `bare_unit`."""
    mend = "Write it as 8760, 8760 h, 30 d or 5 y."
    number, unit = _number_and_unit(written, "a time", mend)
    scale = _HOURS.get(unit or bare_unit.replace(" ", "").casefold())
    if scale is None:
        raise UnitError(f'"{written}" has no known unit of time.', mend)
    return _checked(number * scale, written, "a time", mend, allow_zero)


def parse_fpmh(written: object, bare_unit: str = "", *, allow_zero: bool = False) -> float:
    """Failures per million hours from `2.5 FPMH`, `2500 FIT`, `0.25 %/1000h` or `2.5e-6 /h`."""
    mend = "Write it as 2.5 FPMH, 2500 FIT, 0.25 %/1000h or 2.5e-6 /h."
    number, unit = _number_and_unit(written, "a failure rate", mend)
    unit = unit or bare_unit.replace(" ", "").casefold()
    if not unit:
        cause = f"the failure rate {written} has no unit, and FIT and FPMH differ by a thousand."
        raise UnitError(cause, mend)
    scale = _FPMH.get("/h" if unit == "1/h" else unit)
    if scale is None:
        raise UnitError(f'"{written}" has no known unit of failure rate.', mend)
    return _checked(number * scale, written, "a failure rate", mend, allow_zero)


def parse_share(written: object) -> float:
    """A share or probability from 0 to 1, written `0.9` or `90%`."""
    mend = "Write it as 0.9 or 90%."
    number, unit = _number_and_unit(written, "a share", mend)
    share = number / 100 if unit == "%" else number
    if unit not in ("", "%") or not 0 <= share <= 1:
        raise UnitError(f'"{written}" is not a share between 0 and 1.', mend)
    return share
