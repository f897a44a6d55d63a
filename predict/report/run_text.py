"""A prediction's summary on the terminal, sized for one screen."""

from collections.abc import Iterator

import numpy as np
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from predict.prediction import Prediction
from predict.rating.derating import Derating
from predict.rating.inventory import line_label
from predict.report import run_words as words
from predict.report.console import plain, table
from predict.report.figures import counted, figure, hours, percent, probability
from predict.report.system_text import system_summary

MOST_CONTRIBUTORS = 5
MOST_UNRATED = 5
MOST_FAILURES = 3
MOST_BOMS = 3
DESCRIPTION_CHARACTERS = 32


def print_summary(screen: Console, prediction: Prediction) -> None:
    for part in _summary(prediction):
        screen.print(part)


def _summary(prediction: Prediction) -> Iterator[RenderableType]:
    project, settings = prediction.project, prediction.settings
    yield plain(f"{settings.project or project.name}: {words.conditions_words(prediction)}", "bold")
    yield plain(f"{prediction.library.method_name} ({words.library_words(prediction)})", "dim")
    for bom in project.boms[:MOST_BOMS]:
        yield plain(f"Read {words.sheet_words(bom)}: {words.column_words(bom)}", "dim")
    yield ""
    yield _figures(prediction)
    if not prediction.complete:
        yield plain(words.incomplete_words(prediction), "bold red")
    if prediction.target:
        yield plain(
            words.target_words(prediction), "bold green" if prediction.target.met else "bold red"
        )
    if system := system_summary(prediction.system):
        yield from ("", *system)
    if (prediction.lines["status"] == "rated").any():
        yield from ("", _contributors(prediction), "")
        yield from map(plain, _assumptions(prediction))
    if prediction.derating:
        yield from _derating(prediction, prediction.derating)
    yield from _unrated(prediction)


def _figures(prediction: Prediction) -> Table:
    system, complete = prediction.system, prediction.complete
    series = "" if system.is_plain_series else " (all parts in series)"
    rate = f"{figure(prediction.fpmh)} FPMH = {figure(prediction.fit)} FIT"
    rows = [
        (f"MTBF{series}", words.mtbf_words(prediction)),
        ("Failure rate", f"{'' if complete else 'at least '}{rate}"),
    ]
    if system.is_plain_series:
        chance = probability(system.reliability, system.unreliability)
        mission = hours(prediction.settings.mission)
        rows.append(("Reliability", f"{'' if complete else 'at most '}{chance} over {mission}"))
    grid = Table.grid(padding=(0, 2))
    for name, value in rows:
        grid.add_row(plain(name), plain(value, "bold"))
    if len(prediction.lines):
        grid.add_row(plain("Lines"), plain(words.line_count_words(prediction)))
    return grid


def _contributors(prediction: Prediction) -> Table:
    largest = prediction.lines.nlargest(MOST_CONTRIBUTORS, "share")
    largest = largest[(largest["status"] == "rated") & (largest["method"] != "die")]
    rows = (
        (
            line_label(line.refs, line.row),
            _clipped(line.description or line.value or line.part_number),
            "supplier" if line.method == "supplier" else line.part_type,
            f"{line.quantity * line.copies:,.0f}",
            figure(line.fpmh * line.copies),
            percent(line.share),
        )
        for line in largest.itertuples()
    )
    return table(("Largest", "Description", "Rated as", ">Qty", ">FPMH", ">Share"), rows)


def _clipped(text: str) -> Text:
    clipped = plain(" ".join(text.split()))
    clipped.truncate(DESCRIPTION_CHARACTERS, overflow="ellipsis")
    return clipped


def _assumptions(prediction: Prediction) -> Iterator[str]:
    lines = prediction.lines
    modelled = lines[(lines["status"] == "rated") & (lines["method"] != "supplier")]
    shares = {
        "supplier figures": prediction.supplier_share,
        "stand-in models": modelled["share"][modelled["stand_in"] != ""].sum(),
        "parts recognised with low confidence": modelled["share"][
            modelled["confidence"] == "low"
        ].sum(),
        "table figures marked uncertain": prediction.uncertain_share,
    }
    others = "; ".join(f"{percent(share)} on {name}" for name, share in shares.items() if share)
    yield f"{words.defaults_words(prediction)}{f' {others}.' if others else ''}"
    yield words.board_words(prediction)


def _derating(prediction: Prediction, derating: Derating) -> Iterator[Text]:
    yield plain(words.derating_words(derating), "bold red" if derating.failed else "")
    checks = derating.checks
    for check in checks[checks["verdict"] == "fail"].head(MOST_FAILURES).itertuples():
        value, limit = (words.stress_words(check.quantity, v) for v in (check.value, check.limit))
        label = prediction.rating.inventory.label(check.line)
        yield plain("Fails: ", "red") + plain(f"{label}: {check.quantity} {value}, limit {limit}")


def _unrated(prediction: Prediction) -> Iterator[Text]:
    lines = prediction.lines
    unrated = lines.iloc[np.flatnonzero(lines["status"].to_numpy() == "unrated")]
    for line in unrated.head(MOST_UNRATED).itertuples():
        refs = f" ({line_label(line.refs, line.row)})" if line.refs else ""
        file = f"{line.file}, " if len(prediction.project.boms) > 1 else ""
        yield plain("Not rated: ", "red") + plain(f"{file}row {line.row}{refs}: {line.reason}")
    if len(unrated) > MOST_UNRATED:
        more = counted(len(unrated) - MOST_UNRATED, "more line")
        yield plain(
            f"Not rated: {more}. A report (-o report.html) or --json lists them all.", "red"
        )
