from dataclasses import replace

import numpy as np
import pytest

from predict.testability import local_search, selection
from predict.testability.selection import cheapest_tests
from tests.testability.problems import coverage_by_formula, random_matrix, subsets


@pytest.fixture(autouse=True)
def no_help_from_local_search(monkeypatch):
    """On problems this small it finds the optimum, and would hide a fault in the exact methods."""
    monkeypatch.setattr(local_search, "_ROUNDS", 0)


def problem(seed, perfect):
    matrix = random_matrix(seed, 6, 8, perfect=perfect)
    reached = {tests: coverage_by_formula(matrix, tests) for tests in subsets(8)}
    most = reached[tuple(range(8))]
    wanted = [(1, 1), (0.9, 0.6), (0.95, 0), (0, 0.8)][seed % 4]
    targets = most[0] * wanted[0], most[1] * wanted[1]
    enough = {
        tests: matrix.costs[list(tests)].sum()
        for tests, (detection, isolation) in reached.items()
        if detection >= targets[0] - 1e-10 and isolation >= targets[1] - 1e-10
    }
    return matrix, targets, enough


@pytest.mark.parametrize("perfect", [True, False])
@pytest.mark.parametrize("seed", range(12))
def test_the_set_agrees_with_exhaustive_search(seed, perfect):
    matrix, targets, enough = problem(seed, perfect)
    chosen = cheapest_tests(matrix, *targets, 60)
    assert chosen.reachable
    assert chosen.cost == chosen.lower_bound == pytest.approx(min(enough.values()))
    assert enough[chosen.tests] == pytest.approx(chosen.cost)


@pytest.mark.parametrize("seed", range(12))
def test_search_and_bound_bracket_the_optimum(seed, monkeypatch):
    monkeypatch.setattr(selection, "MOST_TESTS_EXHAUSTED", 0)
    monkeypatch.setattr(local_search, "_ROUNDS", 20)
    matrix, targets, enough = problem(seed, perfect=False)
    greedy, chosen = cheapest_tests(matrix, *targets, 0), cheapest_tests(matrix, *targets, 60)
    assert chosen.lower_bound <= min(enough.values()) + 1e-9
    assert chosen.lower_bound > 0 or not min(enough.values())
    assert enough[chosen.tests] <= enough[greedy.tests]


def test_a_fault_rarer_than_the_solver_tolerance_still_needs_its_test():
    matrix = replace(random_matrix(0, 3, 3), fails=np.eye(3), priors=np.array([1, 1, 1e-8]))
    chosen = cheapest_tests(matrix, 1, 0, 60)
    assert (chosen.tests, chosen.lower_bound) == ((0, 1, 2), 3)


def test_a_matrix_too_large_to_keep_its_pairs_gives_the_same_set(monkeypatch):
    matrix, targets, enough = problem(1, perfect=False)
    monkeypatch.setattr(local_search, "_KEPT_NUMBERS", 0)
    assert cheapest_tests(matrix, *targets, 60).tests == min(enough, key=enough.get)


def test_a_set_is_found_even_when_time_is_up(monkeypatch):
    matrix, targets, enough = problem(1, perfect=False)
    monkeypatch.setattr(selection, "_GREEDY_SECONDS", 0)
    assert cheapest_tests(matrix, *targets, 0).tests in enough
