"""The Summary sheet: the answer, whether it can be trusted, and where the failures come from."""

import math

import numpy as np

from partlib.excel import literal, number
from predict.prediction import Prediction
from predict.report import run_words, system_words
from predict.report.figures import counted
from predict.report.workbook_blocks import BANNER, TOP_CHANGED, TOP_FPMH, TOP_RELIABILITY
from predict.report.workbook_cells import ACCENT, Formula, Sheet
from predict.report.workbook_parts import Parts, families
from predict.report.workbook_row import NOT_RATED, RATED, TOTAL
from predict.report.workbook_settings import SETTINGS_PROBLEM, TARGET_LABELS, has_live_target
from predict.units import FIT_PER_FPMH, HOURS_PER_YEAR, MILLION_HOURS

STALE = "Changed_since_run"
MOST_LINES_LISTED = 10

_COLUMNS = 8
_MILLION = number(MILLION_HOURS)
_UNRATED = "Lines_not_rated"
_INCOMPLETE = "Incomplete: {} of the lines could not be rated, so the MTBF is an upper bound."
_STALE = "Cells have changed since the run, so what is marked as run is out of date."
_RUN_AGAIN = "run predict again"


def banner_words(prediction: Prediction) -> str:
    """What the status cell holds before anything is changed."""
    unrated = run_words.line_counts(prediction)["unrated"]
    return _INCOMPLETE.format(unrated) if unrated else ""


def write_summary(sheet: Sheet, prediction: Prediction, parts: Parts) -> None:
    sheet.widths((44, 18, 10, 3, 20, 20, 20, 15))
    sheet.page.hide_gridlines(2)
    sheet.page.set_portrait()
    settings, library = prediction.settings, prediction.library
    sheet.title(settings.project or prediction.project.name)
    method = run_words.METHOD_NAMES[settings.method]
    guide = "Change the yellow cells on Settings and Parts, and these figures follow."
    sheet.add(f"{library.method_name}, {method}. {guide}", looks="muted")
    row = sheet.sentence(_banner(prediction, parts), _COLUMNS, "bad", lines=2)
    sheet.name_cell(BANNER, f"$A${row}")
    if parts.fixed:
        count = counted(len(parts.fixed), "line")
        words = f"{count} kept the run's rate and will not follow any change; see Note on Parts."
        sheet.sentence(words, _COLUMNS, "bad")
    first_row = sheet.rows
    _answer(sheet, prediction, parts)
    _conditions(sheet, prediction)
    _families(sheet, prediction, parts, first_row)
    _largest(sheet, prediction, parts)
    _as_run(sheet, prediction)


def _banner(prediction: Prediction, parts: Parts) -> Formula:
    column = parts.layout.range
    first = f"SUMPRODUCT(MAX(ISERROR({column('FPMH')})*(ROW({column('FPMH')})-1)))"
    line, ref, problem = (f"INDEX({column(t)},{first})" for t in ("Line", "Ref", "Problem"))
    broken = f'"No result. Parts, line "&{line}&" "&LEFT({ref},30)&": "&{problem}'
    before, after = map(literal, _INCOMPLETE.split("{}"))
    sound = f'IF({_UNRATED}>0,{before}&{_UNRATED}&{after},"")'
    text = f'IF({SETTINGS_PROBLEM}<>"","No result. "&{SETTINGS_PROBLEM},'
    return Formula(f"{text}IF(ISERROR({TOTAL}),{broken},{sound}))", banner_words(prediction))


def _figure(sheet: Sheet, label: Formula | str, value: Formula, looks: str, name: str = "") -> None:
    row = sheet.add((label, "bold" if "bold" in looks else ""), (value, f"right {looks}"))
    if name:
        sheet.name_cell(name, f"$B${row}")


def _answer(sheet: Sheet, prediction: Prediction, parts: Parts) -> None:
    def label(words: str, unit: str, bound: str) -> Formula:
        whole, partial = f"{words}{unit}", f"{words}, {bound} bound{unit}"
        text = f'IF({_UNRATED}>0,"{partial}","{whole}")'
        return Formula(text, whole if prediction.complete else partial)

    fpmh, hours = prediction.fpmh, prediction.mtbf_hours
    sheet.add("Result, with all parts in series", looks="heading")
    mtbf = Formula(f'IF({TOTAL}=0,"unknown",{_MILLION}/{TOTAL})', hours if fpmh else "unknown")
    _figure(sheet, label("MTBF", " (h)", "upper"), mtbf, "hours bold", "MTBF_hours")
    text = f'IF({TOTAL}=0,"unknown",MTBF_hours/{number(HOURS_PER_YEAR)})'
    years = Formula(text, hours / HOURS_PER_YEAR if fpmh else "unknown")
    _figure(sheet, label("MTBF", " (years)", "upper"), years, "hours")
    _figure(
        sheet, label("Failure rate", " (FPMH)", "lower"), Formula(TOP_FPMH, fpmh), "rate", TOTAL
    )
    fit = Formula(f"{TOTAL}*{number(FIT_PER_FPMH)}", fpmh * FIT_PER_FPMH)
    _figure(sheet, label("Failure rate", " (FIT)", "lower"), fit, "hours")
    text = f'IF(ISERROR({TOTAL}),NA(),IFERROR({TOP_RELIABILITY},"{_RUN_AGAIN}"))'
    words = label("System's mission reliability", "", "upper")
    _figure(sheet, words, Formula(text, prediction.reliability), "chance", "Mission_reliability")
    counts, status = run_words.line_counts(prediction), parts.layout.range("Status")
    _figure(sheet, "Lines rated", Formula(f'COUNTIF({status},"{RATED}")', counts["rated"]), "whole")
    unrated = Formula(f'COUNTIF({status},"{NOT_RATED}")', counts["unrated"])
    _figure(sheet, "Lines not rated", unrated, "whole", _UNRATED)
    if has_live_target(prediction):
        _target(sheet, prediction)


def _target(sheet: Sheet, prediction: Prediction) -> None:
    target = prediction.target
    assert target is not None
    used = {
        "mtbf": f"Target*{TOTAL}/{_MILLION}",
        "rate": f"{TOTAL}/Target",
        "reliability": f"(1-{TOP_RELIABILITY})/(1-Target)",
    }[target.kind]
    looks = {"mtbf": "hours", "rate": "rate", "reliability": "chance"}[target.kind]
    _figure(sheet, TARGET_LABELS[target.kind], Formula("Target", target.value), looks)
    _figure(sheet, "Allowed failures left unused", Formula(f"1-{used}", target.margin), "percent")
    text = f'IF(B{sheet.rows}<-1E-12,"missed",IF({_UNRATED}>0,"not shown","met"))'
    verdict = "met" if target.met else "missed" if target.margin < -1e-12 else "not shown"
    _figure(sheet, "Verdict on the target", Formula(text, verdict), "bold", "Target_verdict")
    sheet.highlight(f"B{sheet.rows}", f'=B{sheet.rows}<>"met"', "bad")


def _conditions(sheet: Sheet, prediction: Prediction) -> None:
    settings = prediction.settings
    sheet.heading("Conditions, from Settings")
    if settings.phases:
        sheet.add(f"A mission profile of {counted(len(settings.phases), 'phase')}")
    else:
        _figure(sheet, "In environment", Formula('Environment&""', prediction.environment), "")
    if settings.method == "stress" and not settings.phases:
        own, stated = "the environment's", settings.temperature
        text = f'IF(Ambient_temperature="","{own}",Ambient_temperature)'
        _figure(sheet, "At ambient (°C)", Formula(text, own if stated is None else stated), "")
    _figure(sheet, "Over a mission of (h)", Formula("Mission_hours", settings.mission), "hours")


def _families(sheet: Sheet, prediction: Prediction, parts: Parts, chart_row: int) -> None:
    lines, column = prediction.lines, parts.layout.range
    in_system = (lines["fpmh"] * lines["copies"]).set_axis(families(prediction))
    counts = np.isin(lines["status"].to_numpy(), ("rated", "unrated"))
    rates = in_system[counts].groupby(level=0).sum().sort_values(ascending=False, kind="stable")
    # SUMIF would take * or > in a library's own family name for a pattern.
    summed = f"SUMPRODUCT(--EXACT({column('Family')},A{{}}),{column('FPMH, all copies')})"
    rows = [
        (name, summed.format(sheet.rows + 4 + at), fpmh)
        for at, (name, fpmh) in enumerate(rates.items())
    ]
    blocks = prediction.spec.blocks
    if any(blocks[n].is_leaf and not blocks[n].has_parts for n in prediction.system.blocks["name"]):
        rest = f"MAX(0,{TOTAL}-SUM({column('FPMH, all copies')}))"
        rows.append(("blocks without a BOM", rest, max(0, prediction.fpmh - math.fsum(rates))))
    sheet.heading("By family")
    first = sheet.add("Family", ("FPMH", "right"), ("Share", "right"), looks="header")
    for name, text, fpmh in rows:
        sheet.add(name, (Formula(text, fpmh), "rate"), _share(sheet, prediction, fpmh))
    if not rows:
        return
    chart = sheet.book.workbook.add_chart({"type": "bar"})
    chart.add_series(
        {
            "name": "FPMH",
            "categories": [sheet.name, first, 0, sheet.rows - 1, 0],
            "values": [sheet.name, first, 1, sheet.rows - 1, 1],
            "categories_data": [name for name, _, _ in rows],
            "values_data": [fpmh for _, _, fpmh in rows],
            "fill": {"color": ACCENT},
            "gap": 50,
        }
    )
    chart.set_title({"name": "Failure rate by family (FPMH)", "name_font": {"size": 12}})
    chart.set_legend({"none": True})
    chart.set_y_axis({"reverse": True, "interval_unit": 1})
    grid = {"visible": True, "line": {"color": "#D8DEE4"}}
    chart.set_x_axis({"num_format": "General", "major_gridlines": grid, "min": 0})
    chart.set_size({"width": 550, "height": 20 * (sheet.rows - chart_row)})
    sheet.page.insert_chart(chart_row, 4, chart, {"description": "Failure rate by part family"})


def _share(sheet: Sheet, prediction: Prediction, fpmh: float) -> tuple[Formula, str]:
    share = fpmh / prediction.fpmh if prediction.fpmh else ""
    return Formula(f'IFERROR(B{sheet.rows + 1}/{TOTAL},"")', share), "percent"


def _largest(sheet: Sheet, prediction: Prediction, parts: Parts) -> None:
    lines, column = prediction.lines, parts.layout.range
    in_system = (lines["fpmh"] * lines["copies"]).dropna()
    if in_system.empty:
        return
    sheet.heading("Largest lines of the run, at their present rates")
    titles = "Ref", ("FPMH", "right"), ("Share", "right"), "", "Description", "", "", ""
    sheet.add(*titles, looks="header")
    for line, fpmh in in_system.nlargest(MOST_LINES_LISTED).items():
        text = f"INDEX({column('FPMH, all copies')},MATCH({line + 1},{column('Line')},0))"
        what = lines["description"].iat[line] or lines["part_type"].iat[line]
        label, share = prediction.rating.inventory.label(line), _share(sheet, prediction, fpmh)
        sheet.add(label, (Formula(text, fpmh), "rate"), share, None, what[:80])


def _as_run(sheet: Sheet, prediction: Prediction) -> None:
    sheet.heading("As run: these do not recalculate")
    same = f"{TOP_CHANGED}=0,Mission_hours={number(prediction.settings.mission)}"
    if prediction.target and has_live_target(prediction):
        same += f",Target={number(prediction.target.value)}"
    stale = Formula(f'IF(IFERROR(AND({same}),FALSE),"","{_STALE}")', "")
    sheet.name_cell(STALE, f"$A${sheet.sentence(stale, _COLUMNS, 'bad')}")
    system = prediction.system
    sentences = [
        f"{run_words.conditions_words(prediction)}: MTBF {run_words.mtbf_words(prediction)}.",
        *([run_words.target_words(prediction)] if prediction.target else []),
        run_words.defaults_words(prediction),
        run_words.board_words(prediction),
        *([run_words.derating_words(prediction.derating)] if prediction.derating else []),
    ]
    if not system.is_plain_series:
        figures = *system_words.mission_figures(system), *system_words.repair_figures(system)
        sentences += [f"{name}: {value}" for name, value in figures]
    if prediction.warnings:
        sentences.append(f"The Basis sheet lists {counted(len(prediction.warnings), 'warning')}.")
    for words in sentences:
        sheet.sentence(words[:1].upper() + words[1:], _COLUMNS, "fixed", 1 + len(words) // 140)
