"""What a review shows beside each row of the user's table."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from partlib.model import Input
from predict.bom.grid import Cell, as_text
from predict.bom.model import Bom, Given
from predict.bom.reviewed import INFORMATION, RECORD
from predict.bom.vocabulary import REVIEW_PREFIX
from predict.prediction import Prediction
from predict.rating.batch import ORIGINS, Batch

VARIES = "varies"
INFLUENTIAL_SHARE = 0.05
# The inputs that mean the same in every model, in the order of their columns.
USUAL_INPUTS = tuple(
    "quality environment temperature stress voltage rated_voltage power rated_power current "
    "rated_current junction_temperature case_temperature theta_jc theta_ja capacitance frequency "
    "pins package gates transistors bits application".split()
)
OWN_FIGURES = {"failure_rate": "Failure Rate", "mtbf": "MTBF (h)", "source": "Source"}

_LEADING = tuple(
    "Check,Status,FPMH,Share,Part Type,Confirmed,Confidence,Evidence,Reason,Fitted".split(",")
)
_RESERVED = (*INFORMATION, RECORD, *OWN_FIGURES, "part_type", "confirmed", "fitted")
_INITIALS = ("ja", "jc", "mtbf", "esd", "eeprom")
_LONGEST_SHOWN = 1000
_LOOKS = {"bom": "given", "parts": "given", "setting": "given"}


class Shown(NamedTuple):
    value: Cell
    look: str  # a key of review_cells.LOOKS


@dataclass(frozen=True)
class ReviewColumn:
    header: str
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class ReviewTable:
    columns: tuple[ReviewColumn, ...]
    rows: Mapping[int, Mapping[str, Shown]]  # by the row's number, then by the column's name


def lines_of(prediction: Prediction, bom: Bom) -> pd.DataFrame:
    """The prediction's lines that come from this BOM, with `check`: what to look at, and why."""
    lines = prediction.lines
    own = lines[(lines["file"] == bom.file.name) & (lines["sheet"] == (bom.sheet or ""))]
    own = own[own["row"] > 0]
    shares = own.groupby("row")["share"].sum().sort_values(ascending=False, kind="stable")
    in_first_half = (shares.cumsum() - shares < shares.sum() / 2) & (shares > 0)
    modelled = own["status"].isin(("rated", "mechanical")) & (own["method"] != "supplier")
    guessed = modelled & (own["type_origin"] == "inferred")
    marks = {
        "unrated": own["status"] == "unrated",
        "doubtful": guessed & ((own["confidence"] != "high") | (own["stand_in"] != "")),
        "influential": (own["status"] == "rated")
        & own["row"].isin(shares.index[in_first_half | (shares >= INFLUENTIAL_SHARE)]),
    }
    marked = zip(*(mask.tolist() for mask in marks.values()), strict=True)
    return own.assign(
        check=[", ".join(m for m, holds in zip(marks, row, strict=True) if holds) for row in marked]
    )


def review_table(prediction: Prediction, lines: pd.DataFrame) -> ReviewTable:
    """`lines` are those of `lines_of`."""
    inputs: dict[int, dict[str, Shown]] = defaultdict(dict)
    declared: dict[str, list[Input]] = defaultdict(list)
    for batch in prediction.rating.batches:
        at = np.flatnonzero(np.isin(batch.lines, lines.index))
        for name in _offered(batch) if len(at) else ():
            declared[name].append(batch.plan.model.inputs[name])
            cells = _input_cells(batch, name)
            for line, index in zip(batch.lines[at].tolist(), at.tolist(), strict=True):
                inputs[line][name] = cells[index]
    given = prediction.rating.inventory.given
    by_row = defaultdict(list)
    for line in lines.itertuples():
        for name in OWN_FIGURES:
            inputs[line.Index][name] = _as_written(given.get(name), line.Index)
        by_row[line.row].append(line)

    choices = {
        "Part Type": (*sorted(prediction.library.part_types), "mechanical"),
        **dict.fromkeys(("Confirmed", "Fitted"), ("yes", "no")),
    }
    names = [*(n for n in USUAL_INPUTS if n in declared), *sorted(declared.keys() - USUAL_INPUTS)]
    columns = (
        *(ReviewColumn(f"{REVIEW_PREFIX} {title}", choices.get(title, ())) for title in _LEADING),
        *(input_column(name, declared[name], f"{REVIEW_PREFIX} ") for name in names),
        *(ReviewColumn(f"{REVIEW_PREFIX} {title}") for title in OWN_FIGURES.values()),
    )
    return ReviewTable(columns, {row: _row(own, inputs) for row, own in by_row.items()})


def input_column(name: str, declared: Sequence[Input], prefix: str = "") -> ReviewColumn:
    """The column for an input of several models."""
    units = {each.entry.unit for each in declared}
    unit = f" ({min(units)})" if len(units) == 1 and units - {"", "ratio"} else ""
    choices = dict.fromkeys(choice for each in declared for choice in each.entry.choices)
    return ReviewColumn(f"{prefix}{title_of(name)}{unit}", tuple(choices))


def title_of(name: str) -> str:
    """An input's name as a header: `theta_jc` is Theta JC."""
    return " ".join(w.upper() if w in _INITIALS else w.capitalize() for w in name.split("_"))


def _offered(batch: Batch) -> list[str]:
    """The inputs that the rate used, and the usual ones from which those can be derived."""
    known = batch.plan.model.inputs
    names = [name for name in batch.inputs if name in known]
    for name in names:  # grows as it is read
        for needed, _ in known[name].derivations:
            names += [n for n in needed if n in known and n in USUAL_INPUTS and n not in names]
    return [name for name in names if name not in _RESERVED and batch.method != "supplier"]


def _input_cells(batch: Batch, name: str) -> list[Shown]:
    step, count = batch.plan.steps.get(name), len(batch.lines)
    choice = batch.plan.choices.get(name) or batch.choices.get(name)
    numbers = batch.evaluation.values.get(name) if step else batch.numbers.get(name)
    if choice is None and numbers is None:
        return [Shown(None, "given")] * count
    if step is None or step.role == "given":
        column = batch.given[name]
        looks = [_look(column.sources[each].origin) for each in column.source_of[batch.lines]]
    else:
        looks = ["derived" if step.role == "derived" else ORIGINS[-1]] * count
    values = [choice] * count if choice else map(_rounded, batch.column(numbers).tolist())
    return list(map(Shown, values, looks))


def _look(origin: str) -> str:
    return _LOOKS.get(origin, origin)


def _rounded(number: float) -> float | None:
    return float(f"{number:.8g}") if np.isfinite(number) else None


def _as_written(column: Given | None, line: int) -> Shown:
    cell = column.cells[line] if column else None
    if column and type(cell) is float and column.source(line).unit:
        cell = f"{as_text(cell)} {column.source(line).unit}"
    return Shown(cell[:_LONGEST_SHOWN] if type(cell) is str else cell, "given")


def _row(lines: Sequence[Any], inputs: Mapping[int, Mapping[str, Shown]]) -> dict[str, Shown]:
    """A partly fitted row, or one that a stresses table splits, has several lines."""
    fitted = [line for line in lines if line.status != "not_fitted"]
    telling = fitted or lines
    each = [{**inputs[line.Index], "part_type": _part_type(line)} for line in telling]
    cells = {}
    for name in dict.fromkeys(name for shown in each for name in shown):
        found = [shown.get(name, Shown(None, "given")) for shown in each]
        is_one = all(other.value == found[0].value for other in found)
        cells[name] = found[0] if is_one else Shown(VARIES, "derived")
    answer = "yes" if len(fitted) == len(lines) else "partly" if fitted else "no"
    cells |= {"fitted": Shown(answer, "given"), "confirmed": Shown(None, "given")}
    return cells | dict(_information(telling))


def _part_type(line: Any) -> Shown:
    part_type = "mechanical" if line.status == "mechanical" else line.part_type
    return Shown(part_type or None, _look(line.type_origin) if part_type else "given")


def _information(lines: Sequence[Any]) -> Iterator[tuple[str, Shown]]:
    def told(*fields: str) -> str | None:
        texts = (getattr(line, field) for line in lines for field in fields)
        return "; ".join(dict.fromkeys(filter(None, texts)))[:_LONGEST_SHOWN] or None

    check = max((line.check for line in lines), key=lambda text: ("unrated" in text, len(text)))
    yield "check", Shown(check or None, check.partition(",")[0] or "information")
    yield "status", Shown(str(told("status")).replace("_", " "), "information")
    yield "confidence", Shown(told("confidence"), "information")
    yield "evidence", Shown(told("evidence"), "prose")
    yield "reason", Shown(told("reason", "stand_in"), "prose")
    rated = [line for line in lines if line.status == "rated"]
    fpmh = sum(line.fpmh * line.copies for line in rated)
    yield "fpmh", Shown(_rounded(fpmh) if rated else None, "rate")
    yield "share", Shown(_rounded(sum(line.share for line in rated)) if rated else None, "share")
