"""Opening a workbook or a text table. Its kind is told by content, and sheets load when asked."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from predict.bom.encoding import decode_with_doubts
from predict.bom.grid import Cell, ErrorCells, Grid, check_extent
from predict.bom.markup import is_markup, read_markup
from predict.bom.scan import locked, scan_workbook
from predict.bom.text import read_text
from predict.errors import InputError, Place, did_you_mean, refusal
from predict.files import InputFile, read_input

__all__ = ["Cell", "Sheet", "Workbook", "read_workbook"]

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_KINDS = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"{\\rtf": "a word processor's document",
    b"\x1f\x8b": "a compressed archive",
    b"(kicad_": "a KiCad design, not its exported BOM",
    b"EESchema Schematic": "a KiCad design, not its exported BOM",
}


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str | None  # None for a text file
    hidden: bool
    _load: Callable[[], Grid] = field(repr=False)

    @cached_property
    def grid(self) -> Grid:
        return self._load()

    @cached_property
    def rows(self) -> list[list[Cell]]:
        """Every cell, from A1 on. All rows have the same length; an error cell is its text."""
        return [self.grid.row(index) for index in range(self.grid.height)]


@dataclass(frozen=True)
class Workbook:
    file: InputFile
    sheets: tuple[Sheet, ...]
    warnings: tuple[str, ...] = ()

    def find(self, name: str) -> Sheet | None:
        """The sheet of that name, in any case."""
        wanted = name.strip().casefold()
        alike = [s for s in self.sheets if s.name and s.name.strip().casefold() == wanted]
        return next((s for s in alike if s.name == name), alike[0] if alike else None)

    def sheet(self, name: str) -> Sheet:
        """The sheet of that name, or a refusal that lists the others."""
        if found := self.find(name):
            return found
        names = [sheet.name for sheet in self.sheets if sheet.name]
        mend = f"{did_you_mean(name, names)}Its sheets are: {', '.join(names)}."
        mend = mend if names else "A text file has no sheets: leave the sheet's name out."
        raise refusal(f'there is no sheet "{name}".', mend, Place(self.file.name))


def read_workbook(path: Path) -> Workbook:
    content, file = read_input(Path(path))
    place = Place(file.name)
    if content.startswith(_WORKBOOK_MARKS):
        return Workbook(file, _sheets(content, place))
    for mark, kind in _OTHER_KINDS.items():
        if content.startswith(mark):
            raise refusal(f"this is {kind}.", "Give an xlsx, xls, ods, CSV or TSV table.", place)
    text, doubts = decode_with_doubts(content, place)
    if not text or text.isspace():
        raise refusal("the file is empty.", "Export it again.", place)
    if is_markup(text):
        with _refusing_damage(place):
            grids = read_markup(text, place)
        sheets = (Sheet(name, False, partial(grids.__getitem__, name)) for name in grids)
        return Workbook(file, tuple(sheets), doubts)
    return Workbook(file, (Sheet(None, False, partial(read_text, text, place)),), doubts)


@contextmanager
def _refusing_damage(place: Place) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except PasswordError:
        raise locked(place) from None
    except BaseException as error:  # a panic in calamine is no Exception
        cause = f"the workbook is damaged or cut short ({str(error)[:80] or 'no detail'})."
        raise refusal(cause, "Export or copy it again.", place) from None


def _sheets(content: bytes, place: Place) -> tuple[Sheet, ...]:
    with _refusing_damage(place):
        errors_of = scan_workbook(content, place)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return tuple(
        Sheet(
            about.name,
            about.visible != SheetVisibleEnum.Visible,
            partial(_load, book, errors_of, about.name, place),
        )
        for about in book.sheets_metadata
        if about.typ == SheetTypeEnum.WorkSheet
    )


def _load(
    book: CalamineWorkbook, errors_of: Callable[[str], ErrorCells], name: str, place: Place
) -> Grid:
    place = replace(place, sheet=name)
    with _refusing_damage(place):
        errors = errors_of(name)
        sheet = book.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        check_extent(last_row + 1, last_column + 1, place)
        rows = sheet.to_python(skip_empty_area=False)
        merged = tuple(sheet.merged_cell_ranges or ())
    for (row, column), text in errors.items():
        check_extent(row + 1, column + 1, place)
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = text
    return replace(Grid.from_rows(rows, place), merged=merged)
