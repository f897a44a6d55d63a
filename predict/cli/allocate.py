"""`predict allocate`."""

from pathlib import Path
from typing import Any

import click

from predict.cli import options

TARGET_MISSED = 1
SUFFIXES = (".html", ".json")


@click.command("allocate", short_help="Share a target among blocks or assemblies.")
@click.argument("source", metavar="INPUT", type=options.FILE)
@click.option(
    "--by",
    type=click.Choice(["equal", "arinc", "agree", "feasibility"], case_sensitive=False),
    default="arinc",
    show_default=True,
    help="How to share the target out. arinc follows the predicted rates.",
)
@options.target_options
@click.option(
    "--hold", multiple=True, metavar="NAME", help="Keep a block as predicted. May be repeated."
)
@options.rating_options
@options.reading_options
@options.json_option
@options.output_option(*SUFFIXES)
def command(
    source: Path,
    by: str,
    hold: tuple[str, ...],
    as_json: bool,
    outputs: tuple[Path, ...],
    **settings: Any,
) -> None:
    """Share a target among a system's blocks or a BOM's assemblies.

    A target MTBF or rate is met by the system's MTTF. The exit status is 1 only if the held blocks
    put the target out of reach; `predict run` is the command that fails when a design misses it.

    \b
    Example:
      predict allocate system.toml --by arinc --target-reliability 0.999 --hold fan
    """
    from predict.files import check_output, write_text
    from predict.jobs.allocate import allocation_of
    from predict.jobs.run import run
    from predict.report.allocation_json import allocation_document
    from predict.report.allocation_text import allocation_summary
    from predict.report.console import console, plain, warn, working
    from predict.report.jsontext import json_text

    with working(f"Predicting {source.name}"):
        prediction = run(source, **settings)
    for path in outputs:
        check_output(path, SUFFIXES, [file.path for file in prediction.project.files])
    with working("Allocating"):
        allocation = allocation_of(prediction, by, hold)
    document = json_text(allocation_document(allocation, prediction))
    for path in outputs:
        if path.suffix.lower() == ".html":
            from predict.report.allocation_html import allocation_page

            write_text(path, allocation_page(allocation, prediction))
        else:
            write_text(path, document)
    warn(allocation.warnings)
    if as_json:
        click.echo(document, nl=False)
    else:
        console().print(*allocation_summary(allocation), sep="\n")
    for path in outputs:
        console(stderr=as_json).print(plain(f"Wrote {path}"), soft_wrap=True)
    if allocation.outcome == "unreachable":
        raise SystemExit(TARGET_MISSED)
