"""Every line of a prediction in one table, whichever BOM or block it belongs to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from predict.bom.model import NOT_GIVEN, Given, Source
from predict.recognize.model import Design

Lines = NDArray[np.intp]
MOST_REFS_NAMED = 3

LINE_COLUMNS = (
    "file sheet row refs quantity assembly block copies description value footprint part_number "
    "family kind part_type type_origin confidence evidence stand_in status problem reason"
).split()


@dataclass(frozen=True, eq=False)
class Inventory:
    """`lines` has the columns of `Design.lines`, and `file`, `sheet`, `block` and `copies`."""

    lines: pd.DataFrame
    given: Mapping[str, Given]

    def __len__(self) -> int:
        return len(self.lines)

    @classmethod
    def of(cls, design: Design, block: str | NDArray[np.object_], copies: int = 1) -> "Inventory":
        texts = {"file": design.bom.file.name, "sheet": design.bom.sheet or "", "block": block}
        index = design.lines.index
        columns = {name: pd.Series(text, index, dtype=object) for name, text in texts.items()}
        return cls(design.lines.assign(**columns, copies=float(copies)), design.given)

    def take(self, lines: Lines) -> "Inventory":
        given = {name: column.take(lines) for name, column in self.given.items()}
        return Inventory(self.lines.iloc[lines].reset_index(drop=True), given)

    def filled(
        self, name: str, value: float | str | NDArray[np.object_] | None, source: Source
    ) -> "Inventory":
        """With `value` on every line that has none of its own."""
        if value is None:
            return self
        weaker = Given.from_source(source, np.full(len(self), value, dtype=object))
        own = self.given.get(name)
        return self.with_given(name, own.over(weaker) if own else weaker)

    def with_given(self, name: str, column: Given) -> "Inventory":
        return replace(self, given={**self.given, name: column})

    def has(self, name: str) -> NDArray[np.bool_]:
        return self.given[name].present if name in self.given else np.zeros(len(self), bool)

    def label(self, line: int) -> str:
        return line_label(self.lines["refs"].iat[line], self.lines["row"].iat[line])


def line_label(refs: Sequence[str], row: int) -> str:
    """A short name for a line: its first designators, or else its row."""
    if not refs:
        return f"row {row}" if row else "board"
    if len(refs) > MOST_REFS_NAMED:
        return f"{refs[0]}, {refs[1]} +{len(refs) - 2}"
    return ", ".join(refs)


def joined(inventories: Sequence[Inventory]) -> Inventory:
    if len(inventories) == 1:
        return inventories[0]
    if not inventories:
        numeric = {"row": int, "quantity": int, "copies": float}
        empty = {name: pd.Series(dtype=numeric.get(name, object)) for name in LINE_COLUMNS}
        return Inventory(pd.DataFrame(empty), {})
    lines = pd.concat([each.lines for each in inventories], ignore_index=True)
    names = dict.fromkeys(name for each in inventories for name in each.given)
    return Inventory(lines, {name: _joined_column(inventories, name) for name in names})


def _joined_column(inventories: Sequence[Inventory], name: str) -> Given:
    cells, source_of, rows = [], [], []
    sources: tuple[Source, ...] = ()
    for each in inventories:
        blank = np.full(len(each), None, dtype=object)
        column = each.given.get(name) or Given.from_source(Source("default"), blank)
        cells.append(column.cells)
        source_of.append(np.where(column.present, column.source_of + len(sources), NOT_GIVEN))
        rows.append(column.rows)
        sources += column.sources
    codes = np.concatenate(source_of).astype(np.int32)
    return Given(np.concatenate(cells), codes, np.concatenate(rows), sources)


def groups(keys: NDArray[np.integer], lines: Lines) -> list[Lines]:
    """`lines` split by equal key, each group in its first order."""
    order = np.argsort(keys, kind="stable")
    return np.split(lines[order], np.flatnonzero(np.diff(keys[order])) + 1) if len(lines) else []
