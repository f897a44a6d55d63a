"""An allocation as a section of a report, or as a page of its own."""

from pathlib import Path

from markupsafe import Markup
from matplotlib.axes import Axes

from predict.prediction import Prediction
from predict.report import allocation_text
from predict.report.charts import BLUE, GREY, RED, chart
from predict.report.html import render
from predict.report.run_words import conditions_words
from predict.report.system_html import MOST_ROWS, system_section
from predict.system.allocation import Allocation
from predict.system.spec import LEAF_KINDS

MOST_BARS = 15


def allocation_section(allocation: Allocation, templates: Path | None = None) -> Markup:
    """A whole <section>, with its heading."""
    return Markup(
        render(
            "allocation_section.html",
            templates,
            allocation=allocation,
            words=allocation_text,
            rows=list(allocation.blocks.head(MOST_ROWS).itertuples()),
            bars=_bars(allocation) if allocation.outcome == "allocated" else "",
        )
    )


def allocation_page(allocation: Allocation, prediction: Prediction) -> str:
    templates, system = prediction.settings.templates, prediction.system
    return render(
        "allocation.html",
        templates,
        prediction=prediction,
        conditions=conditions_words(prediction),
        warnings=allocation.warnings,
        section=allocation_section(allocation, templates),
        system="" if system.is_plain_series else system_section(system, templates),
    )


def _bars(allocation: Allocation) -> Markup:
    leaves = allocation.blocks[allocation.blocks["kind"].isin(LEAF_KINDS)]
    shown = leaves.sort_values("margin", kind="stable").head(MOST_BARS)

    def draw(axes: Axes) -> None:
        places = shown.reset_index(drop=True)
        axes.barh(places.index, places["allocated_fpmh"], 0.75, color=GREY, alpha=0.3)
        axes.containers[0].set_label("allocated")
        for over, colour, label in (
            (False, BLUE, "predicted"),
            (True, RED, "predicted, over budget"),
        ):
            if len(some := places[places["over_budget"] == over]):
                axes.barh(some.index, some["predicted_fpmh"], 0.35, color=colour, label=label)
        axes.set_yticks(places.index, [name[:30] for name in places["name"]])
        axes.invert_yaxis()
        axes.grid(axis="y", visible=False)
        some_left = f" (the {len(shown)} with least margin)" if len(leaves) > len(shown) else ""
        axes.set_xlabel(f"FPMH for one copy{some_left}")
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3)

    return chart(draw, "Predicted and allocated failure rates", 1.1 + 0.32 * len(shown))
