"""Read the inputs that are not tables: TOML and JSON, in whatever encoding they were saved."""

from pathlib import Path
from typing import Any

from partlib.tomltext import TomlError, parse_toml
from predict import limits
from predict.bom.encoding import decode
from predict.errors import InputError, Place, refusal
from predict.files import InputFile, read_input

_QUOTES = "Put times and rates in double quotes, and a path with backslashes in single ones."


def read_text(path: Path, most_bytes: int, kind: str, mend: str) -> tuple[str, InputFile]:
    content, file = read_input(path, most_bytes)
    try:
        text = decode(content, Place(file.name))
    except InputError:  # which speaks of tables
        cause = f"this is not {kind}: it is a binary file, or a damaged text."
        raise refusal(cause, mend, Place(file.name)) from None
    if not text.strip():
        raise refusal("the file is empty.", mend, Place(file.name))
    return text, file


def read_toml(path: Path, mend: str) -> tuple[dict[str, Any], str, InputFile]:
    """Also gives the text, with plain line ends. `mend` says what the file should hold."""
    text, file = read_text(path, limits.TOML_BYTES, "TOML", mend)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    try:
        return parse_toml(text, _QUOTES), text, file
    except TomlError as error:
        raise refusal(error.cause, error.mend, Place(file.name)) from None
