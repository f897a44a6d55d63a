"""Split the change of each matched part by cause. docs/compare.md states the rules."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from partlib.library import Library
from partlib.model import BASIS_INPUTS, Input
from predict.compare.causes import ALL_CAUSES, OF_SETTING, cause_of_input
from predict.compare.mixture import Inputs, Mixture, MixtureRater
from predict.compare.shapley import difference, shapley
from predict.compare.stage import Basis
from predict.compare.stated import declared_inputs
from predict.compare.stock import BLOCK, OF_HYBRID, Item, Part

_REPRODUCED = 1e-9
_COLUMN = {cause: index for index, cause in enumerate(ALL_CAUSES)}


class Pair(NamedTuple):
    old: Item | None
    new: Item | None
    old_number: int
    new_number: int
    is_surplus: bool

    @property
    def old_fpmh(self) -> float:
        return self.old.fpmh * self.old_number if self.old else 0.0

    @property
    def new_fpmh(self) -> float:
        return self.new.fpmh * self.new_number if self.new else 0.0

    @property
    def plain_cause(self) -> str | None:
        """The cause of a change that has no two rates to look between."""
        if self.old is None or self.new is None:
            return "quantity" if self.is_surplus else "added" if self.new else "removed"
        return None if self.old.part.rated and self.new.part.rated else "unrated"


def split(pairs: Sequence[Pair], old: Basis, new: Basis) -> NDArray[np.float64]:
    """A row for each pair and a column for each of ALL_CAUSES, in FPMH."""
    shares = np.zeros((len(pairs), len(ALL_CAUSES)))
    alike: dict[object, list[int]] = defaultdict(list)
    for row, pair in enumerate(pairs):
        if cause := pair.plain_cause:
            shares[row, _COLUMN[cause]] = pair.new_fpmh - pair.old_fpmh
        elif pair.old and pair.new:
            before, after = pair.old.part, pair.new.part
            moved = frozenset(name for name, _ in set(before.numbers) ^ set(after.numbers))
            same = before.name == after.name, pair.old_number == pair.new_number
            alike[_shape(before), _shape(after), moved, same].append(row)
    splitter = _Splitter(old, new)
    for rows in alike.values():
        for cause, column in splitter.shares([pairs[row] for row in rows]).items():
            shares[rows, _COLUMN[cause]] = column
    return shares


def _shape(part: Part) -> object:
    names = tuple(name for name, _ in part.numbers)
    return part.part_type, part.hybrid_type, part.family, names, part.words


def _kind(part: Part) -> tuple[str, str, str]:
    return part.part_type, part.hybrid_type, part.family


def _columns(parts: Sequence[Part]) -> Inputs:
    values = np.array([[value for _, value in part.numbers] for part in parts]).T
    names = (name for name, _ in parts[0].numbers)
    return dict(zip(names, values, strict=True)) | dict(parts[0].words)


def _declared(library: Library | None, part_type: str) -> dict[str, Input]:
    return declared_inputs(library, part_type) if library and part_type != BLOCK else {}


class _Splitter:
    """Takes pairs that share their models and differ in the same inputs, a column at a time."""

    def __init__(self, old: Basis, new: Basis) -> None:
        self._old, self._new = old, new
        self._rater = MixtureRater()
        self._declared = cache(_declared)
        self._settings = [name for name in OF_SETTING if getattr(old, name) != getattr(new, name)]

    def shares(self, pairs: Sequence[Pair]) -> dict[str, NDArray[np.float64]]:
        sides = [pair.old for pair in pairs if pair.old], [pair.new for pair in pairs if pair.new]
        parts = sides[0][0].part, sides[1][0].part
        rates = np.array([[item.fpmh for item in side] for side in sides])
        numbers = np.array([(pair.old_number, pair.new_number) for pair in pairs], float).T
        change = difference(rates[1] * numbers[1], rates[0] * numbers[0])

        of_kind, of_input = self._causes_of(*parts)
        moving = {*of_input.values(), *self._settings_felt(*parts)}
        moving |= {of_kind} if _kind(parts[0]) != _kind(parts[1]) else set()
        moving |= {"quantity"} if numbers[0, 0] != numbers[1, 0] else set()
        causes = sorted(moving)
        if len(causes) < 2:
            return {causes[0] if causes else "unseparated": change}

        columns = [_columns([item.part for item in side]) for side in sides]
        applied = [
            frozenset(cause for bit, cause in enumerate(causes) if mask >> bit & 1)
            for mask in range(2 ** len(causes))
        ]
        # The number of parts multiplies the rate, and is seldom an input of it.
        idle = frozenset({"quantity"}) - set(of_input.values())
        each = {}
        for done in {done - idle for done in applied}:
            inputs = {
                name: value
                for is_new, side in enumerate(columns)
                for name, value in side.items()
                if (of_input.get(name) in done) == is_new
            }
            mixture = Mixture(*_kind(parts[of_kind in done]), inputs, self._basis(done))
            each[done] = np.broadcast_to(self._rater.fpmh(mixture), change.shape)
        _anchor(each, {frozenset(): rates[0], applied[-1] - idle: rates[1]})
        values = [each[done - idle] * numbers[int("quantity" in done)] for done in applied]
        shares = shapley(np.array(values))

        # Each part may be rated only in conditions that the other's model does not know.
        replaced = of_kind in causes and self._old.library and self._new.library
        found = dict(zip(causes, np.nan_to_num(shares), strict=True))
        joint = of_kind if replaced and parts[0].part_type != parts[1].part_type else "unseparated"
        found[joint] = found.get(joint, 0.0) + np.where(np.isnan(shares[0]), change, 0.0)
        return found

    def _causes_of(self, old: Part, new: Part) -> tuple[str, dict[str, str]]:
        """The cause behind a change of part type, and the cause behind each input that moved."""
        same_name, same_type = old.name == new.name, _kind(old) == _kind(new)
        other_library = "library_sha256" in self._settings
        of_kind = "library" if other_library and same_name else "substituted"
        inputs = old.inputs, new.inputs
        declared = (
            self._declared(self._old.library, old.part_type),
            self._declared(self._new.library, new.part_type),
        )
        found = {}
        for name in inputs[0].keys() | inputs[1].keys():
            if inputs[0].get(name) == inputs[1].get(name):
                continue
            bare = name.removeprefix(OF_HYBRID)
            # A result keeps only what its models read, so the cell may have been there all along.
            unread = any(
                name not in held and name not in known and (known or not same_type)
                for held, known in zip(inputs, declared, strict=True)
            )
            if name != bare:
                unread = old.hybrid_type != new.hybrid_type
            if unread and (other_library or not same_type):
                found[name] = of_kind if not same_type else "library"
            else:
                known = declared[1].get(name) or declared[0].get(name)
                found[name] = cause_of_input(bare, known, same_name and same_type)
        return of_kind, found

    def _settings_felt(self, old: Part, new: Part) -> set[str]:
        """A part's own value shields it from the setting of that name."""
        if old.part_type == BLOCK:
            return set()
        own = set() if old.hybrid_type else BASIS_INPUTS & old.inputs.keys() & new.inputs.keys()
        return {OF_SETTING[name] for name in self._settings if name not in own}

    def _basis(self, done: frozenset[str]) -> Basis:
        moved = [name for name in self._settings if OF_SETTING[name] in done]
        moved += ["library"] if "library" in done else []
        return replace(self._old, **{name: getattr(self._new, name) for name in moved})


def _anchor(
    each: dict[frozenset[str], NDArray[np.float64]], ends: dict[frozenset[str], NDArray[np.float64]]
) -> None:
    """Put the stages' own rates at both ends.

    Where rating a part again does not give its saved rate, nothing in between is trusted.
    """
    astray = np.any(
        [np.abs(each[end] - rate) > _REPRODUCED * rate for end, rate in ends.items()], 0
    )
    for done in each:
        each[done] = ends[done] if done in ends else np.where(astray, np.nan, each[done])
