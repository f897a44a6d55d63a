"""`predict library`, and the example libraries of docs/own-library.md."""

import json
import math
from pathlib import Path

import pytest

from tests.partlib.small_library import overlay, saved, small

ROOT = Path(__file__).parents[2]
OWN = ROOT / "boms" / "own-library"


def document(result, status=0):
    assert result.exit_code == status, result.output
    return json.loads(result.stdout)


def test_list(cli):
    libraries = document(cli("library", "list", "--json"))["libraries"]
    pins = {(each["id"], each["version"], each["extends"]) for each in libraries}
    assert ("commercial-parts", "1.0.0", "mil-hdbk-217f-n2@1.0.0") in pins
    assert libraries[0]["sha256"][:12] in cli("library", "list").stdout


def test_show_covers_every_section(cli):
    parts = document(cli("library", "show", "--json"))["part_types"]
    sections = {part["section"].partition(".")[0] for part in parts}
    assert sections >= {str(number) for number in range(5, 24)}


@pytest.mark.parametrize("name", ["crystal.quartz", "XTAL"])
def test_show_one_part_type(cli, name):
    text = " ".join(cli("library", "show", name).stdout.split())
    for expected in ("λb × πQ × πE", "0.013 × frequency^0.23", "CL = 500", "50 (Appendix A)"):
        assert expected in text
    (part,) = document(cli("library", "show", name, "--json"))["part_types"]
    assert [model["method"] for model in part["models"]] == ["stress", "count"]


@pytest.mark.parametrize(
    ("words", "ids"),
    [
        (["8.4"], {"laser.nd_yag", "laser.ruby"}),
        (["magnetron"], {"tube.magnetron_pulsed", "tube.magnetron_cw"}),
        (["carbon", "diox"], {"laser.co2_sealed", "laser.co2_flowing"}),
    ],
)
def test_show_searches(cli, words, ids):
    assert {
        p["id"] for p in document(cli("library", "show", *words, "--json"))["part_types"]
    } == ids


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["show", "crystal.quarts"], "Did you mean crystal.quartz"),
        (["show", "--library", "comercial-parts"], "Did you mean commercial-parts"),
        (["check", "mil-hdbk-217f-n2@0.0.1"], "The versions here are 1.0.0"),
        (["check", ROOT / "docs"], "has no library.toml"),
        (["check", ""], "no such library"),
        (["check", "a", "--library", "b"], "two libraries"),
        (["diff", OWN, OWN, "-e", "pole"], "--bom"),
        (["diff", OWN, OWN, "--bom", "missing.csv"], "missing.csv"),
    ],
)
def test_bad_input(cli, arguments, message):
    result = cli("library", *arguments, "--json")
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_a_librarys_text_is_never_markup_or_control_codes(cli, tmp_path):
    folder = saved(tmp_path, small({"title": "[red]x\x1b[2J", "model/plain/about": "[/b]\x1b"}))
    for arguments in (["show"], ["show", "ordinary"], ["check"]):
        text = cli("library", *arguments, "--library", folder).stdout
        assert "[red]x" in text
        assert "\x1b" not in text


def test_check_counts_recomputed_cells_apart_and_gives_reasons(cli, tmp_path):
    folder = saved(tmp_path, small({"generic/plain/recomputed": ["IN"]}))
    audit = document(cli("library", "check", folder, "--json"))["audit"]
    assert audit["printed"] == {"cells": 1, "agree": 0, "known_differences": 1, "unexplained": 0}
    assert audit["recomputed"] == {"cells": 1, "agree": 1, "known_differences": 0, "unexplained": 0}
    assert audit["known_differences"][0]["cells"][0]["computed"] == pytest.approx(0.12)
    assert "-76 %  A misprint." in cli("library", "check", folder).stdout


@pytest.mark.parametrize(
    ("changes", "topic", "cause"),
    [
        ({"generic/plain/rates/IN": 0.021}, "audit", "IN lists 0.021"),
        ({"generic/plain/rates/OUT": 0.12}, "audit", "does not belong under `differences`"),
        ({"model/graded/factors/pi_Q/values/low": 5}, "examples", "rate is 1.2, expected 0.96"),
        ({"model/plain/reference": None}, "references", "no `reference`"),
        ({"grades": ["commercial", "space"]}, "quality", '"space"'),
        ({"model/plain/inputs/voltage/unit": "mV"}, "units", "rated_voltage is in V"),
        ({"generic/plain/recomputed": ["GB"]}, "environments", '"GB"'),
        ({"model/spare/rate": "1"}, "schema", "no part type uses"),
        (
            {"model/plain/inputs/stress/min": 0.55, "generic/plain/at": None},
            "schema",
            "outside its own limits",
        ),
        ({"model/plain/inputs/stress/printed": [1, 0]}, "schema", "does not rise"),
        ({"part/a.holder/aliases": ["ordinary"]}, "schema", "also names another"),
        ({"model/counted/rate": "pi_Q"}, "schema", "count model with lambda_g"),
    ],
)
def test_check_finds(cli, tmp_path, changes, topic, cause):
    result = document(cli("library", "check", saved(tmp_path, small(changes)), "--json"), 1)
    assert {finding["topic"] for finding in result["findings"]} == {topic}
    assert cause in result["findings"][0]["cause"]


@pytest.mark.parametrize(
    ("changes", "name", "case", "constants"),
    [
        ({"model/plain/factors/pi_E/values/OUT": 5}, "pi_E", "environment OUT", [(3, 5)]),
        ({"environment/OUT/ambient": 50}, "ambient", "environment OUT", [(45, 50)]),
        ({"model/plain/inputs/stress/default": 0.4}, "default of stress", "", [(0.5, 0.4)]),
        ({"model/plain/inputs/stress/max": 2}, "stress", "max", [(1, 2)]),
        ({"model/plain/die/factors/lambda_b": 4}, "lambda_b", "", [(3, 4)]),
        (
            {"model/plain/factors/lambda_b/formula": "0.03 * 2 ** (temperature / 10 - 1.25)"},
            *("lambda_b", "", [(0.02, 0.03), (20, 10)]),
        ),
        (
            {"generic/plain/rates/IN": 0.03},
            *("lambda_g", 'if stress < 0.7, row "Plain row", environment IN', [(0.02, 0.03)]),
        ),
    ],
)
def test_diff_names_each_constant(cli, tmp_path, changes, name, case, constants):
    old, new = saved(tmp_path / "old", small()), saved(tmp_path / "new", small(changes))
    (change,) = document(cli("library", "diff", old, new, "--json"))["changes"]
    assert (change["name"], change["case"]) == (name, case)
    assert [(each["old"], each["new"]) for each in change["constants"]] == constants


def test_diff_judges_models_and_not_files(cli, tmp_path):
    base = saved(tmp_path / "base", small())
    assert (
        "No constant, formula or default differs"
        in cli("library", "diff", base, overlay(base)).stdout
    )
    more = overlay(base, part={"a.new": {"title": "New", "stress": "plain"}})
    result = document(cli("library", "diff", more, base, "--json"))
    assert (result["removed_part_types"], result["changes"]) == (["a.new"], [])


def test_diff_rates_a_design_by_both(cli, write, tmp_path):
    base = saved(tmp_path / "base", small())
    over = overlay(base, model={"plain": {"factors": {"pi_E": {"values": {"OUT": 6}}}}})
    bom = write("bom.csv", "Ref,Quantity,Part Type\nA1-A10,10,a.plain\nA11,1,a.holder\n")
    arguments = ["library", "diff", base, over, "--bom", bom, "-m", "stress", "-e", "OUT"]
    effect = document(cli(*arguments, "--json"))["bom"]
    assert [effect[side]["fpmh"] for side in ("old", "new")] == pytest.approx([4.8, 9.6])
    assert [part["id"] for part in effect["part_types"]] == ["a.plain"]
    result = cli(*arguments)
    assert "+4.80" in result.stdout
    assert "1 line unrated" in result.stderr


@pytest.mark.parametrize(("flags", "pi_q"), [([], 2.5), (["--quality", "III"], 0.7)])
def test_a_library_of_ones_own_rates_a_bom(cli, flags, pi_q):
    def pi_t(electron_volts):
        return math.exp(electron_volts / 8.617e-5 * (1 / 313 - 1 / 323))

    resistors = 10 * 0.4 * pi_q * math.exp(1.5 * (0.2 - 0.5)) * pi_t(0.1)
    capacitors = 4 * 0.3 * pi_q * math.exp(4 * (0.75 - 0.5)) * pi_t(0.2)
    buffer = 4 * 1 * pi_t(0.45)
    arguments = ["--library", OWN, "-m", "stress", "-e", "cabinet", *flags, "--json"]
    result = document(cli("run", OWN / "line-card.csv", *arguments))
    assert result["series"]["fit"] == pytest.approx(1.6 * (resistors + capacitors + buffer))
    assert document(cli("library", "check", OWN, "--json"))["passed"]


def test_the_manual_quotes_the_example_files():
    manual = (ROOT / "docs" / "own-library.md").read_text(encoding="utf-8")
    examples = "".join(file.read_text(encoding="utf-8") for file in ROOT.glob("boms/own-*/*.toml"))
    blocks = [block.partition("```")[0] for block in manual.split("```toml\n")[1:]]
    assert blocks
    assert not [line for block in blocks for line in block.splitlines() if line not in examples]
