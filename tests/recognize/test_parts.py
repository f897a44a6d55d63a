"""What one line is taken for, and what is read from it."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from predict.recognize.part import FIELDS, Evidence, recognize_part

LINES = Path(__file__).with_name("lines.txt").read_text(encoding="utf-8").splitlines()[2:]


def part(designator="", **texts):
    return recognize_part(Evidence.of(designator, **texts))


def inputs(designator, **texts):
    return {name: told.value for name, told in part(designator, **texts).inputs.items()}


def test_family_and_kind_of_lines_in_many_styles():
    wrong = []
    for line in LINES:
        expected, designator, *cells = line.split("|")
        fields = ("value", "description", "footprint", "part_number", "library_name")
        category = part(designator, **dict(zip(fields, cells, strict=True))).verdict.category
        if not category or expected not in (category.family, f"{category.family}.{category.kind}"):
            wrong.append((line, category and category.id))
    assert LINES
    assert wrong == []


@pytest.mark.parametrize(
    ("number", "part_type", "microfarads", "volts", "dielectric"),
    [
        ("GCM155R71H104KE02D", "capacitor.cdr", 0.1, 50, "X7R"),
        ("81-GRM1555C1H4R7CA01D", "capacitor.cdr", 4.7e-6, 50, "C0G"),
        ("CL10A225KP8NNNC", "capacitor.cdr", 2.2, 10, "X5R"),
        ("C1608X7R1H104K080AA", "capacitor.cdr", 0.1, 50, "X7R"),
        ("CGA4J1X7S1E106K125AC", "capacitor.cdr", 10, 25, "X7S"),
        ("C1206C475K3RACAUTO", "capacitor.cdr", 4.7, 25, "X7R"),
        ("C0603C689C5GACTU", "capacitor.cdr", 6.8e-6, 50, "C0G"),
        ("CC0402KRX7R7BB104", "capacitor.cdr", 0.1, 16, "X7R"),
        ("12105C106K4Z2A", "capacitor.cdr", 10, 50, "X7R"),
        ("LMK325B7476KM-PR", "capacitor.cdr", 47, 10, "X7R"),
        ("0603B104K500NT", "capacitor.cdr", 0.1, 50, "X7R"),
        ("T491A106K016AT", "capacitor.cwr", 10, 16, None),
        ("TAJB107K006R", "capacitor.cwr", 100, 6.3, None),
        ("T520B107M006ATE070", "capacitor.polymer_tantalum", 100, 6.3, None),
        ("293D106X9016A2TE3", "capacitor.cwr", 10, 16, None),
        ("CWR09FC476KBA", "capacitor.cwr", 47, 10, None),
        ("EEU-FC1H470B", "capacitor.cu", 47, 50, None),
        ("UVR1H101MPD", "capacitor.cu", 100, 50, None),
        ("EKY-500ELL101MHB5D", "capacitor.cu", 100, 50, None),
        ("25ZLH220MEFC8X11.5", "capacitor.cu", 220, 25, None),
    ],
)
def test_capacitor_numbers(number, part_type, microfarads, volts, dielectric):
    found = inputs("", part_number=number)
    assert part(part_number=number).part_type == part_type
    assert found["capacitance"] == pytest.approx(microfarads)
    assert (found["rated_voltage"], found.get("dielectric")) == (volts, dielectric)


@pytest.mark.parametrize(
    ("number", "watts"),
    [
        ("RC0603FR-072K37L", 0.1),
        ("RC0603FR-7W2K37L", 0.2),
        ("CRCW080510K0FKTA", 0.125),
        ("CRCW080510K0FKEAHP", None),
        ("ERJ-3EKF9312V", 0.1),
        ("ERJ-12ZYJ101U", 0.75),
        ("ERJ-P06J103V", 0.5),
        ("0603WAF1002T5E", 0.1),
        ("RMCF0402FT40K2", 0.0625),
        ("M55342K06B10E0R", 0.15),
        ("RNC55H1002FS", 0.1),
        ("WSL2512R0100FEA", None),
    ],
)
def test_resistor_numbers(number, watts):
    assert part(part_number=number).verdict.category.family == "resistor"
    assert inputs("", part_number=number).get("rated_power") == watts


@pytest.mark.parametrize(
    ("designator", "number", "level"),
    [
        ("R", "M55342K06B10E0R", "R"),
        ("R", "RLR07C1002GR", "R"),
        ("C", "CDR01BP101BKZM", "M"),
        ("D", "JANTXV1N4148", "JANTXV"),
        ("Q", "JANTX2N2222A", "JANTX"),
        ("U", "JM38510/00803BCA", "B"),
        ("U", "5962-9851701QEA", "B"),
        ("U", "5962-8761101CA", "B-1"),
        ("R", "RC0603FR-0710KL", None),
    ],
)
def test_military_numbers_state_their_level(designator, number, level):
    assert inputs(designator, part_number=number).get("quality") == level


@pytest.mark.parametrize(
    ("designator", "value", "name", "expected"),
    [
        ("C", "4u7", "capacitance", 4.7),
        ("C", "104", "capacitance", 0.1),
        ("C", "220", "capacitance", None),
        ("C", "0,1 мкФ 50 В", "capacitance", 0.1),
        ("C", "1,000uF", "capacitance", 1000),
        ("C", "22P", "capacitance", 22e-6),
        ("C", "10U/6V3", "rated_voltage", 6.3),
        ("C", "100p 1kV", "rated_voltage", 1000),
        ("C", "100n 16V or 25V", "rated_voltage", None),
        ("C", "100n 3.3V rail", "rated_voltage", None),
        ("C", "100n for 25V input", "rated_voltage", None),
        ("C", "100n 275VAC", "rated_voltage", None),
        ("C", "470uF 25V -40℃~105℃ 2000Hrs", "rated_temperature", 105),
        ("C", "470uF 25V 2000Hrs@105℃", "rated_life", 2000),
        ("R", "1k ½W", "rated_power", 0.5),
        ("R", "1k 1206 1/2W", "rated_power", 0.5),
        ("R", "1k 100 mW", "rated_power", 0.1),
        ("R", "1k 0805", "rated_power", 0.125),
        ("R", "0R01 2512", "rated_power", None),
        ("R", "10m 2512", "rated_power", None),
        ("R", "shunt 2512", "rated_power", None),
        ("D", "Schottky 40V 3A Vf=0.5V", "rated_voltage", 40),
        ("D", "Zener 33V", "rated_voltage", None),
        ("Q", "BC817-40W", "rated_power", None),
        ("Q", "MOSFET 30V 1.4W ±20V", "rated_voltage", 30),
        ("Q", "MOSFET TO-220", "power_package", "yes"),
        ("Q", "MOSFET SOT-23", "application", None),
        ("Y", "16M", "frequency", 16),
        ("Y", "32.768K", "frequency", 0.032768),
        ("Y", "ABM3-8.000MHZ-D2Y-T", "frequency", 8),
        ("U", "ATMEGA328P", "bits", 8),
        ("U", "MCU with 12-bit ADC and 16-bit timer", "bits", None),
        ("U", "24LC256", "bits", 256 * 1024),
        ("U", "W25Q128JV", "bits", 128 * 1024**2),
        ("U", "SRAM 512K x 8", "bits", 4 * 1024**2),
        ("U", "74LS04", "gates", 6),
        ("U", "74LS04", "technology", "lsttl"),
        ("K", "Relay DPDT", "contact_form", "DPDT"),
    ],
)
def test_inputs_in_a_value(designator, value, name, expected):
    assert inputs(designator, value=value).get(name) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("designator", "footprint", "pins"),
    [
        ("U", "Package_QFP:LQFP-100_14x14mm_P0.5mm", 100),
        ("U", '8-SOIC (0.154", 3.90mm Width)', 8),
        ("U", "SOP65P640X120-16N", 16),
        ("U", "SOT95P280X145-5N", 5),
        ("U", "SOT-23-5_L3.0-W1.7", 5),
        ("U", "SOT-23", 3),
        ("U", "DIL08", 8),
        ("U", "QFN 4x4", None),
        ("U", "DFN2020", None),
        ("J", "PinHeader_2x05_P2.54mm", 10),
        ("J", "USB_C_Receptacle_16P", 16),
        ("J", "SMA", None),
        ("XU", "DIP socket 28POS", 28),
        ("SW", "SW_DIP-8", None),
    ],
)
def test_pins_in_a_footprint(designator, footprint, pins):
    assert inputs(designator, footprint=footprint).get("pins") == pins


@pytest.mark.parametrize(
    ("footprint", "watts"),
    [("R0603", 0.1), ("R_0201_0603Metric", 0.05), ("RESC0603X26N", 0.05), ("R1608", 0.1)],
)
def test_sizes_are_inch_unless_named_metric(footprint, watts):
    assert inputs("R", footprint=footprint)["rated_power"] == watts


@pytest.mark.parametrize(
    ("value", "footprint", "part_type"),
    [
        ("100n", "C_0603", "capacitor.cdr"),
        ("100n", "C_Disc_D5.0mm", "capacitor.ck"),
        ("22p C0G", "C_Disc_D5.0mm", "capacitor.cc"),
        ("10u tantalum", "radial", "capacitor.csr"),
    ],
)
def test_leaded_capacitors_take_their_own_styles(value, footprint, part_type):
    assert part("C", value=value, footprint=footprint).part_type == part_type


def test_the_parts_own_number_beats_an_alternative_in_the_notes():
    found = inputs("C", part_number="GRM188R71H104KA93D", notes="or CL10B104KO8NNNC, min. 10V")
    assert found["rated_voltage"] == 50


@pytest.mark.parametrize(
    ("designator", "texts"),
    [
        ("M", {"value": "Motor", "footprint": "SolderWirePad"}),
        ("U", {"description": "Screw mount sensor"}),
        ("R", {"value": "10k", "footprint": "WirePad"}),
        ("", {"description": "Screw terminal"}),
    ],
)
def test_an_electrical_part_is_never_mechanical(designator, texts):
    verdict = part(designator, **texts).verdict
    assert verdict.is_guess or verdict.category.family != "mechanical"


def test_a_company_number_is_not_searched_for_known_digits():
    assert part("Q", part_number="HN-390412").verdict.is_guess
    assert part("Q", part_number="HN3904").verdict.category.kind == "bipolar"


def test_confidence_follows_the_evidence():
    assert part("C").verdict.confidence == "low"
    sure = part("C", value="100n", footprint="C_0603", part_number="GRM188R71H104KA93D").verdict
    assert sure.confidence == "high"
    assert "Murata numbering in the part number" in sure.evidence


PIECES = st.sampled_from(
    ["1/0W", "0uF", "99999999", "SOIC-", "0x0", "4u7", "R", "е", "电", ":", ",", ".", "-", " ", "@"]
)


@given(
    st.text(max_size=4),
    st.dictionaries(st.sampled_from(FIELDS), st.text() | st.lists(PIECES).map("".join)),
)
def test_any_text_gives_a_verdict_and_only_positive_inputs(designator, texts):
    found = part(designator, **texts)
    assert found.verdict.confidence in ("high", "medium", "low")
    assert all(isinstance(told.value, str) or told.value > 0 for told in found.inputs.values())


@pytest.mark.parametrize(
    ("designator", "texts", "name", "value"),
    [
        ("P", {"value": "HEADER 7 x2"}, "pins", 14),
        ("X", {"footprint": "MA06-2"}, "pins", 12),
        ("U", {"footprint": "QFN50P500X500X80-33N"}, "pins", 32),
        ("U", {"footprint": "WSON-N8"}, "pins", 8),
        ("U", {"part_number": "STM32L432KCU6"}, "pins", 32),
        ("D", {"footprint": "D_PowerDI-123"}, "pins", 2),
        ("Q", {"value": "NMOS", "footprint": "D-PAK"}, "power_package", "yes"),
        ("R", {"value": "2.2 MΩ", "footprint": "0805"}, "rated_power", 0.125),
        ("R", {"value": "0,00R", "footprint": "0402"}, "rated_power", 0.0625),
        ("R", {"value": "2.2 mΩ", "footprint": "0805"}, "rated_power", None),
    ],
)
def test_inputs_in_less_usual_spellings(designator, texts, name, value):
    assert inputs(designator, **texts).get(name) == value


def test_a_male_header_is_no_m2_socket():
    assert part("J", value="HDR-M-2.54_1x6").part_type == "connector.rectangular"


def test_a_serial_number_is_no_makers_series():
    assert part(part_number="P-01037").verdict.category is None
