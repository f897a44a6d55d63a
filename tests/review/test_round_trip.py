"""A review that is left alone changes nothing; the BOM itself is the oracle."""

import shutil
import subprocess

import openpyxl
import pytest
import xlsxwriter

import predict

SHAPES = {
    "partly fitted": 'Ref,Qty,Description\n"R1, R2 (DNP), R3",3,Resistor 1k 0603\nC1,1,MLCC 1uF\n',
    "wrapped": "Item\tQuantity\tReference\tPart\n1\t4\tC1,C2,\t100nF\n\t\tC3,C4\t\n2\t1\tR1\t10k\n",
    "headings": "Ref,Qty,Value\nR1,1,10k\nC1,1,1uF\n\nNot installed,,\nR2,1,1k\n",
    "levels": "Level,Ref,Qty,Description\n1,,2,Channel\n2,R1,1,Resistor 1k\n2,C1,1,MLCC 1uF\n"
    "1,D1,1,Zener diode\n",
    "no header": "R1,1,Resistor 10k 0603\nC1,1,Capacitor 1uF X7R 0805\nD1,1,Zener diode 5V1 SOD\n",
    "units row": "Ref;Description;Applied Power\n;;mW\nR1;Resistor 0603;12,5\nR2;Resistor 0805;3\n",
    "ratings": "Ref,Description,Voltage\nC1,MLCC 1uF,16\nC2,MLCC 100nF,50\n",
}


@pytest.mark.parametrize("shape", SHAPES)
def test_unedited_and_then_sorted(shape, reviewed, result, tmp_path):
    book = reviewed(SHAPES[shape], method="stress")
    for flags in (
        {"method": "count"},
        {"method": "stress", "environment": "GM", "quality": "space"},
    ):
        expected = result(tmp_path / "bom.csv", **flags)
        assert result(book.path, **flags) == expected
    assert result(book.reverse_rows().save(), **flags) == expected
    assert result(reviewed(book.path, "again.xlsx").path, **flags) == expected


def test_sorting_is_told_only_where_order_matters(reviewed):
    def warned(shape):
        path = reviewed(SHAPES[shape]).reverse_rows().save()
        return any("sorted or moved" in text for text in predict.run(path).warnings)

    assert warned("levels")
    assert not warned("partly fitted")


def test_flags_are_carried_and_beaten(boms, reviewed, result, tmp_path):
    (tmp_path / "elsewhere").mkdir()
    flags = {
        "method": "stress",
        "environment": "GF",
        "mission": "5 y",
        "board": 4,
        "columns": {"DNP": "ignore"},
        "parts": boms / "sensor-node-parts.csv",
        "stresses": boms / "sensor-node-stresses.csv",
    }
    book = reviewed(boms / "sensor-node.csv", "elsewhere/review.xlsx", **flags)
    assert book.cell("C1,C2", "Voltage (V)").value == "varies"
    assert result(book.path) == result(boms / "sensor-node.csv", **flags)
    assert predict.run(book.path).settings.mission == 5 * 8760
    again = reviewed(book.path, temperature=60)
    expected = result(boms / "sensor-node.csv", **flags | {"temperature": 60, "environment": "GM"})
    assert result(again.path, environment="GM") == expected


def users_workbook(path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("Board A")
        sheet.write("A1", "Our title", book.add_format({"bold": True}))
        rows = [["R1", 1, "Resistor 1k 0603"], ["R2-R4", 3, "Resistor 2k 0603"]]
        headers = [{"header": name} for name in ("Ref", "Qty", "Description")]
        sheet.add_table("A3:C5", {"data": rows, "columns": headers})
        sheet.write_formula("B5", "=1+2", None, 3)
        sheet.write_formula("C4", '="Resistor <1k> & "&"0603"', None, "Resistor <1k> & 0603")
        sheet.set_column("D:XFD", None, None, {"hidden": True})
        book.add_worksheet("Help").write("A1", "Ask in the lab")
    return path


def test_a_workbook_keeps_its_formulas_and_their_values(reviewed, result, tmp_path):
    source = users_workbook(tmp_path / "own.xlsx")
    book = reviewed(source)
    assert result(book.path) == result(source)
    assert book.sheet["B5"].value == "=1+2"
    assert book.sheet["A1"].font.b
    assert book.book["Help"]["A1"].value == "Ask in the lab"
    (table,) = book.sheet.tables.values()
    assert [one.name for one in table.tableColumns] == [cell.value for cell in book.header]
    hidden = [letter for letter, span in book.sheet.column_dimensions.items() if span.hidden]
    assert hidden == ["D"]


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_saved_by_libreoffice(boms, reviewed, result, tmp_path):
    book = reviewed(boms / "sensor-node.csv", method="stress")
    book.set("R5", "Power (W)", 0.25).save()
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "saved"]
    subprocess.run([*command, book.path], cwd=tmp_path, check=True, capture_output=True)
    assert result(tmp_path / "saved" / book.path.name) == result(book.path)


def test_text_never_becomes_a_formula(reviewed):
    book = reviewed('Ref,Description,MTBF,Source\nU1,"=HYPERLINK(""x"")",90000,=1+1\n')
    cells = [c for s in openpyxl.load_workbook(book.path) for row in s.iter_rows() for c in row]
    assert [cell.data_type for cell in cells if str(cell.value).startswith("=")] == ["s"] * 3


def test_marks_and_looks(boms, reviewed):
    book = reviewed(boms / "sensor-node.csv", method="stress", environment="GF")
    marks = {ref: book.cell(ref, "Check").value for ref in ("U3", "D3", "U1", "R4")}
    assert marks == {"U3": "unrated", "D3": "doubtful", "U1": "influential", "R4": None}
    # Section 19.1: a crystal's rate is 0.013 f^0.23, times 2.1 for its quality and 3 in GF.
    assert book.cell("Y1", "FPMH").value == pytest.approx(0.013 * 8**0.23 * 2.1 * 3)
    setting, inferred, default = (
        book.cell("R5", header) for header in ("Environment", "Part Type", "Temperature (°C)")
    )
    assert [cell.font.i for cell in (setting, inferred, default)] == [False, True, True]
    assert len({cell.fill.fgColor.rgb for cell in (setting, inferred, default)}) == 3
    (offered,) = (v for v in book.sheet.data_validations.dataValidation if inferred.coordinate in v)
    listed = book.book["Lists"][offered.formula1.partition("!")[2]]
    assert {"resistor.rm", "mechanical"} <= {cell.value for (cell,) in listed}


def test_refusals(cli, boms, reviewed, tmp_path):
    book = reviewed(SHAPES["ratings"])
    before = book.path.read_bytes()
    for arguments, cause in [
        ((book.path, "-o", book.path), "overwrite an input"),
        ((book.path, "--save-parts", book.path), "overwrite an input"),
        ((book.path, "-o", tmp_path / "x.csv"), "End its name with .xlsx"),
        ((book.path,), "nothing to write"),
        ((boms / "power-system.toml", "-o", tmp_path / "x.xlsx"), "system file"),
    ]:
        refused = cli("review", *arguments)
        assert (refused.exit_code, cause in refused.stderr) == (2, True)
    assert book.path.read_bytes() == before
    assert sorted(path.name for path in tmp_path.iterdir()) == ["bom.csv", "review.xlsx"]
