"""`predict run` and `predict explain` as a user meets them."""

import csv
import json
import os
import subprocess
import sys

import pytest

import predict
from predict.files import whole_file

INCOMPLETE = "Ref,Description\nR1,chip resistor\nBT1,lithium battery\n"


def test_the_summary_fits_one_screen(cli, boms):
    done = cli("run", boms / "converter-detailed.xlsx", "-m", "stress", "-e", "GF")
    assert len(done.stdout.splitlines()) <= 24
    for word in ("MTBF", "FPMH", "FIT", "Reliability", "defaults", "solder joints", "@1.0.0"):
        assert word in done.stdout


def test_an_incomplete_result_is_marked_in_every_format(cli, write, tmp_path):
    page, table, saved = (tmp_path / f"out.{suffix}" for suffix in ("html", "csv", "json"))
    done = cli("run", write("bom.csv", INCOMPLETE), "-o", page, "-o", table, "-o", saved)
    assert "upper bound" in done.stdout
    assert "row 3 (BT1)" in done.stdout
    assert "upper bound" in page.read_text("utf-8")
    rows = list(csv.DictReader(table.read_text("utf-8-sig").splitlines()))
    assert [(row["prediction"], row["fpmh"] == "") for row in rows] == [
        ("incomplete", False),
        ("incomplete", True),
    ]
    assert json.loads(saved.read_text())["complete"] is False


def test_users_text_stays_text(cli, write, tmp_path):
    hostile = ["=1+1", "@SUM(A1)", "[bold]x[/nope]", "\x1b[2Jgone"]
    bom = "Ref,Part Type,Description\n" + "".join(
        f"R{n},RM,{t}\n" for n, t in enumerate(hostile, 1)
    )
    done = cli("run", write("bom.csv", bom), "-o", tmp_path / "out.csv")
    assert "[bold]x[/nope]" in done.stdout
    assert "\x1b" not in done.stdout
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert [row["description"] for row in rows[:2]] == ["'=1+1", "'@SUM(A1)"]


@pytest.mark.parametrize(
    "output", ["bom.csv", "parts.csv", "no/out.html", "out.pdf", "folder.json"]
)
def test_an_unusable_output_is_refused_and_harms_nothing(cli, write, tmp_path, output):
    bom, parts = write("bom.csv", INCOMPLETE), write("parts.csv", "Part Number,Part Type\nX,RM\n")
    (tmp_path / "folder.json").mkdir()
    done = cli("run", bom, "--parts", parts, "-o", tmp_path / output)
    assert (done.exit_code, output.split("/")[-1] in done.stderr) == (2, True)
    assert bom.read_text() == INCOMPLETE
    assert sorted(file.name for file in tmp_path.iterdir()) == [
        "bom.csv",
        "folder.json",
        "parts.csv",
    ]


def test_an_interrupted_write_leaves_the_old_file(write, tmp_path):
    report = write("report.html", "signed")
    with pytest.raises(KeyboardInterrupt), whole_file(report) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert [file.read_text() for file in tmp_path.iterdir()] == ["signed"]


def test_a_bom_with_nothing_fitted_is_refused(write):
    with pytest.raises(predict.InputError, match="no line is a fitted"):
        predict.run(write("bom.csv", "Ref,Part Type,Fitted\nR1,RM,no\n"))


def test_explain_shows_the_equation_the_tables_and_the_cells(cli, write):
    bom = write("bom.csv", "Ref,Part Type,Power,Rated Power\nR1-R3,RM,10 mW,0.1\n")
    shown = cli("explain", bom, "r2", "-m", "stress", "-t", "40").stdout
    for text in ("λb × πT × πP × πS × πQ × πE", "0.005650", "9.1", "cell C2", "environment GB"):
        assert text in shown
    (line,) = json.loads(cli("explain", bom, "2", "-m", "stress", "-t", "40", "--json").stdout)[
        "lines"
    ]
    factors = {factor["name"]: factor["value"] for factor in line["calculation"]["factors"]}
    printed = {"lambda_b": 0.0037, "pi_T": 1.16102, "pi_P": 0.165959, "pi_S": 0.792557}
    assert factors == pytest.approx(printed | {"pi_Q": 10, "pi_E": 1}, rel=1e-5)
    assert "Did you mean R" in cli("explain", bom, "R22").stderr


def test_explain_says_why_a_line_is_unrated(cli, write):
    assert "Not rated" in cli("explain", write("bom.csv", INCOMPLETE), "BT1").stdout


@pytest.mark.parametrize("code_page", ["cp437", "cp1252"])
def test_output_survives_a_console_code_page_and_a_pipe(boms, code_page):
    command = ["explain", boms / "converter-detailed.xlsx", "C4", "-m", "stress"]
    done = subprocess.run(
        [sys.executable, "-m", "predict", *command],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": code_page, "PYTHONUTF8": "0", "NO_COLOR": "1"},
        check=True,
    )
    assert b"lambdab" in done.stdout
    assert b"\x1b" not in done.stdout


def test_help_imports_nothing_heavy():
    script = (
        "import sys; from predict.cli.main import main; main(['--help'], standalone_mode=False); "
        "sys.exit(bool({'numpy', 'pydantic', 'rich'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


def test_the_example_boms_are_what_their_script_writes(boms, tmp_path):
    script = tmp_path / "make_examples.py"
    script.write_bytes((boms / script.name).read_bytes())
    subprocess.run([sys.executable, script], check=True)
    for made in (tmp_path / "converter-concept.xlsx", tmp_path / "converter-detailed.xlsx"):
        fresh, shipped = (predict.run(path, method="stress") for path in (made, boms / made.name))
        assert shipped.complete
        assert fresh.lines.equals(shipped.lines)
