"""Sections 18 to 23, against the printed tables and the formulas worked apart from the engine."""

import pytest
from pytest import approx

from partlib import load_library
from tests.partlib.one_part import assert_environment_row, assert_printed_row, rate_part, remarks


@pytest.mark.parametrize(
    ("part", "inputs", "expected"),
    [
        ("meter.panel", {"supply_type": "DC", "meter_function": "ammeter"}, 0.090 * 3.4 * 25),
        ("meter.panel", {"meter_function": "other", "quality": "military"}, 0.09 * 1.7 * 2.8 * 25),
        ("crystal.quartz", {"frequency": 8}, 0.013 * 8**0.23 * 2.1 * 10),
        ("crystal.quartz", {"quality": "military"}, 0.013 * 50**0.23 * 10),
        ("oscillator.crystal", {"frequency": 25}, 0.013 * 25**0.23 * 2.1 * 10),
        ("lamp.incandescent", {"supply_type": "AC"}, 0.074 * 28**1.29 * 0.72 * 3),
        ("lamp.incandescent", {"voltage": 12, "lit_share": 1}, 0.074 * 12**1.29 * 3.3 * 3),
        ("filter.ceramic_ferrite", {}, 0.022 * 2.9 * 6),
        ("filter.lc", {}, 0.12 * 2.9 * 6),
        ("filter.lc_crystal", {"quality": "MIL-SPEC"}, 0.27 * 6),
        ("fuse.general", {}, 0.010 * 8),
        ("fuse.resettable", {}, 0.010 * 8),
        ("vibrator.60_hz", {}, 15),
        ("vibrator.120_hz", {}, 20),
        ("vibrator.400_hz", {}, 40),
        ("lamp.neon", {}, 0.20),
        ("fiber.optic_cable", {"fiber_length": 12}, 1.2),
        ("fiber.optic_connector", {}, 0.10),
        ("microwave.variable_element", {}, 0.10),
        ("microwave.circulator", {"rated_power": 100}, 0.10 * 8),
        ("microwave.circulator", {"rated_power": 101}, 0.20 * 8),
        ("microwave.circulator", {"power": 150}, 0.20 * 8),
        ("microwave.phase_shifter", {}, 0.10 * 8),
        ("microwave.dummy_load", {"rated_power": 99}, 0.010 * 10),
        ("microwave.dummy_load", {"rated_power": 100}, 0.030 * 10),
        ("microwave.dummy_load", {"rated_power": 1000}, 0.030 * 10),
        ("microwave.dummy_load", {"rated_power": 1001}, 0.10 * 10),
        ("microwave.film_termination", {}, 0.030 * 10),
    ],
)
def test_rates_in_ground_mobile(part, inputs, expected):
    assert rate_part(part, environment="GM", **inputs).rate == approx(expected)


@pytest.mark.parametrize(
    ("part", "supply", "expected"),
    [
        ("lamp.incandescent", "ac", 7.8),
        ("lamp.incandescent", "dc", 26),
        ("meter.panel", "ac", 0.61 * 3.4),
        ("meter.panel", "dc", 0.36 * 3.4),
    ],
)
def test_the_supply_picks_the_parts_count_row(part, supply, expected):
    assert rate_part(part, "count", supply_type=supply, environment="GF").rate == approx(expected)


def test_crystal_and_lamp_tables():
    assert_printed_row("crystal.quartz", "lambda_b", "frequency", ".5:.011 10:.022 105:.038")
    assert_printed_row("lamp.incandescent", "lambda_b", "rated_voltage", "5:.59 12:1.8 37.5:7.9")
    assert_printed_row("lamp.incandescent", "pi_U", "lit_share", ".09:.10 .1:.72 .9:.72 .91:1.0")


@pytest.mark.parametrize(
    ("part", "inputs", "level", "words"),
    [
        ("crystal.quartz", {"frequency": 0.032768}, "note", "outside the printed"),
        ("lamp.incandescent", {"rated_voltage": 230}, "note", "outside the printed"),
        ("crystal.resonator", {}, "note", "stands in"),
        ("oscillator.crystal", {}, "note", "stands in"),
        ("fuse.resettable", {}, "note", "stands in"),
        ("microwave.fixed_element", {}, "note", "counts as zero"),
        ("microwave.film_termination", {}, "uncertain", "no environment table"),
        ("fiber.optic_cable", {}, "unrated", "needs fiber_length"),
        ("fuse.general", {"current": 3, "rated_current": 2}, "error", "above the rated"),
    ],
)
def test_what_a_signer_must_see(part, inputs, level, words):
    assert words in remarks(rate_part(part, **inputs), level)


@pytest.mark.parametrize(
    ("part", "row"),
    [
        ("meter.panel", "1 4 25 12 35 28 42 58 73 60 1.1 60 N/A N/A"),
        ("crystal.quartz", "1 3 10 6 16 12 17 22 28 23 .5 13 32 500"),
        ("lamp.incandescent", "1 2 3 3 4 4 4 5 6 5 .7 4 6 27"),
        ("filter.lc", "1 2 6 4 9 7 9 11 13 11 .8 7 15 120"),
        ("fuse.general", "1 2 8 5 11 9 12 15 18 16 .9 10 21 230"),
        ("microwave.phase_shifter", "1 2 8 5 12 5 8 7 11 17 .5 9 24 450"),
        ("microwave.film_termination", "1 2 10 5 17 6 8 14 22 25 .5 14 36 660"),
    ],
)
def test_every_environment(part, row):
    assert_environment_row(part, row)


@pytest.mark.parametrize("word", ["sensor", "cable", "termination", "transistor", "tube"])
def test_a_general_word_does_not_find_a_special_part(word):
    found = load_library().find(word)
    assert found is None or found.id.startswith(word)
