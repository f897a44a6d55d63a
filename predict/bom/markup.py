"""Tables in HTML or in Excel 2003's XML, which web tools and CAD templates often name ".xls"."""

import re
from html.parser import HTMLParser

from predict import limits
from predict.bom.grid import Grid, check_extent
from predict.errors import Place, refusal

_START = re.compile(r"\s*+<(?:\?xml|!doctype|!--|html|head|meta|body|table|style|div)", re.I)


def is_markup(text: str) -> bool:
    return _START.match(text) is not None


class _Tables(HTMLParser):
    def __init__(self, place: Place) -> None:
        super().__init__()
        self.place = place
        self.sheets: dict[str | None, list[list[str]]] = {}
        self.sheet: str | None = None
        self.cell: list[str] | None = None
        self.column = 0
        self.span = 1
        self.covered_until: dict[int, int] = {}  # by column, the last row of a tall cell

    @property
    def rows(self) -> list[list[str]]:
        return self.sheets.setdefault(self.sheet, [])

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.rpartition(":")[2]
        named = {name.rpartition(":")[2]: value or "" for name, value in attrs}

        def number(name: str, default: int) -> int:
            return int(named[name][:9]) if named.get(name, "").isdecimal() else default

        if tag in ("worksheet", "tr", "row", "td", "th", "cell"):
            self.end_cell()
        if tag == "worksheet":
            self.sheet, self.covered_until = named.get("name"), {}
        elif tag in ("tr", "row"):
            height = max(number("index", 0), len(self.rows) + 1)
            check_extent(height, 1, self.place)
            self.rows.extend([] for _ in range(height - len(self.rows)))
            self.column = 0
        elif tag in ("td", "th", "cell") and self.sheets.get(self.sheet):
            self.column = max(self.column, number("index", 0) - 1)
            while self.covered_until.get(self.column, 0) >= len(self.rows):
                self.column += 1
            check_extent(len(self.rows), self.column + 1, self.place)
            self.span = max(1, number("colspan", number("mergeacross", 0) + 1))
            self.covered_until[self.column] = len(self.rows) + number("rowspan", 1) - 1
            self.cell = []
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag.rpartition(":")[2] in ("td", "th", "cell", "data", "table"):
            self.end_cell()

    def handle_data(self, data: str) -> None:
        if self.cell is not None:
            self.cell.append(data)

    def end_cell(self) -> None:
        if self.cell is not None:
            text = " ".join("".join(self.cell).split())[: limits.CELL_CHARACTERS + 1]
            self.rows[-1] += [""] * (self.column - len(self.rows[-1])) + [text]
            self.cell, self.column = None, self.column + self.span


def read_markup(text: str, place: Place) -> dict[str | None, Grid]:
    """The grid of each sheet. An HTML page's tables stand one below the other on a single sheet."""
    tables = _Tables(place)
    tables.feed(text)
    if tables.cell is not None:
        raise refusal("the file is cut short within its table.", "Export it again.", place)
    if not any(tables.sheets.values()):
        raise refusal("this XML or HTML file holds no table.", "Export the BOM as CSV.", place)
    return {name: Grid.from_rows(rows, place) for name, rows in tables.sheets.items()}
