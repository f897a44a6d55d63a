"""Hybrids: the other lines of a hybrid's assembly are its contents, and are rated as dies."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from partlib.model import Model
from partlib.schema import Contents
from predict.bom.model import Given, Source
from predict.rating.inventory import Inventory, Lines


@dataclass(frozen=True, eq=False)
class Hybrid:
    line: int
    model: Model
    contents: Contents
    members: Lines  # their quantities are per hybrid


def find_hybrids(
    inventory: Inventory,
    models: dict[int, Model],
    counted: NDArray[np.bool_],
    reasons: dict[int, str],
) -> Iterator[Hybrid]:
    """`models` has each hybrid line's model. One that cannot be filled gets a reason instead."""
    assemblies, blocks = (inventory.lines[name].to_numpy() for name in ("assembly", "block"))
    for line, model in models.items():
        assert model.contents is not None
        if inventory.has(model.contents.input)[line]:
            continue
        beside = counted & (assemblies == assemblies[line]) & (blocks == blocks[line])
        beside[line] = False
        members = np.flatnonzero(beside)
        if not assemblies[line] or not len(members) or any(each in models for each in members):
            reasons[line] = (
                "a hybrid is rated from its contents. Give it and its dies an Assembly of their "
                f"own, or give their summed rate as {model.contents.input}."
            )
        else:
            yield Hybrid(line, model, model.contents, members)


def with_inherited(inventory: Inventory, hybrid: Hybrid) -> Inventory:
    """The dies take the hybrid's case temperature and the like, unless a cell of theirs tells."""
    pairs = (("temperature", "temperature"), *hybrid.contents.inherit.items())
    inherited = {theirs: ours for theirs, ours in pairs if inventory.has(ours)[hybrid.line]}
    for theirs, ours in inherited.items():
        takers = np.zeros(len(inventory), bool)
        takers[hybrid.members] = True
        own = inventory.given.get(theirs)
        if own is not None:
            stated = [at for at, source in enumerate(own.sources) if source.origin != "setting"]
            takers &= ~np.isin(own.source_of, stated)
        spread = inventory.given[ours].take(np.full(len(inventory), hybrid.line))
        inventory = inventory.with_given(theirs, spread.only(takers).over(own))
    return inventory


def with_contents_rate(inventory: Inventory, hybrid: Hybrid, fpmh: float) -> Inventory:
    cells = np.full(len(inventory), None, dtype=object)
    cells[hybrid.line] = fpmh
    summed = Given.from_source(Source("inferred", note="the sum of its contents"), cells)
    name = hybrid.contents.input
    return inventory.with_given(name, summed.over(inventory.given.get(name)))
