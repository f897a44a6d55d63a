"""The change from one prediction to the next: by part, and by cause."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from predict.compare.causes import ALL_CAUSES, CAUSES
from predict.compare.matching import NOTHING, Match, match
from predict.compare.split import Pair, split
from predict.compare.stage import Predicted

CHANGE_COLUMNS = (
    "refs_before",
    "refs_after",
    "part_before",
    "part_after",
    "quantity_before",
    "quantity_after",
    "fpmh_before",
    "fpmh_after",
    "detail",
    "cause",
    "delta_fpmh",
)
_FEW = 3
_DIGITS = re.compile(r"\d+")


@dataclass(frozen=True, eq=False)
class Step:
    """`causes` add up to `delta_fpmh`, the change of the series rate.

    `changes` has a row for each changed part, the largest first, with CHANGE_COLUMNS and a column
    for each of `causes`. Its quantities and rates are over all copies in the system.
    """

    before: str
    after: str
    delta_fpmh: float
    causes: Mapping[str, float]
    changes: pd.DataFrame = field(repr=False)


def step_between(old: Predicted, new: Predicted) -> Step:
    matches = match(old.stock, new.stock)
    pairs = [
        Pair(
            None if before == NOTHING else old.stock.items[before],
            None if after == NOTHING else new.stock.items[after],
            found.old_number,
            found.new_number,
            found.is_surplus,
        )
        for (before, after), found in matches.items()
    ]
    shares = split(pairs, old.basis, new.basis)
    kept = [cause in CAUSES or shares[:, at].any() for at, cause in enumerate(ALL_CAUSES)]
    by_cause = pd.DataFrame(shares, columns=ALL_CAUSES).loc[:, kept]
    causes = {cause: math.fsum(by_cause[cause].tolist()) + 0.0 for cause in by_cause}

    moved = np.count_nonzero(shares, axis=1).tolist()
    largest = np.abs(shares).argmax(axis=1).tolist()
    listed, rows = [], []
    for at, (pair, found) in enumerate(zip(pairs, matches.values(), strict=True)):
        if cause := ALL_CAUSES[largest[at]] if moved[at] else _without_effect(pair):
            listed.append(at)
            rows.append(_row(pair, found, cause, math.fsum(shares[at].tolist())))
    changes = pd.DataFrame(rows, columns=CHANGE_COLUMNS, index=listed).join(by_cause.iloc[listed])
    changes = changes.sort_values("delta_fpmh", key=np.abs, ascending=False, kind="stable")
    delta = math.fsum(causes.values())
    return Step(old.name, new.name, delta, causes, changes.reset_index(drop=True))


def _without_effect(pair: Pair) -> str | None:
    """A part that came, went or was replaced is listed even if the rate stays."""
    if pair.old is None or pair.new is None:
        return pair.plain_cause
    old, new = pair.old.part, pair.new.part
    if (old.part_number, old.part_type) != (new.part_number, new.part_type):
        return "substituted"
    return "quantity" if pair.old_number != pair.new_number else None


def _row(pair: Pair, found: Match, cause: str, delta_fpmh: float) -> tuple[object, ...]:
    old, new = pair.old, pair.new
    return (
        _in_order(found.old_refs),
        _in_order(found.new_refs),
        old.label if old else "",
        new.label if new else "",
        pair.old_number,
        pair.new_number,
        pair.old_fpmh if old is None or old.part.rated else math.nan,
        pair.new_fpmh if new is None or new.part.rated else math.nan,
        "; ".join(_details(pair, found)),
        cause,
        delta_fpmh,
    )


def _in_order(refs: Iterable[str]) -> tuple[str, ...]:
    """R2 before R10."""
    named = sorted(set(refs) - {""})
    if len(named) > 1:
        named.sort(key=lambda ref: _DIGITS.sub(lambda digits: digits[0].zfill(12), ref))
    return tuple(named)


def _details(pair: Pair, found: Match) -> Iterator[str]:
    if pair.old is None or pair.new is None:
        if pair.is_surplus:
            more = "more" if pair.new else "fewer"
            yield f"{pair.new_number or pair.old_number:,} {more} of this type"
        return
    old, new = pair.old.part, pair.new.part
    if old.rated != new.rated:
        yield "now rated" if new.rated else "no longer rated"
    if pair.old_number != pair.new_number:
        odd = _in_order(found.odd_refs)
        some = 0 < len(odd) <= _FEW and len(odd) < len({*found.old_refs, *found.new_refs})
        which = f" ({', '.join(odd)})" if some else ""
        yield f"quantity {pair.old_number:,} → {pair.new_number:,}{which}"
    if old.part_type != new.part_type:
        yield f"{old.part_type or 'unknown'} → {new.part_type or 'unknown'}"
    if old == new:
        return
    before, after = old.inputs, new.inputs
    alone = {
        "now stated": after.keys() - before.keys(),
        "no longer stated": before.keys() - after.keys(),
    }
    alone = alone if old.part_type == new.part_type else {}
    few = (name for names in alone.values() if len(names) <= _FEW for name in names)
    for name in sorted({*(before.keys() & after.keys()), *few}):
        was, now = _shown(before.get(name)), _shown(after.get(name))
        if was != now:
            yield f"{name} {was} → {now}"
    for what, names in alone.items():
        if len(names) > _FEW:
            yield f"{what}: {', '.join(sorted(names))}"


def _shown(value: float | str | None) -> str:
    return "none" if value is None else value if isinstance(value, str) else f"{value:.6g}"
