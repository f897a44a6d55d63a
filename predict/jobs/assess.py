"""`predict assess` in Python: one function for each subcommand.

Times are in hours and rates in failures per million hours. Unusable input raises InputError, which
names an argument by the command's flag.
"""

from dataclasses import replace
from os import PathLike
from pathlib import Path

from predict.assess import plan
from predict.assess.accelerate import assess_acceleration
from predict.assess.burn_in import assess_burn_in
from predict.assess.checks import Checks
from predict.assess.drift import Drift, Model, analyse_drift
from predict.assess.fit import LifeAnalysis, analyse_lives
from predict.assess.plan import Plan, Risks
from predict.assess.rate import Predicted, RateEstimate, consistency, estimate_rate
from predict.assess.sequential import assess_sequential
from predict.assess.wear_out import assess_wear_out
from predict.errors import Place, refusal
from predict.jobs.assess_tables import read_lives, read_readings

__all__ = [
    "assess_acceleration",
    "assess_burn_in",
    "assess_drift",
    "assess_fit",
    "assess_plan",
    "assess_rate",
    "assess_sequential",
    "assess_wear_out",
]

PathName = str | PathLike[str]
_USUAL_CONFIDENCE = 0.9
_USUAL_RISK = 0.1


def _predicted(name: PathName) -> Predicted:
    from predict.jobs.saved import load_result

    path = Path(name)
    saved = load_result(path)
    if not saved.series.fpmh:
        mend = "Save a prediction in which parts are rated."
        raise refusal("this prediction has no failure rate.", mend, Place(path.name))
    return Predicted(path.name, saved.series.fpmh, saved.complete, saved.method, saved.environment)


def assess_rate(
    unit_hours: float,
    failures: int,
    confidence: float = _USUAL_CONFIDENCE,
    *,
    failure_terminated: bool = False,
    acceleration: float = 1.0,
    against: PathName | None = None,
) -> RateEstimate:
    """The failure rate and MTBF with χ² bounds. `against` is a saved `predict run` result."""
    estimate = estimate_rate(unit_hours, failures, confidence, failure_terminated, acceleration)
    if against is None:
        return estimate
    predicted = _predicted(against)
    return replace(estimate, against=consistency(estimate, predicted), warnings=predicted.warnings)


def assess_plan(
    *,
    mtbf_hours: float | None = None,
    reliability: float | None = None,
    confidence: float | None = None,
    failures: int | None = None,
    good_fpmh: float | None = None,
    bad_fpmh: float | None = None,
    alpha: float | None = None,
    beta: float | None = None,
    units: int | None = None,
    duration_hours: float | None = None,
    acceleration: float | None = None,
    true_fpmh: float | None = None,
    against: PathName | None = None,
) -> Plan:
    """A fixed-length test for one aim: to show `mtbf_hours`, to show a one-shot `reliability`, or
    to tell `good_fpmh` from `bad_fpmh`. With no aim, the plan of `units` and `duration_hours`.

    Where they apply, `confidence` is 0.9, `failures` 0, and `alpha` and `beta` 0.1 unless given.
    `true_fpmh`, or the prediction saved in `against`, adds the chance of passing.
    """
    with Checks() as check:
        aims = [aim for aim in (mtbf_hours, reliability, good_fpmh) if aim is not None]
        check.that(
            len(aims) + (units is not None and duration_hours is not None) == 1,
            "",
            "a plan needs exactly one aim.",
            "Give --mtbf, or --reliability, or --good and --bad, or both --units and --duration.",
        )
        check.together({"--good": good_fpmh, "--bad": bad_fpmh})
        if good_fpmh is None:
            check.unused({"--alpha": alpha, "--beta": beta}, "without --good and --bad")
        else:
            check.unused({"--confidence": confidence, "--failures": failures}, "beside --good")
        timed = {"--duration": duration_hours, "--acceleration": acceleration}
        timed |= {"--true-rate": true_fpmh}
        if reliability is not None:
            check.unused({**timed, "--units": units, "--against": against}, "for one-shot items")
        if against is not None:
            check.unused({"--true-rate": true_fpmh}, "beside --against")
        for flag, value in (timed | {"--mtbf": mtbf_hours}).items():
            check.positive(flag, value)
        check.chance("--reliability", reliability)
        check.chance("--confidence", confidence)
        check.count("--failures", failures)
        check.count("--units", units, least=1)
    confidence, failures = confidence or _USUAL_CONFIDENCE, failures or 0
    acceleration = acceleration or 1.0
    if reliability is not None:
        return plan.one_shot_plan(reliability, confidence, failures)
    if good_fpmh is not None and bad_fpmh is not None:
        alpha, beta = (_USUAL_RISK if risk is None else risk for risk in (alpha, beta))
        found = plan.plan_for_risks(Risks(good_fpmh, bad_fpmh, alpha, beta), acceleration)
    elif mtbf_hours is not None:
        found = plan.plan_for_mtbf(mtbf_hours, confidence, failures, acceleration)
    else:
        assert units is not None and duration_hours is not None
        found = plan.given_plan(units * duration_hours, confidence, failures, acceleration)
    units, duration_hours = plan.share_out(found.unit_hours or 0.0, units, duration_hours)
    found = replace(found, units=units, duration_hours=duration_hours)
    if against is not None:
        predicted = _predicted(against)
        found = replace(found, against=predicted, warnings=predicted.warnings)
        true_fpmh = predicted.fpmh
    return found if true_fpmh is None else plan.with_true_rate(found, true_fpmh)


def assess_fit(
    data: PathName, confidence: float = _USUAL_CONFIDENCE, *, sheet: str | None = None
) -> LifeAnalysis:
    """Life distributions for a table with Time and Failed, and Quantity and Mode if wanted."""
    table = read_lives(Path(data), sheet)
    found = analyse_lives(table.lives, confidence, table.failed_by_mode, table.place)
    return replace(found, source=table.file, warnings=table.warnings + found.warnings)


def assess_drift(
    data: PathName,
    limit: float,
    model: Model = "linear",
    confidence: float = _USUAL_CONFIDENCE,
    *,
    sheet: str | None = None,
) -> Drift:
    """Each unit's time to `limit`, and their distribution, from a table of Unit, Time and Value."""
    table = read_readings(Path(data), sheet)
    found = analyse_drift(table.readings, limit, model, confidence, table.place)
    return replace(found, source=table.file, warnings=table.warnings + found.warnings)
