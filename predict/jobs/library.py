"""The `library` commands, and the one way in which the other commands open a library."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from partlib import Library, LibraryError, load_library
from partlib.catalogue import DEFAULT_LIBRARY
from predict.errors import Place, refusal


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
