"""A sweep on the terminal and in files."""

import re
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from rich.console import Console

from predict.compare.sweep import Sweep
from predict.files import write_text
from predict.report.console import plain, table
from predict.report.csvtext import write_csv
from predict.report.figures import figure, probability
from predict.report.jsontext import json_text
from predict.report.run_words import METHOD_NAMES, library_words

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BAR_CHARACTERS = 24
_BAR_MARGIN = 3
_INCOMPLETE = 'Where a line could not be rated, the figures are bounds, marked "at most".'


def _title(sweep: Sweep) -> str:
    return f"{sweep.prediction.project.name}: MTBF by {sweep.over}"


def _basis(sweep: Sweep) -> str:
    prediction, settings = sweep.prediction, sweep.prediction.settings
    held = {
        "environment": prediction.environment,
        "temperature": "" if settings.temperature is None else f"{settings.temperature:g} °C",
        "quality": f"{settings.quality} quality",
    }
    kept = (text for name, text in held.items() if text and name != sweep.over)
    method = f"{prediction.library.method_name}, {METHOD_NAMES[settings.method]}"
    return f"{', '.join((method, *kept))} ({library_words(prediction)})"


def _cells(sweep: Sweep) -> tuple[list[str], list[list[str]]]:
    has_system = not sweep.prediction.system.constant_rate
    heading = ">Ambient, °C" if sweep.over == "temperature" else sweep.over.capitalize()
    headers = [heading, ">Series FPMH", ">Series MTBF, h", ">Mission reliability"]
    rows = []
    for point in sweep.points.itertuples():
        least, most = ("", "") if point.complete else ("at least ", "at most ")
        value = f"{point.value:g}" if sweep.over == "temperature" else point.value
        bounded = [figure(point.mtbf_hours), probability(point.reliability)]
        bounded += [figure(point.mttf_hours)] if has_system else []
        rows.append([value, least + figure(point.fpmh), *(most + each for each in bounded)])
    return headers + [">System MTTF, h"] * has_system, rows


def print_sweep(screen: Console, sweep: Sweep) -> None:
    headers, rows = _cells(sweep)
    headers = [re.sub(r"(?<=Series|System) |(?<=Mission) ", "\n", header) for header in headers]
    grid = table(headers, rows)
    room = min(BAR_CHARACTERS, screen.width - screen.measure(grid).maximum - _BAR_MARGIN)
    if room >= len("MTBF"):
        hours = np.nan_to_num(sweep.points["mtbf_hours"].to_numpy(), posinf=0)
        lengths = np.round(room * hours / (hours.max() or 1)).astype(int)
        mark = "#" if screen.options.ascii_only else "█"
        barred = ([*row, mark * length] for row, length in zip(rows, lengths, strict=True))
        grid = table([*headers, "MTBF"], barred)
    screen.print(plain(_title(sweep), "bold"), plain(_basis(sweep), "dim"), "", grid, sep="\n")
    if not sweep.points["complete"].all():
        screen.print(plain(f"Incomplete. {_INCOMPLETE}", "bold red"))


def sweep_json(sweep: Sweep) -> str:
    prediction, library = sweep.prediction, sweep.prediction.library
    return json_text(
        {
            "format": 1,
            "command": "sweep",
            "over": sweep.over,
            "method": prediction.settings.method,
            "library": {"id": library.id, "version": library.version, "sha256": library.sha256},
            "complete": sweep.points["complete"].all(),
            "warnings": (*sweep.warnings, *prediction.warnings),
            "points": sweep.points.to_dict("records"),
        }
    )


def write_sweep(path: Path, sweep: Sweep) -> None:
    suffix = path.suffix.lower()
    if suffix == ".csv":
        write_csv(path, [sweep.over, *sweep.points.columns[1:]], sweep.points.itertuples(False))
    else:
        write_text(path, sweep_json(sweep) if suffix == ".json" else _page(sweep))


def _page(sweep: Sweep) -> str:
    from predict.report.charts import BLUE, ORANGE, chart
    from predict.report.html import render

    def draw(axes: "Axes") -> None:
        points = sweep.points[np.isfinite(sweep.points["mtbf_hours"])]
        colours = np.where(points["complete"], BLUE, ORANGE)
        if sweep.over == "temperature":
            points = points.assign(colour=colours).sort_values("value")
            axes.plot(points["value"], points["mtbf_hours"])
            axes.scatter(points["value"], points["mtbf_hours"], c=points["colour"], s=14, zorder=3)
            axes.set_xlabel("Ambient, °C")
        else:
            axes.bar(points["value"], points["mtbf_hours"], color=colours)
        axes.set_ylim(bottom=0)
        axes.set_ylabel("Series MTBF, h")
        axes.yaxis.set_major_formatter("{x:,.0f}")

    headers, rows = _cells(sweep)
    return render(
        "sweep.html",
        sweep.prediction.settings.templates,
        title=_title(sweep),
        basis=_basis(sweep),
        incomplete="" if sweep.points["complete"].all() else _INCOMPLETE,
        chart=chart(draw, _title(sweep)),
        headers=headers,
        rows=rows,
        warnings=(*sweep.warnings, *sweep.prediction.warnings),
    )
