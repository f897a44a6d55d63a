"""`predict explain`."""

from pathlib import Path
from typing import Any

import click

from predict.cli import options


@click.command("explain", short_help="Show one part's whole calculation.")
@click.argument("path", metavar="INPUT", type=options.FILE)
@click.argument("ref")
@options.rating_options
@options.reading_options
@options.json_option
def command(path: Path, ref: str, as_json: bool, **settings: Any) -> None:
    """Show the equation, factors and inputs behind the rate of REF.

    REF is a designator, a part number or a row's number.

    \b
    Example:
      predict explain bom.xlsx R7 -m stress -e GF
    """
    from dataclasses import asdict

    from predict.jobs.explain import explain
    from predict.report.console import console, working
    from predict.report.explanation_text import print_explanation
    from predict.report.jsontext import json_text

    with working(f"Predicting {path.name}"):
        found = explain(path, ref, **settings)
    if as_json:
        lines = [asdict(line) for line in found]
        click.echo(json_text({"format": 1, "command": "explain", "lines": lines}), nl=False)
        return
    screen = console()
    for index, line in enumerate(found):
        if index:
            screen.rule()
        print_explanation(screen, line)
