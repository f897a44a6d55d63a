"""The form of a saved result, format 1. Rates are failures per million hours."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from predict.settings import Phase

FORMAT = 1

Rate = Annotated[float, Field(ge=0, le=1e100)]
Chance = Annotated[float, Field(ge=-1e-6, le=1 + 1e-6)]  # with room for rounding
Copies = Annotated[int, Field(ge=1, le=10**100)]


class Saved(BaseModel):
    """Later versions may add fields within one format, so unknown ones pass."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)


class SavedLibrary(Saved):
    id: str
    version: str
    sha256: str
    method_name: str = ""


class SavedSettings(Saved):
    quality: str = "commercial"
    temperature: float | None = None
    phases: tuple[Phase, ...] = ()
    board: int | None = None
    project: str | None = None
    revision: str | None = None
    author: str | None = None


class SavedFile(Saved):
    name: str
    sha256: str


class SavedSeries(Saved):
    """Every part in series: the service-call figure."""

    fpmh: Rate
    fit: Rate
    mtbf_hours: float | None


class SavedShares(Saved):
    """Shares of the series rate that rest on defaults, on suppliers, and on uncertain figures."""

    default: float = 0
    supplier: float = 0
    uncertain: float = 0


class SavedTarget(Saved):
    kind: Literal["mtbf", "rate", "reliability", "availability"]
    value: Annotated[float, Field(gt=0)]
    achieved: float | None
    margin: float | None
    met: bool


class SavedSystem(Saved):
    constant_rate: bool = False
    reliability: Chance
    unreliability: Chance
    mttf_hours: Annotated[float, Field(ge=0)] | None
    availability: Chance | None
    unavailability: Chance | None


class SavedBlock(Saved):
    name: str
    kind: str
    reliability: Chance
    mttf_hours: Annotated[float, Field(ge=0)] | None
    copies: Copies = 1
    series_fpmh: Rate | None = None


class SavedInput(Saved):
    value: float | str | None
    origin: Literal["bom", "parts", "inferred", "setting", "default"]
    derived: bool = False


class SavedHybrid(Saved):
    """For a die: its hybrid's position in `lines`, and what one die adds to one hybrid's rate."""

    line: Annotated[int, Field(ge=0)]
    fpmh_each: Rate | None


class SavedPart(Saved):
    """A line without its workings.

    Rates are for one copy of the line's block, and null unless the line is rated.
    """

    file: str | None = None
    sheet: str | None
    row: int | None
    refs: tuple[str, ...]
    quantity: Annotated[int, Field(ge=0, le=10**18)]
    assembly: str | None
    block: str = ""
    copies: Copies = 1
    description: str = ""
    value: str = ""
    footprint: str = ""
    part_number: str = ""
    status: Literal["rated", "not_fitted", "mechanical", "unrated"]
    reason: str | None = None
    family: str | None
    kind: str | None
    part_type: str | None
    method: Literal["count", "stress", "supplier", "die"] | None = None
    fpmh_each: Rate | None
    fpmh: Rate | None
    stated: dict[str, float | str] = Field(
        description="The line's own inputs for either method, without settings and defaults."
    )
    hybrid: SavedHybrid | None = None


class SavedLine(SavedPart):
    """One line of a BOM. Rates are for one copy of its block, and null unless it is rated."""

    factors: dict[str, float]
    inputs: dict[str, SavedInput]


class SavedDesign(Saved):
    """A result without its lines' workings, which a comparison need not read."""

    format: Literal[1]
    method: Literal["count", "stress"]
    environment: str
    ambient_c: float | None = None
    mission_hours: Annotated[float, Field(gt=0)]
    settings: SavedSettings = Field(default_factory=SavedSettings)
    complete: bool
    warnings: tuple[str, ...]
    library: SavedLibrary
    files: tuple[SavedFile, ...] = ()
    series: SavedSeries
    shares: SavedShares = Field(default_factory=SavedShares)
    target: SavedTarget | None = None
    system: SavedSystem
    blocks: tuple[SavedBlock, ...]
    lines: tuple[SavedPart, ...]


class SavedResult(SavedDesign):
    """The result of `predict run --json`."""

    lines: tuple[SavedLine, ...]


class SavedEvidence(Saved):
    """The result of `predict assess rate --json`."""

    format: Literal[1]
    unit_hours: Annotated[float, Field(gt=0)]
    failures: Annotated[int, Field(ge=0)]
    confidence: Annotated[float, Field(gt=0, lt=1)]
    acceleration: Annotated[float, Field(gt=0)] = 1
    fpmh: Rate
    fpmh_interval: tuple[Rate, Rate]
