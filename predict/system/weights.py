"""In what proportions each method of allocation shares failures among the leaves."""

import math
from collections.abc import Collection, Mapping

from predict.errors import Place, Problem, did_you_mean, raise_if_any, refusal
from predict.system.spec import SystemSpec
from predict.system.structure import physical_copies, top_of

METHODS = {
    "equal": "equal shares",
    "arinc": "ARINC (in proportion to the predicted rates)",
    "agree": "AGREE (by complexity, importance and duty)",
    "feasibility": "feasibility of objectives (by the product of four scores)",
}


def held_blocks(spec: SystemSpec, hold: Collection[str]) -> set[str]:
    """The blocks named or marked as held, all that they contain, and groups of nothing else."""
    used = list(physical_copies(spec))
    raise_if_any(
        Problem(
            Place(subject="--hold"),
            f'there is no block named "{name}" in the system.',
            f"{did_you_mean(name, used)}Name a block, or an assembly of a plain BOM.",
        )
        for name in hold
        if name not in used
    )
    held = set(hold)
    for name in used:
        if name in held or spec.blocks[name].hold:
            held |= {name, *spec.blocks[name].members}
    for name in reversed(used):
        if (members := spec.blocks[name].members) and held.issuperset(members):
            held.add(name)
    return held


def _equal_shares(spec: SystemSpec, held: Collection[str]) -> dict[str, float]:
    """A series divides its share among its members; each redundant unit takes its group's whole.

    A block that stands in several places takes the smallest of its shares.
    """
    shares = {top_of(spec): 1.0}
    for name in physical_copies(spec):
        block = spec.blocks[name]
        free = [unit for unit in block.units if unit not in held]
        ways = len(free) if block.is_series else 1
        for member in free:
            shares[member] = min(shares.get(member, 1.0), shares[name] / ways)
    return shares


def leaf_weights(
    by: str,
    spec: SystemSpec,
    predicted_fpmh: Mapping[str, float],
    held: Collection[str],
    part_counts: Mapping[str, int],
) -> dict[str, float]:
    """The weight of one copy of each leaf that is not held."""
    if by not in METHODS:
        mend = f"Choose one of {', '.join(METHODS)}."
        raise refusal(f'"{by}" is not a method of allocation.', mend, Place(subject="--by"))
    shares = _equal_shares(spec, held)
    weights, problems = {}, []
    for name, fpmh in predicted_fpmh.items():
        if name in held:
            continue
        leaf = spec.blocks[name]
        modules = leaf.modules or part_counts.get(name)
        if by == "equal":
            weights[name] = shares[name]
        elif by == "arinc":
            weights[name] = fpmh
        elif by == "agree" and modules is not None:
            weights[name] = modules / ((leaf.importance or 1) * (leaf.duty or 1))
        elif by == "feasibility" and leaf.scores:
            weights[name] = math.prod(leaf.scores)
        elif by == "agree":
            mend = "Add modules, its number of parts or modules."
            problems.append(Problem(spec.place_of(name), "AGREE needs its complexity.", mend))
        else:
            mend = (
                "In a system file or a Blocks sheet, add scores = [intricacy, immaturity, "
                "operating time, environment], each from 1 to 10."
            )
            problems.append(Problem(spec.place_of(name), "feasibility needs its scores.", mend))
    raise_if_any(problems)
    return weights
