"""The system's part of the terminal summary."""

from rich.console import RenderableType
from rich.table import Table

from predict.errors import listed
from predict.report.console import plain, table
from predict.report.figures import figure, percent, probability
from predict.report.system_words import (
    arrangement,
    indented,
    mission_figures,
    repair_figures,
    single_points,
    spares_basis,
)
from predict.system.result import SystemResult

MOST_BLOCKS = 15


def system_summary(system: SystemResult) -> list[RenderableType]:
    """Print each in turn. Empty for a plain series with no repair times and no fleet."""
    repair = repair_figures(system)
    if system.is_plain_series and not repair:
        return []
    figures = Table.grid(padding=(0, 2))
    for name, value in mission_figures(system) + repair:
        figures.add_row(plain(name), plain(value, "bold"))
    shown: list[RenderableType] = [figures, "", _block_table(system)]
    if (more := len(system.blocks) - MOST_BLOCKS) > 0:
        shown.append(plain(f"... and {more:,} more, in the HTML and JSON results."))
    shown += ["", plain(f"Single points of failure: {listed(single_points(system)) or 'none'}.")]
    stocked = system.blocks.dropna(subset="spares")
    if len(stocked):
        stock = listed(f"{row.name} {row.spares:,.0f}" for row in stocked.itertuples())
        shown.append(plain(f"Spares {spares_basis(system)}: {stock}."))
    if system.availability is not None:
        shown.append(plain("Repair is taken to start at once, with no wait for a crew or a spare."))
    return shown


def _block_table(system: SystemResult) -> Table:
    return table(
        ["Block", "Kind", ">Copies", ">Reliability", ">MTTF, h", ">Criticality"],
        (
            (
                indented(row.name, row.level),
                arrangement(system.spec.blocks[row.name]),
                f"{row.copies:,}",
                probability(row.reliability, row.unreliability),
                figure(row.mttf_hours),
                percent(row.criticality),
            )
            for row in system.blocks.head(MOST_BLOCKS).itertuples()
        ),
    )
