"""The HTML report of a prediction: gathers what templates/report.html lays out."""

from markupsafe import Markup

from predict.compare.improve import improvements
from predict.compare.sensitivity import sensitivity
from predict.prediction import Prediction
from predict.report import run_words
from predict.report.html import render
from predict.report.report_contributors import contributors
from predict.report.report_parts import parts_table
from predict.report.report_summary import phase_rows, summary
from predict.report.report_temperature import temperature_curve

MOST_ROWS = 500  # of a list that grows with the BOM; the page says how many it leaves out
MOST_SUGGESTIONS = 10


def report_page(prediction: Prediction, logo: str, allocation: Markup) -> str:
    """`logo` is a data URI and `allocation` a whole section. Either may be empty."""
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
        label=prediction.rating.inventory.label,
        most_rows=MOST_ROWS,
        summary=summary(prediction),
        phases=phase_rows(prediction),
        contributors=contributors(prediction),
        temperature=temperature_curve(prediction),
        system=_system(prediction),
        allocation=allocation,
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
