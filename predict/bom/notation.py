"""Plain numbers and yes or no, as people in different countries write them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import Literal

from predict.bom.grid import Cell, error_cause
from predict.units import UnitError

# "?" stands for a file that gives reason to doubt even "1.234"; "" for one that gives no sign.
DecimalMark = Literal[".", ",", "?", ""]

LONGEST_NUMBER = 100
LEADING_NUMBER = re.compile(
    r"[-+]?+(?:\d{1,3}+(?:[ '’]\d{3}(?!\d))++(?:[.,]\d++)?+|[.,]?+\d++(?:[.,]\d++)*+\.?+)"
    r"(?:[eE][-+]?+\d++)?+",
    re.ASCII,
)
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}(?:\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"),
}
_YES = "yes y true t 1 x ja j oui o si sí да 是 はい wahr vrai verdadero истина ✓ ✔ √ ○ 〇"
_NO = "no n false f 0 nein non нет 否 いいえ falsch faux falso ложь"
_ANSWERS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)


def plain(text: str) -> str:
    """Full-width digits, typographic minus signs and Excel's ="..." wrapper made ordinary."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.replace("º", "°")).replace("−", "-")
        text = text.replace("⁄", "/").replace("–", "-")
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    return text.strip().removeprefix("'")


def _mark_shown(digits: str) -> DecimalMark:
    """The decimal mark that a number can only have been written with."""
    if _EITHER.fullmatch(digits):
        return ""
    if _GROUPED["."].fullmatch(digits):
        return "."
    if _GROUPED[","].fullmatch(digits):
        return ","
    marks = digits.count("."), digits.count(",")
    return "." if marks == (1, 0) else "," if marks == (0, 1) else ""


def decimal_mark(cells: Iterable[Cell], otherwise: DecimalMark = "") -> DecimalMark:
    """The mark that the numbers among these cells agree on."""
    shown: set[DecimalMark] = {
        _mark_shown(cell)
        for cell in cells
        if isinstance(cell, str) and len(cell) < LONGEST_NUMBER and LEADING_NUMBER.fullmatch(cell)
    }
    shown.discard("")
    return "?" if len(shown) > 1 else shown.pop() if shown else otherwise


def read_digits(digits: str, mark: DecimalMark = "") -> float:
    """The value of a match of LEADING_NUMBER."""
    bare = digits.replace(" ", "").replace("'", "").replace("’", "")
    if bare == digits and _EITHER.fullmatch(bare):
        if mark == "?" or (not mark and "," in bare):
            whole, part = re.split("[.,]", bare)
            cause = f'"{digits}" may mean {whole}{part} or {float(f"{whole}.{part}"):g}.'
            raise UnitError(cause, "Write it without a thousands separator, or add a decimal.")
    else:
        mark = _mark_shown(bare) or ("," if "," in bare else ".")
    grouping = "." if mark == "," else ","
    try:
        if grouping in bare and not _GROUPED["," if mark == "," else "."].fullmatch(bare):
            raise ValueError(bare)
        value = float(bare.replace(grouping, "").replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise UnitError(f'"{digits}" is not a number.', "Correct the cell.")
    return value


def parse_number(cell: Cell, mark: DecimalMark = "") -> float:
    """A finite number, stored as one or as text. `40%` is 0.4."""
    if isinstance(cell, float) and math.isfinite(cell):
        return cell
    if cause := error_cause(cell):
        raise UnitError(f"the cell {cause}.", "Correct the cell.")
    text = plain(str(cell or "")[: LONGEST_NUMBER + 1])
    digits = text.removesuffix("%").rstrip()
    if len(text) > LONGEST_NUMBER or not LEADING_NUMBER.fullmatch(digits):
        raise UnitError(f'"{text[:40]}" is not a number.', "Correct the cell.")
    return read_digits(digits, mark) / (1 if digits == text else 100)


def parse_yes_no(cell: Cell) -> bool | None:
    """True or False for a yes or a no in any of the languages known, None for anything else."""
    return _ANSWERS.get(f"{cell:g}" if isinstance(cell, float) else (cell or "").casefold())
