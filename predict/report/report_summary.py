"""The report's first page: the two answers, their basis, and how much rests on assumptions."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from predict.prediction import Prediction
from predict.report import run_words as words
from predict.report.figures import counted, figure, hours, percent, probability
from predict.report.report_contributors import line_name
from predict.units import HOURS_PER_YEAR

Named = tuple[str, str]


class Answer(NamedTuple):
    heading: str
    name: str
    bound: str  # "at most" where the prediction is incomplete
    value: str
    aside: str
    figures: list[Named]


class Finding(NamedTuple):
    section: str  # the id of the section that has the details
    text: str
    is_bad: bool


class Summary(NamedTuple):
    answers: tuple[Answer, Answer]
    basis: list[Named]
    reliance: list[tuple[str, float]]  # shares of the series rate; they may overlap
    findings: list[Finding]


class PhaseRow(NamedTuple):
    name: str
    share: float
    environment: str
    ambient_c: float
    on: bool
    fpmh: float  # of the rated BOM lines in series, while the phase lasts
    is_shown: bool  # whether the parts table gives this phase's factors


def summary(prediction: Prediction) -> Summary:
    return Summary(
        (_series(prediction), _mission(prediction)),
        list(_basis(prediction)),
        _reliance(prediction),
        list(_findings(prediction)),
    )


def _is_unknown(prediction: Prediction) -> bool:
    return not prediction.complete and not prediction.fpmh


def _series(prediction: Prediction) -> Answer:
    heading, mtbf = "All parts in series: the service-call figure", prediction.mtbf_hours
    if _is_unknown(prediction):
        return Answer(heading, "MTBF", "", "unknown", "no line could be rated", [])
    most, least = ("", "") if prediction.complete else ("at most", "at least ")
    aside = f"{figure(mtbf / HOURS_PER_YEAR)} years" if HOURS_PER_YEAR <= mtbf < np.inf else ""
    figures = [
        ("Failures per million hours", f"{least}{figure(prediction.fpmh)} FPMH"),
        ("Failures per billion hours", f"{least}{figure(prediction.fit)} FIT"),
    ]
    return Answer(heading, "MTBF", most, f"{figure(mtbf)} h", aside, figures)


def _mission(prediction: Prediction) -> Answer:
    system = prediction.system
    heading, name = "The system as built: the mission figure", "Mission reliability"
    over = f"over {hours(system.mission_hours)}"
    if _is_unknown(prediction):
        return Answer(heading, name, "", "unknown", over, [])
    most, least = ("", "") if prediction.complete else ("at most ", "at least ")
    figures = [("Chance of failure", least + figure(system.unreliability))]
    if system.mttf_hours is not None:
        figures.append(("System MTTF, no repair", most + hours(system.mttf_hours)))
    if system.availability is not None:
        available = probability(system.availability, system.unavailability)
        figures.append(("Availability, with repair", most + available))
    chance = probability(system.reliability, system.unreliability)
    return Answer(heading, name, most.strip(), chance, over, figures)


def _basis(prediction: Prediction) -> Iterator[Named]:
    project, library = prediction.project, prediction.library
    yield "Method", library.method_name
    conditions = words.conditions_words(prediction)
    yield "Conditions", conditions[0].upper() + conditions[1:]
    yield "Library", words.library_words(prediction)
    others = f", and {counted(more, 'more file')}" if (more := len(project.files) - 1) else ""
    yield "Input", f"{project.name}, sha256 {project.files[0].sha256[:12]}{others}"
    if not len(prediction.lines):
        yield "Lines", "None: every block is given by its own rate, life or reliability."
        return
    yield "Lines", words.line_count_words(prediction)
    yield "Board", words.board_words(prediction)


def _reliance(prediction: Prediction) -> list[tuple[str, float]]:
    if not prediction.fpmh:
        return []
    lines = prediction.lines
    modelled = (lines["method"] != "supplier").to_numpy()
    return [
        ("Lines with a defaulted input", prediction.default_share),
        ("Stated figures, not modelled", prediction.supplier_share),
        ("Stand-in models", prediction.share_of(modelled & (lines["stand_in"] != "").to_numpy())),
        (
            "Parts recognised with low confidence",
            prediction.share_of(modelled & (lines["confidence"] == "low").to_numpy()),
        ),
        ("Table figures marked uncertain", prediction.uncertain_share),
    ]


def _findings(prediction: Prediction) -> Iterator[Finding]:
    shares = prediction.lines["share"].fillna(0).to_numpy()
    if shares.any():
        largest = int(shares.argmax())
        named = line_name(prediction, largest)[:60]
        text = f"Largest line: {named}, with {percent(shares[largest])} of the series rate."
        yield Finding("contributors", text, False)
    if derating := prediction.derating:
        yield Finding("derating", words.derating_words(derating), derating.failed)
    if len(lives := prediction.lives):
        named = line_name(prediction, lives["line"].iat[0])[:60]
        text = f"Shortest service life: {hours(lives['life_hours'].iat[0])}, for {named}."
        if short := int(lives["short"].sum()):
            text += f" It is shorter than the mission on {counted(short, 'line')}."
        yield Finding("lives", text, bool(short))
    if prediction.warnings:
        text = f"{counted(len(prediction.warnings), 'warning')} to read before signing."
        yield Finding("warnings", text, False)


def phase_rows(prediction: Prediction) -> list[PhaseRow]:
    if not prediction.settings.phases:
        return []
    lines, rows = prediction.lines, []
    parts = (lines["quantity"] * lines["copies"] * (lines["status"] == "rated")).to_numpy(float)
    for rated in prediction.profile.phases:
        phase, stated_c = rated.phase, rated.rating.conditions.temperature
        code = phase.environment or prediction.environment
        ambient_c = prediction.library.environments[code].ambient if stated_c is None else stated_c
        fpmh = float(np.nansum(rated.fpmh_each * parts))
        is_shown = rated.rating is prediction.rating
        rows.append(PhaseRow(phase.name, phase.share, code, ambient_c, phase.on, fpmh, is_shown))
    return rows
