"""`assess accelerate`, `burn-in` and `wear-out` in words."""

from predict.assess.accelerate import Acceleration, ArrheniusFit, Factor
from predict.assess.burn_in import BurnIn
from predict.assess.wear_out import NormalLife, WearOut
from predict.report.assess_statement import (
    Grid,
    Statement,
    at_least,
    exact,
    level,
    needed,
    small_share,
    span,
)
from predict.report.figures import counted, figure, hours


def _factor_row(one: Factor) -> tuple[str, ...]:
    if one.stress == "electrical":
        use, test, model = level(one.use), level(one.test), f"exp({one.constant:.4g} × Δ%)"
    elif one.stress == "voltage":
        use, test, model = f"{one.use:g} V", f"{one.test:g} V", f"exp({one.constant:.4g} × ΔV)"
    else:
        use, test, model = (
            f"{one.use:g} °C",
            f"{one.test:g} °C",
            f"Arrhenius, {one.constant:.3g} eV",
        )
    return one.stress, use, test, model, figure(one.factor, 4)


def _energy_sentences(fit: ArrheniusFit) -> list[str]:
    def within(bounds: tuple[float, float] | None, unit: str) -> str:
        return f"; {span(bounds)} {unit} at {level(fit.confidence)} confidence" if bounds else ""

    energy = f"{figure(fit.activation_energy_ev)} eV{within(fit.energy_bounds_ev, 'eV')}"
    sentences = [f"The {len(fit.lives)} lives give an activation energy of {energy}."]
    if fit.use_temperature_c is not None:
        life = f"{hours(fit.use_life_hours)}{within(fit.use_life_bounds_hours, 'h')}"
        sentences.append(f"The life at {fit.use_temperature_c:g} °C is {life}.")
    if fit.energy_bounds_ev is None:
        sentences.append("Two lives give no bounds, and no check that the line is straight.")
    return sentences


def acceleration_statement(found: Acceleration) -> Statement:
    sentences = _energy_sentences(found.arrhenius) if found.arrhenius else []
    assumptions = ["One failure mechanism rules, the same on test as in use."]
    grids = []
    if found.factor is not None:
        factor = figure(found.factor, 4)
        sentences.insert(
            0, f"The acceleration factor is {factor}: an hour on test stands for {factor} h of use."
        )
        headers = ("Stress", ">In use", ">On test", "Model", ">Factor")
        grids.append(Grid("Factors", headers, list(map(_factor_row, found.factors))))
    if len(found.factors) > 1:
        assumptions.append("The stresses act independently, so their factors multiply.")
    if found.arrhenius or found.factors[0].stress == "temperature":
        assumptions.append("Temperatures are those of the failing site, such as the junction.")
    return Statement("Acceleration", sentences[0], sentences[1:], assumptions, grids)


def _target_sentence(found: BurnIn) -> str:
    assert found.target_fpmh is not None
    target = f"{exact(found.target_fpmh)} FPMH"
    if found.needed_hours is None:
        lowest = figure(found.lowest_fpmh)
        return f"No burn-in reaches {target}: the hazard never falls below {lowest} FPMH."
    missed = "" if found.target_met else " The given duration misses that target."
    return f"It takes {needed(found.needed_hours)} h of burn-in to reach {target}.{missed}"


def burn_in_statement(found: BurnIn) -> Statement:
    model, period = found.model, f"the first {exact(found.period_hours)} h of use"
    without = small_share(found.field_failures_without)
    sentences = [] if found.target_fpmh is None else [_target_sentence(found)]
    if found.duration_hours:
        avoided = found.field_failures_avoided
        sentences += [
            f"Burn-in for {needed(found.duration_hours)} h removes {small_share(found.fallout)} of "
            f"units. Of those shipped, {small_share(found.field_failures_with)} fail in {period}, "
            f"against {without} without it.",
            f"That {'avoids' if avoided >= 0 else 'adds'} {figure(abs(avoided) * 1e6)} field "
            f"failures in a million units. The mean rate over the period is "
            f"{figure(found.mean_fpmh_with)} FPMH, against {figure(found.mean_fpmh_without)}; "
            f"units ship at {figure(found.fpmh_at_shipping)} FPMH.",
        ]
    else:
        sentences.append(
            f"Without burn-in, {without} of units fail in {period}: "
            f"{figure(found.mean_fpmh_without)} FPMH on average."
        )
    assumptions = [
        f"The early hazard is Weibull with shape {model.shape:g}, and "
        f"{exact(model.rate_fpmh)} FPMH at {exact(model.at_hours)} h.",
        "It keeps falling, since no steady rate is given."
        if model.steady_fpmh is None
        else f"It falls to a steady {exact(model.steady_fpmh)} FPMH at "
        f"{hours(found.steady_from_hours)}.",
        "Nothing wears out."
        if model.wear_out_shape is None
        else f"Wear-out adds a Weibull hazard of shape {model.wear_out_shape:g} and scale "
        f"{hours(model.wear_out_scale_hours)}.",
    ]
    if found.duration_hours or found.target_fpmh:
        assumptions.append(
            f"An hour of burn-in ages every mechanism by {exact(found.acceleration)} h of use, and "
            "does no other harm."
        )
    return Statement("Burn-in", sentences[0], sentences[1:], assumptions)


def _replacement_answer(found: WearOut) -> str:
    age = found.replacement_age_hours
    if age is None:
        return "Replace only at failure: with this life and these costs no planned age pays."
    if found.reliability is not None:
        sure = f", at {level(found.confidence)} confidence" if found.confidence else ""
        return f"Replace at {at_least(age)}: {level(found.reliability)} survive to that age{sure}."
    failing = f"{small_share(found.share_failing)} fail before then"
    if found.basis == "cost":
        return f"Replace at {hours(age)} for the least cost; {failing}."
    return f"With replacement at {exact(age)} h, {failing}."


def _life_assumption(found: WearOut) -> str:
    life = found.life
    if not isinstance(life, NormalLife):
        values = f"shape {life.shape:g} and scale {exact(life.scale_hours)} h"
        return f"Life is Weibull with {values}, taken as exact."
    values = f"mean {exact(life.mean_hours)} h and standard deviation {exact(life.sd_hours)} h"
    if found.samples is None:
        return f"Life is normal with {values}, taken as exact."
    measured = "The mean comes" if found.sd_known else "Both come"
    return (
        f"Life is normal with {values}. {measured} from {counted(found.samples, 'unit')} run to "
        f"failure, so the age is the mean less {figure(found.tolerance_factor, 4)} deviations. "
        "The rates use the values as given."
    )


def wear_out_statement(found: WearOut) -> Statement:
    planned = found.replacement_age_hours is not None

    def compared(what: str, with_it: float | None, without: float | None, unit: str) -> str:
        if not planned:
            return f"{what} {figure(without)}{unit}."
        return (
            f"{what} {figure(with_it)}{unit} with planned replacement, and "
            f"{figure(without)}{unit} without."
        )

    findings = [
        compared("The long-run failure rate is", found.fpmh_with, found.fpmh_without, " FPMH")
    ]
    if found.cost_per_hour_with is not None:
        costs = found.cost_per_hour_with, found.cost_per_hour_without
        findings.append(compared("The cost per hour is", *costs, ""))
    return Statement(
        "Wear-out and replacement",
        _replacement_answer(found),
        findings,
        [
            _life_assumption(found),
            "A replacement is as good as new. Random failures come on top of these rates.",
        ],
    )
