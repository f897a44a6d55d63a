"""Render a template into one self-contained page."""

import os
from datetime import UTC, date, datetime
from pathlib import Path

from jinja2 import (
    BaseLoader,
    ChoiceLoader,
    Environment,
    FileSystemLoader,
    PackageLoader,
    StrictUndefined,
)

from predict import __version__
from predict.errors import Place, refusal
from predict.report import figures


def report_date() -> date:
    """Today, or the day of SOURCE_DATE_EPOCH, so that a report can be rebuilt byte for byte."""
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    if not epoch:
        return date.today()
    try:
        return datetime.fromtimestamp(int(epoch), UTC).date()
    except (ValueError, OverflowError, OSError):
        place = Place(subject="SOURCE_DATE_EPOCH")
        raise refusal(f'"{epoch}" is no time.', "Give whole seconds since 1970.", place) from None


def render(template: str, overrides: Path | None = None, /, **context: object) -> str:
    """A template in `overrides` is used in place of ours of the same name."""
    loaders: list[BaseLoader] = [PackageLoader("predict.templates", ".")]
    if overrides:
        loaders.insert(0, FileSystemLoader(overrides))
    environment = Environment(
        loader=ChoiceLoader(loaders),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        figure=figures.figure,
        hours=figures.hours,
        percent=figures.percent,
        probability=figures.probability,
        counted=figures.counted,
    )
    return environment.get_template(template).render(
        version=__version__, date=report_date().isoformat(), **context
    )
