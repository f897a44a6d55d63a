"""What the series rate is made of: by line, by family and by assembly."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from predict.prediction import Prediction
from predict.rating.inventory import line_label

MOST_LINES = 15
MOST_GROUPS = 20
_ROUNDING = 1e-9


class Contribution(NamedTuple):
    name: str
    detail: str
    fpmh: float  # of all copies
    share: float
    cumulative: float


class Contributors(NamedTuple):
    """Each list adds up to the series rate, the largest first and any remainder last."""

    lines: list[Contribution]
    families: list[Contribution]
    assemblies: list[Contribution]


def contributors(prediction: Prediction) -> Contributors | None:
    lines = prediction.lines[prediction.lines["share"] > 0]
    if lines.empty:
        return None
    shares = lines["share"].to_numpy()
    largest = lines.iloc[np.argsort(-shares, kind="stable")[:MOST_LINES]]
    by_line = [
        (line_label(refs, row), description or value or part_type, share)
        for refs, row, description, value, part_type, share in zip(
            *(largest[name] for name in "refs row description value part_type share".split()),
            strict=True,
        )
    ]
    if rest := len(lines) - len(largest):
        others = float(np.sort(shares)[:rest].sum())
        by_line.append((f"{rest:,} other line{'s' * (rest > 1)}", "", others))
    families = lines["family"].replace("", "not known").str.replace("_", " ")
    families = families.mask(lines["row"] == 0, "board and joints")
    stated = [("blocks with a stated figure", "", left)] if (left := 1 - shares.sum()) else []
    stated = stated if left > _ROUNDING else []
    groups = by_line, _grouped(lines, families), _grouped(lines, _assemblies(prediction, lines))
    return Contributors(*(_accumulated(each + stated, prediction.fpmh) for each in groups))


def _assemblies(prediction: Prediction, lines: pd.DataFrame) -> pd.Series:
    """Two BOMs of a system may each have an assembly of the same name."""
    block, assembly = lines["block"], lines["assembly"]
    if not prediction.project.has_blocks:
        return assembly.where(assembly != "", block)
    return block.where((assembly == "") | (assembly == block), block + ": " + assembly)


def _grouped(lines: pd.DataFrame, names: pd.Series) -> list[tuple[str, str, float]]:
    shares = lines["share"].groupby(names).sum().sort_values(ascending=False, kind="stable")
    found = [(name, "", share) for name, share in shares.iloc[:MOST_GROUPS].items()]
    if len(rest := shares.iloc[MOST_GROUPS:]):
        found.append((f"{len(rest):,} more", "", rest.sum()))
    return found


def _accumulated(rows: list[tuple[str, str, float]], series_fpmh: float) -> list[Contribution]:
    totals = np.minimum(np.cumsum([share for _, _, share in rows]), 1).tolist()
    return [
        Contribution(name, detail, share * series_fpmh, share, total)
        for (name, detail, share), total in zip(rows, totals, strict=True)
    ]
