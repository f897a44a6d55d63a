import textwrap

import pytest
import xlsxwriter

from predict.bom.read import read_bom


@pytest.fixture
def bom_of(tmp_path):
    """Read a BOM from indented text."""

    def read(text, encoding="utf-8", **options):
        path = tmp_path / "bom.csv"
        path.write_bytes(textwrap.dedent(text).removeprefix("\n").encode(encoding))
        return read_bom(path, **options)

    return read


@pytest.fixture
def xlsx(tmp_path):
    """Write sheets of rows. `finish` gets each worksheet, for what plain rows cannot say."""

    def write(sheets, finish=None):
        path = tmp_path / "book.xlsx"
        with xlsxwriter.Workbook(path) as book:
            for name, rows in (sheets if isinstance(sheets, dict) else {"Sheet1": sheets}).items():
                sheet = book.add_worksheet(name)
                for index, row in enumerate(rows):
                    sheet.write_row(index, 0, row)
                if finish:
                    finish(sheet)
        return path

    return write
