"""Suppliers' figures moved to other conditions, and the multipliers of parts switched off."""

import math
from itertools import product

import pytest
from pytest import approx

from partlib import load_library
from partlib.evaluate import evaluate_one
from tests.partlib.one_part import ENVIRONMENTS, rate_part, remarks


def converted(part=None, **inputs):
    return rate_part(part, "supplier", supplier_rate=2, **inputs)


def move(part, start, end, **inputs):
    return converted(part, reference_environment=start, environment=end, **inputs)


def dormant(family, environment):
    model = load_library().named_model("dormant")
    return evaluate_one(model, {"family": family, "environment": environment})[1]


def test_any_part_keeps_its_figure_until_its_conditions_are_told():
    for part in (None, *load_library().part_types):
        evaluation = converted(part, environment="AUF", temperature=85)
        assert (evaluation.rate, evaluation.flags) == (2, {}), part
        assert move(part, "GB", "GF").rate > 0, part


@pytest.mark.parametrize("part", [None, "ic.linear", "transistor.bipolar", "resistor.rm"])
@pytest.mark.parametrize(
    ("inputs", "celsius"),
    [
        ({}, 40),
        ({"power": 0.5}, 40),
        ({"junction_temperature": 90}, 90),
        ({"power": 0.5, "theta_ja": 60}, 70),
        ({"power": 0.5, "theta_jc": 10, "case_temperature": 75}, 80),
    ],
)
def test_arrhenius_goes_to_the_junction_if_known_or_else_the_ambient(part, inputs, celsius):
    at = {"reference_temperature": 55, "activation_energy": 0.7, "temperature": 40}
    evaluation = converted(part, **at, **inputs)
    factor = math.exp(0.7 / 8.617333e-5 * (1 / 328.15 - 1 / (celsius + 273.15)))
    assert evaluation.rate == approx(2 * factor)
    assert "Arrhenius" in remarks(evaluation)


@pytest.mark.parametrize(
    ("start", "end", "mtbf_factor"),
    [(30, 50, 0.8), (10, 70, 0.4), (70, 10, 2.4), (25, 44, 0.9), (60, 30, 1.6), (85, 85, 1)],
)
def test_with_no_activation_energy_the_table_converts(start, end, mtbf_factor):
    assert converted(reference_temperature=start, temperature=end).rate == approx(2 / mtbf_factor)


@pytest.mark.parametrize(("start", "end"), [(25, 71), (9, 30), (85, 40)])
def test_outside_the_table_the_activation_energy_is_asked_for(start, end):
    evaluation = converted(reference_temperature=start, temperature=end)
    assert math.isnan(evaluation.rate)
    assert "activation_energy" in remarks(evaluation, "unrated")


@pytest.mark.parametrize(
    ("part", "inputs", "ratio"),
    [
        ("diode.zener", {}, 0.039 / 0.0033),
        ("ic.microprocessor", {"bits": 8}, 0.13 / 0.048),
        ("ic.microprocessor", {"bits": 32}, 0.49 / 0.19),
    ],
)
def test_a_part_with_count_rates_is_moved_by_their_ratio(part, inputs, ratio):
    evaluation = move(part, "GB", "GM", **inputs)
    assert evaluation.rate == approx(2 * ratio)
    assert "Appendix A" in remarks(evaluation)


@pytest.mark.parametrize(
    ("start", "end", "mtbf_factor"), [("GB", "GM", 0.2), ("AUF", "SF", 16.4), ("NS", "GF", 1.8)]
)
def test_a_module_is_moved_by_the_table(start, end, mtbf_factor):
    evaluation = move(None, start, end)
    assert evaluation.rate == approx(2 / mtbf_factor)
    assert "recalled" in remarks(evaluation, "uncertain")


def test_the_environment_table_agrees_with_its_own_first_column():
    column = (1, 1.9, 4.6, 3.3, 7.2, 3.3, 5.0, 8.2, 14.1, 10.2, 0.86)
    severity = dict(zip(ENVIRONMENTS, column, strict=False))
    for start, end in product(severity, repeat=2):
        mtbf_factor = 2 / move(None, start, end).rate
        assert mtbf_factor == approx(severity[start] / severity[end], abs=0.2), (start, end)


@pytest.mark.parametrize("part", [None, "motor.general"])
def test_the_same_environment_needs_no_conversion(part):
    for environment in ENVIRONMENTS:
        evaluation = move(part, environment, environment)
        assert (evaluation.rate, evaluation.flags) == (2, {})


@pytest.mark.parametrize(("start", "end"), [("GB", "ML"), ("CL", "GB")])
def test_the_table_has_no_missiles(start, end):
    evaluation = move(None, start, end)
    assert math.isnan(evaluation.rate)
    assert remarks(evaluation, "unrated")


def test_the_temperature_in_the_count_rates_is_not_counted_twice():
    evaluation = move("diode.zener", "GB", "GM", reference_temperature=30, temperature=50)
    assert evaluation.rate == approx(2 / (0.2 * 0.8))


@pytest.mark.parametrize(
    ("family", "ground", "air", "naval", "space"),
    [
        ("ic", 0.08, 0.06, 0.06, 0.10),
        ("diode", 0.04, 0.05, 0.04, 0.20),
        ("transistor", 0.05, 0.06, 0.05, 0.20),
        ("resistor", 0.20, 0.06, 0.10, 0.50),
        ("capacitor", 0.10, 0.10, 0.10, 0.20),
        ("transformer", 0.20, 0.20, 0.30, 0.50),
        ("inductor", 0.20, 0.20, 0.30, 0.50),
        ("relay", 0.20, 0.20, 0.30, 0.40),
        ("switch", 0.40, 0.20, 0.40, 0.80),
        ("connector", 0.005, 0.005, 0.008, 0.02),
        ("board", 0.04, 0.02, 0.03, 0.08),
        ("crystal", 0.1, 0.1, 0.1, 0.1),
        ("other", 0.1, 0.1, 0.1, 0.1),
    ],
)
def test_dormant_multipliers(family, ground, air, naval, space):
    found = [dormant(family, environment).rate for environment in ENVIRONMENTS[:11]]
    assert found == [ground] * 3 + [naval] * 2 + [air] * 5 + [space]


def test_the_rule_of_thumb_is_labelled():
    assert "rule of thumb" in remarks(dormant("other", "GB"))
    assert "rule of thumb" not in remarks(dormant("capacitor", "GB"))


def test_nothing_lies_dormant_in_a_launch():
    assert "MF, ML or CL" in remarks(dormant("ic", "ML"), "unrated")
