"""What users stored with a release still opens, and what they wrote against it still runs.

The files in tests/frozen are as that release wrote them. Add to them; never edit or remake them.
"""

import inspect
import json
import math
import shutil
import tomllib
from pathlib import Path

import click
import jsonschema
import pytest

import partlib
import predict
from predict.report.schemas import schemas
from tests.test_docs import commands

FROZEN = Path(__file__).parent / "frozen"
FIRST = FROZEN / "format-1"
SCHEMAS = Path(__file__).parent.parent / "docs/schemas"

# Appendix A at GF: two grade-M chip resistors, a commercial chip capacitor, a fuse; and the module.
BOM_FPMH = 2 * 0.016 + 0.053 * 10 + 0.020 + 2


def test_a_system_file_with_its_parts_list_and_rules():
    prediction = predict.run(FIRST / "system.toml")
    vote, spare, pump = 0.6573780032, 0.8794694566, math.exp(-(0.1**2))
    expected = math.exp(-BOM_FPMH * 0.005) * vote * spare * pump
    assert prediction.reliability == pytest.approx(expected)
    assert prediction.derating.checks["limit"].dropna().tolist() == pytest.approx([0.5])


def test_a_saved_result_compares_as_no_change(cli):
    done = cli("compare", FIRST / "result.json", FIRST / "system.toml", "--json")
    comparison = json.loads(done.stdout)
    assert comparison["comparable"]
    assert comparison["steps"][0]["delta_fpmh"] == pytest.approx(0, abs=1e-9)


def test_a_review_workbook_keeps_its_settings_and_its_edit():
    prediction = predict.run(FIRST / "review.xlsx")
    # The capacitor's quality was edited to M.
    assert prediction.fpmh == pytest.approx(BOM_FPMH - 0.053 * 9)
    assert list(prediction.lines["type_origin"][:2]) == ["parts", "inferred"]


@pytest.mark.parametrize(
    ("library", "environment", "fpmh"),
    [("library", "street", 0.5 * 3 * 4), ("overlay", "GF", 0.07)],
)
def test_a_library_folder(write, library, environment, fpmh):
    bom = write("bom.csv", "Ref,Part Type\nF1,fuse.general\n")
    prediction = predict.run(bom, library=FIRST / library, environment=environment, method="stress")
    assert prediction.fpmh == pytest.approx(fpmh)


@pytest.mark.parametrize(
    "newer", ["system.toml", "rules.toml", "result.json", "library/library.toml"]
)
def test_a_newer_format_is_refused_by_name(cli, tmp_path, monkeypatch, newer):
    monkeypatch.chdir(shutil.copytree(FIRST, tmp_path / "copy"))
    text = Path(newer).read_text("utf-8")
    text = text.replace("format = 1", "format = 2").replace('"format": 1', '"format": 2')
    Path(newer).write_text(text, "utf-8")
    library = ("--library", "library") if newer.startswith("library") else ()
    done = cli("compare", "result.json", "system.toml", *library)
    assert (done.exit_code, "format 2" in done.stderr) == (2, True)


def fields(schema):
    """What a schema says apart from its wording, which varies with pydantic's version."""
    forms = {"": schema, **schema["$defs"]}
    return {name: (set(form["properties"]), form.get("required")) for name, form in forms.items()}


def test_the_published_schemas_are_current_and_accept_real_files(cli, boms):
    system, result = published = [json.loads((SCHEMAS / n).read_text("utf-8")) for n in schemas()]
    assert list(map(fields, published)) == [fields(json.loads(t)) for t in schemas().values()]
    for path in (FIRST / "system.toml", boms / "power-system.toml", boms / "sensor-node.toml"):
        jsonschema.validate(tomllib.loads(path.read_text("utf-8")), system)
        jsonschema.validate(json.loads(cli("run", path, "--json").stdout), result)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"blocks": {"a": {"kind": "paralel"}}}, system)


def interface(result):
    """Every public name, parameter, flag and field of a result, one a line."""
    for package in (predict, partlib):
        for name in package.__all__:
            yield f"{package.__name__}.{name}"
            public = getattr(package, name)
            parameters = inspect.signature(public).parameters if inspect.isfunction(public) else {}
            for at, parameter in enumerate(parameters.values()):
                position = f" at {at}" if parameter.kind == parameter.POSITIONAL_OR_KEYWORD else ""
                yield f"{package.__name__}.{name}({parameter.name}{position})"
    for path, command in commands():
        for parameter in command.params:
            is_option = isinstance(parameter, click.Option)
            for flag in parameter.opts if is_option else [parameter.name.upper()]:
                yield " ".join(("predict", *path, flag))
    for key, member in result.items():
        first = member[0] if isinstance(member, list) and member else member
        yield f"result.{key}"
        if isinstance(first, dict):
            yield from (f"result.{key}.{field}" for field in first)


def test_the_public_interface_is_the_pinned_one(cli):
    result = json.loads(cli("run", FIRST / "system.toml", "--json").stdout)
    assert set(interface(result)) == set((FROZEN / "interface.txt").read_text("utf-8").splitlines())
