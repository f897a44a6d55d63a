"""Networks that are not series-parallel, solved exactly by a binary decision diagram.

Bryant, IEEE Trans. Computers 35(8), 1986; minimal sets after Rauzy, RESS 40(3), 1993.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import Any

import numpy as np

from predict.system.spec import ENTRY, EXIT, BlockSpec
from predict.system.state import Floats, State, Unsolvable
from predict.system.structure import reached

MOST_NODES = 20_000
MOST_STEPS = 500_000
MOST_SETS = 2_000
FAILED, WORKS = 0, 1  # the two end nodes

Links = tuple[tuple[str, str], ...]
Paths = tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Network:
    """`nodes[i]` is node i + 2: a unit's index, and the nodes to go to if it is down and if up.

    Each node comes after those that it leads to, so the last is the root.
    """

    units: tuple[str, ...]
    nodes: tuple[tuple[int, int, int], ...]

    def _chances(self, units: Sequence[State]) -> list[Floats]:
        """For each node, two rows: the chances of ending at WORKS and at FAILED."""
        none, every = np.zeros_like(units[0].up), np.ones_like(units[0].up)
        chances = [np.stack([none, every]), np.stack([every, none])]
        for index, low, high in self.nodes:
            chances.append(units[index].down * chances[low] + units[index].up * chances[high])
        return chances

    def combine(self, units: Sequence[State], with_flow: bool = True) -> State:
        chances = self._chances(units)
        flow = np.zeros_like(units[0].up)
        if with_flow:
            for unit, importance in zip(units, self._importances(units, chances), strict=True):
                flow += unit.flow * importance
        return State.of(chances[-1][0], chances[-1][1], flow)

    def importances(self, units: Sequence[State]) -> list[float]:
        """Birnbaum importance of each unit, at one time."""
        return self._importances(units, self._chances(units))[:, 0].tolist()

    def own_failures(self, units: Sequence[State]) -> Sequence[State]:
        return units

    def _importances(self, units: Sequence[State], chances: Sequence[Floats]) -> Floats:
        importances = np.zeros((len(units), len(units[0].up)))
        visited = np.zeros((len(chances), len(units[0].up)))
        visited[-1] = 1
        for node in range(len(chances) - 1, WORKS, -1):
            index, low, high = self.nodes[node - 2]
            gain, loss = chances[high] - chances[low]
            # The two are one difference; the one between the smaller chances has the more digits.
            importances[index] += visited[node] * np.where(chances[low][1] < 0.5, -loss, gain)
            visited[low] += visited[node] * units[index].down
            visited[high] += visited[node] * units[index].up
        return np.maximum(importances, 0)

    def minimal_sets(self, *, cuts: bool) -> Paths | None:
        """The minimal cut sets or path sets, smallest first; None past MOST_SETS of them."""
        sets: list[set[int]] = [{0}, set()] if cuts else [set(), {0}]  # each a mask of units
        for index, low, high in self.nodes:
            with_unit, without = (sets[low], sets[high]) if cuts else (sets[high], sets[low])
            # In a monotone structure, a set that holds one of `without` is itself one of them.
            sets.append(without | {mask | 1 << index for mask in with_unit - without})
            if len(sets[-1]) > MOST_SETS:
                return None
        named = (
            tuple(sorted(unit for index, unit in enumerate(self.units) if mask >> index & 1))
            for mask in sets[-1]
        )
        return tuple(sorted(named, key=lambda names: (len(names), names)))


def network_of(block: BlockSpec) -> Network:
    return _network(block.units, block.links, block.paths)


class _TooTangled(Exception):
    pass


def _manager(names: Sequence[str], most_steps: int) -> Any:
    from dd.bdd import BDD

    class Bounded(BDD):
        """dd's own max_nodes bounds no time, and leaves a state that its destructor trips on."""

        steps = 0

        def find_or_add(self, *node: Any) -> Any:
            self.steps += 1
            if self.steps > most_steps:
                raise _TooTangled
            return super().find_or_add(*node)

        def __del__(self) -> None:
            """Python frees the tables; dd would first check every node's reference count."""

    return Bounded({name: level for level, name in enumerate(names)})  # type: ignore[abstract]


@lru_cache(maxsize=64)  # allocation solves one structure many times
def _network(units: tuple[str, ...], links: Links | None, paths: Paths | None) -> Network:
    # The diagram's size hangs on the order of the units. Breadth first suits ladders, and depth
    # first suits long strings side by side; a small allowance finds the better one cheaply.
    orders = [reached(ENTRY, links), _depth_first(links)] if links else [list(units)]
    for most_steps, order in product((MOST_STEPS // 10, MOST_STEPS), orders):
        names = [name for name in order if not links or name not in (ENTRY, EXIT)]
        bdd = _manager(names, most_steps)
        with suppress(_TooTangled), _room_to_recurse(len(units)):
            root = _connected(bdd, names, links) if links else _any_path(bdd, paths or ())
            if len(nodes := _flattened(bdd, root, units)) <= MOST_NODES:
                return Network(units, nodes)
    cause = (
        f"the network is too tangled: its decision diagram passes the limit of {MOST_NODES:,} "
        f"nodes, or of {MOST_STEPS:,} steps to build."
    )
    raise Unsolvable(cause, "Gather units in series or parallel into blocks of their own.")


@contextmanager
def _room_to_recurse(levels: int) -> Iterator[None]:
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(before + 3 * levels)
    try:
        yield
    finally:
        sys.setrecursionlimit(before)


def _following(links: Links) -> dict[str, list[str]]:
    following = defaultdict(list)
    for source, sink in links:
        following[source].append(sink)
    return following


def _depth_first(links: Links) -> list[str]:
    following = _following(links)
    order: dict[str, None] = {}
    waiting = [ENTRY]
    while waiting:
        name = waiting.pop()
        if name not in order:
            order[name] = None
            waiting += following[name][::-1]
    return list(order)


def _connected(bdd: Any, order: Sequence[str], links: Links) -> int:
    following = _following(links)
    leads_out = dict.fromkeys(order, bdd.false) | {EXIT: bdd.true}

    def onward(name: str) -> int:
        either = bdd.false
        for sink in following[name][::-1]:
            either = bdd.ite(leads_out[sink], bdd.true, either)
        return either

    settled = False
    while not settled:  # links may run in loops, as in a two-way bridge
        settled = True
        for name in reversed(order):
            now = bdd.ite(bdd.var(name), onward(name), bdd.false)
            settled &= now == leads_out[name]
            leads_out[name] = now
    return onward(ENTRY)


def _any_path(bdd: Any, paths: Paths) -> int:
    either = bdd.false
    for path in reversed(paths):
        every = bdd.true
        for name in sorted(path, key=bdd.level_of_var, reverse=True):
            every = bdd.ite(bdd.var(name), every, bdd.false)
        either = bdd.ite(every, bdd.true, either)
    return either


def _flattened(bdd: Any, root: int, units: Sequence[str]) -> tuple[tuple[int, int, int], ...]:
    index_of = {bdd.level_of_var(name): index for index, name in enumerate(units)}
    numbers = {bdd.false: FAILED, bdd.true: WORKS}
    nodes: list[tuple[int, int, int]] = []

    def number(edge: int) -> int:
        if edge not in numbers:
            level, low, high = bdd.succ(edge)
            sign = -1 if edge < 0 else 1  # dd writes "not" as a negative edge
            nodes.append((index_of[level], number(sign * low), number(sign * high)))
            numbers[edge] = len(nodes) + 1
        return numbers[edge]

    number(root)
    return tuple(nodes)
