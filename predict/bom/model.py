"""What reading a BOM gives: its lines, and every value with the cell it came from."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from predict.errors import Place
from predict.files import InputFile

Origin = Literal["bom", "parts", "inferred", "setting", "default"]
NOT_GIVEN = -1


@dataclass(frozen=True)
class Source:
    """One column of one file, or one way of inferring a value."""

    origin: Origin
    file: str = ""
    sheet: str | None = None
    column: int | None = None
    unit: str = ""  # as the header states it; applies to cells that hold a bare number
    note: str = ""  # for an inferred value, from what: "the footprint"


@dataclass(frozen=True)
class Given:
    """What is known of one input, for every line of a BOM.

    `cells` holds a float, a stripped text or None for each line. Texts keep their own unit, since
    only the model knows which unit it wants. `source_of` indexes `sources`, or is NOT_GIVEN where
    the cell is None. `rows` holds the row in the source's file.
    """

    cells: NDArray[np.object_]
    source_of: NDArray[np.int32]
    rows: NDArray[np.int64]
    sources: tuple[Source, ...]

    @classmethod
    def from_source(
        cls, source: Source, cells: NDArray[np.object_], rows: NDArray[np.int64] | None = None
    ) -> "Given":
        source_of = np.where(pd.isna(cells), NOT_GIVEN, 0).astype(np.int32)
        rows = np.zeros(len(cells), np.int64) if rows is None else rows
        return cls(cells, source_of, rows, (source,))

    @property
    def present(self) -> NDArray[np.bool_]:
        return self.source_of != NOT_GIVEN

    def over(self, weaker: "Given | None") -> "Given":
        """These values, with the gaps filled from a weaker source."""
        if weaker is None:
            return self
        own = self.present
        shifted = np.where(weaker.present, weaker.source_of + len(self.sources), NOT_GIVEN)
        return Given(
            np.where(own, self.cells, weaker.cells),
            np.where(own, self.source_of, shifted).astype(np.int32),
            np.where(own, self.rows, weaker.rows),
            self.sources + weaker.sources,
        )

    def only(self, kept: NDArray[np.bool_]) -> "Given":
        """The values of some lines, and none for the others."""
        source_of = np.where(kept, self.source_of, NOT_GIVEN).astype(np.int32)
        return Given(np.where(kept, self.cells, np.array(None)), source_of, self.rows, self.sources)

    def take(self, lines: NDArray[np.intp]) -> "Given":
        return Given(self.cells[lines], self.source_of[lines], self.rows[lines], self.sources)

    def source(self, line: int) -> Source:
        return self.sources[self.source_of[line]]

    def place(self, line: int, subject: str = "") -> Place:
        source = self.source(line)
        row = int(self.rows[line]) or None
        return Place(source.file, source.sheet, row, source.column, subject)


@dataclass(frozen=True)
class ColumnUse:
    """Which column was taken for what."""

    index: int
    header: str
    name: str  # canonical: "Quantity", "Part Number", "rated_voltage"
    by: Literal["header", "content", "setting"]
    set_unit: str = ""  # as in --column "K=power (mW)"; it beats the header's


@dataclass(frozen=True)
class Bom:
    """One BOM table as read.

    `lines` has a RangeIndex and one row a line. A partly fitted row gives two lines with the same
    `row`. Its texts are "" where empty, and its columns are:

    - `row`: in the sheet, from 1
    - `refs`: a tuple of designators, ranges written out
    - `quantity`: an int, per board, multiplied through the levels above it
    - `fitted`: bool
    - `assembly`: nested names joined by "/"
    - `description`, `value`, `footprint`, `part_number`, `manufacturer`, `library_name`
    - `notes`: other text that may tell what the part is (category, comment, section heading)
    - `problem`: why the line cannot be counted, such as a quantity that is no whole number

    `given` holds the other columns under snake-case names: `part_type`, `quality`, `environment`,
    `failure_rate`, `mtbf`, `source`, the shared model inputs, and every column that was not taken
    for anything, in case a model has an input of that name.
    """

    file: InputFile
    sheet: str | None  # None for a text file
    sheets_left: tuple[str, ...]
    header_row: int | None
    columns: tuple[ColumnUse, ...]
    lines: pd.DataFrame
    given: Mapping[str, Given]
    warnings: tuple[str, ...]
