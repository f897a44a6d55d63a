"""The sheets that a review and a template share: Lists, Settings and Help."""

from collections.abc import Mapping, Sequence

from openpyxl import Workbook
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from partlib.library import Library
from predict.bom.headers import header_key, split_unit
from predict.errors import column_letters
from predict.report.review_cells import find_sheet, put
from predict.system.spec import FORMAT

_SETTINGS = {
    "method": "count or stress. Empty: count.",
    "environment": "A code from the Help sheet. Empty: the first there.",
    "temperature": "The ambient in °C, for parts stress. Empty: the environment's own.",
    "quality": "For lines without their own. Empty: commercial.",
    "mission": "As 8760, 30 d or 5 y. Empty: one year.",
    "library": "ID, ID@VERSION or a folder. Empty: mil-hdbk-217f-n2.",
    "board": "The number of layers, to add the bare board and its solder joints.",
    "parts": "The company's parts list, relative to this workbook.",
    "stresses": "A table of stresses by designator, relative to this workbook.",
    "derating": "A rule set, such as ecss.",
    "target_mtbf": "The least MTBF, as 20 y.",
    "project": "For the report.",
    "revision": "For the report.",
    "author": "For the report.",
}

HelpRow = tuple[str, str] | tuple[str, str, str]  # a term, its meaning, and the term's look


class Lists:
    """The choices of the drop-downs, a column each. What the sheet already holds stays in place."""

    def __init__(self, book: Workbook) -> None:
        found = find_sheet(book, "Lists")
        self._sheet: Worksheet = found or book.create_sheet("Lists")
        held = list(self._sheet.iter_cols(values_only=True)) if found else []
        self._width = len(held)
        self._columns = {
            tuple(cell for cell in cells[1:] if cell is not None): index
            for index, cells in enumerate(held)
        }

    def offer(self, sheet: Worksheet, cells: str, title: str, choices: Sequence[str]) -> None:
        """Other entries are let through, since aliases and units are understood too."""
        key = tuple(choices)
        if key not in self._columns:
            column = self._columns[key] = self._width
            self._width += 1
            put(self._sheet, 1, column, title, "header")
            for row, choice in enumerate(choices, 2):
                put(self._sheet, row, column, choice)
            width = max(map(len, (title, *choices))) + 2
            self._sheet.column_dimensions[column_letters(column)].width = width
        letters = column_letters(self._columns[key])
        source = f"'{self._sheet.title}'!${letters}$2:${letters}${len(choices) + 1}"
        validation = DataValidation(type="list", formula1=source, allow_blank=True)
        validation.add(cells)
        sheet.add_data_validation(validation)


def write_settings(
    book: Workbook, library: Library, values: Mapping[str, str | float | None]
) -> None:
    """Set these values in the Settings sheet, which is added if there is none."""
    sheet = find_sheet(book, "Settings") or _blank_settings(book, library)
    filled = ([cell for cell in row if cell.value is not None] for row in sheet.iter_rows())
    names = {header_key(split_unit(str(row[0].value))[0]): row[0] for row in filled if row}
    leftmost = min((cell.column for cell in names.values()), default=1)
    for name, value in values.items():
        cell = names.get(header_key(name))
        if cell or value is not None:
            row, column = (cell.row, cell.column) if cell else (sheet.max_row + 1, leftmost)
            put(sheet, row, column - 1, name, "information")  # anew, without any unit of its own
            put(sheet, row, column, value, "given")


def _blank_settings(book: Workbook, library: Library) -> Worksheet:
    sheet: Worksheet = book.create_sheet("Settings")
    lists = Lists(book)
    choices = {
        "method": ("count", "stress"),
        "environment": tuple(library.environments),
        "quality": tuple(library.grades),
    }
    write_header(sheet, {"Setting": 16, "Value": 40, "Notes": 70})
    notes = {**_SETTINGS, "format": "The version of this workbook's format. Leave it as it is."}
    for row, (name, note) in enumerate(notes.items(), 2):
        put(sheet, row, 0, name, "information")
        put(sheet, row, 1, FORMAT if name == "format" else None, "given")
        put(sheet, row, 2, note, "information")
        if name in choices:
            lists.offer(sheet, f"B{row}", name, choices[name])
    return sheet


def write_header(sheet: Worksheet, widths: Mapping[str, float]) -> None:
    for column, (header, width) in enumerate(widths.items()):
        put(sheet, 1, column, header, "header")
        sheet.column_dimensions[column_letters(column)].width = width
    sheet.freeze_panes = "A2"


def write_help(book: Workbook, library: Library, topics: Mapping[str, Sequence[HelpRow]]) -> None:
    """Add the topics that the Help sheet lacks, and the library's names."""
    found = find_sheet(book, "Help")
    sheet: Worksheet = found or book.create_sheet("Help")
    present = {cell.value for cell in sheet["A"]} if found else set()
    row = sheet.max_row + 2 if found else 1
    if not found:
        sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 32, 110
    names: dict[str, Sequence[HelpRow]] = {
        "Environments": [(code, one.title) for code, one in library.environments.items()],
        "Part types": [(key, part.title) for key, part in sorted(library.part_types.items())],
    }
    for title, entries in {**topics, **names}.items():
        if title in present:
            continue
        for term, meaning, *look in [(title, "", "header"), *entries]:
            put(sheet, row, 0, term, look[0] if look else "help")
            put(sheet, row, 1, meaning or None, "help" if meaning else "header")
            row += 1
        row += 1
