"""An explanation on the terminal."""

from rich.console import Console

from predict.rating.calculation import Calculation, FactorValue, InputValue
from predict.report.console import plain, table
from predict.report.explanation import Explanation
from predict.report.figures import FACTOR_DIGITS, figure, percent
from predict.report.run_words import METHOD_NAMES, TYPE_ORIGINS


def print_explanation(screen: Console, line: Explanation) -> None:
    screen.print(plain(", ".join(line.refs) or "Line", "bold") + plain(f"  {line.description}"))
    screen.print(plain(f"{line.place}; block {line.block}", "dim"))
    if line.part_type:
        how = TYPE_ORIGINS.get(line.type_origin, f"{line.confidence} confidence: {line.evidence}")
        screen.print(plain(f"Part type {line.part_type} ({how})"))
    if line.status == "unrated":
        screen.print(plain(f"Not rated: {line.reason}", "bold red"))
    elif line.status != "rated":
        screen.print(plain(f"It is {line.status.replace('_', ' ')}, so it has no failure rate."))
    if line.calculation:
        _print_calculation(screen, line, line.calculation)
    if line.phases and line.status == "rated":
        rows = (
            (p.name, percent(p.share), figure(p.running_fpmh, FACTOR_DIGITS), f"{p.multiplier:g}")
            for p in line.phases
        )
        screen.print("", table(("Phase", ">Time", ">Running FPMH", ">Multiplier"), rows), sep="\n")
    if line.status == "rated":
        each, summed = (figure(fpmh, FACTOR_DIGITS) for fpmh in (line.fpmh_each, line.fpmh))
        total = f"{line.quantity:,} × {each} = {summed}"
        whole = "the series rate" if line.complete else "the rated lines (incomplete prediction)"
        screen.print(plain(f"\n{total} FPMH, {percent(line.share)} of {whole}", "bold"))
    for note in line.notes:
        screen.print(plain(f"- {note}"))


def _print_calculation(screen: Console, line: Explanation, worked: Calculation) -> None:
    section = f", {worked.section}" if worked.section else ""
    screen.print(plain(f"\n{worked.model}: {METHOD_NAMES[worked.method]}; {line.library}{section}"))
    if line.source:
        screen.print(plain(f"Source: {line.source}"))
    screen.print(plain(f"  λp = {worked.equation}", "bold"))
    if line.status == "rated":
        result = figure(worked.result, FACTOR_DIGITS)
        screen.print(plain(f"     = {worked.filled}\n     = {result} FPMH"))
    if worked.factors:
        rows = (
            (f.symbol, figure(f.value, FACTOR_DIGITS), _working(f), f.section)
            for f in worked.factors
        )
        screen.print("", table(("Factor", ">Value", "From", "Section"), rows), sep="\n")
    inputs = ((each.name, input_text(each), each.origin, each.source) for each in worked.inputs)
    screen.print("", table(("Input", "Value", "Origin", "From"), inputs), sep="\n")


def _working(factor: FactorValue) -> str:
    heading = "; ".join(filter(None, (factor.title, factor.table)))
    filled = f"= {factor.filled}" if factor.filled != factor.formula else ""
    return "\n".join(filter(None, (heading, factor.formula, filled)))


def input_text(given: InputValue) -> str:
    shown = given.value if isinstance(given.value, str) else f"{given.value:,.8g}"
    return f"{shown} {given.unit}".strip()
