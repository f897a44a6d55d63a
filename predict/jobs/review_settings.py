"""The settings that a review workbook carries, so that running it needs no flags."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from predict.settings import PATH_SETTINGS, TARGETS, Settings

_NAME_OR_PATH = ("library", "derating")


def carried_settings(
    settings: Settings, flags: Mapping[str, Any], folder: Path
) -> dict[str, str | float | None]:
    """Each flag that was given, and every path, as a cell of a Settings sheet in `folder`.

    What was left to its default stays empty, and so remains a default.
    """
    given = {name: value for name, value in flags.items() if value is not None}
    cells: dict[str, str | float | None] = dict.fromkeys(TARGETS if given.keys() & TARGETS else ())
    parsed = settings.model_dump(exclude_none=True)
    for name, written in given.items():
        if name in ("columns", "phases"):
            cells[name] = _toml(parsed[name])
        else:
            cells[name] = written if isinstance(written, int | float) else str(written)
    if settings.sheet:
        cells["sheet"] = settings.sheet
    for name in (*PATH_SETTINGS, *_NAME_OR_PATH):
        path = getattr(settings, name)
        if path and (name in PATH_SETTINGS or os.path.exists(path)):  # noqa: PTH110
            cells[name] = _seen_from(folder, Path(path))
    return cells


def _seen_from(folder: Path, path: Path) -> str:
    try:
        relative = Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()
    # A cell that starts with a bracket is read as TOML.
    return f"./{relative}" if relative.startswith(("[", "{")) else relative


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_toml(key)} = {_toml(one)}" for key, one in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps(value, ensure_ascii=False)
