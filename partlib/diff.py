"""What differs between two libraries, judged by their built models and not by their files."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from partlib.cells import case_text, cells
from partlib.describe import trees
from partlib.equation import equation
from partlib.library import Library
from partlib.model import ENVIRONMENT, TEMPERATURE, Model
from partlib.soundness import every_model

Value = float | str | None  # None where a library has no such thing
Fact = tuple[tuple[str, str], Value]
Facts = dict[str, dict[str, Value]]  # by name, and then by case

_NUMBER = re.compile(r"(?<![\w.])(\d++(?:\.\d++)?+(?:e-?\d++)?+)")
_INPUT_KEYS = ("unit", "min", "above", "max", "whole", "at_most", "printed", "plausible")
_DEFINED: Facts = {"model": {"": "defined"}}
_PART_KEYS = {"family", "kind", "aliases", "joints"}


@dataclass(frozen=True)
class Change:
    name: str
    case: str  # the table cell, as "quality lower"
    old: Value
    new: Value
    part_types: tuple[str, ...]
    methods: tuple[str, ...]

    @property
    def constants(self) -> tuple[tuple[float, float], ...]:
        """Each constant's old and new value, where nothing but constants changed."""
        if isinstance(self.old, float) and isinstance(self.new, float):
            return ((self.old, self.new),)
        old, new = _NUMBER.split(str(self.old)), _NUMBER.split(str(self.new))
        if old[::2] != new[::2]:
            return ()
        pairs = zip(old[1::2], new[1::2], strict=True)
        return tuple((float(a), float(b)) for a, b in pairs if a != b)


@dataclass(frozen=True)
class LibraryDiff:
    old: Library
    new: Library
    added: tuple[str, ...]  # part types
    removed: tuple[str, ...]
    changes: tuple[Change, ...]


def diff(old: Library, new: Library) -> LibraryDiff:
    """A change that several part types share is listed once."""
    added = tuple(key for key in new.part_types if key not in old.part_types)
    removed = tuple(key for key in old.part_types if key not in new.part_types)
    before, after = dict(_facts(old)), dict(_facts(new))
    users: dict[tuple[str, str, Value, Value], list[tuple[str, str]]] = {}
    for owner in before | after:
        if owner[0] in added or owner[0] in removed:
            continue
        was, now = before.get(owner, {}), after.get(owner, {})
        if not (was and now):
            was, now = (_DEFINED if facts else {} for facts in (was, now))
        for difference in _differences(was, now):
            users.setdefault(difference, []).append(owner)
    changes = (
        Change(
            *key, *(tuple(filter(None, dict.fromkeys(each))) for each in zip(*owners, strict=True))
        )
        for key, owners in users.items()
    )
    return LibraryDiff(old, new, added, removed, tuple(changes))


def _differences(was: Facts, now: Facts) -> Iterator[tuple[str, str, Value, Value]]:
    for name in was | now:
        old, new = was.get(name, {}), now.get(name, {})
        for case in old:
            if case in new and old[case] != new[case]:
                yield name, case, old[case], new[case]
        # A table that gained or lost cells is one change, not one for each cell.
        lost = {case: value for case, value in old.items() if case not in new}
        gained = {case: value for case, value in new.items() if case not in old}
        if len(lost) + len(gained) == 1:
            (case,) = lost | gained
            yield name, case, lost.get(case), gained.get(case)
        elif lost or gained:
            yield name, "", _listed(lost), _listed(gained)


def _listed(by_case: dict[str, Value]) -> Value:
    texts = (f"{case}{': ' if case else ''}{_plain([value])}" for case, value in by_case.items())
    return "; ".join(texts) or None


def _by_name(facts: Iterable[Fact]) -> Facts:
    grouped: Facts = {}
    for (name, case), value in facts:
        if value is not None:
            grouped.setdefault(name, {})[case] = value
    return grouped


def _facts(library: Library) -> Iterator[tuple[tuple[str, str], Facts]]:
    """By part type and method, either of which is empty where it does not matter."""
    whole: dict[tuple[str, str], Value] = {
        ("ambient", f"environment {code}"): environment.ambient
        for code, environment in library.environments.items()
    }
    whole["default of environment", ""] = next(iter(library.environments))
    whole["grades", ""] = _plain(library.grades)
    whole["board", ""] = _plain(
        list(library.board.model_dump().values()) if library.board else None
    )
    yield ("", ""), _by_name(whole.items())
    for part in library.part_types.values():
        stated = part.entry.model_dump(include=_PART_KEYS)
        yield (part.id, ""), _by_name(((key, ""), _plain(v)) for key, v in stated.items())
    for part_id, method, _, model in every_model(library):
        if not (part_id and method == "supplier"):  # those only repeat the parts-count rows
            yield (part_id or "", method), _by_name(_model_facts(model, library))


def _model_facts(model: Model, library: Library) -> Iterator[Fact]:
    yield ("reference", ""), model.reference
    ambients = [environment.ambient for environment in library.environments.values()]
    for name, node in trees(model):
        every = list(cells(node))
        if name == f"default of {TEMPERATURE}" and [cell.value for cell in every] == ambients:
            continue
        remarks: dict[str, dict[str, None]] = {}
        for cell in every:
            yield (name, case_text(cell.case)), cell.value
            for level, text in cell.remarks:
                remarks.setdefault(level, {})[text] = None
        for level, texts in remarks.items():
            yield (f"{level} on {name}", ""), " ".join(texts)
    for name, declared in model.inputs.items():
        if name == ENVIRONMENT:
            continue
        entry = declared.entry
        for key in (*_INPUT_KEYS, "choices", "derive_first"):
            yield (name, key), _plain(getattr(entry, key))
        for alias, choice in entry.aliases.items():
            yield (name, f"meaning of {alias}"), choice
        for number, (needed, _) in enumerate(declared.derivations, 1):
            yield (f"derivation {number} of {name}", "needs"), _plain(needed)
        if declared.default_choice:
            yield (f"default of {name}", ""), declared.default_choice
    for check, condition in model.checks:
        yield ("check", f'{check.otherwise} "{check.message}"'), equation(condition)
    if model.contents:
        yield ("contents", ""), model.contents.model_dump_json(exclude={"factors"})


def _plain(value: object) -> Value:
    if value is None or value is False or value in ("", [], ()):
        return None
    if isinstance(value, list | tuple):
        return ", ".join(f"{each:.10g}" if isinstance(each, float) else each for each in value)
    if value is True:
        return "yes"
    return float(value) if isinstance(value, int | float) else str(value)
