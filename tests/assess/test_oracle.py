"""Censored, grouped fits against SurPyval. It is slow to import, so only this module does."""

import numpy as np
import pytest
from pytest import approx

from predict.assess.distributions import estimate
from predict.assess.kaplan_meier import kaplan_meier
from predict.assess.likelihood import Lives


@pytest.fixture(scope="module")
def surpyval():
    import surpyval

    return surpyval


@pytest.fixture(scope="module")
def lives():
    random = np.random.default_rng(4)
    failures, ends = 1000 * random.weibull(2.2, 40), random.uniform(200, 1500, 40)
    return Lives(np.minimum(failures, ends), failures < ends, random.integers(1, 6, 40) * 1.0)


def as_arguments(lives):
    return {"x": lives.times, "c": 1 - lives.failed, "n": lives.counts.astype(int)}


@pytest.mark.parametrize(
    ("name", "theirs", "parameters"),
    [
        ("exponential", "Exponential", lambda rate: {"mean": 1 / rate}),
        ("weibull", "Weibull", lambda scale, shape: {"shape": shape, "scale": scale}),
        ("normal", "Normal", lambda mean, sd: {"mean": mean, "sd": sd}),
        ("lognormal", "LogNormal", lambda mu, sigma: {"median": np.exp(mu), "sigma": sigma}),
    ],
)
def test_fits_agree(surpyval, lives, name, theirs, parameters):
    model = getattr(surpyval, theirs).fit(**as_arguments(lives))
    found = estimate(name, lives, 0.9)
    assert found.parameters == approx(parameters(*model.params), rel=1e-4)
    assert found.log_likelihood == approx(-model.neg_ll(), abs=1e-5)
    assert found.life.hours_at(0.1) == approx(model.qf(0.1), rel=1e-4)
    assert found.life.mean_hours == approx(model.mean(), rel=1e-4)


def test_kaplan_meier_agrees(surpyval, lives):
    model = surpyval.KaplanMeier.fit(**as_arguments(lives))
    found = kaplan_meier(lives, 0.9).query("survival > 0")
    hours = found["hours"].to_numpy()
    assert found["survival"].to_numpy() == approx(model.sf(hours))
    bounds = np.sort(model.cb(hours, alpha_ci=0.1), axis=1)
    assert found[["lower", "upper"]].to_numpy() == approx(bounds)
