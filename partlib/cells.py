"""A tree flattened to the cells of its tables, as a reader or a comparison wants them."""

from collections.abc import Iterator
from dataclasses import dataclass

from partlib.equation import band_names, equation
from partlib.tree import Bands, If, Lookup, Missing, Node, Number, Remark

# What is looked at and what it must be, as ("environment", "GF") or ("if", "gates ≤ 100").
Condition = tuple[str, str]
Case = tuple[Condition, ...]


@dataclass(frozen=True)
class Cell:
    case: Case
    value: float | str  # a constant, or a formula or "N/A" as printed
    is_formula: bool
    remarks: tuple[tuple[str, str], ...]  # the level and the text of each


def case_text(case: Case) -> str:
    return ", ".join(" ".join(filter(None, condition)) for condition in case)


def cells(node: Node, case: Case = (), remarks: tuple[tuple[str, str], ...] = ()) -> Iterator[Cell]:
    """Of the cells under "if", the first whose condition holds applies."""
    match node:
        case Remark(level="row"):
            yield from cells(node.inner, (*case, ("row", f'"{node.text}"')), remarks)
        case Remark():
            yield from cells(node.inner, case, (*remarks, (node.level, node.text)))
        case Lookup():
            for choices, cell in _choices(node):
                yield from cells(cell, (*case, (node.by, choices)), remarks)
        case Bands():
            for band, cell in zip(band_names(node), (*node.cells, node.beyond), strict=True):
                yield from cells(cell, (*case, (equation(node.key), band)), remarks)
        case If():
            word = "if"
            while isinstance(node, If):
                yield from cells(node.then, (*case, (word, equation(node.condition))), remarks)
                node, word = node.otherwise, "else if"
            yield from cells(node, (*case, ("otherwise", "")), remarks)
        case Number():
            yield Cell(case, node.value, False, remarks)
        case _:
            yield Cell(case, equation(node), not isinstance(node, Missing), remarks)


def _choices(node: Lookup) -> list[tuple[str, Node]]:
    """Choices that share an inner table stay together, so that nesting cannot multiply it."""
    shared: dict[object, tuple[list[str], Node]] = {}
    for choice, cell in node.cells.items():
        key = id(cell) if isinstance(cell, Lookup | Bands | Remark | If) else choice
        shared.setdefault(key, ([], cell))[0].append(choice)
    return [(" or ".join(choices), cell) for choices, cell in shared.values()]
