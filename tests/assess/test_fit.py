"""Life data: worked values, closed forms, and simulation of the bounds and the checks."""

import math
import tomllib
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from predict.assess import goodness
from predict.assess.distributions import best_life, estimate, on_axis
from predict.assess.fit import analyse_lives
from predict.assess.likelihood import Lives
from predict.jobs.assess import assess_fit
from predict.report.assess_life import fit_statement
from predict.system.spec import LifeSpec

SIX = [16, 34, 53, 75, 93, 120]
SIX_ROWS = "Time,Failed,Quantity\n" + "".join(f"{hours},yes,1\n" for hours in SIX)
RETURNS = Path(__file__).parents[2] / "boms" / "converter-returns.csv"


def complete(times):
    return Lives(np.array(times, float), np.ones(len(times), bool), np.ones(len(times)))


def suspended(failures, ends):
    return Lives(np.minimum(failures, ends), failures < ends, np.ones(len(failures)))


def fitted(name, lives):
    return best_life(name, lives.at(on_axis(name, lives.times)))


@pytest.fixture(scope="module")
def returns():
    return assess_fit(RETURNS)


@pytest.mark.parametrize(
    ("running", "shape", "scale"), [("", 1.9327, 73.526), ("150,no,4\n", 1.2438, 154.515)]
)
@pytest.mark.usefixtures("few_resamples")
def test_weibull_by_maximum_likelihood(assess, write, running, shape, scale):
    fits = assess("fit", write("lives.csv", SIX_ROWS + running))["fits"]
    weibull = next(fit for fit in fits if fit["distribution"] == "weibull")
    assert weibull["parameters"] == approx({"shape": shape, "scale": scale}, rel=4e-5)
    life = stats.weibull_min(shape, scale=scale)
    likelihood = life.logpdf(SIX).sum() + (4 * life.logsf(150) if running else 0)
    assert weibull["log_likelihood"] == approx(likelihood, abs=1e-6)
    assert weibull["b10_hours"] == approx(life.ppf(0.1), rel=1e-4)
    assert [fit["aic"] for fit in fits] == sorted(fit["aic"] for fit in fits)


def test_bounds_on_a_normal_mean_are_students():
    expected = stats.t.interval(0.95, 5, np.mean(SIX), stats.sem(SIX))
    assert estimate("normal", complete(SIX), 0.95).bounds["mean"] == approx(expected)


def test_exponential_bounds_follow_how_the_test_stopped():
    def bounds(end):
        lives = Lives(np.array([*SIX, end], float), np.arange(7) < 6, np.ones(7))
        return np.array(estimate("exponential", lives, 0.9).bounds["mean"]) / (2 * (391 + end))

    assert 1 / bounds(120) == approx([21.026, 5.226], abs=1e-3)  # χ² with 12 and 12
    assert 1 / bounds(150) == approx([23.685, 5.226], abs=1e-3)  # with 14 and 12


def test_a_billion_survivors_are_one_row():
    lives = Lives(np.array([*SIX, 150.0]), np.arange(7) < 6, np.array([1] * 6 + [1e9]))
    # As the survivors grow in number, the shape tends to r / Σ ln(end / t).
    shape = 6 / sum(math.log(150 / hours) for hours in SIX)
    assert estimate("weibull", lives, 0.9).parameters["shape"] == approx(shape)


def test_weibull_bounds_cover_as_often_as_stated():
    random, covered = np.random.default_rng(5), []
    b10 = 1000 * (-math.log(0.9)) ** 0.5
    for _ in range(120):
        found = estimate("weibull", suspended(1000 * random.weibull(2, 20), 900), 0.8)
        bounds = [found.bounds["shape"], found.bounds["scale"], found.b10_bounds_hours]
        covered.append([lo < x < hi for (lo, hi), x in zip(bounds, (2, 1000, b10), strict=True)])
    assert np.mean(covered, axis=0) == approx([0.8] * 3, abs=0.09)


def test_kolmogorov_smirnov_allows_for_the_fitted_parameters():
    times = np.random.default_rng(6).gamma(2, 100, 30)
    theirs = stats.goodness_of_fit(
        stats.expon, times, known_params={"loc": 0}, statistic="ks", n_mc_samples=999
    )
    ours = goodness.kolmogorov_smirnov(fitted("exponential", complete(times)), complete(times), 999)
    from_the_table = stats.kstest(times, stats.expon(scale=times.mean()).cdf).pvalue
    assert ours.statistic == approx(theirs.statistic)
    assert ours.p_value == approx(theirs.pvalue, abs=0.05)
    assert from_the_table > 2 * ours.p_value


def test_kolmogorov_smirnov_is_even_handed_with_suspensions():
    random, p_values = np.random.default_rng(7), []
    for _ in range(80):
        lives = suspended(random.weibull(2, 30), random.uniform(0.2, 1.8, 30))
        p_values.append(goodness.kolmogorov_smirnov(fitted("weibull", lives), lives, 19).p_value)
    assert np.mean(p_values) == approx(0.525, abs=0.09)  # the mean of 1/20, 2/20, ... 1


@pytest.mark.parametrize(("name", "shape"), [("weibull", 2), ("exponential", 1)])
def test_chi_squared_rejects_a_true_model_as_often_as_stated(name, shape):
    random, p_values = np.random.default_rng(8), []
    for _ in range(300):
        lives = suspended(random.weibull(shape, 100), random.uniform(0.2, 1.8, 100))
        p_values.append(goodness.chi_squared(fitted(name, lives), lives).p_value)
    assert np.mean(np.array(p_values) < 0.2) == approx(0.2, abs=0.06)


@pytest.mark.usefixtures("few_resamples")
@pytest.mark.parametrize(("shape", "hazard"), [(0.5, "falling"), (1, "steady"), (3, "rising")])
def test_the_trend_of_the_hazard(shape, hazard):
    times = stats.weibull_min(shape, scale=1000).ppf((np.arange(60) + 0.5) / 60)
    found = analyse_lives(complete(times), 0.9)
    exponential = next(fit for fit in found.fits if fit.distribution == "exponential")
    assert found.hazard == hazard
    assert exponential.rejected == (shape != 1)
    assert not found.weibull.rejected


def test_a_bathtub_is_not_called_steady(returns):
    # The example was drawn from three Weibull modes, of shapes 3.5, 0.45 and 1.
    assert returns.hazard == "mixed"
    assert {mode.name: mode.hazard for mode in returns.modes} == {
        "Output capacitor": "rising",
        "Solder joint": "falling",
        "Input surge": "steady",
    }
    assert "The checks reject it" in fit_statement(returns).answer


def test_competing_modes_together_fail_a_tenth_by_their_b10(returns):
    survivals = [
        stats.weibull_min.sf(returns.competing_b10_hours, p["shape"], scale=p["scale"])
        for p in (mode.fit.parameters for mode in returns.modes)
    ]
    assert math.prod(survivals) == approx(0.9)


@pytest.mark.usefixtures("few_resamples")
def test_other_modes_count_as_suspensions(write):
    rows = "".join(f"{hours},yes,1,{'Seal' if hours < 60 else 'SEAL'}\n" for hours in SIX)
    found = assess_fit(
        write("modes.csv", f"Time,Failed,Qty,Mode\n{rows}150,yes,2,Fan\n150,no,2,\n")
    )
    seal, fan = found.modes
    assert seal.fit.parameters == approx({"shape": 1.2438, "scale": 154.515}, rel=4e-5)
    assert (fan.failures, fan.fit, found.competing_b10_hours) == (2, None, None)


def test_each_life_line_loads_in_a_system_file(returns):
    for fit in returns.fits:
        life = LifeSpec.model_validate(tomllib.loads(fit.life_line)["life"])
        assert life.distribution == fit.distribution
        assert {name: getattr(life, name) for name in fit.parameters} == approx(
            fit.parameters, rel=1e-3
        )


def test_grouped_failures_get_no_kolmogorov_smirnov_check(write):
    found = assess_fit(write("few.csv", "Time,Failed,Qty\n100,yes,5\n200,yes,9\n300,no,40\n"))
    assert all(fit.kolmogorov_smirnov is None for fit in found.fits)
    assert any("share a time" in warning for warning in found.warnings)
