"""Finding part types by the words that people know them by."""

import re

from partlib.errors import LibraryError, did_you_mean
from partlib.library import Library, PartType

_WORD = re.compile(r"[^\W_]+")


def by_section(library: Library) -> list[PartType]:
    """All part types in the source's order, in which 6.2 comes before 6.10."""
    return sorted(
        library.part_types.values(),
        key=lambda part: [word.zfill(9) for word in _WORD.findall(part.section)],
    )


def search(library: Library, text: str) -> list[PartType]:
    """The part type that the text names, or else all in a family or section or with its words."""
    parts, wanted = by_section(library), text.strip().casefold()
    if kin := [part for part in parts if part.id.partition(".")[0].casefold() == wanted]:
        return kin
    if named := library.find(text):
        return [named]
    in_section = [part for part in parts if f"{part.section}.".startswith(f"{wanted}.")]
    found = in_section or with_words(library, text)
    if not found:
        names = [
            name for part in parts for name in (part.id, *part.id.split("."), *part.entry.aliases)
        ]
        mend = f"{did_you_mean(text, names)}`predict library show` lists them all."
        raise LibraryError("", f'no part type of {library.id} matches "{text[:60]}".', mend)
    return found


def with_words(library: Library, text: str) -> list[PartType]:
    """Those whose id, title, kind or aliases hold every word of the text, or the start of it."""
    wanted = _WORD.findall(text.casefold())

    def matches(part: PartType) -> bool:
        names = " ".join((part.id, part.title, part.family, part.kind, *part.entry.aliases))
        words = _WORD.findall(names.casefold())
        return all(any(word.startswith(each) for word in words) for each in wanted)

    return list(filter(matches, by_section(library))) if wanted else []
