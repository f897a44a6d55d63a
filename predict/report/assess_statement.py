"""What an assessment says, and its three forms: terminal, HTML and JSON."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any

import pandas as pd

from predict.files import InputFile
from predict.report import console
from predict.report.figures import figure, hours
from predict.report.jsontext import json_text

JSON_FORMAT = 1
TERMINAL_ROWS = 20


@dataclass(frozen=True)
class Grid:
    """A header that starts with ">" marks a column of numbers."""

    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    in_terminal: bool = True


@dataclass(frozen=True)
class Statement:
    """`answer` comes first, then further `findings`, and `lines` to copy into a system file."""

    title: str
    answer: str
    findings: Sequence[str]
    assumptions: Sequence[str]
    grids: Sequence[Grid] = ()
    lines: Sequence[str] = ()
    source: InputFile | None = None


def level(share: float) -> str:
    """A confidence or a risk as the user gave it: 90 %, 99.95 %."""
    return f"{100 * share:.10g} %"


def small_share(share: float) -> str:
    """A share in percent to three figures, or more where those would read as all."""
    return f"{figure(100 * share)} %" if share < 0.9995 else ">99.9 %"


def exact(value: float) -> str:
    """A number as the user gave it."""
    return f"{value:,.10g}"


def _rounded(value: float, rounding: str, digits: int) -> float:
    if not math.isfinite(value):
        return value
    return float(Context(prec=digits, rounding=rounding).plus(Decimal(f"{value:.12g}")))


def at_least(value: float) -> str:
    """A lower bound in hours, rounded down so that it never claims more than was shown."""
    return hours(_rounded(value, ROUND_FLOOR, 3))


def at_most(value: float, digits: int = 3) -> str:
    """An upper bound or a needed amount, rounded up."""
    return figure(_rounded(value, ROUND_CEILING, digits), digits)


def needed(value: float) -> str:
    """Hours to run, rounded up, since a test cut short by rounding shows less than planned."""
    return f"{math.ceil(float(f'{value:.12g}')):,}" if 100 <= value < 1e12 else at_most(value)


def allowed(value: float) -> str:
    """The last hour at which something holds, rounded down."""
    return (
        f"{math.floor(value):,}" if 100 <= value < 1e12 else figure(_rounded(value, ROUND_FLOOR, 3))
    )


def span(bounds: tuple[float, float]) -> str:
    """Two-sided bounds, rounded outwards."""
    return f"{figure(_rounded(bounds[0], ROUND_FLOOR, 3))} to {at_most(bounds[1])}"


def print_statement(statement: Statement) -> None:
    screen = console.console()
    screen.print(console.plain(statement.answer, "bold"))
    for finding in statement.findings:
        screen.print(console.plain(finding))
    for grid in statement.grids:
        if grid.in_terminal:
            screen.print(console.plain(f"\n{grid.title}", "bold"))
            screen.print(console.table(grid.headers, grid.rows[:TERMINAL_ROWS]))
            if len(grid.rows) > TERMINAL_ROWS:
                screen.print(f"... and {len(grid.rows) - TERMINAL_ROWS:,} more; see --json.")
    if statement.lines:
        screen.print(console.plain("\nFor a system file", "bold"))
        for line in statement.lines:
            screen.print(console.plain(line), soft_wrap=True)
    screen.print(console.plain("\nAssumptions", "bold"))
    for assumption in statement.assumptions:
        screen.print(console.plain(f"- {assumption}"))


def _plain(value: Any) -> Any:
    """A result's fields, less the working values that it keeps out of its repr."""
    if isinstance(value, InputFile):
        return {"name": value.name, "sha256": value.sha256}
    if isinstance(value, pd.DataFrame):
        return value.to_dict("records")
    if is_dataclass(value):
        return {one.name: _plain(getattr(value, one.name)) for one in fields(value) if one.repr}
    if isinstance(value, Mapping):
        return {key: _plain(member) for key, member in value.items()}
    return [_plain(member) for member in value] if isinstance(value, tuple) else value


def document(command: str, result: object) -> str:
    return json_text({"format": JSON_FORMAT, "command": f"assess {command}", **_plain(result)})


def page(statement: Statement, result: Any) -> str:
    from predict.report.assess_charts import charts_of
    from predict.report.html import render

    return render(
        "assess.html", statement=statement, warnings=result.warnings, charts=charts_of(result)
    )
