"""Recompute every parts-count cell from the stress model, as the handbook derived them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from partlib.errors import LibraryError
from partlib.evaluate import evaluate_one
from partlib.library import Library
from partlib.schema import GenericEntry

PRINTED_FIGURES = 2

# known: differs, and the row gives the reason. stale: agrees, though the row says that it differs.
Verdict = Literal["agrees", "known", "differs", "stale"]


@dataclass(frozen=True)
class AuditedCell:
    row: str
    title: str
    environment: str
    listed: float
    computed: float
    recomputed: bool  # the listed rate is our own arithmetic, so agreement proves nothing
    verdict: Verdict
    reason: str


def rounds_to(computed: float, printed: float) -> bool:
    """Whether `computed` lies within half a unit of the last printed figure."""
    if printed <= 0:
        return computed == printed
    last_figure = 10.0 ** (math.floor(math.log10(printed) + 1e-12) - PRINTED_FIGURES + 1)
    return abs(computed - printed) <= last_figure / 2 * (1 + 1e-9)


def audit(library: Library) -> Iterator[AuditedCell]:
    """The library's own rows. Inherited ones are left out: an overlay changes their models."""
    own = library.folder.entries("generic")
    for key, row in library.generic_rows().items():
        if key in own:
            yield from _audit_row(library, key, row)


def _audit_row(library: Library, key: str, row: GenericEntry) -> Iterator[AuditedCell]:
    factors = library.manifest.audit_factors | row.at_factors
    model = library.variant(row.parts[0], "stress", factors)
    if model is None:
        return
    reasons = {code: reason for reason, codes in row.differences.items() for code in codes}
    for environment, listed in row.rates.items():
        if isinstance(listed, str):
            continue
        try:
            _, evaluation = evaluate_one(model, {**row.at, "environment": environment})
        except LibraryError as error:
            raise LibraryError(library.where("generic", key), error.cause, error.mend) from None
        computed, reason = float(evaluation.rate), reasons.get(environment, "")
        verdict: Verdict = "known" if reason else "differs"
        if rounds_to(computed, listed):
            verdict = "stale" if reason else "agrees"
        recomputed = row.is_recomputed(environment)
        yield AuditedCell(
            key, row.title, environment, listed, computed, recomputed, verdict, reason
        )
