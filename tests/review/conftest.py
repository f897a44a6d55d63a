import openpyxl
import pytest

import predict
from predict.report.run_json import result_lines


class Editor:
    """Changes a review workbook as a user would: by designator and header."""

    def __init__(self, path):
        self.path, self.book = path, openpyxl.load_workbook(path)
        self.sheet = self.book.active
        rows = self.sheet.iter_rows()
        self.header = next(row for row in rows if any(c.value == "predict: Status" for c in row))

    def column(self, header):
        return next(cell.column for cell in self.header if cell.value == header)

    def row(self, text):
        return next(c.row for row in self.sheet.iter_rows() for c in row if c.value == text)

    def cell(self, text, header):
        return self.sheet.cell(self.row(text), self.column(f"predict: {header}"))

    def set(self, text, header, value):
        self.cell(text, header).value = value
        return self

    def reverse_rows(self):
        body = list(self.sheet.iter_rows(min_row=self.header[0].row + 1))
        values = [[cell.value for cell in row] for row in reversed(body)]
        for cells, row in zip(body, values, strict=True):
            for cell, value in zip(cells, row, strict=True):
                cell.value = value
        return self

    def save(self):
        self.book.save(self.path)
        return self.path


@pytest.fixture
def editor():
    return Editor


@pytest.fixture
def reviewed(tmp_path, write):
    """Review a BOM, given as a path or as CSV text, and open the workbook."""

    def review(bom, name="review.xlsx", **settings):
        source = write("bom.csv", bom) if isinstance(bom, str) else bom
        predict.review(source, tmp_path / name, **settings)
        return Editor(tmp_path / name)

    return review


@pytest.fixture
def result():
    """A run's lines as in its JSON, by their designators, without where they stand."""

    def run(path, **settings):
        places = ("file", "sheet", "block", "row")
        return {
            " ".join(line["refs"]): {key: line[key] for key in line if key not in places}
            for line in result_lines(predict.run(path, **settings))
        }

    return run
