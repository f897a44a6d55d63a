"""What would help most and what to find out next, on the terminal and as JSON."""

from typing import Any

from rich.console import Console

from predict.compare.improve import improvements
from predict.compare.sensitivity import sensitivity
from predict.prediction import Prediction
from predict.report.console import plain, table
from predict.report.figures import figure, percent

MOST_ROWS = 8
MOST_IN_JSON = 100


def print_what_if(screen: Console, prediction: Prediction) -> None:
    label = prediction.rating.inventory.label
    helps = (
        (label(row.line), row.change + " (stress assumed)" * row.assumed, percent(row.mtbf_gain))
        for row in improvements(prediction).head(MOST_ROWS).itertuples()
    )
    screen.print(plain("\nWhat would help most", "bold"))
    screen.print(table(("Line", "Change", ">Series MTBF gain"), helps))

    spans = sensitivity(prediction)
    screen.print(plain("\nWhat to find out next", "bold"))
    if spans.inputs.empty:
        screen.print(plain("No number that moves the rate took a default."))
        return
    unknowns = (
        (
            f"{row.input} ({row.family})",
            label(row.lines[0]) + (", ..." if len(row.lines) > 1 else ""),
            f"{row.low:,.10g} to {row.high:,.10g} {row.unit.replace('ratio', '')}",
            f"{figure(row.mtbf_low_hours)} to {figure(row.mtbf_high_hours)}",
        )
        for row in spans.inputs.head(MOST_ROWS).itertuples()
    )
    screen.print(table(("Defaulted input", "Most on", "Plausible", ">Series MTBF, h"), unknowns))
    low, high = figure(spans.mtbf_low_hours), figure(spans.mtbf_high_hours)
    screen.print(
        plain(f"All at once: {low} to {high} h, a sensitivity range and not a confidence interval.")
    )


def what_if_members(prediction: Prediction) -> dict[str, Any]:
    """`line` and `lines` are positions in the result's `lines`."""
    spans = sensitivity(prediction)
    return {
        "improvements": improvements(prediction).head(MOST_IN_JSON).to_dict("records"),
        "sensitivity": {
            "mtbf_low_hours": spans.mtbf_low_hours,
            "mtbf_high_hours": spans.mtbf_high_hours,
            "inputs": spans.inputs.to_dict("records"),
        },
    }
