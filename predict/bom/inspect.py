"""What calamine does not tell: whether a workbook is safe to load, and where its error cells are.

calamine allocates the whole rectangle of a sheet before it can be asked its size, and gives ""
both for an error cell and for a formula that was never calculated.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from xml.etree import ElementTree

from predict import limits
from predict.bom.grid import ERROR_TEXTS, NO_STORED_VALUE, check_extent
from predict.errors import InputError, Place, refusal

ErrorCells = dict[tuple[int, int], str]  # by row and column, from 0

_CHUNK_BYTES = 2**20
_MOST_PACKING = 300  # real sheets pack about 10 to 1
_ALWAYS_SAFE_BYTES = 50 * 2**20
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")

# A cell right of column Z or below row 499,999. Without one, the sheet's rectangle is small.
_FAR_CELL = re.compile(rb"""r=["'][A-Z](?:[A-Z]|[5-9]\d{5}|\d{7})""")
_FILLED_CELL = re.compile(rb""" r=["']([A-Z]{1,7})(\d{1,10})["'][^<>]{0,200}+(?<!/)><[^/]""")
_CELL = re.compile(
    rb"""<(?:\w{1,9}:)?c( [^<>]{0,200}+)(?<!/)>((?:[^<]++|<(?!/?(?:\w{1,9}:)?c[ >/]))*+)"""
)
_ADDRESS = re.compile(rb""" r=["']([A-Z]{1,7})(\d{1,10})""")
_TYPE = re.compile(rb""" t=["'](\w++)""")
_VALUE = re.compile(rb"[<:]v(?: [^<>]{0,50}+)?>([^<]++)")
_FORMULA = re.compile(rb"<(?:\w{1,9}:)?f[ >/]")
_DOUBTFUL = re.compile(rb"""t=["']e["']|<f[ >/]|:f[ >/]""")


def locked(place: Place) -> InputError:
    mend = "Save a copy without the password."
    return refusal("the workbook is protected by a password.", mend, place)


def inspect_workbook(content: bytes, place: Place) -> Callable[[str], ErrorCells]:
    """Refuse an unsafe workbook. The function returned checks one sheet and finds its errors."""
    if not content.startswith(b"PK"):
        if _ENCRYPTED in content:
            raise locked(place)
        return lambda name: {}
    archive = zipfile.ZipFile(io.BytesIO(content))
    _check_sizes(archive, place)
    names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    if "content.xml" in names:
        return lambda name: {}
    if "xl/workbook.xml" not in names:
        cause = "this archive is not an xlsx, xlsm or ods workbook."
        raise refusal(cause, "Save the table as xlsx or CSV.", place)
    parts = {sheet: names.get(part.lower()) for sheet, part in _sheet_parts(archive, names).items()}

    def errors_of(name: str) -> ErrorCells:
        part = parts.get(name)
        return _scan_sheet(archive, part, replace(place, sheet=name)) if part else {}

    return errors_of


def _check_sizes(archive: zipfile.ZipFile, place: Place) -> None:
    members = archive.infolist()
    if any(member.flag_bits & 1 for member in members):
        raise locked(place)
    unpacked = sum(member.file_size for member in members)
    packed = sum(member.compress_size for member in members)
    mend = "Copy the table into a new workbook, or save it as CSV."
    size = f"the workbook unpacks to {unpacked // 2**20:,} MiB"
    if unpacked > limits.UNPACKED_BYTES:
        cause = f"{size}, past the limit of {limits.UNPACKED_BYTES // 2**20:,} MiB."
        raise refusal(cause, mend, place)
    if unpacked > max(_ALWAYS_SAFE_BYTES, packed * _MOST_PACKING):
        raise refusal(f"{size}, past the limit of {_MOST_PACKING} times its size.", mend, place)


def _sheet_parts(archive: zipfile.ZipFile, names: dict[str, str]) -> dict[str, str]:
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
        while chunk := stream.read(_CHUNK_BYTES):
            end = chunk.rfind(b"row>") + 1 or len(chunk)
            yield rest + chunk[:end]
            rest = chunk[end:]
    yield rest


def _position(letters: bytes, digits: bytes) -> tuple[int, int]:
    column = 0
    for letter in letters:
        column = column * 26 + letter - ord("A") + 1
    return max(int(digits) - 1, 0), column - 1


def _scan_sheet(archive: zipfile.ZipFile, part: str, place: Place) -> ErrorCells:
    errors: ErrorCells = {}
    last_row = last_column = 0
    for xml in _whole_rows(archive, part):
        if last_column >= 26 or _FAR_CELL.search(xml):
            filled = _FILLED_CELL.findall(xml)
            last_row = max([last_row, *(int(digits) - 1 for _, digits in filled)])
            columns = {letters for letters, _ in filled}
            last_column = max([last_column, *(_position(name, b"1")[1] for name in columns)])
            check_extent(last_row + 1, last_column + 1, place)
        if _DOUBTFUL.search(xml):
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
