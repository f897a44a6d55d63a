from itertools import product
from math import prod

import numpy as np
import pytest

from predict.testability import coverage, structure
from predict.testability.flow import dependencies, feedback_loops
from tests.testability.problems import chance_told, coverage_by_formula, random_matrix, subsets


@pytest.mark.parametrize("perfect", [True, False])
@pytest.mark.parametrize("seed", range(8))
def test_coverage_follows_the_formulas(seed, perfect):
    matrix = random_matrix(seed, 7, 5, perfect=perfect)
    for tests in ([], [0, 3], [0, 1, 2, 3, 4]):
        expected = coverage_by_formula(matrix, tests)
        assert coverage.coverage(matrix, tests) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("perfect", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_isolation_to_units_agrees_with_enumeration(seed, perfect):
    matrix = random_matrix(seed, 8, 2, perfect=perfect, density=0.6)
    states = matrix.states.tolist()
    expected = np.zeros((8, 3))
    for fault in range(8):
        told = [chance_told(states[fault], other, range(2)) for other in states]
        others = [other for other in range(8) if other != fault]
        for confused in product((False, True), repeat=7):
            pairs = list(zip(others, confused, strict=True))
            units = {matrix.units[fault], *(matrix.units[k] for k, alike in pairs if alike)}
            chance = prod(1 - told[k] if alike else told[k] for k, alike in pairs)
            expected[fault, len(units) - 1 :] += chance * told[-1]
    told = coverage.told_apart(coverage.log_confusion(matrix.states))
    assert coverage.isolation_to_units(told, matrix.units) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("seed", range(30))
def test_hidden_faults_and_masking_sets_agree_with_enumeration(seed):
    matrix = random_matrix(seed, 9, 4, density=0.45)
    marks = [frozenset(np.flatnonzero(row)) for row in matrix.fails]

    def together(faults):
        return frozenset().union(*(marks[fault] for fault in faults))

    hidden, masking = {}, {}
    for fault, name in enumerate(matrix.faults):
        if within := {f"f{k}" for k in range(9) if marks[k] and marks[k] < marks[fault]}:
            hidden[name] = within
        for faults in subsets(9)[10:]:
            whole = together(faults) == marks[fault]
            if whole and all(together(set(faults) - {k}) != marks[fault] for k in faults):
                masking.setdefault(name, set()).add(tuple(f"f{k}" for k in faults))
    found_hidden, found_masking = structure.hidden_and_masking(matrix)
    assert {one.fault: set(one.hides) for one in found_hidden} == hidden
    assert {one.fault for one in found_masking} == set(masking)
    for one in found_masking:
        assert len(set(one.sets)) == len(one.sets) == min(len(masking[one.fault]), 20)
        assert set(one.sets) <= masking[one.fault]
        assert one.all_listed == (set(one.sets) == masking[one.fault])


def test_a_masking_set_too_large_to_search_for_is_still_found():
    matrix = random_matrix(0, 81, 40)
    matrix.fails[:] = np.vstack([np.ones(40), np.eye(40), np.eye(40)])
    (masking,) = structure.hidden_and_masking(matrix)[1]
    assert not masking.all_listed
    assert sorted((int(name[1:]) - 1) % 40 for name in masking.sets[0]) == list(range(40))


@pytest.mark.parametrize("seed", range(10))
def test_signal_flow_agrees_with_matrix_powers(seed):
    linked = np.random.default_rng(seed).random((8, 8)) < 0.02 * seed
    links = [tuple(link) for link in np.argwhere(linked)]
    reaches = np.linalg.matrix_power(linked + np.eye(8), 8) > 0
    assert (dependencies(8, links, [1, 5, 5, 7]) == reaches[:, [1, 5, 5, 7]]).all()
    loops = {tuple(np.flatnonzero(row)) for row in reaches & reaches.T if row.sum() > 1}
    assert set(map(tuple, feedback_loops(8, links))) == loops
