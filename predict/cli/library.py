"""`predict library`: list, show, compare and check part libraries."""

from pathlib import Path
from typing import Any

import click

from predict.cli.options import FILE, json_option, reading_options
from predict.errors import Place, refusal

FINDINGS = 1

_library_option = click.option(
    "--library",
    metavar="ID[@VERSION]|FOLDER",
    help="The part library.  [default: mil-hdbk-217f-n2]",
)


def _print_json(document: dict[str, Any]) -> None:
    from predict.report.jsontext import json_text

    click.echo(json_text({"format": 1, **document}), nl=False)


@click.group("library")
def command() -> None:
    """The part libraries: their versions, models, differences and audit.

    \b
    Example:
      predict library show resistor.rm
    """


@command.command("list")
@json_option
def list_command(as_json: bool) -> None:
    """Every shipped library and version, with its hash.

    \b
    Example:
      predict library list
    """
    from partlib import list_libraries
    from predict.report import library_show

    if as_json:
        _print_json({"libraries": list(map(library_show.library_json, list_libraries()))})
    else:
        library_show.print_libraries(list_libraries())


@command.command()
@click.argument("words", nargs=-1, metavar="[PART TYPE]")
@_library_option
@json_option
def show(words: tuple[str, ...], library: str | None, as_json: bool) -> None:
    """One part type's equations, inputs, defaults and tables, or a list of part types.

    PART TYPE is an id or an alias. A family, a section or other words list those that match.

    \b
    Examples:
      predict library show
      predict library show capacitor.cdr
      predict library show tantalum
    """
    from partlib.search import with_words
    from predict.jobs.library import find_part_types, library_faults, open_library
    from predict.report import library_show

    opened, text = open_library(library), " ".join(words)
    parts = find_part_types(opened, text)
    in_full = bool(text) and len(parts) == 1
    with library_faults():
        if as_json:
            _print_json(library_show.parts_json(opened, parts, in_full=in_full))
        elif in_full:
            library_show.print_part(
                parts[0], [] if text == parts[0].id else with_words(opened, text)
            )
        else:
            library_show.print_parts(opened, parts, with_environments=not words)


@command.command()
@click.argument("old", metavar="A")
@click.argument("new", metavar="B")
@click.option(
    "--bom",
    type=FILE,
    metavar="FILE",
    help="Also rate this design by both libraries. The options below apply to it.",
)
@click.option(
    "-m",
    "--method",
    type=click.Choice(["count", "stress"], case_sensitive=False),
    help="Parts count or parts stress.  [default: count]",
)
@click.option("-e", "--environment", metavar="ENV", help="GB, GF, GM, ...  [default: GB]")
@click.option("-t", "--temperature", type=float, metavar="CELSIUS", help="Ambient.")
@click.option("--quality", metavar="LEVEL", help="Part quality.  [default: commercial]")
@reading_options
@json_option
def diff(old: str, new: str, bom: Path | None, as_json: bool, **settings: Any) -> None:
    """Which constants, formulas and defaults differ between libraries A and B.

    Each is ID, ID@VERSION or a folder.

    \b
    Example:
      predict library diff mil-hdbk-217f-n2 commercial-parts --bom bom.xlsx -m stress
    """
    from predict.jobs.library import diff_libraries, effect_on_design
    from predict.report import library_diff
    from predict.report.console import working

    given = {name: value for name, value in settings.items() if value is not None}
    if given and bom is None:
        flag = Place(subject=f"--{next(iter(given)).replace('columns', 'column')}")
        raise refusal("this applies to a design, and none is named.", "Add --bom FILE.", flag)
    with working("Comparing the libraries"):
        differences = diff_libraries(old, new)
        effect = effect_on_design(bom, old, new, **given) if bom else None
    if as_json:
        _print_json(library_diff.diff_json(differences, effect))
    else:
        library_diff.print_diff(differences, effect)


@command.command()
@click.argument("name", required=False, metavar="[LIBRARY]")
@_library_option
@json_option
@click.pass_context
def check(ctx: click.Context, name: str | None, library: str | None, as_json: bool) -> None:
    """Validate a library, run its examples, and recompute its parts-count rates.

    Exits with 1 on any finding, and with 2 if the library cannot be loaded.

    \b
    Examples:
      predict library check
      predict library check my-library/
    """
    from predict.jobs.library import check_library
    from predict.report import library_check
    from predict.report.console import working

    if name is not None and library not in (None, name):
        raise refusal("two libraries are named.", "Name one.", Place(subject="--library"))
    with working("Checking the library"):
        result = check_library(library if name is None else name)
    if as_json:
        _print_json(library_check.check_json(result))
    else:
        library_check.print_check(result)
    if result.findings:
        ctx.exit(FINDINGS)
