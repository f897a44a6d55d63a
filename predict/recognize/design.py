"""Recognise every line of a BOM, and gather all that is known of its inputs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from partlib.library import Library
from predict.bom.grid import as_text
from predict.bom.model import NOT_GIVEN, Bom, Given, Source
from predict.bom.read import KeyedTable, without_cycle_collection
from predict.bom.reviewed import corrections
from predict.errors import Place
from predict.recognize.assign import LINE_COLUMNS, Assigner, Assignment
from predict.recognize.choices import is_package_class, package_classes, spelt_for
from predict.recognize.clues import designator_letters
from predict.recognize.model import Design
from predict.recognize.overlays import from_parts_list, over, split_by_stresses
from predict.recognize.part import FIELDS, Evidence
from predict.recognize.ratings import with_ratings_renamed
from predict.recognize.reading import Reading, read_cell

_MOST_CONFLICTS_TOLD = 20
_Codes = NDArray[np.intp]
_T = TypeVar("_T")


@without_cycle_collection()
def recognize(
    bom: Bom,
    library: Library,
    *,
    parts: KeyedTable | None = None,
    stresses: KeyedTable | None = None,
) -> Design:
    """Work out each line's part type and inputs.

    From the strongest: a review's edit, the stresses table, the BOM, the parts list, inference.
    Raises InputError only for a stresses table that gives one designator twice.
    """
    assigner = Assigner(library)
    split, on_top, of_stresses = split_by_stresses(bom, stresses) if stresses else (bom, {}, [])
    on_top = over(corrections(split.given), on_top)
    listed, of_parts = from_parts_list(split.lines, parts) if parts else ({}, [])
    split, exporters_types, of_types = _without_exporters_types(split, assigner)

    stated = over(on_top, over(split.given, listed))
    keys, part_of = _distinct_parts(split.lines, stated, exporters_types, library)
    found = [assigner.assign(*key) for key in keys]
    added = {
        name: np.array([part[index] for part in found], object)[part_of]
        for index, name in enumerate(LINE_COLUMNS)
    }
    _settle_status(added, split.lines, stated)
    lines = split.lines.assign(**added)

    inferred = _inferred(found, part_of, library)
    is_capacitor = added["family"] == "capacitor"
    own, of_ratings = with_ratings_renamed(split, over(listed, inferred), is_capacitor)
    stated = over(on_top, over(own, listed))
    of_packages: list[str] = []
    if "package" in stated:
        stated["package"], of_packages = package_classes(stated["package"], lines, library)
    of_conflicts = _conflicts(bom, lines, found, part_of, stated)
    warnings = (*of_stresses, *of_parts, *of_types, *of_ratings, *of_packages, *of_conflicts)
    return Design(bom, lines, over(stated, inferred), warnings)


def _coded(cells: NDArray[np.object_], meaning: Callable[[str], _T]) -> tuple[_Codes, list[_T]]:
    """What each distinct text means, each meaning once, and the index of each cell's."""
    codes, distinct = pd.factorize(cells)
    index_of: dict[_T, int] = {}
    texts = [*(cell if type(cell) is str else as_text(cell) for cell in distinct.tolist()), ""]
    merged = [index_of.setdefault(meaning(text), len(index_of)) for text in texts]
    return np.array(merged, np.intp)[codes], list(index_of)  # an empty cell's code is -1


def _without_exporters_types(bom: Bom, assigner: Assigner) -> tuple[Bom, Given | None, list[str]]:
    """PADS and others have a Part Type column of their own. Its cells are only evidence."""
    types = bom.given.get("part_type")
    codes, texts = _coded(types.cells, str) if types else (None, [])
    foreign = assigner.foreign_texts(set(texts) - {""})
    if not types or not foreign:
        return bom, None, []
    theirs = np.array([text in foreign for text in texts])[codes]
    warning = (
        f"{bom.file.name}: the Part Type column holds names that are not the library's, such as "
        f'"{min(foreign)[:40]}", so it is read as a description of each part.'
    )
    ours = replace(bom, given={**bom.given, "part_type": types.only(~theirs)})
    return ours, types.only(theirs), [warning]


def _distinct_parts(
    lines: pd.DataFrame, stated: Mapping[str, Given], exporters: Given | None, library: Library
) -> tuple[list[tuple[Evidence, str, str]], _Codes]:
    """Each distinct (evidence, stated type, its origin), and the index of each line's."""
    cells = {field: lines[field].to_numpy(object) for field in FIELDS if field in lines}
    if exporters:
        cells["part_type"] = exporters.cells
    if package := stated.get("package"):  # a Package column may be the footprint's too
        cells["package"] = package.only(package.cells != cells["footprint"]).cells

    def read(field: str, text: str) -> Reading | None:
        is_class = field == "package" and is_package_class(text, library)
        return read_cell(field, text) if text and not is_class else None

    stems = [refs[0].rstrip("0123456789") if refs else "" for refs in lines["refs"].tolist()]
    columns: list[tuple[_Codes, Sequence[Any]]] = [
        _coded(np.array(stems, object), designator_letters),
        *(_coded(cells[field], partial(read, field)) for field in FIELDS if field in cells),
    ]
    if types := stated.get("part_type"):
        origins = ["", *(source.origin for source in types.sources)]
        columns += [_coded(types.cells, str), (types.source_of.astype(np.intp) + 1, origins)]
    else:
        columns += [(np.zeros(len(lines), np.intp), [""])] * 2

    part_of = np.zeros(len(lines), np.intp)
    for codes, meanings in columns:
        if len(meanings) > 1:
            part_of = pd.factorize(part_of * len(meanings) + codes)[0]
    first_lines = np.unique(part_of, return_index=True)[1]
    picked = (
        [meanings[code] for code in codes[first_lines].tolist()] for codes, meanings in columns
    )
    parts = [
        (Evidence(letters, tuple(filter(None, readings))), part_type, origin)
        for letters, *readings, part_type, origin in zip(*picked, strict=True)
    ]
    return parts, part_of


def _settle_status(
    added: dict[str, NDArray[np.object_]], lines: pd.DataFrame, stated: Mapping[str, Given]
) -> None:
    """What has a failure rate of its own is not mechanical, and what is not fitted is no part."""
    for name in stated.keys() & {"failure_rate", "mtbf"}:
        can_fail = stated[name].present & (added["status"] == "mechanical")
        added["status"][can_fail] = "unknown"
        added["family"][can_fail] = "other"
        added["type_origin"][can_fail] = ""
        added["reason"][can_fail] = "it has no part type, so only its own figure rates it."
    left_off = ~lines["fitted"].to_numpy(bool)
    added["status"][left_off] = "not_fitted"
    for name in ("part_type", "stand_in", "reason"):
        added[name][left_off] = ""


def _inferred(
    found: Sequence[Assignment], part_of: NDArray[np.intp], library: Library
) -> dict[str, Given]:
    spelt = cache(lambda part_id, name, text: spelt_for(library, part_id, name, text))
    columns: dict[str, tuple[list[object], list[int], dict[str, int]]] = {}
    for index, part in enumerate(found):
        for name, written, told_by in part.inputs.values():
            value = spelt(part.part_type, name, written) if type(written) is str else written
            if value is None:
                continue
            if name not in columns:
                columns[name] = [None] * len(found), [NOT_GIVEN] * len(found), {}
            cells, source_of, notes = columns[name]
            cells[index], source_of[index] = value, notes.setdefault(told_by, len(notes))
    return {
        name: Given(
            np.array(cells, object)[part_of],
            np.array(source_of, np.int32)[part_of],
            np.zeros(len(part_of), np.int64),
            tuple(Source("inferred", note=note) for note in notes),
        )
        for name, (cells, source_of, notes) in columns.items()
    }


def _conflicts(
    bom: Bom,
    lines: pd.DataFrame,
    found: Sequence[Assignment],
    part_of: NDArray[np.intp],
    stated: Mapping[str, Given],
) -> list[str]:
    """Where a part number contradicts its line, and no cell settles it. Each part is told once."""
    doubted = np.array([bool(part.conflicts) for part in found], bool)[part_of]
    told: dict[tuple[int, str], tuple[int, str]] = {}
    for line in np.flatnonzero(doubted & (lines["status"] == "part").to_numpy()).tolist():
        for name, conflict in found[part_of[line]].conflicts.items():
            if name not in stated or stated[name].source_of[line] == NOT_GIVEN:
                told.setdefault((part_of[line], name), (line, conflict))
    warnings = []
    for line, conflict in list(told.values())[:_MOST_CONFLICTS_TOLD]:
        first_ref = "".join(lines["refs"][line][:1])
        place = Place(bom.file.name, bom.sheet, int(lines["row"][line]), subject=first_ref)
        warnings.append(f"{place}: {conflict}")
    if len(told) > len(warnings):
        warnings.append(f"{len(told) - len(warnings):,} more part numbers contradict their lines.")
    return warnings
