"""A blank BOM to fill in by hand."""

from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import get_args

from openpyxl import Workbook
from openpyxl.worksheet.worksheet import Worksheet

from partlib.library import Library
from partlib.model import Input
from predict.errors import column_letters
from predict.files import whole_file
from predict.report.review_cells import add_looks
from predict.report.review_table import OWN_FIGURES, USUAL_INPUTS, input_column
from predict.report.template_sheets import HelpRow, Lists, write_header, write_help, write_settings
from predict.system.spec import Kind

ROWS_WITH_LISTS = 5000

_OWN_COLUMNS = {
    "Ref": (16, "Designators: R1, R2 or R1-R4."),
    "Quantity": (10, "On one unit. Empty: as many as there are designators."),
    "Description": (36, "Any words that tell what the part is."),
    "Value": (12, "As 10k or 100 nF 50 V."),
    "Footprint": (12, "As 0603 or SOIC-8."),
    "Part Number": (22, "The manufacturer's."),
    "Assembly": (14, "The board or unit that the line belongs to. Blocks can name it."),
    "Fitted": (8, "no leaves the line out. Empty: fitted."),
    "Part Type": (24, "One of the part types below. Empty: recognised from the other cells."),
}
_FIGURES = (
    "A bought module's own figure, with its unit: 250 FIT or 0.25 FPMH.",
    "The same as an MTBF. Give one of the two.",
    "Where that figure comes from.",
)
# A spreadsheet would turn 0603 into 603, and a long part number into 1.2E+11.
_KEPT_AS_TEXT = ("Ref", "Value", "Footprint", "Part Number")
_BLOCK_COLUMNS = {
    "Name": "The block's name. Leave the sheet empty to have every part in series.",
    "Assembly": "For a leaf: an assembly of the BOM sheet.",
    "BOM": "For a leaf: another BOM file.",
    "Rate": "For a leaf: a failure rate with its unit, as 2 FPMH.",
    "MTBF": "For a leaf: its MTBF, as 500000 h.",
    "MTTR": "A leaf's time to repair, as 3 h, for availability.",
    "Kind": "For a group: how its members work together.",
    "Of": "A group's members, as: psu, psu, controller. Each mention is its own copy.",
    "K": "For k-of-n: how many must work.",
    "Notes": "Your own remarks.",
}
_STEPS: list[HelpRow] = [
    ("1. BOM", "One row for each part or group of like parts. A Ref and a Description will do."),
    ("2. Settings", "Optional. Flags on the command line beat them."),
    ("3. Blocks", "Optional. Redundancy and repair times."),
    ("4. Run", "Save, then: predict run THIS.xlsx -o report.html"),
    ("Empty cells", "Are inferred or take a default; predict review THIS.xlsx shows which."),
    ("Other inputs", "Add a column of the input's name. predict library show TYPE lists them."),
]


def write_template(
    path: Path, library: Library, settings: Mapping[str, str | float | None]
) -> None:
    book = Workbook()
    add_looks(book)
    bom = book.worksheets[0]
    bom.title = "BOM"
    write_settings(book, library, settings)
    lists = Lists(book)
    about_bom = _bom(bom, library, lists)
    blocks = book.create_sheet("Blocks")
    write_header(blocks, {name: 36 if name in ("Of", "Notes") else 16 for name in _BLOCK_COLUMNS})
    _offer(blocks, lists, {"Kind": get_args(Kind)})
    topics = {"Filling in this workbook": _STEPS, "BOM columns": about_bom}
    write_help(book, library, topics | {"Blocks columns": [*_BLOCK_COLUMNS.items()]})
    book.move_sheet("Lists", len(book.sheetnames))
    with whole_file(path) as scratch:
        book.save(scratch)


def _bom(sheet: Worksheet, library: Library, lists: Lists) -> list[HelpRow]:
    """Gives the help on each column."""
    declared: dict[str, list[Input]] = defaultdict(list)
    for part in library.part_types.values():
        for name, each in part.inputs.items():
            declared[name].append(each)
    columns = dict(_OWN_COLUMNS)
    choices = {"Fitted": ("yes", "no"), "Part Type": (*sorted(library.part_types), "mechanical")}
    for name in (name for name in USUAL_INPUTS if name in declared):
        column = input_column(name, declared[name])
        # In an exported BOM a bare Voltage is the rating, so the reader needs the word.
        header = f"Applied {column.header}" if f"rated_{name}" in USUAL_INPUTS else column.header
        titles = [each.entry.title or name for each in declared[name]]
        columns[header] = 14, f"{max(dict.fromkeys(titles), key=titles.count)}."
        choices[header] = column.choices
    columns |= {
        header: (14, about) for header, about in zip(OWN_FIGURES.values(), _FIGURES, strict=True)
    }
    write_header(sheet, {header: width for header, (width, _) in columns.items()})
    for index, header in enumerate(columns):
        if header in _KEPT_AS_TEXT:
            sheet.column_dimensions[column_letters(index)].number_format = "@"
    sheet.row_dimensions[1].height, sheet.freeze_panes = 42, "B2"
    _offer(sheet, lists, choices)
    return [(header, about) for header, (_, about) in columns.items()]


def _offer(sheet: Worksheet, lists: Lists, choices: Mapping[str, tuple[str, ...]]) -> None:
    for index, cell in enumerate(sheet[1]):
        if offered := choices.get(str(cell.value)):
            letters = column_letters(index)
            lists.offer(sheet, f"{letters}2:{letters}{ROWS_WITH_LISTS}", str(cell.value), offered)
