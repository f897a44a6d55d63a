"""A library: a folder, laid over the library that it extends."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from partlib.build import Parsed, build_model, generic_factor
from partlib.compose import Composer, model_name
from partlib.compose import Method as Method
from partlib.errors import LibraryError
from partlib.folder import Folder
from partlib.layers import Layers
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

REFERENCE_ENVIRONMENT = "reference_environment"
SUPPLIER_RATE = "supplier_rate"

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

    def __init__(self, folder: Folder, base: "Library | None") -> None:
        self.folder, self.base = folder, base
        self.layers: Layers = Layers([*(base.layers.folders if base else ()), folder])
        # Told of each entry before it is built, so that a loader can bound the work.
        self.meter: Callable[[object], None] = lambda entry: None
        self.composer = Composer(self.layers, lambda entry: self.meter(entry))
        self.is_changed_copy = False  # it bears a shipped library's id, but not its contents
        self.manifest = manifest = folder.manifest
        self.id, self.version, self.title = manifest.id, manifest.version, manifest.title
        self.sha256: str = folder.sha256(base.sha256 if base else "")
        self.grades: list[str] = manifest.grades or (base.grades if base else ["commercial"])
        self.board: Board | None = manifest.board or (base.board if base else None)
        self._parts: dict[str, PartType | None] = {}
        self._parsed: dict[int, Parsed] = {}
        self._models: dict[tuple[str | None, str, Model | None], Model | None] = {}

    @property
    def method_name(self) -> str:
        """Neither an overlay nor a copy passes for the method that it changes."""
        name = self.manifest.method_name or self.title
        name += " (a changed copy)" if self.is_changed_copy else ""
        return f"{self.base.method_name}, modified: {name}" if self.base else name

    def entries(self, kind: str, mention: str = "") -> dict[str, dict[str, Any]]:
        """The raw entries of a kind. With `mention`, files that lack that text may be skipped."""
        return self.layers.entries(kind, mention)

    def where(self, kind: str, name: str) -> str:
        return self.layers.where(kind, name)

    @cached_property
    def environments(self) -> Mapping[str, Environment]:
        """By code. The first is the default."""
        found = self.entries("environment")
        if not found:
            mend = "Add [environment.CODE] with a title and an ambient, or extend a library."
            raise LibraryError(str(self.folder.path), "the library has no environments.", mend)
        return {
            code: validated(Environment, raw, self.where("environment", code))
            for code, raw in found.items()
        }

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
        return merged(built_in, self.entries("input"))

    @cached_property
    def _shared(self) -> dict[str, InputEntry]:
        return {
            name: validated(InputEntry, raw, self.where("input", name))
            for name, raw in self._shared_raw.items()
        }

    def part_type(self, part_id: str) -> PartType | None:
        if part_id not in self._parts:
            raw = self.layers.entry("part", part_id)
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
            key: validated(GenericEntry, raw, self.where("generic", key))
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
        raw = self._supplier(part) if method == "supplier" else self._raw(part, method, within)
        if raw is None:
            return None
        raw = {**raw, "factors": {**raw.get("factors", {}), **factors}}
        where = self.where("model", (part and model_name(part.entry, method)) or method)
        where += f" (as {part_id})" if part_id else ""
        return self._built(raw, self._generic_factors(part, method), where)

    def named_model(self, name: str) -> Model | None:
        """A model that belongs to no part type, such as `dormant`."""
        if self.layers.entry("model", name) is None:
            return None
        return self._built(self.composer.named(name), {}, self.where("model", name))

    def _built(self, raw: Raw, made: Mapping[str, Factor], where: str) -> Model:
        inputs = raw.get("inputs", {})
        shared = {name: self._shared_raw[name] for name in inputs if name in self._shared_raw}
        entry = validated(ModelEntry, merged({"inputs": shared}, raw), where)
        self.meter((raw, self._shared_raw))
        return build_model(entry, self._shared, made, where, self._parsed)

    def _generic_factors(self, part: PartType | None, method: Method) -> dict[str, Factor]:
        if method not in ("count", "supplier"):
            return {}
        rows = self.generic_rows(part.id) if part else {}
        lookups = {"lambda_g": ENVIRONMENT}
        if method == "supplier":
            lookups["lambda_g_reference"] = REFERENCE_ENVIRONMENT
        if not rows:
            return dict.fromkeys(lookups, Factor(Missing("it has no parts-count row.")))
        self.meter([(row.rates, row.when) for row in rows.values()])
        placed = {self.where("generic", key): row for key, row in rows.items()}
        codes = list(self.environments)
        return {name: generic_factor(placed, by, codes) for name, by in lookups.items()}

    def _raw(self, part: PartType | None, method: Method, within: Model | None) -> Raw | None:
        if part is None:
            return None
        where = self.where("part", part.id)
        return self.composer.of_part(part.entry, method, where, within.contents if within else None)

    def _supplier(self, part: PartType | None) -> Raw:
        if self.layers.entry("model", "supplier") is None:
            return _PLAIN_SUPPLIER
        if part and any(row.when for row in self.generic_rows(part.id).values()):
            return self.composer.supplier(part.entry, self.where("part", part.id))
        return self.composer.supplier(None, "")
