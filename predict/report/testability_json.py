"""The JSON documents of `predict testability`."""

from dataclasses import asdict, fields, is_dataclass
from typing import Any

import pandas as pd

from predict.files import InputFile
from predict.report.jsontext import json_text
from predict.testability.results import Outcome

FORMAT = 1


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """The table's rows, with None for whatever is missing."""
    return table.astype(object).where(table.notna(), None).to_dict("records")


def _plain(value: Any) -> Any:
    if isinstance(value, pd.DataFrame):
        return records(value)
    if isinstance(value, InputFile):
        return {"name": value.name, "sha256": value.sha256}
    if isinstance(value, tuple):
        return [_plain(member) for member in value]
    return asdict(value) if is_dataclass(value) and not isinstance(value, type) else value


def outcome_json(outcome: Outcome) -> str:
    shared = len(fields(Outcome))
    answer_first = fields(outcome)[shared:] + fields(outcome)[:shared]
    document = {field.name: _plain(getattr(outcome, field.name)) for field in answer_first}
    return json_text({"format": FORMAT} | document)
