"""Build the whole of a library, so that its faults show before any of it is used."""

from collections.abc import Iterable, Iterator
from typing import get_args

from partlib.compose import Method, model_name
from partlib.errors import LibraryError, did_you_mean
from partlib.folder import MANIFEST
from partlib.library import Library, PartType
from partlib.model import Model

# Of all models as they stand once each has taken in what it extends.
MOST_CHARACTERS_BUILT = 30_000_000
# The models that a run asks for by name.
FREE_MODELS = ("supplier", "dormant", "wear_out")


def hybrid_model(library: Library) -> Model | None:
    models = (part.model("stress") for part in library.part_types.values())
    return next((model for model in models if model and model.contents), None)


def every_model(
    library: Library, parts: Iterable[PartType] | None = None
) -> Iterator[tuple[str | None, str, str, Model]]:
    """Each model, or those of `parts`, with its part type, its method and the name of its entry."""
    hybrid = hybrid_model(library)
    for part in library.part_types.values() if parts is None else parts:
        part.rating_model("stress")
        for method in get_args(Method):
            within = hybrid if method == "die" else None
            if (within or method != "die") and (model := library.model(part.id, method, within)):
                yield part.id, method, model_name(part.entry, method) or "", model
    for name in FREE_MODELS:
        model = library.model(None, "supplier") if name == "supplier" else library.named_model(name)
        if model:
            yield None, name, name, model


def _reached_parts(library: Library) -> list[PartType]:
    """The part types that the folder's own entries can change. Its base is known to be sound."""
    own, parts = library.folder.entries, list(library.part_types.values())
    if library.base is None or own("input") or own("environment"):
        return parts
    bases = {name: entry.get("extends", []) for name, entry in library.entries("model").items()}
    models = set(own("model"))
    while more := {
        name
        for name, extends in bases.items()
        if name not in models
        and not models.isdisjoint(extends if isinstance(extends, list) else [extends])
    }:
        models |= more
    rows = library.generic_rows()
    named = {*own("part"), *(part_id for key in own("generic") for part_id in rows[key].parts)}
    reached = [
        part
        for part in parts
        if part.id in named or models & {part.entry.stress, part.entry.count, part.entry.life}
    ]
    # Any part may carry a supplier's figure, or be a die in a hybrid.
    is_hybrid = (part.rating_model("stress").contents for part in reached)
    return parts if "supplier" in models or any(is_hybrid) else reached


def build_all(library: Library) -> None:
    """Build every model that the folder can change, raising LibraryError at the first fault."""
    characters = 0

    def meter(entry: object) -> None:
        nonlocal characters
        characters += len(repr(entry))
        if characters > MOST_CHARACTERS_BUILT:
            cause = f"its models together pass the limit of {MOST_CHARACTERS_BUILT:,} characters."
            raise LibraryError(str(library.folder.path), cause, "Use fewer or smaller models.")

    unmetered, library.meter = library.meter, meter
    try:
        _check_part_names(library)
        idle = next(idle_entries(library), None)  # builds the models first
    finally:
        library.meter = unmetered
    # A misspelt override would leave the base's figure in force, under the overlay's name.
    if idle and library.base:
        raise idle


def _check_part_names(library: Library) -> None:
    if not library.part_types:
        mend = 'Add [part."family.name"], or extend a library.'
        raise LibraryError(str(library.folder.path), "the library has no part types.", mend)
    named = [
        (library.where("generic", key), part_id)
        for key, row in library.generic_rows().items()
        for part_id in row.parts
    ]
    if library.board:
        where = f"{library.folder.path / MANIFEST}, board"
        named += [(where, library.board.bare_board), (where, library.board.joint)]
    for where, part_id in named:
        if part_id not in library.part_types:
            mend = did_you_mean(part_id, library.part_types).strip()
            raise LibraryError(where, f'there is no part type "{part_id}".', mend)


def idle_entries(library: Library) -> Iterator[LibraryError]:
    """The folder's own models, factors and inputs that no rate or check uses."""
    used: dict[tuple[str, str], set[str]] = {}
    for part_id, method, name, model in every_model(library, _reached_parts(library)):
        lineage = library.composer.lineage
        owners = set(lineage.get(name, ()))
        if part_id and method != "supplier":  # every method shares the stress model's inputs
            owners |= lineage.get(library.part_types[part_id].entry.stress or "", set())
        for owner in [*(("model", each) for each in owners), ("part", part_id or "")]:
            used.setdefault(owner, set()).update(model.factors, model.inputs)
    for kind in ("model", "part"):
        for name, (entry, _) in library.folder.entries(kind).items():
            where, names = library.where(kind, name), used.get((kind, name))
            if names is None:
                inherited = library.base.entries("model") if library.base else ()
                mend = did_you_mean(name, [*library.composer.lineage, *inherited, *FREE_MODELS])
                yield LibraryError(
                    where, "no part type uses this model.", f"{mend}Use or remove it."
                )
                continue
            for group in ("factors", "count_factors", "inputs"):
                for key in entry.get(group, ()):
                    if key not in names:
                        mend = f"{did_you_mean(key, sorted(names))}Use or remove it."
                        yield LibraryError(f"{where}.{group}.{key}", "no rate uses this.", mend)
