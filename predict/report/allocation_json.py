"""An allocation as a JSON document."""

from collections import defaultdict
from dataclasses import fields
from typing import Any

from predict.system.allocation import Allocation

FORMAT = 1


def allocation_document(allocation: Allocation) -> dict[str, Any]:
    """For `json_text`, which writes NaN and infinity as null."""
    parts = defaultdict(list)
    for part in allocation.parts.to_dict("records"):
        parts[part.pop("block")].append(part)
    names = (one.name for one in fields(allocation) if one.name not in ("blocks", "parts"))
    return {
        "format": FORMAT,
        **{name: getattr(allocation, name) for name in names},
        "blocks": [
            row | {"parts": parts[row["name"]]} for row in allocation.blocks.to_dict("records")
        ],
    }
