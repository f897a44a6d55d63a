"""`predict testability`: one function for each of its commands.

`matrix` is a dependency matrix or a signal-flow list. With `bom`, the priors come from that file's
prediction, and `settings` are those of `run`. `time_limit` is in seconds.
"""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from predict.errors import Place, Problem, raise_if_any, refusal
from predict.jobs.testability_model import Model, load_model
from predict.jobs.testability_results import Log, read_log
from predict.testability import coverage, structure
from predict.testability.diagnosis import likeliest_sets, log_probability_of_results
from predict.testability.evidence import IMPOSSIBLE, evidence, unexplained
from predict.testability.history import likeliest_history
from predict.testability.matrix import NO_FAULT, is_certain
from predict.testability.results import Analysis, Diagnosis, Selection, TroubleshootingTree
from predict.testability.selection import cheapest_tests
from predict.testability.sequence import best_tree
from predict.units import UnitError, parse_share

DEFAULT_SECONDS = 10.0
DEFAULT_CLEAR = 0.1
_SECONDS = (0.1, 86_400)
_RANKED = (1, 1_000)


def analyze_testability(
    matrix: str | Path, *, bom: str | Path | None = None, **settings: Any
) -> Analysis:
    """How much of the failure rate the tests detect and isolate, and what stands in the way."""
    model = _load(matrix, bom, settings)
    model.check_pairs()
    table = model.matrix
    told = coverage.told_apart(coverage.log_confusion(table.states))
    detected, isolated = coverage.detection_by_fault(table.fails), told.prod(axis=1)
    to_units = coverage.isolation_to_units(told, table.units)
    hidden, masking = structure.hidden_and_masking(table)
    faults = {
        "fault": table.faults,
        "unit": table.units,
        "fpmh": np.nan if model.mission_hours is None else table.priors,
        "share": table.shares,
        "detection": detected,
        "isolation": isolated,
    }
    return Analysis(
        **_basis(model),
        detection=coverage.weighted(table, detected),
        isolation=coverage.weighted(table, isolated),
        isolation_to_units=tuple(coverage.weighted(table, column) for column in to_units.T),
        undetectable=structure.undetectable(table),
        ambiguity_groups=structure.ambiguity_groups(table),
        redundant_tests=structure.redundant_tests(table),
        feedback_loops=model.layout.loops,
        hidden=hidden,
        masking=masking,
        faults=pd.DataFrame(faults),
    )


def sequence_tests(
    matrix: str | Path,
    *,
    round_tests: bool = False,
    time_limit: float = DEFAULT_SECONDS,
    bom: str | Path | None = None,
    **settings: Any,
) -> TroubleshootingTree:
    """The troubleshooting tree of least expected cost. Imperfect tests need `round_tests`."""
    _check_range("--time-limit", time_limit, *_SECONDS)
    model = _load(matrix, bom, settings)
    table = model.matrix
    if not (table.perfect or round_tests):
        raise _imperfect(model)
    found = best_tree(table, time_limit)
    names, units = (*table.faults, NO_FAULT), (*table.units, "")
    tree = pd.DataFrame(
        {
            "step": number,
            "probability": step.probability,
            "spent": step.spent,
            "test": None if step.test is None else table.tests[step.test],
            "on_pass": step.on_pass and step.on_pass + 1,
            "on_fail": step.on_fail and step.on_fail + 1,
            "faults": tuple(names[state] for state in step.states),
            "units": tuple(dict.fromkeys(filter(None, (units[state] for state in step.states)))),
        }
        for number, step in enumerate(found.steps, 1)
    )
    warnings = []
    total = table.priors.sum() + table.no_fault_prior
    if table.no_fault_prior and model.mission_hours is None and abs(total - 1) > 0.01:
        warnings.append(f"The priors add up to {total:.4g}. They were scaled to add up to 1.")
    if not table.perfect:
        warnings.append("Imperfect tests were rounded to 0 or 1. The costs assume that none errs.")
    return TroubleshootingTree(
        **_basis(model, *warnings),
        expected_cost=found.expected_cost,
        optimal=found.optimal,
        lower_bound=found.lower_bound,
        cost_unit="h" if model.layout.timed else None,
        mean_time_to_isolate_hours=found.cost_given_fault if model.layout.timed else None,
        chance_right=found.chance_right,
        tree=tree.astype({"on_pass": "Int64", "on_fail": "Int64"}),
    )


def select_tests(
    matrix: str | Path,
    *,
    detection: float | str | None = None,
    isolation: float | str | None = None,
    time_limit: float = DEFAULT_SECONDS,
    bom: str | Path | None = None,
    **settings: Any,
) -> Selection:
    """The cheapest set of tests that reaches the targets, each a share of all failures."""
    if detection is None and isolation is None:
        raise refusal(
            "there is no target.", "Give --detection, --isolation or both, as 0.9 or 90%."
        )
    _check_range("--time-limit", time_limit, *_SECONDS)
    targets = _share("--detection", detection or 0), _share("--isolation", isolation or 0)
    model = _load(matrix, bom, settings)
    model.check_pairs()
    chosen = cheapest_tests(model.matrix, *targets, time_limit)
    return Selection(
        **_basis(model),
        tests=tuple(model.matrix.tests[test] for test in chosen.tests),
        cost=chosen.cost,
        optimal=chosen.reachable and chosen.lower_bound == chosen.cost,
        lower_bound=chosen.lower_bound,
        gap=1 - chosen.lower_bound / chosen.cost if chosen.cost else 0.0,
        cost_unit="h" if model.layout.timed else None,
        met=chosen.reachable and model.complete,
        reachable=chosen.reachable,
        detection=chosen.detection,
        isolation=chosen.isolation,
        target_detection=targets[0],
        target_isolation=targets[1],
        best_detection=chosen.best_detection,
        best_isolation=chosen.best_isolation,
    )


def diagnose(
    matrix: str | Path,
    results: str | Path,
    *,
    top: int = 10,
    appear: float | str | None = None,
    clear: float | str | None = None,
    time_limit: float = DEFAULT_SECONDS,
    bom: str | Path | None = None,
    **settings: Any,
) -> Diagnosis:
    """The `top` most probable sets of faults or, for a series of epochs, the likeliest history.

    `appear` and `clear` are a fault's chances of doing so from one epoch to the next.
    """
    _check_range("--time-limit", time_limit, *_SECONDS)
    _check_range("--top", top, *_RANKED)
    appear = None if appear is None else _share("--appear", appear)
    clear = None if clear is None else _share("--clear", clear)
    model = _load(matrix, bom, settings)
    log = read_log(Path(results), model.matrix.tests)
    _check_possible(model, log, appear)
    if len(log.epochs) > 1:
        return _series(model, log, appear, clear, time_limit)

    seen = evidence(model.matrix, *log.epochs.values())
    ranking = likeliest_sets(seen, model.chances, int(top), time_limit)
    log_total = log_probability_of_results(seen, model.chances)
    ranked = {
        "faults": [tuple(model.matrix.faults[fault] for fault in one) for one in ranking.sets],
        "probability": np.nan
        if log_total is None
        else np.minimum(np.exp(ranking.log_joint - log_total), 1),
        "relative": np.exp(ranking.log_joint - ranking.log_joint[0]),
        "log_joint": ranking.log_joint,
    }
    idle = appear is not None or clear is not None
    warnings = ["--appear and --clear apply only to a series of epochs."] * idle
    return Diagnosis(
        **_basis(model, *warnings, log=log),
        ranked=pd.DataFrame(ranked),
        optimal=ranking.optimal,
        history=None if "" in log.epochs else _history(log, ranked["faults"][:1]),
    )


def _series(
    model: Model, log: Log, appear: float | None, clear: float | None, seconds: float
) -> Diagnosis:
    chances = model.chances
    found = likeliest_history(
        [evidence(model.matrix, results) for results in log.epochs.values()],
        chances,
        chances if appear is None else np.full(len(chances), appear),
        np.full(len(chances), DEFAULT_CLEAR if clear is None else clear),
        seconds,
    )
    if found.log_joint < -IMPOSSIBLE / 2:
        cause = "no history was found that gives these results."
        mend = "Set --appear and --clear between 0 and 1, or allow for tests that err."
        raise refusal(cause, mend, Place(log.table.file.name))
    names = model.matrix.faults
    sets = [tuple(names[fault] for fault in np.flatnonzero(row)) for row in found.present]
    last = {"faults": sets[-1], "probability": np.nan, "relative": 1.0}
    assumed = f"Faults are taken to clear with chance {DEFAULT_CLEAR} an epoch; see --clear."
    return Diagnosis(
        **_basis(model, *[assumed] * (clear is None), log=log),
        ranked=pd.DataFrame([last | {"log_joint": found.log_joint}]),
        optimal=found.optimal,
        history=_history(log, sets),
    )


def _history(log: Log, sets: Any) -> pd.DataFrame:
    return pd.DataFrame({"epoch": list(log.epochs), "faults": sets})


def _check_possible(model: Model, log: Log, appear: float | None) -> None:
    matrix, chances = model.matrix, model.chances
    mend = "Write each prior as a probability below 1, or as a failure rate such as 2.5 FPMH."
    mend = mend if model.mission_hours is None else "Shorten --mission."
    problems = [
        Problem(model.place(fault, "Prior"), "the fault's probability is 1 or more.", mend)
        for fault in np.flatnonzero(chances >= 1).tolist()
    ]
    for epoch, results in log.epochs.items():
        cause = "the test failed, but every fault that can fail it is ruled out."
        mend = "Check the results, or give the matrix its missed detections and false alarms."
        for test in unexplained(matrix, chances, results).tolist():
            problems.append(Problem(log.place(epoch, test), cause, mend))
        cause = "the test passed, but the matrix has it always raise a false alarm."
        for test in np.flatnonzero(results.passed & (matrix.false_alarms == 1)).tolist():
            problems.append(Problem(log.place(epoch, test), cause, 'Correct the "no fault" row.'))
        chances = chances + (appear or 0)
    raise_if_any(problems)


def _imperfect(model: Model) -> Exception:
    matrix, layout = model.matrix, model.layout
    unsure = np.vstack([~is_certain(matrix.fails), matrix.false_alarms > 0])
    state, test = np.argwhere(unsure)[0]
    row = [*layout.fault_rows.values(), layout.no_fault_row][state]
    chance = matrix.states[state, test]
    cause = f"a tree needs perfect tests, and here this one fails with chance {chance:g}."
    mend = "Add --round to take each test's likelier result and see how often the tree is right."
    return refusal(cause, mend, layout.table.place(row, subject=matrix.tests[test]))


def _load(matrix: str | Path, bom: str | Path | None, settings: dict[str, Any]) -> Model:
    return load_model(Path(matrix), None if bom is None else Path(bom), settings)


def _basis(model: Model, *warnings: str, log: Log | None = None) -> dict[str, Any]:
    return {
        "inputs": (*model.inputs, log.table.file) if log else model.inputs,
        "complete": model.complete,
        "warnings": model.warnings + (log.table.warnings if log else ()) + warnings,
        "unmentioned": model.unmentioned,
    }


def _share(flag: str, written: float | str) -> float:
    try:
        return parse_share(written)
    except UnitError as error:
        raise refusal(error.cause, error.mend, Place(subject=flag)) from None


def _check_range(flag: str, value: float, least: float, most: float) -> None:
    if not least <= value <= most:
        mend = f"Give a number from {least:,} to {most:,}."
        raise refusal(f"{str(value)[:40]} cannot be used.", mend, Place(subject=flag))
