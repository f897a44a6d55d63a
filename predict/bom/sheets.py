"""Which of a workbook's sheets is the BOM. One is taken; alternative builds are never added up."""

from collections.abc import Mapping

from predict.bom.body import Heading, find_heading
from predict.bom.cells import Sheet, Workbook
from predict.bom.columns import IDENTITY
from predict.bom.fitting import mentions_mark
from predict.bom.headers import header_key
from predict.bom.vocabulary import sheet_words
from predict.errors import InputError, Place, refusal

_MUCH_SHORTER = 0.3


def candidate_sheets(book: Workbook) -> list[Sheet]:
    ours = sheet_words("ours")
    return [sheet for sheet in book.sheets if header_key(sheet.name or "") not in ours]


def choose_sheet(
    book: Workbook, name: str | None, overrides: Mapping[str, str]
) -> tuple[Heading, list[str]]:
    """The BOM's table, and the names of the other sheets that hold a BOM too."""
    sheets = candidate_sheets(book) if name is None else [book.sheet(name)]
    headings, misfit = [], None
    for sheet in sheets:
        _ = sheet.grid  # a sheet past a limit may be the BOM, so it is never passed over
        try:
            heading = find_heading(sheet, book.file.name, overrides)
        except InputError as error:  # --column names a header that this sheet lacks
            misfit = misfit or error
            continue
        if heading and _is_bom(heading):
            headings.append(heading)
    if not headings:
        raise misfit or refusal(
            "no table of parts was found.",
            "It needs a header row with Ref or Quantity, and Description, Value, Part Number or "
            'Part Type. Name other headers with --column "HEADER=NAME".',
            Place(book.file.name, name),
        )
    longest = max(map(_length, headings))
    best = max(headings, key=lambda heading: _merit(heading, longest))
    rivals = [
        heading.sheet.name or ""
        for heading in headings
        if heading is not best and all(_merit(heading, longest)[:2]) and _counts_parts(heading)
    ]
    return best, rivals


def _is_bom(heading: Heading) -> bool:
    samples = heading.layout.samples
    has_refs = any(samples[index].designator_share for index in heading.indexes("Ref"))
    is_typed = heading.indexes("part_type", "failure_rate", "mtbf")
    described = len(heading.indexes(*IDENTITY))
    return bool(has_refs or is_typed or described + bool(heading.indexes("Ref", "Quantity")) > 1)


def _counts_parts(heading: Heading) -> bool:
    return bool(heading.indexes("Quantity") and heading.indexes(*IDENTITY))


def _length(heading: Heading) -> int:
    """About how many rows hold a part."""
    samples = heading.layout.samples
    rows = heading.sheet.grid.height - heading.layout.first
    filled = max(len(samples[use.index].texts) for use in heading.uses)
    return rows * filled // max(1, len(samples[0].cells))


def _merit(heading: Heading, longest: int) -> tuple[bool, ...]:
    """Compared in order; of equal sheets the first is taken."""
    name = heading.sheet.name or ""
    key = header_key(name)
    named_bom = any(word in key for word in sheet_words("bom"))
    named_other = any(word in key for word in sheet_words("other"))
    return (
        not heading.sheet.hidden and _length(heading) > 0,
        not mentions_mark(name),
        key == "bom",
        not named_other,
        bool(heading.indexes(*IDENTITY, "failure_rate", "mtbf")),
        bool(heading.indexes("Ref", "part_type")),
        named_bom or _length(heading) >= _MUCH_SHORTER * longest or _counts_parts(heading),
        named_bom,
        bool(heading.indexes("Quantity")),
    )
