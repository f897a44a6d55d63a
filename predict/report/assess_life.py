"""`assess fit` and `drift` in words."""

import math
from dataclasses import replace

from predict.assess import goodness
from predict.assess.drift import Drift
from predict.assess.fit import SIGNIFICANCE, Fit, LifeAnalysis, Mode
from predict.report.assess_statement import Grid, Statement, exact, level, span
from predict.report.figures import NO_VALUE, counted, figure, hours, percent

_CLOSE_AIC = 2
_PATHS = {"linear": "a + b·t", "sqrt": "a + b·√t", "exponential": "exp(a + b·t)"}
_HAZARDS = {
    "falling": "The hazard is falling, as with early failures",
    "steady": "The hazard is steady, as far as these data can tell",
    "mixed": "The hazard has no single trend, yet the checks reject a steady one",
    "rising": "The hazard is rising, as with wear-out",
}


def title_of(fit: Fit) -> str:
    return "Weibull" if fit.distribution == "weibull" else fit.distribution


def _parameter(fit: Fit, name: str, *, bounded: bool) -> str:
    unit = "" if name in ("shape", "sigma") else " h"
    bounds = f" ({span(fit.bounds[name])})" if bounded else ""
    return f"{name} {figure(fit.parameters[name])}{unit}{bounds}"


def _parameters(fit: Fit, *, bounded: bool = False) -> str:
    return ", ".join(_parameter(fit, name, bounded=bounded) for name in fit.parameters)


def _p_value(check: goodness.Goodness | None) -> str:
    if check is None:
        return NO_VALUE
    return "<0.001" if check.p_value < 0.001 else f"{check.p_value:.3f}"


def _fit_grids(found: LifeAnalysis) -> list[Grid]:
    ranking = [
        (
            title_of(fit),
            f"{fit.log_likelihood:,.2f}",
            f"{fit.aic:,.1f}",
            _p_value(fit.kolmogorov_smirnov),
            _p_value(fit.chi_squared),
            figure(fit.b10_hours),
            "rejected" if fit.rejected else "",
        )
        for fit in found.fits
    ]
    headers = ("Distribution", ">Log-likelihood", ">AIC", ">K-S p", ">χ² p", ">B10, h", "Checks")
    return [
        Grid("Fits, best first", headers, ranking),
        Grid(
            f"Parameters, with two-sided {level(found.confidence)} bounds",
            ("Distribution", "Parameters"),
            [(title_of(fit), _parameters(fit, bounded=True)) for fit in found.fits],
        ),
    ]


def _mode_row(mode: Mode) -> tuple[str, ...]:
    if mode.fit is None:
        return mode.name, f"{mode.failures:,}", "too few to fit", "", "", ""
    return (
        mode.name,
        f"{mode.failures:,}",
        str(mode.hazard),
        f"{figure(mode.fit.parameters['shape'])} ({span(mode.fit.bounds['shape'])})",
        figure(mode.fit.parameters["scale"]),
        figure(mode.fit.b10_hours),
    )


def _survival_grid(found: LifeAnalysis) -> Grid:
    rows = [
        (
            f"{step.hours:,.8g}",
            f"{step.at_risk:,}",
            f"{step.failures:,}",
            f"{step.survival:.5f}",
            NO_VALUE if math.isnan(step.lower) else f"{step.lower:.5f} to {step.upper:.5f}",
        )
        for step in found.kaplan_meier.itertuples()
    ]
    headers = (
        ">Age, h",
        ">At risk",
        ">Failures",
        ">Survival",
        f">{level(found.confidence)} bounds",
    )
    return Grid("Kaplan-Meier estimate", headers, rows, in_terminal=False)


def _b10(found: LifeAnalysis) -> str:
    best = found.fits[0]
    if best.rejected:
        return "The checks reject it, so do not rely on its parameters or its B10 life."
    if math.isnan(best.b10_hours):
        return "It gives no B10 life, since it puts that below zero."
    earliest, latest = best.b10_bounds_hours
    within = span((0.0 if math.isnan(earliest) else earliest, latest))
    return (
        f"By this fit {level(0.1)} have failed at {hours(best.b10_hours)}, the B10 life; "
        f"{within} h at {level(found.confidence)} confidence."
    )


def _findings(found: LifeAnalysis) -> list[str]:
    best, *others = found.fits
    findings = [
        f"{_HAZARDS[found.hazard]}: Weibull {_parameter(found.weibull, 'shape', bounded=True)}, "
        "where 1 is a constant rate."
    ]
    close = [
        title_of(fit) for fit in others if fit.aic - best.aic < _CLOSE_AIC and not fit.rejected
    ]
    if close:
        findings.append(f"About as likely, and not rejected: {', '.join(close)}.")
    if rising := [mode.name for mode in found.modes if mode.hazard == "rising"]:
        findings.append(f"Modes that wear out: {', '.join(rising)}.")
    if found.competing_b10_hours is not None:
        findings.append(
            "With each mode following its own fit, the B10 life is "
            f"{hours(found.competing_b10_hours)}."
        )
    return findings


def _life_lines(found: LifeAnalysis) -> list[str]:
    best = found.fits[0]
    lines = [best.life_line + ("  # rejected by the checks" if best.rejected else "")]
    if found.competing_b10_hours is not None:
        lines.append("# or one block for each mode, in series:")
        lines += [
            f"{mode.fit.life_line}  # {' '.join(mode.name.split())}"
            for mode in found.modes
            if mode.fit
        ]
    return lines


def fit_statement(found: LifeAnalysis) -> Statement:
    best, grids = found.fits[0], _fit_grids(found)
    assumptions = [
        "Units are alike and independent, and are suspended for reasons unrelated to their state.",
        f"The K-S and χ² checks allow for the fitted parameters, and reject at p < {SIGNIFICANCE}.",
    ]
    if any(fit.kolmogorov_smirnov is None or fit.chi_squared is None for fit in found.fits):
        fewest = goodness.FEWEST_CELLS * goodness.FAILURES_PER_CELL
        assumptions[-1] += (
            f" K-S needs up to {goodness.MOST_FAILURES_SIMULATED:,} failures at distinct times, "
            f"and χ² at least {fewest}."
        )
    if found.modes:
        headers = ("Mode", ">Failures", "Hazard", ">Shape", ">Scale, h", ">B10, h")
        grids.append(Grid("Failure modes (Weibull)", headers, list(map(_mode_row, found.modes))))
        assumptions.append("Modes compete independently: each suspends the others.")
    return Statement(
        "Life data",
        f"Of {counted(found.units, 'unit')} with {figure(found.unit_hours)} h in all, "
        f"{found.failures:,} failed ({percent(found.failures / found.units)}). The best fit is "
        f"{title_of(best)}, with {_parameters(best)}. {_b10(found)}",
        _findings(found),
        assumptions,
        [*grids, _survival_grid(found)],
        _life_lines(found),
        found.source,
    )


def drift_statement(found: Drift) -> Statement:
    life, best = fit_statement(found.life), found.life.fits[0]
    times = found.units["hours_to_limit"]
    rows = [
        (
            unit.unit,
            f"{unit.readings:,}",
            NO_VALUE if math.isnan(unit.r_squared) else f"{unit.r_squared:.3f}",
            "not reached" if math.isnan(unit.hours_to_limit) else figure(unit.hours_to_limit),
        )
        for unit in found.units.sort_values("hours_to_limit", kind="stable").itertuples()
    ]
    return replace(
        life,
        title="Drift to a limit",
        answer=f"{times.count():,} of {counted(len(times), 'unit')} are {found.direction} to the "
        f"limit of {exact(found.limit)}, and reach it between {figure(times.min())} and "
        f"{figure(times.max())} h. The best fit to those times is {title_of(best)}, with "
        f"{_parameters(best)}. {_b10(found.life)}",
        assumptions=[
            f"Each unit keeps to its fitted path, {_PATHS[found.model]}, at the test's conditions.",
            "The bounds cover the scatter between units, not the error of extrapolating.",
            life.assumptions[1],
        ],
        grids=[
            Grid("Units", ("Unit", ">Readings", ">R²", ">Hours to the limit"), rows),
            *_fit_grids(found.life),
        ],
        source=found.source,
    )
