"""The mean life, as the integral of R, and the time at which R falls to a stated value."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from predict.system.laws import Law
from predict.system.state import Floats, State, Unsolvable

LATEST_HOURS = 1e150
EARLIEST_HOURS = 1e-150
_TOLERANCE = 1e-8  # of the coarse rule; the fine one, which is used, is far better
_NEGLIGIBLE = 1e-14
_CLEARANCE = 1e-6
_MOST_ROUNDS = 60
_PANEL_RATIO = 4.0


def _clenshaw_curtis(intervals: int) -> tuple[Floats, Floats]:
    """Nodes and weights on 0 to 1. The ends are nodes, so a sudden fall cannot hide beside one."""
    nodes = -np.cos(np.linspace(0, np.pi, intervals + 1))
    moments = [0 if order % 2 else 1 / (1 - order**2) for order in range(intervals + 1)]
    weights = np.linalg.solve(np.polynomial.chebyshev.chebvander(nodes, intervals).T, moments)
    return (nodes + 1) / 2, weights.astype(float)


_NODES, _FINE = _clenshaw_curtis(24)
_COARSE = _clenshaw_curtis(12)[1]


def _ladder(law: Law, early: Callable[[Floats], bool], late: Callable[[Floats], bool]) -> Floats:
    """Rows of times in a fixed ratio, up and down; widened until both ends are far enough out."""

    def sampled(hours: Floats) -> Floats:
        state = law.at(hours)
        return np.stack([hours, state.up, state.down])

    further = _PANEL_RATIO ** np.arange(1, 9)
    start = min(law.typical_hours, LATEST_HOURS)
    rungs = sampled(start * _PANEL_RATIO ** np.arange(-4, 12))
    while not early(rungs) and rungs[0, 0] > EARLIEST_HOURS:
        rungs = np.hstack([sampled(rungs[0, 0] / further[::-1]), rungs])
    while not late(rungs) and rungs[0, -1] < LATEST_HOURS:
        rungs = np.hstack([rungs, sampled(rungs[0, -1] * further)])
    return rungs


def mttf_hours(law: Law) -> float:
    """NaN where the law has no time in it."""
    if not law.timed:
        return math.nan
    if law.can_last:
        return math.inf
    if law.mean_hours is not None:
        return law.mean_hours

    # R never rises, so t R(t) at any time is a floor under the integral.
    def matters(rungs: Floats, row: int) -> Floats:
        return rungs[0] * rungs[row] > _NEGLIGIBLE * (rungs[0] * rungs[1]).max()

    hours, up, _ = rungs = _ladder(
        law,
        lambda rungs: rungs[1, 0] > 0 and not matters(rungs, 2)[0],
        lambda rungs: rungs[1, -1] < _NEGLIGIBLE and not matters(rungs, 1)[-1],
    )
    first = max(int(np.argmax(matters(rungs, 2))) - 1, 0)
    last = int(np.flatnonzero(matters(rungs, 1))[-1]) + 1
    edges = hours[first : last + 1]
    total, floor = float(edges[0]), float((hours * up).max())
    starts, widths = edges[:-1], np.diff(edges)
    for _ in range(_MOST_ROUNDS):
        times = starts[:, None] + widths[:, None] * _NODES
        values = law.at(times.ravel()).up.reshape(times.shape)
        fine = widths * (values @ _FINE)
        rough = np.abs(fine - widths * (values[:, ::2] @ _COARSE)) > _TOLERANCE * floor
        total += float(fine[~rough].sum())
        if not rough.any():
            return total
        starts = np.concatenate([starts[rough], starts[rough] + widths[rough] / 2])
        widths = np.tile(widths[rough] / 2, 2)
    raise Unsolvable("its MTTF does not converge.", "Check its members' lives.")


def hours_to(law: Law, reliability: float) -> float:
    """When R falls to `reliability`: infinite if it never does, NaN where the law has no time."""
    if not law.timed:
        return math.nan
    goal = -math.log(reliability)
    if law.rate_per_hour is not None:
        return goal / law.rate_per_hour if law.rate_per_hour else math.inf
    if law.can_last and law.at(np.array([LATEST_HOURS])).up[0] >= reliability:
        return math.inf
    from scipy.optimize import brentq

    # R may rest at the very value, as after a switch of 0.9, so the bracket keeps clear of it.
    def early(rungs: Floats) -> NDArray[np.bool_]:
        return State.of(rungs[1], rungs[2], 0).cumulative_hazard < goal * (1 - _CLEARANCE)

    def late(rungs: Floats) -> NDArray[np.bool_]:
        return State.of(rungs[1], rungs[2], 0).cumulative_hazard > goal * (1 + _CLEARANCE)

    rungs = _ladder(law, lambda rungs: early(rungs)[0], lambda rungs: late(rungs)[-1])
    if not (early(rungs)[0] and late(rungs)[-1]):
        return math.inf if early(rungs)[0] else 0.0

    def excess(log_hours: float) -> float:
        # On these scales most lives are nearly straight lines.
        hazard = law.at(np.exp([log_hours])).cumulative_hazard[0]
        return math.log(min(max(hazard, 1e-300), 1e300) / goal)

    before, after = rungs[0, early(rungs)][-1], rungs[0, late(rungs)][0]
    return math.exp(brentq(excess, math.log(before), math.log(after), xtol=1e-11, maxiter=500))
