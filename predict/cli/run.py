"""`predict run`."""

import sys
from pathlib import Path
from typing import Any

import click

from predict.cli import options
from predict.cli.outputs import check_outputs, write_outputs

SUFFIXES = (".html", ".xlsx", ".csv", ".json")


@click.command("run", short_help="Predict the MTBF of a BOM or a system.")
@click.argument("path", metavar="INPUT", type=options.FILE)
@options.rating_options
@options.reading_options
@options.target_options
@click.option(
    "--derating", metavar="RULES", help="ecss, eee-inst-002, mil-std-975m, sd-18:LEVEL, or a file."
)
@click.option("--strict", is_flag=True, help="Exit 1 if a line is unrated or fails derating.")
@click.option(
    "--what-if", is_flag=True, help="Add what would help most, and what to find out next."
)
@click.option("--project", metavar="TEXT", help="The project's name, for the report.")
@click.option("--revision", metavar="TEXT", help="The design's revision, for the report.")
@click.option("--author", metavar="TEXT", help="Who prepared the report.")
@click.option("--logo", type=options.FILE, metavar="FILE", help="An image for the report's head.")
@click.option("--templates", type=options.FILE, metavar="FOLDER", help="Your own HTML templates.")
@options.json_option
@options.output_option(*SUFFIXES)
def command(
    path: Path,
    strict: bool,
    what_if: bool,
    as_json: bool,
    outputs: tuple[Path, ...],
    **settings: Any,
) -> None:
    """Predict the failure rate and MTBF of INPUT, a BOM or a system .toml.

    Exits 1 if a target is missed, and 2 if the input cannot be used.

    \b
    Examples:
      predict run bom.xlsx -e GF -o report.html
      predict run bom.xlsx -m stress -t 45 --target-mtbf "20 y"
    """
    from predict.jobs.run import run
    from predict.jobs.save import save
    from predict.report.console import announce, console, warn, working
    from predict.report.run_json import result_text
    from predict.report.run_text import print_summary
    from predict.report.what_if_text import print_what_if, what_if_members

    check_outputs(outputs, SUFFIXES, [path])
    with working(f"Predicting {path.name}"):
        prediction = run(path, **settings)
    write_outputs(outputs, lambda output: save(prediction, output))

    warn(prediction.warnings)
    if as_json:
        sys.stdout.writelines(
            result_text(prediction, what_if_members(prediction) if what_if else {})
        )
    else:
        print_summary(console(), prediction)
        if what_if:
            print_what_if(console(), prediction)
    announce(outputs, stderr=as_json)

    missed = prediction.target is not None and not prediction.target.met
    overstressed = prediction.derating is not None and prediction.derating.failed
    if missed or (strict and (overstressed or not prediction.complete)):
        sys.exit(options.TARGET_MISSED)
