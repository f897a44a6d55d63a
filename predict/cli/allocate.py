"""`predict allocate`."""

from pathlib import Path
from typing import Any

import click

from predict.cli import options
from predict.cli.outputs import check_outputs, write_outputs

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
    from predict.jobs.allocate import allocate
    from predict.jobs.save import save
    from predict.report.allocation_json import allocation_json
    from predict.report.allocation_text import allocation_summary
    from predict.report.console import announce, console, warn, working

    check_outputs(outputs, SUFFIXES, [source])
    with working(f"Allocating {source.name}"):
        allocation = allocate(source, by, hold, **settings)
    write_outputs(outputs, lambda output: save(allocation, output))
    warn(allocation.warnings)
    if as_json:
        click.echo(allocation_json(allocation, allocation.prediction), nl=False)
    else:
        console().print(*allocation_summary(allocation), sep="\n")
    announce(outputs, stderr=as_json)
    if allocation.outcome == "unreachable":
        raise SystemExit(options.TARGET_MISSED)
