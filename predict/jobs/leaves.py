"""Which lines of which BOM each leaf block holds."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from predict.bom.model import Source
from predict.errors import Place, Problem, did_you_mean, listed
from predict.rating.inventory import Inventory, joined
from predict.recognize.model import Design
from predict.system.spec import BlockSpec, SystemSpec, series_spec
from predict.system.structure import physical_copies

NO_ASSEMBLY = "(no assembly)"

Held = Mapping[str, tuple[Design, NDArray[np.bool_]]]  # a leaf -> its BOM, and its lines there


def assemblies_in_series(design: Design) -> tuple[SystemSpec, Inventory]:
    """A plain BOM: its assemblies are its blocks."""
    codes, found = pd.factorize(design.lines["assembly"].to_numpy(dtype=object))
    unnamed = NO_ASSEMBLY if len(found) > 1 else Path(design.bom.file.name).stem
    names = np.array([name or unnamed for name in found], dtype=object)
    return series_spec(names), Inventory.of(design, names[codes])


def held_lines(spec: SystemSpec, design_of: Callable[[BlockSpec], Design]) -> Held:
    held = {}
    for name, block in spec.blocks.items():
        if block.is_leaf and block.has_parts:
            design = design_of(block)
            held[name] = design, _within(design, block.assembly)
    return held


def _within(design: Design, assembly: str | None) -> NDArray[np.bool_]:
    """An assembly holds those below it."""
    if assembly is None:
        return np.ones(len(design.lines), bool)
    wanted = assembly.strip().casefold()
    codes, names = pd.factorize(design.lines["assembly"].to_numpy(dtype=object))
    paths = [f"/{(name or NO_ASSEMBLY).casefold()}/" for name in names]
    # A name without its parents will do, where no top-level assembly has it.
    inside = [path.startswith(f"/{wanted}/") for path in paths]
    if not any(inside):
        inside = [f"/{wanted}/" in path for path in paths]
    return np.array(inside, bool)[codes]


def assembly_problems(spec: SystemSpec, held: Held, own: Design | None) -> Iterator[Problem]:
    """Unknown assemblies, and parts that no block holds. `own` is the workbook's own BOM."""
    designs = {id(design): design for design in (own, *(d for d, _ in held.values())) if design}
    used = {key: np.zeros(len(design.lines), bool) for key, design in designs.items()}
    for name, (design, lines) in held.items():
        used[id(design)] |= lines
        if not lines.any():
            wanted, known = spec.blocks[name].assembly or "", _assemblies(design, ~lines)
            mend = f"{did_you_mean(wanted, known)}Its assemblies are {listed(known)}."
            cause = f'{design.bom.file.name} has no assembly "{wanted}".'
            yield Problem(spec.place_of(name, "assembly"), cause, mend)
    for key, design in designs.items():
        lost = ~used[key] & design.lines["status"].isin(("part", "unknown")).to_numpy()
        for assembly in _assemblies(design, lost):
            cause = f'no block uses the assembly "{assembly}", so its parts would not count.'
            mend = f'Add a block with assembly = "{assembly}", or mark its lines as not fitted.'
            yield Problem(Place(design.bom.file.name, design.bom.sheet), cause, mend)


def _assemblies(design: Design, lines: NDArray[np.bool_]) -> list[str]:
    return [name or NO_ASSEMBLY for name in dict.fromkeys(design.lines["assembly"][lines])]


def overlap_warnings(held: Held) -> Iterator[str]:
    """Two leaves on the same lines are two copies. One inside another is more likely a slip."""
    by_design = defaultdict(dict)  # type: ignore[var-annotated]
    for name, (design, lines) in held.items():
        by_design[id(design)].setdefault(lines.tobytes(), (name, lines))
    for leaves in by_design.values():
        times_held = np.sum([lines for _, lines in leaves.values()], axis=0)
        if names := [name for name, lines in leaves.values() if (times_held[lines] > 1).any()]:
            yield f"The blocks {listed(names)} overlap: some lines count in more than one of them."


def inventory_of(spec: SystemSpec, held: Held) -> Inventory:
    """The lines of every leaf within the top block, each in its leaf's own conditions."""
    copies, inventories = physical_copies(spec), []
    for name, (design, lines) in held.items():
        if name in copies:
            inventory = Inventory.of(design, name, copies[name]).take(np.flatnonzero(lines))
            for key in ("environment", "temperature"):
                source = Source("setting", note=f"the block {name}")
                inventory = inventory.filled(key, getattr(spec.blocks[name], key), source)
            inventories.append(inventory)
    return joined(inventories)
