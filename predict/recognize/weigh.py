"""Weigh a part's clues against each other: first the family, then the kind within it."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from predict.recognize.categories import Category, Vote, categories, rule_file
from predict.recognize.clues import Clue

_MOST_CLUES_TOLD = 4
_DESIGNATOR = ("designator", "designator start")


class Verdict(NamedTuple):
    """What a part is taken for. `category` is None where the evidence does not tell.

    A guess is shown, but is too weak to rate the part by.
    """

    category: Category | None
    confidence: str
    evidence: str
    is_guess: bool = False


def _totals(support: Iterable[tuple[str, str, float]]) -> dict[str, float]:
    """Add up (candidate, channel, weight). Within a channel, the best clue counts in full, and so
    does the strongest objection.
    """
    by_channel: dict[tuple[str, str], list[float]] = defaultdict(list)
    for candidate, channel, weight in support:
        by_channel[candidate, channel].append(weight)
    repeat = rule_file("weights")["repeat"]
    totals: dict[str, float] = defaultdict(float)
    for (candidate, _), weights in by_channel.items():
        best, *others = sorted((weight for weight in weights if weight > 0), reverse=True) or [0]
        totals[candidate] += best + repeat * sum(others[:2]) + min(0, *weights)
    return totals


def _ranked(totals: dict[str, float]) -> list[tuple[str, float]]:
    return sorted(totals.items(), key=lambda item: -item[1])


def _descend(start: Category, cast: list[tuple[Clue, Vote]]) -> tuple[Category, float]:
    """The best-supported category at or below `start`, and the lead by which its kind won."""
    category, kind_lead = start, float("inf")
    boost = {"number": rule_file("weights")["number_for_kind"]}
    cast = [(c, vote._replace(weight=vote.weight * boost.get(c.channel, 1))) for c, vote in cast]
    while True:
        depth = len(category.path)
        ranked = _ranked(
            _totals(
                (path[depth], clue.channel, vote.weight * categories()[path[depth]].priority)
                for clue, vote in cast
                if len(path := vote.category.path) > depth and path[depth - 1] == category.id
            )
        )
        if not ranked and not category.assume:
            return category, kind_lead
        category = categories()[ranked[0][0] if ranked else f"{category.id}.{category.assume}"]
        if depth == 1 and category.kind:
            best, second, *_ = [score for _, score in ranked] + [0.0, 0.0]
            kind_lead = best - second


def _electrical_rival(cast: list[tuple[Clue, Vote]]) -> str:
    """A family that the designator suits as well as it suits hardware, and that a cell names."""
    by_designator = {v.category.family: v.weight for c, v in cast if c.channel in _DESIGNATOR}
    least = by_designator.get("mechanical", 0.0)
    for clue, vote in cast:
        family = vote.category.family
        named = (
            vote.binding
            and vote.weight > 0
            and clue.channel in ("words", "number")
            and family != "mechanical"
        )
        # Holes and pads are often drawn with a connector's symbol and designator.
        if named and family != "connector" and by_designator.get(family, -1.0) >= least:
            return family
    return ""


@lru_cache(maxsize=2**16)
def weigh(clues: tuple[Clue, ...], within: Category | None = None) -> Verdict:
    """Judge a part. `within` is the family or kind that the user says it belongs to."""
    bars = rule_file("weights")["bars"]
    cast = [(clue, vote) for clue in clues for vote in clue.votes]
    ranked = _ranked(
        _totals((v.category.family, clue.channel, v.weight) for clue, v in cast if v.binding)
    )
    (family, score), (rival, rival_score), *_ = [*ranked, ("", 0.0), ("", 0.0)]
    if within:
        family, score, rival, rival_score = within.family, float("inf"), "", 0.0
    lead = score - rival_score
    own_clues = {clue.channel for clue, vote in cast if vote.category.family == family}
    if not within and own_clues == {"designator start"}:  # a chance likeness, as of CAM1 to C1
        return weigh(tuple(clue for clue in clues if clue.channel != "designator start"))
    if score < bars["family"]:
        return Verdict(None, "low", "")
    # A part wrongly called mechanical would count as zero unseen, so that needs a clear lead.
    if family == "mechanical" and not within and (electrical := _electrical_rival(cast)):
        rival, lead = electrical, 0.0
    category, kind_lead = _descend(within or categories()[family], cast)
    if lead < bars["mechanical_lead" if family == "mechanical" else "lead"]:
        either = " or ".join(categories()[name].title for name in (family, rival))
        return Verdict(category, "low", f"It could be {either}.", is_guess=True)

    if not within and own_clues == {"designator"}:
        kind_is_open = categories()[family].needs_more and not kind_lead
        if kind_is_open or score < bars["designator_alone"]:
            return Verdict(category, "low", _in_words(categories()[family], cast), is_guess=True)
    if score >= bars["high"] and lead >= bars["high_lead"] and kind_lead >= bars["high_kind_lead"]:
        confidence = "high"
    elif score >= bars["medium"] and min(lead, kind_lead) >= bars["medium_lead"]:
        confidence = "medium"
    else:
        confidence = "low"
    evidence = _in_words(category, cast)
    if kind_lead == 0:
        evidence += f" Nothing tells which kind, so it is taken for {category.title}."
    if lead < bars["high_lead"] and rival:
        evidence += f" It might also be {categories()[rival].title}."
    return Verdict(category, confidence, evidence.strip())


def _in_words(category: Category, cast: list[tuple[Clue, Vote]]) -> str:
    agreeing = sorted(
        (pair for pair in cast if pair[1].category.id in category.path and pair[1].weight > 0),
        key=lambda pair: -pair[1].weight,
    ) or [pair for pair in cast if pair[1].category.family == category.family]
    told = list(dict.fromkeys(clue.told for clue, _ in agreeing))[:_MOST_CLUES_TOLD]
    return f"{category.title[0].upper()}{category.title[1:]}: {'; '.join(told)}." if told else ""
