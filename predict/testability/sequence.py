"""The order in which to run tests, so as to find a single fault at the least expected cost."""

from dataclasses import dataclass
from time import monotonic

import numpy as np

from predict.testability.aostar import MOST_STATES, Search
from predict.testability.matrix import Floats, Matrix, alike_rows, members
from predict.testability.rollout import Plans, several

_SAME_COST = 1e-9
_ROLLOUT_SHARE = 0.4  # of the time, where the exact search follows


@dataclass(frozen=True)
class Step:
    """A test and the steps that follow it, or an end with the states that are left."""

    probability: float  # of coming here
    spent: float  # on the way here
    test: int | None = None
    on_pass: int | None = None
    on_fail: int | None = None
    states: tuple[int, ...] = ()  # rows of Matrix.states, the likeliest first


@dataclass(frozen=True)
class Tree:
    steps: tuple[Step, ...]  # the first is the start
    expected_cost: float
    cost_given_fault: float
    lower_bound: float
    optimal: bool
    chance_right: float  # that the end reached holds the true state; 1 with perfect tests


def best_tree(matrix: Matrix, seconds: float) -> Tree:
    """Each test is taken to give its likelier result. With no time, this is the greedy tree."""
    start = monotonic()
    priors = np.append(matrix.priors, matrix.no_fault_prior)
    priors /= priors.sum()
    fails = matrix.states >= 0.5
    groups = alike_rows(fails if matrix.no_fault_prior else fails[:-1])
    groups.sort(key=lambda group: priors[group].sum())
    weights = np.array([priors[group].sum() for group in groups])
    plans = Plans(fails[[group[0] for group in groups]], weights, matrix.costs)

    share = _ROLLOUT_SHARE if len(groups) <= MOST_STATES else 1
    known_cost = plans.roll_out(start + share * seconds)
    bound = Search(plans, start + seconds).lower_bound(known_cost)

    steps = _steps(plans, [sorted(group, key=lambda state: -priors[state]) for group in groups])
    spent = np.zeros(len(priors))
    for step in steps:
        spent[list(step.states)] = step.spent
    cost = float(priors @ spent)
    optimal = cost <= bound * (1 + _SAME_COST)
    return Tree(
        steps,
        expected_cost=cost,
        cost_given_fault=float(np.average(spent[:-1], weights=matrix.priors)),
        lower_bound=cost if optimal else bound,
        optimal=optimal,
        chance_right=1.0 if matrix.perfect else _chance_right(steps, matrix.states, priors),
    )


def _steps(plans: Plans, groups: list[list[int]]) -> tuple[Step, ...]:
    """A flat list, since a tree can be deeper than Python or a JSON parser will nest."""
    steps = []
    reached = [(plans.everything, 0.0)]
    for states, spent in reached:
        probability = float(plans.weights[members(states)].sum())
        if several(states):
            test = plans.test_for[states]
            steps.append(Step(probability, spent, test, len(reached), len(reached) + 1))
            after = spent + float(plans.costs[test])
            reached += [(outcome, after) for outcome in plans.outcomes(states, test)]
        else:
            steps.append(Step(probability, spent, states=tuple(groups[states.bit_length() - 1])))
    return tuple(steps)


def _chance_right(steps: tuple[Step, ...], states: Floats, priors: Floats) -> float:
    arriving = {0: priors}
    right = 0.0
    for number, step in enumerate(steps):
        here = arriving.pop(number)
        if step.on_pass is None or step.on_fail is None:
            right += float(here[list(step.states)].sum())
        else:
            arriving[step.on_fail] = here * states[:, step.test]
            arriving[step.on_pass] = here - arriving[step.on_fail]
    return right
