"""An edit in a review does what the same entry does in a plain BOM."""

import json
import shutil
from pathlib import Path

import pytest

import predict

BOM = """Ref,Qty,Description,Applied Power (mW)
R1,1,Resistor 1k 0603,10
C1,1,MLCC 1uF 16V 0805,
D1,1,Diode SOD-123,
"R2, R3 (DNP)",2,Resistor 2k 0805,
R4,0,Resistor 3k 0805,
"""


@pytest.fixture(scope="module")
def untouched(tmp_path_factory):
    folder = tmp_path_factory.mktemp("review")
    (folder / "bom.csv").write_text(BOM)
    predict.review(folder / "bom.csv", folder / "review.xlsx", method="stress")
    return folder / "review.xlsx"


@pytest.fixture
def book(untouched, editor, tmp_path):
    return editor(Path(shutil.copy(untouched, tmp_path)))


def test_an_edit_beats_the_users_column_and_the_stresses(book, result, write):
    cell = book.set("R1", "Power (W)", 0.05).cell("R1", "Power (W)")
    stresses = write("stresses.csv", "Ref,Applied Power (W)\nR1,0.02\n")
    inputs = result(book.save(), stresses=stresses)["R1"]["inputs"]
    assert inputs["power"] == {"value": 0.05, "origin": "bom"}
    assert inputs["rated_power"]["origin"] == "inferred"
    assert f"cell {cell.coordinate}" in str(predict.explain(book.path, "R1"))


def test_a_new_type_drops_the_old_ones_assumptions(book, result, write):
    plain = write("plain.csv", "Ref,Description,Part Type\nC1,MLCC 1uF 16V 0805,capacitor.cwr\n")
    edited = result(book.set("C1", "Part Type", "capacitor.cwr").save())
    assert edited["C1"] == result(plain, method="stress")["C1"]


def test_confirming_and_pinning(book, result):
    book.set("D1", "Confirmed", "yes").set("C1", "Temperature (°C)", "30 °C")
    lines = result(book.set("R1", "Part Type", None).save(), temperature=70)
    assert [lines[ref]["type_origin"] for ref in ("D1", "R1")] == ["bom", "inferred"]
    assert lines["C1"]["inputs"]["temperature"] == {"value": 30, "origin": "bom"}
    assert lines["R1"]["inputs"]["temperature"] == {"value": 70, "origin": "setting"}


def test_fitted(book, result):
    assert book.cell("R2, R3 (DNP)", "Fitted").value == "partly"
    book.set("R2, R3 (DNP)", "Fitted", "yes").set("R4", "Fitted", "yes").set("C1", "Fitted", "no")
    lines = result(book.save())
    fitted = {ref: line["quantity"] for ref, line in lines.items() if line["status"] == "rated"}
    assert fitted == {"R1": 1, "D1": 1, "R2": 1, "R3": 1, "R4": 1}


def test_an_edited_mtbf_beats_the_boms_rate(reviewed):
    book = reviewed("Ref,Description,Failure Rate (FIT)\nU1,Module,500\n")
    assert book.cell("U1", "Failure Rate").value == "500 FIT"
    assert predict.run(book.set("U1", "MTBF (h)", 250_000).save()).fpmh == pytest.approx(4)


def test_edits_follow_their_rows_and_outlast_a_second_review(book, reviewed, result):
    book.set("C1", "Voltage (V)", 12).set("D1", "Confirmed", "yes").reverse_rows()
    book.sheet.delete_rows(book.row("R1"))
    book.sheet.insert_rows(3)
    book.sheet["A3"], book.sheet["B3"], book.sheet["C3"] = "Y1", 1, "Crystal 8 MHz"
    book.set("Y1", "Temperature (°C)", 30)
    book.sheet.cell(1, len(book.header) + 1, "My remarks")
    lines = result(book.save())
    assert "R1" not in lines
    assert lines["C1"]["stated"]["voltage"] == 12
    assert lines["Y1"]["stated"]["temperature"] == 30
    assert lines["R2"]["inputs"]["temperature"]["origin"] == "default"

    second = reviewed(book.path, "second.xlsx")
    third = reviewed(second.path, "third.xlsx")
    assert result(third.path) == lines
    added = ["My remarks", "predict: Frequency (MHz)"]
    assert [c.value for c in third.header] == [c.value for c in book.header] + added
    for name in ("Lists", "Help", "Settings"):
        assert third.book[name].dimensions == second.book[name].dimensions
    assert result(third.set("D1", "Confirmed", None).save())["D1"]["type_origin"] == "inferred"


def test_an_edit_beside_no_line_is_told(reviewed):
    book = reviewed("Level,Ref,Qty,Description\n1,,2,Channel\n2,R1,1,Resistor\n2,C1,1,MLCC\n")
    cell = book.set("Channel", "Fitted", "no").cell("Channel", "Fitted")
    assert f"edits in {cell.coordinate} were not used" in str(predict.run(book.save()).warnings)


@pytest.mark.parametrize(
    ("row", "header", "value", "cause"),
    [
        ("Ref", "Record (format 1)", "predict: Record (format 2)", "has format 2"),
        ("Ref", "Record (format 1)", None, "is gone"),
        ("Ref", "Confirmed", "predict: Fitted", "second column"),
        ("C1", "Record (format 1)", None, "E3: the hidden record"),
        ("C1", "Record (format 1)", "[1, 2]", "E3: the hidden record"),
        ("C1", "Fitted", "perhaps", "not yes or no"),
        ("C1", "Voltage (V)", "plenty", "is not a value in V"),
        ("C1", "Voltage (V)", "=2*3", "no stored value"),
    ],
)
def test_damage_is_refused(book, row, header, value, cause):
    with pytest.raises(predict.InputError, match=cause):
        predict.run(book.set(row, header, value).save())


def test_json(cli, boms, tmp_path):
    done = cli("review", boms / "sensor-node.csv", "-o", tmp_path / "r.xlsx", "--json")
    first = json.loads(done.stdout)["to_check"][0]
    assert (first["refs"], first["check"], first["share"]) == (["U3"], ["unrated"], None)


def test_a_workbook_of_format_1_is_still_read(result):
    """A frozen sample, reviewed with -m stress -e GF. R1's power and U1's MTBF were edited."""
    lines = result(Path(__file__).with_name("format-1.xlsx"))
    inputs = lines["R1"]["inputs"]
    assert inputs["power"] == {"value": 0.02, "origin": "bom"}
    assert inputs["environment"] == {"value": "GF", "origin": "setting"}
    assert (inputs["temperature"]["origin"], lines["R1"]["type_origin"]) == ("default", "inferred")
    assert lines["U1"]["fpmh"] == pytest.approx(2)
