"""A line's own Failure Rate or MTBF, as failures per million hours."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from predict.bom.model import Given
from predict.errors import Problem
from predict.rating.inventory import Inventory
from predict.units import MILLION_HOURS, UnitError, parse_fpmh, parse_hours

# A data sheet that prints both figures rounds each.
AGREEMENT = 0.05
HIGHEST_FPMH = 1e15

_READERS: dict[str, Callable[[object, str], float]] = {
    "failure_rate": lambda cell, unit: parse_fpmh(cell, unit, allow_zero=True),
    "mtbf": lambda cell, unit: MILLION_HOURS / parse_hours(cell, unit or "h"),
}


def supplier_rates(
    inventory: Inventory, fitted: NDArray[np.bool_]
) -> tuple[Given | None, list[Problem]]:
    """The rate of each fitted line that states one, and the cells that cannot be used."""
    problems: list[Problem] = []
    rate, mtbf = (_column(inventory, name, fitted, problems) for name in _READERS)
    if rate is None or mtbf is None:
        return rate or mtbf, problems
    # The BOM's own cell beats the parts list, whichever of the two figures each gives.
    cells = rate.cells.copy()
    for line in np.flatnonzero(rate.present & mtbf.present).tolist():
        stated, implied = rate.cells[line], mtbf.cells[line]
        if rate.source(line).origin != mtbf.source(line).origin:
            cells[line] = stated if rate.source(line).origin == "bom" else None
        elif abs(stated - implied) > AGREEMENT * implied:
            cause = f"the MTBF means {implied:.4g} FPMH, but the failure rate is {stated:.4g} FPMH."
            place = mtbf.place(line, inventory.label(line))
            problems.append(Problem(place, cause, "Keep one of the two."))
    return _with_cells(rate, cells).over(mtbf), problems


def _column(
    inventory: Inventory, name: str, fitted: NDArray[np.bool_], problems: list[Problem]
) -> Given | None:
    column = inventory.given.get(name)
    if column is None:
        return None
    read = cache(_READERS[name])
    cells = np.full(len(inventory), None, dtype=object)
    for line in np.flatnonzero(column.present & fitted).tolist():
        try:
            cells[line] = read(column.cells[line], column.source(line).unit)
            if cells[line] > HIGHEST_FPMH:
                raise UnitError("this rate is beyond any real part's.", "Check its unit.")
        except UnitError as error:
            mend = f"{error.mend} The unit may stand in the header."
            problems.append(Problem(column.place(line, inventory.label(line)), error.cause, mend))
    return _with_cells(column, cells)


def _with_cells(column: Given, cells: NDArray[np.object_]) -> Given:
    sources = tuple(replace(source, unit="") for source in column.sources)
    return replace(column, cells=cells, sources=sources).only(~pd.isna(cells))
