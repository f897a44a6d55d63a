"""Cold standby of units whose failure rate is not constant: a sum of lives, by convolution.

With one unit running and the rest in reserve,

    Q(t) = (1 - switch) Q_unit(t) + switch * integral of f_unit(s) Q_rest(t - s) ds

and likewise R and the density. Each result is tabulated, to serve as the next one's reserve.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicHermiteSpline

from predict.system.laws import Law
from predict.system.lifetime import EARLIEST_HOURS, LATEST_HOURS, mttf_hours
from predict.system.state import Floats, State, Unsolvable

MOST_UNITS = 20
_TOLERANCE = 1e-7  # of the logarithm of the cumulative hazard
_AGREEMENT = 1e-5  # between the integral of R and the exact mean
_MOST_POINTS = 6_000
_LEAST_HAZARD, _MOST_HAZARD = 1e-60, 200.0
_HAZARD_LEVELS = np.concatenate(
    [10.0 ** np.arange(-60, -12, 6), 10.0 ** np.arange(-12, -1), 0.05 * 2.0 ** np.arange(13)]
)
_TOWARDS_AN_END = 0.5 * 3.0 ** -np.arange(24)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


def _landmarks(law: Law) -> Floats:
    """The times at which the cumulative hazard passes each level: where the law does its work."""
    early = np.full(len(_HAZARD_LEVELS), math.log(EARLIEST_HOURS))
    late = np.full(len(_HAZARD_LEVELS), math.log(LATEST_HOURS))
    for _ in range(50):
        middle = (early + late) / 2
        passed = law.at(np.exp(middle)).cumulative_hazard > _HAZARD_LEVELS
        early, late = np.where(passed, early, middle), np.where(passed, middle, late)
    return np.exp(early)


class _Table(Law):
    """A cubic through ln(-ln R) against ln t, which is straight for a Weibull life."""

    def __init__(self, rows: Floats) -> None:
        self._curve = CubicHermiteSpline(*rows)
        self._ends, self._end_slopes = rows[0, [0, -1]], rows[2, [0, -1]]
        self.typical_hours = math.exp(np.interp(0, rows[1], rows[0]))

    def state(self, hours: Floats, members: Sequence[State], with_flow: bool) -> State:
        hours = np.maximum(hours, 1e-300)
        log_hours = np.log(hours)
        within = np.clip(log_hours, *self._ends)
        slope = np.maximum(self._curve(within, 1), 0)
        cumulative = np.exp(np.minimum(self._curve(within) + slope * (log_hours - within), 10))
        return State.from_hazard(cumulative, cumulative * slope / hours)


def _half(
    hours: Floats, near: Law, far: Law, marks: tuple[Floats, Floats]
) -> tuple[NDArray[np.intp], Floats, State, State]:
    """A quadrature over s from 0 to t/2: each node's t and weight, `near` at s, `far` at t - s.

    Measuring each half from its own end keeps the digits of a short life beside a long one, and
    integrating over ln s tames a density that is infinite at 0.
    """
    t = hours[:, None]
    knots = np.hstack([t * _TOWARDS_AN_END, 0 * t + marks[0], t - marks[1]])
    knots = np.sort(np.clip(knots, np.minimum(marks[0][0], t * _TOWARDS_AN_END[-1]), t / 2), axis=1)
    widths = np.log1p(np.diff(knots, axis=1) / knots[:, :-1])
    row, piece = np.nonzero(widths)
    half_width = widths[row, piece, None] / 2
    s = knots[row, piece, None] * np.exp(half_width * (_NODES + 1))
    weights, row = (s * half_width * _WEIGHTS).ravel(), np.repeat(row, len(_NODES))
    return row, weights, near.at(s.ravel(), True), far.at(hours[row] - s.ravel(), True)


def _followed(
    hours: Floats, unit: Law, rest: Law, switch: float, marks: tuple[Floats, Floats]
) -> State:
    def summed(row: NDArray[np.intp], weights: Floats, running: State, reserve: State) -> Floats:
        parts = reserve.up, reserve.down, reserve.flow
        return np.array([np.bincount(row, weights * running.flow * p, len(hours)) for p in parts])

    row, weights, reserve, running = _half(hours, rest, unit, marks[::-1])
    late = summed(row, weights, running, reserve)
    up, down, flow = switch * (summed(*_half(hours, unit, rest, marks)) + late)
    own = unit.at(hours, True)
    return State.of(own.up + up, (1 - switch) * own.down + down, (1 - switch) * own.flow + flow)


def _tabulated(unit: Law, rest: Law, switch: float) -> _Table:
    marks = _landmarks(unit), _landmarks(rest)

    def sampled(log_hours: Floats) -> Floats:
        hours = np.exp(log_hours)
        state = _followed(hours, unit, rest, switch, marks)
        total = state.cumulative_hazard
        kept = (total > _LEAST_HAZARD) & (total < _MOST_HAZARD)
        slope = (hours * state.hazard)[kept] / total[kept]
        return np.stack([log_hours[kept], np.log(total[kept]), slope])

    rows = sampled(np.unique(np.log([*marks, marks[0] + marks[1]]).round(9)))
    middles = (rows[0, 1:] + rows[0, :-1]) / 2
    while len(middles) and rows.shape[1] < _MOST_POINTS:
        fresh = sampled(middles)
        missed = np.abs(CubicHermiteSpline(*rows)(fresh[0]) - fresh[1]) > _TOLERANCE
        rows = np.unique(np.hstack([rows, fresh]), axis=1)
        at = np.searchsorted(rows[0], fresh[0, missed])
        at = at[rows[0, at + 1] - rows[0, at] > 1e-7]
        middles = np.concatenate([rows[0, at - 1] + rows[0, at], rows[0, at] + rows[0, at + 1]]) / 2
    return _Table(rows)


def cold_standby(units: Sequence[Law], switch: float) -> Law:
    """`units` in switching order. The result is checked against the mean, which is exact."""
    if switch == 0:
        return units[0]
    if len(units) > MOST_UNITS:
        cause = f"it has more than the limit of {MOST_UNITS} units whose rate is not constant."
        raise Unsolvable(cause, "Use fewer spares.")
    mend = "Give its units constant rates, or describe it as parallel, which is on the safe side."
    if any(unit.can_last for unit in units):
        raise Unsolvable("it holds a unit that never fails beside one that ages.", mend)
    law = units[-1]
    for unit in units[-2::-1]:
        law = _tabulated(unit, law, switch)
    exact = sum(switch**order * mttf_hours(unit) for order, unit in enumerate(units))
    if not math.isclose(mttf_hours(law), exact, rel_tol=_AGREEMENT):
        raise Unsolvable("the sum of its units' lives cannot be found accurately.", mend)
    law.mean_hours = exact
    return law
