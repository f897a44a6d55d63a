"""The commands as a user meets them: sentences, pages, saved predictions and bad flags."""

import json
import math
import re
import shlex
from pathlib import Path

import pytest
from pytest import approx

from predict.cli.assess import command

BOMS = Path(__file__).parents[2] / "boms"
EXAMPLES = {
    "rate --unit-hours 146000 --failures 1 --confidence 0.9 --acceleration 1": "37,500 h",
    "plan --mtbf 100000 --failures 2 --units 50 --true-rate 3FPMH": "532,233 unit-hours",
    "plan --good 1000FPMH --bad 2000FPMH --alpha 0.1 --duration 720": "at most 14 failures",
    "plan --reliability 0.9 --confidence 0.9 --failures 0": "22 trials",
    "sequential --good 1000FPMH --bad 2000FPMH --beta 0.1 --unit-hours 9 --failures 0": "2,198",
    "accelerate --use-temperature 55 --test-temperature 125 --energy 0.7": "factor is 77.65",
    "accelerate --life 85 4000 --life 125 1000 --use-temperature 40": "0.426 eV",
    "burn-in --shape 0.2 --rate 20FPMH --at 1 --period 730 --duration 5000": "0.00152 %",
    "wear-out --mean 1000 --sd 50 --samples 25 --sd-known --confidence 0.95": "Replace at 919 h",
    "wear-out --shape 2 --scale 1000 --planned-cost 1 --failure-cost 5": "1,130 FPMH without",
}


@pytest.mark.parametrize(("words", "answer"), EXAMPLES.items())
def test_the_answer_is_in_the_terminal_and_on_a_page_with_a_chart(said, tmp_path, words, answer):
    page, saved = tmp_path / "out.html", tmp_path / "out.json"
    printed = said(words, "-o", page, "-o", saved)
    for text in (printed, page.read_text(encoding="utf-8")):
        assert answer in text
        assert "Assumptions" in text
    assert '<svg class="chart"' in page.read_text(encoding="utf-8")
    assert json.loads(saved.read_text())["command"] == f"assess {words.split()[0]}"


@pytest.mark.parametrize("words", EXAMPLES)
def test_an_odd_number_gives_a_result_or_a_message_and_never_a_traceback(cli, words):
    numbers = list(re.finditer(r"(?<= )[\d.]+", words))
    for number in numbers:
        for odd in ("nan", "inf", "-1", "0", "1e-9", "1e15", "9" * 400):
            changed = words[: number.start()] + odd + words[number.end() :]
            result = cli("assess", *changed.split(), "--json")
            celsius = words[: number.start()].endswith(("temperature ", "--life "))
            unusable = odd not in ("0", "1e-9", "1e15") and not (celsius and odd == "-1")
            assert result.exit_code in ((2,) if unusable else (0, 2)), changed
            assert bool(result.stdout) == (result.exit_code == 0), changed


@pytest.mark.parametrize(
    ("words", "causes"),
    [
        ("rate --unit-hours 9 --failures -1 --confidence 1", ["--failures: -1", "--confidence: 1"]),
        ("rate --unit-hours 9 --failures 0 --failure-terminated", ["cannot have stopped"]),
        ("rate --unit-hours 9 --failures 0 -o x.pdf", [".html or .json"]),
        ("plan --units 5", ["exactly one aim"]),
        ("plan --mtbf 9 --units 5 --duration 9", ["exactly one aim"]),
        ("plan --mtbf 9 --alpha 0.1", ["--alpha: this has no meaning"]),
        ("plan --good 2FIT --bad 1FIT --beta 0", ["must be above the good one", "--beta: 0"]),
        ("sequential --good 1000FIT --bad 1001FIT", ["limit of 2,000 failures"]),
        ("sequential --good 1 --bad 2", ["has no unit"]),
        ("sequential --good 1FIT --bad 2FIT --failures 3", ["needs --unit-hours"]),
        ("accelerate", ["no stress is given"]),
        ("accelerate --use-temperature 25 --test-temperature 85", ["needs --energy"]),
        ("accelerate --life 85 4000", ["too thin"]),
        ("accelerate --life 85 1000 --life 125 4000", ["do not shorten with heat"]),
        (
            "accelerate --use-stress 25 --test-stress 60 --stress-constant 0.02",
            ["--use-stress: 25"],
        ),
        ("accelerate --use-voltage 5 --test-voltage 7 --voltage-constant 400", ["beyond belief"]),
        ("burn-in --shape 1.5 --rate 1FIT --at 1", ["not the shape of a falling hazard"]),
        ("wear-out --mean 100 --sd 50 --samples 2", ["no age is safe enough"]),
        ("wear-out --mean 100 --sd 5 --confidence 0.9", ["without --samples"]),
        ("wear-out --mean 100 --sd 5 --shape 2 --scale 9", ["exactly one life"]),
    ],
)
def test_unusable_flags(said, words, causes):
    message = said(words, status=2)
    assert all(cause in message for cause in causes), message


@pytest.mark.parametrize("name", command.commands)
def test_each_example_in_the_help_runs(cli, name):
    examples = re.findall(r"^ +predict (assess .*)$", cli("assess", name, "--help").stdout, re.M)
    assert examples
    if name not in ("fit", "drift"):  # theirs name the reader's own files
        assert {cli(*shlex.split(example)).exit_code for example in examples} == {0}


def test_an_output_never_overwrites_an_input(said, write):
    saved = write("prediction.json", "{}")
    message = said("rate --unit-hours 9 --failures 0 --against", saved, "-o", saved, status=2)
    assert "would overwrite an input" in message


@pytest.mark.usefixtures("few_resamples")
def test_users_text_stays_text_on_the_page(said, write, open_page, tmp_path):
    name = "<script>alert(1)</script> [red]"
    data = (BOMS / "converter-drift.csv").read_text().replace("S06", name)
    printed = said("drift --limit 376", write("drift.csv", data), "-o", tmp_path / "drift.html")
    page = open_page(tmp_path / "drift.html")
    assert name in printed
    assert name in page.inner_text("main")
    assert page.locator("svg.chart").count() == 3


@pytest.fixture
def prediction(cli, write, tmp_path):
    """Save the prediction of a BOM of 10 FPMH, with any further rows."""

    def save(rows=""):
        bom = write(
            "bom.csv", f"Ref,Quantity,Description,Failure Rate\nA1,1,Module,10 FPMH\n{rows}"
        )
        assert cli("run", bom, "-o", tmp_path / "saved.json").exit_code == 0
        return tmp_path / "saved.json"

    return save


@pytest.mark.parametrize(
    ("failures", "observed"), [(4, "lower"), (5, "consistent"), (15, "consistent"), (16, "higher")]
)
def test_evidence_against_a_prediction(assess, prediction, failures, observed):
    # With 10 expected, the Poisson chance of 4 or fewer is 0.029, and of 16 or more 0.049.
    words = f"rate --unit-hours 1e6 --failures {failures} --against"
    against = assess(words, prediction())["against"]
    chances = [math.exp(-10) * 10**r / math.factorial(r) for r in range(failures + 1)]
    assert (against["observed"], against["consistent"]) == (observed, observed == "consistent")
    assert against["p_value"] == approx(2 * min(sum(chances), 1 - sum(chances[:-1])))


def test_the_chance_that_the_predicted_product_passes(assess, prediction):
    found = assess("plan --units 100 --duration 2000 --failures 2 --against", prediction())
    assert found["acceptance_probability"] == approx(0.676676, abs=1e-6)


@pytest.mark.parametrize("words", ["rate --unit-hours 1e6 --failures 9", "plan --mtbf 1000"])
def test_an_incomplete_prediction_is_marked(said, prediction, words):
    printed = said(f"{words} --against", prediction("A2,1,Module,\n"))
    assert "INCOMPLETE prediction" in printed
    assert "leaves out unrated lines" in printed
