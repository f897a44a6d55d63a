"""A prediction as JSON. docs/results.md describes the fields."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from predict import __version__
from predict.compare.saved import FORMAT
from predict.compare.stated import hybrid_shares, stated_inputs
from predict.prediction import Prediction
from predict.rating.batch import ORIGINS, Batch
from predict.rating.derating import VERDICTS, Derating
from predict.report.jsontext import json_text
from predict.report.system_json import system_members

_TEXTS = ("assembly", "block", "description", "value", "footprint", "part_number")
_NULL_IF_EMPTY = ("file", "sheet", "row", "family", "kind", "part_type", "type_origin", "method")
_NULL_IF_EMPTY += ("confidence", "evidence", "stand_in", "reason")  # type: ignore[assignment]
_SETTINGS = {"quality", "temperature", "phases", "board", "project", "revision", "author"}


def result_text(prediction: Prediction, more: Mapping[str, Any] | None = None) -> Iterator[str]:
    """The document in pieces, each BOM line on a line of its own, so that results diff well."""
    yield (
        json_text({**result_head(prediction), **(more or {})}).removesuffix("\n}\n")
        + ',\n "lines": ['
    )
    encode = json.JSONEncoder(allow_nan=False).encode
    for index, line in enumerate(result_lines(prediction)):
        yield f"{',' if index else ''}\n  {encode(line)}"
    yield "\n ]\n}\n"


def result_head(prediction: Prediction) -> dict[str, Any]:
    settings, library, project = prediction.settings, prediction.library, prediction.project
    return {
        "format": FORMAT,
        "command": "run",
        "generator": f"mtbf-predict {__version__}",
        "method": settings.method,
        "environment": prediction.environment,
        "ambient_c": prediction.ambient_c,
        "mission_hours": settings.mission,
        "settings": settings.model_dump(include=_SETTINGS),
        "complete": prediction.complete,
        "warnings": prediction.warnings,
        "library": {
            "id": library.id,
            "version": library.version,
            "sha256": library.sha256,
            "method_name": library.method_name,
        },
        "files": [{"name": file.name, "sha256": file.sha256} for file in project.files],
        "boms": [
            {
                "file": bom.file.name,
                "sheet": bom.sheet,
                "sheets_left": bom.sheets_left,
                "columns": [
                    {"index": use.index, "header": use.header, "name": use.name, "by": use.by}
                    for use in bom.columns
                ],
            }
            for bom in project.boms
        ],
        "series": {
            "fpmh": prediction.fpmh,
            "fit": prediction.fit,
            "mtbf_hours": prediction.mtbf_hours,
        },
        "shares": {
            "default": prediction.default_share,
            "supplier": prediction.supplier_share,
            "uncertain": prediction.uncertain_share,
        },
        "target": asdict(prediction.target) if prediction.target else None,
        "service_lives": prediction.lives.to_dict("records"),
        "derating": _derating(prediction.derating) if prediction.derating else None,
        **system_members(prediction.system),
    }


def _derating(derating: Derating) -> dict[str, Any]:
    rules, counts = derating.rules, derating.verdicts.value_counts()
    stamp = {"id": rules.entry.id, "version": rules.entry.version, "sha256": rules.sha256}
    return stamp | {"level": rules.level, "lines": {v: counts.get(v, 0) for v in VERDICTS}}


def _line_derating(derating: Derating, count: int) -> list[dict[str, Any] | None]:
    found: list[dict[str, Any] | None] = [None] * count
    checks = {name: derating.checks[name].tolist() for name in derating.checks}
    checks |= {
        n: _numbers(derating.checks[n].to_numpy(float)) for n in ("value", "limit", "margin")
    }
    for values in zip(*checks.values(), strict=True):
        check = dict(zip(checks, values, strict=True))
        line = check.pop("line")
        entry = found[line] = found[line] or {"verdict": check["verdict"], "checks": []}
        entry["checks"].append(check)
    return found


def part_columns(prediction: Prediction) -> dict[str, list[Any]]:
    """The members of each line that say what it is and what it adds, a list for each."""
    lines = prediction.lines
    columns: dict[str, list[Any]] = {}
    columns |= {name: [each or None for each in lines[name].tolist()] for name in _NULL_IF_EMPTY}
    columns |= {name: lines[name].tolist() for name in ("refs", "quantity", "status", *_TEXTS)}
    columns["copies"] = [int(each) for each in lines["copies"].tolist()]
    columns |= {name: _numbers(lines[name].to_numpy()) for name in ("fpmh_each", "fpmh")}
    columns["stated"] = stated_inputs(prediction)
    shares = hybrid_shares(prediction.profile)
    columns["hybrid"] = [shares.get(line) for line in range(len(lines))]
    return columns


def result_lines(prediction: Prediction) -> Iterator[dict[str, Any]]:
    lines, rating, columns = prediction.lines, prediction.rating, part_columns(prediction)
    source = rating.inventory.given.get("source")
    cells = source.cells if source else [None] * len(lines)
    stated = zip(cells, lines["method"], strict=True)
    columns["source"] = [str(cell) if cell and how == "supplier" else None for cell, how in stated]
    for key, level in (("notes", ("note", "warning")), ("uncertain", ("uncertain",))):
        columns[key] = [[] for _ in range(len(lines))]
        for note in prediction.notes:
            for line in note.lines.tolist() if note.level in level else ():
                columns[key][line].append(note.text)
    if prediction.derating:
        columns["derating"] = _line_derating(prediction.derating, len(lines))
    workings = [_workings(batch) for batch in rating.batches]
    for batch, values in zip(
        rating.batch_of.tolist(), zip(*columns.values(), strict=True), strict=True
    ):
        worked = next(workings[batch]) if batch >= 0 else {"factors": {}, "inputs": {}}
        yield dict(zip(columns, values, strict=True)) | worked


def _numbers(values: Any) -> list[Any]:
    found = values.astype(float).tolist()
    return found if np.isfinite(values).all() else [v if math.isfinite(v) else None for v in found]


def _workings(batch: Batch) -> Iterator[dict[str, Any]]:
    """The factors and inputs of each of a batch's lines, in order."""
    plan, count = batch.plan, len(batch.lines)
    values = {
        name: [plan.choices[name]] * count
        if name in plan.choices
        else _numbers(batch.column(batch.evaluation.values[name]))
        for name in plan.steps
    }
    origins = {name: batch.origins(name).tolist() for name in batch.inputs}
    extra = {
        name: {"derived": True} if plan.steps[name].role == "derived" else {} for name in origins
    }
    for at in range(count):
        yield {
            "factors": {
                name: values[name][at] for name in batch.factors if values[name][at] is not None
            },
            "inputs": {
                name: {"value": values[name][at], "origin": ORIGINS[ranks[at]], **extra[name]}
                for name, ranks in origins.items()
            },
        }
