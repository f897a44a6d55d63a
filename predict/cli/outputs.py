"""The files that -o names: checked before the work, and written all or not at all."""

from collections.abc import Callable, Sequence
from pathlib import Path

from predict.errors import InputError, Problem, raise_if_any


def check_outputs(outputs: Sequence[Path], suffixes: Sequence[str], inputs: Sequence[Path]) -> None:
    from predict.files import check_output

    problems: list[Problem] = []
    for path in outputs:
        try:
            check_output(path, suffixes, inputs)
        except InputError as error:
            problems += error.problems
    raise_if_any(problems)


def write_outputs(outputs: Sequence[Path], write: Callable[[Path], None]) -> None:
    from predict.files import all_or_none
    from predict.report.console import working

    with all_or_none(outputs):
        for path in outputs:
            with working(f"Writing {path.name}"):
                write(path)
