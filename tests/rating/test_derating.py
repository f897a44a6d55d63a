import json

import pytest

import predict
from predict.jobs.derating import SHIPPED, open_rules

# A released rule set never changes: copy its file to a new version, and add that here.
HASHES = {
    "ecss@1.0.0": "094ab1d326ea1ff976100d108c1b90c25a21dcbaf42fbbc6e403823e0fd89d27",
    "eee-inst-002@1.0.0": "19dbdacfc4ee8a58a014edaa643d0dfa25abeb09692c91d42d05255301e4f561",
    "mil-std-975m@1.0.0": "3b2191f9e0abddd9c29258596d75559e85b874e1b179c90120eb3669ef4610c0",
    "sd-18@1.0.0": "1d526e7758d1afe94033ceb73ee9255904c35c3148057b677f273a58e18e40d8",
}


def test_each_shipped_rule_set_is_held_to_its_hash():
    found = {}
    for file in SHIPPED.glob("*/*.toml"):
        name = f"{file.parent.name}@{file.stem}"
        found[name] = open_rules(f"{name}:normal" if "sd-18" in name else name)[0].sha256
    assert found == HASHES


def checks(path, rules, **settings):
    prediction = predict.run(path, method="stress", derating=rules, **settings)
    return prediction.derating.checks.sort_values("line", kind="stable")


@pytest.mark.parametrize(
    ("rules", "part", "cells", "quantity", "limit"),
    [
        ("ecss", "CDR", {"case_temperature": 100}, "voltage", 0.48),
        ("ecss", "CDR", {"temperature": 111}, "voltage", 0),
        ("ecss", "CFR", {"temperature": 92.5, "rated_temperature": 125}, "voltage", 0.55),
        ("ecss", "CFR", {"temperature": 90, "rated_temperature": 100}, "voltage", 0),
        ("ecss", "RM", {"case_temperature": 100}, "power", 0.3125),
        ("ecss", "fuse.general", {"temperature": 100}, "current", 0.56),
        ("ecss", "diode.general", {"rated_temperature": 125}, "temperature", 85),
        ("ecss", "ic.linear", {"rated_temperature": 175}, "temperature", 110),
        ("eee-inst-002", "CSR", {"temperature": 90}, "voltage", 0.40),
        ("eee-inst-002", "ic.linear", {"rated_temperature": 125}, "temperature", 85),
        ("eee-inst-002", "ic.linear", {"rated_temperature": 105}, "temperature", 73.5),
        ("eee-inst-002", "fuse.general", {"temperature": 75, "rated_current": 3}, "current", 0.40),
        ("mil-std-975m", "fuse.general", {"temperature": 75, "rated_current": 3}, "current", 0.25),
        ("eee-inst-002", "RM", {"temperature": 70}, "power", 0.5),
        ("eee-inst-002", "RM", {"temperature": 94, "quality": "R"}, "power", 0.3),
        ("eee-inst-002", "ic.linear", {"quality": "B"}, "current", 0.8),
        ("mil-std-975m", "ic.digital", {"quality": "B"}, "temperature", 100),
        ("sd-18:normal", "ic.digital", {"quality": "B"}, "temperature", 110),
        ("sd-18:normal", "ic.digital", {"quality": "B", "package": "plastic"}, "temperature", 0),
        ("sd-18:normal", "MCU", {"package": "hermetic"}, "current", 0.85),
        ("sd-18:normal", "MCU", {"package": "hermetic", "technology": "TTL"}, "current", 0.75),
        ("ecss", "relay.general", {"load_type": "motor"}, "current", 0.2),
        ("sd-18:severe", "diode.general", {"quality": "JANTX"}, "voltage", 0.85),
        (
            "sd-18:normal",
            "RM",
            {"rated_power": 0.1, "knee_temperature": 70, "rated_temperature": 155},
            "temperature",
            129.5,
        ),
    ],
)
def test_limits_match_the_rule_sets(write, rules, part, cells, quantity, limit):
    text = f"Ref,Part Type,{','.join(cells)}\nX1,{part},{','.join(map(str, cells.values()))}\n"
    found = checks(write("bom.csv", text), rules).set_index("quantity")
    assert found.loc[quantity, "limit"] == pytest.approx(limit)


CAPACITORS = (
    "Ref,Part Type,Voltage,Rated Voltage,Stress\n"
    "C1,CDR,10,50,\nC2,CDR,29,50,\nC3,CDR,30,50,\nC4,CDR,,,0.7\nC5,CDR,,50,\nC6,CU,1,50,\n"
)


@pytest.mark.parametrize("method", ["count", "stress"])
def test_verdicts_and_margins(cli, write, method):
    done = cli("run", write("bom.csv", CAPACITORS), "-m", method, "--derating", "ecss", "--json")
    lines = [line["derating"] for line in json.loads(done.stdout)["lines"]]
    verdicts = ["pass", "marginal", "marginal", "fail", "not_checked", "not_checked"]
    assert [line["verdict"] for line in lines] == verdicts
    margins = [line["checks"][0]["margin"] for line in lines]
    assert margins[:4] == pytest.approx([0.4, 0.02, 0, -0.1])
    assert margins[4:] == [None, None]


def test_only_strict_exits_1_on_a_broken_limit(cli, write):
    bom = write("bom.csv", CAPACITORS)
    plain, strict = (cli("run", bom, "--derating", "ecss", *flag) for flag in ([], ["--strict"]))
    assert (plain.exit_code, strict.exit_code) == (0, 1)
    assert "C4: voltage 70.0 %, limit 60.0 %" in plain.stdout


def test_a_junction_can_fail_but_not_pass_on_an_unknown_rating_or_a_default(write):
    bom = write(
        "bom.csv",
        "Ref,Part Type,Junction Temperature,Rated Temperature\n"
        "D1,diode.general,120,\nD2,diode.general,60,\nD3,diode.general,,150\n"
        "D4,diode.general,60,150\n",
    )
    found = checks(bom, "ecss").query("quantity == 'temperature'")
    assert list(found["verdict"]) == ["fail", "not_checked", "not_checked", "pass"]


@pytest.mark.parametrize(
    ("rules", "part", "cell"),
    [("sd-18:normal", "CDR", "case_temperature"), ("ecss", "connector.power", "temperature_rise")],
)
def test_a_part_hotter_than_its_ambient_is_judged_so(write, rules, part, cell):
    bom = write("bom.csv", f"Ref,Part Type,rated_temperature,{cell}\nX1,{part},105,100\n")
    assert list(checks(bom, rules).query("quantity == 'temperature'")["verdict"]) == ["fail"]


def test_overstress_in_a_parts_count_fails_its_check(write):
    bom = write("bom.csv", "Ref,Part Type,Voltage,Rated Voltage\nC1,CDR,63,50\n")
    found = predict.run(bom, derating="ecss").derating.checks
    assert (list(found["verdict"]), list(found["value"])) == (["fail"], [pytest.approx(1.26)])


def test_the_hottest_phase_decides(write):
    bom = write("bom.csv", "Ref,Part Type,Stress\nC1,CDR,0.5\n")
    phases = [{"name": "a", "share": 0.9}, {"name": "b", "share": 0.1, "temperature": 100}]
    assert list(checks(bom, "ecss", phases=phases)["verdict"]) == ["fail"]


RULES = 'id = "ours"\nversion = "1"\ntitle = "Ours"\n[[rule]]\nparts = ["capacitor.*"]\n'


def test_a_users_own_rules(write):
    found = checks(write("bom.csv", CAPACITORS), write("ours.toml", f"{RULES}voltage = 0.15\n"))
    assert list(found["verdict"]) == [*["fail"] * 4, "not_checked", "pass"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{RULES}voltag = 0.5", "not a known key"),
        (f"{RULES}voltage = 50", "above 1"),
        (f'{RULES}voltage = "open(1)"', "not allowed"),
        (RULES.replace("capacitor", "capacitr") + "voltage = 0.5", "names no part type"),
        (f"format = 2\n{RULES}", "format 2"),
        ("[[", "not valid TOML"),
    ],
)
def test_faulty_rules_are_refused(write, text, cause):
    with pytest.raises(predict.InputError, match=cause):
        checks(write("bom.csv", CAPACITORS), write("ours.toml", text))


@pytest.mark.parametrize("rules", ["eccs", "ecss@9", "ecss:severe", "sd-18"])
def test_unknown_rule_sets_are_refused(write, rules):
    with pytest.raises(predict.InputError):
        checks(write("bom.csv", CAPACITORS), rules)
