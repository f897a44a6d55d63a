"""Continuous-time Markov chains, by methods that never subtract one chance from another."""

import math
from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

import numpy as np

from predict.system.state import Floats, State, Unsolvable

MOST_STATES = 600
_SERIES_TERMS = 20
_HALVINGS = 6

S = TypeVar("S", bound=Hashable)


def explore(start: S, moves: Callable[[S], Iterable[tuple[S, float]]]) -> tuple[list[S], Floats]:
    """Every state that can be reached, `start` first, and the rates per hour between them."""
    states, numbers = [start], {start: 0}
    rates = np.zeros((MOST_STATES, MOST_STATES))
    for number, state in enumerate(states):
        for following, rate in moves(state):
            if rate > 0:
                if following not in numbers:
                    if len(states) == MOST_STATES:
                        cause = f"its Markov chain has more than {MOST_STATES} states."
                        raise Unsolvable(cause, "Use fewer spares, or fewer kinds of unit.")
                    numbers[following] = len(states)
                    states.append(following)
                rates[number, numbers[following]] += rate
    return states, rates[: len(states), : len(states)].copy()


class Transient:
    """A chain that starts in state 0 and never returns to a state that it has left.

    Short times are solved by uniformisation, and long ones by squaring. The diagonal is set exactly
    at each squaring, which keeps slow rates right beside fast ones (Al-Mohy and Higham, 2009).
    """

    def __init__(self, rates: Floats, is_down: Iterable[bool]) -> None:
        self._down = np.array(list(is_down))
        self._leaving = rates.sum(axis=1)
        self._into_down = rates[:, self._down].sum(axis=1)
        self.can_last = bool(np.any((self._leaving == 0) & ~self._down))
        self._step_hours = 1 / (float(self._leaving.max()) or 1.0)
        self._jump = (rates + np.diag(self._leaving.max() - self._leaving)) * self._step_hours
        if not self._leaving.any():
            self._jump = np.eye(len(rates))
        self._after_jumps = [np.eye(1, len(rates))[0]]
        for _ in range(min(len(rates), 150) + _SERIES_TERMS):  # 1/170! is the last float
            self._after_jumps.append(self._after_jumps[-1] @ self._jump)
        self._powers: list[Floats] = []

    def _squared(self, matrix: Floats, hours: float) -> Floats:
        squared = matrix @ matrix
        np.fill_diagonal(squared, np.exp(-self._leaving * hours))
        return squared

    def _power(self, doublings: int) -> Floats:
        """The transition matrix over 2**doublings steps."""
        if not self._powers:
            share = 0.5**_HALVINGS
            matrix = identity = np.eye(len(self._jump))
            for term in range(_SERIES_TERMS, 0, -1):
                matrix = identity + matrix @ self._jump * (share / term)
            matrix *= math.exp(-share)
            for halvings in reversed(range(_HALVINGS)):
                matrix = self._squared(matrix, self._step_hours * 0.5**halvings)
            self._powers.append(matrix)
        while len(self._powers) <= doublings:
            hours = self._step_hours * 2.0 ** len(self._powers)
            self._powers.append(self._squared(self._powers[-1], hours))
        return self._powers[doublings]

    def at(self, hours: Floats) -> State:
        # By then every state that can be left has been, to the last digit.
        slowest = self._leaving[self._leaving > 0].min(initial=math.inf)
        settled_hours = (1000 + 10 * len(self._jump)) / slowest
        steps, part = np.divmod(np.minimum(hours, settled_hours) / self._step_hours, 1)
        ratios = part[:, None] / np.arange(1, len(self._after_jumps))
        poisson = np.cumprod(np.column_stack([np.exp(-part), ratios]), axis=1)
        chances = poisson @ np.array(self._after_jumps)
        doublings = 0
        while steps.any():
            steps, odd = np.divmod(steps, 2)
            chances[odd > 0] = chances[odd > 0] @ self._power(doublings)
            doublings += 1
        return State.of(chances @ ~self._down, chances @ self._down, chances @ self._into_down)


def steady(rates: Floats, is_down: Iterable[bool]) -> State:
    """The long-run state, by the elimination of Grassmann, Taksar and Heyman (1985)."""
    reduced, first = rates.copy(), 0
    for last in range(len(rates) - 1, 0, -1):
        back = reduced[last, :last].sum()
        if back == 0:  # earlier states are left for good, as when a spare never fails
            first = last
            break
        reduced[:last, last] /= back
        reduced[:last, :last] += np.outer(reduced[:last, last], reduced[last, :last])
    chances = np.eye(1, len(rates), first)[0]
    for state in range(first + 1, len(rates)):
        chances[state] = chances[:state] @ reduced[:state, state]
        chances /= chances.sum()
    down = np.array(list(is_down))
    flow = chances[~down] @ rates[~down][:, down].sum(axis=1)
    return State.of(chances @ ~down, chances @ down, flow)
