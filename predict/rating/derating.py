"""Screen each part's stresses against a rule set. It changes no failure rate."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from partlib.library import Library
from partlib.model import Model
from partlib.tree import Name, names_in
from predict.bom.model import Source
from predict.bom.values import numbers
from predict.errors import raise_if_any
from predict.rating.batch import ORIGINS
from predict.rating.batching import Batcher
from predict.rating.derating_rules import LEVEL, QUANTITIES, RuleSet
from predict.rating.inventory import Inventory, Lines
from predict.rating.profile import Profile
from predict.rating.rate import by_part_type

# The worst first. A part's verdict is the worst of its checks.
VERDICTS = ("fail", "marginal", "not_checked", "pass")

_HOTTEST_FIRST = ("junction_temperature", "hot_spot_temperature", "case_temperature", "temperature")
_UNITS = {"voltage": "V", "current": "A", "power": "W"}
_COLUMNS = ("line", "quantity", "value", "limit", "margin", "verdict", "reason", "reference")
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Derating:
    """`checks` has a row for each limit on each line, the worst first.

    Its columns: `line` (a position in the prediction's lines), `quantity` (voltage, current, power
    or temperature; "" where no rule applies), `value` and `limit` (applied / rated, or °C),
    `margin` (limit - value), `verdict`, `reason` (why not checked) and `reference`.
    """

    rules: RuleSet
    checks: pd.DataFrame

    @cached_property
    def verdicts(self) -> pd.Series:
        """Each screened line's verdict, by its position."""
        return self.checks.drop_duplicates("line").set_index("line")["verdict"]

    @property
    def failed(self) -> bool:
        return bool((self.checks["verdict"] == "fail").any())


def screen(profile: Profile, library: Library, rules: RuleSet) -> Derating:
    """Each check keeps its worst result among the phases that are switched on."""
    running = [rated.rating for rated in profile.phases if rated.phase.on] or [profile.main]
    found = [
        checks
        for rating in running
        for checks in _checks(
            rating.inventory, np.isin(rating.status, ("rated", "unrated")), library, rules
        )
    ]
    checks = pd.concat(found) if found else pd.DataFrame(columns=_COLUMNS)
    rank = checks["verdict"].map(VERDICTS.index)
    used = (checks["value"] / checks["limit"]).astype(float)
    order = np.lexsort((checks["line"].to_numpy(int), -used.fillna(0), rank.to_numpy(int)))
    worst = checks.iloc[order].drop_duplicates(["line", "quantity"])
    return Derating(rules, worst.reset_index(drop=True))


def _checks(
    inventory: Inventory, fitted: NDArray[np.bool_], library: Library, rules: RuleSet
) -> Iterator[pd.DataFrame]:
    inventory = inventory.filled(LEVEL, rules.level, Source("setting", note="the rules' level"))
    inventory = _with_ambient(inventory, library)
    batcher = Batcher(inventory)
    for part_type, lines in by_part_type(
        inventory, fitted & (inventory.lines["row"] > 0).to_numpy()
    ):
        part = library.part_type(part_type) if part_type else None
        limits = {name: found for name in QUANTITIES if (found := rules.limit(part_type, name))}
        if part is None or not limits:
            reason = f"the rules set no limit for {part_type or 'a part of no known type'}"
            yield _rows(lines, "", np.nan, np.nan, "not_checked", reason, "")
            continue
        for quantity, (rule, model) in limits.items():
            value, wanted = _actual(batcher, part.rating_model("stress"), quantity, lines)
            limit, is_firm, lacking = _limit(batcher, model, lines)
            allowance = limit * rules.entry.marginal_share
            near = rules.entry.marginal_celsius if quantity == "temperature" else allowance
            fails = (value > limit + _ROUNDING) | (limit <= 0)
            unknown = np.isnan(value) | ~is_firm
            verdict = np.select(
                (fails, unknown, value > limit - near + _ROUNDING),
                ("fail", "not_checked", "marginal"),
                "pass",
            )
            needs = np.where(np.isnan(value), f"needs {wanted}", lacking)
            reasons = np.where(verdict == "not_checked", needs, "")
            doubt = f"uncertain: {rule.uncertain}" if rule.uncertain else ""
            reference = "; ".join(filter(None, (rule.reference, doubt)))
            limit = np.where(is_firm | fails, limit, np.nan)
            yield _rows(lines, quantity, value, limit, verdict, reasons, reference)
    raise_if_any(batcher.problems())


def _rows(
    lines: Lines, quantity: str, value: object, limit: object, *texts: object
) -> pd.DataFrame:
    columns = (lines, quantity, value, limit, np.subtract(limit, value), *texts)  # type: ignore[call-overload]
    return pd.DataFrame(dict(zip(_COLUMNS, columns, strict=True)))


def _with_ambient(inventory: Inventory, library: Library) -> Inventory:
    """A rule knows no environments, so each line's ambient is written out for it."""
    environments = inventory.given.get("environment")
    written = environments.cells if environments else np.full(len(inventory), None)
    first = next(iter(library.environments))
    codes = {each: library.environment_code(str(each or first)) or first for each in set(written)}
    ambients = np.array([library.environments[codes[each]].ambient for each in written], object)
    return inventory.filled("temperature", ambients, Source("default"))


def _actual(
    batcher: Batcher, model: Model, quantity: str, lines: Lines
) -> tuple[NDArray[np.float64], str]:
    """Each line's ratio or temperature, NaN where it would rest on a default; and what it needs."""
    if quantity == "temperature":
        name = next((each for each in _HOTTEST_FIRST if each in model.inputs), "temperature")
        if name == "temperature":
            return _case_celsius(batcher, model, lines), name
        return _stated(batcher, model, name, lines), f"{name}, or the inputs that give it"
    rating, unit = f"rated_{quantity}", _UNITS[quantity]
    derivations = model.inputs["stress"].derivations if "stress" in model.inputs else ()
    if any(rating in names_in(node) for _, node in derivations):
        # The model's own ratio, which may also be given directly or include an AC peak.
        return _stated(batcher, model, "stress", lines), f"{quantity} and {rating}, or stress"
    applied, rated = (_column(batcher, name, unit, lines) for name in (quantity, rating))
    with np.errstate(all="ignore"):
        return np.where(
            (applied >= 0) & (rated > 0), applied / rated, np.nan
        ), f"{quantity} and {rating}"


def _case_celsius(batcher: Batcher, model: Model, lines: Lines) -> NDArray[np.float64]:
    """Of a part whose model has no case temperature: as given, or the ambient and a known rise."""
    warmed = _column(batcher, "temperature", "°C", lines)
    if "temperature_rise" in model.inputs:
        warmed = warmed + np.nan_to_num(_stated(batcher, model, "temperature_rise", lines))
    case = _column(batcher, "case_temperature", "°C", lines)
    return np.where(np.isnan(case), warmed, case)


def _column(batcher: Batcher, name: str, unit: str, lines: Lines) -> NDArray[np.float64]:
    given = batcher.inventory.given.get(name)
    return numbers(given.take(lines), unit)[0] if given else np.full(len(lines), np.nan)


def _stated(batcher: Batcher, model: Model, name: str, lines: Lines) -> NDArray[np.float64]:
    found = np.full(len(batcher.inventory), np.nan)
    # A parts count holds under overstress, which is then a failed check and no error.
    unbounded = {
        key: replace(each, entry=each.entry.model_copy(update={"at_most": None, "max": None}))
        for key, each in model.inputs.items()
    }
    alone = replace(model, rate=Name(name), inputs=unbounded, checks=())
    for batch in batcher.add(alone, "", "stress", lines):
        if name in batch.plan.steps:
            is_ambient = batch.roots(name) == ["temperature"] and name == "case_temperature"
            is_default = (batch.origins(name) == ORIGINS.index("default")) & (not is_ambient)
            found[batch.lines] = np.where(is_default, np.nan, batch.evaluation.values[name])
    return found[lines]


def _limit(
    batcher: Batcher, model: Model, lines: Lines
) -> tuple[NDArray[np.float64], NDArray[np.bool_], NDArray[np.object_]]:
    """Each line's limit, whether it rests on known ratings only, and what it lacks if not."""
    count = len(batcher.inventory)
    limit, lacking = np.full(count, np.nan), np.full(count, "", dtype=object)
    for batch in batcher.add(model, "", "stress", lines):
        limit[batch.lines] = batch.evaluation.rate
        if "rated_temperature" in batch.defaulted:
            lacking[batch.lines] = "needs rated_temperature"
        for flag in batch.evaluation.flags:
            if flag.level == "unrated":
                lacking[batch.lines[batch.flagged(flag)]] = flag.text.replace("its model ", "")
    return limit[lines], (lacking[lines] == "") & ~np.isnan(limit[lines]), lacking[lines]
