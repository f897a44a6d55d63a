"""`predict assess accelerate`, `burn-in` and `wear-out`."""

from collections.abc import Callable
from typing import Any

import click

from predict.cli.assess_shared import Assessed, acceleration_option, confidence_option, reported
from predict.cli.options import RATE, SHARE, TIME, Command


def _number(*names: str, metavar: str, text: str) -> Callable[[Command], Command]:
    return click.option(*names, type=float, metavar=metavar, help=text)


def _share_of_rating(text: str) -> float:
    """Unlike other shares this may pass 100%, since a test may overstress."""
    try:
        return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        raise click.BadParameter("write it as 0.6 or 60%.") from None


@click.command()
@_number("--use-temperature", "use_c", metavar="CELSIUS", text="The temperature in use.")
@_number("--test-temperature", "test_c", metavar="CELSIUS", text="The temperature on test.")
@_number("--energy", "energy_ev", metavar="EV", text="The activation energy.")
@click.option(
    "--life",
    "lives",
    type=(float, TIME),
    multiple=True,
    metavar="CELSIUS TIME",
    help="A life at a temperature. Two or more give the activation energy.",
)
@_number("--use-voltage", "use_volts", metavar="V", text="The voltage in use.")
@_number("--test-voltage", "test_volts", metavar="V", text="The voltage on test.")
@_number("--voltage-constant", metavar="C", text="In 1/V, or in Å/V with --oxide.")
@_number("--oxide", "oxide_angstroms", metavar="ANGSTROMS", text="The oxide's thickness.")
@click.option("--use-stress", type=_share_of_rating, metavar="SHARE", help="Of the rating, in use.")
@click.option("--test-stress", type=_share_of_rating, metavar="SHARE", help="The same, on test.")
@_number("--stress-constant", metavar="M", text="Per percentage point of the rating.")
@confidence_option
@reported
def accelerate(**options: Any) -> Assessed:
    """Work out an acceleration factor or an activation energy.

    Give any of temperature, voltage and electrical stress; their factors multiply.

    \b
    Examples:
      predict assess accelerate --use-temperature 55 --test-temperature 125 --energy 0.7
      predict assess accelerate --life 85 4000 --life 125 1000 --use-temperature 40
    """
    from predict.jobs.assess import assess_acceleration
    from predict.report.assess_ageing import acceleration_statement

    found = assess_acceleration(**options)
    return found, acceleration_statement(found)


@click.command("burn-in")
@click.option("--shape", type=float, required=True, help="The early Weibull shape, below 1.")
@click.option("--rate", "rate_fpmh", type=RATE, required=True, help="The early hazard at --at.")
@click.option("--at", "at_hours", type=TIME, required=True, help="The age at which --rate holds.")
@click.option("--steady", "steady_fpmh", type=RATE, help="The rate at which the fall ends.")
@click.option("--wear-out-shape", type=float, help="The Weibull shape of wear-out, above 1.")
@click.option("--wear-out-scale", "wear_out_scale_hours", type=TIME, help="Its Weibull scale.")
@click.option("--duration", "duration_hours", type=TIME, help="The length of the burn-in.")
@acceleration_option
@click.option("--period", "period_hours", type=TIME, help="The time in the field.  [default: 1 y]")
@click.option("--target-rate", "target_fpmh", type=RATE, help="The hazard at which to ship.")
@reported
def burn_in(**options: Any) -> Assessed:
    """Weigh a burn-in: fallout, failures avoided, time needed.

    \b
    Example:
      predict assess burn-in --shape 0.2 --rate "20000 FIT" --at 1 --duration 10 --acceleration 500
    """
    from predict.jobs.assess import assess_burn_in
    from predict.report.assess_ageing import burn_in_statement

    found = assess_burn_in(**options)
    return found, burn_in_statement(found)


@click.command("wear-out")
@click.option("--mean", "mean_hours", type=TIME, help="The mean of a normal life.")
@click.option("--sd", "sd_hours", type=TIME, help="Its standard deviation.")
@click.option("--samples", type=int, metavar="N", help="The units that these were measured on.")
@click.option("--sd-known", is_flag=True, help="Only the mean was measured; --sd is known.")
@click.option("--shape", type=float, help="The shape of a Weibull life.")
@click.option("--scale", "scale_hours", type=TIME, help="Its scale.")
@click.option("--reliability", type=SHARE, help="The share to reach the age.  [default: 0.9]")
@click.option("--confidence", type=SHARE, help="With --samples.  [default: 0.9]")
@_number("--planned-cost", metavar="COST", text="The cost of a planned replacement.")
@_number("--failure-cost", metavar="COST", text="The whole cost of a failure in service.")
@click.option("--age", "age_hours", type=TIME, help="A replacement age of your own, to judge.")
@reported
def wear_out(**options: Any) -> Assessed:
    """Choose the age at which to replace a part that wears out.

    \b
    Examples:
      predict assess wear-out --mean 1000 --sd 50 --samples 25 --reliability 0.9 --confidence 0.95
      predict assess wear-out --shape 3 --scale "6 y" --planned-cost 40 --failure-cost 600
    """
    from predict.jobs.assess import assess_wear_out
    from predict.report.assess_ageing import wear_out_statement

    found = assess_wear_out(**options)
    return found, wear_out_statement(found)
