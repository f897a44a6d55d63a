"""JSON that every parser accepts: an infinite or undefined number is written as null."""

import json
import math
from collections.abc import Mapping
from typing import Any


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {key: _plain(member) for key, member in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(member) for member in value]
    if hasattr(value, "tolist"):  # numpy's arrays and scalars
        return _plain(value.tolist())
    return value


def json_text(document: Mapping[str, Any]) -> str:
    """ASCII only, so that it survives any console's code page."""
    return json.dumps(_plain(document), indent=1, allow_nan=False) + "\n"
