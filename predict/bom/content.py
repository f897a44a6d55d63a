"""What a sample of a column's cells looks like, for where its header misleads or is missing."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from predict.bom.designators import parse_refs
from predict.bom.fitting import fitted_answer
from predict.bom.grid import Cell, as_text
from predict.bom.quantities import read_quantity
from predict.bom.vocabulary import marks
from predict.units import UnitError

_LONGEST_LOOK = 120
# A chip size after a letter is a footprint (C0603, R1206), not a designator.
_DESIGNATOR = re.compile(r"\d?([A-Z$]{1,4})(?!0\d\d\d|1206|1210|2512)\d{1,4}(?:[A-Z]|[_.]\w+)?")
_FIRST_WORD = re.compile(r"[\W_]*+([\w$.]*)")
_LOOKS = {
    "value": re.compile(
        r"[\d.,]++ ?(?:[pnuµμmkr](?:\d++|[fh]|hz)?|[fh]|[km]?(?:ω|ohms?))(?![^\W_]).*", re.I
    ),
    "footprint": re.compile(
        r".*?(?:(?<!\d)(?:0201|0402|0603|0805|1206|1210|2512)(?!\d)|(?<![a-z])"
        r"(?:so[td]|soic|[a-z]{0,3}(?:sop|qfp|qfn|dfn|bga)|dip|to-\d|pinheader|axial|radial)).*",
        re.I,
    ),
    "part number": re.compile(r"(?=.*\d)(?=.*[A-Z])[A-Z\d][A-Z\d\-/.,#+()]{5,}"),
    "order code": re.compile(r"(?=.*\d)(?=.*[A-Z])[A-Z\d][A-Z\d\-/.,#+() ]{4,}"),
    "prose": re.compile(r"(?=.*[^\W\d_]{3})\S++(?: ++\S++){2,}"),
    "words": re.compile(r"(?!http).*?[^\W\d_]{2}.*"),
    "range": re.compile(
        r"[-+−]?\d[\d.]*+[^\d~…]{0,4}?(?:~|～|\.\.|…|to|bis|[-–/]) ?[-+]?\d.*", re.I
    ),
    "dielectric": re.compile(r"[XYZ]\d[A-Z]|C[0O]G|NP[0O]|.*ppm.*", re.I),
    "mounting": re.compile(
        r"sm[dt]|th[td]?|pth|dip|t/h|(?:through|thru).?hole|surface.?mount|top|bottom|hand|manual"
        r"|virtual|basic|extended|贴片|插件|直插",
        re.I,
    ),
    "packing": re.compile(r".*?(?:\btape|\breel|\btube|\btray|\bbulk).*", re.I),
    "compliance": re.compile(r".*?(?:rohs|reach|compliant|lead.?free|pb.?free).*", re.I),
    "level": re.compile(r"[.\-+*> ]*+L?\d{1,3}(?:\.\d{1,4})*+\.?|[.*+>]++"),
    "outline": re.compile(r"\d{1,4}(?:\.\d{1,4})++"),
    "distributor's number": re.compile(r".*-ND|C\d{3,8}"),
}
# The looks that show a column is not what its header says.
_CONTRADICTIONS = {
    "temperature": ("range", "dielectric"),
    "junction_temperature": ("range",),
    "case_temperature": ("range", "dielectric"),
    "rated_temperature": ("range", "dielectric"),
    "voltage": ("range",),
    "frequency": ("range",),
    "part_type": ("mounting",),
    "Assembly": ("mounting",),
    "Fitted": ("mounting",),
    "package": ("packing",),
    "environment": ("compliance",),
    "quality": ("compliance",),
}


@dataclass(frozen=True)
class Sample:
    """The same rows are sampled from every column, so two samples can be compared."""

    cells: list[Cell]

    @cached_property
    def texts(self) -> list[str]:
        """The cells that say something."""
        texts = (as_text(cell)[:_LONGEST_LOOK] for cell in self.cells)
        return [text for text in texts if text and text.casefold() not in marks("nothing")]

    def _share(self, test: Callable[[str], object]) -> float:
        return sum(bool(test(text)) for text in self.texts) / max(1, len(self.texts))

    def share(self, look: str) -> float:
        return self._share(_LOOKS[look].fullmatch)

    def contradicts(self, name: str) -> bool:
        if name == "Level":
            return self.share("level") < 0.5
        return sum(map(self.share, _CONTRADICTIONS.get(name, ()))) >= 0.5

    @cached_property
    def designator_share(self) -> float:
        """The share of cells that start with a designator not seen before."""
        return len(self._designators) / max(1, len(self.texts))

    @property
    def designator_letters(self) -> int:
        return len(set(self._designators.values()))

    @property
    def may_be_type_numbers(self) -> bool:
        """L7805 and S8050 have the shape of designators, but no board has only such."""
        long = sum(len(ref) - len(letters) > 2 for ref, letters in self._designators.items())
        passives = {"R", "C"}.intersection(self._designators.values())
        return not passives and 2 * long > len(self._designators)

    @cached_property
    def _designators(self) -> dict[str, str]:
        found = map(leading_designator, self.texts)
        return {match[0]: match[1] for match in found if match}

    @cached_property
    def answer_share(self) -> float:
        return self._share(lambda text: fitted_answer(text) is not None)

    @cached_property
    def counts(self) -> list[int | None]:
        return [read_quantity(cell).count for cell in self.cells]

    @property
    def count_share(self) -> float:
        return sum(count is not None for count in self.counts) / max(1, len(self.texts))

    @property
    def is_numbering(self) -> bool:
        """Whether it runs 1, 2, 3, as item numbers do."""
        counts = [count for count in self.counts if count is not None]
        return len(counts) > 2 and counts == sorted(set(counts))

    @cached_property
    def designator_counts(self) -> list[int]:
        return [_count_designators(as_text(cell)) for cell in self.cells]

    def agreement(self, refs: "Sample") -> float:
        """The share of lines whose number here is their number of designators."""
        pairs = [pair for pair in zip(refs.designator_counts, self.counts, strict=True) if pair[0]]
        return sum(listed == count for listed, count in pairs) / max(1, len(pairs))


def leading_designator(text: str) -> re.Match[str] | None:
    """The text's first word, if it is a designator with one of the usual letters."""
    word = _FIRST_WORD.match(text[:_LONGEST_LOOK])
    match = _DESIGNATOR.fullmatch(word[1].split("..")[0].upper()) if word else None
    return match if match and match[1].casefold() in marks("designator_letters") else None


def _count_designators(text: str) -> int:
    try:
        return len(parse_refs(text))
    except UnitError:
        return 0
