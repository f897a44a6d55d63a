"""What must hold for every model of every shipped library."""

from itertools import product

import numpy as np
import pytest

from partlib import list_libraries
from partlib.evaluate import evaluate
from partlib.model import ENVIRONMENT
from partlib.plan import make_plan

POINTS = 40
NO_USABLE_RATE = "no usable rate"  # the engine's last resort, which no shipped model may need

# What makes a part hotter or more stressed, over what range, and with which rating beside it.
HARSHER = {
    "temperature": (-40, 125, None),
    "case_temperature": (-40, 150, None),
    "junction_temperature": (-40, 175, None),
    "stress": (0, 1, None),
    "voltage": (0, 10, "rated_voltage"),
    "current": (0, 0.1, "rated_current"),
    "power": (0, 1, "rated_power"),
}

# Where the handbook's own rate falls: by model title and input.
EXCEPTIONS = {
    (
        "Motors",
        "temperature",
    ): "In 12.1 a bearing's life falls in the cold as well as in the heat.",
    ("Surface-mount solder fatigue", "power"): (
        "In 16.2 a warm package expands more nearly as its board does, which eases the joint."
    ),
}
ZERO = {"microwave.fixed_element": "23.1 calls its rate negligible."}


def shipped_models():
    """An overlay's model is left out where it equals its base's."""
    for library in list_libraries():
        for part in library.part_types.values():
            for method in ("stress", "count"):
                model = part.model(method)
                base = library.base and library.base.model(part.id, method)
                if model and part.id not in ZERO and not (base and vars(base) == vars(model)):
                    yield f"{library.id} {part.id} {method}", model


@pytest.fixture(scope="module")
def models():
    return dict(shipped_models())


def span(entry):
    """The printed range of an input, or else a wide one within its limits."""
    if entry.printed:
        return entry.printed
    if entry.unit == "°C":
        return max(entry.min or 0, 1), min(entry.max or 125, 125)
    low = max(entry.min or 0, (entry.above or 0) + 0.01)
    return entry.plausible or (low, entry.max or low + 100)


def required(model):
    """A value for each input that has neither a default nor a derivation."""
    lacking = [
        each
        for each in model.inputs.values()
        if not (each.default or each.default_choice or each.derivations)
    ]
    choices = {each.name: each.entry.choices[0] for each in lacking if each.is_choice}
    reasons = " ".join(flag.text for flag in rate(model, {}, choices).flags)
    numbers = {
        each.name: float(np.ceil(span(each.entry)[0]) if each.entry.whole else span(each.entry)[0])
        for each in lacking
        if not each.is_choice and f"needs {each.name}" in reasons
    }
    return numbers, choices


def any_choices(model, random):
    options = {name: each.entry.choices for name, each in model.inputs.items() if each.is_choice}
    return {name: among[random.integers(len(among))] for name, among in options.items()}


def rate(model, numbers, choices):
    return evaluate(make_plan(model, numbers, choices), numbers)


def reasons(evaluation):
    return [flag.text for flag in evaluation.flags if flag.level in ("error", "unrated")]


def test_every_part_is_rated_in_every_environment_or_says_why_not(models):
    for name, model in models.items():
        environment = model.inputs.get(ENVIRONMENT)
        for code in environment.entry.choices if environment else ["GB"]:
            evaluation = rate(model, {}, {ENVIRONMENT: code})
            said = " ".join(reasons(evaluation))
            assert 0 < evaluation.rate < np.inf or said, (name, code)
            assert NO_USABLE_RATE not in said, (name, code)
            assert all(flag.level != "error" for flag in evaluation.flags), (name, code)


def test_rates_are_finite_and_positive_across_the_valid_ranges(models):
    random, faults = np.random.default_rng(217), []
    for name, model in models.items():
        rated = 0
        for trial in range(4):
            numbers, choices = required(model)
            choices |= any_choices(model, random) if trial else {}
            for key, declared in model.inputs.items():
                entry = declared.entry
                if not declared.is_choice and (key in numbers or random.random() < trial / 3):
                    low, high = span(entry)
                    values = random.permutation([low, high, *random.uniform(low, high, POINTS - 2)])
                    numbers[key] = np.ceil(values) if entry.whole else values
            evaluation = rate(model, numbers, choices)
            rated += np.sum(evaluation.rate > 0)
            if np.any(evaluation.rate == 0) or NO_USABLE_RATE in " ".join(reasons(evaluation)):
                faults.append((name, choices, list(numbers)))
        if not rated:
            faults.append((name, "was never rated"))
    assert not faults, "\n".join(map(str, faults))


def test_no_rate_falls_when_the_part_is_hotter_or_more_stressed(models):
    random, falling, rising = np.random.default_rng(217), set(), 0
    for model, trial in product(models.values(), range(2)):
        numbers, choices = required(model)
        choices |= any_choices(model, random) if trial else {}
        for key in HARSHER.keys() & model.inputs.keys():
            low, high, rating = HARSHER[key]
            columns = numbers | {key: np.linspace(low, high, 201)}
            columns |= {rating: float(high)} if rating in model.inputs else {}
            rates = np.atleast_1d(rate(model, columns, choices).rate)
            steps = np.diff(np.log(rates[rates > 0]))
            rising += np.any(steps > 0)
            if np.any(steps < -1e-9):
                falling.add((model.title, key))
    assert falling == set(EXCEPTIONS)
    assert rising > len(models)


def test_every_numeric_default_has_a_source_and_a_plausible_range(models):
    assert not {
        (model.title, key)
        for model in models.values()
        for key, declared in model.inputs.items()
        if declared.default
        and key != "temperature"
        and not (declared.entry.default_from and declared.entry.plausible)
    }
