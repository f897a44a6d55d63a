"""Formula text to expression tree.

Python's parser reads the text, and only the constructs named here are taken from what it finds.
Nothing is executed, so a formula cannot import, call, read or loop.
"""

import ast
import math
import warnings
from functools import lru_cache

import numpy as np

from partlib.tree import OPERATIONS, Call, If, IsGiven, IsOneOf, Name, Node, Number, walk

MOST_CHARACTERS = 1000
MOST_DEPTH = 40

_OPERATORS: dict[type[ast.AST], str] = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.Pow: "**",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
    ast.Eq: "==",
    ast.NotEq: "!=",
    ast.And: "and",
    ast.Or: "or",
}
_ARGUMENT_COUNTS = {
    **dict.fromkeys(("exp", "ln", "log10", "sqrt", "abs"), range(1, 2)),
    **dict.fromkeys(("min", "max"), range(2, 21)),
    "round": range(2, 3),
}
_TRUTH_OPERATIONS = {"<", "<=", ">", ">=", "==", "!=", "and", "or", "not"}

ALLOWED = (
    "A formula may hold numbers, names, + - * / **, comparisons, and, or, not, "
    f"'a if condition else b', given(input), and {', '.join(_ARGUMENT_COUNTS)}."
)


class FormulaError(ValueError):
    """The text is no formula. The message is the cause; the caller adds the place."""


@lru_cache(maxsize=4096)
def parse_formula(text: str, *, condition: bool = False) -> Node:
    """The tree of a formula that gives a number, or with `condition` one that is true or false."""
    if len(text) > MOST_CHARACTERS:
        raise FormulaError(f"the formula is longer than the limit of {MOST_CHARACTERS} characters.")
    if "#" in text:  # Python's parser would drop the rest of the formula as a comment
        raise FormulaError('"#" is not allowed in a formula.')
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            source = ast.parse(" ".join(text.split()), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise FormulaError(f'"{text[:60]}" cannot be read as a formula.') from None
    node = _typed(source, 0, condition)
    _constant(node, text)
    return node


def _typed(source: ast.expr, depth: int, condition: bool = False) -> Node:
    if depth > MOST_DEPTH:
        raise FormulaError(f"the formula nests deeper than the limit of {MOST_DEPTH}.")
    node = _node(source, depth + 1)
    is_condition = isinstance(node, IsOneOf | IsGiven) or (
        isinstance(node, Call) and node.operation in _TRUTH_OPERATIONS
    )
    if is_condition != condition:
        wanted = "a condition" if condition else "a number"
        raise FormulaError(f'"{ast.unparse(source)[:60]}" stands where {wanted} is needed.')
    return node


def _node(source: ast.expr, depth: int) -> Node:
    match source:
        case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
            return Number(float(value) if abs(value) < 1e308 else math.inf)
        case ast.Name(id=name):
            return Name(name)
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            inner = _typed(operand, depth)
            return Number(-inner.value) if isinstance(inner, Number) else Call("negative", (inner,))
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            return Call("not", (_typed(operand, depth, True),))
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            return Call(_OPERATORS[type(op)], (_typed(left, depth), _typed(right, depth)))
        case ast.BoolOp(op=op, values=values):
            return Call(_OPERATORS[type(op)], tuple(_typed(each, depth, True) for each in values))
        case ast.IfExp(test=test, body=body, orelse=orelse):
            return If(_typed(test, depth, True), _typed(body, depth), _typed(orelse, depth))
        case ast.Compare():
            return _comparison(source, depth)
        case ast.Call(func=ast.Name(id="given"), args=[ast.Name(id=name)], keywords=[]):
            return IsGiven(name)
        case ast.Call(func=ast.Name(id=function), args=arguments, keywords=[]):
            if len(arguments) in _ARGUMENT_COUNTS.get(function, ()):
                return Call(function, tuple(_typed(each, depth) for each in arguments))
    raise _not_allowed(source)


def _comparison(source: ast.Compare, depth: int) -> Node:
    match source.left, source.ops, source.comparators:
        case ast.Name(id=name), [ast.Eq() | ast.NotEq() as op], [ast.Constant(str() as choice)]:
            test = IsOneOf(name, (choice,))
            return test if isinstance(op, ast.Eq) else Call("not", (test,))
        case ast.Name(id=name), [ast.In() | ast.NotIn() as op], [ast.Tuple(elts) | ast.List(elts)]:
            values = [each.value for each in elts if isinstance(each, ast.Constant)]
            choices = tuple(value for value in values if isinstance(value, str))
            if choices and len(choices) == len(elts):
                test = IsOneOf(name, choices)
                return test if isinstance(op, ast.In) else Call("not", (test,))
    if any(type(op) not in _OPERATORS for op in source.ops):
        raise _not_allowed(source)
    terms = [_typed(term, depth) for term in (source.left, *source.comparators)]
    # The middle of a < b < c is used twice, so nesting one chain in another would double the work.
    if any(isinstance(below, If) for term in terms[1:-1] for below in walk(term)):
        raise FormulaError("an 'if' cannot stand in the middle of a chain of comparisons.")
    pairs = tuple(
        Call(_OPERATORS[type(op)], (terms[at], terms[at + 1])) for at, op in enumerate(source.ops)
    )
    return pairs[0] if len(pairs) == 1 else Call("and", pairs)


def _not_allowed(source: ast.expr) -> FormulaError:
    try:
        shown = ast.unparse(source)[:60]
    except (RecursionError, ValueError):
        shown = type(source).__name__
    return FormulaError(f'"{shown}" is not allowed in a formula.')


def _constant(node: Node, text: str) -> float | None:
    """The node's value if it names nothing. Refuses parts like 9**9**9, which have no value."""
    value = None
    if isinstance(node, Number):
        value = node.value
    elif isinstance(node, If):
        for branch in (node.condition, node.then, node.otherwise):
            _constant(branch, text)
    elif isinstance(node, Call):
        arguments = [_constant(argument, text) for argument in node.arguments]
        if None not in arguments:
            with np.errstate(all="ignore"):
                value = float(OPERATIONS[node.operation](*arguments))
    if value is not None and not math.isfinite(value):
        raise FormulaError(f'a part of "{text[:60]}" is undefined or past the limit of 1e308.')
    return value
