"""The cheapest set of tests that meets targets for detection and isolation."""

from dataclasses import dataclass
from time import monotonic

import numpy as np

from predict.testability.coverage import coverage
from predict.testability.local_search import TOLERANCE, Goal, exhausted, greedy, improved
from predict.testability.matrix import Matrix

MOST_TESTS_EXHAUSTED = 24
_SEARCH_SHARE = 0.5  # of the time; the rest is for the proof or the bound
_GREEDY_SECONDS = 5.0  # at least, whatever the time limit
_SAME_COST = 1e-9


@dataclass(frozen=True)
class Chosen:
    tests: tuple[int, ...]
    cost: float
    lower_bound: float
    detection: float
    isolation: float
    reachable: bool
    best_detection: float  # with every test
    best_isolation: float


def cheapest_tests(matrix: Matrix, detection: float, isolation: float, seconds: float) -> Chosen:
    """A target that is out of reach is lowered to the best that can be had.

    With no time, this is the greedy set.
    """
    start = monotonic()
    best_detection, best_isolation = coverage(matrix, list(range(len(matrix.tests))))
    goal = Goal(matrix, min(detection, best_detection), min(isolation, best_isolation))
    choice = greedy(goal, start + max(seconds, _GREEDY_SECONDS))
    bound = 0.0
    if seconds and goal.cost(choice):
        choice = improved(goal, choice, start + _SEARCH_SHARE * seconds)
    if seconds and goal.cost(choice):
        from predict.testability.programs import bound_imperfect, cheapest_perfect  # scipy

        if matrix.perfect:
            choice, bound = cheapest_perfect(goal, choice, start + seconds)
        else:
            bound = bound_imperfect(goal, choice, start + seconds)
            if len(matrix.tests) <= MOST_TESTS_EXHAUSTED:
                choice, proven = exhausted(goal, choice, start + seconds)
                bound = goal.cost(choice) if proven else bound
    cost = goal.cost(choice)
    if (matrix.costs % 1 == 0).all():
        bound = float(np.ceil(bound * (1 - 1e-6)))
    tests = np.flatnonzero(choice.chosen).tolist()
    return Chosen(
        tuple(tests),
        cost,
        cost if cost <= bound * (1 + _SAME_COST) else bound,
        *coverage(matrix, tests),
        reachable=max(detection - best_detection, isolation - best_isolation) <= TOLERANCE,
        best_detection=best_detection,
        best_isolation=best_isolation,
    )
