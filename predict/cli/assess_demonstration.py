"""`predict assess rate`, `plan` and `sequential`."""

from typing import Any

import click

from predict.cli.assess_shared import (
    Assessed,
    acceleration_option,
    against_option,
    confidence_option,
    reported,
)
from predict.cli.options import RATE, SHARE, TIME
from predict.errors import Place, refusal
from predict.units import UnitError, parse_hours

_GOOD = "The failure rate to accept, with its unit."
_BAD = "The failure rate to reject."

_alpha_option = click.option(
    "--alpha", type=SHARE, help="The producer's risk: good, yet rejected.  [default: 0.1]"
)
_beta_option = click.option(
    "--beta", type=SHARE, help="The consumer's risk: bad, yet accepted.  [default: 0.1]"
)


def _hours_or_zero(ctx: click.Context, param: click.Parameter, text: str | None) -> float | None:
    try:
        return None if text is None else parse_hours(text, allow_zero=True)
    except UnitError as error:
        raise refusal(error.cause, error.mend, Place(subject=param.opts[-1])) from None


@click.command()
@click.option("--unit-hours", type=TIME, required=True, help="The time run, summed over all units.")
@click.option("--failures", type=int, required=True, metavar="R", help="The failures in that time.")
@confidence_option
@click.option("--failure-terminated", is_flag=True, help="The test stopped at its last failure.")
@acceleration_option
@against_option
@reported
def rate(**options: Any) -> Assessed:
    """Bound the failure rate and MTBF from hours and failures.

    \b
    Example:
      predict assess rate --unit-hours 146000 --failures 1 --confidence 0.9
    """
    from predict.jobs.assess import assess_rate
    from predict.report.assess_demonstration import rate_statement

    found = assess_rate(**options)
    return found, rate_statement(found)


@click.command()
@click.option("--mtbf", "mtbf_hours", type=TIME, help="The MTBF to show.")
@click.option("--reliability", type=SHARE, help="The reliability to show, for one-shot items.")
@click.option("--confidence", type=SHARE, help="As 0.9 or 90%.  [default: 0.9]")
@click.option("--failures", type=int, metavar="R", help="The most that still pass.  [default: 0]")
@click.option("--good", "good_fpmh", type=RATE, help=_GOOD)
@click.option("--bad", "bad_fpmh", type=RATE, help=_BAD)
@_alpha_option
@_beta_option
@click.option("--units", type=int, metavar="N", help="The units on test.")
@click.option("--duration", "duration_hours", type=TIME, help="The time that each unit runs.")
@acceleration_option
@click.option(
    "--true-rate", "true_fpmh", type=RATE, help="Give the chance of passing at this rate."
)
@against_option
@reported
def plan(**options: Any) -> Assessed:
    """Size a test of fixed length.

    Give one aim: --mtbf, or --good and --bad, or --reliability. Add --units to learn the duration,
    or --duration to learn the units. With both and no aim, it says what that test would show.

    \b
    Examples:
      predict assess plan --mtbf 100000 --confidence 0.9 --failures 2 --units 50
      predict assess plan --good "10 FPMH" --bad "30 FPMH" --alpha 0.1 --beta 0.1
      predict assess plan --reliability 0.99 --confidence 0.9
    """
    from predict.jobs.assess import assess_plan
    from predict.report.assess_demonstration import plan_statement

    found = assess_plan(**options)
    return found, plan_statement(found)


@click.command()
@click.option("--good", "good_fpmh", type=RATE, required=True, help=_GOOD)
@click.option("--bad", "bad_fpmh", type=RATE, required=True, help=_BAD)
@_alpha_option
@_beta_option
@click.option("--unit-hours", metavar="TIME", callback=_hours_or_zero, help="The time run so far.")
@click.option("--failures", type=int, metavar="R", help="The failures so far.")
@click.option("--truncate", is_flag=True, help="Force a decision at a set time or failure count.")
@reported
def sequential(**options: Any) -> Assessed:
    """Run a test that stops as soon as the evidence decides.

    \b
    Example:
      predict assess sequential --good "10 FPMH" --bad "20 FPMH" --unit-hours 500000 --failures 3
    """
    from predict.jobs.assess import assess_sequential
    from predict.report.assess_demonstration import sequential_statement

    found = assess_sequential(**options)
    return found, sequential_statement(found)
