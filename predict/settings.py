"""The settings of a prediction, whether from flags, a system file or a Settings sheet."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)

from predict.errors import InputError, Place, Problem, did_you_mean
from predict.units import (
    HOURS_PER_YEAR,
    UnitError,
    parse_fpmh,
    parse_hours,
    parse_share,
)

_POINT_OR_THOUSANDS = re.compile(r"\s*([1-9]\d{0,2})\.(\d\d0)\s*(?:h|hrs?|hours)?\s*", re.I)
_DEGREES = re.compile(r"([-+\u2212]?\d+(?:[.,]\d\d?)?) ?(?:(?:[°º]|deg) ?)?C?", re.I)


def _hours(written: object) -> float:
    # Half of Europe writes half a million as 500.000.
    if isinstance(written, str) and (match := _POINT_OR_THOUSANDS.fullmatch(written[:100])):
        ways = f"{match[1]}{match[2]} h or {float(f'{match[1]}.{match[2]}'):g} h"
        raise UnitError(f'"{written}" may mean {ways}.', "Write one of those.")
    return parse_hours(written)


def _celsius(written: object) -> object:
    match = _DEGREES.fullmatch(written.strip()) if isinstance(written, str) else None
    return match[1].replace(",", ".").replace("\u2212", "-") if match else written


def _any_case(written: object) -> object:
    return written.strip().casefold() if isinstance(written, str) else written


COLDEST_C, HOTTEST_C = -200, 400

Written = float | str
Hours = Annotated[float, BeforeValidator(_hours, Written)]
Fpmh = Annotated[float, BeforeValidator(lambda written: parse_fpmh(written), str)]
Share = Annotated[float, BeforeValidator(parse_share, Written)]
Celsius = Annotated[float, Field(ge=COLDEST_C, le=HOTTEST_C), BeforeValidator(_celsius)]

TARGETS = ("target_mtbf", "target_rate", "target_reliability", "target_availability")
PATH_SETTINGS = ("parts", "stresses", "logo", "templates")
SHARES_SUM_TOLERANCE = 1e-6

# Where pydantic's own words speak of Python.
_MENDS = {
    **dict.fromkeys(("model_type", "dict_type"), "Give a table of keys and values."),
    **dict.fromkeys(("tuple_type", "list_type"), 'Give a list, as ["a", "b"].'),
    **dict.fromkeys(("string_type", "path_type"), "Give a text in quotes."),
    **dict.fromkeys(("float_type", "float_parsing"), "Give a number."),
    **dict.fromkeys(("int_type", "int_parsing", "int_from_float"), "Give a whole number."),
}


class Strict(BaseModel):
    """A misspelt key is an error, never a silently missing setting."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )

    @field_validator("*", mode="before")
    @classmethod
    def _is_no_switch(cls, value: object, about: ValidationInfo) -> object:
        """pydantic would take true for the number 1."""
        if (
            isinstance(value, bool)
            and cls.model_fields[str(about.field_name)].annotation is not bool
        ):
            raise UnitError(f"{str(value).lower()} cannot be used.", "Give a number or a text.")
        return value


class Phase(Strict):
    """One phase of a mission profile."""

    name: str
    share: Share
    environment: str | None = None
    temperature: Celsius | None = None
    on: bool = True


class Settings(Strict):
    """Times are held in hours and rates in failures per million hours."""

    method: Annotated[Literal["count", "stress"], BeforeValidator(_any_case)] = "count"
    environment: str | None = None  # None: the library's first, GB in the handbook
    temperature: Celsius | None = None  # None: the environment's own ambient
    quality: str = "commercial"
    mission: Hours = HOURS_PER_YEAR
    phases: tuple[Phase, ...] = ()
    library: str = "mil-hdbk-217f-n2"
    board: Annotated[int, Field(ge=1, le=100)] | None = None
    derating: str | None = None

    sheet: str | None = None
    columns: dict[str, str] = {}  # header -> canonical name
    parts: Path | None = None
    stresses: Path | None = None

    top: str | None = None
    fleet: Annotated[int, Field(ge=1, le=10**9)] | None = None
    spares_confidence: Annotated[Share, Field(gt=0, lt=1)] = 0.95
    spares_period: Hours = HOURS_PER_YEAR

    target_mtbf: Hours | None = None
    target_rate: Fpmh | None = None
    target_reliability: Annotated[Share, Field(gt=0, lt=1)] | None = None
    target_availability: Annotated[Share, Field(gt=0, lt=1)] | None = None

    project: str | None = None
    revision: str | None = None
    author: str | None = None
    logo: Path | None = None
    templates: Path | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if sum(getattr(self, name) is not None for name in TARGETS) > 1:
            raise UnitError("more than one target is given.", "Keep one of them.")
        total = sum(phase.share for phase in self.phases)
        if self.phases and abs(total - 1) > SHARES_SUM_TOLERANCE:
            cause = f"the phases' shares of time add up to {total:.6g}."
            raise UnitError(cause, "Make them add up to 1.")
        return self

    def overridden_by(self, flags: Mapping[str, Any]) -> "Settings":
        """These settings with every flag that is not None laid over them."""
        given = {name: value for name, value in flags.items() if value is not None}
        try:
            parsed = Settings.model_validate(given)
        except ValidationError as error:
            raise input_error(error, _flag_place, Settings.model_fields) from None
        update = {name: getattr(parsed, name) for name in given}
        if any(name in given for name in TARGETS):
            update = dict.fromkeys(TARGETS) | update
        return self.model_copy(update=update)


def _flag_place(location: tuple[str | int, ...]) -> Place:
    return Place(subject=f"--{location[0]}".replace("_", "-") if location else "")


def input_error(
    error: ValidationError,
    place_of: Callable[[tuple[str | int, ...]], Place],
    known_keys: Mapping[str, object],
) -> InputError:
    """pydantic's findings in our own form. `place_of` turns a key path into a place."""
    problems = []
    for finding in error.errors():
        place = place_of(finding["loc"])
        raised = finding.get("ctx", {}).get("error")
        if isinstance(raised, UnitError):
            problems.append(Problem(place, raised.cause, raised.mend))
        elif finding["type"] == "extra_forbidden":
            key = str(finding["loc"][-1])
            mend = f"{did_you_mean(key, known_keys)}Correct or remove it."
            problems.append(Problem(place, f'"{key}" is not a known key.', mend))
        elif finding["type"] == "missing" and isinstance(finding["loc"][-1], int):
            problems.append(
                Problem(place, f"{str(finding['input'])[:60]} is too short.", "Add what it lacks.")
            )
        elif finding["type"] == "missing":
            problems.append(Problem(place, f'"{finding["loc"][-1]}" is missing.', "Add it."))
        else:
            cause = f"{str(finding['input'])[:60]} cannot be used."
            problems.append(
                Problem(place, cause, _MENDS.get(finding["type"], f"{finding['msg']}."))
            )
    return InputError(*problems)
