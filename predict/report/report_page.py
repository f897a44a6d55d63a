"""The HTML report of a prediction: gathers what templates/report.html lays out."""

from functools import partial

from markupsafe import Markup

from predict.compare.improve import improvements
from predict.compare.sensitivity import sensitivity
from predict.prediction import Prediction
from predict.report import allocation_text, run_words
from predict.report.html import render
from predict.report.report_contributors import contributors, line_name
from predict.report.report_parts import parts_table
from predict.report.report_summary import phase_rows, summary
from predict.report.report_temperature import temperature_curve
from predict.system.allocation import Allocation
from predict.system.spec import LEAF_KINDS

MOST_ROWS = 500  # of a list that grows with the BOM; the page says how many it leaves out
MOST_SUGGESTIONS = 10


def report_page(prediction: Prediction, logo: str, allocation: Allocation | str | None) -> str:
    """`logo` is a data URI or empty. A text for `allocation` says why there is none."""
    settings, lines = prediction.settings, prediction.lines
    rated = lines["status"] == "rated"
    return render(
        "report.html",
        settings.templates,
        prediction=prediction,
        settings=settings,
        title=settings.project or prediction.project.name,
        logo=logo,
        words=run_words,
        label=partial(line_name, prediction),
        most_rows=MOST_ROWS,
        summary=summary(prediction),
        phases=phase_rows(prediction),
        contributors=contributors(prediction),
        temperature=temperature_curve(prediction),
        system=_system(prediction),
        allocation=allocation,
        allocation_words=allocation_text,
        leaf_kinds=LEAF_KINDS,
        helps=list(improvements(prediction).head(MOST_SUGGESTIONS).itertuples()),
        spans=sensitivity(prediction) if rated.any() else None,
        most_suggestions=MOST_SUGGESTIONS,
        parts=parts_table(prediction) if len(lines) else None,
        unrated=lines[lines["status"] == "unrated"],
    )


def _system(prediction: Prediction) -> Markup:
    """A plain BOM's blocks are its assemblies, which the contributors already show."""
    if prediction.system.is_plain_series and not prediction.project.has_blocks:
        return Markup()
    from predict.report.system_html import system_section

    return system_section(prediction.system, prediction.settings.templates)
