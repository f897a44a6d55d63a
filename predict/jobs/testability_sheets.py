"""The two ways to write a testability model, a matrix and a signal-flow list, in one form."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from predict import limits
from predict.bom.cells import read_workbook
from predict.bom.grid import as_text
from predict.bom.headers import header_key, split_unit
from predict.bom.table import Table, read_table
from predict.errors import InputError, Place, Problem, did_you_mean, raise_if_any, refusal
from predict.jobs.testability_cells import Cells, tidy
from predict.testability.matrix import Floats
from predict.units import UnitError, parse_hours

_ABOUT_FAULTS = {
    "Prior": ("Probability", "Failure Rate"),
    "Ref": ("Refs", "Reference", "Designator", "Designators", "RefDes"),
    "Assembly": (),
    "Share": ("Mode Share", "Failure Mode Share"),
    "Unit": ("Replaceable Unit", "LRU"),
    "Description": (),
    "Notes": ("Note", "Comment", "Comments"),
}
_MATRIX = {"Fault": ("Faults", "Failure Mode", "State")}
_FLOW = {"Component": (), "Feeds": ()}
_ABOUT_TESTS = {"Test": ("Test Point",), "Cost": ()}
# Not the general words for yes and no: in a matrix, "F" may be fail as well as false.
_MARKS = {
    **dict.fromkeys(("x", "✓", "✔", "y", "yes", "true", "fail"), 1.0),
    **dict.fromkeys(("", "-", "n", "no", "false", "pass"), 0.0),
}


@dataclass(frozen=True)
class Layout:
    """A model without its priors, which stand in `table` in each fault's row."""

    table: Table
    fault_rows: dict[str, int]
    no_fault_row: int | None
    tests: tuple[str, ...]
    fails: Floats
    false_alarms: Floats
    costs: Floats
    timed: bool  # the costs are hours
    loops: tuple[tuple[str, ...], ...] = ()
    warnings: tuple[str, ...] = ()


def read_layout(path: Path) -> tuple[Layout, Cells]:
    """The problems in single cells are left in `Cells`, for the caller to add to and raise."""
    book = read_workbook(path)
    try:
        cells, read = Cells(read_table(book, _MATRIX, _ABOUT_FAULTS)), _matrix
    except InputError as no_matrix:
        try:
            cells, read = Cells(read_table(book, _FLOW, _ABOUT_FAULTS | _ABOUT_TESTS)), _flow
        except InputError:
            if 'no "Fault"' not in no_matrix.problems[0].cause:
                raise no_matrix from None
            mend = "A matrix needs a Fault column; a signal-flow list, Component and Feeds."
            cause = "there is no matrix and no signal-flow list."
            raise refusal(cause, mend, Place(book.file.name)) from None
    return read(cells), cells


def _matrix(cells: Cells) -> Layout:
    table = cells.table
    columns, ignored = _test_columns(cells)
    fault_rows: dict[str, int] = {}
    seen: dict[str, int] = {}
    cost_row = no_fault_row = None
    for row in range(len(table.rows)):
        name, place = cells.name(row, "Fault"), table.place(row, "Fault")
        key = "cost" if header_key(split_unit(name)[0]) in ("cost", "costs") else name
        key = "no fault" if _is_no_fault(name) else key
        if not name:
            cells.complain(place, "the row has no name.", "Name its fault, or delete the row.")
        elif _is_total(cells, name, place):
            continue
        elif seen.setdefault(key, row) != row:
            cause = f'"{name}" is also in row {table.row_numbers[seen[key]]}.'
            cells.complain(place, cause, "Give each row its own name.")
        elif key == "cost":
            cost_row = row
        elif key == "no fault":
            no_fault_row = row
        else:
            fault_rows[name] = row
    _check_size(cells, len(fault_rows), len(columns), "Add a column for each test.")

    known: dict[object, float] = {}

    def chance(row: int, column: int) -> float:
        cell = table.rows[row][column]
        if isinstance(cell, float) and 0 < cell <= 1:
            return cell
        if cell not in known:
            mark = _MARKS.get(as_text(cell).casefold())
            value = cells.chance(row, column) if mark is None else mark
            if not value <= 1:
                return 0.0
            known[cell] = value
        return known[cell]

    rows = [*fault_rows.values(), no_fault_row]
    states = np.array([[0.0 if r is None else chance(r, c) for c in columns] for r in rows])
    costs, timed = np.ones(len(columns)), False
    if cost_row is not None:
        unit = split_unit(table.text(cost_row, "Fault"))[1]
        costs, timed = _costs(cells, [(cost_row, column) for column in columns], unit)
    tests = tuple(tidy(table.headers[column]) for column in columns)
    warnings = ignored + _gaps(table, list(fault_rows.values()), columns)
    return Layout(
        table, fault_rows, no_fault_row, tests, states[:-1], states[-1], costs, timed, (), warnings
    )


def _test_columns(cells: Cells) -> tuple[list[int], tuple[str, ...]]:
    """Also returns a warning for each column that holds only prose."""
    table = cells.table
    columns: dict[str, int] = {}
    ignored = []
    for column, header in enumerate(table.headers):
        place = table.place(None, column)
        if column in table.columns.values():
            continue
        if not header:
            if any(row[column] is not None for row in table.rows):
                cells.complain(place, "the column has no header.", "Name its test, or delete it.")
        elif _is_prose(table, column):
            ignored.append(f'{place}: "{header}" holds only text, so it is not taken as a test.')
        elif columns.setdefault(tidy(header), column) != column:
            cells.complain(place, f'there are two tests "{header}".', "Give each its own name.")
    return list(columns.values()), tuple(ignored)


def _is_prose(table: Table, column: int) -> bool:
    def is_words(text: str) -> bool:
        return len(text) > 1 and text[0].isalpha() and text.casefold() not in _MARKS

    texts = (as_text(row[column]) for row in table.rows if row[column] is not None)
    return is_words(next(texts, "")) and all(map(is_words, texts))


def _gaps(table: Table, rows: list[int], columns: list[int]) -> tuple[str, ...]:
    """Empty cells are the usual way to write 0, but beside written zeros they may be oversights."""
    empty = next(((r, c) for r in rows for c in columns if table.rows[r][c] is None), None)
    if empty and any(table.rows[r][c] in (0.0, "0") for r in rows for c in columns):
        return (f"{table.place(*empty)}: this and any other empty cell is read as 0.",)
    return ()


def _flow(cells: Cells) -> Layout:
    from predict.testability.flow import dependencies, feedback_loops  # scipy

    table = cells.table
    fault_rows: dict[str, int] = {}
    test_rows: dict[str, int] = {}
    component_of: dict[int, str] = {}
    no_fault_row = None
    for row in range(len(table.rows)):
        name, test = cells.name(row, "Component"), cells.name(row, "Test")
        if not name:
            place = table.place(row, "Component")
            cells.complain(place, "the row has no component.", "Name it, or delete the row.")
        elif _is_total(cells, name, table.place(row, "Component")):
            continue
        elif _is_no_fault(name):
            no_fault_row = row
        else:
            component_of[row] = name
            _check_repeat(cells, fault_rows.setdefault(name, row), row)
            if test and test_rows.setdefault(test, row) != row:
                cause = f'the test "{test}" is also in row {table.row_numbers[test_rows[test]]}.'
                cells.complain(table.place(row, "Test"), cause, "Give each test its own name.")
    _check_size(cells, len(fault_rows), len(test_rows), "Name each test point in a Test column.")

    number_of = {name: number for number, name in enumerate(fault_rows)}
    links = []
    for row, name in component_of.items():
        feeds = cells.name(row, "Feeds")
        listed = [feeds] if feeds in number_of else re.split("[,;\n]", table.text(row, "Feeds"))
        for fed in filter(None, map(tidy, listed)):
            if fed in number_of:
                links.append((number_of[name], number_of[fed]))
            else:
                near = did_you_mean(fed, number_of) if len(cells.problems) < 20 else ""
                cause = f'there is no component "{fed}".'
                cells.complain(table.place(row, "Feeds"), cause, f"{near}Give it a row of its own.")
    costs, timed = np.ones(len(test_rows)), False
    if (column := table.index("Cost")) is not None:
        places = [(row, column) for row in test_rows.values()]
        costs, timed = _costs(cells, places, table.unit(column))
    points = [number_of[component_of[row]] for row in test_rows.values()]
    names = list(fault_rows)
    loops = tuple(tuple(names[one] for one in loop) for loop in feedback_loops(len(names), links))
    fails = dependencies(len(names), links, points)
    no_alarms = np.zeros(len(points))
    return Layout(
        table, fault_rows, no_fault_row, tuple(test_rows), fails, no_alarms, costs, timed, loops
    )


def _check_repeat(cells: Cells, first: int, row: int) -> None:
    """A component may have further rows, for more links or tests, but only one prior."""
    table = cells.table
    for column in ("Prior", "Ref", "Assembly", "Share", "Unit"):
        if table.cell(row, column) not in (None, table.cell(first, column)):
            cause = f"this differs from the component's first row, {table.row_numbers[first]}."
            cells.complain(table.place(row, column), cause, "Give it in the first row only.")


def _is_no_fault(name: str) -> bool:
    return header_key(name) in ("nofault", "nofaults", "faultfree")


def _is_total(cells: Cells, name: str, place: Place) -> bool:
    if total := header_key(name) in ("total", "totals", "sum", "subtotal", "grandtotal"):
        cells.complain(place, "a row of totals would be counted as a fault.", "Delete the row.")
    return total


def _costs(cells: Cells, places: list[tuple[int, int]], unit: str) -> tuple[Floats, bool]:
    try:
        parse_hours(1, unit)
    except UnitError:
        unit = ""  # a currency, say
    amounts = [cells.amount(row, column, unit, parse_hours) for row, column in places]
    timed = any(is_time for _, is_time in amounts)
    for place, (cost, is_time) in zip(places, amounts, strict=True):
        if timed and not is_time and cost > 0:
            cause = "this cost is a bare number, while others are times."
            cells.complain(cells.table.place(*place), cause, "Write it as 30 s, 5 min or 2 h.")
    return np.array([cost for cost, _ in amounts]), timed


def _check_size(cells: Cells, faults: int, tests: int, to_add_tests: str) -> None:
    place, problems = cells.table.place(None), []
    for count, most, what, mend in (
        (faults, limits.MATRIX_FAULTS, "faults", "Add a row for each fault."),
        (tests, limits.MATRIX_TESTS, "tests", to_add_tests),
    ):
        if not count:
            problems.append(Problem(place, f"there are no {what}.", mend))
        elif count > most:
            cause = f"{count:,} {what} are more than the limit of {most:,}."
            problems.append(Problem(place, cause, "Split the model by assembly."))
    raise_if_any(problems and problems + cells.problems)
