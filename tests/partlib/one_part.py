"""Rate one part of the handbook, and read rows of its printed tables."""

import math
from decimal import Decimal

from partlib import load_library
from partlib.evaluate import evaluate_one

ENVIRONMENTS = (
    "GB",
    "GF",
    "GM",
    "NS",
    "NU",
    "AIC",
    "AIF",
    "AUC",
    "AUF",
    "ARW",
    "SF",
    "MF",
    "ML",
    "CL",
)


def rate_part(part, method="stress", **inputs):
    return evaluate_one(load_library().model(part, method), inputs)[1]


def remarks(evaluation, level="note"):
    return " ".join(flag.text for flag in evaluation.flags if flag.level == level)


def arrhenius(electron_volts, celsius):
    return math.exp(-electron_volts / 8.617e-5 * (1 / (celsius + 273) - 1 / 298))


def assert_printed_row(part, factor, by, row, **inputs):
    """`row` reads "20:.88 30:1.1", and each factor must round to the digits printed."""
    for cell in row.split():
        key, printed = cell.split(":")
        at = float(key) if key.replace(".", "").isdigit() else key
        found = rate_part(part, **{by: at}, **inputs).values[factor]
        half_a_digit = 0.5 * 10.0 ** Decimal(printed).as_tuple().exponent
        assert abs(found - float(printed)) <= half_a_digit * (1 + 1e-9), (cell, found)


def assert_environment_row(part, row):
    for environment, printed in zip(ENVIRONMENTS, row.split(), strict=True):
        evaluation = rate_part(part, environment=environment)
        if printed == "N/A":
            assert math.isnan(evaluation.rate)
            assert environment in remarks(evaluation, "unrated")
        else:
            assert evaluation.values["pi_E"] == float(printed), environment
