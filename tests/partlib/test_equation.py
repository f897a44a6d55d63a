import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from partlib.equation import equation, symbol, table_source
from partlib.formula import parse_formula
from partlib.tree import Bands, Call, If, Lookup, Missing, Name, Number, Picked, Remark

GATES = Bands(Name("gates"), (100, 1000), (Number(0.01), Number(0.02)), Missing("none."), True)


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("lambda_b", "λb"),
        ("pi_T", "πT"),
        ("theta_jc", "θjc"),
        ("lambda_media", "λ_media"),
        ("pins", "pins"),
        ("C1", "C1"),
    ],
)
def test_symbols(name, printed):
    assert symbol(name) == printed


@pytest.mark.parametrize(
    ("formula", "printed"),
    [
        ("(C1 * pi_T + C2 * pi_E) * pi_Q", "(C1 × πT + C2 × πE) × πQ"),
        ("(a * b) + (c / d)", "a × b + c / d"),
        ("a - (b - c)", "a - (b - c)"),
        ("a / (b * c)", "a / (b × c)"),
        ("(a ** b) ** c", "(a^b)^c"),
        ("-a ** 2", "-a^2"),
        ("(-a) ** 2", "(-a)^2"),
        ("10 * t ** -2.1", "10 × t^(-2.1)"),
        ("exp(-e / 8.617e-5 * (1 / t - 1 / 298))", "exp(-e / 8.617e-5 × (1 / t - 1 / 298))"),
        ("2 * (1 if a <= 3 else b)", "2 × (1 if a ≤ 3, else b)"),
        ("1 if given(a) and k in ('x', 'y') else 2", "1 if a is given and k is x or y, else 2"),
    ],
)
def test_brackets_stand_only_where_needed(formula, printed):
    assert equation(parse_formula(formula)) == printed


def test_values_are_filled_in_and_only_the_branch_taken_is_shown():
    node = parse_formula("10 if t <= 1 else 10 * t ** 2 if t < 3 else t - x")
    assert equation(node, {"t": 1}) == "10"
    assert equation(node, {"t": 2.123456}) == "10 × 2.1235^2"
    assert equation(node, {"t": 1048576, "x": -4}) == "1048576 - (-4)"
    assert equation(node, {"t": 4, "x": math.nan}) == "4 - x"


def test_tables_in_symbols():
    assert equation(GATES) == "by gates: up to 100 → 0.01; up to 1,000 → 0.02; above 1,000 → N/A"
    other = Number(2)
    assert (
        equation(Lookup("k", {"a": Number(1), "b": other, "c": other})) == "by k: a → 1; b, c → 2"
    )


@pytest.mark.parametrize(
    ("gates", "value", "source"),
    [
        (100 + 1e-12, "0.01", "gates up to 100"),
        (101, "0.02", "gates up to 1,000"),
        (1001, "N/A", "gates above 1,000"),
    ],
)
def test_the_band_that_applied(gates, value, source):
    assert equation(GATES, {"gates": gates}) == value
    assert table_source(GATES, {"gates": gates}) == source


def test_a_parts_count_cell_names_its_row():
    row = Remark("row", "Small gates", Picked("environment", "GF", Number(0.02)))
    node = If(parse_formula("gates < 9", condition=True), row, Missing("none."))
    assert table_source(node, {"gates": 4}) == "Small gates, environment GF"
    assert table_source(parse_formula("2 * gates"), {"gates": 4}) == ""


@given(
    st.recursive(
        st.sampled_from([Number(2), Number(-3), Name("a")]),
        lambda inner: (
            st.builds(Call, st.sampled_from("+-*"), st.tuples(inner, inner))
            | st.builds(Call, st.just("**"), st.tuples(inner, st.just(Number(2))))
            | st.builds(Call, st.just("negative"), st.tuples(inner))
        ),
        max_leaves=6,
    )
)
def test_the_printed_equation_means_what_the_tree_does(node):
    def bracketed(node):
        if not isinstance(node, Call):
            return f"({node.value if isinstance(node, Number) else -5})"
        sides = [bracketed(side) for side in node.arguments]
        return (
            f"(-{sides[0]})" if node.operation == "negative" else f"({node.operation.join(sides)})"
        )

    printed = equation(node, {"a": -5}).replace("×", "*").replace("^", "**")
    assert eval(printed) == eval(bracketed(node))
