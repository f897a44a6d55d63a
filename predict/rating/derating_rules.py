"""A derating rule set. Each limit is a formula or table, built by the part library's engine."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import Field

from partlib.build import build_model
from partlib.errors import LibraryError, did_you_mean
from partlib.model import Model
from partlib.schema import Definition, Entry, InputEntry, ModelEntry, validated

FORMAT = 1
QUANTITIES = ("voltage", "current", "power", "temperature")
LEVEL = "level"

# With no rating known, a limit is worked at one that no part has. A part can then fail, never pass.
_BEYOND_ANY_RATING_C = 1000
_INPUTS: dict[str, dict[str, Any]] = {
    "temperature": {"unit": "°C"},
    "case_temperature": {"unit": "°C", "derive": ["temperature"]},
    "rated_temperature": {"unit": "°C", "default": _BEYOND_ANY_RATING_C},
    "rated_voltage": {"unit": "V"},
    "rated_current": {"unit": "A"},
    "rated_power": {"unit": "W"},
}


class Curve(Entry):
    """Flat up to the first corner, straight between corners, and not allowed past the last."""

    curve: Annotated[list[tuple[float, float]], Field(min_length=1, max_length=50)]
    by: str = "case_temperature"


class Rule(Entry):
    parts: Annotated[list[str], Field(min_length=1)]  # part types; * stands for any text
    voltage: Definition = None  # the highest applied / rated
    current: Definition = None
    power: Definition = None
    temperature: Definition = None  # the highest junction, hot-spot or case temperature, in °C
    reference: str = ""
    uncertain: str = ""


class RulesFile(Entry):
    format: Literal[1] = 1
    id: str
    version: str
    title: str
    about: str = ""
    levels: list[str] = []
    marginal_share: Annotated[float, Field(ge=0, lt=1)] = 0.1  # of a ratio's limit
    marginal_celsius: Annotated[float, Field(ge=0, le=100)] = 5
    input: dict[str, InputEntry] = {}
    rule: Annotated[list[Rule], Field(min_length=1, max_length=1000)]


@dataclass(frozen=True, eq=False)
class RuleSet:
    entry: RulesFile
    level: str | None
    sha256: str
    limits: tuple[Mapping[str, Model], ...]  # for each rule, by quantity

    @property
    def name(self) -> str:
        return f"{self.entry.id}@{self.entry.version}{f':{self.level}' if self.level else ''}"

    def check_parts(self, part_types: Collection[str]) -> None:
        """A misspelt name would leave its parts to a later rule, or to none."""
        for number, rule in enumerate(self.entry.rule, start=1):
            for name in rule.parts:
                if not any(fnmatchcase(part_type, name) for part_type in part_types):
                    mend = f"{did_you_mean(name, part_types)}`predict library show` lists them."
                    where = f"the rules {self.entry.id}, rule {number}"
                    raise LibraryError(where, f'"{name}" names no part type.', mend)

    def limit(self, part_type: str, quantity: str) -> tuple[Rule, Model] | None:
        """The first rule that names the part type and limits this quantity."""
        for rule, models in zip(self.entry.rule, self.limits, strict=True):
            if quantity in models and any(fnmatchcase(part_type, each) for each in rule.parts):
                return rule, models[quantity]
        return None


def rule_set(document: Mapping[str, Any], level: str, sha256: str, where: str) -> RuleSet:
    """Raises LibraryError at the first fault."""
    stated = document.get("format")
    if isinstance(stated, int) and stated > FORMAT:
        cause = f"the rules have format {stated}, and this version reads format {FORMAT}."
        raise LibraryError(where, cause, "Upgrade mtbf-predict.")
    entry = validated(RulesFile, document, f"{where}, rules")
    if level not in (entry.levels or [""]):
        mend = f"Add one after a colon, as {entry.id}:{entry.levels[0]}." if entry.levels else ""
        levels = f"the levels {', '.join(entry.levels)}" if entry.levels else "no levels"
        raise LibraryError(where, f"this rule set has {levels}.", mend)
    inputs = {name: InputEntry(**keys) for name, keys in _INPUTS.items()} | entry.input
    if level:
        inputs[LEVEL] = InputEntry(choices=entry.levels)
    for number, rule in enumerate(entry.rule, start=1):
        for quantity in QUANTITIES[:3]:
            ratio = getattr(rule, quantity)
            if isinstance(ratio, int | float) and not 0 <= ratio <= 1:
                cause = f"the limit {ratio} is below 0 or above 1."
                mend = "Write applied over rated, as 0.5 for 50 %."
                raise LibraryError(f"{where}, rule {number}, {quantity}", cause, mend)
    limits = tuple(
        {
            quantity: _limit(definition, inputs, f"{where}, rule {number}, {quantity}")
            for quantity in QUANTITIES
            if (definition := getattr(rule, quantity)) is not None
        }
        for number, rule in enumerate(entry.rule, start=1)
    )
    return RuleSet(entry, level or None, sha256, limits)


def _limit(definition: Definition, inputs: Mapping[str, InputEntry], where: str) -> Model:
    if isinstance(definition, dict) and "curve" in definition:
        curve = validated(Curve, definition, where)
        slopes = (
            (end, f"{high} + ({low} - {high}) * ({curve.by} - {start}) / ({end} - {start})")
            for (start, high), (end, low) in pairwise(curve.curve)
        )
        definition = {"by": curve.by, "up_to": [curve.curve[0], *slopes], "otherwise": 0}
    return build_model(ModelEntry(title="derating", rate=definition), inputs, {}, where, {})
