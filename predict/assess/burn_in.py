"""Early life, burn-in and the bathtub curve."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from predict.assess.checks import LARGEST, SMALLEST, Checks
from predict.units import HOURS_PER_YEAR, MILLION_HOURS

_FLATTEST_SHAPE, _STEEPEST_SHAPE = 0.01, 100
_CURVE_POINTS = 80
_LARGEST_EXPONENT = 600.0


def _power(base: float, exponent: float) -> float:
    return math.exp(min(exponent * math.log(base), _LARGEST_EXPONENT)) if base else 0.0


@dataclass(frozen=True)
class Bathtub:
    """The hazard falls as rate · (age / at)^(shape − 1) until it meets the steady rate, and stays
    there. A Weibull wear-out hazard, if given, adds to that."""

    shape: float
    rate_fpmh: float
    at_hours: float
    steady_fpmh: float | None = None
    wear_out_shape: float | None = None
    wear_out_scale_hours: float | None = None

    @property
    def steady_from_hours(self) -> float:
        if self.steady_fpmh is None:
            return math.inf
        return self.at_hours * _power(self.rate_fpmh / self.steady_fpmh, 1 / (1 - self.shape))

    def early_fpmh(self, age: float) -> float:
        return self.rate_fpmh * _power(age / self.at_hours, self.shape - 1)

    def wear_out_fpmh(self, age: float) -> float:
        shape, scale = self.wear_out_shape, self.wear_out_scale_hours
        if shape is None or scale is None:
            return 0.0
        return MILLION_HOURS * shape / scale * _power(age / scale, shape - 1)

    def fpmh(self, age: float) -> float:
        return max(self.early_fpmh(age), self.steady_fpmh or 0.0) + self.wear_out_fpmh(age)

    def hazard_over(self, age: float, hours: float) -> float:
        """The hazard summed over `hours`, starting at `age`."""
        early_hours = min(hours, max(0.0, self.steady_from_hours - age))
        early = _growth(age / self.at_hours, early_hours / self.at_hours, self.shape)
        total = early * self.rate_fpmh * self.at_hours / self.shape / MILLION_HOURS
        total += (self.steady_fpmh or 0.0) * (hours - early_hours) / MILLION_HOURS
        if self.wear_out_shape is not None and (scale := self.wear_out_scale_hours) is not None:
            total += _growth(age / scale, hours / scale, self.wear_out_shape)
        return total

    @property
    def safest_age_hours(self) -> float:
        """Where the hazard is lowest: the end of early life, or where wear-out starts to win."""
        age = min(self.steady_from_hours, LARGEST)
        if self.wear_out_shape is not None and (scale := self.wear_out_scale_hours) is not None:
            # At the turn, (1 − shape) · early hazard = (wear-out shape − 1) · wear-out hazard.
            falling = (1 - self.shape) * self.early_fpmh(scale)
            rising = (self.wear_out_shape - 1) * self.wear_out_fpmh(scale)
            age = min(age, scale * _power(falling / rising, 1 / (self.wear_out_shape - self.shape)))
        return max(age, SMALLEST)


def _growth(start: float, step: float, exponent: float) -> float:
    """(start + step)^exponent − start^exponent, without losing a small step to rounding."""
    share = -math.expm1(-exponent * math.log1p(step / start)) if start else 1.0
    return _power(start + step, exponent) * share


@dataclass(frozen=True)
class BurnIn:
    """Shares are of the units burnt in (`fallout`) or shipped (`field_failures...`, within the
    period). Rates are at use conditions; `..._hours` of burn-in are on the clock."""

    model: Bathtub
    steady_from_hours: float
    period_hours: float
    acceleration: float
    duration_hours: float
    equivalent_hours: float
    fallout: float
    field_failures_without: float
    field_failures_with: float
    field_failures_avoided: float
    mean_fpmh_without: float
    mean_fpmh_with: float
    fpmh_at_shipping: float
    lowest_fpmh: float
    target_fpmh: float | None
    needed_hours: float | None  # None also if the target is out of reach
    target_met: bool | None
    bathtub: pd.DataFrame
    warnings: tuple[str, ...]


def _age_at_rate(model: Bathtub, target_fpmh: float) -> float | None:
    """The first age at which the hazard is down to the target."""
    safest = model.safest_age_hours

    def excess(log_age: float) -> float:
        # The slack lets a target equal to the steady rate be reached.
        return math.log(model.fpmh(math.exp(log_age)) / target_fpmh) - 1e-12

    if excess(math.log(safest)) > 0:
        return None
    if excess(math.log(SMALLEST)) <= 0:
        return 0.0
    return math.exp(brentq(excess, math.log(SMALLEST), math.log(safest)))


def _curve(model: Bathtub, last_hours: float) -> pd.DataFrame:
    if model.wear_out_scale_hours is not None:
        last_hours = model.wear_out_scale_hours
    elif model.steady_from_hours < LARGEST:
        last_hours = max(last_hours, 3 * model.steady_from_hours)
    ages = np.geomspace(min(1.0, last_hours / 1000), last_hours, _CURVE_POINTS)
    return pd.DataFrame(
        {
            "hours": ages,
            "early_fpmh": [model.early_fpmh(age) for age in ages],
            "steady_fpmh": model.steady_fpmh or 0.0,
            "wear_out_fpmh": [model.wear_out_fpmh(age) for age in ages],
            "fpmh": [model.fpmh(age) for age in ages],
        }
    )


def _check_model(check: Checks, model: Bathtub) -> None:
    check.that(
        _FLATTEST_SHAPE <= model.shape <= 1 - _FLATTEST_SHAPE,
        "--shape",
        f"{model.shape} is not the shape of a falling hazard.",
        f"Burn-in helps only in early life: give {_FLATTEST_SHAPE} to {1 - _FLATTEST_SHAPE}.",
    )
    check.positive("--rate", model.rate_fpmh)
    check.positive("--at", model.at_hours)
    check.positive("--steady", model.steady_fpmh)
    check.within("--wear-out-shape", model.wear_out_shape, 1 + _FLATTEST_SHAPE, _STEEPEST_SHAPE)
    check.positive("--wear-out-scale", model.wear_out_scale_hours)
    check.together(
        {"--wear-out-shape": model.wear_out_shape, "--wear-out-scale": model.wear_out_scale_hours}
    )


def assess_burn_in(
    shape: float,
    rate_fpmh: float,
    at_hours: float,
    *,
    steady_fpmh: float | None = None,
    wear_out_shape: float | None = None,
    wear_out_scale_hours: float | None = None,
    duration_hours: float | None = None,
    acceleration: float = 1.0,
    period_hours: float = HOURS_PER_YEAR,
    target_fpmh: float | None = None,
) -> BurnIn:
    """What burn-in does to units whose early hazard is `rate_fpmh` at the age `at_hours`.

    Survivors ship at the age duration · acceleration, and a share 1 − exp(−∫ hazard) fails in any
    span. With a target and no duration, the duration is the one that reaches the target.
    """
    model = Bathtub(shape, rate_fpmh, at_hours, steady_fpmh, wear_out_shape, wear_out_scale_hours)
    with Checks() as check:
        _check_model(check, model)
        check.positive("--duration", duration_hours)
        check.positive("--acceleration", acceleration)
        check.positive("--period", period_hours)
        check.positive("--target-rate", target_fpmh)
    needed_age = None if target_fpmh is None else _age_at_rate(model, target_fpmh)
    age = (needed_age or 0.0) if duration_hours is None else duration_hours * acceleration
    without, after = model.hazard_over(0, period_hours), model.hazard_over(age, period_hours)
    at_shipping = model.fpmh(max(age, SMALLEST))
    harmful = "This burn-in uses up more life than it saves: more units fail in the field."
    return BurnIn(
        model=model,
        steady_from_hours=model.steady_from_hours,
        period_hours=period_hours,
        acceleration=acceleration,
        duration_hours=age / acceleration,
        equivalent_hours=age,
        fallout=-math.expm1(-model.hazard_over(0, age)),
        field_failures_without=-math.expm1(-without),
        field_failures_with=-math.expm1(-after),
        field_failures_avoided=math.expm1(-after) - math.expm1(-without),
        mean_fpmh_without=without / period_hours * MILLION_HOURS,
        mean_fpmh_with=after / period_hours * MILLION_HOURS,
        fpmh_at_shipping=at_shipping if age else math.inf,
        lowest_fpmh=model.fpmh(model.safest_age_hours),
        target_fpmh=target_fpmh,
        needed_hours=None if needed_age is None else needed_age / acceleration,
        target_met=None if target_fpmh is None else at_shipping <= target_fpmh * (1 + 1e-9),
        bathtub=_curve(model, age + period_hours),
        warnings=(harmful,) if after > without else (),
    )
