"""The charts of `predict assess`, by caption."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from predict.assess.accelerate import Acceleration, ArrheniusFit, per_ev
from predict.assess.burn_in import BurnIn
from predict.assess.drift import Drift, path
from predict.assess.fit import LifeAnalysis
from predict.assess.likelihood import EXTREME_VALUE
from predict.assess.plan import Plan
from predict.assess.rate import RateEstimate, estimate_rate
from predict.assess.sequential import SequentialTest
from predict.assess.wear_out import WearOut
from predict.report.assess_life import title_of
from predict.report.charts import BLUE, GREEN, GREY, ORANGE, RED, chart

Drawings = Mapping[str, Callable[[Axes], None]]
_MOST_POINTS = 400
_MOST_PATHS = 50
_PAPER_PERCENTS = (1e-6, 1e-5, 1e-4, 0.001, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 63.2, 90, 99)


def _label(axes: Axes, x: str, y: str) -> None:
    """Name the axes, and write their numbers out: the style has no typeset powers of ten."""
    axes.set(xlabel=x, ylabel=y)
    for axis in (axes.xaxis, axes.yaxis):
        _plain_numbers(axis)
    if axes.get_legend_handles_labels()[0]:
        axes.legend()


def _plain_numbers(axis: Axis) -> None:
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.9g}"))
    if axis.get_scale() == "log":
        low, high = axis.get_view_interval()
        if high < 1000 * low:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_minor_formatter(NullFormatter())


def _thinned(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.iloc[np.unique(np.linspace(0, len(rows) - 1, _MOST_POINTS).astype(int))]


def _rate(found: RateEstimate, axes: Axes) -> None:
    levels = np.linspace(min(0.5, found.confidence), max(0.99, found.confidence), 50)
    hours = found.unit_hours / found.acceleration
    bounds = [
        estimate_rate(hours, found.failures, one, found.failure_terminated, found.acceleration)
        for one in levels
    ]
    axes.plot(100 * levels, [one.mtbf_lower_hours for one in bounds], label="lower bound")
    axes.plot(100 * found.confidence, found.mtbf_lower_hours, "o", color=BLUE)
    if found.failures:
        axes.axhline(found.mtbf_hours, color=GREY, linestyle=":", label="best estimate")
    if found.against:
        predicted = found.against.prediction
        name = "prediction" if predicted.complete else "incomplete prediction"
        axes.axhline(1e6 / predicted.fpmh, color=ORANGE, linestyle="--", label=name)
    axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    _label(axes, "Confidence, %", "MTBF, h")


def _characteristic(plan: Plan, axes: Axes) -> None:
    curve = plan.operating_characteristic
    one_shot = plan.kind == "one-shot"
    axes.plot(curve["reliability" if one_shot else "fpmh"], 100 * curve["acceptance_probability"])
    aim = plan.reliability or 1e6 / (plan.mtbf_hours or math.nan)
    passes_aim = 100 * (1 - (plan.confidence or math.nan))
    axes.plot([aim], [passes_aim], "o", color=RED, label="bad" if plan.risks else "to be shown")
    if plan.risks and plan.producer_risk is not None:
        passes = 100 * (1 - plan.producer_risk)
        axes.plot(plan.risks.good_fpmh, passes, "o", color=GREEN, label="good")
    if plan.true_fpmh and plan.acceptance_probability is not None:
        name = "prediction" if plan.against else "true rate"
        axes.plot(plan.true_fpmh, 100 * plan.acceptance_probability, "s", color=ORANGE, label=name)
    axes.set_ylim(0, 102)
    _label(axes, "True reliability" if one_shot else "True rate, FPMH", "Chance of passing, %")


def _sequential(test: SequentialTest, axes: Axes) -> None:
    lines, end = test.lines, test.truncation
    last = 1.15 * max(end.unit_hours, test.unit_hours)
    hours = np.linspace(0, end.unit_hours if test.truncated else last, 200)
    most = end.failures if test.truncated else math.inf
    reject = np.minimum(lines.reject_intercept + lines.slope_per_hour * hours, most)
    accept = np.minimum(lines.accept_intercept + lines.slope_per_hour * hours, most)
    axes.fill_between(hours, accept, reject, color=GREY, alpha=0.12, label="continue")
    axes.plot(hours, reject, color=RED, label="reject on or above")
    if test.truncated:
        hours, accept = np.append(hours, end.unit_hours), np.append(accept, most)
    axes.plot(hours, accept, color=GREEN, label="accept on or below")
    if test.unit_hours or test.failures:
        axes.plot(test.unit_hours, test.failures, "o", color=BLUE, label="so far", clip_on=False)
    axes.set(xlim=(0, last), ylim=(0, None))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    _label(axes, "Unit-hours", "Failures")


def _probability_plot(found: LifeAnalysis, axes: Axes) -> None:
    survival = found.kaplan_meier["survival"]
    # Each failure is plotted halfway up its Kaplan-Meier step, which allows for suspensions.
    middles = 1 - (survival + survival.shift(fill_value=1.0)) / 2
    points = _thinned(found.kaplan_meier.assign(height=EXTREME_VALUE.quantile(middles.to_numpy())))
    hours = np.geomspace(points["hours"].min() / 1.2, found.oldest_hours * 1.2, 120)
    for fit, style in zip(found.fits, ("-", "--", "-.", ":"), strict=True):
        heights = np.log(np.maximum(fit.life.cumulative_hazard(hours), 1e-300))
        axes.plot(hours, heights, style, label=title_of(fit))
    axes.plot(points["hours"], points["height"], "o", color="black", markersize=3, label="failures")
    axes.set_xscale("log")
    _label(axes, "Age, h", "Failed, %")
    ticks = EXTREME_VALUE.quantile(np.array(_PAPER_PERCENTS) / 100)
    axes.set_yticks(ticks, [f"{percent:g}" for percent in _PAPER_PERCENTS])
    axes.set_ylim(points["height"].min() - 0.7, points["height"].max() + 0.7)


def _survival(found: LifeAnalysis, axes: Axes) -> None:
    steps = _thinned(found.kaplan_meier)
    hours = np.array([0, *steps["hours"], found.oldest_hours])
    survival, lower, upper = (
        100 * np.array([1, *steps[name], steps[name].iloc[-1]])
        for name in ("survival", "lower", "upper")
    )
    axes.fill_between(hours, lower, upper, step="post", color=BLUE, alpha=0.15, label="bounds")
    axes.step(hours, survival, where="post", color=BLUE, label="Kaplan-Meier")
    ages = np.linspace(0, found.oldest_hours, 200)[1:]
    fitted = 100 * np.exp(-found.fits[0].life.cumulative_hazard(ages))
    axes.plot(ages, fitted, "--", color=ORANGE, label=title_of(found.fits[0]))
    _label(axes, "Age, h", "Surviving, %")


def _paths(found: Drift, axes: Axes) -> None:
    soonest = found.units.sort_values("hours_to_limit").head(_MOST_PATHS)
    for unit in soonest.itertuples():
        hours = np.linspace(0, np.fmax(unit.hours_to_limit, unit.last_hours), 40)
        values = path(found.model, unit.intercept, unit.slope, hours)
        axes.plot(hours, values, color=GREY, linewidth=0.7)
    readings = _thinned(found.readings[found.readings["unit"].isin(soonest["unit"])])
    axes.plot(readings["hours"], readings["value"], "o", color=BLUE, markersize=3, label="readings")
    axes.axhline(found.limit, color=RED, label="limit")
    _label(axes, "Age, h", "Value")


def _factors(found: Acceleration, axes: Axes) -> None:
    for one in found.factors:
        shares = np.linspace(0, 1, 50)
        exponents = shares
        if one.stress == "temperature" and one.test != one.use:
            coldness = np.array([per_ev(celsius) for celsius in np.linspace(one.use, one.test, 50)])
            exponents = (coldness - coldness[0]) / (coldness[-1] - coldness[0])
        axes.plot(100 * shares, one.factor**exponents, label=one.stress)
    axes.set_yscale("log")
    _label(axes, "Stress, as % of the way from use to test", "Acceleration factor")


def _arrhenius(fit: ArrheniusFit, axes: Axes) -> None:
    celsius, hours = np.array(fit.lives).T
    ends = list(celsius)
    if fit.use_temperature_c is not None and fit.use_life_hours is not None:
        ends.append(fit.use_temperature_c)
        axes.plot(fit.use_temperature_c, fit.use_life_hours, "s", color=ORANGE, label="in use")
    temperatures = np.linspace(min(ends), max(ends), 50)
    logs = fit.log_intercept + fit.activation_energy_ev * np.vectorize(per_ev)(temperatures)
    axes.plot(temperatures, np.exp(logs), color=GREY, zorder=1, label="Arrhenius fit")
    axes.plot(celsius, hours, "o", color=BLUE, label="measured")
    axes.set_yscale("log")
    _label(axes, "Temperature, °C", "Life, h")


def _bathtub(found: BurnIn, axes: Axes) -> None:
    curve = found.bathtub
    axes.plot(curve["hours"], curve["fpmh"], linewidth=2.5, label="hazard")
    axes.set(xscale="log", yscale="log", ylim=(curve["fpmh"].min() / 4, curve["fpmh"].max() * 2))
    for part in ("early", "steady", "wear_out"):
        if curve[f"{part}_fpmh"].any():
            name = part.replace("_", "-")
            axes.plot(curve["hours"], curve[f"{part}_fpmh"], "--", linewidth=1, label=name)
    if found.equivalent_hours:
        axes.axvline(found.equivalent_hours, color=GREY, linestyle=":", label="end of burn-in")
    _label(axes, "Age at use conditions, h", "Hazard, FPMH")


def _replacement(found: WearOut, column: str, name: str, without: float, axes: Axes) -> None:
    axes.plot(found.curve["age_hours"], found.curve[column], label="with planned replacement")
    axes.axhline(without, color=GREY, linestyle="--", label="without")
    if found.replacement_age_hours:
        axes.axvline(found.replacement_age_hours, color=ORANGE, linestyle=":", label="this age")
    axes.set_ylim(0, 1.5 * max(without, found.curve[column].min()))
    _label(axes, "Replacement age, h", name)


def _life_drawings(found: LifeAnalysis) -> Drawings:
    return {
        "Weibull probability plot": partial(_probability_plot, found),
        "Survival": partial(_survival, found),
    }


def _acceleration_drawings(found: Acceleration) -> Drawings:
    drawings = {}
    if found.arrhenius:
        drawings["Life against temperature"] = partial(_arrhenius, found.arrhenius)
    if found.factors:
        drawings["Acceleration against stress"] = partial(_factors, found)
    return drawings


def _wear_out_drawings(found: WearOut) -> Drawings:
    curves = {"Failure rate": ("fpmh", "Failure rate, FPMH", found.fpmh_without)}
    if found.cost_per_hour_without is not None:
        curves["Cost"] = ("cost_per_hour", "Cost per hour", found.cost_per_hour_without)
    return {
        f"{subject} against replacement age": partial(_replacement, found, *curve)
        for subject, curve in curves.items()
    }


_DRAWINGS: Mapping[type, Callable[[Any], Drawings]] = {
    RateEstimate: lambda found: {"The MTBF shown at each confidence": partial(_rate, found)},
    Plan: lambda plan: {"Operating characteristic": partial(_characteristic, plan)},
    SequentialTest: lambda test: {"Accept and reject lines": partial(_sequential, test)},
    LifeAnalysis: _life_drawings,
    Drift: lambda found: {
        "Readings and fitted paths": partial(_paths, found),
        **_life_drawings(found.life),
    },
    Acceleration: _acceleration_drawings,
    BurnIn: lambda found: {"Bathtub curve": partial(_bathtub, found)},
    WearOut: _wear_out_drawings,
}


def charts_of(result: object) -> dict[str, Markup]:
    drawings = _DRAWINGS[type(result)](result)
    return {caption: chart(draw, caption, 3.3) for caption, draw in drawings.items()}
