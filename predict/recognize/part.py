"""Recognise one part from its texts. Knows nothing of libraries or tables."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from predict.recognize.categories import Category
from predict.recognize.clues import designator_clues
from predict.recognize.inputs import Inferred, infer_inputs
from predict.recognize.reading import Reading, read_cell
from predict.recognize.weigh import Verdict, weigh

# The cells that tell what a part is. Of two that tell the same input, the earlier is believed.
# `part_type` is an exporter's own column of that name.
FIELDS = (
    "package",
    "footprint",
    "value",
    "description",
    "part_number",
    "library_name",
    "part_type",
    "manufacturer",
    "notes",
)


class Evidence(NamedTuple):
    """The letters of a part's designator, and its cells as read, in the order of FIELDS."""

    designator: str
    readings: tuple[Reading, ...]

    @classmethod
    def of(cls, designator: str = "", **texts: str) -> "Evidence":
        fields = sorted((field for field, text in texts.items() if text), key=FIELDS.index)
        return cls(designator, tuple(read_cell(field, texts[field]) for field in fields))


@dataclass(frozen=True)
class Part:
    """A part as recognised. `part_type` is the handbook's usual one for it, or "" if none."""

    verdict: Verdict
    part_type: str
    inputs: Mapping[str, Inferred]
    conflicts: Mapping[str, str]


@lru_cache(maxsize=2**16)
def recognize_part(evidence: Evidence, within: Category | None = None) -> Part:
    """Judge a part by all its evidence. `within` is the family or kind that the user gave it."""
    clues = designator_clues(evidence.designator)
    for reading in evidence.readings:
        clues += reading.clues
    verdict = weigh(clues, within)
    category = verdict.category
    if category is None:
        return Part(verdict, "", {}, {})
    inputs, conflicts = infer_inputs(category, evidence.readings)
    leaded = "mounting" in inputs and inputs["mounting"].value == "through_hole"
    return Part(verdict, (leaded and category.leaded_type) or category.part_type, inputs, conflicts)
