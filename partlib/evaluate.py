"""A plan to numbers, a whole column at a time."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from partlib.build import PLACEHOLDER
from partlib.errors import LibraryError, did_you_mean
from partlib.model import Input, Model
from partlib.plan import Plan, make_plan
from partlib.tree import (
    BAND_DECIMALS,
    OPERATIONS,
    Bands,
    Call,
    If,
    Level,
    Missing,
    Name,
    Node,
    Number,
    Picked,
    Remark,
)

# A float, or an array of any shape. Shapes broadcast, so a column of temperatures laid across the
# lines gives a whole sweep in one pass.
Column = Any

OVERSTRESS_MEND = (
    "The models do not hold under overstress. Correct the cell or choose another part."
)
_RATING_SLACK = 1e-9  # 100 mW must not exceed 0.1 W by a rounding error


class Flag(NamedTuple):
    """Something to say of a line. `{name}` in the text stands for that value on the line."""

    level: Level
    text: str
    input: str | None = None
    mend: str = ""


Flags = dict[Flag, Column]  # the mask of the lines that each holds for


@dataclass(frozen=True, eq=False)
class Evaluation:
    rate: Column  # NaN where a flag of level error or unrated holds
    values: Mapping[str, Column]
    flags: Mapping[Flag, Column]


def fill_in(text: str, values: Mapping[str, Column], line: int = 0) -> str:
    """A flag's text with the values of one line."""

    def value(name: str) -> str:
        column = np.ravel(values[name])
        return f"{column[line if column.size > 1 else 0]:,.6g}"

    return PLACEHOLDER.sub(lambda found: value(found[1]) if found[1] in values else found[0], text)


def evaluate(plan: Plan, columns: Mapping[str, Column]) -> Evaluation:
    """`columns` holds each numeric input that the plan takes as given."""
    run = Run()
    faults: Flags = {}
    steps = {**plan.steps, **plan.check_steps}
    with np.errstate(all="ignore"):
        for name, step in steps.items():
            if step.node is not None:
                run.values[name], run.flags[name] = run.value(step.node)
            elif not plan.model.inputs[name].is_choice:
                run.values[name], run.flags[name] = columns[name], {}
        stated = {
            name: run.values[name]
            for name, step in steps.items()
            if step.role in ("given", "derived") and name in run.values
        }
        for name in stated:
            _add(faults, dict(_range_flags(plan.model.inputs[name], stated, name in plan.steps)))
        rate, flags = run.value(plan.rate)
        _add(faults, flags)
        for check, condition in plan.checks:
            holds, unknown = run.value(condition)
            broken = np.logical_not(holds) & np.logical_not(_any(unknown, ("unrated",)))
            _add(faults, {Flag(check.otherwise, check.message, check.input): broken})
        refused = _any(faults, ("error", "unrated"))
        unsound = np.logical_not(np.isfinite(rate) & (rate >= 0)) & np.logical_not(refused)
        _add(faults, {Flag("unrated", "its model gives no usable rate at these inputs."): unsound})
        return Evaluation(np.where(refused | unsound, np.nan, rate), run.values, faults)


def evaluate_one(model: Model, inputs: Mapping[str, float | str]) -> tuple[Plan, Evaluation]:
    """One part, from plain values. An input that the model lacks is an error here."""
    numbers, choices = {}, {}
    for name, value in inputs.items():
        declared = model.inputs.get(name)
        if declared is None and name == "environment":
            continue
        if declared is None:
            mend = did_you_mean(name, model.inputs).strip()
            raise LibraryError(model.title, f"{name} is not an input of this model.", mend)
        choice = declared.choice_for(value)
        if choice is not None:
            choices[name] = choice
        elif declared.is_choice or isinstance(value, str):
            raise LibraryError(model.title, f'"{value}" cannot be its {name}.')
        else:
            numbers[name] = float(value)
    plan = make_plan(model, numbers, choices)
    return plan, evaluate(plan, numbers)


def _range_flags(
    declared: Input, stated: Mapping[str, Column], is_used: bool
) -> Iterator[tuple[Flag, Column]]:
    name, entry, value = declared.name, declared.entry, stated[declared.name]
    unit = "" if entry.unit in ("", "ratio") else f" {entry.unit}"
    is_ = f"{name} {{{name}}}{unit} is"
    mend = "Correct the cell."
    if entry.at_most and entry.at_most in stated:
        text = f"{is_} above the rated {{{entry.at_most}}}{unit}."
        over = value > stated[entry.at_most] * (1 + _RATING_SLACK)
        yield Flag("error", text, name, OVERSTRESS_MEND), over
    if entry.min is not None:
        yield Flag("error", f"{is_} below {entry.min:g}{unit}.", name, mend), value < entry.min
    if entry.above is not None:
        text = f"{is_} not above {entry.above:g}{unit}."
        yield Flag("error", text, name, mend), value <= entry.above
    if entry.max is not None:
        if name == "stress":
            mend = f"Write a ratio as 0.4 or 40%. {OVERSTRESS_MEND}"
        over = value > entry.max + _RATING_SLACK
        yield Flag("error", f"{is_} above {entry.max:g}{unit}.", name, mend), over
    if entry.whole:
        text = f"{is_} not a whole number."
        yield Flag("error", text, name, mend), np.abs(value - np.round(value)) > 0
    if entry.printed and is_used:
        low, high = entry.printed
        text = f"The {name} lies outside the printed {low:,.10g} to {high:,.10g}{unit}."
        rounded = np.round(value, BAND_DECIMALS)
        yield Flag("note", text, name), (rounded < low) | (rounded > high)


def _add(flags: Flags, more: Mapping[Flag, Column], where: Column = np.True_) -> None:
    for flag, mask in more.items():
        held = mask & where
        if np.count_nonzero(held):  # several times quicker than `any` on a short column
            flags[flag] = flags[flag] | held if flag in flags else held


def _any(flags: Flags, levels: tuple[Level, ...]) -> Column:
    masks = (mask for flag, mask in flags.items() if flag.level in levels)
    return OPERATIONS["or"](np.False_, *masks)


class Run:
    """Flags travel with values, so a remark in a branch not taken reaches no line."""

    def __init__(self) -> None:
        self.values: dict[str, Column] = {}
        self.flags: dict[str, Flags] = {}

    def value(self, node: Node) -> tuple[Column, Flags]:
        flags: Flags = {}
        match node:
            case Number():
                return node.value, flags
            case Name():
                return self.values[node.name], self.flags[node.name]
            case Picked():
                return self.value(node.cell)
            case Call():
                arguments = [self._into(flags, argument) for argument in node.arguments]
                return OPERATIONS[node.operation](*arguments), flags
            case Remark():
                flags[Flag(node.level, node.text)] = np.True_
                return self._into(flags, node.inner), flags
            case Missing():
                return np.nan, {Flag("unrated", node.reason): np.True_}
            case If():
                holds = np.asarray(self._into(flags, node.condition), dtype=bool)
                return self._select(
                    flags, np.where(holds, 0, 1), (node.then, node.otherwise)
                ), flags
            case Bands():
                key = np.round(self._into(flags, node.key), BAND_DECIMALS)
                band: Column = np.searchsorted(
                    node.edges, key, "left" if node.inclusive else "right"
                )
                band = np.where(np.isnan(key), -1, band)
                return self._select(flags, band, (*node.cells, node.beyond)), flags
        raise TypeError(f"a plan holds no such node: {node}")

    def _into(self, flags: Flags, node: Node, where: Column = np.True_) -> Column:
        value, raised = self.value(node)
        if raised:
            _add(flags, raised, where)
        return value

    def _select(self, flags: Flags, chosen: Column, branches: tuple[Node, ...]) -> Column:
        result: Column = np.nan
        for index, branch in enumerate(branches):
            taken = chosen == index
            if np.count_nonzero(taken):
                result = np.where(taken, self._into(flags, branch, taken), result)
        return result
