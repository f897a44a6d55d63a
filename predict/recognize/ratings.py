"""Tell whether a bare Voltage, Power or Current column holds ratings or applied values.

Such a column means the applied value, but in an exported BOM it is nearly always the rating.
Read as applied, it would put every part at 100 % stress.
"""

import re
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from predict.bom.model import Bom, Given
from predict.bom.values import numbers
from predict.recognize.categories import entries, rule_file
from predict.recognize.words import fold

_UNITS = {"voltage": "V", "power": "W", "current": "A"}
_HEADER_WORD = re.compile(r"[^\W\d_]++")
_ROUNDING = {"voltage": 0.001, "power": 0.05, "current": 0.001}  # 1/16 W is 0.06 or 0.063 too
_WATTS_AS_FRACTION = re.compile(r"1/(?:2|4|8|10|16|20) ?W?", re.IGNORECASE)
# A BOM with one of these was written for a prediction, by someone who knows the columns' meaning.
_PREDICTORS_COLUMNS = frozenset(
    {"part_type", "stress", "environment", "temperature", "junction_temperature"}
    | {"case_temperature", "theta_ja", "theta_jc"}
)


def _bare_header(bom: Bom, name: str) -> str:
    """The column's header, unless it says more than the measure, as `Applied voltage` does."""
    bare = set(entries(rule_file("ratings")["bare_words"]))
    header = next((use.header for use in bom.columns if use.name.casefold() == name), "")
    return header if bare.issuperset(_HEADER_WORD.findall(fold(header))) else ""


def _holds_ratings(
    name: str, bom: Bom, known: Given | None, is_capacitor: NDArray[np.bool_]
) -> str:
    """Why the column is taken for ratings, or "" if it is not. One line alone never shows it."""
    column = bom.given[name]
    for_prediction = any(
        bom.given[other].present.any() for other in _PREDICTORS_COLUMNS & bom.given.keys()
    )
    written, _ = numbers(column, _UNITS[name])
    rated = numbers(known, _UNITS[name])[0] if known else np.full(len(written), np.nan)
    both = np.isfinite(written) & np.isfinite(rated)
    equal = np.isclose(written[both], rated[both], rtol=_ROUNDING[name])
    if equal.sum() >= (3 if for_prediction else 2):
        # An overstress must not be explained away, so a value above its rating asks for more.
        overstressed = (written[both] > rated[both])[~equal].any()
        if equal.mean() >= (0.9 if overstressed else 0.6):
            return "it mostly equals the parts' known ratings"
    if for_prediction or column.present.sum() < 2:
        return ""
    if name == "power":
        cells = map(str, column.cells[column.present].tolist())
        fractions = np.mean([bool(_WATTS_AS_FRACTION.fullmatch(cell)) for cell in cells])
        return "it is written in fractions of a watt" if fractions > 0.5 else ""
    volts = written[is_capacitor & np.isfinite(written)]
    standard = np.isin(volts, rule_file("ratings")["capacitor_volts"]).all()
    if name == "voltage" and len(volts) > 1 and standard and equal.all():
        return "it holds only standard capacitor ratings"
    return ""


def with_ratings_renamed(
    bom: Bom, known: Mapping[str, Given], is_capacitor: NDArray[np.bool_]
) -> tuple[dict[str, Given], list[str]]:
    """`bom.given` with such columns under their `rated_` names, and a warning for each."""
    given, warnings = dict(bom.given), []
    for name in _UNITS:
        rated = f"rated_{name}"
        header = _bare_header(bom, name) if name in given and rated not in given else ""
        if header and (why := _holds_ratings(name, bom, known.get(rated), is_capacitor)):
            given[rated] = given.pop(name)
            warnings.append(
                f'{bom.file.name}: the column "{header}" is read as the rated {name}, since {why}. '
                f'If it is the applied {name}, head it "Applied {name.title()}".'
            )
    return given, warnings
