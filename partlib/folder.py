"""The files of one library folder: their bytes, their hash, and their entries on demand."""

import hashlib
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from partlib.errors import LibraryError, did_you_mean
from partlib.schema import FORMAT, Manifest, validated
from partlib.tomltext import TomlError, parse_toml

MANIFEST = "library.toml"
MOST_BYTES = 10 * 2**20
MOST_FILES = 500
# Each kind of entry, and how many of it a folder may hold.
KINDS = {"environment": 100, "input": 200, "model": 2000, "part": 2000, "generic": 2000}


class Folder:
    """Reads every file for the hash, but parses one only when an entry in it is wanted."""

    def __init__(self, path: Path, *, lazy: bool = False) -> None:
        """`lazy` trusts the files to write each model, part and row under its own header."""
        self.path, self._lazy = path, lazy
        self._entries: dict[tuple[str, str], dict[str, tuple[Any, str]]] = {}
        self._texts = _read_texts(path)
        self._parsed: dict[str, dict[str, Any]] = {}
        head = {
            key: value
            for key, value in self._file(MANIFEST).items()
            if key not in (*KINDS, "example")
        }
        stated = head.get("format")
        if isinstance(stated, int) and stated > FORMAT:
            cause = f"the library is in format {stated}; this version reads up to format {FORMAT}."
            raise LibraryError(str(path / MANIFEST), cause, "Upgrade mtbf-predict.")
        self.manifest = validated(Manifest, head, f"{path / MANIFEST}, library")

    def sha256(self, base_sha256: str = "") -> str:
        digest = hashlib.sha256(base_sha256.encode())
        for name, text in self._texts.items():
            digest.update(f"{name}\0{text}\0".encode(errors="replace"))
        return digest.hexdigest()

    def entries(self, kind: str, mention: str = "") -> dict[str, tuple[Any, str]]:
        """Each entry of a kind with its file. Files whose text lacks `mention` may be skipped."""
        key = kind, mention if self._lazy else ""
        if key not in self._entries:
            self._entries[key] = self._gathered(*key)
        return self._entries[key]

    def entry(self, kind: str, name: str) -> tuple[Any, str] | None:
        header = f'[{kind}."{name}"' if "." in name else f"[{kind}.{name}"
        is_headed = kind in ("model", "part", "generic")
        return self.entries(kind, header if is_headed else "").get(name)

    def _gathered(self, kind: str, mention: str) -> dict[str, tuple[Any, str]]:
        found: dict[str, tuple[Any, str]] = {}
        for name, text in self._texts.items():
            if self._lazy and not (mention in text and f"[{kind}" in text):
                continue
            for key, entry in self._file(name).get(kind, {}).items():
                if key in found:
                    cause = f"{kind}.{key} is also defined in {found[key][1]}."
                    raise LibraryError(str(self.path / name), cause, "Keep one of the two.")
                found[key] = entry, name
        if len(found) > KINDS[kind]:
            cause = f"it is past the limit of {KINDS[kind]:,} {kind} entries."
            raise LibraryError(str(self.path), cause, "Keep only those that are used.")
        return found

    def examples(self) -> Iterator[tuple[Any, str]]:
        for name in self._texts:
            for example in self._file(name).get("example", []):
                yield example, name

    def _file(self, name: str) -> dict[str, Any]:
        if name not in self._parsed:
            text, file = self._texts[name], self.path / name
            self._parsed[name] = _parse(text, file, is_shipped=self._lazy)
        return self._parsed[name]


def _read_texts(path: Path) -> dict[str, str]:
    try:
        if not (path / MANIFEST).is_file():
            mend = "Name a library's folder."
            raise LibraryError(str(path), f"the folder has no {MANIFEST}.", mend)
        files = sorted(
            (file for file in path.glob("*.toml") if not file.name.startswith(".")),
            key=lambda file: file.name,
        )
        for file in files:
            if not file.is_file():
                raise LibraryError(str(file), "this is not a plain file.", "Remove or rename it.")
        if len(files) > MOST_FILES or sum(file.stat().st_size for file in files) > MOST_BYTES:
            cause = f"it is past the limit of {MOST_FILES} files or {MOST_BYTES // 2**20} MiB."
            raise LibraryError(str(path), cause, "Keep only the library's files in the folder.")
        return {file.name: _decoded(file) for file in files}
    except OSError as error:
        raise LibraryError(str(error.filename), f"cannot be read: {error.strerror}.") from None


def _decoded(file: Path) -> str:
    """The same text, and so the same hash, however an editor saved it."""
    content = file.read_bytes()
    is_utf16 = content[:2] in (b"\xff\xfe", b"\xfe\xff")
    try:
        text = content.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise LibraryError(
            f"{file}, line {line}", "this is not UTF-8.", "Save it as UTF-8."
        ) from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _parse(text: str, file: Path, *, is_shipped: bool) -> dict[str, Any]:
    try:
        content = tomllib.loads(text) if is_shipped else parse_toml(text)
    except TomlError as error:
        raise LibraryError(str(file), error.cause, error.mend) from None
    for key, value in content.items():
        if key in KINDS:
            if not (isinstance(value, dict) and all(isinstance(v, dict) for v in value.values())):
                raise LibraryError(str(file), f"{key} must hold tables.", f"Write [{key}.NAME].")
        elif key == "example":
            if not isinstance(value, list):
                raise LibraryError(str(file), "example must be a list.", "Write [[example]].")
        elif file.name != MANIFEST:
            mend = f"{did_you_mean(key, KINDS)}A file holds {', '.join(KINDS)} and example."
            raise LibraryError(str(file), f'"{key}" is not a known kind of entry.', mend)
    return content
