"""Plans, evaluation, overlays and hashes, on a small library with round figures."""

import math

import numpy as np
import pytest

from partlib import LibraryError, load_library
from partlib.evaluate import evaluate, evaluate_one, fill_in
from partlib.plan import make_plan
from tests.partlib.small_library import TEXT, loaded, overlay, saved, small


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return loaded(tmp_path_factory.mktemp("libraries") / "base")


def rated(library, method="stress", **inputs):
    return evaluate_one(library.model("a.plain", method), inputs)[1]


def test_an_input_is_given_or_derived_or_defaulted(library):
    model = library.model("a.plain", "stress")
    for numbers, role in (
        (["stress", "voltage", "rated_voltage"], "given"),
        (["voltage", "rated_voltage"], "derived"),
        (["voltage"], "default"),
    ):
        assert make_plan(model, numbers, {}).steps["stress"].role == role


def test_a_column_is_rated_line_by_line_with_each_line_its_own_flags(library):
    columns = {"voltage": np.array([2.7, 3.6, 4.4, 5]), "rated_voltage": 4.5}
    result = evaluate(make_plan(library.model("a.plain", "stress"), columns, {}), columns)
    np.testing.assert_allclose(result.rate, [0.08, 0.16, np.nan, np.nan])  # 2.7 / 4.5 is on an edge
    flags = {flag.text: np.broadcast_to(mask, 4).tolist() for flag, mask in result.flags.items()}
    assert flags["Unsure."] == [False, True, False, False]
    assert flags["the library gives no value for stress above 0.9."] == [False, False, True, True]
    overstress = next(flag for flag in result.flags if flag.input == "voltage")
    assert fill_in(overstress.text, result.values, 3) == "voltage 5 V is above the rated 4.5 V."


def test_shapes_broadcast_for_a_sweep(library):
    columns = {"stress": np.array([0.1, 0.8]), "temperature": np.array([[25], [45], [101]])}
    result = evaluate(make_plan(library.model("a.plain", "stress"), columns, {}), columns)
    np.testing.assert_allclose(result.rate, [[0.08, 0.16], [0.16, 0.32], [np.nan, np.nan]])


def test_the_methods(library):
    assert rated(library, "count", environment="outdoors", quality="best").rate == 0.5
    assert math.isnan(rated(library, "count", stress=0.8).rate)
    moved = {"reference_environment": "IN", "environment": "OUT", "supplier_rate": 2}
    assert rated(library, "supplier", **moved).rate == 50
    die = library.model("a.plain", "die", library.model("a.holder", "stress"))
    assert evaluate_one(die, {})[1].rate == 3


def test_commercial_means_the_default_level_where_there_is_no_such_level(library):
    assert rated(library, quality="commercial").values["pi_Q"] == 4


def test_an_overlay_changes_one_cell_and_keeps_the_rest(library):
    changed = {"plain": {"factors": {"pi_E": {"values": {"OUT": 5}}}}}
    over = load_library(overlay(library.folder.path, model=changed))
    assert [rated(over, environment=code).values["pi_E"] for code in ("IN", "OUT")] == [1, 5]
    assert rated(library, environment="OUT").values["pi_E"] == 3
    assert over.method_name == "Small, modified: Over"


def test_an_overlays_hash_follows_its_base(tmp_path):
    hashes = {
        load_library(overlay(saved(tmp_path / "base", small({"title": title})))).sha256
        for title in ("One", "Two")
    }
    assert len(hashes) == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_hash_does_not_depend_on_how_an_editor_saved_the_file(tmp_path, encoding):
    (tmp_path / "library.toml").write_bytes(TEXT.encode())
    plain = load_library(tmp_path).sha256
    (tmp_path / "library.toml").write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    assert load_library(tmp_path).sha256 == plain


def test_a_library_that_borrows_a_shipped_id_does_not_pass_for_it(tmp_path):
    assert loaded(tmp_path, {"id": "mil-hdbk-217f-n2"}).method_name == "Small (a changed copy)"


def test_versions_live_side_by_side(tmp_path, monkeypatch):
    for version in ("1.9.0", "1.10.0"):
        folder = tmp_path / "versioned" / version
        folder.mkdir(parents=True)
        (folder / "library.toml").write_text(TEXT.replace("1.0.0", version), encoding="utf-8")
    monkeypatch.setattr("partlib.catalogue.DATA", tmp_path)
    assert load_library("versioned").version == "1.10.0"
    assert load_library("versioned@1.9.0").version == "1.9.0"
    with pytest.raises(LibraryError, match=r"1\.9\.0, 1\.10\.0"):
        load_library("versioned@2.0.0")
