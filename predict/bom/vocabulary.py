"""The words of columns.toml and marks.toml, ready to match."""

import tomllib
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any, Literal

from predict.bom.headers import header_key, split_unit, words

REVIEW_PREFIX = "predict:"
_AFTER_ALL_LISTED = 1000


@dataclass(frozen=True)
class Meaning:
    """What a header may stand for. A lower `rank` is a better header for the same name."""

    names: tuple[str, ...] = ()
    match: Literal["clear", "unclear", "piece", "none"] = "none"
    rank: int = _AFTER_ALL_LISTED
    unit: str = ""

    @property
    def listed(self) -> bool:
        return self.match in ("clear", "unclear")


@cache
def _load(name: str) -> dict[str, Any]:
    return tomllib.loads(files("predict.bom").joinpath(name).read_text(encoding="utf-8"))


@cache
def marks(kind: str) -> frozenset[str]:
    """One list of marks.toml, in lower case."""
    return frozenset(word.casefold() for word in _load("marks.toml")[kind])


def sheet_words(kind: str) -> list[str]:
    return [header_key(word) for word in _load("marks.toml")["sheets"][kind]]


def column_names() -> tuple[str, ...]:
    """The canonical names: capitalised for a line's own fields, snake case for inputs."""
    return tuple(_load("columns.toml")["headers"])


@cache
def _listed() -> dict[str, Meaning]:
    data = _load("columns.toml")
    listed = {
        header_key(phrase): Meaning(("Not Fitted",), "clear", 1)
        for phrase in marks("not_fitted") | marks("not_fitted_alone")
    }
    for name, synonyms in data["headers"].items():
        ranked = [*synonyms, name] if name in ("Quantity", "Part Number") else [name, *synonyms]
        for rank, header in enumerate(ranked):
            listed[header_key(header)] = Meaning((name,), "clear", rank)
    for rank, entry in enumerate(data["unclear"]):
        meaning = Meaning(tuple(entry["means"]), "unclear", rank)
        listed.update(dict.fromkeys(map(header_key, entry["headers"]), meaning))
    return listed


@cache
def _piece_rules() -> list[tuple[str, list[list[str]]]]:
    return [
        (rule["means"], [[header_key(piece) for piece in pieces] for pieces in rule["of"]])
        for rule in _load("columns.toml")["pieces"]
    ]


def is_review_column(header: str) -> bool:
    return header.casefold().startswith(REVIEW_PREFIX)


@lru_cache(maxsize=4096)
def meaning_of(header: str) -> Meaning:
    name, unit = split_unit(header)
    key, name_key = header_key(header), header_key(name)
    if is_review_column(header):
        return Meaning(unit=unit)
    by_piece = next(
        (
            means
            for means, lists in _piece_rules()
            if all(any(piece in key for piece in pieces) for pieces in lists)
        ),
        None,
    )
    listed = _listed()
    # "Voltage (rated)" is matched whole, and then what stands in its brackets is no unit.
    found, unit = (listed[key], "") if key in listed and key != name_key else (None, unit)
    if found is None and by_piece not in ("Order Quantity", "Supplier"):
        found = listed.get(name_key) or _numbered_or_bilingual(name)
    if found:
        unit = unit or {"fit": "FIT", "fits": "FIT", "fitrate": "FIT", "fpmh": "FPMH"}.get(key, "")
        return Meaning(found.names, found.match, found.rank, unit)
    return Meaning((by_piece,), "piece", unit=unit) if by_piece else Meaning(unit=unit)


def _numbered_or_bilingual(name: str) -> Meaning | None:
    """Altium's "Manufacturer 1", or "数量 Qty". An input is never matched so loosely."""
    parts = words(name)
    keys = [
        "".join(parts[:-1]) if parts and parts[-1].isdecimal() else "",
        *("".join(c for c in "".join(parts) if c.isascii() == latin) for latin in (True, False)),
    ]
    found = (_listed().get(key) for key in keys if len(key) > 1)
    return next((one for one in found if one and not one.names[0].islower()), None)
