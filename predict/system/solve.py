"""Roll the leaves' rates up into the system's figures."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from predict.errors import listed, raise_if_any
from predict.settings import Settings
from predict.system.importance import importances, single_points
from predict.system.laws import Law
from predict.system.lifetime import hours_to, mttf_hours
from predict.system.model import laws_of, leaf_rates, series_rates, solving
from predict.system.repair import (
    MINUTES_PER_HOUR,
    deferred_repair_minutes,
    spares_needed,
    steady_states,
)
from predict.system.result import SystemResult
from predict.system.spec import SystemSpec, series_spec
from predict.system.state import State
from predict.system.structure import outline, physical_copies, structure_problems, top_of
from predict.units import HOURS_PER_YEAR, MILLION_HOURS

__all__ = ["SystemResult", "physical_copies", "series_spec", "solve"]

B10_RELIABILITY = 0.9
MINUTES_PER_YEAR = HOURS_PER_YEAR * MINUTES_PER_HOUR


def solve(spec: SystemSpec, leaf_fpmh: Mapping[str, float], settings: Settings) -> SystemResult:
    """`leaf_fpmh` holds one copy's rate for each leaf that is a BOM or an assembly."""
    raise_if_any(structure_problems(spec))
    top = top_of(spec)
    rates = leaf_rates(spec, leaf_fpmh, settings.mission)
    laws = laws_of(spec, rates)
    steady, no_availability = steady_states(spec, rates, laws)
    blocks = _block_table(spec, rates, laws, steady, settings)
    whole = blocks.iloc[0]
    down = _number(whole["unavailability"])
    frequency = float(steady[top].flow[0]) if top in steady else None
    leaves, groups = single_points(spec)
    fleet = settings.fleet or 1
    return SystemResult(
        spec=spec,
        top=top,
        mission_hours=settings.mission,
        series_fpmh=float(whole["series_fpmh"]),
        constant_rate=bool(whole["constant_rate"]),
        reliability=float(whole["reliability"]),
        unreliability=float(whole["unreliability"]),
        mttf_hours=_number(whole["mttf_hours"]),
        b10_hours=_number(whole["b10_hours"]),
        availability=_number(whole["availability"]),
        unavailability=down,
        downtime_minutes_per_year=None if down is None else down * MINUTES_PER_YEAR,
        hours_between_system_failures=(
            None if frequency is None else 1 / frequency if frequency else math.inf
        ),
        deferred_repair_downtime_minutes_per_year=(
            None if down is None else deferred_repair_minutes(spec, rates, laws)
        ),
        fleet=fleet,
        service_calls_per_year=fleet * float(whole["series_fpmh"]) * HOURS_PER_YEAR / MILLION_HOURS,
        spares_confidence=settings.spares_confidence,
        spares_period_hours=settings.spares_period,
        blocks=blocks,
        single_points_of_failure=tuple(leaves),
        common_cause_single_points=tuple(groups),
        warnings=tuple(_warnings(spec, blocks, no_availability)),
        _laws=laws,
    )


def _number(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def _block_table(
    spec: SystemSpec,
    rates: Mapping[str, float],
    laws: Mapping[str, Law],
    steady: Mapping[str, State],
    settings: Settings,
) -> pd.DataFrame:
    mission = np.array([settings.mission])
    known: dict[Law, State] = {}
    states = {name: law.at(mission, True, known) for name, law in laws.items()}
    copies, series_fpmh = physical_copies(spec), series_rates(spec, rates)
    importance = importances(spec, states)
    wants_spares = settings.fleet is not None or bool(steady)
    fleet_hours = (settings.fleet or 1) * settings.spares_period
    rows = []
    for name, level in outline(spec).items():
        law, state = laws[name], states[name]
        with solving(spec, name):
            mttf, b10 = mttf_hours(law), hours_to(law, B10_RELIABILITY)
        hazard = law.rate_per_hour or (state.hazard[0] if state.up[0] > 1e-300 else math.nan)
        birnbaum, criticality = importance.get(name, (math.nan, math.nan))
        failures = rates.get(name, math.nan) * copies[name] * fleet_hours / MILLION_HOURS
        stocked = wants_spares and math.isfinite(failures)
        rows.append(
            {
                "name": name,
                "kind": spec.blocks[name].label,
                "level": level,
                "copies": copies[name],
                "series_fpmh": series_fpmh[name],
                "constant_rate": law.rate_per_hour is not None,
                "reliability": state.up[0],
                "unreliability": state.down[0],
                "mttf_hours": mttf,
                "b10_hours": b10,
                "hazard_fpmh": hazard * MILLION_HOURS if law.timed else math.nan,
                "birnbaum": birnbaum,
                "criticality": criticality,
                "availability": steady[name].up[0] if name in steady else math.nan,
                "unavailability": steady[name].down[0] if name in steady else math.nan,
                "failures_per_period": failures,
                "spares": (
                    float(spares_needed(failures, settings.spares_confidence))
                    if stocked
                    else math.nan
                ),
            }
        )
    return pd.DataFrame(rows)


def _warnings(spec: SystemSpec, blocks: pd.DataFrame, no_availability: list[str]) -> Iterator[str]:
    used = {name: spec.blocks[name] for name in blocks["name"]}
    if unused := [name for name in spec.blocks if name not in used]:
        yield f"These blocks are not part of {top_of(spec)} and do not count: {listed(unused)}."
    if no_availability:
        yield f"The system has no availability figure: {'; '.join(no_availability)}."
    if fixed := [name for name, block in used.items() if block.reliability is not None]:
        yield (
            f"A fixed reliability ({listed(fixed)}) does not say when failures come, so the blocks "
            "that hold it have no MTTF. The series figure counts it as -ln(R) / mission."
        )
    unreliability = dict(zip(blocks["name"], blocks["unreliability"], strict=True))
    for name, block in used.items():
        if block.beta and len({unreliability[member] for member in block.members}) > 1:
            yield (
                f"The units of {name} are unlike, so its common cause is taken as beta times the "
                "rate of the most reliable one."
            )
