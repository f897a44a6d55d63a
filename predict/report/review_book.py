"""Write a review's columns beside the user's own table."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass

from openpyxl.styles import Alignment, Font
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.dimensions import ColumnDimension
from openpyxl.worksheet.table import TableColumn
from openpyxl.worksheet.worksheet import Worksheet

from predict.bom.grid import as_text, clean
from predict.bom.notation import parse_yes_no
from predict.bom.reviewed import INFORMATION, RECORD, RECORD_HEADER, Record, Reviewed, name_of
from predict.bom.vocabulary import REVIEW_PREFIX, is_review_column
from predict.errors import column_letters
from predict.report.review_cells import put, restyle, storable
from predict.report.review_table import ReviewTable, Shown
from predict.report.template_sheets import HelpRow, Lists

HELP: Mapping[str, list[HelpRow]] = {
    "Reviewing this BOM": [
        ("1. Look", "Filter the Check column, or sort by Share. Start with the unrated lines."),
        ("2. Correct", "Type over any cell under a dark blue predict: header. Your entry wins."),
        ("3. Confirm", "Set Confirmed to yes where the part type shown is right."),
        ("4. Run", "Save, then: predict run THIS.xlsx. The figures here do not recalculate."),
        ("5. Keep", "predict review THIS.xlsx --save-parts parts.csv keeps what you corrected."),
        ("To undo", "Empty the cell. Cells that you leave alone are worked out anew on each run."),
        ("To pin a number", "Retyping the same number changes nothing. Add its unit: 30 °C."),
        ("Rows", "Sort, insert and delete whole rows. Keep the hidden predict: Record column."),
        ("Bought modules", "Give a Failure Rate with its unit (250 FIT), or an MTBF."),
    ],
    "Colours": [
        ("given", "From your BOM, parts list, stresses table or settings.", "given"),
        ("edited", "Your correction from an earlier review.", "edited"),
        ("inferred", "Assumed from the designator, text, footprint or part number.", "inferred"),
        ("default", "Assumed by the library, since nothing tells.", "default"),
        ("derived", "Calculated from other inputs; varies where a row's parts differ.", "derived"),
        ("unused", "Not used by this line's model, with this method.", "unused"),
        ("unrated", "Missing from the total. Reason says what it needs.", "unrated"),
        ("doubtful", "The part type is an uncertain guess, or a stand-in.", "doubtful"),
        ("influential", "5 % of the rate, or among the lines that make up half.", "influential"),
    ],
}

_WIDTHS = {"check": 19, "part_type": 24, "evidence": 48, "reason": 40, "source": 20}
_USUAL_WIDTH = 14
_HEADER_POINTS = 44
_WIDEST_FROZEN = 60
_MOST_FROZEN_ROWS = 12
_SPARE_ROWS = 200  # drop-downs reach this far below the table


@dataclass(frozen=True)
class Extent:
    """Where the user's table stands. Rows count from 1."""

    header_row: int
    first_row: int
    last_row: int
    width: int
    moved_down: int = 0  # by the header that a table without one was given


def can_annotate(sheet: Worksheet, extent: Extent) -> bool:
    """Excel sorts a Table by itself, so one can stay only if it can be widened over our columns."""
    spans = [CellRange(table.ref) for table in sheet.tables.values()]
    inside = [span for span in spans if span.max_row >= extent.header_row]
    return all((span.min_row, span.max_col) == (extent.header_row, extent.width) for span in inside)


def annotate(
    sheet: Worksheet, extent: Extent, table: ReviewTable, earlier: Reviewed | None, lists: Lists
) -> None:
    """An earlier review's columns keep their places and their edits; new ones go to the right."""
    columns = dict(earlier.columns) if earlier else {}
    headers = {RECORD: RECORD_HEADER} | {name_of(one.header): one.header for one in table.columns}
    added = [name for name in headers if name not in columns]
    columns |= {name: index for index, name in enumerate(added, extent.width)}
    _one_width_a_column(sheet, extent.width)
    for name, header in headers.items():
        look = "information header" if name in INFORMATION else "header"
        if name in added:
            put(sheet, extent.header_row, columns[name], header)
        restyle(sheet, extent.header_row, columns[name], look)
        letters = column_letters(columns[name])
        width = _WIDTHS.get(name, max(_USUAL_WIDTH, len(header) // 2))
        sheet.column_dimensions[letters] = ColumnDimension(
            sheet, letters, width=width, hidden=name == RECORD
        )
    height = sheet.row_dimensions[extent.header_row].height
    sheet.row_dimensions[extent.header_row].height = max(height or 0, _HEADER_POINTS)

    below = range(extent.header_row + 1, extent.last_row + 1)
    for position, row in enumerate(earlier.rows_in_order() if earlier else below, 1):
        shown = _write_row(sheet, row, columns, table.rows.get(row - extent.moved_down), earlier)
        put(sheet, row, columns[RECORD], str(Record(position, shown)))
    _offer_choices(sheet, extent, table, columns, lists)
    _filter_whole_rows(sheet, extent, extent.width + len(added))


def _write_row(
    sheet: Worksheet,
    row: int,
    columns: Mapping[str, int],
    cells: Mapping[str, Shown] | None,
    earlier: Reviewed | None,
) -> dict[str, str]:
    """Gives what was shown in the cells that can be edited. `cells` is None beside a heading."""
    edits = earlier.changed(row) if earlier else {}
    shown = {}
    if cells is None and earlier is None:
        return {}
    for name, column in columns.items():
        if name in edits:
            number_format = sheet.cell(row, column + 1).number_format
            restyle(sheet, row, column, "edited")
            sheet.cell(row, column + 1).number_format = number_format
        elif name != RECORD:
            value, look = (cells or {}).get(name, Shown(None, "unused"))
            if name == "part_type" and earlier and parse_yes_no(edits.get("confirmed")):
                value, look = earlier.cell(row, name), "edited"
            # A blank keeps the long text on its left from running on through this cell.
            put(sheet, row, column, " " if value is None and look == "prose" else value, look)
            if value is not None and name not in INFORMATION:
                shown[name] = as_text(clean(storable(value)))
    return shown


def _one_width_a_column(sheet: Worksheet, width: int) -> None:
    """One entry may size or hide many columns, up to the sheet's last; ours need their own."""
    spans = list(sheet.column_dimensions.values())
    sheet.column_dimensions.clear()
    for span in spans:
        span.reindex()
        for index in range(span.min or 1, min(span.max or 0, width) + 1):
            own = sheet.column_dimensions[column_letters(index - 1)] = copy(span)
            own.index, own.min, own.max = column_letters(index - 1), index, index


def _offer_choices(
    sheet: Worksheet, extent: Extent, table: ReviewTable, columns: Mapping[str, int], lists: Lists
) -> None:
    ours = {index + 1 for index in columns.values()}
    kept = sheet.data_validations.dataValidation
    sheet.data_validations.dataValidation = [
        one for one in kept if not all(span.min_col in ours for span in one.sqref.ranges)
    ]
    for column in table.columns:
        if column.choices:
            letters = column_letters(columns[name_of(column.header)])
            cells = f"{letters}{extent.first_row}:{letters}{extent.last_row + _SPARE_ROWS}"
            title = column.header.removeprefix(REVIEW_PREFIX).strip()
            lists.offer(sheet, cells, title, column.choices)


def _filter_whole_rows(sheet: Worksheet, extent: Extent, width: int) -> None:
    """A filter or a Table that ended at the user's last column would sort rows apart."""
    last = column_letters(width - 1)
    tables = [t for t in sheet.tables.values() if CellRange(t.ref).min_row == extent.header_row]
    for table in tables:
        for column in range(extent.width + 1, width + 1):
            number = max(one.id for one in table.tableColumns) + 1
            header = str(sheet.cell(extent.header_row, column).value)
            table.tableColumns.append(TableColumn(id=number, name=header))
        for ranged in filter(None, (table, table.autoFilter)):
            ranged.ref = f"{ranged.ref.partition(':')[0]}:{last}{CellRange(ranged.ref).max_row}"
        table.sortState = None
    if not tables:
        old = sheet.auto_filter
        if old.ref and not old.ref.startswith(f"A{extent.first_row - 1}:"):
            old.filterColumn = []
        old.ref, old.sortState = f"A{extent.first_row - 1}:{last}{extent.last_row}", None


def embolden_header(sheet: Worksheet, extent: Extent) -> None:
    """A rebuilt table has no look of its own."""
    for cell in sheet[extent.header_row][: extent.width]:
        if not is_review_column(str(cell.value)):
            cell.font = Font(name="Calibri", bold=True)
            cell.alignment = Alignment(vertical="center", wrap_text=True)


def keep_in_view(sheet: Worksheet, extent: Extent, ref_column: int | None) -> None:
    """Freeze the header and the designators, where the user has not and they leave room."""
    leading = range(0 if ref_column is None else ref_column + 1)
    spans = (sheet.column_dimensions.get(column_letters(index)) for index in leading)
    is_narrow = sum(span.width if span else _USUAL_WIDTH for span in spans) <= _WIDEST_FROZEN
    row = extent.first_row if extent.first_row <= _MOST_FROZEN_ROWS else 1
    if sheet.sheet_view.pane is None:
        sheet.sheet_view.topLeftCell = None
        sheet.freeze_panes = f"{column_letters(len(leading) if is_narrow else 0)}{row}"
