"""An expression tree as an equation to read: in symbols, or with one line's values filled in."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping
from functools import lru_cache

import numpy as np

from partlib.schema import NOT_AVAILABLE
from partlib.tree import (
    BAND_DECIMALS,
    OPERATIONS,
    Bands,
    Call,
    If,
    IsGiven,
    IsOneOf,
    Lookup,
    Name,
    Node,
    Number,
    Picked,
    Remark,
)

Values = Mapping[str, float]

_GREEK = {"lambda": "λ", "pi": "π", "theta": "θ", "alpha": "α", "delta": "Δ"}
_LONGEST_SUBSCRIPT = 3

# How tightly a piece of text binds. It is bracketed where its place asks for more.
_TABLE, _IF, _OR, _AND, _NOT, _COMPARISON, _SUM, _PRODUCT, _SIGN, _POWER, _ATOM = range(11)

# The sign, how tightly it binds, and what its left and its later operands must.
_INFIX = {
    "+": (" + ", _SUM, _SUM, _SUM),
    "-": (" - ", _SUM, _SUM, _PRODUCT),
    "*": (" × ", _PRODUCT, _PRODUCT, _PRODUCT),
    "/": (" / ", _PRODUCT, _PRODUCT, _SIGN),
    "**": ("^", _POWER, _ATOM, _ATOM),
    "and": (" and ", _AND, _AND, _AND),
    "or": (" or ", _OR, _OR, _OR),
} | {
    operation: (f" {sign} ", _COMPARISON, _SUM, _SUM)
    for operation, sign in zip(
        ("<", "<=", ">", ">=", "==", "!="), ("<", "≤", ">", "≥", "=", "!="), strict=True
    )
}


@lru_cache(maxsize=1024)
def symbol(name: str) -> str:
    """The name as the handbook prints it: lambda_b is λb, and lambda_media is λ_media."""
    head, _, subscript = name.partition("_")
    if head not in _GREEK:
        return name
    is_short = len(subscript) <= _LONGEST_SUBSCRIPT or subscript.isupper()
    return f"{_GREEK[head]}{'' if is_short else '_'}{subscript}"


def equation(node: Node, values: Values | None = None) -> str:
    """With `values`, names become numbers and only the branch or band that applied is shown."""
    return _written(node, values or {})[0]


def table_source(node: Node, values: Values) -> str:
    """Which table cell the value came from, in words. Empty for a plain formula."""
    words = []
    while True:
        if isinstance(node, Picked):
            words.append(f"{node.by} {node.choice}")
        elif isinstance(node, Remark) and node.level == "row":
            words.append(node.text)
        elif isinstance(node, Bands) and (band := _band(node, values)) is not None:
            words.append(f"{equation(node.key)} {band_names(node)[band]}")
        taken = _taken(node, values)
        if taken is None:
            return ", ".join(words)
        node = taken


def band_names(node: Bands) -> list[str]:
    """What each cell covers, and last what lies beyond them."""
    within, past = ("up to", "above") if node.inclusive else ("below", "from")
    return [*(f"{within} {edge:,.10g}" for edge in node.edges), f"{past} {node.edges[-1]:,.10g}"]


def _taken(node: Node, values: Values) -> Node | None:
    """The one child that gives the node its value, where that is settled."""
    match node:
        case Picked():
            return node.cell
        case Remark():
            return node.inner
        case If() if values:
            holds = _value(node.condition, values)
            return None if math.isnan(holds) else node.then if holds else node.otherwise
        case Bands() if (band := _band(node, values)) is not None:
            return (*node.cells, node.beyond)[band]
    return None


def _band(node: Bands, values: Values) -> int | None:
    key = _value(node.key, values)
    if math.isnan(key):
        return None
    return (bisect_left if node.inclusive else bisect_right)(node.edges, round(key, BAND_DECIMALS))


def _value(node: Node, values: Values) -> float:
    """NaN where the values do not settle it."""
    match node:
        case Number():
            return node.value
        case Name():
            return float(values.get(node.name, math.nan))
        case Call():
            arguments = [_value(argument, values) for argument in node.arguments]
            known = [argument for argument in arguments if not math.isnan(argument)]
            if node.operation == "or" and any(known):
                return 1.0
            if node.operation == "and" and not all(known):
                return 0.0
            if len(known) < len(arguments):
                return math.nan
            with np.errstate(all="ignore"):
                return float(OPERATIONS[node.operation](*arguments))
    taken = _taken(node, values)
    return math.nan if taken is None else _value(taken, values)


def _number(value: float, figures: int) -> tuple[str, int]:
    text = f"{value:.0f}" if 10**figures <= abs(value) + 0.5 < 1e10 else f"{value:.{figures}g}"
    text = text.replace("e+", "e").replace("e0", "e").replace("e-0", "e-")
    return text, _SIGN if value < 0 or "e" in text else _ATOM


def _written(node: Node, values: Values) -> tuple[str, int]:
    """The text, and how tightly it binds."""
    match node:
        case Number():
            return _number(node.value, 10)
        case Name():
            value = float(values.get(node.name, math.nan))
            return (symbol(node.name), _ATOM) if math.isnan(value) else _number(value, 5)
        case Call():
            return _call(node, values)
    taken = _taken(node, values)
    if taken is not None:
        return _written(taken, values)
    match node:
        case If():
            then, condition = _within(node.then, values, _OR), _within(node.condition, values, _OR)
            return f"{then} if {condition}, else {_within(node.otherwise, values, _IF)}", _IF
        case IsOneOf():
            return f"{node.name} is {' or '.join(node.choices)}", _COMPARISON
        case IsGiven():
            return f"{symbol(node.name)} is given", _COMPARISON
        case Lookup():
            return _table(node.by, node.cells.items(), values)
        case Bands():
            cells = zip(band_names(node), (*node.cells, node.beyond), strict=True)
            return _table(_within(node.key, values, _SUM), cells, values)
    return NOT_AVAILABLE, _ATOM


def _table(by: str, cells: Iterable[tuple[str, Node]], values: Values) -> tuple[str, int]:
    # Choices that share one `otherwise` share its text, so that nesting cannot multiply it.
    shared: dict[int, tuple[list[str], Node]] = {}
    for key, cell in cells:
        shared.setdefault(id(cell), ([], cell))[0].append(key)
    rows = (f"{', '.join(keys)} → {_within(cell, values, _IF)}" for keys, cell in shared.values())
    return f"by {by}: {'; '.join(rows)}", _TABLE


def _call(node: Call, values: Values) -> tuple[str, int]:
    first, *others = node.arguments
    if node.operation == "negative":
        return f"-{_within(first, values, _POWER)}", _SIGN
    if node.operation == "not":
        return f"not {_within(first, values, _ATOM)}", _NOT
    if node.operation not in _INFIX:
        arguments = ", ".join(_within(argument, values, _OR) for argument in node.arguments)
        return f"{node.operation}({arguments})", _ATOM
    sign, binding, left, right = _INFIX[node.operation]
    later = [_within(other, values, right) for other in others]
    if binding >= _SUM:
        later = [f"({text})" if text.startswith("-") else text for text in later]
    return sign.join([_within(first, values, left), *later]), binding


def _within(node: Node, values: Values, least_binding: int) -> str:
    text, binding = _written(node, values)
    return text if binding >= least_binding else f"({text})"
