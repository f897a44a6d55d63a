"""The split by cause, against the handbook's formulas worked here and against separate runs."""

import csv
import json
import math
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from predict.compare.shapley import shapley
from predict.jobs.compare import compare_stages
from predict.jobs.library import open_library
from predict.jobs.run import run
from predict.jobs.save import save

BOMS = Path(__file__).parents[2] / "boms"
ALWAYS = "added removed substituted quantity stress temperature quality environment method library"

PARTS = [
    {"Ref": "R1, R2", "Quantity": 2, "Part Type": "resistor.rm", "Part Number": "RES-1"}
    | {"power": 0.05, "rated_power": 0.25},
    {"Ref": "C1", "Quantity": 1, "Part Type": "capacitor.cdr", "Part Number": "CAP-1"}
    | {"capacitance": 0.1, "voltage": 10, "rated_voltage": 16},
    {"Ref": "D1", "Quantity": 1, "Part Type": "diode.general", "Part Number": "DIO-1"}
    | {"voltage": 50, "rated_voltage": 100},
    {"Ref": "Y1", "Quantity": 1, "Part Type": "crystal.quartz", "Part Number": "XTL-1"}
    | {"frequency": 10},
    {"Ref": "PS1", "Quantity": 1, "Description": "Power module", "Failure Rate": "20 FIT"},
]


def edited(index, cells, parts=PARTS):
    return [row | cells if at == index else row for at, row in enumerate(parts)]


def without(parts, *columns):
    return [{name: cell for name, cell in row.items() if name not in columns} for row in parts]


def write_bom(path, rows):
    with path.open("w", newline="") as stream:
        table = csv.DictWriter(stream, list(dict.fromkeys(name for row in rows for name in row)))
        table.writeheader()
        table.writerows(rows)
    return path


@pytest.fixture
def stage(tmp_path):
    """A BOM; or, with settings, its saved result."""

    def make(rows, **flags):
        path = write_bom(tmp_path / f"s{len(list(tmp_path.iterdir()))}.csv", rows)
        if not flags:
            return path
        save(run(path, **flags), path.with_suffix(".json"))
        return path.with_suffix(".json")

    return make


def acting(old, new, **flags):
    """The causes that are not zero, once they are seen to add up."""
    comparison = compare_stages([old, new], **flags)
    (step,) = comparison.steps
    before, after = comparison.stages["fpmh"]
    assert set(ALWAYS.split()) <= set(step.causes)
    assert math.fsum(step.causes.values()) == step.delta_fpmh
    assert step.delta_fpmh == pytest.approx(after - before, abs=1e-11 * max(before, after))
    return {cause: fpmh for cause, fpmh in step.causes.items() if fpmh}


def crystal(megahertz=10, pi_q=2.1, pi_e=1.0):
    """MIL-HDBK-217F, 19.1."""
    return 0.013 * megahertz**0.23 * pi_q * pi_e


@pytest.mark.parametrize("dropped", [(), ("Ref",), ("Ref", "Part Number")])
@pytest.mark.parametrize(
    ("index", "cells", "cause"),
    [
        (0, {"power": 0.2}, "stress"),
        (1, {"voltage": 14}, "stress"),
        (1, {"temperature": 80}, "temperature"),
        (2, {"junction_temperature": 110}, "temperature"),
        (2, {"Quality": "JANTX"}, "quality"),
        (3, {"Environment": "GM"}, "environment"),
        (1, {"rated_voltage": 50}, "substituted"),
        (1, {"Part Type": "capacitor.cwr"}, "substituted"),
        (2, {"Part Type": "diode.zener"}, "substituted"),
        (0, {"Ref": "R1, R2, R3", "Quantity": 3}, "quantity"),
        (3, {"Fitted": "no"}, "removed"),
        (4, {"Failure Rate": "30 FIT"}, "supplier"),
        (3, {"Failure Rate": "30 FIT"}, "supplier"),
    ],
)
def test_one_edit_has_one_cause(stage, index, cells, cause, dropped):
    old, new = (stage(without(parts, *dropped)) for parts in (PARTS, edited(index, cells)))
    assert list(acting(old, new, method="stress")) == [cause]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ({"temperature": 70}, "temperature"),
        ({"environment": "AUF"}, "environment"),
        ({"quality": "military"}, "quality"),
        ({"method": "count"}, "method"),
        ({"library": "commercial-parts"}, "library"),
        (
            {"phases": [{"name": "a", "share": 0.3}, {"name": "b", "share": 0.7, "on": False}]},
            "profile",
        ),
        ({"board": 4}, "added"),
    ],
)
def test_one_setting_has_one_cause(stage, flags, cause):
    old, new = stage(PARTS, method="stress"), stage(PARTS, **{"method": "stress"} | flags)
    assert list(acting(old, new)) == [cause]


def test_a_joint_change_is_shared_as_the_closed_form_says(stage):
    old = stage([{"Part Type": "crystal.quartz", "Quantity": 2, "frequency": 10}], method="stress")
    new = [{"Part Type": "crystal.quartz", "Quantity": 5, "frequency": 10, "Quality": "military"}]
    factors = {"quantity": (2, 5), "quality": (2.1, 1.0), "environment": (1.0, 10.0)}
    expected = {}
    for cause, (before, after) in factors.items():
        (a, a_new), (b, b_new) = (pair for name, pair in factors.items() if name != cause)
        others = (a * b + a_new * b_new) / 3 + (a * b_new + a_new * b) / 6
        expected[cause] = crystal(pi_q=1) * (after - before) * others
    assert acting(old, stage(new, method="stress", environment="GM")) == pytest.approx(expected)


def by_enumeration(rate, causes):
    """The mean effect of each cause over every order. `rate` takes the set of those applied."""
    orders = list(permutations(causes))
    known = {}
    shares = dict.fromkeys(causes, 0.0)
    for order in orders:
        for at, cause in enumerate(order):
            for sign, done in ((1, frozenset(order[: at + 1])), (-1, frozenset(order[:at]))):
                if done not in known:
                    known[done] = rate(done)
                shares[cause] += sign * known[done] / len(orders)
    return shares


HYBRID = [
    {"Ref": "U1", "Quantity": 2, "Assembly": "H", "Part Type": "hybrid.general"}
    | {"hybrid_function": "linear", "case_temperature": 60},
    {"Ref": "D1", "Quantity": 1, "Assembly": "H", "Part Type": "diode.general"}
    | {"voltage": 50, "rated_voltage": 100},
    {"Ref": "C1", "Quantity": 1, "Assembly": "H", "Part Type": "capacitor.cdr", "stress": 0.4},
]
PHASES = [
    {"name": "drive", "share": 0.25, "environment": "GM"},
    {"name": "idle", "share": 0.25, "temperature": 20},
    {"name": "stored", "share": 0.5, "on": False},
]


@pytest.mark.parametrize(
    ("parts", "common", "changes"),
    [
        (
            PARTS,
            {},
            {
                "method": {"method": "count"},
                "stress": (0, {"power": 0.2}),
                "library": {"library": "commercial-parts"},
            },
        ),
        (
            PARTS,
            {"phases": PHASES},
            {
                "temperature": {"temperature": 60},
                "environment": {"environment": "NS"},
                "stress": (1, {"voltage": 15}),
            },
        ),
        (PARTS, {}, {"profile": {"phases": PHASES}, "quality": {"quality": "space"}}),
        (
            HYBRID,
            {"phases": PHASES},
            {
                "stress": (1, {"voltage": 90}),
                "temperature": (0, {"case_temperature": 90}),
                "environment": {"environment": "NS"},
            },
        ),
    ],
)
def test_joint_changes_match_the_mean_of_separate_runs(stage, parts, common, changes):
    def saved(done):
        rows, flags = parts, {"method": "stress"} | common
        for change in (changes[cause] for cause in done):
            if isinstance(change, dict):
                flags |= change
            else:
                rows = edited(*change, rows)
        return stage(rows, **flags)

    expected = by_enumeration(
        lambda done: json.loads(saved(done).read_text())["series"]["fpmh"], changes
    )
    assert acting(saved(()), saved(changes)) == pytest.approx(expected, rel=1e-9)


def test_a_changed_die_is_named(stage):
    old, new = stage(HYBRID), stage(edited(1, {"voltage": 90}, HYBRID))
    (change,) = compare_stages([old, new], method="stress").steps[0].changes.itertuples()
    assert (change.refs_after, change.cause, change.quantity_after) == (("D1",), "stress", 2)


def test_an_order_through_an_overstress_is_left_out(stage):
    """40 V on the old 16 V part cannot be rated, so the part is changed first."""
    between = edited(1, {"rated_voltage": 50})
    paths = [stage(parts) for parts in (PARTS, between, edited(1, {"voltage": 40}, between))]
    first, second, third = (run(path, method="stress").fpmh for path in paths)
    expected = {"substituted": second - first, "stress": third - second}
    assert acting(paths[0], paths[2], method="stress") == pytest.approx(expected)


def test_added_removed_and_substituted_parts(stage):
    old = [{"Ref": f"Y{n}", "Part Type": "crystal.quartz", "frequency": n} for n in (1, 2, 3)]
    new = [old[0], old[1] | {"frequency": 20}, old[2] | {"Ref": "Y9", "frequency": 90}]
    assert acting(stage(old), stage(new), method="stress") == pytest.approx(
        {"substituted": crystal(20) - crystal(2), "removed": -crystal(3), "added": crystal(90)}
    )


def test_a_renumbered_part_is_followed_by_its_part_number(stage):
    new = edited(2, {"Ref": "C1"}, edited(1, {"Ref": "D1", "voltage": 15}))
    assert list(acting(stage(PARTS), stage(new), method="stress")) == ["stress"]


def test_a_concept_line_stands_for_the_parts_of_its_type(stage):
    concept = [{"Description": "Crystals", "Part Type": "crystal.quartz", "Quantity": 5}]
    design = [{"Ref": f"Y{n}", "Part Type": "crystal.quartz", "frequency": n} for n in (10, 20)]
    default = crystal(50)  # Appendix A
    assert acting(stage(concept), stage(design), method="stress") == pytest.approx(
        {"quantity": -3 * default, "substituted": crystal(10) + crystal(20) - 2 * default}
    )


def test_a_line_that_becomes_unrated_is_no_improvement_of_the_design(stage):
    new = edited(3, {"Quantity": "some"})
    assert acting(stage(PARTS), stage(new), method="stress") == pytest.approx(
        {"unrated": -crystal()}
    )


def test_copies_and_blocks_given_by_rate(stage, write):
    def system(name, copies, fan):
        text = f"""
            [blocks.card]
            bom = "{card.name}"
            [blocks.fan]
            rate = "{fan} FPMH"
            [blocks.cards]
            kind = "parallel"
            of = "card"
            copies = {copies}
            [blocks.all]
            kind = "series"
            of = ["cards", "fan", "fan"]
        """
        return write(name, text)

    card = stage(PARTS[3:4])
    found = acting(system("a.toml", 2, 3), system("b.toml", 5, 1), method="stress")
    assert found == pytest.approx({"quantity": 3 * crystal(), "supplier": -4})


@pytest.mark.parametrize("name", ["converter-concept.xlsx", "power-system.toml"])
def test_a_file_and_its_saved_result_are_no_change(tmp_path, name):
    flags = {"method": "stress", "board": 4, "phases": PHASES}
    save(run(BOMS / name, **flags), tmp_path / "saved.json")
    comparison = compare_stages([tmp_path / "saved.json", BOMS / name], **flags)
    assert comparison.comparable
    assert comparison.steps[0].delta_fpmh == 0
    assert comparison.steps[0].changes.empty


def with_lost_library(path):
    document = json.loads(path.read_text())
    document["library"]["sha256"] = "0" * 64
    path.write_text(json.dumps(document))
    return path


def test_with_one_library_lost_the_other_measures_the_causes(stage):
    old = with_lost_library(stage(PARTS, method="stress", library="commercial-parts"))
    new = stage(edited(0, {"power": 0.2}))
    gain = run(new, method="stress").fpmh - run(stage(PARTS), method="stress").fpmh
    found = acting(old, new, method="stress")
    assert set(found) == {"library", "stress"}
    assert found["stress"] == pytest.approx(gain)


def test_with_the_library_lost_joint_changes_are_said_to_be_unseparated(stage):
    old = with_lost_library(stage(PARTS, method="stress"))
    rows = edited(3, {"Quality": "military"}, edited(0, {"power": 0.2, "temperature": 80}))
    new = with_lost_library(stage(rows, method="stress"))
    found = acting(old, new)
    assert set(found) == {"quality", "unseparated"}
    assert found["quality"] == pytest.approx(crystal(pi_q=1) - crystal())
    assert any("could not be separated on 1 " in note for note in compare_stages([old, new]).notes)


def test_a_users_library_is_found_by_its_hash(tmp_path):
    folder = BOMS / "own-library"
    old, new = tmp_path / "old.json", tmp_path / "new.json"
    flags = {"method": "stress", "library": folder}
    last = list(open_library(folder).environments)[-1]
    save(run(folder / "line-card.csv", **flags), old)
    save(run(folder / "line-card.csv", **flags, temperature=70, environment=last), new)
    assert "unseparated" in acting(old, new)
    assert set(acting(old, new, library=folder)) == {"environment", "temperature"}


KINDS = st.sampled_from(without(PARTS[:4], "Ref", "Quantity"))
USES = st.sampled_from(
    [
        {},
        {},
        {"temperature": 70},
        {"Quality": "military"},
        {"Part Number": ""},
        {"Fitted": "no"},
        {"voltage": 5, "power": 0.01},
        {"Failure Rate": "7 FIT"},
        {"Environment": "NS"},
    ]
)
UNITS = st.lists(st.builds(dict.__or__, KINDS, USES), max_size=8)
FLAGS = st.fixed_dictionaries(
    {"method": st.sampled_from(["count", "stress"]), "environment": st.sampled_from(["GB", "GM"])},
    optional={"temperature": st.sampled_from([25, 60]), "quality": st.just("space")},
)


def as_lines(units, random, designators=True):
    """Shuffled, numbered anew, and with equal neighbours on one line at random."""
    rows = [PARTS[4] | ({} if designators else {"Ref": ""})]
    for number, unit in enumerate(random.sample(units, len(units)), 1):
        ref = f"A{number}" if designators else ""
        if without(rows[-1:], "Ref", "Quantity") == [unit] and random.random() < 0.7:
            refs = f"{rows[-1]['Ref']} {ref}".strip()
            rows[-1] = unit | {"Ref": refs, "Quantity": rows[-1]["Quantity"] + 1}
        else:
            rows.append(unit | {"Ref": ref, "Quantity": 1})
    return rows


@settings(max_examples=12)
@given(UNITS, st.randoms(use_true_random=False), st.booleans())
def test_renumbering_and_regrouping_are_no_change(tmp_path_factory, units, random, designators):
    folder = tmp_path_factory.mktemp("renumbered")
    old = write_bom(folder / "a.csv", as_lines(units * 2, random))
    new = write_bom(folder / "b.csv", as_lines(units * 2, random, designators))
    (step,) = compare_stages([old, new], method="stress").steps
    assert not any(step.causes.values())
    assert step.changes.empty


@settings(max_examples=12)
@given(UNITS, UNITS, FLAGS, FLAGS, st.randoms(use_true_random=False), st.booleans())
def test_causes_add_up_whatever_the_order_of_the_lines(
    tmp_path_factory, old, new, old_flags, new_flags, random, designators
):
    folder = tmp_path_factory.mktemp("ordered")
    paths = {}
    for name, units, flags in (("a", old, old_flags), ("b", new, new_flags)):
        rows = as_lines(units, random, designators or name == "b")
        for order, lines in enumerate((rows, random.sample(rows, len(rows)))):
            paths[name, order] = folder / f"{name}{order}.json"
            save(run(write_bom(folder / "bom.csv", lines), **flags), paths[name, order])
    found = acting(paths["a", 0], paths["b", 0])
    assert "unseparated" not in found
    assert acting(paths["a", 1], paths["b", 1]) == pytest.approx(found, rel=1e-12)


@given(st.lists(st.floats(0.001, 1000), min_size=16, max_size=16))
def test_shapley_is_the_mean_over_every_order(values):
    expected = by_enumeration(lambda done: values[sum(1 << cause for cause in done)], range(4))
    found = shapley(np.array(values)[:, None])[:, 0]
    assert found == pytest.approx(list(expected.values()), abs=1e-8)
