import math

import openpyxl
import pytest

import predict


def fill(sheet, *rows):
    headers = [cell.value for cell in sheet[1]]
    for row in rows:
        sheet.append({headers.index(header) + 1: value for header, value in row.items()})


@pytest.fixture
def blank(cli, tmp_path):
    assert cli("template", tmp_path / "blank.xlsx").exit_code == 0
    return tmp_path / "blank.xlsx"


def test_filled_in_it_runs_and_can_be_reviewed(blank, write, result, reviewed):
    book = openpyxl.load_workbook(blank)
    capacitor = {"Ref": "C1", "Part Type": "capacitor.cdr", "Applied Voltage (V)": 16}
    fill(
        book["BOM"],
        {"Ref": "R1-R4", "Description": "Resistor 0603"},
        capacitor | {"Rated Voltage (V)": 50},
    )
    book.save(blank)
    plain = write(
        "plain.csv",
        "Ref,Description,Part Type,Applied Voltage,Rated Voltage\n"
        "R1-R4,Resistor 0603,,,\nC1,,capacitor.cdr,16,50\n",
    )
    assert result(blank) == result(plain)
    assert result(reviewed(blank, method="stress").path) == result(plain, method="stress")


def test_every_column_is_understood(blank):
    book = openpyxl.load_workbook(blank)
    fill(book["BOM"], {"Ref": "R1", "Description": "Resistor"})
    book.save(blank)
    (bom,) = predict.run(blank).project.boms
    assert len({use.name for use in bom.columns}) == book["BOM"].max_column


def test_settings_and_blocks(blank, reviewed):
    book = openpyxl.load_workbook(blank)
    fill(book["BOM"], {"Ref": "U1", "Assembly": "psu", "Failure Rate": "100 FPMH"})
    pair = {"Name": "pair", "Kind": "parallel", "Of": "psu, psu"}
    fill(book["Blocks"], {"Name": "psu", "Assembly": "psu"}, pair)
    next(row for row in book["Settings"] if row[0].value == "mission")[1].value = "10000 h"
    book.save(blank)
    for path in (blank, reviewed(blank).path):
        assert predict.run(path).reliability == pytest.approx(1 - (1 - math.exp(-1)) ** 2)


def test_another_library(boms, tmp_path):
    path = tmp_path / "own.xlsx"
    predict.template(path, library=boms / "own-library")
    book = openpyxl.load_workbook(path)
    types = next(cells for cells in book["Lists"].iter_cols() if cells[0].value == "Part Type")
    assert "resistor.rm" not in [cell.value for cell in types]
    fill(book["BOM"], {"Ref": "X1", "Part Type": types[1].value})
    book.save(path)
    assert predict.run(path).lines["part_type"].tolist() == [types[1].value]


def test_a_file_is_never_replaced(blank, cli):
    refused = cli("template", blank)
    assert (refused.exit_code, "exists" in refused.stderr) == (2, True)
