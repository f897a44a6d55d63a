"""Sections 12 to 17, against the printed tables and the formulas worked apart from the engine."""

import math

import pytest
from pytest import approx

from tests.partlib.one_part import (
    arrhenius,
    assert_environment_row,
    assert_printed_row,
    rate_part,
    remarks,
)

CUMULATIVE_FAILURES = [
    (0.05, 0.13),
    (0.104, 0.13),
    (0.106, 0.15),
    (0.2, 0.15),
    (0.3, 0.23),
    (0.4, 0.31),
    (0.5, 0.41),
    (0.603, 0.51),
    (0.7, 0.61),
    (0.8, 0.68),
    (0.9, 0.76),
    (0.91, 1.0),
    (5, 1.0),
]


@pytest.mark.parametrize(
    ("kind", "bearing", "winding"),
    [
        ("general", 1.9, 1.1),
        ("fan", 1.9, 1.1),
        ("sensing", 0.48, 0.29),
        ("servo", 2.4, 1.7),
        ("stepper", 11, 5.4),
    ],
)
def test_motor_types(kind, bearing, winding):
    # At 50 °C the lives are 55,235 h and 293,234 h, so 20,000 h is 0.36 and 0.07 of them.
    expected = (0.31 / (bearing * 55235) + 0.13 / (winding * 293234)) * 1e6
    found = rate_part(f"motor.{kind}", temperature=50, design_life=20000)
    assert found.rate == approx(expected, rel=1e-4)


@pytest.mark.parametrize(("share_of_life", "failures"), CUMULATIVE_FAILURES)
def test_cumulative_failures_by_the_rounded_share_of_life(share_of_life, failures):
    motor = rate_part(
        "motor.general", bearing_life=1e5, winding_life=1e5, design_life=share_of_life * 1e5
    )
    assert motor.values["lambda_1"] == motor.values["lambda_2"] == failures
    board = rate_part("board.surface_mount", environment="GF", design_life=share_of_life * 629751)
    assert board.values["ECF"] == failures


def test_a_synchros_frame_runs_40_degrees_above_the_ambient():
    base = 0.00535 * math.exp(((70 + 273) / 334) ** 8.5)
    assert rate_part("motor.synchro", temperature=30).rate == approx(base * 1.5 * 2.5)
    assert "brushes above 4" in remarks(rate_part("motor.synchro", brushes=5), "unrated")


@pytest.mark.parametrize(("drive", "base"), [("ac", 20), ("inverter", 30), ("dc", 80)])
def test_elapsed_time_meters(drive, base):
    part = f"meter.elapsed_time_{drive}"
    assert rate_part(part, temperature=70, rated_temperature=100).rate == approx(base * 0.8)
    assert rate_part(part, temperature=-20, rated_temperature=100).rate == approx(base * 0.5)
    assert math.isnan(rate_part(part, temperature=90, rated_temperature=85).rate)


@pytest.mark.parametrize(("rating", "energy"), [(70, 0.19), (105, 0.19), (125, 0.17), (150, 0.17)])
def test_relay(rating, energy):
    found = rate_part(
        "relay.general",
        rated_temperature=rating,
        temperature=60,
        current=1,
        rated_current=4,
        load_type="inductive",
        contact_form="2 Form C",
        cycling_rate=30,
        environment="NS",
    )
    load = math.exp((0.25 / 0.4) ** 2)
    assert found.rate == approx(0.0059 * arrhenius(energy, 60) * load * 3 * 3 * 5 * 2.9 * 8)


@pytest.mark.parametrize(
    ("quality", "row"),
    [
        ("M", "0:.10 .99:.10 1:.10 5:.50 2000:200.0"),
        ("commercial", "0:1.0 9:1.0 10:1.0 500:50.0 1000:100.0 2000:400.0"),
    ],
)
def test_relay_cycling(quality, row):
    assert_printed_row("relay.general", "pi_CYC", "cycling_rate", row, quality=quality)


@pytest.mark.parametrize(
    ("application", "row"),
    [
        ("dry circuit", "long_armature:4 dry_reed:6 mercury_wetted:1 magnetic_latching:4"),
        ("dry circuit", "balanced_armature:7 solenoid:7"),
        ("general purpose", "long_armature:3 balanced_armature:5 solenoid:6"),
        ("sensitive", "long_armature:5 short_armature:5 mercury_wetted:2 magnetic_latching:6"),
        ("sensitive", "meter_movement:100 balanced_armature:10"),
        ("polarised", "short_armature:10 meter_movement:100"),
        ("vibrating reed", "dry_reed:6 mercury_wetted:1"),
        ("high speed", "balanced_armature:25 short_armature:25 dry_reed:6"),
        ("thermal time delay", "bimetal:10"),
        ("electronic time delay", "solenoid:9 dry_reed:9"),
        ("magnetic latching", "dry_reed:10 mercury_wetted:5 balanced_armature:5"),
        ("high voltage", "glass_vacuum:20 ceramic_vacuum:5"),
        ("medium power", "long_armature:3 short_armature:3 mercury_wetted:1 magnetic_latching:2"),
        ("medium power", "mechanical_latching:3 balanced_armature:2 solenoid:2"),
        ("contactor", "short_armature:7 mechanical_latching:12 balanced_armature:10 solenoid:5"),
    ],
)
def test_relay_application_and_construction(application, row):
    assert_printed_row("relay.general", "pi_F", "relay_construction", row, application=application)


def test_an_unlisted_relay_construction_is_unrated_and_says_what_is_listed():
    reason = remarks(rate_part("relay.general", application="high voltage"), "unrated")
    assert "glass_vacuum or ceramic_vacuum" in reason


@pytest.mark.parametrize("part", ["relay.general", "switch.toggle"])
@pytest.mark.parametrize(
    ("load", "row", "last_printed"),
    [("inductive", ".1:1.06 .4:2.72 .7:21.4", 0.7), ("lamp", ".05:1.06 .2:2.72 .4:54.6", 0.4)],
)
def test_reactive_loads(part, load, row, last_printed):
    assert_printed_row(part, "pi_L", "stress", row, load_type=load)
    assert not rate_part(part, load_type=load, stress=last_printed).flags
    assert "steeply" in remarks(rate_part(part, load_type=load, stress=last_printed + 0.01))


@pytest.mark.parametrize(
    ("kind", "base"),
    [
        ("centrifugal", 3.4),
        ("dip", 0.00012),
        ("limit", 4.3),
        ("liquid_level", 2.3),
        ("microwave", 1.7),
        ("pressure", 2.8),
        ("pushbutton", 0.10 * 4**0.33),
        ("reed", 0.0010),
        ("rocker", 0.023),
        ("rotary", 0.11),
        ("sensitive", 0.49),
        ("thermal", 0.031),
        ("thumbwheel", 0.18),
        ("toggle", 0.10 * 4**0.33),
    ],
)
def test_switch_types(kind, base):
    poles = {"contact_form": "DPDT"} if kind in ("pushbutton", "toggle") else {}
    found = rate_part(f"switch.{kind}", current=2, rated_current=5, environment="GM", **poles)
    assert found.rate == approx(base * math.exp(0.25) * 2 * 18)


def test_breaker():
    found = rate_part(
        "breaker.general", contact_form="3PST", breaker_use="switch", environment="GF"
    )
    assert found.rate == approx(0.34 * 3 * 2.5 * 8.4 * 2)


@pytest.mark.parametrize(
    ("kind", "base", "rise"),
    [
        ("circular", 0.0010, 0),
        ("card_edge", 0.040, 0),
        ("hexagonal", 0.15, 0),
        ("rack_and_panel", 0.021, 0),
        ("rectangular", 0.046, 0),
        ("coaxial", 0.00041, 5),
        ("coaxial_high_power", 0.00041, 50),
        ("telephone", 0.0075, 0),
        ("power", 0.0070, 0),
        ("triaxial", 0.0036, 0),
    ],
)
def test_connector_types(kind, base, rise):
    found = rate_part(
        f"connector.{kind}", temperature=50, mating_cycles=1, counted_as="pair", environment="NU"
    )
    assert found.rate == approx(base * arrhenius(0.14, 50 + rise) * 2 * 2 * 13)


@pytest.mark.parametrize("method", ["stress", "count"])
def test_a_connector_is_half_a_pair_unless_told(method):
    own_half = rate_part("connector.rectangular", method, environment="GF")
    pair = rate_part("connector.rectangular", method, environment="GF", counted_as="pair")
    assert pair.rate == approx(0.060 * 2, rel=0.01)
    assert own_half.rate == pair.rate / 2


@pytest.mark.parametrize(
    ("gauge", "heating"),
    [
        (32, 3.256),
        (30, 2.856),
        (28, 2.286),
        (26, 2.286),
        (24, 1.345),
        (22, 0.989),
        (20, 0.640),
        (18, 0.429),
        (16, 0.274),
        (14, 0.274),
        (12, 0.100),
    ],
)
def test_contact_heating_takes_the_next_thinner_gauge(gauge, heating):
    values = rate_part("connector.circular", contact_gauge=gauge, current=3).values
    assert values["temperature_rise"] == approx(heating * 3**1.85)


@pytest.mark.parametrize(
    ("kind", "base"),
    [("ic", 0.00064), ("for_relay", 0.037), ("for_transistor", 0.0051), ("for_tube", 0.011)],
)
def test_socket_types(kind, base):
    found = rate_part(f"socket.{kind}", pins=11, quality="military", environment="GF")
    assert found.rate == approx(base * math.e * 0.3 * 3)


@pytest.mark.parametrize(
    ("kind", "base", "complexity"),
    [("plated_holes", 0.000017, 0.65 * 6**0.63), ("discrete_wiring", 0.00011, 1)],
)
def test_boards_with_plated_holes(kind, base, complexity):
    layers = {"layers": 6} if kind == "plated_holes" else {}
    found = rate_part(
        f"board.{kind}", holes=200, hand_soldered_holes=10, environment="GM", **layers
    )
    assert found.rate == approx(base * (200 * complexity + 10 * (complexity + 13)) * 2 * 7)


@pytest.mark.parametrize(
    ("form", "lead_factor", "height"),
    [("leadless", 1, 5), ("J lead", 150, 8), ("gull wing", 5000, 8)],
)
def test_solder_fatigue(form, lead_factor, height):
    found = rate_part(
        "board.surface_mount",
        lead_form=form,
        joint_distance=150,
        board_substrate="FR-4 multilayer",
        package_material="ceramic",
        theta_jc=10,
        power=1,
        equipment_type="industrial",
        design_life=87600,
        environment="GM",
    )
    strain = 150 / (0.65 * height) * abs(20 * 26 - 6 * (26 + 10)) * 1e-6
    life_hours = 3.5 * strain**-2.26 * lead_factor / 0.021
    assert found.rate == approx(0.13 / life_hours * 1e6)


def test_matched_expansion_gives_no_fatigue_and_finite_factors():
    found = rate_part("board.surface_mount", substrate_expansion=7, power=0)
    assert found.rate == approx(0, abs=1e-13)
    assert all(map(math.isfinite, found.values.values()))


@pytest.mark.parametrize("environment", ["MF", "ML", "CL"])
def test_solder_fatigue_asks_for_the_swing_that_the_handbook_lacks(environment):
    assert "temperature_swing" in remarks(
        rate_part("board.surface_mount", environment=environment), "unrated"
    )
    assert "too low" in remarks(rate_part("board.surface_mount", "count", environment=environment))


@pytest.mark.parametrize(
    ("kind", "base"),
    [
        ("hand_solder", 0.0013),
        ("hand_solder_wrapped", 0.000070),
        ("crimp", 0.00026),
        ("weld", 0.000015),
        ("solderless_wrap", 0.0000068),
        ("clip", 0.00012),
        ("reflow", 0.000069),
        ("spring_contact", 0.17),
        ("terminal_block", 0.062),
    ],
)
def test_connections(kind, base):
    assert rate_part(f"connection.{kind}", environment="NU").rate == approx(base * 11)


@pytest.mark.parametrize("method", ["stress", "count"])
def test_a_terminal_block_counts_once_unless_told(method):
    block = "connection.terminal_block"
    assert rate_part(block, method, pins=4).rate == approx(0.062)
    assert rate_part(block, method, pins=4, counted_per="position").rate == approx(4 * 0.062)
    assert "needs pins" in remarks(rate_part(block, method, counted_per="position"), "unrated")


@pytest.mark.parametrize(
    ("part", "factor", "by", "row"),
    [
        ("motor.general", "alpha_B", "temperature", "0:3.6e3 20:3.9e4 40:8.0e4 90:9.1e3 140:1.5e3"),
        ("motor.general", "alpha_W", "temperature", "0:6.4e6 40:5.0e5 90:4.6e4 140:7.5e3"),
        ("motor.synchro", "lambda_b", "frame_temperature", "30:.0083 80:.027 110:.13 135:1.3"),
        ("motor.synchro", "pi_S", "frame_size", "8:2.0 10:1.5 16:1.5 18:1.0"),
        ("motor.resolver", "pi_S", "frame_size", "8:3.0 10:2.25 16:2.25 18:1.5"),
        ("motor.synchro", "pi_N", "brushes", "0:1.4 2:1.4 3:2.5 4:3.2"),
        ("meter.elapsed_time_ac", "pi_T", "temperature_ratio", ".2:.5 .6:.6 .7:.8 .81:1.0"),
        ("relay.general", "lambda_b", "temperature", "25:.0059 50:.010 80:.019"),
        ("relay.general", "pi_L", "stress", ".05:1.00 .5:1.48 1:4.77"),
        ("relay.general", "pi_C", "contact_form", "SPST:1.00 DPST:1.50 SPDT:1.75 3PST:2.00"),
        ("relay.general", "pi_C", "contact_form", "4PST:2.50 3PDT:4.25 4PDT:5.50 6PDT:8.00"),
        ("relay.general", "pi_Q", "quality", "R:.10 P:.30 X:.45 U:.60 M:1.0 L:1.5 MIL-SPEC:1.5"),
        ("switch.toggle", "pi_C", "contact_form", "SPST:1.0 DPST:1.3 SPDT:1.3 3PST:1.4"),
        ("switch.toggle", "pi_C", "contact_form", "4PST:1.6 3PDT:1.8 4PDT:2.0 6PDT:2.3"),
        ("connector.circular", "pi_T", "temperature", "20:.91 100:3.0 250:10"),
        ("connector.circular", "pi_K", "mating_cycles", ".05:1.0 .06:1.5 5:2.0 50:3.0 51:4.0"),
        ("socket.ic", "pi_P", "pins", "1:1.0 8:2.4 40:5.5 180:22"),
        ("board.plated_holes", "pi_C", "layers", "1:1.000 2:1.000 3:1.3 10:2.8 18:4.0"),
        ("board.surface_mount", "delta_T", "environment", "GB:7 GF:21 GM:26 NS:26 NU:61 AIC:31"),
        ("board.surface_mount", "delta_T", "environment", "AIF:31 AUC:57 AUF:57 ARW:31 SF:7"),
        (
            "board.surface_mount",
            "alpha_S",
            "board_substrate",
            "FR4:18 polyimide_glass:13 alumina:7",
        ),
        ("board.surface_mount", "thermal_cycling_rate", "equipment_type", "automotive:1.0"),
        ("board.surface_mount", "thermal_cycling_rate", "equipment_type", "telecom:.0042"),
    ],
)
def test_printed_factor_tables(part, factor, by, row):
    assert_printed_row(part, factor, by, row)


@pytest.mark.parametrize(
    ("part", "military", "commercial"),
    [
        ("relay.general", 1.5, 2.9),
        ("relay.solid_state", 1, 1.9),
        ("switch.dip", 1, 2),
        ("breaker.general", 1, 8.4),
        ("connector.circular", 1, 2),
        ("socket.ic", 0.3, 1),
        ("board.plated_holes", 1, 2),
    ],
)
@pytest.mark.parametrize("method", ["stress", "count"])
def test_quality_by_both_methods(part, military, commercial, method):
    assert rate_part(part, method, quality="military").values["pi_Q"] == military
    assert rate_part(part, method).values["pi_Q"] == commercial


def test_parts_count_has_one_factor_for_established_reliability_relays():
    assert rate_part("relay.general", "count", quality="R").rate == approx(0.049 * 0.6)


@pytest.mark.parametrize(
    ("part", "row"),
    [
        ("motor.synchro", "1 2 12 7 18 4 6 16 25 26 .5 14 36 680"),
        ("meter.elapsed_time_ac", "1 2 12 7 18 5 8 16 25 26 .5 14 38 N/A"),
        ("relay.general", "1 2 15 8 27 7 9 11 12 46 .5 25 66 N/A"),
        ("relay.solid_state", "1 3 12 6 17 12 19 21 32 23 .4 12 33 590"),
        ("switch.toggle", "1 3 18 8 29 10 18 13 22 46 .5 25 67 1200"),
        ("breaker.general", "1 2 15 8 27 7 9 11 12 46 .5 25 66 N/A"),
        ("connector.circular", "1 1 8 5 13 3 5 8 12 19 .5 10 27 490"),
        ("socket.ic", "1 3 14 6 18 8 12 11 13 25 .5 14 36 650"),
        ("board.plated_holes", "1 2 7 5 13 5 8 16 28 19 .5 10 27 500"),
        ("connection.crimp", "1 2 7 4 11 4 6 6 8 16 .5 9 24 420"),
    ],
)
def test_printed_environment_rows(part, row):
    assert_environment_row(part, row)
