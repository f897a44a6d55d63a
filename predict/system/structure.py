"""Whether the blocks fit together, and the order and number in which they do."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from predict import limits
from predict.errors import Problem, did_you_mean, listed
from predict.system.spec import ENTRY, EXIT, LEAF_KINDS, BlockSpec, SystemSpec

_ALLOCATION_KEYS = {"modules", "importance", "duty", "scores"}
_BOM_KEYS = {"bom", "assembly", "sheet", "environment", "temperature", "mttr", *_ALLOCATION_KEYS}
_KEYS_OF = {
    "bom": _BOM_KEYS,
    "assembly": _BOM_KEYS,
    "rate": {"rate", "mttr", *_ALLOCATION_KEYS},
    "mtbf": {"mtbf", "mttr", *_ALLOCATION_KEYS},
    "life": {"life", "mttr", *_ALLOCATION_KEYS},
    "reliability": {"reliability", *_ALLOCATION_KEYS},
    "series": {"of", "copies"},
    "parallel": {"of", "copies", "beta"},
    "k-of-n": {"of", "copies", "k", "beta"},
    "standby": {"of", "copies", "k", "switch", "dormant"},
    "load-share": {"of", "copies", "k", "load_factors"},
    "network": {"links", "paths"},
}
_MOST_SUGGESTIONS = 20  # each compares a name with every other

Fault = tuple[str, str, str]  # key, cause, mend


def reached(start: str, links: Iterable[tuple[str, str]]) -> list[str]:
    """What the links lead to from `start`, itself included, nearest first."""
    following = defaultdict(list)
    for source, sink in links:
        following[source].append(sink)
    order, seen = [start], {start}
    for name in order:
        fresh = [sink for sink in dict.fromkeys(following[name]) if sink not in seen]
        seen.update(fresh)
        order += fresh
    return order


def _network_faults(block: BlockSpec) -> Iterator[Fault]:
    if (block.links is None) == (block.paths is None):
        yield "kind", "a network needs either links or paths.", "Give one of the two."
    elif len(block.units) > limits.NETWORK_UNITS:
        cause = f"the network has more than the limit of {limits.NETWORK_UNITS:,} units."
        yield "kind", cause, "Gather units in series or parallel into blocks of their own."
    elif block.links is None:
        if not block.paths or not all(block.paths):
            yield "paths", "the network has no path, or an empty one.", "Name each path's units."
    else:
        onward = set(reached(ENTRY, block.links))
        backward = set(reached(EXIT, ((sink, source) for source, sink in block.links)))
        mend = f'A link runs one way, from its first name to its second: ["{ENTRY}", "a"].'
        if EXIT not in onward:
            yield "links", f'the network has no path from "{ENTRY}" to "{EXIT}".', mend
        elif (ENTRY, EXIT) in block.links:
            yield "links", f'"{ENTRY}" is linked straight to "{EXIT}".', "Remove that link."
        elif any(sink == ENTRY or source == EXIT for source, sink in block.links):
            yield "links", f'a link leads into "{ENTRY}" or out of "{EXIT}".', mend
        elif stranded := [
            name for name in block.units if not (name in onward and name in backward)
        ]:
            yield "links", f'no path from "{ENTRY}" to "{EXIT}" passes {listed(stranded)}.', mend


def _group_faults(block: BlockSpec) -> Iterator[Fault]:
    count = len(block.units)
    if not block.of:
        yield "of", "the group has no members.", 'Name them, as of = ["a", "b"].'
        return
    if block.copies and len(block.of) > 1:
        yield "copies", "copies is given with several names.", "Name one block, or drop copies."
    elif count > limits.COPIES and block.kind != "series":
        yield "of", f"the group has more than the limit of {limits.COPIES:,} members.", "Split it."
    elif block.needed > count:
        cause = f"k = {block.k} is above n = {count}, the number of members."
        yield "k", cause, "Lower k, or add members."
    elif block.kind == "k-of-n" and block.k is None:
        yield "k", "k is missing.", "Say how many members must work."
    elif block.kind == "load-share":
        spare = count - block.needed
        if not spare < len(block.load_factors or ()) <= count:
            cause = f"{block.needed} of {count} sharing a load need {spare + 1} load_factors."
            yield "load_factors", cause, f"Give the rate multiplier with 0 to {spare} units failed."


def _block_faults(block: BlockSpec) -> Iterator[Fault]:
    if block.kind is None and not block.is_leaf:
        mend = "Add kind: series, parallel, k-of-n, standby, load-share or network."
        yield "kind", "the block has members but no kind.", mend
        return
    if not block.label:
        mend = f"Give it one of {', '.join(LEAF_KINDS)}; or a kind and members."
        yield "", "the block does not say what it is.", mend
        return
    allowed = _KEYS_OF[block.label]
    for key, value in block:
        if value is not None and key not in ("kind", "hold") and key not in allowed:
            mend = f"Remove it. Such a block takes {', '.join(sorted(allowed))}."
            what = f'a leaf given by "{block.label}"' if block.is_leaf else f"a {block.kind} block"
            yield key, f'"{key}" does not apply to {what}.', mend
    if block.kind:
        yield from _network_faults(block) if block.kind == "network" else _group_faults(block)


def _walk(blocks: Mapping[str, BlockSpec]) -> tuple[list[str], list[list[str]]]:
    """Every block after its members, and the cycles met. No recursion: a file may nest at will."""
    done: dict[str, None] = {}
    cycles: list[list[str]] = []
    for start in blocks:
        trail = {} if start in done else {start: iter(blocks[start].members)}
        while trail:
            name = next(reversed(trail))
            member = next(trail[name], None)
            if member is None:
                done[trail.popitem()[0]] = None
            elif member in trail:
                if len(cycles) < limits.NESTING:
                    cycles.append(list(trail)[list(trail).index(member) :])
            elif member in blocks and member not in done:
                trail[member] = iter(blocks[member].members)
    return list(done), cycles


def _roots(spec: SystemSpec) -> list[str]:
    used = {unit for name, block in spec.blocks.items() for unit in block.members if unit != name}
    return [name for name in spec.blocks if name not in used]


def top_of(spec: SystemSpec) -> str:
    return spec.settings.top or _roots(spec)[0]


def physical_copies(spec: SystemSpec) -> dict[str, int]:
    """How many of each block one system holds. A group comes before its members.

    Blocks outside the top one are left out. The spec must be free of structure problems.
    """
    if not spec.blocks:
        return {}
    copies = {top_of(spec): 1}
    order = _walk(spec.blocks)[0][::-1]
    for name in order:
        if name in copies:
            for member, count in spec.blocks[name].members.items():
                copies[member] = copies.get(member, 0) + copies[name] * count
    return {name: copies[name] for name in order if name in copies}


def outline(spec: SystemSpec) -> dict[str, int]:
    """Each block's level below the top, in reading order. A shared block comes once."""
    levels: dict[str, int] = {}
    waiting = [(top_of(spec), 0)]
    while waiting:
        name, level = waiting.pop()
        if name not in levels:
            levels[name] = level
            waiting += [(member, level + 1) for member in reversed(spec.blocks[name].members)]
    return levels


def block_problems(spec: SystemSpec, unread: Iterable[str] = ()) -> list[Problem]:
    """Faults within blocks, unknown names and cycles. `unread` blocks exist but did not parse."""
    known = {*spec.blocks, *unread}
    problems = []
    for name, block in spec.blocks.items():
        for key, cause, mend in _block_faults(block):
            problems.append(Problem(spec.place_of(name, key), cause, mend))
        key = "links" if block.links else "paths" if block.paths else "of"
        for member in block.members:
            if member not in known:
                near = did_you_mean(member, known) if len(problems) < _MOST_SUGGESTIONS else ""
                cause = f'there is no block named "{member}".'
                mend = f"{near}Define it, or correct the name."
                problems.append(Problem(spec.place_of(name, key), cause, mend))
    for cycle in _walk(spec.blocks)[1]:
        names = cycle if len(cycle) <= 12 else [*cycle[:10], "...", cycle[-1]]
        cause = f"the blocks form a cycle: {' -> '.join([*names, cycle[0]])}."
        problems.append(Problem(spec.place_of(cycle[0]), cause, "No block can contain itself."))
    return problems


def structure_problems(spec: SystemSpec) -> list[Problem]:
    """Everything that keeps the blocks from making one system."""
    if not spec.blocks:
        return []
    problems = block_problems(spec)
    top, roots = spec.settings.top, _roots(spec)
    if top and top not in spec.blocks:
        mend = f"{did_you_mean(top, spec.blocks)}Name the block that is the whole system."
        cause = f'there is no block named "{top}".'
        problems.append(Problem(spec.place_of_setting("top"), cause, mend))
    elif not top and len(roots) > 1:
        cause = f"more than one block has no parent: {listed(roots)}."
        mend = "Put each into a group, or name the whole system with the setting top."
        problems.append(Problem(spec.place_of(roots[0]), cause, mend))
    return problems or _size_problems(spec)


def _size_problems(spec: SystemSpec) -> list[Problem]:
    depth: dict[str, int] = {}
    for name in _walk(spec.blocks)[0]:
        depth[name] = 1 + max((depth[member] for member in spec.blocks[name].members), default=-1)
        if depth[name] > limits.NESTING:
            cause = f"the blocks nest deeper than the limit of {limits.NESTING} levels."
            return [Problem(spec.place_of(name), cause, "Merge groups that are in series.")]
    for name, copies in physical_copies(spec).items():
        if copies > limits.QUANTITY:
            cause = f"the system holds more than the limit of {limits.QUANTITY:,} of this block."
            return [Problem(spec.place_of(name), cause, "Check the copies of the groups above.")]
    return []
