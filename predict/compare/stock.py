"""A result as a stock of single parts, from which rows, order and grouping are gone."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from partlib.library import SUPPLIER_RATE
from predict.compare.saved import SavedDesign, SavedPart

BLOCK = "(block)"  # the part type of a block that is given by its rate, reliability or life
OF_HYBRID = "hybrid."  # starts the names under which a die holds its hybrid's inputs

_GIVEN_BLOCKS = ("rate", "mtbf", "reliability", "life")
_BOARD = ("", "", "", "added by the board setting")


class Part(NamedTuple):
    """What a part is and how it is used. Equal parts have equal rates on equal settings."""

    name: tuple[str, ...]  # its part number, or else its value, footprint and description
    part_type: str
    hybrid_type: str  # for a die
    family: str  # as the table of dormant rates takes it
    numbers: tuple[tuple[str, float], ...]
    words: tuple[tuple[str, str], ...]
    rated: bool

    @property
    def part_number(self) -> str:
        return self.name[0]

    @property
    def inputs(self) -> dict[str, float | str]:
        return dict((*self.numbers, *self.words))


class Item(NamedTuple):
    part: Part
    fpmh: float  # of one; 0 if it is unrated
    label: str
    description: str = ""


class Lot(NamedTuple):
    """Everything in the system that goes by one designator, or by none, in one block."""

    item: int  # a position in Stock.items
    ref: str
    block: str
    number: int


class Stock(NamedTuple):
    """Both members are sorted, so that the order of the lines cannot show in a comparison."""

    items: list[Item]
    lots: list[Lot]

    @property
    def fpmh(self) -> float:
        return math.fsum(self.items[lot.item].fpmh * lot.number for lot in self.lots)

    @property
    def supplier_share(self) -> float:
        stated = [item.fpmh * (SUPPLIER_RATE in dict(item.part.numbers)) for item in self.items]
        return math.fsum(stated[lot.item] * lot.number for lot in self.lots) / (self.fpmh or 1)


def stock_of(design: SavedDesign) -> Stock:
    """A hybrid's rate is held by its dies, so that a change of one die can be named."""
    held: dict[Item, dict[tuple[str, str], int]] = defaultdict(lambda: defaultdict(int))
    filled = {line.hybrid.line for line in design.lines if line.hybrid}
    for index, line in enumerate(design.lines):
        if line.status in ("rated", "unrated") and index not in filled:
            hybrid = design.lines[line.hybrid.line] if line.hybrid else None
            lots = held[_item(line, hybrid)]
            times = line.copies * (hybrid.quantity if hybrid else 1)
            for ref, number in _by_designator(line):
                lots[ref, line.block] += number * times
    for block in design.blocks:
        if block.kind in _GIVEN_BLOCKS:
            fpmh = block.series_fpmh or 0.0
            part = Part(("",), BLOCK, "", "", ((SUPPLIER_RATE, fpmh),), (), True)
            held[Item(part, fpmh, f"block, by its {block.kind}")][block.name, ""] += block.copies
    items = sorted(held)
    every = (
        Lot(index, ref, block, number)
        for index, item in enumerate(items)
        for (ref, block), number in sorted(held[item].items())
    )
    return Stock(items, [lot for lot in every if lot.number])


def _item(line: SavedPart, hybrid: SavedPart | None) -> Item:
    stated, fpmh = line.stated, line.fpmh_each
    if hybrid and line.hybrid:
        stated = stated | {OF_HYBRID + name: value for name, value in hybrid.stated.items()}
        fpmh = line.hybrid.fpmh_each
    inputs = sorted(stated.items())
    part = Part(
        name=_name(line),
        part_type=line.part_type or "",
        hybrid_type=(hybrid.part_type or "") if hybrid else "",
        family=((hybrid or line).family or "") if line.row else "board",
        numbers=tuple((name, value) for name, value in inputs if not isinstance(value, str)),
        words=tuple((name, value) for name, value in inputs if isinstance(value, str)),
        rated=fpmh is not None,
    )
    texts = dict.fromkeys((line.description, line.value, line.part_number))
    label = ", ".join(filter(None, texts)) or part.part_type
    return Item(part, fpmh or 0.0, label, line.description.casefold())


def _name(line: SavedPart) -> tuple[str, ...]:
    if not line.row:
        return _BOARD
    if line.part_number:
        return (line.part_number.casefold(),)
    return "", line.value.casefold(), line.footprint.casefold(), line.description.casefold()


def _by_designator(line: SavedPart) -> Iterator[tuple[str, int]]:
    """A quantity that the designators do not divide leaves a rest that goes by none."""
    if line.status == "unrated" and not line.quantity:  # its quantity could not be read
        yield from ((ref, 1) for ref in line.refs or ("",))
        return
    each, rest = divmod(line.quantity, len(line.refs)) if line.refs else (0, line.quantity)
    if each:
        yield from ((ref, each) for ref in line.refs)
    elif line.refs:
        yield from ((ref, 1) for ref in sorted(line.refs)[:rest])
        return
    if rest:
        yield "", rest
