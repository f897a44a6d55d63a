"""accelerate, burn-in and wear-out, against worked values, quadrature and simulation."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.integrate import quad

from predict.assess.wear_out import tolerance_factor
from predict.jobs.assess import assess_acceleration, assess_burn_in, assess_wear_out

OXIDE = "--use-voltage 5 --test-voltage 7 --voltage-constant 400 --oxide 250"
STRESS = "--use-stress 25% --test-stress 0.6 --stress-constant 0.024"
HEAT = "--use-temperature 55 --test-temperature 125 --energy 0.7"
EARLY = "burn-in --shape 0.2 --rate '20000 FIT' --at 1"


@pytest.mark.parametrize(
    ("flags", "factor"),
    [
        ("--use-temperature 25 --test-temperature 50 --energy 0.55", 5.2389),
        ("--use-temperature 25 --test-temperature 50 --energy 0.7", 8.2300),
        (HEAT, 77.6454),
        (OXIDE, 24.5325),
        ("--use-voltage 5 --test-voltage 7 --voltage-constant 1.6", 24.5325),
        (STRESS, 2.31637),
        ("--use-stress 85% --test-stress 120% --stress-constant 0.024", 2.31637),
        (f"{HEAT} {OXIDE} {STRESS}", 77.6454 * 24.5325 * 2.31637),
        ("--life 85 4000 --life 125 1000 --use-temperature 85 --test-temperature 125", 4),
    ],
)
def test_acceleration_factor(assess, flags, factor):
    assert assess(f"accelerate {flags}")["factor"] == approx(factor, rel=1e-5)


def test_activation_energy_from_two_lives(assess):
    fit = assess("accelerate --life 85 4000 --life 125 '1000 h' --use-temperature 40")["arrhenius"]
    assert fit["activation_energy_ev"] == approx(0.425873, abs=1e-6)
    assert fit["use_life_hours"] == approx(29_055.3, abs=0.05)
    assert fit["energy_bounds_ev"] is None


def test_activation_energy_bounds_are_those_of_a_regression():
    celsius, hours = np.array([70, 85, 105, 125]), np.array([9000, 4000, 2300, 1000])
    # Measured from the use temperature, the intercept is the logarithm of the life in use.
    line = stats.linregress((1 / (celsius + 273.15) - 1 / 313.15) / 8.617333e-5, np.log(hours))
    sides = np.array([-1, 1]) * 2.919986  # Student's t for 95 % with 2 degrees of freedom
    fit = assess_acceleration(lives=list(zip(celsius, hours, strict=True)), use_c=40).arrhenius
    assert fit.energy_bounds_ev == approx(line.slope + sides * line.stderr)
    assert fit.use_life_bounds_hours == approx(
        np.exp(line.intercept + sides * line.intercept_stderr)
    )


@pytest.mark.parametrize(
    ("hours", "percent"), [(730, 0.029619), (4380, 0.042381), (87600, 0.127519)]
)
def test_early_life_falling_to_a_steady_rate(assess, hours, percent):
    found = assess(
        f"burn-in --shape 0.2 --rate '10 FIT' --at 10000 --steady '10 FIT' --period {hours}"
    )
    assert 100 * found["field_failures_without"] == approx(percent, abs=1e-6)
    assert found["steady_from_hours"] == approx(10_000)


def test_burn_in_lowers_the_field_failures(assess):
    found = assess(f"{EARLY} --period 730 --duration 10 --acceleration 500")
    assert 100 * found["field_failures_without"] == approx(0.037375, abs=1e-6)
    assert 100 * found["field_failures_with"] == approx(0.0015177, abs=1e-7)
    assert 100 * found["field_failures_avoided"] == approx(0.037375 - 0.0015177, abs=1e-6)
    assert 1000 * found["mean_fpmh_with"] == approx(20.79, abs=0.005)
    assert found["fallout"] == approx(1 - math.exp(-1e-4 * 5000**0.2))


def test_time_needed_to_reach_a_rate(assess, said):
    target = f"{EARLY} --acceleration 500 --target-rate '20 FIT'"
    assert assess(target)["needed_hours"] == approx(1000**1.25 / 500)
    assert assess(f"{target} --steady '20 FIT'")["needed_hours"] == approx(1000**1.25 / 500)
    assert "never falls below 0.0300 FPMH" in said(f"{target} --steady '30 FIT'", status=1)
    assert "misses that target" in said(f"{target} --duration 5", status=1)


@pytest.mark.parametrize("steady", [0.5, 5])
def test_bathtub_with_wear_out(steady):
    def fpmh(age):
        return max(100 * (age / 10) ** -0.5, steady) + 1e6 * 4 / 6e4 * (age / 6e4) ** 3

    found = assess_burn_in(
        0.5,
        100,
        10,
        steady_fpmh=steady,
        wear_out_shape=4,
        wear_out_scale_hours=6e4,
        duration_hours=500,
        period_hours=3e4,
    )
    assert found.mean_fpmh_with == approx(quad(fpmh, 500, 30_500, points=[4000])[0] / 3e4)
    assert found.lowest_fpmh == approx(min(map(fpmh, range(100, 30_000, 10))), rel=1e-4)
    assert list(found.bathtub["fpmh"]) == approx(list(map(fpmh, found.bathtub["hours"])))


def test_a_burn_in_that_wears_units_out_is_flagged(said):
    worn = f"{EARLY} --wear-out-shape 4 --wear-out-scale 50000 --duration 100 --acceleration 200"
    assert "uses up more life than it saves" in said(worn)


@pytest.mark.parametrize(
    ("flags", "age"),
    [
        ("--samples 25 --sd-known --confidence 0.95", 919.474),
        ("--samples 10 --confidence 0.95", 1000 - 2.35464 * 50),
        ("", 1000 - 1.281552 * 50),
    ],
)
def test_replacement_age_for_a_normal_life(assess, flags, age):
    found = assess(f"wear-out --mean 1000 --sd 50 --reliability 0.9 {flags}")
    assert found["replacement_age_hours"] == approx(age, abs=1e-3)


@pytest.mark.parametrize("sd_known", [False, True])
def test_tolerance_limits_hold_as_often_as_stated(sd_known):
    lives = np.random.default_rng(3).normal(size=(20_000, 6))
    deviation = 1 if sd_known else lives.std(axis=1, ddof=1)
    ages = lives.mean(axis=1) - tolerance_factor(0.99, 0.8, 6, sd_known) * deviation
    assert np.mean(stats.norm.sf(ages) >= 0.99) == approx(0.8, abs=0.01)


@pytest.mark.parametrize(
    ("given", "life"),
    [
        ({"shape": 2.5, "scale_hours": 1000}, stats.weibull_min(2.5, scale=1000)),
        ({"mean_hours": 900, "sd_hours": 400}, stats.truncnorm(-2.25, np.inf, 900, 400)),
    ],
)
def test_failure_rate_with_and_without_replacement(given, life):
    found = assess_wear_out(**given, age_hours=600)
    assert found.fpmh_with == approx(1e6 * life.cdf(600) / quad(life.sf, 0, 600)[0])
    assert found.fpmh_without == approx(1e6 / life.mean())


def test_the_cost_optimal_age_is_the_cheapest_on_a_grid():
    ages = np.arange(0.5, 3000)
    survival = np.exp(-((ages / 1000) ** 2.5))
    costs = (survival + 5 * (1 - survival)) / (survival.cumsum() - survival / 2)
    found = assess_wear_out(shape=2.5, scale_hours=1000, planned_cost=1, failure_cost=5)
    assert found.replacement_age_hours == approx(ages[costs.argmin()], abs=1)
    assert found.cost_per_hour_with == approx(costs.min(), rel=1e-4)


@pytest.mark.parametrize(("shape", "failure_cost"), [(1, 5), (0.7, 5), (3, 1), (1.05, 1.1)])
def test_no_age_is_given_where_replacement_does_not_pay(shape, failure_cost):
    found = assess_wear_out(
        shape=shape, scale_hours=1000, planned_cost=1, failure_cost=failure_cost
    )
    assert found.replacement_age_hours is None
    assert found.fpmh_with == approx(1000 / math.gamma(1 + 1 / shape))
