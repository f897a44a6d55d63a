"""The four testability searches, each beside the plain greedy method, on seeded random matrices.

    python benchmarks/testability.py

Times are CPU seconds of the search alone, on one thread. Each search has its default time limit.
"""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

from dataclasses import replace
from time import process_time

import numpy as np

import predict.testability.programs  # noqa: F401 - so that importing scipy is not timed
from predict.testability.diagnosis import likeliest_sets
from predict.testability.evidence import Results, evidence
from predict.testability.matrix import Matrix
from predict.testability.selection import cheapest_tests
from predict.testability.sequence import best_tree

SECONDS = 10
ROW = "{:<42}{:>9}{:>9}{:>7}{:>9}{:>8}{:>10}{:>10}{:>8}{:>6}  {}"


def random_matrix(faults, tests, density, *, perfect=True):
    """Costs from 1 to 10. Imperfect tests detect with 0.7 to 1, and false alarms are up to 0.02."""
    random = np.random.default_rng([faults, tests, round(100 * density)])
    fails = 1.0 * (random.random((faults, tests)) < density)
    names = tuple(f"f{i}" for i in range(faults))
    return Matrix(
        faults=names,
        tests=tuple(f"t{j}" for j in range(tests)),
        fails=fails if perfect else fails * random.uniform(0.7, 1, fails.shape),
        false_alarms=np.zeros(tests) if perfect else random.uniform(0, 0.02, tests),
        costs=random.uniform(1, 10, tests),
        priors=random.uniform(0.001, 0.02, faults),
        units=names,
    )


def sequence(matrix):
    def solve(seconds):
        tree = best_tree(matrix, seconds)
        return tree.expected_cost, tree.lower_bound, tree.optimal

    return solve


def select(matrix):
    def solve(seconds):
        chosen = cheapest_tests(matrix, 0.95, 0.9, seconds)
        assert chosen.reachable
        return chosen.cost, chosen.lower_bound, chosen.cost == chosen.lower_bound

    return solve


def diagnose(matrix, present):
    """The cost is minus the log of the best set's probability, jointly with the results."""
    passes = (1 - matrix.false_alarms) * (1 - matrix.fails[:present]).prod(axis=0)
    passed = np.random.default_rng(present).random(len(passes)) < passes

    def solve(seconds):
        seen = evidence(matrix, Results(passed, ~passed))
        ranking = likeliest_sets(seen, matrix.priors, 10, seconds)
        return -ranking.log_joint[0], None, ranking.optimal

    return solve


def timed(solve, seconds):
    start = process_time()
    return *solve(seconds), process_time() - start


def compare(case, solve, goal_seconds, *, needs_proof=False):
    greedy_cost, _, _, greedy_seconds = timed(solve, 0)
    cost, bound, optimal, seconds = timed(solve, SECONDS)
    met = seconds <= goal_seconds and (optimal or not needs_proof)
    figures = (
        f"{cost:.3f}",
        f"{greedy_cost:.3f}",
        f"{cost / greedy_cost:.3f}",
        "" if bound is None else f"{bound:.3f}",
        "yes" if optimal else "no",
        f"{seconds:.3f}",
        f"{greedy_seconds:.3f}",
        f"{seconds / max(greedy_seconds, 1e-3):.0f}",
    )
    print(ROW.format(case, *figures, goal_seconds, "met" if met else "MISSED"), flush=True)


def main():
    costs, times = ("cost", "greedy", "ratio", "bound", "proven"), ("CPU s", "greedy s", "ratio")
    print(ROW.format("faults x tests, share of cells filled", *costs, *times, "goal", ""))
    even = replace(random_matrix(50, 50, 0.5), costs=np.ones(50))
    compare("sequence 50 x 50, 50%, equal costs", sequence(even), 10, needs_proof=True)
    for density in (0.5, 0.3, 0.2, 0.1):
        solve = sequence(random_matrix(50, 50, density))
        compare(f"sequence 50 x 50, {density:.0%}", solve, 10, needs_proof=True)
    for density in (0.3, 0.02):
        solve = sequence(random_matrix(1000, 1000, density))
        compare(f"sequence 1,000 x 1,000, {density:.0%}", solve, 30)
    for density in (0.5, 0.3, 0.15):
        solve = select(random_matrix(50, 60, density, perfect=False))
        compare(f"select 50 x 60 imperfect, {density:.0%}", solve, 2)
    for density, present in ((0.02, 20), (0.1, 5), (0.2, 10)):
        solve = diagnose(random_matrix(500, 500, density, perfect=False), present)
        compare(f"diagnose 500 x 500, {density:.0%}, {present} present", solve, 2)


if __name__ == "__main__":
    main()
