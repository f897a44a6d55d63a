"""An allocation in words, for the terminal and for the HTML report."""

import math
from collections.abc import Sequence
from typing import Any

from rich.console import RenderableType

from predict.errors import listed
from predict.report.console import plain, table
from predict.report.figures import NO_VALUE, figure, hours, probability
from predict.report.system_words import indented
from predict.system.allocation import Allocation
from predict.system.weights import METHODS

MOST_BLOCKS = 40
INCOMPLETE = (
    "The prediction is incomplete: some lines are unrated, so the true margins are smaller."
)
SUMS = "Rates are for one copy. A group's rate is the sum over its parts: its service calls."


def _stated(allocation: Allocation, value: float) -> str:
    if allocation.target_kind == "mtbf":
        return hours(value)
    return f"{figure(value)} FPMH" if allocation.target_kind == "rate" else probability(value)


def headline(allocation: Allocation) -> list[str]:
    """The target and the method; then how the prediction stands, and what cannot be allocated."""
    name = {
        "mtbf": "a system MTTF",
        "rate": "a system rate (1 / MTTF)",
        "reliability": f"a reliability over {hours(allocation.mission_hours)}",
        "availability": "an availability",
    }[allocation.target_kind]
    verdict = "meets" if allocation.prediction_meets_target else "misses"
    verdict = verdict if allocation.complete else "is incomplete, and so cannot meet"
    limit = _stated(allocation, allocation.achieved)
    sentences = [
        f"Target: {name} of {_stated(allocation, allocation.target)}, "
        f"allocated by {METHODS[allocation.by]}.",
        f"The prediction, {_stated(allocation, allocation.predicted)}, {verdict} the target.",
    ]
    if allocation.outcome == "unreachable":
        sentences.append(
            f"The target is unreachable: with every block that is not held made perfect, the "
            f"system gives {limit}. Release a block or ease the target."
        )
    elif allocation.outcome == "unconstrained":
        sentences.append(
            f"The target sets no limit on the blocks that are not held: however often they fail, "
            f"the system gives {limit}."
        )
    return sentences


def margin(row: Any) -> str:
    return NO_VALUE if not math.isfinite(row.margin) else f"{100 * row.margin:+,.1f} %"


def standing(row: Any) -> str:
    return "held" if row.held else "over" if row.over_budget else ""


def designators(refs: Sequence[str]) -> str:
    return listed(refs, 4)


def allocation_summary(allocation: Allocation) -> list[RenderableType]:
    """Print each in turn."""
    first, *rest = headline(allocation)
    shown: list[RenderableType] = [plain(first, "bold"), *map(plain, rest)]
    if not allocation.complete:
        shown.append(plain(INCOMPLETE, "yellow"))
    headers = [
        "Block",
        ">Copies",
        ">Predicted\nFPMH",
        ">Allocated\nFPMH",
        ">Allocated\nreliability",
    ]
    rows = (
        (
            indented(row.name, row.level),
            f"{row.copies:,}",
            figure(row.predicted_fpmh, 4),
            figure(row.allocated_fpmh, 4),
            probability(row.allocated_reliability, row.allocated_unreliability),
            margin(row),
            plain(standing(row), "" if row.held else "red"),
        )
        for row in allocation.blocks.head(MOST_BLOCKS).itertuples()
    )
    shown += ["", table([*headers, ">Margin", ""], rows)]
    if (more := len(allocation.blocks) - MOST_BLOCKS) > 0:
        shown.append(plain(f"... and {more:,} more, in the HTML and JSON results."))
    shown.append(plain(SUMS, "dim"))
    if len(allocation.parts):
        parts = (
            (part.block, designators(part.refs), part.part_type, part.quantity, figure(part.fpmh))
            for part in allocation.parts.head(MOST_BLOCKS).itertuples()
        )
        shown += ["", plain("The largest parts of the blocks over budget", "bold")]
        shown.append(table(["Block", "Ref", "Part type", ">Quantity", ">FPMH"], parts))
    return shown
