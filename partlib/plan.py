"""A model made specific to one kind of line: which inputs are given, and which choices are made.

A plan settles where every input comes from and which table cells apply. What is left is arithmetic
on numbers, which can be evaluated on whole columns, or printed.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Literal

from partlib.model import BASIS_INPUTS, Input, Model
from partlib.schema import CheckEntry
from partlib.tree import (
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
    names_in,
)

Role = Literal["given", "derived", "default", "factor"]
MOST_PLAN_DEPTH = 150  # of formulas and the factors that they name, one within another
TRUE, FALSE = Number(1.0), Number(0.0)


@dataclass(frozen=True)
class Step:
    role: Role
    node: Node | None  # None for a given input, and for a choice
    uses: tuple[str, ...] = ()  # the earlier steps that this one read


@dataclass(frozen=True, eq=False)
class Plan:
    model: Model
    steps: Mapping[str, Step]  # what the rate needs, each after those that it uses
    choices: Mapping[str, str]  # the value of each choice input among the steps
    rate: Node
    check_steps: Mapping[str, Step]  # what only the checks need
    checks: tuple[tuple[CheckEntry, Node], ...]
    set_aside: tuple[str, ...]  # inputs that were given, but for which a derived value is used


def make_plan(model: Model, numbers: Collection[str], choices: Mapping[str, str]) -> Plan:
    """`numbers` names the given numeric inputs."""
    planner = _Planner(model, frozenset(numbers), choices)
    rate = planner.specific(model.rate)
    steps, made = dict(planner.steps), dict(planner.choices)
    checks = []
    for check, condition in model.checks:
        inputs = [name for name in names_in(condition) if name in model.inputs]
        # Only what the user stated can be refused; a default is never at fault.
        if check.otherwise != "error" or all(map(planner.known, inputs)):
            checks.append((check, planner.specific(condition)))
    for name, declared in model.inputs.items():
        rating = declared.entry.at_most
        if rating and planner.known(name) and planner.known(rating):
            planner.specific(Call("<=", (Name(name), Name(rating))))
    check_steps = {name: step for name, step in planner.steps.items() if name not in steps}
    set_aside = tuple(name for name in steps if name in numbers and steps[name].role == "derived")
    return Plan(model, steps, made, rate, check_steps, tuple(checks), set_aside)


class _Planner:
    def __init__(self, model: Model, numbers: frozenset[str], choices: Mapping[str, str]) -> None:
        self._model, self._numbers, self._given_choices = model, numbers, choices
        self._open: list[tuple[str, list[str]]] = []  # steps being planned, and what each has read
        self._derived: dict[frozenset[str], set[str]] = {}
        self._depth = 0
        self.steps: dict[str, Step] = {}
        self.choices: dict[str, str] = {}

    def known(self, name: str, barred: frozenset[str] = frozenset()) -> bool:
        """Whether the input has a value that is no default, without the help of those barred."""
        if name in barred:
            return False
        if name in self._numbers or name in self._given_choices or name in BASIS_INPUTS:
            return True
        if name not in self._model.inputs:
            return not isinstance(self._model.factors[name].node, Missing)
        return name in self._derivable(barred)

    def _derivable(self, barred: frozenset[str]) -> set[str]:
        """Grown until nothing more follows, since trying each route in turn is exponential."""
        if barred not in self._derived:
            found = self._derived[barred] = set()
            waiting = [each for each in self._model.inputs.values() if each.derivations]
            while reached := {
                each.name
                for each in waiting
                if each.name not in barred and self._first_derivation(each, barred) is not None
            }:
                found |= reached
                waiting = [each for each in waiting if each.name not in reached]
        return self._derived[barred]

    def _first_derivation(self, declared: Input, barred: frozenset[str]) -> Node | None:
        for needed, node in declared.derivations:
            if all(self.known(each, barred) for each in needed):
                return node
        return None

    def specific(self, node: Node) -> Node:
        if self._depth >= MOST_PLAN_DEPTH:
            return Missing(f"its model's formulas nest deeper than the limit of {MOST_PLAN_DEPTH}.")
        self._depth += 1
        made = self._specific(node)
        self._depth -= 1
        return made

    def _specific(self, node: Node) -> Node:
        match node:
            case Name():
                return self._named(node)
            case Call():
                return self._call(node)
            case If():
                condition = self.specific(node.condition)
                if condition in (TRUE, FALSE):
                    return self.specific(node.then if condition == TRUE else node.otherwise)
                return If(condition, self.specific(node.then), self.specific(node.otherwise))
            case IsGiven():
                return TRUE if self.known(node.name) else FALSE
            case IsOneOf():
                choice = self._choice(node.name)
                if choice is None:
                    return _needs(self._model.inputs[node.name])
                return TRUE if choice in node.choices else FALSE
            case Lookup():
                return self._lookup(node)
            case Bands():
                key, cells = self.specific(node.key), tuple(map(self.specific, node.cells))
                return Bands(key, node.edges, cells, self.specific(node.beyond), node.inclusive)
            case Remark():
                return Remark(node.level, node.text, self.specific(node.inner))
        return node

    def _call(self, node: Call) -> Node:
        if node.operation not in ("and", "or"):
            arguments = tuple(map(self.specific, node.arguments))
            if node.operation == "not" and arguments[0] in (TRUE, FALSE):
                return FALSE if arguments[0] == TRUE else TRUE
            return Call(node.operation, arguments)
        deciding, neutral = (FALSE, TRUE) if node.operation == "and" else (TRUE, FALSE)
        undecided = []
        for argument in node.arguments:
            term = self.specific(argument)
            if term == deciding:
                return deciding
            if term != neutral:
                undecided.append(term)
        if len(undecided) > 1:
            return Call(node.operation, tuple(undecided))
        return undecided[0] if undecided else neutral

    def _lookup(self, node: Lookup) -> Node:
        choice = self._choice(node.by)
        if choice is None:
            return _needs(self._model.inputs[node.by])
        return Picked(node.by, choice, self.specific(node.cells[choice]))

    def _choice(self, name: str) -> str | None:
        choice = self._given_choices.get(name, self._model.inputs[name].default_choice)
        if choice is not None:
            self.choices[name] = choice
            self.steps.setdefault(
                name, Step("given" if name in self._given_choices else "default", None)
            )
            self._read(name)
        return choice

    def _read(self, name: str) -> None:
        if self._open:
            self._open[-1][1].append(name)

    def _named(self, node: Name) -> Node:
        name = node.name
        if name not in self.steps:
            unfinished = frozenset(each for each, _ in self._open)
            role, source = self._source(name, unfinished)
            if name in unfinished or (source is None and role != "given"):
                declared = self._model.inputs.get(name)
                return _needs(declared) if declared else Missing(f"{name} depends on itself.")
            self._open.append((name, []))
            made = None if source is None else self.specific(source)
            self.steps[name] = Step(role, made, tuple(dict.fromkeys(self._open.pop()[1])))
        self._read(name)
        return node

    def _source(self, name: str, unfinished: frozenset[str]) -> tuple[Role, Node | None]:
        if name in self._model.factors:
            return "factor", self._model.factors[name].node
        declared = self._model.inputs[name]
        is_given = name in self._numbers
        if declared.entry.derive_first or not is_given:
            derivation = self._first_derivation(declared, unfinished | {name})
            if derivation is not None:
                return "derived", derivation
        return ("given", None) if is_given else ("default", declared.default)


def _needs(declared: Input) -> Missing:
    entry = declared.entry
    told = ", ".join(entry.choices[:12]) if entry.choices else entry.unit
    return Missing(
        f"its model needs {declared.name}{f' ({told})' if told else ''}, which has no default. "
        "Give it in a column of that name."
    )
