"""The terminal. Users' text is printed as it is: never as markup, never as control codes."""

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

PIPE_WIDTH = 100
MOST_WARNINGS = 10

# The last two ranges would reverse the order of the rest of the line.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """rich would exit with 1, which here means that a target was missed."""
        raise BrokenPipeError


def console(*, stderr: bool = False) -> Console:
    screen = _Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    if not screen.is_terminal:
        screen.width = max(screen.width, PIPE_WIDTH)
    return screen


def plain(text: object, style: str = "") -> Text:
    shown = _CONTROL.sub(" ", str(text))
    if not shown.isascii() and getattr(sys.stdout, "errors", "") == "spell_out":
        # Now, so that a table is laid out for "lambda" where the code page has no λ.
        shown = shown.encode(sys.stdout.encoding, "spell_out").decode(sys.stdout.encoding)
    return Text(shown, style=style)


def table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> Table:
    """A header that starts with ">" marks a column of numbers, set to the right."""
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for header in headers:
        numbers = header.startswith(">")
        grid.add_column(
            plain(header.removeprefix(">")),
            justify="right" if numbers else "left",
            no_wrap=numbers,
            overflow="fold",
        )
    for row in rows:
        grid.add_row(*(cell if isinstance(cell, Text) else plain(cell) for cell in row))
    return grid


def warn(warnings: Iterable[str]) -> None:
    screen, every = console(stderr=True), list(warnings)
    if len(every) > MOST_WARNINGS + 1:
        every[MOST_WARNINGS:] = [f"{len(every) - MOST_WARNINGS:,} more; --json lists them all."]
    for warning in every:
        screen.print(plain("Warning: ", "yellow") + plain(warning), soft_wrap=True)


def announce(written: Iterable[Path], *, stderr: bool) -> None:
    for path in written:
        console(stderr=stderr).print(plain(f"Wrote {path}"), soft_wrap=True)


@contextmanager
def working(doing: str) -> Iterator[None]:
    """Show a spinner while the block runs, on a terminal only."""
    if not sys.stderr.isatty():
        yield
        return
    with console(stderr=True).status(plain(doing), spinner="line"):
        yield
