"""The Blocks, Members and Allocation sheets."""

import math
from collections.abc import Mapping

from partlib.excel import number
from predict.errors import InputError
from predict.prediction import Prediction
from predict.report.system_words import arrangement
from predict.report.workbook_cells import Formula, Sheet
from predict.report.workbook_row import TOTAL, Layout
from predict.report.workbook_settings import SETTINGS_PROBLEM, SettingCells, has_live_target
from predict.system.spec import BlockSpec, LifeSpec
from predict.units import MILLION_HOURS

BANNER = "Result_status"
# Of the top block.
TOP_FPMH, TOP_RELIABILITY, TOP_CHANGED = "Blocks!$E$3", "Blocks!$F$3", "Blocks!$H$3"

_FIRST_ROW = 3
_MILLION = number(MILLION_HOURS)
_MOST_UNLIKE_UNITS = 100
_AS_RUN = "No formula: the reliability shows #N/A once the block or the mission changes."


def write_blocks(
    sheet: Sheet,
    members: Sheet,
    prediction: Prediction,
    layout: Layout,
    settings: SettingCells,
    banner: str,
) -> None:
    table = prediction.system.blocks
    rows = {name: at for at, name in enumerate(table["name"], start=_FIRST_ROW)}
    spans = _write_members(members, prediction, rows)
    sheet.widths((6, 30, 24, 8, 13, 15, 9, 10, 13, 13, 15, 36))
    sheet.sentence(Formula(BANNER, banner), 12, "bad")
    live = "No.", "Block", "Arrangement", "Copies", "FPMH, one copy", "Mission reliability", "Share"
    as_run = "FPMH as run", "MTTF as run (h)", "Availability as run", "Note"
    sheet.header([*live, "Changes since run", *((title, "header_fixed") for title in as_run)])
    mission = number(prediction.settings.mission)
    for found in table.itertuples():
        block, row = prediction.spec.blocks[found.name], rows[found.name]
        if block.is_leaf:
            fpmh = _leaf_fpmh(block, row, settings.block_rows.get(found.name), layout)
            fpmh = f'IF({SETTINGS_PROBLEM}="",{fpmh},NA())'
            changed = f"IFERROR(IF(ABS(E{row}-I{row})>1E-10*I{row},1,0),1)"
            reliability: str | None = _leaf_reliability(block, row)
        else:
            span = spans[found.name]
            fpmh, changed = f"SUM({span.format('D')})", f"SUM({span.format('F')})"
            reliability = _group_reliability(block, span, rows, prediction)
        as_run_only = f"IF(AND(H{row}=0,Mission_hours={mission}),{number(found.reliability)},NA())"
        share = found.series_fpmh * found.copies / prediction.fpmh if prediction.fpmh else ""
        sheet.add(
            (row - _FIRST_ROW + 1, "left"),
            (found.name, f"level{min(found.level, 8)}"),
            arrangement(block),
            (float(found.copies), "fixed whole"),
            (Formula(fpmh, found.series_fpmh), "rate"),
            (
                Formula(reliability or as_run_only, found.reliability),
                "chance" if reliability else "chance fixed",
            ),
            (Formula(f'IFERROR(E{row}*D{row}/{TOTAL},"")', share), "percent"),
            Formula(changed, 0),
            (found.series_fpmh, "fixed rate"),
            (found.mttf_hours, "fixed hours"),
            (found.availability, "fixed chance"),
            (None if reliability else _AS_RUN, "wrap"),
        )


def _write_members(sheet: Sheet, prediction: Prediction, rows: Mapping[str, int]) -> dict[str, str]:
    """Gives each group's range, with {0} for its column. A group may have thousands of members."""
    sheet.widths((30, 30, 8, 14, 16, 12))
    sheet.header(
        ("Block", "Member", "Count", "FPMH, all of them", "Chance that all work", "Changes")
    )
    table = prediction.system.blocks
    fpmh, reliability = (
        dict(zip(rows, table[c], strict=True)) for c in ("series_fpmh", "reliability")
    )
    spans = {}
    for name in rows:
        first = sheet.rows + 1
        for member, count in prediction.spec.blocks[name].members.items():
            own, theirs = sheet.rows + 1, rows[member]
            sheet.add(
                name,
                member,
                (count, "fixed"),
                (Formula(f"C{own}*Blocks!E{theirs}", count * fpmh[member]), "rate"),
                (Formula(f"Blocks!F{theirs}^C{own}", reliability[member] ** count), "chance"),
                Formula(f"Blocks!H{theirs}", 0),
            )
        spans[name] = f"{sheet.name}!{{0}}{first}:{{0}}{sheet.rows}"
    return spans


def _leaf_fpmh(leaf: BlockSpec, row: int, settings_row: int | None, layout: Layout) -> str:
    if leaf.has_parts:
        return f"SUMIF({layout.range('Block no.')},A{row},{layout.range('FPMH')})"
    if leaf.reliability is not None:
        return f"ABS(LN({number(leaf.reliability)}))/Mission_hours*{_MILLION}"
    return f"I{row}" if leaf.life else f"Settings!$B${settings_row}"


def _leaf_reliability(leaf: BlockSpec, row: int) -> str:
    if leaf.life is None or leaf.life.distribution == "exponential":
        return f"EXP(-E{row}*Mission_hours/{_MILLION})"
    return f'IF({SETTINGS_PROBLEM}="",{_survival(leaf.life)},NA())'


def _survival(life: LifeSpec) -> str:
    given = life.model_dump(exclude_none=True, exclude={"distribution"})
    return {
        "weibull": "EXP(-((Mission_hours/{scale})^{shape}))",
        "lognormal": "NORMSDIST(LN({median}/Mission_hours)/{sigma})",
        "normal": "NORMSDIST(({mean}-Mission_hours)/{sd})/NORMSDIST({mean}/{sd})",
        "uniform": "MAX(0,MIN(1,({high}-Mission_hours)/({high}-{low})))",
    }[life.distribution].format_map({"low": "0"} | {k: number(v) for k, v in given.items()})


def _group_reliability(
    block: BlockSpec, span: str, rows: Mapping[str, int], prediction: Prediction
) -> str | None:
    """None where there is no closed form."""
    if block.kind in ("network", "load-share"):
        return None
    if block.is_series:
        return f"PRODUCT({span.format('E')})"
    members, needed, beta = block.members, block.needed, block.beta or 0.0
    spare, first = len(block.units) - needed, rows[block.units[0]]
    if block.kind == "standby":
        is_constant = prediction.system.blocks["constant_rate"].iat[first - _FIRST_ROW]
        if len(members) > 1 or block.dormant or block.switch not in (None, 1) or not is_constant:
            return None
        expected = f"{needed}*E{first}*Mission_hours/{_MILLION}"
        return f"IF(E{first}=0,1,POISSON({spare},{expected},TRUE))"
    if len(members) == 1:
        common = f"F{first}^{number(beta)}*" if beta else ""
        own = f"F{first}^{number(1 - beta)}" if beta else f"F{first}"
        if beta == 1:
            return f"F{first}"
        return f"{common}BINOMDIST({spare},{len(block.units)},1-{own},TRUE)"
    if needed > 1 or len(members) > _MOST_UNLIKE_UNITS or (beta and len(members) > 10):
        return None
    # The common cause strikes at beta times the hazard of the most reliable unit.
    common = f"MAX({','.join(f'F{rows[name]}' for name in members)})^{number(beta)}"
    over = f"/{common}" if beta else ""
    down = "*".join(f"(1-F{rows[name]}{over})^{count}" for name, count in members.items())
    return f"IF({common}=0,0,{common}*(1-{down}))" if beta else f"1-{down}"


def write_allocation(sheet: Sheet, prediction: Prediction, banner: str) -> None:
    """By ARINC. A series follows the cells; any other structure needs a search for its budgets."""
    from predict.system.allocation import apportion

    sheet.widths((30, 24, 8, 14, 14, 10, 14))
    sheet.sentence(Formula(BANNER, banner), 7, "bad", lines=2)
    try:
        allocation = apportion(prediction.spec, prediction.leaf_fpmh, prediction.settings, "arinc")
    except InputError as error:
        sheet.sentence(f"There is no allocation: {error.problems[0].cause}", 7, lines=2)
        return
    table = allocation.blocks
    is_live = has_live_target(prediction) and prediction.system.constant_rate
    is_live = is_live and not table["held"].any() and allocation.outcome == "allocated"
    words = "ARINC: the target is shared in proportion to the predicted rates, for one copy. "
    if allocation.outcome != "allocated":
        verb = "miss" if allocation.outcome == "unreachable" else "meet"
        words += f"The held blocks alone {verb} it. "
    if not is_live:
        words += "The budgets are as run and do not recalculate; the other columns do."
    sheet.sentence(words, 7, "muted", lines=2)
    budget = ("Allocated FPMH", "") if is_live else ("Allocated FPMH as run", "header_fixed")
    sheet.header(("Block", "Arrangement", "Copies", "Predicted FPMH", budget, "Margin", "Verdict"))
    allowed = {
        "mtbf": f"{_MILLION}/Target",
        "rate": "Target",
        "reliability": f"(-LN(Target))*{_MILLION}/Mission_hours",
    }.get(allocation.target_kind)
    rows = {name: at for at, name in enumerate(prediction.system.blocks["name"], start=_FIRST_ROW)}
    for found in table.itertuples():
        row, allocated = sheet.rows + 1, found.allocated_fpmh
        has_margin = not math.isnan(found.margin)
        judged = "over budget" if found.over_budget else "within"
        verdict = f'IF(F{row}<-1E-9,"over budget","within")'
        sheet.add(
            (found.name, f"level{min(found.level, 8)}"),
            arrangement(prediction.spec.blocks[found.name]) + (", held" if found.held else ""),
            (float(found.copies), "fixed whole"),
            (Formula(f"Blocks!E{rows[found.name]}", found.predicted_fpmh), "rate"),
            (Formula(f"D{row}/{TOTAL}*{allowed}", allocated), "rate")
            if is_live
            else (allocated, "fixed rate"),
            (Formula(f"1-D{row}/E{row}", found.margin) if has_margin else None, "percent"),
            (Formula(verdict, judged) if has_margin else None, "level1"),
        )
    sheet.highlight(f"A4:G{sheet.rows}", '=$G4="over budget"', "bad")
