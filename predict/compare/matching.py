"""Which part of one stage is which part of the next."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from itertools import product

from predict.compare.stock import BLOCK, Part, Stock

NOTHING = -1


@dataclass(slots=True)
class Match:
    """Some of an old item that became some of a new one. Either side may be NOTHING."""

    old_number: int = 0
    new_number: int = 0
    old_refs: list[str] = field(default_factory=list)
    new_refs: list[str] = field(default_factory=list)
    odd_refs: list[str] = field(default_factory=list)  # those that make the numbers differ
    is_surplus: bool = False  # of a line, such as "45 resistors", that stands for many parts

    def add_old(self, lot: "_Open", number: int) -> None:
        lot.number -= number
        self.old_number += number
        self.old_refs.append(lot.ref)

    def add_new(self, lot: "_Open", number: int) -> None:
        lot.number -= number
        self.new_number += number
        self.new_refs.append(lot.ref)


Matches = dict[tuple[int, int], Match]  # by the positions of the old and the new item


@dataclass(slots=True)
class _Open:
    """What is left of a lot."""

    item: int
    part: Part
    description: str
    code: int  # equal for equal parts, and quicker to hash
    ref: str
    block: str
    whole: int
    number: int


Key = Callable[[_Open], Hashable | None]  # None keeps a lot out of a round


def _named(lot: _Open) -> Hashable | None:
    return lot.part.name if any(lot.part.name) else None


def _described(lot: _Open) -> Hashable | None:
    """A line whose value or part number was edited, where there is no designator to follow."""
    return None if lot.ref else lot.description or None


def _typed(lot: _Open) -> Hashable | None:
    return None if lot.part.part_type in ("", BLOCK) else lot.part.part_type


def _of_like_size(lot: _Open) -> Hashable | None:
    """A line whose part type was edited, where there is nothing else to follow."""
    if lot.ref or lot.part.part_number or not lot.part.family:
        return None
    return lot.part.family, lot.whole


def _in_block(key: Key) -> Key:
    return lambda lot: None if (found := key(lot)) is None else (lot.block, found)


def _at_ref(key: Key) -> Key:
    return lambda lot: (lot.ref, found) if lot.ref and (found := key(lot)) is not None else None


def _identical(lot: _Open) -> Hashable:
    return lot.code


def _any_part(lot: _Open) -> Hashable:
    return lot.part.part_type == BLOCK


# Equal parts cancel first, wherever they stand, so that renumbering and regrouping are no change.
# Each round is held within blocks and then across them.
_SAME_PART = (_at_ref(_identical), _identical, _at_ref(_named), _named, _described)
_SAME_PLACE = _at_ref(_any_part)


def match(old: Stock, new: Stock) -> Matches:
    codes: dict[Part, int] = {}
    matcher = _Matcher(_opened(old, codes), _opened(new, codes))
    for key in _SAME_PART:
        matcher.pair(_in_block(key), alike=True)
        matcher.pair(key, alike=True)
    matcher.pair(_in_block(_SAME_PLACE), alike=False)
    matcher.pair(_SAME_PLACE, alike=False)
    for key in (_in_block(_typed), _typed):
        matcher.pair_by_type(key)
    matcher.pair(_of_like_size, alike=False)
    return matcher.closed()


def _opened(stock: Stock, codes: dict[Part, int]) -> list[_Open]:
    items = stock.items
    coded = [codes.setdefault(item.part, len(codes)) for item in items]
    return [
        _Open(at, items[at].part, items[at].description, coded[at], ref, block, number, number)
        for at, ref, block, number in stock.lots
    ]


class _Matcher:
    def __init__(self, old: list[_Open], new: list[_Open]) -> None:
        self._sides = [old, new]
        self._matches: Matches = defaultdict(Match)
        # For each side and part, the item across from it, against which more or fewer of the part
        # count as a change of quantity.
        self._across: tuple[dict[int, int], dict[int, int]] = ({}, {})

    def pair(self, key: Key, *, alike: bool) -> None:
        """With `alike`, the matched parts are the same part, if perhaps in another use."""
        if not all(self._sides):
            return
        # A designator that the other side still has is kept back for a substitution.
        old_refs, new_refs = ({lot.ref for lot in side} - {""} for side in self._sides)
        olds = sorted(self._sides[0], key=lambda lot: lot.ref in new_refs)
        news = sorted(self._sides[1], key=lambda lot: lot.ref in old_refs)
        taken = self._taken(olds, news, key)
        self._set_across([(old, new) for old, new in taken if alike or old.whole != new.whole])

    def _set_across(self, taken: list[tuple[_Open, _Open]]) -> None:
        for old, new in taken:
            self._across[0].setdefault(old.code, new.item)
            self._across[1].setdefault(new.code, old.item)

    def pair_by_type(self, key: Key) -> None:
        """Two parts that both have designators, or both part numbers, were told apart by them."""
        marks = list(product((False, True), repeat=2))
        for wanted in product(marks, repeat=2):
            if any(old and new for old, new in zip(*wanted, strict=True)):
                continue
            olds, news = (
                [lot for lot in side if (bool(lot.ref), bool(lot.part.part_number)) == mark]
                for side, mark in zip(self._sides, wanted, strict=True)
            )
            taken = self._taken(olds, news, key)
            if wanted[0] == wanted[1]:
                self._set_across(taken)
            met = {key(old) for old, _ in taken}
            for across, lots in zip(self._across, (olds, news), strict=True):
                for lot in lots:
                    if lot.number and key(lot) in met:
                        across.setdefault(lot.code, NOTHING)

    def _taken(self, olds: list[_Open], news: list[_Open], key: Key) -> list[tuple[_Open, _Open]]:
        """Match as many as can be of the lots that share a key."""
        waiting: dict[Hashable, list[_Open]] = defaultdict(list)
        for old in reversed(olds) if news else ():
            if (found := key(old)) is not None:
                waiting[found].append(old)
        taken = []
        for new in news if waiting else ():
            pool = waiting.get(key(new))
            while pool and new.number:
                old = pool[-1]
                number = min(old.number, new.number)
                joined = self._matches[old.item, new.item]
                joined.add_old(old, number)
                joined.add_new(new, number)
                taken.append((old, new))
                if not old.number:
                    pool.pop()
        if taken:
            self._sides = [[lot for lot in side if lot.number] for side in self._sides]
        return taken

    def closed(self) -> Matches:
        """More or fewer of a matched part is a change of quantity; the rest came or went."""
        for is_new, (lots, across) in enumerate(zip(self._sides, self._across, strict=True)):
            for lot in lots:
                other = across.get(lot.code, NOTHING)
                joined = self._matches[(other, lot.item) if is_new else (lot.item, other)]
                (joined.add_new if is_new else joined.add_old)(lot, lot.number)
                joined.odd_refs.append(lot.ref)
                joined.is_surplus = other == NOTHING and lot.code in across
        return dict(sorted(self._matches.items()))
