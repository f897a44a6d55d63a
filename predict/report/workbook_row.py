"""The columns of the Parts sheet, and the formulas that one group of lines has in them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from partlib import excel
from partlib.excel import Tables, column_name, within_limits
from partlib.model import ENVIRONMENT, QUALITY, Model
from partlib.plan import TRUE
from partlib.tree import Node
from predict.errors import Place, refusal
from predict.prediction import Prediction
from predict.report.workbook_cells import MOST_COLUMNS
from predict.report.workbook_lines import (
    BLOCK,
    CONTENTS,
    HYBRID,
    NO_RATE,
    OWN,
    PHASE,
    Group,
    Texts,
    told,
)
from predict.report.workbook_logic import is_plain
from predict.report.workbook_model import LIVE_CHOICES, Told
from predict.report.workbook_settings import SETTINGS_PROBLEM, SettingCells
from predict.report.workbook_xml import ROW

BLOCK_ROW = "\x02" * len(ROW)  # stands for the row of a line's block on the Settings sheet
RATED, NOT_RATED = "rated", "not rated"
TOTAL = "Failure_rate_FPMH"

# A title, its width and the looks of its header.
_FRONT = (
    ("Line", 6, ""),
    ("Ref", 18, ""),
    ("Description", 30, ""),
    ("Part type", 20, "header_fixed"),
    ("Status", 11, ""),
    ("FPMH each", 10, ""),
    ("FPMH", 10, ""),
    ("Share", 8, ""),
    ("Quantity", 10, "header_entry"),
)
_REMARKS = (("Problem", 36, ""), ("Warning", 36, ""), ("Assumed", 30, ""))
_BACK = (
    ("FPMH, all copies", 11, ""),
    *(
        (title, width, "header_fixed")
        for title, width in (
            ("Choices", 40),
            ("Note", 40),
            ("Method", 16),
            ("Section", 9),
            ("Family", 13),
            ("Value", 14),
            ("Part number", 18),
            ("Assembly", 18),
            ("Block", 18),
            ("Block no.", 8),
            ("Copies", 8),
            ("In hybrid", 8),
            ("File", 22),
            ("Row", 7),
        )
    ),
)
_FIRST_INPUTS = (
    "environment quality temperature voltage rated_voltage power rated_power current rated_current "
    "stress junction_temperature case_temperature theta_jc theta_ja"
).split()
_RATE, _MULTIPLIER, _PROBLEM, _IN_HYBRID = (
    "Model FPMH",
    "Off multiplier",
    "Problem",
    "FPMH in hybrid",
)


class Template(NamedTuple):
    column: int
    formula: str
    looks: str
    values: Any  # an array, with one for each line of the group


def entry_title(model: Model, name: str) -> str:
    unit = model.inputs[name].entry.unit if name in model.inputs else ""
    return f"{name} ({unit})" if unit else name


def step_title(model: Model, name: str) -> str:
    if name in model.factors:
        return f"{name} "  # a library may name a factor like a column of ours
    return entry_title(model, name).replace(name, f"{name} used", 1)


def _in_order(titles: Iterable[str]) -> list[str]:
    def rank(title: str) -> tuple[int, str]:
        name = title.partition(" ")[0]
        return _FIRST_INPUTS.index(name) if name in _FIRST_INPUTS else len(_FIRST_INPUTS), title

    return sorted(set(titles), key=rank)


class Layout:
    """Which column holds what. The working is repeated for each phase, along the same row.

    No formula names another line's row, so the sheet can be sorted.
    """

    def __init__(self, prediction: Prediction, groups: Sequence[Group]) -> None:
        self.last_row = max(len(prediction.lines), 1) + 1
        self.columns: list[tuple[str, float, str]] = list(_FRONT)
        entries = _in_order(entry_title(g.model, name) for g in groups for name in g.entries)
        self.entries = {title: len(self.columns) + at for at, title in enumerate(entries)}
        self.numbers = [at for title, at in self.entries.items() if title not in LIVE_CHOICES]
        self.columns += [(title, _width(title), "header_entry") for title in entries]
        self.named = {title: at for at, (title, _, _) in enumerate(_FRONT)}
        self._add(_REMARKS)

        steps = {(g.model, name) for g in groups for name in g.live.steps}
        inputs = [step_title(model, name) for model, name in steps if name in model.inputs]
        factors = {step_title(model, name) for model, name in steps if name in model.factors}
        self.used = _in_order([*inputs, *(f"{name} used" for name in LIVE_CHOICES)])
        self.working: list[dict[str, int]] = []
        is_phased = bool(prediction.settings.phases)
        for rated in prediction.profile.phases:
            titles = [*self.used, *sorted(factors, key=_factor_rank), _RATE]
            titles += [] if rated.phase.on else [_MULTIPLIER]
            titles += [_IN_HYBRID] if prediction.rating.hybrids else []
            titles += [_PROBLEM] if is_phased else []
            own = {title: len(self.columns) + at for at, title in enumerate(titles)}
            self.working.append({_PROBLEM: self.named[_PROBLEM]} | own)
            suffix = f"\n[{rated.phase.name[:40]}]" if is_phased else ""
            self.columns += [(t.strip() + suffix, _width(t), "header_working") for t in titles]
        self._add(_BACK)
        if len(self.columns) > MOST_COLUMNS:
            cause = f"the phases' working would pass Excel's limit of {MOST_COLUMNS:,} columns."
            raise refusal(cause, "Use fewer phases, or write another format.", Place(subject="-o"))

    def _add(self, columns: Sequence[tuple[str, float, str]]) -> None:
        self.named |= {title: len(self.columns) + at for at, (title, _, _) in enumerate(columns)}
        self.columns += columns

    def cell(self, title: str) -> str:
        return column_name(self.named[title]) + ROW

    def down(self, column: int) -> str:
        return f"${column_name(column)}$2:${column_name(column)}${self.last_row}"

    def range(self, title: str) -> str:
        """A whole column, as another sheet names it."""
        return f"Parts!{self.down(self.named[title])}"


def _width(title: str) -> float:
    return max(10, len(title.partition(" ")[0]) + 3)


def _factor_rank(title: str) -> tuple[bool, bool, str]:
    return not title.startswith("lambda"), not title.startswith("pi_"), title


@dataclass(frozen=True)
class RowWriter:
    prediction: Prediction
    layout: Layout
    settings: SettingCells
    tables: Tables

    def templates(self, group: Group) -> list[Template]:
        """Raises TooLarge if Excel could not hold one of them."""
        phases = range(len(group.phases))
        found = [template for at in phases for template in self._working(group, at)]
        found += [*self._results(group), *self._remarks(group)]
        count = len(group.lines)
        return [
            Template(column, within_limits(text), looks, np.broadcast_to(values, count))
            for column, text, looks, values in found
        ]

    def _cell_of(self, group: Group, at: int, name: str) -> str:
        layout, (place, _, input_name) = self.layout, name.partition(":")
        if not input_name:
            return column_name(layout.working[at][step_title(group.model, name)]) + ROW
        if place == OWN:
            return column_name(layout.entries[entry_title(group.model, input_name)]) + ROW
        if place == HYBRID:
            hybrid = self.prediction.rating.hybrids[0].model
            title = entry_title(hybrid if input_name in hybrid.inputs else group.model, input_name)
            found = f"MATCH({layout.cell('In hybrid')},{layout.down(layout.named['Line'])},0)"
            return f"INDEX({layout.down(layout.entries[title])},{found})"
        if place == CONTENTS:
            inside, rates = layout.named["In hybrid"], layout.working[at][_IN_HYBRID]
            return f"SUMIF({layout.down(inside)},{layout.cell('Line')},{layout.down(rates)})"
        column = "B" if input_name == ENVIRONMENT else "C"
        if place in (BLOCK, PHASE):
            row = BLOCK_ROW if place == BLOCK else self.settings.phase_rows[at]
            return f"Settings!${column}${row}"
        return "Ambient_temperature"

    def _working(self, group: Group, at: int) -> Iterator[Template]:
        model, worked, columns = group.model, group.phases[at], self.layout.working[at]
        cell_of = partial(self._cell_of, group, at)

        def formula(node: Node, name: str) -> str:
            return excel.formula(node, cell_of, self.tables, f"{name} of {model.title}")

        for name, text in self._choices(group, at):
            yield Template(columns[f"{name} used"], text, "", worked.cells[name])
        for name, (needed, node) in group.live.steps.items():
            text, values = formula(node, name), worked.cells[name]
            if needed != TRUE:
                text = f'IF({excel.condition(needed, cell_of, self.tables)},{text},"")'
                is_needed = excel.computed(needed, worked.cells) == 1
                values = np.where(is_needed, np.asarray(values, dtype=object), "")
            yield Template(columns[step_title(model, name)], text, "factor", values)
        yield Template(columns[_RATE], formula(group.live.rate, "rate"), "rate", worked.rate)
        if _MULTIPLIER in columns:
            text = formula(group.dormant, "off multiplier") if group.dormant else "NA()"
            yield Template(columns[_MULTIPLIER], text, "factor", worked.multiplier)
        yield Template(columns[_PROBLEM], self._problem(group, at), "bad", worked.problem)
        if group.is_die:
            rate, problem = (column_name(columns[title]) + ROW for title in (_RATE, _PROBLEM))
            lost = "NA()" if group.is_rated else '""'  # the run left an unrated die out of the sum
            text = f'IF({problem}="",{rate}*{self.layout.cell("Quantity")},{lost})'
            summed = worked.rate * self.prediction.lines["quantity"].to_numpy()[group.lines]
            values = np.where(worked.problem == "", summed.astype(object), "")
            yield Template(columns[_IN_HYBRID], text, "rate", values)

    def _choices(self, group: Group, at: int) -> Iterator[tuple[str, str]]:
        chosen = "Environment"
        for place in [PHASE] * bool(self.settings.phase_rows) + [BLOCK, OWN]:
            cell = self._cell_of(group, at, f"{place}:{ENVIRONMENT}")
            chosen = f'IF({cell}="",{chosen},{cell})'
        yield ENVIRONMENT, f'HLOOKUP({chosen}&"",{self.settings.environments},1,FALSE)'
        if declared := group.model.inputs.get(QUALITY):
            levels = {
                w: found for w in self.settings.qualities if (found := declared.choice_for(w))
            }
            rows = tuple(levels), tuple(levels.values())
            table = self.tables.whole(rows, f"Quality levels of {group.model.title}")
            own = self._cell_of(group, at, f"{OWN}:{QUALITY}")
            default = excel.literal(declared.default_choice or "")
            general = f'IFERROR(HLOOKUP(Quality&"",{table},2,FALSE),{default})'
            yield QUALITY, f'IF({own}="",{general},HLOOKUP({own}&"",{table},2,FALSE))'

    def _rate(self, at: int) -> str:
        columns = self.layout.working[at]
        return "*".join(column_name(columns[t]) + ROW for t in (_RATE, _MULTIPLIER) if t in columns)

    def _problem(self, group: Group, at: int) -> str:
        text, quantity = self.tables.text, self.layout.cell("Quantity")
        pieces = [SETTINGS_PROBLEM]
        if numbers := self.layout.numbers:
            cells = f"{column_name(numbers[0])}{ROW}:{column_name(numbers[-1])}{ROW}"
            message = text("An input is not a number. Give it without a unit, or clear the cell. ")
            pieces.append(f'IF(COUNTA({cells})>COUNT({cells}),{message},"")')
        whole = f"IF(ISNUMBER({quantity}),{quantity}=ABS(INT({quantity})),FALSE)"
        pieces.append(f'IF({whole},"",{text("Quantity must be a whole number, 0 or more. ")})')
        pieces += self._told(group.live.faults, group, at)
        pieces.append(f'IF(IFERROR({self._rate(at)}>=0,FALSE),"",{text(f"{NO_RATE} ")})')
        return "&".join(pieces)

    def _told(self, conditions: Told, group: Group, at: int) -> Iterator[str]:
        for node, text in conditions:
            said = self.tables.text(f"{text} ") if " " in text else excel.literal(f"{text} ")
            if node == TRUE:
                yield said
                continue
            test = excel.condition(node, partial(self._cell_of, group, at), self.tables, "A check")
            piece = f'IF({test},{said},"")'
            # A check that cannot be worked out is not broken; a missing rate is told separately.
            yield piece if is_plain(node) else f'IFERROR({piece},"")'

    def _over_phases(self, pieces: Sequence[str], values: Sequence[Texts]) -> tuple[str, Texts]:
        """The first phase's text, and each other's where that differs."""
        text = pieces[0] + "".join(f'&IF({each}={pieces[0]},"",{each})' for each in pieces[1:])
        return text, sum((np.where(each == values[0], "", each) for each in values[1:]), values[0])

    def _results(self, group: Group) -> Iterator[Template]:
        layout, named = self.layout, self.layout.named
        rate = self._rate(0)
        if rows := self.settings.phase_rows:
            rate = "+".join(f"Settings!$D${row}*{self._rate(at)}" for at, row in enumerate(rows))
            cells = [column_name(columns[_PROBLEM]) + ROW for columns in layout.working]
            text, values = self._over_phases(cells, [worked.problem for worked in group.phases])
            yield Template(named[_PROBLEM], text, "bad", values)
        sound, lost = f'{layout.cell(_PROBLEM)}=""', "NA()" if group.is_rated else f'"{NOT_RATED}"'
        status = f'IF({sound},"{RATED}","{NOT_RATED}")'
        yield Template(named["Status"], status, "", RATED if group.is_rated else NOT_RATED)
        text = f"IF({sound},{0 if group.is_die else rate},{lost})"
        each = self.prediction.profile.fpmh_each[group.lines] if group.is_rated else NOT_RATED
        yield Template(named["FPMH each"], text, "rate", each)

    def _remarks(self, group: Group) -> Iterator[Template]:
        live, count, named = group.live, len(group.lines), self.layout.named
        if live.assumed:
            text = "&".join(self._told(live.assumed, group, 0))
            values = told(live.assumed, group.phases[0].cells, count)
            yield Template(named["Assumed"], text, "", values)
        if live.warnings:
            pieces = [
                "&".join(self._told(live.warnings, group, at)) for at in range(len(group.phases))
            ]
            texts = [told(live.warnings, worked.cells, count) for worked in group.phases]
            text, values = self._over_phases(pieces, texts)
            yield Template(named["Warning"], text, "", values)
