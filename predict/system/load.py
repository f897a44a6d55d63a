"""Read a system from a TOML file, or from a workbook's Settings and Blocks sheets.

Loading only parses. `structure.structure_problems` says whether the blocks fit together.
"""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from predict.bom.cells import Workbook
from predict.bom.documents import read_toml
from predict.errors import InputError, Place, Problem, raise_if_any, refusal
from predict.files import InputFile
from predict.settings import PATH_SETTINGS, Phase, Settings, input_error
from predict.system.sheets import read_system_sheets
from predict.system.spec import FORMAT, BlockSpec, Key, LifeSpec, SystemSpec, locate
from predict.system.structure import block_problems

_NAME_OR_PATH_SETTINGS = ("library", "derating")


def load_system_file(path: Path) -> tuple[SystemSpec, InputFile]:
    """Paths in the result are resolved against the file's folder."""
    mend = 'A system file needs a block, as [blocks.board] with bom = "board.xlsx".'
    document, _, file = read_toml(path, mend)
    place = Place(file.name)
    spec = _validated(document, {(): place}, path.parent)
    if not spec.blocks:
        raise refusal("the file has no blocks.", mend, place)
    return spec, file


def load_system_sheets(workbook: Workbook) -> SystemSpec | None:
    """None where the workbook has neither sheet. Paths are resolved against its folder."""
    if not (workbook.find("Settings") or workbook.find("Blocks")):
        return None
    document, places, problems = read_system_sheets(workbook)
    return _validated(document, places, workbook.file.path.parent, problems)


def _validated(
    document: Mapping[str, Any],
    places: Mapping[Key, Place],
    folder: Path,
    found: Sequence[Problem] = (),
) -> SystemSpec:
    version = document.get("format")
    if isinstance(version, int) and version > FORMAT:
        document = {"format": version}  # its other keys may be ones that we do not know
    try:
        spec = SystemSpec.model_validate(document)
    except ValidationError as error:
        models = (SystemSpec, Settings, Phase, BlockSpec, LifeSpec)
        keys = {key: None for model in models for key in model.model_fields}
        unparsed = input_error(error, lambda key: locate(places, key), keys).problems
        raise InputError(*found, *unparsed, *_problems_of_the_rest(document, places)) from None
    spec = spec.written_at(places)
    raise_if_any([*found, *block_problems(spec)] if found else ())
    return _anchored(spec, folder)


def _problems_of_the_rest(
    document: Mapping[str, Any], places: Mapping[Key, Place]
) -> list[Problem]:
    """So that one bad value does not hide the cycles and unknown names among the other blocks."""
    written = document.get("blocks")
    if not isinstance(written, dict):
        return []
    blocks = {}
    for name, block in written.items():
        with suppress(ValidationError):
            blocks[name] = BlockSpec.model_validate(block)
    return block_problems(SystemSpec(blocks=blocks).written_at(places), unread=written)


def _anchored(spec: SystemSpec, folder: Path) -> SystemSpec:
    def beside(path: Path | str) -> Path:
        # A file written on Windows should work in CI too.
        return folder / str(path).replace("\\", "/").replace("\0", " ")

    settings = spec.settings
    paths: dict[str, Path | str] = {
        name: beside(path) for name in PATH_SETTINGS if (path := getattr(settings, name))
    }
    for name in _NAME_OR_PATH_SETTINGS:
        written = getattr(settings, name)
        if written and os.path.exists(beside(written)):  # noqa: PTH110 - safe on over-long names
            paths[name] = str(beside(written).absolute())
    blocks = {
        name: block.model_copy(update={"bom": beside(block.bom)}) if block.bom else block
        for name, block in spec.blocks.items()
    }
    return spec.model_copy(update={"settings": settings.model_copy(update=paths), "blocks": blocks})
