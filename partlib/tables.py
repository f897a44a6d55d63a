"""A definition in a library file (number, formula or table) to its expression tree."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

from partlib.errors import LibraryError, did_you_mean
from partlib.formula import ALLOWED, FormulaError, parse_formula
from partlib.schema import NOT_AVAILABLE, Definition, Table, validated
from partlib.tree import Bands, Lookup, Missing, Node, Number, Remark

MOST_TABLE_DEPTH = 12

ChoicesOf = Callable[[str], Sequence[str]]


def formula_at(text: str, where: str, *, condition: bool = False) -> Node:
    try:
        return parse_formula(text, condition=condition)
    except FormulaError as error:
        raise LibraryError(where, str(error), ALLOWED) from None


def remarked(node: Node, note: str, uncertain: str) -> Node:
    if note:
        node = Remark("note", note, node)
    return Remark("uncertain", uncertain, node) if uncertain else node


def tree_of(
    definition: Definition, where: str, choices_of: ChoicesOf, case: tuple[str, ...] = ()
) -> Node:
    """`case` describes the table cells that lead here, for the reason that an N/A gives."""
    if definition == NOT_AVAILABLE:
        return Missing(
            f"the library gives no value for {' and '.join(filter(None, case)) or 'this part'}."
        )
    if isinstance(definition, str):
        return formula_at(definition, where)
    if type(definition) in (int, float) and abs(definition) < 1e308:
        return Number(float(definition))
    if not isinstance(definition, dict):
        mend = f'Give a number, a formula in quotes, "{NOT_AVAILABLE}" or a table.'
        raise LibraryError(where, f"{str(definition)[:60]} cannot be used.", mend)
    if len(case) > MOST_TABLE_DEPTH:
        raise LibraryError(where, f"tables nest deeper than the limit of {MOST_TABLE_DEPTH}.")
    table = validated(Table, definition, where)
    forms = (table.formula, table.values, table.up_to, table.below, table.unrated or None)
    if sum(form is not None for form in forms) != 1 or (table.by is None) != (
        table.formula is not None or bool(table.unrated)
    ):
        mend = "Give `formula` alone, `unrated` alone, or `by` with `values`, `up_to` or `below`."
        raise LibraryError(where, "this table has no clear form.", mend)
    if table.otherwise is not None and table.by is None:
        raise LibraryError(
            where, "`otherwise` has no table to complete.", "Add `by`, or remove it."
        )
    if table.unrated:
        return Missing(table.unrated)
    if table.by is None:
        node = tree_of(table.formula, where, choices_of, (*case, ""))
    elif table.values is not None:
        node = _lookup(table, table.by, where, choices_of, case)
    else:
        node = _bands(table, table.by, where, choices_of, case)
    return remarked(node, table.note, table.uncertain)


def _lookup(
    table: Table, by: str, where: str, choices_of: ChoicesOf, case: tuple[str, ...]
) -> Lookup:
    choices, values = choices_of(by), table.values or {}
    if not choices:
        mend = "Give that input its `choices`, or use `up_to` for a number."
        raise LibraryError(where, f"{by} is not an input with choices.", mend)
    for key in sorted(values.keys() - set(choices)):
        mend = f"{did_you_mean(key, choices)}Its choices are {', '.join(choices)}."
        raise LibraryError(where, f'"{key}" is not a choice of {by}.', mend)
    unlisted = [choice for choice in choices if choice not in values]
    if unlisted and table.otherwise is None:
        mend = f'Give each a value or "{NOT_AVAILABLE}", or add `otherwise`.'
        raise LibraryError(where, f"there is no value for {by} {', '.join(unlisted)}.", mend)
    cells = {
        key: tree_of(cell, f"{where}.{key}", choices_of, (*case, f"{by} {key}"))
        for key, cell in values.items()
    }
    if unlisted:
        other = tree_of(table.otherwise, f"{where}.otherwise", choices_of, (*case, f"this {by}"))
        cells |= dict.fromkeys(unlisted, other)
    return Lookup(by, {choice: cells[choice] for choice in choices})


def _bands(
    table: Table, by: str, where: str, choices_of: ChoicesOf, case: tuple[str, ...]
) -> Bands:
    rows = table.up_to or table.below or []
    edges = tuple(edge for edge, _ in rows)
    if any(map(math.isnan, edges)) or any(low >= high for low, high in pairwise(edges)):
        raise LibraryError(where, "the bands' edges do not rise.", "List them smallest first.")
    word = "up to" if table.up_to else "below"
    cells = tuple(
        tree_of(cell, f"{where}.{edge:g}", choices_of, (*case, f"{by} {word} {edge:,.10g}"))
        for edge, cell in rows
    )
    past = f"{by} {'above' if table.up_to else 'from'} {edges[-1]:,.10g}"
    otherwise = NOT_AVAILABLE if table.otherwise is None else table.otherwise
    beyond = tree_of(otherwise, f"{where}.otherwise", choices_of, (*case, past))
    return Bands(formula_at(by, where), edges, cells, beyond, inclusive=bool(table.up_to))
