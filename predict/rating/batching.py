"""Read a model's inputs from the lines' cells, and evaluate the lines a batch at a time."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from partlib.evaluate import evaluate, fill_in
from partlib.library import Method
from partlib.model import Input, Model
from partlib.plan import make_plan
from predict.bom.headers import split_unit
from predict.bom.values import numbers
from predict.errors import Place, Problem, did_you_mean
from predict.rating.batch import Batch
from predict.rating.inventory import Inventory, Lines, groups
from predict.rating.partial import drop_outranked_guesses
from predict.units import UnitError

# Columns of these names are ours by design, so a cell that cannot be read is an error. Any other
# column may share a name with a model's input by chance.
_OUR_COLUMNS = frozenset(
    "environment quality temperature junction_temperature case_temperature theta_jc "
    "theta_ja power rated_power voltage rated_voltage current rated_current stress "
    "capacitance frequency pins gates transistors bits package application "
    "reference_temperature reference_environment activation_energy rated_life "
    "rated_temperature".split()
)
_NO_CHOICE = -1
_split_unit = cache(split_unit)


class Batcher:
    """Gathers the batches of one rating, and every problem met on the way."""

    def __init__(self, inventory: Inventory) -> None:
        self.inventory = inventory
        self.batches: list[Batch] = []
        self.reasons: dict[int, str] = {}  # why a line is unrated
        self.without_setting: dict[str, set[str]] = defaultdict(set)  # input -> models lacking it
        self._faults: list[Problem] = []
        self._unread: dict[str, list[Problem]] = defaultdict(list)
        self._understood: set[str] = set(_OUR_COLUMNS)
        self._parsed: dict[tuple[int, str], tuple[NDArray[np.float64], dict[int, UnitError]]] = {}
        self._coded: dict[int, tuple[NDArray[np.intp], NDArray[np.object_]]] = {}
        self._kept: list[object] = []  # the caches go by id, so their columns must stay alive

    def add(self, model: Model, part_type: str, method: Method, lines: Lines) -> list[Batch]:
        self._adopt_columns(model)
        given = self.inventory.given
        values: dict[str, NDArray[np.float64]] = {}
        picks: dict[str, NDArray[np.intp]] = {}
        for name, declared in model.inputs.items():
            if name not in given:
                continue
            if declared.is_choice:
                picks[name] = self._choices(declared, lines, model)
            else:
                values[name] = self._numbers(declared, lines)
        drop_outranked_guesses(model, values, given, lines)
        shape = np.zeros(len(lines), np.intp)
        for digit in (*(each + 1 for each in picks.values()), *map(np.isnan, values.values())):
            if digit.min() != digit.max():
                shape = pd.factorize(shape * (int(digit.max()) + 1) + digit)[0]
        added = []
        for at in groups(shape, np.arange(len(lines))):
            known = {name: each[at] for name, each in values.items() if not np.isnan(each[at[0]])}
            choices = {
                name: model.inputs[name].entry.choices[each[at[0]]]
                for name, each in picks.items()
                if each[at[0]] != _NO_CHOICE
            }
            plan = make_plan(model, known, choices)
            evaluation = evaluate(plan, known)
            added.append(
                Batch(part_type, method, plan, lines[at], known, choices, evaluation, given)
            )
            self._take_refusals(added[-1])
        self.batches += added
        return added

    def problems(self) -> list[Problem]:
        unread = (found for name, found in self._unread.items() if name in self._understood)
        found = [*self._faults, *(problem for each in unread for problem in each)]
        return sorted(found, key=lambda problem: (problem.place.file, problem.place.row or 0))

    def ignored_columns(self) -> Iterator[str]:
        for name, found in self._unread.items():
            if name not in self._understood:
                yield (
                    f"The column named like the input {name} was ignored, since none of its cells "
                    f"fits. {found[0].place}: {found[0].cause} {found[0].mend}"
                )

    def _adopt_columns(self, model: Model) -> None:
        """A header loses its capitals and a closing unit, as in `own_C1` and `cycling_hours`."""
        for name in model.inputs.keys() - self.inventory.given.keys():
            stem, unit = _split_unit(name)
            column = self.inventory.given.get(name.lower())
            if column is None and unit and (column := self.inventory.given.get(stem.lower())):
                units = {source.unit.lower() for source in column.sources} - {""}
                column = column if units == {unit.lower()} else None
            if column:
                self.inventory = self.inventory.with_given(name, column)

    def _numbers(self, declared: Input, lines: Lines) -> NDArray[np.float64]:
        column = self.inventory.given[declared.name]
        key = id(column), declared.entry.unit
        if key not in self._parsed:
            self._kept.append(column)
            self._parsed[key] = numbers(column, declared.entry.unit)
        values, errors = self._parsed[key]
        own = values[lines]
        if errors:
            for line in lines[np.isnan(own) & column.present[lines]].tolist():
                self._unreadable(declared.name, line, errors[line].cause, errors[line].mend)
        self._note_understood(declared.name, lines[~np.isnan(own)])
        return own

    def _choices(self, declared: Input, lines: Lines, model: Model) -> NDArray[np.intp]:
        column, allowed = self.inventory.given[declared.name], declared.entry.choices
        if id(column) not in self._coded:
            self._kept.append(column)
            self._coded[id(column)] = pd.factorize(column.cells)
        all_codes, texts = self._coded[id(column)]
        codes = all_codes[lines]
        picked = np.full(len(texts) + 1, _NO_CHOICE)  # an empty cell's code, -1, takes the last
        for code in pd.unique(codes[codes >= 0]):
            choice = declared.choice_for(texts[code])
            if choice is not None:
                picked[code] = allowed.index(choice)
                continue
            written = str(texts[code])[:60]
            cause = f'"{written}" is no {declared.name} that the model for {model.title} knows.'
            mend = f"{did_you_mean(written, allowed)}Use one of {', '.join(allowed[:20])}."
            for line in lines[codes == code].tolist():
                if column.source(line).origin == "setting":
                    self.without_setting[declared.name].add(model.title)
                else:
                    self._unreadable(declared.name, line, cause, mend)
        self._note_understood(declared.name, lines[picked[codes] != _NO_CHOICE])
        return picked[codes]

    def _note_understood(self, name: str, read: Lines) -> None:
        if name not in self._understood:
            column = self.inventory.given[name]
            sources = (column.sources[each] for each in np.unique(column.source_of[read]))
            if any(source.origin != "inferred" for source in sources):
                self._understood.add(name)

    def _unreadable(self, name: str, line: int, cause: str, mend: str) -> None:
        """A guess of ours that does not fit the model is dropped; the user's cell is reported."""
        if self.inventory.given[name].source(line).origin != "inferred":
            self._unread[name].append(Problem(self._place(name, line), cause, mend))

    def _place(self, name: str, line: int) -> Place:
        column = self.inventory.given[name]
        source = column.source(line)
        if source.origin == "setting":
            return Place(subject=source.note)
        return column.place(line, self.inventory.label(line))

    def _take_refusals(self, batch: Batch) -> None:
        blamed: set[tuple[int, str]] = set()
        for flag in batch.evaluation.flags:
            if flag.level not in ("error", "unrated"):
                continue
            roots = [name for name in batch.roots(flag.input or "") if name in batch.given]
            for at in batch.flagged(flag).tolist():
                line, text = int(batch.lines[at]), fill_in(flag.text, batch.evaluation.values, at)
                self.reasons.setdefault(line, text)
                stated = [name for name in roots if self._is_stated(name, line)]
                # An overstress also puts the ratio past 1; one message for the cell is enough.
                if flag.level == "error" and stated and (line, stated[0]) not in blamed:
                    blamed.add((line, stated[0]))
                    mend = f"{flag.mend}{self._on_inferred_rating(batch, stated[0], line)}"
                    self._faults.append(Problem(self._place(stated[0], line), text, mend))

    def _is_stated(self, name: str, line: int) -> bool:
        column = self.inventory.given[name]
        return column.cells[line] is not None and column.source(line).origin != "inferred"

    def _on_inferred_rating(self, batch: Batch, name: str, line: int) -> str:
        rating = batch.plan.model.inputs[name].entry.at_most
        if rating not in batch.numbers or self._is_stated(str(rating), line):
            return ""
        note = self.inventory.given[str(rating)].source(line).note
        return f" The rating was read from {note}; a {rating} column overrides it."
