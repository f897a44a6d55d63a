"""A merged model entry to a Model: parse what the rate can reach, and check that it is sound."""

import re
from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from partlib.errors import LibraryError, did_you_mean
from partlib.model import COMMERCIAL, QUALITY, Factor, Input, Model
from partlib.schema import Derivation, GenericEntry, InputEntry, ModelEntry
from partlib.tables import formula_at, remarked, tree_of
from partlib.tree import If, IsOneOf, Lookup, Missing, Name, Node, Number, Remark, names_in, walk

MOST_ROWS_OF_A_PART = 40

PLACEHOLDER = re.compile(r"\{(\w+)\}")

_RECOMPUTED = "No print of this parts-count rate was found; it is recomputed from the stress model."


class Parsed(NamedTuple):
    """A definition's tree, which any model that gives its names the same choices may reuse."""

    definition: object  # kept so that no other object takes its id
    node: Node
    choices: dict[str, Sequence[str]]  # of every name in it, in reading order


def generic_factor(
    rows: Mapping[str, GenericEntry], by: str, environments: Sequence[str]
) -> Factor:
    """λg from a part type's parts-count rows, each keyed by its place, looked up by `by`."""
    if len(rows) > MOST_ROWS_OF_A_PART:
        cause = f"a part type has more rows than the limit of {MOST_ROWS_OF_A_PART}."
        raise LibraryError(list(rows)[-1], cause, "Split the part type.")
    node: Node = Missing("no parts-count row covers this part.")
    for where, row in reversed(list(rows.items())):
        if set(row.rates) != set(environments):
            odd = ", ".join(sorted(set(row.rates) ^ set(environments)))
            mend = 'Give each environment of the library a rate or "N/A".'
            raise LibraryError(where, f"its environments differ from the library's: {odd}.", mend)
        cells = {environment: _generic_cell(row, environment) for environment in environments}
        found = Remark("row", row.title, remarked(Lookup(by, cells), row.note, row.uncertain))
        node = If(formula_at(row.when, where, condition=True), found, node) if row.when else found
    return Factor(node, "Generic failure rate")


def _generic_cell(row: GenericEntry, environment: str) -> Node:
    rate = row.rates[environment]
    if isinstance(rate, str):
        return Missing(f"the parts-count table gives no rate for it in environment {environment}.")
    return remarked(Number(rate), "", _RECOMPUTED if row.is_recomputed(environment) else "")


def build_model(
    entry: ModelEntry,
    shared: Mapping[str, InputEntry],
    made: Mapping[str, Factor],
    where: str,
    parsed: dict[int, Parsed],
) -> Model:
    """`shared` holds the library's own inputs, and `made` factors that are trees already.

    `parsed` is filled as it goes, by each definition's id, since many models share definitions.
    """
    if entry.rate is None:
        raise LibraryError(where, "the model has no rate.", 'Add rate = "lambda_b * pi_Q ...".')
    builder = _Builder(entry, {**shared, **entry.inputs}, made, where, parsed)
    rate = builder.tree(entry.rate, "rate")
    checks = []
    for key, check in entry.checks.items():
        condition = formula_at(check.require, f"{where}.checks.{key}", condition=True)
        builder.reach(condition, f"checks.{key}")
        for name in {*PLACEHOLDER.findall(check.message), check.input or ""} - {""}:
            if name not in names_in(condition):
                cause = f"{name} is named, but is not in `require`."
                raise LibraryError(f"{where}.checks.{key}", cause)
        checks.append((check, condition))
    for name, declared in entry.inputs.items():
        if declared.at_most:
            builder.reach(Name(name), f"inputs.{name}")
    builder.finish()
    if entry.contents and entry.contents.input not in builder.inputs:
        cause = f"{entry.contents.input} is not an input that the rate uses."
        raise LibraryError(f"{where}.contents", cause)
    return Model(
        entry.title,
        entry.reference,
        entry.about,
        remarked(rate, entry.note, entry.uncertain),
        builder.inputs,
        builder.factors,
        tuple(checks),
        entry.contents,
    )


class _Builder:
    def __init__(
        self,
        entry: ModelEntry,
        declared: Mapping[str, InputEntry],
        made: Mapping[str, Factor],
        where: str,
        parsed: dict[int, Parsed],
    ) -> None:
        self._parsed = parsed
        self._entry, self._declared, self._made, self._where = entry, declared, made, where
        self._waiting: list[tuple[str, str]] = []
        self.inputs: dict[str, Input] = {}
        self.factors: dict[str, Factor] = {}

    def _choices_of(self, name: str) -> Sequence[str]:
        return self._declared[name].choices if name in self._declared else []

    def tree(self, definition: object, key: str) -> Node:
        """The definition's tree, reached."""
        where, known = f"{self._where}.{key}", self._parsed.get(id(definition))
        if known and all(self._choices_of(name) == was for name, was in known.choices.items()):
            self._waiting += [(name, where) for name in known.choices]
            return known.node
        node = self.reach(tree_of(definition, where, self._choices_of), key)
        choices = {name: self._choices_of(name) for name in names_in(node)}
        self._parsed[id(definition)] = Parsed(definition, node, choices)
        return node

    def reach(self, node: Node, key: str) -> Node:
        """Queue every name in the node to be built, and check how it uses choices."""
        where = f"{self._where}.{key}"
        for below in walk(node):
            if isinstance(below, Name) and self._choices_of(below.name):
                mend = f"Look it up with `by`, or compare it: {below.name} == '...'."
                raise LibraryError(where, f"{below.name} is a choice, not a number.", mend)
            if isinstance(below, Lookup) and set(below.cells) != set(self._choices_of(below.by)):
                mend = "Leave out its `choices`, which are the library's environments."
                raise LibraryError(where, f"the choices of {below.by} have been changed.", mend)
            if isinstance(below, IsOneOf):
                for choice in sorted(set(below.choices) - set(self._choices_of(below.name))):
                    raise LibraryError(where, f'"{choice}" is not a choice of {below.name}.')
        self._waiting += [(name, where) for name in names_in(node)]
        return node

    def finish(self) -> None:
        needs: dict[str, list[str]] = {}
        for name, where in self._waiting:  # grows as it is read
            if name in self.inputs or name in self.factors:
                continue
            if name in self._entry.factors or name in self._made:
                if name in self._entry.inputs or self._choices_of(name):
                    raise LibraryError(where, f"{name} is both an input and a factor.")
                queued = len(self._waiting)
                self.factors[name] = self._factor(name)
                needs[name] = [each for each, _ in self._waiting[queued:]]
            elif name in self._declared:
                self.inputs[name] = self._input(name)
            else:
                mend = did_you_mean(name, [*self._declared, *self._entry.factors])
                raise LibraryError(where, f"{name} is no input or factor.", f"{mend}Define it.")
        try:
            TopologicalSorter(needs).prepare()
        except CycleError as error:
            cause = f"factors depend on each other: {' -> '.join(error.args[1])}."
            raise LibraryError(self._where, cause, "Break the circle.") from None

    def _factor(self, name: str) -> Factor:
        if name not in self._entry.factors:
            self.reach(self._made[name].node, name)
            return self._made[name]
        definition = self._entry.factors[name]
        node = self.tree(definition, f"factors.{name}")
        described = definition if isinstance(definition, dict) else {}
        return Factor(node, described.get("title", ""), described.get("reference", ""))

    def _input(self, name: str) -> Input:
        entry, key = self._declared[name], f"inputs.{name}"
        if entry.choices:
            return self._choice_input(name, entry, f"{self._where}.{key}")
        if name == QUALITY:
            mend = 'List its levels, as choices = ["0", "I", "II"].'
            raise LibraryError(f"{self._where}.{key}", "quality has no choices.", mend)
        derivations = []
        for written in entry.derive:
            derivation = Derivation(formula=written) if isinstance(written, str) else written
            node = self.tree(derivation.formula, key)
            needed = tuple(derivation.if_given or names_in(node))
            self._waiting += [(each, f"{self._where}.{key}") for each in needed]
            derivations.append((needed, node))
        if entry.at_most:
            self.reach(Name(entry.at_most), key)
        default = None if entry.default is None else self.tree(entry.default, key)
        return Input(name, entry, tuple(derivations), default, None)

    @staticmethod
    def _choice_input(name: str, entry: InputEntry, where: str) -> Input:
        for alias, choice in entry.aliases.items():
            if choice not in entry.choices:
                raise LibraryError(
                    where, f'the alias "{alias}" means "{choice}", which is no choice.'
                )
        default = None
        if entry.default is not None:
            default = Input(name, entry, (), None, None).choice_for(entry.default)
            if default is None:
                raise LibraryError(
                    where, f'the default "{entry.default}" is not among the choices.'
                )
            if (
                name == QUALITY
                and Input(name, entry, (), None, None).choice_for(COMMERCIAL) is None
            ):
                # A run asks for commercial quality unless it is told otherwise.
                entry = entry.model_copy(update={"aliases": {**entry.aliases, COMMERCIAL: default}})
        return Input(name, entry, (), None, default)
