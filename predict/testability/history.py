"""The most probable history of faults that appear and clear, by the Viterbi algorithm.

Each fault is a two-state Markov chain, and each epoch's results follow the model in `evidence`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from time import monotonic

import numpy as np
from numpy.typing import NDArray

from predict.testability.diagnosis import likeliest_sets
from predict.testability.evidence import (
    Evidence,
    subset_sums,
    surprise,
    surprise_of_failing,
    surprise_of_not,
)
from predict.testability.matrix import Flags, Floats, Indices

MOST_FAULTS_EXACT = 12  # that are tied to each other by failed tests
_BLOCK = 6
_TIE = 1e-6


@dataclass(frozen=True)
class History:
    present: Flags  # by epoch and fault
    log_joint: float  # of the history and the results together
    optimal: bool


@dataclass(frozen=True)
class _Chains:
    epochs: Sequence[Evidence]
    start: Floats  # surprises, by presence and fault
    moves: Floats  # by presence before, presence after and fault

    def surprise(self, present: Flags) -> float:
        path, faults = present.astype(np.intp), np.arange(present.shape[1])
        changes = self.start[path[0], faults].sum() + self.moves[path[:-1], path[1:], faults].sum()
        return float(changes + sum(map(Evidence.of, self.epochs, present)))

    def best_alone(self, presence: Floats) -> Flags:
        """Each fault's best path by itself, if being present adds `presence` in each epoch."""
        totals = self.start.copy()
        totals[1] += presence[0]
        came_from = []
        for added in presence[1:]:
            ways = totals[:, None] + self.moves
            came_from.append(ways[1] < ways[0])
            totals = ways.min(axis=0)
            totals[1] += added
        path = [totals[1] < totals[0]]
        for was_present in reversed(came_from):
            path.append(np.where(path[-1], was_present[1], was_present[0]))
        return np.array(path[::-1])

    def with_best(self, block: Indices, present: Flags) -> Flags:
        """The history with the best paths for the block's faults, given those of the others."""
        present = present.copy()
        present[:, block] = False
        totals = subset_sums(self.start[1, block] - self.start[0, block])
        reached: list[Floats] = []
        for seen, others in zip(self.epochs, present, strict=True):
            # The faults move independently, so the best way in is found one bit at a time.
            for bit, fault in enumerate(block if reached else ()):
                ways = totals.reshape(-1, 2, 1, 1 << bit) + self.moves[:, :, fault, None]
                totals = ways.min(axis=1).ravel()
            totals = totals + seen.of_subsets(block, np.flatnonzero(others))
            reached.append(totals)
        onward = np.zeros(len(totals))
        for epoch in reversed(range(len(reached))):
            bits = (reached[epoch] + onward).argmin() >> np.arange(len(block)) & 1
            present[epoch, block] = bits
            onward = subset_sums(self.moves[1, bits, block] - self.moves[0, bits, block])
        return present


def likeliest_history(
    epochs: Sequence[Evidence], chances: Floats, appear: Floats, clear: Floats, seconds: float
) -> History:
    """`chances` hold for the first epoch; `appear` and `clear` from each epoch to the next."""
    deadline = monotonic() + seconds
    moves = [[surprise_of_not(appear), surprise(appear)], [surprise(clear), surprise_of_not(clear)]]
    start = np.array([surprise_of_not(chances), surprise(chances)])
    chains = _Chains(epochs, start, np.array(moves))
    missed = np.array([seen.missed for seen in epochs])
    relief = np.array([_most_relief(seen) for seen in epochs])
    # A fault that does not pay even when it gets all the credit it could is never present.
    suspects = chains.best_alone(missed - relief).any(axis=0)
    present = chains.best_alone(missed)
    touches = np.hstack([seen.strengths[suspects] > 0 for seen in epochs]).astype(np.float32)
    optimal = True
    for group in _tied_groups(touches):
        faults = np.flatnonzero(suspects)[group]
        if len(group) <= MOST_FAULTS_EXACT:
            present = chains.with_best(faults, present)
        else:
            optimal = False
            present = _searched(chains, faults, touches[group], present, deadline)
    return History(present, -chains.surprise(present), optimal)


def _most_relief(seen: Evidence) -> Floats:
    with_fault = surprise_of_failing(seen.leak + seen.strengths)
    return (surprise_of_failing(seen.leak) - with_fault).sum(axis=1)


def _tied_groups(touches: NDArray[np.float32]) -> list[Indices]:
    """Faults that could have failed the same test in the same epoch belong together."""
    labels = np.arange(len(touches))
    for column in touches.T > 0:
        if column.any():
            labels[np.isin(labels, labels[column])] = labels[column].min()
    return [np.flatnonzero(labels == label) for label in np.unique(labels[touches.any(axis=1)])]


def _searched(
    chains: _Chains, faults: Indices, touches: NDArray[np.float32], present: Flags, deadline: float
) -> Flags:
    """Start from each epoch's own diagnosis, then solve small blocks of rivals until none gains."""
    present = present.copy()
    chances = np.maximum(np.exp(-chains.start[1]), np.exp(-chains.moves[0, 1]))
    seconds_each = (deadline - monotonic()) / 4 / len(present)
    for epoch, seen in enumerate(chains.epochs):
        likeliest = likeliest_sets(seen, chances, 1, seconds_each).sets
        present[epoch, faults] = np.isin(faults, likeliest[:1])
    sizes = touches.sum(axis=1)
    least = chains.surprise(present)
    while True:
        before = least
        active = present[:, faults].sum(axis=0) > 0
        for member in np.argsort(~active, kind="stable"):
            if monotonic() > deadline:
                return present
            shared = touches @ touches[member]
            likeness = shared / (sizes + sizes[member] - shared)
            likeness[member] = np.inf
            # A fault that is out may displace those that are in; one that is in may yield to any.
            rivals = np.argsort(-likeness - (0 if active[member] else active), kind="stable")
            trial = chains.with_best(faults[rivals[:_BLOCK]], present)
            if (total := chains.surprise(trial)) < least - _TIE:
                present, least = trial, total
        if least == before:
            return present
