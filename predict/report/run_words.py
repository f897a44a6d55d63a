"""Sentences about a prediction that the terminal, the report and the workbook all use."""

import numpy as np
import pandas as pd

from predict.bom.model import Bom
from predict.errors import column_letters
from predict.prediction import Prediction
from predict.rating.derating import VERDICTS, Derating
from predict.report.figures import counted, figure, hours, percent, probability

METHOD_NAMES = {
    "count": "parts count",
    "stress": "parts stress",
    "supplier": "supplier's figure",
    "die": "inside a hybrid",
}
TYPE_ORIGINS = {"bom": "given in the BOM", "parts": "given in the parts list"}
STATUSES = ("rated", "unrated", "not_fitted", "mechanical")
MOST_DEFAULTS_NAMED = 3


def library_words(prediction: Prediction) -> str:
    library = prediction.library
    return f"{library.id}@{library.version}, sha256 {library.sha256[:12]}"


def conditions_words(prediction: Prediction) -> str:
    settings = prediction.settings
    title = prediction.library.environments[prediction.environment].title
    where = f"{prediction.environment} ({title})"
    if settings.method == "stress":
        where += f", ambient {prediction.ambient_c:g} °C"
    if settings.phases:
        where = f"a mission profile of {counted(len(settings.phases), 'phase')}"
    return f"{METHOD_NAMES[settings.method]}, {where}, {settings.quality} quality"


def line_counts(prediction: Prediction) -> dict[str, int]:
    status = prediction.lines["status"].to_numpy()
    return {name: int(np.count_nonzero(status == name)) for name in STATUSES}


def line_count_words(prediction: Prediction) -> str:
    counts = line_counts(prediction)
    return ", ".join(f"{n:,} {name.replace('_', ' ')}" for name, n in counts.items() if n)


def mtbf_words(prediction: Prediction) -> str:
    if not prediction.fpmh and not prediction.complete:
        return "unknown: no line could be rated"
    bound = "" if prediction.complete else "at most "
    return f"{bound}{hours(prediction.mtbf_hours)}"


def incomplete_words(prediction: Prediction) -> str:
    unrated = counted(line_counts(prediction)["unrated"], "line")
    return f"Incomplete: {unrated} could not be rated, so the MTBF is an upper bound."


def defaults_words(prediction: Prediction) -> str:
    if not prediction.defaults:
        return "No part's own input took a default."
    largest = list(prediction.defaults.items())[:MOST_DEFAULTS_NAMED]
    named = ", ".join(f"{name} {percent(prediction.share_of(on))}" for name, on in largest)
    return f"{percent(prediction.default_share)} of the failure rate rests on defaults ({named})."


def board_words(prediction: Prediction) -> str:
    layers = prediction.settings.board
    if layers:
        return f"The bare board ({counted(layers, 'layer')}) and its solder joints are included."
    if any(each.startswith("board.") for each in set(prediction.lines["part_type"])):
        return "The board is included as the BOM lists it."
    return "The bare board and its solder joints are not included (--board LAYERS adds them)."


def target_words(prediction: Prediction) -> str:
    """The verdict, for a prediction that has a target."""
    target, system = prediction.target, prediction.system
    assert target is not None
    whose = "" if system.constant_rate else "system "
    what = {
        "mtbf": f"{whose}{'MTTF' if whose else 'MTBF'}",
        "rate": "1 / system MTTF" if whose else "failure rate",
        "reliability": "mission reliability",
        "availability": "availability",
    }[target.kind]
    unit = {"mtbf": "h", "rate": "FPMH"}.get(target.kind)
    achieved, wanted = (
        f"{figure(value, 4)} {unit}" if unit else probability(value)
        for value in (target.achieved, target.value)
    )
    limit = "at most" if target.kind == "rate" else "at least"
    figures = f"{what} {achieved} against {limit} {wanted}"
    if target.met:
        return f"Target met: {figures}, with {percent(max(target.margin, 0))} to spare."
    if target.margin >= 0:
        return f"Target not met, since the result is incomplete: {figures}."
    return f"Target missed: {figures}."


def derating_words(derating: Derating) -> str:
    """Never "complies with": the rule sets are transcriptions, and cover only four stresses."""

    def tally(verdicts: pd.Series) -> str:
        counts = verdicts.value_counts()
        return ", ".join(f"{counts[v]:,} {v.replace('_', ' ')}" for v in VERDICTS if v in counts)

    limits = derating.checks["verdict"][derating.checks["quantity"] != ""]
    return (
        f"Screened against {derating.rules.entry.title} ({derating.rules.name}). "
        f"Lines: {tally(derating.verdicts) or 'none'}. Limits: {tally(limits) or 'none'}."
    )


def stress_words(quantity: str, value: float) -> str:
    """A derating check's value, limit or margin."""
    if np.isnan(value):
        return "unknown"
    return f"{value:.1f} °C" if quantity == "temperature" else f"{100 * value:.1f} %"


def sheet_words(bom: Bom) -> str:
    sheet = f', sheet "{bom.sheet}"' if bom.sheet else ""
    left = f" (left: {', '.join(bom.sheets_left)})" if bom.sheets_left else ""
    return f"{bom.file.name}{sheet}{left}"


def column_words(bom: Bom) -> str:
    """Each column by its letter, with its header only where that differs from its use."""

    def words(index: int, header: str, name: str) -> str:
        same = header.casefold().replace(" ", "_").startswith(name.casefold().replace(" ", "_"))
        told = "" if same or not header else f' "{" ".join(header.split())[:24]}"='
        return f"{column_letters(index)}{told or ' '}{name}"

    return ", ".join(words(use.index, use.header, use.name) for use in bom.columns)
