"""Bytes to text. A file seldom names its code page, so the one that reads sensibly is taken."""

import codecs
import re
from collections.abc import Callable
from functools import partial

from predict.errors import Place, refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 2**16
_SAMPLE_RUNS = 500
_SENSIBLE_SHARE = 0.6
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]+")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_SIGNS = "µμΩΩ°±×€£§®™©²³¼½¾–—‘’“”„«»…•·Øø№ºª\xa0"
_WESTERN = frozenset(_SIGNS + "àáâãäåæçèéêëìíîïñòóôõöùúûüßœÀÁÂÄÅÇÈÉÊÍÑÓÖÚÜ¿¡")
_CYRILLIC = re.compile("[А-ЯЁ]?[а-яё]+|[А-ЯЁ]+|[мкнп]+(?:Ом|Гн|Гц|Вт|[ФВА])|МОм|МГц")


def _western(run: str) -> int:
    return len(run) if len(run) <= 3 and _WESTERN.issuperset(run) else 0


def _cyrillic(run: str) -> int:
    word = run.strip(_SIGNS)
    return len(run) if not word or _CYRILLIC.fullmatch(word) else 0


def _everyday(encoding: str, first_bytes: tuple[range, ...], run: str) -> int:
    """East Asian code pages keep signs and everyday characters apart from the rare ones."""
    pairs = (character.encode(encoding, "ignore") for character in run)
    return sum(len(pair) == 2 and any(pair[0] in span for span in first_bytes) for pair in pairs)


# In order of preference. Each function counts the characters of a run that make sense.
_CODE_PAGES: dict[str, Callable[[str], int]] = {
    "cp1252": _western,
    "cp1251": _cyrillic,
    "gb18030": partial(
        _everyday, "gb2312", (range(0xA1, 0xA4), range(0xA6, 0xA7), range(0xB0, 0xD8))
    ),
    "cp932": partial(_everyday, "cp932", (range(0x81, 0x84), range(0x88, 0x99))),
    "cp950": partial(_everyday, "cp950", (range(0xA1, 0xC7),)),
}


def decode(content: bytes, place: Place) -> str:
    """The file's text. Refuses what is not text at all."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    encoding = marked or _unmarked_utf16(content[:_SAMPLE_BYTES])
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if marked:
            cause = "the file is marked as Unicode text but is damaged or cut short."
            raise refusal(cause, "Export it again.", place) from None
        _refuse_binary(content[:_SAMPLE_BYTES].decode("latin-1"), place)
        text = _mostly_utf8(content) or _legacy(content)
    text = text.rstrip("\x00\x1a")
    _refuse_binary(text[:_SAMPLE_BYTES], place)
    return text


def _refuse_binary(sample: str, place: Place) -> None:
    if len(_CONTROL.findall(sample)) > max(1, len(sample) // 100):
        cause = "this is neither a workbook nor a text table."
        raise refusal(cause, "Give an xlsx, xlsm, xls, ods, CSV or TSV file.", place)


def _unmarked_utf16(sample: bytes) -> str | None:
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) // 8 and min(even, odd) < max(even, odd) // 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _mostly_utf8(content: bytes) -> str:
    """UTF-8 with a few bytes pasted in from a Windows editor; "" for anything else."""
    text = content.decode("utf-8", "surrogateescape")
    stray = len(text) - len(text.encode("utf-8", "ignore").decode())
    if len(text) - len(text.encode("ascii", "ignore")) < 4 * stray:
        return ""
    return _STRAY_BYTE.sub(
        lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text
    )


def _legacy(content: bytes) -> str:
    best_share, best_text = 0.0, ""
    for encoding, sensible in _CODE_PAGES.items():
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        found = zip(_BEYOND_ASCII.finditer(text), range(_SAMPLE_RUNS), strict=False)
        runs = [match[0][:100] for match, _ in found]
        share = sum(map(sensible, runs)) / max(1, sum(map(len, runs)))
        if share > best_share:
            best_share, best_text = share, text
    if best_share >= _SENSIBLE_SHARE:
        return best_text
    from charset_normalizer import from_bytes

    guess = from_bytes(
        content[:_SAMPLE_BYTES], cp_exclusion=["utf_16", "utf_16_le", "utf_16_be"]
    ).best()
    return content.decode(guess.encoding if guess else "cp1252", "replace")
