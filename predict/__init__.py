"""MTBF from a bill of materials, by MIL-HDBK-217F Notice 2. docs/python.md describes this API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "1.0.0"

if TYPE_CHECKING:
    from predict.errors import InputError
    from predict.jobs.allocate import allocate
    from predict.jobs.assess import (
        assess_acceleration,
        assess_burn_in,
        assess_drift,
        assess_fit,
        assess_plan,
        assess_rate,
        assess_sequential,
        assess_wear_out,
    )
    from predict.jobs.compare import compare_stages
    from predict.jobs.explain import explain
    from predict.jobs.review import review
    from predict.jobs.run import run
    from predict.jobs.save import save
    from predict.jobs.sweep import sweep
    from predict.jobs.template import template
    from predict.jobs.testability import analyze_testability, diagnose, select_tests, sequence_tests
    from predict.prediction import Prediction

__all__ = [
    "InputError",
    "Prediction",
    "allocate",
    "analyze_testability",
    "assess_acceleration",
    "assess_burn_in",
    "assess_drift",
    "assess_fit",
    "assess_plan",
    "assess_rate",
    "assess_sequential",
    "assess_wear_out",
    "compare_stages",
    "diagnose",
    "explain",
    "review",
    "run",
    "save",
    "select_tests",
    "sequence_tests",
    "sweep",
    "template",
]

# Any other function is in the module of predict.jobs that its first word names.
_MODULES = {
    "InputError": "errors",
    "Prediction": "prediction",
    **dict.fromkeys(
        ("analyze_testability", "diagnose", "select_tests", "sequence_tests"), "jobs.testability"
    ),
}


def __getattr__(name: str) -> Any:
    """Each name is imported on first use, so that the command line starts without pandas."""
    if name not in __all__:
        raise AttributeError(f"module 'predict' has no attribute {name!r}")
    module = _MODULES.get(name, f"jobs.{name.partition('_')[0]}")
    return getattr(import_module(f"predict.{module}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
