"""Life data to ranked distributions, the trend of the hazard, and competing failure modes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from predict.assess import goodness
from predict.assess.checks import Checks
from predict.assess.distributions import B10_SHARE, NAMES, Estimate, Interval, Life, Name, estimate
from predict.assess.kaplan_meier import kaplan_meier
from predict.assess.likelihood import FEWEST_FAILURES, Flags, Lives
from predict.errors import Place, refusal
from predict.files import InputFile

Hazard = Literal["falling", "steady", "rising", "mixed"]
SIGNIFICANCE = 0.05
FEW_FAILURES = 10
_NEGATIVE_LIVES_TOLERATED = 0.01
_FAR_BEYOND_THE_DATA = 2


@dataclass(frozen=True)
class Fit:
    """One fitted distribution. A check is None where the data do not allow it.

    A normal fit to early failures may put B10 or its bound below zero; that is given as NaN.
    """

    distribution: Name
    parameters: Mapping[str, float]
    bounds: Mapping[str, Interval]
    log_likelihood: float
    aic: float
    mean_hours: float
    b10_hours: float
    b10_bounds_hours: Interval
    kolmogorov_smirnov: goodness.Goodness | None
    chi_squared: goodness.Goodness | None
    life_line: str
    life: Life = field(repr=False)

    @property
    def rejected(self) -> bool:
        checks = (self.kolmogorov_smirnov, self.chi_squared)
        return any(check is not None and check.p_value < SIGNIFICANCE for check in checks)


@dataclass(frozen=True)
class Mode:
    """A Weibull fit in which failures of other modes are suspensions. None if it has too few."""

    name: str
    failures: int
    hazard: Hazard | None
    fit: Fit | None


@dataclass(frozen=True)
class LifeAnalysis:
    """`fits` has the best first. `hazard` follows the bounds of the Weibull shape. Where they hold
    1 it is steady, or mixed if the checks reject the Weibull fit, as for a bathtub curve."""

    units: int
    failures: int
    unit_hours: float
    oldest_hours: float
    confidence: float
    hazard: Hazard
    fits: tuple[Fit, ...]
    modes: tuple[Mode, ...]
    competing_b10_hours: float | None  # with every mode acting, each by its own fit
    kaplan_meier: pd.DataFrame
    warnings: tuple[str, ...]
    source: InputFile | None = None

    @property
    def weibull(self) -> Fit:
        return next(fit for fit in self.fits if fit.distribution == "weibull")


def _life_line(found: Estimate) -> str:
    values = (
        f"{name} = {value:.4g}" if name in ("shape", "sigma") else f'{name} = "{value:.6g} h"'
        for name, value in found.parameters.items()
    )
    return f'life = {{ distribution = "{found.life.name}", {", ".join(values)} }}'


def _as_age(hours: float) -> float:
    return hours if hours >= 0 else math.nan


def _fit(name: Name, lives: Lives, confidence: float, *, checked: bool) -> Fit:
    found = estimate(name, lives, confidence)
    life = found.life
    earliest, latest = found.b10_bounds_hours
    return Fit(
        distribution=name,
        parameters=found.parameters,
        bounds=found.bounds,
        log_likelihood=found.log_likelihood,
        aic=2 * (life.parameter_count - found.log_likelihood),
        mean_hours=life.mean_hours,
        b10_hours=_as_age(life.hours_at(B10_SHARE)),
        b10_bounds_hours=(_as_age(earliest), _as_age(latest)),
        kolmogorov_smirnov=goodness.kolmogorov_smirnov(life, lives) if checked else None,
        chi_squared=goodness.chi_squared(life, lives) if checked else None,
        life_line=_life_line(found),
        life=life,
    )


def _hazard(weibull: Fit) -> Hazard:
    low, high = weibull.bounds["shape"]
    if low <= 1 <= high:
        return "mixed" if weibull.rejected else "steady"
    return "rising" if low > 1 else "falling"


def _mode(name: str, lives: Lives, confidence: float) -> Mode:
    if not lives.can_show_a_shape:
        return Mode(name, lives.failures, None, None)
    fit = _fit("weibull", lives, confidence, checked=False)
    return Mode(name, lives.failures, _hazard(fit), fit)


def _competing_b10_hours(modes: tuple[Mode, ...]) -> float | None:
    """The age at which the modes' cumulative hazards add up to −ln 0.9."""
    lives = [mode.fit.life for mode in modes if mode.fit]
    if len(lives) < max(2, len(modes)):
        return None
    allowed = -math.log1p(-B10_SHARE)
    locations, spreads = np.array([(life.location, life.spread) for life in lives]).T
    latest = np.min(locations + spreads * math.log(2 * allowed))
    earliest = np.min(locations + spreads * math.log(allowed / (2 * len(lives))))
    log_hours = brentq(
        lambda age: np.exp((age - locations) / spreads).sum() - allowed, earliest, latest
    )
    with np.errstate(over="ignore"):
        return float(np.exp(log_hours))


def _warnings(lives: Lives, best: Fit) -> tuple[str, ...]:
    found = []
    if lives.failures < FEW_FAILURES:
        found.append(
            f"With only {lives.failures} failures, the ranking of the distributions means little."
        )
    if best.rejected:
        found.append(
            f"The first-ranked fit is rejected at the {100 * SIGNIFICANCE:g} % level. "
            "The data may mix failure modes or batches."
        )
    if goodness.mostly_tied(lives):
        found.append(
            "Many failures share a time. Times are taken as exact; if they are the dates of "
            "inspections, the fitted life is too long."
        )
    if best.b10_hours > _FAR_BEYOND_THE_DATA * lives.times.max():
        found.append(
            "The B10 life and the mean lie far beyond the oldest unit. They rest on the fitted "
            "curve alone, and wear-out that has not begun is not in them."
        )
    if best.distribution == "normal":
        below_zero = -math.expm1(-best.life.cumulative_hazard(np.zeros(1))[0])
        if below_zero > _NEGATIVE_LIVES_TOLERATED:
            found.append(f"The normal fit puts {100 * below_zero:.0f} % of lives below zero.")
    return tuple(found)


def _refuse_thin(lives: Lives, place: Place) -> None:
    if not lives.can_show_a_shape:
        raise refusal(
            f"the data are too thin to fit a life distribution: that takes {FEWEST_FAILURES} "
            f"failures, not all at one time, and there are {lives.failures}.",
            "If the failure rate is constant, bound it with: predict assess rate "
            f"--unit-hours {lives.times @ lives.counts:.10g} --failures {lives.failures}",
            place,
        )


def analyse_lives(
    lives: Lives,
    confidence: float,
    failed_by_mode: Mapping[str, Flags] | None = None,
    place: Place | None = None,
) -> LifeAnalysis:
    """Fit all four distributions and rank them by AIC = 2 · (parameters − log-likelihood)."""
    with Checks() as check:
        check.chance("--confidence", confidence)
    _refuse_thin(lives, place or Place())
    fits = sorted(
        (_fit(name, lives, confidence, checked=True) for name in NAMES), key=lambda fit: fit.aic
    )
    unordered = (
        _mode(name, Lives(lives.times, failed, lives.counts), confidence)
        for name, failed in (failed_by_mode or {}).items()
    )
    modes = tuple(sorted(unordered, key=lambda mode: (-mode.failures, mode.name)))
    return LifeAnalysis(
        units=int(lives.counts.sum()),
        failures=lives.failures,
        unit_hours=float(lives.times @ lives.counts),
        oldest_hours=float(lives.times.max()),
        confidence=confidence,
        hazard=_hazard(next(fit for fit in fits if fit.distribution == "weibull")),
        fits=tuple(fits),
        modes=modes,
        competing_b10_hours=_competing_b10_hours(modes),
        kaplan_meier=kaplan_meier(lives, confidence),
        warnings=_warnings(lives, fits[0]),
    )
