"""rate, plan and sequential, against closed forms, direct sums and simulation."""

import math

import numpy as np
import pytest
from pytest import approx

from predict.jobs.assess import assess_plan, assess_rate, assess_sequential

RATES = "--good '1000 FPMH' --bad '2000 FPMH' --alpha 0.1 --beta 0.1"


def poisson_at_most(failures, mean):
    return sum(math.exp(-mean) * mean**r / math.factorial(r) for r in range(failures + 1))


@pytest.mark.parametrize(("confidence", "percent_per_1000_h"), [(0.6, 1.38515), (0.9, 2.66419)])
def test_upper_bound_on_the_rate(assess, confidence, percent_per_1000_h):
    found = assess(f"rate --unit-hours {50 * 2920} --failures 1 --confidence {confidence}")
    assert found["fpmh"] == approx(1e6 / 146_000)
    assert found["fpmh_upper"] == approx(10 * percent_per_1000_h, rel=1e-5)
    assert found["mtbf_lower_hours"] == approx(1e5 / percent_per_1000_h, rel=1e-5)


def test_two_sided_mtbf(assess):
    found = assess("rate --unit-hours 146000 --failures 1 --confidence 90%")
    assert found["mtbf_interval_hours"] == approx([30_776.6, 2_846_376], rel=2e-6)
    assert (found["format"], found["command"]) == (1, "assess rate")
    assert (found["unit_hours"], found["failures"], found["confidence"]) == (146_000, 1, 0.9)


def test_no_failure_gives_a_lower_bound_only(assess, said):
    found = assess("rate --unit-hours 1000 --failures 0")
    assert found["mtbf_lower_hours"] == approx(1000 / math.log(10))
    assert found["mtbf_hours"] is None
    assert found["mtbf_interval_hours"] == [approx(1000 / math.log(20)), None]
    assert "no best estimate" in said("rate --unit-hours 1000 --failures 0")


def test_stopping_at_the_first_failure_is_one_exponential_draw():
    found = assess_rate(1000, 1, 0.9, failure_terminated=True)
    assert found.mtbf_interval_hours == approx((1000 / -math.log(0.05), 1000 / -math.log(0.95)))


def test_acceleration_multiplies_the_hours(assess):
    found = assess("rate --unit-hours 14600 --failures 1 --acceleration 10")
    assert (found["unit_hours"], found["fpmh_upper"]) == approx((146_000, 26.6419), rel=1e-5)


def test_printed_bounds_round_to_the_safe_side(said):
    # 146,000 h / 2.30259 is 63,407 h, and 1,000 h / 2.30259 is 434.3 h or 2,302.6 FPMH.
    assert "at least 63,400 h" in said("rate --unit-hours 146000 --failures 0")
    assert "at most 2,310 FPMH" in said("rate --unit-hours 1000 --failures 0")
    assert "at least 99,900 h" in said("rate --unit-hours 230200 --failures 0")


@pytest.mark.parametrize("failure_terminated", [False, True])
def test_bounds_cover_the_true_rate_as_often_as_stated(failure_terminated):
    random, runs, true_fpmh = np.random.default_rng(1), 3000, 50
    if failure_terminated:
        tests = [(hours, 4) for hours in random.gamma(4, 1e6 / true_fpmh, runs)]
    else:
        tests = [(2e5, int(failures)) for failures in random.poisson(true_fpmh * 0.2, runs)]
    found = [assess_rate(*test, 0.9, failure_terminated=failure_terminated) for test in tests]
    one_sided = np.mean([true_fpmh <= one.fpmh_upper for one in found])
    two_sided = np.mean(
        [one.fpmh_interval[0] <= true_fpmh <= one.fpmh_interval[1] for one in found]
    )
    # Whole numbers of failures make the time-terminated bounds cover a little more often.
    most = 0.92 if failure_terminated else 0.96
    assert 0.88 < one_sided < most
    assert 0.88 < two_sided < most


@pytest.mark.parametrize(("failures", "unit_hours"), [(0, 230_258.5), (2, 532_232.0)])
def test_hours_to_show_an_mtbf(assess, failures, unit_hours):
    found = assess(f"plan --mtbf 100000 --confidence 0.9 --failures {failures}")
    assert found["unit_hours"] == approx(unit_hours, abs=0.05)


def test_units_and_duration_share_the_hours():
    assert assess_plan(mtbf_hours=1e5, units=50).duration_hours == approx(230_258.5 / 50)
    assert assess_plan(mtbf_hours=1e5, duration_hours=1000).units == 231
    assert assess_plan(mtbf_hours=1e5, duration_hours=1000, acceleration=10).units == 24


@pytest.mark.parametrize("length", ["--duration 2000", "--duration 200 --acceleration 10"])
def test_chance_of_passing_a_given_plan(assess, length):
    found = assess(f"plan --units 50 {length} --failures 2 --true-rate '20 FPMH'")
    assert found["acceptance_probability"] == approx(0.676676, abs=1e-6)
    assert found["mtbf_hours"] == approx(1e5 * 1e5 / 532_232.0)
    for point in found["operating_characteristic"]:
        assert point["acceptance_probability"] == approx(poisson_at_most(2, point["fpmh"] / 10))


@pytest.mark.parametrize(
    ("ratio", "alpha", "beta"), [(2, 0.1, 0.1), (3, 0.05, 0.2), (50, 0.2, 0.1)]
)
def test_a_plan_from_risks_is_the_shortest_that_meets_both(ratio, alpha, beta):
    found = assess_plan(good_fpmh=1, bad_fpmh=ratio, alpha=alpha, beta=beta)
    good_mean = found.unit_hours / 1e6
    assert poisson_at_most(found.failures, ratio * good_mean) == approx(beta)
    assert 1 - poisson_at_most(found.failures, good_mean) == approx(found.producer_risk)
    assert found.producer_risk <= alpha
    for mean in np.linspace(0, good_mean, 50)[:-1]:
        for allowed in range(found.failures + 2):
            too_lenient = poisson_at_most(allowed, ratio * mean) > beta
            assert too_lenient or 1 - poisson_at_most(allowed, mean) > alpha


@pytest.mark.parametrize(
    ("reliability", "confidence", "failures"),
    [(0.9, 0.9, 0), (0.95, 0.95, 0), (0.9, 0.9, 1), (0.99, 0.8, 3), (0.5, 0.75, 0)],
)
def test_one_shot_plan_has_the_fewest_trials(reliability, confidence, failures):
    def passes(trials):
        return sum(
            math.comb(trials, r) * (1 - reliability) ** r * reliability ** (trials - r)
            for r in range(failures + 1)
        )

    trials = assess_plan(reliability=reliability, confidence=confidence, failures=failures).units
    assert passes(trials) <= 1 - confidence < passes(trials - 1)


def test_sequential_lines(assess):
    found = assess(f"sequential {RATES}")
    assert found["lines"] == approx(
        {"accept_intercept": -3.169925, "reject_intercept": 3.169925, "slope_per_hour": 0.001442695}
    )
    assert found["earliest_accept_unit_hours"] == approx(2197.22, abs=0.005)
    assert found["decision"] == "continue"


@pytest.mark.parametrize(
    ("unit_hours", "failures", "flag", "decision"),
    [
        (0, 0, "", "continue"),
        (2197, 0, "", "continue"),
        (2198, 0, "", "accept"),
        (575, 4, "", "reject"),
        (576, 4, "", "continue"),
        (10_000, 15, "", "continue"),
        (10_000, 15, "--truncate", "reject"),
        (10_400, 14, "", "continue"),
        (10_400, 14, "--truncate", "accept"),
    ],
)
def test_sequential_decision(assess, unit_hours, failures, flag, decision):
    found = assess(f"sequential {RATES} --unit-hours {unit_hours} --failures {failures} {flag}")
    assert found["decision"] == decision


def simulated(fpmh, alpha, beta, end):
    """Run 10,000 tests of 1,000 against 2,000 FPMH on the likelihood ratio itself."""
    gaps = np.random.default_rng(2).exponential(1e6 / fpmh, (10_000, 120))
    arrivals, before = gaps.cumsum(axis=1), np.arange(120)
    accepts_at = (before * math.log(2) - math.log(beta / (1 - alpha))) / 1e-3
    rejects = (before + 1) * math.log(2) - 1e-3 * arrivals >= math.log((1 - beta) / alpha)
    if end:
        accepts_at = np.minimum(accepts_at, end.unit_hours)
        rejects |= before + 1 >= end.failures
    accepts = accepts_at < arrivals
    decided = np.arange(len(gaps)), (accepts | rejects).argmax(axis=1)
    return accepts[decided].mean(), np.minimum(arrivals, accepts_at)[decided].mean()


@pytest.mark.parametrize("truncate", [False, True])
@pytest.mark.parametrize(("alpha", "beta"), [(0.1, 0.1), (0.05, 0.2)])
def test_simulation_confirms_the_sequential_risks_and_durations(alpha, beta, truncate):
    test = assess_sequential(1000, 2000, alpha, beta, truncate=truncate)
    for outcome in test.outcomes.itertuples():
        accepted, hours = simulated(outcome.fpmh, alpha, beta, truncate and test.truncation)
        assert outcome.acceptance_probability == approx(accepted, abs=0.015)
        assert outcome.expected_unit_hours == approx(hours, rel=0.025)
    if not truncate:  # Wald's inequalities
        assert test.producer_risk <= alpha / (1 - beta)
        assert test.consumer_risk <= beta / (1 - alpha)
        assert test.producer_risk + test.consumer_risk <= alpha + beta
