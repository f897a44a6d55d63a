"""The terminal summaries of `predict testability`, and the wording that its HTML page shares."""

from collections.abc import Iterator, Sequence

from rich.console import RenderableType

from predict.report.console import console, plain, table
from predict.report.figures import counted, figure, percent
from predict.report.testability_json import records
from predict.testability.matrix import NO_FAULT
from predict.testability.results import Analysis, Diagnosis, Outcome, Selection, TroubleshootingTree

MOST_ROWS = 12
MOST_NAMES = 6
MOST_STEPS = 80

Lines = Iterator[RenderableType]


def show(lines: Lines) -> None:
    screen = console()
    for line in lines:
        screen.print(plain(line) if isinstance(line, str) else line)


def cost_text(cost: float, unit: str | None) -> str:
    if unit is None:
        return f"{cost:,.0f}" if cost >= 1000 else f"{cost:.4g}"
    return f"{figure(cost * 60)} min" if cost < 2 else f"{figure(cost)} {unit}"


def proof_text(result: TroubleshootingTree) -> str:
    bound = cost_text(result.lower_bound, result.cost_unit)
    if result.optimal:
        return f"Proven optimal: the lower bound is also {bound}."
    return f"Not proven optimal: no tree can cost less than {bound}."


def analysis_lines(result: Analysis) -> Lines:
    yield plain(
        f"Detection {percent(result.detection)}, isolation to one fault "
        f"{percent(result.isolation)}, of all failures{_unless_complete(result)}.",
        "bold",
    )
    one, two, three = map(percent, result.isolation_to_units)
    yield f"Isolation to 1 replaceable unit {one}, to 2 {two}, to 3 {three}."
    share = dict(zip(result.faults["fault"], result.faults["share"], strict=True))
    for title, groups in (
        ("Undetectable fault", [(fault,) for fault in result.undetectable]),
        ("Ambiguity group", result.ambiguity_groups),
        ("Feedback loop", result.feedback_loops),
    ):
        weighed = sorted(((sum(map(share.__getitem__, g)), g) for g in groups), reverse=True)
        yield from _section([title, ">Failures"], [(_few(g), percent(s)) for s, g in weighed])
    yield from _section(
        ["Redundant test", "Why"],
        [
            (one.test, f"same as {one.same_as}" if one.same_as else "its result never changes")
            for one in result.redundant_tests
        ],
    )
    yield from _section(
        ["Fault", "Hides"],
        [
            (one.fault, _few(one.hides, one.count, 3))
            for one in sorted(result.hidden, key=lambda one: -share[one.fault])
        ],
    )
    yield from _section(
        ["Fault", "Masking sets that look like it"],
        [
            (
                one.fault,
                _few([" + ".join(faults) for faults in one.sets], most=1, exact=one.all_listed),
            )
            for one in sorted(result.masking, key=lambda one: -share[one.fault])
        ],
    )
    yield from _section(
        ["Not in the matrix", "Assembly", ">Share of the part", ">FPMH"],
        [
            (
                part["ref"] or f"BOM row {part['row']}",
                part["assembly"],
                percent(part["share"]),
                "unrated" if part["fpmh"] is None else figure(part["fpmh"]),
            )
            for part in records(result.unmentioned)
        ],
    )


def tree_lines(result: TroubleshootingTree) -> Lines:
    cost = cost_text(result.expected_cost, result.cost_unit)
    yield plain(f"Expected cost {cost}{_unless_complete(result)}.", "bold")
    yield proof_text(result)
    if result.mean_time_to_isolate_hours is not None:
        yield f"Mean time to isolate a fault: {cost_text(result.mean_time_to_isolate_hours, 'h')}."
    if result.chance_right < 1:
        right = percent(result.chance_right)
        yield f"With the tests' errors, the tree ends at the true state {right} of the time."
    yield ""
    steps = records(result.tree)
    if len(steps) > MOST_STEPS:
        yield f"Start with {steps[0]['test']}. Add -o tree.html for all {len(steps):,} steps."
        return
    waiting = [(1, "", 0)]
    while waiting:
        number, label, depth = waiting.pop()
        step, lead = steps[number - 1], "  " * depth + label
        if step["test"] is None:
            yield f"{lead}{_few(step['faults'], joint=' or ')} ({percent(step['probability'])})"
        else:
            yield plain(lead) + plain(f"run {step['test']}", "bold")
            waiting.append((step["on_fail"], "fail: ", depth + 1))
            waiting.append((step["on_pass"], "pass: ", depth + 1))


def selection_lines(result: Selection) -> Lines:
    chosen = (
        f"{counted(len(result.tests), 'test')}, cost {cost_text(result.cost, result.cost_unit)}"
    )
    if not result.reachable:
        yield plain("The targets cannot be reached, even with every test.", "bold red")
        yield f"The best that can be had: {chosen}."
    elif not result.complete:
        yield plain("The targets are not shown to be met: the BOM has unrated lines.", "bold red")
        yield f"For the rated parts alone: {chosen}."
    else:
        yield plain(f"The targets are met by {chosen}.", "bold")
    if result.gap:
        bound = cost_text(result.lower_bound, result.cost_unit)
        yield f"Not proven cheapest: no set costs less than {bound} (gap {percent(result.gap)})."
    else:
        yield "Proven cheapest."
    yield ""
    rows = [
        ("Detection", result.target_detection, result.detection, result.best_detection),
        ("Isolation", result.target_isolation, result.isolation, result.best_isolation),
    ]
    yield table(
        ["", ">Target", ">These tests", ">Every test"],
        [(name, percent(aim) if aim else "none", *map(percent, rest)) for name, aim, *rest in rows],
    )
    yield ""
    yield f"Tests: {'; '.join(result.tests) or 'none'}"


def diagnosis_lines(result: Diagnosis) -> Lines:
    ranked = records(result.ranked)
    series = result.history is not None and len(result.history) > 1
    lead = "Most probable at the last epoch" if series else "Most probable"
    yield plain(f"{lead}: {_together(ranked[0]['faults'])}{_unless_complete(result)}.", "bold")
    if not result.optimal:
        yield f"Not proven: a likelier {'history' if series else 'set'} may exist."
    yield ""
    if result.history is not None and series:
        epochs = records(result.history)
        yield table(["Epoch", "Present"], [(e["epoch"], _together(e["faults"])) for e in epochs])
        return
    summed = ranked[0]["probability"] is not None
    yield table(
        ["Faults", ">Probability" if summed else ">Relative to the first"],
        [
            (
                _together(one["faults"]),
                percent(one["probability"]) if summed else figure(one["relative"]),
            )
            for one in ranked
        ],
    )


def _unless_complete(result: Outcome) -> str:
    return "" if result.complete else " (incomplete: the BOM has unrated lines)"


def _together(faults: Sequence[str]) -> str:
    return " + ".join(faults) or NO_FAULT


def _few(
    names: Sequence[str],
    count: int = 0,
    most: int = MOST_NAMES,
    joint: str = "; ",
    exact: bool = True,
) -> str:
    more = (count or len(names)) - most
    rest = f"; and {'' if exact else 'at least '}{more:,} more" if more > 0 else ""
    return joint.join(names[:most]) + rest


def _section(headers: list[str], rows: Sequence[Sequence[str]]) -> Lines:
    if rows:
        yield ""
        yield table(headers, rows[:MOST_ROWS])
    if len(rows) > MOST_ROWS:
        yield f"... and {len(rows) - MOST_ROWS:,} more; --json lists them."
