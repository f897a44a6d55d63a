"""The error of a library that cannot be used."""

from collections.abc import Iterable
from difflib import get_close_matches


class LibraryError(ValueError):
    """`where` names the file and the key; `cause` and `mend` are whole sentences."""

    def __init__(self, where: str, cause: str, mend: str = "") -> None:
        super().__init__(where, cause, mend)
        self.where, self.cause, self.mend = where, cause, mend

    def __str__(self) -> str:
        first = f"{self.where}: {self.cause}" if self.where else self.cause
        return f"{first}\n  {self.mend}" if self.mend else first


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """'Did you mean ...? ' for the nearest known names, or nothing where none is near."""
    by_folded = {name.casefold(): name for name in known}
    near = get_close_matches(word.casefold()[:100], by_folded, n=3)
    return f"Did you mean {' or '.join(by_folded[name] for name in near)}? " if near else ""
