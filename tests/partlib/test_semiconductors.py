"""Section 6, against the handbook's printed tables and its formulas worked by hand."""

import math

import pytest
from pytest import approx

from partlib import load_library
from partlib.audit import audit
from partlib.examples import example_faults
from tests.partlib.one_part import assert_environment_row, assert_printed_row, rate_part, remarks

DIODE_STRESS = 0.7**2.43


def heating(constant, celsius):
    return math.exp(-constant * (1 / (celsius + 273) - 1 / 298))


@pytest.mark.parametrize(
    ("part", "constant", "other_factors"),
    [
        ("diode.general", 3091, 0.0038 * DIODE_STRESS),
        ("diode.switching", 3091, 0.0010 * DIODE_STRESS),
        ("diode.fast_recovery", 3091, 0.025 * DIODE_STRESS),
        ("diode.rectifier", 3091, 0.0030 * DIODE_STRESS),
        ("diode.schottky", 3091, 0.0030 * DIODE_STRESS),
        ("diode.tvs", 3091, 0.0013),
        ("diode.varistor", 3091, 0.0013),
        ("diode.current_regulator", 1925, 0.0034),
        ("diode.zener", 1925, 0.0020),
        ("diode.impatt", 5260, 0.22),
        ("diode.gunn", 2100, 0.18),
        ("diode.tunnel", 2100, 0.0023),
        ("diode.pin", 2100, 0.0081 * (0.326 * math.log(1000) - 0.25)),
        ("diode.rf_schottky", 2100, 0.027),
        ("diode.varactor", 2100, 0.0025 * 2.5),
        ("diode.step_recovery", 2100, 0.0025),
        ("transistor.bipolar", 2114, 0.00074 * 0.7 * 0.5**0.37 * 0.045 * math.exp(3.1 * 0.5)),
        ("transistor.mosfet", 1925, 0.012 * 0.7),
        ("transistor.jfet", 1925, 0.0045 * 0.7),
        ("transistor.igbt", 1925, 0.012 * 4),
        ("transistor.unijunction", 2483, 0.0083),
        ("transistor.rf_bipolar", 2114, 0.18 * 0.5**0.37 * 0.045 * math.exp(3.1 * 0.7)),
        ("transistor.gaas_fet", 4485, 0.052),
        ("transistor.rf_mosfet", 1925, 0.060),
        ("transistor.rf_jfet", 1925, 0.023),
        ("thyristor.general", 3082, 0.0022 * 0.7**1.9),
        ("optoelectronic.led", 2790, 0.00023),
        ("optoelectronic.infrared_led", 2790, 0.0013),
        ("optoelectronic.photodiode", 2790, 0.0040),
        ("optoelectronic.phototransistor", 2790, 0.0055),
        ("optoelectronic.optocoupler", 2790, 0.013),
        ("optoelectronic.display", 2790, 0.00043 * 7),
        ("optoelectronic.laser_diode", 4635, 3.23 * 0.5**0.68 * math.sqrt(0.6)),
    ],
)
def test_a_bare_part_takes_appendix_as_defaults(part, constant, other_factors):
    evaluation = rate_part(part, temperature=47, quality="military")
    assert evaluation.rate == approx(other_factors * heating(constant, 67))


@pytest.mark.parametrize(
    ("part", "row"),
    [
        ("diode.general", "1 6 9 9 19 13 29 20 43 24 .5 14 32 320"),
        ("transistor.gaas_fet", "1 2 5 4 11 4 5 7 12 16 .5 9 24 250"),
        ("optoelectronic.led", "1 2 8 5 12 4 6 6 8 17 .5 9 24 450"),
    ],
)
def test_environment_factors(part, row):
    assert_environment_row(part, row)


@pytest.mark.parametrize("method", ["stress", "count"])
@pytest.mark.parametrize(
    ("part", "row"),
    [
        ("diode.zener", "JANS:.70 JANTXV:.70 JANTX:1.0 JAN:2.4 lower:5.5 commercial:8.0"),
        ("diode.pin", "JANTXV:.50 JANTX:1.0 JAN:5.0 lower:25 commercial:50"),
        ("diode.rf_schottky", "JANTXV:.50 JANTX:1.0 JAN:1.8 lower:2.5 commercial:2.5"),
        ("transistor.rf_jfet", "JANTXV:.50 JANTX:1.0 JAN:2.0 lower:5.0 commercial:5.0"),
        ("optoelectronic.laser_diode", "hermetic:1.0 coated:1.0 commercial:3.3"),
    ],
)
def test_quality_factors(part, row, method):
    assert_printed_row(part, "pi_Q", "quality", row, method=method)


@pytest.mark.parametrize(
    ("part", "factor", "by", "row"),
    [
        ("diode.general", "pi_S", "stress", "0:.054 .3:.054 .4:.11 .6:.29 .9:.77 1:1.0"),
        ("diode.general", "pi_C", "diode_contacts", "bonded:1.0 spring:2.0"),
        ("diode.pin", "pi_R", "rated_power", "1:.50 10:.50 100:1.3 3000:2.4"),
        ("diode.varactor", "pi_A", "application", "voltage_control:.50 multiplier:2.5"),
        ("transistor.bipolar", "pi_S", "stress", ".3:.11 .5:.21 .8:.54 1:1.0"),
        ("transistor.bipolar", "pi_R", "rated_power", ".01:.43 .1:.43 1:1.0 50:4.3 500:10"),
        ("transistor.bipolar", "pi_A", "application", "linear:1.5 switching:.70"),
        ("transistor.mosfet", "pi_A", "application", "linear:1.5 switching:.70 power:4.0"),
        (
            "transistor.mosfet",
            "pi_A",
            "rated_power",
            "1.9:.70 2:2.0 4.9:2.0 5:4.0 49:4.0 50:8.0 249:8.0 250:10",
        ),
        ("transistor.rf_power_bipolar", "pi_A", "pulse_duty", ".001:.46 .05:.70 .3:2.2 .9:2.2"),
        ("transistor.rf_power_bipolar", "lambda_b", "output_power", "100:.080 600:1.3"),
        ("transistor.gaas_fet", "lambda_b", "output_power", ".099:.052 1:.13"),
        ("transistor.gaas_fet", "pi_M", "matching", "both:1.0 input:2.0 none:4.0"),
        ("thyristor.general", "pi_S", "stress", "0:.10 .3:.10 .4:.18 .8:.65"),
        ("thyristor.general", "pi_R", "rated_current", "1:1.0 10:2.5 175:7.9"),
        ("optoelectronic.display", "lambda_b", "characters", "1:.00043 15:.0065"),
        ("optoelectronic.laser_diode", "pi_I", "current", ".05:.13 5:3.0 25:8.9"),
        ("optoelectronic.laser_diode", "pi_P", "optical_power_ratio", "0:.50 .8:2.5 .95:10"),
    ],
)
def test_printed_factors(part, factor, by, row):
    assert_printed_row(part, factor, by, row)


@pytest.mark.parametrize(
    ("metal", "stress", "row"),
    [
        ("gold", 0.40, "60:.10 100:.10"),
        ("gold", 0.45, "130:.36"),
        ("gold", 0.55, "200:2.1"),
        ("aluminium", 0.40, "100:.38"),
        ("aluminium", 0.50, "150:7.1"),
        ("aluminium", 0.55, "200:40"),
    ],
)
def test_rf_power_temperature_factor(metal, stress, row):
    at = {"metallization": metal, "stress": stress}
    assert_printed_row("transistor.rf_power_bipolar", "pi_T", "junction_temperature", row, **at)


@pytest.mark.parametrize(
    ("output", "row"),
    [
        ("photodiode", "1:.0025 2:.0033 4:.0066"),
        ("phototransistor", "1:.013 2:.017"),
        ("photodarlington", "1:.013 2:.017"),
        ("photoresistor", "1:.0064 2:.0086"),
    ],
)
def test_optocouplers(output, row):
    part = "optoelectronic.optocoupler"
    assert_printed_row(part, "lambda_b", "optocoupler_channels", row, optocoupler_output=output)


@pytest.mark.parametrize(
    ("part", "inputs", "generic"),
    [
        ("transistor.bipolar", {}, 0.0011),
        ("transistor.bipolar", {"rated_power": 1.9}, 0.0011),
        ("transistor.bipolar", {"rated_power": 2}, 0.042),
        ("transistor.bipolar", {"power": 5}, 0.042),
        ("transistor.jfet", {}, 0.099),
        ("transistor.gaas_fet", {"output_power": 0.099}, 0.51),
        ("transistor.gaas_fet", {"output_power": 0.1}, 1.3),
        ("diode.schottky", {}, 0.022),
        ("optoelectronic.photodiode", {}, 0.029),
        ("optoelectronic.laser_diode", {"laser_material": "InGaAsP"}, 28),
    ],
)
def test_parts_count_rows(part, inputs, generic):
    assert rate_part(part, "count", environment="GF", quality="military", **inputs).rate == generic


def test_stress_comes_from_the_two_voltages():
    evaluation = rate_part("diode.general", voltage=40, rated_voltage=100)
    assert evaluation.values["pi_S"] == approx(0.4**2.43)


@pytest.mark.parametrize(
    ("part", "applied"),
    [
        ("diode.general", "voltage"),
        ("diode.tvs", "voltage"),
        ("diode.zener", "power"),
        ("transistor.mosfet", "voltage"),
        ("transistor.mosfet", "current"),
        ("transistor.bipolar", "power"),
        ("thyristor.general", "current"),
        ("optoelectronic.led", "current"),
    ],
)
def test_overstress_is_an_error_that_names_its_input(part, applied):
    evaluation = rate_part(part, **{applied: 0.2, f"rated_{applied}": 0.1})
    assert math.isnan(evaluation.rate)
    assert applied in {flag.input for flag in evaluation.flags if flag.level == "error"}


@pytest.mark.parametrize(
    ("part", "inputs", "rating"),
    [
        ("transistor.bipolar", {"power": 10, "theta_ja": 4}, "rated_power"),
        ("transistor.mosfet", {"power": 10, "theta_ja": 4}, "rated_power"),
        ("thyristor.general", {"current": 10}, "rated_current"),
    ],
)
def test_a_default_rating_is_never_below_what_is_applied(part, inputs, rating):
    evaluation = rate_part(part, **inputs)
    assert evaluation.values[rating] >= 10
    assert evaluation.rate > 0


@pytest.mark.parametrize(
    ("outline", "resistance"), [("TO220", 5), ("DO-41", 10), ("TO-89", 22), ("TO-92", 70)]
)
def test_a_listed_outline_gives_the_thermal_resistance(outline, resistance):
    evaluation = rate_part("transistor.mosfet", case_outline=outline, case_temperature=50, power=2)
    assert evaluation.values["junction_temperature"] == 50 + 2 * resistance


def test_the_fallback_resistance_is_flagged_and_kept_to_small_parts():
    small = rate_part("transistor.mosfet", power=0.2, environment="GF")
    assert small.values["junction_temperature"] == approx(45 + 70 * 0.2)
    assert "70 °C/W" in remarks(small)
    assert "70 °C/W" in remarks(small, "uncertain")
    large = rate_part("transistor.mosfet", power=5)
    assert math.isnan(large.rate)
    assert "theta_jc" in remarks(large, "unrated")


@pytest.mark.parametrize(
    ("part", "inputs", "words"),
    [
        ("diode.high_voltage_stack", {}, "junctions"),
        ("transistor.rf_power_bipolar", {"stress": 0.56}, "0.55"),
        ("transistor.rf_power_bipolar", {"frequency": 6000}, "5 GHz"),
        ("transistor.rf_power_bipolar", {"frequency": 3000, "output_power": 201}, "past the table"),
        ("transistor.gaas_fet", {"frequency": 2000, "output_power": 1}, "4 to 10 GHz"),
        ("optoelectronic.laser_diode", {"optical_power_ratio": 1}, "95%"),
    ],
)
def test_outside_a_model_the_line_is_unrated_with_a_reason(part, inputs, words):
    evaluation = rate_part(part, **inputs)
    assert math.isnan(evaluation.rate)
    assert words in remarks(evaluation, "unrated")


def in_sections_5_and_6(part_id):
    return load_library().part_type(part_id).section.startswith(("5.", "6."))


def test_the_worked_examples_of_sections_5_and_6():
    library = load_library()
    examples = [example for example in library.examples() if in_sections_5_and_6(example.part)]
    assert len(examples) >= 32
    assert [fault for example in examples for fault in example_faults(library, example)] == []


def test_appendix_a_is_recomputed_from_sections_5_and_6():
    library = load_library()
    rows = {key for key, row in library.generic_rows().items() if in_sections_5_and_6(row.parts[0])}
    cells = [cell for cell in audit(library) if cell.row in rows]
    assert len(cells) == 90 * 14
    assert [cell for cell in cells if cell.verdict in ("differs", "stale")] == []
