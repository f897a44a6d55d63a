"""How many of each line are fitted on one unit."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from functools import partial
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from predict.bom import fitting
from predict.bom.body import Body
from predict.bom.columns import IDENTITY
from predict.bom.designators import is_designator
from predict.bom.draft import NO_QUANTITY, Draft
from predict.bom.fitting import Unfitted
from predict.bom.grid import as_text, error_cause
from predict.bom.headers import words
from predict.bom.vocabulary import marks, meaning_of
from predict.errors import column_letters, refusal
from predict.units import UnitError

_SECTION = re.compile(r"(?<=\d)[-:]?[A-H]$")
_BETWEEN_NAMES = re.compile(r"[,;\s]++")
_SIGNALS = re.compile(r"([A-Za-z]++)\d++(?:-|\.\.)\1?\d++")
_Reader = Callable[[str, tuple[str, ...]], Unfitted]
_READERS: dict[str, _Reader] = {
    "Fitted": partial(fitting.in_column, yes_means_fitted=True),
    "Not Fitted": partial(fitting.in_column, yes_means_fitted=False),
    "Value": fitting.in_value,
    "Description": fitting.in_remark,
    "Notes": fitting.in_remark,
}


def _whole_cell(text: str, refs: tuple[str, ...]) -> Unfitted:
    return Unfitted(whole=fitting.is_plain_mark(text))


def apply_marks(body: Body, draft: Draft) -> None:
    """Find the do-not-fit marks in every column."""
    names = {use.index: use.name for use in body.heading.uses}
    other_builds = _other_builds(body, draft, names)
    for index in body.own_indexes:
        name, column = names.get(index, ""), body.columns[index]
        if (
            index in other_builds
            or name in ("Ref", "Quantity")
            or (name.islower() and name != "part_type")
        ):
            continue
        is_answer = name in ("Fitted", "Not Fitted")
        read = _READERS.get(name, _whole_cell)
        if is_answer:
            texts = enumerate(map(as_text, column.distinct))
            codes = [code for code, text in texts if text and read(text, ()) != Unfitted()]
        elif read is _whole_cell:
            codes = fitting.whole_marks(column.distinct)
        else:
            codes = fitting.maybe_marked(column.distinct, name == "Value")
        for row in np.flatnonzero(np.isin(column.codes, codes) & draft.is_line).tolist():
            text = as_text(column.at(row))
            if is_answer and (cause := error_cause(text)):
                draft.problem[row] = f"the {name} cell {cause}"
                continue
            try:
                draft.mark(row, read(text, draft.refs[row]))
            except UnitError as error:
                raise refusal(error.cause, error.mend, body.place(row, index)) from None
    _mark_empty_places(body, draft)
    draft.fitted &= draft.quantity != 0
    doubts = {row: text for row, text in sorted(draft.doubts.items()) if draft.fitted[row]}
    draft.warn(
        "Counted as fitted, though a cell leaves it open",
        (f'row {body.row_number(row)} ("{text[:40]}")' for row, text in doubts.items()),
        len(doubts),
    )


def _mark_empty_places(body: Body, draft: Draft) -> None:
    values, no_value = body.column("Value"), marks("no_value")
    worded = values.each(lambda cell: type(cell) is str and cell.casefold() in no_value, bool)
    for row in np.flatnonzero(worded & draft.is_line).tolist():
        has_number = any(map(str.isdigit, body.text(row, "Part Number")))
        if not has_number and fitting.is_left_open(body.text(row, "Value"), draft.refs[row]):
            draft.fitted[row] = False


def _other_builds(body: Body, draft: Draft, names: dict[int, str]) -> list[int]:
    """Where each variant has a column of its own, only the first holds, or the one asked for."""
    layout = body.heading.layout
    loose = [index for index in body.own_indexes if index not in names]
    counts = [i for i in loose if "Quantity" in "".join(meaning_of(layout.headers[i]).names)]
    builds = body.heading.indexes("Fitted") + [
        index
        for index in loose
        if index not in counts
        and any(
            fitting.is_plain_mark(text) or text.casefold() == "fitted"
            for text in layout.samples[index].texts
        )
    ]
    if len(builds) > 1:
        first, second = map(column_letters, builds[:2])
        draft.warnings.append(
            f"Column {first} decided what is fitted, not column {second}. "
            f'To change that: --column "{second}=Fitted".'
        )
    return counts + builds[1:]


def settle_quantities(body: Body, draft: Draft, copies: NDArray[np.int64]) -> None:
    """Reconcile quantities with designators. `copies` counts the assemblies that hold each row."""
    _join_sections(draft)
    _keep_signal_names(body, draft)
    listed, quantity = draft.listed, draft.quantity
    countable = draft.is_line & (draft.problem == "")
    extended = (copies > 1) & (listed > 0) & (quantity == listed * copies)
    quantity[extended] = listed[extended]
    if not body.heading.indexes("stress", "failure_rate", "mtbf"):  # those are not on an order
        _divide_by_boards(draft, countable, listed)

    unfitted = np.zeros(len(body), np.int64)
    unfitted[list(draft.unfitted_refs)] = [len(refs) for refs in draft.unfitted_refs.values()]
    stated = quantity > 0
    differs = (
        countable & stated & (listed > 0) & (quantity != listed) & (quantity != listed - unfitted)
    )
    settled = np.maximum(quantity, listed)
    for row in np.flatnonzero(differs & ~draft.plain_refs & (listed == 1)).tolist():
        differs[row] = is_designator(draft.refs[row][0])  # "LEDs" names a group
    cases = np.flatnonzero(differs & draft.fitted).tolist()
    for row in np.flatnonzero(differs & ~draft.plain_refs & (quantity < listed)).tolist():
        if not all(map(is_designator, draft.refs[row])):
            settled[row] = quantity[row]  # some of its words are no designators
    draft.warn(
        "The quantity disagrees with the designators",
        (
            f"row {body.row_number(row)} ({draft.refs[row][0]}: quantity {quantity[row]}, "
            f"{listed[row]} listed, {settled[row]} counted)"
            for row in cases
        ),
        len(cases),
    )
    unstated = countable & (quantity == NO_QUANTITY) & (listed == 0)
    settled[unstated] = 1
    cases = np.flatnonzero(unstated & draft.fitted).tolist()
    draft.warn(
        "Counted as one each, having no quantity and no designator",
        (f"row {body.row_number(row)}" for row in cases),
        len(cases),
    )
    draft.quantity = settled


def _join_sections(draft: Draft) -> None:
    """U1A and U1B are the halves of U1, where the quantity says that they are one part."""
    for row in np.flatnonzero((draft.quantity > 0) & (draft.quantity < draft.listed)).tolist():
        parts = tuple(dict.fromkeys(_SECTION.sub("", ref) for ref in draft.refs[row]))
        has_sections = len(parts) < len(set(draft.refs[row])) and row not in draft.unfitted_refs
        if has_sections and len(parts) == draft.quantity[row]:
            draft.refs[row] = parts


def _keep_signal_names(body: Body, draft: Draft) -> None:
    """A header may be named for its signals, as D0-D7. Its quantity says that it is one part."""
    kept = []
    for row in np.flatnonzero((draft.quantity > 0) & (draft.quantity < draft.listed)).tolist():
        names = tuple(_BETWEEN_NAMES.split(body.text(row, "Ref")))
        if len(names) != draft.quantity[row] or row in draft.unfitted_refs:
            continue
        ranges = [name for name in names if name not in draft.refs[row]]
        signals = {match and match[1].casefold() for match in map(_SIGNALS.fullmatch, ranges)}
        said = body.text(row, *IDENTITY).casefold()
        if signals <= marks("signals") and any(word in said for word in marks("connectors")):
            draft.refs[row] = names
            kept.append(row)
    draft.warn(
        "Ranges taken as the names of connectors, and counted by their quantity",
        (f"row {body.row_number(row)} ({body.text(row, 'Ref')[:40]})" for row in kept),
        len(kept),
    )


def _divide_by_boards(
    draft: Draft, countable: NDArray[np.bool_], listed: NDArray[np.int64]
) -> None:
    """An order for several boards has every quantity the same multiple of its designators."""
    quantity = draft.quantity
    both = countable & (quantity > 0) & (listed > 0)
    if both.sum() < 3 or len(np.unique(listed[both])) < 2:
        return
    boards = int(np.median(quantity[both] // listed[both]))
    spares = quantity[both] - listed[both] * boards
    if boards > 1 and np.mean(spares == 0) >= 0.8 and np.mean(spares < 0) <= 0.1:
        others = countable & (quantity > 0) & ~both
        quantity[others] = -(-quantity[others] // boards)
        quantity[both] = listed[both]
        draft.warnings.append(
            f"The quantities are {boards} times the designators, so they were taken as an order "
            f"for {boards} boards and one board was counted."
        )


def check_duplicates(body: Body, draft: Draft) -> None:
    """Report designators used twice. The same ones in adjacent rows name alternative parts."""
    rows = np.flatnonzero(draft.is_line & draft.fitted)
    refs = draft.refs[rows]
    if len(set(chain.from_iterable(refs))) == sum(map(len, refs)):
        return
    alternatives = [
        row
        for above, row in zip(
            rows[:-1][refs[1:] == refs[:-1]], rows[1:][refs[1:] == refs[:-1]], strict=True
        )
        if _is_alternative(body, draft, above, row)
    ]
    draft.fitted[alternatives] = False
    draft.warn(
        "Designators used twice in adjacent rows; the second was taken as an alternative part and "
        "not counted",
        (f"row {body.row_number(row)} ({draft.refs[row][0]})" for row in alternatives),
        len(alternatives),
    )
    by_assembly = defaultdict(list)
    for row in rows[draft.fitted[rows]].tolist():
        by_assembly[draft.assembly[row]].append(row)
    twice = [
        (ref, members)
        for members in by_assembly.values()
        for ref, count in Counter(chain.from_iterable(draft.refs[members])).items()
        if count > 1 and "?" not in ref and "*" not in ref
    ]

    def case(ref: str, members: list[int]) -> str:
        numbers = [str(body.row_number(row)) for row in members if ref in draft.refs[row]]
        return f"{ref} (row{'s' * (len(numbers) > 1)} {' and '.join(numbers[:3])})"

    draft.warn(
        "Designators used twice, and counted each time", (case(*one) for one in twice), len(twice)
    )


def _is_alternative(body: Body, draft: Draft, above: int, row: int) -> bool:
    refs = draft.refs[row]
    if not refs or not is_designator(refs[0]) or "?" in refs[0] or row != above + 1:
        return False
    if draft.assembly[row] != draft.assembly[above] or draft.quantity[row] != draft.quantity[above]:
        return False
    first, second = (body.text(one, *IDENTITY).casefold() for one in (above, row))
    is_accessory = any((word in first) != (word in second) for word in marks("accessories"))
    # Where the user has typed or rated both rows, both are meant.
    if is_accessory or body.text(row, "part_type", "failure_rate", "mtbf"):
        return False
    said = " ".join(map(as_text, body.cells(row).values())).casefold()
    if any(word in said for word in marks("alternatives")):
        return True
    # Otherwise only another number for the same sort of part is one. The rest are slips of the pen.
    numbers = {body.text(one, "Part Number") for one in (above, row)}
    sorts = {tuple(words(body.text(one, "Description", "Value"))[:1]) for one in (above, row)}
    values = {body.text(one, "Value") for one in (above, row)}
    return len(numbers - {""}) == 2 and (len(sorts - {()}) < 2 or values == numbers)
