"""The `predict` command group: finds the commands, and turns bad input into exit status 2."""

import sys
from importlib import import_module
from typing import Any

import click

from predict import __version__
from predict.cli import process
from predict.errors import InputError

# Each is a module of this package that holds `command`. They import nothing heavy at the top,
# so that --help and shell completion stay quick.
COMMANDS = (
    "run",
    "explain",
    "review",
    "template",
    "allocate",
    "compare",
    "sweep",
    "library",
    "assess",
    "testability",
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"predict.cli.{cmd_name}").command if cmd_name in COMMANDS else None

    def main(self, *args: Any, **kwargs: Any) -> Any:
        process.prepare_streams()
        return super().main(*args, **kwargs)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with process.system_faults():  # --help prints from here
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with process.system_faults():
            try:
                with process.interruptible():
                    return super().invoke(ctx)
            except InputError as error:
                from predict.report.console import plain

                print(plain(error).plain, file=sys.stderr)
                ctx.exit(process.UNUSABLE_INPUT)


@click.group(
    "predict",
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="mtbf-predict")
def main() -> None:
    """Predict a design's MTBF from its bill of materials, by MIL-HDBK-217F Notice 2.

    \b
    Example:
      predict run bom.xlsx -e GF -o report.html
    """
