"""`predict assess`: the group of commands for test and field evidence."""

import click

from predict.cli import assess_ageing, assess_demonstration, assess_life


@click.group(
    "assess",
    commands=[
        assess_demonstration.rate,
        assess_demonstration.plan,
        assess_demonstration.sequential,
        assess_life.fit,
        assess_life.drift,
        assess_ageing.accelerate,
        assess_ageing.burn_in,
        assess_ageing.wear_out,
    ],
)
def command() -> None:
    """Plan tests, and weigh test and field evidence.

    \b
    Example:
      predict assess rate --unit-hours 146000 --failures 1 --confidence 0.9
    """
