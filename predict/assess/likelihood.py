"""Maximum likelihood for right-censored, grouped lives, with likelihood-ratio bounds.

Each life distribution is a standard one, shifted and stretched, in time or in its logarithm:
z = (y − location) / spread. scipy's censored fit needs one entry for each unit and gives no
bounds, so the weighted likelihood is written here.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import brentq
from scipy.special import erfcx, log_ndtr, ndtri, stdtrit

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Terms = tuple[Floats, Floats, Floats]

FEWEST_FAILURES = 3
_LEAST_RELATIVE_SPREAD = 1e-6
_LARGEST_EXPONENT = 300.0
_NEWTON_STEPS = 200
_FURTHEST_DOUBLINGS = 40


@dataclass(frozen=True)
class Lives:
    """`counts` units failed at, or were still running at, each of the `times`."""

    times: Floats
    failed: Flags
    counts: Floats

    @cached_property
    def failures(self) -> int:
        return int(self.counts[self.failed].sum())

    @property
    def can_show_a_shape(self) -> bool:
        """Whether there are enough failures, at different times, to fit two parameters."""
        if self.failures < FEWEST_FAILURES:
            return False
        times = self.times[self.failed]
        return bool(np.ptp(times) > _LEAST_RELATIVE_SPREAD * np.abs(times).max())

    def at(self, times: Floats) -> "Lives":
        """The same units on another axis."""
        return Lives(times, self.failed, self.counts)


@dataclass(frozen=True)
class Standard:
    """A distribution of location 0 and spread 1.

    `terms` gives each unit's log-likelihood (the density if failed, else the survival) and its
    first two derivatives in z.
    """

    cumulative_hazard: Callable[[Floats], Floats]
    quantile: Callable[[ArrayLike], Floats]
    terms: Callable[[Floats, Flags], Terms]

    def cdf(self, z: Floats) -> Floats:
        return -np.expm1(-self.cumulative_hazard(z))


def _capped_exp(z: Floats) -> Floats:
    return np.exp(np.minimum(z, _LARGEST_EXPONENT))


def _extreme_value_terms(z: Floats, failed: Flags) -> Terms:
    hazard = _capped_exp(z)
    return failed * z - hazard, failed - hazard, -hazard


def _normal_terms(z: Floats, failed: Flags) -> Terms:
    hazard = math.sqrt(2 / math.pi) / erfcx(z / math.sqrt(2))
    return (
        np.where(failed, -(z * z + math.log(2 * math.pi)) / 2, log_ndtr(-z)),
        np.where(failed, -z, -hazard),
        np.where(failed, -1.0, -np.clip(hazard * (hazard - z), 0, 1)),
    )


# The logarithm of a Weibull life has the smallest-extreme-value distribution.
EXTREME_VALUE = Standard(
    _capped_exp, lambda share: np.log(-np.log1p(np.negative(share))), _extreme_value_terms
)
NORMAL = Standard(lambda z: -log_ndtr(-z), ndtri, _normal_terms)


class Likelihood:
    """The likelihood of `lives`, whose times are already on the distribution's own axis."""

    def __init__(self, standard: Standard, lives: Lives) -> None:
        self._standard = standard
        self._lives = lives
        self.location, self.spread = self._maximum()

    def _climb(self, base: Floats, slopes: Floats, start: Floats, stretch: Floats) -> Floats:
        """Newton's method on p, for z = base + p · slopes. Returns p and, last, the maximum.

        `stretch` · p is 1 / spread, or `stretch` is all zero where the spread is held. In such
        parameters the log-likelihood is concave, so halving each step until it gains converges.
        """
        lives, weight = self._lives, self._lives.failures if stretch.any() else 0

        def evaluate(point: Floats) -> tuple[float, Floats, Floats]:
            inverse_spread = float(stretch @ point) if weight else 1.0
            if inverse_spread <= 0:
                return -math.inf, point, point
            value, first, second = self._standard.terms(base + point @ slopes, lives.failed)
            pull = stretch / inverse_spread
            return (
                float(lives.counts @ value) + weight * math.log(inverse_spread),
                slopes @ (lives.counts * first) + weight * pull,
                weight * pull[:, None] * pull - (slopes * (lives.counts * second)) @ slopes.T,
            )

        point, (value, gradient, curvature) = start, evaluate(start)
        for _ in range(_NEWTON_STEPS):
            step = np.linalg.solve(curvature, gradient)
            if gradient @ step < 1e-12 * max(1.0, abs(value)):
                return np.append(point + step, value)
            while not (trial := evaluate(point + step))[0] >= value:
                step = step / 2
            point, (value, gradient, curvature) = point + step, trial
        return np.append(point, value)

    def _maximum(self) -> tuple[float, float]:
        times = self._lives.times
        centre = float(np.average(times, weights=self._lives.counts * self._lives.failed))
        span = float(np.ptp(times))
        slopes = np.stack([np.ones_like(times), (times - centre) / span])
        free = np.array([0.0, 1.0])
        shift, stretch, _ = self._climb(np.zeros_like(times), slopes, free, free)
        return float(centre - shift * span / stretch), float(span / stretch)

    @cached_property
    def highest(self) -> float:
        z = (self._lives.times - self.location) / self.spread
        value = self._lives.counts @ self._standard.terms(z, self._lives.failed)[0]
        return float(value - self._lives.failures * math.log(self.spread))

    def _with_spread(self, spread: float) -> float:
        times = self._lives.times
        slopes = np.ones((1, len(times)))
        best = self._climb((times - times.max()) / spread, slopes, np.zeros(1), np.zeros(1))[-1]
        return float(best - self._lives.failures * math.log(spread))

    def _with_quantile(self, z: float, position: float) -> float:
        offsets = self._lives.times - position
        span = max(self.spread, float(offsets.max()))
        base = np.full_like(offsets, z)
        best = self._climb(base, offsets[None] / span, np.ones(1), np.ones(1))[-1]
        return float(best - self._lives.failures * math.log(span))

    def _bounds(self, profile: Callable[[float], float], confidence: float) -> Floats:
        """Where `profile`, highest at 0, has fallen by what the confidence allows.

        The usual χ² cut-off covers too seldom with few failures. This one tends to it, and is
        exact for the mean of a complete normal sample: r · ln(1 + t² / (r − 1)).
        """
        failures = self._lives.failures
        student = stdtrit(failures - 1, (1 + confidence) / 2)
        cut_off = math.sqrt(failures * math.log1p(student**2 / (failures - 1)))

        def beyond(offset: float) -> float:
            fallen = max(0.0, self.highest - profile(offset)) if offset else 0.0
            return math.sqrt(2 * fallen) - cut_off

        def bound(far: float) -> float:
            near = 0.0
            for _ in range(_FURTHEST_DOUBLINGS):
                if beyond(far) >= 0:
                    return float(brentq(beyond, near, far, xtol=1e-9, rtol=1e-7))
                near, far = far, 2 * far
            return math.copysign(math.inf, far)

        first = 2 / math.sqrt(failures)
        return np.array([bound(-first), bound(first)])

    def spread_bounds(self, confidence: float) -> Floats:
        logs = self._bounds(lambda log: self._with_spread(self.spread * math.exp(log)), confidence)
        return self.spread * np.exp(logs)

    def quantile_bounds(self, z: float, confidence: float) -> Floats:
        """Bounds on location + z · spread."""
        best = self.location + z * self.spread
        spreads = self._bounds(
            lambda offset: self._with_quantile(z, best + offset * self.spread), confidence
        )
        return best + spreads * self.spread
