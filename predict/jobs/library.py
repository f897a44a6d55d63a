"""The `library` commands, and the one way in which the other commands open a library."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from partlib import Library, LibraryError, load_library
from partlib.catalogue import DEFAULT_LIBRARY
from partlib.library import PartType
from predict.errors import Place, refusal

if TYPE_CHECKING:  # every run imports this module, and needs none of these
    from partlib.check import LibraryCheck
    from partlib.diff import LibraryDiff
    from predict.report.library_diff import DesignEffect


@contextmanager
def library_faults() -> Iterator[None]:
    """Turns a LibraryError raised inside into the InputError that every command reports."""
    try:
        yield
    except LibraryError as error:
        raise refusal(error.cause, error.mend, Place(file=error.where)) from None


def open_library(name: str | Path | None = None) -> Library:
    """The library `ID`, `ID@VERSION` or in a folder; the handbook where none is named."""
    with library_faults():
        return load_library(DEFAULT_LIBRARY if name is None else name)


def find_part_types(library: Library, text: str | None) -> list[PartType]:
    """Those that the text names or describes; all of them without one."""
    from partlib.search import by_section, search

    with library_faults():
        return search(library, text) if text else by_section(library)


def check_library(name: str | Path | None = None) -> "LibraryCheck":
    """Validate a library, run its examples and audit its parts-count rates."""
    from partlib.check import check

    with library_faults():
        return check(open_library(name))


def diff_libraries(old: str | Path, new: str | Path) -> "LibraryDiff":
    """Every constant, formula and default that differs between two libraries."""
    from partlib.diff import diff

    with library_faults():
        return diff(open_library(old), open_library(new))


def effect_on_design(bom: Path, old: str, new: str, **settings: Any) -> "DesignEffect":
    """The same design, with the same settings, rated by each of two libraries."""
    from predict.jobs.run import run
    from predict.report.library_diff import design_effect

    return design_effect(bom, *(run(bom, library=name, **settings) for name in (old, new)))
