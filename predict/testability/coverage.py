"""Detection and isolation of a set of tests, perfect or not.

With d_ij the chance that test j fails in state i, the tests detect fault i with probability
    1 - Π_j (1 - d_ij)
and tell it from state k with probability
    1 - Π_j (1 - d_ij - d_kj + 2 d_ij d_kj).
The isolation of i is the product of the latter over all other states, the fault-free one included.
"""

import numpy as np

from predict.testability.matrix import Floats, Matrix, is_certain

# Stands for log 0. 1 - exp(-40) is exactly 1 in floating point, and sums of it can be undone.
LOG_NEVER = -40.0
MOST_UNITS = 3


def log_chance(chances: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.maximum(np.log(np.maximum(chances, 0)), LOG_NEVER)


def log_agreement(column: Floats) -> Floats:
    """For each pair of states, the log of the chance that one test gives both the same result."""
    return log_chance(np.outer(column, column) + np.outer(1 - column, 1 - column))


def log_confusion(states: Floats) -> Floats:
    """For each pair of states, the log of the chance that no test tells them apart."""
    certain = is_certain(states)
    # Where either cell is 0 or 1 the pair's term separates, so matrix products do most of the work.
    halved = np.where(certain, 0.5, 1.0)
    total = (states == 0) @ (log_chance(1 - states) * halved).T
    total += (states == 1) @ (log_chance(states) * halved).T
    total = total + total.T
    for test in np.flatnonzero(~certain.all(axis=0)):
        unsure = np.flatnonzero(~certain[:, test])
        total[np.ix_(unsure, unsure)] += log_agreement(states[unsure, test])
    return total


def told_apart(confusion: Floats) -> Floats:
    """Faults by states, from `log_confusion`. A fault counts as told from itself."""
    told = 1 - np.exp(np.minimum(confusion[:-1], 0))
    np.fill_diagonal(told, 1)
    return told


def detection_by_fault(fails: Floats) -> Floats:
    return 1 - np.prod(1 - fails, axis=1)


def isolation_to_units(told: Floats, units: tuple[str, ...]) -> Floats:
    """Faults by 1, 2, 3: the chance of being detected and narrowed to at most so many units."""
    unit_of = np.unique(np.array(units, dtype=object), return_inverse=True)[1]
    others_left = np.zeros((len(units), MOST_UNITS))  # the chance of exactly 0, 1, 2 other units
    others_left[:, 0] = told[:, -1]
    for unit in range(unit_of.max() + 1):
        own = np.flatnonzero(unit_of == unit)
        cleared = told[:, own].prod(axis=1, keepdims=True)
        cleared[own] = 1
        one_more = others_left[:, :-1] * (1 - cleared)
        others_left *= cleared
        others_left[:, 1:] += one_more
    return others_left.cumsum(axis=1)


def weighted(matrix: Matrix, by_fault: Floats) -> float:
    """The mean over all failures, in which unmentioned parts count as not covered."""
    whole = matrix.priors.sum() + matrix.unmentioned_prior
    return min(1.0, float((matrix.priors * by_fault).sum() / whole))


def coverage(matrix: Matrix, tests: list[int]) -> tuple[float, float]:
    """The detection and the isolation that these tests reach."""
    states = matrix.states[:, tests]
    isolated = told_apart(log_confusion(states)).prod(axis=1)
    return weighted(matrix, detection_by_fault(states[:-1])), weighted(matrix, isolated)
