"""Whatever is typed gives a result or our own error."""

import math
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from predict import units
from predict.bom.designators import parse_refs
from predict.bom.read import read_bom, read_keyed_table
from predict.bom.table import read_table
from predict.bom.values import parse_quantity
from predict.errors import InputError

UNITS = ["W", "V", "A", "µF", "MHz", "°C", "°C/W", "h", "eV", "Ω", "ratio", "bits", "", "rpm"]
PIECES = [
    *"0159.,-+/%e ()?:\"'\n²٣",
    "R",
    "k",
    "u",
    "F",
    "W",
    "V",
    "h",
    "FIT",
    "..",
    "1e308",
    "DNP",
]
HEADERS = [
    *("Ref", "Qty", "Value", "Description", "Level", "DNP", "Fitted", "Part", "Part Type"),
    *(
        "Assembly",
        "Voltage",
        "Stress %",
        "Package",
        "Notes",
        "MPN",
        "Item",
        "FIT",
        "predict: x",
        "",
    ),
]
CELLS = [
    "",
    "",
    "R1",
    "C1, C2,",
    "R2-R4",
    "1",
    "2",
    "0",
    "1.1",
    "10k",
    "DNP",
    "Total",
    "#REF!",
    "---",
]

typed = st.lists(st.sampled_from(PIECES), max_size=8).map("".join) | st.text(max_size=12)
rows = st.lists(st.lists(st.sampled_from(CELLS + HEADERS) | typed, max_size=5), max_size=8)
headers = st.lists(st.sampled_from(HEADERS), max_size=5)


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "input"


@given(typed | st.floats(), st.sampled_from(UNITS), st.sampled_from(UNITS) | typed)
def test_a_value_is_finite_or_refused(cell, unit, bare_unit):
    with suppress(units.UnitError):
        assert math.isfinite(parse_quantity(cell, unit, bare_unit))


@given(
    st.integers(1, 999),
    st.integers(0, 9),
    st.sampled_from(["{}k{}", "{}.{} kΩ", "{},{}K", "{}{}00"]),
)
def test_every_spelling_of_a_resistance_agrees(whole, tenths, form):
    assert parse_quantity(form.format(whole, tenths), "Ω") == whole * 1000 + tenths * 100


@given(
    typed | st.floats(), st.sampled_from([units.parse_hours, units.parse_fpmh, units.parse_share])
)
def test_a_time_rate_or_share_is_sound_or_refused(written, parse):
    with suppress(units.UnitError):
        assert 0 <= parse(written) < math.inf


@given(typed)
def test_designators_are_never_empty_texts(text):
    with suppress(units.UnitError):
        assert all(parse_refs(text))


@given(st.integers(0, 500), st.integers(1, 50), st.sampled_from(["-R", "-", "..R", " to R", "~"]))
def test_a_range_names_each_number(first, more, dash):
    expected = tuple(f"R{number}" for number in range(first, first + more + 1))
    assert parse_refs(f"R{first}{dash}{first + more}") == expected


@given(headers, rows, st.sampled_from("\t;,|"))
def test_any_table_is_read_or_refused(scratch, header, body, separator):
    scratch.write_text("\n".join(map(separator.join, [header, *body])), encoding="utf-8")
    with suppress(InputError):
        bom = read_bom(scratch)
        lines = bom.lines
        assert ((lines.quantity > 0) | ~lines.fitted | (lines.problem != "")).all()
        assert all(len(one.cells) == len(lines) for one in bom.given.values())
    for key in ("ref", "part_number"):
        with suppress(InputError):
            table = read_keyed_table(scratch, key)
            assert len(table.keys) == len(table.rows)
    with suppress(InputError):
        table = read_table(scratch, {"Qty": []})
        assert all(math.isfinite(table.number(i, "Qty") or 0) for i in range(len(table.rows)))


@given(
    st.binary(max_size=40),
    st.sampled_from([b"", b"Ref,Value\nR1,", b"\xff\xfe", b"<table><tr><td"]),
)
def test_any_bytes_are_read_or_refused(scratch, tail, start):
    scratch.write_bytes(start + tail)
    with suppress(InputError):
        assert len(read_bom(scratch).lines)


@given(st.sampled_from(["xlsx", "xls", "ods"]), st.integers(0, 10**5), st.integers(0, 255))
def test_a_damaged_workbook_is_read_or_refused(scratch, suffix, at, byte):
    content = bytearray((Path(__file__).parent / f"errors.{suffix}").read_bytes())
    content[at % len(content)] = byte
    scratch.write_bytes(content)
    with suppress(InputError):
        assert len(read_bom(scratch).lines)
