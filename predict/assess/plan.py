"""Demonstration tests of fixed length, and their operating characteristic."""

import math
from bisect import bisect_left
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import betainc, betaincinv, gammaincc, gammaincinv

from predict.assess.checks import LARGEST, Checks
from predict.assess.rate import Predicted, half_chi_squared
from predict.errors import Place, refusal
from predict.units import MILLION_HOURS

MOST_FAILURES_PLANNED = 2_000
_CURVE_CHANCES = np.array([0.999, 0.995, 0.99, 0.975, *np.linspace(0.95, 0.05, 19), 0.025, 0.01])


@dataclass(frozen=True)
class Risks:
    """A product at `good_fpmh` may be rejected with chance `alpha` (the producer's risk), and one
    at `bad_fpmh` accepted with chance `beta` (the consumer's)."""

    good_fpmh: float
    bad_fpmh: float
    alpha: float
    beta: float

    def __post_init__(self) -> None:
        with Checks() as check:
            check.positive("--good", self.good_fpmh)
            check.positive("--bad", self.bad_fpmh)
            check.chance("--alpha", self.alpha, below=0.5)
            check.chance("--beta", self.beta, below=0.5)
            check.that(
                self.bad_fpmh > self.good_fpmh,
                "--bad",
                "the bad failure rate must be above the good one.",
                "--good is the rate to accept and --bad the rate to reject.",
            )


@dataclass(frozen=True)
class Plan:
    """Accept at `failures` or fewer. Fields that do not belong to the `kind` of plan are None.

    `unit_hours` and `duration_hours` are on test; rates are at use conditions.
    """

    kind: Literal["confidence", "risks", "given", "one-shot"]
    failures: int
    operating_characteristic: pd.DataFrame
    unit_hours: float | None = None
    units: int | None = None
    duration_hours: float | None = None
    acceleration: float = 1.0
    confidence: float | None = None
    mtbf_hours: float | None = None
    reliability: float | None = None
    risks: Risks | None = None
    producer_risk: float | None = None
    consumer_risk: float | None = None
    true_fpmh: float | None = None
    acceptance_probability: float | None = None
    against: Predicted | None = None
    warnings: tuple[str, ...] = ()


def hours_to_show(mtbf_hours: float, confidence: float, failures: int) -> float:
    """T = MTBF · χ²(C; 2r + 2) / 2, in unit-hours at use conditions."""
    return mtbf_hours * half_chi_squared(confidence, failures + 1)


def failures_to_allow(risks: Risks) -> int:
    """The least c for which χ²(1 − β; 2c + 2) / χ²(α; 2c + 2) is within bad rate / good rate."""

    def meets_both(allowed: int) -> bool:
        needed = half_chi_squared(1 - risks.beta, allowed + 1) / risks.bad_fpmh
        return needed <= half_chi_squared(risks.alpha, allowed + 1) / risks.good_fpmh

    allowed = bisect_left(range(MOST_FAILURES_PLANNED + 1), True, key=meets_both)
    if allowed > MOST_FAILURES_PLANNED:
        raise refusal(
            f"telling these rates apart takes more than the limit of {MOST_FAILURES_PLANNED:,} "
            "failures.",
            "Set the rates further apart, or take larger risks.",
            Place(subject="--good and --bad"),
        )
    return allowed


def operating_characteristic(unit_hours: float, failures: int) -> pd.DataFrame:
    """The true rates at which the plan passes with a range of chances."""
    mean_failures = gammaincinv(failures + 1, 1 - _CURVE_CHANCES)
    return pd.DataFrame(
        {
            "fpmh": mean_failures * MILLION_HOURS / unit_hours,
            "mtbf_hours": unit_hours / mean_failures,
            "acceptance_probability": _CURVE_CHANCES.round(3),
        }
    )


def plan_for_mtbf(mtbf_hours: float, confidence: float, failures: int, acceleration: float) -> Plan:
    use_hours = hours_to_show(mtbf_hours, confidence, failures)
    return Plan(
        "confidence",
        failures,
        operating_characteristic(use_hours, failures),
        unit_hours=use_hours / acceleration,
        acceleration=acceleration,
        confidence=confidence,
        mtbf_hours=mtbf_hours,
    )


def plan_for_risks(risks: Risks, acceleration: float) -> Plan:
    """The shortest test within both risks. The consumer's is met exactly, the producer's beaten."""
    failures = failures_to_allow(risks)
    found = plan_for_mtbf(MILLION_HOURS / risks.bad_fpmh, 1 - risks.beta, failures, acceleration)
    passes_good = with_true_rate(found, risks.good_fpmh).acceptance_probability or 0.0
    return replace(
        found, kind="risks", risks=risks, producer_risk=1 - passes_good, consumer_risk=risks.beta
    )


def given_plan(unit_hours: float, confidence: float, failures: int, acceleration: float) -> Plan:
    """The MTBF that a pass of this test would show."""
    mtbf_hours = unit_hours * acceleration / half_chi_squared(confidence, failures + 1)
    found = plan_for_mtbf(mtbf_hours, confidence, failures, acceleration)
    return replace(found, kind="given", unit_hours=unit_hours)


def with_true_rate(plan: Plan, fpmh: float) -> Plan:
    """A timed plan with the Poisson chance that a product of this rate passes it."""
    assert plan.unit_hours is not None
    expected = fpmh * plan.unit_hours * plan.acceleration / MILLION_HOURS
    passes = float(gammaincc(plan.failures + 1, expected))
    return replace(plan, true_fpmh=fpmh, acceptance_probability=passes)


def share_out(
    unit_hours: float, units: int | None, duration_hours: float | None
) -> tuple[int | None, float | None]:
    """The units for a given duration, rounded up, or the duration for given units."""
    if units is None and duration_hours is not None:
        return math.ceil(unit_hours / duration_hours), duration_hours
    if units is not None and duration_hours is None:
        return units, unit_hours / units
    return units, duration_hours


def one_shot_plan(reliability: float, confidence: float, failures: int) -> Plan:
    """The fewest trials n for which the binomial chance of `failures` or fewer is within 1 − C."""

    def shown(trials: int) -> bool:
        # The slack keeps an exact tie, as R = 0.5 at C = 0.75, from costing a further trial.
        passes = betainc(trials - failures, failures + 1, reliability)
        return bool(passes <= (1 - confidence) * (1 + 1e-12))

    candidates = range(failures + 1, int(LARGEST))
    found = bisect_left(candidates, True, key=shown)
    if found == len(candidates):
        cause = f"the plan takes more than the limit of {LARGEST:g} trials."
        raise refusal(cause, "Allow fewer failures.", Place(subject="--reliability"))
    trials = candidates[found]
    curve = pd.DataFrame(
        {
            "reliability": betaincinv(trials - failures, failures + 1, _CURVE_CHANCES),
            "acceptance_probability": _CURVE_CHANCES.round(3),
        }
    )
    return Plan(
        "one-shot", failures, curve, units=trials, confidence=confidence, reliability=reliability
    )
