"""A constant failure rate from unit-hours and failures, with χ² bounds."""

import math
from dataclasses import dataclass
from typing import Literal

from scipy.special import gammainc, gammaincc, gammaincinv

from predict.assess.checks import Checks
from predict.units import MILLION_HOURS


@dataclass(frozen=True)
class Predicted:
    """The series failure rate of a saved prediction, and its basis."""

    file: str
    fpmh: float
    complete: bool
    method: str
    environment: str

    @property
    def warnings(self) -> tuple[str, ...]:
        if self.complete:
            return ()
        return (f"The prediction in {self.file} is incomplete: its rate leaves out unrated lines.",)


@dataclass(frozen=True)
class Consistency:
    """The evidence beside a prediction. `observed` says where the evidence's rate lies."""

    prediction: Predicted
    consistent: bool
    observed: Literal["higher", "lower", "consistent"]
    expected_failures: float
    p_value: float


@dataclass(frozen=True)
class RateEstimate:
    """`unit_hours` and every rate are at use conditions: the hours run times the acceleration.

    `fpmh_upper` and `mtbf_lower_hours` are one-sided bounds; the intervals are two-sided.
    """

    unit_hours: float
    failures: int
    confidence: float
    acceleration: float
    failure_terminated: bool
    fpmh: float
    fpmh_upper: float
    fpmh_interval: tuple[float, float]
    mtbf_hours: float
    mtbf_lower_hours: float
    mtbf_interval_hours: tuple[float, float]
    against: Consistency | None = None
    warnings: tuple[str, ...] = ()


def half_chi_squared(probability: float, events: int) -> float:
    """χ²(probability; 2·events) / 2: the Poisson mean that gives `events` or more that often."""
    return float(gammaincinv(events, probability)) if events else 0.0


def mean_failures_interval(
    failures: int, confidence: float, failure_terminated: bool
) -> tuple[float, float]:
    """Two-sided bounds on λT: χ²(tail; 2r) / 2 and χ²(1 − tail; 2r + 2) / 2.

    A test that stops at a failure has 2r degrees of freedom on both sides.
    """
    tail = (1 - confidence) / 2
    return (
        half_chi_squared(tail, failures),
        half_chi_squared(1 - tail, failures + (not failure_terminated)),
    )


def estimate_rate(
    unit_hours: float,
    failures: int,
    confidence: float,
    failure_terminated: bool = False,
    acceleration: float = 1.0,
) -> RateEstimate:
    """λ = r / T, and λ ≤ χ²(C; 2r + 2) / 2T for a test that stops at a set time."""
    with Checks() as check:
        check.positive("--unit-hours", unit_hours)
        check.count("--failures", failures)
        check.chance("--confidence", confidence)
        check.positive("--acceleration", acceleration)
        check.that(
            failures != 0 or not failure_terminated,
            "--failure-terminated",
            "a test with no failure cannot have stopped at one.",
            "Leave the flag out.",
        )
    use_hours = unit_hours * acceleration
    per_million = MILLION_HOURS / use_hours
    most = half_chi_squared(confidence, failures + (not failure_terminated))
    low, high = mean_failures_interval(failures, confidence, failure_terminated)
    return RateEstimate(
        unit_hours=use_hours,
        failures=failures,
        confidence=confidence,
        acceleration=acceleration,
        failure_terminated=failure_terminated,
        fpmh=failures * per_million,
        fpmh_upper=most * per_million,
        fpmh_interval=(low * per_million, high * per_million),
        mtbf_hours=use_hours / failures if failures else math.inf,
        mtbf_lower_hours=use_hours / most,
        mtbf_interval_hours=(use_hours / high, use_hours / low if low else math.inf),
    )


def consistency(estimate: RateEstimate, prediction: Predicted) -> Consistency:
    """Whether the predicted rate lies in the two-sided interval, with the exact test's p-value."""
    expected = prediction.fpmh * estimate.unit_hours / MILLION_HOURS
    failures = estimate.failures
    so_many = gammainc(failures, expected) if failures else 1.0
    so_few = gammaincc(failures + (not estimate.failure_terminated), expected)
    low, high = estimate.fpmh_interval
    return Consistency(
        prediction=prediction,
        consistent=low <= prediction.fpmh <= high,
        observed=(
            "higher"
            if prediction.fpmh < low
            else "lower"
            if prediction.fpmh > high
            else "consistent"
        ),
        expected_failures=expected,
        p_value=min(1.0, 2 * float(min(so_many, so_few))),
    )
