"""Test selection by linear programs: exact for perfect tests, a lower bound for imperfect ones.

In both, the variables are one for each test (chosen), then one for each fault (missed), then one
more for each fault (not isolated).
"""

from time import monotonic
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, brentq, milp

from predict.testability.coverage import told_apart
from predict.testability.local_search import TOLERANCE, Choice, Goal
from predict.testability.matrix import Flags, Floats, Indices

# HiGHS works to absolute tolerances near 1e-6, so shares and costs are scaled up.
_SCALE = 1e4
_MOST_ROUNDS = 12
_SOLVED = 0


class _Program:
    def __init__(self, goal: Goal, known_cost: float) -> None:
        self._faults, self._tests = goal.matrix.fails.shape
        self._cost_scale = _SCALE / known_cost
        no_faults, no_tests = np.zeros(self._faults), np.zeros(self._tests)
        affordable = goal.costs <= known_cost
        self._objective = np.r_[goal.costs * affordable * self._cost_scale, no_faults, no_faults]
        self._bounds = Bounds(0, np.r_[affordable, no_faults + 1, no_faults + 1])
        shares = goal.shares * _SCALE
        losses = [np.r_[no_tests, shares, no_faults], np.r_[no_tests, no_faults, shares]]
        allowed = shares.sum() - (np.array([goal.detection, goal.isolation]) - TOLERANCE) * _SCALE
        self._constraints = [LinearConstraint(np.array(losses), ub=allowed)]

    def require(self, per_test: Floats, losses: Indices | None, least: Floats | float) -> None:
        """Each row of `per_test` times the chosen tests, plus its loss, is `least` or more."""
        rows = len(per_test)
        own = sparse.csr_matrix((rows, 2 * self._faults))
        if losses is not None:
            own = sparse.csr_matrix((np.ones(rows), (np.arange(rows), losses)), shape=own.shape)
        matrix = sparse.hstack([sparse.csr_matrix(per_test), own])
        self._constraints.append(LinearConstraint(matrix, lb=least))

    def solve(self, deadline: float, *, whole: bool) -> tuple[Floats | None, float, bool]:
        """The tests chosen if any, a lower bound on the cost, and whether the solver finished."""
        result: Any = milp(
            self._objective,
            constraints=self._constraints,
            integrality=whole & (np.arange(len(self._objective)) < self._tests),
            bounds=self._bounds,
            options={"time_limit": max(deadline - monotonic(), 0.01), "mip_rel_gap": 0},
        )
        solved = result.status == _SOLVED
        bound = result.fun if solved else (whole and result.get("mip_dual_bound")) or 0.0
        chosen = None if result.x is None else result.x[: self._tests]
        return chosen, max(0.0, bound / self._cost_scale), solved


def cheapest_perfect(goal: Goal, best: Choice, deadline: float) -> tuple[Choice, float]:
    """The cheapest set of perfect tests that was found, and a lower bound on any set's cost.

    Most pairs of states are parted by any likely set, so a pair becomes a constraint only once a
    solution has confused it.
    """
    faults = len(goal.shares)
    program = _Program(goal, goal.cost(best))
    program.require(goal.matrix.fails, np.arange(faults), 1)
    bound = _counting_bound(goal)
    while monotonic() < deadline:
        solution, least, solved = program.solve(deadline, whole=True)
        bound = max(bound, least)
        if solution is None:
            break
        trial = goal.choice(solution > 0.5)
        if goal.met_by(trial):
            best = min(best, trial, key=goal.cost)
            return best, goal.cost(best) if solved else bound
        if bound >= goal.cost(best) * (1 - TOLERANCE):
            break
        # This also shuts out a set that passed only within the solver's tolerance.
        program.require(np.where(trial.chosen, 0.0, 1.0)[None], None, 1)
        if goal.isolation:
            fault, state = _hardest_pairs(goal, told_apart(trial.confusion) == 0)
            program.require(np.abs(goal.states[fault] - goal.states[state]), faults + fault, 1)
    return best, bound


def _counting_bound(goal: Goal) -> float:
    """n perfect tests have 2^n - 1 signatures, and each isolated fault needs its own."""
    reached = np.r_[0, np.sort(goal.shares)[::-1].cumsum()]
    fewest_faults = int(np.searchsorted(reached, goal.isolation - TOLERANCE))
    return float(np.sort(goal.costs)[: fewest_faults.bit_length()].sum())


def _hardest_pairs(goal: Goal, confused: Flags, each: int = 8) -> tuple[Indices, Indices]:
    """For each fault, the few states confused with it that the fewest tests could part from it."""
    fails = goal.matrix.fails
    parting = np.where(confused, fails @ (1 - goal.states.T) + (1 - fails) @ goal.states.T, np.inf)
    nearest = np.argsort(parting, axis=1, kind="stable")[:, :each]
    fault, rank = np.nonzero(np.take_along_axis(confused, nearest, axis=1))
    return fault, nearest[fault, rank]


def bound_imperfect(goal: Goal, best: Choice, deadline: float) -> float:
    """A lower bound on the cost, with tests allowed in fractions, by cutting planes.

    Each fault's losses are bounded below by convex functions of the tests chosen, so every tangent
    is a valid constraint and the bound holds after any number of rounds.
    """
    faults = len(goal.shares)
    program = _Program(goal, goal.cost(best))
    point = best.chosen.astype(np.float64)
    bound = 0.0
    for _ in range(_MOST_ROUNDS):
        missed = np.exp(goal.log_passes @ point)
        slopes = missed[:, None] * goal.log_passes
        program.require(-slopes, np.arange(faults), missed - slopes @ point)
        if goal.agreements is not None:
            lost, slopes = _not_isolated(goal.agreements, point)
            program.require(-slopes, faults + np.arange(faults), lost - slopes @ point)
        solution, least, solved = program.solve(deadline, whole=False)
        bound = max(bound, least)
        if solution is None or not solved or monotonic() > deadline:
            break
        point = (point + solution) / 2  # to go only halfway damps the method's zigzag
    return bound


def _not_isolated(agreements: Floats, point: Floats) -> tuple[Floats, Floats]:
    """A convex lower bound on each fault's chance of not being isolated, and its gradient.

    With q the chances of being confused with each other state, 1 - Π(1 - q) ≥ 1 - exp(-Σq), and
    t = log Σq is convex in the tests chosen. 1 - exp(-exp(t)) is convex only for small t, so from
    a knee on it is replaced by the straight line to its value at the largest t.
    """
    faults = agreements.shape[1] - 1
    logs = np.tensordot(point, agreements, 1)[:-1]
    np.fill_diagonal(logs, -np.inf)
    level = np.logaddexp.reduce(logs, axis=1)
    level_slopes = np.einsum("ik,jik->ij", np.exp(logs - level[:, None]), agreements[:, :-1])

    def curve(t: Any) -> tuple[Any, Any]:
        return -np.expm1(-np.exp(t)), np.exp(t - np.exp(t))

    top = np.log(faults + 1)
    knee = brentq(lambda t: curve(t)[0] + curve(t)[1] * (top - t) - curve(top)[0], -50, 0)
    touching = np.minimum(level, knee)
    height, slope = curve(touching)
    return height + slope * (level - touching), slope[:, None] * level_slopes
