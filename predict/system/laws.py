"""How a block's chance of working falls with time, when nothing is repaired."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from predict.system.markov import Transient
from predict.system.spec import LifeSpec
from predict.system.state import Floats, State
from predict.system.voting import Voting

if TYPE_CHECKING:
    from predict.system.network import Network

_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)


class Law(ABC):
    rate_per_hour: float | None = None  # only where the failure rate is constant
    mean_hours: float | None = None  # only where it has a closed form
    typical_hours: float  # a rough time scale, from which searches start
    can_last = False  # may it never fail?
    timed = True  # False where a part of it is known only at the end of the mission
    members: Sequence["Law"] = ()

    @abstractmethod
    def state(self, hours: Floats, members: Sequence[State], with_flow: bool) -> State:
        """The state at each time, given that of `members` at the same times."""

    def at(
        self, hours: Floats, with_flow: bool = False, known: dict["Law", State] | None = None
    ) -> State:
        """`flow` means nothing unless asked for. `known` holds results for the same times."""
        known = {} if known is None else known
        if self not in known:
            members = [member.at(hours, with_flow, known) for member in self.members]
            known[self] = self.state(hours, members, with_flow)
        return known[self]


class Constant(Law):
    rate_per_hour: float

    def __init__(self, rate_per_hour: float, timed: bool = True) -> None:
        self.rate_per_hour = rate_per_hour
        self.mean_hours = self.typical_hours = 1 / rate_per_hour if rate_per_hour else math.inf
        self.can_last = rate_per_hour == 0
        self.timed = timed

    def state(self, hours: Floats, members: Sequence[State], with_flow: bool) -> State:
        exponent = hours * -self.rate_per_hour
        up = np.exp(exponent)
        return State(up, -np.expm1(exponent), up * self.rate_per_hour)


def mean_life_hours(life: LifeSpec) -> float:
    given = life.model_dump(exclude_none=True)
    match life.distribution:
        case "weibull":
            return given["scale"] * math.gamma(1 + 1 / given["shape"])
        case "lognormal":
            return given["median"] * math.exp(given["sigma"] ** 2 / 2)
        case "uniform":
            return (given.get("low", 0) + given["high"]) / 2
        case "normal":
            z = given["mean"] / given["sd"]
            kept = math.erfc(-z / math.sqrt(2)) / 2
            return given["mean"] + given["sd"] * math.exp(-z * z / 2 - _LOG_ROOT_TWO_PI) / kept
    return given["mean"]


class Life(Law):
    """A Weibull, normal, lognormal or uniform life, stretched in time to have the given mean."""

    def __init__(self, life: LifeSpec, mean_hours: float) -> None:
        self._given = life.model_dump(exclude_none=True)
        self._pace = mean_life_hours(life) / mean_hours
        self.mean_hours = self.typical_hours = mean_hours

    def state(self, hours: Floats, members: Sequence[State], with_flow: bool) -> State:
        with np.errstate(all="ignore"):
            own = _DISTRIBUTIONS[self._given["distribution"]](hours * self._pace, self._given)
        return State(own.up, own.down, np.nan_to_num(own.flow, posinf=0) * self._pace)


def _weibull(hours: Floats, given: dict[str, float]) -> State:
    cumulative = (hours / given["scale"]) ** given["shape"]
    return State.from_hazard(cumulative, given["shape"] * cumulative / hours)


def _bell(z: Floats | float) -> Floats:
    return np.exp(-z * z / 2 - _LOG_ROOT_TWO_PI)


def _normal(hours: Floats, given: dict[str, float]) -> State:
    """Cut off at time 0, so that every unit works at the start."""
    from scipy.special import ndtr

    start, width = -given["mean"] / given["sd"], hours / given["sd"]
    z, kept = (hours - given["mean"]) / given["sd"], ndtr(-start)
    # Over a narrow strip the difference of two areas loses its digits, and the midpoint does not.
    down = np.where(width < 1e-6, width * _bell(start + width / 2), ndtr(z) - ndtr(start))
    return State.of(ndtr(-z) / kept, down / kept, _bell(z) / (given["sd"] * kept))


def _lognormal(hours: Floats, given: dict[str, float]) -> State:
    from scipy.special import ndtr

    z = np.log(hours / given["median"]) / given["sigma"]
    return State(ndtr(-z), ndtr(z), _bell(z) / (given["sigma"] * hours))


def _uniform(hours: Floats, given: dict[str, float]) -> State:
    low, high = given.get("low", 0), given["high"]
    within, width = np.clip(hours, low, high), high - low
    return State((high - within) / width, (within - low) / width, (hours == within) / width)


_DISTRIBUTIONS = {
    "weibull": _weibull,
    "normal": _normal,
    "lognormal": _lognormal,
    "uniform": _uniform,
}


class Combined(Law):
    """Members whose own lives do not depend on the order in which they fail."""

    def __init__(self, structure: "Voting | Network", members: Sequence[Law]) -> None:
        self.structure = structure
        self.members = members
        self.timed = all(member.timed for member in members)
        self.typical_hours = min(member.typical_hours for member in members)
        if any(member.can_last for member in members):
            at_last = [State.of(one.can_last, not one.can_last, 0) for one in members]
            self.can_last = bool(structure.combine(at_last, False).up[0] > 0)

    def state(self, hours: Floats, members: Sequence[State], with_flow: bool) -> State:
        return self.structure.combine(members, with_flow)


class Chain(Law):
    def __init__(self, chain: Transient, typical_hours: float) -> None:
        self._chain = chain
        self.typical_hours = typical_hours
        self.can_last = chain.can_last

    def state(self, hours: Floats, members: Sequence[State], with_flow: bool) -> State:
        return self._chain.at(hours)
