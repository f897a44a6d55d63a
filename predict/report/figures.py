"""Numbers in words, rounded to the figures that a prediction can bear."""

import math

from predict.units import HOURS_PER_YEAR

NO_VALUE = "n/a"
FACTOR_DIGITS = 4  # so that the factors shown multiply to the rate shown


def figure(value: float | None, digits: int = 3) -> str:
    """`digits` significant figures, with thousands separators: 1,230,000 or 0.00457."""
    if value is None or math.isnan(value):
        return NO_VALUE
    if math.isinf(value):
        return "infinite"
    if value == 0:
        return "0"
    scientific = f"{value:.{digits - 1}e}"
    exponent = int(scientific.partition("e")[2])
    if not -6 <= exponent < 10:
        return scientific
    return f"{float(scientific):,.{max(0, digits - 1 - exponent)}f}"


def signed(change: float) -> str:
    return f"{'+' if change > 0 else ''}{figure(change)}"


def hours(value: float | None) -> str:
    """A time in hours, with years beside it from one year up."""
    if value is None or not math.isfinite(value):
        return figure(value)
    years = f" ({figure(value / HOURS_PER_YEAR)} y)" if value >= HOURS_PER_YEAR else ""
    return f"{figure(value)} h{years}"


def percent(share: float | None) -> str:
    """A share that is not quite none or all never reads as 0 % or 100 %."""
    if share is None or math.isnan(share):
        return NO_VALUE
    if 0 < share < 0.0005:
        return "<0.1 %"
    if 0.9995 <= share < 1 - 1e-12:
        return ">99.9 %"
    return f"{100 * share:.1f} %"


def probability(value: float | None, complement: float | None = None) -> str:
    """A reliability or availability, with its nines and then three figures of the shortfall."""
    if value is None or math.isnan(value):
        return NO_VALUE
    shortfall = 1 - value if complement is None else complement
    if shortfall <= 0:
        return "1"
    if shortfall < 1e-9:
        return f"1 - {figure(shortfall)}"
    if value < 0.5:
        return figure(value)
    return f"{value:.{2 - math.floor(math.log10(shortfall))}f}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
