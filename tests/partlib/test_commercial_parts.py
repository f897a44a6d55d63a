"""The commercial-parts overlay: what it changes, and that it changes nothing else."""

import math

import pytest
from pytest import approx

from partlib import load_library
from partlib.evaluate import evaluate_one
from partlib.examples import example_faults
from partlib.soundness import idle_entries
from tests.partlib.one_part import rate_part, remarks

MEMORY_BANDS = (4 * 2**20, 16 * 2**20, 64 * 2**20, 256 * 2**20)


@pytest.fixture(scope="module")
def overlay():
    return load_library("commercial-parts")


@pytest.fixture(scope="module")
def rate_commercial(overlay):
    def rate(part, method="stress", **inputs):
        return evaluate_one(overlay.model(part, method), inputs)[1]

    return rate


def test_it_is_named_as_a_modified_method(overlay):
    assert "modified" in overlay.method_name
    assert "in the style of VITA 51.1" in overlay.method_name


def test_its_check_values(overlay):
    assert [example_faults(overlay, example) for example in overlay.examples()] == [[]] * 5


def test_every_override_takes_effect(overlay):
    assert list(idle_entries(overlay)) == []


@pytest.mark.parametrize(
    ("parts", "stress", "count"),
    [
        ("ic.linear ic.dram ic.gaas_mmic", 1, 1),
        ("diode.zener diode.pin diode.rf_schottky transistor.rf_jfet thyristor.general", 1, 1),
        ("transistor.bipolar optoelectronic.led", 1, 1),
        ("resistor.rm resistor.rz", 0.1, 10),
        ("resistor.rn resistor.rw capacitor.ck capacitor.cu capacitor.cfr", 1, 10),
        ("capacitor.cdr capacitor.ckr capacitor.csr capacitor.clr capacitor.cwr", 0.1, 10),
        ("capacitor.ccr", 0.46, 10),
        ("relay.general", 1.5, 2.9),
        ("relay.solid_state", 1, 1.9),
        ("switch.toggle connector.rectangular board.plated_holes", 1, 2),
        ("meter.panel", 1, 3.4),
        ("crystal.quartz", 1, 2.1),
        ("filter.lc", 1, 2.9),
    ],
)
def test_commercial_quality_factors(rate_commercial, parts, stress, count):
    for part in parts.split():
        evaluation = rate_commercial(part)
        assert evaluation.values["pi_Q"] == stress, part
        assert "was not read" in remarks(evaluation, "uncertain"), part
        assert rate_commercial(part, "count").values["pi_Q"] == count, part


@pytest.mark.parametrize(
    ("part", "inputs", "name", "value"),
    [
        ("inductor.fixed", {}, "pi_Q", 3),
        ("diode.general", {"quality": "lower"}, "pi_Q", 1),
        ("capacitor.cwr", {"capacitance": 0.1}, "pi_Q", 0.1),
        ("capacitor.cwr", {"capacitance": 0.068}, "pi_Q", 1),
        ("transistor.mosfet", {}, "lambda_b", 0.0012),
        ("transistor.rf_mosfet", {}, "lambda_b", 0.006),
        ("transistor.jfet", {}, "lambda_b", 0.0045),
        ("diode.general", {}, "stress", 0.5),
        ("diode.general", {"voltage": 80, "rated_voltage": 100}, "stress", 0.8),
        ("transistor.bipolar", {"rated_power": 100}, "stress", 0.5),
        ("capacitor.cdr", {}, "stress", 0.5),
        ("resistor.rm", {}, "stress", 0.5),
        ("connector.rectangular", {}, "pair_share", 0.5),
        ("board.surface_mount", {"lead_form": "plastic BGA"}, "pi_LC", 100),
        ("board.surface_mount", {"lead_form": "ceramic BGA"}, "pi_LC", 50),
        ("ic.linear", {"years_in_production": 0}, "pi_L", 2),
        ("ic.linear", {"years_in_production": 0, "method": "count"}, "pi_L", 1),
    ],
)
def test_other_factors_and_defaults(rate_commercial, part, inputs, name, value):
    assert rate_commercial(part, **inputs).values[name] == value


@pytest.mark.parametrize(
    ("part", "inputs", "size", "tops", "rates"),
    [
        ("ic.linear", {}, "transistors", (30000, 60000), (0.08, 0.10)),
        ("ic.programmable", {}, "gates", (30000, 60000), (0.0136, 0.0272)),
        (
            "ic.programmable",
            {"technology": "bipolar"},
            "gates",
            (10000, 30000, 60000),
            (0.084, 0.168, 0.336),
        ),
        ("ic.microprocessor", {}, "bits", (32, 64, 128), (0.56, 1.12, 2.24)),
        ("ic.microprocessor", {"technology": "bipolar"}, "bits", (64, 128), (0.48, 0.96)),
        ("ic.rom", {}, "bits", MEMORY_BANDS, (0.0104, 0.0208, 0.0416, 0.0832)),
        ("ic.eeprom", {}, "bits", MEMORY_BANDS, (0.0136, 0.0272, 0.0544, 0.1088)),
        ("ic.dram", {}, "bits", MEMORY_BANDS, (0.020, 0.040, 0.080, 0.160)),
        ("ic.sram", {}, "bits", MEMORY_BANDS, (0.124, 0.248, 0.496, 0.992)),
        ("ic.prom", {"technology": "bipolar"}, "bits", MEMORY_BANDS, (0.15, 0.3, 0.6, 1.2)),
        ("ic.sram", {"technology": "bipolar"}, "bits", MEMORY_BANDS, (0.084, 0.168, 0.336, 0.672)),
    ],
)
def test_added_bands(rate_commercial, part, inputs, size, tops, rates):
    for top, c1 in zip(tops, rates, strict=True):
        assert rate_commercial(part, **{size: top}, **inputs).values["C1"] == c1
    beyond = {size: tops[-1] + 1, **inputs}
    assert rate_commercial(part, **beyond).values["C1"] == rates[-1]
    assert "own_C1" in remarks(rate_commercial(part, **beyond))
    assert rate_commercial(part, own_C1=7, **beyond).values["C1"] == 7


@pytest.mark.parametrize("method", ["stress", "count"])
def test_military_parts_are_rated_as_in_the_handbook(rate_commercial, method):
    # These reach the cells in which the overlay has to restate the handbook's figure.
    unusual = {"bits": 2**30, "gates": 10**6, "transistors": 10**6, "rated_power": 50}
    unusual |= {"years_in_production": 1, "technology": "bipolar"}
    compared = 0
    for part in load_library().part_types.values():
        model = part.model(method)
        if model is None or "quality" not in model.inputs:
            continue
        for names in ((), ("bits", "gates", "transistors"), unusual):
            inputs = {name: unusual[name] for name in names if name in model.inputs}
            handbook = rate_part(part.id, method, quality="military", **inputs).rate
            modified = rate_commercial(part.id, method, quality="military", **inputs).rate
            assert modified == approx(handbook, nan_ok=True), (part.id, inputs)
            compared += not math.isnan(handbook)
    assert compared > 300


def test_a_digital_ics_figure_may_be_converted_by_adding_the_changes(rate_commercial):
    at = {"supplier_rate": 2, "supplier_conversion": "digital_ic", "activation_energy": 0.35}
    at |= {"reference_temperature": 55, "method": "supplier"}
    harsher = rate_commercial(
        "ic.digital", reference_environment="GB", environment="GM", junction_temperature=75, **at
    )
    heating = math.exp(0.35 / 8.617333e-5 * (1 / 328.15 - 1 / 348.15))
    assert harsher.rate == approx(2 * (heating + 4 / 0.5 - 1))
    milder = rate_commercial(
        "ic.digital", reference_environment="GM", environment="GB", junction_temperature=25, **at
    )
    assert "no positive rate" in remarks(milder, "unrated")
