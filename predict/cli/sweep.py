"""`predict sweep`."""

import math
from pathlib import Path
from typing import Any, Literal

import click

from predict import limits
from predict.cli import options
from predict.cli.outputs import check_outputs, write_outputs
from predict.errors import Place, refusal

SUFFIXES = (".html", ".csv", ".json")


def _values(written: str) -> list[float | str]:
    if ":" not in written:
        return [value.strip() for value in written.split(",") if value.strip()]
    try:
        first, last, step = map(float, written.split(":"))
        steps = math.floor((last - first) / step + 1e-9)
    except (ValueError, ArithmeticError):
        mend = "Write FROM:TO:STEP, as 20:80:5, or a list, as 25,40,55."
        raise refusal(f'"{written}" is no range.', mend, Place(subject="--values")) from None
    return [round(first + at * step, 9) for at in range(min(steps, limits.SWEEP_POINTS) + 1)]


@click.command("sweep", short_help="Predict across temperatures, environments or grades.")
@click.argument("path", metavar="INPUT", type=options.FILE)
@click.option(
    "--over",
    type=click.Choice(["temperature", "environment", "quality"], case_sensitive=False),
    required=True,
    help="The setting to vary.",
)
@click.option(
    "--values",
    metavar="LIST",
    help="As 25,40,55 or 20:80:5 or GB,GF.  [default: 0:100:10, every environment, every grade]",
)
@options.rating_options
@options.reading_options
@options.json_option
@options.output_option(*SUFFIXES)
def command(
    path: Path,
    over: Literal["temperature", "environment", "quality"],
    values: str | None,
    as_json: bool,
    outputs: tuple[Path, ...],
    **settings: Any,
) -> None:
    """Show how the MTBF of INPUT moves with one setting.

    A sweep over temperature uses parts stress unless a method is set.

    \b
    Example:
      predict sweep bom.xlsx --over temperature --values 20:80:5 -o sweep.html
    """
    from predict.jobs.save import save
    from predict.jobs.sweep import sweep
    from predict.report.console import announce, console, warn, working
    from predict.report.sweep import print_sweep, sweep_json

    check_outputs(outputs, SUFFIXES, [path])
    with working(f"Sweeping {path.name}"):
        result = sweep(path, over, None if values is None else _values(values), **settings)
    write_outputs(outputs, lambda output: save(result, output))
    warn((*result.warnings, *result.prediction.warnings))
    if as_json:
        click.echo(sweep_json(result), nl=False)
    else:
        print_sweep(console(), result)
    announce(outputs, stderr=as_json)
