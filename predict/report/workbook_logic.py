"""Conditions on which cells are filled and which choices are made, kept short enough to read."""

from collections.abc import Iterable, Mapping
from functools import lru_cache

from partlib.plan import FALSE, TRUE
from partlib.tree import Bands, Call, If, IsGiven, IsOneOf, Lookup, Node, Number, Remark, walk

Facts = Mapping[Node, bool]

# Shortening tries every combination of the questions in a condition.
_MOST_QUESTIONS = 12


def is_plain(node: Node) -> bool:
    """Whether it asks only about filled cells and choices, as a plan would settle it."""
    match node:
        case Call(operation="and" | "or" | "not"):
            return all(map(is_plain, node.arguments))
        case If():
            return all(map(is_plain, (node.condition, node.then, node.otherwise)))
    return isinstance(node, IsGiven | IsOneOf) or node in (TRUE, FALSE)


def negated(node: Node) -> Node:
    if isinstance(node, Number):
        return FALSE if node.value else TRUE
    if isinstance(node, Call) and node.operation == "not":
        return node.arguments[0]
    return Call("not", (node,))


def _terms(operation: str, node: Node) -> tuple[Node, ...]:
    return node.arguments if isinstance(node, Call) and node.operation == operation else (node,)


def joined(operation: str, terms: Iterable[Node]) -> Node:
    """The terms under "and" or "or"."""
    deciding, neutral = (FALSE, TRUE) if operation == "and" else (TRUE, FALSE)
    kept: list[Node] = []
    for term in terms:
        if term == deciding:
            return deciding
        kept += [each for each in _terms(operation, term) if each != neutral and each not in kept]
    return Call(operation, tuple(kept)) if kept[1:] else kept[0] if kept else neutral


def all_of(*terms: Node) -> Node:
    return shortened(joined("and", terms))


def any_of(*terms: Node) -> Node:
    return shortened(joined("or", terms))


@lru_cache(maxsize=4096)
def shortened(node: Node) -> Node:
    """A plain condition without the questions that cannot change it (Shannon's expansion)."""
    questions = [each for each in walk(node) if isinstance(each, IsGiven | IsOneOf)]
    if not questions or len(set(questions)) > _MOST_QUESTIONS:
        return assuming(node, {})
    asked = min(questions, key=repr)  # a fixed order makes equal conditions look equal
    yes, no = (shortened(assuming(node, {asked: answer})) for answer in (True, False))
    if yes == no:
        return yes
    if yes not in (TRUE, FALSE) and no not in (TRUE, FALSE):
        for operation in ("and", "or"):
            sides = _terms(operation, yes), _terms(operation, no)
            if shared := [term for term in sides[0] if term in sides[1]]:
                rests = (joined(operation, (t for t in side if t not in shared)) for side in sides)
                return joined(operation, (*shared, shortened(If(asked, *rests))))
    if yes in (TRUE, FALSE):
        return joined("or", (asked, no)) if yes == TRUE else joined("and", (negated(asked), no))
    if no in (TRUE, FALSE):
        return joined("or", (negated(asked), yes)) if no == TRUE else joined("and", (asked, yes))
    return If(asked, yes, no)


def implied(node: Node, holds: bool = True) -> Facts:
    """What follows for single questions where the condition holds, or where it does not."""
    if isinstance(node, IsGiven | IsOneOf):
        return {node: holds}
    if isinstance(node, Call) and node.operation == "not":
        return implied(node.arguments[0], not holds)
    if isinstance(node, Call) and node.operation == ("and" if holds else "or"):
        return {k: v for term in node.arguments for k, v in implied(term, holds).items()}
    return {}


def assuming(node: Node, facts: Facts) -> Node:
    """Any tree, without the branches that the facts, or its own conditions, rule out."""
    match node:
        case IsGiven() | IsOneOf() if node in facts:
            return TRUE if facts[node] else FALSE
        case Call():
            arguments = tuple(assuming(argument, facts) for argument in node.arguments)
            if node.operation in ("and", "or"):
                return joined(node.operation, arguments)
            return (
                negated(*arguments) if node.operation == "not" else Call(node.operation, arguments)
            )
        case If():
            test = assuming(node.condition, facts)
            if isinstance(test, Number):
                return assuming(node.then if test.value else node.otherwise, facts)
            then = assuming(node.then, {**facts, **implied(test)})
            otherwise = assuming(node.otherwise, {**facts, **implied(test, False)})
            return then if then == otherwise and is_plain(test) else If(test, then, otherwise)
        case Lookup():
            return Lookup(node.by, {key: assuming(cell, facts) for key, cell in node.cells.items()})
        case Bands():
            key, beyond = assuming(node.key, facts), assuming(node.beyond, facts)
            cells = tuple(assuming(cell, facts) for cell in node.cells)
            return Bands(key, node.edges, cells, beyond, node.inclusive)
        case Remark():
            return Remark(node.level, node.text, assuming(node.inner, facts))
    return node
