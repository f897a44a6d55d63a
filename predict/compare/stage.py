"""One stage of a comparison: a prediction, or a figure from test or the field."""

import math
from dataclasses import dataclass, field
from functools import cached_property

from partlib.library import Library
from predict.compare.saved import SavedDesign, SavedEvidence, SavedLibrary, SavedSystem
from predict.compare.stock import Stock, stock_of
from predict.files import InputFile
from predict.settings import Phase
from predict.units import MILLION_HOURS


@dataclass(frozen=True)
class Basis:
    """The settings that a prediction rests on."""

    method: str
    environment: str
    temperature: float | None  # None: each environment's own ambient
    quality: str
    phases: tuple[Phase, ...]
    mission_hours: float
    board: int | None
    library_sha256: str
    library: Library | None = field(compare=False)  # None where it is not at hand


def basis_of(design: SavedDesign, library: Library | None) -> Basis:
    settings = design.settings
    return Basis(
        method=design.method,
        environment=design.environment,
        temperature=settings.temperature,
        quality=settings.quality,
        phases=settings.phases,
        mission_hours=design.mission_hours,
        board=settings.board,
        library_sha256=design.library.sha256,
        library=library,
    )


def library_name(library: SavedLibrary) -> str:
    return f"{library.id}@{library.version} (sha256 {library.sha256[:8]})"


@dataclass(frozen=True, eq=False)
class Predicted:
    name: str
    files: tuple[InputFile, ...]  # those read for this comparison
    design: SavedDesign
    library: Library | None
    system: SavedSystem | None  # None where a saved result was rated again and cannot be solved
    rated_again: bool = False  # if so, the figures of the design's BOM blocks are out of date

    @cached_property
    def basis(self) -> Basis:
        return basis_of(self.design, self.library)

    @cached_property
    def stock(self) -> Stock:
        return stock_of(self.design)

    @property
    def fpmh(self) -> float:
        return self.design.series.fpmh

    @cached_property
    def unrated_lines(self) -> int:
        return sum(line.status == "unrated" for line in self.design.lines)


@dataclass(frozen=True, eq=False)
class Observed:
    name: str
    files: tuple[InputFile, ...]
    evidence: SavedEvidence

    @property
    def fpmh(self) -> float:
        return self.evidence.fpmh


Stage = Predicted | Observed


def mtbf_hours(fpmh: float) -> float:
    return MILLION_HOURS / fpmh if fpmh else math.inf


def is_plain_series(design: SavedDesign) -> bool:
    """Whether the system fails at the series rate."""
    system = design.system
    return system.constant_rate and math.isclose(
        system.mttf_hours or math.inf, mtbf_hours(design.series.fpmh)
    )
