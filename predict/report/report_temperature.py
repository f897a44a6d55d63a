"""The report's curve of MTBF against ambient temperature.

Its template draws it, since importing matplotlib takes longer than the rest of a small report.
"""

import math
from typing import NamedTuple

from predict.compare.sweep import sweep
from predict.prediction import Prediction
from predict.units import ABSOLUTE_ZERO_C

STEP_C = 10
STEPS_BELOW, STEPS_ABOVE = 3, 4
MOST_TICKS = 5


class Point(NamedTuple):
    ambient_c: float
    fpmh: float
    mtbf_hours: float
    complete: bool
    is_design: bool
    across: float  # from 0 to 1, as is `up`
    up: float


class Curve(NamedTuple):
    points: list[Point]
    ticks: list[tuple[float, float]]  # hours, and how far up
    warnings: tuple[str, ...]


def temperature_curve(prediction: Prediction) -> Curve | None:
    """None where the ambient setting moves nothing, as in a parts count."""
    if prediction.settings.method != "stress" or not (prediction.lines["share"] > 0).any():
        return None
    steps = range(-STEPS_BELOW, STEPS_ABOVE + 1)
    ambients = [prediction.ambient_c + STEP_C * step for step in steps]
    swept = sweep(prediction, "temperature", [each for each in ambients if each > ABSOLUTE_ZERO_C])
    rows = [row for row in swept.points.itertuples() if 0 < row.fpmh < math.inf]
    if len({row.fpmh for row in rows}) < 2:
        return None
    # With no ambient set, lines and phases in other environments each run at their own, so the
    # sweep's middle point need not be the design.
    ticks = _ticks(max(row.mtbf_hours for row in rows))
    coldest, span = rows[0].value, rows[-1].value - rows[0].value
    points = [
        Point(
            row.value,
            row.fpmh,
            row.mtbf_hours,
            row.complete,
            row.value == prediction.ambient_c and math.isclose(row.fpmh, prediction.fpmh),
            (row.value - coldest) / span,
            row.mtbf_hours / ticks[-1],
        )
        for row in rows
    ]
    return Curve(points, [(tick, tick / ticks[-1]) for tick in ticks], swept.warnings)


def _ticks(highest: float) -> list[float]:
    """Round figures from 0 to `highest` or just past it."""
    decade = 10.0 ** math.floor(math.log10(highest / MOST_TICKS))
    step = next(n * decade for n in (1, 2, 5, 10, 20) if n * decade * MOST_TICKS >= highest)
    return [step * count for count in range(math.ceil(highest / step) + 1)]
