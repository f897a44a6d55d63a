"""A comparison as JSON. docs/compare.md describes the fields."""

import json
import math
from collections.abc import Iterator
from typing import Any

from predict import __version__
from predict.compare.comparison import Comparison
from predict.compare.saved import FORMAT
from predict.compare.step import CHANGE_COLUMNS, Step
from predict.report.jsontext import json_text


def comparison_text(comparison: Comparison) -> Iterator[str]:
    """The document in pieces, each changed part on a line of its own."""
    encode = json.JSONEncoder(allow_nan=False).encode
    yield json_text(_head(comparison)).removesuffix("\n}\n") + ',\n "steps": ['
    for index, step in enumerate(comparison.steps):
        members = {
            name: getattr(step, name) for name in ("before", "after", "delta_fpmh", "causes")
        }
        yield f'{"," if index else ""}\n  {encode(members).removesuffix("}")}, "changes": ['
        for at, change in enumerate(_changes(step)):
            yield f"{',' if at else ''}\n   {encode(change)}"
        yield "\n  ]}"
    yield "\n ]\n}\n"


def _head(comparison: Comparison) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "command": "compare",
        "generator": f"mtbf-predict {__version__}",
        "comparable": comparison.comparable,
        "reasons": comparison.reasons,
        "common_basis": comparison.common_basis,
        "target": comparison.target._asdict() if comparison.target else None,
        "notes": comparison.notes,
        "warnings": comparison.warnings,
        "files": [{"name": file.name, "sha256": file.sha256} for file in comparison.files],
        "stages": comparison.stages.to_dict("records"),
        "blocks": comparison.blocks.to_dict("records"),
    }


def _changes(step: Step) -> Iterator[dict[str, Any]]:
    columns = [step.changes[name].tolist() for name in (*CHANGE_COLUMNS, *step.causes)]
    for row in zip(*columns, strict=True):
        change = dict(zip(CHANGE_COLUMNS, row, strict=False))
        change |= {name: None for name in ("fpmh_before", "fpmh_after") if math.isnan(change[name])}
        shares = zip(step.causes, row[len(CHANGE_COLUMNS) :], strict=True)
        yield change | {"causes": {cause: fpmh for cause, fpmh in shares if fpmh}}
