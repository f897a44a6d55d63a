"""Options and argument types that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from predict.errors import Place, refusal
from predict.units import UnitError, parse_fpmh, parse_hours, parse_share

Command = TypeVar("Command", bound=Callable[..., Any])

TARGET_MISSED = 1  # the exit status

# Our own readers say what is wrong with a file, so click checks nothing.
FILE = click.Path(path_type=Path, readable=False)


class _Parsed(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    def __init__(self, name: str, parse: Callable[[object], float]) -> None:
        self.name = name
        self._parse = parse

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if isinstance(value, float):
            return value
        try:
            return self._parse(value)
        except UnitError as error:
            flag = Place(subject=param.opts[-1] if param else "")
            raise refusal(error.cause, error.mend, flag) from None


TIME = _Parsed("time", parse_hours)  # to hours
RATE = _Parsed("rate", parse_fpmh)  # to failures per million hours
SHARE = _Parsed("share", parse_share)


def _together(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON document in place of the summary."
)


def output_option(*suffixes: str) -> Callable[[Command], Command]:
    return click.option(
        "-o",
        "--output",
        "outputs",
        type=FILE,
        multiple=True,
        metavar="FILE",
        help=f"Write {', '.join(suffixes)}, by the file's suffix. May be repeated.",
    )


def _column_pairs(
    ctx: click.Context, param: click.Parameter, pairs: tuple[str, ...]
) -> dict[str, str] | None:
    split = [pair.rpartition("=") for pair in pairs]
    if not all(header for header, _, _ in split):
        mend = 'Write it as --column "Usage=Quantity".'
        raise refusal("expected HEADER=NAME.", mend, Place(subject="--column"))
    return {header.strip(): name.strip() for header, _, name in split} or None


# These three groups give keyword arguments named as the fields of Settings, None where not given.
reading_options = _together(
    click.option("--sheet", metavar="NAME", help="The sheet that holds the BOM."),
    click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="HEADER=NAME",
        callback=_column_pairs,
        help='Say what a column is, as "Usage=Quantity" or "Notes=ignore". May be repeated.',
    ),
    click.option("--parts", type=FILE, metavar="FILE", help="The company's parts list."),
    click.option("--stresses", type=FILE, metavar="FILE", help="Stresses, keyed by designator."),
)

rating_options = _together(
    click.option(
        "-m",
        "--method",
        type=click.Choice(["count", "stress"], case_sensitive=False),
        help="Parts count or parts stress.  [default: count]",
    ),
    click.option("-e", "--environment", metavar="ENV", help="GB, GF, GM, ...  [default: GB]"),
    click.option(
        "-t",
        "--temperature",
        type=float,
        metavar="CELSIUS",
        help="Ambient, for parts stress.  [default: the environment's]",
    ),
    click.option("--quality", metavar="LEVEL", help="Part quality.  [default: commercial]"),
    click.option("--mission", metavar="TIME", help="As 8760, 30 d or 5 y.  [default: 1 y]"),
    click.option(
        "--library",
        metavar="ID[@VERSION]|FOLDER",
        help="The part library.  [default: mil-hdbk-217f-n2]",
    ),
    click.option(
        "--board", type=int, metavar="LAYERS", help="Add the bare board and its solder joints."
    ),
)

target_options = _together(
    click.option("--target-mtbf", metavar="TIME", help="The least MTBF."),
    click.option("--target-rate", metavar="RATE", help='The most failures, as "2500 FIT".'),
    click.option("--target-reliability", metavar="R", help="The least mission reliability."),
    click.option("--target-availability", metavar="A", help="The least availability."),
)
