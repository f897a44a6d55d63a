"""A model as a row of cells in which any number may be typed or cleared.

A plan is made for one set of given inputs. Here the same rules become conditions on the cells, so
that the row does what a new plan would. Environment and quality stay open; other choices are fixed.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from partlib.build import PLACEHOLDER
from partlib.evaluate import OVERSTRESS_MEND
from partlib.excel import TooLarge
from partlib.model import BASIS_INPUTS, ENVIRONMENT, QUALITY, Input, Model
from partlib.plan import FALSE, MOST_PLAN_DEPTH, TRUE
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
    Remark,
    children,
    names_in,
)
from predict.report.workbook_logic import (
    all_of,
    any_of,
    assuming,
    implied,
    is_plain,
    joined,
    negated,
    shortened,
)

LIVE_CHOICES = (ENVIRONMENT, QUALITY)

_MOST_NODES = 50_000
_SLACK = 1e-9  # as in partlib.evaluate
_DEFAULT_OF = "default of "
_NONE = Missing("")

Sources = Callable[[str], Sequence[str]]  # an input -> the cells that may give it, strongest first
Told = tuple[tuple[Node, str], ...]  # a condition, and what to say where it holds
_Reach = Mapping[str, Node]  # each cell and default below a node -> when it is read


@dataclass(frozen=True, eq=False)
class LiveModel:
    steps: Mapping[str, tuple[Node, Node]]  # when a cell is needed, and its value; in order of use
    rate: Node
    faults: Told  # there is no rate
    warnings: Told
    assumed: Told  # the inputs that take a default
    choices: Mapping[str, str]  # the fixed choices that were read
    cells: frozenset[str]  # the names of everything that is read


def live_model(model: Model, choices: Mapping[str, str], sources: Sources) -> LiveModel:
    """Raises TooLarge for a model that no row could hold."""
    return _Builder(model, choices, sources, with_steps=True).built()


def live_rate(model: Model, choices: Mapping[str, str], sources: Sources) -> Node:
    """The rate alone, as one tree that needs no cells for its factors."""
    return _Builder(model, choices, sources, with_steps=False).tree(model.rate)


class _Builder:
    def __init__(
        self, model: Model, choices: Mapping[str, str], sources: Sources, with_steps: bool
    ) -> None:
        self._model, self._given_choices, self._sources = model, choices, sources
        self._with_steps = with_steps
        self._steps: dict[str, Node] = {}
        self._choices: dict[str, str] = {}
        self._mentions: dict[str, set[str]] = {}
        self._reach_of: dict[str, _Reach] = {}
        self._nodes = self._depth = 0

    def built(self) -> LiveModel:
        rate = self.tree(self._model.rate)
        faults = list(self._over_ratings())
        warnings: list[tuple[Node, str]] = []
        for check, required in self._model.checks:
            broken = negated(self.tree(required))
            if check.otherwise == "error":
                inputs = (name for name in names_in(required) if name in self._model.inputs)
                broken = _where(all_of(*map(self._known, inputs)), broken)
            text = PLACEHOLDER.sub(r"[\1]", check.message)
            (warnings if check.otherwise == "note" else faults).append((broken, text))
        needed = _merged([self._reach(node) for node in (rate, *(n for n, _ in faults + warnings))])
        for declared in self._model.inputs.values():
            faults += self._out_of_range(declared, needed)
        steps = {
            name: (needed[name], assuming(node, implied(needed[name])))
            for name, node in self._steps.items()
            if needed.get(name, FALSE) != FALSE
        }
        assumed = [
            (when, key.removeprefix(_DEFAULT_OF))
            for key, when in self._reach(rate).items()
            if key.startswith(_DEFAULT_OF)
        ]
        told = _possible(faults), _possible(warnings), _possible(assumed)
        return LiveModel(steps, rate, *told, self._choices, frozenset(needed))

    def tree(self, node: Node) -> Node:
        return assuming(self._open(node, frozenset()), {})

    def _spend(self) -> None:
        self._nodes += 1
        if self._nodes > _MOST_NODES or self._depth > MOST_PLAN_DEPTH // 2:
            raise TooLarge("its model is too large for a row of formulas")

    def _known(self, name: str, barred: frozenset[str] = frozenset()) -> Node:
        """When the input has a value that is no default, without the help of those barred."""
        self._spend()
        if name in barred:
            return FALSE
        if name in BASIS_INPUTS or name in self._given_choices:
            return TRUE
        declared = self._model.inputs.get(name)
        if declared is None:
            return FALSE if isinstance(self._model.factors[name].node, Missing) else TRUE
        typed = () if declared.is_choice else map(IsGiven, self._sources(name))
        derivable = (self._all_known(each, barred | {name}) for each, _ in declared.derivations)
        return any_of(*typed, *derivable)

    def _all_known(self, names: Sequence[str], barred: frozenset[str]) -> Node:
        return all_of(*(self._known(name, barred) for name in names))

    def _open(self, node: Node, unfinished: frozenset[str]) -> Node:
        self._spend()
        self._depth += 1
        made = self._opened(node, unfinished)
        self._depth -= 1
        return made

    def _opened(self, node: Node, unfinished: frozenset[str]) -> Node:
        def below(each: Node) -> Node:
            return self._open(each, unfinished)

        match node:
            case Name():
                return self._named(node.name, unfinished)
            case Call(operation="and" | "or"):
                # A spreadsheet works out every term, so those that guard the rest go into an IF.
                terms = [assuming(below(each), {}) for each in node.arguments]
                guard = shortened(joined(node.operation, filter(is_plain, terms)))
                others = [term for term in terms if not is_plain(term)]
                rest = joined(node.operation, others)
                if not others:
                    return guard
                return If(guard, rest, FALSE) if node.operation == "and" else If(guard, TRUE, rest)
            case Call():
                return Call(node.operation, tuple(map(below, node.arguments)))
            case If():
                test = assuming(below(node.condition), {})
                if isinstance(test, Number):
                    return below(node.then if test.value else node.otherwise)
                return If(test, below(node.then), below(node.otherwise))
            case IsGiven():
                return self._known(node.name)
            case IsOneOf() if node.name not in LIVE_CHOICES:
                choice = self._choice(node.name)
                return _NONE if choice is None else TRUE if choice in node.choices else FALSE
            case Lookup() if node.by not in LIVE_CHOICES:
                choice = self._choice(node.by)
                return _NONE if choice is None else below(node.cells[choice])
            case Lookup():
                return Lookup(node.by, {key: below(cell) for key, cell in node.cells.items()})
            case Bands():
                cells = tuple(map(below, node.cells))
                return Bands(below(node.key), node.edges, cells, below(node.beyond), node.inclusive)
            case Remark():
                return below(node.inner)
        return node

    def _choice(self, name: str) -> str | None:
        choice = self._given_choices.get(name, self._model.inputs[name].default_choice)
        if choice is not None:
            self._choices[name] = choice
        return choice

    def _named(self, name: str, unfinished: frozenset[str]) -> Node:
        """Inputs that derive from each other are written out, or their cells would form a loop."""
        if name in unfinished:
            return _NONE
        if not self._with_steps or self._is_only_typed(name) or self._rests_on(name) & unfinished:
            return self._definition(name, unfinished | {name})
        if name not in self._steps:
            self._steps[name] = assuming(self._definition(name, frozenset({name})), {})
        return Name(name)

    def _is_only_typed(self, name: str) -> bool:
        declared = self._model.inputs.get(name)
        if declared is None or declared.derivations or declared.default is not None:
            return False
        return len(self._sources(name)) == 1

    def _definition(self, name: str, unfinished: frozenset[str]) -> Node:
        declared = self._model.inputs.get(name)
        if declared is None:
            return self._open(self._model.factors[name].node, unfinished)
        typed: list[tuple[Node, Node]] = [
            (IsGiven(cell), Name(cell)) for cell in self._sources(name)
        ]
        derived = [
            (when, self._open(node, unfinished))
            for needed, node in declared.derivations
            if (when := self._all_known(needed, unfinished)) != FALSE
        ]
        value: Node = _NONE
        if declared.default is not None:
            value = self._open(declared.default, unfinished)
            value = value if name in BASIS_INPUTS else Remark("note", _DEFAULT_OF + name, value)
        for when, node in reversed(
            derived + typed if declared.entry.derive_first else typed + derived
        ):
            value = If(when, node, value)
        return value

    def _rests_on(self, name: str) -> set[str]:
        reached = list(self._mentioned(name))
        for each in reached:  # grows as it is read
            reached += self._mentioned(each).difference(reached)
        return set(reached)

    def _mentioned(self, name: str) -> set[str]:
        if name not in self._mentions:
            declared, found = self._model.inputs.get(name), set[str]()
            if declared is None:
                found.update(names_in(self._model.factors[name].node))
            else:
                found.update(names_in(declared.default or _NONE))
                for needed, node in declared.derivations:
                    found.update(needed, names_in(node))
            self._mentions[name] = found
        return self._mentions[name]

    def _reach(self, node: Node) -> _Reach:
        match node:
            case Name():
                if node.name not in self._reach_of:
                    below = self._reach(self._steps.get(node.name, _NONE))
                    self._reach_of[node.name] = {node.name: TRUE, **below}
                return self._reach_of[node.name]
            case IsGiven():
                return {node.name: FALSE}  # asked about, but its value is not read
            case IsOneOf():
                return {node.name: TRUE}
            case Remark():
                return {node.text: TRUE, **self._reach(node.inner)}
            case If() if is_plain(node.condition):
                sides = (node.condition, node.then), (negated(node.condition), node.otherwise)
                return _merged([self._reach(node.condition), *(self._under(*s) for s in sides)])
            case Lookup():
                choices_of = defaultdict(list)
                for choice, cell in node.cells.items():
                    for key, when in self._reach(cell).items():
                        choices_of[key, when].append(choice)
                found: list[_Reach] = [{node.by: TRUE}]
                for (key, when), choices in choices_of.items():
                    is_all = len(choices) == len(node.cells)
                    found.append(
                        {key: all_of(when, TRUE if is_all else IsOneOf(node.by, (*choices,)))}
                    )
                return _merged(found)
        return _merged([self._reach(child) for child in children(node)])

    def _under(self, guard: Node, node: Node) -> _Reach:
        return {key: all_of(guard, when) for key, when in self._reach(node).items()}

    def _over_ratings(self) -> Iterator[tuple[Node, str]]:
        for name, declared in self._model.inputs.items():
            if rating := declared.entry.at_most:
                most = Call("*", (Name(rating), Number(1 + _SLACK)))
                over = self.tree(Call(">", (Name(name), most)))
                both = self._all_known((name, rating), frozenset())
                yield _where(both, over), f"{name} is above {rating}. {OVERSTRESS_MEND}"

    def _out_of_range(self, declared: Input, needed: _Reach) -> Iterator[tuple[Node, str]]:
        name, entry = declared.name, declared.entry
        if declared.is_choice:
            return
        cell = self._sources(name)[0] if self._is_only_typed(name) else name
        value, tests, allowed = Name(cell), [], []
        for sign, words, limit, slack in (
            ("<", "at least", entry.min, 0),
            ("<=", "above", entry.above, 0),
            (">", "at most", entry.max, _SLACK),
        ):
            if limit is not None:
                tests.append(Call(sign, (value, Number(limit + slack))))
                allowed.append(f"{words} {limit:g}")
        if entry.whole:
            tests.append(Call("!=", (value, Call("round", (value, Number(0.0))))))
            allowed.append("a whole number")
        # A default is never at fault.
        stated = all_of(needed.get(cell, FALSE), self._known(name))
        yield _where(stated, joined("or", tests)), f"{name} must be {' and '.join(allowed)}."


def _possible(told: Sequence[tuple[Node, str]]) -> Told:
    return tuple((condition, text) for condition, text in told if condition != FALSE)


def _where(guard: Node, test: Node) -> Node:
    return assuming(If(guard, test, FALSE), {})


def _merged(reaches: Sequence[_Reach]) -> _Reach:
    merged: dict[str, Node] = {}
    for reach in reaches:
        for key, when in reach.items():
            merged[key] = any_of(merged[key], when) if key in merged else when
    return merged
