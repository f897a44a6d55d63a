"""Recognise one part from its texts. Knows nothing of libraries or tables."""

from collections.abc import Mapping
from typing import NamedTuple

from predict.recognize.categories import Category
from predict.recognize.clues import Reading, read_cell, read_designator
from predict.recognize.inputs import Inferred, infer_inputs
from predict.recognize.weigh import Verdict, weigh


class PartTexts(NamedTuple):
    """All that a line says of its part. Of two cells that tell an input, the earlier wins."""

    designator: str = ""  # its letters only
    package: str = ""
    footprint: str = ""
    value: str = ""
    description: str = ""
    part_number: str = ""
    library_name: str = ""
    part_type: str = ""  # an exporter's own column of that name
    manufacturer: str = ""
    notes: str = ""


class Part(NamedTuple):
    """A part as recognised. `part_type` is the handbook's usual one for it, or "" if none."""

    verdict: Verdict
    part_type: str
    inputs: Mapping[str, Inferred]
    conflicts: Mapping[str, str]


def _readings(texts: PartTexts) -> list[Reading]:
    cells = zip(PartTexts._fields[1:], texts[1:], strict=True)
    return [read_cell(field, text) for field, text in cells if text]


def recognize_part(texts: PartTexts, within: Category | None = None) -> Part:
    """Judge a part by all its evidence. `within` is the family or kind that the user gave it."""
    readings = _readings(texts)
    clues = read_designator(texts.designator)
    for reading in readings:
        clues += reading.clues
    verdict = weigh(clues, within)
    category = verdict.category
    if category is None:
        return Part(verdict, "", {}, {})
    inputs, conflicts = infer_inputs(category, readings)
    leaded = "mounting" in inputs and inputs["mounting"].value == "through_hole"
    return Part(verdict, (leaded and category.leaded_type) or category.part_type, inputs, conflicts)


def inputs_as(texts: PartTexts, category: Category) -> tuple[dict[str, Inferred], dict[str, str]]:
    """The inputs of a part whose type the user has fixed, whatever its texts suggest."""
    return infer_inputs(category, _readings(texts))
