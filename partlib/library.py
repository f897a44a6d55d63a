"""A library: a folder, laid over the library that it extends."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from partlib.build import build_model, generic_factor
from partlib.errors import LibraryError, did_you_mean
from partlib.folder import Folder
from partlib.merge import Raw, merged
from partlib.model import ENVIRONMENT, TEMPERATURE, Factor, Input, Model, folded
from partlib.schema import (
    Board,
    Environment,
    Example,
    GenericEntry,
    InputEntry,
    ModelEntry,
    PartEntry,
    validated,
)
from partlib.tree import Missing

# die: as a part inside a hybrid. life: hours to wear-out. supplier: a maker's figure, converted.
Method = Literal["stress", "count", "die", "life", "supplier"]

REFERENCE_ENVIRONMENT = "reference_environment"
SUPPLIER_RATE = "supplier_rate"
MOST_EXTENDS_DEPTH = 20

_PLAIN_SUPPLIER = {"title": "Supplier's figure", "rate": SUPPLIER_RATE}


@dataclass(frozen=True, eq=False)
class PartType:
    id: str
    entry: PartEntry
    library: "Library"

    @property
    def title(self) -> str:
        return self.entry.title

    @property
    def family(self) -> str:
        return self.entry.family or self.id.partition(".")[0]

    @property
    def kind(self) -> str:
        return self.entry.kind

    @property
    def section(self) -> str:
        return self.rating_model("stress").reference

    @property
    def inputs(self) -> Mapping[str, Input]:
        return self.rating_model("stress").inputs

    def model(self, method: Method) -> Model | None:
        return self.library.model(self.id, method)

    def rating_model(self, method: Literal["stress", "count"]) -> Model:
        """The model of this method, or the other method's where the part has only that."""
        model = self.model(method) or self.model("stress") or self.model("count")
        if model is None:
            mend = 'Add stress = "MODEL" or count = "MODEL".'
            raise LibraryError(self.library.where("part", self.id), "it names no model.", mend)
        return model


class Library:
    """Entries are parsed and built when first asked for, and then kept."""

    def __init__(self, folder: Folder, base: "Library | None", *, lazy: bool) -> None:
        """`lazy` trusts the files to write each entry under its own [kind.name] header."""
        self.folder, self.base, self._lazy = folder, base, lazy
        self.manifest = manifest = folder.manifest
        self.id, self.version, self.title = manifest.id, manifest.version, manifest.title
        self.sha256: str = folder.sha256(base.sha256 if base else "")
        self.grades: list[str] = manifest.grades or (base.grades if base else ["commercial"])
        self.board: Board | None = manifest.board or (base.board if base else None)
        self._parts: dict[str, PartType | None] = {}
        self._composed: dict[str, dict[str, Any]] = {}
        self._models: dict[tuple[str | None, str, Model | None], Model | None] = {}

    @property
    def method_name(self) -> str:
        """An overlay never passes for the method that it changes."""
        name = self.manifest.method_name or self.title
        return f"{self.base.method_name}, modified: {name}" if self.base else name

    def entries(self, kind: str, mention: str = "") -> dict[str, dict[str, Any]]:
        """The raw entries of a kind. With `mention`, files that lack that text may be skipped."""
        own = self.folder.entries(kind, mention if self._lazy and not self.base else "")
        below = self.base.entries(kind, mention if not own else "") if self.base else {}
        return merged(below, {key: entry for key, (entry, _) in own.items()})

    def where(self, kind: str, name: str) -> str:
        own = self.folder.entries(kind, _header(kind, name) if self._lazy else "")
        if name in own:
            return f"{self.folder.path / own[name][1]}, {kind}.{name}"
        return self.base.where(kind, name) if self.base else f"{kind}.{name}"

    def _entry(self, kind: str, name: str) -> dict[str, Any] | None:
        own = self.folder.entries(kind, _header(kind, name) if self._lazy else "")
        below = self.base._entry(kind, name) if self.base else None
        return merged(below or {}, own[name][0]) if name in own else below

    @cached_property
    def environments(self) -> Mapping[str, Environment]:
        """By code. The first is the default."""
        found = self.entries("environment", "[environment")
        if not found:
            mend = "Add [environment.CODE] with a title and an ambient, or extend a library."
            raise LibraryError(str(self.folder.path), "the library has no environments.", mend)
        where = f"{self.folder.path}, environment"
        return {code: validated(Environment, raw, f"{where}.{code}") for code, raw in found.items()}

    def environment_code(self, written: str) -> str | None:
        """The code that `gf` or `ground, fixed` means."""
        return Input(ENVIRONMENT, self._shared[ENVIRONMENT], (), None, None).choice_for(written)

    @cached_property
    def _shared_raw(self) -> dict[str, dict[str, Any]]:
        codes = list(self.environments)
        aliases = {environment.title: code for code, environment in self.environments.items()}
        ambients = {code: environment.ambient for code, environment in self.environments.items()}
        built_in = {
            ENVIRONMENT: {"title": "Environment", "choices": codes, "aliases": aliases}
            | {"default": codes[0], "default_from": "the library's first environment"},
            REFERENCE_ENVIRONMENT: {"title": "Environment of the supplier's figure"}
            | {"choices": codes, "aliases": aliases},
            TEMPERATURE: {"title": "Ambient temperature", "unit": "°C", "above": -273}
            | {"default": {"by": ENVIRONMENT, "values": ambients}}
            | {"default_from": "the environment's ambient"},
            SUPPLIER_RATE: {"title": "The supplier's figure", "unit": "FPMH", "min": 0},
        }
        return merged(built_in, self.entries("input", "[input"))

    @cached_property
    def _shared(self) -> dict[str, InputEntry]:
        where = f"{self.folder.path}, input"
        return {
            name: validated(InputEntry, raw, f"{where}.{name}")
            for name, raw in self._shared_raw.items()
        }

    def part_type(self, part_id: str) -> PartType | None:
        if part_id not in self._parts:
            raw = self._entry("part", part_id)
            entry = None if raw is None else validated(PartEntry, raw, self.where("part", part_id))
            self._parts[part_id] = PartType(part_id, entry, self) if entry else None
        return self._parts[part_id]

    @cached_property
    def part_types(self) -> Mapping[str, PartType]:
        return {key: part for key in self.entries("part") if (part := self.part_type(key))}

    @cached_property
    def _by_name(self) -> dict[str, list[str]]:
        """Ids and aliases come before bare names such as `rm`, which several families may share."""
        named: dict[str, list[str]] = {}
        bare: dict[str, list[str]] = {}
        for key, raw in self.entries("part").items():
            for name in (key, *raw.get("aliases", ()), raw.get("title", key)):
                named.setdefault(folded(name), []).append(key)
            bare.setdefault(folded(key.partition(".")[2]), []).append(key)
        return bare | named

    def find(self, text: str, family_hint: str = "") -> PartType | None:
        """The part type that an id, a bare style or an alias names; None if it is ambiguous."""
        exact = self.part_type(text.strip().lower())
        if exact:
            return exact
        keys = dict.fromkeys(self._by_name.get(folded(text), ()))
        parts = [part for key in keys if (part := self.part_type(key))]
        if len(parts) > 1:
            parts = [part for part in parts if part.family == family_hint]
        return parts[0] if len(parts) == 1 else None

    def generic_rows(self, part_id: str | None = None) -> dict[str, GenericEntry]:
        """The parts-count rows of one part type, or all."""
        found = self.entries("generic", f'"{part_id}"' if part_id else "")
        return {
            key: validated(GenericEntry, raw, f"{self.folder.path}, generic.{key}")
            for key, raw in found.items()
            if part_id is None or part_id in raw.get("parts", ())
        }

    def examples(self) -> list[Example]:
        """This folder's own: a base's examples need not hold under an overlay."""
        return [
            validated(Example, raw, f"{self.folder.path / file}, example")
            for raw, file in self.folder.examples()
        ]

    def model(
        self, part_id: str | None, method: Method, within: Model | None = None
    ) -> Model | None:
        """A supplier's figure needs no part type. A die's model is `within` a hybrid's."""
        key = part_id, method, within
        if key not in self._models:
            self._models[key] = self.variant(part_id, method, {}, within)
        return self._models[key]

    def variant(
        self, part_id: str | None, method: Method, factors: Raw, within: Model | None = None
    ) -> Model | None:
        """As `model`, with some factors replaced."""
        part = self.part_type(part_id) if part_id else None
        if method == "supplier":
            raw = self._supplier(part)
        elif part is None or (found := self._part_model(part, method, within)) is None:
            return None
        else:
            raw = found
        raw = {**raw, "factors": {**raw.get("factors", {}), **factors}}
        name = getattr(part.entry, method, None) if part else None
        where = self.where("model", name or method) + (f" (as {part_id})" if part_id else "")
        if not name and part and method == "die":
            where = self.where("part", part.id)
        return self._built(raw, self._generic_factors(part, method), where)

    def named_model(self, name: str) -> Model | None:
        """A model that belongs to no part type, such as `dormant`."""
        if self._entry("model", name) is None:
            return None
        return self._built(self._compose(name), {}, self.where("model", name))

    def _built(self, raw: Raw, made: Mapping[str, Factor], where: str) -> Model:
        inputs = raw.get("inputs", {})
        shared = {name: self._shared_raw[name] for name in inputs if name in self._shared_raw}
        entry = validated(ModelEntry, merged({"inputs": shared}, raw), where)
        return build_model(entry, self._shared, made, where)

    def _generic_factors(self, part: PartType | None, method: Method) -> dict[str, Factor]:
        if method not in ("count", "supplier"):
            return {}
        rows = self.generic_rows(part.id) if part else {}
        lookups = {"lambda_g": ENVIRONMENT, "lambda_g_reference": REFERENCE_ENVIRONMENT}
        if not rows:
            return dict.fromkeys(lookups, Factor(Missing("it has no parts-count row.")))
        codes = list(self.environments)
        return {name: generic_factor(rows, by, codes) for name, by in lookups.items()}

    def _part_model(self, part: PartType, method: Method, within: Model | None) -> Raw | None:
        entry = part.entry
        name = entry.stress if method == "die" else getattr(entry, method)
        if name is None:
            return None
        where = self.where("part", part.id)
        raw = self._compose(name, where)
        own: dict[str, Any] = {"inputs": entry.inputs}
        if method in ("stress", "die"):
            own["factors"] = entry.factors
            own |= {"reference": entry.reference} if entry.reference else {}
        else:
            raw = merged({"inputs": self._stress_inputs(part)}, raw)
            own["factors"] = entry.count_factors if method == "count" else {}
        remarks = {key: getattr(entry, key) for key in ("note", "uncertain") if method != "life"}
        own |= {key: f"{raw.get(key, '')} {text}".strip() for key, text in remarks.items() if text}
        raw = merged(raw, own)
        if method == "die":
            replaced = within.contents.factors if within and within.contents else {}
            raw = merged(raw | {"factors": raw["factors"] | replaced}, raw.get("die", {}))
        return raw

    def _stress_inputs(self, part: PartType | None) -> Raw:
        """The other methods share the stress model's inputs, but not its overstress limits."""
        if part is None or part.entry.stress is None:
            return {}
        inputs = self._compose(part.entry.stress, self.where("part", part.id)).get("inputs", {})
        return {name: {**entry, "at_most": None} for name, entry in inputs.items()}

    def _supplier(self, part: PartType | None) -> Raw:
        if self._entry("model", "supplier") is None:
            return _PLAIN_SUPPLIER
        # Only what chooses the part's count row is taken from the part.
        rows = self.generic_rows(part.id).values() if part else ()
        conditions = " ".join(row.when or "" for row in rows)
        inputs = merged(self._stress_inputs(part), part.entry.inputs) if conditions and part else {}
        return merged({"inputs": inputs}, self._compose("supplier"))

    def _compose(
        self, name: str, where: str = "", open_names: tuple[str, ...] = ()
    ) -> dict[str, Any]:
        """A model's entry laid over those that it extends, in their order."""
        if name not in self._composed:
            own = self._entry("model", name)
            if own is None:
                mend = f"{did_you_mean(name, self.entries('model'))}Define [model.{name}]."
                raise LibraryError(where, f'there is no model "{name}".', mend)
            where = self.where("model", name)
            if name in open_names or len(open_names) > MOST_EXTENDS_DEPTH:
                cause = f"models extend each other without end: {' -> '.join(open_names)}."
                raise LibraryError(where, cause, "Break the circle.")
            bases = own.get("extends", [])
            composed: dict[str, Any] = {}
            for base in bases if isinstance(bases, list) else [bases]:
                composed = merged(composed, self._compose(str(base), where, (*open_names, name)))
            composed = merged(composed, {key: own[key] for key in own if key != "extends"})
            validated(ModelEntry, composed, where)
            self._composed[name] = composed
        return self._composed[name]


def _header(kind: str, name: str) -> str:
    return f'[{kind}."{name}"' if "." in name else f"[{kind}.{name}"
