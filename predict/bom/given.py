"""The columns that may be model inputs, each value with the cell it came from."""

import numpy as np
from numpy.typing import NDArray

from predict.bom.body import Body
from predict.bom.grid import Cell, Column, as_text, objects
from predict.bom.headers import header_key, snake_case, split_unit
from predict.bom.model import NOT_GIVEN, Given, Origin, Source
from predict.bom.notation import LEADING_NUMBER, LONGEST_NUMBER, DecimalMark, plain, read_digits
from predict.bom.vocabulary import REVIEW_PREFIX, column_names, is_review_column, marks, meaning_of
from predict.errors import column_letters
from predict.units import UnitError

_CHIP_SIZES = ("201", "402", "603", "805")
# "None" and "unknown" may be choices of a model's input, so only these count as an empty cell.
_NO_ENTRY = frozenset(("-", "--", "---", "—", "–", "~", "n/a", "N/A", "n/A", "N/a"))


def footprint_text(cell: Cell) -> str:
    """A spreadsheet turns 0603 into the number 603."""
    text = as_text(cell)
    return f"0{text}" if text in _CHIP_SIZES else text


def read_given(
    body: Body, rows: NDArray[np.intp], origin: Origin
) -> tuple[dict[str, Given], list[str]]:
    """The inputs of the given rows of the body, and what to warn of."""
    given: dict[str, Given] = {}
    warnings: list[str] = []
    numbers = (rows + body.row_number(0)).astype(np.int64)
    place = body.heading.place
    for index, name, unit in _input_columns(body):
        column = _typed(body, index, name).take(rows)
        if not column.present.any():
            continue
        label = f"column {column_letters(index)}"
        if unit == "%" and name == "stress" and _all_fractions(column):
            # A cell formatted as a percentage shows 40% and holds 0.4.
            unit = ""
            warnings.append(f"No stress in {label} is above 1, so 0.4 was read as 40%, not 0.4%.")
        source = Source(origin, place.file, place.sheet, index, unit)
        source_of = np.where(column.present, 0, NOT_GIVEN).astype(np.int32)
        own = Given(column.cells, source_of, numbers, (source,))
        if name in given and name in column_names() and name != "package":
            first = column_letters(given[name].sources[0].column or 0)
            warnings.append(f"Column {first} and {label} both give {name}; {first} comes first.")
        given[name] = given[name].over(own) if name in given else own
    return given, warnings


def _input_columns(body: Body) -> list[tuple[int, str, str]]:
    """Each column to hand over, with its name and its unit."""
    headers, uses = body.heading.layout.headers, body.heading.uses
    found = []
    for use in uses:
        meaning = meaning_of(use.header)
        if use.name == "Footprint" and meaning.names == ("package",):
            found.append((use.index, "package", ""))
        elif use.name.islower() and use.index in body.own_indexes:
            found.append((use.index, use.name, use.set_unit or meaning.unit))
    taken = {use.index for use in uses}
    for index, header in enumerate(headers):
        name, unit = split_unit(header)
        if is_review_column(header):
            found.append((index, REVIEW_PREFIX + snake_case(name[len(REVIEW_PREFIX) :]), unit))
        elif index not in taken and header_key(name) and snake_case(name) not in column_names():
            found.append((index, snake_case(name), unit))
    return found


def _typed(body: Body, index: int, name: str) -> Column:
    """The column with its numbers as floats, where the file leaves no doubt how to read them."""
    column = body.columns[index]
    if name == "package":
        texts = map(footprint_text, column.distinct)
        cells: list[Cell] = [
            t if t and t.casefold() not in marks("nothing") else None for t in texts
        ]
        return Column(cells, column.codes)
    cells = list(column.distinct)
    numeric = [i for i, cell in enumerate(cells) if type(cell) is str and not cell[0].isalpha()]
    mark = body.decimal_mark(index) if numeric else ""
    for code in numeric:
        cells[code] = _as_number(as_text(cells[code]), mark)
    for code in (i for i, cell in enumerate(cells) if cell in _NO_ENTRY):
        cells[code] = None
    return Column(cells, column.codes)


def _as_number(cell: str, mark: DecimalMark) -> Cell:
    text = plain(cell[: LONGEST_NUMBER + 1])
    match = LEADING_NUMBER.match(text) if len(text) <= LONGEST_NUMBER else None
    if match is None or (text[0] == "0" and text[1:2].isdigit()):  # "0603" is a name
        return cell
    rest = text[match.end() :]
    if rest and mark in ("", ".") and "," not in match[0]:
        return cell
    try:
        number = read_digits(match[0], mark)
    except UnitError:
        # Written with a comma, parse_quantity finds it as doubtful as it is in this file.
        return text.replace(".", ",", 1) if mark == "?" and "," not in match[0] else cell
    return f"{as_text(number)}{rest}" if rest else number


def _all_fractions(column: Column) -> bool:
    numbers = [
        cell for cell in objects(column.distinct)[np.unique(column.codes)] if type(cell) is float
    ]
    return bool(numbers) and max(numbers) <= 1 and any(0 < number < 1 for number in numbers)
