"""Service lives, worked by hand from each rule."""

import pytest
from pytest import approx

from partlib import load_library
from partlib.evaluate import evaluate_one
from tests.partlib.one_part import rate_part, remarks

FIFTEEN_YEARS = 15 * 8760


@pytest.mark.parametrize("part", ["cu", "cur", "ce", "polymer_aluminum"])
@pytest.mark.parametrize(
    ("inputs", "hours"),
    [
        ({"temperature": 105}, 2000),
        ({"temperature": 65}, 32000),
        ({"temperature": 55, "temperature_rise": 10}, 32000),
        ({"temperature": 55, "rated_life": 5000, "rated_temperature": 85}, 40000),
        ({"temperature": 115}, 1000),
        ({"temperature": 30}, FIFTEEN_YEARS),
    ],
)
def test_electrolytics(part, inputs, hours):
    assert rate_part(f"capacitor.{part}", "life", **inputs).rate == approx(hours)


@pytest.mark.parametrize(
    ("inputs", "hours"),
    [
        ({"temperature": 60, "life_temperature": 40}, 40000),
        ({"temperature": 30, "life_temperature": 40}, 135000),
        ({"temperature": 50, "rated_temperature": 40}, 60000),
        ({"temperature": 40, "rated_temperature": 70, "life_temperature": 40}, 90000),
        ({"temperature": 50}, 60000),
        ({"temperature": 20}, 90000),
    ],
)
def test_a_fans_l10_life(inputs, hours):
    assert rate_part("motor.fan", "life", rated_life=90000, **inputs).rate == approx(hours)


def test_a_motor_without_a_rated_life_takes_the_printed_bearing_life():
    life = rate_part("motor.general", "life", temperature=50)
    assert life.rate == approx(55000, abs=500)
    assert "63%" in remarks(life)


def test_a_lamps_life_is_in_hours_lit():
    lamp = "lamp.incandescent"
    assert rate_part(lamp, "life", rated_life=5000).rate == 5000
    assert rate_part(lamp, "life", rated_life=5000, lit_share=0.25).rate == 20000
    assert "needs rated_life" in remarks(rate_part(lamp, "life"), "unrated")


@pytest.mark.parametrize(
    ("inputs", "hours"),
    [
        ({"rated_life": 1000, "temperature": 85}, 1000),
        ({"rated_life": 1000, "temperature": 35, "rated_temperature": 65}, 8000),
        ({"rated_life": 1000, "temperature": 75, "rated_temperature": 65}, 500),
        ({"rated_life": 50000, "temperature": 25, "rated_temperature": 85}, FIFTEEN_YEARS),
        ({"rated_life": 200000, "temperature": 25, "rated_temperature": 85}, 200000),
    ],
)
def test_any_other_part_with_a_rated_life(inputs, hours):
    _, life = evaluate_one(load_library().named_model("wear_out"), inputs)
    assert life.rate == approx(hours)
