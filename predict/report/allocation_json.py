"""An allocation as a JSON document."""

from collections import defaultdict
from dataclasses import fields

from predict import __version__
from predict.prediction import Prediction
from predict.report.jsontext import json_text
from predict.system.allocation import Allocation

FORMAT = 1


def allocation_json(allocation: Allocation, prediction: Prediction) -> str:
    parts = defaultdict(list)
    for part in allocation.parts.to_dict("records"):
        parts[part.pop("block")].append(part)
    names = (one.name for one in fields(Allocation) if one.name not in ("blocks", "parts"))
    document = {
        "format": FORMAT,
        "command": "allocate",
        "generator": f"mtbf-predict {__version__}",
        "method": prediction.settings.method,
        "environment": prediction.environment,
        "library": {key: getattr(prediction.library, key) for key in ("id", "version", "sha256")},
        "files": [{"name": file.name, "sha256": file.sha256} for file in prediction.project.files],
        **{name: getattr(allocation, name) for name in names},
        "blocks": [
            row | {"parts": parts[row["name"]]} for row in allocation.blocks.to_dict("records")
        ],
    }
    return json_text(document)
