"""Which blocks matter most, and which fail the system alone."""

import math
from collections.abc import Mapping

from predict.system.model import is_dynamic, structure_of
from predict.system.spec import BlockSpec, SystemSpec
from predict.system.state import State
from predict.system.structure import physical_copies, top_of


def importances(spec: SystemSpec, states: Mapping[str, State]) -> dict[str, tuple[float, float]]:
    """Birnbaum and criticality importance of one physical copy of each block.

    Where copies stand in different places, it is the copy that matters most. Units of a dynamic
    block have none: what their failure does depends on when it comes.
    """
    top = top_of(spec)
    system_down = float(states[top].down[0])
    found = {top: (1.0, system_down)}
    for name in physical_copies(spec):
        block = spec.blocks[name]
        if name not in found or block.is_leaf or is_dynamic(block):
            continue
        structure, units = structure_of(block), [states[member] for member in block.members]
        for member, within, own in zip(
            block.members, structure.importances(units), structure.own_failures(units), strict=True
        ):
            birnbaum = found[name][0] * within
            here = birnbaum, birnbaum * float(own.down[0])
            found[member] = max(found.get(member, here), here)
    return {
        name: (birnbaum, critical / system_down if system_down else math.nan)
        for name, (birnbaum, critical) in found.items()
    }


def _essential_members(block: BlockSpec) -> list[str]:
    if block.kind != "network":
        return list(block.members) if block.is_series else []
    all_working = [State.of(1, 0, 0)] * len(block.units)
    vital = structure_of(block).importances(all_working)
    return [name for name, importance in zip(block.units, vital, strict=True) if importance]


def single_points(spec: SystemSpec) -> tuple[list[str], list[str]]:
    """The leaves of which one failure fails the system, and the groups whose common cause does."""
    essential = {top_of(spec): None}
    for name in physical_copies(spec):
        if name in essential:
            essential |= dict.fromkeys(_essential_members(spec.blocks[name]))
    blocks = {name: spec.blocks[name] for name in essential}
    return (
        [name for name, block in blocks.items() if block.is_leaf],
        [name for name, block in blocks.items() if block.beta and not block.is_series],
    )
