"""The `predict` command group: finds the commands, and turns bad input into exit status 2."""

import codecs
import io
import sys
import unicodedata
from importlib import import_module
from typing import Any

import click

from predict import __version__
from predict.errors import InputError

UNUSABLE_INPUT = 2
INTERRUPTED = 130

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

_SPELT_OUT = {"°": "deg ", "µ": "u", "μ": "u", "×": "x", "·": "*", "−": "-", "–": "-", "≤": "<="}
_SPELT_OUT |= {"≥": ">=", "Ω": "ohm", "λ": "lambda", "π": "pi", "θ": "theta", "β": "beta"}
_SPELT_OUT |= {"χ": "chi", "σ": "sigma", "α": "alpha", "η": "eta", "Δ": "delta", "…": "..."}
_SPELT_OUT |= {"→": "->", "±": "+/-", "Σ": "sum"}


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """What to print for characters that the console's code page lacks."""
    assert isinstance(error, UnicodeEncodeError)
    spelt = (
        _SPELT_OUT.get(character)
        or unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
        or "?"
        for character in error.object[error.start : error.end]
    )
    return "".join(spelt), error.end


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"predict.cli.{cmd_name}").command if cmd_name in COMMANDS else None

    def main(self, *args: Any, **kwargs: Any) -> Any:
        codecs.register_error("spell_out", _spell_out)
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="spell_out")
        return super().main(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            from predict.report.console import plain

            click.echo(plain(error).plain, err=True)
            ctx.exit(UNUSABLE_INPUT)
        except KeyboardInterrupt:
            click.echo("Interrupted. No file was left half-written.", err=True)
            ctx.exit(INTERRUPTED)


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
