"""The report's parts table: rows for the page itself, and every line as data for its script."""

import json
import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup

from predict.prediction import Prediction
from predict.report.figures import FACTOR_DIGITS, figure, percent
from predict.report.report_calculations import Coded, batch_data, coded, coded_numbers
from predict.report.run_words import TYPE_ORIGINS

MOST_LINES_UNPAGED = 2_000
PAGE_LINES = 200
MOST_REFS_SHOWN = 12

_TEXTS = ("name", "description", "block", "rated_as", "remark", "marks", "status")
_NUMBERS = ("row", "quantity", "each", "fpmh", "share")


class PartsTable(NamedTuple):
    rows: list[dict[str, Any]]  # all lines in the BOM's order or, if paged, the largest
    line_count: int
    is_paged: bool
    has_blocks: bool
    has_copies: bool
    data: Markup  # JSON that is safe inside a <script>


def parts_table(prediction: Prediction) -> PartsTable:
    lines, rating = prediction.lines, prediction.rating
    count, batches = len(lines), [batch_data(batch) for batch in rating.batches]
    position = np.zeros(count, int)
    for batch in rating.batches:
        position[batch.lines] = np.arange(len(batch.lines))
    columns = _texts(prediction) | _numbers(prediction) | _details(prediction)
    is_paged = count > MOST_LINES_UNPAGED
    shown = np.arange(count)
    if is_paged:
        shown = np.argsort(-lines["share"].to_numpy(), kind="stable")[:PAGE_LINES]

    def row(line: int) -> dict[str, Any]:
        cells = {name: columns[name].at(line) for name in _TEXTS}
        cells |= {name: columns[name].at(line)[0] for name in _NUMBERS}
        factors = batches[rating.batch_of[line]]["factors"] if cells["status"] == "rated" else ()
        pairs = (
            f"{factor['symbol']}\xa0{factor['worked'].at(position[line])[0]}"
            for factor in factors
            if factor["in_row"]
        )
        return cells | {"line": line, "factors": ", ".join(pairs)}

    data = {
        "count": count,
        "page": PAGE_LINES if is_paged else count,
        "columns": columns,
        "batch": rating.batch_of.tolist(),
        "position": position.tolist(),
        "batches": batches,
        "notes": [_note_text(note.level, note.text) for note in prediction.notes],
        "phases": _phases(prediction),
    }
    return PartsTable(
        [row(line) for line in shown.tolist()],
        count,
        is_paged,
        len(columns["block"].entries) > 1,
        bool((lines["copies"] != 1).any()),
        _script_json(data),
    )


def _script_json(data: object) -> Markup:
    text = json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    return Markup(text.replace("<", "\\u003c"))


def _note_text(level: str, text: str) -> str:
    return text if level == "note" else f"{level.capitalize()}: {text}"


def _of_columns(prediction: Prediction, names: str, entry: Callable[..., object]) -> Coded:
    columns = (prediction.lines[name].tolist() for name in names.split())
    return coded(zip(*columns, strict=True), lambda cells: entry(*cells))


def _texts(prediction: Prediction) -> dict[str, Coded]:
    column = partial(_of_columns, prediction)
    return {
        "name": column("refs row", _name),
        "description": column(
            "description value footprint part_number",
            lambda *texts: ", ".join(dict.fromkeys(filter(None, texts))),
        ),
        "block": column("block", str),
        "rated_as": column(
            "part_type method",
            lambda part_type, method: "supplier's figure" if method == "supplier" else part_type,
        ),
        "remark": _remarks(prediction),
        "marks": _marks(prediction),
        "status": column("status", str),
    }


def _name(refs: Sequence[str], row: int) -> str:
    if not refs:
        return f"row {row}" if row else "board"
    more = len(refs) - MOST_REFS_SHOWN
    return ", ".join(refs[:MOST_REFS_SHOWN]) + (f" +{more:,}" if more > 0 else "")


def _remarks(prediction: Prediction) -> Coded:
    """What stands beside the factors, or in their place."""
    lines, stated = prediction.lines, prediction.rating.inventory.given.get("source")
    sources = stated.cells.tolist() if stated else [None] * len(lines)

    def remark(status: str, reason: str, method: str, source: object) -> str:
        if status == "unrated":
            return f"Not rated: {reason}"
        if status != "rated":
            return status.replace("_", " ").capitalize()
        if method == "supplier":
            named = f"{source:.15g}" if isinstance(source, float) else source
            return f"Source: {named or 'not stated'}"
        return "Counted in its hybrid" if method == "die" else ""

    columns = (lines[name].tolist() for name in ("status", "reason", "method"))
    return coded(zip(*columns, sources, strict=True), lambda cells: remark(*cells))


def _marks(prediction: Prediction) -> Coded:
    """Why a rated line deserves a second look."""
    lines = prediction.lines
    modelled = ((lines["status"] == "rated") & (lines["method"] != "supplier")).to_numpy()
    none = np.zeros(len(lines), bool)
    marks = {
        "default": np.any([none, *prediction.defaults.values()], axis=0),
        "stand-in": modelled & (lines["stand_in"] != "").to_numpy(),
        "low confidence": modelled & (lines["confidence"] == "low").to_numpy(),
        "uncertain": none.copy(),
        "warning": none.copy(),
    }
    for note in prediction.notes:
        if note.level in marks:
            marks[note.level][note.lines] = True
    return coded(
        zip(*(held.tolist() for held in marks.values()), strict=True),
        lambda held: [mark for mark, holds in zip(marks, held, strict=True) if holds],
    )


def _numbers(prediction: Prediction) -> dict[str, Coded]:
    """Each entry is the text shown and the number that sorts it, None where there is none."""

    def column(name: str, text: Callable[[float], str]) -> Coded:
        def entry(value: float) -> tuple[str, float | None]:
            return (text(value), float(f"{value:.9g}")) if math.isfinite(value) else ("", None)

        return coded_numbers(prediction.lines[name], entry)

    return {
        "row": column("row", lambda row: f"{row:.0f}" if row else ""),
        "quantity": column("quantity", "{:,.0f}".format),
        "each": column("fpmh_each", figure),
        "fpmh": column("fpmh", figure),
        "share": column("share", percent),
    }


def _details(prediction: Prediction) -> dict[str, Coded]:
    """What only an opened line shows."""
    column = partial(_of_columns, prediction)
    notes: list[tuple[int, ...]] = [()] * len(prediction.lines)
    for index, note in enumerate(prediction.notes):
        for line in note.lines.tolist():
            notes[line] += (index,)

    def recognised(part_type: str, origin: str, confidence: str, evidence: str) -> str:
        how = TYPE_ORIGINS.get(origin, f"recognised with {confidence} confidence. {evidence}")
        return f"Part type {part_type}, {how.rstrip('. ')}." if part_type else ""

    return {
        "refs": column("refs", lambda refs: ", ".join(refs) * (len(refs) > MOST_REFS_SHOWN)),
        "file": column("file sheet", lambda file, sheet: file + f', sheet "{sheet}"' * bool(sheet)),
        "recognised": column("part_type type_origin confidence evidence", recognised),
        "notes": coded(notes),
    }


def _phases(prediction: Prediction) -> list[dict[str, Any]]:
    return [
        {
            "name": rated.phase.name,
            "share": percent(rated.phase.share),
            "shown": rated.rating is prediction.rating,
            "running": coded_numbers(rated.rating.fpmh_each, partial(figure, digits=FACTOR_DIGITS)),
            "multiplier": coded_numbers(rated.multiplier, "{:g}".format),
        }
        for rated in (prediction.profile.phases if prediction.settings.phases else ())
    ]
