"""A system as its file or its sheets describe it. `structure` checks that its blocks fit."""

from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, field_validator, model_validator

from predict import limits
from predict.errors import Place
from predict.settings import Celsius, Hours, Settings, Share, Strict, Written
from predict.units import UnitError, parse_fpmh, parse_hours

FORMAT = 1
ENTRY, EXIT = "in", "out"
LEAF_KINDS = ("assembly", "bom", "rate", "mtbf", "reliability", "life")
LIFE_PARAMETERS = {
    "exponential": ("mean",),
    "weibull": ("shape", "scale"),
    "normal": ("mean", "sd"),
    "lognormal": ("median", "sigma"),
    "uniform": ("low", "high"),
}
# Far beyond anything real, and near enough that no product or square of them overflows.
SHORTEST_HOURS, LONGEST_HOURS, HIGHEST_FPMH = 1e-9, 1e24, 1e15

Key = tuple[str | int, ...]
Kind = Literal["series", "parallel", "k-of-n", "standby", "load-share", "network"]
Span = Annotated[Hours, Field(ge=SHORTEST_HOURS, le=LONGEST_HOURS)]
SpanOrZero = Annotated[
    float,
    Field(le=LONGEST_HOURS),
    BeforeValidator(lambda written: parse_hours(written, allow_zero=True), Written),
]
Rate = Annotated[
    float,
    Field(le=HIGHEST_FPMH),
    BeforeValidator(lambda written: parse_fpmh(written, allow_zero=True), str),
]
PositiveShare = Annotated[Share, Field(gt=0)]
Count = Annotated[int, Field(ge=1, le=limits.COPIES)]
Score = Annotated[float, Field(ge=1, le=10)]
Names = Annotated[
    tuple[str, ...],
    BeforeValidator(lambda names: (names,) if isinstance(names, str) else names, str | list[str]),
]


def _about(description: str) -> Any:
    return Field(default=None, description=description)


class LifeSpec(Strict):
    """A life distribution. Times are written as 8760, "8760 h", "30 d" or "5 y"."""

    distribution: Literal["exponential", "weibull", "normal", "lognormal", "uniform"]
    mean: Span | None = _about("exponential, normal: the mean life.")
    sd: Span | None = _about("normal: the standard deviation. The curve is cut off at time 0.")
    shape: Annotated[float, Field(ge=0.05, le=1000)] | None = _about("weibull: the shape.")
    scale: Span | None = _about("weibull: the time by which 63.2 % have failed.")
    median: Span | None = _about("lognormal: the time by which half have failed.")
    sigma: Annotated[float, Field(ge=1e-4, le=8)] | None = _about(
        "lognormal: the standard deviation of the life's natural logarithm."
    )
    low: SpanOrZero | None = _about("uniform: the earliest failure, 0 unless given.")
    high: Span | None = _about("uniform: the latest failure.")

    @model_validator(mode="after")
    def _has_its_parameters(self) -> Self:
        wanted = LIFE_PARAMETERS[self.distribution]
        given = set(self.model_dump(exclude_none=True)) - {"distribution"}
        if not set(wanted) - {"low"} <= given <= set(wanted):
            cause = (
                f"the {self.distribution} life is given {', '.join(sorted(given)) or 'nothing'}."
            )
            raise UnitError(cause, f"Give it {' and '.join(wanted)}.")
        if self.high is not None and self.high <= (self.low or 0):
            raise UnitError("high is not above low.", "Correct one of them.")
        return self


class BlockSpec(Strict):
    """A leaf (one of bom, assembly, rate, mtbf, reliability, life) or a group (with a kind)."""

    bom: Path | None = _about("A BOM to predict, relative to this file.")
    assembly: str | None = _about("One assembly: of `bom`, or else of the workbook's own BOM.")
    rate: Rate | None = _about('A constant failure rate with its unit: "2 FPMH", "2000 FIT".')
    mtbf: Span | None = _about('A constant failure rate, as its MTBF: "500000 h".')
    reliability: PositiveShare | None = _about("The chance of surviving the mission, as a figure.")
    life: LifeSpec | None = _about("A life distribution.")

    sheet: str | None = _about("The sheet of `bom` that holds the table.")
    environment: str | None = _about("The environment of this BOM or assembly.")
    temperature: Celsius | None = _about("The ambient of this BOM or assembly, in °C.")
    mttr: SpanOrZero | None = _about('The mean time to restore this leaf once it fails: "3 h".')

    kind: Kind | None = _about("How a group's members work together.")
    of: Names | None = _about("The members. Each mention is its own physical copy.")
    copies: Count | None = _about("How many there are of the one block that `of` names.")
    k: Count | None = _about("k-of-n, load-share: how many must work. standby: how many run.")
    beta: Share | None = _about("parallel, k-of-n: the share of a unit's failures that fail all.")
    switch: Share | None = _about("standby: the chance that one changeover works, 1 unless given.")
    dormant: Share | None = _about("standby: a spare's rate as a share of its running rate (0).")
    load_factors: tuple[Annotated[float, Field(ge=1e-6, le=1e6)], ...] | None = _about(
        "load-share: each survivor's rate multiplier with 0, 1, ... units failed."
    )
    links: tuple[tuple[str, str], ...] | None = _about(
        'network: directed links from "in" to "out". A name is one physical unit.'
    )
    paths: tuple[tuple[str, ...], ...] | None = _about(
        "network: sets of units, any one set of which is enough. A name is one physical unit."
    )

    hold: bool = Field(default=False, description="Allocation leaves this block as predicted.")
    modules: Annotated[int, Field(ge=1, le=limits.QUANTITY)] | None = _about(
        "AGREE allocation: the leaf's complexity. For a BOM, its number of parts unless given."
    )
    importance: Annotated[Share, Field(ge=1e-6)] | None = _about(
        "AGREE allocation: the chance that this leaf's failure ends the mission (1)."
    )
    duty: Annotated[Share, Field(ge=1e-6)] | None = _about(
        "AGREE allocation: the share of the mission for which this leaf runs (1)."
    )
    scores: tuple[Score, Score, Score, Score] | None = _about(
        "Feasibility allocation, each from 1 to 10: intricacy, immaturity of the technology, "
        "operating time, harshness of the environment."
    )

    @property
    def is_leaf(self) -> bool:
        return all(given is None for given in (self.kind, self.of, self.links, self.paths))

    @property
    def has_parts(self) -> bool:
        """Whether its rate comes from a BOM."""
        return self.bom is not None or self.assembly is not None

    @property
    def label(self) -> str:
        """A group's kind, or what a leaf's figure comes from."""
        return self.kind or next((key for key in LEAF_KINDS if getattr(self, key) is not None), "")

    @property
    def units(self) -> tuple[str, ...]:
        """The name of each physical member, in order."""
        if self.links is not None:
            named = (name for link in self.links for name in link if name not in (ENTRY, EXIT))
            return tuple(dict.fromkeys(named))
        if self.paths is not None:
            return tuple(dict.fromkeys(name for path in self.paths for name in path))
        listed = self.of or ()
        return listed * (self.copies or 1) if len(listed) == 1 else listed

    @property
    def members(self) -> Counter[str]:
        """How many physical copies it holds of each block."""
        return Counter(self.units)

    @property
    def needed(self) -> int:
        """How many members must work. Not for a network."""
        return len(self.units) if self.kind == "series" else self.k or 1

    @property
    def is_series(self) -> bool:
        """Whether it is declared to need every member, as a leaf is."""
        return self.needed >= len(self.units)


class SystemSpec(Strict):
    """A system file of mtbf-predict: settings, and blocks that nest."""

    format: int = Field(default=FORMAT, ge=1, description="The version of this file's format.")
    settings: Settings = Field(default_factory=Settings, description="Flags beat these.")
    blocks: dict[str, BlockSpec] = Field(default={}, description="Each block, by its name.")

    _places: Mapping[Key, Place] = PrivateAttr(default_factory=dict)

    @field_validator("format")
    @classmethod
    def _is_known(cls, version: int) -> int:
        if version > FORMAT:
            cause = f"the file has format {version}, and this version reads format {FORMAT}."
            raise UnitError(cause, "Upgrade mtbf-predict.")
        return version

    def place_of(self, block: str, key: str = "") -> Place:
        """Where a block, or one key of it, was written."""
        return locate(self._places, ("blocks", block, key) if key else ("blocks", block))

    def place_of_setting(self, name: str) -> Place:
        return locate(self._places, ("settings", name))

    def written_at(self, places: Mapping[Key, Place]) -> Self:
        """A copy that knows where each key path was written. The empty path is the file."""
        placed = self.model_copy()
        placed._places = places
        return placed


def locate(places: Mapping[Key, Place], key: Key) -> Place:
    """The place of the longest known start of `key`, with the key path as its subject."""
    starts = (key[:length] for length in range(len(key), -1, -1))
    place = next((places[start] for start in starts if start in places), Place())
    subject = ".".join(part[:60] for part in key if isinstance(part, str))
    return Place(place.file, place.sheet, place.row, place.column, subject)


def series_spec(names: Iterable[str]) -> SystemSpec:
    """The named assemblies in series, under a top block named "system"."""
    leaves = {name: BlockSpec(assembly=name) for name in names}
    top = "system"
    while top in leaves:
        top = f"whole {top}"
    return SystemSpec(blocks=leaves | {top: BlockSpec(kind="series", of=tuple(leaves))})
