from itertools import pairwise, product
from math import exp, prod

import numpy as np
import pytest

from predict.testability import history
from predict.testability.diagnosis import likeliest_sets, log_probability_of_results
from predict.testability.evidence import Results, evidence
from predict.testability.history import likeliest_history
from tests.testability.problems import random_matrix, subsets


def chance_to_pass(matrix, faults):
    return (1 - matrix.false_alarms) * (1 - matrix.fails[list(faults)]).prod(axis=0)


def simulated(matrix, faults, random):
    passes = random.random(len(matrix.tests)) < chance_to_pass(matrix, faults)
    run = random.random(len(matrix.tests)) < 0.8
    return Results(passes & run, ~passes & run)


def likelihood(matrix, faults, results):
    passes = chance_to_pass(matrix, faults)
    return passes[results.passed].prod() * (1 - passes[results.failed]).prod()


def prior(chances, faults):
    return prod(p if fault in faults else 1 - p for fault, p in enumerate(chances))


@pytest.mark.parametrize("perfect", [True, False])
@pytest.mark.parametrize("seed", range(15))
def test_the_ranking_agrees_with_exhaustive_search(seed, perfect):
    random = np.random.default_rng(seed)
    matrix = random_matrix(seed, 9, 8, perfect=perfect, density=0.3)
    results = simulated(matrix, random.choice(9, seed % 5, replace=False), random)
    joint = {s: prior(matrix.priors, s) * likelihood(matrix, s, results) for s in subsets(9)}
    top = [1, 3, 10][seed % 3]
    seen = evidence(matrix, results)
    ranking = likeliest_sets(seen, matrix.priors, top, 60)
    expected = sorted(filter(joint.get, joint), key=joint.get, reverse=True)[:top]
    assert ranking.optimal
    assert list(ranking.sets) == expected
    assert np.exp(ranking.log_joint) == pytest.approx([joint[s] for s in expected], rel=1e-9)
    total = exp(log_probability_of_results(seen, matrix.priors))
    assert total == pytest.approx(sum(joint.values()), rel=1e-9)


def test_a_ranking_without_time_is_not_called_optimal():
    matrix = random_matrix(1, 9, 8, perfect=False)
    results = simulated(matrix, [2, 5], np.random.default_rng(1))
    ranking = likeliest_sets(evidence(matrix, results), matrix.priors, 5, 0)
    assert ranking.sets
    assert not ranking.optimal


def series(seed, faults, epochs, perfect):
    """A problem, the program's history, and a function that gives any history's probability."""
    random = np.random.default_rng(seed)
    matrix = random_matrix(seed, faults, 5, perfect=perfect)
    appear, clear = random.uniform(0.01, 0.6, (2, faults))
    truth = [np.flatnonzero(random.random(faults) < 0.3) for _ in range(epochs)]
    rounds = [simulated(matrix, present, random) for present in truth]
    states = subsets(faults)
    emitted = [{s: likelihood(matrix, s, results) for s in states} for results in rounds]
    moved = {
        (s, t): prior([1 - clear[i] if i in s else appear[i] for i in range(faults)], t)
        for s, t in product(states, states)
    }

    def probability(path):
        seen = prod(chances[state] for chances, state in zip(emitted, path, strict=True))
        return seen and seen * prior(matrix.priors, path[0]) * prod(map(moved.get, pairwise(path)))

    epochs = [evidence(matrix, results) for results in rounds]
    found = likeliest_history(epochs, matrix.priors, appear, clear, 60)
    return found, [tuple(np.flatnonzero(row)) for row in found.present], probability


@pytest.mark.parametrize("perfect", [True, False])
@pytest.mark.parametrize("seed", range(9))
def test_the_history_agrees_with_exhaustive_search(seed, perfect):
    faults, epochs = [(3, 4), (4, 3), (2, 6)][seed % 3]
    found, path, probability = series(seed, faults, epochs, perfect)
    most = max(map(probability, product(subsets(faults), repeat=epochs)))
    assert found.optimal
    assert probability(path) == pytest.approx(most, rel=1e-7)
    assert exp(found.log_joint) == pytest.approx(most, rel=1e-7)


@pytest.mark.parametrize("seed", range(5))
def test_a_searched_history_cannot_be_bettered_in_one_fault(seed, monkeypatch):
    monkeypatch.setattr(history, "MOST_FAULTS_EXACT", 0)
    monkeypatch.setattr(history, "_BLOCK", 2)
    found, path, probability = series(seed, 5, 5, perfect=False)
    assert not found.optimal
    assert exp(found.log_joint) == pytest.approx(probability(path), rel=1e-7)
    for fault, epochs in product(range(5), subsets(5)):
        other = [tuple(sorted({*s} ^ {fault})) if t in epochs else s for t, s in enumerate(path)]
        assert probability(other) <= probability(path) * (1 + 1e-5)
