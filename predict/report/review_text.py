"""What `predict review` prints: the lines to look at first."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from rich.console import Console

from predict.bom.reviewed import FORMAT
from predict.errors import listed
from predict.prediction import Prediction
from predict.rating.inventory import line_label
from predict.recognize.overlays import MOST_NAMED
from predict.report import run_words as words
from predict.report.console import plain, table
from predict.report.figures import counted, percent

MOST_LINES = 10
_MARKS = ("unrated", "doubtful", "influential")
_DESCRIPTION_CHARACTERS = 28


def _to_check(lines: pd.DataFrame) -> pd.DataFrame:
    """The unrated first, then the largest."""
    marked = lines[lines["check"] != ""]
    return marked.sort_values("share", ascending=False, na_position="first", kind="stable")


def print_review(
    screen: Console, prediction: Prediction, lines: pd.DataFrame, saved_parts: Sequence[str]
) -> None:
    screen.print(plain(f"{prediction.project.name}: {words.conditions_words(prediction)}", "bold"))
    screen.print(plain(f"MTBF {words.mtbf_words(prediction)}"))
    counts = (f"{sum(mark in check for check in lines['check']):,} {mark}" for mark in _MARKS)
    screen.print(plain(f"{counted(len(lines), 'line')}: {', '.join(counts)}"))
    rows = [
        (
            line.row,
            line_label(line.refs, line.row),
            " ".join((line.description or line.value).split())[:_DESCRIPTION_CHARACTERS],
            "supplier" if line.method == "supplier" else line.part_type,
            percent(line.share),
            line.check,
        )
        for line in _to_check(lines).head(MOST_LINES).itertuples()
    ]
    if rows:
        headers = (">Row", "Look at first", "Description", "Rated as", ">Share", "Why")
        screen.print("", table(headers, rows), "")
    if saved_parts:
        named = listed(saved_parts, MOST_NAMED)
        screen.print(plain(f"Saved {counted(len(saved_parts), 'part')}: {named}"))


def review_members(
    lines: pd.DataFrame, saved_parts: Sequence[str], warnings: Sequence[str]
) -> dict[str, Any]:
    to_check = [
        {
            "row": line.row,
            "refs": line.refs,
            "part_type": line.part_type or None,
            "share": line.share if line.status == "rated" else None,
            "check": line.check.split(", "),
        }
        for line in _to_check(lines).itertuples()
    ]
    head = {"format": FORMAT, "command": "review"}
    return head | {"to_check": to_check, "saved_parts": saved_parts, "warnings": warnings}
