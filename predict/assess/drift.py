"""Degradation: each unit's readings carried forward to a limit, and the lives that gives."""

from dataclasses import dataclass, field
from typing import Literal, get_args

import numpy as np
import pandas as pd

from predict.assess.checks import LARGEST, SMALLEST, Checks
from predict.assess.fit import LifeAnalysis, analyse_lives
from predict.assess.likelihood import FEWEST_FAILURES, Floats, Lives
from predict.errors import Place, Problem, raise_if_any, refusal
from predict.files import InputFile

Model = Literal["linear", "sqrt", "exponential"]
FEWEST_READINGS = 3
_FAR_EXTRAPOLATION = 5
_POOR_FIT = 0.8  # of the variance explained
_NO_CHANGE = 1e-12  # relative; what rounding alone makes of equal readings


@dataclass(frozen=True)
class Drift:
    """`units` has a row for each: `unit`, `readings`, `last_hours`, `intercept`, `slope` (both on
    the model's axes), `r_squared`, and `hours_to_limit`, which is NaN for a unit that is not
    heading for the limit. `life` is fitted to those times."""

    model: Model
    limit: float
    direction: Literal["rising", "falling"]
    units: pd.DataFrame
    life: LifeAnalysis
    readings: pd.DataFrame = field(repr=False)
    warnings: tuple[str, ...]
    source: InputFile | None = None


def path(model: Model, intercept: float, slope: float, hours: Floats) -> Floats:
    """The fitted value at each age."""
    line = intercept + slope * (np.sqrt(hours) if model == "sqrt" else hours)
    with np.errstate(over="ignore"):
        return np.exp(line) if model == "exponential" else line


def _lines(readings: pd.DataFrame, model: Model) -> pd.DataFrame:
    """Least squares for every unit at once, on the axes that make the model a straight line."""
    x = np.sqrt(readings["hours"]) if model == "sqrt" else readings["hours"]
    y = np.log(readings["value"]) if model == "exponential" else readings["value"]
    unit = readings["unit"]
    dx, dy = (axis - axis.groupby(unit).transform("mean") for axis in (x, y))
    dy = dy.where(dy.abs() > _NO_CHANGE * y.abs(), 0.0)
    terms = pd.DataFrame({"x": x, "y": y, "xx": dx * dx, "xy": dx * dy, "yy": dy * dy})
    means = terms.groupby(unit, sort=False).mean()
    ages = readings["hours"].groupby(unit, sort=False)
    slope = means["xy"] / means["xx"]
    return pd.DataFrame(
        {
            "readings": ages.size(),
            "last_hours": ages.max(),
            "intercept": means["y"] - slope * means["x"],
            "slope": slope,
            "r_squared": slope * means["xy"] / means["yy"],
        }
    )


def _problems(names: pd.Index, place: Place, cause: str, mend: str) -> list[Problem]:
    return [Problem(Place(place.file, place.sheet, subject=name), cause, mend) for name in names]


def _warnings(units: pd.DataFrame) -> list[str]:
    found = []
    reach = (units["hours_to_limit"] / units["last_hours"]).median()
    if reach > _FAR_EXTRAPOLATION:
        found.append(
            f"The typical time to the limit is {reach:,.0f} times the length of the test, so it "
            "rests on the choice of model."
        )
    if away := int(units["hours_to_limit"].isna().sum()):
        found.append(
            f"Units that are not heading for the limit ({away:,}) count as still running at their "
            "last reading, which makes the fitted life too short."
        )
    if scattered := int((units["r_squared"] < _POOR_FIT).sum()):
        found.append(
            f"The model follows the readings of {scattered:,} of the units poorly "
            f"(R² below {_POOR_FIT}). Their times are uncertain."
        )
    return found


def analyse_drift(
    readings: pd.DataFrame, limit: float, model: Model, confidence: float, place: Place
) -> Drift:
    """`readings` has the columns `unit`, `hours` and `value`.

    The value is a + b·t (linear), a + b·√t (sqrt) or exp(a + b·t) (exponential). The side of the
    limit on which most units start is the good one.
    """
    with Checks() as check:
        check.within("--limit", limit, -LARGEST, LARGEST)
        check.chance("--confidence", confidence)
        models = get_args(Model)
        check.that(model in models, "--model", "this is no model.", f"Use {', '.join(models)}.")
        check.that(
            model != "exponential" or (limit > 0 and bool((readings["value"] > 0).all())),
            "--model",
            "exponential drift needs readings and a limit above zero.",
            "Give the values themselves, not their changes, or use another model.",
        )
    ages = readings.groupby("unit", sort=False)["hours"]
    cause = f"the readings are too thin: a trend takes {FEWEST_READINGS}, at different times."
    thin = (ages.nunique() < FEWEST_READINGS) | (ages.max() - ages.min() < SMALLEST)
    raise_if_any(_problems(thin.index[thin], place, cause, "Add readings, or leave the unit out."))

    units = _lines(readings, model)
    gap = (np.log(limit) if model == "exponential" else limit) - units["intercept"]
    sense = 1 if gap.median() > 0 else -1
    cause = f"this unit's fitted path starts at or beyond the limit of {limit:g}."
    mend = "Check --limit, which is a value and not a change, and --model."
    raise_if_any(_problems(units.index[sense * gap <= 0], place, cause, mend))

    reach = (gap / units["slope"]).where(sense * units["slope"] > 0)
    hours = reach**2 if model == "sqrt" else reach
    units["hours_to_limit"] = hours.where(hours <= LARGEST).clip(lower=SMALLEST)
    lives = Lives(
        units["hours_to_limit"].fillna(units["last_hours"]).to_numpy(float),
        units["hours_to_limit"].notna().to_numpy(),
        np.ones(len(units)),
    )
    if not lives.can_show_a_shape:
        raise refusal(
            f"the data are too thin for a life distribution: that takes {FEWEST_FAILURES} units "
            f"that reach the limit, not all at one time, and there are {lives.failures}.",
            "Measure more units, and check that --limit lies the way they drift.",
            place,
        )
    life = analyse_lives(lives, confidence)
    return Drift(
        model=model,
        limit=limit,
        direction="rising" if sense > 0 else "falling",
        units=units.reset_index(),
        life=life,
        readings=readings,
        warnings=(*_warnings(units), *life.warnings),
    )
