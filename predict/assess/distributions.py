"""The four life distributions, fitted with bounds. Parameters are named as in a system file."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln, logsumexp

from predict.assess.likelihood import EXTREME_VALUE, NORMAL, Floats, Likelihood, Lives, Standard
from predict.assess.rate import mean_failures_interval

Name = Literal["exponential", "weibull", "normal", "lognormal"]
Interval = tuple[float, float]
NAMES: tuple[Name, ...] = ("exponential", "weibull", "normal", "lognormal")
B10_SHARE = 0.1


@dataclass(frozen=True)
class Life:
    """A distribution by its location and spread: in hours if normal, else in ln(hours)."""

    name: Name
    location: float
    spread: float

    @property
    def standard(self) -> Standard:
        return standard_of(self.name)

    @property
    def parameter_count(self) -> int:
        return 1 if self.name == "exponential" else 2

    def z(self, hours: Floats) -> Floats:
        return (on_axis(self.name, hours) - self.location) / self.spread

    def cumulative_hazard(self, hours: Floats) -> Floats:
        return self.standard.cumulative_hazard(self.z(hours))

    def hours_at(self, share_failed: float) -> float:
        z = self.standard.quantile(share_failed)
        return float(to_hours(self.name, self.location + z * self.spread))

    @property
    def mean_hours(self) -> float:
        if self.name == "normal":
            return self.location
        excess = self.spread**2 / 2 if self.name == "lognormal" else gammaln(1 + self.spread)
        return float(to_hours(self.name, self.location + excess))


@dataclass(frozen=True)
class Estimate:
    """Times among the parameters are in hours. Bounds are two-sided."""

    life: Life
    parameters: Mapping[str, float]
    bounds: Mapping[str, Interval]
    b10_bounds_hours: Interval
    log_likelihood: float


def standard_of(name: Name) -> Standard:
    return NORMAL if name in ("normal", "lognormal") else EXTREME_VALUE


def on_axis(name: Name, hours: Floats) -> Floats:
    return hours if name == "normal" else np.log(hours)


def to_hours(name: Name, position: ArrayLike) -> Floats:
    with np.errstate(over="ignore"):
        return np.asarray(position) if name == "normal" else np.exp(position)


def best_life(name: Name, on_own_axis: Lives) -> Life:
    """The maximum-likelihood life, without the cost of its bounds."""
    if name == "exponential":
        log_total = float(logsumexp(on_own_axis.times, b=on_own_axis.counts))
        return Life(name, log_total - math.log(on_own_axis.failures), 1.0)
    likelihood = Likelihood(standard_of(name), on_own_axis)
    return Life(name, likelihood.location, likelihood.spread)


def _interval(ends: Floats) -> Interval:
    return float(ends.min()), float(ends.max())


def _exponential(lives: Lives, confidence: float) -> Estimate:
    """The χ² bounds of `assess rate`, so that the two commands agree."""
    unit_hours = float(lives.times @ lives.counts)
    mean = unit_hours / lives.failures
    stopped_at_failure = bool((lives.times[~lives.failed] == lives.times[lives.failed].max()).all())
    means = unit_hours / np.array(
        mean_failures_interval(lives.failures, confidence, stopped_at_failure)
    )
    return Estimate(
        life=Life("exponential", math.log(mean), 1.0),
        parameters={"mean": mean},
        bounds={"mean": _interval(means)},
        b10_bounds_hours=_interval(-math.log1p(-B10_SHARE) * means),
        log_likelihood=-lives.failures * (math.log(mean) + 1),
    )


def estimate(name: Name, lives: Lives, confidence: float) -> Estimate:
    if name == "exponential":
        return _exponential(lives, confidence)
    standard, positions = standard_of(name), on_axis(name, lives.times)
    likelihood = Likelihood(standard, lives.at(positions))
    centre = float(to_hours(name, likelihood.location))
    centres = _interval(to_hours(name, likelihood.quantile_bounds(0.0, confidence)))
    spreads = likelihood.spread_bounds(confidence)
    if name == "weibull":
        parameters = {"shape": 1 / likelihood.spread, "scale": centre}
        bounds = {"shape": _interval(1 / spreads), "scale": centres}
    else:
        middle, width = ("mean", "sd") if name == "normal" else ("median", "sigma")
        parameters = {middle: centre, width: likelihood.spread}
        bounds = {middle: centres, width: _interval(spreads)}
    b10 = likelihood.quantile_bounds(float(standard.quantile(B10_SHARE)), confidence)
    # Densities per hour, not per ln(hour), so that the four likelihoods can be ranked.
    jacobian = 0.0 if name == "normal" else float((lives.counts * lives.failed) @ positions)
    return Estimate(
        life=Life(name, likelihood.location, likelihood.spread),
        parameters=parameters,
        bounds=bounds,
        b10_bounds_hours=_interval(to_hours(name, b10)),
        log_likelihood=likelihood.highest - jacobian,
    )
