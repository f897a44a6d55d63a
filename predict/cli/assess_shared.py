"""The options and the output that the `assess` commands share."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from predict.cli.options import FILE, SHARE, TARGET_MISSED, json_option, output_option
from predict.cli.outputs import check_outputs, write_outputs

if TYPE_CHECKING:
    from predict.report.assess_statement import Statement

Assessed = tuple[Any, "Statement"]
SUFFIXES = (".html", ".json")

confidence_option = click.option(
    "--confidence", type=SHARE, default=0.9, show_default=True, help="As 0.9 or 90%."
)
acceleration_option = click.option(
    "--acceleration",
    type=float,
    metavar="FACTOR",
    help="The hours of use that one hour on test stands for.  [default: 1]",
)
against_option = click.option(
    "--against", type=FILE, metavar="FILE", help="A prediction saved by: predict run -o FILE.json"
)


def reported(assess: Callable[..., Assessed]) -> Callable[..., None]:
    """Add --json and -o to a command that returns its result and the statement of it.

    Options that were left out are not passed on, so that the Python function's defaults hold.
    """

    @json_option
    @output_option(*SUFFIXES)
    @wraps(assess)
    def run(as_json: bool, outputs: tuple[Path, ...], **options: Any) -> None:
        inputs = [value for value in options.values() if isinstance(value, Path)]
        check_outputs(outputs, SUFFIXES, inputs)
        from predict.files import write_text
        from predict.report import assess_statement, console

        with console.working("Assessing"):
            result, statement = assess(**{k: v for k, v in options.items() if v is not None})
        context = click.get_current_context()
        document = assess_statement.document(str(context.command.name), result)

        def write(path: Path) -> None:
            as_page = path.suffix.lower() == ".html"
            write_text(path, assess_statement.page(statement, result) if as_page else document)

        write_outputs(outputs, write)
        if as_json:
            click.echo(document, nl=False)
        else:
            assess_statement.print_statement(statement)
        console.warn(result.warnings)
        console.announce(outputs, stderr=as_json)
        if getattr(result, "target_met", None) is False:
            context.exit(TARGET_MISSED)

    return run
