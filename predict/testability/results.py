"""What the four testability commands return. Fields are named as in their JSON documents."""

from dataclasses import dataclass

import pandas as pd

from predict.files import InputFile
from predict.testability.structure import Hidden, Masking, RedundantTest


@dataclass(frozen=True)
class Outcome:
    """`complete` is false if the BOM has unrated lines, whose failures are then in no figure.

    `unmentioned` lists the BOM's parts that the matrix leaves out: ref, assembly, row, share, fpmh.
    """

    inputs: tuple[InputFile, ...]
    complete: bool
    warnings: tuple[str, ...]
    unmentioned: pd.DataFrame


@dataclass(frozen=True)
class Analysis(Outcome):
    """Coverages are shares of all failures, detected or not.

    `faults` has the columns fault, unit, fpmh, share, detection and isolation.
    """

    detection: float
    isolation: float
    isolation_to_units: tuple[float, ...]  # to at most 1, 2 and 3 replaceable units
    undetectable: tuple[str, ...]
    ambiguity_groups: tuple[tuple[str, ...], ...]
    redundant_tests: tuple[RedundantTest, ...]
    feedback_loops: tuple[tuple[str, ...], ...]
    hidden: tuple[Hidden, ...]
    masking: tuple[Masking, ...]
    faults: pd.DataFrame


@dataclass(frozen=True)
class TroubleshootingTree(Outcome):
    """`tree` has a row for each step, numbered from 1: step, probability, spent, then either test,
    on_pass and on_fail (the next steps), or the faults and units that are left."""

    expected_cost: float
    optimal: bool
    lower_bound: float
    cost_unit: str | None  # "h" where the costs are times
    mean_time_to_isolate_hours: float | None  # given that there is a fault
    chance_right: float
    tree: pd.DataFrame


@dataclass(frozen=True)
class Selection(Outcome):
    """If the targets are not `reachable`, `tests` reach the best that can be had."""

    tests: tuple[str, ...]
    cost: float
    optimal: bool
    lower_bound: float
    gap: float  # the share of the cost that another set might still save
    cost_unit: str | None
    met: bool
    reachable: bool
    detection: float
    isolation: float
    target_detection: float
    target_isolation: float
    best_detection: float
    best_isolation: float


@dataclass(frozen=True)
class Diagnosis(Outcome):
    """`ranked` has the columns faults, probability, relative and log_joint.

    For a series, `history` has the columns epoch and faults, and `ranked` only its last epoch.
    """

    ranked: pd.DataFrame
    optimal: bool
    history: pd.DataFrame | None
