"""Cells are changed as a customer would, LibreOffice recalculates, and a new run must agree."""

import csv
import math
import random
import shutil
import subprocess
from pathlib import Path

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from partlib.evaluate import evaluate_one
from predict.jobs.allocate import allocation_of
from predict.jobs.library import open_library
from predict.jobs.run import run
from predict.jobs.save import save

OFFICE = shutil.which("soffice") or shutil.which("libreoffice")
pytestmark = pytest.mark.skipif(OFFICE is None, reason="LibreOffice is not installed")
BOMS = Path(__file__).parents[2] / "boms"

SMALL = [
    {"Ref": "C1", "Part Type": "capacitor.cdr", "voltage": 12, "rated_voltage": 50},
    {"Ref": "C2", "Part Type": "capacitor.csr"},
    {"Ref": "R1", "Part Type": "resistor.rm", "rated_power": 0.25, "Quality": "R"},
    {"Ref": "Q1", "Part Type": "transistor.mosfet", "power": 0.3, "temperature": 61},
    {"Ref": "K1", "Part Type": "relay.general", "Environment": "NS"},
    {"Ref": "A1", "MTBF": 9e5, "reference_temperature": 25, "activation_energy": 0.4},
    {"Ref": "A2", "MTBF": 8e5, "reference_temperature": 30, "reference_environment": "GB"},
    {"Ref": "U9", "Part Type": "ic.linear", "MTBF": 7e7, "reference_environment": "GB"},
    {"Ref": "H1", "Part Type": "hybrid.general", "Assembly": "hybrid", "temperature": 55}
    | {"hybrid_function": "linear"},
    {"Ref": "U1", "Part Type": "ic.linear", "Assembly": "hybrid", "power": 0.3},
    {"Ref": "C9", "Part Type": "capacitor.cdr", "Assembly": "hybrid", "Quantity": 2},
]
SYSTEM = """
[settings]
method = "stress"
board = 4
target_reliability = 0.9
phases = [
  {{ name = "drive", share = {share}, environment = "{drive}", temperature = 50 }},
  {{ name = "idle", share = 0.25 }},
  {{ name = "parked", share = {rest}, environment = "GF", on = false }},
]
[blocks]
main = {{ bom = "{bom}" }}
hot = {{ bom = "{bom}", temperature = {hot}, environment = "GM" }}
pump = {{ rate = "{pump} FPMH" }}
valve = {{ reliability = 0.999 }}
fan = {{ life = {{ distribution = "weibull", shape = 2, scale = 90000 }} }}
seal = {{ life = {{ distribution = "lognormal", median = 90000, sigma = 0.8 }} }}
belt = {{ life = {{ distribution = "normal", mean = 60000, sd = 30000 }} }}
lamp = {{ life = {{ distribution = "uniform", low = 100, high = 400000 }} }}
voted = {{ kind = "k-of-n", k = 2, of = "main", copies = 3, beta = 0.05 }}
either = {{ kind = "parallel", of = ["hot", "fan", "fan"], beta = 0.1 }}
plain = {{ kind = "parallel", of = ["seal", "belt"] }}
spared = {{ kind = "standby", k = 2, of = "pump", copies = 4 }}
system = {{ kind = "series", of = ["voted", "either", "plain", "spared", "valve", "lamp", "lamp"] }}
"""
MISTYPED = {
    "C1": ({"voltage": "N/A"}, "An input is not a number"),
    "C2": ({"voltage": 63, "rated_voltage": 50}, "voltage is above rated_voltage"),
    "R1": ({"stress": 40}, "stress must be at least 0 and at most 1"),
    "Q1": ({"quality": "R"}, "The model gives no rate"),
    "K1": ({"Quantity": None}, "Quantity must be"),
    "A1": ({"supplier_rate": -1}, "supplier_rate must be at least 0"),
    "U1": ({"power": 900}, "its junction would be"),
}
MISTAKES = {
    "mistyped": ({"typed": {ref: cells for ref, (cells, _) in MISTYPED.items()}}, "U1: its junc"),
    "no figure": ({"names": {"Environment": "CL"}}, "The model gives no rate"),
    "wildcard": ({"names": {"Environment": "G*"}}, "Settings sheet cannot be used"),
    "ambient text": ({"names": {"Ambient_temperature": "40 C"}}, "Settings sheet cannot be used"),
}
NEEDED_CHOICES = (
    "tube_type photoconductor pump_lamp hybrid_function magnetron_construction optics_cleanliness"
).split()
NETWORK = """
[blocks]
a = { rate = "5 FPMH" }
b = { rate = "7 FPMH" }
net = { kind = "network", paths = [["a"], ["b"]] }
"""


def write_bom(path, rows):
    rows = [{"Quantity": 1, **row} for row in rows]
    with path.open("w", newline="", encoding="utf-8") as stream:
        writer = csv.DictWriter(stream, dict.fromkeys(key for row in rows for key in row))
        writer.writeheader()
        writer.writerows(rows)
    return path


def changed(rows, typed):
    return [{**row, **typed.get(row["Ref"], {})} for row in rows]


def random_inputs(model, dice, basis):
    """Some of the model's numbers, at values that it accepts."""
    basis = {name: value for name, value in basis.items() if name in model.inputs}
    for _ in range(60):
        inputs = {}
        for name, declared in model.inputs.items():
            entry = declared.entry
            if declared.is_choice or (dice.random() < 0.4 and name != "contents_rate"):
                continue
            usual = (30, 90) if entry.unit == "°C" else (2, 9) if "rated" in name else (0.1, 1)
            value = dice.uniform(*(entry.plausible or entry.printed or usual))
            inputs[name] = math.ceil(value) if entry.whole else float(f"{value:.4g}")
        if math.isfinite(evaluate_one(model, basis | inputs)[1].rate):
            return inputs
    return {}


class Office:
    """Gathers changed workbooks, so that LibreOffice starts once."""

    def __init__(self, folder):
        self.folder, self.expected = folder, {}

    def change(self, name, prediction, expected=None, names=(), typed=(), settings=()):
        path = self.folder / f"{name}.xlsx"
        save(prediction, path)
        shutil.copy(path, self.folder / f"{name}.stored")
        book = openpyxl.load_workbook(path)  # saving drops every stored value
        for defined, value in dict(names).items():
            [(sheet, cell)] = book.defined_names[defined].destinations
            book[sheet][cell] = value
        labelled = {row[0].value: row for row in book["Settings"].iter_rows()}
        for (label, column), value in dict(settings).items():
            labelled[label][column].value = value
        header, *rows = book["Parts"].iter_rows()
        columns = {cell.value.partition(" (")[0]: cell.column - 1 for cell in reversed(header)}
        for row in rows:
            for title, value in dict(typed).get(row[1].value, {}).items():
                if title in columns:
                    row[columns[title]].value = value
        book.save(path)
        self.expected[name] = expected

    def recalculate(self):
        profile = f"-env:UserInstallation={(self.folder / 'profile').as_uri()}"
        files = [self.folder / f"{name}.xlsx" for name in self.expected]
        command = [OFFICE, profile, "--headless", "--convert-to", "xlsx", "--outdir"]
        subprocess.run([*command, self.folder / "out", *files], check=True, timeout=600)

    def sheet(self, name, sheet):
        """An error reads as an empty text."""
        book = CalamineWorkbook.from_path(self.folder / "out" / f"{name}.xlsx")
        return book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)

    def table(self, name, sheet="Parts", header_row=0):
        header, *rows = self.sheet(name, sheet)[header_row:]
        return [dict(zip(header, row, strict=True)) for row in rows]

    def summary(self, name):
        path = self.folder / "out" / f"{name}.xlsx"
        rows = list(openpyxl.load_workbook(path, data_only=True, read_only=True)["Summary"].values)
        return {row[0]: row[1] for row in rows} | {"status": rows[2][0] or ""}


def every_part(office, method):
    dice, library = random.Random(method), open_library("mil-hdbk-217f-n2")
    after = {"environment": "AIC"} | ({"temperature": 47} if method == "stress" else {})
    rows, typed = [], {}
    for index, part in enumerate(library.part_types.values()):
        model, ref = part.rating_model(method), f"X{index}"
        choices = {
            name: dice.choice(declared.entry.choices)
            for name, declared in model.inputs.items()
            if name in NEEDED_CHOICES and declared.default_choice is None
        }
        old, new = (random_inputs(model, dice, choices | basis) for basis in ({}, after))
        rows.append({"Ref": ref, "Part Type": part.id, **choices, **old})
        typed[ref] = dict.fromkeys(old) | new
    folder = office.folder
    before = run(write_bom(folder / f"{method}.csv", rows), method=method)
    bom = write_bom(folder / f"{method}2.csv", changed(rows, typed))
    expected = run(bom, method=method, quality="military", **after)
    names = {"Environment": "AIC", "Quality": "military"}
    names["Ambient_temperature"] = after.get("temperature")
    office.change(method, before, expected, names, typed)


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    folder = tmp_path_factory.mktemp("office")
    office = Office(folder)
    every_part(office, "stress")
    every_part(office, "count")

    small = write_bom(folder / "small.csv", SMALL)
    base = run(small, method="stress", target_mtbf=90_000)
    typed = {
        "C1": {"voltage": 33, "Quantity": 3},
        "C2": {"voltage": 10, "rated_voltage": 16},
        "R1": {"stress": 0.8},
        "Q1": {"temperature": None},
        "H1": {"case_temperature": 80},
        "U1": {"power": 0.5},
    }
    retyped = write_bom(folder / "retyped.csv", changed(SMALL, typed))
    expected = run(retyped, method="stress", environment="GM", target_mtbf=20_000)
    office.change("own ambient", base, expected, {"Environment": "gm", "Target": 20_000}, typed)
    for name, cells in MISTAKES.items():
        office.change(name, base, **cells[0])

    def system(name, **values):
        (folder / name).write_text(SYSTEM.format(**values), encoding="utf-8")
        return folder / name

    old = system("a.toml", share=0.25, rest=0.5, drive="GM", hot=60, pump=30, bom=small.name)
    new = system("b.toml", share=0.5, rest=0.25, drive="NU", hot=66, pump=45, bom=retyped.name)
    cells = {("drive", 1): "NU", ("drive", 3): 0.5, ("parked", 3): 0.25}
    cells |= {("hot", 2): 66, ("pump", 1): 45}
    names = {"Environment": "AIC", "Ambient_temperature": 36, "Mission_hours": 5000}
    # The board's joints are counted by the run, so a quantity would move them only there.
    typed["C1"].pop("Quantity")
    write_bom(retyped, changed(SMALL, typed))
    expected = run(new, environment="AIC", temperature=36, mission=5000)
    office.change("system", run(old), expected, names, typed, cells)

    (folder / "net.toml").write_text(NETWORK, encoding="utf-8")
    office.change("network", run(folder / "net.toml"), settings={("a", 1): 6})
    unknown = write_bom(folder / "gap.csv", [*SMALL, {"Ref": "Z1", "Description": "whatsit"}])
    office.change("same gap", run(unknown, target_mtbf=10, derating="ecss"))
    office.change("same system", run(old))
    office.change("same example", run(BOMS / "power-system.toml", target_mtbf="5 y"))
    office.recalculate()
    return office


@pytest.mark.parametrize("name", ["stress", "count", "own ambient", "system"])
def test_every_line_follows_as_a_new_run_does(office, name):
    expected, rows = office.expected[name], office.table(name)
    assert len(rows) == len(expected.lines)
    for row, line in zip(rows, expected.lines.itertuples(), strict=True):
        assert not row["Note"].startswith("Does not recalculate"), line.part_type
        if line.status == "rated":
            assert row["FPMH"] == pytest.approx(line.fpmh, rel=1e-9, abs=0), line.part_type
        else:
            assert (row["Status"], type(row["FPMH"])) == ("not rated", str), line.part_type


@pytest.mark.parametrize("name", ["stress", "count"])
def test_every_part_type_is_covered_and_its_defaults_are_marked(office, name):
    expected, rows = office.expected[name], office.table(name)
    rated = expected.lines[expected.lines["status"] == "rated"]
    assert set(rated["part_type"]) == set(expected.library.part_types)
    for batch in expected.rating.batches:
        numbers = {each for each in batch.defaulted if each not in batch.plan.choices}
        for at, line in enumerate(batch.lines):
            assert set(rows[line]["Assumed"].split()) == numbers, batch.part_type
            for factor in batch.factors:
                value = batch.column(batch.evaluation.values[factor])[at]
                if math.isfinite(value):
                    assert rows[line][factor] == pytest.approx(value, rel=1e-9), batch.part_type


@pytest.mark.parametrize("name", ["stress", "count", "own ambient", "system"])
def test_the_summary_and_the_blocks_follow(office, name):
    expected, summary = office.expected[name], office.summary(name)
    assert summary["status"] == ""
    assert summary["MTBF (h)"] == pytest.approx(expected.mtbf_hours, rel=1e-9)
    blocks = office.table(name, "Blocks", 1)
    for title, column in (
        ("FPMH, one copy", "series_fpmh"),
        ("Mission reliability", "reliability"),
    ):
        wanted = expected.system.blocks[column].tolist()
        assert [row[title] for row in blocks] == pytest.approx(wanted, rel=1e-9, abs=1e-300)
    assert any("out of date" in str(label) for label in summary)


def test_the_target_and_its_allocation_follow(office):
    expected, summary = office.expected["own ambient"], office.summary("own ambient")
    assert summary["Allowed failures left unused"] == pytest.approx(expected.target.margin, 1e-9)
    assert summary["Verdict on the target"] == ("met" if expected.target.met else "missed")
    budgets = [row["Allocated FPMH"] for row in office.table("own ambient", "Allocation", 2)]
    assert budgets == pytest.approx(allocation_of(expected).blocks["allocated_fpmh"].tolist(), 1e-9)


@pytest.mark.parametrize("name", MISTAKES)
def test_a_mistake_gives_no_number_and_says_why(office, name):
    summary = office.summary(name)
    assert summary["status"].startswith("No result.")
    assert MISTAKES[name][1] in summary["status"]
    figures = [value for label, value in summary.items() if str(label).startswith("MTBF")]
    assert figures == ["#N/A", "#N/A"]
    assert summary["Verdict on the target"] == "#N/A"


def test_each_mistyped_line_says_what_is_wrong(office):
    rows = {row["Ref"]: row for row in office.table("mistyped")}
    for ref, (_, words) in MISTYPED.items():
        assert words in rows[ref]["Problem"]
        assert (rows[ref]["Status"], type(rows[ref]["FPMH"])) == ("not rated", str)
    assert (rows["A2"]["Status"], rows["H1"]["Status"]) == ("rated", "not rated")  # H1 holds U1


def test_a_block_with_no_formula_never_shows_a_stale_figure(office):
    summary = office.summary("network")
    assert summary["Failure rate (FPMH)"] == 13
    assert summary["System's mission reliability"] == "run predict again"


@pytest.mark.parametrize("name", ["same gap", "same system", "same example"])
def test_every_stored_value_is_what_its_formula_gives(office, name):
    with (office.folder / f"{name}.stored").open("rb") as stream:
        book = CalamineWorkbook.from_filelike(stream)
    for sheet in book.sheet_names:
        stored = book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        for row, again in zip(stored, office.sheet(name, sheet), strict=False):
            for cell, found in zip(row, again, strict=False):
                near = pytest.approx(cell, rel=1e-9, abs=1e-13) if type(cell) is float else cell
                assert found == near, (sheet, row[:2])
