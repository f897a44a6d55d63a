"""Reliability block diagrams as inline SVG.

A diagram shows as many levels as stay legible. A group that it shows closed gets its own diagram.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from markupsafe import Markup

from predict.report.figures import probability
from predict.report.system_words import arrangement
from predict.system.result import SystemResult
from predict.system.spec import ENTRY, EXIT

MOST_DIAGRAMS = 12
_WIDEST, _TALLEST, _DEEPEST = 980, 720, 6
_BOX_WIDTH, _BOX_HEIGHT, _GAP, _CAPTION = 128, 40, 16, 20
_NAME_LETTERS, _LETTER_WIDTH = 15, 6.4
_MOST_IN_SERIES, _MOST_SIDE_BY_SIDE, _MOST_ALIKE, _MOST_LAYERS = 36, 10, 4, 5


@dataclass(frozen=True)
class _Shape:
    """A drawing that is entered on the left at height `entry`, and left on the right at `exit`."""

    svg: Markup
    width: float
    height: float
    entry: float
    exit: float
    closed: tuple[str, ...] = ()  # the groups in it that are drawn as one box

    def at(self, x: float, y: float) -> Markup:
        return Markup('<g transform="translate({:g} {:g})">{}</g>').format(x, y, self.svg)


def _wire(path: str, style: str = "wire") -> Markup:
    return Markup('<path class="{}" d="{}"/>').format(style, path)


def _short(text: str, letters: int) -> str:
    return text if len(text) <= letters else text[: letters - 1] + "…"


def _box(title: str, detail: str, style: str, closed: tuple[str, ...] = ()) -> _Shape:
    svg = Markup(
        '<g class="{style}"><title>{whole}</title><rect width="{w}" height="{h}" rx="3"/>'
        '<text class="name" x="{x}" y="17">{title}</text><text x="{x}" y="32">{detail}</text></g>'
    ).format(
        style=style,
        whole=title,
        title=_short(title, _NAME_LETTERS),
        detail=detail,
        w=_BOX_WIDTH,
        h=_BOX_HEIGHT,
        x=_BOX_WIDTH // 2,
    )
    return _Shape(svg, _BOX_WIDTH, _BOX_HEIGHT, _BOX_HEIGHT / 2, _BOX_HEIGHT / 2, closed)


def _closed_in(shapes: Sequence[_Shape]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for shape in shapes for name in shape.closed))


def _row(shapes: Sequence[_Shape]) -> _Shape:
    tops, level = [], 0.0
    for shape in shapes:
        tops.append(level - shape.entry)
        level = tops[-1] + shape.exit
    lift, x, height, svg = -min(tops), 0.0, 0.0, Markup()
    for shape, top in zip(shapes, tops, strict=True):
        if x:
            svg += _wire(f"M{x:g} {top + lift + shape.entry:g}h{_GAP}")
            x += _GAP
        svg += shape.at(x, top + lift)
        x, height = x + shape.width, max(height, top + lift + shape.height)
    return _Shape(svg, x, height, lift, level + lift, _closed_in(shapes))


def _chain(shapes: Sequence[_Shape]) -> _Shape:
    """In series, folded into rows like lines of text."""
    lines: list[list[_Shape]] = [[]]
    for shape in shapes:
        if lines[-1] and sum(one.width + _GAP for one in [*lines[-1], shape]) > _WIDEST - 6 * _GAP:
            lines.append([])
        lines[-1].append(shape)
    rows = [_row(line) for line in lines]
    if len(rows) == 1:
        return rows[0]
    width, y, svg = max(row.width for row in rows) + _GAP, 0.0, Markup()
    svg += _wire(f"M0 {rows[0].entry:g}h{_GAP / 2:g}")
    for row, following in zip(rows, [*rows[1:], None], strict=True):
        svg += row.at(_GAP / 2, y)
        start, below = f"M{_GAP / 2 + row.width:g} {y + row.exit:g}", y + row.height + _GAP
        if following:
            back = f"V{below - _GAP / 2:g}H0V{below + following.entry:g}"
            svg += _wire(f"{start}h{_GAP / 2:g}{back}h{_GAP / 2:g}")
            y = below
    svg += _wire(f"{start}H{width:g}")
    return _Shape(svg, width, below - _GAP, rows[0].entry, y + row.exit, _closed_in(rows))


def _side_by_side(shapes: Sequence[_Shape], dashed_from: int) -> _Shape:
    width = max(shape.width for shape in shapes) + 2 * _GAP
    height = sum(shape.height + _GAP / 2 for shape in shapes) - _GAP / 2
    y, svg = 0.0, Markup()
    for index, shape in enumerate(shapes):
        x, style = (width - shape.width) / 2, "wire spare" if index >= dashed_from else "wire"
        svg += _wire(f"M0 {height / 2:g}V{y + shape.entry:g}H{x:g}", style) + shape.at(x, y)
        svg += _wire(f"M{width:g} {height / 2:g}V{y + shape.exit:g}H{x + shape.width:g}", style)
        y += shape.height + _GAP / 2
    return _Shape(svg, width, height, height / 2, height / 2, _closed_in(shapes))


def _framed(inner: _Shape, caption: str) -> _Shape:
    width = max(inner.width + 2 * _GAP, len(caption) * _LETTER_WIDTH + _GAP)
    height, x, y = inner.height + _CAPTION + _GAP, (width - inner.width) / 2, _CAPTION + _GAP / 3
    svg = Markup(
        '<rect class="frame" width="{:g}" height="{:g}" rx="5"/>'
        '<text class="caption" x="8" y="15">{}</text>'
    ).format(width, height, caption)
    svg += _wire(f"M0 {y + inner.entry:g}H{x:g}M{x + inner.width:g} {y + inner.exit:g}H{width:g}")
    return _Shape(
        svg + inner.at(x, y), width, height, y + inner.entry, y + inner.exit, inner.closed
    )


def _mesh(links: Sequence[tuple[str, str]], boxes: dict[str, _Shape]) -> _Shape | None:
    """Units in columns by their distance from the entry; None where links would cross boxes."""
    layer = {ENTRY: 0}
    for distance in range(_MOST_LAYERS):
        near = [sink for source, sink in links if layer.get(source) == distance and sink != EXIT]
        layer = dict.fromkeys(near, distance + 1) | layer
    columns = defaultdict(list)
    for name in boxes:
        columns[layer.get(name, 0)].append(name)
    tallest = max(map(len, columns.values()))
    if 0 in columns or tallest > _MOST_SIDE_BY_SIDE:
        return None
    across, down = _BOX_WIDTH + 3 * _GAP, _BOX_HEIGHT + _GAP
    width, height = len(columns) * across + 3 * _GAP, tallest * down
    svg = Markup()
    spot: dict[str, tuple[float, float]] = {ENTRY: (-_BOX_WIDTH, height / 2)}
    spot[EXIT] = width, height / 2
    layer[EXIT] = len(columns) + 1
    for number, names in columns.items():
        for index, name in enumerate(names):
            x = float(number * across - _BOX_WIDTH)
            y = (height + (2 * index + 1 - len(names)) * down) / 2
            spot[name] = x, y
            svg += boxes[name].at(x, y - _BOX_HEIGHT / 2)
    for source, sink in links:
        (x1, y1), (x2, y2) = spot[source], spot[sink]
        if layer[sink] > layer[source]:
            route = f"M{x1 + _BOX_WIDTH:g} {y1:g}L{x2:g} {y2:g}"
            if layer[sink] > layer[source] + 1:  # pass between the boxes of the columns on the way
                return None
        else:
            sideways = layer[sink] == layer[source] and abs(y2 - y1) == down
            if not sideways:
                return None
            side = 1 if y2 > y1 else -1
            x, edge = x1 + _BOX_WIDTH / 2 + 10 * side, side * _BOX_HEIGHT / 2
            route = f"M{x:g} {y1 + edge:g}V{y2 - edge:g}m-3 {-5 * side}l3 {5 * side}l3 {-5 * side}"
        svg += _wire(route)
    return _Shape(svg, width, height, height / 2, height / 2, _closed_in(list(boxes.values())))


class _Draughtsman:
    def __init__(self, system: SystemResult) -> None:
        self._blocks = system.spec.blocks
        self._rows = {row.name: row for row in system.blocks.itertuples()}
        self._single_points = set(system.single_points_of_failure)
        self._paths = {sets.name: sets.minimal_paths for sets in system.networks}

    def box(self, name: str, copies: int = 1) -> _Shape:
        row, is_leaf = self._rows[name], self._blocks[name].is_leaf
        title = name if copies == 1 else f"{copies:,} × {name}"
        style = (
            "unit vital" if name in self._single_points else "unit" if is_leaf else "unit closed"
        )
        detail = f"R {probability(row.reliability, row.unreliability)}"
        return _box(
            title, detail + (" each" if copies > 1 else ""), style, () if is_leaf else (name,)
        )

    def shape(self, name: str, depth: int) -> _Shape:
        block = self._blocks[name]
        if block.is_leaf or depth == 0:
            return self.box(name)
        caption = f"{_short(name, 40)}: {arrangement(block)}"
        if block.kind == "network":
            inner, remark = self._network(name)
            return _framed(inner, caption + remark)
        runs = [(unit, len(list(alike))) for unit, alike in groupby(block.units)]
        drawn = [
            one
            for unit, count in runs
            for one in ([(unit, 1)] * count if count <= _MOST_ALIKE else [(unit, count)])
        ]
        most = _MOST_IN_SERIES if block.is_series else _MOST_SIDE_BY_SIDE
        shown = drawn if len(drawn) <= most else drawn[: most - 1]
        shapes = [self.shape(unit, depth - 1) if n == 1 else self.box(unit, n) for unit, n in shown]
        if more := sum(count for _, count in drawn[len(shown) :]):
            shapes.append(_box(f"{more:,} more", "see the table", "unit more"))
        if block.is_series:
            return _framed(_chain(shapes), caption)
        spares_shown = block.kind == "standby" and len(drawn) == len(block.units)
        return _framed(
            _side_by_side(shapes, block.needed if spares_shown else len(shapes)), caption
        )

    def _network(self, name: str) -> tuple[_Shape, str]:
        block, paths = self._blocks[name], self._paths[name]
        boxes = {unit: self.box(unit) for unit in block.units}
        if block.links and (mesh := _mesh(block.links, boxes)):
            return mesh, ""
        if paths and len(paths) <= _MOST_SIDE_BY_SIDE and len(paths[-1]) <= _MOST_LAYERS:
            rows = [_row([boxes[unit] for unit in path]) for path in paths]
            return _side_by_side(rows, len(rows)), ", as its minimal paths"
        closed = _closed_in(list(boxes.values()))
        return _box(f"{len(boxes):,} units", "too large to draw", "unit more", closed), ""

    def fitted(self, name: str) -> _Shape:
        best = self.shape(name, 1)
        for depth in range(2, _DEEPEST + 1):
            deeper = self.shape(name, depth)
            if deeper.width > _WIDEST or deeper.height > _TALLEST:
                break
            best = deeper
        return best


def block_diagrams(system: SystemResult) -> tuple[list[Markup], int]:
    """The diagrams, the whole system first, and the number of groups left undrawn."""
    draughtsman, names = _Draughtsman(system), [system.top]
    diagrams: list[Markup] = []
    for name in names:
        if len(diagrams) == MOST_DIAGRAMS:
            break
        shape = draughtsman.fitted(name)
        names += [closed for closed in shape.closed if closed not in names]
        diagrams.append(
            Markup(
                '<svg class="rbd" role="img" aria-label="Block diagram of {name}" '
                'width="{w:g}" viewBox="0 0 {w:g} {h:g}">{svg}</svg>'
            ).format(name=name, w=shape.width + 2, h=shape.height + 2, svg=shape.at(1, 1))
        )
    return diagrams, len(names) - len(diagrams)
