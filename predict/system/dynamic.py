"""The Markov chains of standby and load-sharing blocks, whose units depend on one another."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from predict.system.markov import Transient, explore, steady
from predict.system.spec import BlockSpec
from predict.system.state import State

Unit = tuple[float, float]  # failures and repairs, per hour
Counts = tuple[int, ...]  # how many of each class of like units
Crew = tuple[Counts, Counts]  # running, and waiting as spares


def _changed(counts: Counts, index: int, by: int) -> Counts:
    return (*counts[:index], counts[index] + by, *counts[index + 1 :])


def _standby_moves(
    block: BlockSpec, classes: Sequence[tuple[Unit, int]], crew: Crew
) -> Iterator[tuple[Crew, float]]:
    """A spare that failed while waiting is passed over. A failed changeover fails the block."""
    running, waiting = crew
    switch = 1.0 if block.switch is None else block.switch
    spare = next((index for index, count in enumerate(waiting) if count), None)
    for index, ((rate, repair), count) in enumerate(classes):
        left, failing = _changed(running, index, -1), running[index] * rate
        if spare is None:
            yield (left, waiting), failing
        else:
            yield (_changed(left, spare, 1), _changed(waiting, spare, -1)), failing * switch
            yield (left, waiting), failing * (1 - switch)
        yield (running, _changed(waiting, index, -1)), waiting[index] * rate * (block.dormant or 0)
        returning = (count - running[index] - waiting[index]) * repair
        if sum(running) < block.needed:
            yield (_changed(running, index, 1), waiting), returning
        else:
            yield (running, _changed(waiting, index, 1)), returning


def _load_share_moves(
    block: BlockSpec, classes: Sequence[tuple[Unit, int]], crew: Crew
) -> Iterator[tuple[Crew, float]]:
    running, waiting = crew
    factors = block.load_factors or (1.0,)
    failed = sum(count for _, count in classes) - sum(running)
    factor = factors[min(failed, len(factors) - 1)]
    for index, ((rate, repair), count) in enumerate(classes):
        yield (_changed(running, index, -1), waiting), running[index] * rate * factor
        yield (_changed(running, index, 1), waiting), (count - running[index]) * repair


def _start(block: BlockSpec, units: Sequence[Unit]) -> tuple[list[tuple[Unit, int]], Crew]:
    if block.kind == "load-share":
        classes = list(Counter(units).items())
        return classes, (tuple(count for _, count in classes), ())
    classes = [(unit, len(list(alike))) for unit, alike in groupby(units)]
    running, waiting, wanted = [], [], block.needed
    for _, count in classes:
        running.append(min(count, wanted))
        waiting.append(count - running[-1])
        wanted -= running[-1]
    return classes, (tuple(running), tuple(waiting))


_MOVES = {"standby": _standby_moves, "load-share": _load_share_moves}


def without_repair(block: BlockSpec, rates_per_hour: Sequence[float]) -> Transient:
    classes, start = _start(block, [(rate, 0.0) for rate in rates_per_hour])
    failed: Crew = ((), ())

    def moves(crew: Crew) -> Iterator[tuple[Crew, float]]:
        if crew != failed:
            for following, rate in _MOVES[block.label](block, classes, crew):
                yield following if sum(following[0]) >= block.needed else failed, rate

    crews, rates = explore(start, moves)
    return Transient(rates, (crew == failed for crew in crews))


def with_repair(block: BlockSpec, units: Sequence[Unit]) -> State:
    """Each failed unit is repaired at once. It then runs if the block is short, or else waits."""
    classes, start = _start(block, units)
    crews, rates = explore(start, lambda crew: _MOVES[block.label](block, classes, crew))
    return steady(rates, (sum(running) < block.needed for running, _ in crews))
