"""A prediction: the lines rated, rolled up through the blocks, and judged against the target."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from partlib.library import Library
from predict.bom.model import Bom
from predict.errors import Place, refusal
from predict.files import InputFile
from predict.rating.derating import Derating, screen
from predict.rating.derating_rules import RuleSet
from predict.rating.inventory import LINE_COLUMNS, Inventory, Lines
from predict.rating.life import service_lives
from predict.rating.notes import Note, defaulted_lines, notes_of
from predict.rating.profile import Profile, rate_profile
from predict.rating.rate import Conditions, Rating
from predict.settings import TARGETS, Settings
from predict.system.result import SystemResult
from predict.system.solve import solve
from predict.system.spec import SystemSpec
from predict.units import FIT_PER_FPMH, MILLION_HOURS

MOST_LINES_NAMED = 4
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Project:
    """Everything that was loaded for a prediction. Nothing past this point touches a file."""

    name: str
    files: tuple[InputFile, ...]
    boms: tuple[Bom, ...]
    spec: SystemSpec
    has_blocks: bool  # whether the user described the blocks; if not, they are the assemblies
    inventory: Inventory
    library: Library
    rules: RuleSet | None
    warnings: tuple[str, ...]

    @cached_property
    def lines_of_blocks(self) -> Mapping[str, Lines]:
        return self.inventory.lines.groupby("block", sort=False).indices


@dataclass(frozen=True)
class Target:
    """An MTBF or a rate is judged by the system's MTTF, which for a series is the series MTBF."""

    kind: Literal["mtbf", "rate", "reliability", "availability"]
    value: float
    achieved: float
    margin: float  # the share of the allowed failures that is left unused; negative on a miss
    met: bool  # never, if the prediction is incomplete


@dataclass(frozen=True, eq=False)
class Prediction:
    """The result of `predict.run`. docs/python.md lists the attributes that are public."""

    settings: Settings
    complete: bool
    system: SystemResult = field(repr=False)
    project: Project = field(repr=False)
    profile: Profile = field(repr=False)
    leaf_fpmh: Mapping[str, float] = field(repr=False)
    target: Target | None
    derating: Derating | None = field(repr=False)
    lives: pd.DataFrame = field(repr=False)

    @property
    def fpmh(self) -> float:
        """Every part in series: the service-call figure."""
        return self.system.series_fpmh

    @property
    def fit(self) -> float:
        return self.fpmh * FIT_PER_FPMH

    @property
    def mtbf_hours(self) -> float:
        """Of every part in series. An upper bound where the prediction is incomplete."""
        return MILLION_HOURS / self.fpmh if self.fpmh else math.inf

    @property
    def reliability(self) -> float:
        return self.system.reliability

    @property
    def library(self) -> Library:
        return self.project.library

    @property
    def spec(self) -> SystemSpec:
        return self.project.spec

    @property
    def environment(self) -> str:
        return self.settings.environment or next(iter(self.library.environments))

    @property
    def ambient_c(self) -> float:
        stated = self.settings.temperature
        return self.library.environments[self.environment].ambient if stated is None else stated

    @property
    def rating(self) -> Rating:
        return self.profile.main

    @cached_property
    def lines(self) -> pd.DataFrame:
        """One row a line. Rates are for one copy of the line's block, and NaN unless it is rated.

        `share` is of the series rate, over all copies. `method` is count, stress, supplier or die.
        """
        rating, each = self.rating, self.profile.fpmh_each
        table = rating.inventory.lines[LINE_COLUMNS].drop(columns="problem")
        status = np.where(np.isnan(each) & (rating.status == "rated"), "unrated", rating.status)
        methods = np.array([*(batch.method for batch in rating.batches), ""], dtype=object)
        reasons = np.full(len(table), "", dtype=object)
        reasons[list(self.profile.reasons)] = list(self.profile.reasons.values())
        texts = {"status": status, "method": methods[rating.batch_of], "reason": reasons}
        fpmh = each * table["quantity"].to_numpy(dtype=float)
        return table.assign(
            **{name: pd.Series(text, table.index, dtype=object) for name, text in texts.items()},
            fpmh_each=each,
            fpmh=fpmh,
            share=fpmh * table["copies"].to_numpy(dtype=float) / (self.fpmh or math.inf),
        )

    def share_of(self, lines: Lines | NDArray[np.bool_]) -> float:
        return float(np.nansum(self.lines["share"].to_numpy()[lines]))

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        """The weightiest first."""
        return tuple(sorted(notes_of(self.profile), key=lambda note: -self.share_of(note.lines)))

    @cached_property
    def defaults(self) -> dict[str, NDArray[np.bool_]]:
        """For each input that took a default, the lines on which it did. The weightiest first."""
        found = defaulted_lines(self.rating)
        return dict(sorted(found.items(), key=lambda item: -self.share_of(item[1])))

    @cached_property
    def default_share(self) -> float:
        """The share of the series rate on lines with at least one input of their own defaulted."""
        return self.share_of(np.any([*self.defaults.values()], axis=0)) if self.defaults else 0.0

    @cached_property
    def supplier_share(self) -> float:
        """The share of the series rate that is stated, on lines or blocks, and not modelled."""
        modelled = self.share_of(self.lines["method"].to_numpy() != "supplier")
        return 1 - modelled if self.fpmh and modelled < 1 - _ROUNDING else 0.0

    @cached_property
    def uncertain_share(self) -> float:
        doubted = [note.lines for note in self.notes if note.level == "uncertain"]
        return self.share_of(np.unique(np.concatenate(doubted))) if doubted else 0.0

    def named(self, lines: Lines) -> str:
        """The first few of these lines, by designator."""
        shown = [self.rating.inventory.label(line) for line in lines[:MOST_LINES_NAMED].tolist()]
        more = len(lines) - len(shown)
        return "; ".join(shown) + (f" and {more:,} more" if more else "")

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        of_phases = (text for rated in self.profile.phases for text in rated.rating.warnings)
        found = (*self._own_warnings(), *self.project.warnings, *of_phases, *self.system.warnings)
        return tuple(dict.fromkeys(found))

    def _own_warnings(self) -> Iterator[str]:
        if not self.complete:
            unrated = np.flatnonzero(self.lines["status"].to_numpy() == "unrated")
            yield f"Incomplete, so the MTBF is an upper bound. Not rated: {self.named(unrated)}."
        counted = any(batch.method == "count" for batch in self.rating.batches)
        if counted and any(
            rated.rating.conditions.temperature is not None for rated in self.profile.phases
        ):
            yield (
                "The temperature does not change a parts count, whose rates hold each "
                "environment's own. Use the parts-stress method (-m stress) to apply it."
            )
        modelled = (self.lines["status"] == "rated") & (self.lines["method"] != "supplier")
        if len(guessed := np.flatnonzero(modelled & (self.lines["confidence"] == "low"))):
            yield (
                f"{self.named(guessed)}: the part type is a guess on thin evidence. Check it with "
                "`predict review`, or give a Part Type."
            )
        short = self.lives[self.lives["short"]]
        if len(short):
            yield (
                f"{self.named(short['line'].to_numpy())}: service life is shorter than the "
                f"mission, down to {short['life_hours'].iat[0]:,.0f} h. The MTBF does not show "
                "wear-out."
            )
        if len(self.profile.phases) > 1:
            yield from self._fixed_through_phases()
        for note in self.notes:
            if note.level == "warning":
                yield f"{self.named(note.lines)}: {note.text}"

    def _fixed_through_phases(self) -> Iterator[str]:
        own = ("environment", "temperature", "junction_temperature", "case_temperature")
        fixed = np.any([self.project.inventory.has(name) for name in own], axis=0)
        if len(lines := np.flatnonzero(fixed & (self.rating.status == "rated"))):
            yield f"{self.named(lines)}: their own environment or temperature holds in every phase."
        if any(block.is_leaf and not block.has_parts for block in self.spec.blocks.values()):
            yield "A block given by its rate, MTBF, reliability or life is the same in every phase."


def conditions_of(settings: Settings) -> Conditions:
    """Only what the user set is passed on, so that the rest is tagged as a default."""
    quality = settings.quality if "quality" in settings.model_fields_set else None
    return Conditions(settings.method, settings.environment, settings.temperature, quality)


def predict(project: Project, settings: Settings) -> Prediction:
    profile = rate_profile(
        project.inventory, project.library, conditions_of(settings), settings.phases
    )
    leaf_fpmh = leaf_rates(project, profile.fpmh_each)
    system = solve(project.spec, leaf_fpmh, settings)
    complete = not profile.reasons
    derating = screen(profile, project.library, project.rules) if project.rules else None
    target = _judged(settings, system, complete)
    lives = service_lives(profile, project.library, settings.mission)
    return Prediction(
        settings, complete, system, project, profile, leaf_fpmh, target, derating, lives
    )


def leaf_rates(project: Project, fpmh_each: NDArray[np.float64]) -> dict[str, float]:
    """Each BOM leaf's rate. An exact sum, so that the order of the lines cannot show in it."""
    lines = project.inventory.lines
    fpmh = np.nan_to_num(fpmh_each * lines["quantity"].to_numpy(dtype=float), posinf=math.inf)
    found = {name: 0.0 for name, block in project.spec.blocks.items() if block.has_parts}
    by_block = project.lines_of_blocks
    return found | {name: math.fsum(fpmh[at].tolist()) for name, at in by_block.items()}


def _judged(settings: Settings, system: SystemResult, complete: bool) -> Target | None:
    name = next((name for name in TARGETS if getattr(settings, name) is not None), None)
    if name is None:
        return None
    kind, value = name.removeprefix("target_"), getattr(settings, name)
    flag = Place(subject=f"--target-{kind}")
    if kind == "reliability":
        achieved, used = system.reliability, system.unreliability / (1 - value)
    elif kind == "availability":
        if system.availability is None or system.unavailability is None:
            mend = "Give each leaf an mttr in a system file, or set another target."
            raise refusal("the system has no availability figure.", mend, flag)
        achieved, used = system.availability, system.unavailability / (1 - value)
    elif system.mttf_hours is None:
        cause = "the system has no MTTF, since a leaf is a fixed reliability."
        raise refusal(cause, "Give that leaf a rate, or use --target-reliability.", flag)
    elif kind == "mtbf":
        achieved, used = system.mttf_hours, value / system.mttf_hours
    else:
        achieved = MILLION_HOURS / system.mttf_hours
        used = achieved / value
    return Target(kind, value, achieved, 1 - used, complete and used <= 1 + _ROUNDING)  # type: ignore[arg-type]
