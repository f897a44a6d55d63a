"""Failure rates of faults from a BOM's prediction, by designator or assembly."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from predict.bom.designators import parse_refs
from predict.errors import InputError, Place, Problem, did_you_mean, raise_if_any, refusal
from predict.prediction import Prediction
from predict.testability.matrix import Floats
from predict.units import UnitError

UNMENTIONED_COLUMNS = ["ref", "assembly", "row", "share", "fpmh"]
_ROUNDED_SHARES = 1e-3  # three shares of 33.33 % are the whole
_BY_DESIGNATOR = 10**6  # narrower than any assembly


@dataclass(frozen=True)
class Claim:
    """A fault is `share` of the failures of some designators, or of an assembly."""

    ref: str
    assembly: str
    share: float
    place: Place


@dataclass(frozen=True)
class Apportioned:
    fpmh: Floats  # by claim
    unmentioned: pd.DataFrame  # the parts, or shares of parts, that no claim takes
    warnings: tuple[str, ...]


def lines_in_series(prediction: Prediction) -> pd.DataFrame:
    """All that can fail, over every copy, so that the rates add up to the series rate.

    In a system, a block's name leads its assemblies', and a block with no BOM is one part.
    """
    lines = prediction.lines.assign(fpmh=lambda lines: lines["fpmh"] * lines["copies"])
    if not prediction.project.has_blocks:
        return lines
    lines["assembly"] = (lines["block"] + "/" + lines["assembly"]).str.rstrip("/")
    specs = prediction.spec.blocks
    bought = [
        ((block.name,), "", None, "rated", block.series_fpmh * block.copies)
        for block in prediction.system.blocks.itertuples()
        if specs[block.name].is_leaf and not specs[block.name].has_parts
    ]
    columns = ["refs", "assembly", "row", "status", "fpmh"]
    return pd.DataFrame([*lines[columns].itertuples(index=False), *bought], columns=columns).astype(
        {"row": "Int64"}
    )


def apportion(claims: Sequence[Claim], lines: pd.DataFrame) -> Apportioned:
    """No failure counts twice: a claim on an assembly takes what narrower claims have left."""
    parts = _Parts(lines)
    problems: list[Problem] = []
    by_narrowness: dict[int, list[tuple[int, list[int]]]] = defaultdict(list)
    for number, claim in enumerate(claims):
        try:
            narrowness, own = parts.named_by(claim)
            by_narrowness[narrowness].append((number, own))
        except InputError as error:
            problems += error.problems

    rates = parts.table["fpmh"].to_numpy(float)
    fpmh, left, warnings = np.zeros(len(claims)), np.ones(len(rates)), []
    for narrowness in sorted(by_narrowness, reverse=True):
        taken = np.zeros(len(rates))
        for number, own in by_narrowness[narrowness]:
            claim = claims[number]
            taken[own] += claim.share
            fpmh[number] = claim.share * np.nansum(rates[own] * left[own])
            if taken[own].max() > 1 + _ROUNDED_SHARES:
                part = parts.name(own[taken[own].argmax()])
                cause = (
                    f"this row and those above take {taken[own].max():.1%} of {part}'s failures."
                )
                mend = "Give each failure mode its Share, so that they add up to 100% at most."
                problems.append(Problem(claim.place, cause, mend))
            elif not fpmh[number] and np.isnan(rates[own]).any():
                cause = f"{claim.ref or claim.assembly} could not be rated, so there is no prior."
                problems.append(Problem(claim.place, cause, "`predict run` on the BOM says why."))
            elif not fpmh[number]:
                warnings.append(
                    f"{claim.place}: the failure rate is 0, as its parts are not fitted, "
                    "mechanical or taken by other rows."
                )
        left *= np.where(taken > 1 - _ROUNDED_SHARES, 0, 1 - taken)
    raise_if_any(problems)
    rest = parts.table.assign(share=left, fpmh=rates * left)[(left > 0) & (rates != 0)]
    rest = rest.sort_values("fpmh", ascending=False, na_position="first", kind="stable")
    return Apportioned(fpmh, rest[UNMENTIONED_COLUMNS].reset_index(drop=True), tuple(warnings))


class _Parts:
    """One entry for each designator, and one for each line that has none."""

    def __init__(self, lines: pd.DataFrame) -> None:
        counts = lines["status"].isin(("rated", "unrated"))
        each = lines["fpmh"].where(counts, 0.0) / lines["refs"].map(len).clip(lower=1)
        table = lines[["refs", "assembly", "row"]].assign(fpmh=each).explode("refs")
        self.table = table.assign(ref=table["refs"].fillna("")).reset_index(drop=True)
        self._assemblies: list[str] = self.table["assembly"].tolist()
        self._by_ref: dict[str, list[int]] = defaultdict(list)
        self._within: dict[tuple[str, ...], list[int]] = defaultdict(list)
        for part, (ref, assembly) in enumerate(
            zip(self.table["ref"], self._assemblies, strict=True)
        ):
            self._by_ref[ref.casefold()].append(part)
            path = _path(assembly)
            for depth in range(1, len(path) + 1):
                self._within[path[:depth]].append(part)

    def name(self, part: int) -> str:
        return str(self.table["ref"][part]) or f"BOM row {self.table['row'][part]}"

    def named_by(self, claim: Claim) -> tuple[int, list[int]]:
        """How narrow the claim is, and its parts."""
        scope = self._assembly(claim.assembly, claim.place)
        if claim.assembly and not scope:
            raise self._unknown(f'assembly "{claim.assembly}"', claim.assembly, claim.place)
        whole = scope if not claim.ref else self._assembly(claim.ref, claim.place, scope)
        if whole:
            return len(whole), self._within[whole]
        try:
            refs = parse_refs(claim.ref) or (claim.ref,)
        except UnitError as error:
            raise refusal(error.cause, error.mend, claim.place) from None
        own: set[int] = set()
        for ref in refs:
            paths = {p: _path(self._assemblies[p]) for p in self._by_ref.get(ref.casefold(), ())}
            found = [part for part, path in paths.items() if path == scope and scope] or [
                part for part, path in paths.items() if path[: len(scope)] == scope
            ]
            if not found:
                what = f'"{ref}" in {claim.assembly}' if scope else f'part or assembly "{ref}"'
                raise self._unknown(what, ref, claim.place)
            if len(homes := {self._assemblies[part] for part in found}) > 1:
                cause = f"{ref} is in more than one assembly: {', '.join(sorted(homes))}."
                raise refusal(cause, "Say which in an Assembly column.", claim.place)
            own.update(found)
        return _BY_DESIGNATOR, sorted(own)

    def _assembly(self, name: str, place: Place, scope: tuple[str, ...] = ()) -> tuple[str, ...]:
        """The path of the assembly of that whole or last name; empty if there is none."""
        ending = _path(name)
        if not ending or scope + ending in self._within:
            return ending and scope + ending
        found = [
            path
            for path in self._within
            if path[-len(ending) :] == ending and path[: len(scope)] == scope
        ]
        if len(found) > 1:
            mend = f"Write it in full, as {'/'.join(found[0])}."
            raise refusal(f'more than one assembly is named "{name}".', mend, place)
        return found[0] if found else ()

    def _unknown(self, what: str, word: str, place: Place) -> InputError:
        near = did_you_mean(word, sorted(set(self._assemblies)))
        return refusal(f"the BOM has no {what}.", f"{near}Name it as the BOM does.", place)


def _path(assembly: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in assembly.casefold().split("/") if name.strip())
