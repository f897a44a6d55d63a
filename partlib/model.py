"""A model ready for use: its inputs, and its factors and rate as expression trees."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from partlib.schema import CheckEntry, Contents, InputEntry
from partlib.tree import Node

ENVIRONMENT, QUALITY, TEMPERATURE = "environment", "quality", "temperature"
COMMERCIAL = "commercial"
# These come from a run's settings, so they count as known even where they are defaults.
BASIS_INPUTS = frozenset({ENVIRONMENT, QUALITY, TEMPERATURE})

_SEPARATORS = re.compile(r"[\s_\-/,()]+")


def folded(text: str) -> str:
    """A name without its case, spaces and dashes, for matching what people type."""
    return _SEPARATORS.sub("", text.casefold())


@dataclass(frozen=True)
class Input:
    name: str
    entry: InputEntry
    derivations: tuple[tuple[tuple[str, ...], Node], ...]  # the inputs needed, and the formula
    default: Node | None
    default_choice: str | None

    @property
    def is_choice(self) -> bool:
        return bool(self.entry.choices)

    @cached_property
    def _by_folded(self) -> dict[str, str]:
        known = {**self.entry.aliases, **{choice: choice for choice in self.entry.choices}}
        return {folded(written): choice for written, choice in known.items()}

    def choice_for(self, written: object) -> str | None:
        """The choice that a user's cell or flag means, if any."""
        return self._by_folded.get(
            folded(f"{written:.15g}" if type(written) is float else str(written))
        )


@dataclass(frozen=True)
class Factor:
    node: Node
    title: str = ""
    reference: str = ""


@dataclass(frozen=True, eq=False)
class Model:
    """Holds only the inputs and factors that its rate or its checks can reach."""

    title: str
    reference: str
    about: str
    rate: Node
    inputs: Mapping[str, Input]
    factors: Mapping[str, Factor]
    checks: tuple[tuple[CheckEntry, Node], ...]
    contents: Contents | None
