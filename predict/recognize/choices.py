"""Fit inferred words and package cells to the choices that a library's models offer."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from partlib.library import Library
from partlib.model import Input
from predict.bom.grid import as_text
from predict.bom.model import Given
from predict.errors import did_you_mean
from predict.recognize.packages import find_package
from predict.recognize.words import fold

# Facts that are worth showing even where no model asks for them.
_DESCRIPTIVE = ("mounting", "dielectric")


def _input(library: Library, part_id: str, name: str) -> Input | None:
    part = library.part_type(part_id) if part_id else None
    return part.inputs.get(name) if part else None


def spelt_for(library: Library, part_id: str, name: str, text: str) -> str | None:
    """An inferred word as the part's model spells it. None if the model would not know it."""
    wanted = _input(library, part_id, name)
    if wanted is None:
        return text if name in _DESCRIPTIVE else None
    return wanted.choice_for(text)


def is_package_class(text: str, library: Library) -> bool:
    wanted = _input(library, "ic.digital", "package")
    return bool(wanted and wanted.choice_for(text)) and not find_package(fold(text))


def package_classes(
    package: Given, lines: pd.DataFrame, library: Library
) -> tuple[Given, list[str]]:
    """The cells as classes of each line's model, with their own origins, and the warnings.

    A footprint's name gives way to its class. Any other cell is dropped, with a warning if it
    looks like a misspelt class.
    """
    unread: dict[str, None] = {}

    @cache
    def class_of(part_id: str, text: str) -> str | None:
        wanted = _input(library, part_id, "package")
        if wanted is None:
            return None
        if not wanted.is_choice:
            return text
        if wanted.choice_for(text):
            return wanted.choice_for(text)
        if named := find_package(fold(text[:100])):
            return wanted.choice_for(named.name) or wanted.choice_for(named.handbook_class)
        if near := did_you_mean(text, wanted.entry.choices):
            unread[f'The package "{text[:40]}" is not known, and is not used. {near}'.strip()] = (
                None
            )
        return None

    pairs = zip(lines["part_type"].tolist(), package.cells.tolist(), strict=True)
    classes = [None if cell is None else class_of(part, as_text(cell)) for part, cell in pairs]
    cells = np.array(classes, object)
    return replace(package, cells=cells).only(~pd.isna(cells)), list(unread)
