"""The extent and the error cells of an xlsx sheet, from a quick pass over its XML."""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from predict import limits
from predict.bom.grid import ERROR_TEXTS, NO_STORED_VALUE, ErrorCells, check_extent
from predict.errors import Place

CHUNK_BYTES = 2**18
_CELLS_A_BYTE = 40  # a filled cell takes about 25 bytes, so this is one in a thousand filled

_FILLED_CELL = re.compile(rb""" r=["']([A-Z]{1,7})(\d{1,10})["'][^<>]{0,200}+(?<!/)><[^/]""")
_CELL = re.compile(
    rb"""<(?:\w{1,9}:)?c( [^<>]{0,200}+)(?<!/)>((?:[^<]++|<(?!/?(?:\w{1,9}:)?c[ >/]))*+)"""
)
_ADDRESS = re.compile(rb""" r=["']([A-Z]{1,7})(\d{1,10})""")
_TYPE = re.compile(rb""" t=["'](\w++)""")
_VALUE = re.compile(rb"[<:]v(?: [^<>]{0,50}+)?>([^<]++)")
_FORMULA = re.compile(rb"<(?:\w{1,9}:)?f[ >/]")


def sheet_parts(archive: zipfile.ZipFile, names: dict[str, str]) -> dict[str, str]:
    links = ElementTree.fromstring(archive.read(names["xl/_rels/workbook.xml.rels"]))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    book = ElementTree.fromstring(archive.read(names["xl/workbook.xml"]))
    return {
        sheet.get("name", ""): posixpath.normpath(posixpath.join("/xl", targets[link]))[1:]
        for sheet in book.iterfind(".//{*}sheet")
        for attribute, link in sheet.items()
        if attribute.endswith("}id") and link in targets
    }


def _whole_rows(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """The sheet's XML in pieces that end between rows."""
    rest = b""
    with archive.open(part) as stream:
        while chunk := stream.read(CHUNK_BYTES):
            end = chunk.rfind(b"row>") + 1 or len(chunk)
            yield rest + chunk[:end]
            rest = chunk[end:]
    yield rest


def _position(letters: bytes, digits: bytes) -> tuple[int, int]:
    column = 0
    for letter in letters:
        column = column * 26 + letter - ord("A") + 1
    return max(int(digits) - 1, 0), column - 1


def scan_sheet(archive: zipfile.ZipFile, part: str, place: Place) -> ErrorCells:
    errors: ErrorCells = {}
    last_row = last_column = 0
    # Memory goes by the rectangle, so a nearly empty sheet may not claim a large one.
    most_cells = max(limits.SPARSE_CELLS, _CELLS_A_BYTE * archive.getinfo(part).file_size)
    for xml in _whole_rows(archive, part):
        if last_column >= 26 or _has_far_cell(xml):
            filled = _FILLED_CELL.findall(xml)
            last_row = max([last_row, *(int(digits) - 1 for _, digits in filled)])
            columns = {letters for letters, _ in filled}
            last_column = max([last_column, *(_position(name, b"1")[1] for name in columns)])
            check_extent(last_row + 1, last_column + 1, place, most_cells)
        if _may_hold_errors(xml):
            errors.update(_error_cells(xml))
    return errors


def _error_cells(xml: bytes) -> Iterator[tuple[tuple[int, int], str]]:
    for attributes, inside in _CELL.findall(xml):
        kind = match[1] if (match := _TYPE.search(attributes)) else b"n"
        if kind != b"e" and (kind in (b"str", b"inlineStr") or not _FORMULA.search(inside)):
            continue
        value, address = _VALUE.search(inside), _ADDRESS.search(attributes)
        if address and not value:
            yield _position(*address.groups()), NO_STORED_VALUE
        elif address and value and kind == b"e":
            text = value[1].decode("ascii", "replace")
            yield _position(*address.groups()), text if text in ERROR_TEXTS else "#ERROR!"


def _has_far_cell(xml: bytes) -> bool:
    """Whether an address lies right of column Z or below row 499,999.

    Without one, the sheet's rectangle is small. numpy tells this ten times sooner than a pattern.
    """
    text = np.frombuffer(xml + b" " * 9, np.uint8)
    letter, digit = text - np.uint8(ord("A")) < 26, text - np.uint8(ord("0")) < 10

    def shifted(mask: NDArray[np.bool_], by: int) -> NDArray[np.bool_]:
        return mask[by : by + len(xml)]

    low = shifted(text >= ord("5"), 3) | shifted(digit, 9)
    for by in range(3, 9):
        low &= shifted(digit, by)
    start = shifted(text == ord("="), 0) & shifted(letter, 2)
    return bool((start & (shifted(letter, 3) | low)).any())


def _may_hold_errors(xml: bytes) -> bool:
    if b"#" in xml and (b't="e"' in xml or b"t='e'" in xml):
        return True
    text = np.frombuffer(xml, np.uint8)
    before = text[np.flatnonzero(text[1:] == ord("f"))]
    return bool(np.isin(before, list(b"<:")).any())
