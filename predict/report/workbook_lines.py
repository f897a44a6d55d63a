"""Lines that share one row of formulas, with their input cells and every value to be stored."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from partlib.excel import TooLarge, computed
from partlib.model import ENVIRONMENT, QUALITY, TEMPERATURE, Model
from partlib.schema import Contents
from partlib.tree import Node
from predict.bom.values import numbers
from predict.prediction import Prediction
from predict.rating.inventory import Inventory, Lines, groups
from predict.rating.profile import RatedPhase
from predict.report.workbook_model import LIVE_CHOICES, LiveModel, Told, live_model, live_rate

# Where a number may come from. A cell is named "place:input".
OWN, HYBRID, CONTENTS, BLOCK, PHASE, SETTING = "own hybrid contents block phase setting".split()
NO_RATE = "The model gives no rate at these inputs."
NO_HYBRID = -1
AGREEMENT = 1e-10

Floats = NDArray[np.float64]
Texts = NDArray[np.object_]


@dataclass(frozen=True, eq=False)
class Worked:
    """A group's cells in one phase."""

    cells: Mapping[str, Any]
    rate: Floats
    multiplier: Floats
    problem: Texts


@dataclass(frozen=True, eq=False)
class Group:
    lines: Lines
    model: Model
    live: LiveModel
    given_choices: Mapping[str, str]
    dormant: Node | None  # the multiplier while switched off
    is_die: bool
    is_rated: bool  # by the run. If so, to lose its rate is an error and not a smaller total.
    entries: Mapping[str, Any]  # each line's own inputs; NaN or None where it has none
    phases: tuple[Worked, ...]
    fpmh_each: Floats


def told(conditions: Told, cells: Mapping[str, Any], count: int) -> Texts:
    """The texts whose conditions hold, each followed by a space."""
    texts = np.full(count, "", dtype=object)
    for condition, text in conditions:
        texts[np.broadcast_to(computed(condition, cells) == 1, count)] += f"{text} "
    return texts


def origins_of(inventory: Inventory, name: str) -> Texts:
    """Each line's origin of an input, or "" where it has none."""
    given = inventory.given.get(name)
    if given is None:
        return np.full(len(inventory), "", dtype=object)
    return np.array([*(source.origin for source in given.sources), ""], object)[given.source_of]


class Grouper:
    """`fixed` gathers the lines that cannot recalculate, each with the reason."""

    def __init__(self, prediction: Prediction, quality: str | None) -> None:
        self._prediction, self._quality = prediction, quality
        self._inventory = prediction.project.inventory
        self.fixed: dict[int, str] = {}
        self.hybrid_of = np.full(len(self._inventory), NO_HYBRID)
        self._hybrids = {hybrid.line: hybrid for hybrid in prediction.rating.hybrids}
        for line, hybrid in self._hybrids.items():
            self.hybrid_of[hybrid.members] = line
        self._origins = cache(partial(origins_of, self._inventory))
        self._numbers = cache(self._column)
        self._of_blocks = cache(self._block_column)
        self._own_environments = self._environments()

    def groups(self) -> Iterator[Group]:
        for (model, choices, within, is_hybrid, family, is_rated), lines in self._kinds().items():
            contents = self._hybrids[within].contents if within != NO_HYBRID else None
            try:
                group = self._group(lines, model, dict(choices), contents, is_hybrid, family)
            except TooLarge as error:
                self.fixed |= dict.fromkeys(lines.tolist(), str(error))
                continue
            # No formula is written unless it gives what the run gave.
            run = self._prediction.profile.fpmh_each[lines]
            agrees = np.isclose(group.fpmh_each, run, AGREEMENT, 0, equal_nan=True)
            reason = "its formulas would not give the run's rate"
            self.fixed |= dict.fromkeys(lines[~agrees].tolist(), reason)
            yield replace(group, is_rated=is_rated)

    def fix_hybrids_whole(self) -> None:
        for line, hybrid in self._hybrids.items():
            together = [line, *hybrid.members.tolist()]
            if any(each in self.fixed for each in together):
                for each in together:
                    self.fixed.setdefault(each, "another part of its hybrid does not")

    def _kinds(self) -> dict[tuple[Any, ...], Lines]:
        profile, count = self._prediction.profile, len(self._inventory)
        dormancy = [batch for rated in profile.phases for batch in rated.dormancy]
        dormant_of = np.full(count, -1)
        for index, batch in enumerate(dormancy):
            dormant_of[batch.lines] = index
        first_like: dict[Model, int] = {}
        alike = {line: first_like.setdefault(h.model, line) for line, h in self._hybrids.items()}
        within = np.array([alike.get(line, NO_HYBRID) for line in self.hybrid_of.tolist()], int)
        is_hybrid = np.isin(np.arange(count), list(self._hybrids))
        is_rated = ~np.isnan(profile.fpmh_each)
        shape = (
            ((within + 1) * (len(dormancy) + 1) + dormant_of + 1) * 2 + is_hybrid
        ) * 2 + is_rated
        found = defaultdict(list)
        for batch in profile.main.batches:
            for lines in groups(shape[batch.lines], batch.lines):
                at = lines[0]
                off = dormancy[dormant_of[at]] if dormant_of[at] >= 0 else None
                family = (off.plan.model, _fixed(off.choices)) if off else None
                kind = int(within[at]), bool(is_hybrid[at]), family, bool(is_rated[at])
                found[batch.plan.model, _fixed(batch.choices), *kind].append(lines)
        return {key: np.sort(np.concatenate(pieces)) for key, pieces in found.items()}

    def _group(
        self,
        lines: Lines,
        model: Model,
        choices: Mapping[str, str],
        within: Contents | None,
        is_hybrid: bool,
        family: tuple[Model, tuple[tuple[str, str], ...]] | None,
    ) -> Group:
        def sources(name: str) -> Sequence[str]:
            if is_hybrid and model.contents and name == model.contents.input:
                return [f"{CONTENTS}:{name}"]
            found = [f"{OWN}:{name}"]
            if within and name in within.inherit:
                found.append(f"{HYBRID}:{within.inherit[name]}")
            if within and name == TEMPERATURE:
                found.append(f"{HYBRID}:{name}")
            phased = [PHASE] if self._prediction.settings.phases else []
            places = [BLOCK, *phased, SETTING] if name == TEMPERATURE else []
            return found + [f"{place}:{name}" for place in places]

        live = live_model(model, choices, sources)
        dormant = None
        if family:
            dormant = live_rate(
                family[0],
                dict(family[1]),
                lambda n: sources(n) if f"{OWN}:{n}" in live.cells else (),
            )
        entries: dict[str, Any] = {ENVIRONMENT: self._own_environments[lines]}
        if QUALITY in model.inputs:
            entries[QUALITY] = self._own_qualities(model, lines)
        # A die may read its hybrid's cell, though the hybrid's own model does not.
        lent = (
            (TEMPERATURE, *model.contents.inherit.values()) if is_hybrid and model.contents else ()
        )
        for name, declared in model.inputs.items():
            if f"{OWN}:{name}" in live.cells or name in lent:
                entries[name] = self._numbers(name, declared.entry.unit)[lines]
        group = Group(
            lines, model, live, choices, dormant, bool(within), True, entries, (), np.empty(0)
        )
        rated_phases = self._prediction.profile.phases
        phases = tuple(self._worked(group, rated) for rated in rated_phases)
        each = sum(
            rated.phase.share
            * np.where(worked.problem == "", worked.rate * worked.multiplier, np.nan)
            for rated, worked in zip(rated_phases, phases, strict=True)
        )
        return replace(group, phases=phases, fpmh_each=np.asarray(each) * (not within))

    def _worked(self, group: Group, rated: RatedPhase) -> Worked:
        lines, model, live = group.lines, group.model, group.live
        count, phase = len(lines), rated.phase
        general = phase.environment or self._prediction.environment
        places = group.entries[ENVIRONMENT], self._of_blocks(ENVIRONMENT)[lines]
        cells: dict[str, Any] = {ENVIRONMENT: _first(*places, last=general)}
        if declared := model.inputs.get(QUALITY):
            level = declared.choice_for(self._quality or "") or declared.default_choice
            cells[QUALITY] = _first(group.entries[QUALITY], last=level or "")
        for cell in live.cells:
            place, _, name = cell.partition(":")
            if name:
                cells[cell] = self._source(place, name, group, rated)
        for name, (_, node) in live.steps.items():
            cells[name] = computed(node, cells)
        rate = np.broadcast_to(computed(live.rate, cells), count)
        multiplier = np.ones(count)
        if not phase.on:
            multiplier *= computed(group.dormant, cells) if group.dormant else np.nan
        problem = told(live.faults, cells, count)
        problem[~(rate * multiplier >= 0)] += f"{NO_RATE} "
        return Worked(cells, rate, multiplier, problem)

    def _source(self, place: str, name: str, group: Group, rated: RatedPhase) -> Any:
        if place == OWN:
            return group.entries[name]
        if place == CONTENTS:
            return rated.rating.inventory.given[name].cells[group.lines].astype(float)
        if place == HYBRID:
            hybrids = self.hybrid_of[group.lines]
            declared = self._hybrids[hybrids[0]].model.inputs.get(name)
            if declared is None:
                raise TooLarge(f"its hybrid has no cell for {name}")
            return self._numbers(name, declared.entry.unit)[hybrids]
        if place == BLOCK:
            return self._of_blocks(name)[group.lines].astype(float)
        stated = (rated.phase if place == PHASE else self._prediction.settings).temperature
        return np.nan if stated is None else stated

    def _is_own(self, name: str) -> NDArray[np.bool_]:
        """A block's conditions are in the inventory too, but have cells of their own."""
        return ~np.isin(self._origins(name), ("", "setting"))

    def _column(self, name: str, unit: str) -> Floats:
        rated = self._prediction.rating.inventory
        given = self._inventory.given.get(name)
        if given is None and name not in (TEMPERATURE, *self._inherited()):
            given = rated.given.get(name)  # a supplier's figure, which rating converts
        if given is None:
            return np.full(len(rated), np.nan)
        values = numbers(given, unit)[0]
        return np.where(self._is_own(name), values, np.nan) if name == TEMPERATURE else values

    def _inherited(self) -> set[str]:
        return {name for hybrid in self._hybrids.values() for name in hybrid.contents.inherit}

    def _block_column(self, name: str) -> Texts:
        codes, names = pd.factorize(self._inventory.lines["block"].to_numpy(dtype=object))
        own = [getattr(self._prediction.spec.blocks[block], name) for block in names]
        if name == ENVIRONMENT:
            own = [each and self._prediction.library.environment_code(each) for each in own]
        return np.array(own, dtype=object)[codes]

    def _environments(self) -> Texts:
        found = np.full(len(self._inventory), None, dtype=object)
        if (own := self._is_own(ENVIRONMENT)).any():
            code = cache(self._prediction.library.environment_code)
            found[own] = [code(str(cell)) for cell in self._inventory.given[ENVIRONMENT].cells[own]]
        return found

    def _own_qualities(self, model: Model, lines: Lines) -> Texts:
        found, declared = np.full(len(lines), None, dtype=object), model.inputs[QUALITY]
        if (own := self._origins(QUALITY)[lines] != "").any():
            level = cache(lambda cell: declared.choice_for(cell) or declared.default_choice)
            found[own] = [level(cell) for cell in self._inventory.given[QUALITY].cells[lines[own]]]
        return found


def _fixed(choices: Mapping[str, str]) -> tuple[tuple[str, str], ...]:
    return tuple(item for item in choices.items() if item[0] not in LIVE_CHOICES)


def _first(*columns: Texts, last: str) -> Texts:
    found = np.full(len(columns[0]), last, dtype=object)
    for column in reversed(columns):
        found = np.where(pd.isna(column), found, column)
    return found
