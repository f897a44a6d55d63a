"""`predict review`."""

from pathlib import Path
from typing import Any

import click

from predict.cli import options
from predict.errors import refusal


@click.command("review", short_help="Write the BOM with what was assumed, to correct.")
@click.argument("path", metavar="INPUT", type=options.FILE)
@click.option(
    "-o", "--output", type=options.FILE, metavar="FILE.xlsx", help="The workbook to write."
)
@click.option(
    "--save-parts",
    type=options.FILE,
    metavar="FILE",
    help="Start or extend a parts list (.csv, .xlsx) with INPUT's corrections.",
)
@options.rating_options
@options.reading_options
@options.json_option
def command(
    path: Path, output: Path | None, save_parts: Path | None, as_json: bool, **settings: Any
) -> None:
    """Write the BOM INPUT with what was recognised and assumed beside each line.

    Correct the workbook and give it to `predict run`: an edited cell wins. It keeps the flags
    given here in its Settings sheet.

    \b
    Examples:
      predict review bom.csv -m stress -o checked.xlsx
      predict review checked.xlsx --save-parts parts.csv
    """
    if output is None and save_parts is None:
        raise refusal(
            "there is nothing to write.", "Give -o FILE.xlsx, --save-parts FILE, or both."
        )

    from predict.jobs.review import review
    from predict.report.console import announce, console, warn, working
    from predict.report.jsontext import json_text
    from predict.report.review_text import print_review, review_members

    with working(f"Reviewing {path.name}"):
        found = review(path, output, save_parts=save_parts, **settings)
    warn(found.warnings)
    if as_json:
        click.echo(
            json_text(review_members(found.lines, found.saved_parts, found.warnings)), nl=False
        )
    else:
        print_review(console(), found.prediction, found.lines, found.saved_parts)
    announce(filter(None, (output, save_parts if found.saved_parts else None)), stderr=as_json)
