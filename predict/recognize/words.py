"""Find the vocabulary's words and phrases in a text, in any of its languages."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import chain
from typing import NamedTuple

from predict.recognize.categories import (
    Vote,
    categories,
    category_tables,
    entries,
    parse_votes,
    rule_file,
)

_TOKEN = re.compile(r"[a-z0-9]++|[^\W\x00-\x7f]++")
_WORD_AND_NUMBER = re.compile(r"([a-z]{3,}+)(?=\d)|\d++([a-z]{4,}+)$")
_LATIN_ACCENT = re.compile(r"(?<=[a-z])[\u0300-\u036f]++")
# Distributors' pages put direction marks around part numbers, and they come along when copied.
_SPELLINGS = str.maketrans(
    {"μ": "u", "ω": "ohm", "×": "x", "ё": "е", "⁄": "/", "–": "-", "‑": "-", "−": "-"}
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
)
_AMPERES = re.compile(r"\d++m?a")
_SHORTEST_COMPOUND = 7
_SHORTEST_RUSSIAN_STEM = 4
_UNKNOWN = ("",)


class Meaning(NamedTuple):
    """What a word or phrase says."""

    votes: tuple[Vote, ...] = ()
    names_part: bool = False
    facts: tuple[tuple[str, str], ...] = ()
    starts_aside: bool = False  # as "for" does: what follows is some other part


def fold(text: str) -> str:
    """A text in the one spelling that rules are matched in: lower case, no accents, `u` for µ."""
    if text.isascii():
        return text.lower()
    decomposed = unicodedata.normalize("NFKD", text).casefold()
    return unicodedata.normalize("NFC", _LATIN_ACCENT.sub("", decomposed)).translate(_SPELLINGS)


class Vocabulary:
    """Phrases are sequences of terms. A term is a whole word, or a stem found inside one."""

    def __init__(self) -> None:
        self.meanings: dict[tuple[str, ...], Meaning] = {}
        self._words: dict[str, tuple[str, ...]] = {}
        self._stems: dict[str, set[str]] = defaultdict(set)  # by their first two characters
        self._longest_from: dict[str, int] = {}
        self._terms = lru_cache(maxsize=2**16)(self._find_terms)

    def add(self, listed: str, meaning: Meaning) -> None:
        for entry in map(fold, entries(listed)):
            phrase = tuple(_TOKEN.findall(entry))
            for term in phrase:
                self._words[term] = (term,)
                if entry[0] == "*" or not term.isascii():
                    self._stems[term[:2]].add(term)
            if len(phrase) > 1:
                self._words.setdefault("".join(phrase), phrase)  # CAD names drop the spaces
            known = self.meanings.get(phrase)
            self.meanings[phrase] = meaning if known is None else _both(known, meaning)
            self._longest_from[phrase[0]] = max(len(phrase), self._longest_from.get(phrase[0], 0))

    def terms(self, folded: str) -> tuple[str, ...]:
        """A folded text's terms, with "" for each word that the vocabulary lacks."""
        return tuple(chain.from_iterable(map(self._terms, _TOKEN.findall(folded))))

    def phrases(self, terms: tuple[str, ...]) -> Iterator[tuple[str, Meaning]]:
        """Each phrase among some terms, in order. The longest phrase takes its words."""
        free_from = 0
        for start, term in enumerate(terms):
            if not term or start < free_from:
                continue
            for length in range(self._longest_from.get(term, 0), 0, -1):
                phrase = terms[start : start + length]
                if meaning := self.meanings.get(phrase):
                    yield " ".join(phrase), meaning
                    free_from = start + len(phrase)
                    break

    def meaning_of(self, folded: str) -> Meaning | None:
        """What a text says if it is one phrase and no more."""
        return self.meanings.get(tuple(_TOKEN.findall(folded)))

    def _find_terms(self, token: str) -> tuple[str, ...]:
        if terms := self._words.get(token):
            return terms
        if _AMPERES.fullmatch(token):
            return ("amps",)  # so that a transistor's "0.2A Ic" is no IC
        if "а" <= token[0] <= "я":  # Russian words change their endings and are seldom compounds
            starts = (token[:end] for end in range(len(token), _SHORTEST_RUSSIAN_STEM - 1, -1))
            return next(((start,) for start in starts if start in self._words), _UNKNOWN)
        if token.isascii() and not token.isalpha():
            word = _WORD_AND_NUMBER.match(token)  # LED0603, CON2, 0.96OLED
            return self._words.get(word[1] or word[2], _UNKNOWN) if word else _UNKNOWN
        if len(token) > 3 and token.endswith("s") and (terms := self._words.get(token[:-1])):
            return terms
        if token.isascii() and len(token) < _SHORTEST_COMPOUND:
            return _UNKNOWN
        return tuple(self._stems_in(token)) or _UNKNOWN

    def _stems_in(self, token: str) -> Iterator[str]:
        start = 0
        while start < len(token):
            candidates = self._stems.get(token[start : start + 2], ())
            stem = max((s for s in candidates if token.startswith(s, start)), key=len, default="")
            if stem:
                yield stem
            start += len(stem) or 1


def _both(one: Meaning, other: Meaning) -> Meaning:
    return Meaning(
        one.votes + other.votes,
        one.names_part or other.names_part,
        one.facts + other.facts,
        one.starts_aside or other.starts_aside,
    )


@cache
def vocabulary() -> Vocabulary:
    found = Vocabulary()
    weights = rule_file("weights")["words"]
    for name, table in category_tables().items():
        for role, weight in weights.items():
            vote = Vote(categories()[name], weight, binding=role in ("names", "hints"))
            against = parse_votes(table.get("names_against", "")) if role == "names" else ()
            if role in table:
                found.add(table[role], Meaning((vote, *against), names_part=role == "names"))
    general = rule_file("words")
    found.add(general["neutral"], Meaning())
    found.add(general["asides"], Meaning(starts_aside=True))
    for fact, values in general["facts"].items():
        for value, listed in values.items():
            found.add(listed, Meaning(facts=((fact, value),)))
    return found
