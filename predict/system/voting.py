"""Series, parallel and k-of-n of unlike units, with β-factor common cause.

The number of failed units is built up one unit at a time (Barlow and Heidtmann, 1984). Every step
adds and multiplies chances and none subtracts, so the tiniest unreliability keeps its digits.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from predict.system.state import Floats, State, Unsolvable

MOST_STEPS = 5_000_000


@cache
def _log_choices(count: int) -> Floats:
    log_factorials = np.array([math.lgamma(number + 1) for number in range(count + 1)])
    return log_factorials[-1] - log_factorials - log_factorials[::-1]


def _binomial(unit: State, count: int) -> Floats:
    """Row j: the chance that exactly j of `count` like units are down."""
    if count < 2:
        return np.stack([unit.up, unit.down]) if count else np.ones((1, len(unit.up)))
    failed = np.arange(count + 1)[:, None]
    never = 1e300  # in place of infinity, which times 0 is no number
    log_up = -np.minimum(unit.cumulative_hazard, never)
    log_down = -np.minimum(unit.mirrored.cumulative_hazard, never)
    return np.exp(_log_choices(count)[:, None] + failed * log_down + (count - failed) * log_up)


def _first_rows(chances: Floats, rows: int) -> Floats:
    kept = np.zeros((rows, chances.shape[1]))
    kept[: len(chances)] = chances[:rows]
    return kept


def _fewer_down_than(
    fatal: int, units: Sequence[State], counts: Sequence[int], with_flow: bool
) -> State:
    largest = int(np.argmax(counts))
    first, taken = units[largest], counts[largest]
    chances = _binomial(first, taken)
    down = chances[fatal:].sum(axis=0)
    # Row j of `exactly`: j are down. Of `leaving`: the flow out of that row.
    exactly = _first_rows(chances, fatal)
    leaving = _first_rows(taken * first.flow * _binomial(first, taken - 1), fatal)
    total = sum(counts)
    for index, (unit, count) in enumerate(zip(units, counts, strict=True)):
        for _ in range(count if index != largest else 0):
            # Rows above the band are still empty; those below it can no longer reach the last.
            band = slice(max(0, fatal - 1 - (total - taken)), min(taken + 2, fatal))
            taken += 1
            down += exactly[-1] * unit.down
            if with_flow:
                _include(leaving[band], unit)
                leaving[band] += exactly[band] * unit.flow
            _include(exactly[band], unit)
    return State.of(exactly.sum(axis=0), down, leaving[-1])


def _include(rows: Floats, unit: State) -> None:
    moved = rows[:-1] * unit.down
    rows *= unit.up
    rows[1:] += moved


def _critical(fatal: int, units: Sequence[State], counts: Sequence[int]) -> list[float]:
    """For one copy of each unit, the chance that exactly `fatal - 1` of the others are down."""

    def joined(before: Floats, unit: State, count: int) -> Floats:
        return np.convolve(before, _binomial(unit, count)[:fatal, 0])[:fatal]

    after = [np.eye(1, fatal)[0]]
    for unit, count in zip(units[:0:-1], counts[:0:-1], strict=True):
        after.append(joined(after[-1], unit, count))
    before, critical = after[0], []
    for unit, count in zip(units, counts, strict=True):
        critical.append(float(joined(before, unit, count - 1) @ after.pop()[::-1]))
        before = joined(before, unit, count)
    return critical


@dataclass(frozen=True)
class Voting:
    """Works while `needed` units work. `counts` holds the copies of each distinct member.

    The common cause strikes every unit at `beta` times the hazard of the most reliable one, and
    each unit keeps its own total. For like units that is the usual β-factor model.
    """

    needed: int
    counts: tuple[int, ...]
    beta: float = 0.0

    def __post_init__(self) -> None:
        if (sum(self.counts) - max(self.counts)) * min(self.needed, self.fatal) > MOST_STEPS:
            cause = f"its unlike units times the lesser of k and n - k pass {MOST_STEPS:,}."
            raise Unsolvable(cause, "Describe like units as copies of one block.")

    @property
    def fatal(self) -> int:
        """How many failed units fail the block."""
        return sum(self.counts) - self.needed + 1

    @property
    def has_common_cause(self) -> bool:
        return self.beta > 0 and self.fatal > 1

    def independent(self, units: Sequence[State], with_flow: bool = True) -> State:
        """The block's state with no common cause."""
        if self.fatal <= self.needed:
            return _fewer_down_than(self.fatal, units, self.counts, with_flow)
        mirrored = [unit.mirrored for unit in units]
        return _fewer_down_than(self.needed, mirrored, self.counts, with_flow).mirrored

    def combine(self, units: Sequence[State], with_flow: bool = True) -> State:
        if not self.has_common_cause:
            return self.independent(units, with_flow)
        common, own = self._split(units)
        return in_series(common, self.independent(own, with_flow))

    def importances(self, units: Sequence[State]) -> list[float]:
        """Birnbaum importance of one copy of each member (of its own failures), at one time."""
        spared = 1.0
        if self.has_common_cause:
            common, units = self._split(units)
            spared = float(common.up[0])
        if self.fatal > self.needed:
            critical = _critical(self.needed, [unit.mirrored for unit in units], self.counts)
        else:
            critical = _critical(self.fatal, units, self.counts)
        return [spared * chance for chance in critical]

    def own_failures(self, units: Sequence[State]) -> Sequence[State]:
        """The members with the common cause taken out."""
        return self._split(units)[1] if self.has_common_cause else units

    def _split(self, units: Sequence[State]) -> tuple[State, list[State]]:
        totals = np.array([unit.cumulative_hazard for unit in units])
        hazards = np.array([unit.hazard for unit in units])
        best = totals.argmin(axis=0), np.arange(totals.shape[1])
        common, common_hazard = self.beta * totals[best], self.beta * hazards[best]
        taken_out = np.where(np.isinf(common), 0, common)
        own = [
            State.from_hazard(total - taken_out, hazard - common_hazard)
            for total, hazard in zip(totals, hazards, strict=True)
        ]
        return State.from_hazard(common, common_hazard), own


def in_series(first: State, second: State) -> State:
    flow = first.flow * second.up + first.up * second.flow
    return State.of(first.up * second.up, first.down + first.up * second.down, flow)
