"""A file of test results: Test, Result, and Epoch for a series."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from predict.bom.grid import as_text
from predict.bom.table import Table, read_table
from predict.errors import (
    MOST_PROBLEMS_SHOWN,
    InputError,
    Place,
    did_you_mean,
    raise_if_any,
    refusal,
)
from predict.jobs.testability_cells import Cells
from predict.testability.evidence import Results

MOST_EPOCHS = 2_000

_FAILED: dict[str, bool | None] = {
    **dict.fromkeys(("pass", "passed", "p", "ok", "go"), False),
    **dict.fromkeys(("fail", "failed", "f", "nok", "ng", "no go", "no-go", "nogo"), True),
    **dict.fromkeys(("", "-", "not run", "unrun", "skip", "skipped", "untested", "n/a"), None),
}


@dataclass(frozen=True)
class Log:
    table: Table
    epochs: dict[str, Results]  # in order of time; one named "" if there is no series
    rows: dict[tuple[str, int], int]  # by epoch and test

    def place(self, epoch: str, test: int) -> Place:
        row = self.rows[epoch, test]
        return self.table.place(row, "Result", self.table.text(row, "Test"))


def read_log(path: Path, tests: tuple[str, ...]) -> Log:
    table = read_table(path, {"Test": (), "Result": ("Outcome",)}, {"Epoch": ()})
    cells = Cells(table)
    number_of = {test.casefold(): number for number, test in enumerate(tests)}
    number_of |= {test: number for number, test in enumerate(tests)}
    epoch_of, numbered = _epochs(cells)
    series = any(epoch_of)
    epochs: dict[str, Results] = {}
    rows: dict[tuple[str, int], int] = {}
    for row, epoch in enumerate(epoch_of):
        name, word = cells.name(row, "Test"), cells.name(row, "Result")
        test = number_of.get(name, number_of.get(name.casefold()))
        if word.casefold() not in _FAILED:
            mend = "Write pass or fail, or leave it empty for a test that was not run."
            cells.complain(table.place(row, "Result"), f'"{word[:40]}" is not a result.', mend)
        if test is None:
            near = did_you_mean(name, tests) if len(cells.problems) < MOST_PROBLEMS_SHOWN else ""
            cause = f'the matrix has no test "{name[:60]}".'
            cells.complain(table.place(row, "Test"), cause, f"{near}Name it as the matrix does.")
        elif series and not epoch:
            cells.complain(table.place(row, "Epoch"), "the epoch is missing.", "Fill it in.")
        elif (first := rows.setdefault((epoch, test), row)) != row:
            cause = f'"{name}" already has a result, in row {table.row_numbers[first]}.'
            cells.complain(table.place(row, "Test"), cause, "Give each round its own Epoch.")
        else:
            if epoch not in epochs:
                epochs[epoch] = Results(np.zeros(len(tests), bool), np.zeros(len(tests), bool))
            if len(epochs) > MOST_EPOCHS:
                cause = f"there are more epochs than the limit of {MOST_EPOCHS:,}."
                raise refusal(cause, "Split the series.", table.place(row, "Epoch"))
            failed = _FAILED.get(word.casefold())
            epochs[epoch].passed[test], epochs[epoch].failed[test] = failed is False, failed is True
    raise_if_any(cells.problems)
    if not any(results.passed.any() or results.failed.any() for results in epochs.values()):
        raise refusal("no test has a result.", "Add a row for each test run.", table.place(None))
    in_order = sorted(epochs, key=float) if numbered else epochs
    return Log(table, {epoch: epochs[epoch] for epoch in in_order}, rows)


def _epochs(cells: Cells) -> tuple[list[str], bool]:
    """Each row's epoch, and whether they are numbers, of which 2 and 2.0 are the same."""
    table = cells.table
    names = [cells.name(row, "Epoch") for row in range(len(table.rows))]
    numbers = {}
    for row, name in enumerate(names):
        with suppress(InputError):
            if name:
                numbers[row] = as_text(table.number(row, "Epoch"))
    for row, name in enumerate(names):
        if numbers and name and row not in numbers:
            cause = f'"{name[:40]}" is not a number, as other epochs are.'
            cells.complain(table.place(row, "Epoch"), cause, "Number all epochs, or none.")
    return [numbers.get(row, name) for row, name in enumerate(names)], bool(numbers)
