"""When to replace a part that wears out, and what that does to its failure rate."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import gammainc, nctdtrit, ndtr, ndtri

from predict.assess.checks import Checks
from predict.errors import Place, refusal
from predict.units import MILLION_HOURS

_LEAST_SHAPE, _MOST_SHAPE = 0.05, 100
_MOST_SAMPLES = 100_000
_ALL_BUT_NONE_LEFT = 30.0  # a cumulative hazard: replacing later than this changes nothing
_CURVE_POINTS = 60


@dataclass(frozen=True)
class NormalLife:
    """Cut off at age 0, as in a system file."""

    mean_hours: float
    sd_hours: float
    distribution: Literal["normal"] = "normal"

    @property
    def old_age_hours(self) -> float:
        return self.mean_hours + 2 * self.sd_hours

    def failed_by(self, age: float) -> float:
        start = -self.mean_hours / self.sd_hours
        return float((ndtr(start + age / self.sd_hours) - ndtr(start)) / ndtr(-start))

    def hours_served(self, age: float) -> float:
        """∫ R(t) dt from 0 to `age`."""

        def still_to_serve(at: float) -> float:
            z = (at - self.mean_hours) / self.sd_hours
            return float(math.exp(-z * z / 2) / math.sqrt(2 * math.pi) - z * ndtr(-z))

        served = still_to_serve(0) - (still_to_serve(age) if age < math.inf else 0.0)
        return float(served * self.sd_hours / ndtr(self.mean_hours / self.sd_hours))


@dataclass(frozen=True)
class WeibullLife:
    shape: float
    scale_hours: float
    distribution: Literal["weibull"] = "weibull"

    @property
    def old_age_hours(self) -> float:
        return self.age_at(3.0)

    def age_at(self, cumulative_hazard: float) -> float:
        return self.scale_hours * cumulative_hazard ** (1 / self.shape)

    def cumulative_hazard(self, age: float) -> float:
        return math.exp(min(self.shape * math.log(age / self.scale_hours), 700))

    def failed_by(self, age: float) -> float:
        return -math.expm1(-self.cumulative_hazard(age))

    def hours_served(self, age: float) -> float:
        """∫ R(t) dt from 0 to `age`."""
        mean = self.scale_hours * math.gamma(1 + 1 / self.shape)
        return float(mean * gammainc(1 / self.shape, self.cumulative_hazard(age)))


@dataclass(frozen=True)
class WearOut:
    """Each unit is replaced at failure or at the age, whichever comes first, by one as good as new.

    `replacement_age_hours` is None where no planned replacement pays. Rates count failures in
    service over the long run; costs are in the caller's own unit.
    """

    life: NormalLife | WeibullLife
    basis: Literal["reliability", "cost", "given"]
    replacement_age_hours: float | None
    reliability: float | None
    confidence: float | None
    samples: int | None
    sd_known: bool
    tolerance_factor: float | None
    share_failing: float
    fpmh_with: float
    fpmh_without: float
    cost_per_hour_with: float | None
    cost_per_hour_without: float | None
    curve: pd.DataFrame
    warnings: tuple[str, ...]


def tolerance_factor(
    reliability: float, confidence: float, samples: int | None, sd_known: bool
) -> float:
    """k in mean − k · sd, the age that a share `reliability` survives.

    With σ known, k = z_R + z_C / √n. With σ from the sample, k = t′(C; n − 1, z_R √n) / √n, by the
    noncentral t. With no sample size, the mean and σ are taken as exact.
    """
    z = float(ndtri(reliability))
    if samples is None:
        return z
    root = math.sqrt(samples)
    if sd_known:
        return z + float(ndtri(confidence)) / root
    return float(nctdtrit(samples - 1, z * root, confidence)) / root


def cheapest_age(life: WeibullLife, planned_cost: float, failure_cost: float) -> float | None:
    """The age T at which h(T) · ∫R − F(T) = planned / (failure − planned), if there is one."""
    if life.shape <= 1 or failure_cost <= planned_cost:
        return None

    def excess(log_hazard: float) -> float:
        age = life.age_at(math.exp(log_hazard))
        hazard = life.shape * math.exp(log_hazard) / age
        gain = hazard * life.hours_served(age) - life.failed_by(age)
        return gain - planned_cost / (failure_cost - planned_cost)

    latest = math.log(_ALL_BUT_NONE_LEFT)
    return life.age_at(math.exp(brentq(excess, -200, latest))) if excess(latest) > 0 else None


def _rates(
    life: NormalLife | WeibullLife, age: float, costs: tuple[float, float] | None
) -> tuple[float, float | None]:
    """Failures per million hours and cost per hour, when replacing at `age`."""
    failing, served = life.failed_by(age), life.hours_served(age)
    if age < math.inf:
        # Rounding loses the integral at ages far below the life; it cannot lie outside these.
        served = min(max(served, age * (1 - failing)), age)
    cost = (costs[0] * (1 - failing) + costs[1] * failing) / served if costs else None
    return failing / served * MILLION_HOURS, cost


def _life(
    mean_hours: float | None, sd_hours: float | None, shape: float | None, scale: float | None
) -> NormalLife | WeibullLife:
    if mean_hours is not None and sd_hours is not None and shape is None:
        return NormalLife(mean_hours, sd_hours)
    if shape is not None and scale is not None and mean_hours is None:
        return WeibullLife(shape, scale)
    mend = "Give --mean and --sd for a normal life, or --shape and --scale for a Weibull one."
    raise refusal("exactly one life distribution is needed.", mend)


def _safe_age(life: NormalLife, factor: float) -> float:
    age = life.mean_hours - factor * life.sd_hours
    if not age > 0:
        raise refusal(
            f"no age is safe enough: the mean less {factor:.3g} deviations is not above zero.",
            "The data are too thin or too scattered for this. Test more units, ask for less, or "
            "fit a Weibull life.",
            Place(subject="--reliability"),
        )
    return age


def _warnings(life: NormalLife | WeibullLife) -> tuple[str, ...]:
    if isinstance(life, WeibullLife) and life.shape <= 1:
        return ("With a shape of 1 or less nothing wears out: a new unit is no safer than an old.",)
    if isinstance(life, NormalLife) and life.mean_hours < 3 * life.sd_hours:
        return ("The mean is under three deviations, so a normal life fits badly. Try a Weibull.",)
    return ()


def assess_wear_out(
    *,
    mean_hours: float | None = None,
    sd_hours: float | None = None,
    samples: int | None = None,
    sd_known: bool = False,
    shape: float | None = None,
    scale_hours: float | None = None,
    reliability: float | None = None,
    confidence: float | None = None,
    planned_cost: float | None = None,
    failure_cost: float | None = None,
    age_hours: float | None = None,
) -> WearOut:
    """The replacement age: as given, else the cheapest for a Weibull life with costs, else the one
    that a share `reliability` (0.9) survives, at `confidence` (0.9) if `samples` is given.

    The long-run failure rate is F(T) / ∫R with replacement at T, and 1 / mean life without.
    """
    with Checks() as check:
        for pair in (
            {"--mean": mean_hours, "--sd": sd_hours},
            {"--shape": shape, "--scale": scale_hours},
            {"--planned-cost": planned_cost, "--failure-cost": failure_cost},
        ):
            check.together(pair)
            for flag in sorted(pair.keys() - {"--shape"}):
                check.positive(flag, pair[flag])
        check.within("--shape", shape, _LEAST_SHAPE, _MOST_SHAPE)
        check.within("--samples", samples, 1 if sd_known else 2, _MOST_SAMPLES)
        check.chance("--reliability", reliability)
        check.chance("--confidence", confidence)
        check.positive("--age", age_hours)
        by_cost = shape is not None and planned_cost is not None
        if age_hours is not None or by_cost:
            check.unused({"--reliability": reliability}, "when --age or the costs set the age")
        if age_hours is not None or shape is not None:
            check.unused({"--samples": samples}, "beside --age or a Weibull life")
        if samples is None:
            needing = {"--confidence": confidence, "--sd-known": sd_known or None}
            check.unused(needing, "without --samples")
    life = _life(mean_hours, sd_hours, shape, scale_hours)
    costs = (planned_cost, failure_cost) if planned_cost and failure_cost else None
    confidence = (confidence or 0.9) if samples else None
    basis: Literal["reliability", "cost", "given"] = "given"
    factor, age = None, age_hours
    if age is None and costs and isinstance(life, WeibullLife):
        basis, age = "cost", cheapest_age(life, *costs)
    elif age is None:
        basis, reliability = "reliability", reliability or 0.9
        if isinstance(life, WeibullLife):
            age = life.age_at(-math.log(reliability))
        else:
            factor = tolerance_factor(reliability, confidence or 0.5, samples, sd_known)
            age = _safe_age(life, factor)
    fpmh_with, cost_with = _rates(life, age or math.inf, costs)
    fpmh_without, cost_without = _rates(life, math.inf, costs)
    last = max(life.old_age_hours, age or 0.0)
    ages = np.linspace(min(last / _CURVE_POINTS, (age or last) / 2), last, _CURVE_POINTS)
    return WearOut(
        life=life,
        basis=basis,
        replacement_age_hours=age,
        reliability=reliability,
        confidence=confidence,
        samples=samples,
        sd_known=sd_known,
        tolerance_factor=factor,
        share_failing=life.failed_by(age or math.inf),
        fpmh_with=fpmh_with,
        fpmh_without=fpmh_without,
        cost_per_hour_with=cost_with,
        cost_per_hour_without=cost_without,
        curve=pd.DataFrame(
            [(at, *_rates(life, at, costs)) for at in ages.tolist()],
            columns=["age_hours", "fpmh", "cost_per_hour"],
        ),
        warnings=_warnings(life),
    )
