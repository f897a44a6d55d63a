"""Text to cells: separated by a character, or laid out in columns with spaces."""

import csv
import io
import re
from collections import Counter
from itertools import islice, pairwise

from predict import limits
from predict.bom.grid import Grid, check_extent, long_cell
from predict.errors import Place, refusal

_SEPARATORS = "\t;|,"  # in order of preference: commas also stand within designator lists
_RARE_SEPARATORS = ":^~!"
_SAMPLE_CHARACTERS = 2**16
_SAMPLE_ROWS = 300
_TITLE_ROWS = 40
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*+\r?\n', re.IGNORECASE)
_LINE_END = re.compile(r"\r\n|\r|\n")
_ONE_NUMBER = re.compile(r"[-+\d.,]*+\s*+")
_WORD = re.compile(r"\S+")


def read_text(text: str, place: Place) -> Grid:
    declared = _DECLARED.match(text)
    if declared and declared[1] not in '"\r':
        separator, text = declared[1], "\n" + text[declared.end() :]
    else:
        separator = _separator(text[:_SAMPLE_CHARACTERS])
    check_extent(max(text.count("\n"), text.count("\r")), 1, place)
    if not declared and (cuts := _column_cuts(text[:_SAMPLE_CHARACTERS], separator)):
        bounds = list(pairwise([0, *cuts, None]))
        lines = _LINE_END.split(text)
        check_extent(len(lines), len(bounds), place)
        rows = [[line[start:end] for start, end in bounds] for line in lines]
    else:
        rows = _records(text, separator, place)
    return Grid.from_rows(rows, place, separator)


def _widths(sample: str, separator: str) -> list[int]:
    reader = csv.reader(io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True)
    return [len(row) for row in islice(reader, _SAMPLE_ROWS) if row]


def _separator(sample: str) -> str:
    """The character that splits the most rows, and splits them most alike."""

    def evenness(separator: str) -> int:
        split = Counter(width for width in _widths(sample, separator) if width > 1)
        return split.total() + max(split.values(), default=0)

    header, *body = sample.split("\n", _SAMPLE_ROWS)[:_SAMPLE_ROWS]
    if "," not in header and body and all(map(_ONE_NUMBER.fullmatch, body)):
        return "\t"  # a single column, whose commas belong to its numbers
    usual = max(_SEPARATORS, key=evenness)
    for rare in _RARE_SEPARATORS:
        widths = _widths(sample, rare)
        if len(set(widths)) == 1 and widths[0] > 1 and evenness(rare) > evenness(usual):
            return rare
    return usual


def _column_cuts(sample: str, separator: str) -> list[int]:
    """Where to cut each line of a report aligned with spaces, such as Eagle's or PADS's."""
    lines = [line for line in _LINE_END.split(sample)[:_SAMPLE_ROWS] if line.strip(" -=_\f")]
    if 2 * sum("\t" in line for line in lines) > len(lines):
        return []
    for index, header in enumerate(lines[:_TITLE_ROWS]):
        body = lines[index + 1 :]
        if separator in header:
            if len(set(_widths("\n".join(lines[index : index + 6]), separator))) == 1:
                return []
            continue
        if not body or "  " not in header.strip() or re.search(r"\d\d|:", header):
            continue
        cuts = _gutters(header[:1000], body)
        if len(cuts) >= 2 or (cuts and index == 0):
            return cuts
    return []


def _gutters(header: str, body: list[str]) -> list[int]:
    """For each gap between the header's words, a position that the lines below leave blank."""
    cuts = []
    for left, right in pairwise(_WORD.finditer(header)):
        gap = range(right.start() - 1, left.end() - 1, -1)
        crossed = {at: sum(line[at : at + 1].strip() != "" for line in body) for at in gap}
        at = min(crossed, key=crossed.__getitem__)
        starts_here = any(line[at + 1 : right.end()].strip() for line in body)
        if crossed[at] <= len(body) // 10 and (len(gap) > 1 or starts_here):
            cuts.append(at + 1)
    return cuts


def _records(text: str, separator: str, place: Place) -> list[list[str]]:
    lines = io.StringIO(text, newline="").readlines()
    rows: list[list[str]] = []
    remaining = iter(lines)
    done = 0
    while done < len(lines):
        reader = csv.reader(remaining, delimiter=separator, strict=True, skipinitialspace=True)
        whole = 0
        try:
            for row in reader:
                rows.append(row)
                whole = reader.line_num
            break
        except csv.Error as error:
            here = Place(place.file, row=len(rows) + 1)
            if "field limit" in str(error):
                raise long_cell(here) from None
            faulty = lines[done + whole : done + reader.line_num]
            rows.extend(_loosely_quoted(line, separator, here) for line in faulty)
            done += reader.line_num
    if max(map(len, lines), default=0) > limits.CELL_CHARACTERS:
        for number, row in enumerate(rows, 1):
            if max(map(len, row), default=0) > limits.CELL_CHARACTERS:
                raise long_cell(Place(place.file, row=number))
    return rows


def _loosely_quoted(line: str, separator: str, place: Place) -> list[str]:
    """A line whose exporter did not double the inch marks within its quoted cells."""
    cells: list[str] = []
    open_cell: list[str] = []
    for piece in line.rstrip("\r\n").split(separator):
        if not open_cell and not piece.lstrip().startswith('"'):
            cells.append(piece)
            continue
        open_cell.append(piece)
        if piece.rstrip().endswith('"') and (len(open_cell) > 1 or len(piece.strip()) > 1):
            cells.append(separator.join(open_cell).strip()[1:-1].replace('""', '"'))
            open_cell = []
    if open_cell:
        cause = "a quotation mark is opened and never closed; the file may be cut short."
        raise refusal(cause, "Close or remove the mark, or export the file again.", place)
    return cells
