"""Bytes to text. A file seldom names its code page, so the one that reads sensibly is taken."""

import codecs
import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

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
_SURE_SHARE = 0.9
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]+")
_WORD_END = re.compile(r'[\s,;|"]')
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_SIGNS = "µμΩΩ°±×€£§®™©²³¼½¾–—‘’“”„«»…•·Øø№ºª\xa0"
_ALONE = _SIGNS + "àéè"
_LATIN_LETTER = re.compile("[A-Za-z]")
_GERMAN = "äöüß"  # makers' names bring these into every language
_WESTERN = ("àâçèéêëîïôùûœ", "áéíñóú¿¡", "àèéìòù", "àáâãçéêíóôõú", "åæéø")
_CENTRAL = ("áčďéěíňóřšťúůýž", "áčďéíľňóôšťúýž", "ąćęłńóśźż", "áéíóőúű", "čćđšž", "ăâîşţ")
# Any Korean text is valid Chinese too, but Chinese read as Korean seldom gives these syllables.
_KOREAN = frozenset(
    "가값개격결고공과관교구규그기까나내너넥노논니다단대덕덴도동드등디라랜러레로록류르리릴마명모목"
    "무미밀바반발방버번베변보부분비사상서설성세센소속수순슈스시식실아안압액어에역연열오온용원위유"
    "음의이인일입자작장재저적전정제조종주지진집차참체치칩카캐커컨코콘크키타탄탈터테템토트티파판패"
    "페포표품퓨프플피필하할함항해핵헤형호화회즈량력믹턴"
)
_CYRILLIC = re.compile("[А-ЯЁ]?[а-яё]+|[А-ЯЁ]+|[мкнп]+(?:Ом|Гн|Гц|Вт|[ФВА])|МОм|МГц")


class _Run(NamedTuple):
    """Adjacent characters beyond ASCII, and whether they touch a letter of the Latin alphabet."""

    text: str
    in_word: bool


def _joined(runs: list[_Run]) -> str:
    return "".join(run.text for run in runs)


def _latin(alphabets: tuple[str, ...], runs: list[_Run]) -> int:
    """A file is in one language, so its accented letters come from one alphabet."""
    short = [
        text for text, in_word in runs if len(text) <= 3 and (in_word or not text.strip(_ALONE))
    ]
    letters = (alphabet + _GERMAN for alphabet in alphabets)
    known = (frozenset(_SIGNS + lower + lower.upper()) for lower in letters)
    return max(sum(len(text) for text in short if one.issuperset(text)) for one in known)


def _cyrillic(runs: list[_Run]) -> int:
    def is_sensible(run: _Run) -> bool:
        word = run.text.strip(_SIGNS)
        return not word or bool(_CYRILLIC.fullmatch(word) and (len(word) > 2 or not run.in_word))

    return sum(len(run.text) for run in runs if is_sensible(run))


def _everyday(encoding: str, first_bytes: tuple[range, ...], runs: list[_Run]) -> int:
    """East Asian code pages keep signs and everyday characters apart from the rare ones."""
    pairs = (character.encode(encoding, "ignore") for character in _joined(runs))
    return sum(len(pair) == 2 and any(pair[0] in span for span in first_bytes) for pair in pairs)


def _korean(runs: list[_Run]) -> int:
    syllables = [character for character in _joined(runs) if "가" <= character <= "힣"]
    if 2 * sum(map(_KOREAN.__contains__, syllables)) <= len(syllables):
        return 0
    return _everyday("cp949", (range(0xA1, 0xA8), range(0xB0, 0xC9)), runs)


# In order of preference. Each function counts the characters beyond ASCII that make sense.
_CODE_PAGES: dict[str, Callable[[list[_Run]], int]] = {
    "cp1252": partial(_latin, _WESTERN),
    "cp1251": _cyrillic,
    "cp1250": partial(_latin, _CENTRAL),
    "cp949": _korean,
    "gb18030": partial(
        _everyday, "gb2312", (range(0xA1, 0xA4), range(0xA6, 0xA7), range(0xB0, 0xD8))
    ),
    "cp932": partial(_everyday, "cp932", (range(0x81, 0x84), range(0x88, 0x99))),
    "cp950": partial(_everyday, "cp950", (range(0xA1, 0xC7),)),
}


def decode(content: bytes, place: Place) -> str:
    """The file's text. Refuses what is not text at all."""
    return decode_with_doubts(content, place)[0]


def decode_with_doubts(content: bytes, place: Place) -> tuple[str, tuple[str, ...]]:
    """The file's text, and a warning if it may as well be in another code page."""
    guessed = ""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    encoding = marked or _unmarked_utf16(content[:_SAMPLE_BYTES])
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if marked:
            cause = "the file is marked as Unicode text but is damaged or cut short."
            raise refusal(cause, "Export it again.", place) from None
        _refuse_binary(content[:_SAMPLE_BYTES].decode("latin-1"), place)
        if not (text := _mostly_utf8(content)):
            text, guessed = _legacy(content)
    text = text.rstrip("\x00\x1a")
    _refuse_binary(text[:_SAMPLE_BYTES], place)
    text = text.replace("\0", "")  # fixed-width exports pad their texts with it
    return text, (_doubt(text, guessed, place),) if guessed else ()


def _doubt(text: str, encoding: str, place: Place) -> str:
    found = (match for match in _BEYOND_ASCII.finditer(text) if match[0].strip(_SIGNS))
    at = next((match.start() for match in found), 0)
    before, after = text[max(0, at - 15) : at], text[at : at + 15]
    word = _WORD_END.split(before)[-1] + _WORD_END.split(after)[0]
    return (
        f'{place}: the code page is not certain. It was read as {encoding}, which gives "{word}". '
        "If that is garbled, save the file as UTF-8."
    )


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


def _touches_letter(match: re.Match[str]) -> bool:
    start, end = match.span()
    return bool(_LATIN_LETTER.search(match.string, max(0, start - 1), end + 1))


def _legacy(content: bytes) -> tuple[str, str]:
    """The text, and its code page's name if that is no more than a guess."""
    readings: list[tuple[float, str, str]] = []
    for encoding, sensible in _CODE_PAGES.items():
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        found = zip(_BEYOND_ASCII.finditer(text), range(_SAMPLE_RUNS), strict=False)
        runs = [_Run(match[0][:100], _touches_letter(match)) for match, _ in found]
        readings.append((sensible(runs) / max(1, len(_joined(runs))), encoding, text))
    share, encoding, text = max(readings, key=lambda one: one[0], default=(0.0, "", ""))
    if share >= _SENSIBLE_SHARE:
        tied = any(rival[0] == share and rival[2] != text for rival in readings)
        return text, encoding if tied or share < _SURE_SHARE else ""
    from charset_normalizer import from_bytes

    guess = from_bytes(
        content[:_SAMPLE_BYTES], cp_exclusion=["utf_16", "utf_16_le", "utf_16_be"]
    ).best()
    encoding = guess.encoding if guess else "cp1252"
    return content.decode(encoding, "replace"), encoding
