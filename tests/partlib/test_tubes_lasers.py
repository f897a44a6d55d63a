"""Sections 7 and 8, against the handbook's printed tables."""

import math

import pytest

from partlib import load_library
from partlib.evaluate import evaluate_one

MATURE = {"years_in_field": 3, "environment": "GF"}  # πL and πE are both 1


def rated(part, **inputs):
    return evaluate_one(load_library().model(part, "stress"), inputs)[1]


def said(evaluation, level):
    return " ".join(flag.text for flag in evaluation.flags if flag.level == level)


@pytest.mark.parametrize(
    ("part", "inputs", "printed"),
    [
        ("tube.receiver", {}, 5.0),
        ("tube.power_rectifier", {}, 10),
        ("tube.thyratron", {}, 50),
        ("tube.crossed_field_amplifier", {"tube_type": "QK681"}, 260),
        ("tube.pulsed_gridded", {"tube_type": 6952.0}, 390),
        ("tube.transmitting", {"tube_type": "high power"}, 250),
        ("tube.vidicon", {"photoconductor": "Sb2S3"}, 51),
        ("tube.twystron", {"tube_type": "VA145H"}, 490),
        ("tube.klystron_low_power", {}, 30),
        ("tube.klystron_pulsed", {"tube_type": "ZM3038A"}, 190),
        ("tube.klystron_cw", {"tube_type": "3K210000LQ"}, 150),
    ],
)
def test_listed_tubes(part, inputs, printed):
    evaluation = rated(part, **inputs, **MATURE)
    assert evaluation.rate == printed
    assert not evaluation.flags


@pytest.mark.parametrize(
    ("megawatts", "printed"),
    [
        (0.30, [16, 16, 17, 17, 17, 18, 20, 21]),
        (1.0, [17, 17, 18, 18, 19, 22, 28, 34]),
        (8.0, [21, 25, 30, 35, 40, 63, 110]),
        (25, [31, 45, 60, 75, 90, 160]),
    ],
)
def test_pulsed_klystron_table(megawatts, printed):
    for megahertz, cell in zip((200, 400, 600, 800, 1e3, 2e3, 4e3, 6e3), printed, strict=False):
        inputs = {"frequency": megahertz, "peak_output_power": megawatts, **MATURE}
        assert float(f"{rated('tube.klystron_pulsed', **inputs).rate:.2g}") == cell


@pytest.mark.parametrize(
    ("kilowatts", "printed"),
    [(0.1, [30, 31, 33, 34, 38, 47, 57, 66]), (10, [35, 36, 38, 39, 43]), (100, [80, 81])],
)
def test_continuous_klystron_table(kilowatts, printed):
    for megahertz, cell in zip((300, 500, 800, 1e3, 2e3, 4e3, 6e3, 8e3), printed, strict=False):
        inputs = {"frequency": megahertz, "average_output_power": kilowatts, **MATURE}
        assert round(float(rated("tube.klystron_cw", **inputs).rate)) == cell


def test_a_blank_cell_of_the_klystron_table_is_noted():
    evaluation = rated("tube.klystron_pulsed", frequency=6000, peak_output_power=3, **MATURE)
    assert "above what the klystron formula covers" in said(evaluation, "note")


@pytest.mark.parametrize(("years", "printed"), [(0, 10), (1, 10), (2, 2.3), (3, 1), (20, 1)])
def test_learning_factor(years, printed):
    assert round(float(rated("tube.crt", years_in_field=years).values["pi_L"]), 1) == printed


@pytest.mark.parametrize(
    ("inputs", "factor", "printed"),
    [
        ({"current": 0.010}, "lambda_media", 240),
        ({"current": 0.150}, "lambda_media", 9900),
        ({"overfill": 0.25}, "pi_O", 0.75),
        ({"ballast": 0.5}, "pi_B", 0.58),
        ({"ballast": 2}, "pi_B", 0.11),
    ],
)
def test_sealed_laser_tables(inputs, factor, printed):
    evaluation = rated("laser.co2_sealed", **{"current": 0.02, "optical_surfaces": 1, **inputs})
    assert round(float(evaluation.values[factor]), 2) == printed


@pytest.mark.parametrize(("part", "printed"), [("helium_neon", 84), ("helium_cadmium", 228)])
def test_helium_lasers(part, printed):
    assert rated(f"laser.{part}", environment="GF").rate == printed


def test_the_xenon_lamp_has_a_least_energy_and_a_longest_pulse():
    laser = {"pump_lamp": "xenon", "pulse_rate": 1, "optics_cleanliness": "rigorous"}
    evaluation = rated("laser.nd_yag", **laser, optical_surfaces=1, pulse_energy=5, pulse_width=900)
    assert evaluation.values["lambda_pump"] == pytest.approx(3600 * 2000 * (30 / 80) ** 8.58 * 0.1)
    assert "8.58" in said(evaluation, "uncertain")


@pytest.mark.parametrize(
    ("part", "inputs", "reason"),
    [
        ("tube.crt", {}, "needs years_in_field"),
        ("tube.magnetron_cw", {"rated_power": 5000}, "only below 5 kW"),
        ("laser.argon", {"environment": "CL"}, "environment CL"),
        ("laser.co2_sealed", {"current": 0.007, "optical_surfaces": 1}, "10 mA"),
    ],
)
def test_what_the_handbook_does_not_cover_is_unrated(part, inputs, reason):
    evaluation = rated(part, **inputs)
    assert math.isnan(evaluation.rate)
    assert reason in said(evaluation, "unrated")
