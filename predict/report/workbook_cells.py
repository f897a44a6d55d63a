"""Writing cells: the workbook's looks, and keeping text from being taken for a formula."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from xlsxwriter import Workbook

from partlib.excel import LARGEST_NUMBER
from predict.errors import Place, refusal
from predict.report.workbook_xml import ERROR, RowSheet, writable

MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384
ACCENT = "#1F5F8B"

LOOKS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": ACCENT},
    "heading": {"bold": True, "font_size": 12, "font_color": ACCENT},
    "header": {"bold": True, "font_color": "#FFFFFF", "bg_color": ACCENT, "text_wrap": True},
    "header_entry": {"font_color": "#1C2329", "bg_color": "#F3D970"},
    "header_working": {"bg_color": "#3E7C66"},
    "header_fixed": {"bg_color": "#59636E"},
    "entry": {
        "font_color": "#0000FF",
        "bg_color": "#FFF9DB",
        "border": 1,
        "border_color": "#E6DDB0",
    },
    "inferred": {"font_color": "#7A3E9D", "italic": True},
    "assumed": {"font_color": "#9A5208", "bg_color": "#FCE3C8", "italic": True},
    "fixed": {"bg_color": "#E9ECEF"},
    "bad": {"font_color": "#B3261E", "bold": True},
    "muted": {"font_color": "#59636E"},
    "bold": {"bold": True},
    "wrap": {"text_wrap": True},
    "left": {"align": "left"},
    "right": {"align": "right"},
    "rate": {"num_format": "[>=100]#,##0;[>=0.001]0.0000;0.00E+00"},
    "factor": {"num_format": "[>=1000]#,##0;[>=0.001]0.0###;General"},
    "whole": {"num_format": "#,##0"},
    "hours": {"num_format": "[>=100]#,##0;0.00"},
    "tenths": {"num_format": "#,##0.0"},
    "percent": {"num_format": "0.0%"},
    "chance": {"num_format": "[>=0.99999]0.0000000000;[>=0.0001]0.000000;0.00E+00"},
    **{f"level{level}": {"indent": level, "align": "left"} for level in range(9)},
}

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f]")


class Formula(NamedTuple):
    """`value` is stored with it, for viewers that do not calculate. NaN is stored as #N/A."""

    text: str
    value: float | str


Value = Formula | float | str | None
Cell = Value | tuple[Value, str]  # with the names of its looks


class Book:
    def __init__(self, workbook: Workbook) -> None:
        self.workbook = workbook
        self._formats: dict[str, Any] = {}

    def look(self, names: str) -> Any:
        if names not in self._formats:
            merged = {key: value for name in names.split() for key, value in LOOKS[name].items()}
            self._formats[names] = self.workbook.add_format({"valign": "top"} | merged)
        return self._formats[names]

    def sheet(self, name: str) -> "Sheet":
        return Sheet(self, name)


class Sheet:
    """Rows are written in order, each once, so that memory does not grow with them."""

    def __init__(self, book: Book, name: str) -> None:
        self.book, self.name = book, name
        self.page = book.workbook.add_worksheet(name, worksheet_class=RowSheet)
        self.page.set_landscape()
        self.page.set_footer("&L&A&RPage &P of &N")
        self.rows = 0  # written so far, which is also the number of the last

    def widths(self, widths: Iterable[float]) -> None:
        for column, width in enumerate(widths):
            self.page.set_column(column, column, width)
        self.page.fit_to_pages(1, 0)

    def next_row(self) -> int:
        if self.rows >= MOST_ROWS:
            cause = f"the sheet {self.name} would pass Excel's limit of {MOST_ROWS:,} rows."
            raise refusal(cause, "Write a .csv or .json file instead.", Place(subject="-o"))
        self.rows += 1
        return self.rows - 1

    def put(self, row: int, column: int, value: Value, looks: str = "") -> None:
        look = self.book.look(looks)
        if isinstance(value, Formula):
            self.page.write_formula(row, column, value.text, look, stored(value.value))
        elif value is None or value == "" or value != value:
            if looks:
                self.page.write_blank(row, column, None, look)
        elif isinstance(value, str):
            self.page.write_string(row, column, plain(value), look)
        else:
            self.page.write_number(
                row, column, max(-LARGEST_NUMBER, min(value, LARGEST_NUMBER)), look
            )

    def add(self, *cells: Cell, looks: str = "") -> int:
        """Write the next row, and give its number as a formula names it."""
        row = self.next_row()
        for column, cell in enumerate(cells):
            value, own = cell if type(cell) is tuple else (cell, "")
            self.put(row, column, value, f"{looks} {own}".strip())  # type: ignore[arg-type]
        return self.rows

    def title(self, text: str) -> None:
        self.page.set_row(self.rows, 26)
        self.add(text, looks="title")

    def heading(self, text: str) -> None:
        self.add()
        self.add(text, looks="heading")

    def sentence(self, text: Formula | str, columns: int, looks: str = "", lines: int = 1) -> int:
        """A row of text across several columns. Spreadsheets do not fit such a row's height."""
        row = self.next_row()
        self.page.set_row(row, 15 * lines)
        self.page.merge_range(row, 0, row, columns - 1, "", self.book.look(f"wrap {looks}"))
        self.put(row, 0, text, f"wrap {looks}")
        return self.rows

    def header(self, titles: Sequence[Cell], height: float = 32) -> None:
        """The frozen and repeated first row of a table."""
        self.page.set_row(self.rows, height)
        self.add(*titles, looks="header")
        self.page.freeze_panes(self.rows, 0)
        self.page.repeat_rows(self.rows - 1)

    def name_cell(self, name: str, cell: str) -> None:
        self.book.workbook.define_name(name, f"={self.name}!{cell}")

    def highlight(self, cells: str, when: str, looks: str) -> None:
        look = self.book.workbook.add_format(LOOKS[looks])
        self.page.conditional_format(cells, {"type": "formula", "criteria": when, "format": look})

    def offer(self, cells: str, choices: str) -> None:
        """A drop-down of the texts in the range `choices`."""
        self.page.data_validation(cells, {"validate": "list", "source": f"={choices}"})


def stored(value: float | str) -> float | str:
    if isinstance(value, str):
        return value if value.isprintable() else _CONTROL.sub(" ", plain(value))
    return value if math.isfinite(value) else ERROR


def plain(text: str) -> str:
    """Some versions of XlsxWriter take a text in <r> tags for markup of their own."""
    text = writable(text)
    return f"{text} " if text.endswith("</r>") else text
