"""The troubleshooting tree of least expected cost, by AO* search with a Huffman bound.

The search is the recursive form of AO*: it follows the best partial tree downwards, and comes back
up only when that tree's bound has passed the next best one's. Sets of states and their weighted
costs are as in `rollout`.
"""

from bisect import insort
from heapq import heapify, heappop, heappush
from time import monotonic

from predict.testability.rollout import Plans, several

MOST_STATES = 400  # the recursion goes one level deeper for each
TOLERANCE = 1e-12
_MOST_KEPT = 4_000_000  # bounds and options: under 1 GB
# Staying with a test a little after it has lost the lead saves going back and forth. The result
# is still exact, as a set is closed only by the test whose bound is lowest.
_PATIENCE = 1.01

_Option = tuple[float, float, int, int, int]  # bound, the test's own cost, test, both outcomes


class _OutOfBudgetError(Exception):
    pass


class Search:
    """Writes each test that it proves best into `plans`. States must be in rising weight."""

    def __init__(self, plans: Plans, deadline: float) -> None:
        self._plans = plans
        self._deadline = deadline
        self._weights: list[float] = plans.weights.tolist()
        self._tests = sorted(
            (cost, test, plans.failing[test]) for test, cost in enumerate(plans.costs.tolist())
        )
        singles = [1 << state for state in range(len(self._weights))]
        self._bounds = dict.fromkeys(singles, 0.0)
        self._solved = set(singles)
        self._options: dict[int, list[_Option]] = {}
        self._option_count = 0

    def lower_bound(self, known_cost: float) -> float:
        """Search until no tree can beat the best one known, or until the budget is spent."""
        everything = self._plans.everything
        if several(everything):
            self._bounds[everything] = self._huffman_bound(everything)
        try:
            if len(self._weights) <= MOST_STATES:
                self._improve(everything, known_cost * (1 - TOLERANCE))
        except _OutOfBudgetError:
            pass
        return self._bounds[everything]

    def _improve(self, states: int, limit: float) -> None:
        """Go on until these states are solved or their bound is above `limit`."""
        bounds, solved = self._bounds, self._solved
        if states in solved:
            return
        options = self._options.get(states) or self._expand(states)
        while True:
            _, own, test, first, second = heappop(options)
            for outcome in (first, second):
                if outcome not in bounds:
                    bounds[outcome] = self._huffman_bound(outcome)
            bound = own + bounds[first] + bounds[second]
            if not options or bound <= options[0][0]:
                bounds[states] = max(bounds[states], bound)
                if first in solved and second in solved:
                    self._plans.test_for[states] = test
                    solved.add(states)
                    self._option_count -= len(self._options.pop(states)) + 1
                    return
                if bounds[states] > limit:
                    heappush(options, (bound, own, test, first, second))
                    return
                if monotonic() > self._deadline or len(bounds) + self._option_count > _MOST_KEPT:
                    raise _OutOfBudgetError
                allowed = min(limit, options[0][0] * _PATIENCE) if options else limit
                outcome = second if first in solved else first
                self._improve(outcome, bounds[outcome] + max(0.0, allowed - bound))
                bound = own + bounds[first] + bounds[second]
            heappush(options, (bound, own, test, first, second))

    def _expand(self, states: int) -> list[_Option]:
        """One option for each way to split the states, by the cheapest test that does so.

        Most are never looked at again, so all start from one rough bound on what follows the test.
        """
        weight = sum(self._weights_of(states))
        rest = self._huffman_bound(states, tests_done=1)
        seen = {0, states}
        options = []
        for cost, test, failing in self._tests:
            failed = states & failing
            if failed not in seen:
                passed = states ^ failed
                seen.update((passed, failed))
                first, second = (passed, failed) if passed > failed else (failed, passed)
                options.append((weight * cost + rest, weight * cost, test, first, second))
        heapify(options)
        self._options[states] = options
        self._option_count += len(options)
        return options

    def _weights_of(self, states: int) -> list[float]:
        weights = []
        while states:
            lowest = states & -states
            weights.append(self._weights[lowest.bit_length() - 1])
            states ^= lowest
        return weights

    def _huffman_bound(self, states: int, tests_done: int = 0) -> float:
        """No tree has fewer tests on average than a Huffman code has bits.

        No path uses two tests that split the states alike, so a path of n tests costs at least
        as much as the n cheapest that differ. That is convex in n, so it holds for the mean too.
        """
        weights = self._weights_of(states)
        length = 0.0  # weighted, as the costs are
        while len(weights) > 1:
            merged = weights[0] + weights[1]
            del weights[:2]
            insort(weights, merged)
            length += merged
        weight = weights[0]
        length -= tests_done * weight
        bound = 0.0
        seen = {0, states}
        for cost, _, failing in self._tests:
            failed = states & failing
            if failed not in seen:
                if length <= weight:
                    return bound + cost * length
                bound += cost * weight
                length -= weight
                seen.update((failed, states ^ failed))
        return bound
