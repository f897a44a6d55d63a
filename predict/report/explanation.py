"""One line of a prediction, with everything that lies behind its rate."""

from dataclasses import dataclass

import numpy as np

from predict.errors import Place
from predict.prediction import Prediction
from predict.rating.calculation import Calculation, calculation


@dataclass(frozen=True)
class PhaseRate:
    name: str
    share: float
    running_fpmh: float
    multiplier: float  # 1 while switched on


@dataclass(frozen=True)
class Explanation:
    """`calculation` is None where no model was tried. With phases, it is the longest one's."""

    refs: tuple[str, ...]
    place: str
    block: str
    description: str
    status: str
    reason: str
    part_type: str
    type_origin: str
    confidence: str
    evidence: str
    source: str  # of a supplier's figure
    quantity: int
    fpmh_each: float
    fpmh: float
    share: float
    calculation: Calculation | None
    phases: tuple[PhaseRate, ...]
    notes: tuple[str, ...]
    library: str
    complete: bool  # of the whole prediction, which `share` is a share of


def explanation(prediction: Prediction, line: int) -> Explanation:
    row, rating, library = prediction.lines.iloc[line], prediction.rating, prediction.library
    located = rating.locate(line)
    source = rating.inventory.given.get("source")
    phases = prediction.profile.phases if prediction.settings.phases else ()
    described = dict.fromkeys(row[["description", "value", "footprint", "part_number"]])
    return Explanation(
        refs=tuple(row["refs"]),
        place=str(Place(row["file"], row["sheet"], int(row["row"]))),
        block=row["block"],
        description=", ".join(filter(None, described)),
        **row[["status", "reason", "part_type", "type_origin", "confidence", "evidence"]],
        source=str(source.cells[line] or "") if source and row["method"] == "supplier" else "",
        quantity=int(row["quantity"]),
        fpmh_each=float(row["fpmh_each"]),
        fpmh=float(row["fpmh"]),
        share=float(row["share"]),
        calculation=calculation(*located) if located else None,
        phases=tuple(
            PhaseRate(
                rated.phase.name,
                rated.phase.share,
                float(rated.rating.fpmh_each[line]),
                float(rated.multiplier[line]),
            )
            for rated in phases
        ),
        notes=tuple(
            f"Uncertain: {note.text}" if note.level == "uncertain" else note.text
            for note in prediction.notes
            if np.isin(line, note.lines)
        ),
        library=f"{library.method_name} ({library.id}@{library.version})",
        complete=prediction.complete,
    )
