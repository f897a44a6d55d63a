"""`library check`, for the terminal and as JSON."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from partlib.audit import AuditedCell
from partlib.check import LibraryCheck
from predict.report.console import console, plain, table
from predict.report.figures import counted
from predict.report.library_show import library_json, named

MOST_ROWS_NAMED = 4


def _tally(result: LibraryCheck, *, recomputed: bool) -> dict[str, int]:
    agree, known, differ, stale = (
        result.count(verdict, recomputed=recomputed)
        for verdict in ("agrees", "known", "differs", "stale")
    )
    return {
        "cells": agree + known + differ + stale,
        "agree": agree + stale,
        "known_differences": known,
        "unexplained": differ,
    }


def check_json(result: LibraryCheck) -> dict[str, Any]:
    keys = ("row", "environment", "listed", "computed", "recomputed")
    audit = {
        "printed": _tally(result, recomputed=False),
        "recomputed": _tally(result, recomputed=True),
        "known_differences": [
            {"reason": reason, "cells": [{key: getattr(c, key) for key in keys} for c in cells]}
            for reason, cells in result.known_differences.items()
        ],
    }
    return {
        "library": library_json(result.library),
        "passed": not result.findings,
        "findings": list(map(asdict, result.findings)),
        "part_types": len(result.library.part_types),
        "models": result.models,
        "examples": result.examples,
        "audit": audit if result.cells else None,
    }


def print_check(result: LibraryCheck) -> None:
    screen, library = console(), result.library
    screen.print(plain(f"{library.method_name}, {named(library)}\n", "bold"))
    parts = counted(len(library.part_types), "part type")
    covered = {
        "schema": f"{parts}, {counted(result.models, 'model')}",
        "units": "each input has one unit in every model",
        "environments": f"every table holds all {len(library.environments)}",
        "references": "each model names its source",
        "quality": f"each model with levels takes {', '.join(library.grades)}",
        "examples": counted(result.examples, "worked example"),
    }
    if result.cells:
        covered["audit"] = "the parts-count rates, recomputed from the stress models"
    found = Counter(str(finding.topic) for finding in result.findings)
    rows = (
        (topic, plain(counted(found[topic], "finding"), "red") if found[topic] else "passed", what)
        for topic, what in covered.items()
    )
    screen.print(table(("Check", "Result", "What"), rows), "")
    if result.cells:
        tallies = (
            (label, *(f"{n:,}" for n in _tally(result, recomputed=recomputed).values()))
            for label, recomputed in (("printed", False), ("recomputed (no evidence)", True))
        )
        headers = ("Parts-count cells", ">All", ">Agree", ">Known differences", ">Unexplained")
        screen.print(table(headers, tallies), "")
    if result.known_differences:
        reasons = (
            (
                len(cells),
                _widest_gap(cells),
                plain(f"{reason}\n") + plain(f"Rows: {_rows(cells)}", "dim"),
            )
            for reason, cells in result.known_differences.items()
        )
        screen.print(table((">Cells", ">Widest", "Known difference"), reasons), "")
    for finding in result.findings:
        screen.print(plain(f"{finding.where}: {finding.cause}"), soft_wrap=True)
    screen.print(
        f"{counted(len(result.findings), 'finding')}." if result.findings else "No findings."
    )


def _widest_gap(cells: Sequence[AuditedCell]) -> str:
    """Of the model's rate from the listed one."""
    gaps = [cell.computed / cell.listed - 1 for cell in cells if cell.listed and cell.computed >= 0]
    return f"{100 * max(gaps, key=abs):+,.0f} %" if gaps else ""


def _rows(cells: Sequence[AuditedCell]) -> str:
    rows = list(dict.fromkeys(cell.row for cell in cells))
    more = f" and {len(rows) - MOST_ROWS_NAMED} more" if len(rows) > MOST_ROWS_NAMED else ""
    return ", ".join(rows[:MOST_ROWS_NAMED]) + more
