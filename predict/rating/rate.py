"""Rate every line of an inventory under one set of conditions."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from partlib.library import SUPPLIER_RATE, Library, Method
from partlib.model import Model
from predict.bom.model import Source
from predict.errors import raise_if_any
from predict.rating.batch import Batch
from predict.rating.batching import Batcher
from predict.rating.hybrids import Hybrid, find_hybrids, with_contents_rate, with_inherited
from predict.rating.inventory import Inventory, Lines, groups
from predict.rating.supplier import supplier_rates

NO_BATCH = -1


@dataclass(frozen=True)
class Conditions:
    """For every line that has no value of its own. None leaves the library's default."""

    method: Literal["count", "stress"] = "count"
    environment: str | None = None
    temperature: float | None = None
    quality: str | None = None


@dataclass(frozen=True, eq=False)
class Rating:
    inventory: Inventory  # with the conditions filled in
    conditions: Conditions
    batches: tuple[Batch, ...]
    hybrids: tuple[Hybrid, ...]
    status: NDArray[np.object_]  # rated, not_fitted, mechanical or unrated
    fpmh_each: NDArray[np.float64]  # NaN unless rated; 0 for a die, which its hybrid carries
    reasons: Mapping[int, str]  # for each unrated line
    warnings: tuple[str, ...]

    @cached_property
    def batch_of(self) -> NDArray[np.intp]:
        found = np.full(len(self.inventory), NO_BATCH)
        for index, batch in enumerate(self.batches):
            found[batch.lines] = index
        return found

    def locate(self, line: int) -> tuple[Batch, int] | None:
        """The line's batch and its position there, if a model was tried on it."""
        if self.batch_of[line] == NO_BATCH:
            return None
        batch = self.batches[self.batch_of[line]]
        return batch, int(np.searchsorted(batch.lines, line))


def setting_source(name: str) -> Source:
    return Source("setting", note=f"the {name} setting")


def rate(inventory: Inventory, library: Library, conditions: Conditions) -> Rating:
    """Raises InputError for cells that cannot be used, such as a value above its rating."""
    for name in ("environment", "temperature", "quality"):
        inventory = inventory.filled(name, getattr(conditions, name), setting_source(name))
    table = inventory.lines
    recognised = table["status"].to_numpy(dtype=object)
    fitted = recognised != "not_fitted"
    supplied, problems = supplier_rates(inventory, fitted)
    if supplied:
        inventory = inventory.with_given(SUPPLIER_RATE, supplied)
    bought = inventory.has(SUPPLIER_RATE) & fitted
    counted = fitted & (bought | (recognised != "mechanical"))

    batcher = Batcher(inventory)
    faulty = counted & (table["problem"].to_numpy(dtype=object) != "")
    unknown = counted & ~faulty & ~bought & (recognised != "part")
    for column, mask in (("problem", faulty), ("reason", unknown)):
        batcher.reasons.update(table[column][mask].items())
    hybrids = _Rater(batcher, library, conditions).rate(
        counted & ~faulty & ~unknown, bought, counted
    )
    raise_if_any([*problems, *batcher.problems()])

    fpmh_each = np.full(len(inventory), np.nan)
    for batch in batcher.batches:
        fpmh_each[batch.lines] = batch.evaluation.rate
    for hybrid in hybrids:
        fpmh_each[hybrid.members] *= 0
    status = np.where(counted, "rated", recognised).astype(object)
    status[counted & np.isnan(fpmh_each)] = "unrated"
    warnings = (*batcher.ignored_columns(), *_quality_warnings(batcher, conditions))
    return Rating(
        batcher.inventory,
        conditions,
        tuple(batcher.batches),
        hybrids,
        status,
        fpmh_each,
        batcher.reasons,
        warnings,
    )


def by_part_type(inventory: Inventory, chosen: NDArray[np.bool_]) -> Iterator[tuple[str, Lines]]:
    lines = np.flatnonzero(chosen)
    part_types = inventory.lines["part_type"].to_numpy(dtype=object)
    for group in groups(pd.factorize(part_types[lines])[0], lines):
        yield part_types[group[0]], group


class _Rater:
    def __init__(self, batcher: Batcher, library: Library, conditions: Conditions) -> None:
        self._batcher, self._library, self._method = batcher, library, conditions.method

    def rate(
        self, ready: NDArray[np.bool_], bought: NDArray[np.bool_], counted: NDArray[np.bool_]
    ) -> tuple[Hybrid, ...]:
        """Contents come first, since their sum is an input of their hybrid."""
        batcher = self._batcher
        containers = {
            line: model
            for part_type, lines in by_part_type(batcher.inventory, ready & ~bought)
            if (model := self._model(part_type)[0]).contents
            for line in lines.tolist()
        }
        hybrids = tuple(find_hybrids(batcher.inventory, containers, counted, batcher.reasons))
        waiting = ready.copy()
        waiting[list(batcher.reasons)] = False
        quantities = batcher.inventory.lines["quantity"].to_numpy()
        for hybrid in hybrids:
            inside = np.zeros_like(waiting)
            inside[hybrid.members] = waiting[hybrid.members]
            waiting &= ~inside
            batcher.inventory = with_inherited(batcher.inventory, hybrid)
            dies = self._add(inside, bought, hybrid.model)
            summed = sum(np.nansum(die.evaluation.rate * quantities[die.lines]) for die in dies)
            batcher.inventory = with_contents_rate(batcher.inventory, hybrid, float(summed))
        self._add(waiting, bought, None)
        return hybrids

    def _add(
        self, chosen: NDArray[np.bool_], bought: NDArray[np.bool_], within: Model | None
    ) -> list[Batch]:
        batcher, added = self._batcher, []
        for part_type, lines in by_part_type(batcher.inventory, chosen & bought):
            model = self._library.model(part_type or None, "supplier")
            assert model is not None
            added += batcher.add(model, part_type, "supplier", lines)
        for part_type, lines in by_part_type(batcher.inventory, chosen & ~bought):
            model, method = self._model(part_type, within)
            added += batcher.add(model, part_type, method, lines)
        return added

    def _model(self, part_type: str, within: Model | None = None) -> tuple[Model, Method]:
        """A part that lacks the chosen method's model is rated by the other method."""
        methods: tuple[Method, ...] = ("die" if within else self._method, "stress", "count")
        for method in methods:
            if model := self._library.model(part_type, method, within):
                return model, method
        raise AssertionError(f"{part_type} was recognised, but the library has no model for it")


def _quality_warnings(batcher: Batcher, conditions: Conditions) -> Iterator[str]:
    lacking = batcher.without_setting.get("quality")
    if lacking and conditions.quality != "commercial":
        yield (
            f'Quality "{conditions.quality}" is not a level of every part. These keep their '
            f"commercial or default level: {'; '.join(sorted(lacking))}."
        )
