"""The one error that unusable input raises: where, why, and what to do about it."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

MOST_PROBLEMS_SHOWN = 20


def column_letters(index: int) -> str:
    """The spreadsheet name of a column counted from 0: 0 is A, 26 is AA."""
    letters = ""
    index += 1
    while index:
        index, last = divmod(index - 1, 26)
        letters = chr(ord("A") + last) + letters
    return letters


@dataclass(frozen=True)
class Place:
    """Somewhere in the user's input. `row` counts from 1 and `column` from 0."""

    file: str = ""
    sheet: str | None = None
    row: int | None = None
    column: int | None = None
    subject: str = ""  # a designator, a block's name or a flag

    @property
    def cell(self) -> str:
        if self.row is None or self.column is None:
            return ""
        return f"{column_letters(self.column)}{self.row}"

    def __str__(self) -> str:
        within = f"cell {self.cell}" if self.cell else f"row {self.row}" if self.row else ""
        sheet = f'sheet "{self.sheet}"' if self.sheet else ""
        where = ", ".join(part for part in (self.file, sheet, within) if part)
        if where and self.subject:
            return f"{where} ({self.subject})"
        return where or self.subject


@dataclass(frozen=True)
class Problem:
    """One fault in the input. `cause` starts in lower case; both texts end with a full stop."""

    place: Place
    cause: str
    mend: str = ""

    def __str__(self) -> str:
        where = str(self.place)
        first = f"{where}: {self.cause}" if where else self.cause
        return f"{first}\n  {self.mend}" if self.mend else first


class InputError(ValueError):
    """The input cannot be used. Holds every problem found, so that one run shows them all."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        shown = [str(problem) for problem in self.problems[:MOST_PROBLEMS_SHOWN]]
        if len(self.problems) > len(shown):
            shown.append(f"... and {len(self.problems) - len(shown):,} more.")
        return "\n".join(shown)


def refusal(cause: str, mend: str = "", place: Place | None = None) -> InputError:
    """An error with a single problem, to raise."""
    return InputError(Problem(place or Place(), cause, mend))


def raise_if_any(problems: Iterable[Problem]) -> None:
    found = tuple(dict.fromkeys(problems))
    if found:
        raise InputError(*found)


def listed(names: Iterable[str], most: int = 8) -> str:
    """The first few of some names, for a message."""
    every = list(names)
    more = f" and {len(every) - most:,} more" if len(every) > most else ""
    return ", ".join(every[:most]) + more


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """'Did you mean ...? ' for the nearest known names, or nothing where none is near."""
    by_folded = {name.casefold(): name for name in known}
    near = get_close_matches(word.casefold()[:100], by_folded, n=3)
    return f"Did you mean {' or '.join(by_folded[name] for name in near)}? " if near else ""
