import math

import numpy as np
import pytest

from predict.bom.designators import parse_refs
from predict.bom.model import Given, Source
from predict.bom.values import numbers, parse_quantity
from predict.units import UnitError


@pytest.mark.parametrize(
    ("cell", "unit", "expected"),
    [
        ("100 nF", "µF", 0.1),
        ("100NF", "µF", 0.1),
        ("4u7", "µF", 4.7),
        ("2n2F", "µF", 0.0022),
        ("22p", "µF", 22e-6),
        ("1 mF", "µF", 1000),
        ("10 MFD", "µF", 10),
        ("1F", "µF", 1e6),
        ("0,1", "µF", 0.1),
        ("10 мкФ", "µF", 10),
        ("1/4W", "W", 0.25),
        ("¼ W", "W", 0.25),
        ("250mW", "W", 0.25),
        ("250MW", "W", 0.25),
        ("1e-3", "W", 0.001),
        ("3V3", "V", 3.3),
        ("1.5 kV", "V", 1500),
        ("50 VDC", "V", 50),
        ("1,500.5", "V", 1500.5),
        ("1.500,5", "V", 1500.5),
        ("５０Ｖ", "V", 50),
        ("500 mA", "A", 0.5),
        ("32.768kHz", "MHz", 0.032768),
        ("16mhz", "MHz", 16),
        ("4k7", "Ω", 4700),
        ("0R1", "Ω", 0.1),
        ("2 mΩ", "Ω", 0.002),
        ("1 Mohm", "Ω", 1e6),
        ("212 °F", "°C", 100),
        ("300 K", "°C", 26.85),
        ("−40℃", "°C", -40),
        ("55 deg C", "°C", 55),
        ("45 K/W", "°C/W", 45),
        ("45 °C/W", "°C/W", 45),
        ("2 y", "h", 17520),
        ("0.7 eV", "eV", 0.7),
        ("40%", "ratio", 0.4),
        ("64K", "bits", 65536),
        ("4 Mbit", "bits", 4 * 2**20),
        ("32 kB", "bits", 32 * 1024 * 8),
        ("32K x 8", "bits", 32 * 1024 * 8),
        ("10k", "", 10000),
        ("12 rpm", "rpm", 12),
        (7.0, "rpm", 7),
    ],
)
def test_values(cell, unit, expected):
    assert parse_quantity(cell, unit) == pytest.approx(expected, rel=1e-12)


def test_scaling_lands_on_the_limits_of_a_table():
    assert parse_quantity("100 nF", "µF") == 0.1


@pytest.mark.parametrize(
    ("cell", "unit"),
    [
        ("5 A", "V"),
        ("1,500", "V"),
        ("1.2.3", "V"),
        ("3-5", "V"),
        ("10MF", "µF"),
        ("1/0W", "W"),
        ("-55~125", "°C"),
        ("1e999", "W"),
        ("1e308 kW", "W"),
        (math.inf, "W"),
        ("#DIV/0!", "W"),
        ("40%", "V"),
        ("12 Hz", "rpm"),
        (None, "W"),
    ],
)
def test_what_is_not_that_quantity_is_refused(cell, unit):
    with pytest.raises(UnitError):
        parse_quantity(cell, unit)


def test_each_source_has_its_own_bare_unit():
    def given(unit, *cells):
        return Given.from_source(Source("bom", unit=unit), np.array(cells, object))

    both = given("mW", 250.0, "1 W", None, None, "hot").over(given("", 9.0, 9.0, 2.0, None, 9.0))
    found, errors = numbers(both, "W")
    np.testing.assert_array_equal(found, [0.25, 1, 2, np.nan, np.nan])
    assert list(errors) == [4]


def test_a_header_unit_of_another_kind_is_refused():
    with pytest.raises(UnitError, match="header"):
        parse_quantity(5.0, "V", "mA")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("R1, R2;R3\nR4 R5", "R1 R2 R3 R4 R5"),
        ("R1-R3", "R1 R2 R3"),
        ("R1 - R3", "R1 R2 R3"),
        ("R1–3", "R1 R2 R3"),
        ("C1..C3", "C1 C2 C3"),
        ("C1~C3", "C1 C2 C3"),
        ("C1 to C3", "C1 C2 C3"),
        ("R3-R1", "R1 R2 R3"),
        ("R08-R10", "R08 R09 R10"),
        ("C7,9,11-12", "C7 C9 C11 C12"),
        ("R1/R2", "R1 R2"),
        ("R1 & R2 and R3", "R1 R2 R3"),
        ("R 1, R 2", "R1 R2"),
        (">  C6, C7", "C6 C7"),
        ("J3-1, R1-C4", "J3-1 R1-C4"),
        ("U$1, R5_CH2, R7A, R?", "U$1 R5_CH2 R7A R?"),
        ("LED_G LED_R", "LED_G LED_R"),
        ("VBAT+, VBAT-, J1", "VBAT+ VBAT- J1"),
        ("X4; fan connector", "X4"),
        ("J1 (bottom, 2 rows)", "J1"),
        ("N/A", ""),
        ("-", ""),
    ],
)
def test_designators(text, expected):
    assert parse_refs(text) == tuple(expected.split())


def test_an_endless_range_is_refused():
    with pytest.raises(UnitError, match="limit of 10,000"):
        parse_refs("R1-R999999999")
