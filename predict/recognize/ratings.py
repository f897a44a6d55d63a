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
_ROUNDING = 0.05  # 1/16 W is written 0.06, 0.0625 and 0.063


def _bare_header(bom: Bom, name: str) -> str:
    """The column's header, unless it says more than the measure, as `Applied voltage` does."""
    bare = set(entries(rule_file("ratings")["bare_words"]))
    header = next((use.header for use in bom.columns if use.name.casefold() == name), "")
    return header if bare.issuperset(_HEADER_WORD.findall(fold(header))) else ""


def _holds_ratings(
    name: str, column: Given, known: Given | None, is_capacitor: NDArray[np.bool_]
) -> str:
    """Why the column is taken for ratings, or "" if it is not."""
    written, _ = numbers(column, _UNITS[name])
    rated = numbers(known, _UNITS[name])[0] if known else np.full(len(written), np.nan)
    both = np.isfinite(written) & np.isfinite(rated)
    if both.any():
        equal = np.isclose(written[both], rated[both], rtol=_ROUNDING)
        return "it mostly equals the parts' known ratings" if equal.mean() > 0.5 else ""
    volts = written[is_capacitor & np.isfinite(written)]
    standard = rule_file("ratings")["capacitor_volts"]
    if name == "voltage" and len(volts) and np.isin(volts, standard).all():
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
        if header and (why := _holds_ratings(name, given[name], known.get(rated), is_capacitor)):
            given[rated] = given.pop(name)
            warnings.append(
                f'{bom.file.name}: the column "{header}" is read as the rated {name}, since {why}. '
                f'If it is the applied {name}, head it "Applied {name.title()}".'
            )
    return given, warnings
