"""From a checked spec and its leaves' rates to a law for every block."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from predict.errors import Problem, listed, raise_if_any, refusal
from predict.system.dynamic import without_repair
from predict.system.laws import Chain, Combined, Constant, Law, Life, mean_life_hours
from predict.system.network import Network, network_of
from predict.system.spec import LONGEST_HOURS, SHORTEST_HOURS, BlockSpec, SystemSpec
from predict.system.state import Unsolvable
from predict.system.structure import physical_copies
from predict.system.voting import Voting
from predict.units import MILLION_HOURS


@contextmanager
def solving(spec: SystemSpec, name: str) -> Iterator[None]:
    try:
        yield
    except Unsolvable as error:
        raise refusal(error.cause, error.mend, spec.place_of(name)) from None


def leaf_rates(
    spec: SystemSpec, bom_fpmh: Mapping[str, float], mission_hours: float
) -> dict[str, float]:
    """Each leaf's long-run rate in FPMH, for one copy.

    A life distribution counts one failure in each mean life. A fixed reliability counts the
    constant rate that would give it over the mission.
    """
    if not SHORTEST_HOURS <= mission_hours <= LONGEST_HOURS:
        mend = f"Give one from {SHORTEST_HOURS:g} to {LONGEST_HOURS:g} h."
        raise refusal(f"a mission of {mission_hours:g} h is beyond any real one.", mend)

    def fpmh(name: str, leaf: BlockSpec) -> float:
        if leaf.rate is not None:
            return leaf.rate
        if leaf.reliability is not None:
            return abs(math.log(leaf.reliability)) / mission_hours * MILLION_HOURS
        mean_hours = mean_life_hours(leaf.life) if leaf.life else leaf.mtbf
        return MILLION_HOURS / mean_hours if mean_hours else float(bom_fpmh[name])

    used = physical_copies(spec)
    return {name: fpmh(name, spec.blocks[name]) for name in used if spec.blocks[name].is_leaf}


def series_rates(spec: SystemSpec, leaf_fpmh: Mapping[str, float]) -> dict[str, float]:
    """For one copy of each block, the sum of the rates of all the leaves in it, in FPMH."""
    fpmh = dict(leaf_fpmh)
    for name in reversed(physical_copies(spec)):
        if members := spec.blocks[name].members:
            fpmh[name] = math.fsum(fpmh[member] * count for member, count in members.items())
    return fpmh


def is_dynamic(block: BlockSpec) -> bool:
    """Whether its units' lives depend on one another."""
    return block.kind == "load-share" or (block.kind == "standby" and not block.is_series)


def structure_of(block: BlockSpec) -> Voting | Network:
    """For a group that is not dynamic. It takes its units in the order of `block.members`."""
    if block.kind == "network":
        return network_of(block)
    return Voting(block.needed, tuple(block.members.values()), block.beta or 0.0)


def _leaf_law(leaf: BlockSpec, fpmh: float) -> Law:
    if leaf.life and leaf.life.distribution != "exponential" and fpmh > 0:
        return Life(leaf.life, MILLION_HOURS / fpmh)
    return Constant(fpmh / MILLION_HOURS, timed=leaf.reliability is None)


def _dynamic_law(block: BlockSpec, laws: Mapping[str, Law]) -> Law:
    if untimed := [name for name in block.members if not laws[name].timed]:
        cause = f"a {block.kind} block needs to know when its units fail, and a fixed reliability "
        raise Unsolvable(f"{cause}does not say: {listed(untimed)}.", "Give a rate or an MTBF.")
    units = [laws[name] for name in block.units]
    varying = [name for name in block.members if laws[name].rate_per_hour is None]
    if not varying:
        chain = without_repair(block, [unit.rate_per_hour or 0.0 for unit in units])
        return Chain(chain, min(unit.typical_hours for unit in units))
    if block.kind == "standby" and block.needed == 1 and not block.dormant:
        from predict.system.relay import cold_standby

        return cold_standby(units, 1.0 if block.switch is None else block.switch)
    what = "load sharing" if block.kind == "load-share" else "standby with k above 1 or dormant"
    cause = f"{what} needs units of constant failure rate, which is not so for {listed(varying)}."
    mend = "Use cold standby with one unit running, or k-of-n, which take any unit."
    raise Unsolvable(cause, mend)


def _group_law(block: BlockSpec, laws: Mapping[str, Law]) -> Law:
    if is_dynamic(block):
        return _dynamic_law(block, laws)
    structure, members = structure_of(block), [laws[name] for name in block.members]
    in_series = isinstance(structure, Voting) and structure.fatal == 1
    if in_series and all(member.rate_per_hour is not None for member in members):
        counted = zip(members, block.members.values(), strict=True)
        rate = math.fsum((member.rate_per_hour or 0.0) * count for member, count in counted)
        return Constant(rate, all(member.timed for member in members))
    return Combined(structure, members)


def laws_of(spec: SystemSpec, leaf_fpmh: Mapping[str, float]) -> dict[str, Law]:
    """The law of every block in the system, members first. `leaf_fpmh` is as `leaf_rates` gives."""
    laws: dict[str, Law] = {}
    problems = []
    for name in reversed(physical_copies(spec)):
        block = spec.blocks[name]
        try:
            if block.is_leaf:
                laws[name] = _leaf_law(block, leaf_fpmh[name])
            elif all(member in laws for member in block.members):
                laws[name] = _group_law(block, laws)
        except Unsolvable as error:
            problems.append(Problem(spec.place_of(name), error.cause, error.mend))
    raise_if_any(problems)
    return laws
