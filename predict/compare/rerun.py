"""Rate a saved result again on other settings, from the inputs that it keeps."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from partlib.library import Library
from partlib.model import COMMERCIAL
from predict.bom.model import Given, Source
from predict.compare.saved import SavedHybrid, SavedLibrary, SavedPart, SavedSeries, SavedSystem
from predict.compare.stage import Basis, Predicted, is_plain_series, mtbf_hours
from predict.compare.stated import hybrid_shares
from predict.compare.stock import stock_of
from predict.rating.inventory import Inventory
from predict.rating.profile import Profile, rate_profile
from predict.rating.rate import Conditions
from predict.units import FIT_PER_FPMH, MILLION_HOURS


def rerun(stage: Predicted, basis: Basis) -> tuple[Predicted, list[str]]:
    """The stage on this basis, and what could not be done. The basis must have its library."""
    design, library, notes = stage.design, basis.library, []
    assert library is not None
    if basis.board and not design.settings.board:
        notes.append(f"{stage.name} was saved without a board, and one cannot be added to it.")
        basis = replace(basis, board=None)
    if basis == stage.basis:
        return stage, notes

    lines = [line for line in design.lines if line.row or basis.board]
    for at, line in enumerate(lines):
        if not line.row and "layers" in line.stated:
            stated = line.stated | {"layers": float(basis.board or 0)}
            lines[at] = line.model_copy(update={"stated": stated})
    quality = None if basis.quality == COMMERCIAL else basis.quality
    conditions = Conditions(basis.method, basis.environment, basis.temperature, quality)  # type: ignore[arg-type]
    inventory = _inventory(lines, library, stage.files[0].name)
    profile = rate_profile(inventory, library, conditions, basis.phases)

    settings = {
        name: getattr(basis, name) for name in ("quality", "temperature", "phases", "board")
    }
    ambient = library.environments[basis.environment].ambient
    rated = design.model_copy(
        update={
            "method": basis.method,
            "environment": basis.environment,
            "ambient_c": ambient if basis.temperature is None else basis.temperature,
            "mission_hours": basis.mission_hours,
            "settings": design.settings.model_copy(update=settings),
            "library": SavedLibrary(id=library.id, version=library.version, sha256=library.sha256),
            "complete": not profile.reasons,
            "warnings": (),
            "lines": _rated_lines(lines, profile),
        }
    )
    fpmh = stock_of(rated).fpmh
    series = SavedSeries.model_construct(fpmh=fpmh, fit=fpmh * FIT_PER_FPMH, mtbf_hours=None)
    system = _in_series(fpmh, basis.mission_hours) if is_plain_series(design) else None
    rated = rated.model_copy(update={"series": series})
    notes.append(f"{stage.name} was rated again from the inputs and part types saved in it.")
    if system is None or design.system.availability is not None:
        lost = "availability is" if system else "system figures are"
        notes.append(
            f"{stage.name}'s {lost} left out, since a saved result does not hold all of its "
            "blocks' terms. Give its system file instead."
        )
    return replace(stage, design=rated, library=library, system=system, rated_again=True), notes


def _inventory(lines: Sequence[SavedPart], library: Library, file: str) -> Inventory:
    table = pd.DataFrame(
        [_recognised(line, library) for line in lines],
        columns=["refs", "assembly", "block", "family", "part_type", "status", "problem", "reason"],
        dtype=object,
    ).assign(row=[line.row or 0 for line in lines], quantity=[line.quantity for line in lines])
    cells = {name: np.full(len(lines), None) for name in {n for at in lines for n in at.stated}}
    for at, line in enumerate(lines):
        for name, value in line.stated.items():
            cells[name][at] = value
    source = Source("bom", file)
    return Inventory(
        table, {name: Given.from_source(source, cells[name]) for name in sorted(cells)}
    )


def _recognised(line: SavedPart, library: Library) -> tuple[object, ...]:
    part_type, status, problem, reason = line.part_type or "", str(line.status), "", ""
    if line.status in ("rated", "unrated"):
        status = "part" if library.part_type(part_type) else "unknown"
        reason = f"the library {library.id} has no part type {part_type}."
        if line.status == "unrated" and line.method is None:  # no model was reached
            problem = line.reason or reason
    place = line.refs, line.assembly or "", line.block
    return *place, line.family or "", part_type, status, problem, reason


def _rated_lines(lines: Sequence[SavedPart], profile: Profile) -> tuple[SavedPart, ...]:
    dies, rated = hybrid_shares(profile), []
    for at, (line, each) in enumerate(zip(lines, profile.fpmh_each.tolist(), strict=True)):
        if line.status in ("rated", "unrated"):
            known = math.isfinite(each)
            line = line.model_copy(
                update={
                    "status": "rated" if known else "unrated",
                    "reason": profile.reasons.get(at),
                    "fpmh_each": each if known else None,
                    "fpmh": each * line.quantity if known else None,
                    "hybrid": SavedHybrid(**dies[at]) if at in dies else None,
                }
            )
        rated.append(line)
    return tuple(rated)


def _in_series(fpmh: float, mission_hours: float) -> SavedSystem:
    failures = fpmh * mission_hours / MILLION_HOURS
    return SavedSystem(
        constant_rate=True,
        reliability=math.exp(-failures),
        unreliability=-math.expm1(-failures),
        mttf_hours=mtbf_hours(fpmh) if fpmh else None,
        availability=None,
        unavailability=None,
    )
