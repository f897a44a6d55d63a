"""What a reader must know of a rating: defaults taken, conventions used, figures in doubt."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from partlib.evaluate import fill_in
from partlib.library import SUPPLIER_RATE
from partlib.reliance import lines_reading
from predict.rating.batch import Batch
from predict.rating.inventory import Lines
from predict.rating.partial import idle_cells, idle_temperatures
from predict.rating.profile import Profile
from predict.rating.rate import Rating

# warning: this line lies outside what its model covers. note: a convention that was applied.
NoteLevel = Literal["warning", "note", "uncertain"]
Found = dict[tuple[NoteLevel, str], list[Lines]]


@dataclass(frozen=True, eq=False)
class Note:
    level: NoteLevel
    text: str
    lines: Lines


def notes_of(profile: Profile) -> tuple[Note, ...]:
    found: Found = defaultdict(list)
    for rated in profile.phases:
        for batch in rated.rating.batches:
            _from_flags(batch, found)
            _from_plan(batch, rated.rating, found)
        for batch in rated.dormancy:
            _from_flags(batch, found)
    _from_lines(profile.main, found)
    is_rated = ~np.isnan(profile.fpmh_each)
    notes = []
    for (level, text), pieces in found.items():
        held = np.zeros_like(is_rated)
        held[np.concatenate(pieces)] = True
        notes.append(Note(level, text, np.flatnonzero(held & is_rated)))
    return tuple(note for note in notes if len(note.lines))


def defaulted_lines(rating: Rating) -> dict[str, NDArray[np.bool_]]:
    """For each of the parts' own inputs, the rated lines whose rate reads its default."""
    found: dict[str, NDArray[np.bool_]] = {}
    for batch in rating.batches:
        reading = lines_reading(batch.plan, batch.evaluation) if batch.defaulted else {}
        for name in batch.defaulted:
            if name not in found:
                found[name] = np.zeros(len(rating.inventory), bool)
            found[name][batch.lines] = reading[name]
    for lines in found.values():
        for hybrid in rating.hybrids:
            lines[hybrid.line] |= lines[hybrid.members].any()
    is_rated = rating.status == "rated"
    return {name: lines & is_rated for name, lines in found.items() if (lines & is_rated).any()}


def _from_flags(batch: Batch, found: Found) -> None:
    checks = {check.message for check, _ in batch.plan.checks}
    for flag in batch.evaluation.flags:
        if flag.level not in ("note", "uncertain"):
            continue
        level: NoteLevel = "uncertain" if flag.level == "uncertain" else "note"
        if flag.input or flag.text in checks:
            level = "warning"
        at = batch.flagged(flag)
        if "{" not in flag.text:
            found[level, flag.text].append(batch.lines[at])
            continue
        for each in at.tolist():
            text = fill_in(flag.text, batch.evaluation.values, each)
            found[level, text].append(batch.lines[[each]])


def _from_plan(batch: Batch, rating: Rating, found: Found) -> None:
    if batch.method in ("stress", "count") and batch.method != rating.conditions.method:
        asked = rating.conditions.method
        text = (
            f"The library has no parts-{asked} model for this part; parts {batch.method} is used."
        )
        found["note", text].append(batch.lines)
    for name in batch.plan.set_aside:
        stated, derived = batch.numbers[name], batch.evaluation.values[name]
        text = f"The {name} cell differs from {' and '.join(batch.roots(name))}, which are used."
        found["warning", text].append(batch.lines[~np.isclose(stated, derived, atol=0.01)])
    if batch.method != "count":
        for text, lines in idle_cells(batch):
            found["note", text].append(lines)
        for text, lines in idle_temperatures(batch):
            found["warning", text].append(lines)
    if batch.method == "supplier":
        unnamed = ~rating.inventory.has("source")[batch.lines]
        found["note", "A supplier's figure with no Source."].append(batch.lines[unnamed])
        zero = batch.numbers[SUPPLIER_RATE] == 0
        found["warning", "The stated failure rate is zero."].append(batch.lines[zero])
        for name in ("reference_temperature", "reference_environment", "activation_energy"):
            if name not in batch.plan.steps:
                unused = rating.inventory.has(name)[batch.lines]
                text = f"The {name} is not used: the supplier's figure is not converted by it."
                found["warning", text].append(batch.lines[unused])


def _from_lines(rating: Rating, found: Found) -> None:
    stand_ins = rating.inventory.lines["stand_in"]
    stand_ins = stand_ins[(stand_ins != "") & ~rating.inventory.has(SUPPLIER_RATE)]
    for text, lines in stand_ins.groupby(stand_ins).groups.items():
        found["note", text].append(lines.to_numpy())
    for hybrid in rating.hybrids:
        text = f"Inside the hybrid {rating.inventory.label(hybrid.line)}, whose rate includes it."
        found["note", text].append(hybrid.members)
