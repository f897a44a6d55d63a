"""Finding a library: a shipped one by id and version, or the user's own by its folder."""

from functools import cache
from pathlib import Path

from partlib.errors import LibraryError, did_you_mean
from partlib.folder import MANIFEST, Folder
from partlib.library import Library
from partlib.soundness import build_all

DATA = Path(__file__).parent / "data"
DEFAULT_LIBRARY = "mil-hdbk-217f-n2"
MOST_OVERLAYS = 10


def _shipped_versions() -> dict[str, list[str]]:
    """Each id with its versions, oldest first."""
    versions: dict[str, list[str]] = {}
    for manifest in sorted(DATA.glob(f"*/*/{MANIFEST}")):
        versions.setdefault(manifest.parent.parent.name, []).append(manifest.parent.name)
    for each in versions.values():
        each.sort(key=lambda version: tuple(map(int, version.split("."))))
    return versions


def list_libraries() -> list[Library]:
    """Every shipped version of every shipped library."""
    return [
        _shipped(library_id, version)
        for library_id, versions in _shipped_versions().items()
        for version in versions
    ]


def load_library(name: str | Path = DEFAULT_LIBRARY) -> Library:
    """The library `ID` (its newest version), `ID@VERSION`, or the one in a folder.

    A folder is validated whole here, so that its faults show before any of it is used.
    """
    return _load(name, Path(), ())


@cache
def _shipped(library_id: str, version: str) -> Library:
    folder = Folder(DATA / library_id / version, lazy=True)
    extends = folder.manifest.extends
    return Library(folder, load_library(extends) if extends else None)


def _load(name: str | Path, beside: Path, overlays: tuple[Path, ...]) -> Library:
    shipped = _shipped_versions()
    library_id, _, version = str(name).partition("@")
    if isinstance(name, str) and library_id in shipped:
        versions = shipped[library_id]
        if version and version not in versions:
            mend = f"The versions here are {', '.join(versions)}."
            raise LibraryError(name, "there is no such version of this library.", mend)
        return _shipped(library_id, version or versions[-1])
    path = beside / name
    path = path.parent if path.name == MANIFEST else path
    try:
        is_folder = bool(str(name)) and path.is_dir()
    except OSError:
        is_folder = False
    if not is_folder:
        mend = f"{did_you_mean(library_id, shipped)}Give {' or '.join(shipped)}, or a folder."
        raise LibraryError(str(name), "there is no such library or folder.", mend)
    if path.resolve() in overlays or len(overlays) >= MOST_OVERLAYS:
        cause = f"libraries extend each other in a circle, or past the limit of {MOST_OVERLAYS}."
        raise LibraryError(str(path), cause, "Correct `extends`.")
    folder = Folder(path)
    extends = folder.manifest.extends
    base = _load(extends, path, (*overlays, path.resolve())) if extends else None
    library = Library(folder, base)
    build_all(library)
    namesakes = {_shipped(library.id, version).sha256 for version in shipped.get(library.id, ())}
    library.is_changed_copy = bool(namesakes) and library.sha256 not in namesakes
    return library
