"""Names, amounts and chances from the cells of the testability tables."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from predict.bom.grid import error_cause
from predict.bom.table import Table
from predict.errors import InputError, Place, Problem, refusal
from predict.units import UnitError

_SMALLEST_NUMBER, _LARGEST_NUMBER = 1e-50, 1e15  # so that no ratio of two overflows


def tidy(name: str) -> str:
    """Names that look the same are the same, however their spaces and accents are stored."""
    return unicodedata.normalize("NFC", " ".join(name.split()))


@dataclass
class Cells:
    """Reads a table's cells, and keeps what is wrong with them so that one run shows it all."""

    table: Table
    problems: list[Problem] = field(default_factory=list)

    def complain(self, place: Place, cause: str, mend: str) -> None:
        self.problems.append(Problem(place, cause, mend))

    def name(self, row: int, column: int | str) -> str:
        if cause := error_cause(self.table.cell(row, column)):
            self.complain(self.table.place(row, column), f"the cell {cause}.", "Correct the cell.")
        return tidy(self.table.text(row, column))

    def amount(
        self,
        row: int,
        column: int | str,
        unit: str = "",
        parse: Callable[..., float] | None = None,
    ) -> tuple[float, bool]:
        """A number of zero or more, and whether `parse` converted it by its own or the given unit.

        It is NaN for a cell that was complained of.
        """
        place, text = self.table.place(row, column), self.table.text(row, column)
        measured = parse is not None and unit not in ("", "%")
        try:
            try:
                number = self.table.number(row, column)
            except InputError:
                if not (parse and re.match(r"[\d.]", text) and re.search(r"[^\d.,\s]", text)):
                    raise
                number, measured = parse(text, unit, allow_zero=True), True
            else:
                if number is None:
                    raise refusal("the cell is empty.", "Fill it in.", place)
                if parse and measured:
                    number = parse(number, unit, allow_zero=True)
                elif unit == "%" and not text.endswith("%"):
                    number /= 100
            if number == 0 or _SMALLEST_NUMBER <= number <= _LARGEST_NUMBER:
                return number + 0.0, measured  # adding 0.0 turns -0.0 into 0.0
            fault = "negative" if number < 0 else "too small" if number < 1 else "too large"
            self.complain(place, f"{text} is {fault}.", "Correct the cell.")
        except UnitError as error:
            self.complain(place, error.cause, error.mend)
        except InputError as error:
            self.problems += error.problems
        return np.nan, measured

    def chance(self, row: int, column: int | str, unit: str = "") -> float:
        number = self.amount(row, column, unit)[0]
        if number > 1:
            cause = f"{self.table.text(row, column)} is not between 0 and 1."
            self.complain(self.table.place(row, column), cause, "Write it as 0.9 or 90%.")
        return number
