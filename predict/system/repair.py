"""Steady-state availability, when each failed unit is repaired at once by a crew of its own."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from predict.errors import listed
from predict.system.dynamic import Unit, with_repair
from predict.system.laws import Combined, Law
from predict.system.model import is_dynamic, series_rates, solving, structure_of
from predict.system.spec import SHORTEST_HOURS, BlockSpec, SystemSpec
from predict.system.state import State
from predict.system.structure import top_of
from predict.system.voting import Voting, in_series
from predict.units import HOURS_PER_YEAR, MILLION_HOURS

MINUTES_PER_HOUR = 60
POLICY = (
    "Each failure is noticed at once and its repair starts at once, with no wait for a crew or a "
    "spare. The other units keep running meanwhile, and a repaired unit is as good as new."
)


def _alternating(rate_per_hour: float, mttr_hours: float) -> State:
    cycle = 1 + rate_per_hour * mttr_hours
    return State.of(1 / cycle, rate_per_hour * mttr_hours / cycle, rate_per_hour / cycle)


def _down_hours(state: State) -> float:
    return float(state.down[0] / state.flow[0]) if state.flow[0] else 0.0


def _as_unit(state: State) -> Unit:
    return float(state.hazard[0]), 1 / max(_down_hours(state), SHORTEST_HOURS)


def _with_common_cause(voting: Voting, units: Sequence[State]) -> State:
    """The common cause stands in series, and takes as long to mend as the slowest unit."""
    common = voting.beta * min(float(unit.hazard[0]) for unit in units)
    own = [_alternating(float(unit.hazard[0]) - common, _down_hours(unit)) for unit in units]
    return in_series(_alternating(common, max(map(_down_hours, units))), voting.independent(own))


def _group_state(block: BlockSpec, states: Mapping[str, State]) -> State:
    if is_dynamic(block):
        units = {name: _as_unit(states[name]) for name in block.members}
        return with_repair(block, [units[name] for name in block.units])
    structure, members = structure_of(block), [states[name] for name in block.members]
    if isinstance(structure, Voting) and structure.has_common_cause:
        return _with_common_cause(structure, members)
    return structure.combine(members)


def steady_states(
    spec: SystemSpec, leaf_fpmh: Mapping[str, float], laws: Mapping[str, Law]
) -> tuple[dict[str, State], list[str]]:
    """The long-run state of each block that has one, and why the system has none if it has not."""
    if all(spec.blocks[name].mttr is None for name in leaf_fpmh):
        return {}, []
    states: dict[str, State] = {}
    lacking, reasons = [], []
    for name in laws:
        block = spec.blocks[name]
        if block.is_leaf:
            if block.mttr is None and leaf_fpmh[name] > 0:
                lacking.append(name)
            else:
                states[name] = _alternating(leaf_fpmh[name] / MILLION_HOURS, block.mttr or 0.0)
        elif is_dynamic(block) and any(laws[one].rate_per_hour is None for one in block.members):
            reasons.append(f"the Markov chain of {name} needs units of constant failure rate")
        elif all(member in states for member in block.members):
            with solving(spec, name):
                states[name] = _group_state(block, states)
    if lacking:
        reasons.append(f"there is no mttr for {listed(lacking)}")
    return states, reasons


def deferred_repair_minutes(
    spec: SystemSpec, leaf_fpmh: Mapping[str, float], laws: Mapping[str, Law]
) -> float | None:
    """A year's downtime if failed units stay in place unless the system itself fails.

    The system then fails about -ln R(1 y) times, and each time waits for the repair of the unit
    that failed last; which unit that is, is judged at mid-year. None where there is no redundancy.
    """
    top = top_of(spec)
    failures = float(laws[top].at(np.array([HOURS_PER_YEAR])).cumulative_hazard[0])
    if math.isinf(failures) or all(spec.blocks[name].is_series for name in laws):
        return None
    known: dict[Law, State] = {}
    series_fpmh = series_rates(spec, leaf_fpmh)
    repair_hours = {name: spec.blocks[name].mttr or 0.0 for name in leaf_fpmh}
    mid_year = np.array([HOURS_PER_YEAR / 2])
    for name, law in laws.items():
        block = spec.blocks[name]
        if block.is_leaf:
            continue
        counts = np.array(list(block.members.values()))
        hours = np.array([repair_hours[member] for member in block.members])
        if isinstance(law, Combined):
            units = [member.at(mid_year, True, known) for member in law.members]
            flows = [unit.flow[0] for unit in law.structure.own_failures(units)]
            shares = counts * law.structure.importances(units) * flows
            common = max(law.at(mid_year, True, known).flow[0] - shares.sum(), 0)
        else:
            shares, common = counts * [series_fpmh[member] for member in block.members], 0.0
        total = shares.sum() + common
        repair_hours[name] = (
            (shares @ hours + common * hours.max()) / total if total else hours.max()
        )
    return float(failures * repair_hours[top] * MINUTES_PER_HOUR)


def spares_needed(expected_failures: float, confidence: float) -> int:
    """The smallest stock that covers a Poisson number of failures with the stated chance."""
    from scipy.special import pdtr

    too_few, enough = -1, math.ceil(expected_failures + 10 * math.sqrt(expected_failures) + 50)
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        if pdtr(float(middle), expected_failures) >= confidence:
            enough = middle
        else:
            too_few = middle
    return enough
