"""A testability model with its priors, as written or from a BOM's prediction."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from predict.errors import Place, raise_if_any, refusal
from predict.files import InputFile
from predict.jobs.testability_cells import Cells
from predict.jobs.testability_sheets import Layout, read_layout
from predict.report.figures import counted, percent
from predict.settings import Settings
from predict.testability.matrix import Floats, Matrix, is_certain
from predict.testability.priors import UNMENTIONED_COLUMNS, Claim, apportion, lines_in_series
from predict.units import MILLION_HOURS, parse_fpmh

# Telling faults apart takes a step for each pair of imperfect cells in one test's column.
MOST_IMPERFECT_PAIRS = 1_000_000_000


@dataclass(frozen=True)
class Model:
    matrix: Matrix
    layout: Layout
    mission_hours: float | None  # set where the priors are failure rates, in FPMH
    inputs: tuple[InputFile, ...]
    complete: bool
    warnings: tuple[str, ...]
    unmentioned: pd.DataFrame

    @property
    def chances(self) -> Floats:
        """Each fault's own probability of being present."""
        if self.mission_hours is None:
            return self.matrix.priors
        return -np.expm1(-self.matrix.priors * self.mission_hours / MILLION_HOURS)

    def place(self, fault: int, column: str) -> Place:
        name = self.matrix.faults[fault]
        return self.layout.table.place(self.layout.fault_rows[name], column, name)

    def check_pairs(self) -> None:
        pairs = int(((~is_certain(self.matrix.fails)).sum(axis=0) ** 2).sum())
        if pairs > MOST_IMPERFECT_PAIRS:
            cause = (
                f"the tests have {pairs:,} pairs of imperfect cells, "
                f"more than the limit of {MOST_IMPERFECT_PAIRS:,}."
            )
            mend = "Write 0 where a test does not depend on a fault, or split the model."
            raise refusal(cause, mend, self.layout.table.place(None))


def load_model(path: Path, bom: Path | None, settings: Mapping[str, Any]) -> Model:
    given = [name for name, value in settings.items() if value is not None and name != "mission"]
    if given and bom is None:
        place = Place(subject=f"--{'column' if given[0] == 'columns' else given[0]}")
        raise refusal("this applies to a BOM, and there is none.", "Add --bom FILE.", place)
    layout, cells = read_layout(path)
    priors, claims, rates = _written_priors(layout, cells, bom is not None)
    units = tuple(_unit(cells, name, row) for name, row in layout.fault_rows.items())
    no_fault = _written_no_fault(layout, cells, priors, rates)
    raise_if_any(cells.problems)

    inputs, unrated = [layout.table.file], 0
    warnings = [*layout.table.warnings, *layout.warnings]
    unmentioned = pd.DataFrame(columns=UNMENTIONED_COLUMNS)
    if bom is None:
        mission_hours = Settings().overridden_by(settings).mission
    else:
        from predict.jobs.run import run

        prediction = run(bom, **settings)
        found = apportion(list(claims.values()), lines_in_series(prediction))
        priors[list(claims)], unmentioned = found.fpmh, found.unmentioned
        mission_hours = prediction.settings.mission
        inputs += prediction.project.files
        warnings += [*prediction.warnings, *found.warnings]
        unrated = int((prediction.lines["status"] == "unrated").sum())
    if priors.sum() < 1e-100:
        mend = "Give at least one fault a prior above zero."
        raise refusal("every prior is 0.", mend, layout.table.place(None, "Prior"))

    left_out = float(unmentioned["fpmh"].sum())
    if unrated:
        warnings.append(
            f"Incomplete: {counted(unrated, 'BOM line')} could not be rated. "
            "Their failures are in no figure."
        )
    if len(unmentioned):
        warnings.append(
            f"The matrix leaves out {counted(len(unmentioned), 'BOM part')}, wholly or in part: "
            f"{percent(left_out / (left_out + priors.sum()))} of the failure rate."
        )
    if rates:
        no_fault = _no_fault_beside_rates(no_fault, float(priors.sum()), mission_hours)
    matrix = Matrix(
        tuple(layout.fault_rows),
        layout.tests,
        layout.fails,
        layout.false_alarms,
        layout.costs,
        priors,
        units,
        no_fault or 0.0,
        left_out,
    )
    mission = mission_hours if rates else None
    return Model(matrix, layout, mission, tuple(inputs), not unrated, tuple(warnings), unmentioned)


def _written_priors(
    layout: Layout, cells: Cells, with_bom: bool
) -> tuple[Floats, dict[int, Claim], bool]:
    """The priors in the table, the claims that will give the rest, and whether all are rates."""
    table = layout.table
    names_parts = "Ref" in table.columns or "Assembly" in table.columns
    if with_bom and not names_parts:
        mend = "Add one that names each fault's designators or assembly, or leave out --bom."
        raise refusal('there is no "Ref" column.', mend, table.place(None))
    if not with_bom and "Prior" not in table.columns:
        mend = "Add one, or give --bom FILE to take the priors by the Ref column."
        raise refusal('there is no "Prior" column.', mend, table.place(None))

    column = table.index("Prior")
    headed_rate = column is not None and "rate" in table.headers[column].casefold()
    priors = np.zeros(len(layout.fault_rows))
    claims, bare, rates = {}, [], with_bom
    for fault, (name, row) in enumerate(layout.fault_rows.items()):
        share = 1.0
        if table.cell(row, "Share") is not None:
            share = cells.chance(row, "Share", table.unit("Share"))
        ref, assembly = cells.name(row, "Ref"), cells.name(row, "Assembly")
        if with_bom and (ref or assembly):
            place = table.place(row, "Ref" if ref else "Assembly", name)
            claims[fault] = Claim(ref, assembly, share, place)
        elif table.cell(row, "Prior") is None:
            place = table.place(row, "Ref" if with_bom else "Prior", name)
            mend = "Name its parts, or give its rate as Prior." if with_bom else "Fill it in."
            mend = "Fill it in, or give --bom FILE." if ref or assembly else mend
            cells.complain(place, "the fault has no prior.", mend)
        else:
            prior, is_rate = cells.amount(row, "Prior", table.unit("Prior"), parse_fpmh)
            priors[fault] = prior * share
            rates |= is_rate
            if not is_rate and prior > 0:
                bare.append(table.place(row, "Prior", name))
    for place in bare if rates or headed_rate else ():
        cause = "the priors are failure rates, and this bare number might be FIT or FPMH."
        cells.complain(place, cause, "Write it with its unit, as 2.5 FPMH or 2500 FIT.")
    return priors, claims, rates


def _unit(cells: Cells, fault: str, row: int) -> str:
    parts = filter(None, (cells.name(row, "Assembly"), cells.name(row, "Ref")))
    return cells.name(row, "Unit") or "/".join(parts) or fault


def _written_no_fault(layout: Layout, cells: Cells, priors: Floats, rates: bool) -> float | None:
    """The prior of the fault-free state, or None where it is to follow from the rates."""
    table, row = layout.table, layout.no_fault_row
    if row is None:
        return 0.0
    place = table.place(row, "Prior")
    if table.cell(row, "Prior") is None:
        if not rates and priors.sum() > 1 + 1e-9:
            cause = "the fault-free state has no prior, and the faults' add up to more than 1."
            cells.complain(place, cause, "Give it one; 0 if the item is known to be faulty.")
        return None if rates else max(0.0, round(1 - float(priors.sum()), 12))
    prior = cells.amount(row, "Prior", table.unit("Prior"))[0]
    if rates and prior >= 1:
        cause = "beside failure rates, this must be a probability below 1."
        cells.complain(place, cause, "Write it as 0.7, or leave it empty.")
    return prior


def _no_fault_beside_rates(chance: float | None, total_fpmh: float, mission_hours: float) -> float:
    """On the rates' scale, so that the fault-free state has that chance, or that of survival."""
    if chance is not None:
        return total_fpmh * chance / (1 - chance)
    expected_failures = min(max(total_fpmh * mission_hours / MILLION_HOURS, 1e-100), 700)
    return total_fpmh / math.expm1(expected_failures)
