"""What calamine does not tell: whether a workbook is safe to load, and where its error cells are.

calamine allocates the whole rectangle of a sheet before it can be asked its size, and gives ""
both for an error cell and for a formula that was never calculated.
"""

import io
import zipfile
from collections.abc import Callable
from dataclasses import replace

from predict import limits
from predict.bom import scan_ods, scan_xls, scan_xlsx
from predict.bom.grid import ErrorCells
from predict.errors import InputError, Place, refusal

_MOST_PACKING = 300  # real sheets pack about 10 to 1
_ALWAYS_SAFE_BYTES = 50 * 2**20
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def locked(place: Place) -> InputError:
    mend = "Save a copy without the password."
    return refusal("the workbook is protected by a password.", mend, place)


def scan_workbook(content: bytes, place: Place) -> Callable[[str], ErrorCells]:
    """Refuse an unsafe workbook. The function returned checks one sheet and finds its errors."""
    if content.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        _check_sizes(archive, place)
        names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        if "xl/workbook.xml" in names:
            return _scan_xlsx(archive, names, place)
        if "content.xml" not in names:
            raise _other_kind(place)
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise locked(place)
        by_sheet = scan_ods.scan(archive, place)
    elif _ENCRYPTED in content:
        raise locked(place)
    elif records := scan_xls.workbook_stream(content):
        by_sheet = scan_xls.scan(records)
    else:
        raise _other_kind(place)
    return lambda name: by_sheet.get(name, {})


def _other_kind(place: Place) -> InputError:
    cause = "this is not an xlsx, xlsm, xls or ods workbook."
    return refusal(cause, "Save the table as xlsx or CSV.", place)


def _check_sizes(archive: zipfile.ZipFile, place: Place) -> None:
    members = archive.infolist()
    if any(member.flag_bits & 1 or member.filename == "encrypted-package" for member in members):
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


def _scan_xlsx(
    archive: zipfile.ZipFile, names: dict[str, str], place: Place
) -> Callable[[str], ErrorCells]:
    parts = {
        sheet: names.get(part.lower())
        for sheet, part in scan_xlsx.sheet_parts(archive, names).items()
    }
    # calamine unpacks a part whatever size it states; zipfile fails on one that is longer.
    for name in {"xl/sharedstrings.xml", "xl/styles.xml"} & names.keys():
        with archive.open(names[name]) as stream:
            while stream.read(scan_xlsx.CHUNK_BYTES):
                pass

    def errors_of(name: str) -> ErrorCells:
        part = parts.get(name)
        return scan_xlsx.scan_sheet(archive, part, replace(place, sheet=name)) if part else {}

    return errors_of
