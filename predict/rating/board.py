"""The bare board and its solder joints, which a BOM leaves out."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from partlib.evaluate import evaluate_one
from partlib.library import Library
from predict.bom.model import Given, Source
from predict.bom.values import numbers
from predict.errors import Place, refusal
from predict.rating.inventory import Inventory, Lines, groups, joined
from predict.rating.rate import by_part_type

# The conditions of a block's parts hold for its board too.
_BLOCK_INPUTS = ("environment", "temperature")
_JOINTS_OF_UNKNOWN_PART = 2


def with_boards(inventory: Inventory, library: Library, layers: int) -> tuple[Inventory, list[str]]:
    """Add one board for each block, unless its lines already list one. Also gives warnings.

    Every pin is taken to bring one plated hole: its own, or a via for a surface-mount pad. A
    through-hole joint is part of its hole's rate; a surface-mount joint is rated as a connection.
    """
    if library.board is None:
        cause = f"the library {library.id} has no model for a board."
        raise refusal(
            cause, "Leave --board out, or add `board` to the library.", Place(subject="--board")
        )
    table = inventory.lines
    soldered = table["status"].isin(("part", "unknown")).to_numpy()
    pins, assumed = _pins(inventory, library, soldered)
    joints = pins * table["quantity"].to_numpy()
    mounting = inventory.given.get("mounting")
    leaded = mounting.cells == "through_hole" if mounting else np.zeros(len(table), bool)
    board_prefix = library.board.bare_board.partition(".")[0] + "."
    part_types = table["part_type"].to_numpy(dtype=object)

    added, warnings = [inventory], []
    lines = np.flatnonzero(soldered)
    for block in groups(pd.factorize(table["block"].to_numpy()[lines])[0], lines):
        if any(part_type.startswith(board_prefix) for part_type in set(part_types[block])):
            name = table["block"].iat[block[0]]
            warnings.append(f'"{name}" lists a board of its own, so --board adds none to it.')
        elif holes := int(joints[block].sum()):
            surface = int(joints[block][~leaded[block]].sum())
            added.append(_board(inventory, block, library, layers, holes, surface))
    if guessed := int(np.count_nonzero(assumed & soldered)):
        warnings.append(
            f"The board's joints rest on a usual pin count for {guessed:,} of "
            f"{len(lines):,} lines. A pins column overrides it."
        )
    return joined(added), warnings


def _pins(
    inventory: Inventory, library: Library, soldered: NDArray[np.bool_]
) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    given = inventory.given.get("pins")
    pins = numbers(given, "")[0] if given else np.full(len(inventory), np.nan)
    assumed = ~((pins >= 1) & (pins <= 1e6))
    for part_type, lines in by_part_type(inventory, soldered & assumed):
        part = library.part_type(part_type) if part_type else None
        pins[lines] = part.entry.joints if part else _JOINTS_OF_UNKNOWN_PART
        if part and "pins" in part.inputs:
            usual = evaluate_one(part.rating_model("stress"), {})[1].values.get("pins", np.nan)
            pins[lines] = usual if np.isfinite(usual) else part.entry.joints
    return np.where(soldered, pins, 0), assumed


def _board(
    inventory: Inventory, block: Lines, library: Library, layers: int, holes: int, surface: int
) -> Inventory:
    assert library.board is not None
    rows = [(library.board.bare_board, 1, f"Bare board, {layers} layers, {holes:,} plated holes")]
    rows += [(library.board.joint, surface, "Surface-mount solder joints")] if surface else []
    template = inventory.take(block[[0] * len(rows)])
    kept = ("file", "sheet", "block", "assembly")
    texts = (name for name, value in template.lines.iloc[0].items() if isinstance(value, str))
    blank = {name: "" for name in texts if name not in kept}
    part_types, quantities, descriptions = zip(*rows, strict=True)
    lines = template.lines.assign(**blank).assign(
        row=0,
        refs=[()] * len(rows),
        quantity=quantities,
        description=descriptions,
        status="part",
        family="other",
        part_type=part_types,
        type_origin="setting",
        confidence="high",
        evidence="added by the board setting: a plated hole or via for each pin",
    )
    board = Inventory(lines, {})
    board = board.filled("layers", float(layers), Source("setting", note="the board setting"))
    board = board.filled("holes", float(holes), Source("inferred", note="the lines' pins"))
    for name in _BLOCK_INPUTS:
        column = inventory.given.get(name)
        if column and (line := _typical_line(column, block)) is not None:
            board = board.with_given(name, column.take(np.full(len(rows), line)))
    return board


def _typical_line(column: Given, block: Lines) -> int | None:
    """A line that has the block's setting, or else the value that most of its lines have."""
    is_setting = np.array([*(source.origin == "setting" for source in column.sources), False])
    if len(of_setting := block[is_setting[column.source_of[block]]]):
        return int(of_setting[0])
    codes = pd.factorize(column.cells[block], use_na_sentinel=False)[0]
    line = int(block[np.argmax(codes == np.bincount(codes).argmax())])
    return line if column.present[line] else None
