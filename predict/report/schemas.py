"""The JSON Schemas of the stored formats: python -m predict.report.schemas docs/schemas"""

import json
import sys
from pathlib import Path

from pydantic import BaseModel

from predict.compare.saved import SavedResult
from predict.files import write_text
from predict.system.spec import SystemSpec

_DIALECT = {"$schema": "https://json-schema.org/draft/2020-12/schema"}


def schemas() -> dict[str, str]:
    """Each file's text, by its name."""
    models: dict[str, type[BaseModel]] = {
        "system.schema.json": SystemSpec,
        "result.schema.json": SavedResult,
    }
    return {
        name: json.dumps(_DIALECT | model.model_json_schema(), indent=1) + "\n"
        for name, model in models.items()
    }


if __name__ == "__main__":
    for file_name, text in schemas().items():
        write_text(Path(sys.argv[1]) / file_name, text)
