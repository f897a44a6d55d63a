"""Sections 9 to 11, against the printed tables and the formulas worked apart from the engine."""

import math

import pytest
from pytest import approx

from partlib import load_library
from partlib.evaluate import evaluate_one
from tests.partlib.one_part import (
    arrhenius,
    assert_environment_row,
    assert_printed_row,
    rate_part,
    remarks,
)

LOAD_1, LOAD_2 = 0.71 * math.exp(1.1 * 0.3), 0.54 * math.exp(2.04 * 0.3)


@pytest.mark.parametrize(
    ("styles", "base", "energy", "load"),
    [
        ("rc rcr", 0.0017, 0.2, LOAD_2),
        ("rl rlr rnr rnc rnn rm rn rj rjr rv", 0.0037, 0.08, LOAD_1),
        ("rd", 0.0037, 0, LOAD_1),
        ("rz", 0.0019, 0.2, 1),
        ("rb rbr rt rtr rr rp", 0.0024, 0.08, LOAD_1),
        ("rw rwr re rer", 0.0024, 0.08, LOAD_2),
        ("rth", 0.0019, 0, 1),
        ("ra rk", 0.0024, 0.2, LOAD_1),
        ("rq rvc", 0.0037, 0.2, LOAD_1),
    ],
)
def test_resistor_styles(styles, base, energy, load):
    expected = base * arrhenius(energy, 85) * 0.6**0.39 * load * 10 * 16
    for style in styles.split():
        found = rate_part(
            f"resistor.{style}", power=0.6, rated_power=2, case_temperature=85, environment="GM"
        )
        assert found.rate == approx(expected), style


@pytest.mark.parametrize(
    ("part", "inputs", "watts", "stress"),
    [
        ("rm", {}, 0.5, 0.5),
        ("rd", {}, 8, 0.5),
        ("rwr", {}, 8, 0.5),
        ("re", {}, 40, 0.5),
        ("rm", {"rated_power": 0.0625}, 0.03125, 0.5),
        ("rw", {"rated_power": 3}, 1.5, 0.5),
        ("re", {"rated_power": 10}, 5, 0.5),
        ("rm", {"rated_power": 0.1, "stress": 0.2}, 0.02, 0.2),
        ("rm", {"power": 0.02}, 0.02, 0.5),
        ("rm", {"stress": 0.2}, 0.5, 0.2),
        ("rm", {"power": 0.03, "rated_power": 0.1, "stress": 0.9}, 0.03, 0.3),
    ],
)
def test_resistor_power_and_stress_complete_each_other(part, inputs, watts, stress):
    values = rate_part(f"resistor.{part}", **inputs).values
    assert (values["power"], values["stress"]) == approx((watts, stress))


def test_an_idle_resistor_never_counts_as_zero():
    idle = rate_part("resistor.rm", power=0, rated_power=0.1, temperature=25)
    assert idle.rate == approx(0.0037 * 0.001**0.39 * 0.71 * 10)
    assert "taken as 0.001 W" in remarks(idle)
    assert not rate_part("resistor.rm", power=0.001, rated_power=0.1).flags


def test_the_ambient_stands_in_for_a_resistors_case():
    assert rate_part("resistor.rm", temperature=70).values["pi_T"] == approx(arrhenius(0.08, 70))
    assert "give case_temperature" in remarks(rate_part("resistor.rw"))
    assert not rate_part("resistor.rw", case_temperature=90).flags


@pytest.mark.parametrize(
    ("styles", "base", "energy", "size", "knee", "steepness", "series"),
    [
        ("cp ca cz czr ch", 0.00037, 0.15, 0.09, 0.6, 5, False),
        ("cq cqr chr cfr crh", 0.00051, 0.15, 0.09, 0.6, 5, False),
        ("cm cmr cb cy cyr", 0.00076, 0.35, 0.09, 0.6, 10, False),
        ("ck ckr cc ccr", 0.00099, 0.35, 0.09, 0.6, 3, False),
        ("cdr", 0.0020, 0.35, 0.09, 0.6, 3, False),
        ("csr", 0.00040, 0.15, 0.23, 0.6, 17, True),
        ("cwr polymer_tantalum", 0.00005, 0.15, 0.23, 0.6, 17, True),
        ("cl clr crl", 0.00040, 0.15, 0.23, 0.6, 17, False),
        ("cu cur ce polymer_aluminum", 0.00012, 0.35, 0.23, 0.6, 5, False),
        ("cv", 0.0079, 0.15, 0.09, 0.5, 3, False),
        ("pc", 0.0060, 0.35, 0.09, 0.5, 3, False),
        ("ct", 0.0000072, 0.35, 0.09, 0.5, 3, False),
        ("cg", 0.0060, 0.15, 0.09, 0.5, 3, False),
    ],
)
def test_capacitor_styles(styles, base, energy, size, knee, steepness, series):
    inputs = {"capacitance": 4.7, "voltage": 35, "rated_voltage": 50, "temperature": 65}
    expected = base * arrhenius(energy, 65) * 4.7**size * ((0.7 / knee) ** steepness + 1) * 10 * 7
    if series:
        inputs["circuit_resistance"] = 0.3
        expected *= 2.0
    for style in styles.split():
        assert rate_part(f"capacitor.{style}", environment="NS", **inputs).rate == approx(expected)


def test_series_resistance_on_an_edge_takes_the_higher_factor():
    # 2.7 / 4.5 is a hair above 0.6 in floating point.
    assert rate_part("capacitor.cwr", supply_resistance=2.7, voltage=4.5).values["pi_SR"] == 1.3
    assert rate_part("capacitor.cwr").values["pi_SR"] == 1


def test_an_ac_voltage_alone_is_not_dropped_in_silence():
    alone = rate_part("capacitor.cfr", ac_voltage=230, rated_voltage=630)
    assert "Give voltage 0" in remarks(alone)
    both = rate_part("capacitor.cfr", voltage=0, ac_voltage=230, rated_voltage=630)
    assert both.values["stress"] == approx(230 * math.sqrt(2) / 630)


@pytest.mark.parametrize(
    ("part", "inputs", "cell"),
    [
        ("resistor.rm", {"power": 0.2, "rated_power": 0.1}, "power"),
        ("resistor.rz", {"power": 0.2, "rated_power": 0.1}, "power"),
        ("resistor.rm", {"voltage": 60, "rated_voltage": 50}, "voltage"),
        ("resistor.rm", {"stress": 1.2}, "stress"),
        ("capacitor.cdr", {"voltage": 63, "rated_voltage": 50}, "voltage"),
        ("capacitor.cfr", {"voltage": 40, "ac_voltage": 10, "rated_voltage": 50}, "ac_voltage"),
        ("inductor.fixed", {"current": 3, "rated_current": 2}, "current"),
    ],
)
def test_overstress_is_an_error_that_names_its_input(part, inputs, cell):
    evaluation = rate_part(part, **inputs)
    assert math.isnan(evaluation.rate)
    assert cell in {flag.input for flag in evaluation.flags if flag.level == "error"}


@pytest.mark.parametrize("part", ["resistor.rm", "capacitor.cdr", "inductor.fixed"])
def test_running_above_the_rated_temperature_is_noted(part):
    assert "rated temperature" in remarks(rate_part(part, temperature=90, rated_temperature=85))
    assert not rate_part(part, temperature=85, rated_temperature=85).flags


@pytest.mark.parametrize(
    ("part", "base"),
    [
        ("transformer.flyback", 0.0054),
        ("transformer.audio", 0.014),
        ("transformer.pulse", 0.022),
        ("transformer.power", 0.049),
        ("transformer.rf", 0.13),
        ("inductor.fixed", 0.000030),
        ("inductor.ferrite_bead", 0.000030),
        ("inductor.variable", 0.000050),
    ],
)
def test_inductive_types(part, base):
    found = rate_part(part, hot_spot_temperature=110, environment="NU")
    assert found.rate == approx(base * arrhenius(0.11, 110) * 3 * 16)


@pytest.mark.parametrize(
    ("inputs", "rise"),
    [
        ({}, 0),
        ({"temperature_rise": 12, "slash_sheet": "4C"}, 12),
        ({"slash_sheet": "2C"}, 15),
        ({"slash_sheet": "8A"}, 35),
        ({"slash_sheet": 12.0}, 35),
        ({"power": 2, "radiating_area": 10, "part_weight": 1}, 25),
        ({"power": 2, "transformer_case": "FB"}, 10),
        ({"power": 2, "part_weight": 3, "input_power": 50}, 11.5 * 2 / 3**0.6766),
        ({"input_power": 50, "part_weight": 3}, 2.1 * 50 / 3**0.6766),
    ],
)
def test_every_route_to_the_hot_spot(inputs, rise):
    values = rate_part("transformer.power", temperature=40, **inputs).values
    assert values["hot_spot_temperature"] == approx(40 + 1.1 * rise)


@pytest.mark.parametrize(
    ("part", "factor", "by", "row"),
    [
        ("resistor.rc", "pi_T", "temperature", "20:.88 50:1.8 100:4.8 150:10"),
        ("resistor.rm", "pi_T", "temperature", "20:.95 50:1.3 100:1.9 150:2.5"),
        ("resistor.rm", "pi_P", "power", ".001:.068 .01:.17 .25:.58 1:1.0 10:2.5 150:7.1"),
        ("resistor.rm", "pi_S", "stress", ".1:.79 .5:1.2 .9:1.9"),
        ("resistor.rc", "pi_S", "stress", ".1:.66 .5:1.5 .9:3.4"),
        ("capacitor.cp", "pi_T", "temperature", "20:.91 70:2.2 150:5.6"),
        ("capacitor.ck", "pi_T", "temperature", "20:.79 70:6.0 150:56"),
        ("capacitor.ck", "pi_C", "capacitance", ".000001:.29 .1:.81 18:1.3 120000:2.9"),
        ("capacitor.cu", "pi_C", "capacitance", ".000001:.04 .1:.59 200:3.4 120000:15"),
        ("capacitor.cp", "pi_V", "stress", ".4:1.1 .7:3.2 1:14"),
        ("capacitor.cm", "pi_V", "stress", ".5:1.2 .7:5.7 1:166"),
        ("capacitor.ck", "pi_V", "stress", ".4:1.3 .7:2.6 1:5.6"),
        ("capacitor.cl", "pi_V", "stress", ".5:1.0 .7:15 .8:1.3e2 1:5.9e3"),
        ("capacitor.cv", "pi_V", "stress", ".2:1.1 .7:3.7 1:9.0"),
        (
            "capacitor.csr",
            "pi_SR",
            "circuit_resistance",
            "0:3.3 .1:3.3 .2:2.7 .4:2.0 .8:1.0 .81:.66",
        ),
        ("inductor.fixed", "pi_T", "hot_spot_temperature", "20:.93 80:1.9 190:4.6"),
    ],
)
def test_printed_tables(part, factor, by, row):
    assert_printed_row(part, factor, by, row)


@pytest.mark.parametrize(
    ("part", "methods", "levels"),
    [
        ("resistor.rm", "stress count", "S:.03 R:.1 P:.3 M:1 non-ER:3 commercial:10"),
        ("capacitor.cdr", "stress count", "D:.001 C:.01 S:.03 B:.03 R:.1 P:.3 M:1 L:1.5"),
        ("capacitor.cdr", "stress count", "space:.03 military:3 commercial:10"),
        ("transformer.rf", "stress count", "MIL-SPEC:1 commercial:3"),
        ("inductor.fixed", "stress", "S:.03 R:.1 P:.3 M:1 MIL-SPEC:1 commercial:3"),
        ("inductor.fixed", "count", "S:.25 M:.25 MIL-SPEC:1 commercial:3"),
    ],
)
def test_quality_factors(part, methods, levels):
    for method in methods.split():
        for level, factor in (cell.split(":") for cell in levels.split()):
            assert rate_part(part, method, quality=level).values["pi_Q"] == float(factor)


@pytest.mark.parametrize(
    ("part", "row"),
    [
        ("resistor.rm", "1 4 16 12 42 18 23 31 43 63 .5 37 87 1728"),
        ("capacitor.cdr", "1 10 20 7 15 12 15 25 30 40 .5 20 50 570"),
        ("transformer.audio", "1 6 12 5 16 6 8 7 9 24 .5 13 34 610"),
    ],
)
def test_environment_factors(part, row):
    assert_environment_row(part, row)


@pytest.mark.parametrize(
    ("part", "bare_rate"),
    [("resistor.rm", 0.0037 * 0.5**0.39 * 0.71 * math.exp(0.55)), ("inductor.fixed", 0.000030)],
)
def test_inside_a_hybrid_they_count_only_if_it_is_mostly_passive(part, bare_rate):
    die = load_library().model(part, "die")
    _, usual = evaluate_one(die, {"temperature": 25})
    assert usual.rate == 0
    assert "as zero" in remarks(usual)
    _, passive = evaluate_one(die, {"temperature": 25, "mostly_passive": "yes"})
    assert passive.rate == approx(bare_rate)


@pytest.mark.parametrize(
    ("written", "part"),
    [
        ("RM", "resistor.rm"),
        ("chip resistor", "resistor.rm"),
        ("MLCC", "capacitor.cdr"),
        ("Tantalum", "capacitor.cwr"),
        ("electrolytic", "capacitor.cu"),
        ("film capacitor", "capacitor.cfr"),
        ("ferrite bead", "inductor.ferrite_bead"),
    ],
)
def test_plain_names(written, part):
    assert load_library().find(written).id == part
