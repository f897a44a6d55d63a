import json
import os
import subprocess
import sys
from math import exp

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from predict import limits
from predict.errors import InputError
from predict.jobs import testability
from tests.testability.problems import WORKED_EXAMPLE

FLAWED = """\
Fault,Prior,Unit,a,b,copy of a,idle
only a,4,left,x,,x,
only b,3,left,,x,,
both,1,left,x,x,x,
both too,1,right,x,x,x,
silent,1,right,,,,
Cost,,,2,1,1,1
"""
FLOW = """\
Component,Feeds,Test,Cost (min),Prior (FIT)
supply,amplifier,rail,6,100
amplifier,"filter, lamp",,,200
filter,amplifier,output,12,300
filter,,ripple,30,
lamp,,,,400
"""
BOM = """\
Ref,Quantity,Assembly,Description,Failure Rate
"PS1,PS2",2,Power,Supply module,2 FPMH
FAN1,1,Power,Fan,5 FPMH
A7,1,Controller,Processor module,1 FPMH
"""
BY_REF = """\
Fault,Ref,Share,rail,alive
no fault,,,0,0
PS1 dead,PS1,75%,1,1
controller,Controller,,0,1
"""


@pytest.fixture
def answer(cli, write):
    """The JSON document of a command on a matrix given as text."""

    def run(command, matrix, *arguments, status=0):
        result = cli("testability", command, write("matrix.csv", matrix), *arguments, "--json")
        assert result.exit_code == status, result.output
        document = json.loads(result.stdout)
        assert document["format"] == 1
        return document

    return run


def test_the_worked_example_costs_2_18(answer):
    found = answer("sequence", WORKED_EXAMPLE)
    assert found["expected_cost"] == found["lower_bound"] == pytest.approx(2.18)
    assert found["optimal"] is True
    ends = [step for step in found["tree"] if step["test"] is None]
    assert sum(end["probability"] * end["spent"] for end in ends) == pytest.approx(2.18)


def test_analyze_names_each_flaw(answer):
    found = answer("analyze", FLAWED)
    assert (found["detection"], found["isolation"]) == pytest.approx((0.9, 0.7))
    assert found["isolation_to_units"] == pytest.approx([0.7, 0.9, 0.9])
    assert found["undetectable"] == ["silent"]
    assert found["ambiguity_groups"] == [["both", "both too"]]
    assert found["redundant_tests"] == [
        {"test": "a", "same_as": "copy of a"},
        {"test": "idle", "same_as": None},
    ]
    assert found["hidden"][0] == {"fault": "both", "hides": ["only a", "only b"], "count": 2}
    assert found["masking"][0]["sets"] == [["only a", "only b"]]


def test_a_column_of_prose_is_no_test_and_is_named(answer):
    found = answer("analyze", "Fault,Prior,Effect,t\na,3,Output lost,fail\nb,1,,pass\n")
    assert found["detection"] == pytest.approx(0.75)
    assert '"Effect"' in found["warnings"][0]


def test_a_signal_flow_list_stands_for_a_matrix(answer):
    found = answer("analyze", FLOW)
    assert (found["detection"], found["isolation"]) == pytest.approx((0.6, 0.1))
    assert found["feedback_loops"] == found["ambiguity_groups"] == [["amplifier", "filter"]]
    assert found["undetectable"] == ["lamp"]
    # The output first, then the rail in the 60 % of cases where it fails.
    minutes = answer("sequence", FLOW)["mean_time_to_isolate_hours"] * 60
    assert minutes == pytest.approx(12 + 0.6 * 6)


def test_rounded_tests_say_how_often_the_tree_is_right(answer):
    matrix = "Fault,Prior,t\nno fault,0.6,0.05\nbroken,0.4,0.9\n"
    found = answer("sequence", matrix, "--round")
    assert found["chance_right"] == pytest.approx(0.6 * 0.95 + 0.4 * 0.9)


def test_unreachable_targets_give_the_best_that_can_be_had(answer):
    found = answer("select", FLAWED, "--detection", "95%", "--isolation", "0.5", status=1)
    assert (found["met"], found["reachable"], found["optimal"]) == (False, False, False)
    assert (found["tests"], found["cost"]) == (["b", "copy of a"], 2)
    assert found["detection"] == found["best_detection"] == pytest.approx(0.9)
    assert answer("select", FLAWED, "--detection", "0.6")["tests"] == ["copy of a"]


def test_diagnosis_follows_bayes_rule(answer, write):
    matrix = "Fault,Prior,t,u\nno fault,,0.05,0\nbroken,0.1,0.8,1\n"
    results = write("results.csv", "Test,Result\nT,FAIL\nu,not run\n")
    first, second = answer("diagnose", matrix, results)["ranked"]
    broken, sound = 0.1 * (1 - 0.2 * 0.95), 0.9 * 0.05
    assert (first["faults"], second["faults"]) == (["broken"], [])
    assert first["probability"] == pytest.approx(broken / (broken + sound))
    assert second["relative"] == pytest.approx(sound / broken)


def test_a_series_is_put_in_order_and_bridges_a_missed_detection(answer, write):
    matrix = "Fault,Prior,t\nbroken,0.01,0.8\n"
    results = write("log.csv", "Epoch,Test,Result\n10,t,fail\n9.0,t,pass\n8,t,fail\n7,t,pass\n")
    found = answer("diagnose", matrix, results, "--clear", "0.2")
    assert [(one["epoch"], one["faults"]) for one in found["history"]] == [
        ("7", []),
        *((epoch, ["broken"]) for epoch in ("8", "9", "10")),
    ]
    assert found["ranked"][0]["faults"] == ["broken"]


def test_parts_left_out_of_the_matrix_are_listed_and_not_covered(answer, write):
    bom = write("bom.csv", BOM)
    found = answer("analyze", BY_REF, "--bom", bom)
    assert found["detection"] == pytest.approx((1.5 + 1) / 10)
    left_out = [(part["ref"], part["fpmh"]) for part in found["unmentioned"]]
    assert left_out == [("FAN1", 5), ("PS2", 2), ("PS1", 0.5)]
    assert not answer("select", BY_REF, "--bom", bom, "--detection", "0.3", status=1)["reachable"]


def test_rates_become_probabilities_over_the_mission(answer, write):
    with_bom = ("--bom", write("bom.csv", BOM), "--mission", "100000 h")
    steps = answer("sequence", BY_REF, *with_bom)["tree"]
    (sound,) = (step for step in steps if step["faults"] == ["no fault"])
    assert sound["probability"] == pytest.approx(exp(-0.25))
    results = write("results.csv", "Test,Result\nrail,fail\n")
    first = answer("diagnose", BY_REF, results, *with_bom)["ranked"][0]
    assert (first["faults"], first["probability"]) == (["PS1 dead"], pytest.approx(exp(-0.1)))


def test_a_system_gives_every_copy_and_its_blocks_without_a_bom(answer, write):
    write("bom.csv", BOM)
    blocks = """
        blocks.unit = { bom = "bom.csv" }
        blocks.cable = { rate = "1 FPMH" }
        blocks.pump = { rate = "4 FPMH" }
        blocks.all = { kind = "series", of = ["unit", "unit", "cable", "pump"] }
    """
    found = answer("analyze", BY_REF + "cut,cable,,1,0\n", "--bom", write("system.toml", blocks))
    assert found["detection"] == pytest.approx((2 * 2.5 + 1) / 25)
    assert ("pump", 4) in [(part["ref"], part["fpmh"]) for part in found["unmentioned"]]


def test_a_bom_with_an_unrated_line_meets_no_target(answer, write):
    bom = write("bom.csv", BOM + "R1,1.5,Controller,Chip resistor,\n")
    found = answer("select", BY_REF, "--bom", bom, "--detection", "0.1", status=1)
    assert (found["complete"], found["met"], found["reachable"]) == (False, False, True)


@pytest.mark.parametrize(
    ("arguments", "matrix", "words"),
    [
        ("analyze", FLAWED, ["Detection 90.0 %", "both; both too", "only a + only b"]),
        ("sequence", WORKED_EXAMPLE, ["Expected cost 2.18", "Proven optimal", "no fault (70.0 %)"]),
        ("select --detection 1", FLAWED, ["cannot be reached", "Tests: b; copy of a"]),
        ("diagnose results.csv", WORKED_EXAMPLE, ["Most probable: s3"]),
    ],
)
def test_the_summary_gives_the_answer(cli, write, monkeypatch, arguments, matrix, words):
    monkeypatch.chdir(write("results.csv", "Test,Result\nt1,fail\nt2,pass\n").parent)
    command, *rest = arguments.split()
    printed = cli("testability", command, write("matrix.csv", matrix), *rest).stdout
    assert [word for word in words if word not in printed] == []


@pytest.mark.parametrize(
    ("arguments", "matrix", "words"),
    [
        ("analyze", "Fault,Prior,t\na,-1,2\nb,,what\na,1,1\n", ["B2", "C2", "B3", "C3", "A4"]),
        ("analyze", "Fault,Prior,t\na,nan,inf\nb,1e999,#REF!\n", ["B2", "C2", "B3", "C3"]),
        ("analyze", "Fault,Prior,t,,t\na,1,1,1,1\n", ["two tests", "no header"]),
        ("analyze", "Fault,Prior,t,u\na,1,1,0\nCost,,5 min,3\n", ["D3", "bare number"]),
        ("analyze", "Fault,Prior,t,u\na,1,1,0\nCost,,5,\n", ["D3", "empty"]),
        ("analyze", "Fault,Prior,t\na,2 FIT,1\nb,0.1,1\n", ["B3", "bare number"]),
        ("analyze", "Fault,Failure Rate,t\na,2,1\n", ["FIT or FPMH"]),
        ("analyze", "Fault,Prior,t\na,0,1\n", ["every prior is 0"]),
        ("analyze", "Fault,Prior,t\na,1,F\nb,1,\n", ["C2"]),
        ("analyze", FLOW + "Total,,,48,1000\n", ["A7", "totals"]),
        ("analyze", "Fault,Prior\n", ["no faults", "no tests"]),
        ("analyze", "Part,Qty\nR1,2\n", ["no matrix"]),
        ("analyze", BY_REF, ["--bom"]),
        ("analyze -e GF", FLAWED, ["--environment", "--bom"]),
        ("analyze", FLOW.replace(', lamp"', ', lamb"'), ["B3", "Did you mean lamp"]),
        ("analyze", FLOW.replace("30,", "30,5"), ["E5", "first row"]),
        ("sequence", "Fault,Prior,t\na,1,0.9\n", ["row 2 (t)", "--round"]),
        ("sequence --time-limit nan", FLAWED, ["--time-limit"]),
        ("sequence -o tree.pdf", FLAWED, [".html or .json"]),
        ("select", FLAWED, ["no target"]),
        ("select --detection 95", FLAWED, ["--detection"]),
        ("diagnose results.csv --top 0", WORKED_EXAMPLE, ["--top"]),
        ("diagnose results.csv", "Fault,Prior,t1,t2\na,3,1,0\n", ["B2", "below 1"]),
        ("diagnose results.csv", "Fault,Prior,t1,t2\na,0.1,1,1\n", ["B2 (t1)", "ruled out"]),
        ("diagnose bad.csv", WORKED_EXAMPLE, ["B2", "A3", "A4", "already"]),
        ("diagnose mixed.csv", WORKED_EXAMPLE, ["A3", "Number all epochs"]),
        ("diagnose log.csv --clear 0", WORKED_EXAMPLE, ["no history"]),
    ],
)
def test_bad_input_is_refused_with_place_and_cause(
    cli, write, monkeypatch, arguments, matrix, words
):
    monkeypatch.chdir(write("results.csv", "Test,Result\nt1,fail\nt2,pass\n").parent)
    write("bad.csv", "Test,Result\nt1,maybe\nt9,pass\nt1,pass\n")
    write("mixed.csv", "Epoch,Test,Result\n1,t1,fail\nn/a,t1,pass\n")
    write("log.csv", "Epoch,Test,Result\n1,t1,fail\n2,t1,pass\n")
    command, *rest = arguments.split()
    result = cli("testability", command, write("matrix.csv", matrix), *rest)
    assert (result.exit_code, result.stdout) == (2, "")
    assert [word for word in words if word not in result.stderr] == []


@pytest.mark.skipif(os.name == "nt", reason="reaches C's stdout through libc")
def test_what_the_solver_prints_from_c_does_not_reach_a_pipe(monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    program = (
        "import ctypes; from predict.cli.testability import _solver_silenced\n"
        "with _solver_silenced(): ctypes.CDLL(None).puts(b'noise')\n"
        "print('answer')"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "answer\n"


def test_a_matrix_past_the_limit_is_refused(write):
    rows = "".join(f"f{i},1,1\n" for i in range(limits.MATRIX_FAULTS + 1))
    with pytest.raises(InputError, match="limit of 5,000"):
        testability.analyze_testability(write("matrix.csv", "Fault,Prior,t\n" + rows))


CHANCES = st.sampled_from(["0", "1", "0.3", "1e-50", "0.9999999999999999"])
ODD = st.sampled_from(["", "-0", "1e15", "5e-324", "2 FIT", "5 min", "50%"]) | st.text(max_size=3)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(max_examples=30)
@given(st.lists(CHANCES, min_size=11, max_size=11), st.integers(0, 10), ODD)
def test_any_cells_give_a_result_or_our_own_error(tmp_path_factory, cells, position, odd):
    folder = tmp_path_factory.getbasetemp()
    matrix, results = folder / "fuzzed.csv", folder / "fuzzed-results.csv"
    cells[position] = odd
    text = "Fault,Prior,t,u\nno fault,{},{},{}\na,{},{},{}\nb,{},{},{}\nCost,,{},{}\n"
    matrix.write_text(text.format(*cells), encoding="utf-8")
    results.write_text("Epoch,Test,Result\n1,t,fail\n1,u,pass\n" + "2,u,fail\n" * (position % 2))
    try:
        analysis = testability.analyze_testability(matrix)
        assert 0 <= analysis.isolation <= analysis.isolation_to_units[2] + 1e-12 <= 1 + 1e-9
        tree = testability.sequence_tests(matrix, round_tests=True)
        assert 0 <= tree.lower_bound <= tree.expected_cost
        assert 0 <= testability.select_tests(matrix, detection=0.5, isolation=0.2).gap <= 1
        assert testability.diagnose(matrix, results).ranked["relative"][0] == 1
    except InputError as error:
        assert error.problems


def test_a_technician_clicks_through_the_tree(cli, write, open_page):
    hostile = "</script><img src=x onerror=alert(1)>"
    matrix = write("matrix.csv", WORKED_EXAMPLE.replace("s5", hostile))
    page_file = matrix.with_name("tree.html")
    assert cli("testability", "sequence", matrix, "-o", page_file).exit_code == 0
    page = open_page(page_file)
    while page.is_visible("#pass"):
        page.click("#pass" if "t5" in page.inner_text("#now") else "#fail")
    assert hostile in page.inner_text("#now")
    answered = page.locator("#trail li").count()
    page.click("#back")
    assert page.locator("#trail li").count() == answered - 1
    page.click("#restart")
    assert page.inner_text("#now").startswith("Run t")
