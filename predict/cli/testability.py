"""`predict testability`: fault coverage, troubleshooting trees, test selection and diagnosis."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from predict.cli.options import (
    FILE,
    SHARE,
    TARGET_MISSED,
    Command,
    json_option,
    output_option,
    rating_options,
    reading_options,
)
from predict.cli.outputs import check_outputs, write_outputs

_TREE_SUFFIXES = (".html", ".json")

_time_limit_option = click.option(
    "--time-limit",
    type=float,
    default=10.0,
    metavar="SECONDS",
    help="Stop searching after this long, with the best found.  [default: 10]",
)


def _model_options(command: Command) -> Command:
    bom_option = click.option(
        "--bom",
        type=FILE,
        metavar="FILE",
        help="Take the priors from this BOM's prediction, by the Ref column. "
        "The options below apply to it.",
    )
    return json_option(bom_option(rating_options(reading_options(command))))


@click.group("testability")
def command() -> None:
    """Fault coverage and diagnosis, weighted by failure rate.

    MATRIX is a table with a Fault column, a Prior column (or Ref, with --bom) and one column for
    each test, whose cells are the chance that the test fails under that fault. A signal-flow list
    (Component, Feeds, Test) may stand in its place.

    \b
    Example:
      predict testability analyze matrix.csv --bom bom.xlsx
    """


@command.command()
@click.argument("matrix", type=FILE)
@_model_options
def analyze(matrix: Path, as_json: bool, **options: Any) -> None:
    """Coverage, ambiguity groups, hidden faults and needless tests.

    \b
    Example:
      predict testability analyze matrix.csv --bom bom.xlsx -m stress
    """
    from predict.jobs.testability import analyze_testability
    from predict.report.console import working
    from predict.report.testability_text import analysis_lines

    with working("Analysing"):
        result = analyze_testability(matrix, **options)
    _print(result, analysis_lines, as_json)


@command.command()
@click.argument("matrix", type=FILE)
@click.option(
    "--round", "round_tests", is_flag=True, help="Take each imperfect test's likelier result."
)
@_time_limit_option
@output_option(*_TREE_SUFFIXES)
@_model_options
def sequence(matrix: Path, outputs: tuple[Path, ...], as_json: bool, **options: Any) -> None:
    """The troubleshooting tree of least expected cost.

    \b
    Example:
      predict testability sequence matrix.csv -o tree.html
    """
    from predict.files import write_text
    from predict.jobs.testability import sequence_tests
    from predict.report.console import announce, working
    from predict.report.testability_html import tree_html
    from predict.report.testability_json import outcome_json
    from predict.report.testability_text import tree_lines

    inputs = [matrix, *(value for value in options.values() if isinstance(value, Path))]
    check_outputs(outputs, _TREE_SUFFIXES, inputs)
    with working("Searching for the best tree"):
        result = sequence_tests(matrix, **options)
    check_outputs(outputs, _TREE_SUFFIXES, [file.path for file in result.inputs])

    def write(output: Path) -> None:
        as_page = output.suffix.lower() == ".html"
        write_text(output, tree_html(result) if as_page else outcome_json(result))

    write_outputs(outputs, write)
    _print(result, tree_lines, as_json)
    announce(outputs, stderr=as_json)


@command.command()
@click.argument("matrix", type=FILE)
@click.option("--detection", type=SHARE, help="The share of failures to detect, as 0.95 or 95%.")
@click.option("--isolation", type=SHARE, help="The share of failures to isolate to one fault.")
@_time_limit_option
@_model_options
def select(matrix: Path, as_json: bool, **options: Any) -> None:
    """The cheapest set of tests that meets coverage targets.

    Exits with 1 if they cannot be met.

    \b
    Example:
      predict testability select matrix.csv --detection 95% --isolation 80%
    """
    from predict.jobs.testability import select_tests
    from predict.report.console import working
    from predict.report.testability_text import selection_lines

    with working("Searching for the cheapest tests"), _solver_silenced():
        result = select_tests(matrix, **options)
    _print(result, selection_lines, as_json)
    if not result.met:
        raise click.exceptions.Exit(TARGET_MISSED)


@command.command()
@click.argument("matrix", type=FILE)
@click.argument("results", type=FILE)
@click.option("--top", default=10, metavar="N", help="How many sets to rank.  [default: 10]")
@click.option(
    "--appear",
    type=SHARE,
    help="A fault's chance to appear between two epochs.  [default: its prior]",
)
@click.option(
    "--clear", type=SHARE, help="A fault's chance to clear between two epochs.  [default: 0.1]"
)
@_time_limit_option
@_model_options
def diagnose(matrix: Path, results: Path, as_json: bool, **options: Any) -> None:
    """The most probable faults, from passed and failed tests.

    RESULTS has the columns Test and Result (pass or fail), and Epoch for a series.

    \b
    Example:
      predict testability diagnose matrix.csv results.csv
    """
    from predict.jobs import testability
    from predict.report.console import working
    from predict.report.testability_text import diagnosis_lines

    with working("Searching for the likeliest faults"):
        result = testability.diagnose(matrix, results, **options)
    _print(result, diagnosis_lines, as_json)


def _print(result: Any, summary: Callable[[Any], Any], as_json: bool) -> None:
    from predict.report.console import warn
    from predict.report.testability_json import outcome_json
    from predict.report.testability_text import show

    warn(result.warnings)
    if as_json:
        click.echo(outcome_json(result), nl=False)
    else:
        show(summary(result))


@contextmanager
def _solver_silenced() -> Iterator[None]:
    """HiGHS now and then prints a debugging line from C++, which would spoil the JSON."""
    import ctypes

    stdout = 1
    kept = os.dup(stdout)
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), stdout)
        yield
    finally:
        # On a pipe the line waits in C's own buffer, and would come out at exit.
        ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush(None)
        os.dup2(kept, stdout)
        os.close(kept)
