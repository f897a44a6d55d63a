"""The raw entries of a folder, laid over those of the folders that it extends."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

from partlib.folder import Folder
from partlib.merge import merged


class Layers:
    def __init__(self, folders: Sequence[Folder]) -> None:
        """The base comes first."""
        self.folders = tuple(folders)
        self._merged: dict[tuple[str, str], dict[str, Any] | None] = {}

    def entries(self, kind: str, mention: str = "") -> dict[str, dict[str, Any]]:
        """The entries of a kind. With `mention`, those that lack that text may be left out."""
        if len(self.folders) == 1:
            return {name: raw for name, (raw, _) in self.folders[0].entries(kind, mention).items()}
        names = [name for folder in self.folders for name in folder.entries(kind, mention)]
        return {name: self.entry(kind, name) or {} for name in dict.fromkeys(names)}

    def entry(self, kind: str, name: str) -> dict[str, Any] | None:
        if (kind, name) not in self._merged:
            found = [each[0] for folder in self.folders if (each := folder.entry(kind, name))]
            self._merged[kind, name] = reduce(merged, found) if found else None
        return self._merged[kind, name]

    def where(self, kind: str, name: str) -> str:
        """The file and key of an entry, in the topmost folder that has it."""
        for folder in reversed(self.folders):
            if found := folder.entry(kind, name):
                return f"{folder.path / found[1]}, {kind}.{name}"
        return f"{self.folders[-1].path}, {kind}.{name}"
