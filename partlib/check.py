"""Everything that can be wrong with a library that loads."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from partlib.audit import AuditedCell, audit
from partlib.evaluate import evaluate, fill_in
from partlib.examples import example_faults
from partlib.library import Library
from partlib.model import QUALITY, Input, Model, folded
from partlib.plan import make_plan
from partlib.soundness import every_model, idle_entries
from partlib.tree import Number

Topic = Literal["schema", "units", "environments", "references", "quality", "examples", "audit"]
Placed = Sequence[tuple[str, Model]]


@dataclass(frozen=True)
class Finding:
    topic: Topic
    where: str
    cause: str


@dataclass(frozen=True)
class LibraryCheck:
    library: Library
    findings: tuple[Finding, ...]
    models: int
    examples: int
    cells: tuple[AuditedCell, ...]  # empty where the library does not ask for the audit

    def count(self, verdict: str, *, recomputed: bool = False) -> int:
        return sum(c.verdict == verdict and c.recomputed == recomputed for c in self.cells)

    @property
    def known_differences(self) -> dict[str, list[AuditedCell]]:
        """By reason, the commonest first."""
        by_reason: dict[str, list[AuditedCell]] = {}
        for cell in self.cells:
            if cell.verdict == "known":
                by_reason.setdefault(cell.reason, []).append(cell)
        return dict(sorted(by_reason.items(), key=lambda item: -len(item[1])))


def check(library: Library) -> LibraryCheck:
    """Raises LibraryError where a model cannot be built at all."""
    models = [
        (library.where("model", name), model)
        for part_id, method, name, model in every_model(library)
        if part_id and method in ("stress", "count", "life")
    ]
    examples = library.examples()
    # Only where a source derived its parts-count rates from its stress models can they be audited.
    cells = tuple(audit(library)) if "audit_factors" in library.manifest.model_fields_set else ()
    findings = (
        *(Finding("schema", idle.where, idle.cause) for idle in idle_entries(library)),
        *_part_findings(library),
        *_row_findings(library),
        *_unit_findings(models),
        *(finding for where, model in models for finding in _model_findings(library, where, model)),
        *(
            Finding("examples", f"example {number} ({example.title or example.part})", fault)
            for number, example in enumerate(examples, 1)
            for fault in example_faults(library, example)
        ),
        *(_audit_finding(library, cell) for cell in cells if cell.verdict in ("differs", "stale")),
    )
    return LibraryCheck(library, tuple(dict.fromkeys(findings)), len(models), len(examples), cells)


def _part_findings(library: Library) -> Iterator[Finding]:
    for part in library.part_types.values():
        for alias in part.entry.aliases:
            if library.find(alias, part.family) is not part:
                cause = f'its alias "{alias}" also names another part type of its family.'
                yield Finding("schema", library.where("part", part.id), cause)


def _row_findings(library: Library) -> Iterator[Finding]:
    for key, row in library.generic_rows().items():
        where = library.where("generic", key)
        named = [*row.recomputed, *(code for codes in row.differences.values() for code in codes)]
        for code in named:
            if code not in library.environments:
                yield Finding("environments", where, f'"{code}" is not an environment.')
        models = (library.model(part_id, "count") for part_id in row.parts)
        if not any(model and "lambda_g" in model.factors for model in models):
            yield Finding(
                "schema", where, "none of its part types has a count model with lambda_g."
            )


def _unit_findings(models: Placed) -> Iterator[Finding]:
    """One BOM column feeds every model, so a name must mean one thing."""
    first: dict[str, tuple[str, str]] = {}
    for where, model in models:
        for name, declared in model.inputs.items():
            unit = _unit(declared)
            other_unit, other_model = first.setdefault(name, (unit, model.title))
            if unit != other_unit:
                cause = f'{name} is {unit} here, but {other_unit} in "{other_model}".'
                yield Finding("units", where, cause)
            rating = model.inputs.get(declared.entry.at_most or "")
            if rating and _unit(rating) != unit:
                cause = f"{name} is {unit}, but its rating {rating.name} is {_unit(rating)}."
                yield Finding("units", where, cause)


def _unit(declared: Input) -> str:
    if declared.is_choice:
        return "a choice"
    return f"in {declared.entry.unit}" if declared.entry.unit else "a plain number"


def _model_findings(library: Library, where: str, model: Model) -> Iterator[Finding]:
    if not model.reference:
        yield Finding("references", where, "it has no `reference` to its source.")
    quality = model.inputs.get(QUALITY)
    for grade in library.grades:
        if quality and quality.choice_for(grade) is None:
            yield Finding("quality", where, f'its quality has no choice or alias "{grade}".')
    for declared in model.inputs.values():
        for cause in _input_faults(declared):
            yield Finding("schema", where, f"{declared.name} {cause}")
    evaluation = evaluate(make_plan(model, (), {}), {})
    for flag in evaluation.flags:
        if flag.level == "error":
            cause = f"its own defaults are refused: {fill_in(flag.text, evaluation.values)}"
            yield Finding("schema", where, cause)


def _input_faults(declared: Input) -> Iterator[str]:
    entry = declared.entry
    if len({folded(choice) for choice in entry.choices}) < len(entry.choices):
        yield "has choices that differ only in case, spaces or dashes."
    for key, span in (("printed", entry.printed), ("plausible", entry.plausible)):
        if span and not span[0] <= span[1]:
            yield f"has a `{key}` range that does not rise."
    if isinstance(declared.default, Number):
        value = declared.default.value
        if (
            (entry.min is not None and value < entry.min)
            or (entry.above is not None and value <= entry.above)
            or (entry.max is not None and value > entry.max)
        ):
            yield f"has the default {value:g}, which is outside its own limits."


def _audit_finding(library: Library, cell: AuditedCell) -> Finding:
    cause = (
        f"{cell.environment} lists {cell.listed:g}, and its stress model gives {cell.computed:.3g}"
    )
    if cell.verdict == "stale":
        cause += ", so it does not belong under `differences`"
    return Finding("audit", library.where("generic", cell.row), f"{cause}.")
