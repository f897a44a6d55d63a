"""A user's formula is data: it cannot import, call, read or run unbounded."""

import math
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from partlib.equation import equation
from partlib.evaluate import evaluate_one
from partlib.formula import FormulaError, parse_formula
from partlib.model import Input, Model
from partlib.schema import InputEntry


def value_of(formula, x):
    inputs = {"x": Input("x", InputEntry(), (), None, None)}
    model = Model("", "", "", parse_formula(formula), inputs, {}, (), None)
    return evaluate_one(model, {"x": x})[1]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("1 + 2 * x ** 2 / 3", 7),
        ("10 - -x ** 2", 19),
        ("exp(x) + ln(x) + log10(x) + sqrt(x)", math.exp(3) + math.log(3) + math.log10(3) + 3**0.5),
        ("min(x, 9, 2) + max(x, 1) + abs(-x)", 8),
        ("round(x - 0.5, 0)", 3),  # a half goes up, as in a spreadsheet
        ("1 if 2 < x <= 3 and not x == 4 else 2", 1),
        ("1 if x > 3 or x != 3 else\n 2", 2),
        ("5 if given(x) else 6", 5),
    ],
)
def test_arithmetic(formula, expected):
    assert value_of(formula, 3).rate == pytest.approx(expected)


@pytest.mark.parametrize(
    "formula",
    [
        "__import__('os')",
        "open('library.toml')",
        "x.__class__",
        "(lambda: 1)()",
        "[x for x in (1, 2)]",
        "x[0]",
        "(y := 2)",
        "f'{x}'",
        "'a' * 9",
        "1 << 999",
        "exp(x=1)",
        "min(*x)",
        "True",
        "1j",
        "x; x",
        "x ^ 2",
        "x < 1",
        "1 if x else 2",
        "x # a comment would swallow the next line\n * 2",
        "",
        "x\0",
    ],
)
def test_only_arithmetic_is_taken(formula):
    with pytest.raises(FormulaError):
        parse_formula(formula)


def chained(times):
    return f"(1 if 0 < {chained(times - 1)} < 2 else 0)" if times else "x"


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("9**9**9", "1e308"),
        ("x * 9**9**9**9**9", "1e308"),
        ("1 / 0", "undefined"),
        ("9" * 400, "1e308"),
        ("-" * 900 + "x", "limit of 40"),
        ("x" + "+x" * 400, "limit of 40"),
        ("(" * 400 + "x" + ")" * 400, "cannot be read"),
        ("x" + " * x" * 100_000, "limit of 1000"),
        (chained(15), "chain of comparisons"),
    ],
    ids=range(9),
)
def test_work_is_bounded(formula, cause):
    with pytest.raises(FormulaError, match=cause):
        parse_formula(formula)


@pytest.mark.parametrize("formula", ["x ** x ** x ** x", "1 / (x - 9)", "ln(-x)", "-x"])
def test_a_rate_that_is_no_rate_leaves_the_line_unrated(formula):
    evaluation = value_of(formula, 9)
    assert math.isnan(evaluation.rate)
    assert [flag.level for flag in evaluation.flags] == ["unrated"]


NUMBERS = st.recursive(
    st.sampled_from(["x", "0", "-1", "2.5", "1e300", "1e-300"]),
    lambda inner: st.builds(
        str.format,
        st.sampled_from(
            [
                *(f"({{}} {sign} {{}})" for sign in ("+", "-", "*", "/", "**")),
                *(f"{name}({{}})" for name in ("exp", "ln", "sqrt", "log10")),
                "round({}, {})",
                "max({}, {})",
                "({} if x < {} else 1)",
            ]
        ),
        inner,
        inner,
    ),
    max_leaves=8,
)
TOKENS = ["x", "1", "9e99", "'a'", "(", ")", "[", "]", ",", ".", "-", "**", "<", "==", "if", "else"]
TOKENS += ["in", "not", "and", "given", "exp", "is", "lambda", ":"]


@given(NUMBERS, st.floats(allow_nan=False, allow_infinity=False))
def test_any_formula_gives_a_rate_or_a_reason(formula, x):
    with suppress(FormulaError):
        evaluation = value_of(formula, x)
        assert 0 <= evaluation.rate < math.inf or evaluation.flags
        assert equation(parse_formula(formula), {"x": x})


@settings(max_examples=150)
@given(st.text(max_size=30) | st.lists(st.sampled_from(TOKENS), max_size=9).map(" ".join))
def test_any_text_gives_a_tree_or_our_error(text):
    with suppress(FormulaError):
        assert equation(parse_formula(text))
