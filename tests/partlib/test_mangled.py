"""Whatever a folder holds, it gives a result or a LibraryError, after bounded work."""

import math
from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from partlib import LibraryError, load_library, soundness
from partlib.check import check
from partlib.describe import describe
from partlib.diff import diff
from partlib.evaluate import evaluate_one
from tests.partlib.small_library import TEXT, loaded, overlay, put, saved, small

NAMES = ["quality", "environment", "temperature", "pi_Q", "stress", "plain", "a.plain", "lambda_g"]
JUNK = [None, 0, -1, 1e308, math.nan, math.inf, True, date(2020, 1, 1), "", "N/A", "?", *NAMES]
JUNK += [[], [1], [[1]], ["x"], [{}], {}, {"x": 1}, {"x": {}}, {"formula": 1}, {"by": "quality"}]
JUNK += [{"factors": 1, "inputs": 1}, {"choices": ["x"]}, {"choices": []}, {"title": 1}]


def paths(value, path=()):
    keys = value if isinstance(value, dict) else range(len(value)) if type(value) is list else ()
    for key in keys:
        yield (*path, key)
        yield from paths(value[key], (*path, key))
    if isinstance(value, dict):
        yield from ((*path, name) for name in (*NAMES[:3], "extends") if name not in value)


def use_everywhere(folder, sound):
    with suppress(LibraryError):
        library = load_library(folder)
        for *_, model in soundness.every_model(library):
            evaluation = evaluate_one(model, {})[1]
            assert 0 <= evaluation.rate < math.inf or evaluation.flags
        for part in library.part_types.values():
            describe(part)
        library.find("ordinary")
        assert all(change.old != change.new for change in diff(sound, library).changes)
        check(library)


def mangled(path, junk):
    content = small()
    with suppress(KeyError):  # removing what is not there
        put(content, path, junk)
    return content


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    return loaded(tmp_path_factory.mktemp("libraries") / "sound")


@settings(max_examples=80)
@given(st.sampled_from(list(paths(small()))), st.sampled_from(JUNK), st.booleans())
def test_any_value_in_any_place(sound, path, junk, as_overlay):
    content = mangled(path, junk)
    if as_overlay:
        content["extends"] = "../sound"
    use_everywhere(saved(sound.folder.path.parent / "mangled", content), sound)


@settings(max_examples=30)
@given(st.integers(0, len(TEXT)), st.integers(0, 200), st.binary(max_size=3))
def test_any_damage_to_the_text(sound, start, length, inserted):
    folder = saved(sound.folder.path.parent / "damaged", {})
    text = TEXT.encode()
    (folder / "library.toml").write_bytes(text[:start] + inserted + text[start + length :])
    use_everywhere(folder, sound)


def nested(levels, wrap, inner=1):
    for _ in range(levels):
        inner = wrap(inner)
    return inner


PLAIN = "model/plain/factors/"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format": 2}, "format 2.*\n.*Upgrade"),
        ({"titel": "x"}, "Did you mean title"),
        ({"extends": "."}, "circle"),
        ({"extends": "mil-hdbk-217f-n2@9.9.9"}, "no such version"),
        ({"environment": None}, "no environments"),
        ({"board/joint": "a.plane"}, "Did you mean a.plain"),
        ({PLAIN + "pi_E/values/OUT": None}, r"library.toml, model.plain.*no value for.*OUT"),
        ({PLAIN + "pi_E/values/OTU": 1}, "Did you mean OUT"),
        ({PLAIN + "pi_S/up_to": [[2, 1], [1, 1]]}, "do not rise"),
        ({PLAIN + "lambda_b": "temprature"}, "Did you mean temperature"),
        ({PLAIN + "lambda_b": "quality"}, "a choice, not a number"),
        ({PLAIN + "lambda_b": "1 if quality == 'hihg' else 2"}, "not a choice"),
        ({PLAIN + "lambda_b": "pi_S", PLAIN + "pi_S": "lambda_b"}, "depend on each other"),
        ({PLAIN + "lambda_b": "open('x')"}, "not allowed"),
        ({PLAIN + "lambda_b": "9**9**9"}, "1e308"),
        ({PLAIN + "lambda_b": 2**70}, "64 bits"),
        ({PLAIN + "environment": 1}, "both an input and a factor"),
        ({PLAIN + "lambda_b": nested(20, lambda inner: {"formula": inner})}, "limit of 12"),
        ({PLAIN + "lambda_b": nested(50, lambda inner: [inner])}, "limit of 32"),
        ({PLAIN + f"f{n}": 1 for n in range(101)}, "at most 100"),
        ({"model/plain/die/factors": 1}, "model.plain.die"),
        ({"model/graded/extends": ["plain"]}, "circle"),
        ({"model/plain/extends": ["graded"] * 21}, "limit of 20"),
        ({"model/holder/contents/input": "outside"}, "not an input"),
        ({"model/counted/inputs/environment/choices": ["IN", "OUT", "X"]}, "have been changed"),
        ({"generic/plain/rates/IN": -1}, "generic.plain.rates.IN"),
        ({"generic/plain/rates/IN": math.nan}, "generic.plain.rates.IN"),
        ({"generic/plain/rates/IN": None}, "library.toml, generic.plain: its environments"),
        ({f"generic/g{n}": small()["generic"]["plain"] for n in range(40)}, "limit of 40"),
    ],
)
def test_a_fault_is_refused_at_load_with_its_place(tmp_path, changes, message):
    with pytest.raises(LibraryError, match=message):
        loaded(tmp_path, changes)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"a" + b".a" * 500_000 + b" = 1", "limit of 32"),
        (b"a = " + b"[" * 5000, "limit of 32"),
        (b"# \xe9\n", "line 1: this is not UTF-8"),
        (b"#" * (10 * 2**20), "10 MiB"),
        (b"[model.plain]\n", "also defined"),
        (b"[modle.x]\n", "Did you mean model"),
    ],
    ids=range(6),
)
def test_a_bad_file_is_refused(tmp_path, content, message):
    (saved(tmp_path, small()) / "more.toml").write_bytes(content)
    with pytest.raises(LibraryError, match=message):
        load_library(tmp_path)


def test_only_plain_files_are_read(tmp_path):
    (saved(tmp_path, small()) / "more.toml").mkdir()
    with pytest.raises(LibraryError, match="not a plain file"):
        load_library(tmp_path)


def test_the_size_of_all_models_is_limited(tmp_path, monkeypatch):
    monkeypatch.setattr(soundness, "MOST_CHARACTERS_BUILT", 100_000)
    loaded(tmp_path)
    with pytest.raises(LibraryError, match="limit of 100,000 characters"):
        loaded(tmp_path, {f"part/a.p{n}": {"title": "P", "stress": "plain"} for n in range(100)})


def rate_of(library, **inputs):
    return evaluate_one(library.model("a.holder", "stress"), inputs)[1]


def test_factors_that_double_are_each_worked_once(tmp_path):
    factors = {f"f{n}": f"f{n + 1} + f{n + 1}" for n in range(60)} | {"f60": "inside"}
    library = loaded(tmp_path, {"model/holder/rate": "f0", "model/holder/factors": factors})
    assert rate_of(library, inside=1).rate == 2**60


def test_a_long_chain_of_deep_factors_is_unrated(tmp_path):
    factors = {f"f{n}": f"f{n + 1}" + " + 1" * 30 for n in range(90)} | {"f90": "inside"}
    library = loaded(tmp_path, {"model/holder/rate": "f0", "model/holder/factors": factors})
    assert "nest deeper" in next(iter(rate_of(library, inside=1).flags)).text


def test_inputs_that_all_derive_from_each_other(tmp_path):
    inputs = {
        f"x{n}": {"derive": [f"x{(n + step) % 40}" for step in range(1, 11)], "default": 7}
        for n in range(40)
    }
    changes = {"model/holder/rate": "x0 * inside", "model/holder/inputs": inputs | {"inside": {}}}
    library = loaded(tmp_path, changes)
    assert rate_of(library, inside=1).rate == 7
    assert rate_of(library, inside=1, x39=5).rate == 5


def test_models_that_extend_each_base_many_times(tmp_path):
    changes = {f"model/m{n}": {"extends": [f"m{n + 1}"] * 20} for n in range(18)}
    changes |= {"model/m18/factors/k": 3, "model/holder/extends": ["m0"]}
    assert (
        rate_of(loaded(tmp_path, changes | {"model/holder/rate": "k * inside"}), inside=2).rate == 6
    )


def test_nested_tables_that_share_otherwise(tmp_path):
    table = nested(10, lambda inner: {"by": "pick", "values": {"c0": 1}, "otherwise": inner}, 2)
    changes = {"model/holder/inputs/pick": {"choices": [f"c{n}" for n in range(200)]}}
    changes |= {"model/holder/factors/k": table, "model/holder/rate": "k * inside"}
    library = loaded(tmp_path, changes)
    assert rate_of(library, inside=3, pick="c9").rate == 6
    use_everywhere(tmp_path, library)


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ({"model": {"plane": {"factors": {"pi_E": 1}}}}, "no part type uses.*\n.*mean plain"),
        ({"model": {"plain": {"factors": {"pi_e": 1}}}}, "factors.pi_e.*\n.*mean pi_E"),
        ({"part": {"a.plain": {"inputs": {"stres": {"default": 0}}}}}, "mean stress"),
        ({"part": {"a.plane": {"factors": {"pi_E": 1}}}}, "title: this key is missing"),
    ],
)
def test_a_misspelt_override_is_refused(tmp_path, entries, message):
    with pytest.raises(LibraryError, match=message):
        load_library(overlay(saved(tmp_path / "base", small()), **entries))


@pytest.mark.parametrize(
    "entry",
    [
        '[model.junction.inputs.case_temperature]\ndefault = "no_such_name"',
        '[model.relay_quality.factors]\npi_Q = "no_such_name"',
        '[model.hybrid.contents.factors]\npi_E = "no_such_name"',
        '[model.supplier]\nrate = "no_such_name"',
        '[part."fuse.general".factors]\nlambda_b = "no_such_name"',
        '[generic.small_signal_bipolar]\nwhen = "no_such_name < 2"',
        '[input.theta_ja]\ndefault = "no_such_name"',
    ],
)
def test_an_overlays_fault_shows_at_load_wherever_it_lands(tmp_path, entry):
    head = 'id = "ours"\nversion = "1.0.0"\ntitle = "Ours"\nextends = "mil-hdbk-217f-n2"\n'
    (tmp_path / "library.toml").write_text(head + entry)
    with pytest.raises(LibraryError, match="no_such_name"):
        load_library(tmp_path)
