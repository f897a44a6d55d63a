"""`predict compare`."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from partlib.catalogue import list_libraries
from partlib.library import Library
from predict.bom.read import without_cycle_collection
from predict.compare.comparison import Comparison, Goal, compare
from predict.compare.rerun import rerun
from predict.compare.saved import SavedDesign, SavedEvidence
from predict.compare.stage import Basis, Observed, Predicted, Stage, library_name
from predict.errors import InputError, Place, Problem, raise_if_any, refusal
from predict.jobs.library import library_faults, open_library
from predict.jobs.project import checked_settings, load_project
from predict.jobs.saved import as_form, read_json
from predict.prediction import Prediction, predict
from predict.report.jsontext import json_text
from predict.report.run_json import part_columns, result_head
from predict.settings import TARGETS, Settings
from predict.system.spec import SystemSpec

MOST_STAGES = 50
_BASIS_FLAGS = ("method", "environment", "temperature", "quality", "mission", "library", "board")


def compare_stages(
    stages: Sequence[str | Path] | Mapping[str, str | Path],
    *,
    common_basis: bool = False,
    **settings: Any,
) -> Comparison:
    """Compare BOMs, system files and saved results, in order, and split each change by cause.

    A mapping names the stages: `compare_stages({"concept": "a.xlsx", "design": "b.json"})`.
    The settings are those of `run`, and apply to the stages that are not saved results. With
    `common_basis`, every stage is rated on the last prediction's settings, with these over them.
    """
    named = list(stages.items()) if isinstance(stages, Mapping) else [("", at) for at in stages]
    return compare_named([(name, Path(at)) for name, at in named], common_basis, settings)


@without_cycle_collection()
def compare_named(
    named: Sequence[tuple[str, Path]], common_basis: bool, settings: Mapping[str, Any]
) -> Comparison:
    """A stage whose name is "" goes by its file's."""
    if not 2 <= len(named) <= MOST_STAGES:
        cause = f"a comparison takes from 2 stages to the limit of {MOST_STAGES}, not {len(named)}."
        raise refusal(cause, "Give BOMs, system files or saved .json results, the oldest first.")
    flags = {name: value for name, value in settings.items() if value is not None}
    flags |= {name: str(flags[name]) for name in ("library", "derating") if name in flags}
    parsed = Settings().overridden_by(flags)
    goals = (Goal(n.removeprefix("target_"), getattr(parsed, n)) for n in TARGETS if n in flags)
    with library_faults():
        loader = _Loader(flags, parsed, common_basis)
        stages = loader.load(_names(named), [path for _, path in named])
        return compare(stages, next(goals, None), common_basis, loader.notes)


def _names(named: Sequence[tuple[str, Path]]) -> list[str]:
    """As short as tells the stages apart."""
    given = [name for name, _ in named if name]
    if twice := next((name for name in given if given.count(name) > 1), None):
        raise refusal("two stages have this name.", "Rename one.", Place(subject=twice))
    ways = [
        [name or path.stem for name, path in named],
        [name or path.name for name, path in named],
        [name or f"{path.parent.name}/{path.name}".lstrip("/") for name, path in named],
    ]
    numbered = [f"{name} ({number})" for number, name in enumerate(ways[0], 1)]
    names = next((way for way in ways if len(set(way)) == len(way)), numbered)
    return [name.encode(errors="replace").decode() for name in names]


class _Loader:
    def __init__(self, flags: Mapping[str, Any], parsed: Settings, common_basis: bool) -> None:
        self._flags, self._parsed, self._common_basis = flags, parsed, common_basis
        self._basis: Basis | None = None
        self._basis_library = parsed.library  # as `load_project` takes it
        self._libraries: dict[str, Library] = {}  # by hash
        self.notes: list[str] = []

    def load(self, names: Sequence[str], paths: Sequence[Path]) -> list[Stage]:
        """The last first, since a common basis is the last prediction's."""
        if "library" in self._flags:
            self._keep(open_library(self._parsed.library))
        stages: list[Stage] = []
        problems: list[Problem] = []
        for name, path in zip(reversed(names), reversed(paths), strict=True):
            try:
                is_saved = path.suffix.lower() == ".json"
                stages.insert(0, self._saved(name, path) if is_saved else self._run(name, path))
            except InputError as error:
                problems[:0] = error.problems
        raise_if_any(problems)
        if not any(isinstance(stage, Predicted) for stage in stages):
            raise refusal("no stage is a prediction.", "Add a BOM, a system file or a saved run.")
        return [self._with_library(s) if isinstance(s, Predicted) else s for s in stages]

    def _keep(self, library: Library) -> Library:
        return self._libraries.setdefault(library.sha256, library)

    def _with_library(self, stage: Predicted) -> Predicted:
        stamp = stage.design.library
        if stamp.sha256 not in self._libraries:
            for shipped in list_libraries():
                self._keep(shipped)
        found = stage.library or self._libraries.get(stamp.sha256)
        return stage if found is stage.library else replace(stage, library=found)

    def _run(self, name: str, path: Path) -> Predicted:
        basis, flags = self._basis, dict(self._flags)
        if basis:
            flags |= {"library": self._basis_library, "board": basis.board}
            flags |= {"environment": basis.environment, "quality": basis.quality}
        project, settings = load_project(path, flags)
        if basis:
            settings = settings.model_copy(update=_as_settings(basis))
            if not basis.board:
                own = np.flatnonzero(project.inventory.lines["row"].to_numpy())
                project = replace(project, inventory=project.inventory.take(own))
        design = _as_saved(predict(project, settings))
        stage = Predicted(name, project.files, design, self._keep(project.library), design.system)
        if self._common_basis and not basis:
            self._basis, self._basis_library = stage.basis, settings.library
        return stage

    def _saved(self, name: str, path: Path) -> Stage:
        document, file = read_json(path)
        command = document.get("command", "run")
        if command == "assess rate":
            return Observed(name, (file,), as_form(SavedEvidence, document, file.name))
        if command != "run":
            cause = f"this is the result of `predict {str(command)[:30]}`, which is no stage."
            mend = "Give the JSON of `predict run` or `predict assess rate`."
            raise refusal(cause, mend, Place(file.name))
        design = as_form(SavedDesign, document, file.name)
        stage = self._with_library(Predicted(name, (file,), design, None, design.system))
        if fault := next(_contradictions(stage), None):
            raise refusal(fault, "Save the result again, and do not edit it.", Place(file.name))
        if self._common_basis:
            self._basis = self._basis or self._basis_from(stage)
            stage, notes = rerun(stage, self._basis)
            self.notes[:0] = notes
        elif unused := [f"--{n}" for n in _BASIS_FLAGS if n in self._flags and n != "library"]:
            self.notes.insert(
                0,
                f"{name} is a saved result and keeps its settings, whatever {', '.join(unused)} "
                "says. --common-basis rates it again.",
            )
        return stage

    def _basis_from(self, stage: Predicted) -> Basis:
        own, flags = stage.basis, self._flags
        if "library" not in flags and stage.library:  # a shipped one, as no run came before
            self._basis_library = f"{stage.library.id}@{stage.library.version}"
        elif "library" not in flags:
            self.notes.append(
                f"{library_name(stage.design.library)} is not at hand, so the common basis is "
                f"{self._basis_library}. --library names another."
            )
        library = self._keep(open_library(self._basis_library))
        settings = Settings().model_copy(update=_as_settings(own)).overridden_by(flags)
        settings = checked_settings(settings, SystemSpec(), flags, library)
        return Basis(
            settings.method,
            settings.environment or own.environment,
            settings.temperature,
            settings.quality,
            settings.phases,
            settings.mission,
            settings.board,
            library.sha256,
            library,
        )


def _as_settings(basis: Basis) -> dict[str, Any]:
    names = ("method", "environment", "temperature", "quality", "phases", "board")
    return {name: getattr(basis, name) for name in names} | {"mission": basis.mission_hours}


def _as_saved(prediction: Prediction) -> SavedDesign:
    """A file and its saved result go one way from here, so they cannot differ."""
    columns = part_columns(prediction)
    lines = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    document = json.loads(json_text(result_head(prediction))) | {"lines": lines}
    return as_form(SavedDesign, document, prediction.project.name)


def _contradictions(stage: Predicted) -> Iterator[str]:
    lines = stage.design.lines
    if any(line.hybrid and line.hybrid.line >= len(lines) for line in lines):
        yield "a die names a hybrid that is not among the lines."
    elif not math.isclose(stage.stock.fpmh, stage.fpmh):
        yield f"its lines add up to {stage.stock.fpmh:.10g} FPMH, not to its {stage.fpmh:.10g}."
