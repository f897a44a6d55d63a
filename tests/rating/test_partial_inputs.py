"""Lines that tell part of what their model needs. Expected values are the handbook's tables."""

import json
import math

import pytest

import predict


@pytest.fixture
def run(cli, write):
    """One line of these cells, by parts stress. Gives its JSON, with the run's warnings."""

    def run(part, *flags, **cells):
        text = f"Ref,Part Type,{','.join(cells)}\nX1,{part},{','.join(map(str, cells.values()))}\n"
        done = cli("run", write("bom.csv", text), "-m", "stress", "--json", *flags)
        assert done.exit_code == 0, done.stderr
        result = json.loads(done.stdout)
        return result["lines"][0] | {"warnings": result["warnings"]}

    return run


@pytest.mark.parametrize(
    ("part", "cells", "factor", "expected"),
    [
        # A cell beats a guess.
        ("RM", {"footprint": "0402", "power": 0.05, "stress": 0.2}, "pi_S", 0.71 * math.exp(0.22)),
        ("CDR", {"value": "1uF 50V", "voltage": 11, "stress": 0.6}, "pi_V", 2),
        ("ic.digital", {"mpn": "SN74HC00N", "transistors": 1000}, "C1", 0.020),
        # A default follows the BOM.
        ("RM", {"voltage": 5, "current": "2 mA", "rated_power": 0.1}, "pi_P", 0.01**0.39),
        ("transistor.mosfet", {"package": "TO-220", "application": "switching"}, "pi_A", 4),
        ("transistor.mosfet", {"power_package": "yes"}, "pi_A", 4),
        ("transistor.mosfet", {"package": "SOT-23", "application": "switching"}, "pi_A", 0.7),
        ("transistor.bipolar", {"package": "TO-220"}, "pi_R", 100**0.37),
        ("transistor.bipolar", {"application": "power"}, "pi_A", 1.5),
        ("transistor.bipolar", {"application": "small signal"}, "pi_A", 0.7),
        ("relay.general", {"rated_current": 5}, "pi_F", 5),
        ("relay.general", {"rated_current": 16}, "pi_F", 2),
        ("relay.general", {"rated_current": 100}, "pi_F", 10),
        ("relay.general", {"rated_current": 16, "application": "general"}, "pi_F", 5),
        ("relay.general", {"load_type": "motor", "stress": 0.4}, "pi_L", math.e),
        ("ic.linear", {"package": "hermetic SMT", "pins": 8}, "C2", 2.8e-4 * 8**1.08),
    ],
)
def test_what_the_line_tells_counts(run, part, cells, factor, expected):
    assert run(part, **cells)["factors"][factor] == pytest.approx(expected)


def test_a_stress_cell_does_not_hide_an_exceeded_rating(write):
    bom = write("bom.csv", "Ref,Value,Applied Voltage,Stress\nC1,1uF 50V,63,0.5\n")
    with pytest.raises(predict.InputError, match="above the rated 50"):
        predict.run(bom, method="stress")


def test_an_eeprom_over_a_longer_life(run):
    cells = {"eeprom_cell": "textured-poly", "bits": "64K", "programming_cycles": 350000}
    cells |= {"error_correction": "Hamming", "cycling_hours": 20000, "junction_temperature": 60}
    line = run("ic.eeprom", "-e", "GF", pins=28, package="hermetic", quality="B-1", **cells)
    assert line["fpmh"] == pytest.approx(0.65569, rel=1e-4)


@pytest.mark.parametrize(
    ("part", "cells", "lacking"),
    [
        ("connector.power", {"current": 10}, "contact_gauge"),
        ("diode.general", {"voltage": 7}, "rated_voltage"),
        ("ic.linear", {"theta_ja": 100}, "power"),
        ("inductor.fixed", {"power": 1}, "radiating_area or part_weight"),
    ],
)
def test_a_cell_without_its_companion_is_a_note_and_no_warning(run, part, cells, lacking):
    line = run(part, **cells)
    assert [note for note in line["notes"] if f"With no {lacking}," in note]
    assert not line["warnings"]


def test_a_rating_alone_needs_no_note(run):
    assert not run("CDR", rated_voltage=50, capacitance=1)["notes"]


def test_an_unused_case_temperature_is_warned_of_unless_the_ambient_is_given(run):
    assert "case_temperature" in run("CU", case_temperature=85)["warnings"][0]
    assert not run("CU", case_temperature=85, temperature=80)["warnings"]


@pytest.mark.parametrize("method", ["count", "stress"])
def test_past_the_last_band_is_a_warning(run, method):
    assert "last band" in run("ic.microprocessor", "-m", method, bits=64)["warnings"][0]


def test_a_polymer_tantalum_is_warned_of_where_its_stand_in_is_steep(run):
    line = run("capacitor.polymer_tantalum", stress=0.8)
    assert line["factors"]["pi_V"] == pytest.approx(134, rel=1e-3)
    assert "polymer" in line["warnings"][0]
    assert not run("capacitor.polymer_tantalum", stress=0.6)["warnings"]


def test_the_overlay_warns_only_past_its_own_bands(run):
    overlay = "--library", "commercial-parts"
    assert not run("ic.microprocessor", *overlay, bits=64)["warnings"]
    assert run("ic.microprocessor", *overlay, bits=256)["warnings"]
    assert run("ic.microprocessor", *overlay, bits=256, own_C1=3)["factors"]["C1"] == 3


def test_a_suppliers_figure_moves_to_a_junction_found_from_theta_jc(run):
    cells = {"failure_rate": "10 FIT", "reference_temperature": 55, "activation_energy": 0.7}
    line = run("ic.digital", temperature=100, power=1, theta_jc=20, **cells)
    assert line["fpmh"] == pytest.approx(0.01 * 77.6454, rel=1e-5)


def test_the_board_is_where_its_parts_are(write):
    bom = write("bom.csv", "Ref,Part Type,Environment\nR1,RM,GF\nR2,RM,GM\nR3,RM,GM\n")
    lines = predict.run(bom, board=4).lines.set_index("part_type")
    assert lines.loc["board.plated_holes", "fpmh"] == pytest.approx(0.16 * 2)


def test_a_listed_board_lies_dormant_as_a_board(write):
    bom = write("bom.csv", "Part Type,Quantity\nboard.plated_holes,1\n")
    phases = [{"name": "on", "share": 0.25}, {"name": "off", "share": 0.75, "on": False}]
    fpmh = predict.run(bom, phases=phases).lines["fpmh"].sum()
    assert fpmh == pytest.approx(0.022 * 2 * (0.25 + 0.75 * 0.04))
