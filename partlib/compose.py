"""The raw entry of one model: its bases, its part's overrides and its method's, laid together."""

from collections.abc import Callable
from typing import Any, Literal

from partlib.errors import LibraryError, did_you_mean
from partlib.layers import Layers
from partlib.merge import Raw, merged
from partlib.schema import Contents, ModelEntry, PartEntry, validated

# die: as a part inside a hybrid. life: hours to wear-out. supplier: a maker's figure, converted.
Method = Literal["stress", "count", "die", "life", "supplier"]

MOST_BASES = 20
MOST_EXTENDS_DEPTH = 20


def model_name(part: PartEntry, method: Method) -> str | None:
    names = {"count": part.count, "life": part.life, "supplier": "supplier"}
    return names.get(method, part.stress)


class Composer:
    def __init__(self, layers: Layers, spend: Callable[[object], None]) -> None:
        """`spend` is told of each entry before it is copied, and may refuse."""
        self._layers, self._spend = layers, spend
        self._composed: dict[str, dict[str, Any]] = {}
        self.lineage: dict[str, frozenset[str]] = {}  # each composed model, and all that it extends

    def named(self, name: str, where: str = "", open_names: tuple[str, ...] = ()) -> dict[str, Any]:
        """A model's entry laid over those that it extends, in their order."""
        if name in self._composed:
            return self._composed[name]
        own = self._layers.entry("model", name)
        if own is None:
            mend = f"{did_you_mean(name, self._layers.entries('model'))}Define [model.{name}]."
            raise LibraryError(where, f'there is no model "{name}".', mend)
        where = self._layers.where("model", name)
        if name in open_names or len(open_names) > MOST_EXTENDS_DEPTH:
            cause = (
                f"models extend each other in a circle, or past the limit of {MOST_EXTENDS_DEPTH}: "
                f"{' -> '.join((*open_names, name))}."
            )
            raise LibraryError(where, cause, "Correct `extends`.")
        bases = _bases(own.get("extends", []), where)
        composed: dict[str, Any] = {}
        for base in bases:
            below = self.named(base, where, (*open_names, name))
            self._spend(below)
            composed = merged(composed, below)
        composed = merged(composed, {key: own[key] for key in own if key != "extends"})
        validated(ModelEntry, composed, where)
        self.lineage[name] = frozenset({name}).union(*(self.lineage[base] for base in bases))
        self._composed[name] = composed
        return composed

    def of_part(
        self, part: PartEntry, method: Method, where: str, within: Contents | None
    ) -> Raw | None:
        name = model_name(part, method)
        if name is None:
            return None
        raw = self.named(name, where)
        own: dict[str, Any] = {"inputs": part.inputs}
        if method in ("stress", "die"):
            own["factors"] = part.factors
            own |= {"reference": part.reference} if part.reference else {}
        else:
            raw = merged({"inputs": self._stress_inputs(part, where)}, raw)
            own["factors"] = part.count_factors if method == "count" else {}
        remarks = {key: getattr(part, key) for key in ("note", "uncertain") if method != "life"}
        own |= {key: f"{raw.get(key, '')} {text}".strip() for key, text in remarks.items() if text}
        raw = merged(raw, own)
        if method == "die":
            replaced = within.factors if within else {}
            raw = merged(raw | {"factors": raw["factors"] | replaced}, raw.get("die", {}))
            validated(ModelEntry, raw, f"{self._layers.where('model', name)}.die")
        return raw

    def supplier(self, part: PartEntry | None, where: str) -> Raw:
        """With a part, its inputs come along, to choose its parts-count row."""
        inputs = merged(self._stress_inputs(part, where), part.inputs) if part else {}
        return merged({"inputs": inputs}, self.named("supplier"))

    def _stress_inputs(self, part: PartEntry, where: str) -> Raw:
        """The other methods share the stress model's inputs, but not its overstress limits."""
        inputs = self.named(part.stress, where).get("inputs", {}) if part.stress else {}
        return {name: {**entry, "at_most": None} for name, entry in inputs.items()}


def _bases(extends: object, where: str) -> list[str]:
    bases = extends if isinstance(extends, list) else [extends]
    if len(bases) > MOST_BASES or not all(isinstance(base, str) for base in bases):
        mend = f'Name up to the limit of {MOST_BASES} models, as extends = ["a", "b"].'
        raise LibraryError(f"{where}.extends", f"{str(extends)[:60]} cannot be used.", mend)
    return list(map(str, bases))
