"""The `system` and `blocks` members of the JSON result."""

import math
from dataclasses import asdict
from typing import Any

from predict.system.repair import POLICY
from predict.system.result import SystemResult

_FIGURES = (
    "top",
    "constant_rate",
    "reliability",
    "unreliability",
    "mttf_hours",
    "b10_hours",
    "availability",
    "unavailability",
    "downtime_minutes_per_year",
    "hours_between_system_failures",
    "deferred_repair_downtime_minutes_per_year",
    "fleet",
    "service_calls_per_year",
    "spares_confidence",
    "spares_period_hours",
    "single_points_of_failure",
    "common_cause_single_points",
)


def system_members(system: SystemResult) -> dict[str, Any]:
    """For `json_text`, which writes NaN and infinity as null."""
    networks = {sets.name: asdict(sets) for sets in system.networks}
    figures = {name: getattr(system, name) for name in _FIGURES}
    figures["repair_policy"] = None if system.availability is None else POLICY
    blocks = [
        row
        | {"spares": None if math.isnan(row["spares"]) else int(row["spares"])}
        | {"members": dict(system.spec.blocks[row["name"]].members)}
        | networks.get(row["name"], {})
        for row in system.blocks.to_dict("records")
    ]
    return {"system": figures, "blocks": blocks}
