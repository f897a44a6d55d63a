"""A model in words and tables, for `library show` and the reference pages."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from partlib.cells import Cell, case_text, cells
from partlib.equation import equation, symbol
from partlib.library import Method, PartType
from partlib.model import BASIS_INPUTS, ENVIRONMENT, TEMPERATURE, Input, Model
from partlib.schema import InputEntry
from partlib.tree import Lookup, Node, Number

METHOD_TITLES: dict[Method, str] = {
    "stress": "Parts stress",
    "count": "Parts count",
    "life": "Service life",
}

_BROKEN = {"error": "Refused", "unrated": "Unrated", "note": "Noted"}


@dataclass(frozen=True)
class InputText:
    name: str
    title: str
    unit: str
    takes: str  # its choices or its range
    derived: tuple[str, ...]
    default: str  # "" where it has none
    default_from: str


@dataclass(frozen=True)
class FactorText:
    name: str
    symbol: str
    title: str
    section: str
    lines: tuple[str, ...]


@dataclass(frozen=True)
class ModelText:
    method: Method
    title: str
    section: str
    about: str
    equation: tuple[str, ...]
    inputs: tuple[InputText, ...]
    factors: tuple[FactorText, ...]
    checks: tuple[str, ...]
    notes: tuple[str, ...]
    uncertain: tuple[str, ...]


def describe(part: PartType) -> tuple[ModelText, ...]:
    models = {method: part.model(method) for method in METHOD_TITLES}
    return tuple(_model_text(method, model) for method, model in models.items() if model)


def _model_text(method: Method, model: Model) -> ModelText:
    return ModelText(
        method,
        model.title,
        model.reference,
        model.about,
        table_lines(model.rate),
        tuple(_input_text(model.inputs[name]) for name in sorted(model.inputs, key=basis_first)),
        tuple(
            FactorText(
                name,
                symbol(name),
                factor.title,
                factor.reference or model.reference,
                table_lines(factor.node),
            )
            for name, factor in model.factors.items()
        ),
        tuple(
            f"{_BROKEN[check.otherwise]} unless {equation(condition)}: {check.message}"
            for check, condition in model.checks
        ),
        _remarks(model, "note"),
        _remarks(model, "uncertain"),
    )


def basis_first(name: str) -> tuple[bool, str]:
    return name not in BASIS_INPUTS, name


def table_lines(node: Node) -> tuple[str, ...]:
    """A line for each formula, and one for each innermost table of plain figures."""
    lines = []
    for (outer, by), group in groupby(cells(node), _table_of):
        row = list(group)
        if by and len(row) > 1 and not any(cell.is_formula for cell in row):
            figures = "; ".join(f"{cell.case[-1][1]} = {_shown(cell)}" for cell in row)
            lines.append(f"{outer}{', ' if outer else ''}by {by}: {figures}")
        else:
            lines += [f"{case_text(c.case)}{': ' if c.case else ''}{_shown(c)}" for c in row]
    return tuple(lines)


def _table_of(cell: Cell) -> tuple[str, str]:
    by = cell.case[-1][0] if cell.case else ""
    return case_text(cell.case[:-1]), "" if by in ("if", "else if", "otherwise") else by


def _shown(cell: Cell) -> str:
    return cell.value if isinstance(cell.value, str) else equation(Number(cell.value))


def _input_text(declared: Input) -> InputText:
    entry = declared.entry
    default = "; ".join(table_lines(declared.default)) if declared.default else ""
    if declared.name == TEMPERATURE and isinstance(declared.default, Lookup):
        default = "by environment"
    return InputText(
        declared.name,
        entry.title,
        entry.unit,
        _choices(declared) if entry.choices else ", ".join(_limits(entry)),
        tuple(equation(node) for _, node in declared.derivations),
        declared.default_choice or default,
        entry.default_from,
    )


def _choices(declared: Input) -> str:
    entry = declared.entry

    def named(choice: str) -> str:
        aliases = [alias for alias, meant in entry.aliases.items() if meant == choice]
        return f"{choice} ({', '.join(aliases)})" if aliases else choice

    return ", ".join(entry.choices if declared.name == ENVIRONMENT else map(named, entry.choices))


def _limits(entry: InputEntry) -> Iterator[str]:
    if entry.whole:
        yield "a whole number"
    is_implied = entry.min is not None and entry.above is not None and entry.min > entry.above
    above = None if is_implied else entry.above
    for sign, limit in (("≥", entry.min), (">", above), ("≤", entry.max)):
        if limit is not None:
            yield f"{sign} {limit:.10g}"
    if entry.at_most:
        yield f"≤ {entry.at_most}"
    if entry.printed:
        yield f"printed from {entry.printed[0]:.10g} to {entry.printed[1]:.10g}"


def trees(model: Model) -> Iterator[tuple[str, Node]]:
    """Every tree of the model that gives a number, by what it gives."""
    yield "rate", model.rate
    for name, factor in model.factors.items():
        yield name, factor.node
    for name, declared in model.inputs.items():
        if declared.default:
            yield f"default of {name}", declared.default
        for number, (_, node) in enumerate(declared.derivations, 1):
            yield f"derivation {number} of {name}", node


def _remarks(model: Model, level: str) -> tuple[str, ...]:
    """Each remark once, with what it concerns."""
    places: dict[tuple[str, str], list[Cell]] = {}
    sizes = {}
    for name, node in trees(model):
        every = list(cells(node))
        sizes[name] = len(every)
        for cell in every:
            for text in (text for each, text in cell.remarks if each == level):
                places.setdefault((name, text), []).append(cell)
    said = []
    for (name, text), marked in places.items():
        where = [] if name == "rate" else [symbol(name)]
        if len(marked) < sizes[name]:
            where.append(_common_case(marked))
        subject = ", ".join(filter(None, where))
        said.append(f"{subject}: {text}" if subject else text)
    return tuple(said)


def _common_case(marked: list[Cell]) -> str:
    """The conditions that the cells share, and then the values in which they first differ."""
    words = []
    for conditions in zip(*(cell.case for cell in marked), strict=False):
        distinct = list(dict.fromkeys(conditions))
        words.append(case_text((distinct[0],)))
        if len(distinct) > 1:
            by = distinct[0][0]
            others = [value if key == by else f"{key} {value}" for key, value in distinct[1:]]
            words[-1] = " / ".join([words[-1], *others]).strip()
            break
    return ", ".join(words)
