"""What every command does with unusable files, failing outputs and an unfriendly process."""

import json
import os
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest

import predict
from predict.files import all_or_none, write_text

BOM = [["Ref", "Quantity", "Part Type", "Assembly"], ["R1", 1, "RM", "a"]]
RATE_ONLY = [["Name", "Rate"], ["psu", "2 FPMH"]]

on_posix = pytest.mark.skipif(os.name != "posix", reason="needs signals, links and byte names")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, write):
    monkeypatch.chdir(tmp_path)
    write("bom.csv", "Ref,Part Type\nR1,RM\n")
    return tmp_path


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save("book.xlsx")
    return "book.xlsx"


def process(*arguments, before="", **options):
    code = f"{before}\nfrom predict.__main__ import start\nstart()"
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run([sys.executable, "-c", code, *arguments], check=False, **options)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.mark.parametrize("command", ["run {}", "run bom.csv --derating {}"])
@pytest.mark.parametrize(
    ("content", "told"),
    [
        (b"", "is empty"),
        (bytes(range(256)), "not TOML"),
        (b"a" + b".a" * 50_000 + b" = 1", "limit of 32"),
        (b"format = " + b"9" * 9000, "64 bits"),
    ],
    ids=["empty", "binary", "deep", "long"],
)
def test_unusable_toml(cli, command, content, told):
    Path("in.toml").write_bytes(content)
    done = cli(*command.format("in.toml").split())
    assert done.exit_code == 2
    assert done.stderr.startswith("in.toml: ")
    assert told in done.stderr


@pytest.mark.parametrize(
    ("block", "told"),
    [
        ('mtbf = "500.000 h"', "500000 h or 500 h"),
        ('bom = "bom.csv", temperature = true', "true cannot be used"),
    ],
)
def test_a_doubtful_number_is_refused(write, block, told):
    with pytest.raises(predict.InputError, match=told):
        predict.run(write("in.toml", f"blocks.a = {{ {block} }}"))


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx", "out.json"])
def test_a_result_is_not_taken_for_a_bom(name):
    predict.save(predict.run("bom.csv"), name)
    with pytest.raises(predict.InputError, match="result"):
        predict.run(name)


def test_an_unset_shell_variable_does_not_turn_derating_off(cli):
    assert cli("run", "bom.csv", "--strict", "--derating", "").exit_code == 2


@pytest.mark.parametrize(
    "row",
    [
        ["environment", None, "GF"],
        ["environment = GF"],
        ["mission", 5, "y"],
        ["temperature", 99, "°F"],
    ],
)
def test_no_setting_is_lost_in_the_wrong_cell(row):
    with pytest.raises(predict.InputError, match='sheet "Settings", cell A1'):
        predict.run(workbook(BOM=BOM, Settings=[row]))


def test_settings_set_in_below_a_title_are_read_and_reviewed():
    rows = [["Our settings"], [None, "environment", "GF"], [None, "temperature", "40,5 °C"]]
    book = workbook(BOM=BOM, Settings=rows)
    settings = predict.run(book).settings
    assert (settings.environment, settings.temperature) == ("GF", 40.5)
    predict.review(book, "review.xlsx", environment="GM")
    assert predict.run("review.xlsx").environment == "GM"


def test_no_sheet_of_parts_is_lost_beside_blocks():
    with pytest.raises(predict.InputError, match="R1-R999999999"):
        predict.run(workbook(BOM=[*BOM, ["R1-R999999999", None, "RM"]], Blocks=RATE_ONLY))
    (warning,) = predict.run(workbook(BOM=[["x", "y"], ["a", "b"]], Blocks=RATE_ONLY)).warnings
    assert "nothing on it counts" in warning
    blocks = [["Name", "Assembly", "Sheet"], ["board", "a", "One"]]
    (warning,) = predict.run(workbook(One=BOM, Two=BOM, Blocks=blocks)).warnings
    assert 'sheet "Two": no block uses' in warning
    assert not predict.run(workbook(BOM=BOM[:1], Notes=[["x"], ["y"]], Blocks=RATE_ONLY)).warnings


@pytest.mark.parametrize(
    "ending",
    [
        '<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>',
        '</sheetData><mergeCells><mergeCell ref="A9:XFD1048576"/></mergeCells>',
    ],
    ids=["formatted", "merged"],
)
def test_a_review_passes_over_vast_empty_space(ending):
    book = workbook(BOM=BOM, Settings=[["environment", "GF"]])
    with zipfile.ZipFile(book) as old, zipfile.ZipFile("vast.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"</sheetData>", ending.encode()))
    predict.review("vast.xlsx", "review.xlsx")
    assert predict.run("review.xlsx").fpmh == predict.run(book).fpmh


@pytest.mark.parametrize("text", ["a\x1bb", "a_x0041_b"])
def test_a_review_keeps_odd_text(write, text):
    predict.review(write("odd.csv", f"Ref,Part Type,Assembly\nR1,RM,{text}\n"), "review.xlsx")
    assert predict.run("review.xlsx").lines["assembly"].tolist() == [text]


def test_a_failing_output_undoes_the_others(cli, folder, write):
    write("old.json", "old")
    before = contents(folder)
    done = cli("run", "bom.csv", "--logo", "bom.csv", "-oold.json", "-onew.csv", "-onew.html")
    assert (done.exit_code, contents(folder)) == (2, before)


def test_an_interruption_undoes_the_outputs(folder, write):
    paths = [write("old.json", "old"), folder / "new.json"]
    before = contents(folder)
    with pytest.raises(KeyboardInterrupt), all_or_none(paths):
        for path in paths:
            write_text(path, "new")
        raise KeyboardInterrupt
    assert contents(folder) == before


@on_posix
def test_every_unusable_output_is_named_before_the_work(cli, folder, write):
    Path("folder.json").mkdir()
    os.mkfifo("pipe.json")
    Path("input.csv").symlink_to("bom.csv")
    Path("rules.json").symlink_to(write("rules.toml", "kept"))
    outputs, before = ["folder.json", "pipe.json", "input.csv", "rules.json"], contents(folder)
    done = cli("sweep", "bom.csv", "--over", "quality", *(f"-o{name}" for name in outputs))
    assert [line.partition(":")[0] for line in done.stderr.splitlines()[::2]] == outputs
    assert (done.exit_code, contents(folder)) == (2, before)


@on_posix
def test_a_name_that_is_not_unicode_is_saved_by_each_command(write):
    bom = write(os.fsdecode(b"caf\xe9.csv"), "Ref,Part Type\nR1,RM\n")
    predict.save(predict.compare_stages([bom, "bom.csv"]), "stages.xlsx")
    predict.save(predict.sweep(bom, "quality"), "sweep.html")
    predict.save(predict.allocate(bom, target_mtbf="9 y"), "shares.json")
    assert openpyxl.load_workbook("stages.xlsx")["Stages"]["A2"].value == "caf?"
    assert "caf?.csv" in Path("sweep.html").read_text("utf-8")
    assert json.loads(Path("shares.json").read_text())["files"][0]["name"] == "caf?.csv"


@on_posix
@pytest.mark.parametrize("form", [(), ("--json",)])
def test_a_closed_pipe_is_no_missed_target(form):
    reader, writer = os.pipe()
    os.close(reader)
    done = process("library", "list", *form, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@on_posix
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_that_an_import_disguises_leaves_no_traceback(number):
    disguise = f"""
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
class Finder:
    def find_spec(name, *rest):
        if name == "predict.jobs.run":
            try:
                signal.raise_signal({int(number)})
            except KeyboardInterrupt:
                raise ImportError("initialization failed")
sys.meta_path.insert(0, Finder)
"""
    done = process("run", "bom.csv", before=disguise)
    assert done.returncode == 128 + number
    assert done.stderr == b"Interrupted. No file was left half-written.\n"


def test_a_table_stays_aligned_in_ascii():
    done = process(
        "explain", "bom.csv", "R1", "-mstress", env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    rows = [
        row
        for row in done.stdout.decode("ascii").splitlines()
        if row.startswith(("lambdab", "piT"))
    ]
    assert len(rows) == 2
    assert rows[0].index("|") == rows[1].index("|")


@pytest.mark.parametrize("width", [72, 80])
def test_a_sweep_keeps_one_line_a_point_on_a_narrow_terminal(write, width):
    from rich.console import Console

    from predict.report.sweep import print_sweep

    system = 'blocks.a = {bom = "bom.csv"}\nblocks.b = {kind = "parallel", of = ["a", "a"]}'
    screen = Console(width=width)
    with screen.capture() as shown:
        print_sweep(screen, predict.sweep(write("in.toml", system), "temperature", [20, 60]))
    assert [line.split()[0] for line in shown.get().splitlines()[-2:]] == ["20", "60"]


def test_a_stray_cell_inside_the_limits_of_rows_and_columns_is_refused(cli):
    book = openpyxl.load_workbook(workbook(BOM=BOM))
    book["BOM"]["BXX15000"] = "x"
    book.save("stray.xlsx")
    done = cli("run", "stray.xlsx")
    assert (done.exit_code, "BXX15000" in done.stderr) == (2, True)


def test_a_setting_written_above_its_value_is_refused(cli):
    done = cli("run", workbook(BOM=BOM, Settings=[["Environment"], ["GF"]]))
    assert (done.exit_code, "cell A2" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("command", "text"),
    [
        (
            "assess fit FILE",
            "Time,Failed,Mode\n" + "".join(f"{t}0,yes,Modèle\n" for t in range(1, 9)),
        ),
        (
            "assess drift FILE --limit 30",
            "Unit,Time,Value\n"
            + "".join(f"Modèle{u},{t},{t * u}\n" for u in range(1, 7) for t in (1, 2, 3)),
        ),
        ("testability analyze FILE", "Fault,Prior,T1\nModèle,0.5,1\nB,0.5,0\n"),
        ("testability diagnose MATRIX FILE", "Test,Result,Note\nT1,fail,Modèle\n"),
    ],
    ids=["fit", "drift", "matrix", "results"],
)
@pytest.mark.usefixtures("few_resamples")
def test_a_doubtful_code_page_is_warned_of_in_every_table(cli, write, command, text):
    """These bytes are the Czech "Modčle" as well."""
    paths = {"FILE": write("t.csv", ""), "MATRIX": write("m.csv", "Fault,Prior,T1\nA,0.1,1\n")}
    for encoding, is_doubted in (("cp1252", True), ("utf-8", False)):
        paths["FILE"].write_bytes(text.encode(encoding))
        done = cli(*(paths.get(word, word) for word in command.split()))
        assert (done.exit_code, "code page" in done.stderr) == (0, is_doubted)
