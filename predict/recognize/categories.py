"""The tree of things that a part can be, and the votes that evidence casts in it."""

import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

_DATA = Path(__file__).parent / "data"


@dataclass(frozen=True, eq=False)
class Category:
    """A family (`diode`), a kind (`diode.schottky`) or a variant of one.

    docs/recognition.md describes the fields. A category inherits what it does not state.
    """

    id: str
    path: tuple[str, ...]  # the ids from its family down to itself
    family: str
    kind: str
    title: str
    part_type: str
    leaded_type: str
    stand_in: str
    stand_in_noted: bool
    assume: str
    needs_more: bool
    priority: float
    inputs: Mapping[str, float | str]
    reads: tuple[str, ...]
    also_said_of: tuple[str, ...]


class Vote(NamedTuple):
    """Support for a category. Unless `binding`, it only chooses within the family."""

    category: Category
    weight: float
    binding: bool = True


@cache
def rule_file(name: str) -> dict[str, Any]:
    return tomllib.loads((_DATA / f"{name}.toml").read_text(encoding="utf-8"))


@cache
def category_tables() -> dict[str, dict[str, Any]]:
    """Every category as written, each after its parent."""
    tables: dict[str, dict[str, Any]] = {}
    for path in sorted((_DATA / "families").glob("*.toml")):
        tables |= rule_file(f"families/{path.stem}")
    return tables


@cache
def categories() -> dict[str, Category]:
    tables = category_tables()
    found: dict[str, Category] = {}
    inherited: dict[str, dict[str, Any]] = {}
    for name, own in tables.items():
        parent = name.rpartition(".")[0]
        above = inherited[parent] if parent else {}
        if "part_type" in own:
            above = {**above, "leaded_type": "", "stand_in": "", "stand_in_noted": False}
        table = inherited[name] = above | own
        family, _, below = name.partition(".")
        kind = below.partition(".")[0]
        found[name] = Category(
            id=name,
            path=(*found[parent].path, name) if parent else (name,),
            family=family,
            kind=kind if kind in tables[family].get("kinds", ()) else "",
            title=table["title"],
            part_type=table.get("part_type", ""),
            leaded_type=table.get("leaded_type", ""),
            stand_in=table.get("stand_in", ""),
            stand_in_noted=table.get("stand_in_noted", False),
            assume=own.get("assume", ""),
            needs_more=own.get("needs_more", False),
            priority=own.get("priority", 1.0),
            inputs=(found[parent].inputs if parent else {}) | own.get("inputs", {}),
            reads=tuple(table.get("reads", ())),
            also_said_of=tuple(own.get("also_said_of", ())),
        )
    return found


def entries(listed: str) -> Iterator[str]:
    """The entries of a list written with commas and line ends."""
    return filter(None, map(str.strip, listed.replace("\n", ",").split(",")))


@cache
def parse_votes(listed: str) -> tuple[Vote, ...]:
    """Votes written as `diode 3, ~diode.zener 1`, where `~` marks one that is not binding."""
    return tuple(
        Vote(categories()[name.lstrip("~")], float(weight), not name.startswith("~"))
        for name, weight in map(str.split, entries(listed))
    )
