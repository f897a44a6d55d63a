"""The Settings sheet: every cell that holds for more than one line, each with its check."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from partlib.excel import Tables, number
from partlib.model import COMMERCIAL, QUALITY, Input
from predict.prediction import Prediction, conditions_of
from predict.report.workbook_cells import Cell, Formula, Sheet
from predict.settings import SHARES_SUM_TOLERANCE
from predict.units import ABSOLUTE_ZERO_C

SETTINGS_PROBLEM = "Settings_problem"
HOTTEST_C = 400
TARGET_LABELS = {
    "mtbf": "Target MTBF (h)",
    "rate": "Target failure rate (FPMH)",
    "reliability": "Target reliability",
    "availability": "Target availability",
}

_CHECKS = 4  # the column
_LEGEND = (
    ("entry", "Given", "An input. Type over it, or clear it; the formulas follow."),
    ("entry inferred", "Inferred", "An input read from a description, value or part number."),
    ("assumed", "Assumed", "The library's default. Type the real value in the line's input cell."),
    ("fixed", "As run", "Does not recalculate. Run predict again to renew it."),
)


@dataclass(frozen=True)
class SettingCells:
    """Where the other sheets find the settings. Rows are numbered as formulas name them."""

    environments: str  # the range of the codes
    qualities: tuple[str, ...]  # the words that a quality cell takes
    quality: str | None
    block_rows: Mapping[str, int]  # B: environment or stated rate, C: ambient
    phase_rows: Sequence[int]  # B: environment, C: ambient, D: share


def has_live_target(prediction: Prediction) -> bool:
    target = prediction.target
    if target is None or target.kind == "availability":
        return False
    return target.kind == "reliability" or prediction.system.constant_rate


def write_settings(sheet: Sheet, prediction: Prediction, tables: Tables) -> SettingCells:
    settings, library = prediction.settings, prediction.library
    levels = _quality_inputs(prediction)
    words = [*library.grades, settings.quality, *(c for each in levels for c in each.entry.choices)]
    qualities = tuple({word.casefold(): word for word in reversed(words)}.values())[::-1]
    quality = conditions_of(settings).quality
    if quality is None and all(e.choice_for(COMMERCIAL) == e.default_choice for e in levels):
        quality = COMMERCIAL
    environments = tables.whole((tuple(library.environments),), "Environments")
    form = _Form(sheet, environments)

    sheet.widths((30, 18, 18, 10, 28, 76))
    sheet.page.hide_gridlines(2)
    sheet.title("Settings")
    sheet.header(("Setting", "Value", "", "", "Check", "Notes"), 16)
    note = "For each line that has none of its own, from its row, its block or a phase."
    test = form.environment("B", blank=False)
    form.setting("Environment", "Environment", prediction.environment, test, note)
    note = "Leave it empty for the environment's own ambient, listed below."
    if settings.method == "count":
        note = "Parts-count rates hold each environment's own ambient, and do not follow this cell."
    test = form.ambient("B")
    form.setting(
        "Ambient temperature (°C)", "Ambient_temperature", settings.temperature, test, note
    )
    note = "A part whose model lacks this level keeps its default level."
    test = form.listed("B", tables.whole((qualities,), "Quality levels"), blank=True)
    form.setting("Quality", "Quality", quality, test, note)
    form.setting("Mission (h)", "Mission_hours", settings.mission, form.above_zero(), "")
    if prediction.target and has_live_target(prediction):
        kind, value = prediction.target.kind, prediction.target.value
        test = form.above_zero(below_one=kind == "reliability")
        form.setting(TARGET_LABELS[kind], "Target", value, test, "")
    phase_rows = _phases(form, prediction)
    block_rows = _blocks(form, prediction)

    checks = f"E3:E{sheet.rows}"  # so the later headers leave this column empty
    told = f'IF(SUMPRODUCT(LEN({checks}))>0,"A cell on the Settings sheet cannot be used. ","")'
    sheet.name_cell(SETTINGS_PROBLEM, f"$A${sheet.sentence(Formula(told, ''), 4, 'bad')}")
    _guide(sheet, prediction)
    return SettingCells(environments, qualities, quality, block_rows, phase_rows)


def _quality_inputs(prediction: Prediction) -> list[Input]:
    models = dict.fromkeys(batch.plan.model for batch in prediction.rating.batches)
    return [model.inputs[QUALITY] for model in models if QUALITY in model.inputs]


class _Form:
    """Each test is of a cell in the row to be written next, and gives a message or nothing."""

    def __init__(self, sheet: Sheet, environments: str) -> None:
        self.sheet, self._environments = sheet, environments

    def _cell(self, column: str) -> str:
        return f"{column}{self.sheet.rows + 1}"

    def listed(self, column: str, choices: str, blank: bool) -> str:
        cell = self._cell(column)
        self.sheet.offer(cell, choices)
        # MATCH would take * and ? for wildcards.
        found = f'SUMPRODUCT(--({choices}={cell}&""))>0'
        return _unless(f'OR({cell}="",{found})' if blank else found, "Choose from the list.")

    def environment(self, column: str, blank: bool = True) -> str:
        return self.listed(column, self._environments, blank)

    def ambient(self, column: str) -> str:
        cell = self._cell(column)
        inside = f"AND({cell}>{number(ABSOLUTE_ZERO_C)},{cell}<={HOTTEST_C})"
        return _unless(f'IF(ISNUMBER({cell}),{inside},{cell}="")', "Give °C as a bare number.")

    def above_zero(self, below_one: bool = False) -> str:
        cell = self._cell("B")
        upper, words = (f",{cell}<1", "between 0 and 1") if below_one else ("", "above 0")
        return _unless(f"AND(ISNUMBER({cell}),{cell}>0{upper})", f"Give a number {words}.")

    def not_negative(self, column: str) -> str:
        cell = self._cell(column)
        return _unless(f"AND(ISNUMBER({cell}),{cell}>=0)", "Give a number, 0 or more.")

    def row(
        self, label: str, values: Sequence[float | str | None], tests: Sequence[str], note: str = ""
    ) -> int:
        cells: list[Cell] = [label, *((value, "entry right") for value in values)]
        cells += [None] * (_CHECKS - len(cells))
        return self.sheet.add(*cells, (Formula("&".join(tests), ""), "bad"), (note, "muted wrap"))

    def setting(
        self, label: str, name: str, value: float | str | None, test: str, note: str
    ) -> None:
        self.sheet.name_cell(name, f"$B${self.row(label, [value], [test], note)}")


def _unless(test: str, message: str) -> str:
    return f'IF(IFERROR({test},FALSE),"","{message} ")'


def _phases(form: _Form, prediction: Prediction) -> list[int]:
    phases, sheet = prediction.settings.phases, form.sheet
    if not phases:
        return []
    sheet.add()
    sheet.add("Phase", "Own environment", "Own ambient (°C)", "Share", "", "", looks="header")
    rows = [
        form.row(
            phase.name,
            (phase.environment, phase.temperature, phase.share),
            (form.environment("B"), form.ambient("C"), form.not_negative("D")),
            f"Switched {'on' if phase.on else 'off'}, as run. An empty cell follows the above.",
        )
        for phase in phases
    ]
    whole = f"ABS(SUM(D{rows[0]}:D{rows[-1]})-1)<={number(SHARES_SUM_TOLERANCE)}"
    form.row("", (), [_unless(whole, "The shares must add up to 1.")])
    return rows


def _blocks(form: _Form, prediction: Prediction) -> dict[str, int]:
    sheet, rows = form.sheet, {}
    table = prediction.system.blocks
    blocks = {name: prediction.spec.blocks[name] for name in table["name"]}
    with_parts = {name: block for name, block in blocks.items() if block.has_parts}
    if with_parts:
        sheet.add()
        sheet.add("Block", "Own environment", "Own ambient (°C)", "", "", "", looks="header")
    for name, block in with_parts.items():
        code = block.environment and prediction.library.environment_code(block.environment)
        tests = form.environment("B"), form.ambient("C")
        rows[name] = form.row(name, (code, block.temperature), tests)
    stated = [
        (name, fpmh)
        for name, fpmh in zip(blocks, table["series_fpmh"].tolist(), strict=True)
        if blocks[name].label in ("rate", "mtbf")
    ]
    if stated:
        sheet.add()
        sheet.add("Block", "Stated FPMH", "", "", "", "", looks="header")
    for name, fpmh in stated:
        rows[name] = form.row(name, [fpmh], [form.not_negative("B")])
    return rows


def _guide(sheet: Sheet, prediction: Prediction) -> None:
    sheet.add("How cells look", looks="heading")
    for looks, name, meaning in _LEGEND:
        sheet.add((name, looks), meaning)
    sheet.heading("Environments")
    sheet.add("Name", "Code", "Its ambient (°C)", "Typical use", "", "", looks="header")
    for code, environment in prediction.library.environments.items():
        sheet.add(environment.title, code, (environment.ambient, "left"), environment.use)
