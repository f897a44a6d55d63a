"""`predict compare`: fairness, the common basis, targets, evidence, outputs and bad input."""

import json
import math
from pathlib import Path

import openpyxl
import pytest

from predict.jobs.compare import compare_stages
from predict.jobs.run import run
from predict.jobs.save import save

BOMS = Path(__file__).parents[2] / "boms"
DETAILED, SYSTEM = BOMS / "converter-detailed.xlsx", BOMS / "power-system.toml"
HEADER = "Ref,Description,Part Type,voltage,rated_voltage,Failure Rate\n"
OLD = HEADER + "C1,Capacitor,capacitor.cdr,10,16,\nD1,Diode,diode.general,50,100,\n"
HOSTILE = ["=1+1", "<script>alert(1)</script>", "<r><t>x</t></r>", "{=A1}", "[bold]$x^$"]


@pytest.fixture
def saved(tmp_path):
    def make(source, **flags):
        path = tmp_path / f"saved{len(list(tmp_path.iterdir()))}.json"
        save(run(source, **flags), path)
        return path

    return make


@pytest.fixture
def modules(write):
    """Two stages of 10 and then 4 FPMH."""
    return [
        write(f"{name}.csv", f"{HEADER}PS1,Module,,,,{fpmh} FPMH\n")
        for name, fpmh in (("a", 10), ("b", 4))
    ]


@pytest.mark.parametrize(
    ("flags", "word"),
    [
        ({"method": "count"}, "method"),
        ({"environment": "GM"}, "environment"),
        ({"temperature": 50}, "temperature"),
        ({"library": "commercial-parts"}, "library"),
        ({"mission": "5 y"}, "mission time"),
        ({"phases": [{"name": "off", "share": 1, "on": False}]}, "mission profile"),
    ],
)
def test_other_settings_are_unfair_until_the_basis_is_common(write, saved, flags, word):
    bom = write("a.csv", OLD)
    stages = [saved(bom, method="stress"), saved(bom, **{"method": "stress"} | flags)]
    (reason,) = compare_stages(stages).reasons
    assert word in reason
    for ordered in (stages, stages[::-1], [bom, stages[1]], [stages[1], bom]):
        common = compare_stages(ordered, common_basis=True)
        assert common.comparable
        assert common.steps[0].delta_fpmh == 0


def test_quality_and_a_stated_default_ambient_are_fair(write, saved):
    bom = write("a.csv", OLD)
    stages = (
        saved(bom, method="stress"),
        saved(bom, method="stress", quality="space", temperature=30),
    )
    assert compare_stages(stages).comparable


@pytest.mark.parametrize(
    ("line", "words"), [("X1,Gizmo,,,,", "1 unrated line"), ("PS1,Module,,,,9 FPMH", "supplier")]
)
def test_unrated_lines_and_supplier_figures_are_unfair(cli, write, line, words):
    result = cli("compare", write("a.csv", OLD), write("b.csv", OLD + line), "--common-basis")
    first, second = result.stdout.splitlines()[:2]
    assert (result.exit_code, first) == (0, "Not a fair comparison:")
    assert words in second


def test_a_saved_parts_count_is_rated_again_by_parts_stress(saved):
    flags = {"method": "stress", "environment": "GF", "temperature": 55, "board": 6}
    stages = [saved(DETAILED, board=2), DETAILED]
    comparison = compare_stages(stages, common_basis=True, **flags)
    fresh = run(DETAILED, **flags)
    assert list(comparison.stages["fpmh"]) == pytest.approx([fresh.fpmh] * 2, rel=1e-12)
    assert list(comparison.stages["reliability"]) == pytest.approx([fresh.reliability] * 2)
    assert comparison.steps[0].changes.empty


def test_what_a_saved_result_cannot_give_is_said(saved):
    comparison = compare_stages([saved(SYSTEM), SYSTEM], common_basis=True, temperature=60, board=4)
    assert comparison.stages["fpmh"][0] == pytest.approx(run(SYSTEM, temperature=60).fpmh)
    assert comparison.stages["reliability"][0] is None
    notes = " ".join(comparison.notes)
    assert "system figures are left out" in notes
    assert "saved without a board" in notes
    assert ["board" in reason for reason in comparison.reasons] == [True]


def test_a_common_basis_drops_an_earlier_files_own_settings(write):
    write("bom.csv", OLD)
    block = '[blocks.card]\nbom = "bom.csv"\n'
    own = '[settings]\nmethod = "stress"\ntemperature = 80\nboard = 4\nquality = "space"\n'
    stages = (
        write("a.toml", own + block),
        write("b.toml", '[settings]\nmethod = "stress"\n' + block),
    )
    assert not compare_stages(stages).comparable
    assert compare_stages(stages, common_basis=True).steps[0].changes.empty


def test_flags_leave_a_saved_result_alone_and_say_so(cli, write, saved):
    bom = write("a.csv", OLD)
    result = cli("compare", saved(bom), bom, "-e", "GM", "--json")
    assert [stage["environment"] for stage in json.loads(result.stdout)["stages"]] == ["GB", "GM"]
    assert "keeps its settings" in result.stderr


@pytest.mark.parametrize(
    ("flag", "value", "used"),
    [
        ("--target-mtbf", "200000", [2, 0.8]),
        ("--target-rate", "8 FPMH", [1.25, 0.5]),
        ("--target-reliability", "0.95", [-math.expm1(-r * 8760e-6) / 0.05 for r in (10, 4)]),
    ],
)
def test_margins_and_the_exit_status_follow_the_last_stage(cli, modules, saved, flag, value, used):
    stages = saved(modules[0]), modules[1]
    result = cli("compare", *stages, flag, value, "--json")
    rows = json.loads(result.stdout)["stages"]
    assert [1 - row["margin"] for row in rows] == pytest.approx(used)
    assert ([row["met"] for row in rows], result.exit_code) == ([False, True], 0)
    assert cli("compare", *stages[::-1], flag, value).exit_code == 1


def test_evidence_stands_beside_the_predictions(cli, write, modules):
    figures = cli("assess", "rate", "--unit-hours", "1e6", "--failures", 30, "--json").stdout
    stages = f"concept={modules[0]}", f"field={write('f.json', figures)}", modules[1]
    document = json.loads(cli("compare", *stages, "--json").stdout)
    assert [(each["name"], each["kind"], each["fpmh"]) for each in document["stages"]] == [
        ("concept", "prediction", 10),
        ("field", "evidence", 30),
        ("b", "prediction", 4),
    ]
    (step,) = document["steps"]
    assert (step["before"], step["after"], step["delta_fpmh"]) == ("concept", "b", -6)
    assert step["changes"][0]["causes"] == {"supplier": -6}
    assert "lies below that interval" in " ".join(cli("compare", *stages).stdout.split())


@pytest.fixture
def written(cli, write, tmp_path):
    def make(name):
        added = "".join(f"PS{n},{text},,,,{n} FPMH\n" for n, text in enumerate(HOSTILE, 1))
        stages = write("a.csv", OLD), f"<b>$x^$={write('b.csv', OLD + added)}"
        result = cli("compare", *stages, "--target-mtbf", "1 y", "-o", tmp_path / name)
        assert result.exit_code == 0
        assert HOSTILE[-1] in result.stdout
        return tmp_path / name

    return make


def test_the_page_lists_the_largest_first_and_keeps_text_as_text(written, open_page):
    page = open_page(written("out.html"))
    assert "supplier figures" in page.inner_text("#fairness")
    assert page.locator("svg").count() == 2
    assert page.locator(".changes td:nth-child(2)").all_inner_texts() == HOSTILE[::-1]


def test_the_workbook_keeps_text_as_text(written):
    book = openpyxl.load_workbook(written("out.xlsx"))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert all(cell.data_type != "f" for cell in cells)
    assert [cell.value.strip() for cell in book["Changes"]["E"][1:]] == HOSTILE[::-1]
    assert dict(book["Causes"].iter_rows(values_only=True))["Parts added"] == 15


@pytest.mark.parametrize("suffix", ["html", "xlsx", "json"])
def test_the_same_inputs_give_the_same_bytes(written, monkeypatch, suffix):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    assert written(f"1.{suffix}").read_bytes() == written(f"2.{suffix}").read_bytes()


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        ({"format": 2}, "format 2"),
        ({"command": "allocate"}, "no stage"),
        ({"command": "assess rate"}, "not a saved assessment"),
        ({"system": {"reliability": 7}}, "system.reliability"),
        ({"lines": []}, "add up to 0 FPMH"),
        ({"series": {"fpmh": -1}}, "series.fpmh"),
    ],
)
def test_an_unusable_result_is_refused(cli, modules, saved, edit, words):
    path = saved(modules[0])
    path.write_text(json.dumps(json.loads(path.read_text()) | edit))
    result = cli("compare", path, "missing.csv")
    assert result.exit_code == 2
    assert words in result.stderr
    assert "no such file" in result.stderr


def test_unusable_arguments_are_refused(cli, modules, saved):
    old, new = saved(modules[0]), saved(modules[1])
    for arguments, words in [
        ([old], "from 2 stages"),
        ([f"x={old}", f"x={new}"], "two stages have this name"),
        ([old, new, "-o", new], "overwrite an input"),
        ([old, new, "-t", "nan"], "--temperature"),
        ([old, new, "-e", "moon", "--common-basis"], "not an environment"),
    ]:
        result = cli("compare", *arguments)
        assert result.exit_code == 2
        assert words in result.stderr
