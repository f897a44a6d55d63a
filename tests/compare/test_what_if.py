"""Each what-if figure is held to a full run of the BOM with that change made in its cells."""

import csv
import json

import pytest

import predict
from predict.compare.improve import improvements
from predict.compare.sensitivity import sensitivity

MIXED = (
    "Ref,Assembly,Part Type,Temperature,Hybrid Function,Failure Rate,Reference Temperature,"
    "Activation Energy\nR1,A,RM,,,,,\nR2,A,RM,70,,,,\nK1,A,relay.general,,,,,\n"
    "U1,H,hybrid.general,,digital,,,\nU2,H,ic.digital,,,,,\nC1,H,CDR,,,,,\nA1,A,,,,5 FIT,55,0.7\n"
)
PHASES = [{"name": "a", "share": 0.5}, {"name": "b", "share": 0.5, "temperature": 20, "on": False}]


@pytest.mark.parametrize("settings", [{}, {"temperature": 33}, {"phases": PHASES}])
def test_each_point_of_a_temperature_sweep_equals_a_run(write, settings):
    bom = write("bom.csv", MIXED)
    points = predict.sweep(bom, "temperature", [0, 45, 240], **settings).points
    for point in points.itertuples():
        run = predict.run(bom, method="stress", **settings | {"temperature": point.value})
        assert (point.fpmh, point.complete) == (pytest.approx(run.fpmh, rel=1e-12), run.complete)
    assert list(points["complete"]) == [True, True, False]  # no junction is rated past 250 °C


def test_sweeps_over_environment_and_quality_follow_the_printed_tables(write):
    bom = write("bom.csv", "Part Type,Quantity\ncrystal.quartz,1\n")
    printed = [0.032, 0.096, 0.32, 0.19, 0.51, 0.38, 0.54, 0.7, 0.9, 0.74, 0.016, 0.42, 1, 16]
    by_environment = predict.sweep(bom, "environment", quality="military").points
    assert list(by_environment["fpmh"]) == pytest.approx(printed)
    assert list(predict.sweep(bom, "quality").points["fpmh"]) == pytest.approx(
        [0.0672, 0.032, 0.032]
    )


def test_the_command_writes_a_table_and_a_chart(cli, write, tmp_path, open_page):
    bom, page, table = write("bom.csv", MIXED), tmp_path / "s.html", tmp_path / "s.csv"
    flags = ("--over", "temperature", "--values", "20:30:5", "--json", "-o", page, "-o", table)
    done = cli("sweep", bom, *flags)
    assert [point["value"] for point in json.loads(done.stdout)["points"]] == [20, 25, 30]
    assert len(list(csv.DictReader(table.read_text("utf-8-sig").splitlines()))) == 3
    assert open_page(page).locator("svg.chart").count() == 1


@pytest.mark.parametrize(
    "values", ["1:2", "5:1:1", "0:1:0", "0:1e9:1", "hot", "nan", "0:inf:1", ","]
)
def test_unusable_values_are_refused(cli, write, values):
    done = cli("sweep", write("bom.csv", MIXED), "--over", "temperature", "--values", values)
    assert (done.exit_code, "--values" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("action", "changed"),
    [("cooler", "0.5,0.2,50,"), ("derate", "0.25,0.4,60,"), ("grade", "0.5,0.2,60,military")],
)
def test_each_gain_equals_a_run_with_the_change_made(write, action, changed):
    def run(cells):
        head = "Ref,Part Type,Stress,Rated Power,Temperature,Quality\nF1,fuse.general,,,,\n"
        return predict.run(write("bom.csv", f"{head}R1,RM,{cells}\n"), method="stress")

    before = run("0.5,0.2,60,")
    found = improvements(before)
    assert found["mtbf_gain"].is_monotonic_decreasing
    gain = found.set_index("action").loc[action, "mtbf_gain"]
    assert gain == pytest.approx(run(changed).mtbf_hours / before.mtbf_hours - 1)


def test_a_sensitivity_range_equals_runs_at_its_ends(write):
    def run(stress="", capacitance=""):
        text = f"Ref,Part Type,Stress,Capacitance\nC1,CDR,{stress},{capacitance}\nC2,CDR,0.3,1\n"
        return predict.run(write("bom.csv", text), method="stress")

    found = sensitivity(run())
    stress, capacitance = (
        found.inputs.set_index("input").loc[n] for n in ("stress", "capacitance")
    )
    assert list(stress["lines"]) == [0]
    assert stress["mtbf_high_hours"] == pytest.approx(run(stress["low"]).mtbf_hours)
    assert stress["mtbf_low_hours"] == pytest.approx(run(stress["high"]).mtbf_hours)
    assert found.mtbf_low_hours == pytest.approx(
        run(stress["high"], capacitance["high"]).mtbf_hours
    )
    assert sensitivity(run(0.5, 1)).inputs.empty
