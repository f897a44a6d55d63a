"""Wald's sequential probability-ratio test for a constant failure rate."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import gammainc

from predict.assess.checks import LARGEST, Checks
from predict.assess.plan import Risks, failures_to_allow, hours_to_show
from predict.assess.rate import half_chi_squared
from predict.units import MILLION_HOURS

Decision = Literal["accept", "reject", "continue"]
_UNDECIDED_IGNORED = 1e-9


@dataclass(frozen=True)
class Lines:
    """Accept at r ≤ accept_intercept + slope·T; reject at r ≥ reject_intercept + slope·T."""

    accept_intercept: float
    reject_intercept: float
    slope_per_hour: float

    def accept_hours(self, failures: int) -> float:
        return (failures - self.accept_intercept) / self.slope_per_hour

    def reject_hours(self, failures: int) -> float:
        """This many failures reject the product if they come by then."""
        return (failures - self.reject_intercept) / self.slope_per_hour


@dataclass(frozen=True)
class Truncation:
    """Reject on reaching `failures`; accept on reaching `unit_hours` with fewer."""

    unit_hours: float
    failures: float


_NO_END = Truncation(math.inf, math.inf)


@dataclass(frozen=True)
class SequentialTest:
    """`outcomes` has `fpmh`, `acceptance_probability` and `expected_unit_hours` for a product at
    the good rate, at the lines' slope and at the bad rate. It, the two risks and the decision
    follow `truncation` only if `truncated`."""

    decision: Decision
    unit_hours: float
    failures: int
    risks: Risks
    lines: Lines
    earliest_accept_unit_hours: float
    accept_at_unit_hours: float | None  # if no further unit fails; None once decided
    truncated: bool
    truncation: Truncation
    producer_risk: float
    consumer_risk: float
    outcomes: pd.DataFrame
    fixed_length_unit_hours: float
    warnings: tuple[str, ...] = ()


def _outcome(fpmh: float, lines: Lines, end: Truncation) -> tuple[float, float]:
    """The exact chance of acceptance, and the expected unit-hours to a decision.

    Wald's formulas ignore the overshoot at the reject line and any truncation. Here the chances of
    the undecided failure counts, `fewest` to `most`, are carried from each time at which that
    range changes to the next. Counts only rise, so a path that left it by the top is still out.
    """
    rate = fpmh / MILLION_HOURS
    fewest, most = 0, int(min(math.ceil(lines.reject_intercept), end.failures)) - 1
    undecided = np.zeros(most + 1)
    undecided[0] = 1.0
    now = accepted = expected_hours = 0.0
    while undecided.sum() > _UNDECIDED_IGNORED:
        widens = lines.reject_hours(most + 1) if most + 1 < end.failures else math.inf
        narrows = lines.accept_hours(fewest)
        then = min(widens, narrows, end.unit_hours)
        width = len(undecided)
        at_least = gammainc(np.arange(1, width + 1), rate * max(then - now, 0.0))
        expected_hours += undecided @ np.cumsum(at_least)[::-1] / rate
        undecided = np.convolve(undecided, -np.diff(at_least, prepend=1.0))[:width]
        now = then
        if now == end.unit_hours:
            return float(accepted + undecided.sum()), float(expected_hours)
        if now == widens:
            undecided, most = np.append(undecided, 0.0), most + 1
        else:
            accepted += undecided[0]
            undecided, fewest = undecided[1:], fewest + 1
    return float(accepted), float(expected_hours)


def decide(unit_hours: float, failures: int, lines: Lines, end: Truncation = _NO_END) -> Decision:
    if failures >= end.failures or unit_hours <= lines.reject_hours(failures):
        return "reject"
    if unit_hours >= min(lines.accept_hours(failures), end.unit_hours):
        return "accept"
    return "continue"


def assess_sequential(
    good_fpmh: float,
    bad_fpmh: float,
    alpha: float = 0.1,
    beta: float = 0.1,
    *,
    unit_hours: float | None = None,
    failures: int | None = None,
    truncate: bool = False,
) -> SequentialTest:
    """The test's lines and risks, and its decision after `unit_hours` with `failures`.

    With d = bad / good, the slope is (bad − good) / ln d and the intercepts are
    ln(β / (1 − α)) / ln d and ln((1 − β) / α) / ln d. The truncation is the fixed-length test of
    the same risks: r₀ failures reject, and χ²(α; 2r₀) / (2 · good) unit-hours accept.
    """
    with Checks() as check:
        check.together({"--unit-hours": unit_hours, "--failures": failures})
        check.within("--unit-hours", unit_hours, 0, LARGEST)
        check.count("--failures", failures)
    risks = Risks(good_fpmh, bad_fpmh, alpha, beta)
    allowed = failures_to_allow(risks)
    log_ratio = math.log(bad_fpmh / good_fpmh)
    slope_fpmh = (bad_fpmh - good_fpmh) / log_ratio
    lines = Lines(
        accept_intercept=math.log(beta / (1 - alpha)) / log_ratio,
        reject_intercept=math.log((1 - beta) / alpha) / log_ratio,
        slope_per_hour=slope_fpmh / MILLION_HOURS,
    )
    longest_hours = half_chi_squared(alpha, allowed + 1) * MILLION_HOURS / good_fpmh
    truncation = Truncation(longest_hours, allowed + 1)
    end = truncation if truncate else _NO_END
    outcomes = pd.DataFrame(
        [(fpmh, *_outcome(fpmh, lines, end)) for fpmh in (good_fpmh, slope_fpmh, bad_fpmh)],
        columns=["fpmh", "acceptance_probability", "expected_unit_hours"],
    )
    unit_hours, failures = unit_hours or 0.0, failures or 0
    decision = decide(unit_hours, failures, lines, end)
    accept_at = min(lines.accept_hours(failures), end.unit_hours)
    passes_good, _, passes_bad = outcomes["acceptance_probability"]
    return SequentialTest(
        decision=decision,
        unit_hours=unit_hours,
        failures=failures,
        risks=risks,
        lines=lines,
        earliest_accept_unit_hours=min(lines.accept_hours(0), end.unit_hours),
        accept_at_unit_hours=accept_at if decision == "continue" else None,
        truncated=truncate,
        truncation=truncation,
        producer_risk=1 - passes_good,
        consumer_risk=passes_bad,
        outcomes=outcomes,
        fixed_length_unit_hours=hours_to_show(MILLION_HOURS / bad_fpmh, 1 - beta, allowed),
    )
