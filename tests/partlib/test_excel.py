"""Expected formulas are written by hand, by Excel's rules of precedence."""

import math

import numpy as np
import pytest

from partlib import excel
from partlib.tables import formula_at
from partlib.tree import Bands, Lookup, Missing, Name, Number

CELLS = {"a": "A1", "b": "B1", "c": "C1", "place": "D1"}


def written(node, tables=None):
    return excel.formula(node, CELLS.get, tables or excel.Tables("T"))


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("-a ** 2", "-(A1^2)"),  # Excel reads -A1^2 as (-A1)^2
        ("(-a) ** 2", "(-A1)^2"),
        ("a ** b ** c", "A1^(B1^C1)"),  # and A1^B1^C1 from the left
        ("a ** -b", "A1^(-B1)"),
        ("a - (b - c)", "A1-(B1-C1)"),
        ("a - b - c", "A1-B1-C1"),
        ("a / (b * c)", "A1/(B1*C1)"),
        ("-(a + b) * c", "(-(A1+B1))*C1"),
        ("exp(a / 8.617e-5)", "EXP(A1/8.617E-05)"),
        ("ln(a) + log10(b)", "LN(A1)+LOG10(B1)"),
        ("1 if a != b and not a >= 2 else max(a, 0.5)", "IF(AND(A1<>B1,NOT(A1>=2)),1,MAX(A1,0.5))"),
        ("a if given(a) else 3", "IF(ISNUMBER(A1),A1,3)"),
    ],
)
def test_formula(source, expected):
    assert written(formula_at(source, "test")) == expected


def test_a_table_is_placed_once_and_its_gap_is_an_error():
    tables = excel.Tables("T")
    whole = Lookup("place", {"GB": Number(1), "GF": Number(4)})
    assert written(whole, tables) == written(whole, tables) == "HLOOKUP(D1,T!$B$1:$C$2,2,FALSE)"
    gapped = Lookup("place", {"GB": Number(1), "GF": Missing("none")})
    found = "HLOOKUP(D1,T!$B$3:$C$4,2,FALSE)"
    assert written(gapped, tables) == f"IF(ISNUMBER({found}),{found},NA())"
    assert list(tables.placed) == [(("GB", "GF"), (1, 4)), (("GB", "GF"), (1, "N/A"))]


def test_sixty_bands_do_not_nest():
    bands = Bands(Name("a"), tuple(range(60)), (Name("b"),) * 60, Number(0), inclusive=True)
    assert excel.within_limits(written(bands)).count("(") == 4


@pytest.mark.parametrize(("inclusive", "on_edge"), [(True, 10), (False, 20)])
def test_a_ratio_lands_on_its_band_edge(inclusive, on_edge):
    bands = Bands(Name("a"), (0.6, 0.8), (Number(10), Number(20)), Missing(""), inclusive)
    values = excel.computed(bands, {"a": np.array([0.1, 2.7 / 4.5, 0.9, math.nan])})
    np.testing.assert_equal(values, [10, on_edge, math.nan, math.nan])


@pytest.mark.parametrize("source", ["min(1 / a, 5)", "1 if ln(a) < 0 else 2", "b ** 0"])
def test_an_error_spreads_as_in_a_spreadsheet(source):
    assert np.isnan(excel.computed(formula_at(source, "test"), {"a": 0.0, "b": math.nan}))


def test_a_long_text_is_joined_from_literals_that_excel_takes():
    pieces = excel.literal('say "x" ' * 100).split("&")
    texts = [piece[1:-1].replace('""', '"') for piece in pieces]
    assert "".join(texts) == 'say "x" ' * 100
    assert max(map(len, texts)) <= 255


@pytest.mark.parametrize(
    "formula", ["1+" * 4096 + "1", "ABS(" * 65 + "1" + ")" * 65, f"MAX({'1,' * 255}1)"]
)
def test_what_excel_would_refuse_is_refused(formula):
    with pytest.raises(excel.TooLarge):
        excel.within_limits(formula)


def test_brackets_in_a_text_are_no_nesting():
    formula = f'LEN("{"(" * 100}")'
    assert excel.within_limits(formula) == formula


def test_column_names():
    assert [excel.column_name(at) for at in (0, 25, 26, 16383)] == ["A", "Z", "AA", "XFD"]
