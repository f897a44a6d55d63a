"""The Kaplan-Meier estimate of survival, which assumes no distribution."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from predict.assess.likelihood import Floats, Lives


@dataclass(frozen=True)
class Tally:
    """One entry for each distinct time. A unit suspended at a failure's time was still at risk."""

    times: Floats
    at_risk: Floats
    failures: Floats
    suspensions: Floats

    @classmethod
    def of(cls, lives: Lives) -> "Tally":
        times, entry = np.unique(lives.times, return_inverse=True)
        leaving = np.bincount(entry, lives.counts).astype(float)
        failures = np.bincount(entry, lives.counts * lives.failed).astype(float)
        return cls(times, np.cumsum(leaving[::-1])[::-1], failures, leaving - failures)

    @property
    def survival(self) -> Floats:
        return np.cumprod(1 - self.failures / self.at_risk, dtype=np.float64)


def kaplan_meier(lives: Lives, confidence: float) -> pd.DataFrame:
    """Survival after each failure time, with Greenwood's bounds on the ln(−ln S) scale."""
    tally = Tally.of(lives)
    steps = tally.failures > 0
    survival, at_risk, failures = tally.survival[steps], tally.at_risk[steps], tally.failures[steps]
    # Once the last unit has failed the variance is undefined, and so are the bounds.
    with np.errstate(divide="ignore", invalid="ignore"):
        deviation = np.sqrt(np.cumsum(failures / (at_risk * (at_risk - failures))))
        power = np.exp(ndtri((1 + confidence) / 2) * deviation / -np.log(survival))
    return pd.DataFrame(
        {
            "hours": tally.times[steps],
            "at_risk": at_risk.astype(int),
            "failures": failures.astype(int),
            "survival": survival,
            "lower": survival**power,
            "upper": survival ** (1 / power),
        }
    )
