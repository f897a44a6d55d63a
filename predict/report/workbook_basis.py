"""The sheets that record the run: Derating, Basis, and the library's Tables."""

from collections.abc import Iterator

from partlib.excel import Tables
from predict import __version__
from predict.prediction import Prediction
from predict.rating.derating import Derating
from predict.report import run_words
from predict.report.figures import hours, percent
from predict.report.html import report_date
from predict.report.workbook_cells import Formula, Sheet
from predict.report.workbook_summary import STALE

MOST_LABELS = 3
MOST_WRAPPED_LINES = 25
_MEANING = (
    "A handbook prediction compares designs and shows where failures are likeliest. It is not a "
    "measured failure rate, and an MTBF is not a service life."
)


def write_derating(sheet: Sheet, prediction: Prediction) -> None:
    sheet.widths((7, 20, 32, 16, 10, 10, 10, 14, 52, 30))
    derating: Derating | None = prediction.derating
    if derating is None:
        sheet.add("The parts were not screened for derating. Run predict with --derating RULES.")
        return
    words = f"As run: this sheet does not recalculate. {run_words.derating_words(derating)}"
    sheet.sentence(words, 10, "fixed", lines=2)
    sheet.sentence(Formula(STALE, ""), 10, "bad")
    titles = "Line Ref Description Stress Value Limit Margin Verdict Reason Reference".split()
    sheet.header([(title, "header_fixed") for title in titles], 18)
    refs, descriptions = (prediction.lines[name].tolist() for name in ("refs", "description"))
    for check in derating.checks.itertuples():
        is_heat = check.quantity == "temperature"
        figures = check.value, check.limit, check.margin
        sheet.add(
            (check.line + 1, "left"),
            ", ".join(refs[check.line]),
            descriptions[check.line],
            "temperature, °C" if is_heat else check.quantity,
            *((value, "tenths" if is_heat else "percent") for value in figures),
            (check.verdict.replace("_", " "), "level1" + " bad" * (check.verdict == "fail")),
            check.reason,
            check.reference,
        )
    sheet.page.autofilter(2, 0, sheet.rows - 1, len(titles) - 1)


def write_basis(sheet: Sheet, prediction: Prediction) -> None:
    widths = 18, 36, 110
    sheet.widths(widths)
    sheet.sentence("As run: this sheet does not recalculate.", 3, "fixed")
    sheet.sentence(Formula(STALE, ""), 3, "bad")
    sheet.header([(title, "header_fixed") for title in ("Kind", "Of", "Detail")], 18)
    for cells in (*_identity(prediction), *_findings(prediction)):
        # LibreOffice does not fit the height of wrapped rows when it opens a file.
        lines = 1 + max(len(text) // width for text, width in zip(cells, widths, strict=True))
        sheet.page.set_row(sheet.rows, 15 * min(lines, MOST_WRAPPED_LINES))
        sheet.add(*cells, looks="wrap")
    sheet.page.autofilter(2, 0, sheet.rows - 1, 2)


def _identity(prediction: Prediction) -> Iterator[tuple[str, str, str]]:
    library, settings = prediction.library, prediction.settings
    for name in ("project", "revision", "author"):
        if value := getattr(settings, name):
            yield "Document", name, value
    yield "Document", "date", report_date().isoformat()
    yield "Document", "program", f"mtbf-predict {__version__}"
    yield "Method", library.method_name, run_words.conditions_words(prediction)
    yield "Method", "what it means", _MEANING
    yield "Library", f"{library.id}@{library.version}", f"sha256 {library.sha256}"
    if prediction.derating:
        rules = prediction.derating.rules
        yield "Derating rules", rules.name, f"sha256 {rules.sha256}"
    for file in prediction.project.files:
        yield "Input", file.name, f"sha256 {file.sha256}"
    for bom in prediction.project.boms:
        yield "Columns read", run_words.sheet_words(bom), run_words.column_words(bom)
    yield "Result", "MTBF, all parts in series", run_words.mtbf_words(prediction)
    yield "Result", "lines", run_words.line_count_words(prediction)


def _findings(prediction: Prediction) -> Iterator[tuple[str, str, str]]:
    label = prediction.rating.inventory.label
    for warning in prediction.warnings:
        yield "Warning", "", warning
    for line, reason in sorted(prediction.profile.reasons.items()):
        yield "Not rated", f"{label(line)} (line {line + 1})", reason
    for name, lines in prediction.defaults.items():
        share = percent(prediction.share_of(lines))
        words = (
            f"A default on {lines.sum():,} of the lines, which have {share} of the failure rate."
        )
        yield "Assumed", name, words
    for note in prediction.notes:
        if note.level != "warning":
            yield note.level.capitalize(), prediction.named(note.lines), note.text
    for life in prediction.lives.dropna(subset="life_hours").itertuples():
        yield "Service life", label(life.line), hours(life.life_hours)


def write_tables(sheet: Sheet, tables: Tables) -> None:
    sheet.widths((72, *[12] * 30))
    sheet.add("The library's tables and messages, which the formulas look up", looks="heading")
    sheet.page.freeze_panes(1, 1)
    for rows, (top, labels) in tables.placed.items():
        assert top == sheet.rows + 1
        more = f" and {len(labels) - MOST_LABELS} more" if len(labels) > MOST_LABELS else ""
        label = "; ".join([*labels][:MOST_LABELS]) + more
        if len(rows) == 1:
            sheet.add(label, *rows[0], looks="muted")
        else:
            sheet.add((label, "left"), *rows[0], looks="fixed bold right")
            sheet.add(None, *rows[1], looks="right")
