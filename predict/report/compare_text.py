"""A comparison on the terminal."""

from collections.abc import Iterator

from rich.console import RenderableType

from predict.compare.comparison import Comparison
from predict.compare.step import Step
from predict.report import compare_words as words
from predict.report.console import plain, table
from predict.report.figures import signed

MOST_CHANGES = 8
MOST_CHARACTERS = 90


def comparison_summary(comparison: Comparison) -> Iterator[RenderableType]:
    yield plain(words.fairness(comparison), "" if comparison.comparable else "bold yellow")
    yield from (plain(f"- {reason}") for reason in comparison.reasons)
    if not comparison.comparable and (remedy := words.remedy(comparison)):
        yield plain(remedy)
    yield ""
    yield table(*words.stage_table(comparison))
    yield plain(words.mission_words(comparison), "dim")
    if evidence := list(words.evidence_words(comparison)):
        yield ""
        yield from map(plain, (words.OTHER_EVIDENCE, *evidence))
    for step in comparison.steps:
        yield ""
        yield plain(f"{step.before} → {step.after}: {words.step_words(comparison, step)}", "bold")
        yield from _step(step)


def _step(step: Step) -> Iterator[RenderableType]:
    if causes := words.cause_rows(step):
        yield ""
        yield table(["Cause", ">FPMH", ">Changes"], causes)
    if len(step.changes):
        rows = [
            (
                _cut(words.refs_words(row)),
                _cut(words.part_words(row)) + (f": {_cut(row.detail)}" if row.detail else ""),
                row.cause,
                signed(row.delta_fpmh),
            )
            for row in step.changes.head(MOST_CHANGES).itertuples()
        ]
        yield ""
        yield table(["Ref", "Largest changes", "Main cause", ">FPMH"], rows)
        if more := len(step.changes) - len(rows):
            yield plain(f"... and {more:,} more, which -o changes.xlsx lists.", "dim")


def _cut(text: str) -> str:
    return text if len(text) <= MOST_CHARACTERS else f"{text[: MOST_CHARACTERS - 1]}…"
