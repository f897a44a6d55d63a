"""An expression tree as a spreadsheet formula, and the value that a spreadsheet gives it.

Only functions of Excel 2007 are used, so none needs an `_xlfn.` prefix. A `Missing` becomes #N/A,
and `IsGiven` asks whether a cell holds a number.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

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
    Missing,
    Name,
    Node,
    Number,
    Picked,
    Remark,
)

# Excel's own limits. LibreOffice takes more, and Excel then calls the file damaged.
MOST_CHARACTERS, MOST_NESTING, MOST_ARGUMENTS, LONGEST_LITERAL = 8192, 64, 255, 255
LARGEST_NUMBER = 9.9e307

# How tightly a piece of text binds. Excel reads -a^b as (-a)^b and a^b^c as (a^b)^c, so a sign
# binds least here and a power takes only atoms.
_COMPARISON, _SIGNED, _SUM, _PRODUCT, _POWER, _ATOM = range(6)
# The sign, how tightly it binds, and what its left and its right operand must.
_INFIX = {
    "+": ("+", _SUM, _SIGNED, _PRODUCT),
    "-": ("-", _SUM, _SIGNED, _PRODUCT),
    "*": ("*", _PRODUCT, _PRODUCT, _POWER),
    "/": ("/", _PRODUCT, _PRODUCT, _POWER),
    "**": ("^", _POWER, _ATOM, _ATOM),
    "==": ("=", _COMPARISON, _SIGNED, _SIGNED),
    "!=": ("<>", _COMPARISON, _SIGNED, _SIGNED),
    **{sign: (sign, _COMPARISON, _SIGNED, _SIGNED) for sign in ("<", "<=", ">", ">=")},
}
_LOGICAL = ("and", "or", "not")
_LITERAL = re.compile(r'"[^"]*"')
_CONTROL = re.compile(r"[\x00-\x1f]")

TableCell = float | str
TableRows = tuple[tuple[TableCell, ...], ...]


class TooLarge(Exception):
    """No spreadsheet can hold this formula."""


def column_name(index: int) -> str:
    """A for 0, AA for 26."""
    above, letter = divmod(index, 26)
    return (column_name(above - 1) if above else "") + chr(ord("A") + letter)


def number(value: float) -> str:
    return repr(max(-LARGEST_NUMBER, min(float(value), LARGEST_NUMBER))).removesuffix(".0").upper()


def literal(text: str) -> str:
    """Any text as a constant. A long one is joined from pieces."""
    text, step = _CONTROL.sub(" ", text), LONGEST_LITERAL // 2  # a character may count twice
    pieces = [text[at : at + step] for at in range(0, len(text) or 1, step)]
    return "&".join('"' + piece.replace('"', '""') + '"' for piece in pieces)


def within_limits(formula: str) -> str:
    """The formula itself, or else TooLarge."""
    if len(formula) >= MOST_CHARACTERS:
        raise TooLarge(f"a formula would pass Excel's {MOST_CHARACTERS:,} characters")
    if formula.count("(") > MOST_NESTING or formula.count(",") >= MOST_ARGUMENTS:
        commas = [0]
        for character in _LITERAL.sub("", formula):
            if character == "(":
                commas.append(0)
            elif character == ")":
                commas.pop()
            elif character == ",":
                commas[-1] += 1
            if len(commas) > MOST_NESTING or commas[-1] >= MOST_ARGUMENTS:
                raise TooLarge("a formula would nest deeper, or list more, than Excel allows")
    return formula


class Tables:
    """A sheet of tables, each kept once. Column A is left for their labels."""

    def __init__(self, sheet: str, first_row: int = 1) -> None:
        self.sheet, self._next_row = sheet, first_row
        self.placed: dict[TableRows, tuple[int, dict[str, None]]] = {}  # first row, and labels

    def _top(self, rows: TableRows, label: str) -> int:
        if rows not in self.placed:
            self.placed[rows] = self._next_row, {}
            self._next_row += len(rows)
        top, labels = self.placed[rows]
        labels[label] = None
        return top

    def _range(self, top: int, bottom: int, width: int) -> str:
        return f"{self.sheet}!$B${top}:${column_name(width)}${bottom}"

    def whole(self, rows: TableRows, label: str) -> str:
        top = self._top(rows, label)
        return self._range(top, top + len(rows) - 1, len(rows[0]))

    def each_row(self, rows: TableRows, label: str) -> list[str]:
        top = self._top(rows, label)
        return [self._range(at, at, len(row)) for at, row in enumerate(rows, top)]

    def text(self, text: str) -> str:
        return f"{self.sheet}!$B${self._top(((text,),), 'Message')}"


def formula(node: Node, cell_of: Callable[[str], str], tables: Tables, label: str = "") -> str:
    """Without its leading `=`. `label` names the tables that this formula puts on their sheet."""
    return _Writer(cell_of, tables, label).written(node)[0]


def condition(node: Node, cell_of: Callable[[str], str], tables: Tables, label: str = "") -> str:
    """As `formula`, for a node that is true or false."""
    return _Writer(cell_of, tables, label).test(node)


def _bare(node: Node) -> Node:
    while isinstance(node, Remark | Picked):
        node = node.inner if isinstance(node, Remark) else node.cell
    return node


def _figures(cells: Sequence[Node]) -> tuple[TableCell, ...] | None:
    """None unless the table holds only figures and gaps."""
    bare = [_bare(cell) for cell in cells]
    if all(isinstance(cell, Number | Missing) for cell in bare):
        return tuple(cell.value if isinstance(cell, Number) else NOT_AVAILABLE for cell in bare)
    return None


def _strict(found: str, figures: Sequence[TableCell]) -> str:
    """MIN and MAX would skip a gap's text, and a comparison would take it for a large number."""
    return f"IF(ISNUMBER({found}),{found},NA())" if NOT_AVAILABLE in figures else found


class _Writer:
    def __init__(self, cell_of: Callable[[str], str], tables: Tables, label: str) -> None:
        self._cell_of, self._tables, self._label = cell_of, tables, label

    def written(self, node: Node) -> tuple[str, int]:
        match node := _bare(node):
            case Number():
                return number(node.value), _SIGNED if np.signbit(node.value) else _ATOM
            case Name():
                return self._cell_of(node.name), _ATOM
            case Call():
                return self._call(node)
            case If():
                branches = self._listed((node.then, node.otherwise))
                return f"IF({self.test(node.condition)},{branches})", _ATOM
            case IsGiven():
                return f"ISNUMBER({self._cell_of(node.name)})", _ATOM
            case IsOneOf():
                tests = [f"{self._cell_of(node.name)}={literal(each)}" for each in node.choices]
                return (f"OR({','.join(tests)})", _ATOM) if tests[1:] else (tests[0], _COMPARISON)
            case Lookup():
                return self._lookup(node), _ATOM
            case Bands():
                return self._bands(node), _ATOM
        return "NA()", _ATOM

    def test(self, node: Node) -> str:
        if isinstance(node, Number):
            return "TRUE" if node.value else "FALSE"
        if isinstance(node, If):
            return f"IF({','.join(map(self.test, (node.condition, node.then, node.otherwise)))})"
        return self.written(node)[0]

    def _within(self, node: Node, least_binding: int) -> str:
        text, binding = self.written(node)
        return text if binding >= least_binding else f"({text})"

    def _listed(self, nodes: Sequence[Node]) -> str:
        return ",".join(self.written(node)[0] for node in nodes)

    def _call(self, node: Call) -> tuple[str, int]:
        operation, arguments = node.operation, node.arguments
        if operation in _INFIX:
            sign, binding, left, right = _INFIX[operation]
            return self._within(arguments[0], left) + sign + self._within(
                arguments[1], right
            ), binding
        if operation == "negative":
            return "-" + self._within(arguments[0], _ATOM), _SIGNED
        if operation in _LOGICAL:
            return f"{operation.upper()}({','.join(map(self.test, arguments))})", _ATOM
        return f"{operation.upper()}({self._listed(arguments)})", _ATOM

    def _lookup(self, node: Lookup) -> str:
        key, choices, cells = self._cell_of(node.by), tuple(node.cells), [*node.cells.values()]
        if figures := _figures(cells):
            table = self._tables.whole((choices, figures), self._label)
            return _strict(f"HLOOKUP({key},{table},2,FALSE)", figures)
        listed = self._tables.whole((choices,), f"Choices of {node.by}")
        return f"CHOOSE(MATCH({key},{listed},0),{self._listed(cells)})"

    def _bands(self, node: Bands) -> str:
        key, cells = (
            f"ROUND({self.written(node.key)[0]},{BAND_DECIMALS})",
            (*node.cells, node.beyond),
        )
        if len(node.edges) == 1:
            inside = "<=" if node.inclusive else "<"
            return f"IF({key}{inside}{number(node.edges[0])},{self._listed(cells)})"
        figures = _figures(cells)
        label = f"{self._label}, {'up to' if node.inclusive else 'below'}"
        rows = self._tables.each_row((node.edges, figures) if figures else (node.edges,), label)
        band = f"1+SUMPRODUCT(--({rows[0]}{'<' if node.inclusive else '<='}{key}))"
        if figures:
            return _strict(f"INDEX({rows[1]},1,{band})", figures)
        return f"CHOOSE({band},{self._listed(cells)})"


def computed(node: Node, cells: Mapping[str, Any]) -> Any:
    """What the formula shows, a column at a time, to be stored beside it.

    NaN stands for an error or an empty cell, and 1 and 0 for true and false. A choice's column
    holds texts.
    """
    match node := _bare(node):
        case Number():
            return node.value
        case Name():
            return cells[node.name]
        case IsGiven():
            return 1.0 - np.isnan(cells[node.name])
        case IsOneOf():
            return 1.0 * np.isin(cells[node.name], node.choices)
        case Call():
            arguments = [computed(argument, cells) for argument in node.arguments]
            with np.errstate(all="ignore"):
                result = 1.0 * OPERATIONS[node.operation](*arguments)
            sound = np.isfinite(result)
            for argument in arguments:
                sound = sound & ~np.isnan(argument)
            return np.where(sound, result, np.nan)
        case If():
            chosen = computed(node.condition, cells)
            return _selected(chosen, {1.0: node.then, 0.0: node.otherwise}, cells)
        case Lookup():
            return _selected(cells[node.by], node.cells, cells)
        case Bands():
            key = np.round(computed(node.key, cells), BAND_DECIMALS)
            band = np.searchsorted(node.edges, key, "left" if node.inclusive else "right")
            branches = dict(enumerate((*node.cells, node.beyond)))
            return _selected(np.where(np.isnan(key), -1, band), branches, cells)
    return np.nan


def _selected(chosen: Any, branches: Mapping[Any, Node], cells: Mapping[str, Any]) -> Any:
    result: Any = np.nan
    for key in set(np.ravel(chosen).tolist()) & branches.keys():
        result = np.where(chosen == key, computed(branches[key], cells), result)
    return result
