"""`predict compare`."""

import os
import sys
from pathlib import Path
from typing import Any

import click

from predict.cli import options
from predict.cli.outputs import check_outputs, write_outputs

SUFFIXES = (".html", ".xlsx", ".json")


@click.command("compare", short_help="Compare design stages, and say why they differ.")
@click.argument(
    "stages", metavar="[NAME=]FILE...", nargs=-1, required=True, type=click.Path(readable=False)
)
@click.option(
    "--common-basis", is_flag=True, help="Rate every stage on the last prediction's settings."
)
@options.rating_options
@options.reading_options
@options.target_options
@options.json_option
@options.output_option(*SUFFIXES)
def command(
    stages: tuple[str, ...],
    common_basis: bool,
    as_json: bool,
    outputs: tuple[Path, ...],
    **settings: Any,
) -> None:
    """Compare two or more stages, oldest first, and split each change by cause.

    A stage is a BOM, a system .toml, a .json saved by `predict run`, or test or field figures
    saved by `predict assess rate --json`. Exits 1 if the last prediction misses its target.

    \b
    Examples:
      predict compare rev-a.xlsx rev-b.xlsx -m stress -o changes.html
      predict compare concept=old.json design=bom.xlsx field=returns.json --common-basis
    """
    from predict.jobs.compare import compare_named
    from predict.jobs.save import save
    from predict.report.compare_json import comparison_text
    from predict.report.compare_text import comparison_summary
    from predict.report.console import announce, console, warn, working

    named = [_named(stage) for stage in stages]
    check_outputs(outputs, SUFFIXES, [path for _, path in named])
    with working("Comparing"):
        comparison = compare_named(named, common_basis, settings)
    write_outputs(outputs, lambda output: save(comparison, output))

    warn((*comparison.notes, *comparison.warnings))
    if as_json:
        sys.stdout.writelines(comparison_text(comparison))
    else:
        console().print(*comparison_summary(comparison), sep="\n")
    announce(outputs, stderr=as_json)
    sys.exit(options.TARGET_MISSED if comparison.target_missed else 0)


def _named(stage: str) -> tuple[str, Path]:
    """A file whose own name holds "=" is taken whole."""
    name, _, path = stage.partition("=")
    return (name.strip(), Path(path)) if path and not os.path.exists(stage) else ("", Path(stage))  # noqa: PTH110
