"""Section 5, against the handbook's printed tables and its formulas worked by hand."""

import math

import pytest
from pytest import approx

from partlib import load_library
from partlib.evaluate import evaluate_one
from tests.partlib.one_part import (
    ENVIRONMENTS,
    arrhenius,
    assert_environment_row,
    assert_printed_row,
    rate_part,
    remarks,
)

MEMORY_BANDS = (2**14, 2**16, 2**18, 2**20)
LOGIC_BANDS = (100, 1000, 3000, 10000, 30000, 60000)
COMPLEXITY = [
    ("ic.digital", "cmos", 0.35, "gates", LOGIC_BANDS, ".010 .020 .040 .080 .16 .29"),
    ("ic.digital", "ttl", 0.4, "gates", LOGIC_BANDS, ".0025 .0050 .010 .020 .040 .080"),
    ("ic.linear", "mos", 0.65, "transistors", (100, 300, 1000, 10000), ".010 .020 .040 .060"),
    ("ic.programmable", "mos", 0.35, "gates", (500, 2000, 5000, 20000), ".00085 .0017 .0034 .0068"),
    ("ic.programmable", "bipolar", 0.4, "gates", (200, 1000, 5000), ".010 .021 .042"),
    ("ic.microprocessor", "mos", 0.35, "bits", (8, 16, 32), ".14 .28 .56"),
    ("ic.microprocessor", "bipolar", 0.4, "bits", (8, 16, 32), ".060 .12 .24"),
    ("ic.rom", "mos", 0.6, "bits", MEMORY_BANDS, ".00065 .0013 .0026 .0052"),
    ("ic.rom", "bipolar", 0.6, "bits", MEMORY_BANDS, ".0094 .019 .038 .075"),
    ("ic.prom", "mos", 0.6, "bits", MEMORY_BANDS, ".00085 .0017 .0034 .0068"),
    ("ic.prom", "bipolar", 0.6, "bits", MEMORY_BANDS, ".0094 .019 .038 .075"),
    ("ic.eeprom", "mos", 0.6, "bits", MEMORY_BANDS, ".00085 .0017 .0034 .0068"),
    ("ic.dram", "mos", 0.6, "bits", MEMORY_BANDS, ".0013 .0025 .0050 .010"),
    ("ic.sram", "bicmos", 0.6, "bits", MEMORY_BANDS, ".0078 .016 .031 .062"),
    ("ic.sram", "bipolar", 0.6, "bits", MEMORY_BANDS, ".0052 .011 .021 .042"),
]


def made_in(part, technology):
    return {"technology": technology} if "technology" in inputs_of(part) else {}


def inputs_of(part):
    return load_library().part_type(part).inputs


def rate_die(part, **inputs):
    library = load_library()
    hybrid = library.model("hybrid.general", "stress")
    return evaluate_one(library.model(part, "die", hybrid), inputs)[1]


@pytest.mark.parametrize(("part", "technology", "energy", "size", "tops", "row"), COMPLEXITY)
def test_each_band_holds_from_its_bottom_to_its_top(part, technology, energy, size, tops, row):
    at = {"junction_temperature": 85, "pins": 20, "environment": "GM", **made_in(part, technology)}
    for bottom, top, c1 in zip((0, *tops), tops, row.split(), strict=False):
        expected = (float(c1) * 0.1 * arrhenius(energy, 85) + 3.6e-4 * 20**1.08 * 4) * 10
        for complexity in (bottom + 1, top):
            evaluation = rate_part(part, **{size: complexity}, **at)
            assert evaluation.rate == approx(expected)
            assert not remarks(evaluation)


@pytest.mark.parametrize("method", ["stress", "count"])
@pytest.mark.parametrize(
    ("part", "technology", "size", "last"),
    [(row[0], row[1], row[3], row[4][-1]) for row in COMPLEXITY]
    + [("ic.gaas_mmic", "", "transistors", 1000), ("ic.gaas_digital", "", "transistors", 10000)],
)
def test_past_the_last_band_takes_it_with_a_note(part, technology, size, last, method):
    inside, past = (
        rate_part(part, method, **{size: complexity}, **made_in(part, technology))
        for complexity in (last, last + 1)
    )
    assert past.rate == inside.rate
    assert "last band" in remarks(past)
    assert "last band" not in remarks(inside)


@pytest.mark.parametrize(
    ("part", "inputs", "generic"),
    [
        ("ic.digital", {"gates": 100}, 0.015),
        ("ic.digital", {"gates": 101}, 0.026),
        ("ic.digital", {"transistors": 400}, 0.015),
        ("ic.digital", {"transistors": 400, "technology": "LSTTL"}, 0.020),
        ("ic.linear", {"transistors": 301}, 0.074),
        ("ic.programmable", {"gates": 2000}, 0.021),
        ("ic.microprocessor", {"bits": 32}, 0.34),
        ("ic.microprocessor", {"bits": 8, "technology": "bipolar"}, 0.061),
        ("ic.prom", {"bits": 2**16, "technology": "bipolar"}, 0.043),
        ("ic.eeprom", {"bits": 2**20}, 0.038),
        ("ic.dram", {"bits": 2**14}, 0.014),
        ("ic.sram", {"bits": 2**18}, 0.053),
        ("ic.gaas_mmic", {"transistors": 101}, 0.011),
    ],
)
def test_parts_count_takes_the_row_with_quality_and_learning(part, inputs, generic):
    evaluation = rate_part(part, "count", environment="GF", years_in_production=0, **inputs)
    assert evaluation.rate == approx(generic * 10 * 2)


@pytest.mark.parametrize("part", sorted({row[0] for row in COMPLEXITY}))
def test_both_methods_assume_the_same_part(part):
    for environment in ENVIRONMENTS:
        stress, count = (
            rate_part(part, method, quality="military", environment=environment).rate
            for method in ("stress", "count")
        )
        assert stress == approx(count, rel=0.05)


@pytest.mark.parametrize(
    ("part", "inputs", "row"),
    [
        ("ic.digital", {"technology": "HCT"}, "25:.10 50:.29 100:1.5 175:9.6"),
        ("ic.digital", {"technology": "ECL"}, "50:.33 100:2.3 175:18"),
        ("ic.digital", {"technology": "ALSTTL"}, "50:.45 100:5.0 175:68"),
        ("ic.digital", {"technology": "BiCMOS"}, "50:.45 100:5.0 175:68"),
        ("ic.digital", {"technology": "IIL"}, "50:.61 100:11 150:100"),
        ("ic.linear", {}, "50:.71 100:16 125:58"),
        ("ic.gaas_mmic", {}, "25:3.2e-9 100:4.0e-4 175:.99"),
        ("ic.gaas_digital", {}, "25:1.0e-8 100:5.8e-4 175:.85"),
    ],
)
def test_temperature_factor(part, inputs, row):
    assert_printed_row(part, "pi_T", "junction_temperature", row, **inputs)


@pytest.mark.parametrize(
    ("inputs", "row"),
    [
        ({"package": "hermetic"}, "3:.00092 16:.0056 224:.097"),
        ({"package": "glass_dip"}, "3:.00047 24:.011 64:.048"),
        ({"package": "flatpack"}, "3:.00022 16:.0047 24:.0098"),
        ({"package": "can"}, "3:.00027 16:.0079"),
        ({"package": "nonhermetic", "quality": "B"}, "3:.0012 16:.0072 224:.12"),
        ({"quality": "commercial"}, "16:.0072"),
        ({"quality": "B"}, "16:.0056"),
    ],
)
def test_package_rate(inputs, row):
    assert_printed_row("ic.digital", "C2", "pins", row, **inputs)


@pytest.mark.parametrize(("package", "most"), [("can", 16), ("glass_dip", 64), ("plastic", 224)])
def test_more_pins_than_are_printed_are_noted(package, most):
    assert not remarks(rate_part("ic.linear", package=package, pins=most))
    assert "pins" in remarks(rate_part("ic.linear", package=package, pins=most + 1))


@pytest.mark.parametrize("part", ["ic.linear", "filter.saw"])
def test_environment_factor(part):
    assert_environment_row(part, ".50 2.0 4.0 4.0 6.0 4.0 5.0 5.0 8.0 8.0 .50 5.0 12 220")


def test_quality_and_learning_factors():
    assert_printed_row("ic.linear", "pi_Q", "quality", "S:.25 B:1.0 B-1:2.0 commercial:10")
    assert_printed_row(
        "ic.linear", "pi_Q", "screening_points", "80:3.1 25:5.5 7:10.0", quality="custom"
    )
    years = "0:2.00 .1:2.00 .5:1.8 1:1.5 1.5:1.2 2:1.00 10:1.00"
    assert_printed_row("ic.linear", "pi_L", "years_in_production", years)


def test_screening_points_and_custom_quality_need_each_other():
    assert "screening_points" in remarks(rate_part("ic.linear", quality="custom"), "unrated")
    assert "not used" in remarks(rate_part("ic.linear", screening_points=80))


@pytest.mark.parametrize(
    ("cell", "factor", "by", "row"),
    [
        (
            "flotox",
            "A1",
            "programming_cycles",
            "100:.00070 200:.0014 500:.0034 1000:.0068 3000:.020 7000:.049 15000:.10 20000:.14 "
            "30000:.20 100000:.68 200000:1.3 400000:2.7 500000:3.4",
        ),
        (
            "textured_poly",
            "A1",
            "programming_cycles",
            "100:.0097 200:.014 500:.023 1000:.033 3000:.061 7000:.14 15000:.30 500000:.30",
        ),
        ("textured_poly", "A2", "programming_cycles", "300000:0.0 400000:1.1 500000:2.3"),
        ("flotox", "B1", "bits", "4096:.27 16384:.55 65536:1.1 262144:2.2"),
        ("textured_poly", "B1", "bits", "4096:.47 16384:.66 262144:1.3 1048576:1.9"),
        ("textured_poly", "B2", "bits", "4096:.54 16384:.76 65536:1.1 1048576:2.1"),
        ("flotox", "pi_ECC", "error_correction", "none:1.0 hamming:.72 redundant_cell:.68"),
    ],
)
def test_eeprom_cycling_factors(cell, factor, by, row):
    assert_printed_row("ic.eeprom", factor, by, row, eeprom_cell=cell, junction_temperature=25)


def test_eeprom_cycles_spread_over_a_longer_life_count_less():
    at = {"bits": 16000, "junction_temperature": 60, "programming_cycles": 100000}
    assert rate_part("ic.eeprom", **at).values["lambda_cyc"] == approx(0.68)
    assert rate_part("ic.eeprom", cycling_hours=40000, **at).values["lambda_cyc"] == approx(0.17)


def test_an_endurance_figure_is_not_taken_for_the_cycles_performed():
    assert "endurance" in remarks(rate_part("ic.eeprom", programming_cycles=1e6), "unrated")


@pytest.mark.parametrize(
    ("factor", "by", "row", "inputs"),
    [
        ("pi_CD", "die_area", ".4:8.0 1:19 3:58", {"feature_size": 0.8}),
        ("pi_CD", "die_area", ".4:3.5 1:8.2 3:24", {"feature_size": 1.25}),
        ("lambda_BP", "pins", "24:.0026 84:.0036 220:.0060", {}),
        ("lambda_EOS", "esd_voltage", "0:.065 1000:.053 4000:.029 16000:.0027", {}),
        ("lambda_BD", "vhsic_circuit", "custom:.16 memory:.24", {}),
        ("pi_MFG", "qualified_process", "QML:.55 no:2.0", {}),
        ("pi_PT", "package_form", "dip:1.0 PGA:2.2 chip_carrier:4.7", {"package": "hermetic"}),
        ("pi_PT", "package_form", "dip:1.3 PGA:2.9 chip_carrier:6.1", {}),
    ],
)
def test_vhsic_factors(factor, by, row, inputs):
    assert_printed_row("ic.vhsic", factor, by, row, **inputs)


def test_vhsic_refuses_a_modern_process():
    evaluation = rate_part("ic.vhsic", die_area=1, feature_size=0.028, pins=200)
    assert math.isnan(evaluation.rate)
    assert "0.8 µm" in remarks(evaluation, "unrated")


@pytest.mark.parametrize(
    ("part", "inputs", "die_rate"),
    [
        ("ic.gaas_mmic", {"transistors": 100, "application": "low noise"}, 4.5),
        ("ic.gaas_mmic", {"transistors": 101, "application": "driver"}, 7.2 * 3),
        ("ic.gaas_digital", {"transistors": 1000}, 25),
        ("ic.gaas_digital", {"transistors": 1001}, 51),
    ],
)
def test_gaas(part, inputs, die_rate):
    evaluation = rate_part(part, junction_temperature=150, pins=10, quality="B", **inputs)
    assert evaluation.rate == approx(die_rate * 0.1 + 2.8e-4 * 10**1.08 * 0.5)


@pytest.mark.parametrize(
    ("duty", "reads", "seed", "factor"),
    [
        (0.03, 1, "no", 1),
        (1, 2154, "no", 1),
        (1, 1, "no", 10),
        (1, 1, "yes", 2.5),
        (0.2, 1, "yes", 1),
    ],
)
def test_bubble_memory_write_factor(duty, reads, seed, factor):
    at = {"data_rate_ratio": duty, "reads_per_write": reads, "seed_generator": seed}
    assert rate_part("ic.bubble_memory", **at).values["pi_W"] == approx(factor)


@pytest.mark.parametrize(
    ("function", "factor"),
    [("digital", 1), ("video", 1.2), ("microwave", 2.6), ("linear", 5.8), ("power", 21)],
)
def test_hybrid(function, factor):
    at = {"contents_rate": 0.1, "hybrid_function": function, "environment": "GF"}
    assert rate_part("hybrid.general", **at).rate == approx(0.1 * 1.4 * factor * 10)
    assert "B-1" in remarks(rate_part("hybrid.general", quality="B-1", **at), "unrated")


def test_a_hybrid_never_counts_as_zero():
    evaluation = rate_part("hybrid.general", contents_rate=0, hybrid_function="power")
    assert math.isnan(evaluation.rate)
    assert "List its dies" in remarks(evaluation, "unrated")


@pytest.mark.parametrize(
    ("layers", "total"),
    [
        ({}, 0.1258),
        ({"die_attach": "dielectric_epoxy", "substrate_attach": "epoxy"}, 1.2605),
        ({"die_material": "gaas", "die_attach": "solder", "hybrid_case": "aluminium"}, 0.0661),
        (
            {"die_attach": "eutectic", "dielectric_layers": 0}
            | {"hybrid_substrate": "beryllia", "hybrid_case": "copper"},
            0.012614,
        ),
    ],
)
def test_a_dies_junction_follows_its_layers(layers, total):
    square_inches = 0.01
    at = {"power": 0.5, "case_temperature": 65, "die_area": square_inches * 2.54**2}
    junction = rate_die("ic.linear", **at, **layers).values["junction_temperature"]
    assert junction == approx(65 + 0.5 * total / square_inches)


def test_a_die_has_no_package_quality_or_environment():
    at = {"power": 3, "theta_jc": 5, "case_temperature": 65}
    assert rate_die("ic.digital", gates=50, **at).rate == approx(0.001 * arrhenius(0.35, 80))
    vhsic = rate_die("ic.vhsic", die_area=0.21, feature_size=2, **at)
    assert vhsic.rate == approx(0.24 * 2 * 0.1 * arrhenius(0.35, 80) + 0.06509, rel=1e-4)
    assert rate_die("filter.saw").rate == 2.1


@pytest.mark.parametrize(
    ("inputs", "celsius"),
    [
        ({"junction_temperature": 99, "power": 5, "theta_ja": 10}, 99),
        ({"case_temperature": 60, "theta_jc": 10, "theta_ja": 100, "power": 0.5}, 65),
        ({"theta_ja": 100, "theta_jc": 10, "power": 0.5}, 90),
        ({"case_temperature": 95, "theta_ja": 100, "power": 0.5}, 95),
        ({"theta_jc": 10, "power": 0.5}, 50),
        ({"power": 0.5}, 45 + 14),
        ({"case_temperature": 60, "power": 0.5}, 60 + 14),
        ({"case_temperature": 60}, 75),
        ({"theta_ja": 100}, 60),
        ({}, 60),
    ],
)
def test_every_route_to_the_junction(inputs, celsius):
    evaluation = rate_part("ic.linear", temperature=40, **inputs)
    assert evaluation.values["junction_temperature"] == approx(celsius)


@pytest.mark.parametrize(
    ("inputs", "level", "words"),
    [
        ({"power": 0.5}, "note", "28 °C/W"),
        ({"power": 5}, "unrated", "theta_ja"),
        ({"power": 5, "theta_jc": 2}, "note", "heat sink"),
        ({"power": 5, "theta_ja": 62}, "unrated", "far past"),
        ({"junction_temperature": 130, "rated_temperature": 125}, "note", "rated temperature"),
        ({"voltage": 6, "rated_voltage": 5.5}, "error", "above the rated"),
    ],
)
def test_doubtful_thermal_and_electrical_inputs_are_told(inputs, level, words):
    assert words in remarks(rate_part("ic.linear", **inputs), level)
