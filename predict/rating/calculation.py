"""One line's whole calculation, in words and numbers, for `explain` and the report."""

from dataclasses import dataclass

from partlib.equation import equation, symbol, table_source
from partlib.model import Model
from partlib.tree import Number, Picked, Remark, walk
from predict.bom.model import Origin
from predict.rating.batch import ORIGINS, Batch


@dataclass(frozen=True)
class InputValue:
    name: str
    title: str
    value: float | str
    unit: str
    origin: Origin
    source: str  # the cell, the derivation, or where the default comes from


@dataclass(frozen=True)
class FactorValue:
    name: str
    symbol: str
    title: str
    value: float
    formula: str  # "" for a figure read straight from a table
    filled: str
    table: str  # which cell of its table applied
    section: str


@dataclass(frozen=True)
class Calculation:
    model: str
    method: str
    section: str
    equation: str
    filled: str
    result: float
    factors: tuple[FactorValue, ...]
    inputs: tuple[InputValue, ...]


def calculation(batch: Batch, at: int) -> Calculation:
    """`at` is the line's position in its batch, as `Rating.locate` gives it."""
    plan, evaluation = batch.plan, batch.evaluation
    values = {name: _one(value, at) for name, value in evaluation.values.items()}
    return Calculation(
        plan.model.title,
        batch.method,
        plan.model.reference,
        equation(plan.rate),
        equation(plan.rate, values),
        _one(evaluation.rate, at),
        tuple(_factor(batch, name, values) for name in batch.factors),
        tuple(_input(batch, name, at, values) for name in batch.inputs),
    )


def _one(value: object, at: int) -> float:
    return float(value[at] if getattr(value, "ndim", 0) else value)  # type: ignore[index, arg-type]


def _factor(batch: Batch, name: str, values: dict[str, float]) -> FactorValue:
    model: Model = batch.plan.model
    node, factor = batch.plan.steps[name].node, model.factors[name]
    assert node is not None
    filled = equation(node, values)
    is_figure = all(isinstance(each, Number | Picked | Remark) for each in walk(node))
    is_figure = is_figure or filled == equation(Number(values[name]), values)
    return FactorValue(
        name,
        symbol(name),
        factor.title,
        values[name],
        "" if is_figure else equation(node),
        "" if is_figure else filled,
        table_source(node, values),
        factor.reference or model.reference,
    )


def _input(batch: Batch, name: str, at: int, values: dict[str, float]) -> InputValue:
    step, entry = batch.plan.steps[name], batch.plan.model.inputs[name].entry
    if step.role == "given":
        column, line = batch.given[name], int(batch.lines[at])
        told = column.source(line)
        origin = told.origin
        source = str(column.place(line)) if told.file else f"from {told.note}"
    else:
        origin = ORIGINS[batch.origins(name)[at]]
        source = entry.default_from or "the library's default"
        if step.role == "derived" and step.node is not None:
            source = f"= {equation(step.node)}"
    value = batch.plan.choices[name] if entry.choices else values[name]
    unit = "" if entry.unit == "ratio" else entry.unit
    return InputValue(name, entry.title, value, unit, origin, source)
