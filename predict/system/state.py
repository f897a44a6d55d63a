"""The chances that a block works and has failed, each kept accurate however small it is."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class State:
    """A block at several times, or in the long run with repair.

    `flow` is how fast chance passes from up to down, per hour: the density of the life without
    repair, the frequency of failures with it. One rule combines both: a structure's flow is the sum
    of its members' flows, each times its Birnbaum importance.
    """

    up: Floats
    down: Floats
    flow: Floats

    @classmethod
    def of(cls, up: ArrayLike, down: ArrayLike, flow: ArrayLike) -> "State":
        """The smaller chance is trusted and the larger follows, so rounding cannot build up."""
        up, down, flow = (np.atleast_1d(np.asarray(part, float)) for part in (up, down, flow))
        mostly_up = down < up
        return cls(np.where(mostly_up, 1 - down, up), np.where(mostly_up, down, 1 - up), flow)

    @classmethod
    def from_hazard(cls, cumulative: Floats, per_hour: Floats | float) -> "State":
        up = np.exp(-cumulative)
        return cls(up, -np.expm1(-cumulative), up * np.where(up > 0, per_hour, 0))

    @property
    def cumulative_hazard(self) -> Floats:
        """-ln(up)."""
        with np.errstate(divide="ignore"):
            return np.where(self.down < 0.5, -np.log1p(-self.down), -np.log(self.up))

    @property
    def hazard(self) -> Floats:
        """Per hour; 0 where nothing is left to fail."""
        alive = self.up >= np.finfo(float).tiny
        return np.divide(self.flow, self.up, out=np.zeros_like(self.flow), where=alive)

    @property
    def mirrored(self) -> "State":
        return State(self.down, self.up, self.flow)


class Unsolvable(Exception):
    """A block cannot be solved as asked. The caller knows its place and adds it."""

    def __init__(self, cause: str, mend: str) -> None:
        super().__init__(cause, mend)
        self.cause = cause
        self.mend = mend
