"""A comparison as a workbook of values."""

import io
import math
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, time
from typing import Any

import xlsxwriter

from predict.compare.comparison import Comparison
from predict.errors import refusal
from predict.report import compare_words as words
from predict.report.html import report_date
from predict.report.workbook_cells import plain

_MOST_ROWS = 1_048_575  # Excel's, less the header
_RATE, _CHANGE, _COUNT, _SHARE = "0.0000", "+0.0000;-0.0000;0", "#,##0", "0.0%"
_SUMMARY_WIDTH, _LINE_POINTS, _CHART_ROWS = 110, 15, 20
_BLUE = "#1f5f8b"

Columns = Mapping[str, tuple[int, str]]  # header -> width and number format


def comparison_workbook(comparison: Comparison) -> bytes:
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as workbook:
        workbook.set_properties({"created": datetime.combine(report_date(), time())})
        book = _Book(workbook)
        summary = workbook.add_worksheet("Summary")
        _stages(book, comparison)
        _causes(book, comparison)
        _changes(book, comparison)
        _blocks(book, comparison)
        columns = {"Library or file": (40, ""), "SHA-256": (70, "")}
        book.table("Sources", columns, words.sources(comparison))
        _summary(book, summary, comparison)
    return stream.getvalue()


class _Book:
    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self._header = workbook.add_format(
            {"bold": True, "bg_color": "#f4f6f8", "bottom": 1, "text_wrap": True, "valign": "top"}
        )

    def table(self, name: str, columns: Columns, rows: Iterable[Sequence[object]]) -> Any:
        sheet = self.workbook.add_worksheet(name)
        for at, (header, (width, shown)) in enumerate(columns.items()):
            style = self.workbook.add_format({"num_format": shown}) if shown else None
            sheet.set_column(at, at, width, style)
            sheet.write_string(0, at, plain(header), self._header)
        last = 0
        for last, row in enumerate(rows, 1):
            if last > _MOST_ROWS:  # XlsxWriter would drop the rest without a word
                cause = f"the sheet {name} would pass Excel's limit of {_MOST_ROWS + 1:,} rows."
                raise refusal(cause, "Compare fewer stages, or write .json.")
            for at, cell in enumerate(row):
                if isinstance(cell, str):
                    if cell:
                        sheet.write_string(last, at, plain(cell))
                elif isinstance(cell, int | float) and math.isfinite(cell):
                    sheet.write_number(last, at, cell)
        sheet.set_row(0, 32)
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, last, len(columns) - 1)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        return sheet


def _summary(book: _Book, sheet: Any, comparison: Comparison) -> None:
    evidence = list(words.evidence_words(comparison))
    steps = (
        f"{s.before} → {s.after}: {words.step_words(comparison, s)}." for s in comparison.steps
    )
    texts = [
        words.fairness(comparison),
        *comparison.reasons,
        "" if comparison.comparable else words.remedy(comparison),
        *steps,
        *([words.OTHER_EVIDENCE, *evidence] if evidence else ()),
        words.mission_words(comparison),
        *comparison.notes,
        words.SHARING,
        "This workbook holds values, and does not recalculate.",
    ]
    wrapped = {"text_wrap": True, "valign": "top"}
    usual, bold = (book.workbook.add_format(wrapped | {"bold": on}) for on in (False, True))
    sheet.set_column(0, 0, _SUMMARY_WIDTH)
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    lines = list(filter(None, texts))
    for row, text in enumerate(lines):
        sheet.write_string(row, 0, plain(text), usual if row else bold)
        sheet.set_row(row, 3 + _LINE_POINTS * math.ceil(1.2 * len(text) / _SUMMARY_WIDTH))
    last = len(comparison.stages)
    trend = book.workbook.add_chart({"type": "column"})
    for column, name, colour in ((2, "Predicted", _BLUE), (3, "Observed", "#b8620a")):
        if name == "Predicted" or evidence:
            series = {"categories": ["Stages", 1, 0, last, 0], "name": name, "overlap": 100}
            values = ["Stages", 1, column, last, column]
            trend.add_series(series | {"values": values, "fill": {"color": colour}})
    trend.set_title({"name": "Series failure rate by stage, FPMH"})
    trend.set_y_axis({"min": 0, "num_format": "General"})
    trend.set_size({"width": 760, "height": 340})
    sheet.insert_chart(len(lines) + 1, 0, trend)
    sheet.print_area(0, 0, len(lines) + _CHART_ROWS, 0)


def _stages(book: _Book, comparison: Comparison) -> None:
    figures = {
        "mtbf_hours": ("MTBF, h", _COUNT),
        "mttf_hours": ("System MTTF, h", _COUNT),
        "mission_hours": ("Mission, h", _COUNT),
        "reliability": ("Reliability", "0.000000"),
        "availability": ("Availability", "0.00000000"),
        "supplier_share": ("Supplier share", _SHARE),
        "unrated_lines": ("Unrated lines", _COUNT),
        "margin": ("Margin to target", _SHARE),
    }
    columns = {"Stage": (24, ""), "Basis": (32, "")}
    columns |= {"Predicted FPMH": (12, _RATE), "Observed FPMH": (12, _RATE)}
    columns |= {header: (13, shown) for header, shown in figures.values()}
    rows = (
        (
            row.name,
            words.basis_words(row),
            *((row.fpmh, None) if row.kind == "prediction" else (None, row.fpmh)),
            *(getattr(row, name) for name in figures),
            words.verdict(row) if comparison.target and row.kind == "prediction" else "",
            row.file,
        )
        for row in comparison.stages.itertuples()
    )
    book.table("Stages", columns | {"Target": (24, ""), "File": (28, "")}, rows)


def _causes(book: _Book, comparison: Comparison) -> None:
    steps = comparison.steps
    causes = [c for c in words.CAUSE_TITLES if any(c in step.causes for step in steps)]
    columns = {"Cause, FPMH": (26, "")} | {f"{s.before} → {s.after}": (24, _CHANGE) for s in steps}
    rows = [(words.CAUSE_TITLES[c], *(step.causes.get(c, 0.0) for step in steps)) for c in causes]
    sheet = book.table("Causes", columns, [*rows, ("All", *(step.delta_fpmh for step in steps))])
    if steps:
        bars = book.workbook.add_chart({"type": "bar"})
        for at in range(1, len(steps) + 1):
            names, values = (["Causes", 1, column, len(rows), column] for column in (0, at))
            bars.add_series({"name": ["Causes", 0, at], "categories": names, "values": values})
        bars.set_title({"name": "Change by cause, FPMH"})
        bars.set_x_axis({"num_format": "General"})
        bars.set_y_axis({"reverse": True, "label_position": "low"})
        bars.set_legend({"position": "bottom"})
        bars.set_size({"width": 760, "height": 420})
        sheet.insert_chart(len(rows) + 3, 0, bars)


def _changes(book: _Book, comparison: Comparison) -> None:
    steps = comparison.steps
    causes = [
        c for c in words.CAUSE_TITLES if any(c in s.causes and s.changes[c].any() for s in steps)
    ]
    columns = {"Step": (26, ""), "Ref before": (16, ""), "Ref after": (16, "")}
    columns |= {"Part before": (32, ""), "Part after": (32, "")}
    columns |= {"Quantity before": (11, _COUNT), "Quantity after": (11, _COUNT)}
    columns |= {"FPMH before": (11, _RATE), "FPMH after": (11, _RATE)}
    columns |= {"What changed": (40, ""), "Main cause": (13, ""), "Change, FPMH": (11, _CHANGE)}
    columns |= {words.CAUSE_TITLES[cause]: (13, _CHANGE) for cause in causes}
    rows = (
        (
            f"{step.before} → {step.after}",
            ", ".join(row.refs_before),
            ", ".join(row.refs_after),
            *(row.part_before, row.part_after, row.quantity_before, row.quantity_after),
            *(row.fpmh_before, row.fpmh_after, row.detail, row.cause, row.delta_fpmh),
            *(getattr(row, cause, None) or None for cause in causes),
        )
        for step in steps
        for row in step.changes.itertuples()
    )
    book.table("Changes", columns, rows)


def _blocks(book: _Book, comparison: Comparison) -> None:
    columns = {"Stage": (24, ""), "Block": (28, ""), "Kind": (12, ""), "Copies": (10, _COUNT)}
    columns |= {"Series FPMH, one copy": (14, _RATE), "Reliability": (13, "0.000000")}
    columns |= {"MTTF, h": (14, _COUNT)}
    book.table("Blocks", columns, comparison.blocks.itertuples(index=False))
