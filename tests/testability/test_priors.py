import numpy as np
import pandas as pd
import pytest

from predict.errors import InputError, Place
from predict.testability.priors import Claim, apportion

LINES = pd.DataFrame(
    [
        (2, ("Q1", "Q2"), "Power", "rated", 8.0),
        (3, ("R1", "R2", "R3"), "Power", "rated", 3.0),
        (4, ("C1",), "Power/Output filter", "rated", 16.0),
        (5, (), "Power", "rated", 0.5),
        (6, ("R1",), "Controller", "rated", 32.0),
        (7, ("U1",), "Controller", "unrated", np.nan),
        (8, ("R9",), "Controller", "not_fitted", np.nan),
    ],
    columns=["row", "refs", "assembly", "status", "fpmh"],
)


def claim(ref, share=1.0, assembly=""):
    return Claim(ref, assembly, share, Place("matrix.csv"))


@pytest.mark.parametrize(
    ("claims", "fpmh"),
    [
        ([claim("q1")], [4]),
        ([claim("Q1-Q2, R2")], [9]),
        ([claim("Q1", 0.75), claim("Q1", 0.25)], [3, 1]),
        ([claim("R1", assembly="Power"), claim("R1", assembly="Controller")], [1, 32]),
        ([claim("power")], [27.5]),
        ([claim("", 0.5, "Power")], [13.75]),
        ([claim("Power"), claim("Output filter"), claim("Q1", 0.75)], [8.5, 16, 3]),
        ([claim("Controller")], [32]),
    ],
)
def test_each_failure_is_counted_once(claims, fpmh):
    found = apportion(claims, LINES)
    assert found.fpmh == pytest.approx(fpmh)
    assert found.fpmh.sum() + found.unmentioned["fpmh"].sum() == pytest.approx(59.5)


def test_what_is_left_out_is_listed_with_the_unrated_first():
    claims = [claim("Q1", 0.75), claim("Q2 R2 R3 C1"), claim("R1", assembly="Controller")]
    rest = apportion(claims, LINES).unmentioned
    assert rest["ref"].tolist() == ["U1", "Q1", "R1", ""]
    assert rest["share"].tolist() == [1, 0.25, 1, 1]
    assert rest["fpmh"].tolist() == pytest.approx([np.nan, 1, 1, 0.5], nan_ok=True)


def test_a_fault_of_parts_that_are_not_fitted_is_flagged():
    found = apportion([claim("R9")], LINES)
    assert found.fpmh.tolist() == [0]
    assert "not fitted" in found.warnings[0]


@pytest.mark.parametrize(
    ("claims", "words"),
    [
        ([claim("U1")], "U1 could not be rated"),
        ([claim("R1")], "more than one assembly: Controller, Power"),
        ([claim("Q1"), claim("Q1-Q2", 0.2)], "120.0% of Q1"),
        ([claim("Powr")], "Did you mean Power"),
        ([claim("Q1", assembly="Controller")], 'no "Q1" in Controller'),
        ([claim("Q1", assembly="Fan")], 'no assembly "Fan"'),
        ([claim("R1-R999999999")], "limit"),
    ],
)
def test_a_claim_that_gives_no_sure_rate_is_refused(claims, words):
    with pytest.raises(InputError, match=words):
        apportion(claims, LINES)
