"""The expression tree that every formula and table becomes.

The number, the printed equation and the spreadsheet formula are all made from this one tree.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any, Literal

import numpy as np

# error: the input is refused. unrated: the line gets no rate. note and uncertain: shown with the
# rate. row: names the table row that the rate came from.
Level = Literal["error", "unrated", "note", "uncertain", "row"]

# A ratio such as 2.7 / 4.5 must land on the band edge 0.6, not one bit above it.
BAND_DECIMALS = 9


@dataclass(frozen=True, slots=True)
class Number:
    value: float


@dataclass(frozen=True, slots=True)
class Name:
    """A numeric input or a factor."""

    name: str


@dataclass(frozen=True, slots=True)
class Call:
    """An operator or a function of OPERATIONS."""

    operation: str
    arguments: tuple["Node", ...]


@dataclass(frozen=True, slots=True)
class If:
    condition: "Node"
    then: "Node"
    otherwise: "Node"


@dataclass(frozen=True, slots=True)
class IsOneOf:
    """Whether a choice input has one of these values."""

    name: str
    choices: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class IsGiven:
    """Whether an input is given or derivable, as against defaulted."""

    name: str


@dataclass(frozen=True, slots=True)
class Lookup:
    """A table with a cell for each value of a choice input."""

    by: str
    cells: Mapping[str, "Node"]


@dataclass(frozen=True, slots=True)
class Picked:
    """The one cell of a Lookup that applies. Only plans hold these."""

    by: str
    choice: str
    cell: "Node"


@dataclass(frozen=True, slots=True)
class Bands:
    """The first cell whose edge the key does not pass; `beyond` past the last edge."""

    key: "Node"
    edges: tuple[float, ...]
    cells: tuple["Node", ...]
    beyond: "Node"
    inclusive: bool  # whether a key on an edge is inside its band


@dataclass(frozen=True, slots=True)
class Remark:
    """A value, with a sentence for every line that uses it."""

    level: Level
    text: str
    inner: "Node"


@dataclass(frozen=True, slots=True)
class Missing:
    """No value exists, and the line is unrated for this reason."""

    reason: str


Node = Number | Name | Call | If | IsOneOf | IsGiven | Lookup | Picked | Bands | Remark | Missing


def _round_half_up(value: Any, decimals: Any) -> Any:
    """As a spreadsheet rounds; numpy would round a half to the even neighbour."""
    scale = np.power(10.0, decimals)
    return np.sign(value) * np.floor(np.round(np.abs(value) * scale, BAND_DECIMALS) + 0.5) / scale


def _chained(operation: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    return lambda *values: reduce(operation, values)


OPERATIONS: Mapping[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "**": np.power,
    "negative": np.negative,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "==": np.equal,
    "!=": np.not_equal,
    "and": _chained(np.logical_and),
    "or": _chained(np.logical_or),
    "not": np.logical_not,
    "exp": np.exp,
    "ln": np.log,
    "log10": np.log10,
    "sqrt": np.sqrt,
    "abs": np.abs,
    "min": _chained(np.minimum),
    "max": _chained(np.maximum),
    "round": _round_half_up,
}


def children(node: Node) -> tuple[Node, ...]:
    match node:
        case Call():
            return node.arguments
        case If():
            return node.condition, node.then, node.otherwise
        case Lookup():
            # Cells that share one `otherwise` are one tree; repeating it would multiply the work.
            return tuple({id(cell): cell for cell in node.cells.values()}.values())
        case Picked():
            return (node.cell,)
        case Bands():
            return node.key, *node.cells, node.beyond
        case Remark():
            return (node.inner,)
    return ()


def walk(node: Node) -> Iterator[Node]:
    """The node and everything below it, in reading order."""
    waiting = [node]
    while waiting:
        current = waiting.pop()
        yield current
        if type(current) is not Number:  # most nodes are a table's figures
            waiting.extend(reversed(children(current)))


def names_in(node: Node) -> tuple[str, ...]:
    """Every input and factor that the node mentions, in reading order."""
    names = (
        below.by if isinstance(below, Lookup | Picked) else below.name
        for below in walk(node)
        if isinstance(below, Name | IsOneOf | IsGiven | Lookup | Picked)
    )
    return tuple(dict.fromkeys(names))
