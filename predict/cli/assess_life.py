"""`predict assess fit` and `drift`."""

from typing import Any

import click

from predict.cli.assess_shared import Assessed, confidence_option, reported
from predict.cli.options import FILE

_sheet_option = click.option("--sheet", metavar="NAME", help="The sheet that holds the data.")


@click.command()
@click.argument("data", type=FILE)
@confidence_option
@_sheet_option
@reported
def fit(**options: Any) -> Assessed:
    """Fit life distributions to failures and survivors.

    DATA is a table with the columns Time and Failed (yes or no), and Quantity and Mode if wanted.
    Include the units that are still running, or the life comes out far too short.

    \b
    Example:
      predict assess fit returns.xlsx -o life.html
    """
    from predict.jobs.assess import assess_fit
    from predict.report.assess_life import fit_statement

    found = assess_fit(**options)
    return found, fit_statement(found)


@click.command()
@click.argument("data", type=FILE)
@click.option(
    "--limit", type=float, required=True, metavar="VALUE", help="The value at which a unit fails."
)
@click.option(
    "--model",
    type=click.Choice(["linear", "sqrt", "exponential"], case_sensitive=False),
    help="How the value moves with time.  [default: linear]",
)
@confidence_option
@_sheet_option
@reported
def drift(**options: Any) -> Assessed:
    """Carry measured drift forward to a limit, and fit the lives.

    DATA is a table with the columns Unit, Time and Value, one row for each reading.

    \b
    Example:
      predict assess drift capacitance.csv --limit 376 -o drift.html
    """
    from predict.jobs.assess import assess_drift
    from predict.report.assess_life import drift_statement

    found = assess_drift(**options)
    return found, drift_statement(found)
