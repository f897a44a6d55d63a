"""The form of a library's TOML files. docs/own-library.md describes it for users."""

from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from partlib.errors import LibraryError, did_you_mean

FORMAT = 1
NOT_AVAILABLE = "N/A"

# A number, a formula, "N/A", or a Table. Tables nest, so they are validated one level at a time,
# which keeps the key's path in the error.
Definition = Any
Identifier = Annotated[str, Field(pattern=r"^[A-Za-z][A-Za-z0-9_]*$")]
Span = tuple[float, float]
Finite = Annotated[float, Field(allow_inf_nan=False)]
Rate = Annotated[Finite, Field(ge=0)]


class Entry(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class Table(Entry):
    """One of: `formula`; `by` a choice with `values`; `by` a number with `up_to` or `below`."""

    formula: Definition = None
    by: str | None = None
    values: dict[str, Definition] | None = None
    otherwise: Definition = None  # for the choices, or past the bands, that are not listed
    up_to: Annotated[list[tuple[float, Definition]], Field(min_length=1, max_length=60)] | None = (
        None
    )
    below: Annotated[list[tuple[float, Definition]], Field(min_length=1, max_length=60)] | None = (
        None
    )
    unrated: str = ""  # in place of a value: why there is none
    title: str = ""
    reference: str = ""
    note: str = ""
    uncertain: str = ""


class Derivation(Entry):
    formula: Definition
    # None: every input that the formula names
    if_given: Annotated[list[str], Field(max_length=20)] | None = None


class InputEntry(Entry):
    title: str = ""
    unit: str = ""
    choices: Annotated[list[str], Field(max_length=200)] = []
    aliases: dict[str, str] = {}
    min: Finite | None = None
    above: Finite | None = None
    max: Finite | None = None
    whole: bool = False
    at_most: str | None = None  # the input that holds this one's rating
    printed: Span | None = None  # what the source tabulates; a value outside it gets a note
    plausible: Span | None = None  # how far a default may be from the truth
    derive: Annotated[list[str | Derivation], Field(max_length=20)] = []
    derive_first: bool = False  # a derived value beats a given one
    default: Definition = None
    default_from: str = ""


class CheckEntry(Entry):
    require: str
    otherwise: Literal["error", "unrated", "note"] = "note"
    message: str  # {name} stands for that input's or factor's value
    input: str | None = None  # whose cell an error names


class Contents(Entry):
    """Marks a model, such as the hybrid's, whose rate is built on the parts inside it."""

    input: str  # takes the sum of the contents' rates
    inherit: dict[str, str] = {}  # an input of the contents -> the input of ours that fills it
    factors: dict[str, Definition] = {}  # replace the contents' factors of these names


class ModelEntry(Entry):
    title: str = ""
    reference: str = ""
    rate: Definition = None
    inputs: Annotated[dict[Identifier, InputEntry], Field(max_length=100)] = {}
    factors: Annotated[dict[Identifier, Definition], Field(max_length=100)] = {}
    checks: Annotated[dict[str, CheckEntry], Field(max_length=100)] = {}
    about: str = ""  # for the reference page
    note: str = ""
    uncertain: str = ""
    contents: Contents | None = None
    die: dict[str, Any] = {}  # laid over this model for a part inside a hybrid


class PartEntry(Entry):
    title: str
    family: str | None = None  # None: the id up to its dot
    kind: str = ""
    aliases: list[str] = []
    joints: Annotated[int, Field(ge=0, le=100_000)] = (
        2  # solder joints, where the line tells no pins
    )
    stress: str | None = None
    count: str | None = None
    life: str | None = None  # a model whose `rate` is the wear-out life in hours
    reference: str | None = None  # None: the model's
    inputs: dict[str, dict[str, Any]] = {}  # laid over every model of the part
    factors: dict[str, Definition] = {}  # laid over the stress model
    count_factors: dict[str, Definition] = {}  # laid over the count model
    about: str = ""
    note: str = ""
    uncertain: str = ""


class GenericEntry(Entry):
    """A parts-count row. Of a part type's rows, the first whose `when` holds gives `lambda_g`."""

    title: str
    # The audit recomputes the row from the first.
    parts: Annotated[list[str], Field(min_length=1, max_length=100)]
    when: str | None = None
    rates: dict[str, Rate | Literal["N/A"]]
    basis: Literal["printed", "printed-n1", "part-printed", "recomputed"] = "printed"
    recomputed: list[str] = []  # of a part-printed row, the environments that were not in print
    note: str = ""
    uncertain: str = ""
    at: dict[str, float | str] = {}  # the inputs behind the row, where not the defaults
    at_factors: dict[str, Definition] = {}
    differences: dict[str, list[str]] = {}  # a reason -> the environments that it explains

    def is_recomputed(self, environment: str) -> bool:
        return self.basis == "recomputed" or environment in self.recomputed


class Example(Entry):
    title: str = ""
    part: str
    method: Literal["stress", "count", "die", "life", "supplier"] = "stress"
    inputs: dict[str, float | str] = {}
    rate: float
    factors: dict[str, float] = {}
    tolerance: Annotated[float, Field(gt=0, le=0.1)] = 1e-4  # relative
    source: str


class Environment(Entry):
    title: str
    use: str = ""
    ambient: Annotated[Finite, Field(gt=-273)]


class Board(Entry):
    """The part types that `--board` adds."""

    bare_board: str  # with the inputs `layers` and `holes`
    joint: str  # one surface-mount joint


class Manifest(Entry):
    format: Literal[1] = 1
    id: Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9._-]*$")]
    version: Annotated[str, Field(pattern=r"^\d{1,9}\.\d{1,9}\.\d{1,9}$")]
    title: str
    method_name: str | None = None  # how results name the method; None: the title
    about: str = ""
    extends: str | None = None
    grades: list[str] | None = None  # quality words that every model takes, lowest first
    board: Board | None = None
    audit_factors: dict[str, Definition] = {}  # held at these values when rows are recomputed


E = TypeVar("E", bound=Entry)


def validated(entry_type: type[E], raw: object, where: str) -> E:
    try:
        return entry_type.model_validate(raw)
    except ValidationError as error:
        finding = error.errors()[0]
    path = ".".join([where, *map(str, finding["loc"])])
    if finding["type"] == "extra_forbidden":
        known = {*entry_type.model_fields, *InputEntry.model_fields}
        mend = f"{did_you_mean(str(finding['loc'][-1]), known)}Correct or remove it."
        raise LibraryError(path, "this is not a known key.", mend)
    if finding["type"] == "missing":
        raise LibraryError(path, "this key is missing.", "Add it.")
    raise LibraryError(path, f"{str(finding['input'])[:60]} cannot be used.", f"{finding['msg']}.")
