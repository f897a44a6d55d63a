"""Seeded small problems, and their answers by the plainest exhaustive means."""

from itertools import combinations
from math import prod

import numpy as np

from predict.testability.matrix import Matrix

# Five unit-cost tests; the best tree has an expected cost of 2.18.
WORKED_EXAMPLE = """\
Fault,Prior,t1,t2,t3,t4,t5
no fault,0.70,0,0,0,0,0
s1,0.01,0,1,0,0,1
s2,0.02,0,0,1,1,0
s3,0.10,1,0,0,1,1
s4,0.05,1,1,0,0,0
s5,0.12,1,1,1,1,0
"""


def random_matrix(seed, faults, tests, *, perfect=True, density=0.4):
    random = np.random.default_rng(seed)
    fails = 1.0 * (random.random((faults, tests)) < density)
    false_alarms = np.zeros(tests)
    if not perfect:
        fails *= np.minimum(random.uniform(0.5, 1.15, fails.shape), 1)
        false_alarms = random.uniform(0, 0.1, tests) * (random.random(tests) < 0.6)
    costs = [np.ones(tests), random.uniform(0.1, 5, tests), 1.0 * random.integers(0, 4, tests)]
    return Matrix(
        faults=tuple(f"f{i}" for i in range(faults)),
        tests=tuple(f"t{j}" for j in range(tests)),
        fails=fails,
        false_alarms=false_alarms,
        costs=costs[seed % 3],
        priors=random.uniform(0.1, 0.85, faults) ** 3,
        units=tuple(f"u{i // 2}" for i in range(faults)),
        no_fault_prior=seed % 2 * random.uniform(0, 3),
    )


def subsets(count):
    return [one for size in range(count + 1) for one in combinations(range(count), size)]


def chance_told(one, other, tests):
    return 1 - prod(1 - one[j] - other[j] + 2 * one[j] * other[j] for j in tests)


def coverage_by_formula(matrix, tests):
    states = [*matrix.fails.tolist(), matrix.false_alarms.tolist()]
    detection = isolation = 0
    for i, share in enumerate((matrix.priors / matrix.priors.sum()).tolist()):
        detection += share * (1 - prod(1 - states[i][j] for j in tests))
        others = states[:i] + states[i + 1 :]
        isolation += share * prod(chance_told(states[i], other, tests) for other in others)
    return detection, isolation
