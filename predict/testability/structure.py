"""What the pattern of a matrix shows: faults that look alike, hide or mask, and needless tests.

A fault's signature is the set of tests that fail more often under it than with no fault.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from operator import or_

import numpy as np

from predict.testability.matrix import Flags, Matrix, alike_rows, as_bits, is_certain

# The number of masking sets grows exponentially, and that of hidden faults with the square.
MOST_HIDDEN_LISTED = 100
MOST_MASKING_SETS = 20
_MASKING_STEPS = 3_000_000  # shared among the faults


@dataclass(frozen=True)
class RedundantTest:
    test: str
    same_as: str | None  # None: its result is the same in every state


@dataclass(frozen=True)
class Hidden:
    """While `fault` is present, the faults that it `hides` fail no further test."""

    fault: str
    hides: tuple[str, ...]  # the likeliest first
    count: int


@dataclass(frozen=True)
class Masking:
    """Each of `sets` together looks like `fault`, and none of them has a member to spare."""

    fault: str
    sets: tuple[tuple[str, ...], ...]
    all_listed: bool


def signatures(matrix: Matrix) -> Flags:
    return matrix.fails > matrix.false_alarms


def undetectable(matrix: Matrix) -> tuple[str, ...]:
    return tuple(matrix.faults[fault] for fault in np.flatnonzero(~signatures(matrix).any(axis=1)))


def ambiguity_groups(matrix: Matrix) -> tuple[tuple[str, ...], ...]:
    """Detectable faults whose rows are equal."""
    marks = signatures(matrix)
    return tuple(
        tuple(matrix.faults[fault] for fault in group)
        for group in alike_rows(matrix.fails)
        if len(group) > 1 and marks[group[0]].any()
    )


def redundant_tests(matrix: Matrix) -> tuple[RedundantTest, ...]:
    """Tests that tell nothing, or repeat a perfect test that costs no more."""
    columns = matrix.states.T
    same_as: dict[int, str | None] = {}
    for group in alike_rows(columns):
        column = columns[group[0]]
        if (column == column[0]).all():
            same_as |= dict.fromkeys(group)
        elif is_certain(column).all():  # to repeat an imperfect test does add to coverage
            kept = min(group, key=lambda test: matrix.costs[test])
            same_as |= {test: matrix.tests[kept] for test in group if test != kept}
    return tuple(RedundantTest(matrix.tests[test], same_as[test]) for test in sorted(same_as))


def hidden_and_masking(matrix: Matrix) -> tuple[tuple[Hidden, ...], tuple[Masking, ...]]:
    """A fault hides those whose signatures lie strictly within its own; they may add up to it."""
    marks = signatures(matrix)
    sizes = marks.sum(axis=1)
    counts = marks.astype(np.float32)
    within = (counts @ counts.T == sizes) & (sizes > 0) & (sizes < sizes[:, None])
    bits = [as_bits(row) for row in marks]
    likeliest = np.argsort(-matrix.priors, kind="stable")
    hiding = np.flatnonzero(within.any(axis=1))
    hidden, masking = [], []
    for fault in hiding:
        name = matrix.faults[fault]
        parts = likeliest[within[fault, likeliest]].tolist()
        listed = tuple(matrix.faults[part] for part in parts[:MOST_HIDDEN_LISTED])
        hidden.append(Hidden(name, listed, len(parts)))
        if reduce(or_, (bits[part] for part in parts)) == bits[fault]:
            covers, all_listed = _covers(bits[fault], parts, bits, _MASKING_STEPS // len(hiding))
            sets = tuple(tuple(matrix.faults[part] for part in sorted(one)) for one in covers)
            masking.append(Masking(name, sets, all_listed))
    return tuple(hidden), tuple(masking)


def _covers(
    whole: int, parts: list[int], bits: list[int], steps: int
) -> tuple[list[tuple[int, ...]], bool]:
    """The smallest irreducible sets of `parts` that add up to `whole`, and whether that is all."""
    found: list[tuple[int, ...]] = []
    waiting: deque[tuple[tuple[int, ...], int, int]] = deque([((), whole, 0)])
    while waiting and steps > 0:
        chosen, missing, barred = waiting.popleft()
        steps -= len(parts)
        # Some part must supply the first missing test. Barring those tried avoids repeats.
        needed = missing & -missing
        for part in parts:
            if not bits[part] & needed or barred >> part & 1:
                continue
            barred |= 1 << part
            larger = (*chosen, part)
            steps -= 4 * len(larger)
            if next(_spare(larger, bits), None) is not None:
                continue
            if missing & ~bits[part]:
                waiting.append((larger, missing & ~bits[part], barred))
            elif len(found) == MOST_MASKING_SETS:
                return found, False
            else:
                found.append(larger)
    return found or [_any_cover(whole, parts, bits)], not waiting


def _spare(chosen: tuple[int, ...], bits: list[int]) -> Iterator[int]:
    """The members that fail no test of their own."""
    once = twice = 0
    for part in chosen:
        twice |= once & bits[part]
        once |= bits[part]
    return (part for part in chosen if not bits[part] & ~twice)


def _any_cover(missing: int, parts: list[int], bits: list[int]) -> tuple[int, ...]:
    chosen: tuple[int, ...] = ()
    for part in sorted(parts, key=lambda part: -bits[part].bit_count()):
        if bits[part] & missing:
            chosen += (part,)
            missing &= ~bits[part]
    while (spare := next(_spare(chosen, bits), None)) is not None:
        chosen = tuple(part for part in chosen if part != spare)
    return chosen
