"""What the series rate is made of: by part, by family and by assembly."""

import math
from collections.abc import Callable
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from predict.prediction import Prediction
from predict.report.figures import counted

MOST_PARTS = 15
MOST_GROUPS = 20

_STATED = "block with a stated figure"


class Contribution(NamedTuple):
    name: str
    detail: str  # empty for a group, and for the remainder
    fpmh: float  # of all copies
    share: float
    cumulative: float


class Contributors(NamedTuple):
    """Each list adds up to the series rate, the largest first and any remainder last."""

    parts: list[Contribution]
    families: list[Contribution]
    assemblies: list[Contribution]


def line_name(prediction: Prediction, line: int) -> str:
    """Two BOMs may each have an R1, so among several a line is named with its block."""
    label = prediction.rating.inventory.label(line)
    several = len(prediction.project.boms) > 1
    return f"{prediction.lines['block'].iat[line]}: {label}" if several else label


def contributors(prediction: Prediction) -> Contributors | None:
    """A block that states its own rate, life or reliability ranks among the BOM's lines."""
    if not 0 < prediction.fpmh < math.inf:
        return None
    lines, stated = prediction.lines[prediction.lines["share"] > 0], _stated_shares(prediction)
    shares = np.concatenate([lines["share"].to_numpy(), list(stated.values())])
    blocks = list(stated)

    def part(index: int) -> tuple[str, str]:
        if index >= len(lines):
            return blocks[index - len(lines)], _STATED
        line = lines.iloc[index]
        detail = line["description"] or line["value"] or line["part_type"] or "supplier's figure"
        return line_name(prediction, lines.index[index]), detail

    def grouped(names: list[str]) -> list[Contribution]:
        codes, distinct = pd.factorize(np.array(names, dtype=object))
        totals = np.bincount(codes, shares)
        return _ranked(totals, lambda index: (distinct[index], ""), MOST_GROUPS, prediction.fpmh)

    families = [
        (family.replace("_", " ") or "not known") if row else "board and joints"
        for family, row in zip(lines["family"].tolist(), lines["row"].tolist(), strict=True)
    ]
    return Contributors(
        _ranked(shares, part, MOST_PARTS, prediction.fpmh),
        grouped(families + ["stated blocks"] * len(blocks)),
        grouped(_assemblies(prediction, lines) + blocks),
    )


def _stated_shares(prediction: Prediction) -> dict[str, float]:
    specs, blocks = prediction.spec.blocks, prediction.system.blocks
    shares = blocks["series_fpmh"] * blocks["copies"] / prediction.fpmh
    return {
        name: share
        for name, share in zip(blocks["name"], shares, strict=True)
        if specs[name].is_leaf and not specs[name].has_parts and share > 0
    }


def _assemblies(prediction: Prediction, lines: pd.DataFrame) -> list[str]:
    """Two BOMs of a system may each have an assembly of the same name."""
    pairs = zip(lines["block"].tolist(), lines["assembly"].tolist(), strict=True)
    if not prediction.project.has_blocks:
        return [assembly or block for block, assembly in pairs]
    return [block if name in ("", block) else f"{block}: {name}" for block, name in pairs]


def _ranked(
    shares: NDArray[Any],
    names_of: Callable[[int], tuple[str, str]],
    most: int,
    series_fpmh: float,
) -> list[Contribution]:
    order = np.argsort(-shares, kind="stable")
    rows = [(*names_of(index), float(shares[index])) for index in order[:most].tolist()]
    if len(rest := order[most:]):
        rows.append((counted(len(rest), "other"), "", float(shares[rest].sum())))
    totals = accumulate(share for _, _, share in rows)
    return [
        Contribution(name, detail, share * series_fpmh, share, total)
        for (name, detail, share), total in zip(rows, totals, strict=True)
    ]
