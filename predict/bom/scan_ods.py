"""The extent and the error cells of each sheet of an ods file."""

import zipfile
from dataclasses import replace
from xml.parsers import expat

from predict.bom.grid import ERROR_TEXTS, NO_STORED_VALUE, ErrorCells, check_extent
from predict.errors import Place


class _Scanner:
    """Rows and cells have no addresses here: each says how often it is repeated."""

    def __init__(self, place: Place) -> None:
        self.place = place
        self.errors: dict[str, ErrorCells] = {}
        self.row = self.next_row = self.column = self.width = 0
        self.awaiting_text: tuple[int, int] | None = None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.place = replace(self.place, sheet=attributes.get("table:name", ""))
            self.next_row = self.width = 0
        elif tag == "table:table-row":
            self.row, self.column = self.next_row, 0
            self.next_row += int(attributes.get("table:number-rows-repeated", 1))
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._cell(attributes)

    def _cell(self, attributes: dict[str, str]) -> None:
        at = self.row, self.column
        self.column += int(attributes.get("table:number-columns-repeated", 1))
        self.awaiting_text = None
        has_value = "office:value-type" in attributes
        if has_value or "table:formula" in attributes:
            self.width = max(self.width, self.column)
            check_extent(self.next_row, self.width, self.place)
        if attributes.get("calcext:value-type") == "error":
            self.awaiting_text = at
            self._note(at, "#ERROR!")
        elif "table:formula" in attributes and not has_value:
            self.awaiting_text = at
            self._note(at, NO_STORED_VALUE)

    def paragraph_ended(self, tag: str) -> None:
        """A formula that gives "" has no value either, but it has an empty paragraph."""
        errors = self.errors.get(self.place.sheet or "", {})
        if tag == "text:p" and self.awaiting_text and errors[self.awaiting_text] == NO_STORED_VALUE:
            del errors[self.awaiting_text]
            self.awaiting_text = None

    def text(self, text: str) -> None:
        if self.awaiting_text and text in ERROR_TEXTS:
            self._note(self.awaiting_text, text)

    def _note(self, at: tuple[int, int], text: str) -> None:
        self.errors.setdefault(self.place.sheet or "", {})[at] = text


def scan(archive: zipfile.ZipFile, place: Place) -> dict[str, ErrorCells]:
    scanner = _Scanner(place)
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = scanner.start
    parser.EndElementHandler = scanner.paragraph_ended
    parser.CharacterDataHandler = scanner.text
    with archive.open("content.xml") as stream:
        parser.ParseFile(stream)
    return scanner.errors
