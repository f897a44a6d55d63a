"""Lines that tell a value by two routes, or only half of what one route needs."""

from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from partlib.model import BASIS_INPUTS, TEMPERATURE, Model
from predict.bom.model import Given
from predict.rating.batch import Batch
from predict.rating.inventory import Lines


def in_a_cell(column: Given, lines: Lines) -> NDArray[np.bool_]:
    """Whether the user wrote each line's value, in the BOM or the parts list."""
    written = [source.origin in ("bom", "parts") for source in column.sources]
    return np.array([*written, False])[column.source_of[lines]]  # no source is -1


def drop_outranked_guesses(
    model: Model, values: dict[str, NDArray[np.float64]], given: Mapping[str, Given], lines: Lines
) -> None:
    """Blank the inferred values that would otherwise displace what the user wrote.

    Gates guessed from a part number give way to a count of transistors, and a rating guessed from
    a footprint to a stress. A rating that is exceeded stays, so that the overstress is reported.
    """
    for name in [each for each in values if model.inputs[each].derivations]:
        declared, stated = model.inputs[name], in_a_cell(given[name], lines)
        for needed, _ in declared.derivations:
            own = [each for each in needed if each not in BASIS_INPUTS]
            if not own or not all(each in values for each in own):
                continue
            written = {each: in_a_cell(given[each], lines) for each in own}
            values[name][~stated & np.all(list(written.values()), axis=0)] = np.nan
            if not declared.entry.derive_first:
                continue
            displaced = stated & ~np.isnan([values[each] for each in (name, *own)]).any(axis=0)
            for each in own:
                if (rating := model.inputs[each].entry.at_most) in own:
                    displaced &= values[each] <= values[str(rating)]
            for each in own:
                values[each][displaced & ~written[each]] = np.nan


def idle_cells(batch: Batch) -> Iterator[tuple[str, Lines]]:
    """Each cell that would replace a default if its companion were given, with its lines."""
    inputs, steps = batch.plan.model.inputs, batch.plan.steps
    known = {*batch.numbers, *batch.choices, *BASIS_INPUTS}
    known |= {name for name, step in steps.items() if step.role == "derived"}
    ratings = {declared.entry.at_most for declared in inputs.values()}
    told = " ".join(flag.text for flag in batch.evaluation.flags)
    for cell in (each for each in batch.numbers if each not in steps and each not in ratings):
        for name in batch.defaulted if f"{cell} is not used" not in told else ():
            routes = [
                [each for each in needed if each not in known and inputs[each].default is None]
                for needed, _ in inputs[name].derivations
                if cell in needed and all(each in inputs for each in needed)
            ]
            if routes := [route for route in routes if route]:
                fewest = min(map(len, routes))
                lacking = dict.fromkeys(" and ".join(r) for r in routes if len(r) == fewest)
                text = f"With no {' or '.join(lacking)}, the {cell} does not give the {name}."
                yield text, batch.lines[in_a_cell(batch.given[cell], batch.lines)]


def idle_temperatures(batch: Batch) -> Iterator[tuple[str, Lines]]:
    """Lines rated at the run's ambient, although they state a temperature of another kind."""
    if TEMPERATURE not in batch.plan.steps:
        return
    ambient = batch.given.get(TEMPERATURE)
    for name in ("junction_temperature", "case_temperature"):
        if name in batch.given and name not in batch.plan.steps:
            idle = in_a_cell(batch.given[name], batch.lines)
            idle &= ~in_a_cell(ambient, batch.lines) if ambient else True
            text = f"The {name} does not change this rate. Give the part's own temperature."
            yield text, batch.lines[idle]
