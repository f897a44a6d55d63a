"""A library's reference pages, in Markdown.

Rewrite docs/parts/ with `python -m predict.report.library_pages docs/parts`.
"""

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from partlib import Library, load_library
from partlib.describe import METHOD_TITLES, ModelText, describe
from partlib.library import PartType
from partlib.search import by_section
from predict.report.library_show import if_not_given, input_meaning, pinned, remarks

COMMAND = "python -m predict.report.library_pages docs/parts"
_NOTICE = f"<!-- Generated from the library. Do not edit: run `{COMMAND}`. -->"
_MARKUP = re.compile(r"([\\|*<`\[])")
_SETTINGS = ("environment", "temperature")  # the same in every model, so the index has them once

Row = tuple[str, ...]
Described = dict[str, ModelText]  # by part type
Item = TypeVar("Item")


def pages(library: Library) -> dict[str, str]:
    """Each page's text by its file's name: an index, and a page for each family of ids."""
    families = _grouped(by_section(library), lambda part: part.id.partition(".")[0])
    lines = {f"{name}.md": _family_page(name, parts) for name, parts in families.items()}
    lines["README.md"] = _index(library, families)
    return {name: "\n".join([_NOTICE, "", *page]).rstrip() + "\n" for name, page in lines.items()}


def _grouped(items: Iterable[Item], key: Callable[[Item], str]) -> dict[str, list[Item]]:
    groups: dict[str, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def _text(text: str) -> str:
    return _MARKUP.sub(r"\\\1", text).replace("\n", "<br>")


def _table(headers: Row, rows: Iterable[Row]) -> Iterator[str]:
    """Cells are Markdown already. A table with no rows is left out."""
    lines = [f"| {' | '.join(row)} |" for row in rows]
    if lines:
        yield from (f"| {' | '.join(headers)} |", "|---" * len(headers) + "|", *lines, "")


def _index(library: Library, families: dict[str, list[PartType]]) -> Iterator[str]:
    yield f"# Part types of {library.title}\n"
    yield (
        f"These pages are `{pinned(library)}` as `predict library show` prints it. Rates are "
        "failures per million hours. [The part library](../library.md) says what the figures rest "
        "on. A BOM column headed with an input's name gives that input. Every model also takes "
        "`environment`, and `temperature` (°C), whose default is the environment's ambient.\n"
    )
    yield from _table(
        ("Page", "Sections", "Part types"),
        (
            (
                f"[{name}]({name}.md)",
                ", ".join(dict.fromkeys(part.section for part in parts)),
                ", ".join(f"`{_short(part.id)}`" for part in parts),
            )
            for name, parts in families.items()
        ),
    )
    yield "## Environments\n"
    yield from _table(
        ("Code", "Name", "Ambient, °C", "Typical use (model-labelled)"),
        ((k, e.title, f"{e.ambient:g}", e.use) for k, e in library.environments.items()),
    )


def _short(part_id: str) -> str:
    return part_id.partition(".")[2] or part_id


def _family_page(name: str, parts: Sequence[PartType]) -> Iterator[str]:
    yield f"# Part types: {name}\n"
    yield from _table(
        ("Part type", "Title", "Section", "Also called", "About"),
        (
            (
                f"`{p.id}`",
                *map(_text, (p.title, p.section, ", ".join(p.entry.aliases), p.entry.about)),
            )
            for p in parts
        ),
    )
    chapters: dict[tuple[str, str], Described] = {}
    for part in parts:
        for model in describe(part):
            chapters.setdefault((model.method, model.section), {})[part.id] = model
    for method, title in METHOD_TITLES.items():
        for (_, section), models in filter(lambda item: item[0][0] == method, chapters.items()):
            yield f"## {title}: {_text(section)}\n"
            yield from _chapter(models)


def _chapter(models: Described) -> Iterator[str]:
    """What several part types share is written once, with the part types that it holds for."""

    def shared(headers: Row, rows_of: Callable[[ModelText], Iterable[Row]]) -> Iterator[str]:
        users: dict[Row, list[str]] = {}
        for part_id, model in models.items():
            for row in dict.fromkeys(rows_of(model)):
                users.setdefault(row, []).append(part_id)
        by_subject = _grouped(users, lambda row: row[0]).values()
        rows = [
            (*map(_text, row), _users(users[row], models)) for each in by_subject for row in each
        ]
        yield from _table((*headers, "For"), rows)

    yield f"For {', '.join(f'`{_short(part_id)}`' for part_id in models)}.\n"
    yield from shared(("Equation",), lambda model: [("\n".join(model.equation),)])
    yield from shared(
        ("Factor", "Meaning", "Value"),
        lambda model: ((f.symbol, f.title, "\n".join(f.lines)) for f in model.factors),
    )
    yield from shared(
        ("Input", "Meaning", "Takes", "If not given"),
        lambda model: (
            (each.name, input_meaning(each), each.takes, "\n".join(if_not_given(each)))
            for each in model.inputs
            if each.name not in _SETTINGS
        ),
    )
    yield from shared(
        ("Remark", "Text"),
        lambda model: (
            (label, text)
            for label, texts in [("About", (model.about,)), *remarks(model)]
            for text in filter(None, texts)
        ),
    )


def _users(users: Sequence[str], models: Described) -> str:
    others = [part_id for part_id in models if part_id not in users]
    if len(others) < len(users):
        return f"all but {', '.join(map(_short, others))}" if others else "all"
    return ", ".join(map(_short, users))


def write_pages(folder: Path) -> None:
    """Pages of ours that the library no longer gives are removed."""
    written = pages(load_library())
    folder.mkdir(parents=True, exist_ok=True)
    for page in folder.glob("*.md"):
        if page.name not in written and page.read_text(encoding="utf-8").startswith(_NOTICE):
            page.unlink()
    for name, text in written.items():
        (folder / name).write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(f"Usage: {COMMAND}")
    write_pages(Path(sys.argv[1]))
