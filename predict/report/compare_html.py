"""A comparison as one offline page."""

import math
import textwrap
from collections.abc import Sequence
from itertools import accumulate

from markupsafe import Markup
from matplotlib.axes import Axes

from predict.compare.comparison import Comparison
from predict.compare.step import Step
from predict.report import compare_words as words
from predict.report.charts import BLUE, GREEN, GREY, ORANGE, RED, chart
from predict.report.figures import figure, signed
from predict.report.html import render
from predict.units import MILLION_HOURS

MOST_CHANGES = 200
MOST_BLOCKS = 100
MOST_LEVEL_LABELS = 8


def comparison_page(comparison: Comparison) -> str:
    steps = [
        {
            "step": step,
            "waterfall": _waterfall(comparison, step, number) if any(step.causes.values()) else "",
            "changes": list(step.changes.head(MOST_CHANGES).itertuples()),
        }
        for number, step in enumerate(comparison.steps, 1)
    ]
    return render(
        "compare.html",
        comparison=comparison,
        words=words,
        trends=_trends(comparison),
        steps=steps,
        blocks=_blocks(comparison),
        sources=words.sources(comparison),
    )


def _blocks(comparison: Comparison) -> dict[str, dict[str, words.Row]]:
    """Each block's row in each stage. A plain BOM of one assembly has nothing to add."""
    found: dict[str, dict[str, words.Row]] = {}
    for row in comparison.blocks.itertuples():
        if row.name in found or len(found) < MOST_BLOCKS:
            found.setdefault(row.name, {})[row.stage] = row
    shared = [name for name, stages in found.items() if len(stages) > 1]
    return found if len(shared) > 1 else {}


def _short(name: str) -> str:
    printable = "".join(each if each.isprintable() else " " for each in name)
    return "\n".join(textwrap.wrap(printable, 18, max_lines=2, placeholder="…"))


def _trends(comparison: Comparison) -> list[Markup]:
    """The series rate, and a second chart where the target is judged by another figure."""
    goal = comparison.target
    if goal is None:
        return [_rate_trend(comparison, None)]
    if goal.kind in ("mtbf", "rate") and not words.has_system_figures(comparison):
        limit = goal.value if goal.kind == "rate" else MILLION_HOURS / goal.value
        return [_rate_trend(comparison, limit)]
    column, label, limit = {
        "mtbf": ("mttf_hours", "System MTTF, h", goal.value),
        "rate": ("mttf_hours", "System MTTF, h", MILLION_HOURS / goal.value),
        "reliability": ("unreliability", "Chance of failing the mission", 1 - goal.value),
        "availability": ("unavailability", "Unavailability", 1 - goal.value),
    }[goal.kind]
    rows = comparison.predictions

    def draw(axes: Axes) -> None:
        _plot(axes, rows.index, [math.nan if v is None else v for v in rows[column]])
        _frame(axes, comparison, label, limit)

    return [_rate_trend(comparison, None), chart(draw, f"{label}, against the target", 2.6)]


def _rate_trend(comparison: Comparison, limit: float | None) -> Markup:
    rows = comparison.predictions
    seen = comparison.stages.drop(rows.index)

    def draw(axes: Axes) -> None:
        _plot(axes, rows.index, list(rows["fpmh"]))
        if len(seen):
            rate, low, high = (
                seen[n].to_numpy(float) for n in ("fpmh", "fpmh_lower", "fpmh_upper")
            )
            spans = abs(rate - low), abs(high - rate)
            label = "observed, with its confidence interval"
            axes.errorbar(seen.index, rate, spans, fmt="D", color=ORANGE, capsize=4, label=label)
        _frame(axes, comparison, "Series failure rate, FPMH", limit)

    return chart(draw, "The failure rate by stage", 2.8)


def _plot(axes: Axes, places: Sequence[int], values: Sequence[float]) -> None:
    axes.plot(places, values, "o-", color=BLUE, label="predicted")
    for at, value in zip(places, values, strict=True):
        if math.isfinite(value):
            axes.annotate(
                figure(value), (at, value), (0, 7), textcoords="offset points", ha="center"
            )


def _frame(axes: Axes, comparison: Comparison, label: str, limit: float | None) -> None:
    if limit is not None and comparison.target:
        target = f"target: {words.goal_words(comparison.target)}"
        axes.axhline(limit, color=RED, linestyle="--", linewidth=1, label=target)
    names = [_short(name) for name in comparison.stages["name"]]
    axes.set_xticks(range(len(names)), names, rotation=90 * (len(names) > MOST_LEVEL_LABELS))
    axes.set_xlim(-0.5, len(names) - 0.5)
    axes.set_ylim(0, 1.12 * axes.get_ylim()[1])
    axes.set_ylabel(label)
    axes.grid(axis="x", visible=False)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3)


def _waterfall(comparison: Comparison, step: Step, number: int) -> Markup:
    rates = dict(zip(comparison.stages["name"], comparison.stages["fpmh"], strict=True))
    before, after = rates[step.before], rates[step.after]
    # Rises come first, so that the running total never dips below zero.
    causes = sorted(words.acting_causes([step]), key=lambda cause: -step.causes[cause])
    changes = [step.causes[cause] for cause in causes]
    levels = list(accumulate(changes, initial=before))

    def draw(axes: Axes) -> None:
        lefts, widths = [0, *levels[:-1], 0], [before, *changes, after]
        colours = [BLUE, *(RED if change > 0 else GREEN for change in changes), BLUE]
        texts = [figure(before), *map(signed, changes), figure(after)]
        axes.barh(range(len(widths)), widths, 0.65, lefts, color=colours)
        for at, (left, width, text) in enumerate(zip(lefts, widths, texts, strict=True)):
            end = max(left, left + width), at
            axes.annotate(text, end, (4, 0), textcoords="offset points", va="center")
        for at, level in enumerate(levels):
            axes.plot([level, level], [at - 0.32, at + 1.32], color=GREY, linewidth=0.6)
        titles = (words.CAUSE_TITLES[cause] for cause in causes)
        axes.set_yticks(range(len(widths)), [_short(step.before), *titles, _short(step.after)])
        axes.invert_yaxis()
        axes.set_xlim(0, 1.14 * max(levels))
        axes.set_xlabel("Series failure rate, FPMH")
        axes.grid(axis="y", visible=False)

    return chart(draw, f"Step {number}: the change by cause", 1.3 + 0.3 * len(causes))
