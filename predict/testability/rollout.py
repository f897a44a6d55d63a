"""Good troubleshooting trees, quickly: the information heuristic, and rollout on top of it.

A set of states is an integer with one bit a state. Its cost is weighted by its probability, so
that the costs of a test's two outcomes simply add.
"""

import heapq
from time import monotonic

import numpy as np

from predict.testability.matrix import Flags, Floats, Indices, as_bits, members

_WIDTHS = (2, 6, 18)  # tests tried at each step, in successive passes
_TINY = 1e-300


class Plans:
    """The best test known for each set of states met so far. No two states may be alike."""

    def __init__(self, fails: Flags, weights: Floats, costs: Floats) -> None:
        self.weights = weights
        self.costs = costs
        self.failing = [as_bits(column) for column in fails.T]
        self.everything = (1 << len(weights)) - 1
        self.test_for: dict[int, int] = {}
        self._fails = fails
        self._cost_of: dict[int, float] = {}

    def outcomes(self, states: int, test: int) -> tuple[int, int]:
        """The states left if the test passes, and if it fails."""
        failed = states & self.failing[test]
        return states ^ failed, failed

    def greedy(self, states: int) -> float:
        """Plan for these states by the most information per cost. Returns the plan's cost."""
        waiting, planned = [states], []
        while waiting:
            current = waiting.pop()
            if several(current) and current not in self._cost_of:
                tests, merit, weight = self._merits(current)
                test = self.test_for[current] = int(tests[merit.argmax()])
                planned.append((current, test, weight))
                waiting += self.outcomes(current, test)
        for current, test, weight in reversed(planned):
            self._cost_of[current] = self._cost_with(current, test, weight)
        return self._cost_of.get(states, 0.0)

    def roll_out(self, deadline: float) -> float:
        """At each step, try the most informative tests by finishing the tree after each."""
        cost = self.greedy(self.everything)
        for width in _WIDTHS:
            waiting, visited = [(-1.0, self.everything)], []
            while waiting and monotonic() < deadline:
                states = heapq.heappop(waiting)[1]
                if several(states):
                    weight = self._choose_again(states, width, deadline)
                    visited.append((states, weight))
                    for outcome in self.outcomes(states, self.test_for[states]):
                        heapq.heappush(waiting, (-self.weights[members(outcome)].sum(), outcome))
            for states, weight in reversed(visited):
                self._cost_of[states] = self._cost_with(states, self.test_for[states], weight)
            cost = self._cost_of.get(self.everything, 0.0)
        return cost

    def _choose_again(self, states: int, width: int, deadline: float) -> float:
        tests, merit, weight = self._merits(states)
        tried: set[int] = set()
        for test in tests[np.argsort(-merit, kind="stable")].tolist():
            passed, failed = self.outcomes(states, test)
            if passed in tried:
                continue
            tried |= {passed, failed}
            cost = weight * self.costs[test] + self.greedy(passed) + self.greedy(failed)
            if cost < self._cost_of[states]:
                self._cost_of[states], self.test_for[states] = cost, test
            if len(tried) >= 2 * width or monotonic() > deadline:
                break
        return weight

    def _cost_with(self, states: int, test: int, weight: float) -> float:
        after = (self._cost_of.get(outcome, 0.0) for outcome in self.outcomes(states, test))
        return float(weight * self.costs[test] + sum(after))

    def _merits(self, states: int) -> tuple[Indices, Floats, float]:
        """The tests that split these states, their information per cost, and the states' weight."""
        rows = members(states)
        fails, weights = self._fails[rows], self.weights[rows]
        tests = (fails != fails[0]).any(axis=0).nonzero()[0]
        weight = float(weights.sum())
        failing = np.clip((weights @ fails)[tests] / max(weight, _TINY), 1e-15, 1 - 1e-15)
        information = -failing * np.log(failing) - (1 - failing) * np.log(1 - failing)
        return tests, information / (self.costs[tests] + _TINY), weight


def several(states: int) -> bool:
    return bool(states & (states - 1))
