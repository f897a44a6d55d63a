"""Apportion a system's target among its blocks.

A method gives each leaf a weight. One scale, common to all, is then solved for, so that the rates
rolled up through the real structure give exactly the target.
"""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Literal

import numpy as np
import pandas as pd

from predict.errors import Place, raise_if_any, refusal
from predict.settings import TARGETS, Settings
from predict.system.laws import Law
from predict.system.lifetime import mttf_hours
from predict.system.model import laws_of, leaf_rates, series_rates, solving
from predict.system.repair import steady_states
from predict.system.spec import SystemSpec
from predict.system.state import State
from predict.system.structure import outline, physical_copies, structure_problems, top_of
from predict.system.weights import held_blocks, leaf_weights
from predict.units import MILLION_HOURS

MOST_PARTS_NAMED = 10
PART_COLUMNS = ("block", "refs", "quantity", "part_type", "fpmh")
_ROUNDING = 1e-9
_SOLVED = 1e-13
_DECADES_SEARCHED = (1, 2, 4, 8, 16, 24)

Outcome = Literal["allocated", "unreachable", "unconstrained"]


@dataclass(frozen=True, eq=False)
class Allocation:
    """A target shared out. `target`, `predicted` and `achieved` are the same figure of the system.

    That figure is, by `target_kind`: the MTTF in hours ("mtbf"), a million hours over the MTTF
    ("rate"), the mission "reliability" or the steady "availability". `achieved` is what the
    allocated rates give when rolled up. The `outcome` is "unreachable" where the held blocks alone
    miss the target, and "unconstrained" where they alone meet it; `achieved` is then the limit
    that the other blocks can bring about, and those have no allocation.

    `blocks` has figures for one copy, NaN where there is none: `name`, `kind`, `level`, `copies`,
    `held`, `predicted_fpmh`, `allocated_fpmh`, `predicted_reliability`, `allocated_reliability`,
    their two `..._unreliability`, `margin` (the share of the allocated rate left unused) and
    `over_budget`. A group's rates are the sums over its parts, so a redundant one has no margin.

    `parts` holds the largest BOM lines of each leaf that is over budget, as many as make up its
    excess and at most ten: `block`, `refs`, `quantity`, `part_type`, `fpmh`.
    """

    by: str
    target_kind: str
    target: float
    predicted: float
    achieved: float
    outcome: Outcome
    prediction_meets_target: bool  # never, if the prediction is incomplete
    complete: bool
    mission_hours: float
    blocks: pd.DataFrame = field(repr=False)
    parts: pd.DataFrame = field(repr=False)
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Target:
    """Every kind of target is compared as a loss, which grows with any leaf's rate."""

    kind: str
    value: float
    spec: SystemSpec
    mission_hours: float

    @property
    def allowed_loss(self) -> float:
        if self.kind == "mtbf":
            return MILLION_HOURS / self.value
        return self.value if self.kind == "rate" else -math.log(self.value)

    def figure(self, loss: float) -> float:
        if self.kind == "mtbf":
            return MILLION_HOURS / loss if loss else math.inf
        return loss if self.kind == "rate" else math.exp(-loss)

    def loss(self, leaf_fpmh: Mapping[str, float]) -> float:
        laws, top = laws_of(self.spec, leaf_fpmh), top_of(self.spec)
        flag = Place(subject=f"--target-{self.kind}")
        if self.kind == "reliability":
            return float(laws[top].at(np.array([self.mission_hours])).cumulative_hazard[0])
        if self.kind == "availability":
            steady, reasons = steady_states(self.spec, leaf_fpmh, laws)
            if top not in steady or reasons:
                cause = (
                    f"the system has no availability: {'; '.join(reasons) or 'no mttr is given'}."
                )
                raise refusal(cause, "Give each leaf an mttr, or set another target.", flag)
            return float(steady[top].cumulative_hazard[0])
        if not laws[top].timed:
            cause = "the system has no MTTF, since a leaf is a fixed reliability."
            raise refusal(cause, "Give that leaf a rate, or use --target-reliability.", flag)
        with solving(self.spec, top):
            return MILLION_HOURS / mttf_hours(laws[top])


def _target_of(spec: SystemSpec, settings: Settings) -> _Target:
    for name in TARGETS:
        if (value := getattr(settings, name)) is not None:
            kind = name.removeprefix("target_")
            target = _Target(kind, value, spec, settings.mission)
            if not 1e-30 < target.allowed_loss < 1e30:
                flag = Place(subject=f"--target-{kind}")
                raise refusal("the target is beyond any real system.", "Check its unit.", flag)
            return target
    mend = "Give --target-mtbf, --target-rate, --target-reliability or --target-availability."
    raise refusal("there is no target to allocate.", mend)


def _common_scale(loss_at: Callable[[float], float], allowed: float) -> tuple[Outcome, float]:
    """The scale at which the loss is the allowed one; or else the furthest that was tried."""

    @cache
    def excess(decades: float) -> float:
        return math.log(min(max(loss_at(10.0**decades) / allowed, 1e-300), 1e300))

    # In a series the loss is in proportion to the scale, which needs no search.
    proportional = -excess(0.0) / math.log(10)
    if abs(proportional) < _DECADES_SEARCHED[-1] and abs(excess(proportional)) < _SOLVED:
        return "allocated", 10.0**proportional

    from scipy.optimize import brentq

    direction, near = -1.0 if excess(0.0) > 0 else 1.0, 0.0
    for far in (direction * decades for decades in _DECADES_SEARCHED):
        if excess(far) * direction >= 0:
            return "allocated", 10.0 ** brentq(excess, near, far, xtol=1e-14)
        near = far
    return "unreachable" if direction < 0 else "unconstrained", 10.0**near


def apportion(
    spec: SystemSpec,
    leaf_fpmh: Mapping[str, float],
    settings: Settings,
    by: str,
    hold: Collection[str] = (),
    lines: pd.DataFrame | None = None,
    complete: bool = True,
) -> Allocation:
    """Allocate the target in `settings`. `leaf_fpmh` is as for `solve`.

    `lines` holds the rated BOM lines of one copy of each leaf, with the columns PART_COLUMNS.
    """
    raise_if_any(structure_problems(spec))
    target = _target_of(spec, settings)
    lines = pd.DataFrame(columns=PART_COLUMNS) if lines is None else lines[list(PART_COLUMNS)]
    predicted = leaf_rates(spec, leaf_fpmh, settings.mission)
    held = held_blocks(spec, hold)
    part_counts = dict.fromkeys(leaf_fpmh, 0) | lines.groupby("block")["quantity"].sum().to_dict()
    weights = leaf_weights(by, spec, predicted, held, part_counts)
    if weights and not any(weights.values()):
        cause = "every block that is not held has a weight of zero by this method."
        raise refusal(cause, "Allocate by equal shares.", Place(subject="--by"))
    # The search starts where the free leaves together have the rate that they are predicted.
    start = (sum(predicted[name] for name in weights) or 1) / (sum(weights.values()) or 1)

    def rates_at(scale: float) -> dict[str, float]:
        return predicted | {name: weight * start * scale for name, weight in weights.items()}

    predicted_loss = target.loss(predicted)
    outcome, scale = _common_scale(lambda one: target.loss(rates_at(one)), target.allowed_loss)
    blocks = _block_table(spec, predicted, rates_at(scale), held, outcome, settings.mission)
    meets = predicted_loss <= target.allowed_loss * (1 + _ROUNDING)
    return Allocation(
        by=by,
        target_kind=target.kind,
        target=target.value,
        predicted=target.figure(predicted_loss),
        achieved=target.figure(target.loss(rates_at(scale))),
        outcome=outcome,
        prediction_meets_target=complete and meets,
        complete=complete,
        mission_hours=settings.mission,
        blocks=blocks,
        parts=_parts_over_budget(blocks, lines),
    )


def _block_table(
    spec: SystemSpec,
    predicted: Mapping[str, float],
    allocated: Mapping[str, float],
    held: Collection[str],
    outcome: Outcome,
    mission_hours: float,
) -> pd.DataFrame:
    levels, copies = outline(spec), physical_copies(spec)
    blocks = pd.DataFrame(
        [(n, spec.blocks[n].label, level, copies[n], n in held) for n, level in levels.items()],
        columns=["name", "kind", "level", "copies", "held"],
    )
    for side, rates in (("predicted", predicted), ("allocated", allocated)):
        laws = laws_of(spec, rates)
        known: dict[Law, State] = {}
        states = [laws[name].at(np.array([mission_hours]), False, known) for name in levels]
        blocks[f"{side}_fpmh"] = blocks["name"].map(series_rates(spec, rates))
        blocks[f"{side}_reliability"] = [state.up[0] for state in states]
        blocks[f"{side}_unreliability"] = [state.down[0] for state in states]
    if outcome != "allocated":
        blocks.loc[~blocks["held"], blocks.columns.str.startswith("allocated")] = math.nan
    by_rate = np.array(
        [spec.blocks[n].is_leaf or laws[n].rate_per_hour is not None for n in levels]
    )
    used = blocks["predicted_fpmh"] / blocks["allocated_fpmh"]
    used_otherwise = blocks["predicted_unreliability"] / blocks["allocated_unreliability"]
    margin = (1 - used).where(by_rate)
    blocks["margin"] = margin.mask(margin.abs() < _ROUNDING, 0.0)
    blocks["over_budget"] = used.where(by_rate, used_otherwise) > 1 + _ROUNDING
    return blocks


def _parts_over_budget(blocks: pd.DataFrame, lines: pd.DataFrame) -> pd.DataFrame:
    over = blocks[blocks["over_budget"]].set_index("name")
    excess_fpmh = over["predicted_fpmh"] - over["allocated_fpmh"]
    ranked = lines[lines["block"].isin(over.index)].astype({"fpmh": float, "block": object})
    ranked = ranked.sort_values("fpmh", ascending=False, kind="stable")
    before = ranked.groupby("block")["fpmh"].cumsum() - ranked["fpmh"]
    named = ranked[before < ranked["block"].map(excess_fpmh)].groupby("block")
    return named.head(MOST_PARTS_NAMED).sort_values("block", kind="stable").reset_index(drop=True)
