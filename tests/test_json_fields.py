"""Every field that a released command writes with --json is still written.

tests/frozen/json-fields.txt holds each command, and below it its fields. Add to it; never remove.
"""

import json
import shutil
from pathlib import Path

import pytest

from tests.test_docs import commands

FROZEN = Path(__file__).parent / "frozen"
PINNED = {
    command: set(" ".join(lines).split())
    for section in (FROZEN / "json-fields.txt").read_text("utf-8").split("\n\n")
    for command, *lines in [section.splitlines()]
}
# These map the names of blocks, inputs and the like, which are data.
BY_NAME = (
    "blocks.members",
    "lines.factors",
    "lines.inputs",
    "lines.stated",
    "steps.changes.causes",
)


def fields(value, path=""):
    if isinstance(value, list):
        for member in value:
            yield from fields(member, path)
    elif isinstance(value, dict):
        for key, member in value.items():
            inner = f"{path}.{'*' if path[1:] in BY_NAME else key}"
            yield inner[1:]
            yield from fields(member, inner)


@pytest.mark.usefixtures("few_resamples")
@pytest.mark.parametrize("command", PINNED)
def test_no_field_is_lost(command, cli, boms, tmp_path, monkeypatch):
    shutil.copytree(boms, tmp_path, dirs_exist_ok=True)
    shutil.copytree(FROZEN / "format-1", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    written = set(fields(json.loads(cli(*command.split(), "--json").stdout)))
    assert PINNED[command]
    assert PINNED[command] - written == set()


def test_every_command_with_json_is_pinned():
    for path, command in commands():
        if any("--json" in parameter.opts for parameter in command.params):
            assert any(tuple(line.split()[: len(path)]) == path for line in PINNED), path
