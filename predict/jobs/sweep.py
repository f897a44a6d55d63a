"""`predict sweep`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from predict import limits
from predict.compare import sweep as sweeps
from predict.compare.sweep import Over, Sweep
from predict.errors import Place, refusal
from predict.jobs.library import library_faults
from predict.jobs.project import checked_settings, load_project
from predict.prediction import predict
from predict.settings import COLDEST_C, HOTTEST_C

USUAL_TEMPERATURES_C = tuple(range(0, 101, 10))


def sweep(
    path: str | Path, over: Over, values: Sequence[float | str] | None = None, **settings: Any
) -> Sweep:
    """Predict a BOM or a system at each of several temperatures, environments or quality grades.

    Without `values`: 0 to 100 °C, every environment, or the library's grades. A sweep over
    temperature uses parts stress unless a method is set. Settings are as for `run`.
    """
    flag = Place(subject="--values")
    if over not in ("temperature", "environment", "quality"):
        mend = "Give temperature, environment or quality."
        raise refusal(f'"{over}" cannot be swept.', mend, Place(subject="--over"))
    if values is not None and not 0 < len(values) <= limits.SWEEP_POINTS:
        cause = f"a sweep has from 1 point to the limit of {limits.SWEEP_POINTS:,}."
        raise refusal(cause, "Give fewer values, or a larger step.", flag)
    with library_faults():
        project, base = load_project(Path(path), settings)
        library = project.library
        points: list[float | str]
        if over == "temperature":
            if "method" not in base.model_fields_set:
                base = base.model_copy(update={"method": "stress"})
            points = [_celsius(value, flag) for value in values or USUAL_TEMPERATURES_C]
        else:
            usual = list(library.environments) if over == "environment" else library.grades
            flags = ({str(over): str(value)} for value in values or usual)
            each = (
                checked_settings(base.overridden_by(f), project.spec, f, library) for f in flags
            )
            points = [getattr(checked, over) for checked in each]
        return sweeps.sweep(predict(project, base), over, points)


def _celsius(value: float | str, flag: Place) -> float:
    try:
        if COLDEST_C <= float(value) <= HOTTEST_C:
            return float(value)
    except ValueError:
        pass
    raise refusal(f'"{value}" is no temperature.', f"Give {COLDEST_C} to {HOTTEST_C} °C.", flag)
