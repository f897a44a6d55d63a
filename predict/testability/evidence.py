"""What test results say about sets of faults, by the noisy-OR model.

Faults occur independently. A test passes only if it raises no false alarm and misses every fault
that is present. All figures here are surprises: minus the log of a probability, so that they add.
"""

from dataclasses import dataclass

import numpy as np

from predict.testability.matrix import Flags, Floats, Indices, Matrix

# The surprise of what cannot happen. It is finite so that searches can compare and subtract it,
# and far above that of anything that can.
IMPOSSIBLE = 1e7


@dataclass(frozen=True)
class Results:
    """Flags by test. A test that is in neither was not run."""

    passed: Flags
    failed: Flags


def surprise(chances: Floats | float) -> Floats:
    with np.errstate(divide="ignore"):
        return np.minimum(-np.log(chances), IMPOSSIBLE)


def surprise_of_not(chances: Floats | float) -> Floats:
    with np.errstate(divide="ignore"):
        return np.minimum(-np.log1p(-chances), IMPOSSIBLE)


def surprise_of_failing(strength: Floats) -> Floats:
    """`strength` is the surprise that a pass would have been."""
    return surprise(-np.expm1(-strength))


@dataclass(frozen=True)
class Evidence:
    """One round of results. Passed tests weigh on each fault alone; failed ones tie them."""

    quiet: float  # of no false alarm in the passed tests
    missed: Floats  # by fault: of the passed tests all missing it
    leak: Floats  # by failed test: its strength with no fault
    strengths: Floats  # by fault and failed test

    def of(self, present: Flags | Indices) -> float:
        """The surprise of the results if just these faults are present."""
        failing = surprise_of_failing(self.leak + self.strengths[present].sum(axis=0))
        return float(self.quiet + self.missed[present].sum() + failing.sum())

    def of_subsets(self, faults: Indices, others: Indices) -> Floats:
        """`of` for every subset of `faults`, with `others` present. Bit b stands for faults[b]."""
        strength = self.leak + self.strengths[others].sum(axis=0)
        touched = self.strengths[faults].any(axis=0)
        total = subset_sums(self.missed[faults]) + self.quiet + self.missed[others].sum()
        total += surprise_of_failing(strength[~touched]).sum()
        for test in np.flatnonzero(touched):
            total += surprise_of_failing(strength[test] + subset_sums(self.strengths[faults, test]))
        return total


def evidence(matrix: Matrix, results: Results) -> Evidence:
    return Evidence(
        float(surprise_of_not(matrix.false_alarms[results.passed]).sum()),
        surprise_of_not(matrix.fails[:, results.passed]).sum(axis=1),
        surprise_of_not(matrix.false_alarms[results.failed]),
        surprise_of_not(matrix.fails[:, results.failed]),
    )


def subset_sums(values: Floats) -> Floats:
    sums = np.zeros(1 << len(values))
    for bit, value in enumerate(values):
        sums[1 << bit : 2 << bit] = sums[: 1 << bit] + value
    return sums


def unexplained(matrix: Matrix, chances: Floats, results: Results) -> Indices:
    """The failed tests that neither a false alarm nor any fault still possible can account for."""
    possible = (chances > 0) & ~(matrix.fails[:, results.passed] == 1).any(axis=1)
    explained = matrix.fails[possible].any(axis=0) | (matrix.false_alarms > 0)
    return np.flatnonzero(results.failed & ~explained)
