"""`predict template`."""

from pathlib import Path

import click

from predict.cli import options


@click.command("template", short_help="Write a blank BOM to fill in by hand.")
@click.argument("output", metavar="FILE.xlsx", type=options.FILE)
@click.option(
    "--library",
    metavar="ID[@VERSION]|FOLDER",
    help="The part library for the drop-downs.  [default: mil-hdbk-217f-n2]",
)
def command(output: Path, library: str | None) -> None:
    """Write a blank BOM with drop-downs and help, and optional Settings and Blocks sheets.

    \b
    Example:
      predict template concept.xlsx
    """
    from predict.jobs.template import template
    from predict.report.console import announce

    template(output, library=library)
    announce([output], stderr=False)
