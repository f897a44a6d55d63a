"""The workbook as a file: what it stores, how it marks things, and Excel's own rules."""

import csv
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest

from partlib import excel
from predict.errors import InputError
from predict.jobs.run import run
from predict.jobs.save import save
from predict.report import workbook_cells

BOMS = Path(__file__).parents[2] / "boms"
EXCEL_2007 = set(
    "ABS AND BINOMDIST CHOOSE COUNT COUNTA COUNTIF EXACT EXP HLOOKUP IF IFERROR INDEX INT ISERROR "
    "ISNUMBER LEFT LEN LN LOG10 MATCH MAX MIN NA NORMSDIST NOT OR POISSON PRODUCT ROUND ROW SQRT "
    "SUM SUMIF SUMPRODUCT".split()
)
TWO_PARTS = "Ref,Description,Part Type\nC1,100 nF,capacitor.cdr\nR1,,resistor.rm\n"


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    path = tmp_path_factory.mktemp("workbook") / "system.xlsx"
    prediction = run(BOMS / "power-system.toml", target_reliability=0.96, derating="ecss")
    save(prediction, path)
    return prediction, path


def opened(prediction, folder, data_only=True):
    save(prediction, folder / "out.xlsx")
    return openpyxl.load_workbook(folder / "out.xlsx", data_only=data_only)


def parts(book):
    header, *rows = book["Parts"].iter_rows()
    return [{title.value: cell for title, cell in zip(header, row, strict=True)} for row in rows]


def test_a_viewer_that_does_not_calculate_sees_the_run(example):
    prediction, path = example
    book = openpyxl.load_workbook(path, data_only=True)
    assert book.sheetnames[:7] == "Summary Settings Parts Blocks Allocation Derating Basis".split()
    summary = {row[0]: row[1] for row in book["Summary"].values}
    assert summary["MTBF (h)"] == pytest.approx(prediction.mtbf_hours, rel=1e-12)
    rates = [row["FPMH"].value for row in parts(book) if row["Status"].value == "rated"]
    assert rates == pytest.approx(prediction.lines["fpmh"].dropna().tolist(), rel=1e-12)
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "e"]
    basis = str(list(book["Basis"].values))
    assert all(each.sha256 in basis for each in (prediction.library, *prediction.project.files))
    assert "does not recalculate" in book["Derating"]["A1"].value
    assert book["Parts"].freeze_panes == "C2"
    assert book["Parts"].auto_filter.ref.endswith(str(len(prediction.lines) + 1))
    assert "xl/charts/chart1.xml" in zipfile.ZipFile(path).namelist()


def test_formulas_and_names_keep_to_excels_rules(example):
    book = openpyxl.load_workbook(example[1])
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    formulas = [cell.value for cell in cells if cell.data_type == "f"]
    assert max(map(len, formulas)) <= 8192
    assert max(len(text) for each in formulas for text in re.findall('"([^"]*)"', each)) <= 255
    bare = re.sub('"[^"]*"', "", " ".join(formulas))
    assert set(re.findall(r"([\w.]+)\(", bare)) <= EXCEL_2007
    assert not [
        name for name in book.defined_names if re.fullmatch(r"(?i)[a-z]{1,3}\d+|[rc]", name)
    ]


def test_no_formula_of_parts_names_another_row_so_that_it_can_be_sorted(example):
    for row in openpyxl.load_workbook(example[1])["Parts"].iter_rows(min_row=2):
        own = " ".join(re.sub('"[^"]*"', "", cell.value) for cell in row if cell.data_type == "f")
        assert set(re.findall(r"\b[A-Z]{1,3}(\d+)\b(?!\()", own)) <= {str(row[0].row)}


def test_given_inferred_and_assumed_values_differ(write, tmp_path):
    text = "Ref,Description,rated_voltage\nC1,Ceramic capacitor 100 nF X7R,50\n"
    [row] = parts(opened(run(write("bom.csv", text), method="stress"), tmp_path))
    given, inferred = row["rated_voltage (V)"], row["capacitance (µF)"]
    assert (given.value, given.font.italic) == (50, False)
    assert (inferred.value, inferred.font.italic) == (0.1, True)
    assert (row["Assumed"].value, row["stress (ratio)"].value) == ("stress ", None)


def test_an_incomplete_result_is_an_upper_bound_and_meets_no_target(write, tmp_path):
    book = opened(run(write("bom.csv", TWO_PARTS + "Z1,whatsit,\n"), target_mtbf=1), tmp_path)
    summary = {row[0]: row[1] for row in book["Summary"].values}
    assert "MTBF, upper bound (h)" in summary
    assert summary["Verdict on the target"] == "not shown"
    for sheet, cell in (("Summary", "A3"), ("Blocks", "A1"), ("Allocation", "A1")):
        assert book[sheet][cell].value.startswith("Incomplete: 1 of the lines")
    assert parts(book)[2]["Status"].value == "not rated"
    assert any(row[:2] == ("Not rated", "Z1 (line 3)") for row in book["Basis"].values)


def test_with_no_line_rated_the_mtbf_is_unknown(write, tmp_path):
    bom = write("bom.csv", "Ref,Quantity,Description\nZ1,1,whatsit\n")
    summary = {
        row[0]: row[1] for row in opened(run(bom, target_mtbf=1), tmp_path)["Summary"].values
    }
    assert summary["MTBF, upper bound (h)"] == "unknown"


def test_users_text_stays_text(tmp_path):
    texts = ["=1+1", "{=A1}", "+A1", "@A1", "https://example.com", "<r><t>x</t></r>", "a & <b>"]
    with (tmp_path / "bom.csv").open("w", newline="", encoding="utf-8") as stream:
        rows = [(f"R{at}", "resistor.rm", text, text) for at, text in enumerate(texts, 1)]
        csv.writer(stream).writerows([("Ref", "Part Type", "Description", "Assembly"), *rows])
    settings = {"project": "=2+2", "author": "a\x07b", "derating": "ecss", "target_mtbf": 1}
    phases = [{"name": "=3+3\x01\x01\x01\x01\x01\x01\x01", "share": 1}]
    book = opened(run(tmp_path / "bom.csv", phases=phases, **settings), tmp_path, data_only=False)
    assert [row["Description"].value for row in parts(book)] == texts
    for cell in (cell for sheet in book for row in sheet.iter_rows() for cell in row):
        assert cell.hyperlink is None
        if cell.data_type == "f":
            assert not re.search(r"^=(1\+1|2\+2|3\+3|\+?A1$)|example", cell.value)
    assert book["Summary"]["A1"].value == "=2+2"


def test_the_same_inputs_give_the_same_bytes(write, tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    bom = write("bom.csv", TWO_PARTS)
    for name in ("a.xlsx", "b.xlsx"):
        save(run(bom, method="stress"), tmp_path / name)
    assert (tmp_path / "a.xlsx").read_bytes() == (tmp_path / "b.xlsx").read_bytes()
    assert b"1970-01-02" in zipfile.ZipFile(tmp_path / "a.xlsx").read("docProps/core.xml")


def test_a_line_too_large_for_excel_keeps_its_rate_and_is_marked(write, tmp_path, monkeypatch):
    monkeypatch.setattr(excel, "MOST_CHARACTERS", 100)
    prediction = run(write("bom.csv", TWO_PARTS))
    book = opened(prediction, tmp_path, data_only=False)
    row = parts(book)[0]
    assert row["Note"].value.startswith("Does not recalculate")
    assert row["FPMH each"].value == pytest.approx(prediction.lines["fpmh_each"][0])
    assert book["Summary"]["A4"].value.startswith("2 lines kept the run's rate")


def test_too_many_rows_are_refused_and_nothing_is_left(write, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook_cells, "MOST_ROWS", 2)
    prediction = run(write("bom.csv", TWO_PARTS))
    with pytest.raises(InputError, match="limit of 2 rows"):
        save(prediction, tmp_path / "out.xlsx")
    assert [path.name for path in tmp_path.iterdir()] == ["bom.csv"]
