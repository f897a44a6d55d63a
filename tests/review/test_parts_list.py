import csv

import openpyxl
import pytest
import xlsxwriter

import predict

BOM = """Ref,Description,MPN
R1,Resistor 1k 0603,AB-1
D1,Diode,AB-2
U1,Module,AB-3
C1,MLCC 1uF,
R2,Resistor 2k 0603,AB-4
R3,Resistor 2k 0603,AB-4
"""


@pytest.fixture
def corrected(reviewed):
    book = reviewed(BOM, method="stress")
    book.set("R1", "Rated Power (W)", 0.125).set("R1", "Power (W)", 0.01)
    book.set("D1", "Part Type", "diode.tvs").set("U1", "MTBF (h)", 500_000)
    book.set("U1", "Source", "@maker").set("C1", "Confirmed", "yes")
    return book.set("R2", "Rated Power (W)", 0.2).set("R3", "Rated Power (W)", 0.25).save()


def check_reused(result, bom, parts):
    lines = result(bom, method="stress", parts=parts)
    assert lines["R1"]["inputs"]["rated_power"] == {"value": 0.125, "origin": "parts"}
    assert "power" not in lines["R1"]["stated"]
    assert (lines["D1"]["part_type"], lines["D1"]["type_origin"]) == ("diode.tvs", "parts")
    assert lines["U1"]["fpmh"] == pytest.approx(2)
    assert lines["R2"]["inputs"]["rated_power"]["origin"] == "inferred"


@pytest.mark.parametrize("name", ["parts.csv", "parts.xlsx"])
def test_a_new_list(corrected, name, result, tmp_path):
    parts = tmp_path / name
    done = predict.review(corrected, save_parts=parts)
    assert done.saved_parts == ("AB-1", "AB-2", "AB-3")
    told = " ".join(done.warnings)
    assert all(word in told for word in ("number: C1", "AB-4 (rated_power)", "application: power"))
    check_reused(result, tmp_path / "bom.csv", parts)
    before = parts.read_bytes()
    assert predict.review(corrected, save_parts=parts).saved_parts == ()
    assert parts.read_bytes() == before


def test_extending_a_csv(corrected, result, write, tmp_path):
    text = "Shelf;MPN;Rated Power (mW);FIT Rate\n-3;ZZ*;62,5;\nB;ab-1;100;\nC;AB-3;;70\n"
    parts = write("parts.csv", text)
    done = predict.review(corrected, tmp_path / "next.xlsx", save_parts=parts, parts=parts)
    assert any("rated_power of AB-1 was 100" in warning for warning in done.warnings)
    rows = list(csv.reader(parts.read_text("utf-8-sig").splitlines(), delimiter=";"))
    assert [row[:4] for row in rows[1:4]] == [
        ["-3", "ZZ*", "62,5", ""],
        ["B", "ab-1", "0,125 W", ""],
        ["C", "AB-3", "", ""],
    ]
    assert "'@maker" in rows[3]
    check_reused(result, tmp_path / "bom.csv", parts)


def test_extending_a_workbook(corrected, result, tmp_path):
    parts = tmp_path / "parts.xlsx"
    with xlsxwriter.Workbook(parts) as book:
        sheet = book.add_worksheet("Approved")
        sheet.write_row("B2", ["Part Number", "Rated Voltage", "Buyer"])
        sheet.write_row("B3", ["AB-4", None, "Stores"])
        sheet.write_formula("C3", "=3*25", None, 75)
    predict.review(corrected, save_parts=parts)
    sheet = openpyxl.load_workbook(parts)["Approved"]
    assert [sheet[cell].value for cell in ("C3", "D3", "B4")] == ["=3*25", "Stores", "AB-1"]
    check_reused(result, tmp_path / "bom.csv", parts)
    assert result(tmp_path / "bom.csv", parts=parts)["R2"]["stated"]["rated_voltage"] == 75


def test_another_file_is_left_alone(corrected, write):
    other = write("other.csv", "Time,Failed\n100,yes\n")
    with pytest.raises(predict.InputError, match="Part Number"):
        predict.review(corrected, save_parts=other)
    assert other.read_text() == "Time,Failed\n100,yes\n"


def test_a_list_of_one_column_grows_with_commas(corrected, write):
    parts = write("parts.csv", "Part Number\nZZ-1\n")
    predict.review(corrected, save_parts=parts)
    assert parts.read_text("utf-8-sig").startswith("Part Number,")


def test_a_name_that_is_too_long(corrected, cli, tmp_path):
    assert cli("review", corrected, "--save-parts", tmp_path / f"{'x' * 400}.csv").exit_code == 2
    assert cli("template", tmp_path / f"{'x' * 400}.xlsx").exit_code == 2
