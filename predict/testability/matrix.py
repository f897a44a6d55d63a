"""The dependency matrix: which tests fail under which faults."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]

NO_FAULT = "no fault"


@dataclass(frozen=True)
class Matrix:
    """`fails[i, j]` is the chance that test j fails under fault i.

    `priors`, `no_fault_prior` and `unmentioned_prior` are on one scale, which need not add up to 1.
    """

    faults: tuple[str, ...]
    tests: tuple[str, ...]
    fails: Floats
    false_alarms: Floats
    costs: Floats
    priors: Floats
    units: tuple[str, ...]  # the replaceable unit of each fault
    no_fault_prior: float = 0.0
    unmentioned_prior: float = 0.0  # of the parts that no row speaks of

    @property
    def states(self) -> Floats:
        """`fails`, with the fault-free state as a last row."""
        return np.vstack([self.fails, self.false_alarms])

    @property
    def shares(self) -> Floats:
        """Each fault's share of all failures, those of unmentioned parts included."""
        return self.priors / (self.priors.sum() + self.unmentioned_prior)

    @property
    def perfect(self) -> bool:
        return bool(is_certain(self.fails).all() and not self.false_alarms.any())


def is_certain(chances: Floats) -> Flags:
    return (chances == 0) | (chances == 1)


def alike_rows(rows: Floats | Flags) -> list[list[int]]:
    """The rows' indices, grouped by equal content, in order of first appearance."""
    groups: dict[bytes, list[int]] = {}
    for index, row in enumerate(rows):
        groups.setdefault(row.tobytes(), []).append(index)
    return list(groups.values())


def as_bits(flags: Flags) -> int:
    """A set as an integer whose bit i is `flags[i]`: hashable, and quick to intersect."""
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def members(bits: int) -> Indices:
    packed = np.frombuffer(bits.to_bytes((bits.bit_length() + 7) // 8, "little"), np.uint8)
    return np.unpackbits(packed, bitorder="little").nonzero()[0]
