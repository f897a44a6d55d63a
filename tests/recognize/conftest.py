import pytest

import partlib
from predict.bom.read import read_bom, read_keyed_table
from predict.recognize.design import recognize


class Recognised:
    """A Design, looked up by designator."""

    def __init__(self, design):
        self.design, self.lines, self.warnings = design, design.lines, design.warnings
        self._index = {ref: line for line, refs in enumerate(design.lines["refs"]) for ref in refs}

    def __getitem__(self, ref):
        return self.lines.iloc[self._index[ref]]

    def input(self, ref, name):
        """The value and its origin, or None."""
        given, line = self.design.given.get(name), self._index[ref]
        if given is None or not given.present[line]:
            return None
        return given.cells[line], given.source(line).origin

    def place(self, ref, name):
        return self.design.given[name].place(self._index[ref])


@pytest.fixture(scope="session")
def handbook():
    return partlib.load_library("mil-hdbk-217f-n2")


@pytest.fixture
def recognised(write, handbook):
    """Recognise a BOM, a parts list and a stresses table, each given as CSV text."""

    def run(bom, *, parts=None, stresses=None, library=handbook):
        parts = parts and read_keyed_table(write("parts.csv", parts), "part_number")
        stresses = stresses and read_keyed_table(write("stresses.csv", stresses), "ref")
        read = read_bom(write("bom.csv", bom))
        return Recognised(recognize(read, library, parts=parts, stresses=stresses))

    return run
