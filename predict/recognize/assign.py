"""Give a part its part type in a library: the one that the user named, or the one recognised."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

from partlib.library import Library, PartType
from predict.errors import did_you_mean
from predict.recognize.categories import Category, categories, entries, rule_file
from predict.recognize.inputs import Inferred, infer_inputs
from predict.recognize.part import Evidence, Part, recognize_part
from predict.recognize.reading import read_cell
from predict.recognize.words import fold, vocabulary

_OWN_RATE = "Give it a Failure Rate or an MTBF."
_TYPE_OR_RATE = "Give it a Part Type, or a Failure Rate or an MTBF."
_SAID_BY = {"bom": "The Part Type cell", "parts": "The parts list"}
_LONGEST_QUOTE = 60


class Assignment(NamedTuple):
    """The columns that `Design.lines` adds, then the inferred inputs and the contradictions."""

    status: str
    family: str
    kind: str
    part_type: str
    type_origin: str
    confidence: str
    evidence: str
    stand_in: str
    reason: str
    inputs: Mapping[str, Inferred]
    conflicts: Mapping[str, str]


LINE_COLUMNS = Assignment._fields[:-2]


def _category_named(text: str) -> Category | None:
    """The category of a cell that is one name and no more, such as `ferrite bead`."""
    meaning = vocabulary().meaning_of(fold(text))
    binding = [vote for vote in meaning.votes if vote.binding] if meaning else []
    if meaning and meaning.names_part:
        return max(binding, key=lambda vote: vote.weight).category
    word = text.casefold()
    kinds = [c for c in categories().values() if c.id == f"{c.family}.{word}" and c.kind]
    return kinds[0] if len(kinds) == 1 else None


@cache
def _type_words(kind: str) -> frozenset[str]:
    return frozenset(entries(rule_file("words")["part_types"][kind]))


def _is_vague(text: str) -> bool:
    """`general` and `DIP` each end one part type's id, but are said of all sorts of parts."""
    return text.casefold() in _type_words("vague")


def _is_only_evidence(text: str, part: Part, named: PartType | Category | None) -> bool:
    """Whether a Part Type cell holds a word of many uses, and the line points to another use."""
    category, confidence, *_ = part.verdict
    if text.casefold() in _type_words("within_family"):
        return bool(category and named and named.family != category.family)
    if not _is_vague(text):
        return False
    if not category or not isinstance(named, PartType) or named.family != category.family:
        return True
    return named.kind != category.kind and confidence != "low"


def _is_loosely_called(part: Part, named: Category) -> bool:
    """People call an LED a diode and an optocoupler an IC."""
    category, confidence, *_ = part.verdict
    return bool(category and confidence != "low" and category.family in named.also_said_of)


@cache
def _usual_category(part_id: str, family: str) -> Category:
    """The category that says which inputs to look for in a part of this type."""
    known = categories()
    rated_so = (c for c in known.values() if part_id in (c.part_type, c.leaded_type))
    return next(
        (c for c in rated_so if c.family == family and not c.stand_in),
        known.get(family, known["other"]),
    )


class Assigner:
    """Holds what has been looked up in one library."""

    def __init__(self, library: Library) -> None:
        self._library = library
        self._find = cache(library.find)
        self._part_type_for = cache(self._look_up)
        self._suggest = cache(lambda text: did_you_mean(text, library.entries("part")))

    def _named(self, text: str, family_hint: str = "") -> PartType | Category | None:
        """A family's name leaves the kind open, even where the library has it as an alias."""
        family = categories().get(text.casefold())
        if family and family.id == family.family:
            return family
        return self._find(text, family_hint) or _category_named(text) or family

    def foreign_texts(self, texts: Iterable[str]) -> set[str]:
        """The cells of a Part Type column that an exporter filled with its own names.

        A few unknown cells among known ones are slips of the pen, and so is any `family.name`.
        """
        free = {text for text in texts if text.partition(".")[0].casefold() not in categories()}
        unknown = {text for text in free if not self._named(text) and not _is_vague(text)}
        is_foreign = len(unknown) > 1 and 2 * len(unknown) > len(set(texts))
        return free if is_foreign else set()

    def assign(self, cells: Evidence, stated: str = "", origin: str = "") -> Assignment:
        """`stated` is the line's Part Type, and `origin` says whose it is."""
        part = recognize_part(cells)
        if not stated:
            return self._recognised(part, "inferred")
        category = part.verdict.category
        named = self._named(stated, category.family if category else "")
        said = f'{_SAID_BY[origin]} says "{stated[:_LONGEST_QUOTE]}".'
        if _is_only_evidence(stated, part, named):
            cells = Evidence(cells.designator, (*cells.readings, read_cell("part_type", stated)))
            return self._recognised(recognize_part(cells), "inferred")
        if isinstance(named, Category) and _is_loosely_called(part, named):
            return self._recognised(part, "inferred")
        if isinstance(named, PartType):
            return self._as_stated(cells, part, named, origin)._replace(evidence=said)
        if named is None:
            reason = (
                f'"{stated[:_LONGEST_QUOTE]}" is not a part type of this library. '
                f"{self._suggest(stated)}`predict library show` lists them."
            )
            unknown = self._recognised(part, "")
            return unknown._replace(status="unknown", part_type="", stand_in="", reason=reason)
        part = recognize_part(cells, within=named)
        found = self._recognised(part, origin if part.verdict.category is named else "inferred")
        return found._replace(evidence=f"{said} {found.evidence}".strip())

    def _recognised(self, part: Part, origin: str) -> Assignment:
        category, confidence, evidence, is_guess = part.verdict
        part_type = None
        if category and not is_guess:
            part_type = self._part_type_for(category, part.part_type)
        if category is None:
            status, reason = "unknown", f"its cells do not tell what it is. {_TYPE_OR_RATE}"
        elif is_guess:
            family = categories()[category.family]
            what = family.title if family.assume else category.title
            status = "unknown"
            reason = f"it may be {what}, but its cells tell too little to rate it. {_TYPE_OR_RATE}"
        elif category.family == "mechanical":
            status, reason = "mechanical", ""
        elif part_type:
            status, reason = "part", ""
        else:
            status = "unknown"
            mend = _TYPE_OR_RATE if part.part_type else _OWN_RATE
            reason = f"it is {category.title}, for which the library has no model. {mend}"
        return Assignment(
            status,
            category.family if category else "",
            category.kind if category else "",
            part_type.id if part_type else "",
            "" if status == "unknown" else origin,
            confidence,
            evidence,
            self._stand_in(category, part.part_type, part_type) if category and part_type else "",
            reason,
            part.inputs,
            part.conflicts,
        )

    def _stand_in(self, category: Category, usual_id: str, rated_as: PartType) -> str:
        if rated_as.id == usual_id:
            return rated_as.entry.note if category.stand_in_noted else category.stand_in
        name = category.title.partition(" ")[2]
        if (category.stand_in or category.stand_in_noted) and not self._find(name):
            return f"The library has no {name}, so {rated_as.id} stands in."
        return ""

    def _look_up(self, category: Category, usual_id: str) -> PartType | None:
        """Another library has other ids, so the plain names of the part are tried as aliases."""
        if usual := usual_id and self._find(usual_id):
            return usual
        names = []
        for name in reversed(category.path):
            family, *below = name.split(".")
            title = categories()[name].title.partition(" ")[2]
            names += [name, title, " ".join([*below[-1:], family]), *below[-1:]]
        found = (self._find(name, category.family) for name in names if name != "other")
        return next((part for part in found if part and _may_rate(part, category)), None)

    def _as_stated(self, cells: Evidence, part: Part, named: PartType, origin: str) -> Assignment:
        recognised = self._recognised(part, origin)
        if recognised.part_type == named.id:
            return recognised._replace(confidence="high")
        inputs, conflicts = infer_inputs(_usual_category(named.id, named.family), cells.readings)
        return Assignment(
            "part",
            named.family,
            named.kind,
            named.id,
            origin,
            "high",
            "",
            "",
            "",
            inputs,
            conflicts,
        )


def _may_rate(part: PartType, category: Category) -> bool:
    """A name such as `film` may belong to another family, and `capacitor` to another kind."""
    other_family = part.family != category.family and part.family in categories()
    return not other_family and not (part.kind and category.kind and part.kind != category.kind)
