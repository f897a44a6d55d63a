"""Goodness-of-fit checks that allow for suspensions and for parameters fitted to the same data."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, xlogy

from predict.assess.distributions import Life, best_life
from predict.assess.kaplan_meier import Tally
from predict.assess.likelihood import Floats, Lives, Standard

RESAMPLES = 199
MOST_FAILURES_SIMULATED = 5_000
FAILURES_PER_CELL = 8
FEWEST_CELLS, MOST_CELLS = 3, 10
_MOST_SUSPENSION_TIMES = 200
_SEED = 217  # fixed, so that the same data always give the same report
_NUDGE = 1e-5


@dataclass(frozen=True)
class Goodness:
    """A small `p_value` speaks against the distribution."""

    statistic: float
    p_value: float
    degrees_of_freedom: int | None = None


def mostly_tied(lives: Lives) -> bool:
    """Whether so many failures share a time that the times look rounded or grouped."""
    return len(np.unique(lives.times[lives.failed])) < 0.8 * lives.failures


def _distance(standard: Standard, standardised: Lives) -> float:
    """The widest gap between the Kaplan-Meier steps and the distribution."""
    tally = Tally.of(standardised)
    after = 1 - tally.survival
    fitted = standard.cdf(tally.times)
    return float(max(np.max(after - fitted), np.max(fitted - np.append(0.0, after[:-1]))))


def _watch_ends(standardised: Lives) -> tuple[Floats, Floats]:
    """The ages at which units pass out of sight, and the chance of each.

    This is Kaplan-Meier with the roles swapped. The last age, infinity, takes what is left.
    """
    tally = Tally.of(standardised)
    ended = tally.suspensions > 0
    watched = np.cumprod(1 - tally.suspensions[ended] / (tally.at_risk - tally.failures)[ended])
    ages, chances = tally.times[ended], -np.diff(watched, prepend=1.0)
    if len(ages) > _MOST_SUSPENSION_TIMES:
        starts = np.linspace(0, len(ages), _MOST_SUSPENSION_TIMES, endpoint=False).astype(int)
        pooled = np.add.reduceat(chances, starts)
        ages, chances = np.add.reduceat(ages * chances, starts) / pooled, pooled
    return np.append(ages, np.inf), np.append(chances, max(0.0, 1 - chances.sum()))


def kolmogorov_smirnov(life: Life, lives: Lives, resamples: int = RESAMPLES) -> Goodness | None:
    """The p-value comes from samples of the fitted life, each suspended like the data and fitted
    again (a parametric bootstrap). Printed tables would be far too lenient.

    None where ties would inflate the distance, or the failures are too many to simulate.
    """
    if lives.failures > MOST_FAILURES_SIMULATED or mostly_tied(lives):
        return None
    standard, standardised = life.standard, lives.at(life.z(lives.times))
    observed = _distance(standard, standardised)
    ends, chances = _watch_ends(standardised)
    fails_by_end = standard.cdf(ends)
    random = np.random.default_rng(_SEED)
    distances = []
    for _ in range(resamples):
        watched = random.multinomial(int(lives.counts.sum()), chances / chances.sum())
        failing = random.binomial(watched, fails_by_end)
        if failing.sum() > 10 * MOST_FAILURES_SIMULATED:
            return None
        reach = np.repeat(fails_by_end, failing)
        running = watched > failing
        sample = Lives(
            np.append(standard.quantile(reach * random.random(len(reach))), ends[running]),
            np.arange(len(reach) + running.sum()) < len(reach),
            np.append(np.ones(len(reach)), (watched - failing)[running]),
        )
        if sample.can_show_a_shape:
            refitted = best_life(life.name, sample)
            z = (sample.times - refitted.location) / refitted.spread
            distances.append(_distance(standard, sample.at(z)))
    if len(distances) < resamples / 4:
        return None
    as_wide = sum(distance >= observed for distance in distances)
    return Goodness(observed, (1 + as_wide) / (1 + len(distances)))


def chi_squared(life: Life, lives: Lives) -> Goodness | None:
    """Failures in each span of age against the fitted hazard summed over the units at risk.

    The part of the residuals that a change of parameters would remove is projected out, which
    leaves cells − parameters degrees of freedom. None where there are too few failures.
    """
    tally = Tally.of(lives.at(life.z(lives.times)))
    z, leaving = tally.times, tally.failures + tally.suspensions
    failure_z, so_far = z[tally.failures > 0], np.cumsum(tally.failures[tally.failures > 0])
    wanted = max(1, min(MOST_CELLS, lives.failures // FAILURES_PER_CELL))
    lasts = np.unique(np.searchsorted(so_far, np.arange(1, wanted + 1) * lives.failures / wanted))
    if len(lasts) < FEWEST_CELLS:
        return None
    edges = np.append((failure_z[lasts[:-1]] + failure_z[lasts[:-1] + 1]) / 2, np.inf)
    observed = np.diff(so_far[lasts], prepend=0.0)

    def expected(shift: float = 0.0, stretch: float = 0.0) -> Floats:
        hazard = life.standard.cumulative_hazard
        up_to = [leaving @ hazard(np.minimum(z, edge) * (1 + stretch) + shift) for edge in edges]
        return np.maximum(np.diff(up_to, prepend=0.0), 1e-100)

    fitted = expected()
    deviance = 2 * (xlogy(observed, observed / fitted) - observed + fitted)
    residuals = np.sign(observed - fitted) * np.sqrt(np.maximum(deviance, 0))
    nudged = np.stack([expected(shift=_NUDGE), expected(stretch=_NUDGE)][: life.parameter_count])
    directions = ((nudged - fitted) / np.sqrt(fitted)).T
    left = residuals - directions @ np.linalg.lstsq(directions, residuals, rcond=None)[0]
    statistic, freedom = float(left @ left), len(lasts) - life.parameter_count
    return Goodness(statistic, float(chdtrc(freedom, statistic)), freedom)
