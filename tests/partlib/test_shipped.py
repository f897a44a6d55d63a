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
    "commercial-parts@1.0.0": "311ae3b6bb44b0e7c45e40b612d49b29dc9a41ba08d35441576d562aaa3c32f2",
    "mil-hdbk-217f-n2@1.0.0": "d0e5c2dd11c4a032226fff45fbfc81a1deb8c9957685e71e9475783122f402c0",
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
