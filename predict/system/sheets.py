"""The Settings and Blocks sheets, turned into the document that a system file would give."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from partlib.tomltext import TomlError, parse_toml
from predict.bom.cells import Sheet, Workbook
from predict.bom.grid import Cell, as_text, error_cause
from predict.bom.headers import header_key, split_unit
from predict.bom.table import read_table
from predict.errors import Place, Problem, did_you_mean
from predict.settings import Settings
from predict.system.spec import BlockSpec, Key, LifeSpec
from predict.units import UnitError, parse_hours

_NAME_HEADERS = ("Name", "Block", "Block Name")
_SETTING_HEADERS = {"setting", "settings", "name", "key", "parameter"}
_SETTING_KEYS = (*Settings.model_fields, "format")
_REMARK_HEADERS = {"note", "notes", "comment", "comments", "description", "remarks"}
_LISTS = {"of", "load_factors", "scores"}
_CHOICES = {"method", "kind", "distribution"}
_WITH_UNITS = {"rate", "mtbf", "mttr", "mean", "sd", "scale", "median", "low", "high"}
_WITH_UNITS |= {"mission", "spares_period", "target_mtbf", "target_rate"}
_SHARES = {"reliability", "beta", "switch", "dormant", "importance", "duty"}
_SHARES |= {"spares_confidence", "target_reliability", "target_availability"}
_TEXTS = {"bom", "assembly", "sheet", "top", "project", "revision", "author", "quality"}
_ARROW = re.compile("->|>|→")


def _pieces(text: str, marks: str) -> list[str]:
    return [piece.strip() for piece in re.split(f"[{marks}\n]", text) if piece.strip()]


def _value(key: str, cell: Cell, unit: str) -> Any:
    text = as_text(cell)
    if key in _TEXTS:
        return text
    if text.startswith(("[", "{")):
        return parse_toml(f"value = {text}")["value"]
    if key in _LISTS:
        return _pieces(text, ";" if ";" in text else ",")
    if key == "links":
        chains = [[name.strip() for name in _ARROW.split(chain)] for chain in _pieces(text, ",;")]
        return [chain[at : at + 2] for chain in chains for at in range(max(1, len(chain) - 1))]
    if key == "paths":
        return [_pieces(path, ",") for path in _pieces(text, ";")]
    if key in _CHOICES:
        return "-".join(text.casefold().split())
    if key == "temperature" and unit.casefold().lstrip("°º").removeprefix("deg").strip(" c"):
        return f"{text} {unit}"  # not in °C, so it is refused
    takes_unit = key in _WITH_UNITS or (key in _SHARES and unit == "%")
    return f"{text} {unit}" if unit and takes_unit and _is_bare(text) else cell


def _key_and_unit(header: str, keys: Iterable[str]) -> tuple[str | None, str]:
    title, unit = split_unit(header)
    by_header = {header_key(key): key for key in keys}
    if not unit.strip() or header_key(title) not in by_header:
        return by_header.get(header_key(header)), ""
    return by_header[header_key(title)], unit


def _misplaced(
    key: str | None, unit: str, texts: Mapping[int, str], first: int
) -> tuple[str, str] | None:
    """The cause and mend, if a row of Settings holds a value or a unit that would be lost."""
    value, beside = texts.get(first + 1), texts.get(first + 2, "")
    if value is None:
        name, *rest = re.split("[=:]", texts.get(first, ""), maxsplit=1)
        is_joined = "".join(rest).strip() and _key_and_unit(name, _SETTING_KEYS)[0]
        if is_joined or (key and len(texts) > 1):
            mend = "Put it in the next cell. Head a column of remarks with Notes."
            return "the value does not stand in the cell beside its name.", mend
    elif beside and not unit and _is_bare(value) and _is_other_unit(key, beside):
        return f'the unit "{beside}" has a cell of its own.', "Write it in the value's cell."
    return None


def _is_bare(text: str) -> bool:
    return not text.strip("0123456789.,eE+- ")


def _is_other_unit(key: str | None, text: str) -> bool:
    """Than the one in which a bare number is read."""
    unit = text.strip("()[] ")
    if key == "temperature":
        return unit.casefold().lstrip("°º").removeprefix("deg").strip() in ("f", "k", "kelvin")
    try:
        return key in _WITH_UNITS and unit.isalpha() and parse_hours(f"1 {unit}") != 1
    except UnitError:
        return False


@dataclass
class _Reader:
    workbook: Workbook
    document: dict[str, Any] = field(default_factory=dict)
    places: dict[Key, Place] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    def put(self, path: tuple[str, ...], cell: Cell, unit: str, place: Place) -> None:
        if cause := error_cause(cell):
            self.problems.append(Problem(place, f"the cell {cause}.", "Correct it."))
            return
        if path in self.places:
            self.problems.append(Problem(place, f'"{path[-1]}" is given twice.', "Keep one."))
            return
        self.places[path] = place
        try:
            value = _value(path[-1], cell, unit)
        except TomlError:
            mend = "A cell that starts with [ or { is read as in a system file."
            self.problems.append(Problem(place, "the cell is not valid TOML.", mend))
            return
        holder = self.document
        for key in path[:-1]:
            holder = holder.setdefault(key, {})
        holder[path[-1]] = value

    def settings(self, sheet: Sheet) -> None:
        """A name and, in the next column, its value. A row with no value says nothing."""
        file = self.workbook.file.name
        self.places["settings",] = Place(file, sheet.name)
        filled = (at for row in sheet.rows for at, cell in enumerate(row) if cell is not None)
        leftmost, remarks = min(filled, default=0), set[int]()
        valueless: tuple[int, int] | None = None
        for number, row in enumerate(sheet.rows, 1):
            texts = {at: as_text(cell) for at, cell in enumerate(row) if cell is not None}
            if not texts:
                continue
            first = min(texts)
            if header_key(texts[first]) in _SETTING_HEADERS:
                remarks = {at for at, text in texts.items() if header_key(text) in _REMARK_HEADERS}
                continue
            key, unit = _key_and_unit(texts[first], _SETTING_KEYS)
            is_alone = len(texts) == 1
            if key is None and is_alone and valueless == (number - 1, first):
                cause = "this looks like the value of the setting above it."
                mend = "Put each value in the cell to the right of its name."
                self.problems.append(Problem(Place(file, sheet.name, number, first), cause, mend))
            valueless = (number, first) if key and is_alone else None
            if key is None and first != leftmost:  # a remark, set in from the names
                continue
            if fault := _misplaced(
                key, unit, {at: texts[at] for at in texts.keys() - remarks}, first
            ):
                self.problems.append(Problem(Place(file, sheet.name, number, first), *fault))
            elif first + 1 in texts:
                path = ("format",) if key == "format" else ("settings", key or texts[first])
                place = Place(file, sheet.name, number, first + (key is not None))
                self.put(path, row[first + 1], unit, place)

    def blocks(self, sheet: Sheet) -> None:
        if all(cell is None for row in sheet.rows for cell in row):
            return
        keys = [*BlockSpec.model_fields, *LifeSpec.model_fields]
        table = read_table(
            self.workbook, {"Name": _NAME_HEADERS}, dict.fromkeys(keys, ()), sheet.name
        )
        columns = {}
        for at, header in enumerate(table.headers):
            key, unit = _key_and_unit(header, keys)
            if key:
                columns[at] = key, unit
            elif header and at != table.index("Name") and header_key(header) not in _REMARK_HEADERS:
                mend = f"{did_you_mean(header, keys)}Correct it, or call it Notes."
                cause = f'"{header}" is not a known column.'
                self.problems.append(Problem(table.place(None, at), cause, mend))
        blocks = self.document["blocks"] = {}
        for i in range(len(table.rows)):
            name = table.text(i, "Name")
            cells = {at: cell for at in columns if (cell := table.cell(i, at)) is not None}
            if not name or name in blocks:
                cause = f'there is a second block "{name}".' if name else "the block has no name."
                if name or cells:
                    mend = "Give each block its own name."
                    self.problems.append(Problem(table.place(i, "Name"), cause, mend))
                continue
            blocks[name] = {}
            self.places["blocks", name] = table.place(i, "Name")
            for at, cell in cells.items():
                key, unit = columns[at]
                if key == "life" and not as_text(cell).startswith("{"):
                    key = "distribution"
                within = ("life", key) if key in LifeSpec.model_fields else (key,)
                self.put(("blocks", name, *within), cell, unit, table.place(i, at))


def read_system_sheets(
    workbook: Workbook,
) -> tuple[dict[str, Any], dict[Key, Place], list[Problem]]:
    """The document, the cell of each of its key paths, and what could not be read."""
    reader = _Reader(workbook, places={(): Place(workbook.file.name)})
    if sheet := workbook.find("Settings"):
        reader.settings(sheet)
    if sheet := workbook.find("Blocks"):
        reader.blocks(sheet)
    return reader.document, reader.places, reader.problems
