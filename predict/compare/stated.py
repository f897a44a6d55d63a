"""What a saved result keeps so that its lines can be rated again, by either method."""

import math
from functools import cache
from typing import Any

import numpy as np

from partlib.library import Library, Method
from partlib.model import BASIS_INPUTS, QUALITY, Input
from predict.bom.values import numbers
from predict.prediction import Prediction
from predict.rating.profile import Profile
from predict.rating.rate import by_part_type

Stated = dict[str, float | str]


def declared_inputs(library: Library, part_type: str) -> dict[str, Input]:
    """The inputs that any model of a part type reads."""
    methods: tuple[Method, ...] = ("supplier", "count", "stress")
    models = (library.model(part_type or None, method) for method in methods)
    return {name: each for model in models if model for name, each in model.inputs.items()}


def stated_inputs(prediction: Prediction) -> list[Stated]:
    """Each line's own inputs, and its block's, in the library's units and words.

    A user's cell that cannot be read stays as text, so that a method that needs it refuses it.
    """
    rating, own = prediction.rating, prediction.project.inventory
    inventory = rating.inventory
    found: list[Stated] = [{} for _ in range(len(inventory))]
    parsed = cache(lambda name, unit: numbers(inventory.given[name], unit)[0])
    counted = np.isin(rating.status, ("rated", "unrated"))
    of_dies: dict[str, dict[str, Input]] = {}
    for batch in rating.batches:
        if batch.method == "die":
            of_dies.setdefault(batch.part_type, {}).update(batch.plan.model.inputs)
    for part_type, lines in by_part_type(inventory, counted):
        inputs = of_dies.get(part_type, {}) | declared_inputs(prediction.library, part_type)
        for name in sorted(inputs.keys() & inventory.given.keys()):
            column, declared = inventory.given[name], inputs[name]
            at = lines[column.present[lines]]
            if name in BASIS_INPUTS:  # the run's settings have been filled in
                is_setting = np.array([source.origin == "setting" for source in column.sources])
                at = at[own.has(name)[at] | ~is_setting[column.source_of[at]]]
            cells = column.cells[at].tolist()
            if declared.is_choice:
                words = {cell: _word(declared, cell) for cell in set(cells)}
                values = [words[cell] for cell in cells]
            else:
                read = parsed(name, declared.entry.unit)[at].tolist()
                values = [value if math.isfinite(value) else None for value in read]
            for line, cell, value in zip(at.tolist(), cells, values, strict=True):
                if value is not None:
                    found[line][name] = value
                elif column.source(line).origin != "inferred":
                    found[line][name] = str(cell)
    for hybrid in rating.hybrids:
        found[hybrid.line].pop(hybrid.contents.input, None)
    return found


def _word(declared: Input, cell: object) -> str | None:
    """A quality stays as written, since "commercial" is another level in each family."""
    choice = declared.choice_for(cell)
    return cell if choice and declared.name == QUALITY and isinstance(cell, str) else choice


def hybrid_shares(profile: Profile) -> dict[int, dict[str, Any]]:
    """For each die, its hybrid's line and what one such die adds to one hybrid's rate."""
    found: dict[int, dict[str, Any]] = {}
    for index, hybrid in enumerate(profile.main.hybrids):
        quantities = profile.main.inventory.lines["quantity"].to_numpy()[hybrid.members]
        added = np.zeros(len(hybrid.members))
        for rated in profile.phases:
            bare = np.full(len(hybrid.members), np.nan)
            for at, line in enumerate(rated.rating.hybrids[index].members.tolist()):
                if located := rated.rating.locate(line):
                    bare[at] = located[0].column(located[0].evaluation.rate)[located[1]]
            whole = rated.phase.share * rated.fpmh_each[hybrid.line]
            added += whole * bare / (np.nansum(bare * quantities) or np.nan)
        for line, fpmh in zip(hybrid.members.tolist(), added.tolist(), strict=True):
            found[line] = {"line": hybrid.line, "fpmh_each": fpmh if math.isfinite(fpmh) else None}
    return found
