"""A quantity cell: a whole number, perhaps with a unit or a do-not-fit mark."""

import re
from dataclasses import dataclass

from predict import limits
from predict.bom.fitting import is_mark
from predict.bom.grid import Cell, as_text, error_cause
from predict.bom.notation import LEADING_NUMBER, LONGEST_NUMBER, DecimalMark, plain, read_digits
from predict.bom.vocabulary import marks
from predict.units import UnitError

_REMARK = re.compile(r"\(([^()]*+)\)")


@dataclass(frozen=True)
class Quantity:
    count: int | None = None
    marked: bool = False  # as not fitted: KiBoM writes "2 (DNF)"
    problem: str = ""


def read_quantity(cell: Cell, mark: DecimalMark = "") -> Quantity:
    if cell is None:
        return Quantity()
    if isinstance(cell, float):
        return _whole(cell, cell, marked=False)
    if cause := error_cause(cell):
        return Quantity(problem=f"the quantity {cause}")
    text = plain(cell[:LONGEST_NUMBER])
    marked = any(map(is_mark, _REMARK.findall(text)))
    text = _REMARK.sub("", text).strip().removeprefix("x") or text
    number = LEADING_NUMBER.match(text)
    rest = text[number.end() if number else 0 :].strip()
    marked = marked or is_mark(rest)
    if number is None and (marked or rest.casefold() in marks("nothing")):
        return Quantity(None, marked)
    if number is None or (
        rest and not marked and rest.casefold().rstrip(".") not in marks("pieces")
    ):
        return Quantity(problem=f'the quantity "{cell[:40]}" is not a number')
    try:
        # ERP systems write "2,000" for two pieces as often as people write it for two thousand.
        return _whole(read_digits(number[0], mark), cell, marked)
    except UnitError as error:
        return Quantity(problem=f"the quantity {error.cause.rstrip('.')}")


def _whole(number: float, cell: Cell, marked: bool) -> Quantity:
    if number < 0:
        fault = "is negative"
    elif number > limits.QUANTITY:
        fault = f"is above the limit of {limits.QUANTITY:,}"
    elif abs(number - round(number)) > 1e-9:
        fault = "is not a whole number"
    else:
        return Quantity(round(number), marked)
    return Quantity(None, marked, f"the quantity {as_text(cell)[:40]} {fault}")
