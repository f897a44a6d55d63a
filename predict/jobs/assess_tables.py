"""Life data and drift readings, from a spreadsheet or a text file."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from predict import limits
from predict.assess.checks import LARGEST, SMALLEST
from predict.assess.likelihood import Flags, Lives
from predict.bom.headers import header_key
from predict.bom.table import Table, read_table
from predict.errors import InputError, Place, Problem, raise_if_any, refusal
from predict.files import InputFile
from predict.units import UnitError, parse_hours

MOST_MODES = 100
NO_MODE = "(no mode given)"

_UNITS_AS_HEADERS = ("Hours", "Days", "Weeks", "Months", "Years")
_TIME = ("Age", "Life", "Time to failure", "Operating hours", *_UNITS_AS_HEADERS)
_LIFE_COLUMNS = {"Time": _TIME, "Failed": ("Failure", "Has failed")}
_OPTIONAL_LIFE_COLUMNS = {
    "Quantity": ("Qty", "Count", "Units", "Number of units"),
    "Mode": ("Failure mode", "Cause"),
}
_DRIFT_COLUMNS = {
    "Unit": ("Serial", "Serial number", "Sample", "Specimen"),
    "Time": _TIME,
    "Value": ("Reading", "Measurement"),
}
_FAILED_WORDS = dict.fromkeys(("failed", "failure", "fail"), True) | dict.fromkeys(
    ("s", "suspended", "suspension", "running", "censored", "survived"), False
)


@dataclass(frozen=True)
class LifeTable:
    file: InputFile
    place: Place
    lives: Lives
    failed_by_mode: Mapping[str, Flags]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class DriftTable:
    file: InputFile
    place: Place
    readings: pd.DataFrame
    warnings: tuple[str, ...]


def _columns(table: Table, readers: Sequence[Callable[[int], Any]]) -> list[list[Any]]:
    """Each reader's value for every row, or one error with every cell's problem."""
    if not table.rows:
        raise refusal("there are no rows below the header.", "Add the data.", table.place(None))
    problems: list[Problem] = []
    columns: list[list[Any]] = [[] for _ in readers]
    for i in range(len(table.rows)):
        for column, read in zip(columns, readers, strict=True):
            try:
                column.append(read(i))
            except InputError as error:
                problems.extend(error.problems)
    raise_if_any(problems)
    return columns


def _empty(table: Table, i: int, column: str) -> InputError:
    mend = "Fill it in, or delete the row."
    return refusal(f'the "{column}" cell is empty.', mend, table.place(i, column))


def _hours_reader(table: Table) -> Callable[[int], float]:
    """A time's unit is the cell's, else the header's, else hours."""
    header = header_key(table.headers[table.columns["Time"]])
    unit = table.unit("Time") or (header if header.title() in _UNITS_AS_HEADERS else "h")
    try:
        hours_each = parse_hours(1, unit)
    except UnitError:
        cause = f'"{unit}" is no known unit of time.'
        mend = "Give times in h, days, weeks, months or years."
        raise refusal(cause, mend, table.place(None, "Time")) from None

    def read(i: int) -> float:
        cell = table.cell(i, "Time")
        if isinstance(cell, str) and cell[-1:].isalpha():
            try:
                hours = parse_hours(cell, allow_zero=True)
            except UnitError as error:
                raise refusal(error.cause, error.mend, table.place(i, "Time")) from None
        elif (number := table.number(i, "Time")) is None:
            raise _empty(table, i, "Time")
        else:
            hours = number * hours_each
        if hours and not SMALLEST <= hours <= LARGEST:
            mend = f"Give the unit's age: 0, or from {SMALLEST:g} to {LARGEST:g} h."
            raise refusal(f"{hours:g} h is out of range.", mend, table.place(i, "Time"))
        return hours

    return read


def _failed_reader(table: Table) -> Callable[[int], bool]:
    written = {table.text(i, "Failed").casefold() for i in range(len(table.rows))}

    def read(i: int) -> bool:
        word = table.text(i, "Failed").casefold()
        if word == "f":
            if ("s" in written) == ("t" in written):
                cause = '"F" may mean failed or false.'
                raise refusal(cause, "Write yes or no.", table.place(i, "Failed"))
            return "s" in written
        failed = _FAILED_WORDS[word] if word in _FAILED_WORDS else table.yes_no(i, "Failed")
        if failed is None:
            raise _empty(table, i, "Failed")
        return failed

    return read


def _quantity(table: Table, i: int) -> float:
    quantity = table.number(i, "Quantity")
    if quantity is None:
        return 1.0
    if not (0 <= quantity <= limits.QUANTITY and quantity.is_integer()):
        mend = f"Give a whole number from 0 to {limits.QUANTITY:,}."
        raise refusal(f"{quantity:g} is no number of units.", mend, table.place(i, "Quantity"))
    return quantity


def _failed_by_mode(table: Table, rows: list[int], failed: Flags) -> dict[str, Flags]:
    """Spellings that differ only in case or spacing are one mode, under the first of them."""
    written = [" ".join(table.text(i, "Mode").split()) for i in rows]
    names: dict[str, str] = {}
    for index in np.flatnonzero(failed):
        names.setdefault(written[index].casefold(), written[index] or NO_MODE)
    if set(names) <= {""}:
        return {}
    if len(names) > MOST_MODES:
        cause = f"there are {len(names):,} failure modes, above the limit of {MOST_MODES}."
        raise refusal(cause, "Group them under fewer names.", table.place(None, "Mode"))
    folded = np.array([text.casefold() for text in written], object)
    return {name: failed & (folded == key) for key, name in names.items()}


def _life_warnings(table: Table, unstarted: int) -> tuple[str, ...]:
    found = list(table.warnings)
    if table.index("Quantity") is None:
        others = [
            f'"{header}"'
            for at, header in enumerate(table.headers)
            if header and at not in table.columns.values()
        ]
        if others:
            unread = ", ".join(others[:10])
            found.append(f"Each row is one unit, as no column is Quantity. Not read: {unread}.")
    elif blank := sum(table.cell(i, "Quantity") is None for i in range(len(table.rows))):
        found.append(f"Rows with an empty Quantity ({blank:,}) count as one unit each.")
    if unstarted:
        found.append(f"Units that have not yet run ({unstarted:,}) are left out.")
    return tuple(found)


def read_lives(path: Path, sheet: str | None = None) -> LifeTable:
    table = read_table(path, _LIFE_COLUMNS, _OPTIONAL_LIFE_COLUMNS, sheet)
    readers = (_hours_reader(table), _failed_reader(table), lambda i: _quantity(table, i))
    hours, failed, counts = map(np.array, _columns(table, readers))
    raise_if_any(
        Problem(
            table.place(int(i), "Time"),
            "a failure at time 0 fits no life distribution.",
            "Count units that were dead on arrival apart, and delete the row.",
        )
        for i in np.flatnonzero(failed & (hours == 0) & (counts > 0))
    )
    kept = (hours > 0) & (counts > 0)
    return LifeTable(
        table.file,
        Place(table.file.name, table.sheet),
        Lives(hours[kept], failed[kept], counts[kept]),
        _failed_by_mode(table, np.flatnonzero(kept).tolist(), failed[kept]),
        _life_warnings(table, int(counts[hours == 0].sum())),
    )


def read_readings(path: Path, sheet: str | None = None) -> DriftTable:
    table = read_table(path, _DRIFT_COLUMNS, sheet=sheet)

    def unit(i: int) -> str:
        if not (name := table.text(i, "Unit")):
            raise _empty(table, i, "Unit")
        return name

    def value(i: int) -> float:
        if (number := table.number(i, "Value")) is None:
            raise _empty(table, i, "Value")
        if abs(number) > LARGEST:
            cause = f"{number:g} is above the limit of {LARGEST:g}."
            raise refusal(cause, "Use a larger unit.", table.place(i, "Value"))
        return number

    units, hours, values = _columns(table, (unit, _hours_reader(table), value))
    readings = pd.DataFrame({"unit": units, "hours": hours, "value": values})
    return DriftTable(table.file, Place(table.file.name, table.sheet), readings, table.warnings)
