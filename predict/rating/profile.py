"""Mission profiles: each phase is rated in its own conditions and weighted by its share of time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from partlib.library import Library
from predict.bom.model import Given, Source
from predict.errors import Place, refusal
from predict.rating.batch import Batch
from predict.rating.batching import Batcher
from predict.rating.inventory import Inventory
from predict.rating.rate import Conditions, Rating, rate
from predict.settings import Phase

_WHOLE_MISSION = Phase.model_construct(name="mission", share=1.0)


@dataclass(frozen=True, eq=False)
class RatedPhase:
    phase: Phase
    rating: Rating  # as if switched on
    dormancy: tuple[Batch, ...]  # for a phase that is off: the multipliers of the running rates

    @cached_property
    def multiplier(self) -> NDArray[np.float64]:
        found = np.full(len(self.rating.inventory), 1.0 if self.phase.on else np.nan)
        for batch in self.dormancy:
            found[batch.lines] = batch.evaluation.rate
        return found

    @property
    def fpmh_each(self) -> NDArray[np.float64]:
        return self.rating.fpmh_each * self.multiplier


@dataclass(frozen=True, eq=False)
class Profile:
    """A prediction without phases has one, which is the whole mission."""

    phases: tuple[RatedPhase, ...]

    @property
    def main(self) -> Rating:
        """The phase whose factors and inputs are shown: the longest of those switched on."""
        return max(self.phases, key=lambda rated: (rated.phase.on, rated.phase.share)).rating

    @cached_property
    def fpmh_each(self) -> NDArray[np.float64]:
        """The mean over calendar time. A line that any phase cannot rate is NaN."""
        return np.sum([rated.phase.share * rated.fpmh_each for rated in self.phases], axis=0)

    @cached_property
    def reasons(self) -> dict[int, str]:
        if len(self.phases) == 1 and self.phases[0].phase.on:
            return dict(self.main.reasons)
        found = dict(self.main.reasons)
        for rated in self.phases:
            lost = np.isnan(rated.fpmh_each) & (self.main.status == "rated")
            for line in np.flatnonzero(lost).tolist():
                reason = rated.rating.reasons.get(line, "the library has no dormant rate for it.")
                found.setdefault(line, f'in phase "{rated.phase.name}", {reason}')
        return found


def rate_profile(
    inventory: Inventory, library: Library, conditions: Conditions, phases: Sequence[Phase] = ()
) -> Profile:
    rated = []
    for phase in phases or (_WHOLE_MISSION,):
        own = {"environment": phase.environment, "temperature": phase.temperature}
        changed = {name: value for name, value in own.items() if value is not None}
        rating = rate(inventory, library, replace(conditions, **changed))  # type: ignore[arg-type]
        rated.append(RatedPhase(phase, rating, () if phase.on else _dormancy(rating, library)))
    return Profile(tuple(rated))


def _dormancy(rating: Rating, library: Library) -> tuple[Batch, ...]:
    model = library.named_model("dormant")
    if model is None:
        cause = f"the library {library.id} has no rates for parts that are switched off."
        mend = "Add [model.dormant] to it, or leave every phase on."
        raise refusal(cause, mend, Place(subject="phases"))
    lines = rating.inventory.lines
    families = lines["family"].to_numpy(dtype=object).copy()
    is_listed_board = lines["part_type"].str.startswith("board.").to_numpy(bool)
    families[(lines["row"].to_numpy() == 0) | is_listed_board] = "board"
    declared = model.inputs.get("family")
    if declared:
        known = {family for family in set(families) if declared.choice_for(family)}
        families[[family not in known for family in families]] = "other"
    column = Given.from_source(Source("inferred", note="the part's family"), families)
    batcher = Batcher(rating.inventory.with_given("family", column))
    lines_rated = np.flatnonzero(rating.status == "rated")
    return tuple(batcher.add(model, "", "stress", lines_rated)) if len(lines_rated) else ()
