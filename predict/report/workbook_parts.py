"""The Parts sheet: a row for each line, with its input cells and its whole calculation."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np

from partlib.excel import Tables, TooLarge, column_name
from partlib.model import ENVIRONMENT
from predict.prediction import Prediction
from predict.report.run_words import METHOD_NAMES
from predict.report.workbook_cells import Sheet
from predict.report.workbook_lines import NO_HYBRID, Group, Grouper, Texts, origins_of
from predict.report.workbook_row import (
    BLOCK_ROW,
    NOT_RATED,
    TOTAL,
    Layout,
    RowWriter,
    Template,
    entry_title,
)
from predict.report.workbook_settings import SettingCells
from predict.report.workbook_xml import CellWriter, constant_cell, formula_cell

_TEXTS = {
    "Description": "description",
    "Part type": "part_type",
    "Family": "family",
    "Value": "value",
    "Part number": "part_number",
    "Assembly": "assembly",
    "Block": "block",
    "Copies": "copies",
    "File": "file",
}


@dataclass(frozen=True)
class Parts:
    layout: Layout
    fixed: Mapping[int, str]  # the rated lines that do not recalculate, and why


# The cells that the lines of a group have: a column, its writer, and what to give that for each.
_Cells = list[tuple[int, CellWriter, Any]]


def write_parts(
    sheet: Sheet, prediction: Prediction, settings: SettingCells, tables: Tables
) -> Parts:
    grouper = Grouper(prediction, settings.quality)
    groups = list(grouper.groups())
    layout = Layout(prediction, groups)
    writer = RowWriter(prediction, layout, settings, tables)
    origins = cache(partial(origins_of, prediction.project.inventory))
    placed: dict[int, tuple[_Cells, int]] = {}
    for group in groups:
        try:
            templates = writer.templates(group)
        except TooLarge as error:
            grouper.fixed |= dict.fromkeys(group.lines.tolist(), str(error))
            continue
        row = list(_input_cells(sheet, group, layout, origins))
        for column, text, looks, values in templates:
            row.append((column, formula_cell(column, sheet.book.look(looks), text), values))
        placed |= {line: (row, at) for at, line in enumerate(group.lines.tolist())}
    grouper.fix_hybrids_whole()
    is_rated = ~np.isnan(prediction.profile.fpmh_each)
    fixed = {line: why for line, why in sorted(grouper.fixed.items()) if is_rated[line]}
    for line in grouper.fixed:
        placed.pop(line, None)

    _frame(sheet, layout, settings)
    _write_lines(sheet, prediction, Parts(layout, fixed), settings, placed, grouper.hybrid_of)
    return Parts(layout, fixed)


def _input_cells(
    sheet: Sheet, group: Group, layout: Layout, origins: Callable[[str], Texts]
) -> Iterator[tuple[int, CellWriter, Any]]:
    for name, values in group.entries.items():
        column = layout.entries[entry_title(group.model, name)]
        given, inferred = (
            constant_cell(column, sheet.book.look(looks), keep_empty=True)
            for looks in ("entry", "entry inferred")
        )
        is_inferred = origins(name)[group.lines] == "inferred"
        yield column, partial(_entry, (given, inferred)), np.rec.fromarrays((values, is_inferred))
    for title, text in (("Choices", _choice_words(group)), ("Section", group.model.reference)):
        column, texts = layout.named[title], np.full(len(group.lines), text, dtype=object)
        yield column, constant_cell(column, sheet.book.look(""), keep_empty=False), texts


def _entry(writers: tuple[CellWriter, CellWriter], cell: tuple[Any, bool]) -> str:
    value, is_inferred = cell
    return writers[is_inferred](value)


def _choice_words(group: Group) -> str:
    return "; ".join(
        f"{name} = {choice}{'' if name in group.given_choices else ' (assumed)'}"
        for name, choice in group.live.choices.items()
    )


def _frame(sheet: Sheet, layout: Layout, settings: SettingCells) -> None:
    sheet.widths((width for _, width, _ in layout.columns))
    sheet.header([(title, looks) for title, _, looks in layout.columns], 48)
    sheet.page.freeze_panes(1, 2)
    sheet.page.print_area(0, 0, layout.last_row - 1, layout.named["Quantity"])
    sheet.page.autofilter(0, 0, layout.last_row - 1, len(layout.columns) - 1)

    def cells(first: int, last: int) -> str:
        return f"{column_name(first)}2:{column_name(last)}{layout.last_row}"

    status, assumed = (column_name(layout.named[title]) for title in ("Status", "Assumed"))
    sheet.highlight(cells(0, layout.named["Share"]), f'=${status}2="{NOT_RATED}"', "bad")
    if (column := layout.entries.get(ENVIRONMENT)) is not None:
        sheet.offer(cells(column, column), settings.environments)
    for columns in layout.working:
        for title in layout.used:
            is_assumed = f'=ISNUMBER(FIND(" {title.partition(" ")[0]} "," "&${assumed}2))'
            sheet.highlight(cells(columns[title], columns[title]), is_assumed, "assumed")
        guard = {
            "validate": "custom",
            "value": "=FALSE",
            "error_title": "This cell is a formula",
            "error_message": "Type the value in this line's yellow cell of the same name.",
        }
        first, last = columns[layout.used[0]], columns[layout.used[-1]]
        sheet.page.data_validation(cells(first, last), guard)


def _plain_columns(prediction: Prediction, parts: Parts, hybrid_of: Any) -> dict[str, list[Any]]:
    lines = prediction.lines
    numbers = {name: at for at, name in enumerate(prediction.system.blocks["name"], start=1)}
    notes = [
        reason or stand_in
        for reason, stand_in in zip(lines["reason"], lines["stand_in"], strict=True)
    ]
    for line, why in parts.fixed.items():
        notes[line] = f"Does not recalculate: {why}."
    return {title: lines[name].tolist() for title, name in _TEXTS.items()} | {
        "Line": list(range(1, len(lines) + 1)),
        "Ref": [", ".join(refs) for refs in lines["refs"]],
        "Family": families(prediction),
        "Note": notes,
        "Method": [METHOD_NAMES.get(method) for method in lines["method"]],
        "Block no.": [numbers[name] for name in lines["block"]],
        "In hybrid": [None if line == NO_HYBRID else line + 1 for line in hybrid_of.tolist()],
        "Row": [row or None for row in lines["row"].tolist()],
    }


def families(prediction: Prediction) -> list[str]:
    return [family or "other" for family in prediction.lines["family"]]


def _totals(prediction: Prediction, layout: Layout) -> Iterator[Template]:
    """The same on every line that is rated, or might be."""
    lines, cell = prediction.lines, layout.cell
    fpmh, copies = lines["fpmh"].to_numpy(), lines["copies"].to_numpy()
    each, own, whole = cell("FPMH each"), cell("FPMH"), cell("FPMH, all copies")
    share = lines["share"].to_numpy() if prediction.fpmh else fpmh * np.nan
    for title, text, looks, values, lacking in (
        ("FPMH", f"IF(ISNUMBER({each}),{each}*{cell('Quantity')},{each})", "rate", fpmh, NOT_RATED),
        (
            "FPMH, all copies",
            f"IF(ISNUMBER({own}),{own}*{cell('Copies')},{own})",
            "rate",
            fpmh * copies,
            NOT_RATED,
        ),
        ("Share", f'IF(ISNUMBER({whole}),IFERROR({whole}/{TOTAL},""),"")', "percent", share, ""),
    ):
        shown = np.where(np.isnan(values), lacking, values.astype(object))
        yield Template(layout.named[title], text, looks, shown)


def _write_lines(
    sheet: Sheet,
    prediction: Prediction,
    parts: Parts,
    settings: SettingCells,
    placed: Mapping[int, tuple[_Cells, int]],
    hybrid_of: Any,
) -> None:
    lines, named, look = prediction.lines, parts.layout.named, sheet.book.look

    def constant(title: str, looks: str, values: Any) -> tuple[int, CellWriter, Any]:
        return named[title], constant_cell(named[title], look(looks), bool(looks)), values

    plain = _plain_columns(prediction, parts, hybrid_of)
    common = [constant(title, "left" * (title == "Line"), cells) for title, cells in plain.items()]
    totals = [
        (column, formula_cell(column, look(looks), text), values)
        for column, text, looks, values in _totals(prediction, parts.layout)
    ]
    words = [NOT_RATED if each == "unrated" else each.replace("_", " ") for each in lines["status"]]
    quantities = lines["quantity"].tolist()
    live = [*common, *totals, constant("Quantity", "entry", quantities)]
    uncounted = [
        *common,
        constant("Status", "fixed", words),
        constant("Quantity", "fixed", quantities),
        constant("FPMH each", "fixed rate", prediction.profile.fpmh_each.tolist()),
        constant("Problem", "bad", lines["reason"].tolist()),
    ]
    for line, block in enumerate(lines["block"].tolist()):
        shared = live if line in placed else uncounted + totals * (line in parts.fixed)
        cells = {column: written(values[line]) for column, written, values in shared}
        own, at = placed.get(line, ((), 0))
        cells |= {column: written(values.item(at)) for column, written, values in own}
        row = "".join([cells[column] for column in sorted(cells)])
        row = row.replace(BLOCK_ROW, str(settings.block_rows[block]))
        sheet.page.append_row(sheet.next_row(), len(parts.layout.columns) - 1, row)
