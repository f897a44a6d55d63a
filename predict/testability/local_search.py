"""Cheap sets of tests that meet coverage targets: greedy, improved by search, and exhaustive."""

from dataclasses import dataclass, replace
from time import monotonic

import numpy as np

from predict.testability.coverage import log_agreement, log_chance, log_confusion, told_apart
from predict.testability.matrix import Flags, Floats, Matrix

TOLERANCE = 1e-10  # by which a coverage may fall short of its target, through rounding
_ROUNDS = 300
_MOST_TAKEN_OUT = 4
_KEPT_NUMBERS = 20_000_000
_TINY = 1e-300


@dataclass(frozen=True)
class Choice:
    """Some tests, with the sums from which their coverage follows."""

    chosen: Flags
    log_missed: Floats  # by fault
    confusion: Floats  # by pair of states


class Goal:
    """A matrix and two targets. To add a test never lowers either coverage."""

    def __init__(self, matrix: Matrix, detection: float, isolation: float) -> None:
        self.matrix = matrix
        self.detection = detection
        self.isolation = isolation
        self.states = matrix.states
        self.shares = matrix.shares
        self.costs = matrix.costs
        self.log_passes = log_chance(1 - matrix.fails)
        self.agreements: Floats | None = None  # by test and pair of states, where that fits
        if isolation and len(self.states) ** 2 * len(self.costs) <= _KEPT_NUMBERS:
            self.agreements = np.array([log_agreement(column) for column in self.states.T])

    def choice(self, chosen: Flags) -> Choice:
        if self.agreements is not None:
            confusion = self.agreements[chosen].sum(axis=0)
        else:
            confusion = log_confusion(self.states[:, chosen]) if self.isolation else np.zeros(0)
        return Choice(chosen, self.log_passes[:, chosen].sum(axis=1), confusion)

    def toggled(self, choice: Choice, test: int) -> Choice:
        """With the test added if it was out, and taken out if it was in."""
        combine = np.subtract if choice.chosen[test] else np.add
        chosen = choice.chosen.copy()
        chosen[test] ^= True
        log_missed = combine(choice.log_missed, self.log_passes[:, test])
        if not self.isolation:
            return replace(choice, chosen=chosen, log_missed=log_missed)
        kept = self.agreements
        agreement = log_agreement(self.states[:, test]) if kept is None else kept[test]
        return Choice(chosen, log_missed, combine(choice.confusion, agreement))

    def shortfalls(self, choice: Choice) -> tuple[float, float]:
        detected = self.shares @ (1 - np.exp(choice.log_missed))
        isolated = self.shares @ told_apart(choice.confusion).prod(axis=1) if self.isolation else 0
        return self.detection - detected, self.isolation - isolated

    def met_by(self, choice: Choice) -> bool:
        return bool(max(self.shortfalls(choice)) <= TOLERANCE)

    def cost(self, choice: Choice) -> float:
        return float(self.costs[choice.chosen].sum())


def greedy(goal: Goal, deadline: float) -> Choice:
    """Add the test with the most gain per cost until the targets are met; drop what is spare."""
    nothing = np.zeros(len(goal.costs), bool)
    return _pruned(goal, _completed(goal, goal.choice(nothing), nothing, deadline), deadline)


def improved(goal: Goal, best: Choice, deadline: float) -> Choice:
    """Take a few tests out and fill up again, many times. Seeded, so that a run can be repeated."""
    random = np.random.default_rng(0)
    current = best
    for _ in range(_ROUNDS):
        inside = np.flatnonzero(current.chosen)
        if monotonic() > deadline or not len(inside):
            break
        out = np.zeros_like(current.chosen)
        out[random.permutation(inside)[: random.integers(_MOST_TAKEN_OUT) + 1]] = True
        trial = _completed(goal, goal.choice(current.chosen & ~out), out, deadline)
        trial = _pruned(goal, trial, deadline)
        # A slightly dearer set is accepted, so as to get out of a local optimum.
        if goal.cost(trial) <= max(goal.cost(current), goal.cost(best) * 1.1 ** random.random()):
            current = trial
        best = min(best, trial, key=goal.cost)
    return best


def exhausted(goal: Goal, best: Choice, deadline: float) -> tuple[Choice, bool]:
    """Branch and bound from all tests downwards. Also returns whether it came to an end."""
    dearest_first = np.argsort(-goal.costs, kind="stable").tolist()
    waiting = [(goal.choice(np.ones(len(goal.costs), bool)), 0, 0.0)]
    while waiting and monotonic() < deadline:
        choice, decided, kept_cost = waiting.pop()
        if kept_cost >= goal.cost(best):
            continue
        if decided == len(dearest_first):
            best = choice
            continue
        test = dearest_first[decided]
        waiting.append((choice, decided + 1, kept_cost + goal.costs[test]))
        if goal.met_by(without := goal.toggled(choice, test)):
            waiting.append((without, decided + 1, kept_cost))
    return best, not waiting


def _completed(goal: Goal, choice: Choice, shunned: Flags, deadline: float) -> Choice:
    at_once = 1
    while max(shortfalls := goal.shortfalls(choice)) > TOLERANCE and not choice.chosen.all():
        with np.errstate(over="ignore"):
            merit = _gains(goal, choice, *shortfalls) / (goal.costs + _TINY)
        merit[shunned] *= 1e-9
        left = np.flatnonzero(~choice.chosen)
        tests = left[np.argsort(-merit[left], kind="stable")[:at_once]]
        if at_once == 1:
            choice = goal.toggled(choice, tests[0])
        else:
            choice = goal.choice(choice.chosen | np.isin(np.arange(len(merit)), tests))
        if monotonic() > deadline:
            at_once *= 4  # any set that meets the targets is better than no answer
    return choice


def _gains(goal: Goal, choice: Choice, detection_short: float, isolation_short: float) -> Floats:
    """Roughly how much of the shortfalls each test would make up."""
    fails = goal.matrix.fails
    gains = np.zeros(len(goal.costs))
    if detection_short > TOLERANCE:
        gains += np.minimum(goal.shares * np.exp(choice.log_missed) @ fails, detection_short)
    if isolation_short > TOLERANCE:
        # Isolation itself stays at 0 through the first tests. One over the expected number of
        # states that still look like the fault rises from the start, and is close to it at the end.
        confused = 1 - told_apart(choice.confusion)
        before = confused.sum(axis=1, keepdims=True)
        failing = confused @ goal.states
        after = fails * failing + (1 - fails) * (before - failing)
        gains += np.minimum(goal.shares @ (1 / (1 + after) - 1 / (1 + before)), isolation_short)
    return gains


def _pruned(goal: Goal, choice: Choice, deadline: float) -> Choice:
    inside = np.flatnonzero(choice.chosen)
    for test in inside[np.argsort(-goal.costs[inside], kind="stable")]:
        if monotonic() > deadline:
            break
        if goal.met_by(without := goal.toggled(choice, test)):
            choice = without
    return choice
