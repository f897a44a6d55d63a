"""A system's figures under their names, as both the terminal and the HTML report give them."""

from predict.report.figures import counted, figure, hours, probability
from predict.system.result import SystemResult
from predict.system.spec import BlockSpec
from predict.units import MILLION_HOURS

Named = tuple[str, str]


def arrangement(block: BlockSpec) -> str:
    """What a block is, in a few words: "2 of 3", "cold standby, 1 of 2 running"."""
    count = len(block.units)
    words = block.life.distribution + " life" if block.life else block.label
    if block.kind == "k-of-n":
        words = f"{block.needed:,} of {count:,}"
    elif block.kind == "load-share":
        words = f"load share, {block.needed:,} of {count:,}"
    elif block.kind == "standby":
        warmth = "warm" if block.dormant else "cold"
        words = f"{warmth} standby, {block.needed:,} of {count:,} running"
    words += f", β {block.beta:g}" if block.beta else ""
    words += f", switch {block.switch:g}" if block.switch is not None else ""
    return {"bom": "BOM", "mtbf": "MTBF", "reliability": "fixed reliability"}.get(words, words)


def indented(name: str, level: int) -> str:
    return "  " * min(level, 8) + name


def _downtime(minutes: float) -> str:
    if minutes < 1:
        return f"{figure(minutes * 60)} s a year"
    return f"{figure(minutes)} min a year" if minutes < 600 else f"{figure(minutes / 60)} h a year"


def mission_figures(system: SystemResult) -> list[Named]:
    series_hours = MILLION_HOURS / system.series_fpmh if system.series_fpmh else float("inf")
    return [
        (
            f"Mission reliability, {hours(system.mission_hours)}",
            probability(system.reliability, system.unreliability),
        ),
        ("System MTTF, with no repair", hours(system.mttf_hours)),
        ("B10 life (10 % of systems failed)", hours(system.b10_hours)),
        ("Time between service calls (all parts in series)", hours(series_hours)),
    ]


def repair_figures(system: SystemResult) -> list[Named]:
    """Empty without repair times or a fleet."""
    figures = []
    if system.downtime_minutes_per_year is not None:
        figures += [
            ("Availability", probability(system.availability, system.unavailability)),
            (
                "Downtime, each unit repaired as it fails",
                _downtime(system.downtime_minutes_per_year),
            ),
            (
                "Time between system failures, with repair",
                hours(system.hours_between_system_failures),
            ),
        ]
    if (minutes := system.deferred_repair_downtime_minutes_per_year) is not None:
        figures.append(("Downtime, failed units left until a yearly visit", _downtime(minutes)))
    if system.blocks["spares"].notna().any():
        calls = f"{figure(system.service_calls_per_year)} a year"
        figures.append((f"Service calls for {counted(system.fleet, 'system')}", calls))
    return figures


def single_points(system: SystemResult) -> list[str]:
    common = [f"the common cause in {name}" for name in system.common_cause_single_points]
    return [*system.single_points_of_failure, *common]


def spares_basis(system: SystemResult) -> str:
    period = hours(system.spares_period_hours)
    return f"for {period} at {100 * system.spares_confidence:.10g} % confidence"
