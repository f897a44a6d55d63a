"""What holds for each library that ships."""

from pathlib import Path

import pytest

from partlib import list_libraries, load_library
from partlib.check import check
from partlib.folder import KINDS, Folder
from predict.report.library_pages import COMMAND, pages

# A released version never changes: copy its folder to a new version, and add that here.
# `predict library list --json` prints the hashes.
HASHES = {
    "commercial-parts@1.0.0": "bd8de85dd4b119b2fac1b655ceacc79bdcd1c95b9dfa4d3d557caea47282274f",
    "mil-hdbk-217f-n2@1.0.0": "2d253a872d3f27e737c846ed969400844fd499d355afc9656f43cbb37d8c4ddd",
}

DOCS = Path(__file__).parents[2] / "docs"


def test_each_version_is_held_to_its_hash():
    assert {f"{each.id}@{each.version}": each.sha256 for each in list_libraries()} == HASHES


@pytest.mark.parametrize("name", HASHES)
def test_check_finds_nothing(name):
    result = check(load_library(name))
    assert not result.findings
    assert result.examples
    if name.startswith("mil-hdbk"):
        manual = (DOCS / "library.md").read_text(encoding="utf-8")
        for recomputed in (False, True):
            agree, known = (result.count(v, recomputed=recomputed) for v in ("agrees", "known"))
            assert f"| {agree + known:,} | {agree:,} | {known:,} |" in manual


@pytest.mark.parametrize("name", HASHES)
def test_reading_only_the_files_needed_misses_nothing(name):
    lazy = load_library(name).folder
    whole = Folder(lazy.path)
    for kind in KINDS:
        assert lazy.entries(kind) == whole.entries(kind)
        assert {key: lazy.entry(kind, key) for key in whole.entries(kind)} == whole.entries(kind)


def test_the_reference_pages_are_current():
    written = {page.name: page.read_text(encoding="utf-8") for page in DOCS.glob("parts/*.md")}
    current = pages(load_library())
    stale = [name for name in written | current if written.get(name) != current.get(name)]
    assert not stale, f"Run `{COMMAND}`."
