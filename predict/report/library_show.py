"""`library list` and `library show`, for the terminal and as JSON."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from rich.console import Console
from rich.padding import Padding

from partlib.describe import METHOD_TITLES, InputText, ModelText, describe
from partlib.library import Library, PartType
from predict.report.console import console, plain, table
from predict.report.figures import counted

HASH_SHOWN = 12


def pinned(library: Library) -> str:
    return f"{library.id}@{library.version}"


def named(library: Library) -> str:
    return f"{pinned(library)} ({library.sha256[:HASH_SHOWN]})"


def library_json(library: Library) -> dict[str, Any]:
    return {
        "id": library.id,
        "version": library.version,
        "sha256": library.sha256,
        "method_name": library.method_name,
        "extends": pinned(library.base) if library.base else None,
    }


def print_libraries(libraries: Sequence[Library]) -> None:
    rows = (
        (library.id, library.version, library.sha256[:HASH_SHOWN], library.method_name)
        for library in libraries
    )
    screen = console()
    screen.print(table(("Library", "Version", "SHA-256", "Method"), rows))
    screen.print("\nPin one with --library ID@VERSION. --json gives the whole hashes.")


def parts_json(library: Library, parts: Sequence[PartType], *, in_full: bool) -> dict[str, Any]:
    return {
        "library": library_json(library),
        "environments": [
            {"code": code, "title": environment.title, "ambient": environment.ambient}
            for code, environment in library.environments.items()
        ],
        "part_types": [
            {"id": part.id, "section": part.section, "title": part.title, "family": part.family}
            | {"kind": part.kind or None, "aliases": part.entry.aliases}
            | ({"models": list(map(asdict, describe(part)))} if in_full else {})
            for part in parts
        ],
    }


def print_parts(library: Library, parts: Sequence[PartType], *, with_environments: bool) -> None:
    screen = console()
    screen.print(plain(f"{library.method_name}, {named(library)}\n", "bold"))
    if with_environments:
        environments = (
            (code, each.title, f"{each.ambient:g}", each.use)
            for code, each in library.environments.items()
        )
        screen.print(table(("Environment", "Name", ">°C", "Typical use"), environments), "")
    rows = [(part.id, part.section, part.title) for part in parts]
    screen.print(table(("Part type", "Section", "Title"), rows))
    screen.print(f"\n{counted(len(parts), 'part type')}. Name one to see its models.")


def print_part(part: PartType, similar: Sequence[PartType]) -> None:
    screen, models = console(), describe(part)
    screen.print(plain(f"{part.id}: {part.title}", "bold"))
    screen.print(plain(f"{part.library.method_name}, {named(part.library)}"))
    if part.entry.aliases:
        screen.print(plain(f"Also called: {', '.join(part.entry.aliases)}"))
    if part.entry.about:
        screen.print(plain(part.entry.about))
    for number, model in enumerate(models):
        _print_model(screen, model, [each for before in models[:number] for each in before.inputs])
    methods = [model.method for model in models]
    for lacking, other in (("count", "stress"), ("stress", "count")):
        if lacking not in methods:
            screen.print(
                f"\nIt has no parts-{lacking} model, so its {other} model always rates it."
            )
    if others := [other.id for other in similar if other is not part]:
        screen.print(plain(f"\nThese match too: {', '.join(others)}"))


def _print_model(screen: Console, model: ModelText, shown: Sequence[InputText]) -> None:
    section = f" ({model.section})" if model.section else ""
    screen.print(plain(f"\n{METHOD_TITLES[model.method]}: {model.title}{section}", "bold"))
    if model.about:
        screen.print(plain(model.about))
    result = "life in hours" if model.method == "life" else "λp"
    screen.print(
        Padding(plain(f"{result} = " + "\n".join(model.equation), "bold"), (1, 2), expand=False)
    )
    factors = [
        (
            factor.symbol,
            factor.title + (f" ({factor.section})" if factor.section != model.section else ""),
            "\n".join(factor.lines),
        )
        for factor in model.factors
    ]
    if factors:
        screen.print(table(("Factor", "Meaning", "Value"), factors), "")
    inputs = [
        (each.name, input_meaning(each), each.takes, "\n".join(if_not_given(each)))
        for each in model.inputs
        if each not in shown
    ]
    if inputs:
        screen.print(table(("Input", "Meaning", "Takes", "If not given"), inputs))
    if repeated := [each.name for each in model.inputs if each in shown]:
        screen.print(plain(f"Inputs as above: {', '.join(repeated)}"))
    for label, texts in remarks(model):
        for text in texts:
            screen.print(plain(f"{label}: ", "yellow") + plain(text))


def remarks(model: ModelText) -> list[tuple[str, tuple[str, ...]]]:
    return [("Limit", model.checks), ("Note", model.notes), ("Uncertain", model.uncertain)]


def input_meaning(declared: InputText) -> str:
    return ", ".join(filter(None, (declared.title, declared.unit)))


def if_not_given(declared: InputText) -> list[str]:
    """In the order in which they are tried."""
    source = f" ({declared.default_from})" if declared.default_from else ""
    ways = [*declared.derived, *([declared.default + source] if declared.default else [])]
    return [f"else {way}" if number else way for number, way in enumerate(ways)] or ["no default"]
