"""The HTML report's section on the system."""

from pathlib import Path

from markupsafe import Markup

from predict.report import system_words
from predict.report.html import render
from predict.report.system_diagram import block_diagrams
from predict.system.repair import POLICY
from predict.system.result import SystemResult
from predict.units import HOURS_PER_YEAR, MILLION_HOURS

MOST_ROWS = 1000
MOST_SETS_SHOWN = 30


def system_section(system: SystemResult, templates: Path | None = None) -> Markup:
    """A whole <section>, with its heading and its styles."""
    diagrams, undrawn = block_diagrams(system)
    has_curves = system.mttf_hours is not None and not system.constant_rate
    return Markup(
        render(
            "system_section.html",
            templates,
            system=system,
            words=system_words,
            rows=list(system.blocks.head(MOST_ROWS).itertuples()),
            stocked=list(system.blocks.dropna(subset="spares").head(MOST_ROWS).itertuples()),
            diagrams=diagrams,
            undrawn=undrawn,
            charts=_charts(system, has_curves) if system.mttf_hours is not None else [],
            policy=POLICY,
            most_sets=MOST_SETS_SHOWN,
        )
    )


def _charts(system: SystemResult, with_hazard: bool) -> list[Markup]:
    import numpy as np
    from matplotlib.axes import Axes

    from predict.report.charts import GREY, chart

    curve = system.curve()
    in_years = curve["hours"].iloc[-1] > 3 * HOURS_PER_YEAR
    unit_hours, unit = (HOURS_PER_YEAR, "years") if in_years else (1.0, "hours")
    times = curve["hours"] / unit_hours
    in_series = "all parts in series (no service call)"

    def finish(axes: Axes, label: str) -> None:
        axes.axvline(system.mission_hours / unit_hours, color=GREY, linestyle=":", label="mission")
        axes.set(xlabel=f"Time with no repair, {unit}", ylabel=label, xlim=(0, times.iloc[-1]))
        axes.set_ylim(bottom=0)
        axes.legend()

    all_constant = not (system.blocks["kind"] == "life").any()

    def reliability(axes: Axes) -> None:
        axes.plot(times, curve["reliability"], label="system")
        if all_constant and not system.constant_rate:
            no_call = np.exp(-system.series_fpmh * curve["hours"] / MILLION_HOURS)
            axes.plot(times, no_call, linestyle="--", label=in_series)
        finish(axes, "Reliability R(t)")

    def hazard(axes: Axes) -> None:
        axes.plot(times, curve["hazard_fpmh"], label="system")
        if all_constant:
            axes.plot(times, 0 * times + system.series_fpmh, "--", label="all parts in series")
        # An early-life hazard is infinite at the start, and would flatten the rest.
        ceiling = 5 * curve["hazard_fpmh"].iloc[len(curve) // 5 :].max()
        if axes.get_ylim()[1] > ceiling > 0 and not all_constant:
            axes.set_ylim(top=ceiling)
        finish(axes, "Hazard, FPMH")

    charts = [chart(reliability, "System reliability over time", 2.7)]
    return [*charts, chart(hazard, "System hazard over time", 2.4)] if with_hazard else charts
