"""The error cells of an xls file, by the published [MS-CFB] and [MS-XLS] layouts."""

import struct
from collections.abc import Iterator

from predict.bom.grid import ErrorCells

_ERRORS = {
    0: "#NULL!",
    7: "#DIV/0!",
    15: "#VALUE!",
    23: "#REF!",
    29: "#NAME?",
    36: "#NUM!",
    42: "#N/A",
}
_FORMULA, _END, _PASSWORD, _SHEET, _BOOL_OR_ERROR = 0x06, 0x0A, 0x2F, 0x85, 0x205
_LAST_SECTOR = 0xFFFFFFFA
_SMALL_STREAM_BYTES = 4096
_SMALL_SECTOR_BYTES = 64
_ENTRY_BYTES = 128


def _numbers(data: bytes) -> tuple[int, ...]:
    return struct.unpack(f"<{len(data) // 4}I", data[: len(data) // 4 * 4])


def _chain(data: bytes, size: int, table: tuple[int, ...], sector: int) -> bytes:
    """A stream's sectors joined. `table` gives each sector's successor."""
    pieces: list[bytes] = []
    while sector <= _LAST_SECTOR and len(pieces) * size <= len(data):
        pieces.append(data[sector * size : (sector + 1) * size])
        sector = table[sector]
    return b"".join(pieces)


def workbook_stream(content: bytes) -> bytes:
    """The workbook's records within the compound file; empty for another kind of document."""
    size = 1 << min(content[30], 12)
    data = content[size:]
    directory_at, _, _, small_table_at, _, more_at, more = _numbers(content[48:76])
    table_sectors = list(_numbers(content[76:512]))
    for _ in range(min(more, len(data) // size)):
        *listed, more_at = _numbers(data[more_at * size : (more_at + 1) * size])
        table_sectors += listed
    del table_sectors[len(data) // size :]
    table = _numbers(b"".join(data[at * size : (at + 1) * size] for at in table_sectors))
    directory = _chain(data, size, table, directory_at)
    if len(directory) < size:
        raise EOFError("its directory is missing")
    for at in range(0, len(directory), _ENTRY_BYTES):
        name = directory[at : at + 64].decode("utf-16-le", "ignore").partition("\0")[0]
        if name.lower() in ("workbook", "book"):
            start, length = _numbers(directory[at + 116 : at + 124])
            if length >= _SMALL_STREAM_BYTES:
                return _chain(data, size, table, start)[:length]
            small_data = _chain(data, size, table, _numbers(directory[116:120])[0])
            small_table = _numbers(_chain(data, size, table, small_table_at))
            return _chain(small_data, _SMALL_SECTOR_BYTES, small_table, start)[:length]
    return b""


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while at + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, at)
        if kind in (_END, _PASSWORD):  # calamine refuses an encrypted workbook
            return
        yield kind, stream[at + 4 : at + 4 + length]
        at += 4 + length


def scan(stream: bytes) -> dict[str, ErrorCells]:
    return {
        _sheet_name(record): dict(_error_cells(stream, _numbers(record[:4])[0]))
        for kind, record in _records(stream, 0)
        if kind == _SHEET
    }


def _sheet_name(record: bytes) -> str:
    if record[7] > 1:  # Excel 5 has no byte for the encoding
        return record[7:].decode("cp1252", "replace")
    return record[8:].decode("utf-16-le" if record[7] else "latin-1", "replace")[: record[6]]


def _error_cells(stream: bytes, at: int) -> Iterator[tuple[tuple[int, int], str]]:
    for kind, record in _records(stream, at):
        if kind == _BOOL_OR_ERROR and record[7]:
            yield struct.unpack_from("<HH", record), _ERRORS.get(record[6], "#ERROR!")
        elif kind == _FORMULA and record[6] == 2 and record[12:14] == b"\xff\xff":
            yield struct.unpack_from("<HH", record), _ERRORS.get(record[8], "#ERROR!")
