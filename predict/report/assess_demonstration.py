"""`assess rate`, `plan` and `sequential` in words."""

import math
from collections.abc import Sequence

from predict.assess.plan import Plan
from predict.assess.rate import Consistency, Predicted, RateEstimate
from predict.assess.sequential import SequentialTest
from predict.report.assess_statement import (
    Grid,
    Statement,
    allowed,
    at_least,
    at_most,
    exact,
    level,
    needed,
    span,
)
from predict.report.figures import counted, figure, hours, percent, probability

_CONSTANT_RATE = "The failure rate is constant, and units fail independently."


def _accelerated(factor: float) -> list[str]:
    return [] if factor == 1 else [f"One hour on test stands for {exact(factor)} h of use."]


def _prediction(predicted: Predicted) -> str:
    kind = "prediction" if predicted.complete else "INCOMPLETE prediction"
    basis = f"{predicted.file}, parts {predicted.method}, {predicted.environment}"
    return f"the {kind} of {figure(predicted.fpmh)} FPMH ({basis})"


def _verdict(against: Consistency, failures: int) -> str:
    predicted = _prediction(against.prediction)
    opening = (
        f"The evidence is consistent with {predicted}"
        if against.consistent
        else f"The evidence is not consistent with {predicted}. The observed rate is "
        f"{against.observed}"
    )
    chance = "p < 0.001" if against.p_value < 0.001 else f"p = {figure(against.p_value, 2)}"
    expected = figure(against.expected_failures)
    return f"{opening}: {counted(failures, 'failure')} against {expected} expected ({chance})."


def rate_statement(found: RateEstimate) -> Statement:
    confidence = level(found.confidence)
    of_use = "" if found.acceleration == 1 else " of equivalent use"
    findings = [
        f"The best estimate is {figure(found.fpmh)} FPMH, an MTBF of {hours(found.mtbf_hours)}.",
        f"Two-sided at {confidence}, the MTBF is {span(found.mtbf_interval_hours)} h and the "
        f"failure rate {span(found.fpmh_interval)} FPMH.",
    ]
    if not found.failures:
        findings = ["With no failure there is no best estimate of the MTBF, and no upper bound."]
    assumptions = [
        _CONSTANT_RATE,
        "The test stopped at its last failure."
        if found.failure_terminated
        else "The count stopped at a set time, not at a failure.",
        *_accelerated(found.acceleration),
    ]
    if found.against:
        findings.append(_verdict(found.against, found.failures))
        assumptions.append(
            "The units ran under the prediction's conditions, and every part failure was counted."
        )
    return Statement(
        "Failure rate from evidence",
        f"With {counted(found.failures, 'failure')} in {exact(found.unit_hours)} unit-hours"
        f"{of_use}, the MTBF is at least {at_least(found.mtbf_lower_hours)} and the failure rate "
        f"at most {at_most(found.fpmh_upper)} FPMH, at {confidence} confidence (one-sided).",
        findings,
        assumptions,
    )


def _allowing(failures: int) -> str:
    return f"at most {counted(failures, 'failure')}" if failures else "no failure"


def _one_shot_statement(plan: Plan) -> Statement:
    assert plan.units and plan.reliability and plan.confidence
    rows = [
        (probability(row.reliability), percent(row.acceptance_probability))
        for row in plan.operating_characteristic.itertuples()
    ]
    return Statement(
        "Test plan for one-shot items",
        f"Run {counted(plan.units, 'trial')} with {_allowing(plan.failures)} to show a reliability "
        f"of {exact(plan.reliability)} at {level(plan.confidence)} confidence.",
        (),
        ["Trials are independent, and each has the same chance of success."],
        _characteristic((">True reliability", ">Chance of passing"), rows),
    )


def _characteristic(headers: tuple[str, ...], rows: Sequence[Sequence[str]]) -> list[Grid]:
    chosen = [row for row in rows if row[-1] in map(percent, (0.95, 0.9, 0.8, 0.5, 0.2, 0.1, 0.05))]
    return [Grid("Operating characteristic", headers, chosen)]


def _plan_answer(plan: Plan) -> str:
    assert plan.unit_hours and plan.mtbf_hours and plan.confidence
    test = f"{needed(plan.unit_hours)} unit-hours with {_allowing(plan.failures)}"
    confidence = f"at {level(plan.confidence)} confidence"
    if plan.risks:
        return (
            f"Run {test} to pass. A product at {exact(plan.risks.good_fpmh)} FPMH is then rejected "
            f"with a chance of {percent(plan.producer_risk)}, and one at "
            f"{exact(plan.risks.bad_fpmh)} FPMH accepted with a chance of "
            f"{percent(plan.consumer_risk)}."
        )
    if plan.kind == "given":
        return f"Running {test} shows an MTBF of {at_least(plan.mtbf_hours)} {confidence}."
    return f"Run {test} to show an MTBF of {exact(plan.mtbf_hours)} h {confidence}."


def plan_statement(plan: Plan) -> Statement:
    if plan.kind == "one-shot":
        return _one_shot_statement(plan)
    findings = []
    if plan.units and plan.duration_hours:
        findings.append(
            f"That takes {counted(plan.units, 'unit')} for {needed(plan.duration_hours)} h "
            f"({figure(plan.duration_hours / 24)} days)."
        )
    if plan.true_fpmh:
        rate = _prediction(plan.against) if plan.against else f"{exact(plan.true_fpmh)} FPMH"
        findings.append(
            f"If the true rate is {rate}, the chance of passing is "
            f"{percent(plan.acceptance_probability)}."
        )
    rows = [
        (figure(row.fpmh), figure(row.mtbf_hours), percent(row.acceptance_probability))
        for row in plan.operating_characteristic.itertuples()
    ]
    return Statement(
        "Test plan",
        _plan_answer(plan),
        findings,
        [
            _CONSTANT_RATE,
            "The test stops at those unit-hours; other units make up the hours of any that fail.",
            *_accelerated(plan.acceleration),
        ],
        _characteristic((">True rate, FPMH", ">True MTBF, h", ">Chance of passing"), rows),
    )


def _sequential_answer(test: SequentialTest) -> str:
    so_far = f"{counted(test.failures, 'failure')} in {exact(test.unit_hours)} unit-hours"
    if test.accept_at_unit_hours is None:
        return f"{test.decision.title()}: the test is decided, with {so_far}."
    then = f"{needed(test.accept_at_unit_hours)} unit-hours"
    if not test.unit_hours and not test.failures:
        return f"The test can accept after {then} at the earliest, if nothing fails."
    return f"Continue: the test is undecided, with {so_far}. It accepts at {then} if no more fail."


def _boundaries(test: SequentialTest) -> Grid:
    end, rows = test.truncation, []
    longest = end.unit_hours if test.truncated else math.inf
    for failures in range(int(end.failures) + (not test.truncated)):
        rejects = test.lines.reject_hours(failures)
        accepts = min(test.lines.accept_hours(failures), longest)
        rows.append((str(failures), allowed(rejects) if rejects > 0 else "", needed(accepts)))
    if test.truncated:
        rows.append((f"{end.failures:.0f}", "any time", ""))
    headers = (">Failures", ">Reject up to, unit-hours", ">Accept from, unit-hours")
    return Grid("Decision table", headers, rows, in_terminal=False)


def sequential_statement(test: SequentialTest) -> Statement:
    lines, end = test.lines, test.truncation
    slope = f"{lines.slope_per_hour:.6g} × unit-hours"
    ending = (
        f"reject at {counted(int(end.failures), 'failure')}, or accept at "
        f"{needed(end.unit_hours)} unit-hours"
    )
    products = ("good", "borderline", "bad")
    rows = [
        (name, figure(fpmh), percent(passes), figure(expected))
        for name, (fpmh, passes, expected) in zip(products, test.outcomes.to_numpy(), strict=True)
    ]
    headers = ("Product", ">FPMH", ">Chance of acceptance", ">Expected unit-hours")
    return Statement(
        "Sequential test",
        _sequential_answer(test),
        [
            f"Accept when failures ≤ {slope} − {-lines.accept_intercept:.4f}.",
            f"Reject when failures ≥ {slope} + {lines.reject_intercept:.4f}.",
            f"The test is truncated: if still undecided, {ending}."
            if test.truncated
            else f"The test has no fixed end. With --truncate it would {ending}.",
            f"The true risks are {percent(test.producer_risk)} for the producer "
            f"({level(test.risks.alpha)} asked) and {percent(test.consumer_risk)} for the consumer "
            f"({level(test.risks.beta)} asked). A fixed-length test takes "
            f"{needed(test.fixed_length_unit_hours)} unit-hours.",
        ],
        [_CONSTANT_RATE, "The test stops when it first meets a line; none was met earlier."],
        [Grid("What to expect", headers, rows), _boundaries(test)],
    )
