"""The sentences and tables of a comparison that the terminal, the page and the workbook share."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from predict.compare.causes import ALL_CAUSES
from predict.compare.comparison import Comparison, Goal
from predict.compare.step import Step
from predict.rating.inventory import line_label
from predict.report.figures import NO_VALUE, counted, figure, hours, percent, probability, signed

CAUSE_TITLES = {
    "added": "Parts added",
    "removed": "Parts removed",
    "substituted": "Parts substituted",
    "quantity": "Quantity",
    "stress": "Stress",
    "temperature": "Temperature",
    "quality": "Quality",
    "environment": "Environment",
    "method": "Method",
    "library": "Library",
    "profile": "Mission profile",
    "supplier": "Supplier figures",
    "unrated": "Rated in one stage only",
    "unseparated": "Not separable",
}
SHARING = (
    "Where several causes act on one part, each gets its effect averaged over every order in which "
    "they could be applied (the Shapley value). The causes add up to the change."
)
OTHER_EVIDENCE = (
    "Test and field figures are another kind of evidence than a prediction. They stand beside the "
    "predictions, and are not split by cause."
)

Row = Any  # of Comparison.stages or Step.changes, from itertuples


def fairness(comparison: Comparison) -> str:
    if not comparison.comparable:
        return "Not a fair comparison:"
    if not comparison.steps:
        return "There is one prediction, so there is no change to split."
    common = "Fair comparison, on a common basis" if comparison.common_basis else "Fair comparison"
    return (
        f"{common}: the same library, method, environment and temperature, a like share of "
        "supplier figures, and nothing unrated."
    )


def remedy(comparison: Comparison) -> str:
    """For a comparison that is not fair."""
    if comparison.common_basis:
        return "The stages were rated on a common basis, which does not mend this."
    if comparison.settings_differ:
        return "--common-basis rates every stage on the same settings."
    return ""


def step_words(comparison: Comparison, step: Step) -> str:
    rates = dict(zip(comparison.stages["name"], comparison.stages["fpmh"], strict=True))
    before, after = rates[step.before], rates[step.after]
    if not any(step.causes.values()):
        return f"no change in the failure rate of {figure(after)} FPMH"
    share = ""
    if before and step.delta_fpmh:
        share = (
            f" ({percent(abs(step.delta_fpmh) / before)} {'more' if after > before else 'less'})"
        )
    return f"{figure(before)} to {figure(after)} FPMH, {signed(step.delta_fpmh)}{share}"


def acting_causes(steps: Sequence[Step]) -> list[str]:
    return [cause for cause in ALL_CAUSES if any(step.causes.get(cause) for step in steps)]


def cause_rows(step: Step) -> list[tuple[str, str, str]]:
    """Each cause that acts, the largest first, with its FPMH and the changes that it is part of."""
    causes = sorted(acting_causes([step]), key=lambda cause: -abs(step.causes[cause]))
    return [
        (CAUSE_TITLES[cause], signed(step.causes[cause]), f"{(step.changes[cause] != 0).sum():,}")
        for cause in causes
    ]


def goal_words(goal: Goal) -> str:
    return {
        "mtbf": f"MTBF at least {figure(goal.value, 4)} h",
        "rate": f"failure rate at most {figure(goal.value, 4)} FPMH",
    }.get(goal.kind, f"{goal.kind} at least {goal.value:.12g}")


def has_system_figures(comparison: Comparison) -> bool:
    """Whether the series rate fails to tell some stage's system MTTF."""
    return any(
        not math.isclose(row.mttf_hours or math.inf, row.mtbf_hours)
        for row in comparison.predictions.itertuples()
    )


def verdict(row: Row) -> str:
    if row.margin is None:
        return NO_VALUE
    if row.met:
        return f"met, {percent(max(row.margin, 0))} to spare"
    return "not met: incomplete" if row.margin >= 0 else f"missed by {percent(-row.margin)}"


def basis_words(row: Row) -> str:
    if row.kind == "evidence":
        return "observed, not predicted"
    ambient = (
        f" {row.ambient_c:g} °C" if row.method == "stress" and row.ambient_c is not None else ""
    )
    where = counted(row.phases, "phase") if row.phases else f"{row.environment}{ambient}"
    return f"{row.method}, {where}, {row.quality}"


def stage_table(comparison: Comparison) -> tuple[list[str], list[list[str]]]:
    """Headers that start with ">" are of numbers."""
    rows = list(comparison.stages.itertuples())
    of_predictions: dict[str, Callable[[Row], str]] = {}
    if has_system_figures(comparison):
        of_predictions[">System MTTF, h"] = lambda row: figure(row.mttf_hours)
    of_predictions[">Reliability"] = lambda row: probability(row.reliability, row.unreliability)
    if any(row.availability is not None for row in rows):
        of_predictions[">Availability"] = lambda r: probability(r.availability, r.unavailability)
    if comparison.target:
        of_predictions["Target"] = verdict
    cells = [
        [
            row.name,
            basis_words(row),
            figure(row.fpmh),
            ("at most " if row.complete is False else "") + figure(row.mtbf_hours),
            *(shown(row) if row.kind == "prediction" else "" for shown in of_predictions.values()),
        ]
        for row in rows
    ]
    return ["Stage", "Basis", ">FPMH", ">MTBF, h", *of_predictions], cells


def evidence_words(comparison: Comparison) -> Iterator[str]:
    """Each observed figure, against the prediction before it or else the first."""
    nearest = next(comparison.predictions.itertuples())
    for row in comparison.stages.itertuples():
        if row.kind == "prediction":
            nearest = row
            continue
        above, below = nearest.fpmh > row.fpmh_upper, nearest.fpmh < row.fpmh_lower
        where = "above" if above else "below" if below else "within"
        faster = "" if row.acceleration == 1 else f" accelerated {figure(row.acceleration)} times"
        yield (
            f"{row.name}: {counted(row.failures, 'failure')} in {figure(row.unit_hours)} unit-hours"
            f"{faster}, or {figure(row.fpmh_lower)} to {figure(row.fpmh_upper)} FPMH at "
            f"{100 * row.confidence:g} % confidence. The series rate of {nearest.name}, "
            f"{figure(nearest.fpmh)} FPMH, lies {where} that interval."
        )


def mission_words(comparison: Comparison) -> str:
    missions = set(comparison.predictions["mission_hours"])
    over = hours(missions.pop()) if len(missions) == 1 else "each stage's own mission"
    target = f" Target: {goal_words(comparison.target)}." if comparison.target else ""
    if comparison.target and comparison.target.kind in ("mtbf", "rate"):
        target += " It is judged by the system MTTF." if has_system_figures(comparison) else ""
    return f"FPMH and MTBF are of every part in series. Reliability is over {over}.{target}"


def refs_words(row: Row) -> str:
    sides = (refs for refs in (row.refs_before, row.refs_after) if refs)
    return " → ".join(dict.fromkeys(line_label(refs, 0) for refs in sides))


def part_words(row: Row) -> str:
    return " → ".join(dict.fromkeys(filter(None, (row.part_before, row.part_after))))


def causes_words(row: Row, step: Step) -> str:
    """The causes of one part's change, the largest first."""
    shares = {cause: abs(getattr(row, cause)) for cause in step.causes if getattr(row, cause)}
    return ", ".join(sorted(shares, key=lambda cause: -shares[cause])) or row.cause


def sources(comparison: Comparison) -> list[tuple[str, str]]:
    """Each library and file, with its SHA-256."""
    libraries = comparison.predictions["library"]
    found = [(f"{each['id']}@{each['version']}", each["sha256"]) for each in libraries]
    return list(dict.fromkeys(found + [(file.name, file.sha256) for file in comparison.files]))
