"""Every line's calculation as data for the report's script, each distinct piece worked once.

The script only looks texts up: no figure is rounded, and no formula evaluated, in the browser.
"""

from collections.abc import Callable, Hashable, Iterable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from partlib.equation import Values, equation, table_source
from partlib.tree import Number, names_in
from predict.errors import Place
from predict.rating.batch import ORIGINS, Batch
from predict.rating.calculation import FactorValue, InputValue, calculation
from predict.report.figures import FACTOR_DIGITS, figure
from predict.report.run_words import METHOD_NAMES

Key = TypeVar("Key", bound=Hashable)


class Coded(NamedTuple):
    """A column that holds each distinct entry once. `codes` is empty if there is only one."""

    entries: list[Any]
    codes: list[int]

    def at(self, position: int) -> Any:
        return self.entries[self.codes[position] if self.codes else 0]


def coded(keys: Iterable[Key], entry: Callable[[Key], object] = lambda key: key) -> Coded:
    seen: dict[Key, int] = {}
    codes = [seen.setdefault(key, len(seen)) for key in keys]
    return Coded([entry(key) for key in seen], codes if len(seen) > 1 else [])


def coded_numbers(values: Any, entry: Callable[[float], object]) -> Coded:
    if not np.ndim(values):
        return Coded([entry(float(values))], [])
    distinct, codes = np.unique(np.asarray(values, dtype=float), return_inverse=True)
    entries = [entry(value) for value in distinct.tolist()]
    return Coded(entries, codes.tolist() if len(entries) > 1 else [])


def batch_data(batch: Batch) -> dict[str, Any]:
    """What the batch's lines share, and a `Coded` column for what they do not."""
    first, rate = calculation(batch, 0), batch.plan.rate
    in_rate = names_in(rate)
    return {
        "model": f"{first.model}: {METHOD_NAMES[first.method]}",
        "section": first.section,
        "equation": first.equation,
        "filled": _worked(batch, in_rate, lambda values: equation(rate, values)),
        "result": coded_numbers(batch.evaluation.rate, lambda fpmh: figure(fpmh, FACTOR_DIGITS)),
        "factors": [_factor(batch, each, each.name in in_rate) for each in first.factors],
        "inputs": [_input(batch, given) for given in first.inputs],
    }


def _worked(batch: Batch, names: Iterable[str], work: Callable[[Values], object]) -> Coded:
    values = batch.evaluation.values
    used = sorted(set(names) & set(values))
    fixed = {name: float(values[name]) for name in used if not np.ndim(values[name])}
    varying = [name for name in used if name not in fixed]
    if not varying:
        return Coded([work(fixed)], [])
    rows = zip(*(batch.column(values[name]).tolist() for name in varying), strict=True)
    return coded(rows, lambda row: work(fixed | dict(zip(varying, row, strict=True))))


def _factor(batch: Batch, factor: FactorValue, in_rate: bool) -> dict[str, Any]:
    node = batch.plan.steps[factor.name].node
    assert node is not None

    def work(values: Values) -> tuple[str, str, str]:
        value, filled = values[factor.name], equation(node, values)
        is_figure = filled == equation(Number(value))
        return _plain(value), table_source(node, values), "" if is_figure else filled

    return {
        "symbol": factor.symbol,
        "in_row": in_rate or factor.symbol.startswith("π"),  # the rest are steps on the way
        "title": factor.title,
        "formula": equation(node),
        "section": factor.section,
        "worked": _worked(batch, (factor.name, *names_in(node)), work),
    }


def _plain(value: float) -> str:
    """A table's 3 stays 3, and does not become 3.000."""
    text = figure(value, FACTOR_DIGITS)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def _input(batch: Batch, given: InputValue) -> dict[str, Any]:
    name = given.name
    data = {"name": name, "unit": given.unit}
    value = (
        Coded([given.value], [])
        if isinstance(given.value, str)
        else coded_numbers(batch.evaluation.values[name], lambda number: f"{number:,.6g}")
    )
    if batch.plan.steps[name].role != "given":
        origins = coded(batch.origins(name).tolist(), lambda rank: (ORIGINS[rank], given.source))
        return data | {"value": value, "origin": origins, "rows": None}
    column = batch.given[name]

    def origin(code: int) -> tuple[str, str]:
        """A source in a file ends in "cell F" or "row ", and the script adds the line's row."""
        source = column.sources[code]
        if not source.file:
            return source.origin, f"from {source.note}"
        place = Place(source.file, source.sheet, 1, source.column)
        return source.origin, str(place).removesuffix("1")

    codes = column.source_of[batch.lines]
    in_file = np.array([bool(source.file) for source in column.sources])[codes]
    rows = np.where(in_file, column.rows[batch.lines], 0).tolist() if in_file.any() else None
    return data | {"value": value, "origin": coded(codes.tolist(), origin), "rows": rows}
