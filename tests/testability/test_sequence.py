from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from predict.testability import aostar
from predict.testability.sequence import best_tree
from tests.testability.problems import random_matrix


def least_cost(matrix):
    """Dynamic programming over every set of states."""
    priors = [*matrix.priors, matrix.no_fault_prior]
    failing = [frozenset(np.flatnonzero(column)) for column in matrix.states.T]

    @cache
    def cost(states):
        weight = sum(priors[state] for state in states)
        ways = (
            weight * price + cost(states & fails) + cost(states - fails)
            for price, fails in zip(matrix.costs, failing, strict=True)
            if states & fails and states - fails
        )
        return min(ways, default=0)

    return cost(frozenset(range(len(matrix.faults) + bool(matrix.no_fault_prior)))) / sum(priors)


def walked_cost(matrix, tree):
    """Follow the tree for each state; it must end at just the states that look the same."""
    priors = [*matrix.priors, matrix.no_fault_prior][
        : len(matrix.faults) + bool(matrix.no_fault_prior)
    ]
    rows = matrix.states[: len(priors)]
    total = 0
    for prior, row in zip(priors, rows, strict=True):
        step = tree.steps[0]
        while step.test is not None:
            total += prior * matrix.costs[step.test]
            step = tree.steps[step.on_fail if row[step.test] else step.on_pass]
        assert set(step.states) == set(np.flatnonzero((rows == row).all(axis=1)))
    return total / sum(priors)


@pytest.mark.parametrize("seed", range(40))
def test_the_tree_agrees_with_exhaustive_search(seed):
    matrix = random_matrix(seed, 1 + seed % 17, 3 + seed % 7, density=0.2 + seed % 4 / 10)
    if seed % 5 == 4:
        matrix.priors[1:4] = 0
    tree = best_tree(matrix, 60)
    assert tree.optimal
    assert tree.expected_cost == tree.lower_bound == pytest.approx(least_cost(matrix))
    assert walked_cost(matrix, tree) == pytest.approx(tree.expected_cost)


@pytest.mark.parametrize("seed", range(12))
def test_the_exact_search_needs_no_help_from_rollout(seed, monkeypatch):
    monkeypatch.setattr("predict.testability.rollout._WIDTHS", ())
    matrix = random_matrix(seed, 16, 9, density=0.3)
    assert best_tree(matrix, 60).expected_cost == pytest.approx(least_cost(matrix))


@pytest.mark.parametrize("seed", range(12))
def test_a_search_cut_short_brackets_the_optimum_and_says_so(seed, monkeypatch):
    matrix = random_matrix(seed, 16, 9, density=0.3)
    least = least_cost(matrix)
    monkeypatch.setattr(aostar, "_MOST_KEPT", 60)
    greedy, cut_short = best_tree(matrix, 0), best_tree(matrix, 60)
    for tree in (greedy, cut_short):
        assert tree.lower_bound - 1e-9 <= least <= tree.expected_cost + 1e-9
        assert tree.optimal == (tree.lower_bound == tree.expected_cost)
        assert walked_cost(matrix, tree) == pytest.approx(tree.expected_cost)
    assert cut_short.expected_cost <= greedy.expected_cost + 1e-9


def test_a_tree_may_be_deeper_than_the_recursion_limit():
    count = 1100
    matrix = replace(random_matrix(0, count, count), fails=np.eye(count), priors=np.ones(count))
    # One test for each fault: the k-th takes k tests, and the last is found by elimination.
    assert best_tree(matrix, 0).expected_cost == pytest.approx((count + 1) / 2 - 1 / count)
