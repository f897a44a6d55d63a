"""Lines that share a model and a plan, evaluated together."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from partlib.evaluate import Column, Evaluation, Flag
from partlib.library import Method
from partlib.model import BASIS_INPUTS
from partlib.plan import Plan
from predict.bom.model import Given, Origin
from predict.rating.inventory import Lines

# From the firmest to the weakest. A derived value is as weak as the weakest that it rests on.
ORIGINS: tuple[Origin, ...] = ("bom", "parts", "inferred", "setting", "default")


@dataclass(frozen=True, eq=False)
class Batch:
    part_type: str  # "" for a supplier's figure on a part of no known type
    method: Method
    plan: Plan
    lines: Lines  # positions in the inventory
    numbers: Mapping[str, NDArray[np.float64]]  # the given numeric inputs, a value for each line
    choices: Mapping[str, str]  # the given choices
    evaluation: Evaluation
    given: Mapping[str, Given]  # of the whole inventory

    def column(self, value: Column) -> NDArray[np.float64]:
        """A value of the evaluation, with one entry for each line."""
        return np.broadcast_to(value, self.lines.shape)

    def flagged(self, flag: Flag) -> Lines:
        """Positions within this batch."""
        return np.flatnonzero(self.column(self.evaluation.flags[flag]))

    @cached_property
    def inputs(self) -> list[str]:
        return [name for name, step in self.plan.steps.items() if step.role != "factor"]

    @cached_property
    def factors(self) -> list[str]:
        return [name for name, step in self.plan.steps.items() if step.role == "factor"]

    @cached_property
    def defaulted(self) -> list[str]:
        """The part's own inputs that took a default; the run's basis is stated elsewhere."""
        steps = self.plan.steps
        return [
            name for name in steps if steps[name].role == "default" and name not in BASIS_INPUTS
        ]

    def roots(self, name: str) -> list[str]:
        """The given and defaulted inputs that a step rests on, the part's own first."""
        steps = {**self.plan.steps, **self.plan.check_steps}
        if name not in steps:
            return []
        reached = [name]
        for each in reached:  # grows as it is read
            if steps[each].role in ("derived", "factor"):
                reached += [used for used in steps[each].uses if used not in reached]
        found = [each for each in reached if steps[each].role in ("given", "default")]
        return sorted(found, key=lambda each: each in BASIS_INPUTS)

    def origins(self, name: str) -> NDArray[np.intp]:
        """An input's origin on each line, as a position in ORIGINS."""
        roots = self.roots(name)
        ranks = np.zeros(len(self.lines), np.intp)
        for root in [each for each in roots if each not in BASIS_INPUTS] or roots:
            if self.plan.steps[root].role == "default":
                return np.full(len(self.lines), ORIGINS.index("default"))
            column = self.given[root]
            by_source = np.array([ORIGINS.index(source.origin) for source in column.sources])
            ranks = np.maximum(ranks, by_source[column.source_of[self.lines]])
        return ranks
