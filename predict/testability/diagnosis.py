"""The most probable sets of faults for one round of results, by branch and bound."""

from bisect import insort
from dataclasses import dataclass
from time import monotonic

import numpy as np

from predict.testability.evidence import (
    IMPOSSIBLE,
    Evidence,
    subset_sums,
    surprise,
    surprise_of_failing,
    surprise_of_not,
)
from predict.testability.matrix import Floats, Indices

MOST_SUSPECTS_SUMMED = 16
_BOUND_STEPS = 25
_TIE = 1e-9


@dataclass(frozen=True)
class Ranking:
    sets: tuple[tuple[int, ...], ...]  # the likeliest first
    log_joint: Floats  # of each set and the results together
    optimal: bool  # no set left out is likelier than one listed


def likeliest_sets(seen: Evidence, chances: Floats, top: int, seconds: float) -> Ranking:
    """`chances` are the faults' own probabilities, each below 1. With no time this is greedy."""
    deadline = monotonic() + seconds
    search = _Search(seen, chances, top)
    search.dive()
    finished = search.exhaust(deadline)
    constant = seen.quiet + surprise_of_not(chances).sum()
    return Ranking(
        tuple(faults for _, faults in search.best),
        -np.array([total for total, _ in search.best]) - constant,
        finished,
    )


def log_probability_of_results(seen: Evidence, chances: Floats) -> float | None:
    """The sum over all sets of faults, or None where too many could have failed a test."""
    alone = _alone(seen, chances)
    tied = seen.strengths.any(axis=1) & (alone < IMPOSSIBLE / 2)
    suspects = np.flatnonzero(tied)
    if len(suspects) > MOST_SUSPECTS_SUMMED:
        return None
    totals = seen.of_subsets(suspects, suspects[:0])
    totals += subset_sums((alone - seen.missed)[suspects]) + surprise_of_not(chances).sum()
    return float(np.logaddexp.reduce(-totals) + np.logaddexp(0, -alone[~tied]).sum())


def _alone(seen: Evidence, chances: Floats) -> Floats:
    """What each fault adds to the surprise, the failed tests apart."""
    return surprise(chances) - surprise_of_not(chances) + seen.missed


class _Search:
    def __init__(self, seen: Evidence, chances: Floats, top: int) -> None:
        self.best: list[tuple[float, tuple[int, ...]]] = []
        self._seen = seen
        self._top = top
        self._alone = _alone(seen, chances)
        self._possible = np.flatnonzero(self._alone < IMPOSSIBLE / 2)

    @property
    def _to_beat(self) -> float:
        return self.best[-1][0] - _TIE if len(self.best) == self._top else IMPOSSIBLE / 2

    def dive(self) -> None:
        """Add the fault that explains most while that pays, so as to have sets to beat."""
        present: tuple[int, ...] = ()
        candidates = self._possible
        while True:
            _, failing, relief = self._visit(present, candidates)
            change = self._alone[candidates] - relief @ failing
            if not len(candidates) or change.min() >= 0:
                break
            present += (int(candidates[change.argmin()]),)
            candidates = np.delete(candidates, change.argmin())
        for fault in candidates[np.argsort(change)[: self._top]].tolist():
            self._visit((*present, fault), candidates[:0])

    def exhaust(self, deadline: float) -> bool:
        """Each step takes one candidate in, and later leaves it out. Returns whether it ended."""
        prices = np.zeros(len(self._seen.leak))
        waiting: list[tuple[tuple[int, ...], Indices, Floats]] = [((), self._possible, prices)]
        while waiting and monotonic() < deadline:
            present, candidates, prices = waiting.pop()
            own, failing, relief = self._visit(present, candidates)
            if not len(candidates) or not relief[:, failing >= IMPOSSIBLE].any(axis=0).all():
                continue
            room = self._to_beat - own
            bound, reduced, prices = _bound(self._alone[candidates], relief, failing, prices, room)
            hopeful = bound + np.maximum(reduced, 0) < room
            if hopeful.any():
                candidates = candidates[hopeful]
                gain = relief[hopeful] @ np.minimum(failing, prices + 1)
                pick = (self._alone[candidates] - gain).argmin()
                rest = np.delete(candidates, pick)
                waiting.append((present, rest, prices))
                waiting.append(((*present, int(candidates[pick])), rest, prices))
        return not waiting

    def _visit(self, present: tuple[int, ...], candidates: Indices) -> tuple[float, Floats, Floats]:
        """Rank this set. Returns its faults' own surprise, that of each failed test, and the share
        of the latter that each candidate would take away."""
        faults = sorted(present)
        own = float(self._alone[faults].sum())
        strength = self._seen.leak + self._seen.strengths[faults].sum(axis=0)
        failing = surprise_of_failing(strength)
        entry = (own + float(failing.sum()), tuple(faults))
        if entry[0] < self._to_beat and entry not in self.best:
            insort(self.best, entry)
            del self.best[self._top :]
        after = surprise_of_failing(strength + self._seen.strengths[candidates])
        return own, failing, (failing - after) / np.maximum(failing, 1e-300)


def _bound(
    alone: Floats, relief: Floats, failing: Floats, prices: Floats, room: float
) -> tuple[float, Floats, Floats]:
    """A Lagrangian lower bound on the surprise to come, its reduced costs, and its prices.

    Faults together relieve a test by no more than the sum of what each does alone. So for any
    price from 0 to the test's surprise, that surprise is at least price × (1 − Σ relief).
    """
    best = (-np.inf, alone, prices)
    stride = 1.0
    for _ in range(_BOUND_STEPS):
        prices = np.minimum(np.maximum(prices, 0), failing)
        reduced = alone - relief @ prices
        taken = reduced < 0
        bound = prices.sum() + reduced @ taken
        if bound > best[0]:
            best = (bound, reduced, prices)
        else:
            stride *= 0.7
        slope = 1 - taken @ relief
        slope[np.where(slope > 0, prices >= failing, prices <= 0)] = 0
        if bound >= room or not slope.any():
            break
        aim = min(room + 1, best[0] + 10 * len(prices))
        prices = prices + stride * (aim - bound) / max(slope @ slope, 1e-6) * slope
    return best
