"""A comparison of stages: their figures side by side, the steps between them, and its fairness."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import pandas as pd

from predict.compare.fairness import own_reasons, step_reasons
from predict.compare.stage import Observed, Predicted, Stage, library_name, mtbf_hours
from predict.compare.step import Step, step_between
from predict.files import InputFile
from predict.units import FIT_PER_FPMH, MILLION_HOURS

_ROUNDING = 1e-12
_SYSTEM_FIGURES = ("reliability", "unreliability", "mttf_hours", "availability", "unavailability")
_BLOCK_COLUMNS = ["stage", "name", "kind", "copies", "fpmh", "reliability", "mttf_hours"]

STAGE_COLUMNS = (
    *("name", "kind", "file", "fpmh", "fit", "mtbf_hours"),
    # of a prediction
    *("method", "environment", "ambient_c", "quality", "phases", "mission_hours", "library"),
    *("complete", "unrated_lines", "supplier_share", *_SYSTEM_FIGURES, "margin", "met"),
    # of test or field evidence
    *("unit_hours", "failures", "confidence", "acceleration", "fpmh_lower", "fpmh_upper"),
)


class Goal(NamedTuple):
    """A target: `kind` is mtbf (in hours), rate (in FPMH), reliability or availability."""

    kind: str
    value: float


@dataclass(frozen=True, eq=False)
class Comparison:
    """The result of `predict.compare_stages`.

    `stages` has a row for each stage, with STAGE_COLUMNS; a cell that does not apply is None.
    `blocks` has a row for each block of each prediction. `steps` lead from each prediction to the
    next, past any test or field evidence.
    """

    comparable: bool
    reasons: tuple[str, ...]
    common_basis: bool
    settings_differ: bool = field(repr=False)  # so that a common basis would help
    target: Goal | None
    stages: pd.DataFrame = field(repr=False)
    blocks: pd.DataFrame = field(repr=False)
    steps: tuple[Step, ...]
    notes: tuple[str, ...]  # on the comparison itself
    warnings: tuple[str, ...]  # of the stages' own runs
    files: tuple[InputFile, ...] = field(repr=False)

    @property
    def predictions(self) -> pd.DataFrame:
        return self.stages[self.stages["kind"] == "prediction"]

    @property
    def target_missed(self) -> bool:
        """By the last prediction."""
        return self.target is not None and not self.predictions["met"].iloc[-1]


def compare(
    stages: Sequence[Stage], goal: Goal | None, common_basis: bool, notes: Sequence[str] = ()
) -> Comparison:
    """Without `goal`, every stage is held to the target of the last one that has any."""
    predictions = [stage for stage in stages if isinstance(stage, Predicted)]
    own_goals = [Goal(t.kind, t.value) for stage in predictions if (t := stage.design.target)]
    notes = list(notes)
    if goal is None and own_goals:
        goal = own_goals[-1]
        if len(set(own_goals)) > 1:
            notes.append("The stages' targets differ. All are held to the last one.")
    steps: list[Step] = []
    reasons: list[str] = []
    for old, new in pairwise(predictions):
        steps.append(step_between(old, new))
        reasons += step_reasons(old, new, steps[-1])
        notes += _step_notes(old, new, steps[-1])
    reasons += (reason for stage in predictions for reason in own_reasons(stage))
    rows = [dict.fromkeys(STAGE_COLUMNS) | _row(stage, goal) for stage in stages]
    notes += (
        f"{row['name']} has no figure to hold against the {goal.kind} target."
        for row in rows
        if goal and row["kind"] == "prediction" and row["margin"] is None
    )
    return Comparison(
        comparable=not reasons,
        reasons=tuple(reasons),
        common_basis=common_basis,
        settings_differ=any(old.basis != new.basis for old, new in pairwise(predictions)),
        target=goal,
        stages=pd.DataFrame(rows, dtype=object),
        blocks=pd.DataFrame(_block_rows(predictions), columns=_BLOCK_COLUMNS),
        steps=tuple(steps),
        notes=tuple(dict.fromkeys(notes)),
        warnings=tuple(f"{s.name}: {text}" for s in predictions for text in s.design.warnings),
        files=tuple({file.path: file for stage in stages for file in stage.files}.values()),
    )


def _step_notes(old: Predicted, new: Predicted, step: Step) -> Iterator[str]:
    lacking = [stage for stage in (old, new) if stage.library is None and len(step.changes)]
    for stage in lacking:
        yield (
            f"{stage.name} was rated with {library_name(stage.design.library)}, which is not at "
            "hand. If you have its folder, name it with --library."
        )
    if len(lacking) == 1:
        yield (
            f"From {old.name} to {new.name}, the other causes are measured in the library that is "
            "at hand, and the library's share is what remains."
        )
    if "unseparated" in step.causes:
        parts = int((step.changes["unseparated"] != 0).sum())
        yield (
            f"From {old.name} to {new.name}, the causes could not be separated on {parts:,} of the "
            "changed parts, since the states between the stages cannot be rated."
        )


def _row(stage: Stage, goal: Goal | None) -> dict[str, Any]:
    row = {
        "name": stage.name,
        "file": stage.files[0].name,
        "fpmh": stage.fpmh,
        "fit": stage.fpmh * FIT_PER_FPMH,
        "mtbf_hours": mtbf_hours(stage.fpmh),
    }
    if isinstance(stage, Observed):
        terms = {"unit_hours", "failures", "confidence", "acceleration"}
        lower, upper = stage.evidence.fpmh_interval
        row |= {"kind": "evidence", "fpmh_lower": lower, "fpmh_upper": upper}
        return row | stage.evidence.model_dump(include=terms)
    design, used = stage.design, _allowance_used(stage, goal)
    complete = not stage.unrated_lines
    row |= stage.system.model_dump(include=set(_SYSTEM_FIGURES)) if stage.system else {}
    return row | {
        "kind": "prediction",
        "method": design.method,
        "environment": design.environment,
        "ambient_c": design.ambient_c,
        "quality": design.settings.quality,
        "phases": len(design.settings.phases),
        "mission_hours": design.mission_hours,
        "library": design.library.model_dump(include={"id", "version", "sha256"}),
        "complete": complete,
        "unrated_lines": stage.unrated_lines,
        "supplier_share": stage.stock.supplier_share,
        "margin": None if used is None else 1 - used,
        "met": goal and used is not None and complete and used <= 1 + _ROUNDING,
    }


def _allowance_used(stage: Predicted, goal: Goal | None) -> float | None:
    """The share of the failures that the target allows, as `predict run` judges it."""
    if goal is None or stage.system is None:
        return None
    system = stage.system
    if goal.kind in ("reliability", "availability"):
        down = system.unreliability if goal.kind == "reliability" else system.unavailability
        return None if down is None or goal.value >= 1 else down / (1 - goal.value)
    if not system.mttf_hours:
        return None if stage.fpmh else 0.0
    return (goal.value if goal.kind == "mtbf" else MILLION_HOURS / goal.value) / system.mttf_hours


def _block_rows(predictions: Sequence[Predicted]) -> list[tuple[object, ...]]:
    return [
        (stage.name, b.name, b.kind, b.copies, b.series_fpmh, b.reliability, b.mttf_hours)
        for stage in predictions
        for b in stage.design.blocks
        if not stage.rated_again
    ]
